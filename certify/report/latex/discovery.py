"""What `solve` finds, as paragraphs of LaTeX."""

from __future__ import annotations

from typing import TYPE_CHECKING

from certify.kernel.terms import lang
from certify.report.findings import (
    first_terms,
    no_trend,
    remarks,
)
from certify.report.formulas import typeset
from certify.report.latex.notation import formula
from certify.report.latex.text import escape

if TYPE_CHECKING:
    from certify.discover.sequences.solve import Solution


def solution(found: Solution) -> list[str]:
    """Paragraphs on all but the closed form, which is the statement's."""

    def math(term: lang.Number) -> str:
        return formula(typeset.number(term))

    def equation(left: lang.Number, right: lang.Number) -> str:
        return rf"$\displaystyle {math(left)} = {math(right)}$"

    paragraphs = [r"\subsection*{First terms}", escape(first_terms(found))]
    paragraphs.append(r"\subsection*{Recurrences and generating functions}")
    if len(found.parts) > 1:
        paragraphs.append(equation(found.expression, found.outline))
    for part in found.parts:
        paragraphs += [
            equation(part.call, part.term),
            equation(part.call, part.rule) + rf" for $c \ge {part.holds_from}$",
        ]
        if part.series is not None:
            series = rf"\sum_{{c \ge {part.first}}} {math(part.call)} \, x^c = {math(part.series)}"
            paragraphs.append(rf"$\displaystyle {series}$")
    paragraphs += [r"\subsection*{Asymptotics}"] * bool(found.cases)
    for residue, trend in found.trends:
        value, modulus = residue
        where = rf" for $c \equiv {value} \pmod{{{modulus}}}$" if modulus > 1 else ""
        if trend is None:
            paragraphs.append(no_trend(found, residue).capitalize() + where)
            continue
        relation, rest = (
            ("=", " + o(1)" * (not trend.is_exact)) if trend.additive else (r"\sim", "")
        )
        stated = f"{math(found.expression)} {relation} {math(trend.formula)}{rest}"
        paragraphs.append(rf"$\displaystyle {stated}${where}")
        paragraphs += remarks(found, residue, trend, lambda term: f"${math(term)}$", escape)
    return paragraphs
