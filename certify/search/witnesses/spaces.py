"""Finding the spaces that prove an identity, or else the least tuple at which it fails."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from heapq import heappop, heappush
from itertools import count, islice
from typing import Any

from certify.kernel import limits
from certify.kernel.limits import Exhausted, Undecided
from certify.kernel.linear.identities import Identity, Spaces
from certify.kernel.linear.pairs import grid
from certify.kernel.linear.readings import ZIPPED
from certify.kernel.machines.families import order
from certify.kernel.machines.from_terms import weigher
from certify.kernel.machines.operations import edges_on, product, spelled
from certify.kernel.meaning.alphabet import Span
from certify.kernel.meaning.tuples import Entries, measure, text
from certify.search.witnesses.runs import Place, entries_by_size, value_of_c

_GUESS = limits.STEPS // 10  # for a search that need not end


@cache
def _words(identity: Identity, windowed: bool) -> list[list[int]] | None:
    """Words whose vectors span closed spaces; None if one of them ends with a wrong value."""
    spaces, form = Spaces(identity, windowed), identity.form
    words: dict[tuple[int, int, int], int] = {}
    starts: list[tuple[int, int | None]] = [(q, None) for q, _ in spaces.m.starts]
    found = [(place, form.start, 0) for place in starts if spaces.add(place, form.start)]
    for (q, last), vector, word in found:  # the list grows
        if spaces.m.ends[q] and form.value(vector):
            return None
        for a, b in spaces.steps(last):
            targets, then = spaces.step([q], vector, a, b)
            for target in targets:
                if spaces.add(target, then):
                    found.append((target, then, words.setdefault((word, a, b), len(words) + 1)))
    return [list(word) for word in words]


def witness(identity: Identity) -> list[Any]:
    for windowed in (False, True)[: 1 + (identity.goal.scope is not None)]:
        if (words := _words(identity, windowed)) is not None:
            return [windowed, words]
    place = least_failure(identity)
    why = f"the check fails at {text(place[1])}" if place else "no invariant was found"
    raise Undecided(f"cannot show that {identity.goal.what}: {why}")


def _tuple(word: Entries, reading: int) -> Entries:
    if reading != ZIPPED or not word:
        return spelled(word, reading)
    odd, *entries = word
    return (*entries[odd::2][::-1], *entries[:odd], *entries[odd + 1 :: 2])


@cache
def least_failure(identity: Identity) -> Place | None:
    """With links the search has endlessly many places, and so gets a limit of its own."""
    if not identity.form.links:
        return _least(identity)
    if _words(identity, True) is None:
        with suppress(Exhausted), limits.metered(_GUESS):
            return _least(identity)
    return None


def _least(identity: Identity) -> Place | None:
    """Dijkstra's search, by size and then by the order of tuples.

    If the vector of a word is a combination of those of lesser words in the same place, then
    whatever makes it fail makes one of them fail. So it is not followed.
    """
    goal, form, reading = identity
    size = goal.over.family.size
    sizes = weigher(size, goal.over.family.mirror)
    m = identity.read(product(goal.machine(True, sized=False), sizes))
    alphabet, spaces, ticket = grid(form, m.alphabet).alphabet, Spaces(identity, False), count()
    heap: list[Any] = []

    def arrivals(node: Any, span: Span, target: int, growth: Any) -> Iterator[Any]:
        (reached, _, word, vector), (slope, constant) = node, growth
        for b in islice(entries_by_size(span, slope), None if form.links else form.degree + 1):
            then = form.step(vector, b, word[-1] if word and form.links else 0)
            yield reached + slope * b + constant, target, (*word, b), then

    def offer(nodes: Iterator[Any]) -> None:
        for node in islice(nodes, 1):
            limits.spend(150 + 8 * len(node[2]))
            heappush(heap, (node[0], order(_tuple(node[2], reading)), next(ticket), node, nodes))

    for q, (_, first) in m.starts:
        offer(iter([(first, q, (), form.start)]))
    while heap:
        *_, node, later = heappop(heap)
        offer(later)
        _, q, word, vector = node
        if not spaces.add((q, word[-1:] if form.links else ()), vector):
            continue
        if m.ends[q] and form.value(vector):
            t = _tuple(word, reading)
            return value_of_c(goal, measure(size, t)), t
        for target, growth, classes in edges_on(m, alphabet)[q]:
            for span in alphabet.spans_in(classes):
                offer(arrivals(node, span, target, growth))
    return None
