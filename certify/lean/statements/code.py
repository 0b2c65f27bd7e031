"""Pieces of Lean text, with the brackets that they need."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

ATOM, CALL, POWER, SIGN, PRODUCT, SUM, RELATION, AND, OR, ARROW, LOOSE = range(10, -1, -1)
REALS = "ℝ"  # the variable for the real numbers


class NotExported(Exception):
    """The claim is outside what the Lean library can state or prove; the message says why."""


class Code(str):
    """Text, with how tightly its outermost operator binds."""

    level: int

    def __new__(cls, text: str, level: int) -> Code:
        code = super().__new__(cls, text)
        code.level = level
        return code


def wrapped(text: str, level: int = ATOM) -> str:
    """The text, in brackets unless it binds as tightly as `level`."""
    plain = LOOSE if " " in text else SIGN if text.startswith("-") else ATOM
    return text if getattr(text, "level", plain) >= level else f"({text})"


def call(head: str, *arguments: object, **named: object) -> Code:
    parts = [f"({name} := {text})" for name, text in named.items()]
    parts += [wrapped(text if isinstance(text, str) else str(text)) for text in arguments]
    return Code(" ".join([wrapped(head, CALL), *parts]), CALL if parts else ATOM)


def infix(left: str, sign: str, right: str, level: int) -> Code:
    """`∧`, `∨`, `→` and powers group to the right, relations not at all, the rest to the left."""
    to_right = sign in ("∧", "∨", "→", "**", "^")
    first, second = level + (to_right or level == RELATION), level + (not to_right)
    return Code(f"{wrapped(left, first)} {sign} {wrapped(right, second)}", level)


def listed(items: Iterable[str | int]) -> Code:
    return Code(f"[{', '.join(map(str, items))}]", ATOM)


def typed(text: str | int, type_: str = "") -> Code:
    """With no type, Lean finds the type of the text before it looks at what is expected."""
    return Code(f"({text} :{' ' * bool(type_)}{type_})", ATOM)


def function(variables: str, body: str) -> Code:
    return Code(f"fun {variables} => {body}", LOOSE)


def fraction(x: Fraction | int) -> Code:
    if x.denominator == 1:
        return Code(str(x), SIGN if x < 0 else ATOM)
    return Code(f"{x.numerator} / {x.denominator}", PRODUCT)


def member(text: str, field: str) -> Code:
    return Code(f"{wrapped(text)}.{field}", ATOM)
