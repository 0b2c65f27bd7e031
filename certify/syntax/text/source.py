"""From bytes to the text that is parsed, and from its positions back to what the author wrote."""

from __future__ import annotations

import codecs
import os
import re
from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from pathlib import Path

from certify.syntax import limits
from certify.syntax.errors import InputError
from certify.syntax.text.marks import readable
from certify.syntax.text.pasted import COMMANDS, Plain
from certify.syntax.text.tree import Fault

_MARKS = (  # UTF-32 first: its little-endian mark starts like that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# Whatever an editor or a terminal may show as the end of a line, and so of a comment.
BREAK = re.compile(r"\r\r?\n|[\r\x85\u2028\u2029]|[\v\f](?<=..)(?=.)")
# What Python makes of a backslash and a letter, in a string that is not raw.
_ESCAPES = {"a": "\a", "b": "\b", "f": "\f", "n": "\n", "r": "\r", "t": "\t", "v": "\v"}
_editor: ContextVar[Callable[[Path], str | None]] = ContextVar("editor", default=lambda path: None)


@contextmanager
def reading_through(text_of: Callable[[Path], str | None]) -> Iterator[None]:
    """Within this, each file is first asked of the function, and only with None of the disk."""
    token = _editor.set(text_of)
    try:
        yield
    finally:
        _editor.reset(token)


def exists(path: Path) -> bool:
    return _editor.get()(path) is not None or os.path.isfile(path)


def read(path: Path) -> str:
    """The text of a file, saved or not."""
    text = _editor.get()(path)
    return read_saved(path) if text is None else text


def read_saved(path: Path) -> str:
    """The text on the disk. Bytes that are not UTF-8 become surrogates, as a comment may have."""
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(str(path), 0, 0, f"cannot read the file: {cause.lower()}") from None
    if len(data) > limits.FILE_BYTES:
        raise InputError(str(path), 0, 0, f"past the limit of {limits.FILE_BYTES:,} bytes")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data.count(0) * 4 > len(data):  # UTF-16 with no mark
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    if encoding is None:
        return data.decode("utf-8", "surrogateescape")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        cause = f"the file starts like {encoding.upper()} but is not; save it as UTF-8"
        raise InputError(str(path), 0, 0, cause) from None


def normalized(written: str) -> str:
    """With no byte order mark, and one kind of line break."""
    return BREAK.sub("\n", written.lstrip("\ufeff"))


class Text:
    """A source text. `plain` is what the parser reads, and every offset is one into `plain`."""

    def __init__(self, written: str, file: str) -> None:
        if len(written) > limits.FILE_BYTES:
            raise InputError(file, 0, 0, f"past the limit of {limits.FILE_BYTES:,} characters")
        self.file = file
        self._given = written.lstrip("\ufeff")
        self.written = normalized(written)
        self._lines = [0, *(match.end() for match in re.finditer("\n", self.written))]
        try:
            self._plain = Plain(self.written)
        except Fault as fault:
            raise self._error(fault.offset, fault.cause) from None
        self.plain = self._plain.text

    def _origin(self, offset: int) -> int:
        inside = offset < len(self.plain)
        return self._plain.origin(offset) if inside else len(self.written.rstrip())

    def _position(self, origin: int) -> tuple[int, int]:
        line = bisect_right(self._lines, origin)
        return line, origin - self._lines[line - 1] + 1

    def _error(self, origin: int, cause: str) -> InputError:
        cause = readable(cause)
        if escaped := self._escaped_command(origin):
            start, command = escaped
            advice = (
                f'Python turns the backslash of `{command}` into a control character: write r"..."'
            )
            if command[1] in "nrt":  # these are white space, which may be meant
                cause += f"; if this text is a string, {advice}"
            else:
                origin, cause = start, f"in an ordinary string, {advice}"
        line, column = self._position(origin)
        source = self.written[self._lines[line - 1] :].partition("\n")[0]
        return InputError(self.file, line, column, cause, source)

    def _escaped_command(self, origin: int) -> tuple[int, str] | None:
        """A LaTeX command near an error whose backslash became a control character, and where."""
        commands = {_ESCAPES[name[1]] + name[2:]: name for name in COMMANDS if name[1] in _ESCAPES}
        line, found = self._position(origin)[0], []
        pattern = f"#[^\r\n]*|({'|'.join(commands)})(?![A-Za-z])"
        for match in islice((m for m in re.finditer(pattern, self._given) if m[1]), 100):
            start = len(BREAK.sub("\n", self._given[: match.start()]))
            if abs(self._position(start)[0] - line) <= 1:
                found.append((start, commands[match[1]]))
        return min(found, key=lambda pair: pair[1][1] in "nrt", default=None)

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column in the text as written."""
        return self._position(self._origin(offset))

    def error(self, offset: int, cause: str) -> InputError:
        return self._error(self._origin(offset), cause)

    def lines(self, first: int, last: int) -> str:
        """These lines as they are written."""
        end = self._lines[last] if last < len(self._lines) else None
        return self.written[self._lines[first - 1] : end].rstrip()

    def comment_above(self, line: int) -> str:
        """The lines of comment that stand directly above this one, without their `#`."""
        found = []
        while (line := line - 1) and (above := self.lines(line, line).lstrip()).startswith("#"):
            found.append(printable(above[1:].removeprefix(" ")))
        return "\n".join(reversed(found))

    def excerpt(self, start: int, end: int) -> str:
        """What the author wrote there, without comments and with white space folded."""
        last = self._origin(end - 1)
        while end < len(self.plain) and self._origin(end) <= last:
            end += 1
        stop = self._origin(end) if end < len(self.plain) else len(self.written)
        words = re.sub("#.*", "", self.written[self._origin(start) : stop]).split()
        return printable(" ".join(words))


def printable(text: str) -> str:
    return text if text.isprintable() else "".join(filter(str.isprintable, text))
