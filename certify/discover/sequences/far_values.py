"""Checking asymptotics that the kernel has not proved, against exact values at large c.

This is a test and no proof. The values come from the recurrences, not from the closed form.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction

from certify.discover.sequences import decimals
from certify.discover.sequences.asymptotics import Trend
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, C
from certify.kernel.terms.rewriting import constant, replace

_DISTANCES = (250, 2000)  # the errors are taken near c = n, 2n and 4n, for one such n
_NEGLIGIBLE = Fraction(1, 10**15)

Values = Callable[[int], Fraction | None]


def confirms(trend: Trend, values: Values, firsts: Iterable[int], period: int) -> bool:
    """Whether the error dies away on each progression first + period * n."""
    return all(_dies_away(trend, values, first, period) for first in firsts)


def _dies_away(trend: Trend, values: Values, first: int, period: int) -> bool:
    for distance in _DISTANCES:
        near = first + period * (distance // period)
        sizes = [near + period * (near * (factor - 1) // period) for factor in (1, 2, 4)]
        errors = [error for c in sizes if (error := _error(trend, c, values(c))) is not None]
        if len(errors) == len(sizes) and _tend_to_zero(sizes, errors):
            return True
    return False


def _error(trend: Trend, c: int, value: Fraction | None) -> Fraction | None:
    """What the trend says tends to 0."""
    if value is None:
        return None
    exact, formula = constant(value), replace(trend.formula, C, lang.Int(c))
    error = lang.Sub(exact, formula) if trend.additive else lang.Sub(lang.Div(exact, formula), ONE)
    for low, high in decimals.enclosures(error, trend.roots):
        if high - low < _NEGLIGIBLE * max(_NEGLIGIBLE, abs(low)):
            return low
    return None


def _tend_to_zero(sizes: list[int], errors: list[Fraction]) -> bool:
    """They have to be gone, or fall faster than 1/c, or fall like 1/c and not toward a constant."""
    near, middle, far = map(abs, errors)
    if far < _NEGLIGIBLE:
        return True
    if not far < middle < near:
        return False
    at_infinity = (sizes[2] * errors[2] - sizes[1] * errors[1]) / (sizes[2] - sizes[1])
    return 3 * far < middle or 10 * abs(at_infinity) < far
