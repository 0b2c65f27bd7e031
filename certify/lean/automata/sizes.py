"""The sizes to which a claim about tuples is limited, as a test."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import lcm
from typing import NamedTuple

from certify.kernel.meaning.alphabet import Span
from certify.lean.automata import properties
from certify.lean.automata.properties import Linear, Test
from certify.lean.automata.tables import Mode, TableStore
from certify.lean.statements.code import NotExported, listed

MODULUS = 120


class Sizes(NamedTuple):
    """The sizes between two bounds that have one of some remainders."""

    low: int | None = None
    high: int | None = None
    modulus: int = 1
    remainders: tuple[int, ...] = (0,)

    def has(self, n: int) -> bool:
        above, below = self.low is None or self.low <= n, self.high is None or n <= self.high
        return above and below and n % self.modulus in self.remainders

    def without(self, n: int, least: Sizes) -> Sizes:
        """Narrowed toward `least`, just enough to leave out a size that is not in that."""
        if n % least.modulus not in least.remainders:
            return self._replace(modulus=least.modulus, remainders=least.remainders)
        if least.low is not None and n < least.low:
            return self._replace(low=n + 1)
        return self._replace(high=least.high)

    def text(self) -> str:
        low, high = ("none" if x is None else f"some ({x})" for x in (self.low, self.high))
        return f"⟨{low}, {high}, {self.modulus}, {listed(self.remainders)}⟩"


def sizes_of(spans: Sequence[Span], slope: int, shift: int) -> Sizes:
    """Those that hold slope * c + shift for each c of the spans."""
    if not slope:
        return Sizes(shift, shift)
    if slope < 0:
        raise NotExported("the size of a set falls as c grows")
    modulus = slope * lcm(*(span.step for span in spans))
    if modulus > MODULUS:
        raise NotExported(f"its range has a modulus above {MODULUS}")
    some = [a + b * i for a, b, length in spans for i in range(min(length or modulus, modulus))]
    high = max(span.last for span in spans) if all(span.length for span in spans) else None
    remainders = tuple(sorted({(slope * c + shift) % modulus for c in some}))
    top = None if high is None else slope * high + shift
    return Sizes(slope * min(some) + shift, top, modulus, remainders)


def outside(store: TableStore, mode: Mode, size: Linear, sizes: Sizes) -> Iterator[Test]:
    """The ways in which a size can fail to be one of these."""
    if sizes.low is not None:
        yield properties.at_most(store, properties.fixed(mode, sizes.low), size).negated()
    if sizes.high is not None:
        yield properties.at_most(store, size, properties.fixed(mode, sizes.high)).negated()
    if sizes.modulus > 1:
        some = properties.known(mode, False)
        for r in reversed(sizes.remainders):
            some = properties.residue(store, mode, size, sizes.modulus, r).join("or", some)
        yield some.negated()
