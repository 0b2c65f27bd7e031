"""How wide a formula is, and where it can be broken over lines."""

from __future__ import annotations

from certify.report.formulas import typeset
from certify.report.formulas.typeset import Box, Formula

_RELATIONS = (*typeset.RELATIONS.values(), "≈", "→")
_SIGNS = ("+", "−", "⊔")
_SCRIPT = 0.7  # the size of an index


def width(boxes: Formula) -> float:
    """Roughly, in digits."""
    return sum(map(_width, boxes))


def _width(box: Box) -> float:
    match box:
        case ("symbol", character):
            return 2.6 if character in (*_RELATIONS, *_SIGNS, "∑", "≡") else 1.3
        case ("name" | "number" | "words" | "code", text):
            return 1.1 * len(text)
        case ("fraction" | "binomial", above, below):
            return max(width(above), width(below)) + 1
        case ("power" | "subscript", base, index):
            return width(base) + _SCRIPT**2 * width(index)
        case ("under" | "between", base, *indices):
            return max(width(base), *(_SCRIPT * width(index) for index in indices))
        case ("table", rows):
            return max(sum(map(width, row)) for row in rows) + 3
    return 1.5 + sum(width(part) for part in box[1:] if isinstance(part, list))


def lines(boxes: Formula, most: float) -> list[Formula]:
    """Broken before signs and relations, and within brackets only if it has to be."""
    pieces: list[Formula] = [[]]
    for box in _opened(boxes, most):
        before = pieces[-1][-1] if pieces[-1] else ("symbol", "")
        follows_operand = before[0] != "symbol" and not (before[0] == "bracket" and before[3])
        is_sign = box[0] == "symbol" and box[1] in (*_RELATIONS, *_SIGNS, "/") and follows_operand
        if is_sign or before == ("symbol", ","):
            pieces.append([])
        pieces[-1].append(box)
    filled = [pieces[0]]
    for piece in pieces[1:]:
        if width(filled[-1] + piece) > most:
            filled.append([])
        filled[-1] += piece
    return filled


def _opened(boxes: Formula, most: float) -> Formula:
    """With each fraction or fence that is too wide replaced by its contents between brackets."""
    flat: Formula = []
    for box in boxes:
        match box:
            case ("fraction", above, below) if _width(box) > most:
                top, bottom = (("fence", "(", part, ")") for part in (above, below))
                flat += _opened([top, ("symbol", "/"), bottom], most)
            case ("fence", "(" | "{" as opening, inner, ")" | "}" as closing) if _width(box) > most:
                tall = typeset.is_tall(inner)
                flat += [("bracket", opening, tall, True), *_opened(inner, most)]
                flat.append(("bracket", closing, tall, False))
            case _:
                flat.append(box)
    return flat
