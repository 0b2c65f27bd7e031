"""Typeset formulas, as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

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
_INFIXES = (*typeset.RELATIONS.values(), *"+−≡≈⋅∘→⊔∈:")
_MATH = {**_SYMBOLS, "{": r"\{", "}": r"\}", ":": r"\colon"}


def formula(boxes: Formula) -> str:
    """For math mode, spaced as an author would type it."""
    text = ""
    for index, box in enumerate(boxes):
        part, before = _box(box), boxes[index - 1] if index else ("words", "")
        if box == ("words", "mod"):
            part = r" \bmod "
        elif box[0] == "words" and box[1]:  # spaces go between boxes, and never two together
            part = "\\ " * (before[0] != "words") + part
            part += r"\ \allowbreak" * (index < len(boxes) - 1)
        elif box[0] == "symbol" and box[1] in _INFIXES and _is_operand(before):
            part = f" {part} "
        elif box == ("symbol", ","):
            part += " "
        elif box == ("words", "") and _is_modulus(boxes[index + 1 :]):
            part = " "
        text = _after(text, part)
    return text


def _is_operand(box: Box) -> bool:
    return box[0] != "words" and not (box[0] == "symbol" and box[1] in (*_INFIXES, ","))


def _is_modulus(boxes: Formula) -> bool:
    return bool(boxes) and boxes[0][0] == "fence" and boxes[0][2][:1] == [("name", "mod")]


def _after(text: str, part: str) -> str:
    """With a space where a letter would run into the name of a command."""
    is_joined = part[:1].isalnum() and re.search(r"\\[A-Za-z]+$", text[-20:])
    return f"{text} {part}" if is_joined else text + part


def cases(rows: Iterable[Sequence[Formula]]) -> str:
    """Each row is a value and its condition."""
    lines = (rf"  \displaystyle {formula(value)} & {formula(test)}" for value, test in rows)
    body = " \\\\[1ex]\n".join(lines).replace(r"\allowbreak", "")
    return f"\\begin{{cases}}\n{body}\n\\end{{cases}}"


def code(text: str) -> str:
    """In the typewriter font, most signs can stand as they are."""
    spelled = (c if c in "<>|[]" else escape(c) for c in " ".join(text.split()))
    return rf"\texttt{{{''.join(spelled)}}}"


def _index(boxes: Formula) -> str:
    return re.sub(r" ?([-+,]) ", r"\1", formula(boxes))


def _box(box: Box) -> str:
    match box:
        case ("name", "lim"):
            return r"\lim"
        case ("name", name) if name in _MATH or re.fullmatch("[A-Za-z]'*", name):
            return _MATH.get(name, str(name))
        case ("name", name) if name.isascii():
            return rf"\operatorname{{{escape(name)}}}"
        case ("name", name):
            return rf"\textrm{{{escape(name)}}}"
        case ("number" | "symbol", text):
            return _MATH.get(text, str(text))
        case ("words", words):
            return rf"\text{{{words}}}" if words else r"\;"
        case ("code", text):
            return code(text)
        case ("fraction", above, below):
            return rf"\frac{{{formula(above)}}}{{{formula(below)}}}"
        case ("binomial", above, below):
            return rf"\binom{{{formula(above)}}}{{{formula(below)}}}"
        case ("between", base, below, above):
            return f"{formula(base)}_{{{formula(below)}}}^{{{formula(above)}}}"
        case ("power", base, index):
            return f"{formula(base)}^{{{_index(index)}}}"
        case ("subscript" | "under", base, index):
            return f"{formula(base)}_{{{_index(index)}}}"
        case ("font", font, inner):
            return rf"\{font}{{{formula(inner)}}}"
        case ("bracket", character, is_tall, opens):
            return (r"\biggl" if opens else r"\biggr") * bool(is_tall) + _MATH.get(
                character, str(character)
            )
        case ("bar", inner):
            return rf"\overline{{{formula(inner)}}}"
        case ("root", inner, degree):
            return rf"\sqrt{f'[{formula(degree)}]' if degree else ''}{{{formula(inner)}}}"
        case ("fence", "{", [("table", rows)], ""):
            return cases(rows)
        case ("fence", _, inner, _) if _is_modulus([box]):
            return rf"\pmod{{{formula(inner[2:])}}}"
        case ("fence", opening, inner, closing):
            left, right = (_MATH.get(side, side) or "." for side in (opening, closing))
            if typeset.is_tall(inner, ("table",)):
                return rf"\left{left} {formula(inner)} \right{right}"
            if typeset.is_tall(inner):  # of a fixed size, so that a line may break inside
                return _after(rf"\biggl{left}", formula(inner)) + rf"\biggr{right}"
            if opening == "{":
                return left + formula(inner).replace("), (", r"), \allowbreak (") + right
            if left == "|":
                return rf"\lvert {formula(inner)} \rvert"
            return _after(left, formula(inner)) + right
    raise ValueError(f"no such box: {box[0]}")
