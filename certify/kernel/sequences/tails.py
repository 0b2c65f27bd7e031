"""Sequences that obey a linear recurrence from some index on."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache, reduce
from math import lcm
from typing import NamedTuple

from certify.kernel import limits
from certify.kernel.meaning.evaluation import added, multiplied
from certify.kernel.numbers import polynomials
from certify.kernel.numbers.algebraic import Algebraic, Monomial, Number, terms_of
from certify.kernel.numbers.polynomials import Polynomial, gcd, layers, long_division, times
from certify.kernel.sequences.roots import UNIT, Roots, products, roots_of, size, union
from certify.kernel.terms import lang


class Split(Exception):
    """The question has one answer only on each residue class of the index, modulo args[0]."""


class Tail(NamedTuple):
    """For every n >= start, at(n) has a value, which is a sum of terms p(n) r^n. Here r is one of
    the roots, and the polynomial p has degree below `repeats`. Nothing is known before `start`."""

    at: Callable[[int], Number]
    start: int
    roots: Roots = UNIT
    repeats: int = 1

    @property
    def order(self) -> int:
        """If this many consecutive terms are 0, so are all that follow."""
        return size(self.roots) * self.repeats

    @property
    def constant(self) -> bool:
        return self.roots == UNIT and self.repeats == 1

    def first(self) -> Number:
        return self.at(self.start)

    def later(self, start: int) -> Tail:
        """The same tail, from no earlier than this."""
        return self if start <= self.start else self._replace(start=start)

    def plus(self, other: Tail) -> Tail:
        return Tail(
            cache(lambda n: added(self.at(n), other.at(n))),
            max(self.start, other.start),
            union(self.roots, other.roots),
            max(self.repeats, other.repeats),
        )

    def times(self, other: Tail) -> Tail:
        product = Tail(
            cache(lambda n: multiplied(self.at(n), other.at(n))),
            max(self.start, other.start),
            products(self.roots, other.roots),
            self.repeats + other.repeats - 1,
        )
        limits.within(product.order, limits.ORDER, "terms in a recurrence")
        return product


def fixed(x: Number, start: int = 0) -> Tail:
    return Tail(lambda _: x, start)


def product_of(factors: Iterable[Polynomial]) -> Polynomial:
    return reduce(times, factors, (1,))


@cache
def spectrum(factors: tuple[Polynomial, ...]) -> tuple[Roots, int]:
    """The roots of a rule that is given in factors, and the most that one is repeated."""
    return roots_of(factors) or UNIT, len(layers(*factors)) or 1


def delayed(rule: Polynomial) -> tuple[Polynomial, int]:
    """The rule without the root 0, and how many terms later that holds."""
    zeros = next(i for i, a in enumerate(rule) if a != 0)
    return rule[zeros:], zeros


def shortened(factors: Sequence[Polynomial], *sequences: Sequence[Number]) -> list[Polynomial]:
    """The least rule, in factors, for some sequences that obey the product P of these factors.

    Each is given by as many terms as P has degree. The sum of u(n) / x^(n+1) is a fraction N / P,
    and the least rule is its denominator in lowest terms.
    """
    rule = product_of(factors)
    numerators = [times(rule, tuple(reversed(u)))[len(u) :] for u in sequences]
    least = []
    for factor in factors:
        common = reduce(gcd, numerators, factor)
        if len(common) > 1:
            numerators = [long_division(top, common)[0] for top in numerators]
        if len(common) < len(factor):
            least.append(long_division(factor, common)[0])
    return least


def _first_terms(u: Tail, count: int) -> list[Number]:
    limits.within(count, limits.ORDER, "terms in a recurrence")
    return [u.at(u.start + n) for n in range(count)]


@cache
def rational_rule(u: Tail) -> list[Polynomial]:
    """The least rule with rational coefficients: that of all the coordinates of its terms."""
    terms = _first_terms(u, u.order)
    unit = lcm(*(x.denominator for x in terms))
    columns: dict[Monomial, list[int]] = {}
    for n, x in enumerate(terms):
        for key, a in terms_of(x):
            columns.setdefault(key, [0] * u.order)[n] = a * (unit // x.denominator)
    return shortened(sorted(u.roots) * u.repeats, *columns.values())


def least_rule(u: Tail) -> list[Polynomial]:
    """The least rule of all, in factors. Each of its roots shows in the sequence."""
    factors = rational_rule(u)
    terms = _first_terms(u, sum(map(len, factors)) - len(factors))
    return shortened(factors, terms) if Algebraic in map(type, terms) else factors


class Series:
    """A count for each size. It obeys the rule with these `factors` from the size `since` on."""

    def __init__(self, term: lang.Series) -> None:
        self.base, self._unit, first_terms = term.base, term.unit, term.first_terms
        self.factors = tuple(map(tuple, term.factors))
        *lower, _ = product_of(self.factors)
        self.order = len(lower)
        self.since = self.base + len(first_terms) - self.order
        self._rule = {i - self.order: -a for i, a in enumerate(lower) if a}
        self._terms = list(first_terms)

    def at(self, size: Number) -> Number:
        if size < self.base or size.denominator != 1:
            return 0
        n, terms = int(size) - self.base, self._terms
        limits.within(n, limits.SIZE, "for a size that is counted")
        while len(terms) <= n:
            if len(terms) % 64 == 0:
                each = polynomials.effort(self._rule.values(), terms[-1:])
                limits.spend(64 * (10 + self.order * each))
            terms.append(sum([a * terms[back] for back, a in self._rule.items()]))
        return polynomials.divide(terms[n], self._unit)


series_of = cache(Series)
