"""The generating function of a product of tables over the words of each size."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, partial
from random import Random
from typing import NamedTuple

from sympy import Expr

from certify.lean.automata.entries import Alphabet, Entry, for_letters, refining
from certify.lean.automata.tables import TableStore, explored
from certify.lean.folds import atoms
from certify.lean.folds.atoms import Atoms, Powers
from certify.lean.numbers.solutions import rule_of
from certify.lean.statements.code import NotExported


class Factor(NamedTuple):
    """A table in one of its states, and what it gains as the last letter grows."""

    table: int
    state: int = 0
    rate: int = 0


class State(NamedTuple):
    size: Factor
    finished: bool
    factors: tuple[Factor, ...]


class Weighted(NamedTuple):
    """A state, times a monomial in how far the last letter has grown and in the atoms."""

    state: State
    powers: Powers


class System(NamedTuple):
    store: TableStore
    atoms: Atoms
    paired: bool


Parts = list[tuple[int, Factor]]  # a product of sums
Edge = tuple[int, int, int]  # what it adds to the size, its coefficient, and its target


class Counted(NamedTuple):
    low: int
    numerator: list[int]
    denominator: list[int]
    solution: list[object]
    terms: Callable[[int], list[int]]


def _expanded(store: TableStore, parts: Parts) -> list[tuple[int, tuple[Factor, ...]]]:
    if not parts:
        return [(1, ())]
    (a, factor), rest = parts[0], _expanded(store, parts[1:])
    row, kept = store.tables[factor.table].row(factor.state), []
    if row.cells or factor.rate:
        kept = [(k, (factor, *factors)) for k, factors in rest]
    else:
        a += row.stop
    return kept + [(a * k, factors) for k, factors in rest if a]


def _edges(
    store: TableStore, state: State, middle: bool, letter: Entry | None
) -> list[tuple[int, int, State]]:
    """With no letter, the last one grows by a step."""

    def moved(factor: Factor) -> tuple[int, Factor]:
        if letter is None:
            return factor.rate, factor
        table = store.tables[factor.table]
        q, x = table.move(factor.state, letter, middle)
        if middle:
            return x.base + table.row(q).stop, Factor(factor.table, len(table.rows), x.slope)
        return x.base, Factor(factor.table, q, x.slope)

    if state.finished if letter else not state.size.rate:
        return []
    if not (terms := _expanded(store, [moved(factor) for factor in state.factors])):
        return []
    delay, size = moved(state.size)
    if delay <= 0 or (size.rate == 0) != (letter is not None and letter.slope == 0):
        raise NotExported("the size does not grow with each entry, read from this end")
    finished = middle if letter else state.finished
    return [(delay, k, State(size, finished, factors)) for k, factors in terms]


def _weighted_edges(
    system: System, own: Weighted, middle: bool, letter: Entry | None
) -> list[tuple[int, int, Weighted]]:
    edges = _edges(system.store, own.state, middle, letter)
    moved = system.atoms.moved(own.powers, letter, middle) if own.powers and edges else {(): 1}
    return [(d, k * j, Weighted(to, powers)) for d, k, to in edges for powers, j in moved.items()]


def _targets(moves: list[list[Edge]]) -> list[list[int]]:
    return [[to for _, _, to in edges] for edges in moves]


def _product(denominator: Sequence[int], terms: Sequence[int]) -> list[int]:
    product = [
        sum(k * terms[n - j] for j, k in enumerate(denominator[: n + 1])) for n in range(len(terms))
    ]
    while product and not product[-1]:
        product.pop()
    return product


def counted(system: System, family: int, size: int, tables: Sequence[int], folds: Expr) -> Counted:
    store = system.store

    def roots(numbers: Sequence[int], p: dict[Powers, int]) -> list[tuple[int, int, Weighted]]:
        parts = [(store.tables[i].start, Factor(i)) for i in (family, *numbers)]
        states = [(k, State(Factor(size), False, own)) for k, own in _expanded(store, parts)]
        return [(0, k * j, Weighted(own, powers)) for k, own in states for powers, j in p.items()]

    def graph(alphabet: Alphabet) -> tuple[Alphabet, list[tuple[Weighted, list[list[Edge]]]]]:
        def visit(state: Weighted | None, number: Callable[[Weighted], int]) -> object:
            if state is None:  # stands before the roots
                moves = [roots([], {(): 1}), roots(tables, atoms.terms(folds))]
            else:
                moves = [_weighted_edges(system, state, False, None)]
                for middle in (False, True)[: 1 + system.paired]:
                    moves += for_letters(alphabet, partial(_weighted_edges, system, state, middle))
            return state, [[(d, k, number(to) - 1) for d, k, to in edges] for edges in moves]

        return alphabet, explored(None, visit)

    alphabet, ((_, first), *vertices) = refining(Alphabet(), graph)

    @cache
    def series(count: int) -> list[list[int]]:
        rows: list[list[int]] = [[] for _ in vertices]
        for n in range(count):
            for row, ((state, powers), moves) in zip(rows, vertices, strict=True):
                edges = (edge for own in moves for edge in own)
                last = 0 if n else system.atoms.at_end(powers) if powers else 1
                for factor in state.factors if last else ():
                    last *= store.tables[factor.table].row(factor.state).stop
                row.append(last + sum(k * rows[to][n - d] for d, k, to in edges if d <= n))
        return rows

    def combined(weights: Sequence[tuple[int, int]], count: int) -> list[int]:
        return [sum(k * series(count)[to][n] for k, to in weights) for n in range(count)]

    random = Random(0)
    mixture = [(random.getrandbits(30), i) for i in range(len(vertices))]
    rule = [int(k) for k in rule_of(lambda count: combined(mixture, count))]
    denominator = _product([1], rule[::-1])
    written = [
        [state, _product(denominator, row), _targets(moves)]
        for (state, moves), row in zip(vertices, series(len(rule)), strict=True)
    ]

    def terms(count: int) -> list[int]:
        return combined([(k, to) for _, k, to in first[1]], count)

    numerator = _product(denominator, terms(len(rule)))
    solution: list[object] = [alphabet, denominator, written, *_targets(first)]
    return Counted(store.tables[size].start, numerator, denominator, solution, terms)
