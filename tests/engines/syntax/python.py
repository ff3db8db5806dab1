"""Searches with Python's engine. README.md describes the input and output."""

import json
import re
import sys
import warnings


def answer(pattern: str, flags: str, texts: list[list[int]]) -> list[str] | None:
    try:
        regex = re.compile(pattern, sum({re.RegexFlag[flag.upper()] for flag in flags}))
    except (re.error, OverflowError, ValueError):
        return None
    matches = (regex.search("".join(map(chr, text))) for text in texts)
    return [str(match.regs) if match else "" for match in matches]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for line in sys.stdin.buffer:
        print(json.dumps(answer(**json.loads(line))))
