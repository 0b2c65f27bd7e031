"""Atoms read from left to right, so that none of them and none of their scripts is passed over."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from certify.manuscript.formulas import Unread
from certify.manuscript.mathematics.values import Number
from certify.manuscript.tex import commands
from certify.manuscript.tex.atoms import DIGIT, GRID, TEXT, Atom, spelling, split
from certify.manuscript.tex.macros import UNKNOWN
from certify.syntax import limits

_END = Atom("end", "", 0, 0)


def unexpected(atom: Atom) -> Unread:
    if atom is _END:
        return Unread("the formula breaks off")
    if atom.kind == TEXT:
        return Unread("words stand inside the formula")
    if atom.kind == GRID:
        return Unread(f"the environment `{atom.text}` cannot be read here")
    if atom.text[0] == "\\" and atom.text.endswith(UNKNOWN):
        return Unread(f"only TeX can expand the macro `{atom.text[:-1]}`")
    return Unread(f"`{spelling([atom])[:60]}` cannot be read here")


class Cursor:
    def __init__(self, atoms: Sequence[Atom]) -> None:
        self.atoms, self.index = atoms, 0

    def peek(self, ahead: int = 0) -> Atom:
        index = self.index + ahead
        return self.atoms[index] if index < len(self.atoms) else _END

    @property
    def at_end(self) -> bool:
        return self.index >= len(self.atoms)

    def take(self) -> Atom:
        """The caller answers for its scripts."""
        atom = self.peek()
        self.index += 1
        return atom

    def skip(self, *texts: str) -> str | None:
        """Pass one of these signs, if it comes next and has no script."""
        atom = self.peek()
        return self.take().text if atom.text in texts and atom.is_bare else None

    def finish(self) -> None:
        if not self.at_end:
            raise unexpected(self.peek())

    def bracketed(self, closer: str) -> tuple[list[Atom], list[Atom] | None]:
        """What stands in the brackets that open here, and their exponent."""
        if not (opener := self.take()).is_bare:
            raise unexpected(opener)
        first, depth = self.index, 1
        while depth and not self.at_end:
            atom = self.take()
            depth += (atom.text in commands.OPENING) - (atom.text in commands.CLOSING)
        if depth:
            raise Unread(f"a `{opener.text}` is never closed")
        if atom.text != closer or atom.sub is not None:
            raise unexpected(atom)
        return list(self.atoms[first : self.index - 1]), atom.sup

    def numeral(self) -> tuple[Number, list[Atom] | None]:
        """A number in digits, and its exponent."""
        digits, last = "", None
        while (last is None or last.sup is None) and self._continues(digits):
            last = self.take()
            if last.marks or last.sub is not None:
                raise unexpected(last)
            digits += last.text
        if last is None:
            raise unexpected(self.peek())
        if len(digits) > limits.DIGITS:
            raise Unread(f"past the limit of {limits.DIGITS:,} digits")
        return Number(digits, constant=Fraction(digits)), last.sup

    def _continues(self, digits: str) -> bool:
        atom = self.peek()
        if atom.text == ".":
            return digits.isdigit() and atom.is_bare and self.peek(1).kind == DIGIT
        if atom.kind == DIGIT and atom.is_spaced and digits:
            three = [self.peek(n).kind == DIGIT and self.peek(n).is_bare for n in range(3)]
            if not all(three) or (self.peek(3).kind == DIGIT and not self.peek(3).is_spaced):
                raise Unread("two numbers stand side by side")
        return atom.kind == DIGIT


def listed(atoms: Sequence[Atom], sign: str = ",") -> list[list[Atom]]:
    """The stretches between the signs."""
    parts = split(atoms, (sign,))
    for (atom,) in parts[1::2]:
        if not atom.is_bare:
            raise unexpected(atom)
    return parts[::2]


def inside(atoms: Sequence[Atom], opener: str, closer: str) -> list[Atom] | None:
    """What stands between the brackets, if they enclose all the atoms."""
    if len(atoms) < 2 or (atoms[0].text, atoms[-1].text) != (opener, closer):
        return None
    cursor = Cursor(atoms)
    inner, exponent = cursor.bracketed(closer)
    return inner if cursor.at_end and exponent is None else None
