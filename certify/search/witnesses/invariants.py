"""Finding the invariant for a goal: the states that can be reached, each with its weights."""

from __future__ import annotations

from collections import defaultdict, deque
from functools import cache
from typing import NamedTuple

from certify.kernel import limits
from certify.kernel.claims.invariants import (
    Fact,
    Goal,
    Word,
    ends_wrongly,
    excused,
    grown,
    increments,
    size_of,
)
from certify.kernel.limits import Rejected
from certify.kernel.machines.machine import Machine
from certify.kernel.meaning.alphabet import affine_classes, passing
from certify.kernel.numbers.algebraic import Number

_ENDLESS = 1 << 200  # a least size that excuses every bounded fact


class Found(NamedTuple):
    """The facts of an invariant, and the words that name them."""

    facts: list[Fact]
    words: list[Word]


@cache
def explore(m: Machine, least: int | None, exact: bool) -> Found | None:
    """An invariant, or None if a run that is large enough has a wrong weight.

    A bound is dropped when it reaches `least`, or when its path is long enough to hold a cycle.
    """
    known: dict[tuple[int, Number], list[Fact]] = defaultdict(list)
    words: dict[Word, int] = {}
    queue: deque[tuple[Fact, int, int]] = deque()  # with the place of its word, and its length
    unbounded: dict[int, Number] = {}
    budget = 4 * limits.STATES + 20 * len(m.edges) if least != _ENDLESS else 50 * len(m.edges)

    def add(fact: Fact, earlier: int, entry: int, length: int) -> None:
        state, weight, bound = fact
        if length > len(m.edges) or not excused(bound, least):
            bound = None
        facts = known[state, weight if exact else 0]
        limits.spend(30 + len(facts))
        for _, low, high in facts:
            if low <= weight and (high is None or (bound is not None and bound <= high)):
                return
        if exact and bound is None and unbounded.setdefault(state, weight) != weight:
            raise Rejected("two weights meet in one state, so one of them ends wrongly")
        fact = state, weight, bound
        if ends_wrongly(m, fact, least, exact):
            raise Rejected("a run ends with the wrong weight")
        facts[:] = [*(other for other in facts if not _implies(other, fact)), fact]
        word = earlier, entry, None if bound is None else int(bound)
        queue.append((fact, words.setdefault(word, len(words)), length))

    try:
        for state, start in m.starts:
            add((state, start[1], size_of(start)), -1, 0, 0)
        while queue:
            (state, weight, bound), place, length = queue.popleft()
            if (budget := budget - 1) < 0:
                return None
            for target, move, classes in m.edges[state]:
                for x, change, growth in increments(m.alphabet, classes, move, exact):
                    add((target, weight + change, grown(bound, growth)), place, x, length + 1)
    except Rejected:
        return None
    return Found([fact for facts in known.values() for fact in facts], list(words))


def _implies(fact: Fact, other: Fact) -> bool:
    (_, weight, bound), (_, low, high) = fact, other
    return bool(low <= weight) and (high is None or excused(bound, high + 1))


def find(goal: Goal, windowed: bool) -> Found | None:
    found = explore(goal.machine(windowed, sized=False), None, goal.exact)
    if found is None and goal.least() is not None and not windowed:
        return explore(goal.machine(windowed), goal.least(), goal.exact)
    return found


def last_failure(goal: Goal) -> Number | None:
    """A size past which no run is wrong, or -1 if none is; None if no such size is found."""
    period = affine_classes(goal.sizes(), "b").modulus
    endless = sum(span.length is None for span in passing(goal.sizes(), "b"))
    for windowed in (False, True) if endless < period else (False,):  # are large sizes left out?
        m = goal.machine(windowed)
        if (found := explore(m, _ENDLESS, goal.exact)) is not None:
            sizes = [
                grown(bound, size_of(end))
                for state, weight, bound in found.facts
                for end in m.ends[state]
                if (weight + end[1] != 0 if goal.exact else weight + end[1] < 0)
            ]
            return max((size for size in sizes if size is not None), default=-1)
    return None
