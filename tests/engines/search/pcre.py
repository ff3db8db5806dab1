"""Searches with the PCRE2 library that the argument names, in UTF mode.

README.md describes the input and output.
"""

import ctypes
import json
import sys
from itertools import accumulate

ANCHORED, END_ANCHORED, UTF, EXTENDED_MORE = 0x80000000, 0x20000000, 0x80000, 0x1000000
# These optimisations are meant to change nothing, but have had faults of their own.
UNOPTIMISED = 0x4000 | 0x8000 | 0x10000
OPTIONS = {
    "i": 0x8,
    "D": 0x10,
    "s": 0x20,
    "J": 0x40,
    "x": 0x80,
    "m": 0x400,
    "n": 0x2000,
    "u": 0x20000,
    "U": 0x40000,
    "A": ANCHORED,
}
NO_MATCH = -1
MATCH_LIMIT = 200_000

Match = list[tuple[int, int] | None]
pointer = ctypes.c_void_p
size, word = ctypes.c_size_t, ctypes.c_uint32

library = ctypes.CDLL(sys.argv[1])
library.pcre2_compile_8.restype = pointer
library.pcre2_match_context_create_8.restype = pointer
library.pcre2_match_data_create_from_pattern_8.restype = pointer
library.pcre2_get_ovector_pointer_8.restype = ctypes.POINTER(ctypes.c_ssize_t)
context = pointer(library.pcre2_match_context_create_8(None))
library.pcre2_set_match_limit_8(context, MATCH_LIMIT)


def find(code: pointer, data: pointer, codes: list[int], options: int) -> list[Match] | None:
    pieces = [chr(point).encode(errors="surrogatepass") for point in codes]
    places = {offset: place for place, offset in enumerate(accumulate(map(len, pieces), initial=0))}
    text = b"".join(pieces)
    count = library.pcre2_match_8(code, text, size(len(text)), size(0), word(options), data, context)
    if count < 0:
        return [] if count == NO_MATCH else None
    ends = library.pcre2_get_ovector_pointer_8(data)
    groups = library.pcre2_get_ovector_count_8(data)
    offsets = [ends[index] if index < 2 * count else -1 for index in range(2 * groups)]
    # `\C` can end a match inside a character.
    if any(offset >= 0 and offset not in places for offset in offsets):
        return None
    spans = zip(offsets[::2], offsets[1::2], strict=True)
    return [[None if start < 0 else (places[start], places[end]) for start, end in spans]]


def answer(query: list[list[int]]) -> list[list[list[Match]] | None] | None:
    pattern, flags, (finds_all, _), *texts = query
    letters = "".join(map(chr, flags))
    options = UTF | UNOPTIMISED | sum(OPTIONS[letter] for letter in set(letters))
    options |= EXTENDED_MORE if letters.count("x") > 1 else 0
    source = "".join(map(chr, pattern)).encode()
    error, offset = ctypes.byref(ctypes.c_int()), ctypes.byref(size())
    code = pointer(
        library.pcre2_compile_8(source, size(len(source)), word(options), error, offset, None)
    )
    if not code:
        return None
    data = pointer(library.pcre2_match_data_create_from_pattern_8(code, None))
    results: list[list[list[Match]] | None] = []
    for text in texts:
        first = find(code, data, text, 0)
        whole = find(code, data, text, ANCHORED | END_ANCHORED) if finds_all else []
        results.append(None if first is None or whole is None else [first, whole])
    library.pcre2_match_data_free_8(data)
    library.pcre2_code_free_8(code)
    return results


if __name__ == "__main__":
    for line in sys.stdin.buffer:
        print(json.dumps(answer(json.loads(line))))
