"""The commands that survey many statements: `list`, `errata`, `axioms` and `report`."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from certify.commands import Commands, UsageError, exit_code, manuscripts
from certify.commands.proving import prove, select
from certify.report.terminal.console import Console

_EARLIER_PAGE = rb'(?s)<!DOCTYPE html>\n<html lang="en">.{,2000}<title>Proof report: '


def add_commands(commands: Commands) -> None:
    listing = commands.add("list", "every statement, with its verdict", _list, "--jobs")
    errata = commands.add(
        "errata", "what is false as printed, with corrections", _errata, "--markdown", "--jobs"
    )
    axioms = commands.add("axioms", "what a statement assumes", _axioms, "--with")
    axioms.add_argument(
        "id", nargs="?", metavar="ID", help="a statement's number or name (default: all of them)"
    )
    report = commands.add("report", "write an HTML page for a referee", _report, "--jobs", "--with")
    report.add_argument(
        "--output",
        type=Path,
        default=Path("report.html"),
        metavar="PAGE",
        help="the file to write (default: report.html)",
    )
    report.add_argument(
        "--lean",
        type=Path,
        metavar="DIR",
        help="say what `certify lean` has checked in this folder",
    )
    for parser in (listing, errata, report):
        parser.add_argument(
            "files",
            nargs="*",
            metavar="FILE|ID",
            help="proof files, or statements by number or name (default: all the bundled ones)",
        )


def _list(args: Namespace, console: Console) -> int:
    from certify.report.json import statements as data
    from certify.report.terminal import text

    selection = select(args.files, names=True)
    results = prove(selection, args, console, solver=False)
    if args.json:
        console.json(data.run(selection, results, {}))
    else:
        console.lines(text.listing(selection, results, console.paint))
    return exit_code(result.verdict for result in results)


def _errata(args: Namespace, console: Console) -> int:
    from certify.library import Selection
    from certify.report import markdown, outline
    from certify.report.json import statements as data
    from certify.report.terminal import text

    statements = select(args.files, names=True).statements
    selection = Selection(
        tuple(s for s in statements if any(role == "printed" for role, _ in s.claims()))
    )
    results = prove(selection, args, console, solver=False)
    errata = outline.errata(selection.requested(results))
    if args.json:
        console.json({"errata": [data.erratum(erratum) for erratum in errata]})
    elif args.markdown:
        console.lines(markdown.errata(errata))
    else:
        console.lines(text.errata(errata, console.paint))
    return exit_code(result.verdict for result in results)


def _axioms(args: Namespace, console: Console) -> int:
    from certify import library
    from certify.report.json import statements as data
    from certify.report.terminal import text

    if args.id is None:
        selection = library.of_files(args.scope) if args.scope else library.everything()
        selection, subject = library.Selection(selection.statements), None
    else:
        selection = library.lookup(args.id, args.scope)
        subject = selection.statements[0] if selection.statements else selection.omitted[0]
    axioms = library.axioms(selection.statements)
    if args.json:
        console.json(data.axioms(selection, axioms))
    elif selection.statements or subject is None:
        console.lines(text.axioms(subject, axioms, console.paint))
    else:
        console.lines(text.omitted(entry, console.paint) for entry in selection.omitted)
    return exit_code("omitted" for _ in selection.omitted)


def _report(args: Namespace, console: Console) -> int:
    from certify import library, outputs
    from certify.manuscript.deciding import is_formula
    from certify.report import lean, outline
    from certify.report.html import page
    from certify.report.json import manuscripts as formulas
    from certify.report.json import statements as data
    from certify.report.terminal.manuscripts import summary

    output: Path = args.output
    if output.is_dir():
        raise UsageError(f"--output {output} is a folder; name a file, such as report.html")
    if output.suffix.lower() not in (".html", ".htm"):  # such as the proof file, by a slip
        raise UsageError(f"--output {output} does not end with .html")
    record = lean.kept(args.lean) if args.lean else None
    if args.lean and record is None:
        raise UsageError(
            f"{args.lean} has no record of a check: run `certify lean` with --out there"
        )
    sources = [file for file in args.files if manuscripts.is_manuscript(file)]
    others = [file for file in args.files if file not in sources]
    if args.scope and not sources:
        raise UsageError("--with is for a manuscript: name a .tex file")
    selection = select(others, names=True) if others or not sources else library.Selection(())
    checked = manuscripts.check(sources, args, console) if sources else []
    stated = prove(selection, args, console) if selection.statements else []
    grounds = (r for each in checked for r in each.results if not is_formula(r.statement))
    results = list({result.statement: result for result in (*grounds, *stated)}.values())
    subject = ", ".join(Path(file).name for file in args.files) or "The bundled statements"
    html = page.page(selection, results, subject, record, checked)
    if not output.parent.exists():
        output.parent.mkdir(parents=True)
    for note in outputs.write_file(output, html.encode(errors="replace"), ".html", _EARLIER_PAGE):
        console.error(note)
    if args.json:
        read = formulas.run(checked, {}) if checked else {}
        console.json({**read, **data.run(selection, results, {}), "report": str(output)})
    else:
        counts = [outline.summary(stated, len(selection.omitted))] if stated else []
        console.lines([*map(summary, checked), *counts, f"Wrote {output}"])
    return exit_code([*(each.outcome() for each in checked), *(r.verdict for r in results)])
