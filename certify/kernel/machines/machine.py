"""Weighted automata that read a tuple entry by entry.

A machine gives each tuple a multiset of runs, and each run a weight. A weight is a pair (slope,
constant), worth slope * x + constant at the entry x; a machine made by `stack` carries several
pairs side by side. An *acceptor* has at most one run on a tuple, of weight 0. A *weigher* has
exactly one, and its weight is a statistic.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from certify.kernel import limits
from certify.kernel.meaning.alphabet import Alphabet, Classes, Span

Weight = tuple[Any, ...]
Move = tuple[Any, Weight]  # to a state
Edge = tuple[Any, Weight, Classes]  # a move, and the entries at which it can be made
FREE: Weight = (0, 0)


@dataclass(frozen=True, eq=False)
class Machine:
    """Its states are 0, 1, ..., and each lies on some run."""

    alphabet: Alphabet
    starts: list[Move]
    edges: list[list[Edge]]  # by state
    ends: list[list[Weight]]  # by state: one weight for each way to stop there
    # For the solvers' second opinion: the construction with its arguments, and what became of
    # each state that it reached; None if that is on no run.
    origin: tuple[Any, ...] = field(repr=False)
    states: dict[Any, int | None] = field(repr=False)

    def moves(self, state: int, x: int) -> list[Move]:
        entry = self.alphabet.class_of(x)
        return [(target, weight) for target, weight, at in self.edges[state] if at & entry]

    def moves_by_class(self, state: int) -> Iterator[tuple[Span, int, Weight]]:
        for target, weight, classes in self.edges[state]:
            yield from ((span, target, weight) for span in self.alphabet.spans_in(classes))


def build(
    origin: tuple[Any, ...],
    alphabet: Alphabet,
    starts: Iterable[Move],
    edges: Callable[[Any], list[Edge]],
    ends: Callable[[Any], Iterable[Weight]],
    merge: bool = True,
) -> Machine:
    """Tabulate the states that can be reached.

    Dropping states that lie on no run, and merging states with the same future, changes no run.
    """
    first = list(starts)
    numbers, rows, sources = _reached([key for key, _ in first], edges)
    stops = [sorted(ends(key)) for key in numbers]
    block = dict.fromkeys(_live(stops, sources), 0)

    def row(state: int) -> list[Edge]:
        return _gathered([(block[q], weight, at) for q, weight, at in rows[state] if q in block])

    if merge:
        _separate(block, lambda state: (*row(state), *stops[state]), sources)
    chosen: dict[int, tuple[int, int]] = {}  # block -> its final number, its first state
    for state in sorted(block):
        block[state], _ = chosen.setdefault(block[state] if merge else state, (len(chosen), state))
    return Machine(
        alphabet,
        [(block[numbers[key]], weight) for key, weight in first if numbers[key] in block],
        [row(state) for _, state in chosen.values()],
        [stops[state] for _, state in chosen.values()],
        origin,
        {key: block.get(state) for key, state in numbers.items()},
    )


def _reached(
    starts: list[Hashable], edges: Callable[[Any], list[Edge]]
) -> tuple[dict[Hashable, int], list[list[Edge]], list[list[int]]]:
    """A number for each state; and by number, its edges and the states with an edge to it."""
    keys = list(dict.fromkeys(starts))
    numbers = {key: state for state, key in enumerate(keys)}
    rows, size = [], 0
    sources: list[list[int]] = [[] for _ in keys]
    for state, key in enumerate(keys):  # the list grows as new states are reached
        row = []
        for target, weight, classes in edges(key):
            number = numbers.setdefault(target, len(keys))
            if number == len(keys):
                keys.append(target)
                sources.append([])
            sources[number].append(state)
            row.append((number, weight, classes))
        rows.append(row)
        size += len(row)
        limits.spend(60 + 30 * len(row))
        limits.within(len(keys), limits.STATES, "states in a machine")
        limits.within(size, limits.MOVES, "moves in a machine")
    return numbers, rows, sources


def _live(stops: list[list[Weight]], sources: list[list[int]]) -> set[int]:
    """The states from which an end can be reached."""
    waiting = [state for state, stop in enumerate(stops) if stop]
    live = set(waiting)
    while waiting:
        for source in sources[waiting.pop()]:
            if source not in live:
                live.add(source)
                waiting.append(source)
    return live


def _gathered(edges: list[Edge]) -> list[Edge]:
    """The same moves in order, with the edges of one move joined where they share no class."""
    edges.sort()
    found = edges[:1]
    for edge in edges[1:]:
        target, weight, classes = edge
        last_target, last_weight, taken = found[-1]
        if target == last_target and weight == last_weight and not classes & taken:
            found[-1] = target, weight, classes | taken
        else:
            found.append(edge)
    return found


def _separate(
    block: dict[int, int], future: Callable[[int], Hashable], sources: list[list[int]]
) -> None:
    """Split blocks until all states of a block have the same future.

    Only a state with a move into a new block is looked at again. It differs from the states of its
    block that have none, so those keep their number; if there are none, the largest group does.
    """
    sizes, changed = [len(block)], set(block)
    while changed:
        limits.spend(50 * len(changed))
        groups: dict[int, dict[Hashable, list[int]]] = defaultdict(dict)
        for state in changed:
            if sizes[block[state]] > 1:
                groups[block[state]].setdefault(future(state), []).append(state)
        changed = set()
        for old, found in groups.items():
            parts = sorted(found.values(), key=len)
            if sum(map(len, parts)) == sizes[old]:
                parts.pop()
            for part in parts:
                for state in part:
                    block[state] = len(sizes)
                    changed.update(sources[state])
                sizes[old] -= len(part)
                sizes.append(len(part))
