"""Results as lines for a terminal. What certify itself adds is ASCII."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from certify.kernel.terms.statement import Statement
from certify.proving.results import StatementResult
from certify.report import outline
from certify.report.terminal.console import visible
from certify.report.terminal.folding import WIDTH, folded
from certify.syntax.printing import show

if TYPE_CHECKING:
    from certify.library import Selection
    from certify.syntax import Omitted

Paint = Callable[[str, str], str]  # a verdict or "heading", and the text to colour

MARGIN = " " * 14  # under the text of a claim, indented


def plain(style: str, text: str) -> str:
    return text


def run(
    selection: Selection,
    results: Sequence[StatementResult],
    paint: Paint = plain,
    legend: Sequence[str] = (),
) -> Iterator[str]:
    """What was asked for in full, and then what it rests on in a line each, unless that fails."""
    for note in selection.notes:
        yield from (note, "")
    supporting = selection.supporting(results)
    for result in selection.requested(results):
        yield from (*statement(result, paint), "")
    if legend:
        yield from (*legend, "")
    for result in filter(outline.fails, supporting):
        yield from (*statement(result, paint), "")
    if selection.omitted:
        yield from (omitted(entry, paint) for entry in selection.omitted)
        yield ""
    if standing := [result for result in supporting if not outline.fails(result)]:
        yield paint("heading", "Rests on")
        width = _width(result.statement for result in standing)
        yield from (f"  {_entry(r.statement, r.verdict, paint, width)}" for r in standing)
        yield ""
    yield outline.summary(results, len(selection.omitted))


def title(subject: Statement | Omitted) -> str:
    return outline.name(subject) + (f" ({visible(subject.title)})" if subject.title else "")


def heading(result: StatementResult, paint: Paint = plain) -> str:
    return f"{paint('heading', title(result.statement))}: {paint(result.verdict, result.verdict)}"


def statement(result: StatementResult, paint: Paint = plain) -> Iterator[str]:
    """A heading with the verdict, and a line for each claim."""
    yield heading(result, paint)
    step = None
    for entry in outline.claims(result):
        if entry.where is not None and entry.step != step:
            yield f"  erratum: {visible(entry.where)}"
        step = entry.step
        yield from claim(entry, paint)
    yield from (f"  {visible(sentence)}" for sentence in outline.grounds(result))


def claim(entry: outline.Claim, paint: Paint = plain) -> Iterator[str]:
    words = outline.PREFIXES[entry.role] + entry.opening
    first, *others = folded(visible(words), WIDTH - len(MARGIN[2:]))
    yield f"  {label(entry.verdict, paint)} {first}"
    yield from (MARGIN[2:] + line for line in others)
    if entry.is_table:
        yield from (MARGIN + line for line in _table(entry, paint))
    yield from (MARGIN + visible(remark) for remark in entry.remarks())


def _table(entry: outline.Claim, paint: Paint) -> Iterator[str]:
    rows = entry.rows()
    left = max((len(row.text) for row in rows), default=0)
    right = max((len(row.change) for row in rows), default=0)
    for row in rows:
        line = f"{row.text + ':':<{left + 1}} {row.change:>{right}}"
        if row.verdict:
            line += f"   {paint(row.verdict, row.verdict)}"
        if row.counterexample and row.counterexample.tuple is not None:
            line += f" at {outline.entries(row.counterexample.tuple)}"
        yield line


def omitted(entry: Omitted, paint: Paint = plain) -> str:
    verdict = paint("omitted", "outside the scope")
    return f"{title(entry)}: {verdict}: {visible(entry.reason)}"


def listing(
    selection: Selection, results: Sequence[StatementResult], paint: Paint = plain
) -> Iterator[str]:
    """A line for each statement, in the order of their numbers."""
    from certify.library import order

    asked = selection.requested(results)
    width = _width([*selection.statements, *selection.omitted])
    lines = [(r.statement.id, _entry(r.statement, r.verdict, paint, width)) for r in asked]
    lines += [
        (o.id, f"{_entry(o, 'omitted', paint, width)} [outside the scope: {visible(o.reason)}]")
        for o in selection.omitted
    ]
    yield from (line for _, line in sorted(lines, key=lambda pair: order(pair[0])))
    yield from ("", outline.summary(asked, len(selection.omitted)))


def errata(found: Sequence[outline.Erratum], paint: Paint = plain) -> Iterator[str]:
    groups = outline.by_kind(found)
    for kind, group in groups.items():
        if any(groups):
            yield from (paint("heading", f"== {(kind or 'other').capitalize()} ({len(group)})"), "")
        for erratum in group:
            place = f"{outline.name(erratum.result.statement)} ({visible(erratum.where)})"
            yield f"{paint('heading', place)}: {paint(erratum.verdict, erratum.verdict)}"
            for entry in (*erratum.printed, *erratum.corrected):
                yield from claim(entry, paint)
            yield ""
    yield from map(visible, outline.editions(found))
    yield f"{len(found)} {'erratum' if len(found) == 1 else 'errata'}"


def axioms(
    subject: Statement | Omitted | None, found: Iterable[Statement], paint: Paint = plain
) -> Iterator[str]:
    found = list(found)
    amount = outline.count(len(found), "axiom") if found else "no axioms"
    yield f"{outline.name(subject)} rests on {amount}." if subject else f"{amount.capitalize()}."
    for axiom in found:
        yield from ("", _entry(axiom, "assumed", paint))
        for role, term in axiom.claims():
            yield f"{MARGIN[2:]}{outline.PREFIXES[role]}{' '.join(show(term, 'claim').split())}"
        yield f"{MARGIN[2:]}cited from: {visible(axiom.citation or '')}"


def label(verdict: str, paint: Paint) -> str:
    return paint(verdict, verdict) + " " * (9 - len(verdict))


def _width(subjects: Iterable[Statement | Omitted]) -> int:
    return max((len(outline.name(subject)) for subject in subjects), default=0)


def _entry(subject: Statement | Omitted, verdict: str, paint: Paint, width: int = 0) -> str:
    words = f"{outline.name(subject):<{width}}  {visible(subject.title)}"
    return f"{label(verdict, paint)} {words}".rstrip()
