"""The same form in a smaller basis."""

from __future__ import annotations

from functools import cache
from typing import Any

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.linear.forms import Form, Move, Vector, backwards, summed
from certify.kernel.numbers.polynomials import divide


@cache
def smallest(form: Form) -> Form:
    """The value of a form without links, with as few states as can be."""
    if form.links:
        raise Undecided("pairs of entries cannot be followed to a relative")
    return backwards(_reachable(backwards(_reachable(form))))


def _reachable(form: Form) -> Form:
    """The same value, in a basis of the space that the vectors of all tuples span.

    Each row of the basis is 1 at its own pivot and 0 at the others. So the coordinates of a vector
    of the space are its values at the pivots.
    """
    basis: dict[Any, Vector] = {}
    waiting, entries = [form.start], form.alphabet.points(form.degree)

    def reduced(vector: Vector, rows: dict[Any, Vector]) -> Vector:
        parts = ((k, rows[pivot]) for pivot, k in vector.items() if pivot in rows)
        return summed([*vector.items(), *((s, -k * x) for k, row in parts for s, x in row.items())])

    for vector in waiting:  # the list grows
        if rest := reduced(vector, basis):
            pivot = min(rest, key=lambda state: abs(rest[state]))
            new = {pivot: {state: divide(k, rest[pivot]) for state, k in rest.items()}}
            basis = {at: reduced(row, new) for at, row in basis.items()} | new
            waiting += [form.step(new[pivot], b) for b in entries]
            limits.within(len(basis), limits.STATES, "states in a machine")
    rows = list(basis.values())

    def coordinates(vector: Vector) -> Vector:
        return {i: divide(vector[pivot], 1) for i, pivot in enumerate(basis) if pivot in vector}

    @cache
    def moves(i: int, _: int, b: int) -> list[Move]:
        return [(j, k, False) for j, k in coordinates(form.step(rows[i], b)).items()]

    ends = [divide(form.value(row), 1) for row in rows]
    return Form(coordinates(form.start), moves, ends.__getitem__, form.alphabet, form.degree)
