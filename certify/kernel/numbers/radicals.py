"""Radicals, and the signs of numbers made from them, which are read from rational intervals."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cache

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.numbers import algebraic
from certify.kernel.numbers.algebraic import Algebraic, Monomial, Number, Root, bits, terms_of
from certify.kernel.numbers.polynomials import divide, effort

Interval = tuple[Fraction, Fraction]
Scaled = tuple[int, int]  # an interval, times a positive number


@cache
def radical(x: Number, n: int) -> Number:
    """The real n-th root of x, the positive one for even n; for x < 0 and n = 2, i sqrt(-x)."""
    side = sign(x)
    if not 2 <= n <= limits.DEGREE or (side < 0 and n > 2 and n % 2 == 0):
        raise Undecided(f"no real root of order {n}")
    if x in (0, 1):
        return x
    if side < 0 and n % 2:
        return -radical(-x, n)
    if x.denominator > 1:
        return divide(radical(divide(x * x.denominator**n, 1), n), x.denominator)
    if type(x) is not Algebraic:  # take powers out, so that sqrt(8) is 2 sqrt(2)
        for factor in (_floor_root(abs(int(x)), n), *range(2, 100)):
            if factor > 1 and x % factor**n == 0:
                return factor * radical(x // factor**n, n)
    root = algebraic.adjoined(Root((-x, *[0] * (n - 1), 1), x, side < 0))
    algebraic.dimension(root)
    return root


def _floor_root(x: int, n: int) -> int:
    """By Newton's method, from above."""
    guess = 1 << -(-x.bit_length() // n)
    while x and guess**n > x:
        limits.spend(effort([x], [x]))
        guess = ((n - 1) * guess + x // guess ** (n - 1)) // n
    return min(guess, x)


def _power_of_i(key: Monomial) -> int:
    if any(root.radicand is None for root, _ in key):
        raise Undecided("the root in a rootsum has no single value")
    return sum(exponent for root, exponent in key if root.imaginary)


def conjugate(x: Number) -> Number:
    """Radicands are real, so conjugation changes only the sign of each imaginary root."""
    if type(x) is not Algebraic:
        return x
    terms = frozenset((key, a * (-1) ** _power_of_i(key)) for key, a in x.terms)
    return Algebraic(terms, x.denominator)


@cache
def _magnitude(key: Monomial, precision: int) -> tuple[int, int]:
    """Integers between which lies 2^precision times the absolute value of a monomial."""
    low = high = 1 << precision
    for root, exponent in key:
        n = root.degree
        ends, _ = _enclosure(-root.radicand if root.imaginary else root.radicand, precision)
        below, above = (_floor_root(max(0, int(end * 2 ** (precision * n))), n) for end in ends)
        low = low * below**exponent >> precision * exponent
        high = (high * (above + 1) ** exponent >> precision * exponent) + 1
    return low, high


def _scaled(x: Number, precision: int) -> list[Scaled]:
    """Bounds on the real and the imaginary part of x, times its denominator and 2^precision."""
    limits.spend(200 + ((bits(x) + precision) ** 2 >> 17))
    lows, highs = [0, 0], [0, 0]
    for key, a in terms_of(x):
        halves, part = divmod(_power_of_i(key), 2)
        ends = [a * (-1) ** halves * end for end in _magnitude(key, precision)]
        lows[part] += min(ends)
        highs[part] += max(ends)
    return list(zip(lows, highs, strict=True))


def _enclosure(x: Number, precision: int) -> list[Interval]:
    unit = Fraction(1, x.denominator << precision)
    return [(low * unit, high * unit) for low, high in _scaled(x, precision)]


def _precisions(x: Number) -> Iterator[int]:
    precision = 128
    while precision < 8000 + 8 * bits(x):
        yield precision
        precision *= 4


def enclosures(x: Number) -> Iterator[list[Interval]]:
    """Ever narrower intervals that hold the real and the imaginary part of x."""
    return (_enclosure(x, precision) for precision in _precisions(x))


def is_zero(x: Number) -> bool:
    if type(x) is not Algebraic:
        return bool(x == 0)
    if any(low > 0 or high < 0 for p in _precisions(x) for low, high in _scaled(x, p)):
        return False
    raise Undecided("cannot tell an algebraic number from zero")


def sign(x: Number) -> int:
    if type(x) is not Algebraic:
        return int(x.numerator > 0) - int(x.numerator < 0)
    for precision in _precisions(x):
        (low, high), imaginary = _scaled(x, precision)
        if any(imaginary):
            raise Undecided("cannot order a number that is not known to be real")
        if low > 0 or high < 0:
            return sign(low)
    raise Undecided("cannot tell an algebraic number from zero")
