"""Claims in two variables: how their range is cut, and their least counterexample."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from certify.kernel import limits
from certify.kernel.generating.cones import Cone, form_of, holds
from certify.kernel.generating.regions import Point, region, suspects, widened
from certify.kernel.limits import Exhausted, Undecided, Undefined
from certify.kernel.sequences.comparisons import number_fault
from certify.kernel.terms import lang
from certify.kernel.terms.lang import C
from certify.kernel.terms.rewriting import conjuncts, contains, free, occurrences

_VALUES = 100  # of each variable, which are tried where the method does not reach
_PLANE: Cone = {"c": (0, 1, 0), "k": (0, 0, 1)}


def slope(scope: lang.Condition) -> int:
    """That of a line k = -slope * c such that all but finitely many lines of the range are above
    it. The range is then not cut along k = 0, which may run through the middle of a table."""
    found = 0
    for test in occurrences(scope, lang.Cmp):
        if not contains(test, lang.Mod, lang.Abs, lang.If, lang.Call):
            with suppress(Undecided):
                left, right = form_of(test.left, _PLANE), form_of(test.right, _PLANE)
                across, up = left[1] - right[1], left[2] - right[2]
                found = max(found, -(-across // up) if up else 0)
    return int(found)


def cutting(scope: lang.Condition, wider: bool) -> tuple[int, list[int]]:
    """The witness for a range. If `wider`, conditions that tie k to c and do not bound it from
    below are left out: they may cut through a table on whose whole an equation holds."""
    parts = conjuncts(scope)
    dropped = [i for i, part in enumerate(parts) if wider and len(free(part)) > 1 > slope(part)]
    return slope(scope), dropped


def _first(comparison: lang.Compare, points: Iterable[Point]) -> Point | None:
    for c, k in points:
        with suppress(Undefined):
            if number_fault(comparison, c, k):
                return c, k
    return None


def _least(comparison: lang.Compare, cones: Iterable[Cone], guess: bool = False) -> Point | None:
    """With `guess`, the first points of a line are tried if the method does not reach it."""
    best = None
    for cone in sorted(cones, key=_origin):
        if best and best < _origin(cone):
            break
        try:
            found = _first(comparison, suspects(comparison, cone))
        except Undecided:
            if not guess:
                raise
            (c, k), step = _origin(cone), sum(cone["k"][1:])
            found = _first(comparison, ((c, k + n * step) for n in range(_VALUES)))
        best = min(filter(None, (best, found)), default=None)
    return best


def _origin(cone: Cone) -> Point:
    return cone["c"][0], cone["k"][0]


def least(comparison: lang.Compare, scope: lang.Condition) -> Point | None:
    """By the series of the whole range; or by that of a wider one, if its least counterexample is
    in this one; or else one c at a time."""
    own, dropped = cutting(scope, True)
    for tried in dict.fromkeys((scope, widened(scope, dropped))):
        with suppress(Undecided, Exhausted), limits.metered(limits.STEPS // 5):
            found = _least(comparison, region(tried, own))
            if found is None or holds(scope, {"c": found[:1], "k": found[1:]}):
                return found
    first = min(cone["c"][0] for cone in region(scope, own))
    with limits.metered(limits.STEPS // 15):
        for c in range(first, first + _VALUES):
            line = lang.And(lang.Cmp("==", C, lang.Int(c)), scope)
            if found := _least(comparison, region(line), guess=True):
                return found
    return None
