"""How many slow patterns of a corpus are repaired, and how long the printed rewrites are.

    python3 benches/repairs.py target/release/starheight FILE.jsonl...
"""

import json
import statistics
import subprocess
import sys
from typing import Any

Row = dict[str, Any]

# The growth before, what must be kept, and the growths that count as a cure.
TASKS = [
    ("exponential", "language", {"linear", "polynomial"}),
    ("exponential", "captures", {"linear", "polynomial"}),
    ("polynomial", "matches", {"linear"}),
]


def corpus(binary: str, lines: bytes, *options: str) -> list[Row]:
    command = [binary, "corpus", "-", "--format", "jsonl", *options]
    done = subprocess.run(command, input=lines, capture_output=True, check=True)
    return [json.loads(line) for line in done.stdout.splitlines()]


def as_lines(rows: list[Row]) -> bytes:
    fields = ({name: row[name] for name in ("pattern", "flags", "dialect")} for row in rows)
    return "".join(json.dumps(row) + "\n" for row in fields).encode()


def printed_length(binary: str, row: Row) -> int:
    options = ["--dialect", row["dialect"], f"--flags={row['flags']}", "--format", "json"]
    given = f"{row['pattern']}\n".encode()
    done = subprocess.run([binary, "rewrite", *options, "-"], input=given, capture_output=True, check=True)
    return len(json.loads(done.stdout)["rewrite"] or row["pattern"])


def spread(ratios: list[float]) -> str:
    if len(ratios) < 2:
        return "too few to say"
    median, high = statistics.median(ratios), statistics.quantiles(ratios, n=10)[-1]
    return f"median {median:.2f}, 90th percentile {high:.2f}"


def main(binary: str, *paths: str) -> None:
    for path in paths:
        with open(path, "rb") as file:
            rows = corpus(binary, file.read(), "--backtracking")
        print(path)
        for growth, keep, cures in TASKS:
            slow = [row for row in rows if (row["backtracking"] or {}).get("growth") == growth]
            results = corpus(binary, as_lines(slow), "--goal", "speed", "--keep", keep)
            cured = [row for row in results if (row["repair"] or {}).get("growth") in cures]
            lengths = spread([len(row["rewrite"]) / len(row["pattern"]) for row in cured])
            print(f"  {growth}, keeping {keep}: {len(cured)} of {len(slow)} cured; length {lengths}")
        lowered = [printed_length(binary, row) / len(row["pattern"]) for row in rows if row["rewrite"]]
        unchanged = [1.0 for row in rows if (row["written_height"] or 0) > 1 and not row["rewrite"]]
        print(f"  length of what rewrite prints, for {len(lowered)} lowered: {spread(lowered)}")
        print(f"    with the {len(unchanged)} nested that it prints unchanged: {spread(lowered + unchanged)}")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
