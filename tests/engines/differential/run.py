"""Reads a pattern, its rewrite and texts from each line, and prints what each pattern matches.

The one argument names the engine: `python`, or `pcre` for the system's libpcre2.
"""

import ctypes
import json
import re
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from types import FrameType

# Texts come shortest first, so an exponential pattern still gets through most of them.
SECONDS_FOR_A_CASE = 0.1

Groups = list[tuple[int, int] | None]
# What a search finds in a text, and what a match of the whole text finds.
Engine = Callable[[str], list[list[Groups]]]


def python_engine(pattern: str, flags: str) -> Engine:
    regex = re.compile(pattern, sum(re.RegexFlag[letter.upper()] for letter in flags))

    def groups(match: re.Match[str]) -> Groups:
        return [None if span[0] < 0 else span for span in map(match.span, range(regex.groups + 1))]

    def run(text: str) -> list[list[Groups]]:
        whole = regex.fullmatch(text)
        return [[groups(match) for match in regex.finditer(text)], [groups(whole)] if whole else []]

    return run


def pcre_engine(pattern: str, flags: str) -> Engine:
    utf, anchored, end_anchored = 0x80000, 0x80000000, 0x20000000
    # These optimisations are meant to change nothing, but have had faults of their own.
    unoptimised = 0x4000 | 0x8000 | 0x10000
    pointer, size, word = ctypes.c_void_p, ctypes.c_size_t, ctypes.c_uint32
    library = ctypes.CDLL("libpcre2-8.so.0")
    library.pcre2_compile_8.restype = pointer
    library.pcre2_match_data_create_from_pattern_8.restype = pointer
    library.pcre2_get_ovector_pointer_8.restype = ctypes.POINTER(ctypes.c_ssize_t)
    source = ("(*LIMIT_MATCH=200000)" + (f"(?{flags})" if flags else "") + pattern).encode()
    error, offset = ctypes.byref(ctypes.c_int()), ctypes.byref(size())
    code = pointer(
        library.pcre2_compile_8(source, size(len(source)), utf | unoptimised, error, offset, None)
    )
    if not code:
        raise ValueError(f"PCRE2 refuses {pattern}")
    data = pointer(library.pcre2_match_data_create_from_pattern_8(code, None))

    def find(text: bytes, options: int) -> list[Groups]:
        count = library.pcre2_match_8(code, text, size(len(text)), size(0), word(options), data, None)
        if count < -1:
            raise TimeoutError
        ends = library.pcre2_get_ovector_pointer_8(data)
        spans = [(ends[2 * group], ends[2 * group + 1]) for group in range(count)]
        return [[None if span[0] < 0 else span for span in spans]] if spans else []

    def run(text: str) -> list[list[Groups]]:
        encoded = text.encode(errors="ignore")
        return [find(encoded, 0), find(encoded, anchored | end_anchored)]

    return run


def interrupt(_signal: int, _frame: FrameType | None) -> None:
    raise TimeoutError


def main() -> None:
    engine = {"python": python_engine, "pcre": pcre_engine}[sys.argv[1]]
    signal.signal(signal.SIGVTALRM, interrupt)
    for line in sys.stdin.buffer:
        case = json.loads(line)
        sides = [engine(pattern, case["flags"]) for pattern in case["patterns"]]
        seen = []
        # Python raises SystemError for a fault of its own with groups in possessive repeats.
        with suppress(TimeoutError, SystemError):
            signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS_FOR_A_CASE)
            for points in case["texts"]:
                text = "".join(map(chr, points))
                seen.append([run(text) for run in sides])
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        print(json.dumps(seen))


if __name__ == "__main__":
    main()
