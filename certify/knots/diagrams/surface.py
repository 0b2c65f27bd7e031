"""The surface of a Kauffman state: its complexity, and whether it can be taken one-sided."""

from certify.knots.diagrams.diagram import A, B, Diagram, curves

ODD_CYCLE, TWO_CYCLE, NEITHER = "odd cycle", "cycle of length 2", "neither"
_LETTERS = {A: "A", B: "B"}


class Surface:
    """A disc for each circle, a band for each crossing, and tubes between the diagram's pieces.

    `bands` are the edges of the state graph. `cycle` lists the crossings of an odd cycle in it, or
    else of a cycle of length 2 outside the Hopf summands, or else none. Switching both smoothings
    of the latter keeps the number of circles and gives an odd cycle; on a Hopf summand it would
    only reverse some components.
    """

    def __init__(self, diagram: Diagram, state: list[int]) -> None:
        self.state = state
        count, self.circle_at = curves(diagram.mate, state)
        self.circles = count + diagram.loops
        self.bands = list(zip(self.circle_at[::4], self.circle_at[2::4], strict=True))
        self.hopf = diagram.hopf_crossings()
        self.cycle = _odd_cycle(count, self.bands) or _two_cycle(self.bands, self.hopf)
        tubes = diagram.pieces - 1
        self.betti = 1 + diagram.crossings - self.circles + 2 * tubes

    @property
    def one_sided_betti(self) -> int:
        """Without such a cycle, a half-twisted band has to be added."""
        return self.betti if self.cycle else self.betti + 1

    @property
    def reason(self) -> str:
        if not self.cycle:
            return NEITHER
        return ODD_CYCLE if len(self.cycle) % 2 else TWO_CYCLE

    @property
    def letters(self) -> str:
        return "".join([_LETTERS[way] for way in self.state])


def _odd_cycle(circles: int, bands: list[tuple[int, int]]) -> list[int]:
    """In a breadth-first search, a band between two circles of the same depth closes one."""
    leaving: list[list[int]] = [[] for _ in range(circles)]
    for band, (one, other) in enumerate(bands):
        leaving[one].append(band)
        leaving[other].append(band)
    depth, reached_by = [-1] * circles, [-1] * circles

    def cycle_through(band: int) -> list[int]:
        one, other = bands[band]
        up, down = [], []
        while one != other:
            up.append(reached_by[one])
            down.append(reached_by[other])
            one, other = sum(bands[up[-1]]) - one, sum(bands[down[-1]]) - other
        return [band, *up, *reversed(down)]

    for root in range(circles):
        if depth[root] >= 0:
            continue
        depth[root], queue = 0, [root]
        for circle in queue:
            for band in leaving[circle]:
                across = sum(bands[band]) - circle
                if depth[across] < 0:
                    depth[across], reached_by[across] = depth[circle] + 1, band
                    queue.append(across)
                elif depth[across] == depth[circle]:
                    return cycle_through(band)
    return []


def _two_cycle(bands: list[tuple[int, int]], excluded: set[int]) -> list[int]:
    first_between: dict[frozenset[int], int] = {}
    for band, circles in enumerate(bands):
        first = first_between.setdefault(frozenset(circles), band)
        if first != band and band not in excluded:
            return [first, band]
    return []
