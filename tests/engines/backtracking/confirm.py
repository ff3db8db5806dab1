"""Runs the slow text of each verdict in real engines, and fails if one is not slow.

    starheight corpus FILE --backtracking --format jsonl > rows.jsonl
    python3 confirm.py [--growth polynomial] rows.jsonl

A text is slow if a search takes more than a quarter of a second of processor time. JavaScript rows
run in Node and Python rows in Python. Others run in both, and then in pcre2test. The variables
NODE and PCRE2TEST name other programs than those on the path.
"""

import argparse
import json
import os
import re
import resource
import signal
import subprocess
import sys
import warnings
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

NODE = os.environ.get("NODE", "node")
PCRE2TEST = os.environ.get("PCRE2TEST", "pcre2test")
SECONDS = 0.25
EXPONENTIAL_PUMPS = 64
POLYNOMIAL_LENGTH = 200_000
PCRE_STEPS = 20_000_000
PCRE_MODIFIERS = {"i": "caseless", "m": "multiline", "s": "dotall", "x": "extended"}

Engine = Callable[[str, str, str], bool]


def slow_in_node(pattern: str, flags: str, text: str) -> bool:
    query = json.dumps({"pattern": pattern, "flags": flags, "text": text, "seconds": SECONDS})
    script = Path(__file__).with_name("slow.mjs")
    run = subprocess.run([NODE, script], input=query.encode(), stdout=subprocess.PIPE, check=True)
    return run.stdout.strip() == b"true"


def slow_in_python(pattern: str, flags: str, text: str) -> bool:
    def give_up(*_: object) -> NoReturn:
        raise TimeoutError

    try:
        regex = re.compile(pattern, sum({re.RegexFlag[flag.upper()] for flag in flags}))
    except (re.error, KeyError, OverflowError):
        return False
    signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS)
    try:
        regex.search(text)
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    except TimeoutError:
        return True
    return False


def slow_in_pcre(pattern: str, flags: str, text: str) -> bool:
    modifiers = ["hex", "utf", *(PCRE_MODIFIERS[flag] for flag in flags if flag in PCRE_MODIFIERS)]
    subject = "".join(f"\\x{{{ord(character):x}}}" for character in text)
    script = f"/{pattern.encode().hex()}/{','.join(modifiers)}\n"
    script += f"{subject}\\=match_limit={PCRE_STEPS}\n"
    run = subprocess.run(
        [PCRE2TEST, "-q"],
        input=script.encode(),
        stdout=subprocess.PIPE,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (1, 2)),
        check=False,
    )
    return run.returncode == -signal.SIGXCPU or b"match limit exceeded" in run.stdout


ENGINES: dict[str, Engine] = {"Python": slow_in_python, "Node": slow_in_node, "PCRE2": slow_in_pcre}
OWN_ENGINE = {"js": ["Node"], "python": ["Python"]}


def slowed_engine(row: dict[str, Any]) -> str | None:
    found = row["backtracking"]
    is_exponential = found["growth"] == "exponential"
    pumps = EXPONENTIAL_PUMPS if is_exponential else POLYNOMIAL_LENGTH // len(found["pump"])
    text = found["prefix"] + found["pump"] * pumps + found["suffix"]
    names = OWN_ENGINE.get(row["dialect"], list(ENGINES))
    return next((name for name in names if ENGINES[name](row["pattern"], row["flags"], text)), None)


def main() -> int:
    parser = argparse.ArgumentParser(description="Runs slow texts in real engines.")
    parser.add_argument("rows", nargs="?", type=argparse.FileType("rb"), default=sys.stdin.buffer)
    parser.add_argument("--growth", choices=["exponential", "polynomial"], default="exponential")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    slowed: Counter[str] = Counter()
    total = 0
    for row in map(json.loads, arguments.rows):
        if (row.get("backtracking") or {}).get("growth") == arguments.growth:
            total += 1
            if engine := slowed_engine(row):
                slowed[engine] += 1
            else:
                print("not slow:", json.dumps([row["pattern"], row["flags"], row["backtracking"]]))
    print(f"{slowed.total()} of {total} {arguments.growth} verdicts are slow: {dict(slowed)}")
    return int(slowed.total() < total)


if __name__ == "__main__":
    sys.exit(main())
