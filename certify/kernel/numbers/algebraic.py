"""Exact algebraic numbers: polynomials in adjoined roots, reduced by the roots' equations.

Reduction uses only equations that the roots satisfy, so what reduces to 0 is 0, and what has an
inverse is not. Any other sign is read from an interval around the number; see `radicals`.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from itertools import count
from math import gcd, lcm, prod
from typing import Any

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.numbers import polynomials
from certify.kernel.numbers.polynomials import Polynomial, divide, power_sums, substituted

Number = Any  # an int, a Fraction or an Algebraic
_levels = count()


@dataclass(frozen=True, eq=False)
class Root:
    """A root of a monic polynomial whose coefficients are in earlier roots, with no denominator.
    Only a radical has a value of its own; any other stands for each root in turn."""

    equation: Polynomial
    radicand: Number = None
    imaginary: bool = False  # i times the square root of -radicand
    multiple: int = 1  # of the variable of a sum over roots
    level: int = field(default_factory=lambda: next(_levels))

    @property
    def degree(self) -> int:
        return len(self.equation) - 1


Monomial = frozenset[tuple[Root, int]]  # roots with positive exponents
Terms = frozenset[tuple[Monomial, int]]
ONE: Monomial = frozenset()


@dataclass(frozen=True)
class Algebraic:
    """A sum of integer multiples of monomials, not all constant, over a positive denominator."""

    terms: Terms
    denominator: int

    def __add__(self, other: Number) -> Number:
        total = defaultdict(int, {key: a * other.denominator for key, a in self.terms})
        for key, b in terms_of(other):
            total[key] += b * self.denominator
        return _number(total, self.denominator * other.denominator)

    def __mul__(self, other: Number) -> Number:
        if type(other) is not Algebraic:
            scaled = {key: a * other.numerator for key, a in self.terms}
            return _number(scaled, self.denominator * other.denominator)
        limits.spend(4 * len(self.terms) * len(other.terms) + (bits(self) * bits(other) >> 18))
        unreduced: dict[Monomial, int] = defaultdict(int)
        for right, b in other.terms:
            for left, a in self.terms:
                unreduced[_joined(left, right)] += a * b
        total: dict[Monomial, int] = defaultdict(int)
        for key, a in unreduced.items():
            for lower, b in _reduced(key):
                total[lower] += a * b
        return _number(total, self.denominator * other.denominator)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Number:
        return self * -1

    def __sub__(self, other: Number) -> Number:
        return self + other * -1

    def __rsub__(self, other: Number) -> Number:
        return self * -1 + other

    def __truediv__(self, other: Number) -> Number:
        return self * divide(1, other)

    def __rtruediv__(self, other: Number) -> Number:
        return _inverse(self) * other


def terms_of(x: Number) -> Terms:
    """The terms of any number, over its denominator."""
    return x.terms if type(x) is Algebraic else frozenset([(ONE, x.numerator)] if x else [])


def _number(terms: dict[Monomial, int], denominator: int) -> Number:
    limits.spend(40 + 4 * len(terms) + (denominator.bit_length() ** 2 >> 17))
    common = gcd(denominator, *terms.values())
    kept = {key: a // common for key, a in terms.items() if a}
    if kept.keys() <= {ONE}:
        return divide(terms.get(ONE, 0), denominator)
    return Algebraic(frozenset(kept.items()), denominator // common)


def _monomial(key: Monomial) -> Number:
    return _number(dict(_reduced(key)), 1)


def adjoined(root: Root) -> Number:
    return _monomial(frozenset([(root, 1)]))


@cache
def _joined(left: Monomial, right: Monomial) -> Monomial:
    return frozenset((Counter(dict(left)) + Counter(dict(right))).items())


@cache
def _reduced(key: Monomial) -> Terms:
    """The monomial in powers that are below each root's degree."""
    for root, exponent in key:
        if exponent >= root.degree:
            others, lowest = key - {(root, exponent)}, exponent - root.degree
            lower = [others | {(root, n)} if n else others for n in range(lowest, exponent)]
            parts = zip(root.equation, lower, strict=False)
            return terms_of(-sum(a * _monomial(power) for a, power in parts if a))
    return frozenset([(key, 1)])


def roots_in(x: Number) -> set[Root]:
    """With those of their equations."""
    own = {root for key, _ in terms_of(x) for root, _ in key}
    return own.union(*(roots_in(root.radicand) for root in own if root.radicand))


def dimension(x: Number) -> int:
    """A bound on the degree of x."""
    size = prod(root.degree for root in roots_in(x))
    limits.within(size, limits.DEGREE, "for the degree of an algebraic number")
    return size


_power_sums = cache(power_sums)


def trace(x: Number, root: Root) -> Number:
    """The sum of x over the roots of the root's equation. No later root of x depends on it."""
    sums, total = _power_sums(root.equation, root.degree), 0
    for key, a in terms_of(x):
        exponent = dict(key).get(root, 0)
        total += _monomial(key - {(root, exponent)}) * (a * sums[exponent])
    return divide(total, x.denominator)


@cache
def vanishing(x: Number) -> Polynomial:
    """A monic rational polynomial that vanishes at x, by Cayley and Hamilton: that of the linear
    map which multiplies by x. Its power sums are the traces of the powers of x. Repeated roots are
    left out if it vanishes without them."""
    latest_first = sorted(roots_in(x), key=lambda root: -root.level)
    sums, power = [], 1
    for _ in range(dimension(x) + 1):
        total = power
        for root in latest_first:
            total = trace(total, root)
        sums.append(total)
        power *= x
    characteristic = polynomials.with_power_sums(sums)
    simple = polynomials.layers(characteristic)[0]
    return characteristic if substituted(simple, x) else simple


@cache
def _inverse(x: Algebraic) -> Number:
    """x * (a1 + a2 x + ...) = -a0, where the a are the coefficients of its polynomial."""
    p = vanishing(x)
    if not p[0]:
        raise Undecided("cannot show that an algebraic divisor is not zero")
    return divide(substituted(p[1:], x), -p[0])


@cache
def any_root(equation: Polynomial) -> tuple[Root, Number]:
    """The root that a sum over the roots of a monic rational polynomial ranges over, and the
    variable of the sum. The root is a multiple of it, so that its equation has no denominator."""
    limits.within(len(equation), limits.DEGREE, "for the degree of an algebraic number")
    scale = lcm(*(a.denominator for a in equation))
    root = Root(
        tuple(int(a * scale**i) for i, a in enumerate(reversed(equation)))[::-1], multiple=scale
    )
    return root, divide(adjoined(root), scale)


def bits(x: Number) -> int:
    if type(x) is Algebraic:
        return x.denominator.bit_length() + sum([a.bit_length() for _, a in x.terms])
    top, bottom = x.as_integer_ratio()
    return int(top.bit_length() + bottom.bit_length())


def checked(x: Number) -> Number:
    """x, which has just been computed, unless it is too large."""
    size = x.bit_length() if type(x) is int else bits(x)
    if size > 500:  # below that, the steps of whoever asked for it cover the work
        limits.spend((size >> 7) + (size * size >> (18 if type(x) is Fraction else 22)))
        limits.within(size, limits.BITS, "bits in a number")
    return x
