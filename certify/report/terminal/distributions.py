"""What `distribution` finds, as lines for a terminal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from certify.report import distributions
from certify.report.outline import exact
from certify.report.terminal.folding import WIDTH, folded
from certify.report.terminal.text import Paint, plain
from certify.search.distributions import Counts, moments
from certify.syntax.printing import show

if TYPE_CHECKING:
    from certify.discover.distributions.distribution import Distribution

_LONGEST = 50  # characters in a bar
_COLUMNS = 16  # a table with more values lists them row by row


def _section(title: str, lines: Iterable[str], paint: Paint) -> Iterator[str]:
    yield from (paint("heading", title), *(f"  {line}".rstrip() for line in lines), "")


def _aligned(rows: list[list[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ("  ".join(map(str.rjust, row, widths)) for row in rows)


def histogram(counts: Counts) -> Iterator[str]:
    bars = distributions.bars(counts)
    most = max(share for _, _, share in bars)
    labels = [
        [exact(low) + f" to {exact(high)}" * (high != low), f"{float(share):.1%}"]
        for low, high, share in bars
    ]
    for label, (_, _, share) in zip(_aligned(labels), bars, strict=True):
        yield f"{label}  {'#' * round(_LONGEST * share / most)}"


def one_size(title: str, counts: Counts, paint: Paint = plain) -> Iterator[str]:
    if (found := moments(counts)) is None:
        yield f"{title}: the set is empty"
        return
    values = _aligned([["value"], *([exact(value)] for value in counts)])
    numbers = ["count", *map(exact, counts.values())]
    table = (f"{value}  {count}" for value, count in zip(values, numbers, strict=True))
    yield from _section(title, table, paint)
    yield from _section("Histogram", histogram(counts), paint)
    yield f"elements  {exact(sum(counts.values()))}"
    for name, value in zip(("mean", "variance"), found, strict=True):
        about = (
            f"  (about {float(value):.6g})" if value.denominator > 1 and abs(value) < 1e300 else ""
        )
        yield f"{name:8}  {exact(value)}{about}"


def _table(table: dict[int, Counts]) -> Iterator[str]:
    values = sorted({value for counts in table.values() for value in counts})
    if len(values) > _COLUMNS:
        for c, counts in table.items():
            yield f"c = {c}  " + ", ".join(f"{exact(v)}: {exact(n)}" for v, n in counts.items())
        return
    rows = [
        [str(c), *(exact(counts[value]) if value in counts else "." for value in values)]
        for c, counts in table.items()
    ]
    yield from _aligned([["c \\ value", *map(exact, values)], *rows])


def whole(found: Distribution, paint: Paint = plain) -> Iterator[str]:
    title = distributions.subject(found.statistic, found.over)
    yield from _section(title, _table(found.table), paint)
    shown = histogram(found.tally.at(found.shown))
    yield from _section(f"Histogram at c = {found.shown}", shown, paint)
    lines: list[str] = []
    for heading, parts in distributions.sections(found):
        texts: list[str] = []
        for part in parts:
            texts += [part] if isinstance(part, str) else folded(show(part, "claim"), WIDTH - 2)
        lines += _section(heading, texts, paint)
    yield from lines[:-1]
