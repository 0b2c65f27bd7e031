"""Finding tuples on which a goal fails: any one, or the least."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from heapq import heappop, heappush
from itertools import chain, count, islice
from typing import Any

from certify.kernel import limits
from certify.kernel.claims.invariants import Goal
from certify.kernel.machines.families import order
from certify.kernel.machines.machine import Weight
from certify.kernel.machines.operations import spelled
from certify.kernel.meaning.alphabet import Span, affine_classes, passing, straight
from certify.kernel.meaning.evaluation import value
from certify.kernel.meaning.ranges import ascending
from certify.kernel.meaning.tuples import Entries
from certify.kernel.numbers.algebraic import Number

Place = tuple[int, Entries]  # c and a tuple


class _Sizes:
    """The sizes of partial runs. Past `top`, only the residue of a size matters to the range."""

    def __init__(self, goal: Goal) -> None:
        self.goal, self.machine, self.condition = goal, goal.machine(False), goal.sizes()
        classes, spans = affine_classes(self.condition, "b"), passing(self.condition, "b")
        last = min((end[3] for ends in self.machine.ends for end in ends), default=0)
        self.top, self.period = max(classes.cuts, default=0) - last, classes.modulus
        self.bounded = all(span.length or span.step < 0 for span in spans)

    def kept(self, size: Number) -> Number:
        return size if size < self.top else self.top + (size - self.top) % self.period

    def beyond(self, size: Number) -> bool:
        return bool(self.bounded and size >= self.top)

    def failure(self, state: int, weight: Number, size: Number, word: Entries) -> Place | None:
        goal = self.goal
        for _, change, _, growth in self.machine.ends[state]:
            wrong = weight + change != 0 if goal.exact else weight + change < 0
            if wrong and value(self.condition, {"b": size + growth}):
                return value_of_c(goal, size + growth), spelled(word, goal.over.family.mirror)
        return None


def value_of_c(goal: Goal, size: Number) -> int:
    """The c at which the goal's set has this size, rounded down."""
    slope, offset = straight(goal.over.size, "c")
    return int((size - offset) // slope) if slope or not goal.scope else next(ascending(goal.scope))


def entries_by_size(span: Span, growth: Number) -> Iterator[int]:
    """The entries of a class, by the size that they add and then in order."""
    if growth or span.length is None:
        return iter(span.values(growth))
    limits.within(span.length, limits.CLASSES, "entries in a class")
    return iter(sorted(span.values(), key=lambda x: order((x,))))


@cache
def least_failure(goal: Goal) -> Place | None:
    """Dijkstra's search, by size and then by the order of tuples.

    Of two different weights in one state, one is wrong whatever follows. So only the first two
    are followed; for an inequality, each that is lower than all before it.
    """
    sizes, mirror, ticket = _Sizes(goal), goal.over.family.mirror, count()
    heap: list[Any] = []
    seen: dict[tuple[int, Number], list[Number]] = defaultdict(list)

    offered: dict[tuple[int, Number], dict[Number, tuple[Number, int]]] = defaultdict(dict)

    def beaten(state: int, weight: Number, size: Number, length: int) -> bool:
        """Whether smaller or shorter runs already bring this weight here, or two others."""
        limits.spend(20 + length)
        best = offered[state, sizes.kept(size)]
        better = [other for other, key in best.items() if key < (size, length)]
        if weight in better or len(better) > 1:
            return True
        best[weight] = size, length
        return False

    def arrivals(node: Any, span: Span, target: int, move: Weight) -> Iterator[Any]:
        (_, weight, size, word), (slope, offset, growth, extra) = node, move
        falls, spare = not goal.exact and slope * growth < 0, sizes.period * (1 + bool(slope))
        for x in entries_by_size(span, growth):
            reached = size + growth * x + extra
            if sizes.beyond(reached) or (spare <= 0 and not falls and (growth or goal.exact)):
                return
            new = weight + slope * x + offset
            if not (goal.exact and beaten(target, new, reached, len(spelled((*word, x), mirror)))):
                yield target, new, reached, (*word, x)
            spare -= reached >= sizes.top or not growth

    def offer(nodes: Iterator[Any]) -> None:
        for node in islice(nodes, 1):
            word = node[3]
            limits.spend(120 + 8 * len(word))
            heappush(
                heap, (node[2], order(word and spelled(word, mirror)), next(ticket), node, nodes)
            )

    for state, start in sizes.machine.starts:
        offer(iter([(state, start[1], start[3], ())]))
    while heap:
        *_, node, later = heappop(heap)
        offer(later)
        state, weight, size, _ = node
        met = seen[state, sizes.kept(size)]
        if (weight in met or len(met) > 1) if goal.exact else (met and met[-1] <= weight):
            continue
        met.append(weight)
        if place := sizes.failure(*node):
            return place
        for move in sizes.machine.moves_by_class(state):
            offer(arrivals(node, *move))
    return None


@cache
def example(goal: Goal) -> Place | None:
    """A tuple of the set whose emptiness is the goal. The search goes depth first, and tries the
    large entries that reach the range in one step before the small ones."""
    sizes = _Sizes(goal)
    stack: list[Any] = [(q, start[3], ()) for q, start in sizes.machine.starts]
    seen = set()
    while stack:
        state, size, word = stack.pop()
        if place := sizes.failure(state, 1, size, word):
            return place
        for span, target, (_, _, growth, extra) in sizes.machine.moves_by_class(state):
            values = islice(span.values(growth), sizes.period + 1)
            if growth and sizes.bounded:
                values = islice(span.values(growth), min(max(0, int(sizes.top - size)), limits.RUN))
            jump = -((size + growth * span.first + extra - sizes.top) // (growth * span.step or 1))
            steps = range(max(0, jump - sizes.period - 1), max(0, jump + sizes.period))
            far = (span.first + span.step * n for n in steps if n < (span.length or n + 1))
            for x in chain(values, far):
                reached = size + growth * x + extra
                if (target, sizes.kept(reached)) not in seen and not sizes.beyond(reached):
                    seen.add((target, sizes.kept(reached)))
                    stack.append((target, reached, (*word, x)))
                limits.spend(20 + len(word))
    return None
