"""What `solve` and `table` find, as lines for a terminal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from certify.kernel.terms.lang import TRUE
from certify.report.findings import (
    first_terms,
    no_trend,
    recurrence,
    remarks,
    solution_source,
    source,
    table_notes,
    written,
)
from certify.report.terminal.folding import WIDTH, folded
from certify.report.terminal.text import Paint, plain
from certify.syntax.printing import show

if TYPE_CHECKING:
    from certify.discover.sequences.asymptotics import Trend
    from certify.discover.sequences.formulas import Residue
    from certify.discover.sequences.parts import Part
    from certify.discover.sequences.solve import Solution
    from certify.discover.tables.derive import Table


def solution(found: Solution, paint: Paint = plain) -> Iterator[str]:
    def section(title: str, lines: Iterable[str]) -> Iterator[str]:
        yield from (paint("heading", title), *(f"  {line}" for line in lines), "")

    names = [f"{written(part.call)} = {written(part.term)}" for part in found.parts]
    whole = [f"{written(found.expression)} = {written(found.outline)}, where"] * (len(names) > 1)
    yield from section("Expression", [*whole, *names])
    yield from section("First terms", [first_terms(found)])
    yield from section("Recurrence", (line for part in found.parts for line in _recurrence(part)))
    what = "No closed form was found. The recurrence"
    if found.cases:
        series = (line for part in found.parts for line in _series(part))
        yield from section("Generating function", series)
        trends = (line for case in found.trends for line in _trend(found, *case))
        yield from section("Asymptotics", trends)
        what = "Closed forms of the parts" if found.by_parts else "Closed form"
    yield paint("heading", f"{what}, as a statement for a proof file")
    for line in solution_source(found):
        yield from folded(line)


def _recurrence(part: Part) -> Iterator[str]:
    yield from folded(f"{recurrence(part)} for c >= {part.holds_from}", WIDTH - 2)
    if part.characteristic is None:
        yield f"  order {part.order}"
    else:
        yield f"  order {part.order}, characteristic polynomial {written(part.characteristic)}"


def _series(part: Part) -> list[str]:
    subject = f"sum of {written(part.call)}*x^c over c >= {part.first}"
    return folded(f"{subject} = {written(part.series)}", WIDTH - 2) if part.series else []


def _trend(found: Solution, residue: Residue, trend: Trend | None) -> Iterator[str]:
    where = f" for {show(residue.condition, 'condition')}" * (residue.condition is not TRUE)
    if trend is None:
        yield no_trend(found, residue) + where
        return
    relation, rest = ("=", " + o(1)" * (not trend.is_exact)) if trend.additive else ("~", "")
    yield f"{written(found.expression)} {relation} {written(trend.formula)}{rest}{where}"
    yield from (f"  {remark}" for remark in remarks(found, residue, trend, written))


def table(found: Table) -> Iterator[str]:
    yield from source(found.statement)
    yield from ("", *table_notes(found)) if found.defined_from is not None else ()
