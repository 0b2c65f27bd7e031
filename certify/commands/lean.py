"""`lean`: have Lean check the claims."""

from __future__ import annotations

import sys
from argparse import Namespace
from pathlib import Path

from certify.commands import HOLDS, REFUTED, UNKNOWN, Commands, UsageError, manuscripts
from certify.report.terminal.console import Console


def add_commands(commands: Commands) -> None:
    parser = commands.add(
        "lean",
        "write claims as Lean theorems, and have Lean check them",
        _lean,
        "--verbose",
        "--jobs",
        "--with",
    )
    parser.add_argument(
        "names", nargs="*", metavar="ID|FILE", help="statements, proof files or .tex files"
    )
    parser.add_argument("--all", action="store_true", help="every bundled statement")
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("lean-proofs"),
        metavar="DIR",
        help="where to write the Lake project (default: lean-proofs)",
    )
    parser.add_argument("--write-only", action="store_true", help="do not build it; needs no Lean")


def _lean(args: Namespace, console: Console) -> int:
    from certify import library
    from certify.lean import lake
    from certify.lean.export import Export
    from certify.lean.project import project
    from certify.proving.statements import prove_statements
    from certify.report import lean

    if args.all == bool(args.names):
        raise UsageError("name some statements or files, or else give --all")
    papers = [name for name in args.names if manuscripts.is_manuscript(name)]
    if args.scope and not papers:
        raise UsageError("--with is for a .tex file; a proof file says what it imports")
    words = [name for name in args.names if name not in papers]
    selection = library.everything() if args.all else library.of_words(words)
    try:
        version = None if args.write_only else lake.version()
        if version and (warning := lake.version_warning(version)):
            console.error(warning)
        checked = manuscripts.check(papers, args, console, solver=False) if papers else []
        formulas = lean.Formulas.of(checked)
        with console.progress("proving") as show:
            results = prove_statements(selection.statements, jobs=args.jobs, solver=False)
            export = Export(formulas.sources)
            results = [*selection.requested(results), *formulas.results]
            export.add(results, lambda statement: show(f"exporting {statement.id}"))
            files = project(export)
            for note in lake.write(files, args.out):
                show("")
                console.error(note)
            tell = show if sys.stderr and sys.stderr.isatty() else console.error
            faults: dict[str, str | None] | None = None if args.write_only else {}
            if files.homes and not args.write_only:
                faults = lake.check(files, args.out, args.jobs, tell)
    except lake.Unusable as error:
        raise UsageError(str(error)) from None
    summary = lean.summary(selection, export.claims, faults, formulas)
    summary |= {"folder": str(args.out), "lean": version, "lines_to_read": files.lines_to_read()}
    if version:
        lean.keep(summary, args.out)
    if args.json:
        console.json(summary)
    else:
        console.lines(lean.lines(summary, args.verbose))
    if summary["rejected"] or any(claim.is_false for claim in export.claims):
        return REFUTED
    return (
        UNKNOWN if summary["not_exported"] or summary["undecided"] or not export.claims else HOLDS
    )
