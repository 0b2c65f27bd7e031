"""A Kauffman state with the most circles, and so a state surface of least complexity."""

from typing import NamedTuple

from certify.knots.diagrams.diagram import NEXT, A, B, Diagram, curves, restricted, smooth
from certify.knots.diagrams.sweep import sweep

_AROUND = (A, B, A, B)  # the smoothing that follows the boundary of the region at each corner
_OPEN = 0  # not yet smoothed
_LARGE = 6  # the guess does not tell regions with this many sides from larger ones


class Found(NamedTuple):
    state: list[int]
    slack: int  # no state has more than this many circles more; 0 for a minimal state


def minimal_state(diagram: Diagram, limit: int) -> Found:
    """Close the regions of one or two sides, and sweep what is left in at most `limit` steps."""
    mate, state = list(diagram.mate), [_OPEN] * diagram.crossings
    _close_small_regions(mate, state, list(range(diagram.crossings)))
    if _OPEN not in state:
        return Found(state, 0)
    left = [crossing for crossing, way in enumerate(state) if way == _OPEN]
    core = restricted(mate, left)
    ways, slack = sweep(core, limit), 0
    if ways is None:
        guesses = (_guess(core), [A] * len(left), [B] * len(left))
        circles, ways = max((curves(core, guess)[0], guess) for guess in guesses)
        slack = _most_circles(core) - circles
    for crossing, way in zip(left, ways, strict=True):
        state[crossing] = way
    return Found(state, slack)


def _close_small_regions(mate: list[int], state: list[int], pending: list[int]) -> None:
    """Step (2a) of Procedure 3.2, wherever it applies near the pending crossings.

    Some minimal state has the boundary of such a region as a circle: changing a state so that it
    does gains that circle and loses at most one other.
    """
    while pending:
        crossing = pending.pop()
        if state[crossing]:
            continue
        first = 4 * crossing
        for end in range(first, first + 4):
            across = mate[end + NEXT[end & 3]]
            if across == end or (
                mate[across + NEXT[across & 3]] == end and across >> 2 != crossing
            ):
                pending += (mate[first] >> 2, mate[first + 1] >> 2)
                pending += (mate[first + 2] >> 2, mate[first + 3] >> 2)
                state[crossing] = _AROUND[end & 3]
                smooth(mate, crossing, state[crossing])
                break


def _guess(core: list[int]) -> list[int]:
    """A good state, found without search: each crossing helps to close its smallest region."""
    mate, state = list(core), [_OPEN] * (len(core) // 4)

    def sides(corner: int) -> int:
        end = corner
        for count in range(1, _LARGE):
            end = mate[end + NEXT[end & 3]]
            if end == corner:
                return count
        return _LARGE

    for crossing in range(len(state)):
        if state[crossing] == _OPEN:
            ends = range(4 * crossing, 4 * crossing + 4)
            neighbours = [mate[end] >> 2 for end in ends]
            state[crossing] = _AROUND[min(ends, key=sides) & 3]
            smooth(mate, crossing, state[crossing])
            _close_small_regions(mate, state, neighbours)
    return state


def _most_circles(core: list[int]) -> int:
    """An upper bound on the circles of any state, for a diagram with no region of one side.

    A circle that turns n corners gives each the share 1/n, and a state turns two opposite corners
    at each crossing. The crossings next to a corner show whether n can be 2 or 3.
    """

    def twelfths(corner: int) -> int:
        one, other = core[corner] >> 2, core[corner + NEXT[corner & 3]] >> 2
        if one == other:
            return 6
        return 4 if any(end >> 2 == other for end in core[4 * one : 4 * one + 4]) else 3

    shares = [twelfths(corner) for corner in range(len(core))]
    pairs = (
        (shares[e] + shares[e + 2], shares[e + 1] + shares[e + 3]) for e in range(0, len(core), 4)
    )
    return sum(map(max, pairs)) // 12
