"""The formulas of a manuscript as lines for a terminal: failures first, and last the counts."""

from __future__ import annotations

from collections.abc import Iterator

from certify.manuscript.deciding import Checked, Verdict
from certify.manuscript.formulas import Formula
from certify.manuscript.ties import Tie
from certify.report import outline
from certify.report.terminal import text
from certify.report.terminal.console import visible

_WIDTH = 200  # characters of the source that are shown
_ORIGINS = {
    "formula": "the range stands in the formula",
    "sentence": "the range comes from a sentence",
    "statement": "the range comes from the statement",
    "hint": "the range comes from a hint",
    "found": "no range is printed",
}


def run(
    checked: Checked, paint: text.Paint = text.plain, *, verbose: bool = False, unread: bool = False
) -> Iterator[str]:
    """Without `verbose`, a formula that is proved is shown only if its start had to be found,
    and one that is unread only if it came as far as a claim."""
    counts = checked.counts()
    is_unread_shown = verbose or unread or not (counts["proved"] or counts["refuted"])
    for failed in checked.ties:
        if failed.status != "confirmed":
            yield from (*tie(failed, paint), "")
    for status in ("refuted", "unknown", *["unread"] * is_unread_shown):
        for pair in checked:
            if pair[1].status == status:
                errata = (text.MARGIN + visible(line) for line in errata_at(pair[0], checked))
                yield from (*formula(*pair, paint), *errata, "")
    for formula_, verdict in checked:
        if verdict.status in ("proved", "definition") and (verbose or _has_warning(verdict)):
            yield from (*formula(formula_, verdict, paint), "")
        elif verdict.status == "unread" and formula_.question and not is_unread_shown:
            yield f"{heading(formula_, verdict, paint)}: {visible(verdict.reason or '')}"
        elif verdict.status == "proved" and verdict.notes:
            yield f"{heading(formula_, verdict, paint)}: {visible('; '.join(verdict.notes))}"
    proved = (v.result for v in checked.verdicts if v.result and v.status == "proved")
    if axioms := dict.fromkeys(axiom.id for result in proved for axiom in result.axioms):
        yield f"Some proofs assume: {', '.join(axioms)}"
    if checked.ties:
        yield ties_summary(checked)
    yield summary(checked) + " (--unread lists them)" * (bool(counts["unread"]) > is_unread_shown)


def _has_warning(verdict: Verdict) -> bool:
    sources = verdict.statement.sources if verdict.statement else ()
    return any(source.warnings for source in sources)


def summary(checked: Checked) -> str:
    counts = checked.counts()
    parts = [
        outline.count(amount, status) if status == "definition" else f"{amount} {status}"
        for status, amount in counts.items()
    ]
    total = outline.count(len(checked.verdicts), "formula")
    return f"{visible(checked.manuscript.file)}: {total}: {', '.join(parts)}"


def ties_summary(checked: Checked) -> str:
    confirmed = sum(own.status == "confirmed" for own in checked.ties)
    return f"Errata: {confirmed} of {outline.count(len(checked.ties), 'printed claim')} confirmed"


def tie(failed: Tie, paint: text.Paint = text.plain) -> Iterator[str]:
    """A printed claim that was not found at the place that it names."""
    statement, source = failed.printed.statement, failed.printed.source
    words = paint("refuted", "not as printed")
    if failed.status == "unknown":
        words = paint("unknown", "unknown")
    yield f"{visible(statement.file)}:{source.line}: {words} ({visible(source.place or '')})"
    yield f"  printed   {visible(' '.join(source.text.split()))}"
    yield text.MARGIN + visible(failed.reason or "")


def errata_at(formula: Formula, checked: Checked) -> list[str]:
    """A sentence for each statement whose erratum transcribes the formula."""
    tied = (t.printed for t in checked.ties if t.formula is formula and t.status == "confirmed")
    names = dict.fromkeys(outline.name(printed.statement) for printed in tied)
    return [f"an erratum of {name} corrects it" for name in names]


def heading(formula: Formula, verdict: Verdict, paint: text.Paint = text.plain) -> str:
    place = formula.place
    return f"{visible(place.file)}:{place.line}: {paint(verdict.status, verdict.status)}"


def formula(formula: Formula, verdict: Verdict, paint: text.Paint = text.plain) -> Iterator[str]:
    """Its place, its source, how it was read, and why it has its status."""
    yield heading(formula, verdict, paint) + (
        f" ({visible(formula.label)})" if formula.label else ""
    )
    source = " ".join(formula.place.tex.split())
    yield f"  source    {visible(source if len(source) <= _WIDTH else source[:_WIDTH] + ' ...')}"
    for claim in outline.claims(verdict.result) if verdict.result else ():
        yield from text.claim(claim, paint)
    yield from (text.MARGIN + visible(remark) for remark in remarks(verdict))


def remarks(verdict: Verdict) -> list[str]:
    """Where the range comes from and what is assumed, or why nothing was decided."""
    if verdict.result is None:
        return [*verdict.notes, *filter(None, [verdict.reason])]
    is_noted = verdict.range_from == "found" and verdict.status == "proved" and verdict.notes
    origin = [_ORIGINS[verdict.range_from]] if verdict.range_from and not is_noted else []
    return [*origin, *verdict.notes, *outline.grounds(verdict.result)]
