"""A small client for `certify lsp`. It shares no code with the server, or with pygls."""

import json
import subprocess
import sys
import time
from pathlib import Path
from queue import Queue
from threading import Thread

EVERYWHERE = {"start": {"line": 0, "character": 0}, "end": {"line": 10**6, "character": 0}}
PATIENCE = 120  # seconds


class Client:
    def __init__(self, *options):
        command = [sys.executable, "-m", "certify", "lsp", *map(str, options)]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.published, self.texts = {}, {}
        self._messages, self._count = Queue(), 0
        Thread(target=self._listen, daemon=True).start()
        capabilities = {"workspace": {"inlayHint": {"refreshSupport": True}}}
        self.request("initialize", {"processId": None, "capabilities": capabilities})
        self._send(method="initialized", params={})

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            self.request("shutdown", None)
            self._send(method="exit")
            self.process.wait(PATIENCE)
        finally:
            self.process.kill()
            self.process.stdin.close()

    def _listen(self):
        with self.process.stdout as stream:
            while header := stream.readline():
                while stream.readline().strip():
                    pass
                self._messages.put(json.loads(stream.read(int(header.split(b":")[1]))))
        self._messages.put(None)

    def _send(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def _next(self):
        message = self._messages.get(timeout=PATIENCE)
        assert message, "the server has ended"
        assert message.get("method") != "window/showMessage", message
        if message.get("method") == "textDocument/publishDiagnostics":
            self.published[message["params"]["uri"]] = message["params"]["diagnostics"]
        if message.get("method") == "workspace/inlayHint/refresh":
            self._send(id=message["id"], result=None)
            self._is_outdated = True
        return message

    def request(self, method, params):
        self._count += 1
        self._send(id=self._count, method=method, params=params)
        while (message := self._next()).get("id") != self._count or "method" in message:
            pass
        assert "error" not in message, message
        return message["result"]

    def ask(self, method, path, **params):
        document = {"uri": Path(path).as_uri()}
        return self.request(f"textDocument/{method}", {"textDocument": document, **params})

    def at(self, method, path, word, after=0):
        """A question at the last place where the word stands, or some characters into it."""
        text = self.texts[path]
        lines = text[: text.rindex(word) + after].split("\n")
        position = {"line": len(lines) - 1, "character": len(lines[-1].encode("utf-16-le")) // 2}
        return self.ask(method, path, position=position)

    def type(self, path, text):
        """Give the file this text, without saving it."""
        self._count += 1
        document = {"uri": Path(path).as_uri(), "version": self._count}
        if path in self.texts:
            params = {"textDocument": document, "contentChanges": [{"text": text}]}
            self._send(method="textDocument/didChange", params=params)
        else:
            document |= {"languageId": "proof", "text": text}
            self._send(method="textDocument/didOpen", params={"textDocument": document})
        self.texts[path] = text

    def close(self, path):
        del self.texts[path]
        document = {"uri": Path(path).as_uri()}
        self._send(method="textDocument/didClose", params={"textDocument": document})

    def marks(self, path):
        """The line, from 1, and the verdict of each mark that is there now."""
        hints = self.ask("inlayHint", path, range=EVERYWHERE)
        return [(hint["position"]["line"] + 1, hint["tooltip"]) for hint in hints]

    def wait(self, path, is_ready):
        """The marks, once they are as wanted."""
        deadline = time.monotonic() + PATIENCE
        while True:
            self._is_outdated = False
            marks = self.marks(path)
            if is_ready(marks):
                return marks
            assert time.monotonic() < deadline, marks
            while not self._is_outdated:
                self._next()

    def settled(self, path):
        """The marks, once nothing is being proved."""
        return self.wait(path, lambda marks: all(verdict != "proving" for _, verdict in marks))

    def problems(self, path):
        """The line, the kind and the message of each, as last published."""
        diagnostics = self.published.get(Path(path).as_uri(), [])
        return [(d["range"]["start"]["line"] + 1, d["code"], d["message"]) for d in diagnostics]

    def fixed(self, path):
        """The title of each fix, with the text that it gives."""
        actions = self.ask("codeAction", path, range=EVERYWHERE, context={"diagnostics": []})
        texts = {}
        for action in actions:
            (edit,) = action["edit"]["changes"][Path(path).as_uri()]
            start, end = (self._offset(path, edit["range"][key]) for key in ("start", "end"))
            text = self.texts[path]
            texts[action["title"]] = text[:start] + edit["newText"] + text[end:]
        return texts

    def _offset(self, path, position):
        *above, line = self.texts[path].split("\n")[: position["line"] + 1]
        before = line.encode("utf-16-le")[: 2 * position["character"]].decode("utf-16-le")
        return sum(len(text) + 1 for text in above) + len(before)
