"""The folder of certificates: their names, and those that no longer apply."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from certify import outputs
from certify.certificates import certificate
from certify.certificates.certificate import digest
from certify.kernel import limits
from certify.kernel.limits import KernelError
from certify.kernel.terms.statement import NAME, Statement
from certify.outputs import Origin
from certify.proving.results import StatementResult


def write_certificates(
    results: Iterable[StatementResult], folder: Path, *, unnamed: bool = False
) -> dict[Statement, Path]:
    """Write `ID.json` for each result that has a certificate, and say where each one is.

    A different statement whose name is taken in this call, in upper or lower case, is written to
    `ID-DIGEST8.json`; so is every statement if `unnamed`. Results come with their dependencies
    first, so a run that is cut short leaves no certificate without those that it needs.
    FileExistsError is raised, and nothing is written, if a user's file has one of the names.
    """
    paths: dict[Statement, Path] = {}
    written: dict[tuple[str, str], Path] = {}
    contents: dict[Path, bytes] = {}
    taken: set[str] = set()
    for result in results:
        if result.certificate is None:
            continue
        name, mark = _name(result.statement), digest(result.statement)
        if (name, mark) not in written:
            stems = (name, f"{name}-{mark[:8]}", f"{name}-{mark}")[1 if unnamed else 0 :]
            stem = next(stem for stem in stems if stem.lower() not in taken)
            taken.add(stem.lower())
            written[name, mark] = folder / f"{stem}.json"
            contents[written[name, mark]] = result.certificate
        paths[result.statement] = written[name, mark]
    outputs.write_files(contents, _by_checksum)
    return paths


def _by_checksum(path: Path, content: bytes) -> Origin:
    """Every release has given its certificates a checksum."""
    try:
        certificate.read(content)
    except KernelError:
        return Origin.USER
    return Origin.CERTIFY


def set_aside(results: Sequence[StatementResult], folder: Path) -> list[Path]:
    """Add `.stale` to the certificates that earlier forms of failing statements have left.

    Such a file still proves what was stated then, but it would pass for a proof of what is stated
    now. The certificate of a statement that is unchanged, and not refuted, stays.
    """
    failing = [r.statement for r in results if r.verdict in ("refuted", "unknown")]
    if not failing:
        return []
    current = {digest(result.statement) for result in results if result.verdict != "refuted"}
    namesakes = Counter(result.statement.id.lower() for result in results)
    moved = []
    for name in dict.fromkeys(map(_name, failing)):
        others = folder.glob(f"{name}-*.json") if namesakes[name.lower()] > 1 else ()
        for path in (folder / f"{name}.json", *sorted(others)):
            if (mark := _digest_in(path)) and mark not in current:
                stale = Path(f"{path}.stale")
                if outputs.origin(stale, _by_checksum) is Origin.USER:
                    stale = outputs.unused_name(path, ".stale")
                with suppress(FileNotFoundError):  # another run has just done it
                    moved.append(path.replace(stale))
    return moved


def _digest_in(path: Path) -> str | None:
    """None unless the file is a certificate."""
    with suppress(OSError, KernelError):
        if path.is_file():
            with path.open("rb") as file:
                return certificate.stated_digest(certificate.read(file.read(limits.FILE_BYTES + 1)))
    return None


def _name(statement: Statement) -> str:
    if not re.fullmatch(NAME, statement.id):
        raise ValueError(f"{statement.id!r} is not a statement's name")
    return statement.id
