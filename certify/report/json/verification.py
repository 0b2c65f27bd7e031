"""What `verify` has found out, as a JSON value."""

from __future__ import annotations

from typing import TYPE_CHECKING

from certify.proving.results import StatementResult
from certify.report import outline
from certify.report.json import statements
from certify.report.json.statements import Json
from certify.report.verified import Outcome

if TYPE_CHECKING:
    pass


def as_json(outcome: Outcome) -> Json:
    solver, obligations = outcome.replayed or (None, None)
    return {
        "accepted": outcome.accepted,
        "statements": [
            {**_statement(entry.result), "certificate": str(entry.path)}
            for entry in outcome.checked
            if entry.result
        ],
        "rejected": [
            {"certificate": str(entry.path), "reason": entry.error}
            for entry in outcome.checked
            if not entry.result
        ],
        "missing": [statement.id for statement in outcome.missing],
        "restated": [
            {"id": statement.id, "bundled": list(names)}
            for statement, names in outcome.restated.items()
        ],
        "solver": solver,
        "obligations": obligations,
    }


def _statement(result: StatementResult) -> Json:
    printer = outline.printer_for([result])
    return {**statements.statement(result, printer), "definitions": printer.definitions()}
