"""Patterns in the form in which the search for a table's rows handles them.

A shape lists its items from the right end of the tuple. An item is a set of letters (classes of
entries), given as a bit mask, that stands once or any number of times.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import count, groupby
from typing import NamedTuple

from certify.kernel.machines.chains import entry_test
from certify.kernel.machines.machine import Machine
from certify.kernel.meaning.alphabet import Span
from certify.kernel.meaning.evaluation import passes
from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP, TRUE, B
from certify.kernel.terms.term import Terms


class Item(NamedTuple):
    mask: int
    loops: bool = False


class Shape(NamedTuple):
    """For palindromes the items are the right half. If `odd`, the last one read is the middle
    entry; where that is a loop, the lengths of the other parity from there on match too."""

    items: tuple[Item, ...]
    odd: int = 0

    def spliced(self, start: int, stop: int, *items: Item) -> Shape:
        return self._replace(items=(*self.items[:start], *items, *self.items[stop:]))


class Language:
    """The items that can be written for the letters of one machine, and shapes as patterns."""

    def __init__(self, m: Machine, mirror: int) -> None:
        self.mirror = mirror
        spans = m.alphabet.spans
        used = {at for row in m.edges for _, _, at in row}
        self.live = {i: s for i, s in enumerate(spans) if any(at >> i & 1 for at in used)}
        self.anything = sum(1 << i for i in self.live)
        self.tests: dict[
            int, tuple[int, lang.Item]
        ] = {}  # mask -> how plain it is (0 best), the item
        for rank, item in _items(list(self.live.values()), m.alphabet.modulus):
            test = entry_test(item)
            mask = sum(1 << i for i, span in self.live.items() if passes(test, span.first))
            if mask:
                self.tests.setdefault(mask, (rank, item))
        self.widest = sorted(self.tests, key=lambda mask: (-mask.bit_count(), self.tests[mask][0]))

    def is_open(self, shape: Shape) -> bool:
        """Whether it is written [P]."""
        ends_in_gap = shape.items[-1:] == (Item(self.anything, True),)
        return ends_in_gap and (not self.mirror or bool(shape.odd))

    def can_write(self, shape: Shape) -> bool:
        """A whole palindrome's pattern has its half twice, and must match both copies alike."""
        items = shape.items
        if not self.mirror:
            return True
        if self.is_open(shape):
            return any(not item.loops for item in items)
        if shape.odd and (
            not items or (items[-1].loops and items[-2:-1] != (Item(items[-1].mask),))
        ):
            return False
        return all(
            not (a.loops and (b.loops or a.mask & b.mask))
            for a, b in zip(items, items[1:], strict=False)
        )

    def pattern(self, shape: Shape) -> lang.Pattern:
        items = shape.items
        if self.is_open(shape):
            return lang.Ends(Terms(*self._written(items[-2::-1])))
        if not self.mirror:
            return lang.Whole(Terms(*self._written(items[::-1])))
        loops = bool(items) and items[-1].loops
        shared = items[len(items) - shape.odd - loops :]
        outer = items[: len(items) - len(shared)]
        return lang.Whole(Terms(*self._written((*outer, *shared, *outer[::-1]))))

    def _written(self, items: Sequence[Item]) -> Iterator[lang.Item]:
        """Each loop takes up the equal items beside it, as in 3^[m>=1]."""
        names = ("mnlpqr"[i] if i < 6 else f"m{i}" for i in count())
        for mask, group in groupby(items, key=lambda item: item.mask):
            loops, item = [item.loops for item in group], self.tests[mask][1]
            if any(loops) and mask == self.anything:
                yield from [item] * loops.count(False) + [GAP]
            elif any(loops):
                yield lang.Run(item, next(names), 0, loops.count(False))
            else:
                yield from (
                    [item] * len(loops) if len(loops) < 5 else [lang.Run(item, None, len(loops), 0)]
                )


def _items(spans: Sequence[Span], modulus: int) -> Iterator[tuple[int, lang.Item]]:
    """Items that hold whole classes, the plainest first."""

    def compared(
        relation: str, k: int, what: lang.Number = B
    ) -> lang.Cmp[lang.Number, lang.Number]:
        return lang.Cmp(relation, what, lang.Int(k))

    bounds = [span.extremes(1, 0) for span in spans]
    lows = sorted({low for low, _ in bounds if low is not None}, reverse=True)
    highs = sorted({high for _, high in bounds if high is not None})
    singles = [low for low, high in bounds if low is not None and low == high]
    yield from ((0, lang.Entry(lang.Int(k))) for k in singles)
    yield 1, lang.Test(TRUE)

    def whole(*tests: lang.Condition) -> bool:
        return all(
            len({all(passes(t, x) for t in tests) for x in _probes(span, [*lows, *highs])}) == 1
            for span in spans
        )

    above = {k: test for k in lows if whole(test := compared(">=", k))}
    below = {k: test for k in highs if whole(test := compared("<=", k))}
    sized = [compared(r, abs(k), lang.Abs(B)) for r in ("==", ">=") for k in (*lows, *highs)]
    residues = [
        compared("==", r, lang.Mod(B, lang.Int(n)))
        for n in range(2, modulus + 1)
        if modulus % n == 0
        for r in range(n)
    ]
    ranges: list[tuple[lang.Condition, ...]] = [
        (test,) for test in (*above.values(), *below.values())
    ]
    yield from ((1, lang.Test(test)) for (test,) in ranges)
    yield from ((2, lang.Test(compared("!=", k))) for k in singles)
    yield from ((3, lang.Test(test)) for test in (*residues, *filter(whole, sized)))
    ranges += [(above[low], below[high]) for low in above for high in below if low < high]
    for rank, extra in ((4, [()]), (5, [(residue,) for residue in residues])):
        for tests in (a + b for a in ranges for b in extra):
            yield rank, lang.Test(reduce(lambda p, q: lang.And(p, q), tests))


def _probes(span: Span, bounds: Sequence[int]) -> tuple[int, int]:
    """The first member of a class, and the last or one that is beyond every bound."""
    steps = span.length - 1 if span.length else 2 * max(map(abs, bounds), default=0) + 1
    return span.first, span.first + span.step * steps
