"""editor.py CARRIER: how long `carrier lsp` takes on a program of 1,000 lines, in milliseconds.

The program is the samples' text, again and again under new names.
"""

import json
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[2]
LINES, ROUNDS = 1000, 15
DOCUMENT = {"uri": "untitled:long.apl"}
METHODS = ["hover", "inlayHint", "completion", "definition", "documentSymbol", "semanticTokens/full", "formatting"]


def program() -> str:
    samples = [path.read_text("utf-8") for path in sorted(ROOT.glob("samples/*.apl"))]
    lines: list[str] = []
    while len(lines) < LINES:
        sample = samples[0]
        samples = [*samples[1:], sample]
        renamed = re.sub(r"(?<![⎕\w])(?<!\d:)(?<!\w\.)[A-Z][A-Z_0-9]*\b", rf"\g<0>_{len(lines)}", sample)
        lines += [line for line in renamed.splitlines() if line.strip()]
    return "\n".join(lines)


class Server:
    def __init__(self, carrier: str) -> None:
        self.process: Any = subprocess.Popen([carrier, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def send(self, method: str, params: dict[str, Any], **more: Any) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.process.stdin.flush()

    def until(self, is_wanted: Callable[[dict[str, Any]], bool]) -> dict[str, Any]:
        while True:
            length = int(self.process.stdout.readline().split()[1])
            message: dict[str, Any] = json.loads(self.process.stdout.read(length + 2))
            if is_wanted(message):
                return message

    def ask(self, method: str, params: dict[str, Any]) -> Any:
        self.send(method, params, id=0)
        return self.until(lambda message: "method" not in message)["result"]


def main() -> None:
    server, text = Server(sys.argv[1]), program()
    server.ask("initialize", {"capabilities": {"workspace": {"inlayHint": {"refreshSupport": True}}}})
    server.send("textDocument/didOpen", {"textDocument": DOCUMENT | {"languageId": "apl", "version": 0, "text": ""}})
    start, middle, end = ({"line": line, "character": 0} for line in (0, LINES // 2, 2 * LINES))
    params = {"textDocument": DOCUMENT, "position": middle, "range": {"start": start, "end": end}}
    params["options"] = {"tabSize": 2, "insertSpaces": True}
    times: dict[str, list[float]] = {}

    def note(what: str, since: float) -> None:
        times.setdefault(what, []).append(1000 * (time.perf_counter() - since))

    for version in range(1, 2 * ROUNDS + 1):
        is_broken, edited = version % 2, time.perf_counter()
        changes = [{"text": text + "\nLAST←(1+" * is_broken}]
        server.send(
            "textDocument/didChange", {"textDocument": DOCUMENT | {"version": version}, "contentChanges": changes}
        )
        found = server.until(
            lambda message: "diagnostics" in message.get("params", {}) and message["params"]["version"]
        )
        assert len(found["params"]["diagnostics"]) == is_broken, found
        note("an edit to its diagnostics" + ", with an error" * is_broken, edited)
        server.ask("textDocument/inlayHint", params)
        for method in METHODS:
            asked = time.perf_counter()
            server.ask(f"textDocument/{method}", params)
            note(method, asked)
        while not any("not fused" in hint["label"] for hint in server.ask("textDocument/inlayHint", params)):
            time.sleep(0.01)
        note("an edit to its marks of fusion", edited)
    server.process.communicate()
    print("| What | Median | Slowest |\n|---|--:|--:|")
    for what, all_times in times.items():
        print(f"| {what} | {statistics.median(all_times):.1f} | {max(all_times):.1f} |")


if __name__ == "__main__":
    main()
