"""The commands that prove: `lemma` and the other kinds, `all`, `check` and `prove`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from certify.commands import BAD_INPUT, Commands, UsageError, editor, exhausted, exit_code, pasted
from certify.report.terminal.console import Console

if TYPE_CHECKING:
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
    parser = commands.add("check", "prove the statements of proof files", _check, *_OPTIONS)
    parser.add_argument("files", nargs="+", metavar="FILE")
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
    selection = select(args.files)
    return finish(selection, prove(selection, args, console), args, console)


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
    from certify.certificates import store
    from certify.report.json import statements as data

    paths, stale, failure = {}, [], None
    try:
        stale = [] if unnamed else store.set_aside(results, args.out)
        paths = store.write_certificates(results, args.out, unnamed=unnamed)
    except OSError as error:
        file = f"{error.filename}: " if error.filename not in (None, str(args.out)) else ""
        failure = f"cannot write certificates in {args.out}: {file}{error.strerror or error}"
    if args.json:
        entry = {"kind": "file", "message": failure}
        problem = {"error": entry, "errors": [entry]} if failure else {}
        found = {**data.run(selection, results, paths), "stale": [str(path) for path in stale]}
        console.json({**(extra or {}), **found, **problem})
    elif args.latex:
        from certify.report.latex.document import document

        console.write(document(selection, results))
    else:
        console.lines(
            _text(selection, results, sorted(set(paths.values())), defining, args, console)
        )
    if not args.json:
        for path in stale:
            console.error(f"an earlier certificate no longer applies, and is now {path}")
    if failure:
        console.error(failure)
        return BAD_INPUT
    return exit_code(result.verdict for result in results)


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
