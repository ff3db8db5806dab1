"""Imports a module, or each module of a package, and writes what its own code compiles as JSON.

    python3 compiled.py PACKAGE_OR_FILE RESULT
"""

import contextlib
import importlib
import json
import re
import sys
import traceback
from pathlib import Path
from typing import Any

LETTERS = {"a": re.ASCII, "i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL, "x": re.VERBOSE}
SCRIPTS = {"__main__", "setup", "conftest", "test", "tests", "testing"}

target, result = Path(sys.argv[1]), Path(sys.argv[2])
rows: list[dict[str, Any]] = []
original = vars(re)["_compile"]


def record(pattern: Any, flags: int) -> Any:
    frames = [frame for frame in traceback.extract_stack()[-2::-1] if frame.filename != re.__file__]
    if isinstance(pattern, str | bytes) and frames[0].filename.startswith(str(target)):
        letters = {letter for letter, bit in LETTERS.items() if flags & bit}
        is_bytes = isinstance(pattern, bytes)
        rows.append(
            {
                "pattern": pattern.decode("latin-1") if isinstance(pattern, bytes) else pattern,
                "flags": "".join(sorted(letters | ({"a", "b"} if is_bytes else set()))),
                "dialect": "python",
                "places": [f"{it.filename}:{it.lineno}" for it in frames if it.filename.startswith(str(target))],
            }
        )
    return original(pattern, flags)


vars(re)["_compile"] = record
sys.path.insert(0, str(target.parent))
for file in sorted(target.rglob("*.py")) if target.is_dir() else [target]:
    parts = [part for part in file.relative_to(target.parent).with_suffix("").parts if part != "__init__"]
    # A module may need a package that is not installed.
    with contextlib.suppress(BaseException):
        module = None if SCRIPTS & set(parts) else importlib.import_module(".".join(parts))
        # Django puts off compiling until a regex is first used.
        for value in list(vars(module).values()):
            if "_lazy_re_compile" in repr(vars(value).get("_setupfunc") if type(value).__name__ == "SimpleLazyObject" else ""):
                _ = value.pattern
result.write_text(json.dumps(rows))
