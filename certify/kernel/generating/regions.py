"""Comparisons in two variables: the points (c, k) at which one has to be evaluated.

Points are in the order of c, and then of k.
"""

from __future__ import annotations

from collections.abc import Container, Iterator
from functools import partial
from itertools import product

from certify.kernel import limits
from certify.kernel.generating.cones import Cone, dimension, holds, on_line, parameters, pieces
from certify.kernel.generating.sums import generating
from certify.kernel.limits import Fault, Undecided, Vacuous
from certify.kernel.sequences.comparisons import horizon, number_fault
from certify.kernel.sequences.expansion import tail_of
from certify.kernel.terms import lang
from certify.kernel.terms.lang import TRUE, ZERO, C
from certify.kernel.terms.rewriting import conjuncts, joined, minus
from certify.kernel.witnesses import Inquiry

Point = tuple[int, int]


def fault(comparison: lang.Compare, scope: lang.Condition, inquiry: Inquiry) -> Fault | None:
    """None if the comparison holds throughout the range. It may be shown for a wider one."""
    slope, dropped = inquiry.ask("region", scope)
    if next(region(scope, slope), None) is None:
        raise Vacuous("no values of c and k are in the range")
    for cone in region(widened(scope, dropped), slope):
        for c, k in suspects(comparison, cone):
            if found := number_fault(comparison, c, k):
                return found
    return None


def widened(scope: lang.Condition, dropped: Container[int]) -> lang.Condition:
    kept = [part for i, part in enumerate(conjuncts(scope)) if i not in dropped]
    return joined(lang.And, kept, TRUE) if dropped else scope


def region(scope: lang.Condition, slope: int = 0) -> Iterator[Cone]:
    """The cones of a range. The plane is first cut along c = 0 and k = -slope * c."""
    for across, up in product((1, -1), repeat=2):
        c, height = (min(across, 0), across, 0), (min(up, 0), 0, up)
        k = tuple(h - slope * a for a, h in zip(c, height, strict=True))
        for cone, inside in pieces({"c": c, "k": k}, partial(holds, scope)):
            steps = [(cone["c"][i], cone["k"][i]) for i in parameters(*cone.values())]
            if inside and any(step < (0, 0) for step in steps):
                raise Undecided("the range has no least c, or no least k for some c")
            if inside:
                yield cone


def suspects(comparison: lang.Compare, cone: Cone) -> Iterator[Point]:
    """Points of the cone, in order. If the comparison fails in the cone, it first does at one of
    them; and if it holds at them, it has a value throughout.

    On a line that is a claim in one variable. Otherwise it has to be an equation, and the series
    of the difference of its sides is 0 or has a least term.
    """
    (c, *across), (k, *up) = cone["c"], cone["k"]
    if dimension(cone) == 0:
        yield c, k
    elif dimension(cone) == 1:
        last = horizon(on_line(comparison, cone), lang.Cmp(">=", C, ZERO))
        limits.within(last, limits.SIZE, "values of c")
        yield from ((c + n * sum(across), k + n * sum(up)) for n in range(last + 1))
    elif comparison.op != "==":
        raise Undecided("an inequality needs a range in which c or k is bounded")
    else:
        marked = {**cone, "<x>": cone["c"], "<y>": cone["k"]}
        if top := generating(minus(comparison.left, comparison.right), marked, tail_of).top:
            yield min(top.terms)
            raise Undecided("its sides have different series, but agree at the first such term")
