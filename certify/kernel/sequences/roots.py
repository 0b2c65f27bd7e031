"""Finite sets of numbers, each given as the roots of some monic rational polynomials.

No root is repeated, in one polynomial or between two, and none is 0. Small polynomials are kept
apart, since the work on them grows much faster than their degrees.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from operator import mul

from certify.kernel import limits
from certify.kernel.numbers import polynomials
from certify.kernel.numbers.polynomials import Polynomial, layers, power_sums, with_power_sums

Roots = frozenset[Polynomial]
UNIT: Roots = frozenset([(-1, 1)])  # the number 1 alone


@cache
def _without(p: Polynomial, q: Polynomial) -> Polynomial:
    return polynomials.long_division(p, polynomials.gcd(p, q))[0]


def roots_of(monic: Iterable[Polynomial]) -> Roots:
    """All the roots of some monic polynomials, none of which has the root 0."""
    found: list[Polynomial] = []
    distinct = {layers(p)[0] for p in monic if len(p) > 1}
    for p in sorted(distinct, key=lambda p: (len(p), p)):
        if len(p) > 2:
            limits.spend(5 * len(found))
            for smaller in found:
                p = _without(p, smaller)
        if len(p) > 1:
            found.append(p)
    return frozenset(found)


def size(roots: Roots) -> int:
    return sum(map(len, roots)) - len(roots)


@cache
def union(a: Roots, b: Roots) -> Roots:
    return roots_of(a | b)


@cache
def powered(roots: Roots, k: int) -> Roots:
    """The k-th powers."""
    limits.within(k, limits.PERIOD, "for the step of a size or an index")
    if k == 1:
        return roots
    return roots_of(with_power_sums(power_sums(p, k * (len(p) - 1) + 1)[::k]) for p in roots)


@cache
def products(a: Roots, b: Roots) -> Roots:
    """Each root of a times each root of b."""
    limits.within(size(a) * size(b), limits.ORDER, "terms in a recurrence")
    limits.spend(5 * len(a) * len(b))
    return roots_of(_products(p, q) for p in a for q in b)


@cache
def _products(p: Polynomial, q: Polynomial) -> Polynomial:
    count = (len(p) - 1) * (len(q) - 1) + 1
    return with_power_sums(list(map(mul, power_sums(p, count), power_sums(q, count))))
