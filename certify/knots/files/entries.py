"""The knots in a file: one on each line, or those in a column of a table."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from certify.knots.errors import NotationError, brief
from certify.knots.files import titles
from certify.knots.files.records import open_brackets, records, rejoined
from certify.knots.files.text import lines_of
from certify.knots.files.titles import Header

_QUOTES = "\"'\u2018\u2019\u201c\u201d"


class Entry(NamedTuple):
    line: int
    text: str
    label: str | None = None  # the first cell of its row in a table
    fault: str | None = None  # why its text cannot be trusted


class Contents(NamedTuple):
    entries: list[Entry]
    notation: str | None  # what the column's title says
    notes: list[str]  # about how the file was read


def read(data: bytes, name: str, column: str | None) -> Contents:
    """`column` is a title. With none, a table is told from a list by its first lines."""
    lines, notes = lines_of(data, name)
    header = titles.with_title(lines, column) if column is not None else titles.likeliest(lines)
    if column is None and header and not any(map(titles.is_of_knots, header.titles)):
        if not name.lower().endswith((".csv", ".tsv")):
            header = None
        elif len(header.titles) == 1:
            notes.append(f"{name}:{header.line}: '{brief(header.titles[0])}' was taken as a title")
    if header is None:
        if column is not None:
            raise _no_column(column, name, titles.likeliest(lines))
        return Contents(_listed(lines), None, notes)
    place, *namesakes = _places(header, column, name)
    title = header.titles[place]
    if namesakes:
        notes.append(f"{name} has several columns '{brief(title)}', and the first was read")
    return Contents(list(_column(lines, header, place, name)), titles.notation_of(title), notes)


def _no_column(column: str, name: str, header: Header | None) -> NotationError:
    known = f"its titles are {_shown(header)}" if header else "it has no line of titles"
    return NotationError(f"{name} has no column '{brief(column)}'; {known}")


def _shown(header: Header) -> str:
    return ", ".join(filter(None, header.titles))[:300]


def _places(header: Header, column: str | None, name: str) -> list[int]:
    """Where the column is. One that is not named is the only one, or the only one of knots."""
    placed = [(place, title) for place, title in enumerate(header.titles) if title]
    if column is not None:
        exact = [place for place, title in placed if title == column]
        return exact or [p for p, title in placed if titles.key(title) == titles.key(column)]
    places = [place for place, title in placed if titles.is_of_knots(title) or len(placed) == 1]
    if len(places) != 1 or (len(placed) > 1 and titles.key(header.titles[places[0]]) == "name"):
        raise NotationError(f"say which column of {name} to read, with --column: {_shown(header)}")
    return places


def _column(lines: Sequence[str], header: Header, place: int, name: str) -> Iterator[Entry]:
    width = len(header.titles)
    for line, cells, unclosed in records(lines, header.delimiter):
        if unclosed:
            raise NotationError(f"{name}:{line}: a quotation mark is not closed")
        if width == 1:
            cells = [header.delimiter.join(cells).rstrip(header.delimiter)]
        elif any(cells[width:]):
            cells = rejoined(cells, header.delimiter)
        cells += [""] * (width + 1 - len(cells))
        if line <= header.line or _is_no_row(cells, header, place):
            continue
        fault = None
        if any(cells[width:]) and re.fullmatch(r"[-+]?[0-9][-+0-9 ]*", cells[place + 1]):
            fault = "the row has more cells than titles: put the knot in quotation marks"
        yield Entry(line, _unquoted(cells[place]), cells[0] if place else None, fault)


def _is_no_row(cells: list[str], header: Header, place: int) -> bool:
    """A comment, or titles again: KnotInfo has one line of them for programs and one for people."""
    cell, title = cells[place], header.titles[place]
    if cells[0].startswith("# ") and (place == 0 or not re.search("[0-9]", cell)):
        return True
    if titles.key(cell) == titles.key(title):
        return True
    if not cell or re.search("[0-9]", cell):
        return False
    first_again = bool(cells[0]) and titles.key(cells[0]) == titles.key(header.titles[0])
    return first_again or bool(titles.notation_of(cell))


def _listed(lines: Sequence[str]) -> list[Entry]:
    """Blank lines and lines that start with # are skipped. One code alone may run over lines."""
    stripped = enumerate((line.strip() for line in lines), 1)
    entries = [Entry(n, text) for n, text in stripped if text.strip(',;|\t "') and text[0] != "#"]
    if _is_one_code(entries):
        entries = [Entry(entries[0].line, " ".join(entry.text for entry in entries))]
    return [Entry(entry.line, _unquoted(entry.text.rstrip(",;|\t "))) for entry in entries]


def _is_one_code(entries: list[Entry]) -> bool:
    """Whether a bracket of the first line closes only on the last."""
    depth = 0
    for place, entry in enumerate(entries, 1):
        depth += open_brackets(entry.text)
        if depth <= 0:
            return place == len(entries)
    return False


def _unquoted(text: str) -> str:
    """A spreadsheet keeps 3/7 from becoming a date as '3/7 or ="3/7"."""
    return re.sub('^="', "", text).strip(_QUOTES).strip()
