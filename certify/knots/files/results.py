"""The table of results, as CSV or JSON."""

import csv
import io
import json
import re

from certify.knots.calculator import calculate
from certify.knots.errors import NotationError
from certify.knots.files.entries import Entry

# A new column goes at the end, so that each keeps its place from one release to the next.
COLUMNS = (
    *("line", "label", "input", "name", "components", "crossings", "unoriented_genus", "crosscap"),
    *("reason", "state", "fraction", "unoriented_genus_at_least", "unoriented_genus_at_most"),
    *("crosscap_at_least", "crosscap_at_most", "notes", "error"),
    *("signature", "casson", "linking_number"),
)

Row = dict[str, object]


def row(entry: Entry, notation: str | None, limit: int) -> Row:
    """The JSON of one knot, or the cause of its refusal under "error"."""
    place: Row = {"line": entry.line, "label": entry.label, "input": entry.text}
    if entry.fault or not entry.text:
        return {**place, "error": entry.fault or "the cell is empty"}
    try:
        return {**place, **calculate(entry.text, notation, limit).as_json(), "error": None}
    except NotationError as error:
        return {**place, "error": str(error)}


def as_csv(rows: list[Row], first: bool) -> str:
    """Some rows of the table, after its titles if they are the first."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([COLUMNS] * first)
    writer.writerows([_cell(key, result.get(key)) for key in COLUMNS] for result in rows)
    return text.getvalue()


def _cell(key: str, value: object) -> object:
    if isinstance(value, list):  # the last note is the same in every row, and is left out
        value = " ".join(value[:-1]) if key == "notes" else json.dumps(value)
    return _as_text(re.sub(r"\r\n?|\n", " ", value)) if isinstance(value, str) else value


def _as_text(cell: str) -> str:
    """After an apostrophe, a spreadsheet shows what it would otherwise run as a formula."""
    is_formula = re.match(r"\s*[-=+@]", cell) and not re.fullmatch(r"-[0-9.]*", cell)
    return f"'{cell}" if is_formula else cell


def as_json(rows: list[Row], first: bool) -> str:
    """Some items of a JSON list, one on each line, without the brackets around them all."""
    return ("" if first else ",") + ",".join(f"\n  {json.dumps(result)}" for result in rows)
