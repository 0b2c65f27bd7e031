"""The relatives of a tuple as the runs of a machine on its path, and guides that sum those up."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import cache, partial
from math import gcd, lcm
from typing import Any, NamedTuple

from certify.lean.automata.entries import Coarse, Entry, made
from certify.lean.automata.tables import STATES, System, Table, explored
from certify.lean.statements.code import NotExported

CAPS, BOUND_CAP = (1, 2, 3, 5, 9), 2  # on the excess of a run over the lightest
HEAVY = 4
LETTERS = (True, False)


class Place(NamedTuple):
    """The states of both tables, and the entry being read: its sign, and its size less 2."""

    family: int
    statistic: int
    sign: bool
    digit: int


class Post(NamedTuple):
    stop: int
    down: tuple[int, int]  # the next state, and the weight
    up: tuple[int, int]


class Guide(NamedTuple):
    posts: list[Post]
    labels: list[Any]  # what each state stands for


def _entry(sign: bool, digit: int, step: int = 0) -> Entry:
    return Entry(digit + 2, step).scaled(1 if sign else -1)


class Reader:
    def __init__(self, family: Table, statistic: Table, modular: bool) -> None:
        self.family, self.statistic, self.modular = family, statistic, modular
        alphabets = family.alphabet, statistic.alphabet
        self.top = max(0, *(max(low + width, 1 - low) - 2 for low, width, _ in alphabets))
        self.period = lcm(*(extra + 1 for _, _, extra in alphabets))
        self.step = cache(self._step)

    def _close(self, place: Place, digit: int, sign: bool) -> list[tuple[Place, int]]:
        a, _ = self.family.move(place.family, _entry(place.sign, digit))
        q, weight = self.statistic.move(place.statistic, _entry(place.sign, digit))
        is_dead = not self.family.rows[a].cells and self.family.rows[a].stop != 1
        return [] if is_dead else [(Place(a, q, sign, 0), weight.base)]

    def stop(self, place: Place | None) -> list[int]:
        ends = self._close(place, place.digit, True) if place else [(Place(0, 0, True, 0), 0)]
        accepted = [(end, k) for end, k in ends if self.family.rows[end.family].stop == 1]
        return [k + self.statistic.rows[end.statistic].stop for end, k in accepted]

    def _bars(self, sign: bool) -> bool:
        """Whether no tuple of the family starts with an entry of this sign."""
        first, digits = Place(0, 0, sign, 0), range(self.top + self.period)
        is_dead = not any(self._close(first, digit, sign) for digit in digits)
        return is_dead and len(self._gains(first)) == 1

    def _gains(self, place: Place) -> set[int]:
        """What the statistic gains, in each class, as a large entry grows by the period."""
        classes = (_entry(place.sign, self.top + r, self.period) for r in range(self.period))
        return {self.statistic.move(place.statistic, e)[1].slope for e in classes}

    def _step(self, place: Place | None, letter: bool) -> list[tuple[Place, int]]:
        if place is None:
            signs = (letter, not letter)[: 1 + self.modular]
            return [(Place(0, 0, sign, 0), 0) for sign in signs if not self._bars(sign)]
        if letter != place.sign:
            turning = self._close(place, place.digit - 1, letter) if place.digit else []
            return self._close(place, place.digit, place.sign) + turning
        if place.digit < self.top + self.period:
            return [(place._replace(digit=place.digit + 1), 0)]
        gains = self._gains(place)
        if len(gains) > 1:
            raise NotExported("a statistic of relatives grows at two rates with a large entry")
        return [(place._replace(digit=self.top + 1), gains.pop())]


def _guide(first: Hashable, stop: Callable[[Any], int], step: Callable[[Any, bool], Any]) -> Guide:
    def visit(label: Hashable, number: Callable[[Any], int]) -> tuple[Post, Hashable]:
        down, up = (step(label, letter) for letter in LETTERS)
        return Post(stop(label), (number(down[0]), down[1]), (number(up[0]), up[1])), label

    states = explored(first, visit, 5 * STATES)
    return Guide([post for post, _ in states], [label for _, label in states])


def counting(reader: Reader) -> Guide:
    """It gives the number of runs, up to 2."""

    def step(places: tuple[Place, ...], letter: bool) -> tuple[Hashable, int]:
        reached = sorted(after for place in places for after, _ in reader.step(place, letter))
        return tuple(x for i, x in enumerate(reached) if i < 2 or reached[i - 2] != x), 0

    return _guide((None,), lambda places: min(2, sum(len(reader.stop(x)) for x in places)), step)


class _Inexact(Exception):
    """The least weight is one that has been cut off."""


Members = tuple[tuple[Place, int, bool], ...]  # each with its excess, and whether that is exact


def _advanced(reader: Reader, cap: int, members: Members, letter: bool) -> tuple[Members, int]:
    """The members after a letter, and their least weight. An excess past the cap is cut off."""
    best: dict[Place, tuple[int, bool]] = {}
    for place, excess, exact in members:
        for after, k in reader.step(place, letter):
            run = excess + k, not exact
            best[after] = min(best.get(after, run), run)
    low = min(best.values(), default=(0, False))[0]
    kept = (
        (place, min(k - low, cap), not cut and k - low <= cap) for place, (k, cut) in best.items()
    )
    return tuple(sorted(kept)), low


def lightest(reader: Reader, scale: int) -> Guide:
    """It gives the least weight of a run."""

    def stop(members: Members) -> int:
        ends = [(excess + k, not exact) for x, excess, exact in members for k in reader.stop(x)]
        if ends and min(ends)[1]:
            raise _Inexact
        return min(ends)[0] if ends else 0

    first = ((None, reader.statistic.start, True),)
    for cap in CAPS:
        with suppress(_Inexact):
            return _reduced(reader, _guide(first, stop, partial(_advanced, reader, cap * scale)))
    raise NotExported("a least value cannot be followed along a tuple with finite memory")


def lighter(reader: Reader, scale: int) -> Guide:
    """It gives a lower bound for the weights of the runs. Where there is none, any number is one,
    and a large one serves best."""
    heavy = HEAVY * scale

    def stop(members: Members) -> int:
        return min((excess + k for x, excess, _ in members for k in reader.stop(x)), default=heavy)

    def step(members: Members, letter: bool) -> tuple[Members, int]:
        after, low = _advanced(reader, BOUND_CAP * scale, members, letter)
        return tuple((place, excess, False) for place, excess, _ in after), low if after else heavy

    guide = _guide(((None, reader.statistic.start, True),), stop, step)
    first, *others = guide.labels
    useful: list[dict[Place, int]] = [{place: k for place, k, _ in first}, *({} for _ in others)]
    return _merged(guide, useful, [True] * len(useful))


def _useful(reader: Reader, guide: Guide) -> list[dict[Place, int]]:
    """For each state, the members from which some path goes on to its lightest run."""
    exact = [{place: k for place, k, is_exact in label if is_exact} for label in guide.labels]
    before, stack = defaultdict(list), []
    for d, (post, members) in enumerate(zip(guide.posts, exact, strict=True)):
        for place, excess in members.items():
            stack += [(d, place)] * (post.stop - excess in reader.stop(place))
            for letter, (following, weight) in zip(LETTERS, post[1:], strict=True):
                for after, k in reader.step(place, letter):
                    if exact[following].get(after) == excess + k - weight:
                        before[following, after].append((d, place))
    useful: list[dict[Place, int]] = [{} for _ in exact]
    while stack:
        d, place = stack.pop()
        if place not in useful[d]:
            useful[d][place] = exact[d][place]
            stack += before[d, place]
    return [exact[0], *useful[1:]]


def _reduced(reader: Reader, guide: Guide) -> Guide:
    useful = _useful(reader, guide)
    return _merged(guide, useful, [any(map(reader.stop, members)) for members in useful])


def _merged(guide: Guide, useful: list[dict[Place, int]], can_stop: list[bool]) -> Guide:
    """States are merged if they have the same future and the same useful members. The other members
    are then only lower bounds, and the lowest of each serves for all."""
    shifts = [0, *(min(members.values(), default=0) for members in useful[1:])]
    kept = [
        frozenset((x, k - s) for x, k in part.items())
        for part, s in zip(useful, shifts, strict=True)
    ]

    def post(d: int, blocks: list[int]) -> Post:
        stop, *steps = guide.posts[d]
        down, up = ((blocks[e], k + shifts[e] - shifts[d]) for e, k in steps)
        return Post(stop - shifts[d] if can_stop[d] else 0, down, up)

    blocks = [0] * len(kept)
    while True:
        numbers: dict[tuple[Hashable, Post], int] = {}
        finer = [
            numbers.setdefault((part, post(d, blocks)), len(numbers)) for d, part in enumerate(kept)
        ]
        if finer == blocks:
            break
        blocks = finer
    members: list[dict[Place, tuple[int, bool]]] = [{} for _ in numbers]
    for d, label in enumerate(guide.labels):
        for place, k, _ in label:
            part = k - shifts[d], place not in useful[d]
            members[blocks[d]][place] = min(members[blocks[d]].get(place, part), part)
    labels = [[(place, k, not cut) for place, (k, cut) in part.items()] for part in members]
    return Guide([part for _, part in numbers], labels)


def on_entries(posts: list[Post], opposite: bool) -> System:
    """The guide on the path that a tuple spells. The state has the sign of the last entry too."""

    def walk(state: int, letters: list[bool]) -> tuple[int, int]:
        total = 0
        for letter in letters:
            state, weight = posts[state].down if letter else posts[state].up
            total += weight
        return state, total

    def move(pair: tuple[int, bool | None], e: Entry) -> tuple[Hashable, Entry]:
        (state, last), (base, slope, variable) = pair, e.scaled(-1 if opposite else 1)
        if slope and (abs(base) < 2 or base * slope < 0):
            raise Coarse(variable)
        sign = base > 0
        joint = [sign] if last is None else [not last] if last == sign else [last, sign]
        state, weight = walk(state, joint + [sign] * (abs(base) - 2))
        again, gain = walk(state, [sign] * abs(slope))
        if again != state:
            later = state
            for cycle in range(1, len(posts) + 1):
                if (later := walk(later, [sign])[0]) == state:
                    raise Coarse(variable, cycle // gcd(cycle, slope))
            raise Coarse(variable)
        return (state, sign), made(weight, gain, variable)

    return System((0, None), move, lambda pair: posts[pair[0]].stop)
