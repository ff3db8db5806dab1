"""How soon the language server's diagnostics follow an edit.

usage: lsp.py STARHEIGHT FILE...

Each file is opened, and two lines are typed into it a key at a time: one of plain code, and one with
a regex that is exponential once it is complete. Each key waits for the diagnostics of the one before, and
then for up to 90 ms, so that keys come at every point of a complete check.
"""

import json
import queue
import statistics
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import Any

TARGET_MS = 50
ROUNDS = 2
PLAIN = "total = count(first, second) + 1;"
# By extension. `#` becomes the round, so that no round finds the verdicts of another.
REGEXES = {".py": r"re.compile(r'^(?:[a-z]+\d*)+:#$')", "": r"/^(?:[a-z]+\d*)+:#$/.test(text);"}


class Server:
    def __init__(self, program: str) -> None:
        self.process = subprocess.Popen([program, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.messages: queue.Queue[Any] = queue.Queue()
        threading.Thread(target=self.listen, daemon=True).start()
        self.send({"id": 0, "method": "initialize", "params": {"capabilities": {}}})

    def send(self, message: dict[str, Any]) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0"} | message).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def listen(self) -> None:
        assert self.process.stdout
        while header := self.process.stdout.readline():
            self.process.stdout.readline()
            self.messages.put(json.loads(self.process.stdout.read(int(header.split(b":")[1]))))

    def time_until_quiet(self) -> float:
        """Milliseconds until the last message that comes within a second of the one before."""
        start = last = time.perf_counter()
        try:
            while self.messages.get(timeout=1):
                last = time.perf_counter()
        except queue.Empty:
            pass
        return (last - start) * 1000

    def time_diagnostics(self, method: str, parameters: dict[str, Any]) -> float:
        """Milliseconds from before the message is encoded until its diagnostics are decoded."""
        start = time.perf_counter()
        self.send({"method": f"textDocument/{method}", "params": parameters})
        version = parameters["textDocument"]["version"]
        while self.messages.get(timeout=60).get("params", {}).get("version") != version:
            pass
        return (time.perf_counter() - start) * 1000


def measure(program: str, path: Path) -> tuple[int, float, list[float], float]:
    """The file's lines, and the times to open it, for each key, and for all that follows the last."""
    server, text, uri = Server(program), path.read_text(encoding="utf-8"), path.resolve().as_uri()
    item = {"uri": uri, "version": 0, "languageId": "", "text": text}
    opening = server.time_diagnostics("didOpen", {"textDocument": item})
    regex = REGEXES.get(path.suffix, REGEXES[""])
    times: list[float] = []
    for number in range(ROUNDS):
        for line in (PLAIN, regex.replace("#", str(number))):
            for end in range(1, len(line) + 1):
                document = {"uri": uri, "version": len(times) + 1}
                change = {"textDocument": document, "contentChanges": [{"text": f"{text}\n{line[:end]}\n"}]}
                time.sleep(len(times) % 10 / 100)
                times.append(server.time_diagnostics("didChange", change))
    settling = times[-1] + server.time_until_quiet()
    server.process.kill()
    return text.count("\n"), opening, times, settling


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    print("| File | Lines | Opening | An edit: median | 95th percentile | Most | All quiet |")
    print("|---" * 7 + "|")
    is_met = True
    for path in map(Path, sys.argv[2:]):
        lines, opening, times, settling = measure(sys.argv[1], path)
        high = statistics.quantiles(times, n=20)[-1]
        cells = [f"{it:.0f} ms" for it in (opening, statistics.median(times), high, max(times), settling)]
        print(f"| {path.name} | {lines:,} | {' | '.join(cells)} |", flush=True)
        is_met &= high <= TARGET_MS
    sys.exit(None if is_met else f"the target of {TARGET_MS} ms at the 95th percentile is missed")


if __name__ == "__main__":
    main()
