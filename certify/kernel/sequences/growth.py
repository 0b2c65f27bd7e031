"""What a tail does for large n: its sign, and whether it is negligible beside another."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, reduce
from itertools import count
from typing import NoReturn

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.meaning.evaluation import added, multiplied
from certify.kernel.numbers.algebraic import Number, bits
from certify.kernel.numbers.polynomials import Polynomial, divide, layers, times
from certify.kernel.numbers.radicals import sign
from certify.kernel.sequences import tails
from certify.kernel.sequences.roots import Roots, powered, size, union
from certify.kernel.sequences.tails import Split, Tail, product_of, spectrum

_SQUARINGS = 12


def squarings(p: Polynomial) -> Iterator[Polynomial]:
    """The monic polynomials whose roots are those of p to the power 1, 2, 4, ... (Graeffe)."""
    limits.within(len(p), limits.DEGREE * 2, "terms in a recurrence whose roots are compared")
    yield p
    for _ in range(_SQUARINGS):
        if len(p) * sum(map(bits, p)) > 8 * limits.BITS or bits(p[-2]) * len(p) > limits.BITS // 2:
            return
        mirrored = tuple(a * (-1) ** (len(p) - 1 - i) for i, a in enumerate(p))
        p = times(p, mirrored)[::2]
        yield p


def outside(p: Polynomial, radius: Number) -> int | None:
    """How many roots are outside a circle, if one term outweighs the rest on it (Rouché)."""
    sizes, power = [], 1
    for a in p:
        sizes.append(multiplied(a * sign(a), power))
        power = multiplied(power, radius)
    total = reduce(added, sizes)
    return next((n for n, own in enumerate(sizes[::-1]) if sign(own * 2 - total) > 0), None)


def _give_up(roots: Roots, reason: str) -> NoReturn:
    """Split the indices if two roots differ by a root of unity of small order."""
    for k in (2, 3, 5, 7):
        if size(powered(roots, k)) < size(roots):
            raise Split(k)
    raise Undecided(reason)


@cache
def _dominated(rule: Polynomial) -> tuple[int, Polynomial] | None:
    """A stride k, and the rule x^d - a x^(d-1) + ... for every k-th term, such that at x = a/2 > 0
    the terms left out add up to less than x^d in size. That takes a simple largest root."""
    for i, p in enumerate(squarings(rule)):
        if p[-2] < 0 and outside(p, divide(-p[-2], 2)) == 1:
            return 2**i, p
    return None


def require_dominant(rule: Polynomial) -> None:
    """Refuse a monic rule without the root 0 unless one simple root is larger than all others."""
    if len(rule) < 2 or not _dominated(rule):
        _give_up(spectrum((rule,))[0], "the counts have no simple pole that is nearest to 0")


@cache
def eventual_sign(u: Tail) -> tuple[int, int]:
    """The sign of u from some index on, and that index.

    Take a dominated rule, and what it leaves over when it is applied to u: nothing, or a tail with
    fewer repeats. Let d consecutive k-th terms have the sign of what is left over, and grow by more
    than the factor a/2. Then so does the next, and by induction all that follow.
    """
    if u.constant:
        return sign(u.first()), u.start
    if not (factors := tuple(tails.rational_rule(u))):
        return 0, u.start
    roots, repeats = spectrum(factors)
    if not (partial := _dominated(product_of(sorted(roots)))):
        _give_up(roots, "cannot find the sign of a sequence: it has no single largest root")
    if complete := _dominated(product_of(factors)):
        return _settled(u, *complete, 0)
    stride, rule = partial

    @cache
    def left_over(n: int) -> Number:
        return reduce(added, (multiplied(a, u.at(n + stride * i)) for i, a in enumerate(rule)))

    side, start = eventual_sign(Tail(left_over, u.start, roots, repeats - 1))
    return _settled(u.later(start), stride, rule, side)


def _settled(u: Tail, stride: int, rule: Polynomial, side: int) -> tuple[int, int]:
    """Look for the consecutive terms with which the induction of `eventual_sign` begins."""
    since, ratio = u.start, divide(-rule[-2], 2)
    for n in count(u.start):
        limits.within(n - u.start, limits.SIZE, "terms before a sign settles")
        own = sign(u.at(n))
        gain = added(u.at(n + stride), multiplied(-ratio, u.at(n)))
        if own * side < 0 or own * sign(gain) != 1:
            since = n + 1
        elif n + 1 - since >= stride * (len(rule) - 1):
            break
    if any(sign(u.at(since + j)) != own for j in range(stride)):
        raise Split(2)
    return own, since


def negligible(u: Tail, v: Tail) -> bool:
    """Whether u / v tends to 0, where v is not zero from its start on.

    Each root of a least rule shows in the sequence, with a polynomial of degree one less than its
    multiplicity. If one root is larger than all others of u and v, the multiplicities of that root
    decide. If u has a root outside a circle that holds all those of v, the quotient is unbounded.
    """
    ours, theirs = tails.least_rule(u), tails.least_rule(v)
    if not ours:
        return True
    top, bottom, (both, *_) = layers(*ours), layers(*theirs), layers(*ours, *theirs)
    for every, *each in zip(*map(squarings, (both, *top, *bottom)), strict=False):
        above, below = each[: len(top)], each[len(top) :]
        radius = divide(every[-2] * sign(every[-2]), 2)
        if outside(every, radius) == 1:
            high, low = ([outside(p, radius) for p in side] for side in (above, below))
            if None not in high + low:
                return high.count(1) < low.count(1)
        radius = below[0][-2] * sign(below[0][-2]) * 4
        if outside(below[0], radius) == 0 and outside(above[0], radius):
            return False
    roots = union(*(spectrum(tuple(tails.rational_rule(tail)))[0] for tail in (u, v)))
    _give_up(roots, "cannot tell the largest roots of a quotient apart")
