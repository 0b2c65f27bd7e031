"""What proving gives back. Each of these objects is true only when it holds."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from certify.api import notebook
from certify.certificates import store
from certify.kernel.terms.statement import in_order
from certify.proving.results import ClaimResult, Counterexample, StatementResult
from certify.report import outline
from certify.report.json import statements as data
from certify.report.terminal import text

if TYPE_CHECKING:
    from certify.library import Selection

StrPath = str | os.PathLike[str]
SHOWN = ("proved", "corrected")  # an axiom is neither shown nor a failure


@dataclass(frozen=True)
class Claim:
    """One claim of a statement. The verdict is about `text`, and it is true when that is proved."""

    text: str
    role: str
    verdict: str
    counterexample: Counterexample | None
    holds_from: int | None
    reason: str | None
    warnings: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.verdict == "proved"


class Result:
    """The verdict on one statement. It is true when that is `proved` or `corrected`."""

    def __init__(
        self, own: StatementResult, run: Sequence[StatementResult], *, unnamed: bool = False
    ) -> None:
        self._own, self._run, self._unnamed = own, run, unnamed

    @property
    def id(self) -> str:
        """The statement's number or name."""
        return self._own.statement.id

    @property
    def verdict(self) -> str:
        """`proved`, `corrected`, `refuted`, `unknown` or `assumed`."""
        return self._own.verdict

    @property
    def claims(self) -> tuple[Claim, ...]:
        """Its claims, in order."""
        return tuple(
            Claim(
                data.claim(entry)["text"],
                entry.role,
                entry.verdict,
                entry.result.counterexample,
                entry.result.holds_from,
                entry.result.reason,
                entry.warnings,
            )
            for entry in outline.claims(self._own)
        )

    @property
    def counterexample(self) -> Counterexample | None:
        """The least counterexample to the first claim that should hold and does not."""
        failing = (claim for claim in self._worded() if claim.verdict == "refuted")
        return next((claim.counterexample for claim in failing if claim.counterexample), None)

    @property
    def reason(self) -> str | None:
        """Why it does not hold, where no counterexample says so."""
        failing = (claim for claim in self._worded() if claim.verdict != "proved")
        return self._own.reason or next((claim.reason for claim in failing if claim.reason), None)

    @property
    def axioms(self) -> tuple[str, ...]:
        """The names of all the axioms that it inherits."""
        return tuple(axiom.id for axiom in self._own.axioms)

    @property
    def used_axioms(self) -> tuple[str, ...]:
        """Those whose claims the kernel used. The others only give the definitions meaning."""
        return tuple(axiom.id for axiom in self._own.used_axioms)

    def save(self, folder: StrPath = "certificates") -> Path:
        """Write its certificate, with those that it uses, and give its path."""
        statement = self._own.statement
        if self._own.certificate is None:
            raise ValueError(f"{outline.name(statement)} is {self.verdict}: it has no certificate")
        needed = set(in_order([statement]))
        results = [result for result in self._run if result.statement in needed]
        return store.write_certificates(results, Path(folder), unnamed=self._unnamed)[statement]

    def to_json(self) -> dict[str, Any]:
        """The statement as `--json` gives it, with the rows of its tables."""
        return {**data.statement(self._own), "title": self._own.statement.title}

    def _worded(self) -> list[ClaimResult]:
        return [claim.result for claim in outline.claims(self._own)]

    def __bool__(self) -> bool:
        return self.verdict in SHOWN

    def __repr__(self) -> str:
        return "\n".join(text.statement(self._own))

    def _repr_latex_(self) -> str:
        return notebook.display(notebook.statement(self._own))


class Results:
    """The results of several statements. It is true when some are shown and the rest assumed."""

    def __init__(self, selection: Selection, run: Sequence[StatementResult]) -> None:
        self._selection, self._run = selection, run
        self._asked = selection.requested(run)

    def __iter__(self) -> Iterator[Result]:
        return (Result(result, self._run) for result in self._asked)

    def __len__(self) -> int:
        return len(self._asked)

    def __contains__(self, name: object) -> bool:
        return any(result.id == name for result in self)

    def __getitem__(self, name: str) -> Result:
        """The result of the statement with this number or name."""
        found = [result for result in self if result.id == name]
        if len(found) != 1:
            raise KeyError(f"{outline.count(len(found), 'statement')} with the name {name!r}")
        return found[0]

    def save(self, folder: StrPath = "certificates") -> list[Path]:
        """Write every certificate, set stale ones aside as the commands do, and give the paths."""
        store.set_aside(self._run, Path(folder))
        return list(dict.fromkeys(store.write_certificates(self._run, Path(folder)).values()))

    def __bool__(self) -> bool:
        return any(self) and all(result or result.verdict == "assumed" for result in self)

    def __repr__(self) -> str:
        return "\n".join(text.run(self._selection, self._run))

    def _repr_latex_(self) -> str:
        lines = [line for result in self._asked for line in (*notebook.statement(result), "")]
        summary = outline.summary(self._run, len(self._selection.omitted))
        return notebook.display([*lines, notebook.words(summary)])
