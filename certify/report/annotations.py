"""Failures as workflow commands of GitHub Actions, which shows each at its line."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from certify.proving.results import StatementResult
from certify.report import outline
from certify.report.terminal import text
from certify.report.terminal.console import visible
from certify.syntax import Written

if TYPE_CHECKING:
    from certify.manuscript.deciding import Checked, Verdict
    from certify.manuscript.formulas import Formula
    from certify.manuscript.ties import Tie


def are_wanted() -> bool:
    return os.environ.get("GITHUB_ACTIONS") == "true"


def of_manuscript(checked: Checked, *, strict: bool) -> Iterator[str]:
    """The gravest first, since a step shows only its first few."""
    yield from (of_tie(tie) for tie in checked.ties if tie.status != "confirmed")
    for status in ("refuted", "unknown", *["unread"] * strict):
        yield from (of_formula(*pair) for pair in checked if pair[1].status == status)


def of_formula(formula: Formula, verdict: Verdict) -> str:
    from certify.report.terminal import manuscripts

    _, *lines = manuscripts.formula(formula, verdict)
    place = formula.place
    return _error(place.file, place.line, place.end_line, f"Formula {verdict.status}", lines)


def of_tie(tie: Tie) -> str:
    from certify.report.terminal import manuscripts

    _, *lines = manuscripts.tie(tie)
    file, line = tie.printed.statement.file, tie.printed.source.line
    return _error(file, line, line, f"Erratum not confirmed at {tie.printed.source.place}", lines)


def of_statements(results: Iterable[StatementResult]) -> Iterator[str]:
    """At each claim that fails, or else at the statement."""
    for result in filter(outline.fails, results):
        statement = result.statement
        if not isinstance(statement, Written) or not os.path.isfile(statement.file):
            continue
        title = f"{outline.name(statement)} {result.verdict}"
        claims = zip(outline.claims(result), statement.sources, strict=True)
        failures = [
            (source.line, list(text.claim(claim, text.plain)))
            for claim, source in claims
            if claim.result.verdict in ("refuted", "unknown")
        ]
        for line, lines in failures or [(statement.line, list(outline.grounds(result)))]:
            yield _error(statement.file, line, line, title, lines)


def _error(file: str, line: int, end_line: int, title: str, lines: Iterable[str]) -> str:
    """GitHub wants a path from the top of the repository."""
    path, top = Path(file).resolve(), Path(os.environ.get("GITHUB_WORKSPACE", "")).resolve()
    name = (path.relative_to(top) if path.is_relative_to(top) else path).as_posix()
    message = "%0A".join(_escaped(line.strip(), "%") for line in lines)
    place = f"file={_escaped(name, '%:,')},line={line},endLine={end_line}"
    return f"::error {place},title={_escaped(title, '%:,')}::{message}"


def _escaped(words: str, special: str) -> str:
    return "".join(f"%{ord(c):02X}" if c in special else c for c in visible(words))
