"""Results as one LaTeX formula, in the part of math mode that MathJax and KaTeX both know."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from certify.kernel.terms import lang
from certify.proving.results import StatementResult
from certify.report import outline
from certify.report.formulas import typeset
from certify.report.latex import notation
from certify.report.terminal.console import visible

if TYPE_CHECKING:
    from certify.discover.sequences.solve import Solution

# Renderers differ on the escapes inside \text, so these characters are set outside it.
_SPECIAL = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    **{character: f"{{{character}}}" for character in "<>|"},
    "\\": r"\backslash",
    "^": r"{}^{\wedge}",
    "~": r"{\sim}",
}


def words(text: str, font: str = "text") -> str:
    """Users' text, so that it is shown and none of it is run."""
    pieces = re.split(f"([{re.escape(''.join(_SPECIAL))}])", visible(text))
    return " ".join(_SPECIAL.get(piece) or rf"\{font}{{{piece}}}" for piece in pieces if piece)


def _formula(boxes: typeset.Formula) -> str:
    # To MathJax a control space is a macro, and it refuses macros in a formula of over 5 kB.
    spaced = re.sub(r"(?<!\\)\\ ", r"\\; ", notation.formula(_with_words(boxes)))
    return spaced.replace(r"\allowbreak", "")


def _with_words(part: Any) -> Any:
    """The boxes, with users' names and code already set."""
    match part:
        case ("code", str(text)):
            return "symbol", f"{{{words(' '.join(text.split()), 'texttt')}}}"
        case ("name", str(text)) if text != "lim" and (len(text) > 1 or not text.isascii()):
            return "symbol", f"{{{words(text) if len(text) > 1 else text}}}"
        case list() | tuple():
            return type(part)(map(_with_words, part))
    return part


def display(lines: Iterable[str]) -> str:
    """Lines of math mode, one below the other."""
    body = " \\\\\n".join(rf"\displaystyle {line}" for line in lines)
    return f"$\\begin{{array}}{{l}}\n{body}\n\\end{{array}}$"


def statement(result: StatementResult) -> Iterator[str]:
    """A heading with the verdict, and a line for each claim and each remark."""
    title = f" ({result.statement.title})" if result.statement.title else ""
    yield words(f"{outline.name(result.statement)}{title}: {result.verdict}", "textbf")
    for claim in outline.claims(result):
        lead = words(f"{claim.verdict}: {outline.PREFIXES[claim.role]}")
        yield rf"\quad {lead} {_formula(typeset.claim(claim.result.claim))}"
        if claim.is_table:
            yield rf"\qquad {_table(claim)}"
        yield from (rf"\qquad {words(remark)}" for remark in claim.remarks())
    yield from (rf"\quad {words(sentence)}" for sentence in outline.grounds(result))


def _table(claim: outline.Claim) -> str:
    cells = typeset.table(claim.result.claim)
    verdicts = ["verdict", *(row.verdict for row in claim.rows())]
    body = r" \\ ".join(
        " & ".join([*map(_formula, row), words(verdict)])
        for row, verdict in zip(cells, verdicts, strict=True)
    )
    return rf"\begin{{array}}{{{'l' * (len(cells[0]) - 1)}rl}} {body} \end{{array}}"


def solution(found: Solution, result: StatementResult) -> Iterator[str]:
    """The proved closed form, then the recurrences and generating functions."""

    def equation(left: lang.Number, right: lang.Number) -> str:
        return rf"\quad {_formula(typeset.number(left))} = {_formula(typeset.number(right))}"

    yield from statement(result)
    yield from (equation(constant, constant.body) for constant in found.constants)
    yield words("Recurrences and generating functions", "textbf")
    if len(found.parts) > 1:
        yield equation(found.expression, found.outline)
    for part in found.parts:
        yield equation(part.call, part.term)
        yield rf"{equation(part.call, part.rule)} {words(' for ')} c \ge {part.holds_from}"
        if part.series is not None:
            call, series = (_formula(typeset.number(term)) for term in (part.call, part.series))
            yield rf"\quad \sum_{{c \ge {part.first}}} {call} \, x^c = {series}"
