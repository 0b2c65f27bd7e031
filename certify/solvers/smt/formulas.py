"""SMT-LIB text for linear integer arithmetic.

The entry that a machine reads is `x`. Its remainders are always written `(mod y m)`, where y is any
integer with the same remainders as x. So a script can go through the residues of x with a numeral
for y, and the solver never has to reason about remainders of an unbounded integer.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import cache
from math import lcm
from typing import NamedTuple

from certify.kernel.meaning.evaluation import whole
from certify.kernel.numbers.algebraic import Number

_REMAINDER = re.compile(r"\(mod y (\d+)\)")


class Amount(NamedTuple):
    """The rational number text / unit, where the text has sort Int."""

    text: str
    unit: int = 1

    def over(self, unit: int) -> str:
        """The numerator for a denominator that is a multiple of this one."""
        return multiple(unit // self.unit, self.text)


def numeral(n: Number) -> str:
    digits = str(Decimal(abs(whole(n, "a weight"))))  # str(n) has a limit on the digits
    return digits if n >= 0 else f"(- {digits})"


def multiple(n: int, text: str) -> str:
    if n == 0 or text == "0":
        return "0"
    return text if n == 1 else f"(- {text})" if n == -1 else f"(* {numeral(n)} {text})"


def _joined(operator: str, parts: Iterable[str], neutral: str) -> str:
    kept = [part for part in parts if part != neutral]
    return f"({operator} {' '.join(kept)})" if len(kept) > 1 else kept[0] if kept else neutral


def every(parts: Iterable[str]) -> str:
    return _joined("and", dict.fromkeys(parts), "true")


def either(parts: Iterable[str]) -> str:
    return _joined("or", dict.fromkeys(parts), "false")


def total(parts: Iterable[str]) -> str:
    return _joined("+", parts, "0")


def implies(premise: str, conclusion: str) -> str:
    if premise == "true" or conclusion == "true":
        return conclusion
    return f"(=> {premise} {conclusion})"


def constant(value: Number) -> Amount:
    return Amount(numeral(value.numerator), value.denominator)


def plus(a: Amount, b: Amount) -> Amount:
    unit = lcm(a.unit, b.unit)
    return Amount(total([a.over(unit), b.over(unit)]), unit)


def times(factor: Number, a: Amount) -> Amount:
    return Amount(multiple(factor.numerator, a.text), a.unit * factor.denominator)


@cache
def affine(slope: Number, offset: Number) -> Amount:
    """slope * x + offset."""
    return plus(times(slope, Amount("x")), constant(offset))


def compared(operator: str, a: Amount, b: Amount) -> str:
    unit = lcm(a.unit, b.unit)
    return f"({operator} {a.over(unit)} {b.over(unit)})"


def remainder(modulus: int) -> str:
    """x modulo a positive integer."""
    return f"(mod y {modulus})"


def moduli(text: str) -> set[int]:
    """Those by which a formula takes remainders of x."""
    return set(map(int, set(_REMAINDER.findall(text))))


def read_at(text: str, slope: int, offset: int) -> str:
    """A guard or a weight, at the entry slope * x + offset."""
    if (slope, offset) == (1, 0):
        return text
    moved = [f"({v} {total([multiple(slope, v), numeral(offset)])})" for v in "xy" if v in text]
    return f"(let ({' '.join(moved)}) {text})" if moved else text
