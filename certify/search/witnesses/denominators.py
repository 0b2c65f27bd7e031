"""Finding the denominator of a series in x and y.

A large power of 2 is put for y. The least recurrence of the numbers that this gives is found
modulo a larger prime, and the digits of its coefficients are the polynomials in y.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from itertools import islice
from math import lcm

from certify.kernel import limits
from certify.kernel.generating.ratios import Ratio, rows
from certify.kernel.limits import Rejected, Undecided
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.laurent import Laurent, laurent
from certify.kernel.sequences.counting import System, checked_ratio
from certify.search.witnesses.recurrences import least_modulo, massey, mixed

Monomials = list[list[int]]
_TRIES = ((521, 16), (2203, 24), (4423, 32), (9689, 40), (19937, 48))  # bits of the prime and of y
_TOO_LARGE = "a generating function has too long a denominator, or too large coefficients"


def _residue(p: Number, bits: int, width: int) -> int:
    """At y = 2^width and modulo 2^bits - 1, where the exponents of 2 count modulo `bits`."""
    prime = 2**bits - 1
    terms = ((a.numerator << j * width % bits, a.denominator) for (_, j), a in laurent(p))
    return int(sum(a * pow(below, -1, prime) for a, below in terms) % prime)


def _candidates(numbers: Callable[[int, int], list[int]], falls: bool) -> Iterator[list[Laurent]]:
    """Rules that some polynomials in y may obey, given their residues. The last coefficient is 1.
    Negative powers of y are expected if it `falls`."""
    for bits, width in _TRIES:
        prime, places = 2**bits - 1, bits // width - 1
        residues = massey(numbers(bits, width), prime)
        for lowest in (0, -places // 2, 3 - places) if falls else (0,):
            shifted = ((a << (-lowest * width)) % prime for a in residues)
            rule = [_digits(a - prime * (2 * a > prime), width, lowest) for a in shifted]
            if all(j < lowest + places - 1 for p in rule for (_, j), _ in p):
                yield rule


def _digits(n: int, width: int, lowest: int) -> Laurent:
    found, half = list[int](), 1 << (width - 1)
    while n:
        found.append((n + half) % (2 * half) - half)
        n = (n - found[-1]) >> width
    return Laurent(((0, j), a) for j, a in enumerate(found, lowest))


def _delays(rule: list[Laurent]) -> Laurent:
    return Laurent(((-n, j), a) for n, p in enumerate(rule) for (_, j), a in p)


def _written(p: Laurent, scale: int = 1) -> Monomials:
    return [[i, j, int(a * scale)] for (i, j), a in sorted(p)]


@cache
def rule_of(sums: System) -> Monomials:
    """A rule that the whole system obeys: that of a random combination of its parts."""
    enough = 2 * len(least_modulo(sums, 61, 7)) + 2
    falls = any(j < 0 for edges in sums.edges for _, _, j, _ in edges)
    for rule in _candidates(lambda *at: list(islice(mixed(sums, *at), enough)), falls):
        with suppress(Rejected):
            checked_ratio(sums, _delays(rule))  # which the kernel then finds in its cache
            return _written(_delays(rule))
    raise Undecided(_TOO_LARGE)


@cache
def cancelled(series: Ratio) -> list[Monomials]:
    """The numerator and the denominator in lowest terms, with integer coefficients."""
    if not series.top:
        return [[], [[0, 0, 1]]]
    whole = series.bottom
    first, order = min(series.top.terms)[0], max(whole.terms)[0]
    last = max(max(series.top.terms)[0] + 1, first + order)  # the rule holds from here on
    found = rows(series, first, last + order, limits.BITS)
    terms = [Laurent(((0, j), a) for j, a in row.items()) for _, row in found]
    start = Laurent(((i, j), a) for i, p in enumerate(terms, first) for (_, j), a in p if i < last)

    def numbers(bits: int, width: int) -> list[int]:
        return [_residue(p, bits, width) for p in terms[-2 * order - 1 :]]

    for rule in _candidates(numbers, any(j < 0 for (_, j), _ in whole)):
        bottom = _delays(rule) * Laurent([((len(rule) - 1, 0), 1)])
        top = Laurent(own for own in start * bottom if own[0][0] < last)
        if top * whole == series.top * bottom:
            scale = lcm(*(a.denominator for _, a in top))
            return [_written(top, scale), _written(bottom, scale)]
    raise Undecided(_TOO_LARGE)
