"""Diagrams from Gauss and DT codes, which list the crossings met but not how they lie."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

from certify.knots.diagrams.diagram import NEXT, A, B, Diagram, Partition, check_size, curves
from certify.knots.errors import NotationError

Code = Sequence[Sequence[int]]  # a list of numbers for each component


def from_dt(code: Code) -> Diagram:
    """Entry i is the even pass through the crossing of pass 2i - 1; a sign switches it."""
    entries = list(chain.from_iterable(code))
    passes = [0] * (2 * len(entries))
    for crossing, entry in enumerate(entries, 1):
        if entry % 2 or not 0 < abs(entry) <= len(passes) or passes[abs(entry) - 1]:
            repeated = abs(entry) in map(abs, entries[: crossing - 1])
            raise NotationError(
                f"the DT code is not consistent: entry {crossing} is {entry}"
                f"{' again' if repeated else ''}, and the entries must be the even numbers "
                f"from 2 to {len(passes)}, each once, with any signs"
            )
        over = crossing if entry > 0 else -crossing
        passes[2 * crossing - 2], passes[abs(entry) - 1] = over, -over
    walk = iter(passes)
    return from_gauss([[next(walk) for _ in range(2 * len(part))] for part in code])


def from_gauss(code: Code, signs: dict[int, int] | None = None) -> Diagram:
    """k passes over crossing k and -k under it. `signs` are those of the crossings, if known."""
    times = Counter(chain.from_iterable(code))
    check_size(len(times) // 2)
    for label in map(abs, times):
        if label == 0:
            raise NotationError("the Gauss code is not consistent: 0 cannot name a crossing")
        if (times[label], times[-label]) != (1, 1):
            raise NotationError(
                f"the Gauss code is not consistent: it has {times[label]} passes over crossing "
                f"{label} and {times[-label]} under it, and needs one of each"
            )
    labels = sorted(label for label in times if label > 0)
    arrival = {-label: 4 * i for i, label in enumerate(labels)}
    arrival |= {label: 4 * i + 1 for i, label in enumerate(labels)}
    mate = [0] * (4 * len(labels))
    for part in code:
        for place, label in enumerate(part):
            leaving, arriving = arrival[part[place - 1]] ^ 2, arrival[label]
            mate[leaving], mate[arriving] = arriving, leaving
    turned = [signs[label] > 0 for label in labels] if signs else _planar_turns(mate)
    moved = [end ^ 2 if end & 1 and turned[end >> 2] else end for end in range(len(mate))]
    try:
        return Diagram([moved[mate[end]] for end in moved], sum(not part for part in code))
    except NotationError:
        raise NotationError(
            "the code is not planar: no diagram in the plane meets its crossings in this order"
            + (" with these signs" if signs else "")
        ) from None


def _planar_turns(mate: list[int]) -> list[bool]:
    """The crossings whose overpass must run the other way, if any choice makes `mate` planar.

    This is Dehn's method. Smooth each piece of the diagram to one circle; each crossing is then a
    chord, and two chords whose ends alternate must lie on opposite sides of the circle.
    """
    ways = _one_circle(mate)
    crossings = len(ways)
    interlaced, turns_left = [0] * crossings, [False] * crossings
    seen, open_chords = [False] * len(mate), 0  # sets of chords are bits of an integer
    for end in range(len(mate)):
        while not seen[end]:
            crossing, leaving = end >> 2, end ^ ways[end >> 2]
            seen[end] = seen[leaving] = True
            interlaced[crossing] ^= open_chords
            open_chords ^= 1 << crossing
            turns_left[crossing] = leaving == end + NEXT[end & 3]
            end = mate[leaving]
    inside, unplaced = [False] * crossings, (1 << crossings) - 1
    while unplaced:
        queue = [unplaced.bit_length() - 1]
        unplaced ^= 1 << queue[0]
        for chord in queue:
            while opposite := interlaced[chord] & unplaced:
                queue.append(opposite.bit_length() - 1)
                unplaced ^= 1 << queue[-1]
                inside[queue[-1]] = not inside[chord]
    return [left != side for left, side in zip(turns_left, inside, strict=True)]


def _one_circle(mate: list[int]) -> list[int]:
    """Switching a smoothing between two circles joins them."""
    count, circle_at = curves(mate, [A] * (len(mate) // 4))
    joined = Partition(count)
    pairs = zip(circle_at[::4], circle_at[2::4], strict=True)
    return [B if joined.merge(one, other) else A for one, other in pairs]
