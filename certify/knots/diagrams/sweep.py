"""The state with the most circles, by a sweep across a diagram with no region of one side.

The crossings are smoothed one by one. What the smoothed part means for the rest is only how its
arcs join the loose ends, so one best partial state is kept for each such joining.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from certify.knots.diagrams.diagram import A, B

_RIVALS = 3  # how many of the best joinings each other one is compared with
_STARTS = 8  # how many orders of the crossings are tried
_FEW = 16  # so few crossings or joinings are not worth either effort

# Each loose end has a slot, and a joining gives the slot at the far end of its arc. A slot that is
# not in use gives itself.
Joining = tuple[int, ...]


class Partial(NamedTuple):
    circles: int
    choices: int  # a bit for each crossing so far, the last one lowest: 0 for A and 1 for B


def sweep(mate: list[int], limit: int) -> list[int] | None:
    """A smoothing for each crossing, or None if that takes more than `limit` steps.

    A step is one loose end of one joining at one crossing.
    """
    crossings = len(mate) // 4
    starts = range(0, crossings, -(-crossings // _STARTS)) if crossings > _FEW else [0]
    _, order = min(_order(mate, start) for start in starts)
    slots = list(_slots(mate, order))
    size = 1 + max(map(max, slots))
    best = {tuple(range(size)): Partial(0, 0)}
    for around in slots:
        limit -= len(best) * size
        if limit < 0:
            return None
        best = _smoothed(best, around)
        if len(best) > _FEW:
            best = _undominated(best)
    ((_, choices),) = best.values()
    state = [A] * crossings
    for place, crossing in enumerate(reversed(order)):
        state[crossing] = B if choices >> place & 1 else A
    return state


def _order(mate: list[int], start: int) -> tuple[int, list[int]]:
    """An estimate of the work, and an order that always takes a crossing with most loose ends."""
    crossings = len(mate) // 4
    reached, done = [0] * crossings, [False] * crossings
    order: list[int] = []
    waiting = [(0, crossing != start, crossing) for crossing in (start, *range(crossings))]
    work = loose = 0
    while len(order) < crossings:
        *_, crossing = heappop(waiting)
        if done[crossing]:
            continue
        done[crossing] = True
        order.append(crossing)
        loose += 4 - 2 * reached[crossing]
        work += 1 << loose // 2
        for end in mate[4 * crossing : 4 * crossing + 4]:
            reached[end >> 2] += 1
            heappush(waiting, (-reached[end >> 2], len(order), end >> 2))
    return work, order


def _slots(mate: list[int], order: list[int]) -> Iterator[list[int]]:
    """For each crossing in turn, the slots of its four edges."""
    slot_at: dict[int, int] = {}
    free: list[int] = []
    for crossing in order:
        ends = range(4 * crossing, 4 * crossing + 4)
        arriving = [end for end in ends if end in slot_at]
        for end in ends:
            if end not in slot_at:
                slot_at[mate[end]] = free.pop() if free else len(slot_at)
        yield [slot_at[end if end in arriving else mate[end]] for end in ends]
        free += [slot_at.pop(end) for end in arriving]


def _smoothed(best: dict[Joining, Partial], around: list[int]) -> dict[Joining, Partial]:
    """The best partial states after one more crossing."""
    a, b, c, d = around
    found: dict[Joining, Partial] = {}
    for bit, arcs in enumerate((((a, b), (c, d)), ((a, d), (b, c)))):
        for joining, (circles, choices) in best.items():
            far = list(joining)
            for one, other in arcs:
                first, last = far[one], far[other]
                far[one], far[other] = one, other
                if first == other:
                    circles += 1
                else:
                    far[first], far[last] = last, first
            key = tuple(far)
            if key not in found or found[key].circles < circles:
                found[key] = Partial(circles, 2 * choices + bit)
    return found


def _undominated(best: dict[Joining, Partial]) -> dict[Joining, Partial]:
    """Without the joinings that cannot do better than one that is kept.

    Exchanging the ends of two arcs changes the final count by at most one circle. So a rival that
    leads by n circles, and is at most n exchanges away, ends with at least as many.
    """
    kept: dict[Joining, Partial] = {}
    rivals: list[tuple[Joining, int]] = []
    for joining, partial in sorted(best.items(), key=lambda item: -item[1].circles):
        for rival, circles in rivals:
            if _within(joining, rival, circles - partial.circles):
                break
        else:
            kept[joining] = partial
            if len(rivals) < _RIVALS:
                rivals.append((joining, partial.circles))
    return kept


def _within(joining: Joining, rival: Joining, exchanges: int) -> bool:
    """Whether so many exchanges turn one joining into the other."""
    far = list(joining)
    for slot, wanted in enumerate(rival):
        if far[slot] != wanted:
            if not exchanges:
                return False
            exchanges -= 1
            one, other = far[slot], far[wanted]
            far[one], far[other], far[wanted] = other, one, slot
    return True
