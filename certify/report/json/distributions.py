"""What `distribution` finds, as JSON values. Numbers are exact, as text."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from certify.report.findings import source, written
from certify.report.json.discovery import solution
from certify.report.outline import exact
from certify.search.distributions import Counts, moments
from certify.syntax.printing import show

if TYPE_CHECKING:
    from certify.discover.distributions.distribution import Distribution


def _counts(counts: Counts) -> dict[str, str]:
    return {exact(value): exact(count) for value, count in counts.items()}


def one_size(c: int | None, counts: Counts) -> dict[str, Any]:
    mean, variance = map(exact, found) if (found := moments(counts)) else (None, None)
    return {"c": c, "distribution": _counts(counts), "mean": mean, "variance": variance}


def whole(found: Distribution) -> dict[str, Any]:
    """Formulas are text in the proof language."""
    closed = found.closed and {
        "formula": written(found.closed.formula),
        "range": show(found.closed.claim.scope, "condition"),
    }
    laws = [
        {
            "law": "normal",
            "mean": written(law.mean),
            "variance": written(law.variance),
            "range": show(law.claim.scope, "condition"),
        }
        for law in found.laws
    ]
    return {
        "table": {c: _counts(counts) for c, counts in found.table.items()},
        "counted": written(found.cell),
        "generating_function": written(found.function),
        "closed_form": closed,
        "mean": found.mean and solution(found.mean),
        "variance": found.variance and solution(found.variance),
        "limit_laws": laws,
        "no_limit_law": found.no_law,
        "source": "\n".join(source(found.statement, found.constants)),
    }
