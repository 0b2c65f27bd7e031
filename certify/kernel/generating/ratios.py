"""Rational series in x and y, and their coefficients."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache
from math import lcm, prod
from typing import NamedTuple

from certify.kernel import limits
from certify.kernel.limits import Undecided, Undefined
from certify.kernel.meaning.evaluation import rational, whole
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.laurent import Exponents, Laurent, laurent, monomial
from certify.kernel.numbers.polynomials import divide, effort
from certify.kernel.terms import lang
from certify.kernel.terms.lang import X, Y
from certify.kernel.terms.rewriting import constant, free, memoized, total_of

UNIT = laurent(1)
Row = dict[int, Number]  # the coefficients of one power of x, by the exponent of y
_BLOCK = 32  # rows that are kept together


class Ratio(NamedTuple):
    """top / (the product of the factors), where a factor 1 - p stands for 1 + p + p^2 + ...

    Exponents are ordered by x and then by y. All those of each p are above (0, 0), so the series
    is 0 just when `top` is, and otherwise they have the same least term.
    """

    top: Laurent
    factors: tuple[Laurent, ...] = ()

    @property
    def bottom(self) -> Laurent:
        return prod(self.factors, start=UNIT)

    def plus(self, other: Ratio) -> Ratio:
        if not (self.top and other.top):
            return self if self.top else other
        own, others = Counter(self.factors), Counter(other.factors)
        top = prod((others - own).elements(), start=self.top)
        top += prod((own - others).elements(), start=other.top)
        return Ratio(top, tuple((own | others).elements()))

    def times(self, other: Ratio) -> Ratio:
        return Ratio(self.top * other.top, self.factors + other.factors)

    def scaled(self, factor: Number) -> Ratio:
        return Ratio(self.top * factor, self.factors)

    def mapped(self, change: Callable[[Exponents, Number], tuple[Exponents, Number]]) -> Ratio:
        """With monomials put for x and y; `change` says what that does to a term."""
        top, *factors = (Laurent(change(*own) for own in p) for p in (self.top, *self.factors))
        return Ratio(top, tuple(factors))


NOTHING = Ratio(Laurent())


def quotient(top: Laurent, bottom: Laurent) -> Ratio:
    if not bottom:
        raise Undefined("a divisor is zero")
    (i, j), least = min(bottom)
    shift = monomial(-i, -j, divide(1, least))
    return Ratio(top * shift, (bottom * shift,) * (len(bottom.terms) > 1))


@memoized
def ratio_of(term: lang.Number) -> Ratio:
    """The series of a rational function of x and y."""
    match term:
        case _ if not free(term):
            return Ratio(laurent(rational(term)))
        case lang.Var("x" | "y" as name):
            return Ratio(monomial(1, 0) if name == "x" else monomial(0, 1))
        case lang.Add(a, b):
            return ratio_of(a).plus(ratio_of(b))
        case lang.Mul(a, b):
            return ratio_of(a).times(ratio_of(b))
        case lang.Div(a, b):
            return ratio_of(a).times(_power(ratio_of(b), -1))
        case lang.Pow(a, n) if not free(n):
            return _power(ratio_of(a), whole(rational(n), "an exponent"))
    raise Undecided("a generating function has to be a quotient of polynomials")


def _power(base: Ratio, n: int) -> Ratio:
    if n < 0:
        return _power(quotient(base.bottom, base.top), -n)
    limits.within(n, limits.SIZE, "for an exponent in a generating function")
    if n < 2:
        return base if n else Ratio(UNIT)
    half = _power(base, n // 2)
    return half.times(half).times(_power(base, n % 2))


def term_of(p: Laurent) -> lang.Number:
    powers = ((a, lang.Pow(X, lang.Int(i)), lang.Pow(Y, lang.Int(j))) for (i, j), a in p)
    return total_of([lang.Mul(constant(a), lang.Mul(x, y)) for a, x, y in powers])


def rows(series: Ratio, first: int, last: int, height: int) -> Iterator[tuple[int, Row]]:
    """The rows from that of x^first to that of x^last, each complete up to y^height.

    The series times its denominator is `top`, which gives each coefficient from earlier ones.
    """
    downward = [(i, j, divide(-a, 1)) for (i, j), a in series.bottom if i]
    sideways = [(j, divide(-a, 1)) for (i, j), a in series.bottom if j and not i]
    drop = max([0, *(-j for _, j, _ in downward)])  # the most that y falls from a row to the next
    coming: dict[int, Row] = defaultdict(lambda: defaultdict(int))
    scale = lcm(*(a.denominator for _, a in series.top))  # integers are far quicker
    for (i, j), a in series.top:
        coming[i][j] = int(a * scale)
    start = min([first, *coming])
    limits.within(last - start, limits.SIZE + _BLOCK, "for a size that is counted")
    for i in range(start, last + 1):
        row, ceiling = coming.pop(i, {}), height + drop * (last - i)
        for j in range(min(row), ceiling) if row and sideways else ():
            limits.spend(3 * len(sideways) * effort([row[j]], ()))
            for rise, a in sideways:
                row[j + rise] += a * row[j]
        row = {j: a for j, a in row.items() if a and j <= ceiling}
        limits.spend(20 + len(downward) * len(row) * (2 + effort(row.values(), ()) // 4))
        for delay, rise, a in downward if row else ():
            later = coming[i + delay]
            for j, own in row.items():
                later[j + rise] += a * own
        if i >= first:
            yield i, {j: divide(a, scale) for j, a in row.items()}


@lru_cache(maxsize=64)
def _block(body: lang.Number, n: int, height: int) -> dict[int, Row]:
    return dict(rows(ratio_of(body), n * _BLOCK, (n + 1) * _BLOCK - 1, height))


def coefficient(body: lang.Number, i: Number, j: Number) -> Number:
    """That of x^i y^j in a rational function; 0 unless i and j are integers."""
    height = 1 << int(max(j, _BLOCK)).bit_length()
    return _block(body, i // _BLOCK, height).get(i, {}).get(j, 0)
