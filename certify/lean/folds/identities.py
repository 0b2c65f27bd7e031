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
    found: dict[Powers, Expr] = defaultdict(lambda: Integer(0))
    for powers, k in terms(p).items():
        numbers = tuple(0 if i % 2 else n for i, n in enumerate(powers))
        own = monomial(numbers)
        found[next(iter(terms(own)))] += k * monomial(powers) / own
    return found


class _Search:
    def __init__(self, atoms: Atoms, table: Table, alphabet: Alphabet) -> None:
        self.atoms, self.table, self.alphabet = atoms, table, alphabet
        self.zeros: list[tuple[int, Expr]] = []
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
        if len(self.zeros) == ZEROS:
            raise NotExported(f"an identity between folds needs more than {ZEROS} others")
        new = {len(self.zeros): Fraction(1)}
        self.zeros.append((state, p))
        self._echelon[state].append((rest, new | {i: -k for i, k in mixture.items()}))
        return new

    def reason(self, goal: Goal, state: int, letters: tuple[Entry, ...]) -> list[object]:
        row = self.table.rows[state]
        if not row.cells and row.stop != 1:
            return [0]
        try:
            parts = _by_numbers(goal(Shape(letters)))
        except Deeper:
            if len(letters) == DEPTH:
                raise NotExported("a map changes more than the end that is read first") from None
            return [2, self.cases(goal, state, letters)]
        found = [(m, i, k) for m, p in parts.items() for i, k in self._mixture(p, state).items()]
        scale = lcm(*(k.denominator for _, _, k in found))
        return [1, scale, [[[[m, int(k * scale)]], i] for m, i, k in found if k]]

    def cases(self, goal: Goal, state: int, letters: tuple[Entry, ...]) -> list[list[object]]:
        def case(letter: Entry) -> list[object]:
            return self.reason(goal, self.table.move(state, letter)[0], (*letters, letter))

        if self.table.rows[state].stop == 1 and terms(goal(Shape(letters, False))):
            raise NotExported("an identity between folds holds only for some sizes of its family")
        return for_letters(self.alphabet, case, len(letters))


def ideal(atoms: Atoms, table: Table, goal: Goal) -> list[object]:
    """A witness that the goal is 0 on each word that the table accepts."""

    def search(alphabet: Alphabet) -> list[object]:
        own = _Search(atoms, table, alphabet)
        reason = own.reason(goal, 0, ())
        zeros = [[q, written(p), own.cases(partial(atoms.read, p), q, ())] for q, p in own.zeros]
        return [alphabet, reason, zeros]

    return refining(table.alphabet, search)
