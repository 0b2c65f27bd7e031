"""What `show` has looked up, as lines for a terminal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from certify.kernel.terms.statement import Statement
from certify.library.definitions import Entry
from certify.library.shown import Definitions, Found, Members, Statements, Value
from certify.proving.numerals import numeral
from certify.report import outline
from certify.report.terminal import legend, tables, text
from certify.report.terminal.console import visible
from certify.report.terminal.text import Paint, plain
from certify.resources import bundled
from certify.syntax import Written


def lines(found: Found, paint: Paint = plain) -> Iterator[str]:
    match found:
        case Definitions(asked, used):
            for index, entry in enumerate(asked):
                yield from [""] * bool(index) + _definition(entry, paint)
            yield from _legend(used, [], paint)
        case Statements(selection, used):
            for statement in selection.statements:
                yield from _statement(statement, paint)
            yield from (text.omitted(entry, paint) for entry in selection.omitted)
            yield from _legend(used, selection.statements, paint)
        case Members():
            yield from _members(found)
        case Value(words, None, reason):
            yield visible(f"{words} has no value: {reason}")
        case Value(words):
            shown = value(found) or ""
            is_phrase = shown.startswith("about") or isinstance(found.value, bool)
            yield visible(f"{words} {'is' if is_phrase else '='} {shown}")


def value(found: Value) -> str | None:
    if found.value is None:
        return None
    if isinstance(found.value, bool):
        return str(found.value).lower()
    return outline.entries(found.value) if type(found.value) is tuple else numeral(found.value)


def place(file: str, line: int | None) -> str:
    """A bundled file goes by its name in an import, wherever it is installed."""
    path, folder = Path(file).resolve(), bundled("proofs").resolve()
    if not path.is_relative_to(folder):
        return visible(f"{file}, line {line}")
    name = ".".join(path.relative_to(folder).with_suffix("").parts)
    return f"the bundled file {name}, line {line}"


def _definition(entry: Entry, paint: Paint) -> list[str]:
    where = f", in {place(entry.file, entry.line)}" if entry.file else ""
    body = [*(f"# {line}" for line in entry.above.splitlines()), *entry.text.split("\n")]
    body[-1] += f"  # {entry.beside}" * bool(entry.beside)
    heading = paint("heading", visible(entry.name)) + where
    return [heading, *(f"  {visible(line)}".rstrip() for line in body)]


def _legend(used: Sequence[Entry], statements: Sequence[Statement], paint: Paint) -> list[str]:
    found = legend.lines(used, [statement.steps for statement in statements], paint)
    return ["", *found] if found else []


def _statement(statement: Statement, paint: Paint) -> Iterator[str]:
    where = (
        f", in {place(statement.file, statement.line)}" if isinstance(statement, Written) else ""
    )
    yield paint("heading", text.title(statement)) + where
    step = None
    for claim in outline.unchecked_claims(statement):
        if claim.where is not None and claim.step != step:
            yield f"  erratum: {visible(claim.where)}"
        step, margin = claim.step, "  " if claim.where is None else "    "
        words = tables.caption(claim) if claim.is_table else claim.text
        yield f"{margin}{outline.PREFIXES[claim.role]}{visible(words)}"
        if claim.is_table:
            yield from (f"{margin}  {line}" for line in tables.rows([claim]))
    if statement.uses:
        yield f"  uses: {', '.join(used.id for used in statement.uses)}"
    if statement.citation is not None:
        yield f"  assumed, not checked; cited from: {visible(statement.citation)}"
    else:
        yield "  shown as written, and not checked here"


def _members(found: Members) -> Iterator[str]:
    size = len(found.rows)
    amount = outline.count(size, "tuple")
    if found.are_classes:
        amount = f"{size} {'class' if size == 1 else 'classes'}, each given by its least tuple"
    yield visible(f"{found.text} has {amount}")
    cells = [["", *map(visible, found.statistics)]] * bool(found.statistics and found.rows)
    for entries, values in found.rows.items():
        numbers = ("undefined" if number is None else numeral(number) for number in values)
        cells.append([outline.entries(entries), *numbers])
    yield from (f"  {line}" for line in tables.columns(cells, range(1, len(found.statistics) + 1)))
