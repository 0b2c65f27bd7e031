"""Continued fractions in run-length form.

The subtractive form of (q-1)/q has q-1 entries, so no function here takes a step for each entry
of a run of 2s. The number of runs is at most proportional to the number of digits of q.
"""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from certify.knots.errors import NotationError
from certify.knots.numerals import BOUND, TOO_LARGE


class Run(NamedTuple):
    entry: int
    times: int


Runs = tuple[Run, ...]


def _merged(runs: Iterable[Run]) -> Runs:
    """The same entries in maximal runs."""
    groups = groupby(runs, key=lambda run: run.entry)
    return tuple(Run(entry, sum(run.times for run in group)) for entry, group in groups)


def additive(p: int, q: int) -> Runs:
    """p/q = 1/(a1 + 1/(a2 + ...)) with positive entries and odd length, for 0 < p < q."""
    entries = []
    while p:
        entry, rest = divmod(q, p)
        entries.append(entry)
        p, q = rest, p
    if len(entries) % 2 == 0:
        entries[-1:] = [entries[-1] - 1, 1]
    return _merged(Run(entry, 1) for entry in entries)


def subtractive(p: int, q: int) -> Runs:
    """p/q = 1/(b1 - 1/(b2 - ...)) with every entry at least 2, for 0 < p < q."""
    runs = []
    while p:
        gap = q - p
        if gap <= p:  # each 2 lowers both p and q by the gap, and so keeps the gap
            runs.append(Run(2, p // gap))
            p %= gap
            q = p + gap
        else:
            entry = -(-q // p)
            runs.append(Run(entry, 1))
            p, q = entry * p - q, p
    return _merged(runs)


def even(p: int, q: int) -> tuple[Runs, ...]:
    """The subtractive forms of p/q and (p-q)/q with non-zero even entries, for 0 < p < q.

    A reduced fraction has one exactly when its numerator or its denominator is even. That makes
    one form for a knot and two for a link.
    """
    return tuple(_merged(_even_runs(n, q)) for n in (p, p - q) if n % 2 == 0 or q % 2 == 0)


def _even_runs(p: int, q: int) -> Iterator[Run]:
    """Each entry is the even integer nearest to q/p; parity rules out a tie."""
    sign = 1
    while p:
        if p < 0:
            sign, p = -sign, -p
        if q < 3 * p:  # the entry is 2 for as long as p is more than half the gap
            gap = q - p
            times = -((gap - 2 * p) // (2 * gap))
            yield Run(2 * sign, times)
            p -= times * gap
            q = p + gap
        else:
            entry = 2 * ((q + p) // (2 * p))
            yield Run(entry * sign, 1)
            p, q = entry * p - q, p


def sums_by_place(runs: Runs) -> tuple[int, int]:
    """The sum of the entries in odd places, counted from 1; and the sum of the products of each of
    those with each later entry in an even place."""
    odd_sum = products = 0
    at_odd_place = True
    for entry, times in runs:
        evens = (times + (not at_odd_place)) // 2
        # The k-th of the run's entries in an even place follows k or k - 1 in odd places.
        pairs_within = evens * (evens + (1 if at_odd_place else -1)) // 2
        products += evens * odd_sum * entry + pairs_within * entry * entry
        odd_sum += (times - evens) * entry
        at_odd_place ^= times % 2 == 1
    return odd_sum, products


def value(runs: Runs, sign: int) -> tuple[int, int]:
    """Coprime (p, q) with p/q = 1/(x1 + sign/(x2 + sign/...)), for any integer entries.

    Nothing is divided, so an entry or a tail may be zero, and so may q.
    """
    p, q = 0, 1
    for entry, times in reversed(runs):
        a, b, c, d = 0, 1, sign, entry  # one entry takes (p, q) to (ap + bq, cp + dq)
        while times:
            if times & 1:
                p, q = a * p + b * q, c * p + d * q
            times >>= 1
            if times:
                if (a + d, a * d - b * c) == (2, 1):  # (M - I)^2 = 0, so M^n = I + n(M - I)
                    n = 2 * times
                    a, b, c, d, times = 1 + n * (a - 1), n * b, n * c, 1 + n * (d - 1), 1
                else:
                    a, b, c, d = a * a + b * c, b * (a + d), c * (a + d), d * d + b * c
            if max(map(abs, (p, q, a, b, c, d))) >= BOUND:
                raise NotationError(f"the fraction is too large: {TOO_LARGE}")
    return p, q
