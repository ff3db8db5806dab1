"""Compares `starheight lint` with acorn, Python's `ast` and ESLint, on the code in some folders.

    npm install --prefix tests/engines
    python3 benches/lint.py target/release/starheight FOLDER...

It exits with 1 if lint finds under 99.5% of the literals, or takes over a tenth of the time of
ESLint's backtracking rule.
"""

import json
import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

ENGINES = Path(__file__).resolve().parent.parent / "tests" / "engines"
LEAST_RECALL = 0.995
LEAST_SPEEDUP = 10
RUNS = 3


def timed(command: list[str | Path], folder: Path, **variables: str) -> tuple[Any, float]:
    """The JSON that a command prints, and its CPU seconds."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(
        command, cwd=folder, env=os.environ | variables, stdout=subprocess.PIPE, check=False
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return json.loads(done.stdout), seconds


def counted(rows: list[dict[str, Any]]) -> Counter[tuple[str, str]]:
    """Lint gives a lone surrogate as its regex escape, so that is how they are compared."""

    def spelled(pattern: str) -> str:
        return re.sub("[\ud800-\udfff]", lambda lone: f"\\u{ord(lone[0]):04X}", pattern)

    return Counter((row["path"], spelled(row["pattern"])) for row in rows)


def compare(binary: Path, name: str, folder: Path) -> bool:
    runs = [timed([binary, "lint", "--no-ignore", "--format", "json"], folder) for _ in range(RUNS)]
    report, seconds = min(runs, key=lambda run: run[1])
    found = counted(report["patterns"])
    print(f"{name}: {found.total()} regexes in {report['files']} files, {seconds:.2f} CPU seconds")
    print(f"  {dict(Counter(finding['rule'] for finding in report['findings']))}")
    is_met = True
    for parser, program, script in [("acorn", "node", "mjs"), ("ast", "python3", "py")]:
        rows, _ = timed([program, ENGINES / "lint" / f"literals.{script}", "."], folder)
        missed = counted(rows) - found
        if rows:
            print(f"  {len(rows) - missed.total()} of the {len(rows)} that {parser} finds")
        for path, pattern in list(missed)[:5]:
            print(f"    missed in {path}: {pattern[:80]!r}")
        is_met &= missed.total() <= (1 - LEAST_RECALL) * len(rows)
    if not any(folder.rglob("*.py")):
        eslint = ENGINES / "node_modules" / ".bin" / "eslint"
        config = ENGINES / "lint" / "regexp.config.mjs"
        for rules in ["recommended", "backtracking"]:
            _, theirs = timed([eslint, "-c", config, "-f", "json", "."], folder, RULES=rules)
            print(f"  ESLint, {rules}: {theirs:.1f} CPU seconds, {theirs / seconds:.1f} times as long")
            is_met &= rules != "backtracking" or theirs >= LEAST_SPEEDUP * seconds
    return is_met


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    results = []
    for folder in map(Path, sys.argv[2:]):
        # ESLint reads nothing below node_modules, so all work on a copy.
        with tempfile.TemporaryDirectory() as scratch:
            copy = shutil.copytree(folder, Path(scratch) / "code")
            results.append(compare(Path(sys.argv[1]).resolve(), folder.name, copy))
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
