"""Many knots at once: a list with one on each line, or a column of a CSV file."""

import csv
import io
import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from certify.knots.calculator import calculate
from certify.knots.errors import NotationError, brief

COLUMNS = (
    *("line", "label", "input", "name", "components", "crossings", "unoriented_genus", "crosscap"),
    *("reason", "state", "fraction", "unoriented_genus_at_least", "unoriented_genus_at_most"),
    *("crosscap_at_least", "crosscap_at_most", "notes", "error"),
)
_DELIMITERS = ",|\t;"
_LONGEST_CELL = 2**31 - 1

Row = dict[str, object]


class Entry(NamedTuple):
    line: int
    text: str
    label: str | None = None  # the first cell of its row in a CSV file


def listed(content: str) -> list[Entry]:
    """Blank lines and lines that start with # are skipped. One code alone may run over lines."""
    lines = enumerate((line.strip() for line in re.split(r"\r\n?|\n", content)), 1)
    entries = [Entry(number, text.strip('"')) for number, text in lines if text and text[0] != "#"]
    depth = 0
    for place, entry in enumerate(entries, 1):
        depth += sum(map(entry.text.count, "[({")) - sum(map(entry.text.count, "])}"))
        if depth <= 0:
            if place < len(entries):
                return entries
            return [Entry(entries[0].line, " ".join(entry.text for entry in entries))]
    return entries


def titles(content: str) -> list[str]:
    return [title.strip() for title in next(_records(content), (0, []))[1]]


def column(content: str, title: str) -> list[Entry]:
    """The cells under `title`."""
    known = titles(content)
    if title not in known:
        raise NotationError(
            f"there is no column '{brief(title)}'; the first line has {brief(', '.join(known))}"
        )
    place = known.index(title)
    records = _records(content)
    next(records)
    return [
        Entry(line, cells[place].strip() if place < len(cells) else "", cells[0] if place else None)
        for line, cells in records
    ]


def _records(content: str) -> Iterator[tuple[int, list[str]]]:
    """Each record that is not blank, with the line on which it starts."""
    first_line = content.lstrip().partition("\n")[0]
    reader = csv.reader(
        io.StringIO(content, newline=""), delimiter=max(_DELIMITERS, key=first_line.count)
    )
    csv.field_size_limit(_LONGEST_CELL)
    line = 1
    for cells in reader:
        if any(cells):
            yield line, cells
        line = reader.line_num + 1


def notation_of(title: str) -> str | None:
    """The notation that a column's title names, as `dt_notation` and `Gauss code` do."""
    found = re.fullmatch(r"(pd|dt|gauss|braid)([ _-]?(notation|code|word).*)?", title.lower())
    return found[1] if found else None


def row(entry: Entry, notation: str | None, limit: int) -> Row:
    """The JSON of one knot, or the cause of its refusal under "error"."""
    place: Row = {"line": entry.line, "label": entry.label, "input": entry.text}
    try:
        if not entry.text:
            raise NotationError("the cell is empty")
        return {**place, **calculate(entry.text, notation, limit).as_json(), "error": None}
    except NotationError as error:
        return {**place, "error": str(error)}


def as_csv(rows: list[Row], first: bool) -> str:
    """Some rows of the table, after its titles if they are the first."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([COLUMNS] * first)
    writer.writerows([_cell(found.get(key)) for key in COLUMNS] for found in rows)
    return text.getvalue()


def _cell(value: object) -> object:
    """The last note is the same in every row, and is left out."""
    if isinstance(value, list):
        return " ".join(value[:-1])
    return value.replace("\n", " ") if isinstance(value, str) else value


def as_json(rows: list[Row], first: bool) -> str:
    """Some items of a JSON list, one on each line, without the brackets around them all."""
    return ("" if first else ",") + ",".join(f"\n  {json.dumps(found)}" for found in rows)
