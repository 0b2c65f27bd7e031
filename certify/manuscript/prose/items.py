"""What a manuscript is made of, once its layout is gone: sentences of words, pieces and tables."""

from __future__ import annotations

from dataclasses import dataclass, field

from certify.manuscript.hints import Hint
from certify.manuscript.tex.atoms import Atom, Row
from certify.manuscript.tex.tokens import Token


@dataclass(eq=False)
class Math:
    """One display, inline formula or table, as it is typed."""

    start: int
    end: int
    is_displayed: bool
    label: str | None = None


@dataclass(eq=False)
class Piece:
    """A stretch of mathematics between words, commas or the columns of a display."""

    atoms: list[Atom]
    math: Math
    flaw: str | None = None  # why it may not be a whole formula
    is_in_words: bool = False  # it stands in a \text of a display
    borrowed: int = 0  # how many of its atoms are the last side of the chain that it continues

    @property
    def start(self) -> int:
        return self.atoms[self.borrowed].start

    @property
    def end(self) -> int:
        return self.atoms[-1].end


@dataclass(eq=False)
class Table:
    rows: list[Row]
    math: Math
    start: int
    end: int


Item = Token | Piece | Table  # a token is a word, a numeral or a mark of punctuation


@dataclass(eq=False)
class Block:
    """A statement, a proof, or the running text of a section."""

    kind: str
    start: int
    label: str | None = None
    proves: Block | None = None
    section: str | None = None  # the label of the heading above it
    sentences: list[Sentence] = field(default_factory=list)
    hints: list[Hint] = field(default_factory=list)


@dataclass(eq=False)
class Sentence:
    block: Block
    paragraph: int
    lead: Sentence | None = None  # the words before the list that it stands in
    item: int = 0  # tells the items of lists apart; 0 outside them
    is_heading: bool = False  # of a section, a proof or an item; or the tag of an equation
    items: list[Item] = field(default_factory=list)
    hints: list[Hint] = field(default_factory=list)
