"""Tables that agree with a given one on the tuples that a second table accepts."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any

from certify.lean.automata.entries import Alphabet, Entry, for_letters, refining
from certify.lean.automata.tables import System, Table, explored, simulation, tabulate
from certify.lean.statements.code import NotExported

Pair = tuple[int, int]  # a state of each table
After = tuple[tuple[Pair, int], ...]  # what the right end gives to each pair that accepts it
State = tuple[Pair, After]
_START = (0, 0)


class _Joint:
    def __init__(self, weights: Table, guard: Table, paired: bool) -> None:
        self.weights, self.guard, self.paired = weights, guard, paired
        self.pairs: list[Pair] = refining(Alphabet(), self._reached)

    def _reached(self, alphabet: Alphabet) -> list[Pair]:
        def visit(pair: Pair, number: Callable[[Any], int]) -> Pair:
            for_letters(alphabet, lambda e: number(self._step(pair, e)[0]))
            return pair

        return explored(_START, visit)

    def _step(self, pair: Pair, e: Entry) -> tuple[Pair, Entry]:
        state, weight = self.weights.move(pair[0], e)
        return (state, self.guard.move(pair[1], e)[0]), weight

    def move(self, current: State, e: Entry) -> tuple[Hashable, Entry]:
        left, gain = self._step(current[0], e) if self.paired else (current[0], Entry(0))
        after, steps = dict(current[1]), {pair: self._step(pair, e) for pair in self.pairs}
        values = {pair: x.plus(Entry(after[to])) for pair, (to, x) in steps.items() if to in after}
        if len({x.slope for x in values.values()}) > 1:
            raise NotExported("the weight of an entry depends on what comes before it")
        first = next(iter(values.values()), Entry(0))
        rest = tuple((pair, x.base - first.base) for pair, x in values.items())
        return (left, rest), gain.plus(first)

    def middle(self, current: State, e: Entry) -> Entry:
        pair, weight = self._step(current[0], e)
        return weight.plus(Entry(dict(current[1]).get(pair, 0)))

    def system(self) -> System:
        ends = (pair for pair in self.pairs if self.guard.rows[pair[1]].stop == 1)
        first = _START, tuple((pair, self.weights.rows[pair[0]].stop) for pair in ends)
        middle = self.middle if self.paired else None
        return System(
            first,
            self.move,
            lambda current: dict(current[1]).get(current[0], 0),
            middle,
            self.weights.start,
        )


def masked(weights: Table, guard: Table, paired: bool) -> tuple[Table, list[object]]:
    """A table that reads from the right or from both ends, and a witness that it agrees with
    `weights` wherever `guard` accepts."""
    joint = _Joint(weights, guard, paired)
    system = joint.system()
    table = tabulate(system, False, Alphabet())
    alphabet, links = simulation(system, table)
    masks = [
        [state, left, [(pair, x - offset) for pair, x in after]]
        for state, (left, after), offset in links
    ]
    return table, [alphabet, [joint.pairs, masks]]


def endings(guard: Table) -> list[Table]:
    """For each state that accepts, a table that gives 1 just where it is the last."""

    def only(last: int) -> Table:
        rows = (row._replace(stop=int(i == last)) for i, row in enumerate(guard.rows))
        return guard._replace(rows=tuple(rows))

    return [only(i) for i, row in enumerate(guard.rows) if row.stop == 1]


def penalized(weights: Table, guard: Table) -> Table:
    """It agrees with `weights` wherever `guard` accepts. An entry after which the guard cannot
    accept is heavier than any others that spell the same part of a path."""
    cells = [cell for row in weights.rows for cell in row.cells]
    penalty = max((abs(cell.base) + 2 * abs(cell.slope) for cell in cells), default=0) + 1

    def is_lost(state: int) -> bool:
        return not guard.rows[state].cells and guard.rows[state].stop != 1

    def move(pair: Pair | None, e: Entry) -> tuple[Hashable, Entry]:
        if pair is None:
            return None, Entry(0)
        passing = guard.move(pair[1], e)[0]
        if is_lost(passing):
            return None, e.scaled(-penalty if e.below(Entry(0)) else penalty)
        state, weight = weights.move(pair[0], e)
        return (state, passing), weight

    def stop(pair: Pair | None) -> int:
        return weights.rows[pair[0]].stop if pair else 0

    return tabulate(System(_START, move, stop, None, weights.start), False, Alphabet())
