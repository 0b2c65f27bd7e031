"""Solving linear recurrences exactly: each sequence as polynomials times powers, class by class.

sympy factors the characteristic polynomial, and each factor's share of the sequence is fitted to
its first terms. Roots that differ by a root of unity share one base, so (-1)^c and the powers of
sqrt(2) turn into residue classes of c.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from math import gcd, lcm
from operator import mul
from typing import Any, NamedTuple

from sympy import QQ, Poly, integer_nthroot
from sympy.polys.matrices import DomainMatrix

from certify.discover.sequences.fields import at_root, powered
from certify.discover.symbolic import x
from certify.kernel import limits
from certify.kernel.numbers.polynomials import (
    Polynomial,
    divide,
    long_division,
    plus,
    power_sums,
    times,
)
from certify.kernel.terms import lang
from certify.search.values import recurrence, values

_PERIOD = 120  # past this many classes, a periodic part is left as a sum over roots


class Base(NamedTuple):
    """Stands for y^floor(c / step), summed over the roots y of a monic irreducible polynomial."""

    polynomial: Polynomial
    step: int

    @property
    def is_rational(self) -> bool:
        return len(self.polynomial) == 2


UNIT = Base((-1, 1), 1)
# On one residue class: for each base, a polynomial in c whose coefficients are polynomials in y.
Expansion = dict[Base, Polynomial]
Classes = list[Expansion]  # by c modulo the length


@dataclass(frozen=True)
class Recurrent:
    """A sequence from c = first on: sum(rule[i] * u(c + i)) = 0 for every c >= start."""

    term: lang.Number
    first: int
    start: int
    rule: Polynomial
    initial: tuple[Fraction, ...]  # from `first`, up to where the rule takes over

    @classmethod
    def of(cls, term: lang.Number, first: int) -> Recurrent:
        rule = tuple(divide(a, 1) for a in recurrence(term, first))
        delay = next(i for i, a in enumerate(rule) if a)
        found = values(term, first, first + len(rule) - 1).values()
        if None in found:
            raise limits.Undefined("the expression does not have a value at every large c")
        initial = tuple(Fraction(value or 0) for value in found)[:-1]
        return cls(term, first, first + delay, rule[delay:], initial)

    def terms(self, count: int) -> list[Any]:
        """The values from `start` on."""
        return _extended(self.initial[self.start - self.first :], self.rule, count)

    @cached_property
    def factors(self) -> list[tuple[Polynomial, int]]:
        """The monic irreducible factors of the rule, with their multiplicities."""
        return [(_tuple(f.monic()), n) for f, n in poly(self.rule).factor_list()[1]]


def poly(p: Polynomial) -> Any:
    return Poly([QQ(a.numerator, a.denominator) for a in reversed(p)], x, domain=QQ)


def _tuple(p: Any) -> Polynomial:
    return tuple(divide(int(a.p), int(a.q)) for a in reversed(p.all_coeffs()))


def _extended(initial: Sequence[Any], rule: Polynomial, count: int) -> list[Any]:
    terms = [divide(a, 1) for a in initial]
    while len(terms) < count:
        terms.append(-sum(map(mul, rule[:-1], terms[len(terms) - len(rule) + 1 :])))
    return terms


def combine(*parts: tuple[Polynomial, Expansion]) -> Expansion:
    """The sum of expansions, each times a rational polynomial in c."""
    total: Expansion = {}
    for factor, expansion in parts:
        for base, p in expansion.items():
            total[base] = plus(total.get(base, ()), times(factor, p))
    return {base: p for base, p in total.items() if p}


def expand(sequences: Sequence[Recurrent]) -> list[Classes]:
    """Each sequence from its `start` on, all with one period and the same choice of bases."""
    factors = sorted({f for u in sequences for f, _ in u.factors}, key=lambda f: (len(f), f))
    bases, period = {}, 1
    for f in factors:
        classes, base = _radical(f) or _collapsed(f, factors)
        if lcm(period, classes) > _PERIOD:
            classes, base = 1, Base(f, 1)
        bases[f], period = (classes, base), lcm(period, classes)
    result = []
    for u in sequences:
        shares = [_share(u, f, n, *bases[f]) for f, n in u.factors]
        result.append([combine(*(((1,), s[r % len(s)]) for s in shares)) for r in range(period)])
    return result


@cache
def _radical(f: Polynomial) -> tuple[int, Base] | None:
    """If some power of the roots is a positive rational: the least exponent, and the base."""
    power: Polynomial = (1,)
    for k in range(1, _PERIOD + 1):
        power = long_division((0, *power), f)[1]
        if len(power) == 1 and power[0] > 0:
            for step in (step for step in range(1, k + 1) if k % step == 0):
                parts = [integer_nthroot(n, k // step) for n in power[0].as_integer_ratio()]
                if parts[0][1] and parts[1][1]:
                    return k, Base((divide(-int(parts[0][0]), int(parts[1][0])), 1), step)
    return None


def _collapsed(f: Polynomial, factors: Sequence[Polynomial]) -> tuple[int, Base]:
    """The least exponent that takes the most roots to the same powers as those of f."""
    small = [g for g in factors if len(g) <= 25 and not _radical(g)]

    def gain(k: int) -> Fraction:
        same = [g for g in small if powered(g, k) == powered(f, k)] if f in small else [f]
        return Fraction(sum(len(g) - 1 for g in same), len(powered(f, k)) - 1)

    stride = gcd(*(i for i, a in enumerate(f) if a))
    k = max(sorted({1, stride, *((2, 3, 4, 6) if f in small else ())}), key=gain)
    return k, Base(powered(f, k), k)


def _share(u: Recurrent, f: Polynomial, multiplicity: int, classes: int, base: Base) -> Classes:
    """The part of u that belongs to the roots of f."""
    own = poly(f) ** multiplicity
    others = poly(u.rule).quo(own)
    projector = _tuple(others * _inverse(others, own))  # 1 at these roots and 0 at the others
    terms = u.terms(len(u.rule) + own.degree())
    first = [sum(map(mul, projector, terms[n:])) for n in range(own.degree())]
    degree = len(base.polynomial) - 1
    unknowns = degree * multiplicity
    terms = _extended(first, _tuple(own), classes * unknowns)
    sums = power_sums(base.polynomial, (u.start + len(terms)) // base.step + degree)
    result = []
    for residue in range(classes):
        lowest = u.start + (residue - u.start) % classes
        rows = [
            [c**j * sums[c // base.step + i] for j in range(multiplicity) for i in range(degree)]
            + [terms[c - u.start]]
            for c in range(lowest, lowest + classes * unknowns, classes)
        ]
        a = _solved(rows)
        p = [at_root(a[j : j + degree], base.polynomial) for j in range(0, unknowns, degree)]
        result.append({base: tuple(p)})
    return result


def _inverse(p: Any, modulus: Any) -> Any:
    """By a linear system: in Euclid's algorithm the fractions grow far larger."""
    size, columns = modulus.degree(), [p.rem(modulus)]
    while len(columns) < size:
        columns.append((columns[-1] * poly((0, 1))).rem(modulus))
    padded = [_tuple(column) + (0,) * size for column in (*columns, poly((1,)))]
    return poly(_solved([[column[i] for column in padded] for i in range(size)]))


def _solved(rows: list[list[Any]]) -> Polynomial:
    """The solution of a regular linear system, whose last column is its right side."""
    entries = [[QQ(a.numerator, a.denominator) for a in row] for row in rows]
    reduced = DomainMatrix(entries, (len(rows), len(rows) + 1), QQ).rref()[0].to_list()
    return tuple(divide(int(row[-1].numerator), int(row[-1].denominator)) for row in reduced)
