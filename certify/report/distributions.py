"""What `distribution` finds: the parts that every form of output shares."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import ceil
from typing import TYPE_CHECKING

from certify.kernel.terms import lang
from certify.kernel.terms.lang import TRUE
from certify.report.findings import no_trend, written
from certify.search.distributions import Counts
from certify.syntax.printing import show

if TYPE_CHECKING:
    from certify.discover.distributions.distribution import Distribution
    from certify.discover.sequences.solve import Solution

_BARS = 60  # the most in one histogram
_VISIBLE = 200  # a bar that is lower than the highest by this factor is left out at the ends


def bars(counts: Counts) -> list[tuple[Fraction, Fraction, Fraction]]:
    """The least value, the greatest value and the share of each bar. Bars have equal widths, and
    hold several values only if there would be too many. Tails too thin to see are left out."""
    size, most = sum(counts.values()), max(counts.values(), default=0)
    seen = [value for value, count in counts.items() if count * _VISIBLE >= most]
    if len(counts) <= _BARS // 3:
        seen = list(counts)
    if not seen:
        return []
    step = _spacing(list(counts))
    places = int((seen[-1] - seen[0]) / step) + 1
    width = ceil(places / _BARS)
    found = [0] * ceil(places / width)
    for value, count in counts.items():
        if 0 <= (index := (value - seen[0]) // (step * width)) < len(found):
            found[index] += count
    starts = (seen[0] + n * width * step for n in range(len(found)))
    return [
        (low, low + (width - 1) * step, Fraction(count, size))
        for low, count in zip(starts, found, strict=True)
    ]


def _spacing(values: list[Fraction]) -> Fraction:
    """The greatest number whose multiples are all the differences."""
    step = Fraction(0)
    for value in values[1:]:
        rest = value - values[0]
        while rest:
            step, rest = rest, step % rest
    return step or Fraction(1)


def subject(statistic: lang.Statistic, over: lang.Set, c: int | None = None) -> str:
    place = "" if c is None else f" at c = {c}"
    return f"{show(statistic, 'statistic')} on {show(over, 'set')}{place}"


def sections(found: Distribution) -> Iterator[tuple[str, list[lang.Claim | str]]]:
    """Each heading after the table, with claims and sentences."""
    yield "Generating function", [found.series]
    yield "Closed form", [found.closed.claim if found.closed else "none was found"]
    yield "Mean", list(_moment(found.mean))
    yield "Variance", list(_moment(found.variance))
    laws: list[lang.Claim | str] = [law.claim for law in found.laws]
    yield "Limit law", laws + [f"no Gaussian law: {found.no_law}"] * bool(found.no_law)


def _moment(found: Solution | None) -> Iterator[lang.Claim | str]:
    if found is None:
        yield "no closed form was found"
        return
    name = written(found.expression)
    for residue, trend in found.trends:
        where = f" for {show(residue.condition, 'condition')}" * (residue.condition is not TRUE)
        if trend is None:
            yield no_trend(found, residue) + where
        elif not trend.is_exact and not found.states(residue, trend):
            relation, rest = ("=", " + o(1)") if trend.additive else ("~", "")
            yield f"{name} {relation} {written(trend.formula)}{rest}{where}"
            for root in trend.roots:
                yield f"  {written(root.variable)} is the largest root of {written(root.equation)}"
            yield "  this is read from the closed form, and is not in the certificate"
    if found.by_parts:
        yield "the certificate has the closed form of each total in it; `certify solve` prints them"
    else:
        yield from (claim for _, claim in found.statement.claims())
