"""Prints, as JSON, the literal patterns that `ast` finds in the Python files below a folder."""

import ast
import json
import sys
from collections.abc import Iterator
from pathlib import Path

FUNCTIONS = "compile search match fullmatch findall finditer split sub subn"
CALLEES = {f"re.{name}" for name in FUNCTIONS.split()} | {"_lazy_re_compile"}


def literals(path: Path) -> Iterator[tuple[int, str]]:
    for node in ast.walk(ast.parse(path.read_bytes())):
        if not isinstance(node, ast.Call) or ast.unparse(node.func) not in CALLEES:
            continue
        named = [keyword.value for keyword in node.keywords if keyword.arg == "pattern"]
        for first in (node.args + named)[:1]:
            if isinstance(first, ast.Constant) and isinstance(first.value, str):
                yield first.lineno, first.value
            elif isinstance(first, ast.Constant) and isinstance(first.value, bytes):
                yield first.lineno, first.value.decode("latin-1")


def main() -> None:
    folder = Path(sys.argv[1])
    found = [
        {"path": path.relative_to(folder).as_posix(), "line": line, "pattern": pattern}
        for path in sorted(folder.rglob("*.py"))
        for line, pattern in sorted(literals(path))
    ]
    print(json.dumps(found))


if __name__ == "__main__":
    main()
