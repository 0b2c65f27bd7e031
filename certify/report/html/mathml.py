"""Formulas as MathML, which browsers typeset with no script."""

from __future__ import annotations

from html import escape

from certify.report.formulas import typeset
from certify.report.formulas.typeset import Box, Formula

_BREAKS = {*typeset.RELATIONS.values(), "+", "−", "⊔", "≈", "→", ",", "⋅"}
_OPERANDS = {"…", "∞", "∗"}
_LONG = 24  # boxes, past which a line may break inside a fence


def formula(boxes: Formula) -> str:
    """Browsers never break a <math> element, so a formula is a run of them, cut after operators."""
    pieces: list[list[str]] = [[]]
    flat = _opened(boxes)
    for index, box in enumerate(flat):
        pieces[-1].append(_element(flat, index))
        infix = box[0] == "symbol" and box[1] in _BREAKS and not _is_sign(flat, index)
        closes = box[0] == "bracket" and not box[3]
        if infix or closes or box[0] == "words" and box[1]:
            pieces.append([])
    return "<wbr>".join(f'<math displaystyle="true">{"".join(p)}</math>' for p in pieces if p)


def slashed(boxes: Formula) -> Formula:
    """For a narrow screen: each long fraction as (above) / (below), in which a line can break."""
    found: Formula = []
    for box in boxes:
        match box:
            case ("fraction", above, below) if max(_size(above), _size(below)) > _LONG:
                top, bottom = (("fence", "(", slashed(part), ")") for part in (above, below))
                found += [top, ("symbol", "/"), bottom]
            case ("fence", opening, inner, closing):
                found.append(("fence", opening, slashed(inner), closing))
            case _:
                found.append(box)
    return found


def _opened(boxes: Formula) -> Formula:
    """With each long fence replaced by its contents between two brackets."""
    flat: Formula = []
    for box in boxes:
        if box[0] == "fence" and box[3] and _size(box[2]) > _LONG:
            tall = typeset.is_tall(box[2])
            flat += [("bracket", box[1], tall, True), *_opened(box[2])]
            flat += [("bracket", box[3], tall, False)]
        else:
            flat.append(box)
    return flat


def _size(boxes: Formula) -> int:
    return sum(1 + sum(_size(part) for part in box[1:] if isinstance(part, list)) for box in boxes)


def _row(boxes: Formula) -> str:
    return f"<mrow>{''.join(_element(boxes, index) for index in range(len(boxes)))}</mrow>"


def _is_sign(boxes: Formula, index: int) -> bool:
    """Whether a minus here has nothing on its left to be taken from."""
    before = boxes[index - 1] if index else ("words",)
    opening = before[0] == "bracket" and before[3]
    operator = before[0] == "symbol" and before[1] not in _OPERANDS
    return bool(boxes[index][1] == "−" and (before[0] == "words" or opening or operator))


def _element(boxes: Formula, index: int) -> str:
    box: Box = boxes[index]
    match box:
        case ("name", name):
            upright = ' mathvariant="normal"' if "Α" <= name <= "Ω" else ""
            return f"<mi{upright}>{escape(name)}</mi>"
        case ("number", digits):
            return f"<mn>{digits}</mn>"
        case ("symbol", character) if character in _OPERANDS or character == "/":
            return f'<mi mathvariant="normal">{character}</mi>'
        case ("symbol", character):
            form = "prefix" if _is_sign(boxes, index) or character == "∑" else "infix"
            return f'<mo form="{form}" stretchy="false">{escape(character)}</mo>'
        case ("words", words):
            space = '<mspace width="0.35em"></mspace>'
            before = space * (index > 0 and boxes[index - 1][0] != "words")
            return f"{before}<mtext>{words}</mtext>{space}" if words else space
        case ("code", text):
            return f'<mtext class="code">{escape(text)}</mtext>'
        case ("fraction", above, below):
            return f"<mfrac>{_row(above)}{_row(below)}</mfrac>"
        case ("binomial", above, below):
            stack = f'<mfrac linethickness="0">{_row(above)}{_row(below)}</mfrac>'
            return f"<mrow><mo>(</mo>{stack}<mo>)</mo></mrow>"
        case ("between", base, below, above):
            return f"<munderover>{_row(base)}{_row(below)}{_row(above)}</munderover>"
        case ("power" | "subscript" | "under" as kind, base, script):
            tag = {"power": "msup", "subscript": "msub", "under": "munder"}[kind]
            return f"<{tag}>{_row(base)}{_row(script)}</{tag}>"
        case ("font", font, inner):
            return f'<mrow class="{font}">{_row(inner)}</mrow>'
        case ("bar", inner):
            return f'<mrow class="bar">{_row(inner)}</mrow>'
        case ("root", inner, degree):
            if degree:
                return f"<mroot>{_row(inner)}{_row(degree)}</mroot>"
            return f"<msqrt>{_row(inner)}</msqrt>"
        case ("table", rows):
            lines = ("".join(f"<mtd>{_row(cell)}</mtd>" for cell in row) for row in rows)
            return f"<mtable>{''.join(f'<mtr>{line}</mtr>' for line in lines)}</mtable>"
        case ("bracket", character, tall, _):
            size = 'stretchy="true" minsize="2.2em"' if tall else 'stretchy="false"'
            return f'<mrow><mo lspace="0" rspace="0" {size}>{character}</mo><mi></mi></mrow>'
        case ("fence", opening, inner, closing):
            stretch = str(typeset.is_tall(inner)).lower()
            left, right = (
                f'<mo lspace="0" rspace="0" stretchy="{stretch}">{side}</mo>' if side else ""
                for side in (opening, closing)
            )
            return f"<mrow>{left}{_row(inner)}{right}</mrow>"
    raise ValueError(f"no such box: {box[0]}")
