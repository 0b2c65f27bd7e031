"""Replacing each subtotal by the coefficients of series that the kernel has checked."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from certify.kernel.claims.values import gaps
from certify.kernel.generating.ratios import Ratio, quotient, rows, term_of
from certify.kernel.limits import Rejected, Undecided
from certify.kernel.machines.families import Family, gather
from certify.kernel.middle.slices import SIZE, sliced
from certify.kernel.numbers.laurent import Laurent, monomial
from certify.kernel.sequences.counting import checked_ratio, system
from certify.kernel.sequences.paths import by_machines, needs_forms
from certify.kernel.sequences.tails import series_of
from certify.kernel.sequences.totals import counted, each_replaced, graphs_of, series_for
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, ZERO
from certify.kernel.terms.rewriting import Sort, minus, replace, total_of
from certify.kernel.witnesses import Inquiry


class Table(NamedTuple):
    """A tuple of size n at which the marked statistic is v counts with x^n y^(unit v) in the
    series of a part. The parts add up to the table, from the size `since` on if there is one."""

    parts: list[tuple[Ratio, int]]  # series and unit
    since: int | None


def with_series(term: Sort, inquiry: Inquiry) -> Sort:
    """As `counted`, for subtotals too."""

    @cache
    def table(s: lang.Statistic, marked: lang.Statistic, family: lang.Family) -> Table | None:
        subject = s, marked, gather(family)
        return table_of(*subject, inquiry) if inquiry.ask("table", subject) else None

    def of_subtotal(part: lang.Subtotal) -> lang.Number:
        part = part.rebuilt(lambda child: each_replaced(child, lang.Subtotal, of_subtotal))
        counts = table(part.statistic, part.marked, part.over.family)
        return _read_off(counts, part) if counts else part

    @cache
    def slices(s: lang.Statistic, family: lang.Family) -> lang.Number:
        total = lang.Total(s, lang.Set(family, SIZE))
        return with_series(sliced(total, inquiry.ask("marked", total)), inquiry)

    def by_slices(total: lang.Total) -> lang.Number:
        return replace(slices(total.statistic, total.over.family), SIZE, total.over.size)

    return counted(each_replaced(term, lang.Subtotal, of_subtotal), inquiry, by_slices)


def _read_off(table: Table, subtotal: lang.Subtotal) -> lang.Number:
    size = subtotal.over.size
    found: list[lang.Number] = []

    def at(series: Ratio, index: lang.Number) -> lang.Number:
        body = lang.Div(term_of(series.top), term_of(series.bottom))
        return lang.Coefficient(lang.Function(body), size, index)

    for series, unit in table.parts:
        index: lang.Number = lang.Mul(lang.Int(unit), subtotal.value)
        equal, whole = at(series, index), series.mapped(lambda own, a: ((own[0], 0), a))
        if subtotal.op == "==":
            found.append(equal)
            continue
        fraction: lang.Number = lang.Mod(index, ONE)
        every, floor = at(whole, ZERO), minus(index, fraction)
        below_zero = lang.If(lang.Cmp("<", floor, ZERO), every, ZERO)
        above = lang.Add(at(_tails(whole, series), floor), below_zero)
        parts: dict[str, lang.Number] = {
            "!=": minus(every, equal),
            ">": above,
            ">=": lang.Add(above, equal),
        }
        opposite = {"<=": ">", "<": ">="}.get(subtotal.op)
        found.append(minus(every, parts[opposite]) if opposite else parts[subtotal.op])
    if table.since is None:
        return total_of(found)
    return lang.If(lang.Cmp(">=", size, lang.Int(table.since)), total_of(found), subtotal)


def _tails(whole: Ratio, series: Ratio) -> Ratio:
    """(whole - series) / (1 - y), where `whole` is the series at y = 1. Its coefficient of y^j adds
    up those of the series above j, less all of them if j < 0. The division leaves no remainder."""
    top, factors = whole.plus(series.scaled(-1))
    across, up = ([at[axis] for at, _ in top] or [0] for axis in (0, 1))
    found = rows(quotient(top, monomial(0, 1, -1) + 1), min(across), max(across), max(up))
    return Ratio(Laurent(((i, j), a) for i, row in found for j, a in row.items()), factors)


def table_of(
    statistic: lang.Statistic, marked: lang.Statistic, family: Family, inquiry: Inquiry
) -> Table:
    """The totals of a statistic by size and by a marked one, by Burnside's lemma as in `totals`.
    It starts after the last size at which either may lack a value."""
    both, since = lang.Add(statistic, marked), None
    if missed := gaps(both, family):
        series = series_of(series_for(by_machines(missed, ()), inquiry))
        if series.order:
            raise Undecided("a statistic has no value at endlessly many tuples of the set")
        family, since = family.where(lang.Valued(both)), series.since
    method, parts = "blocks" if needs_forms(both, family) else "factors", []
    for k, graph in graphs_of(family, method, inquiry, statistic, marked):
        ratio = checked_ratio(system(graph), _read(inquiry.ask("rule", system(graph))))
        parts.append((lowest_terms(ratio, inquiry).scaled(k), graph.unit))
    return Table(parts, since)


def _read(monomials: Iterable[tuple[int, int, int]]) -> Laurent:
    return Laurent(((i, j), a) for i, j, a in monomials)


def lowest_terms(series: Ratio, inquiry: Inquiry) -> Ratio:
    """The same series, as a fraction that the adviser has cancelled. It may be taken at y = 1."""
    top, bottom = map(_read, inquiry.ask("fraction", series))
    if not bottom or top * series.bottom != series.top * bottom:
        raise Rejected("a fraction is not the generating function that it is offered for")
    found = quotient(top, bottom)
    if any(j and not i for (i, j), _ in found.bottom):
        raise Rejected("the denominator of a count has to be 1 where x is 0")
    return found
