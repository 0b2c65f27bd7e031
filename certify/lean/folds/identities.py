"""The search for polynomials that vanish from each state of a table."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import lcm

from sympy import Expr, Integer

from certify.lean.automata.entries import Alphabet, Entry, for_letters, refining
from certify.lean.automata.goals import Deeper, Shape
from certify.lean.automata.tables import Table
from certify.lean.folds.atoms import Atoms, Powers, monomial, terms, written
from certify.lean.statements.code import NotExported

ZEROS, DEPTH = 200, 4
Vector = dict[Powers, Fraction]
Mixture = dict[int, Fraction]  # of the polynomials that vanish, by their numbers
Goal = Callable[[Shape], Expr]


def _by_numbers(p: Expr) -> dict[Powers, Expr]:
    """The polynomial in the atoms that goes with each monomial in the numbers."""
    parts: dict[Powers, Expr] = defaultdict(lambda: Integer(0))
    for powers, k in terms(p).items():
        numbers = tuple(0 if i % 2 else n for i, n in enumerate(powers))
        factor = monomial(numbers)
        parts[next(iter(terms(factor)))] += k * monomial(powers) / factor
    return parts


class Zeros:
    """Polynomials in the atoms, each of which is to vanish at some state."""

    def __init__(self) -> None:
        self.polynomials: list[tuple[int, Expr]] = []
        self._echelon: dict[int, list[tuple[Vector, Mixture]]] = defaultdict(list)

    def _mixture(self, p: Expr, state: int) -> Mixture:
        """It joins the polynomials of the state, unless it is a combination of them."""
        rest: Vector = {powers: Fraction(k) for powers, k in terms(p).items()}
        mixture: Mixture = {}
        for row, source in self._echelon[state]:
            factor = rest.get(max(row), 0) / row[max(row)]
            rest = {m: x for m in {*rest, *row} if (x := rest.get(m, 0) - factor * row.get(m, 0))}
            for i, k in source.items():
                mixture[i] = mixture.get(i, 0) + factor * k
        if not rest:
            return mixture
        if len(self.polynomials) == ZEROS:
            raise NotExported(f"an identity between folds needs more than {ZEROS} others")
        new = {len(self.polynomials): Fraction(1)}
        self.polynomials.append((state, p))
        self._echelon[state].append((rest, new | {i: -k for i, k in mixture.items()}))
        return new

    def multiples(self, p: Expr, state: int) -> list[object]:
        """A scale, and the multiples of these polynomials whose sum is that many times p."""
        parts = _by_numbers(p).items()
        shares = [(m, i, k) for m, part in parts for i, k in self._mixture(part, state).items()]
        scale = lcm(*(k.denominator for _, _, k in shares))
        return [scale, [[[[m, int(k * scale)]], i] for m, i, k in shares if k]]


class _Search:
    def __init__(self, table: Table, alphabet: Alphabet) -> None:
        self.table, self.alphabet, self.zeros = table, alphabet, Zeros()

    def reason(self, goal: Goal, state: int, letters: tuple[Entry, ...]) -> list[object]:
        row = self.table.rows[state]
        if not row.cells and row.stop != 1:
            return ["rejected"]
        try:
            p = goal(Shape(letters))
        except Deeper:
            if len(letters) == DEPTH:
                raise NotExported("a map changes more than the end that is read first") from None
            return ["split", self.cases(goal, state, letters)]
        return ["combination", *self.zeros.multiples(p, state)]

    def cases(self, goal: Goal, state: int, letters: tuple[Entry, ...]) -> list[list[object]]:
        def case(letter: Entry) -> list[object]:
            return self.reason(goal, self.table.move(state, letter)[0], (*letters, letter))

        if self.table.rows[state].stop == 1 and terms(goal(Shape(letters, False))):
            raise NotExported("an identity between folds holds only for some sizes of its family")
        return for_letters(self.alphabet, case, len(letters))


def ideal(atoms: Atoms, table: Table, goal: Goal) -> list[object]:
    """A witness that the goal is 0 on each word that the table accepts."""

    def search(alphabet: Alphabet) -> list[object]:
        finder = _Search(table, alphabet)
        reason = finder.reason(goal, 0, ())
        zeros = [
            [q, written(p), finder.cases(partial(atoms.read, p), q, ())]
            for q, p in finder.zeros.polynomials
        ]
        return [alphabet, reason, zeros]

    return refining(table.alphabet, search)
