"""What checking a manuscript gives back."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from certify.api.results import Claim, Result, StrPath
from certify.certificates import store
from certify.manuscript import formulas
from certify.manuscript.deciding import Checked, Verdict
from certify.report.json import manuscripts as data
from certify.report.terminal import manuscripts as text


class Formula:
    """One formula of a manuscript, or one link, branch, row or cell. It is true when proved."""

    def __init__(self, formula: formulas.Formula, verdict: Verdict) -> None:
        self._formula, self._verdict = formula, verdict
        place = formula.place
        self.file, self.line, self.end_line = place.file, place.line, place.end_line
        self.tex, self.label = place.tex, formula.label
        self.status, self.reason = verdict.status, verdict.reason
        self.range_from, self.notes = verdict.range_from, verdict.notes

    @property
    def claims(self) -> tuple[Claim, ...]:
        """How it was read."""
        result = self._verdict.result
        return Result(result, ()).claims if result else ()

    def to_json(self) -> dict[str, Any]:
        """The formula as `--json` gives it."""
        return data.formula(self._formula, self._verdict, {})

    def __bool__(self) -> bool:
        return self.status == "proved"

    def __repr__(self) -> str:
        return "\n".join(text.formula(self._formula, self._verdict))


class Manuscript:
    """The formulas of a manuscript. It is true when `certify check` would exit with 0."""

    def __init__(self, checked: Checked, strict: bool) -> None:
        self._checked, self._strict = checked, strict

    @property
    def counts(self) -> dict[str, int]:
        """How many formulas have each status."""
        return self._checked.counts()

    def save(self, folder: StrPath = "certificates") -> list[Path]:
        """Write every certificate, and give the paths."""
        paths = store.write_certificates(self._checked.results, Path(folder))
        return list(dict.fromkeys(paths.values()))

    def __iter__(self) -> Iterator[Formula]:
        return (Formula(*pair) for pair in self._checked)

    def __len__(self) -> int:
        return len(self._checked.verdicts)

    def __bool__(self) -> bool:
        return self._checked.outcome(strict=self._strict) == "proved"

    def __repr__(self) -> str:
        return "\n".join(text.run(self._checked, unread=self._strict))
