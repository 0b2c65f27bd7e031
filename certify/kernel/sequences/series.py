"""A number for each size, given by a recurrence: what a total becomes once it has been counted.

`lang.Counted` is its value at a size. Only the kernel makes such terms.
Equal series are one term, so all claims share the work on them.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from math import lcm

from certify.kernel import limits
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.polynomials import Polynomial, divide, effort
from certify.kernel.sequences.tails import product_of
from certify.kernel.terms import lang
from certify.kernel.terms.term import Terms


def series_term(
    base: int, first_terms: Sequence[Number], factors: Sequence[Polynomial]
) -> lang.Series:
    """0 below `base`, then the first terms, and then what the product of the factors gives."""
    unit = lcm(*(x.denominator for x in first_terms))
    scaled = Terms(*(int(x * unit) for x in first_terms))
    return lang.Series(base, unit, scaled, Terms(*(Terms(*map(int, factor)) for factor in factors)))


class Series:
    """It obeys the rule with these `factors` from the size `since` on."""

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
                limits.spend(64 * (10 + self.order * effort(self._rule.values(), terms[-1:])))
            terms.append(sum([a * terms[back] for back, a in self._rule.items()]))
        return divide(terms[n], self._unit)


series_of = cache(Series)
