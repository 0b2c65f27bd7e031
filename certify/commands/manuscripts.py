"""What `check` and `verify --against` do with a `.tex` file."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

from certify.report.terminal.console import Console

if TYPE_CHECKING:
    from certify.kernel.terms.statement import Statement
    from certify.manuscript.deciding import Checked


def add_options(parser: ArgumentParser) -> None:
    strict = "fail if a formula of a manuscript is unread"
    parser.add_argument("--strict", action="store_true", help=strict)
    unread = "list the formulas of a manuscript that are unread, each with the reason"
    parser.add_argument("--unread", action="store_true", help=unread)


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


def demanded(files: Sequence[str], args: Namespace, console: Console) -> list[Statement]:
    """Where a manuscript prints no start for a range, that has to be found again."""
    checked = check(files, args, console, solver=False)
    return [statement for each in checked for statement in each.demanded()]
