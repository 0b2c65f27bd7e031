"""The terminal: colour, progress, narrow encodings and closed pipes."""

from __future__ import annotations

import codecs
import errno
import io
import json
import os
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TextIO

_COLOURS = {
    **dict.fromkeys(("proved", "accepted"), "32"),
    **dict.fromkeys(("refuted", "rejected", "missing"), "1;31"),
    **dict.fromkeys(("unknown", "vacuous"), "1;33"),
    "corrected": "36", "assumed": "35", "omitted": "2", "unread": "33", "definition": "2",
    "heading": "1",
}  # fmt: skip
_SPELLINGS = {
    "≥": ">=", "≤": "<=", "≠": "!=", "→": "->", "−": "-", "–": "-", "—": "--", "·": "*",
    "×": "*", "‘": "'", "’": "'", "“": '"', "”": '"', "…": "...",
}  # fmt: skip


def visible(text: str) -> str:
    """Users' text as one line that cannot move the cursor, hide a letter or change direction."""
    return text if text.isprintable() else "".join(map(_visible, text))


def _visible(character: str) -> str:
    if character == "\t" or unicodedata.category(character) == "Zs":
        return " "
    return character if character.isprintable() else ascii(character)[1:-1]


def in_ascii(character: str) -> str:
    """A readable stand-in for a character: `>=`, `Delta`, `e`, or at worst its code."""
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    if greek:
        name = greek[2].lower().replace("lamda", "lambda")
        return name if greek[1] == "SMALL" else name.capitalize()
    letters = "".join(c for c in unicodedata.normalize("NFD", character) if c.isascii())
    return letters or ascii(character)[1:-1]


def _respell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(in_ascii, error.object[error.start : error.end])), error.end


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"


class Console:
    """Standard output for results; standard error for progress and errors."""

    def __init__(self) -> None:
        codecs.register_error("certify.respell", _respell)
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="certify.respell")
        self.written = False
        self.reader_left = False  # as `head` does, once it has its lines
        self._colour = _is_terminal(sys.stdout) and not os.environ.get("NO_COLOR")

    def paint(self, style: str, text: str) -> str:
        """Text in the colour of a verdict, if standard output is a terminal."""
        return f"\x1b[{_COLOURS[style]}m{text}\x1b[0m" if self._colour else text

    def write(self, text: str) -> None:
        self.written = True
        self.reader_left |= not _send(sys.stdout, text)

    def make_room_for(self, text: str) -> None:
        """Data is not respelled: a file or pipe gets UTF-8 if its encoding cannot hold `text`."""
        if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
            try:
                text.encode(sys.stdout.encoding)
            except UnicodeEncodeError:
                sys.stdout.reconfigure(encoding="utf-8", errors=sys.stdout.errors)

    def lines(self, lines: Iterable[str]) -> None:
        self.write("".join(f"{line}\n" for line in lines))

    def json(self, value: object) -> None:
        self.write(json.dumps(value, indent=2) + "\n")

    def error(self, message: str) -> None:
        _send(sys.stderr, "certify: " + "\n".join(map(visible, message.split("\n"))) + "\n")

    def aside(self, lines: Iterable[str]) -> None:
        """Lines for another program, on standard error, so that they mix with no result."""
        _send(sys.stderr, "".join(f"{line}\n" for line in lines))

    @contextmanager
    def progress(self, status: str) -> Iterator[Callable[[str], None]]:
        """One line of status on a terminal, erased at the end. Gives a function to change it."""

        def show(status: str) -> None:
            if _is_terminal(sys.stderr):
                _send(sys.stderr, f"\r\x1b[K{visible(status)[:60]}")

        show(status)
        try:
            yield show
        finally:
            show("")


def _send(stream: TextIO | None, text: str) -> bool:
    """Write now. False if the reader has gone away, which is no error."""
    if stream is None:
        return True
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        with open(os.devnull, "wb") as nowhere:  # or Python would try again, and complain, at exit
            os.dup2(nowhere.fileno(), stream.fileno())
        if not is_closed_pipe(error):
            raise
        return False
    return True


def is_closed_pipe(error: OSError) -> bool:
    """Windows reports a write to a pipe with no reader as an invalid argument."""
    return isinstance(error, BrokenPipeError) or (
        sys.platform == "win32" and error.errno == errno.EINVAL
    )
