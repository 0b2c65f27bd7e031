"""Tables of values, by rows or by columns, and tables of the changes that maps make."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from certify.manuscript.formulas import Unread
from certify.manuscript.mathematics import patterns
from certify.manuscript.mathematics.cursor import inside, listed
from certify.manuscript.mathematics.expressions import Expressions
from certify.manuscript.mathematics.relations import Link
from certify.manuscript.tex.atoms import GAP, LETTER, SYMBOL, TEXT, Atom, Row, spelling
from certify.manuscript.tex.tree import plain

_BLANK = ("", "-", "--", "---", r"\dots", r"\vdots")
_OTHERWISE = re.compile(r"otherwise|else|(all|any)? ?others?( ?(tuples?|vectors?|cases))?")


@dataclass(frozen=True)
class Cell:
    """One cell of a table of values: what its heading is where the variable has this value."""

    atoms: list[Atom]
    heading: list[Atom]
    variable: str
    value: int | None

    def link(self, read: Expressions) -> Link:
        """A decimal is taken as rounded, and a lone tuple under a set as its only member."""
        if not self.heading:
            raise Unread("it has no heading")

        def made(text: str) -> Atom:
            return Atom(SYMBOL, text, 0, 0)

        atoms = self.atoms
        if re.fullmatch("-?[0-9]{1,3}(,[0-9]{3})+", spelling(atoms)):
            atoms = [atom for atom in atoms if atom.text != ","]
        if read.sort(self.heading[0]) == "family" and atoms[0].text == "(":
            atoms = [made(r"\{"), *atoms, made(r"\}")]
        is_decimal = re.fullmatch(r"-?[0-9]+\.[0-9]+", spelling(atoms))
        return Link(self.heading, made(r"\approx" if is_decimal else "="), atoms)


def _rectangle(rows: Sequence[Row]) -> list[Row]:
    width = max(map(len, rows))
    padded = ([*row, *([[]] * (width - len(row)))] for row in rows)
    return [[[atom for atom in cell if atom.text != GAP] for cell in row] for row in padded]


def _integer(cell: list[Atom]) -> int | None:
    text = spelling(cell)
    return int(text) if re.fullmatch("-?[0-9]{1,9}", text) else None


def _is_letter(cell: list[Atom]) -> bool:
    return len(cell) == 1 and cell[0].kind == LETTER and cell[0].is_bare


def value_cells(rows: Sequence[Row]) -> list[Cell] | None:
    """None unless a letter stands in the corner, and its values run along one edge."""
    lines = _rectangle(rows)
    if not _is_letter(lines[0][0]):
        return None
    for oriented in (lines, [list(column) for column in zip(*lines, strict=True)]):
        if len(oriented[0]) > 1 and _integer(oriented[0][1]) is not None:
            return sorted(_cells(oriented), key=lambda cell: cell.atoms[0].start)
    return None


def _cells(lines: list[Row]) -> Iterator[Cell]:
    """A later line that starts with the variable gives it new values."""
    variable, edge = spelling(lines[0][0]), lines[0][1:]
    for heading, *cells in lines[1:]:
        if spelling(heading) == variable:
            edge = cells
            continue
        for value, cell in zip(edge, cells, strict=True):
            if spelling(cell) not in _BLANK:
                yield Cell(cell, heading, variable, _integer(value))


@dataclass(frozen=True)
class Change:
    r"""What `\Delta w = w(\mathbf b) - w(f_j(\mathbf b))` defines."""

    statistic: Atom
    function: Atom
    is_decrease: bool


def change_of(atoms: Sequence[Atom]) -> Change | None:
    """The change that this difference is, either way round."""
    terms = listed(atoms, "-")
    if len(terms) != 2 or not all(terms) or spelling(terms[0][:1]) != spelling(terms[1][:1]):
        return None
    first, second = (inside(term[1:], "(", ")") or [] for term in terms)
    for tuple_, image, is_decrease in ((first, second, True), (second, first, False)):
        if _is_letter(tuple_) and spelling(inside(image[1:], "(", ")") or []) == spelling(tuple_):
            return Change(terms[0][0], image[0], is_decrease)
    return None


@dataclass(frozen=True)
class ChangeRow:
    function: list[Atom]
    source: list[Atom] | None  # None for a row "otherwise"
    image: list[Atom] | None
    value: list[Atom]
    atoms: list[Atom]  # all of the row


@dataclass(frozen=True)
class Changes:
    """One column of changes, with the columns that say where they occur."""

    heading: str
    change: Change
    functions: Atom  # the map, or the f_j that stands for each of several
    rows: list[ChangeRow]

    def statistic(self, read: Expressions) -> str:
        """A table of the proof language gives the decrease."""
        name = read.names.find(self.change.statistic)
        if name is None or name.sort != "statistic" or name.sub or name.sup:
            raise Unread(f"`{spelling([self.change.statistic])}` is not defined as a statistic")
        return name.word if self.change.is_decrease else f"-{name.word}"


def changes(rows: Sequence[Row], defined: Mapping[str, Change]) -> list[Changes] | None:
    """None unless the columns are: perhaps the map; a tuple; perhaps its image; and changes."""
    head, *body = _rectangle(rows)
    with_tuples = [n for n in range(len(head)) if any(r[n] and r[n][0].text == "(" for r in body)]
    if not with_tuples or with_tuples[0] > 1 or not _is_letter(head[source := with_tuples[0]]):
        return None
    has_image = source + 1 in with_tuples
    image_head = head[source + 1] if has_image else []
    if has_image and spelling(inside(image_head[1:], "(", ")") or []) != spelling(head[source]):
        return None
    columns = []
    for column in range(source + 1 + has_image, len(head)):
        heading = spelling(head[column])
        if (change := defined.get(heading) or change_of(head[column])) is None:
            example = rf"`{heading} = w(\mathbf b) - w(f(\mathbf b))`"
            raise Unread(f"the text does not define `{heading[:60]}` as a change, as by {example}")
        functions = (head[0] if source else image_head[:1]) or [change.function]
        if len(functions) != 1 or spelling(image_head[:1]) not in ("", spelling(functions)):
            raise Unread("the headings do not show which map the table is for")
        lines, function = [], [] if source else functions
        for row in body:
            function = row[0] if source and row[0] else function  # a blank is as above
            is_rest = any(_OTHERWISE.fullmatch(_words(cell)) for cell in row[: source + 1])
            image = (
                row[source + 1] if has_image and spelling(row[source + 1]) not in _BLANK else None
            )
            atoms = [atom for cell in row for atom in cell]
            own = [] if is_rest and source and not _is_map(row[0]) else function
            lines.append(
                ChangeRow(own, None if is_rest else row[source], image, row[column], atoms)
            )
        columns.append(Changes(heading, change, functions[0], lines))
    return columns or None


def _is_map(cell: list[Atom]) -> bool:
    return len(cell) == 1 and cell[0].kind == LETTER


def _words(cell: list[Atom]) -> str:
    return "".join(plain(list(a.nodes)) if a.kind == TEXT else a.text for a in cell).strip().lower()


@dataclass(frozen=True)
class RowText:
    source: str
    image: str | None
    value: str

    def __str__(self) -> str:
        return f"{self.source}{f' -> {self.image}' if self.image else ''}: {self.value}"


def row_text(row: ChangeRow, least: Mapping[str, int], read: Expressions) -> RowText:
    """`least` has the lower bounds that the text gives for the lengths of runs."""

    def source_length(atoms: list[Atom]) -> str:
        text = patterns.run_variable(atoms)
        if re.fullmatch("[0-9]+|[a-z]>=[0-9]+", text):
            return text
        if not (match := re.fullmatch(r"([a-z])(\+[0-9]+)?", text)):
            raise Unread(f"`{text[:60]}` is no length of a run")
        if match[1] not in least:
            raise Unread(rf"the text gives no bound for `{match[1]}`, such as `{match[1]} \ge 1`")
        bound = f"{match[1]}>={least[match[1]]}"
        return f"{text}, {bound}" if match[2] else bound

    def image_length(atoms: list[Atom]) -> str:
        if not re.fullmatch("[0-9]+|[a-z]([-+][0-9]+)?", text := patterns.run_variable(atoms)):
            raise Unread(f"`{text[:60]}` is no length of a run")
        return text

    source = patterns.shape(row.source or [], source_length)
    image = row.image and patterns.shape(row.image, image_length)
    return RowText(source, image or None, read.number(row.value).text)
