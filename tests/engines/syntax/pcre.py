"""Searches with pcre2test in UTF mode. README.md describes the input and output."""

import json
import subprocess
import sys

MODIFIERS = {
    "i": "caseless",
    "m": "multiline",
    "s": "dotall",
    "x": "extended",
    "U": "ungreedy",
    "J": "dupnames",
    "n": "no_auto_capture",
    "D": "dollar_endonly",
    "A": "anchored",
    "u": "ucp",
}
# The optimisations are off because they have faults of their own.
ALWAYS = "hex,utf,aftertext,no_auto_possess,no_start_optimize,no_dotstar_anchor"


def script(pattern: str, flags: str, texts: list[list[int]]) -> str:
    modifiers = [ALWAYS, *(MODIFIERS[flag] for flag in flags)]
    if flags.count("x") > 1:
        modifiers.append("extended_more")
    lines = [f"/{pattern.encode().hex()}/{','.join(modifiers)}"]
    for text in texts:
        subject = "".join(f"\\x{{{code:x}}}" for code in text)
        lines.append(subject + "\\=callout_none")
    return "\n".join(lines) + "\n\n"


def answer(output: str) -> list[str] | None:
    """Reads what follows one echoed pattern: each echoed subject, then its result."""
    lines = output.split("\n")[1:]
    if lines and lines[0].startswith("Failed"):
        return None
    results: list[str] = []
    for line in lines:
        if line.startswith("\\"):
            results.append("")
        elif line and not line.startswith("No match"):
            results[-1] += line
    return results


if __name__ == "__main__":
    scripts = "".join(script(**json.loads(line)) for line in sys.stdin.buffer)
    run = subprocess.run(
        ["pcre2test", "-q"], input=scripts.encode(), stdout=subprocess.PIPE, check=True
    )
    for part in run.stdout.decode(errors="replace").split("\n/"):
        print(json.dumps(answer(part)))
