"""Finding recurrences, by the algorithm of Berlekamp and Massey."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from math import lcm
from operator import mul
from random import Random

from certify.kernel import limits
from certify.kernel.limits import Rejected, Undecided
from certify.kernel.linear.forms import constant_form
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.polynomials import Polynomial, divide, effort, long_division
from certify.kernel.sequences.counting import Edge, System, checked_ratio, rule_in_x

_PRIMES = [2**bits - 1 for bits in (61, 127, 521, 2203, 9689)]
# The factors that counts usually have: small integer roots, their square roots, roots of unity.
_USUAL: list[Polynomial] = [
    *((-root, 1) for root in (0, 1, -1, 2, -2, 3, -3, 4, -4)),
    *((constant, 0, 1) for constant in (1, 2, -2, 3, -3)),
    *((1, 1, 1), (1, -1, 1), (1, 0, -1, 0, 1), (1, 0, 0, 0, 1)),
]


def massey(u: Sequence[int], prime: int) -> list[int]:
    """The least rule that the terms obey modulo a prime, lowest coefficient first."""
    rule, spare, inverse, order, lag = [1], [1], 1, 0, 1
    steps = 3 * effort([prime], [prime])
    for n in range(len(u)):
        limits.spend(len(rule) * steps)
        if error := sum(map(mul, rule, reversed(u[n - order : n + 1]))) % prime:
            factor = error * inverse % prime
            pairs = itertools.zip_longest(rule, [0] * lag + spare, fillvalue=0)
            mended = [(a - factor * b) % prime for a, b in pairs]
            if 2 * order <= n:
                inverse, spare, order, lag = pow(error, -1, prime), rule, n + 1 - order, 0
            rule = mended
        lag += 1
    return (rule + [0] * order)[order::-1]


def _lifted(residue: int, prime: int) -> Number:
    """A fraction with this residue, whose denominator is small."""
    a, b, s, t = prime, residue, 0, 1
    while b.bit_length() > prime.bit_length() * 2 // 3:
        limits.spend(10)
        a, b, s, t = b, a % b, t, s - a // b * t
    return divide(b, t)


def _integers(terms: Sequence[Number]) -> list[int]:
    scale = lcm(*(term.denominator for term in terms))
    return [term.numerator * (scale // term.denominator) for term in terms]


def minimal(terms: Sequence[Number]) -> Polynomial:
    """The least monic P with sum(P[i] * u[n + i]) = 0 for every n >= 0.

    The answer is right for all of u if `terms` has twice as many terms as some such P has degree.
    The terms are worked modulo a prime, where the least rule is no longer, and then checked.
    """
    limits.within(len(terms), 2 * limits.ORDER, "terms needed to find a recurrence")
    u = _integers(terms)
    for prime in _PRIMES:
        rule = tuple(_lifted(a, prime) for a in massey([x % prime for x in u], prime))
        scaled, width = _integers(rule), len(rule)
        limits.spend(len(u) * width * effort(scaled, u))
        if not any(sum(map(mul, scaled, u[n : n + width])) for n in range(len(u) - width + 1)):
            if 2 * width - 2 <= len(u):
                return rule
            break
    raise Undecided("a recurrence is too long, or its coefficients are too large")


def _in_factors(rule: Polynomial) -> list[list[int]]:
    """The usual factors apart from the rest: the kernel's work on small ones is far less."""
    factors = []
    for factor in _USUAL:
        while not (division := long_division(rule, factor))[1]:
            factors.append(list(factor))
            rule = division[0]
    return factors + [list(rule)] * (len(rule) > 1)


def residue(a: Number, prime: int) -> int:
    return int(a.numerator * pow(a.denominator, -1, prime) % prime)


@cache
def _edges(sums: System) -> list[list[Edge]]:
    """Those of the system, and nodes that add up its parts along each endless class of entries.

    The kernel needs no rule for those sums. But the release of certificate format 2 does, and with
    them it accepts the certificates of this one, which keep their bytes.
    """
    graph, edges = sums.graph, [list(leaving) for leaving in sums.edges]
    for node, (q, lower, _) in enumerate(sums.nodes if graph.form is constant_form(1) else ()):
        endless = {(s.step, weight) for s, _, weight in graph.m.moves_by_class(q) if not s.length}
        for step, weight in sorted(endless):
            gap, *amounts = (int(step * slope) for slope in weight[::2])
            varying = zip(graph.top, lower, weight[2::2], strict=False)
            source, rise = node, sum(amounts[len(lower) :])
            for _ in range(1 + sum(n - k for n, k, slope in varying if slope)):
                edges.append([edge := (len(edges), gap, rise, 1)])
                edges[source].append(edge)
                source = len(edges) - 1
    return edges


def mixed(sums: System, bits: int, width: int = 0) -> Iterator[int]:
    """The terms of a random combination of the parts of a system, at y = 2^width and modulo the
    prime 2^bits - 1, where the exponents of 2 count modulo `bits`."""
    prime, random, count = 2**bits - 1, Random(0), len(_edges(sums))

    def at_y(j: int, a: Number) -> int:
        return a if not j and type(a) is int else (residue(a, prime) << j * width % bits) % prime

    factors: list[list[int]] = [[] for _ in range(count)]
    places: list[list[int]] = [[] for _ in range(count)]  # in `earlier`, from its end
    for source, edges in enumerate(_edges(sums)):
        for target, delay, j, a in edges:
            factors[target].append(at_y(j, a))
            places[target].append(source - delay * count)
    starts = defaultdict(list)
    for target, time, j, a in sums.starts:
        starts[time].append((target, at_y(j, a)))
    mixture = [random.getrandbits(40) for _ in range(count)]
    earlier = [0] * (_memory(sums) * count)
    steps = (10 * count + 3 * sum(map(len, places))) * effort([prime], [prime if width else 1])
    for time in itertools.count():
        limits.spend(steps)
        look_up = earlier.__getitem__
        row = [sum(map(mul, k, map(look_up, at))) for k, at in zip(factors, places, strict=True)]
        for target, amount in starts.get(time, ()):
            row[target] += amount
        earlier += [a % prime for a in row]
        del earlier[:count]
        yield sum(map(mul, mixture, row)) % prime


def _memory(sums: System) -> int:
    """The longest delay or start of a system."""
    return max((edge[1] for edges in (sums.starts, *_edges(sums)) for edge in edges), default=1)


def least_modulo(sums: System, bits: int, width: int = 0) -> list[int]:
    """The rule of `mixed`, from so many terms that some are to spare."""
    terms, known, spare = mixed(sums, bits, width), list[int](), 4 + _memory(sums)
    count = 16 + 2 * spare
    while True:
        known += itertools.islice(terms, count - len(known))
        rule = massey(known, 2**bits - 1)
        if 2 * len(rule) + spare <= count:
            return rule
        limits.within(count, 2 * limits.ORDER, "terms needed to find a recurrence")
        count += count // 2


@cache
def recurrence(sums: System) -> list[list[int]]:
    """A monic polynomial that the whole system obeys: that of a random combination of its parts."""
    for prime in _PRIMES[:3]:
        residues = least_modulo(sums, prime.bit_length())
        rule = tuple(a - prime * (2 * a > prime) for a in residues)
        with suppress(Rejected):
            checked_ratio(sums, rule_in_x(rule))  # which the kernel then finds in its cache
            return _in_factors(rule)
    raise Undecided("a recurrence is too long, or its coefficients are too large")
