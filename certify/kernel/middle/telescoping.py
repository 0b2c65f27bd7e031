"""A rule for the coefficients of a rational series along a line, by creative telescoping.

Series are taken in x and then in y. They form a field, so each quotient of polynomials is just one
series, and the rules of differentiation hold. Write X for x d/dx, and Y for y d/dy.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from certify.kernel import limits
from certify.kernel.generating.ratios import Ratio
from certify.kernel.limits import Rejected
from certify.kernel.middle.rules import Rule, composed, rule_from
from certify.kernel.numbers.laurent import Laurent, monomial
from certify.kernel.numbers.polynomials import Polynomial, plus
from certify.kernel.witnesses import Inquiry


def derived(p: Laurent, axis: int) -> Laurent:
    """X p for the axis 0, and Y p for 1."""
    return Laurent((at, a * at[axis]) for at, a in p)


def numerators(top: Laurent, bottom: Laurent) -> Iterator[Laurent]:
    """For j = 0, 1, 2, ...: X^j (top / bottom), times bottom^(j+1)."""
    for j in range(limits.DEGREE + 1):
        yield top
        top = derived(top, 0) * bottom + top * derived(bottom, 0) * (-1 - j)


def straightened(series: Ratio, run: int, rise: int, level: int) -> tuple[Laurent, Laurent]:
    """The numerator and denominator of a series whose terms without y are those x^i y^j of this one
    with run * j - rise * i = level. As the run is positive, the exponents keep their order."""
    turned = series.mapped(lambda at, a: ((at[0], run * at[1] - rise * at[0]), a))
    return turned.top * monomial(0, -level), turned.bottom


def constant_term_rule(top: Laurent, bottom: Laurent, inquiry: Inquiry) -> Rule:
    """A rule for v(m), the coefficient of x^m y^0 in R = top / bottom.

    The witness is an operator L, a sum of terms a x^i X^j with j <= r, and polynomials P and E(x)
    such that L R = Y (P / (E bottom^r)). The right side has no term without y. On the left, that
    of x^m is the sum of a (m - i)^j v(m - i).
    """
    witness = inquiry.ask("telescoper", (top, bottom))
    operator, p, scale = (Laurent(((i, j), a) for i, j, a in terms) for terms in witness)
    powers = [j for (_, j), _ in operator]
    r = max([1, *powers])
    if not scale or derived(scale, 1) or min(powers, default=-1) < 0 or r > limits.DEGREE:
        raise Rejected("a telescoper is malformed")
    left = Laurent()  # L R, times bottom^(r+1)
    for j, numerator in zip(range(r + 1), numerators(top, bottom), strict=False):
        left = left * bottom + numerator * Laurent(((i, 0), a) for (i, n), a in operator if n == j)
    if left * scale != derived(p, 1) * bottom + p * derived(bottom, 1) * -r:
        raise Rejected("a telescoper does not give a derivative")
    terms: dict[int, Polynomial] = defaultdict(tuple)
    for (i, j), a in operator:
        terms[-i] = plus(terms[-i], composed((0,) * j + (a,), 1, -i))
    return rule_from(terms, 0)
