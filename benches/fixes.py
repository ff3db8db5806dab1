"""Runs every safe fix and its original in Node or Python, on short and on very long texts.

    python3 benches/fixes.py target/release/starheight [LINT OPTION...] FOLDER...

The texts are walks through the original's automaton: random ones, and ones that go round one cycle
for a million characters. It exits with 1 if a fix fails where its original does not, by running out
of stack or time, or if the median fix is slower by more than the noise.
"""

import json
import random
import re
import signal
import statistics
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

LONG_TEXT = 1_000_000
MOST_LONG_TEXTS = 4
SHORT_TEXTS = 20
LEAST_SECONDS = 0.002
# The fix gets more, so that noise cannot make it fail.
MOST_SECONDS = (0.5, 5.0)
NOISE = 1.03

Timer = Callable[[str, str, list[str], float], float | None]


class Walks:
    """Texts that an automaton accepts. An opaque part reads nothing."""

    def __init__(self, automaton: dict[str, Any]) -> None:
        self.start: int = automaton["initial"][0]
        self.accepting = set(automaton["accepting"])
        self.arcs: dict[int, list[tuple[str, int]]] = {state: [] for state in range(automaton["states"])}
        for arc in automaton["transitions"]:
            ranges = automaton["labels"].get(arc["label"], {}).get("ranges")
            text = "" if ranges is None else character(ranges)
            self.arcs[arc["from"]].append((text, arc["to"]))

    def path(self, start: int, goals: set[int]) -> str | None:
        pending, seen = deque([("", start)]), {start}
        while pending:
            text, state = pending.popleft()
            if state in goals:
                return text
            for step, target in self.arcs[state]:
                if target not in seen:
                    seen.add(target)
                    pending.append((text + step, target))
        return None

    def short(self, rng: random.Random) -> str:
        text, state = "", self.start
        for _ in range(rng.randrange(30)):
            if self.arcs[state]:
                step, state = rng.choice(self.arcs[state])
                text += step
        return text + (self.path(state, self.accepting) or "")

    def long(self) -> list[str]:
        cycles = set()
        for state, arcs in self.arcs.items():
            prefix, suffix = self.path(self.start, {state}), self.path(state, self.accepting)
            for step, target in arcs:
                back = self.path(target, {state})
                if prefix is not None and suffix is not None and back is not None and step + back:
                    cycles.add((len(step + back), step + back, prefix, suffix))
        distinct = {cycle[1]: cycle for cycle in sorted(cycles, reverse=True)}
        chosen = sorted(distinct.values())[:MOST_LONG_TEXTS]
        return [prefix + pump * (LONG_TEXT // size) + suffix for size, pump, prefix, suffix in chosen]


def character(ranges: list[list[int]]) -> str:
    usual = (ord(c) for c in "a0 -")
    code = next((c for c in usual if any(low <= c <= high for low, high in ranges)), ranges[0][0])
    return chr(code)


def in_python(pattern: str, flags: str, texts: list[str], most: float) -> float | None:
    def give_up(*_: object) -> NoReturn:
        raise TimeoutError

    regex = re.compile(pattern, sum({re.RegexFlag[flag.upper()] for flag in flags if flag != "b"}))
    signal.signal(signal.SIGALRM, give_up)
    signal.setitimer(signal.ITIMER_REAL, most)
    try:
        rounds, start = 0, time.perf_counter()
        while (taken := time.perf_counter() - start) < LEAST_SECONDS or rounds == 0:
            rounds += 1
            for text in texts:
                regex.search(text)
        return taken / rounds
    except (TimeoutError, MemoryError):
        return None
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def node_timer() -> Timer:
    script = Path(__file__).with_suffix(".mjs")
    node = subprocess.Popen(["node", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def in_node(pattern: str, flags: str, texts: list[str], most: float) -> float | None:
        assert node.stdin and node.stdout
        job = {"pattern": pattern, "flags": flags, "texts": texts, "least": LEAST_SECONDS, "most": most}
        print(json.dumps(job), file=node.stdin, flush=True)
        seconds: float | None = json.loads(node.stdout.readline())
        return seconds

    return in_node


def ratio(timer: Timer, patterns: tuple[str, str], flags: str, texts: list[str]) -> float | None:
    """The fix's best time over the original's: infinite if only the fix fails, and None if both do."""
    times: list[list[float]] = [[], []]
    for _ in range(3):
        old, new = (timer(pattern, flags, texts, most) for pattern, most in zip(patterns, MOST_SECONDS))
        if old is None:
            return None if new is None or new > MOST_SECONDS[0] else 0.0
        if new is None:
            return float("inf")
        times[0].append(old)
        times[1].append(new)
    return min(times[1]) / min(times[0])


def printed(binary: str, *arguments: str) -> Any:
    done = subprocess.run([binary, *arguments], capture_output=True, check=False)
    return json.loads(done.stdout or "null")


def main(binary: str, *lint_arguments: str) -> bool:
    fixes: dict[tuple[str, str, str], str] = {}
    for finding in printed(binary, "lint", "--format", "json", *lint_arguments)["findings"]:
        if (finding["fix"] or {}).get("safe") and finding["dialect"] in ("js", "python"):
            key = (finding["dialect"], finding["flags"], finding["pattern"])
            fixes.setdefault(key, finding["fix"]["replacement"])
    timers: dict[str, Timer] = {"js": node_timer(), "python": in_python}
    ratios: dict[str, list[float]] = {"short": [], "long": []}
    rng = random.Random(0)
    for (dialect, flags, pattern), fix in fixes.items():
        options = ["--kind", "glushkov", "--format", "json", "--dialect", dialect, f"--flags={flags}"]
        walks = Walks(printed(binary, "automaton", *options, "--", pattern))
        short = [walks.short(rng) for _ in range(SHORT_TEXTS)]
        for kind, texts in [("short", short), *(("long", [text]) for text in walks.long())]:
            if (found := ratio(timers[dialect], (pattern, fix), flags, texts)) is not None:
                ratios[kind].append(found)
                if found > 3:
                    print(f"{found:.1f} times as slow on {texts[0][:30]!r}: {pattern!r} to {fix!r}")
    print(f"{len(fixes)} safe fixes")
    for kind, found_ratios in ratios.items():
        median, most = statistics.median(found_ratios or [1]), max(found_ratios, default=1)
        saved = found_ratios.count(0)
        print(f"  {kind} texts: {len(found_ratios)} runs, median {median:.2f}, most {most:.2f}")
        print(f"    only the original fails in {saved}, only the fix in {found_ratios.count(float('inf'))}")
    return any(float("inf") in found or statistics.median(found or [1]) > NOISE for found in ratios.values())


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 2 else __doc__)
