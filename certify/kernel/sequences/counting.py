"""The totals over a graph's paths as a linear system, and the check of a denominator for it."""

from __future__ import annotations

from collections import defaultdict
from functools import cache
from itertools import combinations_with_replacement, compress
from math import lcm, prod
from typing import Any

from certify.kernel import limits
from certify.kernel.generating.ratios import Ratio, quotient, rows
from certify.kernel.limits import Rejected, Undecided
from certify.kernel.linear.forms import Vector
from certify.kernel.linear.pairs import Grid, grid
from certify.kernel.meaning.evaluation import whole
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.laurent import Laurent, laurent, monomial
from certify.kernel.numbers.polynomials import Polynomial, effort
from certify.kernel.sequences.paths import Graph, Node, Paths
from certify.kernel.sequences.tails import delayed, product_of, shortened
from certify.kernel.terms import lang
from certify.kernel.terms.term import Terms

Place = tuple[int, Any]  # a state of the machine, and one of the form
Edge = tuple[int, int, int, Number]  # a target, the exponents of x and y, and a coefficient


def _longest_block(graph: Graph, entries: list[int]) -> int:
    """By the linked moves from each place that can be reached."""
    linked: dict[Place, set[Place]] = {}
    waiting = [(q, state) for vector in graph.starts.values() for q, _, state in vector]
    while waiting:
        q, state = place = waiting.pop()
        if place in linked:
            continue
        limits.within(len(linked), limits.STATES, "states in a machine")
        moves = [(target, b) for b in entries for target, _ in graph.m.moves(q, b)]
        before = entries if graph.form.waits(state) else [0]
        limits.spend(20 * len(moves) * len(before))
        steps = {
            ((target, then), is_linked)
            for a in before
            for target, b in moves
            for then, _, is_linked in graph.form.moves(state, a, b)
        }
        linked[place] = {target for target, is_linked in steps if is_linked}
        waiting += [target for target, _ in steps]
    front = set(linked)
    for length in range(1, limits.FACTORS + 1):
        if not (front := {target for place in front for target in linked[place]}):
            return length
    raise Undecided(
        f"more than {limits.FACTORS} entries in a row are each compared with the next, so the"
        " count may obey no recurrence with constant coefficients"
    )


def _denominator(graph: Graph, classes: Grid, length: int) -> tuple[Laurent, int]:
    """A polynomial D, and a bound on the degree of N in x, such that the totals over the blocks
    from one node to another have the series N / D. No block has more entries than `length`.

    Each block comes from one with small gaps, whose size is at most `corner`, as each gap j that is
    past the reach grows n_j times (see `linear.pairs`). Such a step multiplies the block's monomial
    by the growth g_j of the entries above the gap, which is different for each j. The block's
    factor is a polynomial in the n_j. So the sum over them is that monomial times a fraction whose
    numerator has no higher degree than its denominator, which divides the product of all (1 - g)^d.
    """
    m, count = graph.m, len(graph.top)
    firsts = [abs(span.first) for span in classes.alphabet.spans]
    largest = classes.largest(length) if graph.form.links else max(firsts)
    moves = {(span, weight) for q in range(len(m.edges)) for span, _, weight in m.moves_by_class(q)}
    corner, degree, rises = 0, 0, set()
    for span, weight in moves:
        side = 1 if span.step > 0 else -1
        for x in span.first, span.last if span.length else side * largest:
            corner = max(corner, length * (weight[0] * x + weight[1]))
        if not span.length:
            size, *amounts = (side * classes.alphabet.modulus * slope for slope in weight[::2])
            if size < 1:
                raise Undecided("the size does not grow with every entry")
            degree = max(degree, sum(compress(graph.top, amounts)))
            rises.add((whole(size, "a size"), whole(sum(amounts[count:]), "a weight")))
    sets = (above for n in range(length) for above in combinations_with_replacement(rises, n + 1))
    growths = {(sum(i for i, _ in above), sum(j for _, j in above)) for above in sets}
    if length == 1:  # a block has one growth at most, and 1 - g divides 1 - g^2
        growths = {(i, j) for i, j in growths if (2 * i, 2 * j) not in growths}
    power = length * (degree + graph.form.degree) + 1
    bound = int(corner) + power * sum(i for i, _ in growths)
    limits.within(bound, limits.ORDER, "for the size of one entry or block in a count")
    return prod([monomial(i, j, -1) + 1 for i, j in growths] * power, start=laurent(1)), bound


def _by_y(k: Number) -> list[tuple[int, Number]]:
    return [(j, a) for (_, j), a in k] if type(k) is Laurent else [(0, k)]


class System:
    """V has for each node the series of the totals over the paths to it, in which x marks the size.

    V = start + V N / D. So V = D start + V (N + 1 - D), where N + 1 - D has no term without x.
    `starts` has the terms of D start, and `edges` has those of N + 1 - D that leave each node.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        classes = grid(graph.form, graph.m.alphabet)
        length = _longest_block(graph, classes.entries()) if graph.form.links else 1
        self._bottom, degree = _denominator(graph, classes, length)
        self.nodes: list[Node] = []
        self._numbers: dict[Node, int] = {}
        self.starts = self._times_bottom(graph.starts)
        self.edges: list[list[Edge]] = []
        for node in self.nodes:  # the list grows
            blocks = Paths(graph, {0: {node: 1}}, one_block=True)
            by_size = {size: blocks.at(size) for size in range(1, degree + 1)}
            terms = self._times_bottom({0: {node: -1}} | by_size)  # D (N / D - 1), up to the degree
            self.edges.append([edge for edge in terms if 0 < edge[1] <= degree])
        self.ends = [
            [(delay, j, a) for delay, k in graph.ends(node) for j, a in _by_y(k) if a]
            for node in self.nodes
        ]

    def _times_bottom(self, by_size: dict[int, Vector]) -> list[Edge]:
        """The terms of D times a vector of series. Each new node gets the next number."""
        terms: dict[tuple[int, int, int], Number] = defaultdict(int)
        for size, vector in by_size.items():
            for node, k in vector.items():
                target = self._numbers.setdefault(node, len(self.nodes))
                if target == len(self.nodes):
                    self.nodes.append(node)
                for j, a in _by_y(k):
                    limits.spend(5 * len(self._bottom.terms))
                    for (delay, rise), b in self._bottom:
                        terms[target, size + delay, j + rise] += a * b
        return [(*at, a) for at, a in terms.items() if a]

    def numerator(self, rule: Laurent, order: int) -> Laurent:
        """The series of the totals times a rule, whose powers of x are from -order to 0.

        The rule times V obeys the same equation as V, from the rule times the starts. It is worked
        out below x^0. If nothing is then left to come, all of it is known.
        """
        coming: dict[int, dict[tuple[int, int], Number]] = defaultdict(lambda: defaultdict(int))
        factors = {edge[3] for edges in (self.starts, *self.edges) for edge in edges}
        limits.spend(3 * len(self.starts) * len(rule.terms) * effort(rule.terms.values(), factors))
        for (i, j), k in rule:
            for target, delay, rise, a in self.starts:
                coming[i + delay][target, j + rise] += k * a
        ended = []
        for i in range(-order, 0):
            row = {at: k for at, k in coming.pop(i, {}).items() if k}
            work = sum(len(self.edges[source]) + len(self.ends[source]) for source, _ in row)
            limits.spend(3 * work * effort(row.values(), factors))
            for (source, j), k in row.items():
                for target, delay, rise, a in self.edges[source]:
                    coming[i + delay][target, j + rise] += k * a
                ended += [((i + delay, j + rise), k * a) for delay, rise, a in self.ends[source]]
        if any(any(row.values()) for row in coming.values()):
            raise Rejected("a recurrence does not hold for the count that it is offered for")
        return Laurent(ended)


system = cache(System)


@cache
def checked_ratio(sums: System, rule: Laurent) -> Ratio:
    """The series of a system's totals, given a denominator over its highest power of x."""
    order = -min((i for (i, _), _ in rule), default=1)
    if not 0 <= order <= limits.ORDER or any(i > 0 for (i, _), _ in rule):
        raise Rejected("a rule is malformed")
    return quotient(sums.numerator(rule, order) * monomial(sums.graph.base, 0), rule)


def rule_in_x(recurrence: Polynomial) -> Laurent:
    return Laurent(((-n, 0), a) for n, a in enumerate(recurrence))


@cache
def checked_series(sums: System, factors: tuple[Polynomial, ...]) -> lang.Series:
    """The same without y, given the factors of a recurrence; as first terms and the least rule."""
    if any(factor[-1:] != (1,) for factor in factors):
        raise Rejected("the factors of a recurrence have to be monic")
    ratio = checked_ratio(sums, rule_in_x(product_of(factors)))
    nonzero = [delayed(factor)[0] for factor in factors]
    degree = len(product_of(nonzero)) - 1
    last = max([sums.graph.base + degree - 1, *(i for (i, _), _ in ratio.top)])
    terms = [row.get(0, 0) for _, row in rows(ratio, sums.graph.base, last, 0)]
    early = len(terms) - degree  # the terms before those that obey the rule without the root 0
    least = shortened(nonzero, terms[early:])
    first_terms = terms[: early + len(product_of(least)) - 1]
    unit = lcm(*(x.denominator for x in first_terms))
    scaled = Terms(*(int(x * unit) for x in first_terms))
    return lang.Series(sums.graph.base, unit, scaled, Terms(*(Terms(*map(int, p)) for p in least)))
