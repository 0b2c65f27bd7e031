"""Totals of a form over the tuples of each size: one size at a time, or by a linear system."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from itertools import combinations_with_replacement
from typing import Any

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.linear.forms import Form, Vector, constant_form, summed, times
from certify.kernel.linear.from_terms import form_of, has_links, marking, reading_for, split
from certify.kernel.linear.pairs import Grid, grid
from certify.kernel.linear.readings import ZIPPED, zipped
from certify.kernel.machines.families import Family, acceptor, total_by_enumeration
from certify.kernel.machines.from_terms import weigher
from certify.kernel.machines.machine import Machine
from certify.kernel.machines.operations import product
from certify.kernel.numbers import polynomials
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.laurent import monomial
from certify.kernel.sequences.counting import System
from certify.kernel.sequences.tails import product_of
from certify.kernel.terms import lang
from certify.kernel.terms.evaluation import whole
from certify.kernel.terms.rewriting import occurrences
from certify.kernel.terms.term import Terms

Node = tuple[int, Any]  # a state of a machine that weighs the size, and one of a form


@cache
def _entries(m: Machine, q: int, size: int) -> list[tuple[int, int]]:
    """The moves that add this size, each as its target and its entry."""
    found = []
    for span, target, (slope, constant) in m.moves_by_class(q):
        for x in span.values(slope):
            limits.spend(1)
            if slope * x + constant > size:
                break
            found += [(target, x)] * (slope * x + constant == size)
    return found


@cache
def _column(form: Form, state: Any, b: int, linked: bool) -> Callable[[int], list[Any]]:
    """For each entry before b, the moves of one kind."""
    return cache(lambda a: [(t, k) for t, k, own in form.moves(state, a, b) if own == linked])


class Paths:
    """For each size, the totals over the paths that start from some vectors at some sizes.

    A *block* is a move that is not linked, with the linked moves after it. Each path is cut into
    blocks in just one way. With `one_block`, only the paths that are one block are taken.
    """

    def __init__(self, m: Machine, form: Form, starts: dict[int, Vector], one_block: bool) -> None:
        self._m, self._form, self._starts, self._one_block = m, form, starts, one_block
        self._totals: list[Vector] = []
        self._by_last: list[dict[Node, list[tuple[int, Number]]]] = []  # of the nodes that wait

    def _arrivals(self, size: int) -> Iterator[tuple[tuple[Node, int], Number]]:
        for before in range(size):
            free = self._starts.get(before, {}) if self._one_block else self._totals[before]
            sources = [(node, [(0, k)], False) for node, k in free.items()]
            sources += [(node, lasts, True) for node, lasts in self._by_last[before].items()]
            for (q, state), lasts, linked in sources:
                for target, b in _entries(self._m, q, size - before):
                    limits.spend(30 + 5 * len(lasts))
                    column, vector = (
                        _column(self._form, state, b, linked),
                        defaultdict[Any, Any](int),
                    )
                    for a, k in lasts:
                        for then, factor in column(a):
                            vector[then] += k * factor
                    yield from ((((target, then), b), k) for then, k in vector.items())

    def at(self, size: int) -> Vector:
        for n in range(len(self._totals), size + 1):
            arrivals, by_last = summed(self._arrivals(n)), defaultdict(list)
            for (node, b), k in arrivals.items():
                if self._form.waits(node[1]):
                    by_last[node].append((b, k))
            started = {} if self._one_block else self._starts.get(n, {})
            total = summed([*started.items(), *((node, k) for (node, _), k in arrivals.items())])
            self._totals.append(total)
            self._by_last.append(by_last)
        return self._totals[size] if size >= 0 else {}


class Table:
    """The total of a statistic over a family without symmetries, at any one size.

    With a `marked` statistic s, each tuple counts y^(unit * s) times.

    A parity letter adds no size, and is read at the start. Every other letter adds a positive
    integer, as `check_finite` has shown.
    """

    def __init__(
        self, family: Family, statistic: lang.Statistic, marked: lang.Statistic | None = None
    ) -> None:
        if occurrences(Terms(statistic, marked), lang.Cases):
            raise Undecided("a total cannot be taken through a map")
        (wider, selected), reading = split(family), reading_for(family, Terms(statistic, marked))
        m = product(acceptor(wider), weigher(family.size, family.mirror))
        self.m = m = zipped(m) if reading == ZIPPED else m
        mark, self.unit = (constant_form(1), 0) if marked is None else marking(marked, reading)
        self.form = form = times(form_of(selected, reading), form_of(statistic, reading), mark)
        one = monomial(0, 0) if self.unit else 1
        starts = [(q, size, form.start) for q, (_, size) in m.starts]
        if reading:
            marks = [
                (size, x, *move) for q, size, _ in starts for x in (0, 1) for move in m.moves(q, x)
            ]
            starts = [(q, size, form.step(form.start, x)) for size, x, q, _ in marks]
        first = min((size for _, size, _ in starts), default=0)
        self._last = min((size for stops in m.ends for _, size in stops), default=0)
        self.base = whole(first + self._last, "a size")
        placed: dict[int, list[tuple[Node, Number]]] = defaultdict(list)
        for q, size, vector in starts:
            placed[whole(size - first, "a size")] += [((q, s), k * one) for s, k in vector.items()]
        self.starts = {size: summed(terms) for size, terms in placed.items()}
        self._paths = Paths(m, form, self.starts, False)

    def delays(self, q: int) -> list[int]:
        """For each way to stop in a state, what it adds to the size."""
        return [whole(size - self._last, "a size") for _, size in self.m.ends[q]]

    def at(self, size: Number) -> Number:
        if size.denominator != 1:
            return 0
        limits.within(n := int(size) - self.base, limits.SIZE, "for a size that is counted")
        stops = [(q, delay) for q in range(len(self.m.ends)) for delay in self.delays(q)]
        ended = (own for q, d in stops for own in self._paths.at(n - d).items() if own[0][0] == q)
        return sum(k * self.form.end(state) for (_, state), k in ended)


table = cache(Table)


def needs_forms(statistic: lang.Statistic, family: Family) -> bool:
    return bool(occurrences(statistic, lang.Linear)) or has_links(
        Terms(statistic, *family.properties)
    )


def total_at(statistic: lang.Statistic, family: Family, size: Number) -> Number:
    """A total that has no series: from a table if it needs one, or else tuple by tuple."""
    if needs_forms(statistic, family) and not family.symmetries:
        with suppress(Undecided):
            return table(family, statistic).at(size)
    return total_by_enumeration(statistic, family, size)


def _graph(sums: Table, entries: list[int]) -> dict[Node, set[Node]]:
    """The nodes that can be reached, each with those to which it has a linked move."""
    m, form = sums.m, sums.form
    nodes = list(dict.fromkeys(node for vector in sums.starts.values() for node in vector))
    graph: dict[Node, set[Node]] = {node: set() for node in nodes}
    for q, state in nodes:  # the list grows
        moves = [(target, b) for b in entries for target, _ in m.moves(q, b)]
        for a in entries if form.waits(state) else [0]:
            limits.spend(20 * len(moves))
            for node, linked in (
                ((p, t), x) for p, b in moves for t, _, x in form.moves(state, a, b)
            ):
                nodes += [node] * (node not in graph)
                graph.setdefault(node, set())
                graph[q, state].update([node] * linked)
        limits.within(len(nodes), limits.STATES, "states in a machine")
    return graph


def _longest_block(graph: dict[Node, set[Node]]) -> int:
    front = set(graph)
    for length in range(1, limits.FACTORS + 1):
        if not (front := {target for node in front for target in graph[node]}):
            return length
    raise Undecided(
        f"more than {limits.FACTORS} entries in a row are each compared with the next, so the"
        " count may obey no recurrence with constant coefficients"
    )


def _denominator(m: Machine, own: Grid, length: int) -> tuple[polynomials.Polynomial, int]:
    """A polynomial D, and a bound on the degree of N, such that the totals over the blocks from one
    node to another have the generating function N / D. No block has more entries than `length`.

    Each block comes from one with small gaps, whose size is at most `corner`, as each gap j that is
    past the reach grows n_j times (see `links`). Such a step adds to the size the growth g_j of the
    entries above the gap, which is different for each j. The block's factor is a polynomial in the
    n_j. So the sum over them is a power of x, at most `corner`, times a fraction whose numerator
    has no higher degree than its denominator, and that divides the product of all (1 - x^g)^d.
    """
    largest, moves = (
        own.largest(length),
        [move for q in range(len(m.edges)) for move in m.moves_by_class(q)],
    )
    corner = length * max((abs(slope) * largest + k for _, _, (slope, k) in moves), default=0)
    slopes = {abs(slope) * own.alphabet.modulus for span, _, (slope, _) in moves if not span.length}
    sets = (above for n in range(length) for above in combinations_with_replacement(slopes, n + 1))
    growths = sorted({whole(sum(above), "a size") for above in sets})
    power = length * own.form.degree + 1
    limits.within(corner + power * sum(growths), limits.ORDER, "for the size of a block in a count")
    rule = product_of([(1, *[0] * (g - 1), -1) for g in growths] * power)
    return rule, int(corner) + len(rule) - 1


class Blocks(System):
    """V[t] has for each node the total over the paths of size t. As generating functions,
    V = start + V N / D. So V = D start + V N + V (1 - D), where neither N nor 1 - D has a
    constant term."""

    def __init__(self, sums: Table) -> None:
        own = grid(sums.form, sums.m.alphabet)
        graph = _graph(sums, own.entries())
        rule, degree = _denominator(sums.m, own, _longest_block(graph))
        self._index, self._edges = {}, defaultdict(int)
        for source in graph:
            name, paths = self._name(source), Paths(sums.m, sums.form, {0: {source: 1}}, True)
            for size in range(1, degree + 1):
                terms = [(a, paths.at(size - i)) for i, a in enumerate(rule) if a]
                top = summed((node, a * k) for a, vector in terms for node, k in vector.items())
                for target, k in top.items():
                    self._edge(self._name(target), name, size, k)
                self._edge(name, name, size, -rule[size] if size < len(rule) else 0)
        self._starts = [
            (size + i, self._name(node), a * k)
            for size, vector in sums.starts.items()
            for node, k in vector.items()
            for i, a in enumerate(rule)
        ]
        self._ends = [
            (delay, self._name((q, state)), sums.form.end(state))
            for q, state in graph
            for delay in sums.delays(q)
        ]
        self.base, self.unit = sums.base, sums.unit
        self._finish()


blocks = cache(Blocks)
