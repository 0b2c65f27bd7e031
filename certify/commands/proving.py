"""The commands that prove: `lemma` and the other kinds, `all`, `check` and `prove`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from certify.commands import (
    BAD_INPUT,
    Commands,
    UsageError,
    editor,
    exhausted,
    exit_code,
    manuscripts,
    pasted,
)
from certify.report.terminal.console import Console

if TYPE_CHECKING:
    from certify.kernel.terms.statement import Statement
    from certify.library import Selection
    from certify.proving.results import StatementResult

# The kernel's kinds, repeated so that `--help` need not load it; a test keeps the two equal.
KINDS = (
    *("lemma", "theorem", "proposition", "corollary", "conjecture", "example", "remark"),
    *("definition", "procedure", "equation", "axiom"),
)
_OPTIONS = ("--latex", "--verbose", "--out", "--jobs")


def add_commands(commands: Commands) -> None:
    for kind in KINDS:
        summary = f"prove a bundled {kind} and what it rests on"
        if kind == "lemma":
            summary += f"; likewise {', '.join(KINDS[1:])}"
        parser = commands.add(kind, summary, _numbered, *_OPTIONS, listed=kind == "lemma")
        parser.add_argument("ids", nargs="+", metavar="ID", help="a number such as 4.6, or a name")
    commands.add("all", "prove every bundled statement", _all, *_OPTIONS)
    summary = "prove the statements of proof files, or the formulas of manuscripts"
    parser = commands.add("check", summary, _check, *_OPTIONS, "--with")
    parser.add_argument("files", nargs="+", metavar="FILE", help="a .proof or a .tex file")
    manuscripts.add_options(parser)
    parser.add_argument("--watch", action="store_true", help="check again after each change")
    parser = commands.add("prove", "prove one claim", _claim, *_OPTIONS, "--with")
    parser.add_argument(
        "claim", type=pasted, metavar="CLAIM", help="such as '|K(c)| = 2*j(c-2) for c >= 2'"
    )


def _numbered(args: Namespace, console: Console) -> int:
    from certify import library

    selection = library.find(args.command, args.ids)
    code = finish(selection, prove(selection, args, console), args, console, defining=True)
    # The user asked for this very statement, and nothing has been shown about it.
    return code or exit_code("omitted" for _ in selection.omitted)


def _all(args: Namespace, console: Console) -> int:
    from certify import library

    selection = library.everything()
    return finish(selection, prove(selection, args, console), args, console)


def _check(args: Namespace, console: Console) -> int:
    if args.watch:
        return editor.watch(args, console)
    if any(map(manuscripts.is_manuscript, args.files)):
        return _check_manuscripts(args, console)
    if args.scope or args.strict or args.unread or args.marked:
        options = "--with, --strict, --unread and --marked"
        raise UsageError(f"{options} are for a manuscript: name a .tex file")
    selection = select(args.files)
    return finish(selection, prove(selection, args, console), args, console)


def _check_manuscripts(args: Namespace, console: Console) -> int:
    """And the statements of the proof files that are named beside them."""
    from certify import library
    from certify.manuscript.deciding import is_formula
    from certify.report import annotations, outline
    from certify.report.json import manuscripts as formulas
    from certify.report.json import statements as data
    from certify.report.terminal import manuscripts as text

    if args.latex:
        raise UsageError("--latex is for proof files: a manuscript is in LaTeX already")
    files = [file for file in args.files if manuscripts.is_manuscript(file)]
    if args.marked:
        manuscripts.refuse_bad_copy(files, args.marked)
    selection = library.of_files(file for file in args.files if file not in files)
    checked = manuscripts.check(files, args, console)
    stated = prove(selection, args, console) if selection.statements else []
    results = [*stated, *(result for each in checked for result in each.results)]
    paths, stale, failure = _store(results, args.out, stated)
    if args.marked:
        manuscripts.write_copy(checked[0], args.marked, console)
    if args.json:
        grounds = [result for result in results if not is_formula(result.statement)]
        found = {**formulas.run(checked, paths), **data.run(selection, grounds, paths)}
        found["marked"] = str(args.marked) if args.marked else None
        console.json({**found, **_stored_as_json(stale, failure)})
    else:
        if stated:
            console.lines([*_text(selection, stated, [], False, args, console), ""])
        for each in checked:
            shown = {"verbose": args.verbose, "unread": args.unread or args.strict}
            console.lines(text.run(each, console.paint, **shown))
        if paths:
            amount = outline.count(len(set(paths.values())), "certificate")
            console.lines([f"Wrote {amount} in {args.out}"])
        if args.marked:
            console.lines([f"Wrote {args.marked}; compile it twice"])
    if annotations.are_wanted():
        for each in checked:
            console.aside(annotations.of_manuscript(each, strict=args.strict))
        console.aside(annotations.of_statements(stated))
    outcomes = [each.outcome(strict=args.strict) for each in checked]
    return _ending(
        [*outcomes, *(result.verdict for result in stated)], stale, failure, args, console
    )


def _claim(args: Namespace, console: Console) -> int:
    from certify import library
    from certify.proving.implicit_uses import grounded
    from certify.syntax import parse_claim

    scope = library.scope(args.scope)
    selection = library.Selection((grounded(parse_claim(args.claim, scope), scope),))
    args.verbose = True  # there is nothing to leave out of what has just been typed
    return finish(selection, prove(selection, args, console), args, console, unnamed=True)


def select(files: Sequence[str], *, names: bool = False) -> Selection:
    """The statements of these files, or with no files all the bundled ones.

    With `names`, statements may be named among the files, and only those are then chosen.
    """
    from certify import library

    choose = library.of_words if names else library.of_files
    selection = choose(files) if files else library.everything()
    if not selection.statements:
        raise UsageError(f"nothing to check: no statement in {', '.join(files)}")
    return selection


def prove(
    selection: Selection, args: Namespace, console: Console, *, solver: bool = True
) -> list[StatementResult]:
    """The results for a selection and all it uses, with progress shown on a terminal."""
    with console.progress("proving") as show:
        try:
            from certify.discover.sequences.true_limits import explained
            from certify.proving.statements import prove_statements

            results = prove_statements(
                selection.statements,
                jobs=args.jobs,
                solver=solver,
                progress=lambda done, total, last: show(
                    f"proving: {done}/{total} done, the last {last.kind} {last.id}"
                ),
            )
            return explained(results)
        except Exception as error:
            if (reason := exhausted(error)) is None:
                raise
    return _abandoned(selection, reason)


def _abandoned(selection: Selection, reason: str) -> list[StatementResult]:
    """The results of a run that could not finish."""
    from certify.kernel.terms.statement import in_order
    from certify.proving.results import ClaimResult, StatementResult

    results = []
    for statement in in_order(selection.statements):
        claims = tuple(ClaimResult(role, claim, "unknown") for role, claim in statement.claims())
        why = f"the run was abandoned: {reason}"
        results.append(StatementResult(statement, "unknown", claims, statement.axioms(), why))
    return results


def finish(
    selection: Selection,
    results: Sequence[StatementResult],
    args: Namespace,
    console: Console,
    *,
    unnamed: bool = False,
    defining: bool = False,
    extra: dict[str, Any] | None = None,
) -> int:
    """Write the certificates, print the results in the form asked for, and give the exit code.

    `unnamed` puts a digest in each file's name, so that one claim does not replace the last.
    `defining` adds the definitions that the claims need, for a reader who has not written them.
    `extra` holds more keys for the JSON. The results are printed even if writing fails.
    """
    from certify.report import annotations
    from certify.report.json import statements as data

    paths, stale, failure = _store(results, args.out, () if unnamed else results, unnamed=unnamed)
    if args.json:
        found = data.run(selection, results, paths)
        console.json({**(extra or {}), **found, **_stored_as_json(stale, failure)})
    elif args.latex:
        console.write(as_latex(selection, results, args))
    else:
        console.lines(
            _text(selection, results, sorted(set(paths.values())), defining, args, console)
        )
    if annotations.are_wanted():
        console.aside(annotations.of_statements(results))
    return _ending([result.verdict for result in results], stale, failure, args, console)


def as_latex(
    selection: Selection,
    results: Sequence[StatementResult],
    args: Namespace,
    paragraphs: Iterable[str] = (),
) -> str:
    from certify import library
    from certify.report.latex.document import document

    scope = library.modules(getattr(args, "scope", []))
    return document(selection, results, paragraphs, scope=scope, fragment=args.fragment)


def _store(
    results: Sequence[StatementResult],
    folder: Path,
    named: Sequence[StatementResult],
    *,
    unnamed: bool = False,
) -> tuple[dict[Statement, Path], list[Path], str | None]:
    """Where the certificates are, which earlier ones of the `named` results have been set aside,
    and why writing failed if it did."""
    from certify.certificates import store

    stale: list[Path] = []
    try:
        stale = store.set_aside(named, folder)
        return store.write_certificates(results, folder, unnamed=unnamed), stale, None
    except OSError as error:
        file = f"{error.filename}: " if error.filename not in (None, str(folder)) else ""
        return {}, stale, f"cannot write certificates in {folder}: {file}{error.strerror or error}"


def _stored_as_json(stale: Sequence[Path], failure: str | None) -> dict[str, Any]:
    entry = {"kind": "file", "message": failure}
    problem = {"error": entry, "errors": [entry]} if failure else {}
    return {"stale": [str(path) for path in stale], **problem}


def _ending(
    verdicts: Sequence[str],
    stale: Sequence[Path],
    failure: str | None,
    args: Namespace,
    console: Console,
) -> int:
    for path in () if args.json else stale:
        console.error(f"an earlier certificate no longer applies, and is now {path}")
    if failure:
        console.error(failure)
        return BAD_INPUT
    return exit_code(verdicts)


def _text(
    selection: Selection,
    results: Sequence[StatementResult],
    files: Sequence[Path],
    defining: bool,
    args: Namespace,
    console: Console,
) -> Iterator[str]:
    from certify import library
    from certify.library.definitions import Glossary
    from certify.report import outline
    from certify.report.terminal import brief, legend, text

    glossary = Glossary(library.modules_of(selection)) if defining else None
    advice = []
    if args.verbose:
        terms = [statement.steps for statement in selection.statements]
        defined = legend.lines(glossary.behind(terms), terms, console.paint) if glossary else []
        yield from text.run(selection, results, console.paint, defined)
    else:
        screen = brief.run(selection, results, glossary, console.paint)
        yield from (*screen.lines, outline.summary(results, len(selection.omitted)))
        advice = screen.advice(args.out if files and defining else None)
    if files:
        place = f": {files[0]}" if len(files) == 1 else f" in {args.out}"
        yield f"Wrote {outline.count(len(files), 'certificate')}{place}"
    yield from advice
