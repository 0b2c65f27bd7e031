"""Folds: their steps and values, and their matrices if they are linear in their registers."""

from __future__ import annotations

from functools import lru_cache

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.meaning.alphabet import Alphabet, polynomial_classes, refine
from certify.kernel.meaning.evaluation import rational, value, whole
from certify.kernel.numbers.algebraic import Number
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ZERO, B
from certify.kernel.terms.rewriting import free, memoized, replace, total_of
from certify.kernel.terms.term import Term

Registers = tuple[Number, ...]


def _names(fold: lang.Linear | lang.Fold, registers: Registers) -> dict[str, Number]:
    return {register.name: x for register, x in zip(fold.registers, registers, strict=True)}


def stepped(fold: lang.Linear | lang.Fold, registers: Registers, entry: int) -> Registers:
    names = {**_names(fold, registers), fold.entry.name: entry}
    return tuple(rational(step, names) for step in fold.steps)


def result(fold: lang.Linear, registers: Registers) -> Number:
    return rational(fold.result, _names(fold, registers))


def reduced(fold: lang.Fold, registers: Registers) -> Registers:
    return tuple(whole(x, "a register") % fold.modulus for x in registers)


@lru_cache(1 << 16)
def reduced_step(fold: lang.Fold, registers: Registers, entry: int) -> Registers:
    return reduced(fold, stepped(fold, registers, entry))


def accepts(fold: lang.Fold, registers: Registers) -> bool:
    return bool(value(fold.accept, _names(fold, registers)))


def _degree(term: Term, registers: frozenset[str]) -> int:
    """At least 2 unless the term is a sum of multiples of the registers, plus what has none."""
    match term:
        case _ if not free(term) & registers:
            return 0
        case lang.Var():
            return 1
        case lang.Mul(a, b):
            return _degree(a, registers) + _degree(b, registers)
        case lang.Add(a, b):
            return max(_degree(a, registers), _degree(b, registers))
        case lang.If(fixed, a, b) if not free(fixed) & registers:
            return max(_degree(a, registers), _degree(b, registers))
        case lang.Div(a, fixed) if not free(fixed) & registers:
            return _degree(a, registers)
    return 2


@memoized
def fold_classes(fold: lang.Linear) -> tuple[Alphabet, int, list[Registers]]:
    """For a fold that is linear in its registers: classes on each of which its matrix is a
    polynomial in the entry, a bound on the degree, and the registers 0 and then each unit vector.

    It has a value at every tuple, since each branch of each step has one at some entry.
    """
    if any(_degree(term, free(fold.registers)) > 1 for term in (*fold.steps, fold.result)):
        raise Undecided(
            "a fold with no modulus has to be linear in its registers, apart from those that have"
            f" at most {limits.MEMORY} values together; with `mod` all have few values"
        )
    shapes = [polynomial_classes(step, fold.entry.name) for step in fold.steps]
    alphabet, places = refine(*(classes for classes, _ in shapes)), range(len(fold.registers))
    units = [tuple(int(i == j) for j in places) for i in (-1, *places)]
    result(fold, units[0])
    for span in alphabet.spans:
        stepped(fold, units[0], span.first)
    return alphabet, max((degree for _, degree in shapes), default=0), units


def modular(fold: lang.Linear, modulus: lang.Statistic, condition: lang.Condition) -> lang.Fold:
    """The property that the value b of a linear fold passes a test of its remainder alone.

    The registers can be reduced if all coefficients are integers. A polynomial of degree d is an
    integer on a whole class if it is one at d + 1 entries in a row.
    """
    alphabet, degree, units = fold_classes(fold)
    entries = alphabet.points(degree)
    numbers = [k for unit in units for x in entries for k in stepped(fold, unit, x)]
    if any(k.denominator != 1 for k in [*numbers, *(result(fold, unit) for unit in units)]):
        raise Undecided("a remainder of a fold needs integer coefficients")
    accept, size = replace(condition, B, fold.result), whole(rational(modulus), "a modulus")
    return lang.Fold(fold.registers, fold.initial, size, fold.entry, fold.steps, accept)


def by_remainders(fold: lang.Linear, modulus: lang.Statistic) -> lang.Statistic:
    """The remainder of a linear fold, as a sum over the values that it may have."""
    if not 0 < rational(modulus) <= limits.DEGREE:
        raise Undecided(f"a remainder of a statistic needs from 1 to {limits.DEGREE} values")
    size = lang.Int(whole(rational(modulus), "a modulus"))
    cases: list[lang.Statistic] = [
        lang.If(modular(fold, size, lang.Cmp("==", lang.Mod(B, size), r)), r, ZERO)
        for r in map(lang.Int, range(size.value))
    ]
    return total_of(cases)
