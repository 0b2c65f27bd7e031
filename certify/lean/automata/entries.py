"""Entries that stand for infinitely many integers at once, and expressions in them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from math import gcd
from typing import NamedTuple, TypeVar

from certify.kernel.terms import lang
from certify.lean.proof_text import COMPARISONS, OPERATIONS
from certify.lean.statements.code import NotExported, call
from certify.lean.statements.integers import unknown_form

CLASSES = 200
Result = TypeVar("Result")


class Coarse(Exception):
    """The class of a variable has to be split: by remainders, or else by taking off one entry."""

    def __init__(self, variable: int, factor: int = 1) -> None:
        self.variable, self.factor = variable, factor


class Entry(NamedTuple):
    """base + slope * n, for a natural number n that is the value of a variable."""

    base: int
    slope: int = 0
    variable: int = 0

    def scaled(self, k: int) -> Entry:
        return made(k * self.base, k * self.slope, self.variable)

    def plus(self, other: Entry) -> Entry:
        if self.slope and other.slope and self.variable != other.variable:
            raise Coarse(max(self.variable, other.variable))
        variable = self.variable if self.slope else other.variable
        return made(self.base + other.base, self.slope + other.slope, variable)

    def remainder(self, modulus: int) -> int:
        if self.slope % modulus:
            raise Coarse(self.variable, modulus // gcd(modulus, self.slope))
        return self.base % modulus

    def below(self, other: Entry) -> bool:
        base, slope, variable = self.plus(other.scaled(-1))
        if slope > 0 if base < 0 else slope < 0:
            raise Coarse(variable)
        return base < 0

    def equals(self, other: Entry) -> bool:
        return not self.below(other) and not other.below(self)


constant_entry = cache(Entry)  # a shared one is faster to get than a new one


def made(base: int, slope: int, variable: int) -> Entry:
    return Entry(base, slope, variable if slope else 0)


class Alphabet(NamedTuple):
    """`width` single entries from `low` on, and the rest by remainders modulo `extra + 1`."""

    low: int = 2
    width: int = 0
    extra: int = 0

    def letters(self, variable: int = 0) -> list[Entry]:
        modulus, top = self.extra + 1, self.low + self.width
        return [
            *(Entry(x) for x in range(self.low, top)),
            *(Entry(top + r, modulus, variable) for r in range(modulus)),
            *(Entry(self.low - 1 - r, -modulus, variable) for r in range(modulus)),
        ]

    def split(self, letter: Entry, factor: int = 1) -> Alphabet:
        if self.width + 2 * (self.extra + 1) * factor > CLASSES:
            raise NotExported(f"it tells apart more than {CLASSES} classes of entries")
        if factor > 1:
            return self._replace(extra=(self.extra + 1) * factor - 1)
        return self._replace(low=self.low - (letter.slope < 0), width=self.width + 1)

    def reaching(self, entries: Sequence[int]) -> Alphabet:
        """With a class of its own for each of these entries."""
        low = min([self.low, *entries])
        width = max([self.low + self.width, *(x + 1 for x in entries)]) - low
        return self._replace(low=low, width=min(width, CLASSES))


@cache
def class_of(alphabet: Alphabet, e: Entry) -> int:
    """The class that holds all the values of the entry."""
    modulus, d = alphabet.extra + 1, e.base - alphabet.low
    if e.slope > 0 and d < alphabet.width or e.slope < 0 and d >= 0:
        raise Coarse(e.variable)
    e.remainder(modulus)
    if d < 0:
        return alphabet.width + modulus + (-d - 1) % modulus
    return d if d < alphabet.width else alphabet.width + (d - alphabet.width) % modulus


class Refined(Exception):
    """Work that shares one alphabet has to start again with this finer one."""

    def __init__(self, alphabet: Alphabet) -> None:
        self.alphabet = alphabet


def for_letters(
    alphabet: Alphabet, work: Callable[[Entry], Result], variable: int = 0
) -> list[Result]:
    results = []
    for letter in alphabet.letters(variable):
        try:
            results.append(work(letter))
        except Coarse as coarse:
            if coarse.variable != variable:
                raise
            raise Refined(alphabet.split(letter, coarse.factor)) from None
    return results


def refining(alphabet: Alphabet, work: Callable[[Alphabet], Result]) -> Result:
    """The work, with the first alphabet that is fine enough for it."""
    while True:
        try:
            return work(alphabet)
        except Refined as refined:
            alphabet = refined.alphabet


def evaluate(term: lang.Number, names: Mapping[str, Entry]) -> Entry:
    """Of what `on_integers` has given."""
    match term:
        case lang.Int(n):
            return Entry(n)
        case lang.Var(name):
            return names[name]
        case lang.Neg(a):
            return evaluate(a, names).scaled(-1)
        case lang.Abs(a):
            x = evaluate(a, names)
            return x.scaled(-1) if x.below(Entry(0)) else x
        case lang.If(condition, a, b):
            return evaluate(a if passes(condition, names) else b, names)
        case lang.Add(a, b):
            return evaluate(a, names).plus(evaluate(b, names))
        case lang.Sub(a, b):
            return evaluate(a, names).plus(evaluate(b, names).scaled(-1))
        case lang.Mod(a, b):
            return Entry(evaluate(a, names).remainder(evaluate(b, names).base))
        case lang.Mul(a, b):
            x, y = evaluate(a, names), evaluate(b, names)
            if x.slope and y.slope:
                raise Coarse(max(x.variable, y.variable))
            return x.scaled(y.base) if x.slope else y.scaled(x.base)
    raise unknown_form(term)


def passes(condition: lang.Condition, names: Mapping[str, Entry]) -> bool:
    match condition:
        case lang.Not(a):
            return not passes(a, names)
        case lang.And(a, b):
            return passes(a, names) and passes(b, names)
        case lang.Or(a, b):
            return passes(a, names) or passes(b, names)
        case lang.Cmp(op, a, b):
            x, y = evaluate(a, names), evaluate(b, names)
            if op in ("==", "!="):
                return x.equals(y) if op == "==" else not x.equals(y)
            below = x.below(y) if op in ("<", ">=") else y.below(x)
            return below if op in ("<", ">") else not below
        case lang.Always():
            return True
    raise unknown_form(condition)


def computed(term: lang.Number | lang.Condition, variables: Sequence[str]) -> str:
    """The `Term` or the `Guard` that computes it."""

    def applied(name: str, *parts: lang.Number | lang.Condition) -> str:
        return call(name, *(computed(part, variables) for part in parts))

    match term:
        case lang.Int(x):
            return call("Term.const", x)
        case lang.Var(name):
            return call("Term.var", variables.index(name))
        case lang.Neg(a):
            return applied("Term.neg", a)
        case lang.Abs(a):
            return applied("Term.abs", a)
        case lang.Add() | lang.Sub() | lang.Mul() | lang.Mod():
            return applied(f"Term.{OPERATIONS[type(term)]}", term.left, term.right)
        case lang.If(test, a, b):
            return applied("Term.ite", test, a, b)
        case lang.Always():
            return "Guard.always"
        case lang.Cmp(op, a, b):
            return applied(f"Guard.{COMPARISONS[op]}", a, b)
        case lang.Not(test):
            return applied("Guard.not", test)
        case lang.And(p, q):
            return applied("Guard.and", p, q)
        case lang.Or(p, q):
            return applied("Guard.or", p, q)
    raise unknown_form(term)


def all_computed(terms: Sequence[lang.Number], variables: Sequence[str]) -> str:
    if not terms:
        return "Terms.nil"
    return call("Terms.cons", computed(terms[0], variables), all_computed(terms[1:], variables))
