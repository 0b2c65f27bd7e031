"""Asymptotics in decimals. Every digit is right: intervals are narrowed until it is settled."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from functools import cache
from typing import Any

from mpmath import libmp
from mpmath.ctx_iv import MPIntervalContext

from certify.discover.sequences.asymptotics import Root, Trend
from certify.discover.sequences.exponentials import poly
from certify.kernel.meaning.evaluation import rational, whole
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import bare
from certify.kernel.terms.term import Term
from certify.syntax.printing import show
from certify.syntax.printing.conventions import free

SIGNIFICANT = 7
_BITS = (64, 256, 1024, 4096, 16384)  # a coefficient may be a difference of huge numbers


def of_trend(trend: Trend) -> str | None:
    """The formula with a decimal for each constant that holds a root; None if there is none."""
    decimals: dict[str, str | None] = {}

    def marked(term: lang.Number) -> lang.Number:
        if not free(term) - {"c"}:
            return term
        if "c" in free(term):
            return term.rebuilt(marked)
        name = f"decimal{len(decimals)}x"  # terms have no decimals, so a name keeps the place
        decimals[name] = of_constant(term, trend.roots)
        return lang.Var(name)

    text = show(marked(trend.formula), "number")
    for name, digits in decimals.items():
        if digits is None:
            return None
        text = text.replace(name, f"({digits})" if digits.startswith("-") else digits)
    return text if decimals else None


def of_constant(term: lang.Number, roots: Sequence[Root]) -> str | None:
    """A real number in the roots' variables, rounded; None if the rounding cannot be settled."""
    for low, high in enclosures(term, roots):
        if _rounded(low) == _rounded(high):
            return _rounded(low)
    return None


def enclosures(term: lang.Number, roots: Sequence[Root]) -> Iterator[tuple[Fraction, Fraction]]:
    """Ever narrower intervals around a real number in the roots' variables."""
    context = MPIntervalContext()
    for context.prec in _BITS:
        known: dict[Term, Any] = {root.variable: _around(root, context) for root in roots}
        interval = _enclosure(term, known, context)
        if abs(interval).b < context.inf:
            low, high = (Fraction(*map(int, libmp.to_rational(end))) for end in interval._mpi_)
            yield low, high


@cache
def _isolated(root: Root, bits: int) -> Any:
    """The root is real and of greatest modulus, so it is the first or the last of the real ones."""
    p = poly(root.polynomial)
    (low, high), _ = p.intervals()[-1 if root.approximation > 0 else 0]
    return p.refine_root(low, high, eps=Fraction(1, 2**bits), fast=True)


def _around(root: Root, context: Any) -> Any:
    low, high = (context.mpf(int(end.p)) / int(end.q) for end in _isolated(root, context.prec))
    return context.mpf([low.a, high.b])


def _enclosure(term: Term, known: Mapping[Term, Any], context: Any) -> Any:
    def of(part: Term) -> Any:
        return _enclosure(part, known, context)

    match term:
        case lang.Int(value):
            return context.mpf(value)
        case lang.Neg(a):
            return -of(a)
        case lang.Add(a, b):
            return of(a) + of(b)
        case lang.Sub(a, b):
            return of(a) - of(b)
        case lang.Mul(a, b):
            return of(a) * of(b)
        case lang.Div(a, b):
            return of(a) / of(b)
        case lang.Pow(a, exponent):
            return of(a) ** whole(rational(bare(exponent)), "an exponent")
        case lang.Root(a, 2):
            return context.sqrt(of(a))
    return known[term]


def _rounded(x: Fraction) -> str:
    value = Context(SIGNIFICANT).divide(Decimal(x.numerator), Decimal(x.denominator))
    return f"{value:.{SIGNIFICANT}g}".lower().replace("e+", "e")
