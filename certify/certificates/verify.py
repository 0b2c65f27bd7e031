"""Rechecking certificate files by the kernel alone, each with the certificates that it uses."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from certify.certificates import certificate
from certify.certificates.certificate import Document
from certify.kernel import limits
from certify.kernel.claims.invariants import Invariant
from certify.kernel.limits import KernelError, Rejected
from certify.kernel.terms.statement import NAME, Statement, in_order
from certify.proving import parallel
from certify.proving.results import (
    LEFT_OUT,
    ClaimResult,
    StatementResult,
    claim_result,
    with_claims,
)
from certify.search.effort import with_effort


@dataclass(frozen=True)
class Verified:
    """A file, with what it proves or else with why it is rejected."""

    path: Path
    result: StatementResult | None
    error: str | None = None


@dataclass(frozen=True)
class _Opened:
    path: Path
    content: bytes
    document: Document


class _Missing(Exception):
    """The file args[0] has to be read before the one that uses it."""


class _Shelf:
    """The files that were named, and those beside them, which are read only if they are needed."""

    def __init__(self, named: list[Path]) -> None:
        beside = (path for folder in {p.parent for p in named} for path in folder.glob("*.json"))
        self._unopened = dict.fromkeys([*named, *sorted(beside)])
        self._opened: dict[Path, _Opened] = {}
        self._by_digest: dict[str, list[Path]] = defaultdict(list)
        self._found: dict[Path, Statement | str] = {}
        self.files: dict[Statement, _Opened] = {}
        for path in dict.fromkeys(named):
            self._open(path)

    def _open(self, path: Path) -> None:
        del self._unopened[path]
        try:
            if not path.is_file():
                raise Rejected("not a regular file")
            with path.open("rb") as file:
                content = file.read(limits.FILE_BYTES + 1)
            self._opened[path] = _Opened(path, content, certificate.read(content))
            self._by_digest[certificate.stated_digest(self._opened[path].document)].append(path)
        except OSError as error:
            self._found[path] = f"cannot be read: {error.strerror}"
        except KernelError as error:
            self._found[path] = str(error)

    def statement(self, path: Path) -> Statement | str:
        """The statement in a file, or why there is none."""
        waiting = [] if path in self._found else [path]
        while waiting:
            file = self._opened[waiting[-1]]
            self._found[file.path] = "it uses itself"  # until all that it uses has been read
            try:
                statement = certificate.statement_of(file.document, self._find)
                self._found[waiting.pop()], self.files[statement] = statement, file
            except _Missing as missing:
                waiting.append(missing.args[0])
            except KernelError as error:
                self._found[waiting.pop()] = str(error)
        return self._found[path]

    def _find(self, name: str, digest: str) -> Statement:
        if not re.fullmatch(NAME, name):
            raise Rejected("the name of a statement that it uses is malformed")
        while self._unopened and not self._by_digest[digest]:
            self._open(min(self._unopened, key=lambda path: path.stem.split("-")[0] != name))
        for path in self._by_digest[digest]:
            if path not in self._found:
                raise _Missing(path)
            if isinstance(found := self._found[path], Statement):
                return found
        raise Rejected(f"it uses {name}, and no certificate beside it has that statement")


def nothing_at(path: Path) -> str | None:
    """Why a path that was named gives no file to check, if it gives none."""
    if not path.exists():
        return "no such file or folder"
    if path.is_dir() and not any(path.glob("*.json")):
        return "no certificates (.json files) in this folder"
    return None


def _recheck(work: tuple[Document, Statement]) -> tuple[str, list[ClaimResult]] | str:
    """The verdict and the results of one certificate, or why it is rejected. The results leave out
    their claims, which would be slow to send back from a worker."""
    document, statement = work
    try:
        theorem = certificate.check(document, statement)
    except KernelError as error:
        return with_effort(str(error))
    except RecursionError:
        return "nested too deeply"
    roles = [role for role, _ in statement.claims()]
    if theorem.verdict == "assumed":
        return "assumed", [ClaimResult(role, LEFT_OUT, "assumed") for role in roles]
    results = map(partial(claim_result, given=statement.premises()), roles, theorem.claims)
    return theorem.verdict, [replace(result, claim=LEFT_OUT) for result in results]


def verify_paths(paths: Iterable[Path | str], *, jobs: int = 1) -> list[Verified]:
    """Check each file, and each `.json` file of each folder. The files that they use are checked
    and listed too, and come first."""
    given = [Path(path) for path in paths]
    named = [file for p in given for file in (sorted(p.glob("*.json")) if p.is_dir() else [p])]
    shelf = _Shelf(named)
    read = {path: shelf.statement(path) for path in named}
    statements = in_order(found for found in read.values() if isinstance(found, Statement))

    work = [(shelf.files[statement].document, statement) for statement in statements]
    done: dict[Statement, Verified] = {}
    accepted: dict[Statement, StatementResult] = {}
    for statement, outcome in zip(statements, parallel.each(_recheck, work, jobs), strict=True):
        file = shelf.files[statement]
        for used in statement.uses:
            if used not in accepted and not isinstance(outcome, str):
                outcome = f"it uses {used.id}, whose certificate is rejected"
        if isinstance(outcome, str):
            done[statement] = Verified(file.path, None, outcome)
        else:
            verdict, results = outcome
            claims = with_claims(statement, results, accepted)
            accepted[statement] = StatementResult(
                statement, verdict, claims, statement.axioms(), None, file.content
            )
            done[statement] = Verified(file.path, accepted[statement])
    unread = [Verified(path, None, why) for path, why in read.items() if isinstance(why, str)]
    return [*done.values(), *unread]


def invariants_of(content: bytes, statement: Statement) -> list[Invariant]:
    """The invariants by which a certificate proves a statement, on machines built afresh."""
    theorem = certificate.check(certificate.read(content), statement)
    return [invariant for checked in theorem.claims for invariant in checked.invariants]
