"""Compares what `lint` lists with what a package compiles as it loads.

    python3 benches/recall.py target/release/starheight PACKAGE_FOLDER...

Each folder is an npm package or a Python package, with what it depends on installed beside it.
This runs the package's code. It exits with 1 if lint finds under 90% of the patterns that are nested or
super-linear, or if it lists a pattern for a statement that was given only others.
"""

import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

Row = dict[str, Any]

HOOKS = Path(__file__).resolve().parent.parent / "tests" / "engines" / "lint"
LEAST_RECALL = 0.9
SHOWN = 5
QUIET = ["exponential-backtracking", "reducible-height", "not-analyzed"]


def compiled(folder: Path) -> list[Row]:
    """Each has `pattern`, `flags`, `dialect`, and `places`: the package's lines that led to it."""
    is_npm = (folder / "package.json").exists()
    hook = ["node", str(HOOKS / "compiled.mjs")] if is_npm else [sys.executable, str(HOOKS / "compiled.py")]
    with tempfile.NamedTemporaryFile() as result:
        subprocess.run([*hook, folder, result.name], stdin=subprocess.DEVNULL, capture_output=True, check=True)
        rows: list[Row] = json.load(result)
    return rows


def listed(binary: str, folder: Path) -> list[Row]:
    options = [part for rule in QUIET for part in ("--rule", f"{rule}=off")]
    done = subprocess.run([binary, "lint", "--format", "json", *options, folder], capture_output=True, check=False)
    rows: list[Row] = json.loads(done.stdout)["patterns"]
    return rows


def key(row: Row) -> tuple[str, str]:
    """Python gives every pattern of text the flag `u`."""
    flags = set(row["flags"]) - ({"u"} if row["dialect"] == "python" else set())
    return row["pattern"], "".join(sorted(flags))


def hard(binary: str, rows: list[Row]) -> set[tuple[str, str]]:
    distinct = {key(row): {name: row[name] for name in ("pattern", "flags", "dialect")} for row in rows}
    lines = "".join(json.dumps(row) + "\n" for row in distinct.values()).encode()
    command = [binary, "corpus", "-", "--backtracking", "--format", "jsonl"]
    done = subprocess.run(command, input=lines, capture_output=True, check=False)

    def is_hard(report: Row) -> bool:
        growth = (report["backtracking"] or {}).get("growth")
        return (report["written_height"] or 0) > 1 or growth in ("polynomial", "exponential")

    return {it for it, line in zip(distinct, done.stdout.splitlines(), strict=True) if is_hard(json.loads(line))}


def contradicted(ours: list[Row], theirs: list[Row]) -> list[str]:
    """The lines at the top level of a file where lint lists patterns, and none was compiled.

    A line may have more patterns than one run gives it, as under a condition, but not only others.
    """
    given, found = defaultdict(set), defaultdict(set)
    for row in theirs:
        for place in row["places"]:
            given[place].add(key(row))
    for row in ours:
        found[f"{row['path']}:{row['line']}"].add(key(row))
    everywhere = set(map(key, theirs))
    wrong = [place for place in found.keys() & given.keys() if not found[place] & everywhere]
    return [f"{place}: {min(found[place])}, not {min(given[place])}" for place in sorted(wrong)]


def main(binary: str, *folders: str) -> bool:
    found = total = wrong = 0
    for folder in (Path(it).resolve() for it in folders):
        ours, theirs = listed(binary, folder), compiled(folder)
        wanted, known = hard(binary, theirs), set(map(key, ours))
        # A regex literal can stand on the line of a call, and is not seen to be compiled.
        calls = [row for row in ours if row["composed"]]
        missed, faults = wanted - known, contradicted(calls, theirs)
        print(f"{folder.name}: {len(wanted) - len(missed)} of {len(wanted)} hard patterns, {len(faults)} contradicted")
        places = {key(row): row["places"][:2] for row in theirs}
        for it in sorted(missed, key=places.__getitem__)[:SHOWN]:
            print(f"  missed at {' from '.join(places[it]).replace(f'{folder}/', '')}: {it[0][:50]!r}")
        for fault in faults[:SHOWN]:
            print(f"  listed at {fault.replace(f'{folder}/', '')[:300]}")
        found, total, wrong = found + len(wanted) - len(missed), total + len(wanted), wrong + len(faults)
    print(f"In all: {found} of {total} ({found / max(total, 1):.1%}), {wrong} contradicted")
    return found >= LEAST_RECALL * total and not wrong


if __name__ == "__main__":
    sys.exit(not main(*sys.argv[1:]) if len(sys.argv) > 2 else __doc__)
