"""Table claims as a paper sets them: one table for a statistic, with the rows of all its maps."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP
from certify.report import outline


def grouped(claims: Iterable[outline.Claim]) -> list[list[outline.Claim]]:
    """The table claims, those together that have one caption."""
    groups: dict[str, list[outline.Claim]] = {}
    for claim in claims:
        if claim.is_table:
            groups.setdefault(caption(claim), []).append(claim)
    return list(groups.values())


def caption(claim: outline.Claim) -> str:
    """Such as "w(b) - w(f(b)) for c >= 5 is 0, except:"."""
    table = claim.table
    statistic = _operand(claim.show(table.statistic, "statistic"))
    _, _, range_ = claim.opening.partition(f" on {claim.show(table.over, 'set')}")
    change = f"{statistic}(b) - {statistic}(f(b)){range_}"
    if table.otherwise is None:
        return f"{change} is, in the cases listed:"
    return f"{change} is {claim.show(table.otherwise, 'number')}, except:"


def rows(group: Sequence[outline.Claim]) -> list[str]:
    """The heading and the rows. A map with no row has one that says so."""
    cells = [["f", "on", "b", "f(b)", "change", ""]]
    for claim in group:
        cells += _cells(claim)
    return columns(cells, right={4})


def _cells(claim: outline.Claim) -> Iterator[list[str]]:
    table = claim.table
    head = [claim.show(table.map, "map"), claim.show(table.over, "set")]
    note = "as corrected" * (claim.role == "corrected")
    listed = [row for row in claim.rows() if row.pattern is not None]
    for row in listed:
        shapes = [_shape(claim, pattern) for pattern in (row.pattern, row.image)]
        yield [*head, *shapes, row.change, note]
    if not listed:
        yield [*head, "no exception", "", "", note]


def _shape(claim: outline.Claim, pattern: lang.Pattern | None) -> str:
    """A pattern as the tuples that it matches, such as (..., >=3, 2)."""
    if pattern is None:
        return ""
    items = [GAP, *pattern.items] if isinstance(pattern, lang.Ends) else pattern.items
    return f"({', '.join(claim.show(item, 'item') for item in items)})"


def _operand(text: str) -> str:
    return text if text.rstrip("'").isidentifier() else f"({text})"


def columns(cells: Sequence[Sequence[str]], right: Iterable[int] = ()) -> list[str]:
    """Rows of cells as lines. The columns numbered in `right` are flush right."""
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    sides = [">" if index in right else "<" for index in range(len(widths))]
    return [
        "  ".join(
            f"{cell:{side}{width}}" for cell, side, width in zip(row, sides, widths, strict=True)
        ).rstrip()
        for row in cells
    ]
