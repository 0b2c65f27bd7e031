"""A sum over roots, as the sum of top(x) / bottom(x) * x^n."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from certify.kernel.numbers import polynomials
from certify.kernel.numbers.polynomials import Polynomial
from certify.kernel.terms import lang
from certify.kernel.terms.evaluation import rational, value
from certify.kernel.terms.lang import ZERO, X
from certify.kernel.terms.rewriting import bare, free, replace
from certify.lean.statements.code import NotExported, fraction, listed
from certify.lean.statements.helper_forms import unnamed

DEGREE = 24
_OTHER = "a sum over roots is not of a quotient of polynomials times one power of the root"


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


def root_sum(term: lang.RootSum) -> RootSum:
    top, bottom, powers = _parts(term.body)
    polynomial = polynomials.monic(_polynomial(bare(term.polynomial)))
    exponent = powers[0].right if powers else ZERO
    if len(powers) > 1 or "x" in free(bare(exponent)) or not 1 < len(polynomial) <= DEGREE:
        raise NotExported(_OTHER)
    power = lang.Pow(X, lang.Var("c"))
    body = replace(term.body, powers[0], power) if powers else lang.Mul(term.body, power)
    return RootSum(polynomial, top, bottom, exponent, bare(lang.RootSum(term.polynomial, body)))
