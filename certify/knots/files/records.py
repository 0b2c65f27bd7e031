"""The rows and cells of a CSV file."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

_LONGEST_CELL = 2**31 - 1
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[\s,;]*', re.IGNORECASE)  # Excel's


class Record(NamedTuple):
    line: int  # where it starts
    cells: list[str]
    unclosed: bool = False  # a quotation mark in it has swallowed the rest of the file


def delimiters(lines: Sequence[str]) -> str:
    """Those that the file may have."""
    stated = _SEPARATOR_LINE.fullmatch(lines[0]) if lines else None
    return stated[1] if stated else ",|\t;"


def records(lines: Sequence[str], delimiter: str) -> Iterator[Record]:
    """Each record that is not blank, with no spaces around its cells."""
    skipped = int(len(delimiters(lines)) == 1)
    csv.field_size_limit(_LONGEST_CELL)
    source = chain(islice(lines, skipped, None), [""])  # only an open quotation reads on into ""
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    line = 1 + skipped
    for raw in reader:
        last_line = reader.line_num + skipped
        cells = [cell.strip() for cell in raw]
        if any(cells):
            yield Record(line, cells, unclosed=last_line > len(lines))
        line = last_line + 1


def rejoined(cells: list[str], delimiter: str) -> list[str]:
    """A code with no quotation marks is cut up at its commas. Its brackets show where it ends."""
    whole: list[str] = []
    start = depth = 0
    for place, cell in enumerate(cells):
        depth += open_brackets(cell)
        if depth <= 0:
            whole.append(delimiter.join(cells[start : place + 1]))
            start, depth = place + 1, 0
    return whole + cells[start:]


def open_brackets(text: str) -> int:
    return sum(map(text.count, "[({")) - sum(map(text.count, "])}"))
