"""A formula by cases, as one formula for each branch."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from certify.manuscript.formulas import Unread
from certify.manuscript.mathematics.names import Names
from certify.manuscript.mathematics.relations import Link
from certify.manuscript.prose import displays
from certify.manuscript.prose.items import Math
from certify.manuscript.prose.phrases import Condition, Phrase, Wording
from certify.manuscript.prose.sentences import words_of
from certify.manuscript.reading.questions import Setting
from certify.manuscript.tex.atoms import GAP, SYMBOL, TEXT, Atom, Row
from certify.manuscript.tex.tokens import Token

_PUNCTUATION = (",", ".", ";", GAP)


@dataclass(frozen=True)
class Branch:
    link: Link
    setting: Setting
    atoms: list[Atom]  # of its row; none for a formula without cases


def branches(link: Link, setting: Setting, math: Math) -> Iterator[Branch]:
    grids = [atom for atom in link.atoms if atom.text == "cases"]
    if not grids:
        yield Branch(link, setting, [])
        return
    grid = grids[0]
    if len(grids) > 1 or not grid.is_bare or not grid.rows:
        raise Unread("a formula can have one list of cases")
    parted = [_parted(row) for row in grid.rows]
    phrases = [_phrase(words, setting.names, math) for _, words in parted]
    for number, (row, (value, _), phrase) in enumerate(
        zip(grid.rows, parted, phrases, strict=True)
    ):
        earlier = Condition("none", parts=tuple(tuple(p.conditions) for p in phrases[:number]))
        context = replace(setting.context, sure=[], rivals=[*setting.context.rivals])
        context.everywhere = [*context.everywhere]
        context.take("formula", phrase)
        if phrase.cue == "otherwise":
            context.sure.append(("formula", earlier))
            if number < len(phrases) - 1 or not number or any(p.flaw for p in phrases):
                context.flaw = "the cases that it leaves cannot be read"
        elif number:  # where cases overlap, the first may be meant
            context.excuses = [*context.excuses, [earlier]]
        context.sure += setting.context.sure
        left, right = (_with_value(side, grid, value) for side in (link.left, link.right))
        atoms = [atom for cell in row for atom in cell]
        yield Branch(
            replace(link, left=left, right=right), replace(setting, context=context), atoms
        )


def _parted(row: Row) -> tuple[list[Atom], list[Atom]]:
    """The value of a branch, and the words and conditions after it."""
    first, others = row[0], [atom for cell in row[1:] for atom in cell]
    words = next((n for n, atom in enumerate(first) if atom.kind == TEXT), len(first))
    value = first[:words]
    while value and value[-1].text in _PUNCTUATION and value[-1].is_bare:
        value = value[:-1]
    return [atom for atom in value if atom.text != GAP], first[words:] + others


def _phrase(atoms: list[Atom], names: Names, math: Math) -> Phrase:
    """It has a flaw unless it is all that stands there."""
    items = displays.items_of(atoms, "$", math, partial(words_of, math=math))
    wording = Wording([Token("if", math.start, math.start + 1), *items], names)
    if re.fullmatch("if (, )?(otherwise|else) ([,.;] |and )*", wording.text):
        return Phrase(0, 0, "otherwise")
    for phrase in wording.phrases[:1]:
        rest = wording.between(0, phrase.first) + wording.between(phrase.last)
        if re.fullmatch(r"(if |[,.;()] |and )*", rest) and phrase.conditions:
            return phrase
    return Phrase(0, 0, "", flaw="the condition of this case cannot be read")


def _with_value(side: list[Atom], grid: Atom, value: list[Atom]) -> list[Atom]:
    if len(side) > 1:
        value = [
            Atom(SYMBOL, "(", grid.start, grid.end),
            *value,
            Atom(SYMBOL, ")", grid.start, grid.end),
        ]
    return [new for atom in side for new in (value if atom is grid else [atom])]
