"""The rows and columns of a display, joined into chains and parted into pieces."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise

from certify.manuscript.prose.items import Item, Math, Piece, Table
from certify.manuscript.tex import commands
from certify.manuscript.tex.atoms import DIGIT, GAP, GRID, SYMBOL, TEXT, Atom, Row, rows_of, split
from certify.manuscript.tex.tokens import Token
from certify.manuscript.tex.tree import Node

Words = Callable[[list[Node]], list[Item]]  # the items of a \text

_NEW_ROW, _NEW_COLUMN, _UNCLEAR, _TABLE = "new row", "new column", "unclear", "table"
_PUNCTUATION = {",": ",", ";": ";", ".": ".", _NEW_ROW: ";", _NEW_COLUMN: ",", _UNCLEAR: ","}
_JOINING = commands.VERBS | commands.OPERATORS
_SIGNS = ("+", "-", r"\pm", r"\mp")
_REPEATED = ("+", "*", "=", r"\sqcup")  # at the end of a line and again at the start of the next
_LAYOUTS = ("array", "split", "aligned", "alignedat", "gathered", "multlined")
_IN_PAIRS = ("align", "flalign", "alignat", "aligned", "alignedat")
_ONE_FORMULA = ("multline", "multlined", "split", "equation", "$", "$$")
_LEADS_A_NAME = commands.names("for if when all every each odd even by of in")
# Any other word that touches a formula may be a part of it.
_BEFORE_A_FORMULA = commands.names(
    """, ; : . ( ) and or so then hence thus therefore where with if when for all every each since
    while but have that let odd even otherwise provided whenever whereas as because"""
)
_AFTER_A_FORMULA = _BEFORE_A_FORMULA | commands.names(
    "by using from which is are holds hold else reference unless except at on"
)


def has_verb(atoms: Sequence[Atom]) -> bool:
    return len(atoms) > 1 and len(split(atoms, commands.VERBS)) > 1


def is_table(rows: Sequence[Row]) -> bool:
    """Rows of cells in which nothing is asserted, and no line is continued."""
    cells = [cell for row in rows for cell in row if cell]
    signs = (sign for cell in cells for (sign,) in split(cell, commands.VERBS)[1::2])
    is_formula = any(not sign.arguments for sign in signs)  # an arrow under a name is a picture
    return len(rows) > 1 and len(cells) > len(rows) and not is_formula


def items_of(atoms: list[Atom], environment: str, math: Math, words: Words) -> list[Item]:
    line = _Line()
    line.add_rows(rows_of(atoms), environment)
    items = list(_parted(line.atoms, math, words))
    if len(items) > 1:
        _note_flaws(items)
        _note_words_that_join(items)
    return items


class _Line:
    """A display as one line, with a mark wherever the layout parts two formulas."""

    def __init__(self) -> None:
        self.atoms: list[Atom] = []
        self.depth = 0
        self.has_verb = False  # the formula at the end has one
        self.has_columns = False  # the last row held several formulas side by side

    def add_rows(self, rows: Sequence[Row], environment: str) -> None:
        for number, row in enumerate(rows):
            had_columns, self.has_columns, is_first = self.has_columns, False, True
            for column, cell in enumerate(row):
                stretches = groupby(cell, key=lambda atom: atom.text == GAP)
                parts = [list(part) for is_gap, part in stretches if not is_gap]
                for part in parts:
                    if not is_first:
                        is_next_pair = environment in _IN_PAIRS and column and column % 2 == 0
                        self._next_cell(part[0], bool(is_next_pair) and part is parts[0])
                    elif number:
                        is_indented = column > 0 or cell[0].text == GAP
                        self._next_row(row, part[0], environment, is_indented, had_columns)
                    self._add(part)
                    is_first = False

    def _add(self, atoms: list[Atom]) -> None:
        for atom in atoms:
            is_free = not self.depth and not (self.atoms and self.atoms[-1].text == "|")
            if atom.kind == GRID and atom.text in _LAYOUTS and is_free and atom.is_bare:
                if atom.text != "array" or not is_table(atom.rows):
                    self.add_rows(atom.rows, atom.text)
                    continue
                atom.text = _TABLE
            self.depth += (atom.text in commands.OPENING) - (atom.text in commands.CLOSING)
            if not self.depth and (atom.text in (",", ";") or atom.text in commands.VERBS):
                self.has_verb = atom.text in commands.VERBS
            self.atoms.append(atom)

    def _part(self, mark: str) -> None:
        end = self.atoms[-1].end
        self.atoms.append(Atom(SYMBOL, mark, end, end))
        self.has_verb = False

    def _must_join(self, following: Atom) -> bool:
        if not self.atoms or self.depth > 0 or self.atoms[-1].text in _JOINING:
            return True
        is_sign = following.text in _SIGNS
        return not is_sign and following.text in (*_JOINING, r"\pmod", ",", ";", ".")

    def _next_cell(self, first: Atom, is_next_pair: bool) -> None:
        if self._must_join(first) or self.atoms[-1].text in _PUNCTUATION:
            return
        if first.text in _SIGNS and not is_next_pair:
            if self.has_verb:
                self._part(_UNCLEAR)
            return
        self.has_columns |= first.kind != TEXT and self.atoms[-1].kind != TEXT and self.has_verb
        self._part(_NEW_COLUMN)

    def _next_row(
        self, row: Row, first: Atom, environment: str, is_indented: bool, had_columns: bool
    ) -> None:
        if not self.atoms:
            return
        last = self.atoms[-1]
        asserts = has_verb([atom for cell in row for atom in cell])
        is_ended = last.text in (",", ";", ".") or last.kind == TEXT
        is_one = environment in _ONE_FORMULA
        if first.text in _SIGNS:
            goes_on = not asserts or not self.has_verb or is_one or (is_indented and not is_ended)
            goes_on = goes_on and not (is_ended and asserts)
        else:
            goes_on = is_one and not asserts and not is_ended and first.kind != TEXT
            goes_on = goes_on and not (first.kind == last.kind == DIGIT)
        if self._must_join(first) or goes_on:
            if had_columns:
                self._part(_UNCLEAR)
            elif last.text == first.text and last.text in _REPEATED:
                self.atoms.pop()
        elif first.text in _SIGNS and not is_ended and len(row) == 1:
            self._part(_UNCLEAR)
        else:
            self._part(_NEW_ROW)


def _parted(atoms: list[Atom], math: Math, words: Words) -> Iterator[Item]:
    piece: list[Atom] = []
    depth, asides, flaw = 0, [], None
    for index, atom in enumerate(atoms):
        text = atom.text
        if text == "(" and not depth and (closer := _aside(atoms, index)):
            asides = [index, closer]
        parting: list[Item] = []
        if depth > 0 or _is_decimal_point(atoms, index):
            pass
        elif index in asides or (text in _PUNCTUATION and atom.is_bare):
            parting = [Token(_PUNCTUATION.get(text, text), atom.start, atom.end)]
        elif text == _TABLE:
            parting = [Table(list(atom.rows), math, atom.start, atom.end)]
        elif atom.kind == TEXT and atom.is_bare and not (parting := words(list(atom.nodes))):
            continue
        if not parting:
            depth += (text in commands.OPENING) - (text in commands.CLOSING)
            piece.append(atom)
            continue
        unclear = "the layout does not show where it starts and ends" if text == _UNCLEAR else None
        if piece:
            yield Piece(piece, math, flaw or unclear)
        yield from parting
        piece, flaw = [], unclear
    if piece:
        yield Piece(piece, math, flaw)


def _is_decimal_point(atoms: list[Atom], index: int) -> bool:
    if atoms[index].text != "." or not 0 < index < len(atoms) - 1:
        return False
    return atoms[index + 1].kind == DIGIT


def _aside(atoms: list[Atom], opener: int) -> int | None:
    """Where these parentheses close, if they hold words or a condition."""
    depth, is_aside = 0, False
    for index in range(opener, len(atoms)):
        atom = atoms[index]
        depth += (atom.text in commands.OPENING) - (atom.text in commands.CLOSING)
        if not depth:
            return index if is_aside and atom.is_bare and atom.text == ")" else None
        is_aside |= depth == 1 and (atom.kind == TEXT or atom.text in commands.RELATIONS)
    return None


def _note_flaws(items: list[Item]) -> None:
    """A fragment beside a formula may be a part of it. A chain may go on after a remark."""
    chain: Piece | None = None  # the last formula that opened a line
    formula: Piece | None = None
    fragment: Piece | None = None  # one that no word has followed yet
    word, is_new_line = "", True
    for item in items:
        if isinstance(item, Token):
            is_new_line |= item.text == ";"
            if item.text.isalpha():
                word, fragment = item.text.lower(), None
        if not isinstance(item, Piece) or item.is_in_words:
            continue
        first = item.atoms[0].text
        if first in commands.RELATIONS and chain:
            side = split(chain.atoms, commands.VERBS)[-1]
            item.atoms, item.borrowed, chain = side + item.atoms, len(side), item
        if has_verb(item.atoms):
            if fragment:
                item.flaw = "what stands before it may be a part of it"
            if chain and first in commands.OPERATORS and word and not is_new_line:
                chain.flaw = item.flaw = "words stand inside the formula"
            formula, fragment = item, None
            chain = item if is_new_line else chain
        elif first in commands.OPERATORS or word not in _LEADS_A_NAME:
            for before in (formula, chain if first in commands.OPERATORS else None):
                if before and not _is_said_to_be(item, items):
                    before.flaw = before.flaw or "what stands after it may be a part of it"
            fragment = item
        word, is_new_line = "", False


def _note_words_that_join(items: list[Item]) -> None:
    for left, right in pairwise(items):
        if isinstance(left, Piece) and isinstance(right, Token):
            if right.text.lower() not in _AFTER_A_FORMULA and not left.is_in_words:
                left.flaw = left.flaw or "the words after it may be a part of it"
        elif isinstance(left, Token) and isinstance(right, Piece):
            is_apart = right.is_in_words or right.borrowed
            if left.text.lower() not in _BEFORE_A_FORMULA and not is_apart:
                right.flaw = right.flaw or "the words before it may be a part of it"


def _is_said_to_be(piece: Piece, items: list[Item]) -> bool:
    following = items[items.index(piece) + 1 :][:1]
    return any(isinstance(i, Token) and i.text in ("odd", "even", "is") for i in following)
