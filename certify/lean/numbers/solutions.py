"""The closed form of a sequence, found from its first terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from math import gcd, lcm
from typing import NamedTuple

from certify.kernel.limits import Undecided
from certify.lean.numbers import forms
from certify.lean.numbers.forms import Form, Monomial
from certify.lean.statements.code import NotExported
from certify.search.witnesses.recurrences import minimal

PERIOD, FIRST_TERMS, TERMS = 120, 48, 400


class Finer(Exception):
    """A progression of c has to be split into so many."""

    def __init__(self, factor: int) -> None:
        self.factor = factor


class Later(Exception):
    """No single form holds on this progression, but one may from a later start."""


class Closed(NamedTuple):
    """0 below `low`, then some early values, and then a form for each remainder."""

    low: int
    early: tuple[Fraction, ...]
    forms: tuple[Form, ...]

    def form(self, a: int, b: int) -> Form:
        """At a + b * n."""
        n, period = a - self.low - len(self.early), len(self.forms)
        if n < 0 and b:
            raise Later
        if n < 0:
            return forms.line(self.early[a - self.low] if a >= self.low else 0)
        if b % period:
            raise Finer(period // gcd(period, b))
        return forms.along(self.forms[n % period], n // period, b // period)

    def written(self) -> list[object]:
        return [self.low, self.early, [list(form.items()) for form in self.forms]]


def rule_of(terms: Callable[[int], Sequence[Fraction | int]]) -> list[Fraction]:
    """The least monic polynomial that a sequence seems to obey, lowest coefficient first."""
    for count in FIRST_TERMS, 120, TERMS:
        with suppress(Undecided):
            rule = minimal(terms(count))
            if 2 * len(rule) + 12 <= count:
                return [Fraction(k) for k in rule]
    raise NotExported(f"a sequence obeys no recurrence that {TERMS} terms show")


@cache
def _factors(rule: tuple[Fraction, ...]) -> list[tuple[list[Fraction], int]]:
    """Each irreducible factor as x^d = rule[0] + rule[1] x + ..., with its multiplicity."""
    import sympy

    polynomial = sympy.Poly(rule[::-1], sympy.Symbol("x"), domain="QQ")
    return [
        ([-Fraction(k.p, k.q) for k in factor.monic().all_coeffs()[:0:-1]], multiplicity)
        for factor, multiplicity in polynomial.factor_list()[1]
    ]


@cache
def _basis(rule: tuple[Fraction, ...]) -> tuple[int, list[Monomial]]:
    """A period, and the solutions on the multiples of it."""
    scale = _integral_scale(rule)
    whole = tuple(int(k * scale ** (len(rule) - j)) for j, k in enumerate(rule))
    for period in range(1, PERIOD + 1):
        ratio, *rest = forms.reduced_power(whole, period)
        if not any(rest):
            return period, [Monomial(0, Fraction(ratio, scale**period))]
    period = gcd(len(whole), *(j for j, k in enumerate(whole) if k))
    waves = (forms.wave(whole[::period], shift) for shift in range(len(whole) // period))
    return period, [Monomial(0, Fraction(1, scale**period), (wave,)) for wave in waves]


def _integral_scale(rule: Sequence[Fraction]) -> int:
    """The least integer that takes the roots to algebraic integers."""
    from sympy import factorint

    scale = 1
    for j, k in enumerate(rule):
        for prime, times in factorint(k.denominator).items():
            scale = lcm(scale, int(prime) ** -(-int(times) // (len(rule) - j)))
    return scale


def solved(rows: list[list[Fraction]]) -> list[Fraction]:
    """The solution of a square system of equations; each row ends with its right side."""
    for i in range(len(rows)):
        at = next((j for j in range(i, len(rows)) if rows[j][i]), None)
        if at is None:
            raise NotExported("a closed form could not be found for a sequence")
        rows[i], rows[at] = rows[at], rows[i]
        pivot = [x / rows[i][i] for x in rows[i]]
        rows = [[x - row[i] * y for x, y in zip(row, pivot, strict=True)] for row in rows]
        rows[i] = pivot
    return [row[-1] for row in rows]


def closed(low: int, terms: Callable[[int], Sequence[Fraction | int]]) -> Closed:
    """`terms` gives so many terms, from the index `low` on."""
    rule = rule_of(terms)
    early = next(i for i, k in enumerate(rule) if k)
    parts = [(*_basis(tuple(factor)), times) for factor, times in _factors(tuple(rule[early:]))]
    period = lcm(*(step for step, _, _ in parts))
    if period > PERIOD:
        raise NotExported(f"a closed form has more than {PERIOD} cases")
    basis = dict.fromkeys(
        Monomial(
            n, ratio ** (period // step), tuple(w._replace(step=period // step) for w in waves)
        )
        for step, monomials, times in parts
        for _, ratio, waves in monomials
        for n in range(times)
    )
    values = [Fraction(x) for x in terms(early + period * (len(basis) + 1))]
    rows = [
        [forms.constant(forms.along({m: forms.ONE}, n, 0)) or Fraction(0) for m in basis]
        for n in range(len(basis))
    ]
    solutions = [
        solved([[*row, values[early + r + period * n]] for n, row in enumerate(rows)])
        for r in range(period)
    ]
    fitted = (forms.form(zip(basis, factors, strict=True)) for factors in solutions)
    return Closed(low, tuple(values[:early]), tuple(fitted))
