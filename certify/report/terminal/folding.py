"""Long formulas, laid out by terms and cases. Only white space changes, so they can be pasted."""

from __future__ import annotations

import re
from collections.abc import Iterator

WIDTH = 100
_SHORT = 32  # terms no longer than this share their lines
_NARROWEST = 40  # that the room for a part gets, however deep it lies
# Where a line may break, the loosest first. The new line starts at the end of the match.
_BREAKS = [
    re.compile(pattern)
    for pattern in (
        r" (?=for )",
        r"(?<=[,:]) ",
        r" (?=(?:then|else) )",
        r" (?=(?:on|into|where|and|or) )",
        r" (?=[=~] )",
        r" (?=(?:==|!=|<=?|>=?|->) )",
        r" (?=[-+] )",
        r"(?<=[\w)|])(?=/)",
        r"(?<=[\w)|])(?=\*)",
    )
]


def folded(formula: str, width: int = WIDTH) -> list[str]:
    """Lines of at most this width, where the formula allows. Each is indented under the first."""
    text = formula.lstrip()
    margin = formula.removesuffix(text)
    first, *others = _lines(text, width - len(margin) - 2 * (len(formula) > width), 0)
    return [margin + first, *(f"{margin}  {line}" for line in others)]


def _lines(text: str, width: int, closing: int) -> list[str]:
    """`closing` characters are going to follow the last line."""
    width = max(width, _NARROWEST)
    if len(text) + closing <= width:
        return [text]
    outer = _outside_brackets(text)
    for pattern in _BREAKS:
        if cuts := [match.end() for match in pattern.finditer(outer) if match.start()]:
            ends = zip([0, *cuts], [*cuts, len(text)], strict=True)
            return list(_pieces([text[start:end] for start, end in ends], width, closing))
    groups = re.finditer(r"\(_+\)", outer)
    if (group := max(groups, key=lambda match: len(match[0]), default=None)) is None:
        return [text]
    head, tail = text[: group.start() + 1], text[group.end() - 1 :]
    inside, closing = text[len(head) : -len(tail)], closing + len(tail)
    if len(head) <= _SHORT // 2:
        lines = _hanging(head, _lines(inside, width - len(head), closing))
    else:
        lines = [head, *_hanging("  ", _lines(inside, width - 2, closing))]
    return [*lines[:-1], lines[-1] + tail]


def _pieces(pieces: list[str], width: int, closing: int) -> Iterator[str]:
    """A line for each, with its sign in front; but short ones are gathered."""
    is_short = all(len(piece) <= _SHORT for piece in pieces)
    gathered = [""]
    for piece in pieces:
        fits = len(gathered[-1]) + len(piece) + closing <= width
        if not gathered[-1] or (fits and (is_short or len(gathered[-1]) <= _SHORT // 4)):
            gathered[-1] += piece
        else:
            gathered.append(piece)
    for number, piece in enumerate(gathered, 1):
        lead = re.match(r"(?:[-+=<>!~]+|then|else) |[*/]|", piece)
        sign, rest = (lead[0], piece[lead.end() :]) if lead else ("", piece)
        after = closing if number == len(gathered) else 0
        yield from _hanging(sign, _lines(rest.rstrip(), width - len(sign), after))


def _hanging(lead: str, lines: list[str]) -> list[str]:
    return [lead + lines[0], *(" " * len(lead) + line for line in lines[1:])]


def _outside_brackets(text: str) -> str:
    """The text with `_` for each character that stands inside brackets."""
    depth, characters = 0, []
    for character in text:
        depth -= character in ")]}"
        characters.append("_" if depth else character)
        depth += character in "([{"
    return "".join(characters)
