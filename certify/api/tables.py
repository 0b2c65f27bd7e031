"""What `table` gives back."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from certify.api.results import Result
from certify.proving.results import StatementResult
from certify.report import findings
from certify.report.json import discovery as data
from certify.report.terminal import discovery

if TYPE_CHECKING:
    from certify.discover.tables import derive


class Table:
    """How a map changes a statistic on a set. It has been proved."""

    def __init__(self, found: derive.Table, run: list[StatementResult]) -> None:
        self._found, self._run = found, run

    @property
    def rows(self) -> tuple[tuple[str, str | None, Fraction], ...]:
        """Each row's pattern, the pattern of its image or None, and the change."""
        rows = self.to_json()["rows"]
        return tuple((row["pattern"], row["image"], Fraction(row["value"])) for row in rows)

    @property
    def otherwise(self) -> Fraction:
        """The change at the tuples that no row matches."""
        return Fraction(self.to_json()["otherwise"])

    @property
    def holds_from(self) -> int | None:
        """The c from which it is proved; None for a set of one size."""
        return self._found.holds_from

    @property
    def source(self) -> str:
        """The lemma, as text for a proof file."""
        return "\n".join(findings.source(self._found.statement))

    @property
    def result(self) -> Result:
        """The proof of that lemma."""
        return Result(self._run[-1], self._run, unnamed=True)

    def to_json(self) -> dict[str, Any]:
        """The value of the key `table` of `certify table --json`."""
        return data.table(self._found)

    def __repr__(self) -> str:
        return "\n".join(discovery.table(self._found))

    def _repr_latex_(self) -> str:
        return self.result._repr_latex_()
