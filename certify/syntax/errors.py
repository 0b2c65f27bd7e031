"""Bad input, shown with its line and a caret."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

_BEFORE, _AFTER = 70, 50  # characters shown on each side of the caret
_CANDIDATES = 2_000  # names among which the nearest is sought


class InputError(Exception):
    """A fault in the user's text. Lines and columns start at 1; 0 means the file as a whole."""

    later: tuple[InputError, ...] = ()  # the independent errors that were found with it

    def __init__(self, file: str, line: int, column: int, cause: str, source: str = "") -> None:
        super().__init__(cause)
        self.file, self.line, self.column, self.cause = file, line, column, cause
        self.source = source  # the line itself

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError, self._fields(), {"later": self.later}

    def _fields(self) -> tuple[str, int, int, str, str]:
        return self.file, self.line, self.column, self.cause, self.source

    @property
    def errors(self) -> tuple[InputError, ...]:
        """Every error of the run, this one first."""
        return self, *self.later

    @property
    def is_final(self) -> bool:
        """Whether it is about the size of the whole file, so that to read on is of no use."""
        return re.fullmatch(r"past the limit of .* (signs|one file)", self.cause) is not None

    def __str__(self) -> str:
        if not self.line:
            return _visible(f"{self.file}: {self.cause}")
        before, after = self.source[: self.column - 1], self.source[self.column - 1 :]
        before = _visible(before if len(before) <= _BEFORE else "... " + before[-_BEFORE:])
        after = _visible(after if len(after) <= _AFTER else after[:_AFTER] + " ...")
        heading = _visible(f"{self.file}:{self.line}:{self.column}: {self.cause}")
        return f"{heading}\n  {(before + after).rstrip()}\n  {' ' * sum(map(_width, before))}^"


def together(errors: Sequence[InputError]) -> InputError:
    """The one to raise for them all."""
    first, *later = {error._fields(): error for error in errors}.values()
    combined = InputError(*first._fields())
    combined.later = tuple(later)
    return combined


class InputWarning(UserWarning):
    """Something doubtful in an expression, which has no verdict for a warning to stand beside."""


def _visible(text: str) -> str:
    """The text without anything that would steer a terminal."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text)


def _width(character: str) -> int:
    if unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def suggestion(word: str, known: Iterable[str], cutoff: float = 0.6) -> str:
    """The end of a message that offers the nearest known word, if one is near."""
    near = nearest(word, known, cutoff)
    return f"; did you mean `{near}`?" if near else ""


def suggested(cause: str) -> str | None:
    """The word that a message offers."""
    match = re.search(r"; did you mean `([^`]+)`\?", cause)
    return match[1] if match else None


def nearest(word: str, known: Iterable[str], cutoff: float) -> str:
    """Empty if no known word is near."""
    import difflib

    def likeness(name: str) -> float:
        pairs = (name, word), (name.lower(), word.lower())
        return sum(difflib.SequenceMatcher(None, *pair).ratio() for pair in pairs)

    word, names = word[:100], [name for name in islice(known, _CANDIDATES) if name != word]
    near = difflib.get_close_matches(word.lower(), {name.lower() for name in names}, 3, cutoff)
    return max(sorted(name for name in names if name.lower() in near), key=likeness, default="")
