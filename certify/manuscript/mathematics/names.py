r"""Which definition a letter stands for: `f_1` is f1, `K^P` is KP, and `\alpha` is alpha or α."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from certify.manuscript.formulas import Unread
from certify.manuscript.mathematics.values import ATOM, SUM, Number
from certify.manuscript.tex import commands
from certify.manuscript.tex.atoms import DIGIT, LETTER, Atom, spelling
from certify.syntax import InputError, Module, parse_term


@dataclass(frozen=True)
class Name:
    """A definition, with the scripts of the letter that are no part of its name."""

    word: str
    sort: str
    sub: list[Atom] | None = None
    sup: list[Atom] | None = None


@dataclass(frozen=True)
class Template:
    """The notation `W_t(c) = total(w, K[t](c))`, whose subscript is a pattern."""

    text: str
    pattern: str
    size: str

    def filled(self, pattern: str, size: Number) -> Number:
        def part(match: re.Match[str]) -> str:
            return pattern if match[1] else size.text if match[2] else size.within(ATOM)

        holes = rf"(\[{self.pattern}\])|(?<=\()({self.size})(?=\))|\b{self.size}\b"
        is_one_call = re.fullmatch(r"\w+\([^()]*(\([^()]*\))?\)", self.text)
        return Number(re.sub(holes, part, self.text), ATOM if is_one_call else SUM)


def key(atom: Atom, *, sub: bool = True, sup: bool = False) -> str:
    """The spelling of a letter with some of its scripts."""
    if atom.sub is atom.sup is None and not atom.marks:
        return atom.text
    if atom.keys is None:
        atom.keys = {}
    if (sub, sup) not in atom.keys:
        kept = atom.sub if sub else None, atom.sup if sup else None
        bare = Atom(atom.kind, atom.text, 0, 0, atom.marks, atom.arguments, *kept)
        atom.keys[sub, sup] = spelling([bare])
    return atom.keys[sub, sup]


def has_label(atom: Atom) -> bool:
    """Whether its superscript is capital letters, and so a part of the name."""
    return bool(atom.sup and _is_plain(atom.sup) and "".join(a.text for a in atom.sup).isupper())


def _is_plain(atoms: Sequence[Atom]) -> bool:
    return all(a.kind in (LETTER, DIGIT) and a.is_bare and not a.marks for a in atoms)


class Names:
    """`typed` are the commands and letters that the manuscript uses."""

    def __init__(self, module: Module, typed: Collection[str]) -> None:
        self._module, self._definitions = module, module.definitions
        self.defined: Collection[str] = module.definitions.meanings
        self.notations: dict[str, str] = {}  # from the key of a letter to a defined name
        self.templates: dict[str, Template] = {}  # by the key without the subscript
        self.rewritings: list[tuple[list[Atom], list[Atom]]] = []
        self._found: dict[tuple[str, int | None], Name | None] = {}
        # Two forms of one letter may be two names, if the manuscript has both.
        self._apart = {variant for variant, letter in commands.VARIANTS.items() if letter in typed}
        self._apart.discard(r"\ell")

    def sort(self, word: str) -> str | None:
        if word not in self.defined:
            return self._sort_of_code(word[1:-1]) if word[:1] + word[-1:] == "()" else None
        return next((definition.sort for definition in self._definitions.all(word)), None)

    def _sort_of_code(self, code: str) -> str | None:
        for sort in ("family", "map", "statistic"):
            with suppress(InputError):
                parse_term(code, sort, [self._module])
                return sort
        return None

    def find(self, atom: Atom, index: int | None = None) -> Name | None:
        """`index` is the value of the subscript, if that is not written in digits."""
        spelled = key(atom, sup=True), index
        if spelled not in self._found:
            self._found[spelled] = self._find(atom, index)
        return self._found[spelled]

    def _find(self, atom: Atom, index: int | None) -> Name | None:
        has_sub, has_sup = atom.sub is not None, atom.sup is not None
        for with_sup in (True, False)[not has_sup :]:
            if has_sup and not with_sup and has_label(atom):
                break
            sup = None if with_sup else atom.sup
            for with_sub in (True, False)[not has_sub :]:
                word = self.notations.get(key(atom, sub=with_sub, sup=with_sup))
                if word is None and (not with_sup or has_label(atom)):
                    word = self._defined(atom, with_sub, with_sup, index)
                if word is not None:
                    return Name(word, self.sort(word) or "", None if with_sub else atom.sub, sup)
        return None

    def _defined(self, atom: Atom, with_sub: bool, with_sup: bool, index: int | None) -> str | None:
        label = spelling(atom.sup or []) if with_sup else ""
        marks = "".join(f"\\{mark} " for mark in atom.marks)
        stems = [marks + letter + label for letter in self._spellings(atom.text)]
        if not with_sub:
            return next((self._unmarked(stem) for stem in stems if self.sort(stem)), None)
        if index is None and not _is_plain(atom.sub or []):
            return None
        sub = spelling(atom.sub or []) if index is None else str(index)
        for stem in stems:
            for word in (stem + sub, f"{stem}_{sub}"):
                if self.sort(word) and self.sort(stem) in ("family", "sequence"):
                    raise Unread(
                        f"`{key(atom, sup=with_sup)}` may be `{word}`, or come from `{stem}`"
                    )
                if self.sort(word):
                    return word
        return None

    def _spellings(self, letter: str) -> Iterator[str]:
        bare = letter.rstrip("'")
        primes = letter[len(bare) :]
        yield letter.removeprefix("\\")
        if bare in commands.LETTERS and bare not in self._apart:
            yield commands.VARIANTS.get(bare, bare).removeprefix("\\") + primes
            yield commands.LETTERS[bare] + primes

    def _unmarked(self, word: str) -> str:
        """The plain name that a marked one stands for, if that is in scope."""
        if not word.startswith("\\"):
            return word
        meanings = self._definitions.meanings
        same = (name for name in meanings if meanings[name].keys() == meanings[word].keys())
        return next((name for name in same if not name.startswith("\\")), word)

    def rewritten(self, atoms: list[Atom]) -> list[Atom]:
        """With each notation that stands for other LaTeX replaced by that, at its place."""
        for pattern, replacement in self.rewritings:
            index, first = 0, pattern[0].text
            while index + len(pattern) <= len(atoms):
                if atoms[index].text == first and _are_alike(atoms[index:], pattern):
                    start, end = atoms[index].start, atoms[index + len(pattern) - 1].end
                    moved = [replace(atom, start=start, end=end) for atom in replacement]
                    atoms = [*atoms[:index], *moved, *atoms[index + len(pattern) :]]
                    index += len(moved)
                else:
                    index += 1
        return atoms


def _are_alike(atoms: Sequence[Atom], pattern: Sequence[Atom]) -> bool:
    pairs = zip(atoms, pattern, strict=False)
    return all(_whole(atom) == _whole(wanted) for atom, wanted in pairs)


def _whole(atom: Atom) -> str:
    return spelling([atom]) if atom.arguments else key(atom, sup=True)
