"""How long the language server takes to answer on 1,000 rules, through its pipes."""

import json
import subprocess
import sys
import time
from statistics import median
from typing import Any

from .workloads import rules

_URI = "file:///rules.rifps"


class _Client:
    def __init__(self) -> None:
        command = [sys.executable, "-m", "rifxml", "lsp"]
        self.server = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.version = 0
        self.ask("initialize", {"capabilities": {}})
        self.tell(
            "textDocument/didOpen",
            {"textDocument": {"uri": _URI, "languageId": "rifps", "version": 0, "text": "Group()"}},
        )
        self.read()

    def tell(self, method: str, params: Any, **more: int) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def read(self) -> Any:
        headers = list(iter(self.server.stdout.readline, b"\r\n"))
        length = next(
            int(each.split()[1]) for each in headers if each.startswith(b"Content-Length")
        )
        return json.loads(self.server.stdout.read(length))

    def ask(self, method: str, params: Any) -> Any:
        self.tell(method, params, id=1)
        while "id" not in (answer := self.read()):
            pass
        return answer["result"]

    def type(self, text: str) -> Any:
        self.version += 1
        document = {"uri": _URI, "version": self.version}
        self.tell(
            "textDocument/didChange", {"textDocument": document, "contentChanges": [{"text": text}]}
        )
        return self.read()["params"]["diagnostics"]


def table() -> str:
    """Each request follows a change, so that no earlier one has done its work."""
    client, text = _Client(), rules(1000)
    place = {"line": 504, "character": 22}
    requests = {
        "codeAction": {"range": {"start": place, "end": place}, "context": {"diagnostics": []}},
        "formatting": {"options": {"tabSize": 2, "insertSpaces": True}},
        **{name: {"position": place} for name in ("completion", "hover", "definition")},
        "references": {"position": place, "context": {"includeDeclaration": True}},
        "documentSymbol": {},
        "semanticTokens/full": {},
    }
    versions = {
        "with a warning": text.replace("(?z 500)", "(?z, 500)"),
        "half typed": text.replace("(?z 500)", "(?z ex:"),
    }
    seconds: dict[str, dict[str, list[float]]] = {}
    for number in range(5):
        for kind, version in versions.items():
            for name, params in requests.items():
                start = time.perf_counter()
                if not client.type(version + " " * (client.version + number)):
                    raise AssertionError("the text was to have a finding")
                middle = time.perf_counter()
                client.ask(f"textDocument/{name}", {"textDocument": {"uri": _URI}, **params})
                seconds.setdefault("diagnostics", {}).setdefault(kind, []).append(middle - start)
                seconds.setdefault(name, {}).setdefault(kind, []).append(
                    time.perf_counter() - middle
                )
    client.ask("shutdown", None)
    client.tell("exit", None)
    client.server.wait()
    rows = [f"| request | {' | '.join(versions)} |", "| --- | --- | --- |"]
    for name, taken in seconds.items():
        rows.append(
            f"| {name} | "
            + " | ".join(f"{median(each):.2f} / {max(each):.2f}" for each in taken.values())
            + " |"
        )
    return "\n".join(rows)
