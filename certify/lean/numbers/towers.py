"""The radicals of an export, and algebraic numbers as polynomials in them."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from itertools import zip_longest
from math import ceil, floor, prod
from typing import NamedTuple

from sympy import integer_nthroot

from certify.kernel.numbers.algebraic import Number, Root, terms_of
from certify.lean.statements.code import NotExported

UNIT = 2**64  # the intervals around the radicals have ends that are multiples of 1/UNIT
Powers = tuple[int, ...]  # the exponent of each radical in turn, with no 0 at the end
Poly = list[tuple[Powers, int]]


class Radical(NamedTuple):
    """A positive root, with an interval around it. With degree 0 it is the variable c."""

    degree: int
    radicand: Poly
    low: Fraction
    high: Fraction


class Exact(NamedTuple):
    re: Poly
    im: Poly
    bottom: int


def product(a: Powers, b: Powers) -> Powers:
    powers = [m + n for m, n in zip_longest(a, b, fillvalue=0)]
    while powers and not powers[-1]:
        powers.pop()
    return tuple(powers)


class Tower:
    def __init__(self) -> None:
        self.radicals = [Radical(0, [], Fraction(0), Fraction(0))]
        self._places: dict[Root, int] = {}

    def _place(self, root: Root) -> int:
        if root not in self._places:
            radicand = self.exact(-root.radicand if root.imaginary else root.radicand).re
            low, high = self.bounds(radicand)
            if low < 0:
                raise NotExported("a number under a root is too near to 0")
            ends = floor(low * UNIT**root.degree), ceil(high * UNIT**root.degree)
            below, above = (int(integer_nthroot(end, root.degree)[0]) for end in ends)
            interval = Fraction(below, UNIT), Fraction(above + 1, UNIT)
            self._places[root] = len(self.radicals)
            self.radicals.append(Radical(root.degree, radicand, *interval))
        return self._places[root]

    def exact(self, x: Number) -> Exact:
        """Where the kernel has the square root of a negative number, this has i times a radical."""
        parts: tuple[Poly, Poly] = [], []
        for monomial, k in sorted(terms_of(x), key=lambda term: _order(term[0])):
            ordered = sorted(monomial, key=lambda factor: factor[0].level)
            exponents = {self._place(root): n for root, n in ordered}
            powers = tuple(exponents.get(i, 0) for i in range(max(exponents, default=-1) + 1))
            halves, part = divmod(sum(n for root, n in monomial if root.imaginary), 2)
            parts[part].append((powers, k * (-1) ** halves))
        return Exact(*parts, x.denominator)

    def reduced(self, powers: Powers) -> dict[Powers, int]:
        """A product of radicals, with each exponent below its degree."""
        for i, (radical, n) in enumerate(zip(self.radicals, powers, strict=False)):
            if 0 < radical.degree <= n:
                lower = (*powers[:i], n - radical.degree, *powers[i + 1 :])
                total: dict[Powers, int] = defaultdict(int)
                for factor, k in radical.radicand:
                    for monomial, j in self.reduced(product(lower, factor)).items():
                        total[monomial] += k * j
                return total
        return {powers: 1}

    def bounds(self, poly: Poly) -> tuple[Fraction, Fraction]:
        low = high = Fraction(0)
        for powers, k in poly:
            factors = list(zip(self.radicals, powers, strict=False))
            least = k * prod(radical.low**n for radical, n in factors)
            most = k * prod(radical.high**n for radical, n in factors)
            low, high = low + min(least, most), high + max(least, most)
        return low, high

    def require_apart(self, poly: Poly) -> None:
        """Refuse a number unless its interval shows its sign."""
        low, high = self.bounds(poly)
        if low <= 0 <= high and low != high:
            raise NotExported("two irrational numbers are too near for the intervals in Lean")


def _order(monomial: frozenset[tuple[Root, int]]) -> list[tuple[int, int]]:
    return sorted((root.level, n) for root, n in monomial)
