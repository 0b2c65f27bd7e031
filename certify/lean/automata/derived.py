"""Systems that are made from a table."""

from __future__ import annotations

from collections.abc import Hashable

from certify.lean.automata.entries import Entry, class_of
from certify.lean.automata.tables import System, Table
from certify.lean.statements.code import NotExported


def squeezing(table: Table, a: int, kept: int) -> System:
    """The same function, of a word whose first run of a is cut down to so many entries."""

    def move(pair: tuple[int | None, int], e: Entry) -> tuple[Hashable, Entry]:
        left, state = pair
        same = left is not None and e.equals(Entry(a))
        if same and not left:
            return pair, Entry(0)
        state, weight = table.move(state, e)
        return (left - 1 if same and left else None, state), weight

    return System((kept, 0), move, lambda pair: table.rows[pair[1]].stop, None, table.start)


def turned(table: Table, paired: bool) -> System:
    """The same function, read from the right or from both ends. What has been read on the right is
    kept as the value that it would give to each state."""

    def prepend(after: tuple[int, ...], e: Entry) -> tuple[tuple[int, ...], Entry]:
        class_of(table.alphabet, e)
        moves = [table.move(state, e) for state in range(len(table.rows))]
        if len({x.slope for _, x in moves}) > 1:
            raise NotExported("the weight of an entry depends on what comes before it")
        values = [x.base + after[q] for q, x in moves]
        return tuple(x - values[0] for x in values), moves[0][1]._replace(base=values[0])

    def move(pair: tuple[int, tuple[int, ...]], e: Entry) -> tuple[Hashable, Entry]:
        state, left = table.move(pair[0], e) if paired else (0, Entry(0))
        after, right = prepend(pair[1], e)
        return (state, after), left.plus(right)

    def middle(pair: tuple[int, tuple[int, ...]], e: Entry) -> Entry:
        state, x = table.move(pair[0], e)
        return x.plus(Entry(pair[1][state]))

    first = 0, tuple(row.stop for row in table.rows)
    return System(
        first, move, lambda pair: pair[1][pair[0]], middle if paired else None, table.start
    )


def remainders(table: Table, modulus: int) -> System:
    """The state is that of the table, and what it has added so far."""

    def move(pair: tuple[int, int], e: Entry) -> tuple[Hashable, Entry]:
        state, weight = table.move(pair[0], e)
        return (state, weight.plus(Entry(pair[1])).remainder(modulus)), Entry(0)

    return System(
        (0, table.start), move, lambda pair: (pair[1] + table.rows[pair[0]].stop) % modulus
    )


def negated(table: Table) -> System:
    """The value at the negative of a tuple. The first letter adds the table's start."""

    def move(pair: tuple[int, int], e: Entry) -> tuple[Hashable, Entry]:
        state, weight = table.move(pair[0], e.scaled(-1))
        return (state, 0), weight.plus(Entry(pair[1]))

    return System((0, table.start), move, lambda pair: pair[1] + table.rows[pair[0]].stop)
