"""How a quotient of expansions behaves for large c. Floats choose the dominant root; what is
claimed about it is exact, and the kernel checks it."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import inf, lcm, log
from typing import Any, NamedTuple

import mpmath
import sympy

from certify.discover.sequences import formulas
from certify.discover.sequences.exponentials import UNIT, Base, Expansion, poly
from certify.discover.sequences.formulas import (
    Residue,
    Signed,
    Summand,
    over,
    power,
    product,
    total,
)
from certify.discover.symbolic import from_sympy, to_sympy
from certify.kernel.numbers.algebraic import Algebraic, Number
from certify.kernel.numbers.polynomials import Polynomial, divide, long_division, power_sums
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, ZERO, C, X
from certify.kernel.terms.rewriting import constant, occurrences, replace

_Y = lang.Var("y")
_DIGITS = 30
TIE = 1e-12  # rates of growth that are closer than this count as equal


class Root(NamedTuple):
    """The root of greatest modulus of an irreducible polynomial. It is real."""

    variable: lang.Var
    polynomial: Polynomial
    approximation: float

    @property
    def equation(self) -> lang.Number:
        return formulas.polynomial(self.polynomial, self.variable)

    @property
    def radical(self) -> lang.Def[lang.Number] | None:
        """The root as a named constant, by Cardano's formula, if it is a cubic's only real one."""
        if len(self.polynomial) != 4:
            return None
        last, b, a = map(Fraction, self.polynomial[:3])
        p, q = (3 * b - a**2) / 9, (9 * a * b - 2 * a**3 - 27 * last) / 54
        if q**2 + p**3 <= 0:
            return None
        scale = 3 * lcm(a.denominator, b.denominator, last.denominator)
        surd = sympy.sqrt(sympy.Rational(q**2 + p**3)) * (1 if q >= 0 else -1)
        cube = lang.Root(from_sympy(sympy.together((sympy.Rational(q) + surd) * scale**3)), 3)
        parts = [(False, cube), *[(p > 0, over(constant(abs(p) * scale**2), cube))] * (p != 0)]
        parts += formulas.monomials((-a * scale / 3,))
        name = "rho" if self.variable is X else "sigma"
        return lang.Def(name, over(total(parts), lang.Int(scale)))

    def exact(self) -> Any:
        p = poly(self.polynomial)
        return sympy.CRootOf(p, p.count_roots() - 1 if self.approximation > 0 else 0)


@dataclass(frozen=True)
class Trend:
    """u(c) = formula + o(1) if `additive`, and otherwise u(c) / formula tends to 1."""

    formula: lang.Number
    additive: bool
    scale: lang.Number  # what is subtracted from u(c) if `additive`, or else what it is divided by
    limit: lang.Number  # of that difference or quotient
    roots: tuple[Root, ...] = ()  # what the variables other than c stand for
    is_exact: bool = False  # the o(1) is 0 for large c

    @property
    def is_irrational(self) -> bool:
        return bool(self.roots or occurrences(self.formula, lang.Root))

    def exact(self) -> Any:
        return to_sympy(self.formula, {root.variable.name: root.exact() for root in self.roots})

    def assertion(self, expr: lang.Number) -> lang.Limit | None:
        """The limit, unless it is trivial or needs a root for which the language has no name."""
        if self.is_exact:
            return None
        scale, limit = self.scale, self.limit
        for root in self.roots:
            if root.radical is None:
                return None
            scale, limit = (replace(term, root.variable, root.radical) for term in (scale, limit))
        if self.additive:
            return lang.Limit(expr if scale is ZERO else lang.Sub(expr, scale), limit)
        return lang.Limit(expr if scale is ONE else lang.Div(expr, scale), limit)


class Lead(NamedTuple):
    """The part of an expansion that outgrows the rest exponentially."""

    base: Base
    coefficient: Polynomial


def lead(expansion: Expansion) -> Lead | None:
    """None if several roots have the greatest modulus, and so may cancel one another."""
    if not expansion:
        return Lead(UNIT, ())
    rates = _greatest_rates(expansion)
    if len(rates) > 1 and rates[0][0] - rates[1][0] < TIE:
        return None
    return Lead(rates[0][1], expansion[rates[0][1]])


def growth(expansion: Expansion) -> float:
    """The logarithm of the greatest modulus of a root."""
    return _greatest_rates(expansion)[0][0] if expansion else -inf


def _greatest_rates(expansion: Expansion) -> list[tuple[float, Base]]:
    """The logarithms of the moduli of the roots that may lead, the greatest first."""
    roughly = {base: _rough_growth(base) for base in expansion}
    leading = [base for base in expansion if roughly[base] > max(roughly.values()) - 0.1]
    rates = [
        (float(mpmath.log(abs(root))) / base.step, base)
        for base in leading
        for root in _roots(base)
    ]
    return sorted(rates, reverse=True)


@cache
def _rough_growth(base: Base) -> float:
    """The logarithm of the greatest modulus, near enough to spare finding most roots."""
    sums = power_sums(base.polynomial, 200 + len(base.polynomial))
    sizes = [
        (log(abs(s.numerator)) - log(s.denominator)) / n
        for n, s in enumerate(sums)
        if n >= 200 and s
    ]
    return max(sizes) / base.step


@cache
def _roots(base: Base) -> list[Any]:
    return list(poly(base.polynomial).nroots(_DIGITS, maxsteps=500))


def polynomial_part(above: Lead | None, below: Lead | None) -> Polynomial:
    """The rational polynomial that differs from the quotient by o(1), if the leads show one."""
    if above is None or below is None or above.base != below.base:
        return ()
    whole = long_division(above.coefficient, below.coefficient)[0]
    return () if any(type(a) is Algebraic for a in whole) else whole


def trend(above: Lead, below: Lead, residue: Residue) -> Trend:
    """The trend of above / below."""
    (top, p), (bottom, q) = above, below
    if not p or (top == bottom and len(p) >= len(q)):
        return _additive(long_division(p, q)[0], _Field(top, X))
    fields = _Field(top, X), _Field(bottom, X if top.is_rational or top == bottom else _Y)
    a, b = (divide(p[-1], q[-1]), 1) if top == bottom or bottom.is_rational else (p[-1], q[-1])
    up, down = power(C, max(len(p) - len(q), 0)), power(C, max(len(q) - len(p), 0))
    if top != bottom:
        up, down = (
            product([up, fields[0].power(residue)]),
            product([down, fields[1].power(residue)]),
        )
    limit, scale = over(fields[0].number(a), fields[1].number(b)), over(up, down)
    formula = over(product([limit, up]), down)
    if top.is_rational and top != bottom and bottom.is_rational:
        summand = formulas.scaled((*[0] * (len(p) - len(q)), a), top, residue)
        formula = over(total(summand.signed()), down)
    roots = tuple(dict.fromkeys(root for field in fields for root in field.roots))
    return Trend(formula, False, scale, limit, roots)


def _additive(p: Polynomial, field: _Field) -> Trend:
    parts = [field.monomial(a, j) for j, a in reversed(list(enumerate(p))) if a]
    varying = parts[:-1] if p and p[0] else parts
    limit = field.number(p[0] if p else 0)
    if all(type(a) is not Algebraic for a in p) or not field.roots:
        return Trend(total(parts), True, total(varying), limit)
    return Trend(total(parts), True, total(varying), limit, field.roots)


class _Field:
    """Numbers at a base's dominant root: in radicals if it is quadratic, or else in a variable."""

    def __init__(self, base: Base, variable: lang.Var) -> None:
        self.base, self.variable = base, variable
        self.value = max(_roots(base), key=abs)
        self.radical = max(formulas.real_quadratic_roots(base), key=abs, default=None)
        is_named = self.radical is None and not base.is_rational
        self.roots = (Root(variable, base.polynomial, float(self.value)),) * is_named

    def approximate(self, a: Number) -> float:
        return float(poly(formulas.coordinates(a)).as_expr(self.value))

    def monomial(self, a: Number, j: int) -> Signed:
        """a * c^j."""
        if type(a) is not Algebraic:
            return formulas.monomials((*[0] * j, a))[0]
        if self.radical is not None:
            content, rest = formulas.surd(a, self.radical)
        else:
            content, p = formulas.primitive(formulas.coordinates(a))
            if (content < 0) != (self.approximate(a) < 0):
                content, p = -content, tuple(-k for k in p)
            rest = total(formulas.monomials(p, self.variable)[:: 1 if p[-1] > 0 else -1])
        minus, term = Summand((content,), (rest,)).signed()[0]
        return minus, product([term, power(C, j)])

    def number(self, a: Number) -> lang.Number:
        return total([self.monomial(a, 0)]) if type(a) is Algebraic else constant(a)

    def power(self, residue: Residue) -> lang.Number:
        if self.base == UNIT:
            return ONE
        root = self.variable if self.roots else self.number(formulas.generator(self.base))
        return lang.Pow(root, formulas.index(residue, self.base.step))
