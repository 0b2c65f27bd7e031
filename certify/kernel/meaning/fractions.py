"""The value 1/(b1 - 1/(b2 - ... - 1/bk)) of a tuple, and the tuples that have a given value."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, floor

from certify.kernel import limits
from certify.kernel.limits import Undefined
from certify.kernel.terms import lang


def fraction(t: tuple[int, ...]) -> Fraction:
    """The empty tuple has the value 0."""
    p, q = 0, 1
    for entry in reversed(t):
        p, q = q, entry * q - p
    if q == 0:
        raise Undefined("a continued fraction has the denominator 0")
    return Fraction(p, q)


def expansions(x: Fraction) -> Iterator[tuple[int, ...]]:
    """Each tuple that has the value x and every |e| >= 2.

    Such a value lies strictly between -1 and 1, and is 0 only for the empty tuple. So the first
    entry is 1/x, rounded up or down.
    """
    stack: list[tuple[Fraction, tuple[int, ...]]] = [(x, ())]
    while stack:
        rest, u = stack.pop()
        limits.spend(200 + len(u))
        if rest == 0:
            yield u
            continue
        for e in {floor(1 / rest), ceil(1 / rest)} - {-1, 0, 1}:
            stack.append((e - 1 / rest, (*u, e)))


def is_opposite(among: lang.Relatives) -> bool:
    return isinstance(among, (lang.OppositeValue, lang.OppositeValueMod1))


def is_modular(among: lang.Relatives) -> bool:
    return isinstance(among, (lang.SameValueMod1, lang.OppositeValueMod1))


def related(among: lang.Relatives, t: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    """The tuples with every |e| >= 2 whose value is related to that of t."""
    x = -fraction(t) if is_opposite(among) else fraction(t)
    for y in (x % 1, x % 1 - 1) if is_modular(among) else (x,):
        yield from expansions(y)
