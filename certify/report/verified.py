"""What `verify` has found out, for each form of output to print."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from certify.kernel.terms.statement import Statement

if TYPE_CHECKING:
    from certify.certificates.verify import Verified


def advised(checked: Iterable[Verified]) -> list[Verified]:
    """A proof file is rejected like any other that is no certificate, but with what to do."""
    advice = "this is a proof file, not a certificate; to prove it, run `certify check {}`"
    return [
        replace(entry, error=advice.format(entry.path))
        if entry.result is None and entry.path.suffix == ".proof"
        else entry
        for entry in checked
    ]


@dataclass(frozen=True)
class Outcome:
    checked: Sequence[Verified]
    demanded: Sequence[Statement]  # by --against
    replayed: tuple[str, int] | None  # a solver, and how many obligations it answered unsat

    @cached_property
    def _matched(self) -> dict[Statement, tuple[str, ...]]:
        if not self.demanded:  # with no proof file, the parser is not loaded
            return {}
        from certify.library.releases import matched

        certified = [entry.result.statement for entry in self.checked if entry.result]
        return matched(self.demanded, certified)

    @property
    def missing(self) -> list[Statement]:
        """The demanded statements that have no accepted certificate."""
        return [statement for statement in self.demanded if statement not in self._matched]

    @property
    def restated(self) -> dict[Statement, tuple[str, ...]]:
        """Those whose certificate has bundled statements or definitions of an earlier release."""
        return {statement: names for statement, names in self._matched.items() if names}

    @property
    def accepted(self) -> bool:
        return all(entry.result for entry in self.checked) and not self.missing
