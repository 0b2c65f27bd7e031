"""Conway's algebraic tangles, and the diagrams that close them.

A tangle has loose ends at its four corners. Closing it joins the two at the top, and the two at the
bottom. The handedness is that of KnotInfo's pretzel symbols: the closure of -3 is the right-handed
trefoil.
"""

from collections.abc import Iterable, Sequence
from itertools import count
from typing import NamedTuple

from certify.knots.diagrams.diagram import Diagram, check_size, classes, from_pd


class Slope(NamedTuple):
    """The rational tangle top/bottom, in lowest terms with bottom >= 0. n/1 is n half twists."""

    top: int
    bottom: int = 1


class Sum(NamedTuple):
    """Tangles joined from left to right, or if `stacked` from top to bottom."""

    parts: tuple["Tangle", ...]
    stacked: bool = False


Tangle = Slope | Sum


def inverse(tangle: Tangle) -> Tangle:
    """Reflected in the diagonal from its top left corner, which takes p/q to q/p."""
    if isinstance(tangle, Sum):
        return Sum(tuple(map(inverse, tangle.parts)), not tangle.stacked)
    return Slope(-tangle.bottom if tangle.top < 0 else tangle.bottom, abs(tangle.top))


def mirror(tangle: Tangle) -> Tangle:
    if isinstance(tangle, Sum):
        return Sum(tuple(map(mirror, tangle.parts)), tangle.stacked)
    return Slope(-tangle.top, tangle.bottom)


def added(tangles: Iterable[Tangle]) -> Tangle:
    """The tangles side by side. A rational tangle takes in the half twists beside it."""
    parts: list[Tangle] = []
    for tangle in tangles:
        for part in tangle.parts if isinstance(tangle, Sum) and not tangle.stacked else [tangle]:
            last = parts[-1] if parts else None
            if isinstance(last, Slope) and isinstance(part, Slope) and 1 in (last[1], part[1]):
                parts[-1] = _plus(last, part)
            else:
                parts.append(part)
    return parts[0] if len(parts) == 1 else Sum(tuple(parts))


def _plus(one: Slope, other: Slope) -> Slope:
    """One of them is an integer."""
    return Slope(one.top * other.bottom + other.top * one.bottom, one.bottom * other.bottom)


def closure(tangle: Tangle) -> Diagram:
    """A sum of rational tangles gets an alternating diagram if its link has one."""
    parts = tangle.parts if isinstance(tangle, Sum) and not tangle.stacked else (tangle,)
    slopes = [part for part in parts if isinstance(part, Slope) and part.bottom]
    if len(slopes) == len(parts):
        tangle = _montesinos(slopes)
    return _Drawing().closed(tangle)


def _montesinos(slopes: Sequence[Slope]) -> Tangle:
    """Flypes move half twists between the summands, until as many as can have the same sign."""
    twists = sum(top // bottom for top, bottom in slopes)
    proper = [Slope(top % bottom, bottom) for top, bottom in slopes if bottom > 1]
    if len(proper) <= 2:
        one, other, *_ = *proper, Slope(0), Slope(0)
        return _two_bridge(_plus(one, Slope(twists)), other)
    lowered = min(len(proper), max(0, -twists))
    proper[:lowered] = [_plus(slope, Slope(-1)) for slope in proper[:lowered]]
    return added([*proper, Slope(twists + lowered)])


def _two_bridge(one: Slope, other: Slope) -> Slope:
    """One tangle with the same closure as the sum of two, and with no crossing to spare.

    Half twists may pass from one to the other, and both may turn by a right angle, which takes x
    to -1/x. That is Euclid's algorithm on the second.
    """
    while other.top:
        twists = (2 * other.top + other.bottom) // (2 * other.bottom)
        one, other = _plus(one, Slope(twists)), _plus(other, Slope(-twists))
        if other.top:
            one, other = _turned(one), _turned(other)
    return Slope(one.top, one.bottom % abs(one.top)) if one.top else one


def _turned(slope: Slope) -> Slope:
    return Slope(slope.bottom if slope.top < 0 else -slope.bottom, abs(slope.top))


class _Drawing:
    """A PD code in the making. Corners go counterclockwise from the top left one."""

    def __init__(self) -> None:
        self._labels = count()
        self._rows: list[list[int]] = []
        self._same_edge: list[tuple[int, int]] = []

    def closed(self, tangle: Tangle) -> Diagram:
        top, bottom = next(self._labels), next(self._labels)
        self._draw(tangle, top, bottom, bottom, top)
        edge = classes(next(self._labels), self._same_edge)
        rows = [[edge[label] for label in row] for row in self._rows]
        return from_pd(rows, loops=len(set(edge).difference(*rows)))

    def _draw(self, tangle: Tangle, nw: int, sw: int, se: int, ne: int) -> None:
        if isinstance(tangle, Slope):
            self._draw_rational(tangle, nw, sw, se, ne)
            return
        for part in tangle.parts[:-1]:
            one, other = next(self._labels), next(self._labels)
            if tangle.stacked:
                self._draw(part, nw, one, other, ne)
                nw, ne = one, other
            else:
                self._draw(part, nw, sw, one, other)
                sw, nw = one, other
        self._draw(tangle.parts[-1], nw, sw, se, ne)

    def _draw_rational(self, slope: Slope, nw: int, sw: int, se: int, ne: int) -> None:
        """Take crossings off its left side or its top, until two arcs are left."""
        top, bottom = abs(slope.top), slope.bottom
        while top and bottom:
            one, other = next(self._labels), next(self._labels)
            if top >= bottom:
                row = [nw, sw, one, other]
                sw, nw, top = one, other, top - bottom
            else:
                row = [nw, one, other, ne]
                nw, ne, bottom = one, other, bottom - top
            self._rows.append(row if slope.top > 0 else row[1:] + row[:1])
            check_size(len(self._rows))
        self._same_edge += [(nw, ne), (sw, se)] if bottom else [(nw, sw), (ne, se)]
