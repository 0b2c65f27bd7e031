"""Few disjoint patterns that cover the tuples whose value is not the default.

Each row starts as the shortest tuple that is still uncovered, and is made more general for as long
as all that it matches has one value. Tuples outside the set have no value, so they never object.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, lru_cache, partial
from itertools import groupby, product
from math import inf
from typing import Any

from certify.discover.tables.shapes import Item, Language, Shape
from certify.kernel import limits
from certify.kernel.machines.machine import FREE, Edge, Machine, build
from certify.kernel.numbers.algebraic import Number
from certify.kernel.terms import lang

ROWS = 24  # the most that a table may have
_DEFAULTS = 4  # values that are tried for `otherwise`
_STEPS = 100_000  # of one search
_TAKEN = inf  # the value of a tuple that a row has covered

Rows = list[tuple[lang.Pattern, Number]]
Places = frozenset[int]  # how many items of a shape may have been used up


def cover(reader: Machine, mirror: int) -> tuple[Rows, Number] | None:
    """The fewest rows found, and the value for `otherwise`.

    A run lets a row take in more, but may leave awkward pieces over, so each limit is tried.
    """
    amounts = sorted({k for ends in reader.ends for _, k in ends}, key=lambda k: (abs(k), k))
    language, best = Language(reader, mirror), None
    for default, runs in product(amounts[:_DEFAULTS] or [0], (1, 0, 2)):
        most = (
            ROWS
            if best is None
            else cost(*best) - cost([], default) - (runs > 0 or best[1] != default)
        )
        if most >= len(amounts) - 1:
            with suppress(limits.Undecided):
                best = _rows(_Search(reader, language, runs), default, most), default
    return best


def cost(rows: Rows, default: Number) -> int:
    """`otherwise: 0` is what a reader expects, and is worth two rows."""
    return len(rows) + (2 if default else 0)


def _rows(search: _Search, default: Number, most: int) -> Rows:
    rows: Rows = []
    while (found := search.uncovered(default)) is not None:
        limits.within(len(rows) + 1, most, "rows")
        shape = search.generalised(*found)
        rows.append((search.language.pattern(shape), found[1]))
        search.take(shape)
    return rows


class _Matcher:
    """A shape as a deterministic machine."""

    def __init__(self, shape: Shape, mirror: int) -> None:
        self.shape, self.mirror = shape, mirror
        self.start = self._onward([0])
        self.step = cache(self._step)

    def _onward(self, places: Iterable[int]) -> Places:
        found = set(places)
        for i, item in enumerate(self.shape.items):
            if item.loops and i in found:
                found.add(i + 1)
        return frozenset(found)

    def _step(self, places: Places, letter: int) -> Places:
        """The place past the end says that the last item, a loop, has just matched."""
        items = self.shape.items
        fitting = [i for i in places if i < len(items) and items[i].mask >> letter & 1]
        found = self._onward(i + (not items[i].loops) for i in fitting)
        return found | {len(items) + 1} if len(items) - 1 in fitting else found

    def accepts(self, places: Places, parity: int) -> bool:
        items, odd = self.shape
        if not (self.mirror and items and items[-1].loops):
            return len(items) in places and parity == odd
        return len(items) + (parity > odd) in places


def _bounded(shape: Shape) -> int:
    """How many runs have a positive lower bound. One is given up only if that gains a tuple."""
    runs = groupby(shape.items, key=lambda item: item.mask)
    return sum(len(set(group)) > 1 for _, group in runs)


class _Search:
    def __init__(self, reader: Machine, language: Language, runs: int) -> None:
        """A row may have this many runs, besides one gap."""
        self.m, self.language, self.runs, self.steps = reader, language, runs, 0
        self._matcher = lru_cache(8)(partial(_Matcher, mirror=language.mirror))

    def _moves(self, state: int) -> list[tuple[int, int]]:
        self.steps += 1
        limits.within(self.steps, _STEPS, "steps in the search for rows")
        row = self.m.edges[state]
        return [(x, target) for x in self.language.live for target, _, at in row if at >> x & 1]

    def uncovered(self, default: Number) -> tuple[Shape, Number] | None:
        """The shortest word that still needs a row, with its value."""
        narrowest = self.language.widest[::-1]
        queue: list[tuple[int, tuple[int, ...]]] = [(q, ()) for q, _ in self.m.starts]
        seen = {q for q, _ in queue}
        for state, word in queue:
            for parity, value in self.m.ends[state]:
                if value not in (default, _TAKEN):
                    masks = (next(mask for mask in narrowest if mask >> x & 1) for x in word)
                    return Shape(tuple(map(Item, masks)), parity), value
            for letter, target in self._moves(state):
                if target not in seen:
                    seen.add(target)
                    queue.append((target, (*word, letter)))
        return None

    def _values(self, shape: Shape, excepted: Shape) -> Iterator[Number]:
        """The values of the words that match one shape and not the other, with repeats."""
        own, other = self._matcher(shape), self._matcher(excepted)
        # From this place on, the other shape matches whatever is left.
        rest = len(excepted.items) - 1 if self.language.is_open(excepted) else None
        queue = [(q, own.start, other.start) for q, _ in self.m.starts]
        seen = set(queue)
        for state, here, there in queue:
            if rest in there:
                continue
            for parity, value in self.m.ends[state]:
                if own.accepts(here, parity) and not other.accepts(there, parity):
                    yield value
            for letter, target in self._moves(state):
                if onward := own.step(here, letter):
                    step = (target, onward, other.step(there, letter))
                    if step not in seen:
                        seen.add(step)
                        queue.append(step)

    def _gain(self, shape: Shape, old: Shape, value: Number) -> int:
        """1 if the shape matches more words, all of this value; 0 if no more; else -1."""
        gain = 0
        for found in self._values(shape, old):
            if found != value:
                return -1
            gain = 1
        return gain

    def _allows(self, shape: Shape, old: Shape, value: Number, gain: int = 0) -> bool:
        return self.language.can_write(shape) and self._gain(shape, old, value) >= gain

    def generalised(self, shape: Shape, value: Number) -> Shape:
        shape = next((s for s in self._opened(shape) if self._allows(s, shape, value)), shape)
        while wider := next(self._wider(shape, value), None):
            shape = wider
        while plainer := next(
            (
                s
                for s in self._plainer(shape)
                if next(self._values(shape, s), None) is None and self._allows(s, shape, value)
            ),
            None,
        ):
            shape = plainer
        return shape

    def _wider(self, shape: Shape, value: Number) -> Iterator[Shape]:
        """Shorter runs, then wider items, then new loops."""
        for s in self._shortened(shape):
            if self._allows(s, shape, value, gain=_bounded(s) != _bounded(shape)):
                yield s
        for i, item in reversed(list(enumerate(shape.items))):
            yield from self._grown(shape, i, i + 1, item, value)
        loops = [item.mask for item in shape.items if item.loops]
        if len(loops) - (self.language.anything in loops) >= self.runs:
            return
        for i in range(len(shape.items) - self.language.is_open(shape), -1, -1):
            yield from self._grown(shape, i, i, Item(0, True), value)

    def _grown(
        self, shape: Shape, start: int, stop: int, item: Item, value: Number
    ) -> Iterator[Shape]:
        """With more letters in an item that takes this place. Each letter is first tried alone."""

        def having(mask: int) -> Shape:
            return shape.spliced(start, stop, item._replace(mask=item.mask | mask))

        letters = [1 << i for i in self.language.live if not item.mask >> i & 1]
        gains = {letter: self._gain(having(letter), shape, value) for letter in letters}
        good, bad = (sum(x for x in letters if gains[x] == gain) for gain in (1, -1))
        masks = [m for m in self.language.widest if m & good and not m & bad and not item.mask & ~m]
        masks.sort(key=lambda mask: -(mask & good).bit_count())
        return (s for s in map(having, masks) if self._allows(s, shape, value))

    def _opened(self, shape: Shape) -> Iterator[Shape]:
        """With a gap for as much as possible: first for the left end, or a palindrome's middle."""
        gap, size = Item(self.language.anything, True), len(shape.items)
        for kept in range(size + 1):
            yield shape.spliced(kept, size, gap)._replace(odd=self.language.mirror)
        for length in () if self.language.mirror else range(size - 1, -1, -1):
            for start in range(size - length):
                yield shape.spliced(start, start + length, gap)

    def _shortened(self, shape: Shape) -> Iterator[Shape]:
        """With one entry fewer beside a loop that could match it."""
        items = shape.items
        for i, item in enumerate(items):
            for j in (i - 1, i + 1) if item.loops else ():
                if not 0 <= j < len(items) or items[j].loops or items[j].mask & ~item.mask:
                    continue
                if self.language.mirror and i == len(items) - 1:
                    yield (
                        shape.spliced(j, i)._replace(odd=0) if shape.odd else shape._replace(odd=1)
                    )
                if not (self.language.mirror and i == len(items) - 1 and not shape.odd):
                    yield shape.spliced(j, j + 1)

    def _plainer(self, shape: Shape) -> Iterator[Shape]:
        """Without a loop, or with an item that is easier to read, or as easy and narrower."""
        tests = self.language.tests

        def cost(mask: int) -> tuple[int, int]:
            return tests[mask][0], mask.bit_count()

        for i, item in enumerate(shape.items):
            if item == Item(self.language.anything, True) and i == len(shape.items) - 1:
                continue
            if item.loops:
                yield shape.spliced(i, i + 1)
            for mask in sorted(tests, key=cost):
                if cost(mask) < cost(item.mask) and mask & item.mask:
                    yield shape.spliced(i, i + 1, item._replace(mask=mask))

    def take(self, shape: Shape) -> None:
        m, matcher = self.m, self._matcher(shape)

        def edges(state: Any) -> list[Edge]:
            q, places = state
            return [
                ((target, matcher.step(places, letter)), FREE, 1 << letter)
                for letter in self.language.live
                for target, _, at in m.edges[q]
                if at >> letter & 1
            ]

        self.m = build(
            ("taken", m, shape),
            m.alphabet,
            [((q, matcher.start), FREE) for q, _ in m.starts],
            edges,
            lambda s: [(p, _TAKEN if matcher.accepts(s[1], p) else v) for p, v in m.ends[s[0]]],
        )
