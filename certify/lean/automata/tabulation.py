"""A table for a test or for a sum of statistics, with an invariant which shows that it is right."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar

from certify.lean.automata import goals, tables
from certify.lean.automata.entries import Entry
from certify.lean.automata.goals import NOUGHT, Atom, Effort, Goal, Shape, Slots, Stuck, Sum, joined
from certify.lean.automata.properties import Linear, Test
from certify.lean.automata.tables import MIRROR, Mode, System, TableStore
from certify.lean.proof_text import BY_KERNEL, converted, witness
from certify.lean.statements.code import NotExported, call

ATTEMPTS, _WAITING = 6, 4
Result = TypeVar("Result")


class Tabled(NamedTuple):
    """A table, and the lemma that it gives `scale` times a statistic, or 1 on a property."""

    number: int
    lemma: str
    scale: int = 1


def with_enough_effort(attempt: Callable[[Effort], Result]) -> Result:
    """The result of the first attempt whose effort is enough."""
    effort = Effort()
    for _ in range(ATTEMPTS):
        try:
            return attempt(effort)
        except Stuck as stuck:
            effort = effort.beyond(stuck.shape)
    raise NotExported("no finite invariant was found for it")


def _awaiting(read: Callable[[Shape], tuple[Any, Entry]], shape: Shape) -> tuple[Any, Entry]:
    """Until a map can be applied, the state is the letters so far. One value stands for its class:
    that is a guess, which the invariant has to bear out."""
    try:
        return read(shape)
    except goals.Deeper:
        if len(shape.letters) > _WAITING:
            raise NotExported("a table cannot wait for the entries that a map needs") from None
        return Shape(shape.letters).least(), Entry(0)


def _moving(read: Callable[[Any, Shape], tuple[Any, Entry]]) -> Callable[[Any, Entry], Any]:
    def move(state: Any, e: Entry) -> tuple[Hashable, Entry]:
        if isinstance(state, Shape):
            return _awaiting(lambda shape: read(Shape(), shape), Shape((*state.letters, e)))
        return read(state, Shape((e,)))

    return move


def of_test(store: TableStore, test: Test, mode: Mode, effort: Effort) -> Tabled:
    """The states are goals. Sums are cut off, and the invariant shows that no harm is done."""
    first, _ = _awaiting(lambda shape: (test.goal(True, shape), Entry(0)), Shape())
    bound = max((abs(atom.offset) for atom in goals.atoms(first)), default=0) + effort.slack + 1

    def cut(atom: Atom) -> Atom:
        if atom.kind.modulus:
            return atom._replace(offset=atom.offset % atom.kind.modulus)
        return atom._replace(offset=max(-bound, min(bound, atom.offset)))

    def read(goal: Goal | Shape, shape: Shape) -> tuple[Goal, Entry]:
        if isinstance(goal, Shape):
            return test.goal(True, shape._replace(letters=goal.letters + shape.letters)), Entry(0)
        return goals.with_atoms(goals.read(store, goal, shape), cut), Entry(0)

    def last(goal: Goal | Shape, e: Entry | None = None) -> Entry:
        return Entry(int(read(goal, Shape((), False, e))[0] is True))

    middle = last if mode == MIRROR else None
    system = System(first, _moving(read), lambda goal: last(goal).base, middle)
    number = store.number(tables.tabulate(system, True, effort.alphabet))

    def agree(shape: Shape) -> Goal:
        def says(truth: bool) -> Goal:
            value = Sum(store, -truth).read(number, 1, shape).goal(NOUGHT)
            return joined(True, value, lambda: test.goal(truth, shape))

        return joined(False, says(False), lambda: says(True))

    invariant = witness(goals.invariant(store, agree, mode == MIRROR, effort))
    return Tabled(number, call("Accepts.of_test", converted(test.proof), invariant, BY_KERNEL))


def of_linear(store: TableStore, linear: Linear, mode: Mode, effort: Effort) -> Tabled:
    scale = linear.scale

    def read(slots: Slots | Shape, shape: Shape) -> tuple[Slots, Entry]:
        if isinstance(slots, Shape):
            total = linear.add(1, shape._replace(letters=slots.letters + shape.letters), Sum(store))
        else:
            total = Sum(store).read_all(slots, shape)
        return total.slots, Entry(total.constant, total.slopes[0])

    first, start = _awaiting(lambda shape: read(Shape(), shape), Shape())
    system = System(
        first,
        _moving(read),
        lambda slots: read(slots, Shape((), False))[1].base,
        (lambda slots, e: read(slots, Shape((), False, e))[1]) if mode == MIRROR else None,
        start.base,
    )
    number = store.number(tables.tabulate(system, False, effort.alphabet))

    def agree(shape: Shape) -> Goal:
        return linear.add(scale, shape, Sum(store)).read(number, -scale, shape).goal(NOUGHT)

    invariant = witness(goals.invariant(store, agree, mode == MIRROR, effort))
    proof = call("Computes.of_linear", converted(linear.proof), invariant, BY_KERNEL)
    return Tabled(number, proof, scale)
