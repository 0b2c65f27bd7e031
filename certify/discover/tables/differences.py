"""The values of a weighted machine: whether they are finitely many, and if so a deterministic
machine that reads a tuple from its right end and then knows its value."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache
from itertools import islice
from typing import Any

from certify.kernel import limits
from certify.kernel.machines.machine import FREE, Edge, Machine, Weight, build
from certify.kernel.machines.operations import reverse
from certify.kernel.meaning.alphabet import Span, refine
from certify.kernel.meaning.tuples import Entries
from certify.kernel.numbers.algebraic import Number


def is_unbounded(m: Machine) -> bool:
    """Whether the runs have infinitely many weights.

    Every state lies on a run, so they do just when an entry with endlessly many values counts
    with a slope, or some cycle has a weight. Then the least or greatest weights never settle.
    """
    edges = set()
    for source in range(len(m.edges)):
        for span, target, weight in m.moves_by_class(source):
            low, high = span.extremes(*weight)
            if low is None or high is None:
                return True
            edges.add((source, target, low, high))
    for sign in (1, -1):
        best: dict[int, Number] = dict.fromkeys(range(len(m.edges)), 0)
        steps = sorted((p, q, high if sign > 0 else -low) for p, q, low, high in edges)
        for _ in range(len(m.edges) + 1):
            before = dict(best)
            for p, q, gain in steps:
                best[q] = max(best[q], best[p] + gain)
            if best == before:
                break
        else:
            return True
    return False


def examples(m: Machine) -> Iterator[tuple[Entries, Number]]:
    """Words with runs of different weights, short ones first."""
    queue: list[tuple[int, Number, Entries]] = [(q, weight[1], ()) for q, weight in m.starts]
    seen, given = {state[:2] for state in queue}, set()
    for state, total, word in islice(queue, limits.STATES):
        for _, last in m.ends[state]:
            if total + last not in given:
                given.add(total + last)
                yield word, total + last
        for span, target, (slope, constant) in _in_order(m, state):
            for x in islice(span.values(), 8 if slope else 1):
                if (step := (target, total + slope * x + constant)) not in seen:
                    seen.add(step)
                    queue.append((*step, (*word, x)))


def _in_order(m: Machine, state: int) -> list[tuple[Span, int, Weight]]:
    return sorted(m.moves_by_class(state), key=lambda move: move[0].first)


def lister(m: Machine) -> Callable[[Number], list[Entries]]:
    """Gives the words of one weight, for a machine in which every entry adds to the weight.

    Suffixes are shared, so the work goes with the words found, however few the machine lets pass.
    """
    lowest = min((weight[1] for ends in m.ends for weight in ends), default=0)

    @cache
    def suffixes(state: int, room: Number) -> list[Entries]:
        found: list[Entries] = [()] * ((0, room) in m.ends[state])
        for span, target, (slope, constant) in _in_order(m, state):
            for x in span.values(slope):
                if (rest := room - slope * x - constant) < lowest:
                    break
                found += [(x, *word) for word in suffixes(target, rest)]
        limits.within(len(found), limits.TUPLES, "tuples in an enumeration")
        return found

    return lambda size: [word for q, weight in m.starts for word in suffixes(q, size - weight[1])]


def reader(m: Machine, mirror: int, skipped: Collection[Entries] = ()) -> Machine:
    """For a machine with finitely many weights: one that reads its words backwards, and ends with
    a pair (parity of the length, weight). Without a mirror the parity is given as 0.

    A word that has several runs gets no value. Nor does a skipped one, unless it has an entry that
    the machine does not tell from others.
    """
    moves = (move for state in range(len(m.edges)) for move in m.moves_by_class(state))
    sloped = {span for span, _, (slope, _) in moves if slope}
    limits.within(sum(span.length or 0 for span in sloped), limits.RUN, "entries told apart")
    letters = refine(m.alphabet, cuts=(x + i for s in sloped for x in s.values() for i in (0, 1)))
    single = {span.first for span in letters.spans if span.length == 1}
    words = {word[::-1] for word in skipped if single.issuperset(word)}
    prefixes = {word[:i] for word in words for i in range(len(word) + 1)}
    back = reverse(m)

    def after(runs: Iterable[tuple[int, Number]], x: int) -> frozenset[tuple[int, Number]]:
        return frozenset(
            (q, total + a * x + b) for p, total in runs for q, (a, b) in back.moves(p, x)
        )

    def edges(state: Any) -> list[Edge]:
        found: list[Edge] = []
        for x, at in letters.samples(letters.everything):
            runs, read = after(state[0], x), None if state[1] is None else (*state[1], x)
            if runs:
                found.append(((runs, read if read in prefixes else None), FREE, at))
        return found

    def ends(state: Any) -> Iterator[Weight]:
        for last in [(0,), (1,)] if mirror else [()]:
            runs = after(state[0], *last) if last else state[0]
            found = {total + weight[1] for q, total in runs for weight in back.ends[q]}
            if len(found) == 1 and (state[1] is None or state[1] + last not in words):
                yield sum(last), found.pop()

    start = frozenset((q, weight[1]) for q, weight in back.starts)
    return build(("reader", m), letters, [((start, ()), FREE)], edges, ends)
