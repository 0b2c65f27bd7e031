"""Going on after a syntax error, at the next definition or statement.

Each item that cannot be parsed gives one error, and its lines are blanked. What is left is read as
any file is, so the parser has no second way to understand a text.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from functools import cache
from typing import NamedTuple

from certify.kernel.terms.statement import KINDS
from certify.syntax import limits
from certify.syntax.errors import InputError, nearest
from certify.syntax.parsing.parser import parse
from certify.syntax.parsing.tables import tables
from certify.syntax.text.catalog import import_advised
from certify.syntax.text.marks import marked
from certify.syntax.text.source import Text, normalized
from certify.syntax.text.tree import Fault, Node

_SORTS = ("statistic", "property", "family", "constant", "map", "sequence", "invariant")
_KEYWORDS = (*_SORTS, *KINDS, "notation", "import", "edition", "omit")
_KIND = "|".join(KINDS)
_ITEM = (
    rf"(?:(?:axiom|omit)\s+(?=(?:{_KIND})[ \t]+[\w.]))?"
    r"(?P<keyword>[A-Za-z]{3,12})[ \t]+(?P<name>[\w.']+|[\"\\])"
)
# A keyword can also be a name. It is one if such a word follows it.
_JOINING = frozenset({
    "on", "for", "and", "or", "where", "size", "up", "is", "in", "not", "mod", "if", "then", "else",
    "to", "from", "into", "uses", "cite", "step", "accept", "value", "even", "odd",
})  # fmt: skip
# A quotation that runs on into such a line has lost its closing mark.
_SURE = rf"(?:{'|'.join(_KEYWORDS)})[ \t]+[\w.']+[ \t]*(?:[\"{{=]|(?:for|uses|cite)\b)"
_SKIPPED = rf'#.*|\\.|"(?:[^"\\\n]|\\[\s\S]|\n(?!{_SURE}))*+"'


class Gap(NamedTuple):
    """Lines that are left out, with what they seem to bring into scope."""

    line: int  # the first
    definitions: list[str]
    labels: list[str]
    may_bring_any: bool  # as an import may, or a definition whose name cannot be made out


class Parsed(NamedTuple):
    """A file, less the items that cannot be parsed. There is an error for each gap."""

    text: Text
    items: list[Node]
    errors: list[InputError]
    gaps: list[Gap]


class Errors:
    """The errors in the meaning of one file, and those of its imports, with none said twice."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._noted: dict[object, InputError] = {}
        self.is_full = False

    def note(self, error: InputError) -> None:
        """A missing import, or a definition that comes too late, is one error for all its uses."""
        is_late = "is not defined yet" in error.cause
        root = import_advised(error.cause) or (error.cause if is_late else None)
        self._noted.setdefault((error.file, root or (error.line, error.column)), error)
        self.is_full |= len(self._noted) >= limits.ERRORS or error.is_final

    def in_order(self, of_syntax: list[InputError]) -> tuple[InputError, ...]:
        """Those of the imports, and then the file's own by their places."""
        errors = [*self._noted.values(), *of_syntax]
        errors.sort(key=lambda e: (e.line, e.column) if e.file == self._file else (-1, 0))
        return tuple(errors[: limits.ERRORS])


def gap_of(item: Node) -> Gap:
    """For an item that has been parsed, but has no meaning."""
    names = [name.word for name in item.find("NAME")[:1]]
    if item.kind == "notation":
        names = [marked(name) or name for name in names]
    labels = [label.word for label in item.find("LABEL")]
    is_statement = item.kind in ("statement", "axiom", "omit")
    return Gap(0, names, labels if is_statement else [], item.kind == "import_")


def parse_file(written: str, file: str) -> Parsed:
    try:
        return Parsed(*_parse(written, file), [], [])
    except InputError as error:
        first = error
    everything = [Gap(1, [], [], True)]
    if not first.line or first.is_final:
        return Parsed(Text("", file), [], [first], everything)
    lines = normalized(written).split("\n")
    errors, gaps = _Recovery(lines, file).run(first)
    try:
        return Parsed(*_parse("\n".join(lines), file), errors, gaps)
    except InputError:  # the items are right one by one, but together past a limit
        return Parsed(Text("", file), [], errors, everything)


def _parse(written: str, file: str) -> tuple[Text, list[Node]]:
    text = Text(written, file)
    try:
        return text, parse(text.plain, "file").children
    except Fault as fault:
        raise text.error(fault.offset, fault.cause) from None
    except RecursionError:
        raise text.error(0, "this is nested too deeply") from None


class _Recovery:
    """Blanks the broken items in a list of lines. Here lines are counted from 0."""

    def __init__(self, lines: list[str], file: str) -> None:
        self.lines, self.file = lines, file
        self.starts = _item_starts("\n".join(lines))

    def run(self, first: InputError) -> tuple[list[InputError], list[Gap]]:
        errors: list[InputError] = []
        gaps: list[Gap] = []
        error: InputError | None = first
        done = 0
        while error:
            start, error = self._first_broken(done, error)
            errors.append(error)
            later = self.starts[bisect_right(self.starts, max(error.line - 1, start)) :]
            goes_on = later and len(errors) < limits.ERRORS and not error.is_final
            done = later[0] if goes_on else len(self.lines)
            gaps.append(_gap(start + 1, "\n".join(self.lines[start:done])))
            self.lines[start:done] = [""] * (done - start)
            error = self._error(done, len(self.lines))
        return errors, gaps

    def _first_broken(self, done: int, error: InputError) -> tuple[int, InputError]:
        """Where the first broken item starts, and its error.

        An item that lacks its end is noticed only in the next one. So the text before the item
        with the error is parsed again by itself, until that is whole.
        """
        while True:
            start = max(self.starts[bisect_right(self.starts, error.line - 1) - 1], done)
            if (earlier := self._error(done, start)) is None:
                return start, error
            error = earlier

    def _error(self, start: int, end: int) -> InputError | None:
        """The first error of these lines, taken as a file."""
        is_cut = end < len(self.lines)
        while is_cut and end > start and self.lines[end - 1].lstrip()[:1] in ("", "#"):
            end -= 1  # a comment there belongs to the next item
        try:
            _parse("\n" * start + "\n".join(self.lines[start:end]), self.file)
        except InputError as error:
            cause = error.cause
            if is_cut:
                found = "found the next definition or statement"
                cause = cause.replace("found the end of the text", found)
            return InputError(error.file, error.line, error.column, cause, error.source)
        return None


def _item_starts(text: str) -> list[int]:
    """The first line, and each line with which a definition or a statement seems to start."""
    starts, line, counted = [0], 0, 0
    for match in re.finditer(rf"(?m){_SKIPPED}|^[ \t]*(?={_ITEM})(?:axiom\s+|omit\s+)?\w+", text):
        if match["keyword"] and _keyword(match):
            line += text.count("\n", counted, match.start())
            counted = match.start()
            starts.append(line)
    return starts


def _keyword(item: re.Match[str]) -> str:
    """The keyword with which the item starts, or one that it seems to misspell; or else none."""
    word = item["keyword"]
    if item["name"] in _JOINING:
        return ""
    if word in _KEYWORDS:
        return word
    is_indented = item.string[item.start("keyword") - 1 : item.start("keyword")] not in "\n"
    return "" if is_indented or word in tables().words else _misspelt(word)


@cache
def _misspelt(word: str) -> str:
    return nearest(word, _KEYWORDS, 0.7)


def _gap(line: int, text: str) -> Gap:
    text = re.sub(_SKIPPED, '""', text)
    # Whatever stands before a `=` at the start of a line may be meant as a definition.
    definitions = re.findall(r"(?m)^(?:\S+[ \t]+)?(\w+'*)(?:\(\w+\))?[ \t]*[=:]", text)
    labels = re.findall(r"(?m)^(?:\S+[ \t]+)?([\w.]+)[ \t]*[{\"]", text)
    may_bring_any = bool(re.search(rf"(?m)^(?:{'|'.join(_SORTS)}|notation)[ \t]*[^\w\s]", text))
    for item in re.finditer(rf"\b(?={_ITEM})", text):
        keyword = _keyword(item)
        if keyword in KINDS:
            labels.append(item["name"])
        elif keyword in (*_SORTS, "notation"):
            definitions.append(item["name"])
        may_bring_any |= keyword == "import"
    return Gap(line, definitions, labels, may_bring_any)
