"""A link diagram on the sphere.

Crossing i has the ends 4i, 4i + 1, 4i + 2 and 4i + 3, counterclockwise. The even ones belong to
the strand that passes under, as in a PD code. The corner of an end lies between it and the next.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain

from certify.knots.errors import NotationError, brief

MAX_CROSSINGS = 30_000

# A way through a crossing takes the end e to e ^ way. A and B are Kauffman's two smoothings.
A, STRAIGHT, B = 1, 2, 3
NEXT = (1, 1, 1, -3)  # e + NEXT[e & 3] is the next end counterclockwise
PREVIOUS = (3, -1, -1, -1)


class Diagram:
    """`mate[e]` is the other end of the edge at e. `loops` counts components with no crossing."""

    def __init__(self, mate: list[int], loops: int = 0) -> None:
        self.mate, self.loops = mate, loops
        self.crossings = len(mate) // 4
        self.face_count, self.face_at = _faces(mate)
        strands, strand_at = curves(mate, [STRAIGHT] * self.crossings)
        self.components = strands + loops
        connected = strands
        if strands > 1:
            connected = len(
                set(classes(strands, zip(strand_at[::4], strand_at[1::4], strict=True)))
            )
        self.pieces = connected + loops
        needed = self.crossings + 2 * connected  # by Euler's formula
        if self.face_count != needed:
            raise NotationError(
                f"the code is not planar: its crossings bound {self.face_count} regions, "
                f"and in the plane they would bound {needed}"
            )

    def is_alternating(self) -> bool:
        """Every edge that leaves an underpass arrives at an overpass."""
        return all(end & 1 for end in self.mate[::2])

    def nugatory(self) -> list[int]:
        """The crossings that one region meets at two corners."""
        corners = iter(self.face_at)
        around = zip(corners, corners, corners, corners, strict=True)
        return [i for i, (a, b, c, d) in enumerate(around) if a == c or b == d]

    def hopf_crossings(self) -> set[int]:
        """The crossings of Hopf summands: the pairs that meet the same four regions.

        Such a pair is a cycle of both checkerboard graphs, and so a block of each.
        """
        if self.components == 1:
            return set()
        regions = [frozenset(self.face_at[end : end + 4]) for end in range(0, len(self.mate), 4)]
        times = Counter(regions)
        return {i for i, around in enumerate(regions) if len(around) == 4 and times[around] == 2}

    def reduced(self) -> "Diagram":
        """Without its nugatory crossings; each is smoothed so that its two sides stay joined."""
        nugatory = self.nugatory()
        if not nugatory:
            return self
        mate, loops = list(self.mate), self.loops
        for i in nugatory:
            loops += smooth(mate, i, A if self.face_at[4 * i] == self.face_at[4 * i + 2] else B)
        return Diagram(restricted(mate, sorted(set(range(self.crossings)) - set(nugatory))), loops)

    def summands(self) -> int:
        """The number of prime summands of a reduced diagram, over all its pieces.

        A circle that cuts off a summand crosses two edges that lie between the same two regions.
        """
        face_at = self.face_at
        sides = set(zip(face_at, [face_at[end] for end in self.mate], strict=True))
        return self.pieces - self.loops + (len(face_at) - len(sides)) // 2

    def pd_code(self) -> list[list[int]]:
        """Edges are numbered along each component; a row starts at the underpass that comes in."""
        label, arriving, count = [0] * len(self.mate), set(), 0
        for end in range(len(self.mate)):
            while not label[end]:
                count += 1
                label[end] = label[self.mate[end]] = count
                arriving.add(end)
                end = self.mate[end ^ STRAIGHT]
        firsts = (end if end in arriving else end + 2 for end in range(0, len(label), 4))
        return [[label[end ^ turn] for turn in range(4)] for end in firsts]


def from_pd(rows: Sequence[Sequence[int]], loops: int = 0) -> Diagram:
    """The diagram whose crossings have these labels on their edges."""
    check_size(len(rows))
    for number, row in enumerate(rows, 1):
        if len(row) != 4:
            raise NotationError(
                f"crossing {number} of the PD code, {brief(str(list(row)))}, "
                f"has {len(row)} labels and needs 4"
            )
    labels = list(chain.from_iterable(rows))
    mate = [-1] * len(labels)
    first_end: dict[int, int] = {}
    for end, label in enumerate(labels):
        other = first_end.setdefault(label, end)
        if other != end:
            mate[end], mate[other] = other, end
    if 2 * len(first_end) != len(labels) or -1 in mate:
        label, times = next(item for item in Counter(labels).items() if item[1] != 2)
        raise NotationError(
            f"the PD code is not consistent: the label {brief(str(label))} occurs "
            f"{'once' if times == 1 else f'{times} times'}, and each must occur twice"
        )
    return Diagram(mate, loops)


def check_size(crossings: int) -> None:
    if crossings > MAX_CROSSINGS:
        raise NotationError(f"a diagram may have at most {MAX_CROSSINGS:,} crossings")


def _faces(mate: list[int]) -> tuple[int, list[int]]:
    """The number of regions, and the region at the corner of each end."""
    face_at, count = [-1] * len(mate), 0
    for end in range(len(mate)):
        if face_at[end] < 0:
            while face_at[end] < 0:
                face_at[end] = count
                end = mate[end + NEXT[end & 3]]
            count += 1
    return count, face_at


def curves(mate: list[int], ways: list[int]) -> tuple[int, list[int]]:
    """The number of closed curves and the curve at each end, given a way through each crossing."""
    curve_at, count = [-1] * len(mate), 0
    for end in range(len(mate)):
        if curve_at[end] < 0:
            while curve_at[end] < 0:
                leaving = end ^ ways[end >> 2]
                curve_at[end] = curve_at[leaving] = count
                end = mate[leaving]
            count += 1
    return count, curve_at


def smooth(mate: list[int], crossing: int, way: int) -> int:
    """Take a crossing out of `mate`, and give the number of circles that this closes."""
    closed = 0
    for end in (4 * crossing, 4 * crossing + 2):
        one, other = mate[end], mate[end ^ way]
        closed += other == end
        mate[one], mate[other] = other, one
    return closed


def restricted(mate: list[int], kept: list[int]) -> list[int]:
    """What is left of `mate` when all other crossings have been smoothed, numbered from 0."""
    number = {crossing: i for i, crossing in enumerate(kept)}
    return [4 * number[end >> 2] + (end & 3) for i in kept for end in mate[4 * i : 4 * i + 4]]


class Partition:
    """The numbers below `size`, in classes that can be merged."""

    def __init__(self, size: int) -> None:
        self._parent = list(range(size))

    def root(self, member: int) -> int:
        parent = self._parent
        while parent[member] != member:
            parent[member] = parent[parent[member]]
            member = parent[member]
        return member

    def merge(self, one: int, other: int) -> bool:
        """Whether they were in different classes."""
        one, other = self.root(one), self.root(other)
        self._parent[one] = other
        return one != other


def classes(size: int, pairs: Iterable[tuple[int, int]]) -> list[int]:
    """For each vertex of a graph, one that stands for its connected component."""
    partition = Partition(size)
    for one, other in pairs:
        partition.merge(one, other)
    return [partition.root(member) for member in range(size)]
