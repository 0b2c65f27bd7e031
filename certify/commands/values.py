"""`values`: the exact values of an expression."""

from __future__ import annotations

from argparse import Namespace

from certify.commands import HOLDS, Commands, UsageError, pasted
from certify.report.terminal.console import Console

_SPAN = 12  # between the ends, when one of them is not given


def add_commands(commands: Commands) -> None:
    parser = commands.add("values", "exact values of an expression in c", _values, "--with")
    parser.add_argument(
        "expression", type=pasted, metavar="EXPR", help="such as 'mean(w - z, Knots(c))'"
    )
    parser.add_argument("--from", dest="first", type=int, metavar="A", help="first c (default: 0)")
    parser.add_argument(
        "--to", dest="last", type=int, metavar="B", help=f"last c (default: A + {_SPAN})"
    )


def _values(args: Namespace, console: Console) -> int:
    from certify import library
    from certify.kernel import limits
    from certify.proving.implicit_uses import resting
    from certify.report.outline import exact
    from certify.search.values import values
    from certify.syntax import parse_term

    first = 0 if args.first is None else args.first
    last = first + _SPAN if args.last is None else args.last
    if last < first:
        raise UsageError(f"--to {last} is less than --from {first}")
    scope = library.scope(args.scope)
    term = parse_term(args.expression, "number", scope)
    limits.within(last - first, limits.SIZE, "values of c")
    with console.progress("computing"), resting(term, scope) as grounds:
        found = {c: None if v is None else exact(v) for c, v in values(term, first, last).items()}
    axioms = [axiom.id for axiom in grounds.axioms]
    if args.json:
        console.json({"values": found} | ({"axioms": axioms} if axioms else {}))
    else:
        width = max(len(str(first)), len(str(last)))
        console.lines(f"c = {c:<{width}}  {value or 'undefined'}" for c, value in found.items())
        console.lines([f"assumes: {', '.join(axioms)}"] if axioms else [])
    return HOLDS
