"""Tuples as paths in a graph, and the totals over the paths of each size.

A *node* is a state of a machine, a product of powers of the statistics that the machine weighs,
and a state of a form. A path to it counts with that product times the form's factors.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from itertools import product
from math import comb, prod
from operator import add
from typing import Any

from certify.kernel import limits
from certify.kernel.claims.values import gaps
from certify.kernel.limits import Undecided
from certify.kernel.linear.bases import smallest
from certify.kernel.linear.forms import Form, Vector, constant_form, of_machine, summed, times
from certify.kernel.linear.from_terms import form_of, has_links, reading_for, split
from certify.kernel.linear.pairs import number_marked
from certify.kernel.linear.readings import read_as
from certify.kernel.machines import operations
from certify.kernel.machines.families import Family, acceptor, total_by_enumeration
from certify.kernel.machines.from_terms import weigher
from certify.kernel.machines.machine import Machine, Weight
from certify.kernel.meaning.evaluation import whole
from certify.kernel.meaning.values import needs_only_maps
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.laurent import monomial
from certify.kernel.numbers.polynomials import divide
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import contains, memoized
from certify.kernel.terms.term import Terms

Powers = tuple[int, ...]
Node = tuple[int, Powers, Any]
Arrival = tuple[Node, int, Number]  # with the last entry, and a total
Marked = lang.Statistic | None  # the statistic whose value gives the power of y
Amounts = tuple[Number, ...]  # of the statistics, and then perhaps an exponent of y


@cache
def _added(weight: Weight, x: int) -> tuple[int, Amounts]:
    """The size and the amounts that a move adds at the entry x."""
    size, *amounts = (divide(a * x + b, 1) for a, b in zip(weight[::2], weight[1::2], strict=True))
    return whole(size, "a size"), tuple(amounts)


@cache
def _raised(lower: Powers, top: Powers, amounts: Amounts) -> dict[Powers, Number]:
    """The factor of s^lower in (s + amounts)^powers, for all powers up to `top`."""
    mark = prod(monomial(0, whole(j, "a weight")) for j in amounts[len(top) :])
    factors = {
        powers: prod(
            comb(n, k) * a ** (n - k) for n, k, a in zip(powers, lower, amounts, strict=False)
        )
        for powers in product(*(range(k, n + 1) for k, n in zip(lower, top, strict=True)))
    }
    return {powers: factor * mark for powers, factor in factors.items() if factor}


@cache
def _column(form: Form, state: Any, b: int, linked: bool) -> Callable[[int], list[Any]]:
    """For each entry before b, the moves of one kind."""
    return cache(lambda a: [(t, k) for t, k, kind in form.moves(state, a, b) if kind == linked])


class Graph:
    """The machine weighs the size, a statistic for each of the `top` powers, and perhaps an
    exponent of y. A tuple counts with the product of those powers and of the form's value.

    Sizes are counted from `base`. A parity letter adds none, and is read at the start. Every other
    letter adds a positive integer, as `check_finite` has shown.
    """

    def __init__(self, m: Machine, top: Powers, form: Form, reading: int, unit: int) -> None:
        self.m, self.top, self.form = m, top, form
        self.unit = unit  # the exponent of y is this multiple of the marked statistic, if any
        self.moves = cache(self._moves)
        first = min((_added(weight, 0)[0] for _, weight in m.starts), default=0)
        self._last = min((_added(weight, 0)[0] for stops in m.ends for weight in stops), default=0)
        self.base = first + self._last
        placed: dict[int, list[tuple[Node, Number]]] = defaultdict(list)
        for q, size, amounts, vector in self._entrances(reading):
            for powers, factor in _raised((0,) * len(top), top, amounts).items():
                placed[size - first] += [((q, powers, s), factor * k) for s, k in vector.items()]
        self.starts = {size: summed(terms) for size, terms in placed.items()}
        self._paths = Paths(self, self.starts, one_block=False)

    def _entrances(self, reading: int) -> Iterator[tuple[int, int, Amounts, Vector]]:
        for q, weight in self.m.starts:
            size, amounts = _added(weight, 0)
            if not reading:
                yield q, size, amounts, self.form.start
            for parity in (0, 1) if reading else ():
                for target, move in self.m.moves(q, parity):
                    both = tuple(map(add, amounts, _added(move, parity)[1]))
                    yield target, size, both, self.form.step(self.form.start, parity)

    def _moves(self, q: int, lower: Powers, size: int) -> list[tuple[int, int, Powers, Number]]:
        """The machine's moves that add this size: entry, target, powers and factor."""
        moves = []
        for b, target, weight in _entries(self.m, q, size):
            raised = _raised(lower, self.top, _added(weight, b)[1])
            moves += [(b, target, powers, factor) for powers, factor in raised.items()]
        return moves

    def ends(self, node: Node) -> Iterator[tuple[int, Number]]:
        """For each way to stop at a node, what it adds to the size, and its factor."""
        q, lower, state = node
        for size, amounts in (_added(weight, 0) for weight in self.m.ends[q]):
            factor = _raised(lower, self.top, amounts).get(self.top, 0)
            yield size - self._last, factor * self.form.end(state)

    def total(self, size: Number) -> Number:
        """At one size, with no recurrence."""
        if size.denominator != 1:
            return 0
        limits.within(n := int(size) - self.base, limits.SIZE, "for a size that is counted")
        delays = {_added(weight, 0)[0] - self._last for stops in self.m.ends for weight in stops}
        arrived = ((d, node, k) for d in delays for node, k in self._paths.at(n - d).items())
        return sum(k * f for d, node, k in arrived for delay, f in self.ends(node) if delay == d)


@cache
def _entries(m: Machine, q: int, size: int) -> list[tuple[int, int, Weight]]:
    """The moves that add this size, each with its entry."""
    entries = []
    limits.spend(3 * len(m.edges[q]))
    for target, weight, classes in m.edges[q]:
        slope, rest = weight[0], size - weight[1]
        if slope and not rest % slope and m.alphabet.class_of(rest // slope) & classes:
            entries.append((rest // slope, target, weight))
        for span in m.alphabet.spans_in(classes) if not (slope or rest) else ():
            limits.spend(span.length or limits.STEPS)  # it is finite: see `check_finite`
            entries += [(x, target, weight) for x in span.values()]
    return entries


class Paths:
    """For each size, the totals over the paths that start from some vectors at some sizes.

    A *block* is a move that is not linked, with the linked moves after it. Each path is cut into
    blocks in just one way. With `one_block`, no path goes on to a second.
    """

    def __init__(self, graph: Graph, starts: dict[int, Vector], one_block: bool) -> None:
        self._graph, self._starts, self._one_block = graph, starts, one_block
        self._totals: list[Vector] = []
        # A size, a node, whether the next move is linked, and the totals by the last entry.
        self._sources: list[tuple[int, Node, bool, list[tuple[int, Number]]]] = []

    def _arrivals(self, size: int) -> list[Arrival]:
        arrivals = []
        limits.spend(5 * len(self._sources))
        for before, (q, lower, state), linked, lasts in self._sources:
            for b, target, powers, factor in self._graph.moves(q, lower, size - before):
                limits.spend(30 + 5 * len(lasts))
                column = _column(self._graph.form, state, b, linked)
                vector: Vector = {}
                for a, k in lasts:
                    for then, step in column(a):
                        vector[then] = vector.get(then, 0) + k * step
                arrivals += [((target, powers, then), b, k * factor) for then, k in vector.items()]
        return arrivals

    def at(self, size: int) -> Vector:
        for n in range(len(self._totals), size + 1):
            arrivals, started = self._arrivals(n), self._starts.get(n, {})
            total = summed([*started.items(), *((node, k) for node, _, k in arrivals)])
            waiting = self._waiting(arrivals) if self._graph.form.links else {}
            free = started if self._one_block else total
            self._sources += [(n, node, False, [(0, k)]) for node, k in free.items()]
            self._sources += [(n, node, True, lasts) for node, lasts in waiting.items()]
            self._totals.append(total)
        return self._totals[size] if size >= 0 else {}

    def _waiting(self, arrivals: list[Arrival]) -> dict[Node, list[tuple[int, Number]]]:
        by_last = defaultdict(list)
        for (node, b), k in summed(((node, b), k) for node, b, k in arrivals).items():
            if self._graph.form.waits(node[2]):
                by_last[node].append((b, k))
        return by_last


def _sized(family: Family) -> Machine:
    return operations.product(acceptor(family), weigher(family.size, family.mirror))


@memoized
def by_machines(
    family: Family, factors: tuple[lang.Statistic, ...], marked: Marked = None
) -> Graph:
    """The graph for the total of a product of linear statistics, over a family with no symmetry."""
    distinct = list(dict.fromkeys(factors))
    m = operations.stack(_sized(family), *(weigher(s, family.mirror) for s in distinct))
    unit = 0
    if marked is not None:
        unit = operations.unit(marks := weigher(marked, family.mirror))
        m = operations.stack(m, operations.scale(marks, unit))
    return Graph(m, tuple(map(factors.count, distinct)), constant_form(1), family.mirror, unit)


@memoized
def by_forms(family: Family, statistic: lang.Statistic, marked: Marked = None) -> Graph:
    """As `by_machines`, for any statistic that has a form. Both need values on the family."""
    (wider, selected), reading = split(family), reading_for(family, Terms(statistic, marked))
    m = _sized(wider) if family.mirror else read_as(_sized(wider), reading)
    forms, unit = [form_of(selected, reading), form_of(statistic, reading)], 0
    if not needs_only_maps(statistic) and not times(*forms).links:  # it has many states
        forms = [smallest(times(of_machine(m, False), *forms))]
    if isinstance(marked, lang.Pairs) and has_links(marked):
        forms, unit = [*forms, number_marked(marked, reading)], 1
    elif marked is not None:
        unit = operations.unit(marks := weigher(marked, 0))
        m = operations.stack(m, read_as(operations.scale(marks, unit), reading))
    return Graph(m, (), times(*forms), reading, unit)


def needs_forms(statistic: lang.Statistic, family: Family) -> bool:
    return contains(statistic, lang.Linear, lang.NumberOf) or has_links(
        Terms(statistic, *family.properties)
    )


def total_at(statistic: lang.Statistic, family: Family, size: Number) -> Number:
    """A total that has no series: by paths if it needs forms, or else tuple by tuple."""
    if needs_forms(statistic, family) and not family.symmetries:
        with suppress(Undecided):
            if gaps(statistic, family) is None:
                return by_forms(family, statistic).total(size)
    return total_by_enumeration(statistic, family, size)
