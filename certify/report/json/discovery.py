"""What `solve` and `table` find, as JSON values."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from certify.report.findings import (
    recurrence,
    solution_source,
    source,
    written,
)
from certify.report.outline import exact
from certify.syntax.printing import show

if TYPE_CHECKING:
    from certify.discover.sequences.formulas import Residue
    from certify.discover.sequences.solve import Solution
    from certify.discover.tables.derive import Example, NoTable, Table


def solution(found: Solution) -> dict[str, Any]:
    """Formulas are text in the proof language."""
    parts = [
        {
            "name": part.name,
            "expression": written(part.term),
            "recurrence": recurrence(part),
            "order": part.order,
            "holds_from": part.holds_from,
            "characteristic_polynomial": part.characteristic and written(part.characteristic),
            "generating_function": part.series and written(part.series),
            "first": part.first,
        }
        for part in found.parts
    ]
    trends = [
        {
            **_residue(residue),
            "formula": written(trend.formula),
            "relation": "difference" if trend.additive else "ratio",
            "roots": [
                {
                    "name": r.variable.name,
                    "polynomial": written(r.equation),
                    "near": r.approximation,
                }
                for r in trend.roots
            ],
            "stated": found.states(residue, trend),
        }
        for residue, trend in found.trends
        if trend is not None
    ]
    return {
        "expression": written(found.expression),
        "terms": {c: exact(value) for c, value in found.terms.items()},
        "parts": parts,
        "closed_form": [{**_residue(r), "formula": written(term)} for r, term in found.cases],
        "holds_from": found.holds_from,
        "by_parts": found.by_parts,
        "asymptotics": trends,
        "source": "\n".join(solution_source(found)),
    }


def _residue(residue: Residue) -> dict[str, int]:
    return {"modulus": residue.modulus, "residue": residue.value}


def table(found: Table) -> dict[str, Any]:
    rows, otherwise = found.rows, found.otherwise
    return {
        "rows": [
            {
                "pattern": show(row.pattern, "pattern"),
                "image": row.image and show(row.image, "pattern"),
                "value": written(row.change),
            }
            for row in rows
        ],
        "otherwise": written(otherwise),
        "defined_from": found.defined_from,
        "holds_from": found.holds_from,
        "exceptions": _examples(found.exceptions),
        "source": "\n".join(source(found.statement)),
    }


def no_table(found: NoTable) -> dict[str, Any]:
    return {
        "cause": found.cause,
        "reason": found.reason,
        "examples": _examples(found.examples),
    }


def _examples(examples: Iterable[Example]) -> list[dict[str, Any]]:
    return [{"tuple": t, "value": exact(value)} for t, value in examples]
