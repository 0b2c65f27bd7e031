"""The value of a form at a tuple's image under a map.

Here a case may repeat a group, and write a run whose length is an entry. It is cut at those items
into pieces, each of which is an ordinary case.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.linear.forms import Form, Move, Vector, backwards, states_of, summed
from certify.kernel.machines.chains import Block, chain, chains
from certify.kernel.meaning.alphabet import affine_classes, refine
from certify.kernel.meaning.evaluation import passes, value, whole
from certify.kernel.meaning.tuples import entry_names
from certify.kernel.numbers.algebraic import Number
from certify.kernel.terms import lang
from certify.kernel.terms.lang import TRUE
from certify.kernel.terms.rewriting import conjuncts, free, joined, memoized
from certify.kernel.terms.term import Terms

Items = Terms[lang.Item]


class Step(NamedTuple):
    """A block, or none, and how far on or back each of the steps is that may follow."""

    block: Block | None
    jumps: tuple[int, ...] = (1,)
    repeats: int | None = None  # the block writes a run of this entry, and its number is the length


def _looped(body: list[Step]) -> list[Step]:
    return [Step(None, (1, len(body) + 2)), *body, Step(None, (-len(body) - 1,))]


def _steps(blocks: tuple[Block, ...]) -> list[Step]:
    return [step for b in blocks for step in (_looped([Step(b)]) if b.loop else [Step(b)])]


def _cut(items: Items, lengths: frozenset[str]) -> tuple[list[list[lang.Item]], list[lang.Item]]:
    """What lies between the groups and the items that hold these lengths, and those themselves."""
    between: list[list[lang.Item]] = [[]]
    cuts: list[lang.Item] = []
    for item in items:
        if isinstance(item, lang.Group) or _variables(item) & lengths:
            between.append([])
            cuts.append(item)
        else:
            between[-1].append(item)
    return between, cuts


def _variables(item: lang.Item) -> frozenset[str]:
    if isinstance(item, lang.Run):
        return frozenset([item.variable] if item.variable else [])
    return free(item) if isinstance(item, lang.Entry) else frozenset()


def _plain(left: Items, right: Items, guard: lang.Condition) -> list[Step]:
    """A piece, with those conditions that are about its own entries."""
    tests = [test for test in conjuncts(guard) if free(test) <= entry_names(left)]
    return _steps(chain(lang.Case(left, right, joined(lang.And, tests, TRUE))))


def _piece(old: lang.Item, new: lang.Item, guard: lang.Condition) -> list[Step]:
    match old, new:
        case lang.Group(), lang.Group(right):
            return _looped(_case(old.items, right, guard))
        case lang.Entry(lang.Var() as m), lang.Run(lang.Entry(entry), name, extra, least) if (
            name == m.name
        ):
            guard = lang.And(guard, lang.Cmp(">=", m, lang.Int(max(least, -extra))))
            length = Terms(lang.Entry(lang.Add(m, lang.Int(extra))))
            step, *never = _plain(Terms(old), length, guard)  # a guard that is false adds a step
            return [step._replace(repeats=whole(value(entry, {}), "an entry")), *never]
    raise Undecided("the two sides of a case do not have their groups and runs in the same order")


def _case(left: Items, right: Items, guard: lang.Condition) -> list[Step]:
    lengths = entry_names(left) & {item.variable for item in right if isinstance(item, lang.Run)}
    (read, old), (written, new) = _cut(left, lengths), _cut(right, lengths)
    if len(old) != len(new):
        raise Undecided("the two sides of a case do not have the same groups and runs")
    steps = _plain(Terms(*read[0]), Terms(*written[0]), guard)
    for i, cut in enumerate(zip(old, new, strict=True), 1):
        steps += _piece(*cut, guard) + _plain(Terms(*read[i]), Terms(*written[i]), guard)
    return steps


def _flat(items: Items) -> Iterator[lang.Item]:
    for item in items:
        yield from item.items if isinstance(item, lang.Group) else [item]


def _program(stage: lang.Map) -> list[list[Step]]:
    """The steps of each case. Its pieces are independent if no variable is repeated, no condition
    is about two of them, and no gap is left out; `chain` refuses the first two."""
    if not isinstance(stage, lang.Cases):
        return [_steps(blocks) for blocks in chains(stage, 0)]
    for case in stage.cases:
        chain(lang.Case(Terms(*_flat(case.left)), Terms(), case.guard))
    return [_case(case.left, case.right, case.guard) for case in stage.cases]


def _written(block: Block) -> int:
    """The entry of a block that only writes."""
    match block.test:
        case lang.Cmp("==", _, lang.Int(entry)):
            return entry
    raise Undecided("a map has to say what each entry becomes")


@cache
def run(form: Form, state: Any, entry: int, length: int) -> Vector:
    vector = {state: 1}
    for _ in range(length):
        vector = form.step(vector, entry)
    return vector


def growth(form: Form, entry: int) -> tuple[int, int]:
    """A period k and an order d such that the entry's matrix M has M^d (M^k - 1)^d = 0.

    Then for n >= d, on each residue class modulo k, M^n is a polynomial in n of degree below d.
    """

    def difference(vector: Vector, period: int) -> Vector:
        runs = [(k, run(form, state, entry, period + 1)) for state, k in vector.items()]
        later = [(target, k * f) for k, at in runs for target, f in at.items()]
        return summed([*later, *((s, -k) for s, k in form.step(vector, entry).items())])

    for period in range(1, limits.CYCLE + 1):
        vectors = [{state: 1} for state in states_of(form)]
        for order in range(1, limits.CYCLE + 1):
            if not any(vectors := [difference(vector, period) for vector in vectors]):
                return period, order
    raise Undecided(f"a statistic is not a polynomial in the length of a run of {entry}s")


@memoized
def through(stage: lang.Map, form: Form) -> Form:
    """The sum, over the ways in which a map matches, of a form without links at the image.

    A state is a case, a step of it that reads or else its end, and a state of the form.
    """
    if isinstance(stage, lang.Reverse):
        return backwards(form)
    cases = [[*steps, Step(None, ())] for steps in _program(stage)]

    def settled(case: int, i: int, vector: Vector) -> Iterator[tuple[Any, Number]]:
        """Go on from step i, up to the steps that read. Each loop holds such a step."""
        waiting = [(i, vector)]
        while waiting:
            i, vector = waiting.pop()
            block, jumps, _ = cases[case][i]
            if not jumps or (block and block.reads):
                yield from (((case, i, state), k) for state, k in vector.items())
                continue
            vector = form.step(vector, _written(block)) if block else vector
            waiting += [(i + jump, vector) for jump in jumps]

    @cache
    def moves(place: Any, _: int, b: int) -> list[Move]:
        case, i, state = place
        block, repeats = cases[case][i].block, cases[case][i].repeats
        if block is None or not passes(block.test, b):
            return []
        x = block.sign * b + block.shift
        entry, length = (x, int(block.writes)) if repeats is None else (repeats, x)
        reached = summed(settled(case, i + 1, run(form, state, entry, length)))
        return [(target, k, False) for target, k in reached.items()]

    alphabets, degree = [], form.degree
    for block, _, repeats in (step for case in cases for step in case):
        if block and block.reads:
            written = form.alphabet
            if repeats is not None:
                period, order = growth(form, repeats)
                written = refine(cuts=range(order + 1), modulus=period)
                degree = max(degree, order - 1)
            alphabets += [affine_classes(block.test, "b"), written.before(block.sign, block.shift)]
    return Form(
        summed(start for case in range(len(cases)) for start in settled(case, 0, form.start)),
        moves,
        lambda place: form.end(place[2]) * (place[1] == len(cases[place[0]]) - 1),
        refine(*alphabets),
        degree,
    )
