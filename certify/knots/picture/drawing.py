"""The SVG: three panels side by side. A circle of the state has the same colour as its vertex."""

from collections import defaultdict
from collections.abc import Iterator
from html import escape
from math import sqrt
from textwrap import shorten

from certify.knots.answer import Answer
from certify.knots.calculator import LIMIT
from certify.knots.diagrams.diagram import STRAIGHT
from certify.knots.diagrams.rational import diagram_of
from certify.knots.errors import NotationError
from certify.knots.notations.codes import Code
from certify.knots.picture import graph
from certify.knots.picture.layout import Layout, fitted, layout
from certify.knots.picture.shapes import INK, Curve, circle, path, point_on, text
from certify.knots.study import Study

MAX_CROSSINGS = 200

_PANEL, _MARGIN, _ABOVE, _BELOW = 360, 14, 74, 36
_BAND, _NUMBER, _MARKED = "#999", "#555", "#d7191c"
_COLOURS = ("#1f6fb4", "#2a9d55", "#8a5cc2", "#d99a00", "#17a5b5", "#8c5a3c", "#46508c", "#8a9a1a")


def svg(answer: Answer) -> str:
    """A 2-bridge link that came without a diagram is drawn in a standard one."""
    study = _study(answer)
    panels = _Panels(study)
    values = study.value_rows()
    heading = ", ".join(f"{key} {values[key]}" for key in ("unoriented genus", "crosscap number"))
    heading = f"{answer.title()}: {heading}"
    caption = f"{'In red: ' if study.surface.cycle else 'The graph has '}{study.reason()}"
    width, height = 3 * _PANEL, _ABOVE + _PANEL + _BELOW
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" '
        'role="img" style="max-width:100%" font-family="sans-serif" text-anchor="middle">',
        f"<title>{escape(heading)}</title>",
        f'<rect width="{width}" height="{height}" fill="white"/>',
        text(complex(width / 2, -18), heading, 17),
        text(complex(width / 2, 18 - height), shorten(caption, 140, placeholder=" ...)"), 14),
    ]
    if answer.warning:  # a notebook shows nothing but the picture
        lines.append(text(complex(width / 2, -38), shorten(answer.warning, 160), 13, _MARKED))
    titled = {
        "Diagram": panels.diagram(),
        "Best state found" if study.slack else "Minimal state": panels.state(),
        "State graph": panels.graph(),
    }
    for place, (title, shapes) in enumerate(titled.items()):
        lines.append(f'<g transform="translate({(place + 0.5) * _PANEL},{_ABOVE + _PANEL / 2})">')
        lines += [text(1j * (_PANEL / 2 + 12), title, 14), *shapes, "</g>"]
    return "\n".join([*lines, "</svg>\n"])


def _study(answer: Answer) -> Study:
    if study := answer.study:
        if study.diagram.crossings + study.diagram.loops <= MAX_CROSSINGS:
            return study
    elif answer.link and answer.link.crossings <= MAX_CROSSINGS:
        return Study(Code(diagram_of(answer.link.p, answer.link.q)), LIMIT)
    raise NotationError(f"a picture may have at most {MAX_CROSSINGS} crossings and loops")


class _Panels:
    """The shapes of each panel, around 0."""

    def __init__(self, study: Study) -> None:
        self._surface, self._mate = study.surface, study.diagram.mate
        self._crossings = range(study.diagram.crossings)
        self._plane: Layout = layout(study.diagram, _PANEL - 2 * _MARGIN)
        room = (
            _PANEL
            / sqrt(study.diagram.crossings + study.diagram.loops)
            / sqrt(study.diagram.pieces)
        )
        self._pen, self._type = min(2.6, room / 30), min(12, room / 6)

    def _halves(self, ways: list[int]) -> list[Curve]:
        """For each end, the first half of the way through its crossing."""
        place, along, arms = self._plane.place, self._plane.along, self._plane.arms
        return [
            _bend(place[along[end][1]], arm, arms[end ^ ways[end >> 2]])
            for end, arm in enumerate(arms)
        ]

    def _edges(self) -> Iterator[tuple[int, Curve]]:
        """The parts of the strands between the crossings, each with an end of its edge."""
        place, along, arms = self._plane.place, self._plane.along, self._plane.arms
        for end, other in enumerate(self._mate):
            if end < other:
                points = [arms[end], *(place[node] for node in along[end][1:-1]), arms[other]]
                yield from ((end, _bend(*points[i : i + 3])) for i in range(len(points) - 2))

    def _loop(self, centre: complex, colour: str) -> str:
        return circle(centre, self._plane.cell / 4, "none", colour, self._pen)

    def _band(self, crossing: int, curve: Curve) -> str:
        if crossing in self._surface.cycle:
            return path(curve, _MARKED, 1.5 * self._pen)
        return path(curve, _BAND, 0.7 * self._pen)

    def _number(self, crossing: int, place: complex) -> str:
        colour = _MARKED if crossing in self._surface.cycle else _NUMBER
        return text(place, str(crossing + 1), self._type, colour)

    def diagram(self) -> Iterator[str]:
        halves, arms = self._halves([STRAIGHT] * len(self._crossings)), self._plane.arms
        yield from (path(curve, INK, self._pen) for curve in halves[::2])
        for crossing in self._crossings:
            centre, arm = self._plane.place[crossing], arms[4 * crossing + 1]
            reach = (arm - centre) / 2
            gap = min(5.5 * self._pen, 3.5 * abs(reach))
            yield path((centre - reach, centre, centre + reach), "white", gap, cap="butt")
        yield from (path(curve, INK, self._pen) for curve in halves[1::2])
        yield from (path(curve, INK, self._pen) for _, curve in self._edges())
        yield from (self._loop(centre, INK) for centre in self._plane.loops)
        yield from (self._number(crossing, self._beside(crossing)) for crossing in self._crossings)

    def _beside(self, crossing: int) -> complex:
        """A place for its number, in the corner that has most room."""
        place, ends = self._plane.place, range(4 * crossing, 4 * crossing + 4)
        ways = [self._plane.arms[end] - place[crossing] for end in ends]
        spots = [place[crossing] + 0.9 * self._type * (1 + 1j) * way / abs(way) for way in ways]
        near = [place[self._plane.along[end][1]] for end in ends]
        return max(spots, key=lambda spot: min(abs(spot - node) for node in near))

    def state(self) -> Iterator[str]:
        surface, loops = self._surface, self._plane.loops
        halves = self._halves(surface.state)
        for crossing in self._crossings:
            (*_, start), (*_, stop) = halves[4 * crossing], halves[4 * crossing + 2]
            yield self._band(crossing, (start, start, stop))
        for end, curve in (*enumerate(halves), *self._edges()):
            yield path(curve, _colour(surface.circle_at[end]), self._pen)
        for number, centre in enumerate(loops, surface.circles - len(loops)):
            yield self._loop(centre, _colour(number))

    def graph(self) -> Iterator[str]:
        vertices, parallel = self._vertices(), defaultdict(list)
        for crossing, circles in enumerate(self._surface.bands):
            parallel[min(circles), max(circles)].append(crossing)
        curves = {}
        for (one, other), crossings in parallel.items():
            start, stop = vertices[one], vertices[other]
            aside = 1j * (stop - start or 1j * self._type * 8) * min(0.5, 1.2 / len(crossings))
            for i, crossing in enumerate(crossings):
                bend = aside * (i + 1 if one == other else i - (len(crossings) - 1) / 2)
                curves[crossing] = start, (start + stop) / 2 + bend, stop
        yield from (self._band(crossing, curve) for crossing, curve in curves.items())
        for crossing, curve in curves.items():
            place = _clear_spot(curve, [c for c in curves.values() if c is not curve], self._type)
            yield circle(place, 0.6 * self._type, "white")
            yield self._number(crossing, place)
        for number, vertex in enumerate(vertices):
            yield circle(vertex, 3.2 * self._pen, _colour(number))

    def _vertices(self) -> list[complex]:
        """Each starts at the middle of its circle, so that the graph resembles the state."""
        points = defaultdict(list)
        for end, number in enumerate(self._surface.circle_at):
            points[number].append(self._plane.place[self._plane.along[end][1]])
        middles = [sum(points[number]) / len(points[number]) for number in range(len(points))]
        start = fitted([*middles, *self._plane.loops], self._surface.circles)
        return fitted(graph.positions(start, self._surface.bands), _PANEL - 5 * _MARGIN)


def _bend(before: complex, point: complex, after: complex) -> Curve:
    """Around a point, from halfway to one neighbour to halfway to the other."""
    return (before + point) / 2, point, (point + after) / 2


def _clear_spot(curve: Curve, others: list[Curve], room: float) -> complex:
    """Where to label an edge: its middle, unless another edge passes there."""
    passing = [point_on(other, i / 16) for other in others for i in range(17)]

    def clearance(spot: complex) -> float:
        return min([room, *(abs(spot - point) for point in passing)])

    return max((point_on(curve, t) for t in (0.5, 0.35, 0.65, 0.25, 0.75)), key=clearance)


def _colour(number: int) -> str:
    return _COLOURS[number % len(_COLOURS)]
