"""From a 2-bridge diagram to its fraction, and back.

A rational tangle grows from one crossing, each new crossing twisting two neighbouring loose ends.
Its slope a/b starts at 1/1. A twist of the ends 0 and 1, or 2 and 3, adds b to a; a twist of either
other pair adds a to b. One more crossing closes it to the link a/(a + b).
"""

from certify.knots.diagrams.diagram import NEXT, PREVIOUS, Diagram


def fraction_of(diagram: Diagram) -> tuple[int, int] | None:
    """(p, q) for a reduced, connected, alternating diagram, if it is 2-bridge.

    Of the two numerators that give this link, p is the smaller.
    """
    tried: set[int] = set()
    for start in range(diagram.crossings):
        if start not in tried:
            inside, a, b = _grow(diagram.mate, start)
            if len(inside) == diagram.crossings - 1:
                return min(a, pow(a, -1, a + b)), a + b
            tried |= inside
    return None


def _grow(mate: list[int], start: int) -> tuple[set[int], int, int]:
    """The crossings and the slope of the largest tangle around `start` that leaves one crossing."""
    loose, inside = list(range(4 * start, 4 * start + 4)), {start}
    a = b = 1
    most = len(mate) // 4 - 1
    while len(inside) < most:
        for side in range(4):
            met, following = mate[loose[side]], (side + 1) & 3
            if mate[loose[following]] == met + PREVIOUS[met & 3] and met >> 2 not in inside:
                break
        else:
            break
        inside.add(met >> 2)
        loose[side], loose[following] = met + NEXT[met & 3], met ^ 2
        a, b = (a, a + b) if side & 1 else (a + b, b)
    return inside, a, b


def diagram_of(p: int, q: int) -> Diagram:
    """A reduced alternating diagram of the link p/q, for coprime 0 < p < q."""
    sides, a, b = [0], p, q - p
    while a != b:
        sides.append(0 if a > b else 1)
        a, b = (a - b, b) if a > b else (a, b - a)
    mate, loose = [0] * (4 + 4 * len(sides)), [0, 1, 2, 3]

    def join(one: int, other: int) -> None:
        mate[one], mate[other] = other, one

    for crossing, side in enumerate(reversed(sides), 1):
        met = 4 * crossing + 1 - side  # so that an underpass leads to an overpass
        join(loose[side], met)
        join(loose[side + 1], met + PREVIOUS[met & 3])
        loose[side], loose[side + 1] = met + NEXT[met & 3], met ^ 2
    join(loose[1], loose[2])
    join(loose[3], loose[0])
    return Diagram(mate)
