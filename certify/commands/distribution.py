"""`distribution`: how many elements of a set have each value of a statistic."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

from certify.commands import HOLDS, Commands, pasted
from certify.commands.discover import certify_found
from certify.report.terminal.console import Console

if TYPE_CHECKING:
    from certify.kernel.terms import lang
    from certify.proving.implicit_uses import Grounds


def add_commands(commands: Commands) -> None:
    summary = "find and prove the distribution of a statistic, and its limit law"
    parser = commands.add("distribution", summary, _distribution, "--latex", "--out", "--with")
    parser.add_argument("statistic", type=pasted, metavar="STAT", help="such as 'w - z'")
    parser.add_argument("set", type=pasted, metavar="SET", help="such as 'Knots(c)'")
    parser.add_argument("--at", type=int, metavar="C", help="give only the counts for this c")


def _distribution(args: Namespace, console: Console) -> int:
    from certify import library
    from certify.kernel.terms.rewriting import bare, free
    from certify.proving.implicit_uses import resting
    from certify.search.distributions import question
    from certify.syntax import parse_measured

    scope = library.scope(args.scope)
    statistic, members, _ = parse_measured(args.statistic, args.set, scope)
    with resting(question(statistic, members), scope) as grounds:
        if args.at is not None or not free(bare(members)):
            return _one_size(statistic, members, grounds, args, console)

        from certify.discover.distributions.distribution import (
            distribution,  # sympy is slow to load
        )
        from certify.report.json import distributions as data
        from certify.report.latex import distributions as latex
        from certify.report.terminal import distributions as terminal

        with console.progress("computing"):
            found = distribution(statistic, members)
    statement = grounds.under(found.statement)
    if args.json:
        return certify_found(statement, args, console, data.whole(found))
    lines = latex.whole(found) if args.latex else terminal.whole(found, console.paint)
    return certify_found(statement, args, console, lines=lines)


def _one_size(
    statistic: lang.Statistic,
    members: lang.Set,
    grounds: Grounds,
    args: Namespace,
    console: Console,
) -> int:
    from certify.report import distributions
    from certify.report.json import distributions as data
    from certify.report.latex import distributions as latex
    from certify.report.terminal import distributions as terminal
    from certify.search.distributions import Tally

    with console.progress("computing"):
        counts = Tally(statistic, members).at(args.at or 0)
    axioms = [axiom.id for axiom in grounds.axioms]
    assumed = [f"assumes: {', '.join(axioms)}"] * bool(axioms)
    if args.json:
        console.json(data.one_size(args.at, counts) | {"axioms": axioms})
    elif args.latex:
        console.lines([*latex.one_size(counts), *(f"% {line}" for line in assumed)])
    else:
        title = distributions.subject(statistic, members, args.at)
        console.lines([*terminal.one_size(title, counts, console.paint), *assumed])
    return HOLDS
