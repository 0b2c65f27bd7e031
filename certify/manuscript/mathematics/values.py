"""The pieces of a claim, as text of the proof language."""

from __future__ import annotations

import operator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from certify.manuscript.formulas import Unread

SUM, PRODUCT, POWER, ATOM = range(4)  # how tightly a text binds
_LONGEST = 20_000  # characters of one expression
_LEVELS = {"+": SUM, "-": SUM, "*": PRODUCT, "/": PRODUCT, "%": PRODUCT, "^": POWER}
_FOLDED = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


@dataclass(frozen=True)
class Number:
    """A number, or a statistic of the tuple at hand."""

    text: str
    level: int = ATOM
    constant: Fraction | None = None  # its value, if plain arithmetic gives that
    is_statistic: bool = False

    def within(self, level: int) -> str:
        return self.text if self.level >= level else f"({self.text})"

    @property
    def integer(self) -> int | None:
        return None if self.constant is None or self.constant % 1 else int(self.constant)


@dataclass(frozen=True)
class Set:
    """The tuples of a family that have a size, and perhaps match a pattern `[P]` or `{P}`."""

    family: str
    size: str
    pattern: str = ""

    @property
    def text(self) -> str:
        return f"{self.family}{self.pattern}({self.size})"

    def where(self, condition: str) -> Set:
        return Set(f"({self.family}{self.pattern} where {condition})", self.size)


def matching(pattern: str) -> str:
    """The property of ending with `[P]`, or of being `{P}`."""
    return f"{'ends' if pattern[0] == '[' else 'matches'}({pattern[1:-1]})"


@dataclass(frozen=True)
class Element:
    """The tuple at hand, as the b of a sum over a set."""


def integer(value: int) -> Number:
    return Number(str(value), ATOM if value >= 0 else SUM, Fraction(value))


def negative(number: Number) -> Number:
    constant = None if number.constant is None else -number.constant
    return Number(f"-{number.within(PRODUCT)}", SUM, constant, number.is_statistic)


def combined(left: Number, sign: str, right: Number) -> Number:
    level = _LEVELS[sign]
    if sign == "^":
        text = f"{left.within(ATOM)}^{right.within(ATOM)}"
    else:
        spaced = sign if sign in "*/" else f" {sign} "
        text = left.within(level) + spaced + right.within(level + 1)
    if len(text) > _LONGEST:
        raise Unread(f"past the limit of {_LONGEST:,} characters in a claim")
    constant = None
    if sign in _FOLDED and left.constant is not None and right.constant is not None:
        with suppress(ZeroDivisionError):
            constant = _FOLDED[sign](left.constant, right.constant)
    return Number(text, level, constant, left.is_statistic or right.is_statistic)


def called(function: str, *arguments: Number) -> Number:
    text = f"{function}({', '.join(argument.text for argument in arguments)})"
    return Number(text, is_statistic=any(argument.is_statistic for argument in arguments))
