"""What a worker tells about a file. These hold plain data, and no terms."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from certify.editor.jobs import Job

PENDING = "pending"  # the verdict of what is still being proved
DISPROVED = "disproved"  # of a claim that is stated to be false, and is
Position = tuple[int, int]  # a line and a column, from 1, as in an InputError


class Span(NamedTuple):
    file: str
    start: Position
    end: Position  # just after the last character


class Fix(NamedTuple):
    """A change that the user may accept: the text takes the place of the span."""

    title: str
    span: Span
    text: str


class Problem(NamedTuple):
    kind: str  # error, refuted, unknown, vacuous, warning, note or unread
    span: Span
    message: str
    fixes: tuple[Fix, ...] = ()
    excerpt: str = ""  # an error as `certify check` prints it, with its caret


class Mark(NamedTuple):
    """A verdict to show at the end of the span: of a claim, or in a word of a statement."""

    verdict: str
    span: Span
    is_statement: bool = False


class Heading(NamedTuple):
    """An entry of the outline."""

    name: str
    kind: str  # the keyword with which it starts
    title: str
    span: Span


class Name(NamedTuple):
    """A definition, a statement, a module or a built-in word."""

    word: str
    kind: str
    text: str = ""  # how it is written
    comment: str = ""
    span: Span | None = None  # where it is defined


@dataclass
class Report:
    """All that is known of a file, for as long as the files that were read stay as they are."""

    problems: list[Problem] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    outline: list[Heading] = field(default_factory=list)
    summary: str = ""
    files: dict[str, str | None] = field(default_factory=dict)  # each with its fingerprint
    keys: set[str] = field(default_factory=set)  # of the jobs that its verdicts come from
    missing: dict[str, Job | None] = field(default_factory=dict)  # None if already handed out
