"""Linear dependencies among vectors of rational functions of one variable.

They are found modulo a prime at many points, and interpolated.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from itertools import count
from math import gcd, isqrt, lcm
from operator import mul
from random import Random
from typing import Any

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.numbers.polynomials import Polynomial, effort, trimmed
from certify.search.witnesses.recurrences import residue

Vector = dict[Any, int]
VectorsAt = Callable[[int, int], Iterable[Vector]]  # is given a point and a prime
PRIMES = [2**bits - 1 for bits in (127, 521, 1279, 2203, 4423)]
FIRST_POINT = 846_930_887  # far from where anything has a root
_POINTS = 600
TOO_LARGE = "a recurrence with polynomial coefficients is too long, or its numbers are too large"


def evaluated(p: Polynomial, x: int, prime: int) -> int:
    limits.spend(5 + 3 * len(p))
    total = 0
    for a in reversed(p):
        total = (total * x + (a if type(a) is int else residue(a, prime))) % prime
    return total


def first_dependency(vectors: Iterable[Vector], prime: int) -> list[int] | None:
    """Factors, of which the last is 1, that make 0 of as few of the first vectors as can be."""
    basis: list[tuple[Hashable, Vector, list[int]]] = []  # a pivot, a row, and how that is made
    cost = 3 * effort([prime], [prime])
    for n, vector in enumerate(vectors):
        row, factors = dict(vector), [0] * n + [1]
        limits.spend(n * (n + len(row)) * cost)
        for pivot, other, made in basis:
            if k := row.get(pivot, 0) % prime:
                for key, a in other.items():
                    row[key] = row.get(key, 0) - k * a
                for i, a in enumerate(made):
                    factors[i] -= k * a
        row = {key: rest for key, a in row.items() if (rest := a % prime)}
        if not row:
            return [a % prime for a in factors]
        pivot = next(iter(row))
        inverse = pow(row[pivot], -1, prime)
        row = {key: a * inverse % prime for key, a in row.items()}
        basis.append((pivot, row, [a * inverse % prime for a in factors]))
    return None


def lifted(residues: Sequence[int], prime: int) -> list[int] | None:
    """Coprime integers in the ratio of these residues, if that is one of small fractions."""
    bound, scale, numbers = isqrt(prime >> 40), 1, list[Fraction]()
    for x in residues:
        a, b, s, t = prime, x * scale % prime, 0, 1
        while b > bound:
            limits.spend(10)
            a, b, s, t = b, a % b, t, s - a // b * t
        scale *= abs(t)
        if scale > bound:
            return None
        numbers.append(Fraction(b * abs(t), t * scale))
    scale = lcm(*(x.denominator for x in numbers))
    whole = [int(x * scale) for x in numbers]
    common = gcd(*whole)
    return [a // common for a in whole]


def polynomial_dependency(vectors_at: VectorsAt) -> list[list[int]]:
    """`first_dependency` for all points at once, as polynomials with no common factor."""
    for prime in PRIMES:
        polynomials = _modulo(vectors_at, prime)
        inverse = pow(polynomials[-1][-1], -1, prime)
        if numbers := lifted([a * inverse % prime for p in polynomials for a in p], prime):
            rest = iter(numbers)
            return [[next(rest) for _ in p] for p in polynomials]
    raise Undecided(TOO_LARGE)


def _modulo(vectors_at: VectorsAt, prime: int) -> list[Polynomial]:
    """A random combination of the factors has their common denominator."""
    samples: list[list[int]] = []
    fraction, random = _Thiele(prime), Random(0)
    mixture = [random.getrandbits(60) for _ in range(limits.ORDER)]
    for x in count(FIRST_POINT):
        factors = first_dependency(vectors_at(x, prime), prime)
        if factors is None or len(samples) > _POINTS:
            raise Undecided(TOO_LARGE)
        samples.append(factors)
        if fraction.passes_through(x, sum(map(mul, mixture, factors)) % prime):
            break
    bottom = fraction.denominator()
    scales = [evaluated(bottom, x, prime) for x, _ in enumerate(samples, FIRST_POINT)]
    columns = zip(*samples, strict=False)
    return [_interpolated(list(map(mul, scales, column)), prime) for column in columns]


class _Thiele:
    """The continued fraction a0 + (x - x0)/(a1 + (x - x1)/(a2 + ...)) through some points."""

    def __init__(self, prime: int) -> None:
        self._prime = prime
        self._levels: list[tuple[int, int]] = []

    def passes_through(self, x: int, y: int) -> bool:
        """Whether it does already. If not, it is made to."""
        top, bottom = y, 1
        limits.spend(3 * len(self._levels) * effort([self._prime], [self._prime]))
        for earlier, a in self._levels:
            top, bottom = (x - earlier) * bottom % self._prime, (top - a * bottom) % self._prime
        if bottom:
            self._levels.append((x, top * pow(bottom, -1, self._prime) % self._prime))
        return not bottom

    def denominator(self) -> Polynomial:
        top, bottom = [self._levels[-1][1]], [1]
        for x, a in self._levels[-2::-1]:
            terms = zip([*top, 0], [0, *bottom], [*bottom, 0], strict=False)
            raised = [(a * t + shifted - x * b) % self._prime for t, shifted, b in terms]
            top, bottom = raised, [*top, 0][: len(raised)]
        return trimmed(bottom)


def _interpolated(values: list[int], prime: int) -> Polynomial:
    """The polynomial with these values from the first point on, by Newton's differences."""
    limits.spend(len(values) ** 2 * (1 + prime.bit_length() // 500))
    differences, factorial = [], 1
    while any(values := [a % prime for a in values]):
        differences.append(values[0] * pow(factorial, -1, prime) % prime)
        factorial *= len(differences)
        values = [b - a for a, b in zip(values, values[1:], strict=False)]
    p: list[int] = []
    for x, a in reversed(list(enumerate(differences, FIRST_POINT))):
        p = [(low - x * b) % prime for low, b in zip([a, *p], [*p, 0], strict=True)]
    return tuple(p)
