"""A formula in binomials for the coefficients of a series in x and y, where it has a simple one.

The series is split into partial fractions in y. Each denominator has to be A(x) - y^r B(x), where
A and B are a monomial times a power of one binomial 1 - a x^p, the *base*. The coefficient of a
power of y is then a power of the base, over at most one more binomial, which makes a finite sum.
Nothing here is trusted: the formula becomes a claim.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

import sympy

from certify.discover.sequences.formulas import Signed, over, product, total
from certify.discover.symbolic import x, y
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, TRUE, ZERO, C, K
from certify.kernel.terms.rewriting import constant

_SUMMANDS = 40  # a longer formula is no better than the generating function
_PERIOD = 12  # the highest power of x in a binomial that is sought as a multiple
_N = lang.Var("n")


class NoFormula(Exception):
    """The series is not of that kind."""


class _Line(NamedTuple):
    """An affine expression, by its coefficients."""

    c: Fraction = Fraction(0)
    k: Fraction = Fraction(0)
    n: Fraction = Fraction(0)
    constant: Fraction = Fraction(0)

    def plus(self, other: _Line, factor: Fraction | int = 1) -> _Line:
        return _Line(*(a + factor * b for a, b in zip(self, other, strict=True)))

    def times(self, factor: Fraction | int) -> _Line:
        return _Line().plus(self, factor)

    def shifted(self, amount: int) -> _Line:
        return self._replace(constant=self.constant + amount)

    def term(self) -> lang.Number:
        scale = lcm(*(a.denominator for a in self))
        names: tuple[lang.Number, ...] = C, K, _N, ONE
        parts = zip(self.times(scale), names, strict=True)
        signed = [(a < 0, product([lang.Int(abs(int(a))), name])) for a, name in parts if a]
        return over(total(sorted(signed, key=lambda part: part[0])), lang.Int(scale))

    def is_whole(self) -> list[lang.Condition]:
        """The condition for it to be an integer, unless it always is."""
        scale = lcm(*(a.denominator for a in self))
        *varying, rest = (a % scale for a in self.times(scale))
        test = lang.Mod(_Line(*varying).term(), lang.Int(scale))
        return [lang.Cmp("==", test, lang.Int(int(-rest % scale)))] * (scale > 1)


class _Base(NamedTuple):
    """1 - ratio * x^step."""

    ratio: Fraction
    step: int

    def polynomial(self) -> Any:
        return sympy.Poly(1 - sympy.Rational(self.ratio) * x**self.step, x, domain="QQ")


def formula(parts: list[Any]) -> lang.Number:
    """For the sum of some sympy fractions. It may be wrong for the first few c and k."""
    groups: dict[lang.Condition, list[Signed]] = defaultdict(list)
    for factor, numerator in _partial_fractions(parts).items():
        for conditions, summand in _summands(factor, numerator):
            tests = sorted(dict.fromkeys(conditions), key=lambda test: test.nodes)
            groups[tests[0] if len(tests) == 1 else lang.And(*tests) if tests else TRUE] += [
                summand
            ]
    if not 0 < sum(map(len, groups.values())) <= _SUMMANDS:
        raise NoFormula
    plain = sorted(groups.pop(TRUE, []), key=lambda part: part[0])
    cases = [(False, lang.If(test, total(own), ZERO)) for test, own in groups.items()]
    return total(plain + cases)


def _partial_fractions(parts: list[Any]) -> dict[Any, Any]:
    """The numerator over each irreducible factor with y in it, as polynomials in y over Q(x)."""
    field, found = sympy.QQ.frac_field(x), dict[Any, Any]()
    for part in parts:
        above, below = sympy.fraction(sympy.cancel(part))
        top, bottom = (sympy.Poly(p, y, domain=field) for p in (above, below))
        for factor, repeats in _factors(below):
            if repeats > 1 or factor.subs(y, 0) == 0:
                raise NoFormula
            own = sympy.Poly(factor, y, domain=field)
            numerator = (top * bottom.quo(own).invert(own)).rem(own)
            found[factor] = found[factor] + numerator if factor in found else numerator
    return found


def _factors(p: Any) -> list[tuple[Any, int]]:
    return [(factor, repeats) for factor, repeats in sympy.factor_list(p)[1] if factor.has(y)]


def _split(p: Any) -> tuple[Fraction, int, _Base | None, int]:
    """A polynomial in x as a number, times a power of x, times a power of a base."""
    (low,), rest = sympy.Poly(p, x, domain="QQ").terms_gcd()
    number, layers = _fraction(rest.nth(0)), rest.sqf_list()[1]
    if not layers:
        return number, low, None, 0
    if len(layers) > 1 or len(layers[0][0].terms()) > 2:
        raise NoFormula
    layer, repeats = layers[0]
    return number, low, _Base(_fraction(-layer.LC() / layer.nth(0)), layer.degree()), int(repeats)


def _fraction(number: Any) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def _multiple(p: Any) -> _Base:
    """A base that a polynomial divides."""
    for step in range(p.degree(), _PERIOD + 1):
        rest = sympy.Poly(x**step, x, domain="QQ").rem(p)
        if rest.degree() == 0:
            return _Base(1 / _fraction(rest.LC()), step)
    raise NoFormula


def _summands(factor: Any, numerator: Any) -> Iterator[tuple[list[lang.Condition], Signed]]:
    """1 / (A - y^r B) is the sum of y^(r m) B^m / A^(m + 1)."""
    terms = sympy.Poly(factor, y).terms()
    if len(terms) != 2:
        raise NoFormula
    ((r,), upper), (_, lower) = terms
    (b, q, above, rising), (a, low, below, falling) = _split(-upper), _split(lower)
    if low or (above and below and above != below):
        raise NoFormula
    for (j,), own in numerator.terms():
        m = _Line(k=Fraction(1, r), constant=Fraction(-j, r))
        rest = _Line(c=Fraction(1)).plus(m, -q)  # the power of x that is left to make up
        depth = m.times(falling - rising).shifted(falling)  # the power of the base that divides
        for shift, number, base, more, extra in _pieces(own / a, below or above):
            left = rest.shifted(-shift)
            conditions, factors = _coefficient(left, base, depth.shifted(more), extra)
            yield m.is_whole() + conditions, _scaled(number, b / a, m, factors)


def _pieces(
    function: Any, base: _Base | None
) -> Iterator[tuple[int, Fraction, _Base | None, int, _Base | None]]:
    """A function of x as a sum of terms number * x^shift / (base^more * extra)."""
    top, bottom = (sympy.Poly(p, x, domain="QQ") for p in sympy.fraction(sympy.cancel(function)))
    if top.is_zero:
        return
    ((high,), top), ((low,), bottom), more = top.terms_gcd(), bottom.terms_gcd(), 0
    if base is None and bottom.degree():
        base = _multiple(bottom.sqf_part())
    if base:
        own = base.polynomial()
        while (common := bottom.gcd(own)).degree():
            top, bottom, more = top * own.quo(common), bottom.quo(common), more + 1
        while top.rem(own).is_zero:
            top, more = top.quo(own), more - 1
    extra = _multiple(bottom) if bottom.degree() else None
    plain, rest = top.div(bottom)
    for part, divisor in ((plain, None), (extra and rest * extra.polynomial().quo(bottom), extra)):
        for (i,), number in part.terms() if part is not None and not part.is_zero else ():
            yield i + high - low, _fraction(number), base, more, divisor


def _coefficient(
    exponent: _Line, base: _Base | None, depth: _Line, extra: _Base | None
) -> tuple[list[lang.Condition], list[lang.Number]]:
    """Conditions and factors for that of x^exponent in 1 / (base^depth * extra)."""
    if base is None:
        return [], [lang.Delta(exponent.term(), ZERO)]
    steps = exponent.times(Fraction(1, base.step))
    if extra is None:
        return steps.is_whole(), _of_base(base, depth, steps)
    n = _Line(n=Fraction(1))
    others = exponent.plus(n, -base.step).times(Fraction(1, extra.step))
    body, conditions = product(_power(extra.ratio, others) + _of_base(base, depth, n)), []
    if others.n.denominator > 1:
        body = lang.If(others.is_whole()[0], body, ZERO)
    else:
        conditions = others.is_whole()
    return conditions, [lang.Summation(_N, ZERO, steps.term(), body)]


def _of_base(base: _Base, depth: _Line, steps: _Line) -> list[lang.Number]:
    if depth.k < 0:
        return [*_power(-base.ratio, steps), lang.Binomial(depth.times(-1).term(), steps.term())]
    lower = depth.shifted(-1) if depth.k else steps
    upper = steps.plus(depth).shifted(-1)
    return [*_power(base.ratio, steps), lang.Binomial(upper.term(), lower.term())]


def _power(number: Fraction, exponent: _Line) -> list[lang.Number]:
    if number == -1 and all(a.denominator == 1 for a in exponent):
        exponent = _Line(*(a % 2 for a in exponent))
    return [lang.Pow(constant(number), exponent.term())] * (number != 1 and any(exponent))


def _scaled(
    number: Fraction, ratio: Fraction, exponent: _Line, factors: list[lang.Number]
) -> Signed:
    """number * ratio^exponent * the factors, with powers of the ratio moved into the exponent."""
    while ratio.denominator == 1 and abs(ratio) > 1:
        step = (number.numerator % ratio == 0) - (number.denominator % ratio == 0)
        if not step:
            break
        number, exponent = number / ratio**step, exponent.shifted(step)
    top = product([lang.Int(abs(number.numerator)), *_power(ratio, exponent), *factors])
    return number < 0, over(top, lang.Int(number.denominator))
