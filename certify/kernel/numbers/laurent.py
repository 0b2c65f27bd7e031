"""Polynomials in x and y, whose exponents may be negative."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain

from certify.kernel import limits
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.polynomials import effort

Exponents = tuple[int, int]  # of x and of y


class Laurent:
    """A sum of terms (exponents, rational coefficient). It mixes with numbers in + and *."""

    def __init__(self, terms: Iterable[tuple[Exponents, Number]] = ()) -> None:
        found: dict[Exponents, Number] = {}
        for at, a in terms:
            found[at] = found[at] + a if at in found else a
        limits.spend(10 + 3 * len(found))
        self.terms = {at: a for at, a in found.items() if a}

    def __iter__(self) -> Iterator[tuple[Exponents, Number]]:
        return iter(self.terms.items())

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Laurent) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(frozenset(self))

    def __add__(self, other: Number) -> Laurent:
        return Laurent(chain(self, laurent(other))) if other else self

    def __mul__(self, other: Number) -> Laurent:
        if other in (0, 1):
            return self if other else Laurent()
        own, others = self.terms, laurent(other).terms
        limits.spend(len(own) * len(others) * (2 + effort(own.values(), others.values())))
        return Laurent(
            ((i + m, j + n), a * b) for (i, j), a in own.items() for (m, n), b in others.items()
        )

    __radd__, __rmul__ = __add__, __mul__


def monomial(i: int, j: int, coefficient: Number = 1) -> Laurent:
    return Laurent([((i, j), coefficient)])


def laurent(a: Number) -> Laurent:
    return a if isinstance(a, Laurent) else monomial(0, 0, a)
