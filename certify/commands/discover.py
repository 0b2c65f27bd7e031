"""`solve` and `table`: find a formula or a table, and prove it."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from certify.commands import REFUTED, UNKNOWN, Commands, exit_code
from certify.report.terminal.console import Console

if TYPE_CHECKING:
    from certify.kernel.terms.statement import Statement

_OPTIONS = ("--latex", "--out", "--with")


def add_commands(commands: Commands) -> None:
    summary = "find and prove the closed form of a count, total, mean or variance"
    parser = commands.add("solve", summary, _solve, *_OPTIONS)
    parser.add_argument("expression", metavar="EXPR", help="such as 'mean(w - z, Knots(c))'")

    summary = "find and prove the table of how a map changes a statistic"
    parser = commands.add("table", summary, _table, *_OPTIONS)
    parser.add_argument("statistic", metavar="STAT", help="such as z")
    parser.add_argument("map", metavar="MAP", help="such as f2")
    parser.add_argument("set", metavar="SET", help="such as 'K[>=3 2](c)'")
    parser.add_argument(
        "--from",
        dest="first",
        type=int,
        metavar="C",
        help="the least c (default: the least that needs no rows for small tuples)",
    )


def _solve(args: Namespace, console: Console) -> int:
    from certify import library
    from certify.proving.implicit_uses import resting
    from certify.report.json import discovery as data
    from certify.report.latex import discovery as latex
    from certify.report.terminal import discovery
    from certify.syntax import parse_term

    scope = library.scope(args.scope)
    term = parse_term(args.expression, "number", scope)

    # sympy is slow to load, and bad input needs none
    from certify.discover.sequences.holonomic import closed_form_or_rule

    with resting(term, scope) as grounds:
        found = closed_form_or_rule(term)
    statement = grounds.under(found.statement)
    if args.json:
        return certify_found(statement, args, console, {"solution": data.solution(found)})
    lines = latex.solution(found) if args.latex else discovery.solution(found, console.paint)
    return certify_found(statement, args, console, lines=lines)


def _table(args: Namespace, console: Console) -> int:
    from certify import library
    from certify.discover.tables.derive import NoTable, derive, measured
    from certify.proving.implicit_uses import resting
    from certify.report import findings
    from certify.report.json import discovery as data
    from certify.report.latex.text import escape
    from certify.report.terminal import discovery
    from certify.syntax import parse_measured, parse_term

    scope = library.scope(args.scope)
    statistic, members, _ = parse_measured(args.statistic, args.set, scope, args.map)
    f = parse_term(args.map, "map", scope)
    with resting(measured(statistic, f, members), scope) as grounds:
        found = derive(statistic, f, members, args.first)
    if isinstance(found, NoTable):
        if args.json:
            console.json({"table": None, **data.no_table(found)})
        else:
            console.lines("% " * args.latex + line for line in findings.no_table(found))
        return REFUTED if found.is_shown else UNKNOWN
    statement = grounds.under(found.statement)
    if args.json:
        return certify_found(statement, args, console, {"table": data.table(found)})
    lines = map(escape, findings.table_notes(found)) if args.latex else discovery.table(found)
    return certify_found(statement, args, console, lines=lines)


def certify_found(
    statement: Statement,
    args: Namespace,
    console: Console,
    extra: dict[str, Any] | None = None,
    lines: Iterable[str] = (),
) -> int:
    """Prove what was found. The lines show its claims, so they are repeated only if one fails."""
    from certify import library
    from certify.certificates import store
    from certify.commands.proving import as_latex, finish
    from certify.proving.statements import prove_statements
    from certify.report import outline
    from certify.report.terminal import text

    selection, results = library.Selection((statement,)), prove_statements([statement])
    if args.json:
        return finish(selection, results, args, console, unnamed=True, extra=extra)
    result = results[-1]
    if args.latex:
        console.write(as_latex(selection, results, args, lines))
    elif result.verdict == "proved":
        verdict = f"{outline.name(statement)}: {console.paint('proved', 'proved')}"
        console.lines([*lines, "", verdict, *outline.grounds(result)])
    else:
        console.lines([*lines, "", *text.statement(result, console.paint)])
    paths = store.write_certificates(results, args.out, unnamed=True)
    if statement in paths and not args.latex:
        others = ", with those that it uses" * (len(paths) > 1)
        console.lines([f"Wrote 1 certificate: {paths[statement]}{others}"])
    return exit_code([result.verdict])
