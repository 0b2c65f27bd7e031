"""What `solve` and `table` find: the wording that every form of output shares."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

from certify.kernel.terms import lang
from certify.kernel.terms.statement import Statement
from certify.report import outline
from certify.report.outline import exact
from certify.syntax.printing import Printer, show

if TYPE_CHECKING:
    from certify.discover.sequences.asymptotics import Trend
    from certify.discover.sequences.formulas import Residue
    from certify.discover.sequences.parts import Part
    from certify.discover.sequences.solve import Solution
    from certify.discover.tables.derive import Example, NoTable, Table

_OPENINGS = {
    "unbounded": "No finite table exists",
    "undefined": "There is no table",
    "not found": "No table was found",
}


def written(term: lang.Number) -> str:
    return show(term, "number")


def source(statement: Statement, constants: Iterable[lang.Def[lang.Number]] = ()) -> list[str]:
    """A statement without title or dependencies as lines of a proof file, after new constants."""
    printer = Printer([statement.steps])
    named = [[printer.show(term, "number") for term in (new, new.body)] for new in constants]
    body = printer.show(statement.steps, "step*").splitlines()
    return [
        *(f"constant {name} = {value}" for name, value in named),
        f"{statement.kind} {statement.id} {{",
        *(f"  {line}" for line in body),
        "}",
    ]


def solution_source(found: Solution) -> list[str]:
    """Its statement, after the constants and sequences that are new in it."""
    printer = Printer([found.statement.steps])
    heads = tuple(f"sequence {printer.show(new, 'sequence')}(" for new in found.sequences)
    lines: list[str] = []
    for definition in printer.definitions():
        if definition.startswith(heads):
            rule, _, first_values = definition.rpartition(" from ")
            given = first_values.split(", ")
            rows = [", ".join(given[i : i + 4]) for i in range(0, len(given), 4)]
            lines += [rule, *("  from " + ",\n    ".join(rows)).splitlines()]
    return lines + source(found.statement, found.constants)


def first_terms(found: Solution) -> str:
    sizes = list(found.terms)
    while (
        len(sizes) > 3 and sizes[-1] - sizes[-2] == sizes[-2] - sizes[-3] == sizes[-3] - sizes[-4]
    ):
        sizes.pop()
    listed = ", ".join(map(exact, found.terms.values()))
    return f"c = {', '.join(map(str, sizes))}, ...:  {listed}, ..."


def recurrence(part: Part) -> str:
    return f"{written(part.call)} = {written(part.rule)}"


def no_trend(found: Solution, residue: Residue) -> str:
    """Why no asymptotics are given on this class."""
    if residue in found.unconfirmed:
        return "none is given, since exact values at large c do not confirm the leading term"
    return "no single term of the closed form dominates"


def remarks(
    found: Solution,
    residue: Residue,
    trend: Trend,
    write: Callable[[lang.Number], str],
    plain: Callable[[str], str] = str,
) -> Iterator[str]:
    """Sentences under a trend. `write` sets a formula, and `plain` text in the proof language."""
    from certify.discover.sequences import decimals  # it loads sympy, as finding the trend has done

    for root in trend.roots:
        digits = decimals.of_constant(root.variable, [root])
        name, equation = write(root.variable), write(root.equation)
        sentence = f"{name} is the root of greatest modulus of {equation}"
        yield f"{sentence}, about {digits}" if digits else sentence
    if formula := decimals.of_trend(trend):
        yield f"in decimals: {plain(formula)}"
    if not (trend.is_exact or found.states(residue, trend)):
        yield "this is read from the closed form, and is not in the certificate"


def table_notes(found: Table) -> Iterator[str]:
    if found.defined_from is not None:
        yield f"The map has a value at each tuple of the set for c >= {found.defined_from}."
    if found.holds_from != found.defined_from:
        yield (
            f"The table starts at c = {found.holds_from}, since smaller tuples need more rows"
            f" (--from {found.defined_from} gives them)."
        )
    if found.exceptions:
        yield f"The exceptions are {_examples(found.exceptions)}."


def no_table(found: NoTable) -> Iterator[str]:
    yield f"{_OPENINGS[found.cause]}: {found.reason}."
    if found.examples:
        yield f"For example {_examples(found.examples)}."


def _examples(examples: Iterable[Example]) -> str:
    return ", ".join(f"{outline.entries(t)}: {exact(value)}" for t, value in examples)
