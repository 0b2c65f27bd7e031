"""A formula as the reader of the page sees it: symbols with their fonts, accents and scripts.

Colour, sizes and braces that only group are gone. So `{a+b}^2` is a + b², as it is printed.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from certify.manuscript.tex import commands
from certify.manuscript.tex.tokens import PARAGRAPH, Token
from certify.manuscript.tex.tree import BRACES, INLINE, Group, Node, Nodes, plain
from certify.syntax.text.marks import MARKS

LETTER, DIGIT, SYMBOL = "letter", "digit", "symbol"
TEXT, GRID = "text", "grid"  # words in a formula; an environment with rows and cells
GAP, ROW, CELL = r"\quad", r"\\", "&"
_STRAY_SCRIPT = "^_"
_WORD = re.compile(r"(?:\w|\\_)+'*")


@dataclass(slots=True)
class Atom:
    """A name that is set as a word, as by `\\operatorname`, counts as one letter. So does
    the proof language in `\\texttt`, whose text is put in parentheses."""

    kind: str
    text: str
    start: int
    end: int
    marks: tuple[str, ...] = ()  # fonts and accents, the outermost first
    arguments: tuple[list[Atom], ...] = ()
    sub: list[Atom] | None = None
    sup: list[Atom] | None = None
    nodes: Sequence[Node] = ()  # of a text
    rows: Sequence[list[list[Atom]]] = ()  # of a grid
    label: str | None = None  # of the equation, on the last atom before its \label
    is_spaced: bool = field(default=False, compare=False)  # a thin space comes before it
    keys: dict[tuple[bool, bool], str] | None = field(default=None, init=False, compare=False)

    @property
    def is_bare(self) -> bool:
        return self.sub is None and self.sup is None


Row = list[list[Atom]]


def walk(atoms: Sequence[Atom]) -> Iterator[Atom]:
    for atom in atoms:
        yield atom
        if atom.sub or atom.sup or atom.arguments or atom.rows:
            cells = (cell for row in atom.rows for cell in row)
            for inner in (atom.sub or (), atom.sup or (), *atom.arguments, *cells):
                yield from walk(inner)


def spelling(atoms: Sequence[Atom]) -> str:
    """LaTeX for the atoms, the same for all ways of typing them."""
    return "".join(map(_spelling, atoms)).strip()


def _spelling(atom: Atom) -> str:
    if atom.sub is atom.sup is None and not atom.marks and atom.text[:1] != "\\":
        return atom.text
    text = "".join(f"\\{mark} " for mark in atom.marks) + atom.text
    text += " " * (atom.text[0] == "\\" and atom.text[-1].isalpha() and not atom.arguments)
    text += "".join(f"{{{spelling(argument)}}}" for argument in atom.arguments)
    for sign, script in (("^", atom.sup), ("_", atom.sub)):
        if script is not None:
            inner = spelling(script)
            text = text.rstrip() + sign + (inner if len(inner) == 1 else f"{{{inner}}}")
    return text


def extent(atoms: Sequence[Atom]) -> tuple[int, int]:
    return min(atom.start for atom in atoms), max(atom.end for atom in atoms)


def split(atoms: Sequence[Atom], signs: Sequence[str] | frozenset[str]) -> list[list[Atom]]:
    """The stretches between these signs, outside brackets; and between each two, the sign alone."""
    parts: list[list[Atom]] = [[]]
    depth = 0
    for atom in atoms:
        if depth <= 0 and atom.text in signs:
            parts += [[atom], []]
        else:
            depth += (atom.text in commands.OPENING) - (atom.text in commands.CLOSING)
            parts[-1].append(atom)
    return parts


def rows_of(atoms: Sequence[Atom]) -> list[Row]:
    """Without the rows that are empty."""
    rows: list[Row] = [[[]]]
    for atom in atoms:
        if atom.text == ROW:
            rows.append([[]])
        elif atom.text == CELL:
            rows[-1].append([])
        else:
            rows[-1][-1].append(atom)
    return [row for row in rows if any(atom.text != GAP for cell in row for atom in cell)]


def atoms_of(nodes: list[Node], signature: str = "") -> list[Atom]:
    """`signature` gives the arguments of the environment that holds the nodes."""
    reader = _Reader(nodes)
    reader.nodes.drop(signature)
    return _tidied(reader.read())


class _Reader:
    def __init__(self, nodes: list[Node]) -> None:
        self.nodes = Nodes(nodes)
        self.atoms: list[Atom] = []
        self.is_spaced = False

    def read(self) -> list[Atom]:
        while node := self.nodes.take():
            if isinstance(node, Group):
                self._group(node)
            elif node.text[0] == "\\" or node.text == "~":
                self._command(node)
            elif node.text in "^_'":
                self._script(node)
            else:
                self._symbol(node)
        return self.atoms

    def _add(self, kind: str, text: str, start: int) -> Atom:
        atom = Atom(kind, text, start, max(start, self.nodes.end), is_spaced=self.is_spaced)
        self.atoms.append(atom)
        self.is_spaced = False
        return atom

    def _argument(self) -> list[Atom]:
        r"""As TeX has it, the argument in `x_\mathbf t` takes its own argument along."""
        if self.nodes.peek() in MARKS or self.nodes.peek() in commands.WORDS | commands.TEXTS:
            return atoms_of([node for node in (self.nodes.take(), self.nodes.take()) if node])
        return atoms_of(self.nodes.argument())

    def _symbol(self, token: Token) -> None:
        text = commands.SYMBOLS.get(token.text, token.text)
        if text in commands.LETTERS or text.isalpha():
            self._add(LETTER, text, token.start)
        elif text in commands.ARGUMENTS:
            arguments = tuple(self._argument() for _ in range(commands.ARGUMENTS[text]))
            self._add(SYMBOL, text, token.start).arguments = arguments
        else:
            self._add(DIGIT if text in "0123456789" else SYMBOL, text, token.start)
        if text == ROW:
            self._row_end()

    def _row_end(self) -> None:
        self.nodes.skip("*")
        ahead = plain(self.nodes.waiting[:-16:-1])
        if re.match(r"\s*\[\s*-?[0-9.]+\s*(pt|mm|cm|in|ex|em|\\[a-z]+)\s*\]", ahead):
            self.nodes.option()

    def _script(self, sign: Token) -> None:
        last = self.atoms[-1] if self.atoms else None
        if sign.text == "'":
            if last and last.kind == LETTER:
                last.text, last.end = f"{last.text}'", max(last.end, sign.end)
            else:
                self._symbol(sign)
            return
        script = self._argument()
        if last and sign.text == "^" and last.sup is None and last.text not in (ROW, CELL, GAP):
            last.sup = script
        elif last and sign.text == "_" and last.sub is None and last.text not in (ROW, CELL, GAP):
            last.sub = script
        else:
            last = self._add(SYMBOL, _STRAY_SCRIPT, sign.start)
        last.end = max(last.end, self.nodes.end)

    def _group(self, group: Group) -> None:
        if group.text in (BRACES, INLINE):
            inner = _Reader(group.children)
            inner.is_spaced = self.is_spaced
            self.atoms += inner.read()
            self.is_spaced = inner.is_spaced
        elif group.text in commands.GRIDS:
            inner_atoms = atoms_of(group.children, commands.GRIDS[group.text])
            self._add(GRID, group.text, group.start).rows = rows_of(inner_atoms)
        else:
            self._add(GRID, group.text, group.start)

    def _command(self, token: Token) -> None:
        name, nodes = token.text, self.nodes
        if name in commands.SILENT:
            nodes.drop(commands.SILENT[name])
            self.is_spaced |= "phantom" in name
        elif name in commands.THIN_SPACES or name == PARAGRAPH:
            self.is_spaced = True
        elif name in commands.WIDE_SPACES:
            nodes.drop(commands.WIDE_SPACES[name])
            self._add(SYMBOL, GAP, token.start)
        elif name in commands.SIZES:
            if not nodes.skip(".") and nodes.waiting and isinstance(nodes.waiting[-1], Token):
                nodes.waiting[-1] = nodes.waiting[-1]._replace(start=token.start)
        elif name in commands.LENGTHS and nodes.skip("="):
            while nodes.waiting and re.fullmatch(r"[0-9. -]|pt|mm|em|ex", nodes.waiting[-1].text):
                nodes.waiting.pop()
        elif name == r"\label":
            label = plain(nodes.argument())
            if self.atoms:
                self.atoms[-1].label = label
        elif name in MARKS or name in commands.WORDS:
            nodes.skip("*")
            self._marked(name, token, self._argument())
        elif name == r"\texttt":
            code = re.sub(r"\\([{}_%])", r"\1", plain(nodes.argument()))
            self._add(LETTER, "(" + code.replace(r"\textasciicircum", "^") + ")", token.start)
        elif name in commands.SWITCHES:
            self._marked(commands.SWITCHES[name], token, atoms_of(nodes.up_to("]")))
        elif name in commands.TEXTS or name in (r"\intertext", r"\shortintertext"):
            inner = nodes.argument()
            self._add(TEXT, r"\text", token.start).nodes = inner
        else:
            self._construction(token)

    def _construction(self, token: Token) -> None:
        name, nodes = token.text, self.nodes
        if name in commands.INFIXES:
            upper, self.atoms = _tidied(self.atoms), []
            lower = atoms_of(nodes.up_to(""))
            atom = self._add(SYMBOL, commands.INFIXES[name], token.start)
            atom.arguments = upper, lower
            atom.start, atom.end = extent([*upper, atom, *lower])
        elif name in (r"\sqrt", r"\root"):
            degree = nodes.up_to(r"\of") if name == r"\root" else nodes.option()
            arguments = (self._argument(), *([atoms_of(degree)] if degree else []))
            self._add(SYMBOL, r"\sqrt", token.start).arguments = arguments
        elif name == r"\multicolumn":
            span = plain(nodes.argument()).strip()
            nodes.take()
            self.atoms += (content := atoms_of(nodes.argument()))
            for _ in range(int(span) - 1 if re.fullmatch("[0-9]{1,2}", span) else 0):
                self._add(SYMBOL, CELL, token.start)
                if content:  # which is meant for this cell too
                    self._add(SYMBOL, name, content[0].start)
        elif name == r"\forall":
            words = [token._replace(text=word) for word in ("for", " ", "all")]
            self._add(TEXT, r"\text", token.start).nodes = words
        elif name == r"\not" and (negated := nodes.take()):
            text = "!=" if negated.text == "=" else rf"\not{negated.text}"
            self._add(SYMBOL, text, token.start)
        else:
            self._symbol(token)

    def _marked(self, command: str, token: Token, inner: list[Atom]) -> None:
        mark = MARKS.get(command, "mathrm")
        is_font = mark.startswith("math") or mark == "boldsymbol"
        if command in commands.WORDS and spelling(inner[:3]) == "mod":
            self._add(SYMBOL, r"\bmod", token.start)
            self.atoms += inner[3:]
        elif command in commands.WORDS and len(inner) > 1 and _WORD.fullmatch(spelling(inner)):
            word = spelling(inner).replace(r"\_", "_")
            self._add(LETTER if inner[0].kind == LETTER else SYMBOL, word, token.start)
        elif command == r"\mathit" or (is_font and not any(a.kind == LETTER for a in walk(inner))):
            self.atoms += inner
        elif len(inner) == 1 and inner[0].kind in (LETTER, DIGIT) and (is_font or inner[0].is_bare):
            (atom,) = inner
            atom.marks = (mark, *atom.marks)
            atom.start, atom.end = token.start, max(atom.end, self.nodes.end)
            self.atoms.append(atom)
        else:
            self._add(SYMBOL, f"\\{mark}", token.start).arguments = (inner,)


def _tidied(atoms: list[Atom]) -> list[Atom]:
    """With one atom for each thing that is typed as several, or in several ways."""
    tidy: list[Atom] = []
    for index, atom in enumerate(atoms):
        if atom.kind == TEXT:
            _read_as_mathematics(atom, atoms[index + 1 : index + 2])
        if atom.text == "=" and tidy and tidy[-1].text == ":":
            tidy[-1].text = ":="
        elif atom.text == ")" and atom.is_bare and (opener := _modulus_at(tidy)) is not None:
            modulus = Atom(SYMBOL, r"\pmod", tidy[opener].start, atom.end)
            modulus.arguments = (tidy[opener + 2 :],)
            tidy[opener:] = [modulus]
        elif atom.text == "array" and _is_lone_brace(tidy[-1:], atoms[index + 1 : index + 2]):
            atom.text, atom.start = "cases", tidy.pop().start
            tidy.append(atom)
        else:
            atom.text = "cases" if atom.text == "dcases" else atom.text
            tidy.append(atom)
    return tidy


def _read_as_mathematics(text: Atom, after: list[Atom]) -> None:
    r"""`\text{ mod }` is an operator, and the word in `\text{cr}(L)` is a name."""
    words = plain([node for node in text.nodes if node.text not in commands.SILENT])
    if words.strip(" ~") == "mod":
        text.kind, text.text = SYMBOL, r"\bmod"
    elif re.fullmatch("[A-Za-z]+", words) and words not in _CONNECTIVES:
        is_called = bool(after) and after[0].text == "(" and not after[0].is_spaced
        if is_called or not text.is_bare:
            text.kind, text.text = LETTER, words
            text.marks = ("mathrm",) * (len(words) == 1)


_CONNECTIVES = ("and", "or", "if", "for", "when", "where", "with", "so", "then", "by", "since")


def _modulus_at(atoms: list[Atom]) -> int | None:
    """The place of the bracket, if the atoms end with `(mod` and a few more."""
    for index in range(len(atoms) - 2, max(len(atoms) - 8, -1), -1):
        if atoms[index].text == "(":
            return index if atoms[index + 1].text == r"\bmod" else None
    return None


def _is_lone_brace(before: list[Atom], after: list[Atom]) -> bool:
    return [atom.text for atom in before] == [r"\{"] and [a.text for a in after] != [r"\}"]
