"""The values of c that a claim is about."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from heapq import merge
from itertools import takewhile

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.meaning.alphabet import passing, straight
from certify.kernel.meaning.evaluation import Leaf, value
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, TRUE, ZERO, B, C
from certify.kernel.terms.rewriting import constant, joined, memoized, minus, replace


def ascending(scope: lang.Condition) -> Iterator[int]:
    """The values of c in a range, which has to have a least one."""
    if any(span.step < 0 for span in passing(scope)):
        raise Undecided("the range has no least value")
    return iter(merge(*(span.values() for span in passing(scope))))


def up_to(scope: lang.Condition, last: int) -> Iterator[int]:
    for n, c in enumerate(takewhile(lambda c: c <= last, ascending(scope))):
        limits.within(n, limits.SIZE, "values of c")
        yield c


def greatest(scope: lang.Condition) -> int | None:
    """None if the range is endless."""
    spans = passing(scope)
    return max((span.last for span in spans), default=0) if all(s.length for s in spans) else None


@memoized
def sizes(size: lang.Number, scope: lang.Condition) -> lang.Condition:
    """The condition that b is the size of a set for some c in a range that is not empty."""
    slope, offset = straight(size, "c")
    if slope < 0:
        raise Undecided("the size of a set falls as c grows")
    if slope == 0:
        return lang.Cmp("==", B, constant(offset))
    c: lang.Number = lang.Div(minus(B, constant(offset)), constant(slope))
    return lang.And(lang.Cmp("==", lang.Mod(c, ONE), ZERO), replace(scope, C, c))


def linear_range(scope: lang.Condition, leaf: Leaf) -> lang.Condition:
    """The same range, by linear comparisons and remainders alone. Any other condition is evaluated
    at each c that the rest allows, if those are finitely many."""
    try:
        passing(scope)
    except Undecided:
        wider = _widened(scope)
        if (last := greatest(wider)) is None:
            raise
        inside = [c for c in up_to(wider, last) if value(scope, {"c": c}, leaf)]
        tests: list[lang.Condition] = [lang.Cmp("==", C, lang.Int(c)) for c in inside]
        return joined(lang.Or, tests, lang.Not(TRUE))
    return scope


def _widened(scope: lang.Condition) -> lang.Condition:
    if isinstance(scope, (lang.And, lang.Or)):
        return scope.rebuilt(_widened)
    with suppress(Undecided):
        passing(scope)
        return scope
    return TRUE
