"""Folds with no modulus, as polynomials in atoms: the entries of the matrix that a word applies."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from sympy import Expr, Integer, Symbol

from certify.kernel.terms import lang
from certify.lean.automata.entries import Entry
from certify.lean.automata.goals import Shape
from certify.lean.automata.tables import BACKWARD, FORWARD, Mode
from certify.lean.statements.code import NotExported

Powers = tuple[int, ...]  # the exponent of each variable in turn
REGISTERS = 8


def number(i: int) -> Symbol:
    return Symbol(f"x{2 * i}")


def atom(i: int) -> Symbol:
    return Symbol(f"x{2 * i + 1}")


def _place(variable: Symbol) -> int:
    return int(variable.name[1:])


def terms(p: Expr) -> dict[Powers, int]:
    found = {}
    for monomial, k in p.expand().as_coefficients_dict().items():
        exponents = {_place(x): int(n) for x, n in monomial.as_powers_dict().items() if x.is_Symbol}
        powers = tuple(exponents.get(i, 0) for i in range(max(exponents, default=-1) + 1))
        found[powers] = int(k)
    return {powers: k for powers, k in sorted(found.items()) if k}


def written(p: Expr) -> list[tuple[Powers, int]]:
    return list(terms(p).items())


def monomial(powers: Powers) -> Expr:
    product = Integer(1)
    for i, n in enumerate(powers):
        product *= Symbol(f"x{i}") ** n
    return product


def of_entry(e: Entry) -> Expr:
    return e.base + e.slope * number(e.variable)


def of_term(term: lang.Number, names: Sequence[str]) -> Expr:
    """Of what `on_integers` has given. Each name becomes the number of its place."""
    match term:
        case lang.Int(x):
            return Integer(x)
        case lang.Var(name):
            return number(names.index(name))
        case lang.Neg(a):
            return -of_term(a, names)
        case lang.Add(a, b):
            return of_term(a, names) + of_term(b, names)
        case lang.Sub(a, b):
            return of_term(a, names) - of_term(b, names)
        case lang.Mul(a, b):
            return of_term(a, names) * of_term(b, names)
    raise NotExported("a step of a fold with no modulus is not a polynomial")


def with_registers(p: Expr, values: Sequence[Expr | int]) -> Expr:
    return p.xreplace({number(i): Integer(0) + x for i, x in enumerate(values, 1)}).expand()


class Atom(NamedTuple):
    """Its value on the empty word, on a middle, and after a first letter, which is number 0."""

    nil: Expr
    middle: Expr
    step: Expr


class Atoms:
    """All the atoms of an export."""

    def __init__(self) -> None:
        self._atoms: dict[Symbol, Atom] = {}
        self.after = cache(self._after)

    def written(self) -> list[object]:
        return [[int(a), written(b), written(c)] for a, b, c in self._atoms.values()]

    def _after(self, steps: tuple[Expr, ...], mode: Mode) -> list[Expr]:
        """The registers after a word, from those before it and from new atoms."""
        registers = [number(i + 1) for i in range(len(steps))]
        if len(steps) > REGISTERS:
            raise NotExported(f"a fold has more than {REGISTERS} registers")
        if any(step.diff(x).expand().has(*registers) for step in steps for x in registers):
            raise NotExported("a fold with no modulus is not linear in its registers")

        def row(p: Expr) -> list[Expr]:
            return [*(p.diff(x) for x in registers), with_registers(p, [0] * len(steps))]

        is_affine = any(row(step)[-1] != 0 for step in steps)
        columns = [*registers, Integer(1)][: len(steps) + is_affine]
        matrix = [
            [atom(len(self._atoms) + i * len(columns) + j) for j in range(len(columns))]
            for i in range(len(steps))
        ]
        after = [sum(a * x for a, x in zip(own, columns, strict=True)) for own in matrix]
        longer = after if mode == BACKWARD else [with_registers(p, steps) for p in after]
        longer = longer if mode == FORWARD else [with_registers(step, longer) for step in steps]
        for own, *cases in zip(matrix, registers, steps, longer, strict=True):
            for a, *parts in zip(own, *map(row, cases), strict=False):
                self._atoms[a] = Atom(*parts)
        return after

    def _put(self, p: Expr, case: str, letter: Expr | int, numbers: Mapping[Symbol, Expr]) -> Expr:
        new = {
            x: getattr(self._atoms[x], case).xreplace({number(0): Integer(0) + letter})
            for x in p.free_symbols & self._atoms.keys()
        }
        return (Integer(0) + p.xreplace({**numbers, **new})).expand()

    def read(self, p: Expr, shape: Shape) -> Expr:
        """The polynomial on a word of this shape, in the atoms of its unknown part."""
        for e in shape.letters:
            p = self._put(p, "step", of_entry(e), {})
        return p if shape.open else self._put(p, "nil", 0, {})

    def moved(self, powers: Powers, letter: Entry | None, middle: bool) -> dict[Powers, int]:
        """A monomial after a move of a count. Number 0 is how far the last letter has grown."""
        p, grown = monomial(powers), number(0)
        if letter is None:
            return terms(p.xreplace({grown: grown + 1}))
        case = "middle" if middle else "step"
        return terms(self._put(p, case, of_entry(letter), {grown: Integer(0)}))

    def at_end(self, powers: Powers) -> int:
        return int(self._put(monomial(powers), "nil", 0, {number(0): Integer(0)}))
