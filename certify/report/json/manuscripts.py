"""The formulas of manuscripts as JSON values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from certify.kernel.terms.statement import Statement
from certify.manuscript.deciding import Checked, Verdict
from certify.manuscript.formulas import STATUSES, Formula
from certify.manuscript.ties import Tie
from certify.report import outline
from certify.report.json import statements
from certify.report.json.statements import Json


def run(manuscripts: Sequence[Checked], paths: Mapping[Statement, Path]) -> Json:
    pairs = [pair for checked in manuscripts for pair in checked]
    counts = {s: sum(checked.counts()[s] for checked in manuscripts) for s in STATUSES}
    ties = [tie(own) for checked in manuscripts for own in checked.ties]
    return {"formulas": [formula(*pair, paths) for pair in pairs], "counts": counts, "ties": ties}


def tie(tied: Tie) -> Json:
    statement, source = tied.printed.statement, tied.printed.source
    place = tied.formula.place if tied.formula else None
    return {
        "id": statement.id,
        "file": statement.file,
        "line": source.line,
        "text": source.text,
        "place": source.place,
        "status": tied.status,
        "formula": {"file": place.file, "line": place.line} if place else None,
        "reason": tied.reason,
    }


def formula(formula: Formula, verdict: Verdict, paths: Mapping[Statement, Path]) -> Json:
    place, result = formula.place, verdict.result
    path = paths.get(result.statement) if result else None
    return {
        "file": place.file,
        "line": place.line,
        "column": place.column,
        "end_line": place.end_line,
        "tex": place.tex,
        "label": formula.label,
        "status": verdict.status,
        "claims": [statements.claim(claim) for claim in outline.claims(result)] if result else [],
        "range_from": verdict.range_from,
        "reason": verdict.reason,
        "notes": list(verdict.notes),
        "axioms": [axiom.id for axiom in result.axioms] if result else [],
        "certificate": str(path) if path else None,
    }
