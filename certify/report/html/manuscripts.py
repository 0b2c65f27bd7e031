"""The formulas of manuscripts in the report: each source beside the claim that it was read as."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from certify.kernel.terms.statement import Statement
from certify.manuscript.deciding import Checked, Verdict
from certify.manuscript.formulas import Formula
from certify.report import outline
from certify.report.html.claims import badge, claim_row, escaped
from certify.report.terminal import manuscripts as wording

Links = Callable[[Iterable[Statement]], str]

_GROUPS = {
    "refuted": "Refuted",
    "unknown": "Unknown",
    "proved": "Proved",
    "unread": "Unread",
    "definition": "Definitions",
}


def section(manuscripts: Sequence[Checked], links: Links) -> Iterator[str]:
    """Failures first. What is not checked comes last, and is folded."""
    for checked in manuscripts:
        if len(manuscripts) > 1:
            yield f"<h3>{escaped(checked.manuscript.file)}</h3>"
        if checked.ties:
            yield f"<p>{wording.ties_summary(checked)}.</p>"
        for tie in checked.ties:
            if tie.status != "confirmed":
                lines = "\n".join(map(escaped, wording.tie(tie)))
                yield f'<article class="refuted"><pre>{lines}</pre></article>'
        for status, title in _GROUPS.items():
            if pairs := [pair for pair in checked if pair[1].status == status]:
                is_open = status not in ("unread", "definition")
                yield f'<details class="formulas"{" open" * is_open}>'
                yield f"<summary>{title} ({len(pairs)})</summary>"
                yield from (_formula(*pair, checked, links) for pair in pairs)
                yield "</details>"


def _formula(formula: Formula, verdict: Verdict, checked: Checked, links: Links) -> str:
    place, result = formula.place, verdict.result
    where = f"{place.file}:{place.line}" + f" ({formula.label})" * bool(formula.label)
    source = "\n".join(escaped(line.strip()) for line in place.tex.splitlines())
    remarks = [*wording.remarks(verdict), *wording.errata_at(formula, checked)]
    parts = [badge(verdict.status)]
    if result:
        printer = outline.printer_for([result])
        parts = [claim_row(claim, printer) for claim in outline.claims(result, printer)]
    parts += (f'<p class="aside">{escaped(remark)}</p>' for remark in remarks)
    if result and result.statement.uses:
        parts.append(f'<p class="links">Uses {links(result.statement.uses)}</p>')
    return (
        f'<article class="beside {verdict.status}"><div><p class="aside">{escaped(where)}</p>'
        f"<pre>{source}</pre></div><div>{''.join(parts)}</div></article>"
    )
