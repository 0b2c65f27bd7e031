"""Where to draw a diagram: a node for each crossing, and one or two along each edge."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from math import ceil, sqrt
from typing import NamedTuple

from certify.knots.diagrams.diagram import NEXT, Diagram, classes
from certify.knots.picture import mesh

_ARM = 0.4  # as a part of the distance from a crossing to its nearest node


class Layout(NamedTuple):
    place: dict[int, complex]  # node i is crossing i
    along: list[list[int]]  # for each end, the nodes from its crossing to the next, both included
    arms: list[complex]  # for each end, a point near its crossing; the four of them make a square
    loops: list[complex]  # the centres of the components with no crossing
    cell: float  # the side of the square that each piece of the diagram has


def layout(diagram: Diagram, side: float) -> Layout:
    """In a square around 0, with the y axis upward. The pieces of a split diagram stand in rows."""
    fresh = count(diagram.crossings)
    along: list[list[int]] = [[] for _ in diagram.mate]
    for end, other in enumerate(diagram.mate):
        if end < other:
            inner = [next(fresh) for _ in range(2 if end >> 2 == other >> 2 else 1)]
            along[end] = [end >> 2, *inner, other >> 2]
            along[other] = along[end][::-1]
    piece_of = classes(diagram.crossings, ((path[0], path[-1]) for path in along))
    regions = defaultdict(list)
    for corner in dict(zip(diagram.face_at, range(len(along)), strict=True)).values():
        regions[piece_of[corner >> 2]].append(_boundary(diagram.mate, along, corner))

    columns = ceil(sqrt(diagram.pieces))
    cell, first = side / columns, complex(1 - columns, ceil(diagram.pieces / columns) - 1) / 2
    middles = (cell * (first + complex(i % columns, -(i // columns))) for i in count())
    place: dict[int, complex] = {}
    for boundaries in regions.values():
        found = mesh.places(list(_triangles(boundaries, fresh)))
        nodes, middle = [node for boundary in boundaries for node in boundary], next(middles)
        points = fitted([found[node] for node in nodes], 0.92 * cell)
        place |= {node: middle + point for node, point in zip(nodes, points, strict=True)}
    arms = [
        arm
        for i in range(diagram.crossings)
        for arm in _square(place[i], [place[nodes[1]] for nodes in along[4 * i : 4 * i + 4]])
    ]
    return Layout(place, along, arms, [next(middles) for _ in range(diagram.loops)], cell)


def _square(centre: complex, neighbours: list[complex]) -> list[complex]:
    """Its corners point at the neighbours as nearly as they can, so strands cross squarely."""
    ways = [neighbour - centre for neighbour in neighbours]
    turn = sum(way / abs(way) / 1j**k for k, way in enumerate(ways))
    arm = _ARM * min(map(abs, ways)) * turn / abs(turn)
    return [centre + arm * 1j**k for k in range(4)]


def _boundary(mate: list[int], along: list[list[int]], corner: int) -> list[int]:
    """The nodes around the region at a corner, counterclockwise."""
    nodes, end = [], corner
    while True:
        leaving = end + NEXT[end & 3]
        nodes += along[leaving][:-1]
        end = mate[leaving]
        if end == corner:
            return nodes[::-1]


def _triangles(boundaries: list[list[int]], fresh: Iterator[int]) -> Iterator[mesh.Triangle]:
    """Fill each region but the largest, which is left outside.

    That one, and any that meets a crossing twice, is first lined with a ring of nodes.
    """
    outside = max(boundaries, key=len)
    for boundary in boundaries:
        rim = boundary
        if boundary is outside or len(set(boundary)) < len(boundary):
            rim = [next(fresh) for _ in boundary]
            for i in range(len(boundary)):
                yield boundary[i - 1], boundary[i], rim[i]
                yield boundary[i - 1], rim[i], rim[i - 1]
        if boundary is not outside:
            middle = next(fresh)
            yield from ((rim[i - 1], rim[i], middle) for i in range(len(rim)))


def fitted(points: list[complex], side: float) -> list[complex]:
    """Moved and scaled to fill a square around 0."""
    xs, ys = [point.real for point in points], [point.imag for point in points]
    low, high = complex(min(xs), min(ys)), complex(max(xs), max(ys))
    scale = side / (max((high - low).real, (high - low).imag) or 1)
    return [scale * (point - (low + high) / 2) for point in points]
