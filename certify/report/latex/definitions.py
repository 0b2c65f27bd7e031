"""The definitions of a document: formulas where a paper has a notation, and else code."""

from __future__ import annotations

from collections.abc import Iterator

from certify.kernel.terms import lang
from certify.kernel.terms.lang import C
from certify.kernel.terms.rewriting import occurrences
from certify.report.formulas import typeset
from certify.report.formulas.declared import Notation
from certify.report.formulas.parts import choices
from certify.report.latex.notation import code, formula
from certify.syntax.printing import Printer


def section(printer: Printer, notation: Notation, claims: list[lang.Claim]) -> Iterator[str]:
    """A paragraph for each definition of the printer, and one for each symbol that is used."""
    used = dict.fromkeys(term for claim in claims for term in occurrences(claim, lang.Def))
    named = {term.name: term for term in used if sum(t.name == term.name for t in used) == 1}
    if texts := printer.definitions():
        yield r"\subsection*{Definitions}"
    for text in texts:
        keyword, name, *_ = text.replace("(", " ").split()
        match keyword, named.get(name):
            case "constant", lang.Def(_, body) as term:
                yield _equation(term, body, notation)
            case "sequence", lang.Def(_, lang.Formula(body)) as term if not choices(body):
                yield _equation(lang.Call(term, C), body, notation)
            case _:
                yield "\\par\n".join(map(code, text.split("\n")))
    contracted = (occurrences(notation.contracted(claim), lang.Def) for claim in claims)
    for term in dict.fromkeys(term for terms in contracted for term in terms):
        if term in notation.symbols and term not in used and isinstance(term.body, lang.Formula):
            yield _equation(lang.Call(term, C), term.body.body, notation)
        elif term in notation.symbols:
            symbol = typeset.number(lang.Var(notation.symbols[term]))
            yield f"The symbol ${formula(symbol)}$ stands for {code(term.name)}."


def _equation(left: lang.Number, right: lang.Number, notation: Notation) -> str:
    sides = (formula(typeset.number(notation.shown(side, "number"))) for side in (left, right))
    return rf"$\displaystyle {' = '.join(sides)}$."
