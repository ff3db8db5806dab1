"""Searches with Python's engine. README.md describes the input and output."""

import json
import re
import signal
import sys
import warnings
from contextlib import suppress
from itertools import islice
from typing import Any, NoReturn

# Texts come shortest first, so an exponential pattern still gets through most of them.
SECONDS_FOR_A_QUERY = 0.1

Match = list[tuple[int, int] | None]


def groups(match: re.Match[Any]) -> Match:
    return [None if span[0] < 0 else span for span in map(match.span, range(match.re.groups + 1))]


def answer(query: list[list[int]]) -> list[list[list[Match]] | None] | None:
    pattern, flag_codes, (finds_all, _), *texts = query
    letters = set(map(chr, flag_codes))

    def spell(codes: list[int]) -> Any:
        return bytes(codes) if "b" in letters else "".join(map(chr, codes))

    try:
        flags = sum(re.RegexFlag[letter.upper()] for letter in letters - {"b"})
        regex = re.compile(spell(pattern), flags)
    except (re.error, OverflowError, ValueError):
        return None
    results: list[list[list[Match]] | None] = [None] * len(texts)
    # Python 3.11 raises SystemError for a fault of its own with groups in possessive repeats.
    with suppress(TimeoutError, SystemError):
        signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS_FOR_A_QUERY)
        for index, text in enumerate(map(spell, texts)):
            found = islice(regex.finditer(text), None if finds_all else 1)
            whole = regex.fullmatch(text) if finds_all else None
            results[index] = [list(map(groups, found)), [groups(whole)] if whole else []]
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return results


def interrupt(*_: object) -> NoReturn:
    raise TimeoutError


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    signal.signal(signal.SIGVTALRM, interrupt)
    for line in sys.stdin.buffer:
        print(json.dumps(answer(json.loads(line))))
