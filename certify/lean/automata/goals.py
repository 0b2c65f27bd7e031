"""Goals about the rest of a word, and the search for a list that is closed under reading."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from certify.lean.automata.entries import Alphabet, Entry, for_letters, refining
from certify.lean.automata.tables import TableStore
from certify.lean.statements.code import NotExported

NODES, DEPTH, BRANCHES = 3000, 24, 50_000


class Shape(NamedTuple):
    """The first letters of a word. Then it goes on in an unknown way, ends, or has a middle."""

    letters: tuple[Entry, ...] = ()
    open: bool = True
    middle: Entry | None = None

    def least(self) -> Shape:
        """With each variable 0."""
        middle = self.middle and Entry(self.middle.base)
        return Shape(tuple(Entry(e.base) for e in self.letters), self.open, middle)

    def written(self) -> list[object]:
        """A `Shape`, as a witness."""
        shape: list[object] = ["unknown"] if self.open else ["nil"]
        if self.middle:
            shape = ["middle", self.middle]
        for letter in reversed(self.letters):
            shape = ["cons", letter, shape]
        return shape


class Kind(NamedTuple):
    """That an integer is, or is not, a multiple; with no modulus, that it is not negative."""

    modulus: int | None = None
    yes: bool = True

    def allows(self, change: int) -> bool:
        if self.modulus is None:
            return change >= 0
        return (change % self.modulus if self.modulus else change) == 0

    def test(self, x: int) -> bool:
        return self.allows(x) == self.yes


NONNEGATIVE, NOUGHT = Kind(), Kind(0)
Slots = tuple[tuple[int, int, int], ...]  # a table, one of its states, and a factor


class Atom(NamedTuple):
    kind: Kind
    offset: int
    slots: Slots


class Pair(NamedTuple):
    both: bool  # or else either
    left: Goal
    right: Goal


Goal: TypeAlias = "bool | Atom | Pair"


def joined(both: bool, left: Goal, later: Callable[[], Goal]) -> Goal:
    """Both goals, or either. The second is looked at only if the first leaves it open."""
    if isinstance(left, bool):
        return later() if left == both else left
    right = later()
    if isinstance(right, bool):
        return left if right == both else right
    return Pair(both, left, right)


class Sum:
    """A constant, multiples of variables, and multiples of what tables give for the rest."""

    def __init__(self, store: TableStore, constant: int = 0) -> None:
        self.store, self.constant = store, constant
        self.slopes: dict[int, int] = defaultdict(int)
        self._factors: dict[tuple[int, int], int] = {}

    @property
    def slots(self) -> Slots:
        return tuple((table, state, k) for (table, state), k in self._factors.items())

    def add(self, k: int, e: Entry) -> None:
        self.constant += k * e.base
        self.slopes[e.variable] += k * e.slope

    def read(self, number: int, k: int, shape: Shape, state: int | None = None) -> Sum:
        """Add k times the value of a table: from a state, or else for the whole word."""
        table = self.store.tables[number]
        if state is None:
            self.constant, state = self.constant + k * table.start, 0
        for e in shape.letters:
            state, weight = table.move(state, e)
            self.add(k, weight)
        if shape.middle is not None:
            state, weight = table.move(state, shape.middle, middle=True)
            self.add(k, weight)
        if not (shape.open and table.rows[state].cells):
            self.constant += k * table.rows[state].stop
        elif self._factors.get((number, state)) == -k:
            del self._factors[number, state]
        else:
            self._factors[number, state] = self._factors.get((number, state), 0) + k
        return self

    def read_all(self, slots: Slots, shape: Shape) -> Sum:
        for number, state, k in slots:
            self.read(number, k, shape, state)
        return self

    def goal(self, kind: Kind) -> Goal:
        if not all(map(kind.allows, self.slopes.values())):
            return False
        return Atom(kind, self.constant, self.slots) if self._factors else kind.test(self.constant)


def read(store: TableStore, goal: Goal, shape: Shape) -> Goal:
    if isinstance(goal, Pair):
        return joined(
            goal.both, read(store, goal.left, shape), lambda: read(store, goal.right, shape)
        )
    if isinstance(goal, Atom):
        return Sum(store, goal.offset).read_all(goal.slots, shape).goal(goal.kind)
    return goal


def with_atoms(goal: Goal, change: Callable[[Atom], Goal]) -> Goal:
    if isinstance(goal, Pair):
        return Pair(goal.both, with_atoms(goal.left, change), with_atoms(goal.right, change))
    return change(goal) if isinstance(goal, Atom) else goal


def atoms(goal: Goal) -> Iterator[Atom]:
    if isinstance(goal, Pair):
        yield from atoms(goal.left)
        yield from atoms(goal.right)
    elif isinstance(goal, Atom):
        yield goal


def _written(goal: Goal) -> list[object]:
    if isinstance(goal, Pair):
        return ["both" if goal.both else "either", _written(goal.left), _written(goal.right)]
    if isinstance(goal, Atom):
        kind = ["nonnegative"] if goal.kind.modulus is None else ["multiple", *goal.kind]
        return ["atom", kind, goal.offset, goal.slots]
    return ["known", goal]


class Deeper(Exception):
    """More letters have to be known before a map can be applied."""


class Stuck(Exception):
    """The goal does not become true on this word."""

    def __init__(self, shape: Shape) -> None:
        self.shape = shape


class Effort(NamedTuple):
    """The coarsest alphabet to use, and how far a sum may stray before it is given up."""

    alphabet: Alphabet = Alphabet()
    slack: int = 0

    def beyond(self, shape: Shape) -> Effort:
        """Enough to be exact on this word."""
        letters = [e for e in (*shape.letters, shape.middle) if e and e.slope]
        entries = [x for e in letters for x in (e.base, e.base + e.slope * (1 + self.slack // 2))]
        return Effort(self.alphabet.reaching(entries), 2 * self.slack + 2)


class _Leaf(NamedTuple):
    goal: Goal
    letters: tuple[Entry, ...]


class _Split(NamedTuple):
    alphabet: Alphabet
    cases: list[_Leaf | _Split]


@dataclass
class _Search:
    store: TableStore
    paired: bool
    effort: Effort
    nodes: list[_Leaf] = field(default_factory=list)
    similar: dict[Goal, list[int]] = field(default_factory=lambda: defaultdict(list))
    branches: int = 0

    def cover(self, goal: Callable[[Shape], Goal], letters: tuple[Entry, ...]) -> _Leaf | _Split:
        self.branches += 1
        try:
            return _Leaf(goal(Shape(letters)), letters)
        except Deeper:
            if len(letters) == DEPTH or self.branches > BRANCHES:
                raise NotExported("a map changes more than the end that is read first") from None
        return self.split(goal, letters)

    def split(self, goal: Callable[[Shape], Goal], letters: tuple[Entry, ...]) -> _Split:
        done: dict[Entry, _Leaf | _Split] = {}

        def demand(middle: Entry | None) -> None:
            if goal(shape := Shape(letters, False, middle)) is not True:
                raise Stuck(shape)

        def case(letter: Entry) -> _Leaf | _Split:
            if letter not in done:
                if self.paired:
                    demand(letter)
                done[letter] = self.cover(goal, (*letters, letter))
            return done[letter]

        demand(None)
        return refining(
            self.effort.alphabet,
            lambda alphabet: _Split(alphabet, for_letters(alphabet, case, len(letters))),
        )

    def weakened(self, atom: Atom) -> Goal:
        """An atom that has strayed is given up, or else there would be no end of goals."""
        kind, offset, slots = atom
        if kind.modulus:
            return Atom(kind, offset % kind.modulus, slots)
        room = self.effort.slack + 6
        if kind.modulus is None and len(slots) == 1:
            room = self.effort.slack if slots[0][2] < 0 else 1000
        return atom if (-offset if kind.modulus is None else abs(offset)) <= room else False

    def plan(self, tree: _Leaf | _Split, before: tuple[Entry, ...]) -> list[object]:
        if isinstance(tree, _Split):
            return ["split", tree.alphabet, [self.plan(case, before) for case in tree.cases]]
        if tree.goal is True:
            return ["done"]
        goal = with_atoms(tree.goal, self.weakened)
        similar = self.similar[with_atoms(goal, lambda atom: atom._replace(offset=0))]
        for i in similar:
            pairs = zip(atoms(self.nodes[i].goal), atoms(goal), strict=True)
            if all(a.kind.allows(b.offset - a.offset) for a, b in pairs):
                return ["follows", i]
        if len(self.nodes) == NODES:
            raise NotExported(f"an invariant for it has more than {NODES} goals")
        similar.append(len(self.nodes))
        self.nodes.append(_Leaf(goal, before + tree.letters))
        return ["follows", similar[-1]]

    def node(self, leaf: _Leaf) -> list[object]:
        try:
            alphabet, cases = self.split(lambda shape: read(self.store, leaf.goal, shape), ())
        except Stuck as stuck:
            raise Stuck(stuck.shape._replace(letters=leaf.letters)) from None
        return [_written(leaf.goal), alphabet, [self.plan(case, leaf.letters) for case in cases]]


def invariant(
    store: TableStore, goal: Callable[[Shape], Goal], paired: bool, effort: Effort
) -> list[object]:
    """A witness that the goal holds of every word. Raises `Stuck` if none is found."""
    search = _Search(store, paired, effort)
    plan = search.plan(search.cover(goal, ()), ())
    return [plan, [search.node(leaf) for leaf in search.nodes]]
