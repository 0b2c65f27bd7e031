"""The orders in which a tuple is read.

A *reading* is 0 for the tuple itself, a mirror for its half word, or ZIPPED. The zipped word of
(1, 2, 3, 4, 5) is (1, 3, 2, 4, 1, 5): the parity of the length, the middle entry if there is one,
and then from the middle outwards each entry on the left with the one opposite it.
"""

from __future__ import annotations

from functools import cache
from typing import Any

from certify.kernel.linear.forms import Form, Move, backwards, states_of
from certify.kernel.machines.machine import FREE, Edge, Machine, Weight, build
from certify.kernel.machines.operations import add, arriving, edges_on, half
from certify.kernel.meaning.alphabet import refine

ZIPPED = 2
PARITY = refine(cuts=(0, 1, 2))


def read_as(m: Machine, reading: int) -> Machine:
    """The runs of m on the tuple that a word spells."""
    return zipped(m) if reading == ZIPPED else half(m, reading)


@cache
def zipped(m: Machine) -> Machine:
    """The runs of m on the tuple that a zipped word spells. As in `half`, a run is followed from
    the middle outwards; the state also says on which side the next entry is."""
    alphabet = refine(m.alphabet, PARITY)
    right = edges_on(m, alphabet)
    left = arriving(right)

    def edges(state: Any) -> list[Edge]:
        side, p, q = state
        if side == "parity":
            return [((then, p, q), FREE, alphabet.class_of(odd)) for odd, then in _FIRST]
        if side == "left":
            return [(("right", source, q), weight, at) for source, weight, at in left[p]]
        return [(("left", p, target), weight, at) for target, weight, at in right[q]]

    def ends(state: Any) -> list[Weight]:
        side, p, q = state
        starts = [weight for start, weight in m.starts if start == p and side == "left"]
        return [add(u, v) for u in starts for v in m.ends[q]]

    starts = [(("parity", q, q), FREE) for q in range(len(right))]
    return build(("zipped", m), alphabet, starts, edges, ends)


_FIRST = ((0, "left"), (1, "right"))  # a middle entry is read as one on the right


@cache
def outwards(form: Form, reading: int) -> Form:
    """The value of a form without links at the tuple that a word spells, by the same states."""
    if not reading:
        return form
    turned, sign = backwards(form), 1 if reading == ZIPPED else reading

    @cache
    def moves(state: Any, _: int, b: int) -> list[Move]:
        side, p, q = state
        if side == "parity":
            return [((then, p, q), 1, False) for odd, then in _FIRST if b == odd]
        if side == "right":
            return [(("left", p, t), k, False) for t, k in form.step({q: 1}, b).items()]
        before = turned.step({p: 1}, sign * b).items()
        if reading == ZIPPED:
            return [(("right", s, q), k, False) for s, k in before]
        return [(t, k * f, False) for s, k in before for t, f, _ in moves(("right", s, q), 0, b)]

    return Form(
        {("parity", q, q): 1 for q in states_of(form)},
        moves,
        lambda state: turned.end(state[1]) * form.end(state[2]) * (state[0] == "left"),
        refine(form.alphabet, form.alphabet.before(sign, 0), PARITY),
        form.degree * (1 if reading == ZIPPED else 2),
    )
