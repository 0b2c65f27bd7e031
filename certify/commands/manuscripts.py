"""What `check` and `verify --against` do with a `.tex` file."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from certify.commands import UsageError
from certify.report.terminal.console import Console

if TYPE_CHECKING:
    from certify.kernel.terms.statement import Statement
    from certify.manuscript.deciding import Checked


def add_options(parser: ArgumentParser) -> None:
    strict = "fail if a formula of a manuscript is unread"
    parser.add_argument("--strict", action="store_true", help=strict)
    unread = "list the formulas of a manuscript that are unread, each with the reason"
    parser.add_argument("--unread", action="store_true", help=unread)
    marked = "write a copy of the manuscript with each verdict in the margin"
    parser.add_argument("--marked", type=Path, metavar="OUT.tex", help=marked)


def is_manuscript(file: str) -> bool:
    return file.lower().endswith(".tex")


def check(
    files: Sequence[str], args: Namespace, console: Console, *, solver: bool = True
) -> list[Checked]:
    """All are read before any is decided, so that bad input is met at once."""
    from certify import library
    from certify.manuscript.deciding import Decider
    from certify.manuscript.reading.document import read

    scope = library.modules(args.scope)
    manuscripts = [read(file, scope) for file in dict.fromkeys(files)]
    with console.progress("finding the ranges") as show:
        return [
            Decider(manuscript.scope).check(
                manuscript,
                jobs=args.jobs,
                solver=solver,
                progress=lambda done, total, _: show(f"proving: {done}/{total} done"),
            )
            for manuscript in manuscripts
        ]


def refuse_bad_copy(files: Sequence[str], path: Path) -> None:
    """Before the work, and not after it."""
    from certify import outputs

    if len(set(files)) > 1:
        raise UsageError("--marked copies one manuscript: name only one .tex file")
    if not is_manuscript(path.name) or path.is_dir():
        raise UsageError(f"--marked {path} is no .tex file")
    content = path.read_bytes() if path.is_file() else b""
    if content and outputs.by_seal(content) is outputs.Origin.USER:
        raise outputs.refusal([path])


def write_copy(checked: Checked, path: Path, console: Console) -> None:
    from certify import outputs
    from certify.report.latex import marked

    text, left_out = marked.copy(checked)
    notes = outputs.write_file(path, text.encode(errors="surrogateescape"), ".tex")
    notes += (f"{path} has no marks for {file}, which a macro includes" for file in left_out)
    for note in notes:
        console.error(note)


def demanded(files: Sequence[str], args: Namespace, console: Console) -> list[Statement]:
    """Where a manuscript prints no start for a range, that has to be found again."""
    checked = check(files, args, console, solver=False)
    for each in checked:
        if unread := each.counts()["unread"]:
            console.error(f"{each.manuscript.file}: no certificate is sought for {unread} unread")
    return [statement for each in checked for statement in each.demanded()]
