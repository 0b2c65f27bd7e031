"""Machines made from the runs of machines. Each docstring says what the runs of the result are."""

from __future__ import annotations

from collections import defaultdict
from functools import cache, reduce
from math import lcm
from typing import Any

from certify.kernel import limits
from certify.kernel.machines.machine import FREE, Edge, Machine, Weight, build
from certify.kernel.meaning.alphabet import Alphabet, refine
from certify.kernel.meaning.tuples import Entries
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.polynomials import divide


def add(u: Weight, v: Weight) -> Weight:
    return u[0] + v[0], u[1] + v[1]


@cache
def edges_on(m: Machine, alphabet: Alphabet, sign: int = 1, shift: int = 0) -> list[list[Edge]]:
    """The edges of m as they read sign * x + shift, by the classes of x in a finer alphabet."""
    if (alphabet, sign, shift) == (m.alphabet, 1, 0):
        return m.edges
    finer = alphabet.preimages(m.alphabet, sign, shift)
    return [[(target, weight, finer(at)) for target, weight, at in row] for row in m.edges]


@cache
def _pairs(a: Machine, b: Machine, side_by_side: bool) -> Machine:
    join, alphabet = tuple.__add__ if side_by_side else add, refine(a.alphabet, b.alphabet)
    left, right = edges_on(a, alphabet), edges_on(b, alphabet)

    def edges(state: tuple[int, int]) -> list[Edge]:
        first, second = left[state[0]], right[state[1]]
        limits.spend(len(first) * len(second))
        return [((p, q), join(u, v), x & y) for p, u, x in first for q, v, y in second if x & y]

    limits.spend(len(a.starts) * len(b.starts))
    return build(
        ("stack" if side_by_side else "product", a, b),
        alphabet,
        [((p, q), join(u, v)) for p, u in a.starts for q, v in b.starts],
        edges,
        lambda state: [join(u, v) for u in a.ends[state[0]] for v in b.ends[state[1]]],
        merge=not side_by_side,
    )


def product(*machines: Machine) -> Machine:
    """One run for each choice of a run of each machine, with the sum of their weights."""
    return reduce(lambda a, b: _pairs(a, b, False), machines)


def stack(*machines: Machine) -> Machine:
    """As `product`, with the weights side by side."""
    return reduce(lambda a, b: _pairs(a, b, True), machines)


@cache
def union(a: Machine, b: Machine) -> Machine:
    """The runs of a, and those of b."""
    both, alphabet = (a, b), refine(a.alphabet, b.alphabet)
    rows = [edges_on(m, alphabet) for m in both]

    def edges(state: tuple[int, int]) -> list[Edge]:
        i, q = state
        return [((i, target), weight, at) for target, weight, at in rows[i][q]]

    starts = [((i, q), weight) for i, m in enumerate(both) for q, weight in m.starts]
    return build(("union", a, b), alphabet, starts, edges, lambda at: both[at[0]].ends[at[1]])


@cache
def scale(m: Machine, factor: Number, constant: Number = 0) -> Machine:
    """The runs of m, with weight factor * weight + constant."""
    if (factor, constant) == (1, 0):
        return m

    @cache
    def scaled(weight: Weight) -> Weight:
        return divide(factor * weight[0], 1), divide(factor * weight[1], 1)

    limits.spend(10 * sum(map(len, m.edges)))
    return Machine(
        m.alphabet,
        [(q, add(scaled(weight), (0, constant))) for q, weight in m.starts],
        [[(target, scaled(weight), at) for target, weight, at in row] for row in m.edges],
        [[scaled(weight) for weight in stops] for stops in m.ends],
        ("scale", m, factor, constant),
        {q: q for q in range(len(m.edges))},
    )


def arriving(rows: list[list[Edge]]) -> dict[int, list[Edge]]:
    """The edges into each state, turned round."""
    edges = defaultdict(list)
    for source, row in enumerate(rows):
        for target, weight, classes in row:
            edges[target].append((source, weight, classes))
    return edges


@cache
def reverse(m: Machine) -> Machine:
    """The runs of m on the reversed tuple."""
    return build(
        ("reverse", m),
        m.alphabet,
        [(q, weight) for q, stops in enumerate(m.ends) for weight in stops],
        arriving(m.edges).__getitem__,
        lambda q: [weight for start, weight in m.starts if start == q],
        merge=False,
    )


def spelled(word: Entries, mirror: int) -> Entries:
    """The tuple that a word stands for: itself if mirror is 0, or else as a *half word*.

    A half word is 0 or 1, the parity of the length, and then the right half, middle included.
    The left half is the right half reversed and multiplied by mirror, which is 1 or -1.
    """
    if not (mirror and word):
        return word
    parity, right = word[0], word[1:]
    return tuple(mirror * x for x in reversed(right[parity:])) + right


@cache
def half(m: Machine, mirror: int) -> Machine:
    """The runs of m on the tuple that a half word spells.

    A run is followed from the middle outwards: its state (p, q) says that it is in p before the
    entries read so far and in q after them. Each run has one state at the middle, so none is lost
    or repeated.
    """
    if not mirror:
        return m
    alphabet = refine(m.alphabet, m.alphabet.before(mirror, 0), cuts=(0, 1, 2))
    left, right = arriving(edges_on(m, alphabet, mirror, 0)), edges_on(m, alphabet)
    zero, one, everywhere = alphabet.class_of(0), alphabet.class_of(1), range(len(right))
    central = alphabet.everything if mirror == 1 else zero

    def edges(state: Any) -> list[Edge]:
        if state == "parity":
            return [("middle", FREE, one), *(((q, q), FREE, zero) for q in everywhere)]
        if state == "middle":
            return [
                ((p, q), v, y & central) for p in everywhere for q, v, y in right[p] if y & central
            ]
        before, after = state
        return [
            ((p, q), add((mirror * slope, constant), v), x & y)
            for p, (slope, constant), x in left[before]
            for q, v, y in right[after]
            if x & y
        ]

    def ends(state: Any) -> list[Weight]:
        if state in ("parity", "middle"):
            return []
        before, after = state
        return [add(u, v) for p, u in m.starts if p == before for v in m.ends[after]]

    return build(("half", m, mirror), alphabet, [("parity", FREE)], edges, ends)


def unit(m: Machine) -> int:
    """A common denominator of the weights of all runs."""
    weights = {weight for row in m.edges for _, weight, _ in row}
    weights.update((weight for _, weight in m.starts), *m.ends)
    return lcm(*(x.denominator for weight in weights for x in weight))
