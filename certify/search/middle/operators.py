"""Finding the operators that `kernel.middle` checks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice, product
from math import gcd, lcm, prod

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.middle.rules import Combination, Rule, floors
from certify.kernel.middle.telescoping import derived, numerators
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.laurent import Exponents, Laurent, laurent
from certify.kernel.numbers.polynomials import Polynomial, effort, long_division
from certify.search.middle.dependencies import (
    FIRST_POINT,
    PRIMES,
    TOO_LARGE,
    Vector,
    evaluated,
    first_dependency,
    polynomial_dependency,
)
from certify.search.witnesses.recurrences import residue

_ORDER = 36  # of the rule of a combination
_DERIVATIVES = 12  # in a telescoper
Row = Vector  # a polynomial in y, modulo a prime


def annihilator(a: Combination, rules: Sequence[Rule]) -> list[list[int]]:
    """The first dependency among a(n), a(n + 1), ..., each in terms of the earliest symbols."""
    floor = floors(a)

    def vectors(n: int, prime: int) -> Iterator[Vector]:
        windows = {
            (i, step): _Window(rules[i], step * n + offset, prime)
            for (i, step), offset in floor.items()
        }
        for j in range(_ORDER + 1):
            vector: Vector = defaultdict(int)
            for symbols, p in a.items():
                k = evaluated(p, n + j, prime)
                terms = [
                    [((i, step, place), x) for place, x in enumerate(coordinates) if x]
                    for i, step, offset in symbols
                    for coordinates in [windows[i, step].at(step * (n + j) + offset)]
                ]
                limits.spend(10 * prod(map(len, terms)))
                for choice in product(*terms):
                    key = tuple(sorted(symbol for symbol, _ in choice))
                    vector[key] += k * prod(x for _, x in choice)
            yield vector

    return polynomial_dependency(vectors)


class _Window:
    """The terms of a sequence as combinations of those from one index on that its rule needs."""

    def __init__(self, rule: Rule, first: int, prime: int) -> None:
        limits.within(rule.order, limits.ORDER, "terms in a recurrence")
        self._rule, self._first, self._prime = rule, first, prime
        self._terms = [[int(i == j) for i in range(rule.order)] for j in range(rule.order)]

    def at(self, index: int) -> list[int]:
        rule, prime, top = self._rule, self._prime, max(self._rule.terms)
        while len(self._terms) <= index - self._first:
            limits.spend(len(rule.terms) * rule.order * effort([prime], [prime]))
            m = self._first + len(self._terms) - top
            total = [0] * rule.order
            for j, p in rule.terms.items():
                if j < top:
                    k = evaluated(p, m, prime)
                    total = [a + k * b for a, b in zip(total, self._terms[j - top], strict=True)]
            inverse = pow(-evaluated(rule.terms[top], m, prime), -1, prime)
            self._terms.append([a * inverse % prime for a in total])
        return self._terms[index - self._first]


@cache
def telescoper(top: Laurent, bottom: Laurent) -> list[list[list[int]]]:
    """The operator with the fewest derivatives, its certificate P, and the divisor E of that."""
    for r in range(1, _DERIVATIVES + 1):
        problem = _Telescoping(top, bottom, r)
        if first_dependency(problem.remainders(FIRST_POINT, PRIMES[0]), PRIMES[0]):
            break
    else:
        raise Undecided(TOO_LARGE)
    coefficients = polynomial_dependency(problem.remainders)
    operator = Laurent(((i, j), a) for j, p in enumerate(coefficients) for i, a in enumerate(p))
    certificate, divisor = problem.certificate(operator)
    return [[[i, j, a] for (i, j), a in sorted(p)] for p in (operator, certificate, divisor)]


class _Telescoping:
    """For the denominator D, a polynomial T over D^(r+1) is a derivative if T = D YP - r P YD.

    With P = y^j, the right side has its highest power of y at j + the degree of D, but for one j.
    So P is found from the top down, as in a long division.
    """

    def __init__(self, top: Laurent, bottom: Laurent, r: int) -> None:
        self._bottom, self._r = bottom, r
        self._numerators = list(islice(numerators(top, bottom), r + 1))
        heights = [j for (_, j), _ in bottom]
        self._low, self._high = min(heights), max(heights)
        lowest = min((j for (_, j), _ in top), default=0)
        self._last = min(lowest + (r - 1) * self._low, r * self._low)  # the least power in P

    def _exponents(self, highest: int) -> list[int]:
        """Those that P may have, if T goes up to y^highest. D^r itself gives 0, and is left out."""
        every = range(highest - self._high, self._last - 1, -1)
        return [j for j in every if j != self._r * self._high]

    def remainders(self, x: int, prime: int) -> Iterator[Vector]:
        """What the division leaves of each X^j R, at this x."""
        bottom = _at(self._bottom, x, prime)
        inverse = pow(bottom[self._high], -1, prime)
        for n, numerator in enumerate(self._numerators):
            row = _at(numerator, x, prime)
            for _ in range(self._r - n):
                row = _times(row, bottom, prime)
            for j in self._exponents(max(row, default=0)):
                limits.spend(30 + 3 * len(bottom) * effort([prime], [prime]))
                if lead := row[j + self._high] % prime:
                    k = lead * inverse * pow(j - self._r * self._high, -1, prime) % prime
                    for i, a in bottom.items():
                        row[j + i] -= k * (j - self._r * i) * a
            yield row

    def certificate(self, operator: Laurent) -> tuple[Laurent, Laurent]:
        """The same division, exactly. To leave out D^r, P is first multiplied by its top term."""
        bottom, r = self._bottom, self._r
        rest = Laurent()
        for j, numerator in enumerate(self._numerators):
            rest = rest * bottom + numerator * _row(operator, j)
        lead = _row(bottom, self._high)
        exponents = self._exponents(max((j for (_, j), _ in rest), default=0))
        scale = lcm(*(j - r * self._high for j in exponents), *(a.denominator for _, a in rest))
        divisor = prod([lead] * r, start=laurent(scale))
        rest, terms = rest * divisor, list[tuple[Exponents, Number]]()
        for j in exponents:
            row = _quotient(_row(rest, j + self._high), lead * (j - r * self._high))
            part = Laurent(((i, j), a) for (i, _), a in row)
            rest += part * (derived(bottom, 1) * r + bottom * -j)
            terms += part
        numbers = [a for _, a in (*terms, *divisor)]
        unit = lcm(*(a.denominator for a in numbers))
        common = gcd(*(int(a * unit) for a in numbers))
        p, e = (Laurent((at, a * unit // common) for at, a in q) for q in (terms, divisor))
        return p, e


def _row(p: Laurent, height: int) -> Laurent:
    return Laurent(((i, 0), a) for (i, j), a in p if j == height)


def _quotient(p: Laurent, q: Laurent) -> Laurent:
    """Of polynomials in x, where q divides p."""
    if not p:
        return p
    (first, dividend), (shift, divisor) = _dense(p), _dense(q)
    quotient, _ = long_division(dividend, divisor)
    return Laurent(((i, 0), a) for i, a in enumerate(quotient, first - shift))


def _dense(p: Laurent) -> tuple[int, Polynomial]:
    (first, _), (last, _) = min(p.terms), max(p.terms)
    return first, tuple(p.terms.get((i, 0), 0) for i in range(first, last + 1))


def _at(p: Laurent, x: int, prime: int) -> Row:
    limits.spend(5 * len(p.terms))
    powers = {i: pow(x, i, prime) for i in {i for (i, _), _ in p}}
    row: Row = defaultdict(int)
    for (i, j), a in p:
        row[j] += powers[i] * (a if type(a) is int else residue(a, prime))
    return row


def _times(p: Row, q: Row, prime: int) -> Row:
    limits.spend(2 * len(p) * len(q) * effort([prime], [prime]))
    row: Row = defaultdict(int)
    for i, a in p.items():
        reduced = a % prime
        for j, b in q.items():
            row[i + j] += reduced * b
    return row
