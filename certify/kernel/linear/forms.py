"""Forms: a number for each tuple, from a vector that each entry multiplies by a matrix.

The continuant is the example: the entry b takes (p, q) to (q, b*q - p), and the value is q.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache
from math import prod
from typing import Any

from certify.kernel import limits
from certify.kernel.machines.machine import Machine
from certify.kernel.meaning.alphabet import Alphabet, refine
from certify.kernel.numbers.algebraic import Number, checked
from certify.kernel.numbers.laurent import Laurent
from certify.kernel.terms import lang

Vector = dict[Any, Number]  # by state, without the zeros
Move = tuple[Any, Number, bool]  # a state, a factor, and whether that depends on the entry before


@dataclass(frozen=True, eq=False)
class Form:
    """Its value is the sum, over all paths, of the product of a start, the factors and an end.

    `moves(state, a, b)` reads the entry b after the entry a. On each class of the alphabet a factor
    is a polynomial in b of at most this degree, once it is known which `links` hold of a and b.
    A move that depends on the links is *linked*. Only a state that `waits` has such moves, and no
    path starts in one.
    """

    start: Vector
    moves: Callable[[Any, int, int], list[Move]]
    end: Callable[[Any], Number]
    alphabet: Alphabet
    degree: int = 0
    links: frozenset[lang.Pairs] = frozenset()
    waits: Callable[[Any], bool] = lambda _: False

    def step(self, vector: Vector, b: int, a: int = 0) -> Vector:
        return summed((t, k * f) for s, k in vector.items() for t, f, _ in self.moves(s, a, b))

    def value(self, vector: Vector) -> Number:
        return sum(k * self.end(state) for state, k in vector.items())


def summed(terms: Iterable[tuple[Any, Number]]) -> Vector:
    limits.spend(25)
    vector: Vector = defaultdict(int)
    for state, k in terms:
        limits.spend(8)
        vector[state] += k
    return {s: k if type(k) is Laurent else checked(k) for s, k in vector.items() if k}


@cache
def states_of(form: Form) -> list[Any]:
    """The states that a path can reach, in a form without links."""
    found, entries = list(form.start), form.alphabet.points(form.degree)
    seen = set(found)
    for state in found:  # the list grows
        for target in (target for b in entries for target in form.step({state: 1}, b)):
            found += [target] * (target not in seen)
            seen.add(target)
        limits.within(len(found), limits.STATES, "states in a machine")
    return found


@cache
def constant_form(k: Number) -> Form:
    return Form({0: k} if k else {}, lambda *_: [(0, 1, False)], lambda _: 1, refine())


@cache
def of_machine(m: Machine, weighed: bool) -> Form:
    """The number of m's runs, or the sum of their weights.

    The state (q, False) counts the partial runs in q, and (q, True) adds up their weights.
    """

    @cache
    def moves(state: Any, _: int, b: int) -> list[Move]:
        q, has_weight = state
        found = [((target, has_weight), 1, False) for target, _ in m.moves(q, b)]
        if weighed and not has_weight:
            found += [((p, True), slope * b + k, False) for p, (slope, k) in m.moves(q, b)]
        return [move for move in found if move[1]]

    def end(state: Any) -> Number:
        q, has_weight = state
        return sum(k if weighed and not has_weight else 1 for _, k in m.ends[q])

    starts = [((q, False), 1) for q, _ in m.starts]
    starts += [((q, True), k) for q, (_, k) in m.starts if weighed]
    degree = weighed and any(slope for row in m.edges for _, (slope, _), _ in row)
    return Form(summed(starts), moves, end, m.alphabet, int(degree))


@cache
def plus(f: Form, g: Form, factor: Number = 1) -> Form:
    """f + factor * g."""
    both = f, g

    @cache
    def moves(state: Any, a: int, b: int) -> list[Move]:
        i, own = state
        return [((i, target), k, linked) for target, k, linked in both[i].moves(own, a, b)]

    return Form(
        summed(((i, s), k * factor**i) for i in (0, 1) for s, k in both[i].start.items()),
        moves,
        lambda state: both[state[0]].end(state[1]),
        refine(f.alphabet, g.alphabet),
        max(f.degree, g.degree),
        f.links | g.links,
        lambda state: both[state[0]].waits(state[1]),
    )


@cache
def _in_order(states: tuple[Any, ...]) -> tuple[Any, ...]:
    return tuple(sorted(states, key=repr))


@cache
def times(*forms: Form) -> Form:
    """A path is a path of each. In a power the order of the states makes no difference."""
    arranged: Callable[[Any], Any] = _in_order if len(set(forms)) == 1 else tuple

    def joint(choices: Iterable[list[Move]]) -> list[Move]:
        merged: Vector = {((), False): 1}
        for moves in choices:
            limits.spend(20 + 10 * len(merged) * len(moves))
            merged = summed(
                ((arranged((*states, state)), linked or also), k * factor)
                for (states, linked), k in merged.items()
                for state, factor, also in moves
            )
        return [(state, k, linked) for (state, linked), k in merged.items()]

    starts = joint([(state, k, False) for state, k in f.start.items()] for f in forms)
    return Form(
        {state: k for state, k, _ in starts},
        cache(lambda own, a, b: joint(f.moves(s, a, b) for f, s in zip(forms, own, strict=True))),
        lambda own: prod(f.end(state) for f, state in zip(forms, own, strict=True)),
        refine(*(f.alphabet for f in forms)),
        sum(f.degree for f in forms),
        frozenset().union(*(f.links for f in forms)),
        cache(lambda own: any(f.waits(state) for f, state in zip(forms, own, strict=True))),
    )


@cache
def backwards(form: Form) -> Form:
    """The value of a form without links at the reversed tuple: its paths, turned round."""

    @cache
    def arriving(b: int) -> dict[Any, list[Move]]:
        moves = defaultdict(list)
        for source in states_of(form):
            for target, k in form.step({source: 1}, b).items():
                moves[target].append((source, k, False))
        return moves

    return replace(
        form,
        start=summed((state, form.end(state)) for state in states_of(form)),
        moves=lambda state, _, b: arriving(b)[state],
        end=lambda state: form.start.get(state, 0),
    )
