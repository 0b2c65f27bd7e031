"""The definitions of a document: formulas where a paper has a notation, and else code."""

from __future__ import annotations

from collections.abc import Iterator

from certify.kernel.terms import lang
from certify.kernel.terms.lang import C
from certify.kernel.terms.rewriting import occurrences
from certify.report.formulas import typeset
from certify.report.latex.notation import formula
from certify.report.latex.text import escape
from certify.syntax.printing import Printer


def section(printer: Printer, claims: list[lang.Claim]) -> Iterator[str]:
    """A paragraph for each definition of the printer, which has named those in the claims."""
    named = {term.name: term for claim in claims for term in occurrences(claim, lang.Def)}
    if texts := printer.definitions():
        yield r"\subsection*{Definitions}"
    for text in texts:
        keyword, name, *_ = text.replace("(", " ").split()
        match keyword, named.get(name):
            case "constant", lang.Def(_, body) as term:
                yield _equation(term, body)
            case "sequence", lang.Def(_, lang.Formula(body)) as term:
                yield _equation(lang.Call(term, C), body)
            case _:
                lines = (rf"\texttt{{{escape(line.strip())}}}" for line in text.split("\n"))
                yield "\\par\n".join(lines)


def _equation(left: lang.Number, right: lang.Number) -> str:
    return rf"$\displaystyle {formula(typeset.number(left))} = {formula(typeset.number(right))}$"
