"""Diagrams from Gauss and DT codes, which list the crossings met but not how they lie."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain

from certify.knots.diagrams.diagram import NEXT, A, B, Diagram, Partition, check_size, curves
from certify.knots.errors import NotationError

Code = Sequence[Sequence[int]]  # a list of numbers for each component


def from_dt(code: Code, flips: Sequence[bool] | None = None) -> Diagram:
    """Entry i is the even pass through the crossing of pass 2i - 1; a sign switches it.

    SnapPy's `flips` fix the mirror image. At a crossing that is not flipped, the later pass comes
    from the right of the earlier one.
    """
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
    signs = {}
    for crossing, flipped in enumerate(flips or (), 1):
        entry = entries[crossing - 1]
        earlier_is_over = (2 * crossing - 1 < abs(entry)) == (entry > 0)
        signs[crossing] = 1 if earlier_is_over != flipped else -1
    walk = iter(passes)
    return from_gauss([[next(walk) for _ in range(2 * len(part))] for part in code], signs)


def alternating(code: Code) -> list[list[int]]:
    """A Gauss code with no signs, given those that go over and under in turn."""
    passes: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for component, part in enumerate(code):
        for place, label in enumerate(part):
            passes[label].append((component, place))
    # Component i may start over (2i) or under (2i + 1). Choices in one class go together.
    choices = Partition(2 * len(code))
    for label, met in passes.items():
        if len(met) != 2:
            times = "once" if len(met) == 1 else f"{len(met)} times"
            raise NotationError(
                f"the Gauss code is not consistent: it meets crossing {label} {times}, not twice"
            )
        (one, place), (other, other_place) = met
        opposite = (place - other_place) % 2 == 0
        choices.merge(2 * one, 2 * other + opposite)
        choices.merge(2 * one + 1, 2 * other + 1 - opposite)
        if choices.root(2 * one) == choices.root(2 * one + 1):
            raise NotationError(
                f"the code is not planar: its passes cannot alternate at crossing {label}"
            )
    signed = []
    for component, part in enumerate(code):
        starts_under = choices.root(2 * component) > choices.root(2 * component + 1)
        signed.append([-n if place % 2 != starts_under else n for place, n in enumerate(part)])
    return signed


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
