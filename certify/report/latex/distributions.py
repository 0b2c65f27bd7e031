"""What `distribution` finds, as paragraphs of LaTeX. The claims are the statement's."""

from __future__ import annotations

from typing import TYPE_CHECKING

from certify.report import distributions
from certify.report.latex.text import escape
from certify.report.outline import exact
from certify.search.distributions import Counts

if TYPE_CHECKING:
    from certify.discover.distributions.distribution import Distribution

_COLUMNS = 12  # of values in one table


def table(rows: dict[int, Counts]) -> list[str]:
    """A row for each c and a column for each value, in several tables if it is too wide."""
    values, found = sorted({value for counts in rows.values() for value in counts}), []
    for start in range(0, len(values), _COLUMNS):
        shown = values[start : start + _COLUMNS]
        lines = [["$c$", *(f"${exact(value)}$" for value in shown)]]
        lines += [
            [str(c), *(exact(counts[value]) if value in counts else "" for value in shown)]
            for c, counts in rows.items()
        ]
        head, *body = (" & ".join(line) + r" \\" for line in lines)
        opening = rf"\begin{{tabular}}{{r|{'r' * len(shown)}}}"
        found.append("\n".join([opening, head, r"\hline", *body, r"\end{tabular}"]))
    return found


def whole(found: Distribution) -> list[str]:
    title = escape(distributions.subject(found.statistic, found.over))
    notes = [
        escape(f"{heading}: {' '.join(words)}")
        for heading, parts in distributions.sections(found)
        if (words := [part.strip() + ";" for part in parts if isinstance(part, str)])
    ]
    return [rf"\subsection*{{{title}}}", *table(found.table), *(note[:-1] + "." for note in notes)]


def one_size(counts: Counts) -> list[str]:
    """A table of the values and their counts, to be put into a document."""
    rows = [rf"${exact(value)}$ & {exact(count)} \\" for value, count in counts.items()]
    return [r"\begin{tabular}{rr}", r"value & count \\", r"\hline", *rows, r"\end{tabular}"]
