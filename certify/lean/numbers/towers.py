"""The radicals of an export, and algebraic numbers as polynomials in them."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor, prod
from typing import NamedTuple

from sympy import integer_nthroot

from certify.kernel.numbers.algebraic import Number, Root, terms_of
from certify.lean.statements.code import NotExported

UNIT = 2**64  # the intervals around the radicals have ends that are multiples of 1/UNIT
Poly = list[tuple[list[int], int]]  # the exponents of each monomial, and its coefficient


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


class Tower:
    def __init__(self) -> None:
        self.radicals = [Radical(0, [], Fraction(0), Fraction(0))]
        self._places: dict[Root, int] = {}

    def _place(self, root: Root) -> int:
        if root not in self._places:
            radicand = self.exact(-root.radicand if root.imaginary else root.radicand).re
            low, high = self._bounds(radicand)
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
            powers = [exponents.get(i, 0) for i in range(max(exponents, default=-1) + 1)]
            halves, part = divmod(sum(n for root, n in monomial if root.imaginary), 2)
            parts[part].append((powers, k * (-1) ** halves))
        return Exact(*parts, x.denominator)

    def _bounds(self, poly: Poly) -> tuple[Fraction, Fraction]:
        low = high = Fraction(0)
        for powers, k in poly:
            factors = list(zip(self.radicals, powers, strict=False))
            least = k * prod(radical.low**n for radical, n in factors)
            most = k * prod(radical.high**n for radical, n in factors)
            low, high = low + min(least, most), high + max(least, most)
        return low, high

    def require_apart(self, poly: Poly) -> None:
        """Refuse a number unless its interval shows its sign."""
        low, high = self._bounds(poly)
        if low <= 0 <= high and low != high:
            raise NotExported("two irrational numbers are too near for the intervals in Lean")


def _order(monomial: frozenset[tuple[Root, int]]) -> list[tuple[int, int]]:
    return sorted((root.level, n) for root, n in monomial)
