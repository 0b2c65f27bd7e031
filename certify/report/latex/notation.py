"""Typeset formulas, as LaTeX."""

from __future__ import annotations

from certify.report.formulas import typeset
from certify.report.formulas.typeset import Box, Formula
from certify.report.latex.text import escape

_SYMBOLS = {
    "−": "-", "≠": r"\ne", "≤": r"\le", "≥": r"\ge", "≡": r"\equiv", "≈": r"\approx",
    "⋅": r"\cdot", "∘": r"\circ", "→": r"\to", "⊔": r"\sqcup", "∈": r"\in", "∑": r"\sum",
    "∞": r"\infty", "…": r"\ldots", "∗": r"{\ast}", "⌊": r"\lfloor", "⌋": r"\rfloor",
    "⌈": r"\lceil", "⌉": r"\rceil",
    **{letter: f"\\{name}" for name, letter in typeset.GREEK.items()},
}  # fmt: skip
_MATH = {**_SYMBOLS, "{": r"\{", "}": r"\}", ":": r"\colon"}


def formula(boxes: Formula) -> str:
    """For math mode."""
    parts = []
    for index, box in enumerate(boxes):
        part = _box(box)
        if box[0] == "words" and box[1]:  # spaces go between boxes, and never two together
            part = "\\ " * (index > 0 and boxes[index - 1][0] != "words") + part
            part += r"\ \allowbreak" * (index < len(boxes) - 1)
        parts.append(part)
    return " ".join(parts)


def _box(box: Box) -> str:
    match box:
        case ("name", "lim"):
            return r"\lim"
        case ("name", name) if len(name) == 1 and (name in _MATH or name.encode().isalpha()):
            return _MATH.get(name, str(name))
        case ("name", name):
            return rf"\textrm{{{escape(name)}}}"
        case ("number" | "symbol", text):
            return _MATH.get(text, str(text))
        case ("words", words):
            return rf"\text{{{words}}}" if words else r"\;"
        case ("code", text):
            return rf"\texttt{{{escape(' '.join(text.split()))}}}"
        case ("fraction", above, below):
            return rf"\frac{{{formula(above)}}}{{{formula(below)}}}"
        case ("binomial", above, below):
            return rf"\binom{{{formula(above)}}}{{{formula(below)}}}"
        case ("between", base, below, above):
            return f"{formula(base)}_{{{formula(below)}}}^{{{formula(above)}}}"
        case ("power", base, index):
            return f"{{{formula(base)}}}^{{{formula(index)}}}"
        case ("subscript" | "under", base, index):
            return f"{formula(base)}_{{{formula(index)}}}"
        case ("bar", inner):
            return rf"\overline{{{formula(inner)}}}"
        case ("root", inner, degree):
            return rf"\sqrt{f'[{formula(degree)}]' if degree else ''}{{{formula(inner)}}}"
        case ("table", rows):
            lines = r" \\ ".join(
                " & ".join(rf"\displaystyle {formula(c)}" for c in r) for r in rows
            )
            return rf"\begin{{array}}{{ll}} {lines} \end{{array}}"
        case ("fence", opening, inner, closing):
            left, right = (_MATH.get(side, side) or "." for side in (opening, closing))
            if typeset.is_tall(inner, ("table",)):
                return rf"\left{left} {formula(inner)} \right{right}"
            if typeset.is_tall(inner):  # of a fixed size, so that a line may break inside
                return rf"\biggl{left} {formula(inner)} \biggr{right}"
            if opening == "{":
                return left + formula(inner).replace(") , (", r") , \allowbreak (") + right
            return (
                rf"\lvert {formula(inner)} \rvert"
                if left == "|"
                else f"{left} {formula(inner)} {right}"
            )
    raise ValueError(f"no such box: {box[0]}")
