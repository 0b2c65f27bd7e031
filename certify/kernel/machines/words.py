"""Machines that read the tuples whose continued fractions have the same value as a given one.

A tuple with every |b| >= 2 spells a word in the letters 1 and -1. An entry b with the sign s gives
a *joint* and then |b| - 2 letters s. The joint is (s) for the first entry, (-s) after an entry of
the same sign, and (-s, s) after one of the other sign. So (4, -3) spells + ++ +- -.

After its first letter, the word is the path from 1/2 to the value modulo 1 in the Stern-Brocot
tree, with 1 for a step down. For the last entry b leads from the convergent before it through
|b| - 1 mediants, each on the side s of the one before, and the joints are the turns between two
such fans. Each fraction has one path. So two tuples have the same value just when they spell the
same word, and the same value modulo 1 when their words differ at most in the first letter.
"""

from __future__ import annotations

from collections import defaultdict
from contextlib import suppress
from functools import cache
from typing import Any

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.machines.machine import Edge, Machine, Move, Weight, build
from certify.kernel.meaning.alphabet import refine
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.polynomials import divide

LETTERS = refine(cuts=[0])
SIGNS = (1, -1)
# A run on a power of one letter: the letter, its first and last state, its weight, and what it
# gains each time that a period of letters is added.
Stretch = tuple[int, int, int, Number, Number]


def joint(before: int, sign: int) -> list[int]:
    """That of an entry of this sign, after one of the sign `before`, which is 0 at the start."""
    return {0: [sign], sign: [-sign], -sign: [-sign, sign]}[before]


@cache
def on_words(m: Machine, modular: bool) -> Machine:
    """One run on a word for each tuple that spells it, and each run of m on that tuple.

    Within an entry the state holds that of m before it, its sign, the slope of the move that m is
    going to make, and its absolute value so far, as far as m can tell that apart.
    """
    top, period = max([2, *map(abs, m.alphabet.cuts)]) + 1, m.alphabet.modulus

    def opened(q: int, sign: int, weight: Number, letter: int) -> list[Edge]:
        slopes = sorted({slope for _, (slope, _), _ in m.edges[q]})
        at = LETTERS.class_of(letter)
        return [((q, sign, slope, 2), (0, weight + 2 * sign * slope), at) for slope in slopes]

    def closed(q: int, sign: int, slope: Number, n: int) -> list[tuple[int, Number]]:
        return [(target, weight) for target, (k, weight) in m.moves(q, sign * n) if k == slope]

    def edges(state: Any) -> list[Edge]:
        match state:
            case ("first", q):
                ways = [(s, letter) for s in SIGNS for letter in SIGNS if modular or s == letter]
                return [edge for s, letter in ways for edge in opened(q, s, 0, letter)]
            case ("turn", q, sign):
                return opened(q, sign, 0, sign)
        q, sign, slope, n = state
        own, more = LETTERS.class_of(sign), n + 1 if n + 1 < top + period else top
        found: list[Edge] = [((q, sign, slope, more), (0, sign * slope), own)]
        for target, weight in closed(*state):
            found += opened(target, sign, weight, -sign)
            found.append((("turn", target, -sign), (0, weight), own))
        return found

    def ends(state: Any) -> list[Weight]:
        if state[0] in ("first", "turn"):
            return m.ends[state[1]] if state[0] == "first" else []
        return [(0, weight + last) for q, weight in closed(*state) for _, last in m.ends[q]]

    return build(("given",), LETTERS, [(("first", q), w) for q, w in m.starts], edges, ends)


@cache
def lightest(m: Machine) -> Machine:
    """One run on each word on which m has any, with the least of their weights."""
    step = max((abs(k) for row in m.edges for _, (_, k), _ in row), default=0)
    with suppress(Undecided):
        return _lightest(m, step)
    return _lightest(m, 4 * step + sum(abs(k) for k in {k for at in m.ends for _, k in at}))


def _lightest(m: Machine, cap: Number) -> Machine:
    """The state says by how much the lightest run in each state of m exceeds the lightest of all.
    An excess past the cap is kept as the cap, and is marked as a mere lower bound.
    """

    def settled(arrivals: list[tuple[int, Number, bool]]) -> Move:
        low, best = min(weight for _, weight, _ in arrivals), dict[int, tuple[Number, bool]]()
        for q, weight, bound in arrivals:
            own = (weight - low, bound) if weight - low <= cap else (cap, True)
            best[q] = min(best.get(q, own), own)
        limits.spend(20 * len(arrivals))
        return tuple(sorted(best.items())), (0, low)

    def edges(state: Any) -> list[Edge]:
        found: list[Edge] = []
        for letter in SIGNS:
            moves = ((own, *move) for q, own in state for move in m.moves(q, letter))
            if arrivals := [(q, excess + k, bound) for (excess, bound), q, (_, k) in moves]:
                found.append((*settled(arrivals), LETTERS.class_of(letter)))
        return found

    def ends(state: Any) -> list[Weight]:
        stops = sorted((excess + k, bound) for q, (excess, bound) in state for _, k in m.ends[q])
        if stops and stops[0][1]:
            raise Undecided("a least value cannot be followed along a tuple with finite memory")
        return [(0, weight) for weight, _ in stops[:1]]

    starts = [settled([(q, k, False) for q, (_, k) in m.starts])] if m.starts else []
    return build(("given",), LETTERS, starts, edges, ends)


def _longer(m: Machine, runs: list[Stretch], letters: int = 1) -> list[Stretch]:
    for _ in range(letters):
        limits.spend(30 * len(runs))
        runs = [(a, p, r, w + k, gain) for a, p, q, w, gain in runs for r, (_, k) in m.moves(q, a)]
    return sorted(runs)


def _powers(m: Machine) -> tuple[list[list[Stretch]], int]:
    """The runs on 0, 1, 2, ... equal letters, and a period. The last so many lists repeat.

    If a period of letters adds its gain to each run of a list, then so does each later period,
    since the moves do not depend on the weights.
    """
    found = [sorted((a, q, q, 0, 0) for a in SIGNS for q in range(len(m.edges)))]
    seen: dict[tuple[Any, ...], int] = {}
    while True:
        limits.within(len(found), limits.DEGREE, "letters before a machine repeats itself")
        shape, last = tuple(run[:3] for run in found[-1]), len(found) - 1
        if shape in seen:
            period = last - (first := seen[shape])
            pairs = zip(found[first], found[last], strict=True)
            gaining = [(a, p, q, w, later[3] - w) for (a, p, q, w, _), later in pairs]
            gained = sorted((a, p, q, w + gain, gain) for a, p, q, w, gain in gaining)
            if _longer(m, gaining, period) == gained:
                return found[:first] + [_longer(m, gaining, n) for n in range(period)], period
        seen[shape] = last
        found.append(_longer(m, found[-1]))


@cache
def on_entries(m: Machine, sign: int) -> Machine:
    """The runs of m on the word of the tuple, or with sign -1 on that of its negative.

    The state holds that of m, and the sign of the last entry.
    """
    powers, period = _powers(m)
    endless = len(powers) - period + 2  # the least |b| whose runs repeat
    alphabet = refine(cuts=range(1 - endless, endless + 1), modulus=period)
    onward: dict[tuple[int, int], list[Edge]] = defaultdict(list)  # by letter and state, no joint
    for b, at in alphabet.samples(alphabet.everything):
        for letter, p, q, weight, gain in powers[abs(b) - 2] if abs(b) >= 2 else ():
            if letter * sign * b > 0:
                slope = divide(gain * letter * sign, period)
                onward[letter, p].append(((q, letter), (slope, weight - slope * b), at))

    def edges(state: tuple[int, int]) -> list[Edge]:
        found: list[Edge] = []
        for s in SIGNS:
            front = [(state[0], 0)]
            for letter in joint(state[1], s):
                front = [(q, w + k) for p, w in front for q, (_, k) in m.moves(p, letter)]
            found += [(q, (a, k + w), at) for p, w in front for q, (a, k), at in onward[s, p]]
        return found

    starts = [((q, 0), weight) for q, weight in m.starts]
    return build(("given",), alphabet, starts, edges, lambda state: m.ends[state[0]])
