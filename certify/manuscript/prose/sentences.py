"""The tree of a document to its sentences, each in its statement, proof or section."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import count

from certify.manuscript.prose import displays
from certify.manuscript.prose.items import Block, Item, Math, Piece, Sentence, Table
from certify.manuscript.tex import commands
from certify.manuscript.tex.atoms import DIGIT, LETTER, atoms_of, rows_of, walk
from certify.manuscript.tex.tokens import PARAGRAPH, SPACE, Token
from certify.manuscript.tex.tree import BRACES, INLINE, Group, Node, Nodes, plain

_STATEMENTS = commands.names(
    """theorem lemma proposition corollary conjecture example remark definition claim fact
    thm lem prop cor"""
)
_LISTS = ("itemize", "enumerate", "description")
_FLOATS = ("table", "figure", "abstract", "wrapfigure", "sidewaystable")
_TABLES = ("tabular", "tabularx", "longtable")
_SECTIONS = (r"\chapter", r"\section", r"\subsection", r"\subsubsection")
_ASIDES = (r"\footnote", r"\caption", r"\marginpar")
_REFERENCES = {
    **dict.fromkeys((r"\ref", r"\eqref", r"\cref", r"\Cref", r"\autoref", r"\pageref"), "*{"),
    **dict.fromkeys((r"\cite", r"\citep", r"\citet"), "*[[{"),
    **dict.fromkeys((r"\includegraphics", r"\tikz", r"\todo", r"\sout"), "*[{"),
}
_ABBREVIATIONS = commands.names("e g i cf resp al et Eq Eqs Thm Prop Fig p pp")
_UNSEEN = frozenset([SPACE, "&", *commands.THIN_SPACES, *commands.TEXTS, r"\\"])


def sentences_of(nodes: list[Node], theorems: Collection[str]) -> list[Sentence]:
    """`theorems` are the environments that the author has declared for statements."""
    document = _Document({*theorems, *_STATEMENTS})
    document.read(nodes)
    return document.sentences


def words_of(nodes: list[Node], math: Math) -> list[Item]:
    r"""The items of a `\text` in a formula."""
    document = _Document((), math)
    document.read(nodes)
    items = [item for sentence in document.sentences for item in sentence.items]
    for item in items:
        if isinstance(item, Piece):
            item.is_in_words = True
    return items


class _Document:
    def __init__(self, statements: Collection[str], around: Math | None = None) -> None:
        self.statements, self.around = statements, around
        self.sentences: list[Sentence] = []
        self.block = Block("text", 0)
        self.stated: list[Block] = []
        self.open: Sentence | None = None
        self.lead: Sentence | None = None
        self.item, self.paragraph = 0, 0
        self.numbers = count(1)
        self.may_end = False  # after a display or a blank line, a capital starts a new sentence
        self.floating: list[Math] | None = None  # the tables of a float, which its label is for

    def read(self, children: list[Node]) -> None:
        nodes = Nodes(children)
        while nodes.waiting:
            node = nodes.waiting.pop()
            if isinstance(node, Group):
                self._group(node)
            elif node.text in _UNSEEN:
                continue
            elif node.text[0] == "\\":
                self._command(node, nodes)
            else:
                self._word(node, nodes)

    def _add(self, item: Item) -> None:
        if self.open is None:
            self.open = Sentence(self.block, self.paragraph, self.lead, self.item)
            self.sentences.append(self.open)
            self.block.sentences.append(self.open)
        self.open.items.append(item)
        self.may_end = False

    def _word(self, token: Token, nodes: Nodes) -> None:
        text = token.text
        if self.may_end and text[0].isupper():
            self.open = None
        last = self.open.items[-1] if self.open else None
        if self.open and isinstance(last, Token) and last.end == token.start:
            if text.isdigit() and re.fullmatch(r"[0-9.]+", last.text):
                self.open.items[-1] = Token(last.text + text, last.start, token.end)
                return
            if text == "." and last.text in _ABBREVIATIONS:
                return
        self._add(token)
        following = nodes.waiting[-1].text if nodes.waiting else SPACE
        if text in ".?!" and not following[0].isalnum():
            self.open = None

    def _command(self, token: Token, nodes: Nodes) -> None:
        name = token.text
        if name == PARAGRAPH:
            self.paragraph, self.may_end = next(self.numbers), True
        elif name in commands.SILENT:
            if name == r"\ensuremath":
                inner = nodes.argument()
                self._math(Group(INLINE, token.start, max(token.end, nodes.end), inner))
            nodes.drop(commands.SILENT[name])
        elif name in _REFERENCES:
            nodes.drop(_REFERENCES[name])
            self._add(token._replace(text="reference"))
        elif name == r"\label":
            self._label(plain(nodes.argument()))
        elif name == r"\item":
            self.item = next(self.numbers)
            self._heading(nodes.option() or [])
        elif name in _SECTIONS and self.block.kind == "text":
            nodes.drop("*[")
            self.block = Block("text", token.start)
            self._heading(nodes.argument())
        elif name in _ASIDES:
            nodes.option()
            with self._apart(self.block):
                self.read(nodes.argument())
        elif name in commands.WIDE_SPACES:
            nodes.drop(commands.WIDE_SPACES[name])
        elif commands.SYMBOLS.get(name) == r"\dots" or name == r"\dots":
            self._add(token._replace(text=r"\dots"))
        elif name == r"\%" or (self.around and name not in commands.SWITCHES):
            self._add(token._replace(text=name.removeprefix("\\")))

    def _label(self, label: str) -> None:
        if self.floating is not None:
            self.floating.append(Math(0, 0, False, label))
        elif self.block.kind == "statement" and self.block.label is None:
            self.block.label = label
        elif self.block.kind == "text" and all(s.is_heading for s in self.block.sentences):
            self.block.section = label

    def _heading(self, nodes: list[Node]) -> None:
        self.open, before = None, len(self.sentences)
        self.read(nodes)
        self.open = None
        for sentence in self.sentences[before:]:
            sentence.is_heading = True

    @contextmanager
    def _apart(self, block: Block) -> Iterator[None]:
        """What is read within this does not belong to the sentence or the list around it."""
        around = self.open, self.block, self.lead, self.item, self.paragraph
        self.open, self.block, self.lead, self.item = None, block, None, 0
        self.paragraph = next(self.numbers)
        yield
        self.open, self.block, self.lead, self.item, self.paragraph = around

    def _group(self, group: Group) -> None:
        name = group.text
        if name in (INLINE, "math"):
            self._math(replace(group, text=INLINE))
        elif name in commands.DISPLAYS:
            self._math(group)
        elif name in _TABLES:
            self._table(group)
        elif name in self.statements or name == "proof":
            self._statement(group)
        elif name in _LISTS:
            self._list(group)
        elif name in _FLOATS:
            self._float(group)
        elif name == BRACES:
            self.read(group.children)
        elif name not in commands.PICTURES and any(node.text == "&" for node in group.children):
            self._table(group)  # of some other package
        elif name not in commands.PICTURES:
            self.read(group.children)

    def _statement(self, group: Group) -> None:
        nodes = Nodes(group.children)
        heading = nodes.option() or []
        title = plain(heading)
        if group.text == "proof":
            named = [block for block in self.stated if f"ref{block.label}" in title]
            named.sort(key=lambda block: len(block.label or ""))
            proved = named[-1:] if "ref" in title else self.stated[-1:]
            block = Block("proof", group.start, proves=next(iter(proved), None))
        else:
            block = Block("statement", group.start)
            self.stated.append(block)
        block.section = self.block.section
        self.open = None
        with self._apart(block):
            self._heading(heading)
            self.read(nodes.waiting[::-1])
        self.paragraph = next(self.numbers)

    def _list(self, group: Group) -> None:
        around = self.lead, self.item
        self.lead = self.open or next(reversed(self.block.sentences), None)
        self.open = None
        self.read(group.children)
        self.open, (self.lead, self.item) = None, around

    def _float(self, group: Group) -> None:
        around, self.floating = self.floating, []
        with self._apart(self.block):
            self.read(group.children)
        label = next((math.label for math in self.floating if math.label), None)
        for math in self.floating:
            math.label = math.label or label
        self.floating = around

    def _new_math(self, group: Group) -> Math:
        math = self.around or Math(group.start, group.end, group.text != INLINE)
        if self.floating is not None:
            self.floating.append(math)
        return math

    def _math(self, group: Group) -> None:
        atoms = atoms_of(group.children, commands.DISPLAYS.get(group.text, ""))
        if all(atom.text in commands.PICTURES for atom in atoms):
            return
        math = self._new_math(group)
        for tag in _tags(group):
            with self._apart(self.block):
                self._heading(tag)
        if math.is_displayed and not self.around:
            labels = (atom.label for atom in walk(atoms) if atom.label)
            math.label = _leading_label(group) or next(labels, None)
        items = displays.items_of(atoms, group.text, math, partial(words_of, math=math))
        for item in items:
            self._add(item)
            if isinstance(item, Token) and item.text == "." and not self.around:
                self.open = None
        self.may_end = math.is_displayed and not self.around

    def _table(self, group: Group) -> None:
        """One with no number in it is read as text, unless a variable stands in its corner."""
        nodes = [node for node in group.children if node.text not in commands.TEXTS]
        rows = rows_of(atoms_of(nodes, commands.GRIDS.get(group.text, "[{")))
        cells = [cell for row in rows for cell in row if cell]
        numbers = [cell for cell in cells if all(a.kind == DIGIT or a.text in "-." for a in cell)]
        has_variable = displays.is_table(rows) and [a.kind for a in rows[0][0]] == [LETTER]
        if has_variable or (numbers and len(rows) > 1):
            self._add(Table(rows, self._new_math(group), group.start, group.end))
            self.may_end = True
        else:
            with self._apart(self.block):
                self.read(group.children)


def _tags(group: Group) -> Iterator[list[Node]]:
    nodes = Nodes(group.children)
    while nodes.waiting:
        if nodes.waiting.pop().text == r"\tag":
            nodes.skip("*")
            yield nodes.argument()


def _leading_label(group: Group) -> str | None:
    nodes = Nodes(group.children)
    return plain(nodes.argument()) if nodes.skip(r"\label") else None
