"""Totals of a product of statistics over the tuples of each size, and their recurrences."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise, product
from math import comb, prod
from operator import mul

from certify.kernel import limits
from certify.kernel.limits import Rejected, Undecided
from certify.kernel.machines import operations
from certify.kernel.machines.families import Family, acceptor
from certify.kernel.machines.from_terms import weigher
from certify.kernel.machines.machine import Weight
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.laurent import monomial
from certify.kernel.numbers.polynomials import Polynomial, divide, effort
from certify.kernel.sequences.series import series_term
from certify.kernel.sequences.tails import delayed, product_of, shortened
from certify.kernel.terms import lang
from certify.kernel.terms.alphabet import Span
from certify.kernel.terms.evaluation import whole

Powers = tuple[int, ...]


@cache
def _at(weight: Weight, x: int) -> list[Number]:
    """The size and the statistics that a move adds at the entry x."""
    return [divide(a * x + b, 1) for a, b in zip(weight[::2], weight[1::2], strict=True)]


@cache
def _binomial(powers: Powers, added: tuple[Number, ...]) -> dict[Powers, Number]:
    """prod (s + added)^powers, as a combination of products of powers of the statistics s."""
    return {
        lower: prod(comb(n, k) * a ** (n - k) for n, k, a in zip(powers, lower, added, strict=True))
        for lower in product(*(range(n + 1) for n in powers))
    }


class System:
    """Sequences V[t] such that each is a combination of earlier values, plus what starts at t.

    There is one for each state q and product of powers of the statistics: the total of that
    product over the partial runs in q of size t. Sizes are counted from the least.

    With a `marked` statistic s, each tuple counts y^(unit * s) times, so V[t] is a polynomial in y.
    """

    def __init__(
        self,
        family: Family,
        factors: tuple[lang.Statistic, ...],
        marked: lang.Statistic | None = None,
    ) -> None:
        distinct = list(dict.fromkeys(factors))
        top = tuple(map(factors.count, distinct))
        self._moments = list(_binomial(top, (0,) * len(top)))
        sized = operations.product(acceptor(family), weigher(family.size, family.mirror))
        weighers = [weigher(s, family.mirror) for s in (*distinct, marked) if s is not None]
        m = operations.stack(sized, *weighers)
        self.unit = 0 if marked is None else operations.unit(weighers[-1])
        starts = [(q, _at(weight, 0)) for q, weight in m.starts]
        if family.mirror:  # the first letter of a half word adds no size
            marks = [(own, x, move) for q, own in starts for x in (0, 1) for move in m.moves(q, x)]
            starts = [
                (q, [*map(sum, zip(own, _at(w, x), strict=True))]) for own, x, (q, w) in marks
            ]
        self._index: dict[object, int] = {}
        self._edges: dict[tuple[int, int, int], Number] = defaultdict(int)
        reached = list(dict.fromkeys(q for q, _ in starts))
        seen = set(reached)
        for q in reached:
            for span, target, weight in m.moves_by_class(q):
                self._move(q, target, span, weight)
                reached += [target] * (target not in seen)
                seen.add(target)
        ends = [(q, _at(weight, 0)) for q in reached for weight in m.ends[q]]
        first, last = (min((size for _, (size, *_) in at), default=0) for at in (starts, ends))
        self.base = whole(first + last, "a size")
        self._starts = [
            (whole(size - first, "a size"), self._name(q, powers), amount)
            for q, (size, *values) in starts
            for powers in self._moments
            for amount in [prod(map(pow, values, powers)) * self._mark(values)]
        ]
        self._ends = [
            (whole(size - last, "a size"), self._name(q, lower), factor * self._mark(values))
            for q, (size, *values) in ends
            for lower, factor in _binomial(top, tuple(values[: len(top)])).items()
            if factor
        ]
        self._finish()

    def _finish(self) -> None:
        self.lag = max((delay for delay, _, _ in self._ends), default=0)
        self.memory = max((delay for _, _, delay in self._edges), default=1)
        self.memory += max((time for time, _, _ in self._starts), default=0)
        self._rows: list[list[Number]] = []

    def _name(self, *key: object) -> int:
        return self._index.setdefault(key, len(self._index))

    def _mark(self, values: Sequence[Number]) -> Number:
        """The power of y for the last of these values, which is that of the marked statistic."""
        return monomial(0, whole(self.unit * values[-1], "a weight")) if self.unit else 1

    def _edge(self, target: int, source: int, delay: Number, factor: Number) -> None:
        if whole(delay, "a size") < 1:
            raise Undecided("the size does not grow with every entry")
        limits.within(delay, limits.ORDER, "for the size of one entry in a count")
        limits.spend(50)
        if factor:
            self._edges[target, source, int(delay)] += factor

    def _move(self, q: int, target: int, span: Span, weight: Weight) -> None:
        """The edges for a move, on each entry of a class."""
        for x in span.values() if span.length else [span.first]:
            size, *added = _at(weight, x)
            for powers in self._moments:
                for lower, factor in _binomial(powers, tuple(added[: len(powers)])).items():
                    factor *= self._mark(added)
                    self._edge(self._name(target, powers), self._name(q, lower), size, factor)
        if span.length is None:
            self._endless(q, target, span, weight)

    def _endless(self, q: int, target: int, span: Span, weight: Weight) -> None:
        """The entries after the first of an endless class, numbered from n = 0.

        The factor is a polynomial in n: the sum of its r-th differences times C(n, r). By Pascal's
        rule, H[r][t] = sum of C(n, r) V[t - (n + 1) gap] is H[r][t - gap] + H[r - 1][t - gap],
        with V in place of H[-1]. Each step of n brings the same power of y.
        """
        (size, *added), gap = _at(weight, span.first), weight[0] * span.step
        mark, rise = self._mark(added), self._mark([weight[-2] * span.step])
        for powers in self._moments:
            entries = (span.first + (n + 1) * span.step for n in range(sum(powers) + 1))
            samples = [
                _binomial(powers, tuple(_at(weight, x)[1 : len(powers) + 1])) for x in entries
            ]
            for lower in samples[0]:
                factors, r, below = [sample[lower] for sample in samples], 0, self._name(q, lower)
                while any(factors):
                    if (q, lower, gap, rise, r) not in self._index:
                        new = self._name(q, lower, gap, rise, r)
                        self._edge(new, new, gap, rise)
                        self._edge(new, below, gap, rise)
                    below = self._name(q, lower, gap, rise, r)
                    self._edge(self._name(target, powers), below, size, factors[0] * mark)
                    factors, r = [b - a for a, b in pairwise(factors)], r + 1

    def equations(self) -> tuple[list[tuple[int, int, Number]], dict[tuple[int, int, int], Number]]:
        """For a search: what starts, by time and name; and factors, by target, source and delay."""
        return list(self._starts), dict(self._edges)

    def rows(self, count: int) -> list[list[Number]]:
        """V[0] to V[count - 1]."""
        rows = self._rows
        for t in range(len(rows), count):
            limits.spend(3 * len(self._edges) * effort(rows[-1] if rows else (), ()))
            row: list[Number] = [0] * len(self._index)
            for time, name, amount in self._starts:
                row[name] += amount * (time == t)
            for (target, source, delay), factor in self._edges.items():
                if delay <= t:
                    row[target] += factor * rows[t - delay][source]
            rows.append(row)
        return rows[:count]

    def totals(self, count: int) -> Iterator[Number]:
        """The totals over whole tuples, from the size `base` on."""
        rows = self.rows(count)
        for t in range(count):
            yield sum(k * rows[t - delay][name] for delay, name, k in self._ends if delay <= t)

    def obeys(self, rule: Sequence[Number]) -> bool:
        """Whether W[t] = sum(rule[i] * V[t + i]) is 0 for every t >= 0.

        Once nothing more starts, W is the same combination of its earlier values as V is. So it
        stays 0 if it is 0 until then and for the longest delay after.
        """
        used = [i for i, a in enumerate(rule) if a]
        rows, factors = self.rows(self.memory + len(rule)), [rule[i] for i in used]
        limits.spend(self.memory * len(used) * len(self._index) * effort(factors, rows[-1]))
        return not any(
            sum(map(mul, factors, column))
            for t in range(self.memory)
            for column in zip(*(rows[t + i] for i in used), strict=True)
        )


system = cache(System)


@cache
def checked_series(sums: System, factors: tuple[Polynomial, ...]) -> lang.Series:
    """The totals of a system as a series, given the factors of a rule that the system obeys."""
    if any(factor[-1:] != (1,) for factor in factors) or not sums.obeys(product_of(factors)):
        raise Rejected("a recurrence does not hold for the count that it is offered for")
    nonzero = [delayed(factor)[0] for factor in factors]
    degree = len(product_of(nonzero)) - 1
    terms = list(sums.totals(sums.lag + len(product_of(factors)) - 1))
    early = len(terms) - degree  # the terms before those that obey the rule without the root 0
    least = shortened(nonzero, terms[early:])
    return series_term(sums.base, terms[: early + len(product_of(least)) - 1], least)
