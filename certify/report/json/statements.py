"""Statements, errata and axioms as JSON values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from certify.kernel.terms.statement import Statement
from certify.proving.results import Counterexample, StatementResult
from certify.report import outline
from certify.syntax.printing import Printer, show

if TYPE_CHECKING:
    from certify.library import Selection

Json = dict[str, Any]


def run(
    selection: Selection, results: Sequence[StatementResult], paths: Mapping[Statement, Path]
) -> Json:
    """The statements asked for, then those that they rest on."""
    statements = [
        {
            **statement(result),
            "title": result.statement.title,
            "citation": result.statement.citation,
            "requested": requested,
            "certificate": str(paths[result.statement]) if result.statement in paths else None,
        }
        for requested, group in ((True, selection.requested), (False, selection.supporting))
        for result in group(results)
    ]
    return {"statements": statements, "omitted": omitted(selection), "notes": [*selection.notes]}


def statement(result: StatementResult, printer: Printer | None = None) -> Json:
    """Without the title and the citation, which nothing checks."""
    return {
        "id": result.statement.id,
        "kind": result.statement.kind,
        "verdict": result.verdict,
        "reason": result.reason,
        "uses": [used.id for used in result.statement.uses],
        "axioms": [axiom.id for axiom in result.axioms],
        "used_axioms": [axiom.id for axiom in result.used_axioms],
        "claims": [claim(entry) for entry in outline.claims(result, printer)],
    }


def claim(entry: outline.Claim) -> Json:
    rows = [
        {
            "text": f"{row.text}: {row.change}" if row.change else row.text,
            "verdict": row.verdict or None,
            **_counterexample(row.counterexample),
        }
        for row in entry.rows()
    ]
    return {
        "text": "refute " * (entry.role == "refute") + entry.text,
        "role": entry.role,
        "verdict": entry.verdict,
        **_counterexample(entry.result.counterexample),
        "reason": entry.result.reason,
        "holds_from": entry.result.holds_from,
        "vacuous": entry.result.vacuous,
        "hints": list(entry.hints),
        "warnings": list(entry.warnings),
        "rows": rows,
    }


def _counterexample(found: Counterexample | None) -> Json:
    """The place, as `c` and a tuple or `c` and two sides; and beside it, what goes wrong there."""
    if found is None:
        return {"counterexample": None, "failure": None}
    sides = {"left": found.left, "right": found.right}
    place: Json = sides if found.tuple is None else {"tuple": list(found.tuple)}
    place |= {} if found.relative is None else {"relative": list(found.relative)}
    second = {} if found.k is None else {"k": found.k}
    return {
        "counterexample": {"c": found.c, **second, **place},
        "failure": {
            "message": found.message,
            "image": None if found.image is None else list(found.image),
            "expected": found.expected,
            "actual": found.actual,
        },
    }


def erratum(found: outline.Erratum) -> Json:
    return {
        "id": found.result.statement.id,
        "kind": found.result.statement.kind,
        "where": found.where,
        "erratum_kind": found.kind,
        "edition": found.edition,
        "verdict": found.verdict,
        "printed": [claim(entry) for entry in found.printed],
        "corrected": [claim(entry) for entry in found.corrected],
    }


def axioms(selection: Selection, found: Sequence[Statement]) -> Json:
    statements = [
        {
            "id": axiom.id,
            "kind": axiom.kind,
            "title": axiom.title,
            "verdict": "assumed",
            "citation": axiom.citation,
            "claims": [
                {"text": " ".join(show(term, "claim").split()), "role": role, "verdict": "assumed"}
                for role, term in axiom.claims()
            ],
        }
        for axiom in found
    ]
    ids = [axiom.id for axiom in found]
    return {"axioms": ids, "statements": statements, "omitted": omitted(selection)}


def omitted(selection: Selection) -> list[Json]:
    return [
        {"id": entry.id, "kind": entry.kind, "title": entry.title, "reason": entry.reason}
        for entry in selection.omitted
    ]
