"""Statistics and properties as goals, each with the Lean term that stands for it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from certify.lean.automata.goals import NONNEGATIVE, NOUGHT, Goal, Kind, Shape, Sum, joined
from certify.lean.automata.maps import Action, differ, frame_of
from certify.lean.automata.tables import Mode, TableStore
from certify.lean.statements.code import call, fraction, typed


@dataclass(frozen=True)
class Track:
    """A function on tuples that changes only the first letters of their words."""

    on: Callable[[Shape], Shape]
    target: Mode
    proof: str


def track(action: Action) -> Track:
    return Track(action.shape, action.target, call("Action.track", action.proof))


@dataclass(frozen=True)
class Linear:
    """A statistic. `add` adds a multiple of `scale` times it to a sum."""

    scale: int
    add: Callable[[int, Shape, Sum], Sum]
    proof: str

    def plus(self, other: Linear, name: str = "plus") -> Linear:
        def add(k: int, shape: Shape, total: Sum) -> Sum:
            return other.add(k * self.scale, shape, self.add(k * other.scale, shape, total))

        proof = call(f"Linear.{name}", self.proof, other.proof)
        return Linear(self.scale * other.scale, add, proof)

    def minus(self, other: Linear) -> Linear:
        return self.plus(other.times(Fraction(-1), other.proof), "minus")

    def times(self, x: Fraction, proof: str) -> Linear:
        def add(k: int, shape: Shape, total: Sum) -> Sum:
            return self.add(k * x.numerator, shape, total)

        return Linear(self.scale * x.denominator, add, proof)

    def after(self, first: Track) -> Linear:
        proof = typed(call("Linear.after", "_", typed(self.proof), first.proof))
        return Linear(self.scale, lambda k, s, total: self.add(k, first.on(s), total), proof)


def fixed(mode: Mode, x: Fraction | int, type_: str = "") -> Linear:
    """A constant; with a type, one that is cast from that type."""

    def add(k: int, shape: Shape, total: Sum) -> Sum:
        total.constant += k * x.numerator
        return total

    text = typed(typed(fraction(x), type_), "Rat") if type_ else fraction(x)
    return Linear(x.denominator, add, call("Linear.const", text, mode=mode))


def from_table(number: int, scale: int, proof: str) -> Linear:
    return Linear(scale, lambda k, shape, total: total.read(number, k, shape), proof)


@dataclass(frozen=True)
class Test:
    """A property. `goal` gives a goal from which it follows, or from which its negation does."""

    goal: Callable[[bool, Shape], Goal]
    proof: str

    def negated(self, name: str = "not") -> Test:
        return Test(lambda truth, s: self.goal(not truth, s), call(f"Test.{name}", self.proof))

    def join(self, name: str, other: Test) -> Test:
        """`and`, `or` and `implies` join propositions; `all` and `any` join Booleans."""

        def goal(truth: bool, shape: Shape) -> Goal:
            first = self.goal(truth != (name == "implies"), shape)
            return joined(
                truth == (name in ("and", "all")), first, lambda: other.goal(truth, shape)
            )

        return Test(goal, call(f"Test.{name}", self.proof, other.proof))

    def after(self, first: Track) -> Test:
        proof = typed(call("Test.after", "_", typed(self.proof), first.proof))
        return Test(lambda truth, shape: self.goal(truth, first.on(shape)), proof)


def known(mode: Mode, value: bool) -> Test:
    return Test(lambda truth, _: truth == value, call("Test.known", str(value).lower(), mode=mode))


def accepted(store: TableStore, number: int, lemma: str) -> Test:
    def goal(truth: bool, shape: Shape) -> Goal:
        return Sum(store, -truth).read(number, 1 if truth else -1, shape).goal(NONNEGATIVE)

    return Test(goal, call("Test.table", lemma))


def at_most(store: TableStore, a: Linear, b: Linear) -> Test:
    difference = b.minus(a)

    def goal(truth: bool, shape: Shape) -> Goal:
        return difference.add(1 if truth else -1, shape, Sum(store, truth - 1)).goal(NONNEGATIVE)

    return Test(goal, call("Test.le", a.proof, b.proof))


def compared(store: TableStore, name: str, a: Linear, b: Linear) -> Test:
    up, down, difference = at_most(store, a, b), at_most(store, b, a), a.minus(b)
    between = up.join("and", down)

    def equal(truth: bool, shape: Shape) -> Goal:
        if truth:
            return difference.add(1, shape, Sum(store)).goal(NOUGHT)
        return between.goal(False, shape)

    same = Test(equal, "_")
    tests = {"le": up, "ge": down, "eq": same}
    tests |= {"gt": up.negated(), "lt": down.negated(), "ne": same.negated()}
    return Test(tests[name].goal, call(f"Test.{name}", a.proof, b.proof))


def residue(store: TableStore, mode: Mode, a: Linear, modulus: int, x: Fraction | int) -> Test:
    difference = a.minus(fixed(mode, x))

    def goal(truth: bool, shape: Shape) -> Goal:
        return difference.add(1, shape, Sum(store)).goal(Kind(difference.scale * modulus, truth))

    return Test(goal, call("Test.residue", a.proof, modulus, fraction(x)))


def defined(action: Action) -> Test:
    return Test(lambda truth, s: bool(action.on(s)) == truth, call("Test.defined", action.proof))


def returns(mode: Mode, first: Action, second: Action) -> Test:
    """The second map takes the image under the first back to the tuple."""

    def goal(truth: bool, shape: Shape) -> Goal:
        back = second.shape(first.shape(shape))
        if back == shape:
            return truth
        return differ(frame_of(mode, back), frame_of(mode, shape)) != truth

    both = call("Track.andThen", track(first).proof, "_", track(second).proof)
    return Test(goal, call("Test.sameTuple", typed(both), typed(call("Track.same", mode=mode))))


@dataclass(frozen=True)
class Tally:
    """Some properties. `exactly` gives a goal from which it follows how many of them hold."""

    length: int
    exactly: Callable[[int, Shape], Goal]
    proof: str


def tally(mode: Mode, tests: Sequence[Test]) -> Tally:
    if not tests:
        return Tally(0, lambda k, _: k == 0, call("Tally.nil", mode=mode))
    first, rest = cache(tests[0].goal), tally(mode, tests[1:])

    @cache
    def exactly(k: int, shape: Shape) -> Goal:
        def counting(truth: bool) -> Goal:
            return joined(True, first(truth, shape), lambda: rest.exactly(k - truth, shape))

        return joined(False, counting(False), lambda: k > 0 and counting(True))

    return Tally(len(tests), exactly, call("Tally.cons", tests[0].proof, rest.proof))


def once(a: Tally) -> Test:
    return Test(lambda truth, s: truth and a.exactly(1, s), call("Test.once", a.proof))


def at_most_once(a: Tally) -> Test:
    def goal(truth: bool, shape: Shape) -> Goal:
        return truth and joined(False, a.exactly(0, shape), lambda: a.exactly(1, shape))

    return Test(goal, call("Test.atMostOnce", a.proof))


def as_many(a: Tally, b: Tally) -> Test:
    def agree(k: int, shape: Shape) -> Goal:
        def same() -> Goal:
            return joined(True, b.exactly(k, shape), lambda: a.exactly(k, shape))

        return k > 0 and joined(False, agree(k - 1, shape), same)

    return Test(
        lambda truth, s: truth and agree(b.length, s), call("Test.asMany", a.proof, b.proof)
    )
