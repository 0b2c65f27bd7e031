"""Statements as a LaTeX document."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from certify.kernel.terms import lang
from certify.proving.results import StatementResult
from certify.report import outline
from certify.report.formulas import rewriting, typeset
from certify.report.latex import definitions
from certify.report.latex.notation import formula
from certify.report.latex.text import escape
from certify.syntax.printing import Printer

if TYPE_CHECKING:
    from certify.library import Selection

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath}
\usepackage{amssymb}
\usepackage{longtable}
\renewcommand{\arraystretch}{1.25}
\begin{document}
\raggedright"""


def document(
    selection: Selection, results: Sequence[StatementResult], paragraphs: Iterable[str] = ()
) -> str:
    """A whole document, with `paragraphs` after the statements. Its parts can go into a paper."""
    asked, supporting = selection.requested(results), selection.supporting(results)
    shown = [*asked, *filter(outline.fails, supporting)]
    printer = outline.printer_for(shown)  # so that a name has one meaning in the document
    claims = [rewriting.renamed(c.claim, "claim", printer) for r in shown for c in r.claims]
    parts = [_PREAMBLE, *map(escape, selection.notes)]
    parts += (statement(result, printer) for result in shown)
    parts += paragraphs
    parts += definitions.section(printer, claims)
    if supporting:
        listed = ", ".join(f"{outline.name(r.statement)} ({r.verdict})" for r in supporting)
        parts += [r"\subsection*{Rests on}", escape(f"{listed}.")]
    for entry in selection.omitted:
        parts.append(_heading(outline.name(entry), entry.title, "outside the scope"))
        parts.append(escape(entry.reason))
    return "\n\n".join([*parts, "\\end{document}\n"])


def statement(result: StatementResult, printer: Printer) -> str:
    """One statement: a heading, and an item for each claim."""
    lines = [_heading(outline.name(result.statement), result.statement.title, result.verdict)]
    items = [line for claim in outline.claims(result, printer) for line in _item(claim, printer)]
    if items:
        lines += [r"\begin{description}", *items, r"\end{description}"]
    lines += (rf"\par {escape(sentence)}" for sentence in outline.grounds(result))
    return "\n".join(lines)


def table(claim: outline.Claim, term: lang.Claim) -> str:
    """The rows of a table, with a verdict for each."""
    cells = typeset.table(term)
    verdicts = ["verdict", *(row.verdict for row in claim.rows())]
    head, *body = (
        " & ".join([*(f"${formula(cell)}$" if cell else "" for cell in row), verdict]) + r" \\"
        for row, verdict in zip(cells, verdicts, strict=True)
    )
    opening = rf"\begin{{longtable}}{{{'l' * (len(cells[0]) - 1)}rl}}"
    return "\n".join(
        [opening, rf"\hline {head} \hline \endhead", *body, r"\hline", r"\end{longtable}"]
    )


def _heading(name: str, title: str, verdict: str) -> str:
    return rf"\subsection*{{{escape(name + (f' ({title})' if title else ''))}: {verdict}}}"


def _item(claim: outline.Claim, printer: Printer) -> Iterator[str]:
    lead = outline.PREFIXES[claim.role]
    if claim.role == "printed":
        lead = escape(f"as printed ({claim.where}): ")
    term = rewriting.renamed(claim.result.claim, "claim", printer)
    body = formula(typeset.claim(term))
    yield rf"\item[{claim.verdict}] {lead}$\displaystyle {body}$"
    if claim.is_table:
        yield table(claim, term)
    yield from (rf"\par {escape(remark)}" for remark in claim.remarks())
