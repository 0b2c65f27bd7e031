"""A sum over roots, as the sum of top(x) / bottom(x) * x^n."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from certify.kernel.meaning.evaluation import rational, value
from certify.kernel.numbers import polynomials
from certify.kernel.numbers.polynomials import Polynomial
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, ZERO, C, X
from certify.kernel.terms.rewriting import bare, free, occurrences, replace, total_of
from certify.lean.statements.code import NotExported, fraction, listed
from certify.lean.statements.helper_forms import unnamed

DEGREE = 24
_OTHER = "a sum over roots is not of quotients of polynomials times powers of the root"


class RootSum(NamedTuple):
    polynomial: Polynomial  # monic
    top: Polynomial
    bottom: Polynomial
    exponent: lang.Number
    general: lang.Number  # the same sum, with c for the exponent

    def arguments(self) -> list[str]:
        return [
            listed(fraction(_rational(k)) for k in part)
            for part in (self.polynomial, self.top, self.bottom)
        ]

    def at(self, n: int) -> Fraction:
        return _rational(value(self.general, {"c": n}))


def _rational(x: object) -> Fraction:
    if not isinstance(x, int | Fraction):
        raise NotExported(_OTHER)
    return Fraction(x)


def _polynomial(term: lang.Number) -> Polynomial:
    """Of a bare term."""
    match term:
        case _ if not free(term):
            return polynomials.plus((), (rational(term),))
        case lang.Var("x"):
            return (0, 1)
        case lang.Add(a, b):
            return polynomials.plus(_polynomial(a), _polynomial(b))
        case lang.Mul(a, b):
            return polynomials.times(_polynomial(a), _polynomial(b))
        case lang.Div(a, k) if not free(k) and rational(k):
            return polynomials.times(_polynomial(a), (1 / _rational(rational(k)),))
        case lang.Pow(a, lang.Int(n)) if 0 <= n <= DEGREE:
            return (
                polynomials.times(_polynomial(a), _polynomial(lang.Pow(a, lang.Int(n - 1))))
                if n
                else (1,)
            )
    raise NotExported(_OTHER)


def _parts(
    term: lang.Number,
) -> tuple[Polynomial, Polynomial, list[lang.Pow[lang.Number, lang.Number]]]:
    """The factors above and below the line, and the powers of x that are not polynomials."""
    match unnamed(term):
        case lang.Mul(a, b):
            (p, q, first), (r, s, second) = _parts(a), _parts(b)
            return polynomials.times(p, r), polynomials.times(q, s), first + second
        case lang.Div(a, b):
            p, q, powers = _parts(a)
            return p, polynomials.times(q, _polynomial(bare(b))), powers
        case lang.Pow(base, n) as power if base is X and (
            not isinstance(n, lang.Int) or not 0 <= n.value <= DEGREE
        ):
            return (1,), (1,), [power]
    return _polynomial(bare(term)), (1,), []


def _is_varying(term: lang.Number) -> bool:
    return bool(free(bare(term)) - {"x"})


def _summands(term: lang.Number) -> list[list[lang.Number]]:
    """The factors of each term of a sum, multiplied out as far as they depend on c."""
    match term:
        case _ if not _is_varying(term) or "x" not in free(bare(term)):
            return [[term]]
        case lang.Def(_, body):
            return _summands(body)
        case lang.Add(a, b):
            return _summands(a) + _summands(b)
        case lang.Sub(a, b):
            return _summands(a) + _summands(lang.Neg(b))
        case lang.Neg(a):
            return _summands(lang.Mul(lang.Int(-1), a))
        case lang.Mul(a, b):
            return [left + right for left in _summands(a) for right in _summands(b)]
        case lang.Div(a, b) if not _is_varying(b) or "x" not in free(bare(b)):
            return _summands(lang.Mul(a, lang.Div(ONE, b)))
        case lang.Pow(lang.Var("x"), _):
            return [[term]]
    raise NotExported(_OTHER)


def _simple_sum(polynomial: lang.Number, factors: list[lang.Number]) -> lang.Number:
    """What does not depend on the root is taken out, and the powers of the root are gathered."""
    inside: lang.Number = ONE
    outside, exponents = [], []
    for factor in factors:
        if not _is_varying(factor):
            inside = lang.Mul(inside, factor)
        elif isinstance(factor, lang.Pow) and factor.left is X:
            exponents.append(factor.right)
        else:
            outside.append(factor)
    if len(exponents) > 1:
        if not any(_polynomial(bare(polynomial))[:1]):
            raise NotExported("a sum over roots multiplies two powers of the root 0")
        # Each exponent has to be an integer, and a sequence has values only at those.
        exponents = [lang.Call(lang.Formula(C), exponent) for exponent in exponents]
    if exponents:
        inside = lang.Mul(inside, lang.Pow(X, total_of(exponents)))
    product: lang.Number = lang.RootSum(polynomial, inside)
    for factor in outside:
        product = lang.Mul(factor, product)
    return product


def expanded(term: lang.RootSum) -> lang.Number:
    """The same number, made of sums that `root_sum` takes."""
    with suppress(NotExported):
        root_sum(term)
        return term
    if not _is_varying(term.body):
        raise NotExported(_OTHER)
    summed = total_of([_simple_sum(term.polynomial, factors) for factors in _summands(term.body)])
    for part in occurrences(summed, lang.RootSum):
        root_sum(part)  # which refuses what is still no such sum
    return summed


def root_sum(term: lang.RootSum) -> RootSum:
    top, bottom, powers = _parts(term.body)
    polynomial = _polynomial(bare(term.polynomial))
    exponent = powers[0].right if powers else ZERO
    if len(powers) > 1 or "x" in free(bare(exponent)) or not 1 < len(polynomial) <= DEGREE:
        raise NotExported(_OTHER)
    power = lang.Pow(X, lang.Var("c"))
    body = replace(term.body, powers[0], power) if powers else lang.Mul(term.body, power)
    general = bare(lang.RootSum(term.polynomial, body))
    return RootSum(polynomials.monic(polynomial), top, bottom, exponent, general)
