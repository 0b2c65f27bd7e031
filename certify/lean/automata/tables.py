"""Tables: machines with weights that read words, made from functions that have finite memory."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

from certify.lean.automata.entries import (
    Alphabet,
    Entry,
    class_of,
    constant_entry,
    for_letters,
    made,
    refining,
)
from certify.lean.statements.code import NotExported

STATES = 2000


class Mode(StrEnum):
    """How a tuple is read as a word: from the left, from the right, or from both ends at once."""

    FORWARD = "Mode.forward"
    BACKWARD = "Mode.backward"
    MIRROR = "Mode.mirror"  # for palindromes


FORWARD, BACKWARD, MIRROR = Mode.FORWARD, Mode.BACKWARD, Mode.MIRROR


class Cell(NamedTuple):
    """On the letter b, go to a state and add base + slope * b."""

    next: int
    base: int
    slope: int


class Row(NamedTuple):
    stop: int
    cells: tuple[Cell, ...] = ()  # none if the value is the same whatever follows
    middles: tuple[Cell, ...] = ()


class Table(NamedTuple):
    alphabet: Alphabet
    paired: bool
    start: int
    rows: tuple[Row, ...]

    def row(self, state: int) -> Row:
        return self.rows[state] if state < len(self.rows) else Row(0)

    def move(self, state: int, e: Entry, middle: bool = False) -> tuple[int, Entry]:
        row = self.row(state)
        if not row.cells:
            return state, constant_entry(0)
        cell = (row.middles if middle and self.paired else row.cells)[class_of(self.alphabet, e)]
        if not cell.slope:
            return cell.next, constant_entry(cell.base)
        return cell.next, made(cell.base + cell.slope * e.base, cell.slope * e.slope, e.variable)


class TableStore:
    """All the tables of an export, by number."""

    def __init__(self) -> None:
        self.tables: list[Table] = []
        self._numbers: dict[Table, int] = {}

    def number(self, table: Table) -> int:
        if table not in self._numbers:
            self._numbers[table] = len(self.tables)
            self.tables.append(table)
        return self._numbers[table]


def tree(tables: Sequence[Table]) -> list[object]:
    """A `Shelf`, as a witness."""
    if len(tables) > 1:
        return ["fork", tree(tables[::2]), tree(tables[1::2])]
    return ["leaf", tables[0] if tables else Table(Alphabet(), False, 0, ())]


@dataclass(frozen=True)
class System:
    """A function on words, with a way to read one letter. With `middle`, letters come in pairs."""

    first: Hashable
    move: Callable[[Any, Entry], tuple[Hashable, Entry]]
    stop: Callable[[Any], int]
    middle: Callable[[Any, Entry], Entry] | None = None
    start: int = 0


def explored(
    first: Hashable, visit: Callable[[Any, Callable[[Any], int]], Any], most: int = STATES
) -> list[Any]:
    """What `visit` gives for each state. It is handed a function that numbers the next states."""
    states, numbers = [first], {first: 0}

    def number(state: Hashable) -> int:
        if state not in numbers:
            if len(states) == most:
                raise NotExported(f"a machine for it has more than {most} states")
            numbers[state] = len(states)
            states.append(state)
        return numbers[state]

    return [visit(state, number) for state in states]


def _cell(state: int, weight: Entry, letter: Entry) -> Cell:
    slope, rest = divmod(weight.slope, letter.slope or 1)
    if rest:
        raise NotExported("the weight of an entry is not an integer multiple of it")
    return Cell(state, weight.base - slope * letter.base, slope)


def tabulate(system: System, accepts: bool, alphabet: Alphabet) -> Table:
    """The least table of the function. That of a property has its values in the stops alone, and
    that of a statistic has them in the cells alone."""

    def rows(alphabet: Alphabet) -> Table:
        def visit(state: tuple[Any, int], number: Callable[[Any], int]) -> Row:
            inner, held = state

            def cell(letter: Entry) -> Cell:
                following, weight = system.move(inner, letter)
                if accepts:
                    return Cell(number((following, held + weight.base)), 0, 0)
                change = Entry(system.stop(following) - system.stop(inner))
                return _cell(number((following, 0)), weight.plus(change), letter)

            def middle(letter: Entry) -> Cell:
                value = system.middle(inner, letter) if system.middle else Entry(0)
                return _cell(number(state), value.plus(Entry(-system.stop(inner))), letter)

            middles = for_letters(alphabet, middle) if system.middle else []
            stop = held + system.stop(inner) if accepts else 0
            return Row(stop, tuple(for_letters(alphabet, cell)), tuple(middles))

        all_rows = explored((system.first, system.start if accepts else 0), visit)
        start = 0 if accepts else system.start + system.stop(system.first)
        return Table(alphabet, system.middle is not None, start, _merged(all_rows))

    return _coarsened(refining(alphabet, rows))


def _coarsened(table: Table) -> Table:
    """With the least modulus that its rows need."""
    low, width, extra = table.alphabet
    for modulus in range(1, extra + 1):
        coarse = Alphabet(low, width, modulus - 1)
        if (extra + 1) % modulus == 0:
            classes = [class_of(coarse, letter) for letter in table.alphabet.letters()]
            kept = [classes.index(i) for i in range(len(coarse.letters()))]
            lists = [cells for row in table.rows for cells in row[1:] if cells]
            if all(cells[kept[i]] == cells[j] for cells in lists for j, i in enumerate(classes)):
                rows = (
                    Row(stop, *(tuple(cells[i] for i in kept if cells) for cells in both))
                    for stop, *both in table.rows
                )
                return table._replace(alphabet=coarse, rows=tuple(rows))
    return table


def _merged(rows: list[Row]) -> tuple[Row, ...]:
    """One row for all the states that have the same future."""

    def renamed(row: Row, blocks: list[int]) -> Row:
        cells, middles = (tuple(Cell(blocks[q], *rest) for q, *rest in part) for part in row[1:])
        return Row(row.stop, cells, middles)

    blocks = [0] * len(rows)
    while True:
        numbers: dict[Row, int] = {}
        finer = [numbers.setdefault(renamed(row, blocks), len(numbers)) for row in rows]
        if finer == blocks:
            break
        blocks = finer
    return tuple(
        Row(row.stop) if set(row.cells + row.middles) == {Cell(q, 0, 0)} else row
        for row, q in numbers.items()
    )


def simulation(system: System, table: Table) -> list[Any]:
    """Each state of the system, with the state of the table that has the same future."""

    def links(alphabet: Alphabet) -> list[object]:
        def visit(link: tuple[int, Any, int], number: Callable[[Any], int]) -> object:
            state, inner, offset = link

            def follow(letter: Entry) -> int:
                (following, x), (q, y) = system.move(inner, letter), table.move(state, letter)
                return number((q, following, y.base + offset - x.base))

            for_letters(alphabet, follow)
            return link

        return [alphabet, explored((0, system.first, table.start - system.start), visit)]

    return refining(table.alphabet, links)
