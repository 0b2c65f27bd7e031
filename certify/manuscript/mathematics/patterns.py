r"""Tuples and patterns: `(2, 3)`, the subscript in `K_{23^{[m \ge 1]}}`, `(\dots, \bar 3, 2)`."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from certify.manuscript.formulas import Unread
from certify.manuscript.mathematics.cursor import Cursor, inside, listed, unexpected
from certify.manuscript.mathematics.values import Number, combined, integer
from certify.manuscript.tex.atoms import DIGIT, Atom, spelling

Length = Callable[[list[Atom]], str]  # the brackets of a run, to what the proof language has there


def entries(atoms: Sequence[Atom]) -> list[str]:
    """Those of a tuple of integers."""
    inner = inside(atoms, "(", ")")
    texts = [spelling(entry) for entry in listed(inner)] if inner else []
    if inner is None or not all(re.fullmatch("-?[0-9]+", text) for text in texts):
        raise Unread(f"`{spelling(atoms)[:60]}` is no tuple of integers")
    return texts


def tuple_of(atoms: Sequence[Atom]) -> str:
    return f"({', '.join(entries(atoms))})"


def listing(atoms: Sequence[Atom]) -> str | None:
    """A set of tuples that is written out, if the atoms are in braces."""
    if spelling(atoms) == r"\emptyset":
        return "{}"
    if (inner := inside(atoms, r"\{", r"\}")) is None:
        return None
    if any(atom.text in (":", "|", r"\mid") for atom in inner):
        raise Unread("a set that is given by a condition cannot be read")
    return "{" + ", ".join(map(tuple_of, listed(inner) if inner else [])) + "}"


def run_variable(atoms: Sequence[Atom]) -> str:
    return spelling(atoms).replace("\\ell", "l").replace(" ", "")


def _item(atoms: list[Atom], length: Length) -> str:
    """One entry, with or without a bar, or a run of them."""
    if not atoms:
        raise Unread("an entry is missing")
    run, entry = atoms[-1].sup, spelling([*atoms[:-1], replace(atoms[-1], sup=None)])
    if not (match := re.fullmatch(r"(-?[0-9]+)|\\bar ([0-9])|\\bar\{([0-9]+)\}", entry)):
        raise Unread(f"`{entry[:60]}` is no entry of a pattern")
    text = match[1] or f">={match[2] or match[3]}"
    if run is None:
        return text
    if (inner := inside(run, "[", "]")) is None:
        written = spelling(atoms).replace(">=", r"\ge ").replace("<=", r"\le ")
        example = rf"`{entry}^{{[m \ge 1]}}`"
        raise Unread(
            f"`{written[:60]}` is no run: its length stands in the brackets, as in {example}"
        )
    return f"{text}^[{length(inner)}]"


def _items(atoms: list[Atom], length: Length) -> list[str]:
    """With commas or parentheses an entry may have several digits. Otherwise each digit is one."""
    inner = inside(atoms, "(", ")")
    parts = listed(atoms if inner is None else inner)
    if inner is None and len(parts) == 1:
        if any(atom.text == "0" for atom in atoms[1:]):
            raise Unread(f"`{spelling(atoms)[:60]}` may be one entry or several")
        if not atoms or any(atom.kind != DIGIT and atom.text != r"\bar" for atom in atoms):
            raise Unread(f"`{spelling(atoms)[:60]}` is no pattern of entries")
        parts = [[atom] for atom in atoms]
    return [_item(part, length) for part in parts if inner != []]


def selection(atoms: list[Atom], number: Callable[[list[Atom]], Number]) -> tuple[str, str | None]:
    """A subscript as `[P]` or `{P}`. If the length of a run is a number in the variables, the
    tuples are selected by their own length as well, which comes second."""
    lengths: list[Number] = []

    def length(run: list[Atom]) -> str:
        if re.fullmatch("[a-z]>=[0-9]+", run_variable(run)):
            return run_variable(run)
        if (value := number(run)).integer is not None and value.integer >= 0:
            return str(value.integer)
        lengths.append(value)
        return "m'"

    whole = inside(atoms, r"\{", r"\}")
    items = _items(atoms if whole is None else whole, length)
    pattern = f"[{' '.join(items)}]" if whole is None else f"{{{' '.join(items)}}}"
    if not lengths:
        return pattern, None
    if whole is None or pattern.count("^") > 1:
        raise Unread("the length of a run can be a variable only in a whole tuple with one run")
    return pattern, combined(lengths[0], "+", integer(len(items) - 1)).text


def shape(atoms: list[Atom], length: Length) -> str:
    r"""A cell of a table of changes: `(\dots, 2, 3)` is `[2 3]`, and `(2, 3)` is `{2 3}`."""
    if (inner := inside(atoms, "(", ")")) is None:
        raise unexpected(Cursor(atoms).peek())
    first, *others = listed(inner)
    if spelling(first) == r"\dots" and others:
        return f"[{' '.join(_item(part, length) for part in others)}]"
    return f"{{{' '.join(_items(atoms, length))}}}"
