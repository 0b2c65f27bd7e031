"""The names that a manuscript introduces itself, and where each is in force."""

from __future__ import annotations

import re
from collections.abc import Sequence

from certify.manuscript.mathematics.cursor import inside
from certify.manuscript.mathematics.expressions import Local
from certify.manuscript.mathematics.names import Names, key
from certify.manuscript.mathematics.relations import Link
from certify.manuscript.mathematics.tables import Change, change_of
from certify.manuscript.prose.items import Block
from certify.manuscript.prose.phrases import NAMING, Wording
from certify.manuscript.reading.questions import Setting
from certify.manuscript.tex.atoms import LETTER, Atom, spelling, split, walk

_LISTED = "(?:[FB] (?:[,;] )*(?:and )?)*"
_INTRODUCED = re.compile(
    f"(?<![^ ])(?:(?:{NAMING}|defining) (?:[,:] )?"
    f"|(?:define|defined|denote|denoted|notation) (?:[^ ]+ )*?(?:by|as|as follows) (?:: )?)"
    f"{_LISTED}$"
)


class Definitions:
    """A sequence is in force from its definition on, and a letter to the end of its statement's
    proof, or of its section."""

    def __init__(self, names: Names) -> None:
        self.names = names
        self.changes: dict[str, Change] = {}
        self._sequences: dict[str, Local] = {}
        self._letters: dict[Block, dict[str, Local]] = {}
        self._section: Block | None = None
        self._blocks: list[Block] = []  # whose letters are in force, the innermost last

    def enter(self, block: Block) -> None:
        self._section = block if block.kind == "text" else self._section
        self._blocks = [own for own in (self._section, block.proves, block) if own]

    def bound(self, formula: Sequence[Atom]) -> dict[str, Local]:
        """The d of `d = (c-1)/2` stands for that only in a formula that has c too. Elsewhere it
        may have been taken up as a variable."""
        bound = dict(self._sequences)
        for block in self._blocks:
            bound |= self._letters.get(block, {})
        letters = self._variables(formula) if bound else set()
        return {
            name: local
            for name, local in bound.items()
            if local.parameter or self._variables(local.body) - bound.keys() <= letters
        }

    def _variables(self, atoms: Sequence[Atom]) -> set[str]:
        letters = (atom for atom in walk(atoms) if atom.kind == LETTER and not atom.marks)
        return {a.text for a in letters if len(a.text) == 1 and not self.names.sort(a.text)}

    def name(self, atoms: Sequence[Atom]) -> None:
        """Note `d = (c-1)/2`."""
        if (letter := spelling(atoms[:1])) != "c":
            self._letters.setdefault(self._blocks[-1], {})[letter] = Local(list(atoms[2:]))

    def forget(self, letter: Atom) -> None:
        """The text has given it a new meaning, in words."""
        for home in (self._sequences, *(self._letters.get(block, {}) for block in self._blocks)):
            home.pop(key(letter, sup=True), None)

    def change(self, atoms: Sequence[Atom]) -> bool:
        r"""Note `\Delta w = w(\mathbf b) - w(f(\mathbf b))`, if that is what the atoms are."""
        parts = split(atoms, ("=", ":="))
        is_short = len(parts) == 3 and 0 < len(parts[0]) <= 2
        if is_short and all(a.kind == LETTER for a in parts[0]) and (change := change_of(parts[2])):
            self.changes[spelling(parts[0])] = change
            return True
        return False

    def introduces(self, link: Link, wording: Wording, index: int, setting: Setting) -> bool:
        """Whether the link defines its left side. If the file of definitions has that name, the
        link is a claim; but one that gives a set by a condition is not compared."""
        head, argument = link.left[:1], inside(link.left[1:], "(", ")")
        if not head or head[0].kind != LETTER or (link.left[1:] and argument is None):
            return False
        if link.relation.text not in ("=", ":="):
            return False
        is_said = link.relation.text == ":=" or _INTRODUCED.search(wording.between(0, index))
        members = inside(link.right, r"\{", r"\}") or []
        if any(atom.text in (":", "|", r"\mid") for atom in members):
            return bool(is_said)
        has_parameter = any(atom.marks and atom.kind == LETTER for atom in walk(head[0].sub or []))
        if not is_said or (self.names.find(head[0]) and not has_parameter):
            return False
        if argument is not None and not (len(argument) == 1 and argument[0].kind == LETTER):
            return False
        name = key(head[0], sup=True)
        is_partial = any(c.is_a_case or o == "formula" for o, c in setting.context.sure)
        home = self._sequences if argument else self._letters.setdefault(self._blocks[-1], {})
        home.pop(name, None)
        is_partial |= link.modulus is not None
        if not is_partial and not has_parameter and not setting.context.flaw:
            home[name] = Local(link.right, spelling(argument) if argument else None)
        return True
