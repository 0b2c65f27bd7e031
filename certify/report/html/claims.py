"""One claim, with its verdict, as HTML."""

from __future__ import annotations

from html import escape

from certify.report import outline
from certify.report.formulas import rewriting, typeset
from certify.report.html import graph, mathml
from certify.report.terminal.console import visible
from certify.syntax.printing import Printer

_LEADS = {"refute": "It is false that", "printed": "As printed:", "corrected": "Corrected:"}


def claim_row(claim: outline.Claim, printer: Printer) -> str:
    term = rewriting.renamed(claim.result.claim, "claim", printer)
    lead = f"<em>{_LEADS[claim.role]}</em> " if claim.role in _LEADS else ""
    boxes = typeset.claim(term)
    forms = {"formula": boxes}
    if (slashed := mathml.slashed(boxes)) != boxes:
        forms = {"formula wide": boxes, "formula narrow": slashed}
    parts = [f'<div class="{name}">{lead}{mathml.formula(f)}</div>' for name, f in forms.items()]
    if claim.is_table:
        parts.append(_table(typeset.table(term), claim.rows()))
    parts += (f'<p class="remark">{escaped(remark)}</p>' for remark in claim.remarks())
    style = "claim" if claim.where is None else "claim erratum"
    return f'<div class="{style}">{badge(claim.verdict)}<div>{"".join(parts)}</div></div>'


def _table(cells: list[list[typeset.Formula]], rows: list[outline.Row]) -> str:
    head, *body = ([*map(mathml.formula, row)] for row in cells)
    lines = ["".join(f"<th>{cell}</th>" for cell in (*head, "<span>verdict</span>"))]
    for formulas, row in zip(body, rows, strict=True):
        verdict = badge(row.verdict) if row.verdict else ""
        if row.counterexample and row.counterexample.tuple is not None:
            verdict += f" at {outline.entries(row.counterexample.tuple)}"
        lines.append("".join(f"<td>{cell}</td>" for cell in (*formulas, verdict)))
    return f'<div class="scroll"><table>{"".join(f"<tr>{n}</tr>" for n in lines)}</table></div>'


def badge(verdict: str) -> str:
    mark = graph.MARKS.get(verdict, "∅")
    return f'<span class="badge {verdict}">{mark}<span> {verdict}</span></span>'


def escaped(text: str) -> str:
    return escape(visible(text))
