"""Rechecking certificates from Python."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from certify.api.results import SHOWN, StrPath
from certify.certificates.verify import nothing_at, verify_paths
from certify.kernel.terms.statement import Statement
from certify.report.json.verification import as_json
from certify.report.terminal.verification import as_text
from certify.report.verified import Outcome, advised
from certify.syntax import InputError


class Verification:
    """What the kernel made of some certificates. Printed, it says what they prove.

    It is true when none is rejected or missing, and at least one is of more than an axiom.
    """

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome

    @property
    def verdicts(self) -> dict[Path, str]:
        """`proved`, `corrected` or `assumed`, for each file that is accepted."""
        return {entry.path: entry.result.verdict for entry in self._outcome.checked if entry.result}

    @property
    def rejected(self) -> dict[Path, str]:
        """The reason, for each file that is rejected."""
        return {entry.path: str(entry.error) for entry in self._outcome.checked if not entry.result}

    @property
    def missing(self) -> tuple[str, ...]:
        """The names of the statements of `against` that have no accepted certificate."""
        return tuple(statement.id for statement in self._outcome.missing)

    def to_json(self) -> dict[str, Any]:
        """What `certify verify --json` prints."""
        return as_json(self._outcome)

    def __bool__(self) -> bool:
        return self._outcome.accepted and any(v in SHOWN for v in self.verdicts.values())

    def __repr__(self) -> str:
        return "\n".join(as_text(self._outcome))


def verify_certificates(
    path: StrPath, /, *more: StrPath, against: StrPath | Iterable[StrPath] = ()
) -> Verification:
    """Recheck certificates, or folders of them, by the kernel alone.

    Each statement of the proof files `against` must be among them, with the same definitions.
    """
    paths = [Path(given) for given in (path, *more)]
    for given in paths:
        if cause := nothing_at(given):
            raise InputError(str(given), 0, 0, cause)
    sources = [against] if isinstance(against, str | os.PathLike) else against
    files = [os.fspath(source) for source in sources]
    demanded = _statements_of(files) if files else ()
    return Verification(Outcome(advised(verify_paths(paths)), demanded, None))


def _statements_of(files: list[str]) -> tuple[Statement, ...]:
    from certify import library  # these load the parser and the search
    from certify.manuscript.deciding import Decider
    from certify.manuscript.reading.document import read

    papers = [file for file in files if file.lower().endswith(".tex")]
    proofs = [file for file in files if file not in papers]
    statements = library.of_files(proofs).statements
    if proofs and not statements:
        raise InputError(", ".join(proofs), 0, 0, "no statement to demand a certificate for")
    for manuscript in map(read, papers):
        statements += (*Decider(manuscript.scope).check(manuscript, solver=False).demanded(),)
    return statements
