"""The titles of a table's columns: which line has them, and what they say."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from certify.knots.calculator import calculate
from certify.knots.errors import NotationError
from certify.knots.files.records import Record, delimiters, open_brackets, records, rejoined
from certify.knots.notations import NOTATIONS

_FIRST_LINES = 50  # among which the titles are sought
_OF_KNOTS = r"(knot|link|fraction|name|code|notation|input|diagram)s?|(knot|link)(name|code)s?"


class Header(NamedTuple):
    line: int
    titles: list[str]
    delimiter: str


def key(title: str) -> str:
    """The same for `pd_notation` and `PD Notation`."""
    return re.sub(r"[\W_]", "", title.casefold()) or title


def notation_of(title: str) -> str | None:
    """The notation that a title names, as `dt_notation` and `Gauss code` do."""
    words = re.sub("^2bridge", "twobridge", key(title))
    for notation in NOTATIONS:
        if re.fullmatch(rf"{key(notation)}((notat|code|word|symbol).*)?", words):
            return notation
    return None


def is_of_knots(title: str) -> bool:
    """Whether it says that its column holds knots."""
    if open_brackets(title):  # the first line of a long code
        return False
    return bool(re.fullmatch(_OF_KNOTS, key(title)) or notation_of(title))


def with_title(lines: Sequence[str], title: str) -> Header | None:
    """The fullest of the first lines that have this title; best if it is spelled the same."""
    headers = [
        _header(record, delimiter)
        for delimiter in delimiters(lines)
        for record in _first_records(lines, delimiter)
        if key(title) in map(key, record.cells)
    ]
    return max(headers, key=lambda h: (_width(h), title in h.titles, -h.line), default=None)


def likeliest(lines: Sequence[str]) -> Header | None:
    """The titles, if there are any before the first knot. A caption may stand above them."""
    ranked = [pair for delimiter in delimiters(lines) for pair in _ranked(lines, delimiter)]
    return max(ranked, key=lambda pair: pair[0])[1] if ranked else None


def _ranked(lines: Sequence[str], delimiter: str) -> Iterator[tuple[tuple[int, ...], Header]]:
    """Each line that may have the titles, after a measure of how likely that is."""
    leading: list[Header] = []
    cells_in_a_row = None
    for record in _first_records(lines, delimiter):
        if re.match("#.", record.cells[0]):
            continue
        row = _header(record._replace(cells=rejoined(record.cells, delimiter)), delimiter)
        if any(map(_is_a_knot, row.titles)):
            cells_in_a_row = len(row.titles)
            break
        leading.append(row)
    for header in leading:
        familiar = any(map(is_of_knots, header.titles))
        in_words = [not re.search(r"[0-9\[{]", title) for title in header.titles]
        if familiar or (in_words[0] and (header is leading[0] or _width(header) > 1)):
            fits = _width(header) > 1 and len(header.titles) == cells_in_a_row
            yield (familiar, fits, _width(header), all(in_words), -header.line), header


def _first_records(lines: Sequence[str], delimiter: str) -> Iterator[Record]:
    return records(lines[:_FIRST_LINES], delimiter)


def _header(record: Record, delimiter: str) -> Header:
    titles = list(record.cells)
    while not titles[-1]:
        titles.pop()
    return Header(record.line, titles, delimiter)


def _width(header: Header) -> int:
    return sum(map(bool, header.titles))


def _is_a_knot(cell: str) -> bool:
    """Or is meant as one, to judge by its brackets."""
    if re.search(r"[\[({][-\s]*[0-9]+[,; ]\s*-?[0-9]", cell):
        return True
    try:
        calculate(cell, limit=0)
    except NotationError:
        return False
    return True
