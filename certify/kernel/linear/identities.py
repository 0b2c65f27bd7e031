"""Goals that a form is 0 on a set, and the invariant vector spaces that prove them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from math import gcd, lcm
from typing import Any, NamedTuple

from certify.kernel import limits
from certify.kernel.claims import goals as machines
from certify.kernel.claims import invariants
from certify.kernel.claims.claim_sets import parts
from certify.kernel.claims.invariants import Goal
from certify.kernel.claims.values import DEFINED, value_goals
from certify.kernel.limits import Rejected, Undecided
from certify.kernel.linear.forms import Form, Vector, constant_form, plus, times
from certify.kernel.linear.from_terms import Stages, form_of, has_links, reading_for, split, ways
from certify.kernel.linear.pairs import grid
from certify.kernel.linear.readings import ZIPPED, zipped
from certify.kernel.machines.families import Family, Set, tuples_of
from certify.kernel.machines.machine import Machine
from certify.kernel.meaning.tuples import stages
from certify.kernel.meaning.values import Measure, first_stages, maps_in_any_branch, needs_only_maps
from certify.kernel.numbers.polynomials import effort
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, TRUE, ZERO, C
from certify.kernel.terms.rewriting import conjuncts, contains, joined, minus, total_of
from certify.kernel.witnesses import Inquiry

Place = tuple[int, int | None]  # a state of the acceptor, and what is kept of the last entry
_HOLDS = "each tuple has the property"


class Identity(NamedTuple):
    """The form is 0 on each tuple on which the goal's machine has a run, and that is in range."""

    goal: Goal
    form: Form
    reading: int

    def read(self, m: Machine) -> Machine:
        return zipped(m) if self.reading == ZIPPED else m


def identities(
    what: str, term: Measure, over: Set, scope: lang.Condition | None, maps: Stages = ()
) -> Iterator[Goal | Identity]:
    """A statistic or property has a value on a set, or on its image under a symmetry, and that
    value is 0 or false."""
    (wider, selected), reading = split(over.family), reading_for(over.family, term)
    domain = machines.accepting(over._replace(family=wider))
    begun = []
    if needs_only_maps(term):
        begun = [part for f in maps_in_any_branch(term) for part in first_stages(f)]
    else:
        yield from value_goals(term, domain, over, scope)
    errors = [(DEFINED, plus(ways(f, reading), constant_form(1), -1)) for f in begun]
    for name, error in [*dict.fromkeys(errors), (what, form_of(term, reading, maps))]:
        error = error if selected is TRUE else times(form_of(selected, reading), error)
        yield Identity(Goal(name, domain, over, scope), error, reading)


def _every(every: lang.Every, scope: lang.Condition) -> Sequence[Goal | Identity]:
    """Goals about machines where there are such; and else identities, for one part at a time."""
    over, tests = tuples_of(every.over), conjuncts(every.property)
    machines.accepting(over._replace(family=split(over.family)[0]))  # every method needs it
    try:
        return list(machines.goals(every, scope))
    except Undecided:
        if len(tests) > 1:
            return [goal for test in tests for goal in _every(lang.Every(test, every.over), scope)]
        [test] = tests
        if isinstance(test, lang.Cmp) and test.op == "==":
            return list(identities(_HOLDS, minus(test.left, test.right), over, scope))
        if has_links(every) or contains(test, lang.Linear, lang.Running, lang.Group):
            return _never_fails(test, over, scope)
        raise


def _never_fails(
    test: lang.Property, over: Set, scope: lang.Condition
) -> Sequence[Goal | Identity]:
    """An inequality may have no form. It can still hold on the wider family, whatever the pairs."""
    wider, selected = split(over.family)
    try:
        return list(identities(_HOLDS, lang.Not(test), over, scope))
    except Undecided:
        if has_links(test) or selected is TRUE:
            raise
    return list(machines.every(test, over._replace(family=wider), scope))


def _partition(partition: lang.Partition, scope: lang.Condition) -> Iterator[Goal | Identity]:
    """The sets are selected from one set. Each tuple of that is in as many parts as wholes."""
    sets = [tuples_of(partition.over), *parts(partition)]
    base, *others = {own._replace(family=own.family._replace(properties=())) for own in sets}
    if others:
        raise Undecided("with pairs of entries, the parts have to be selected from one set")
    tests = [joined(lang.And, part.family.properties, TRUE) for part in sets]
    indicators: list[lang.Statistic] = [lang.If(test, ONE, ZERO) for test in tests]
    whole, *pieces = indicators
    error = minus(whole, total_of(pieces))
    return identities("each tuple is in exactly one part", error, base, scope)


def goals(assertion: lang.AboutTuples, scope: lang.Condition) -> Sequence[Goal | Identity]:
    """A claim about tuples holds if all its goals do."""
    if isinstance(assertion, lang.Partition) and has_links(assertion):
        return list(_partition(assertion, scope))
    if isinstance(assertion, lang.Every):
        return _every(assertion, scope)
    return list(machines.goals(assertion, scope))


def emptiness(over: Set, scope: lang.Condition) -> Goal | Identity:
    if split(over.family)[1] is TRUE:
        return machines.emptiness(over, scope)
    return next(identities("the set is empty", ONE, over, scope))


def has_no_run(over: Set, scope: lang.Condition) -> bool:
    """Whether a machine shows, with no witness, that a set is empty throughout the range."""
    wider = over._replace(family=split(over.family)[0])
    return not machines.emptiness(wider, scope).machine(windowed=True, sized=False).starts


def symmetric(family: Family, statistics: Sequence[lang.Statistic]) -> Iterator[Goal | Identity]:
    """Each generator keeps the family, the size and the statistics. It keeps a part of a finite set
    if it takes that part into itself."""
    wider, selected = split(family)
    yield from machines.symmetric(wider, [])
    over = Set(family._replace(symmetries=()), C)
    for g in family.symmetries:
        outside = lang.Not(selected)
        yield from identities("the symmetry keeps the family", outside, over, None, (*stages(g),))
        for change in (minus(s, lang.After(s, g)) for s in statistics):
            yield from identities("the symmetry keeps the statistic", change, over, None)


def _primitive(vector: Vector) -> Vector:
    """The multiple whose coordinates are integers with no common factor."""
    unit = lcm(*(x.denominator for x in vector.values()))
    common = gcd(*(x.numerator for x in vector.values()))
    return {state: x * unit // common for state, x in vector.items()}


class Spaces:
    """A space of vectors for each place, by a basis in echelon form.

    A place keeps nothing of the last entry if no linked move can follow. Otherwise it keeps its
    class where pairs are adjacent, and so overlap. Other pairs do not: a word is read pair by pair,
    for which the grid has enough pairs, and the entry itself is kept.
    """

    def __init__(self, identity: Identity, windowed: bool) -> None:
        self.m = identity.read(identity.goal.machine(windowed, sized=False))
        self.form, own = identity.form, grid(identity.form, self.m.alphabet)
        self.entries = own.entries()
        overlap = any(link.kind == "adjacent" for link in self.form.links)
        self._kept = own.alphabet.class_of if overlap else int
        self.bases: dict[Any, dict[Any, Vector]] = defaultdict(dict)  # each by its first state

    def add(self, place: Any, vector: Vector) -> bool:
        """Put a vector into the space of a place, and tell whether it was outside."""
        limits.spend(40 + 5 * len(vector) + len(self.bases[place]))
        vector = _primitive(vector)
        for pivot, row in self.bases[place].items():
            if k := vector.get(pivot):
                limits.spend(3 * (len(vector) + len(row)) * effort(vector.values(), row.values()))
                scale, both = row[pivot], vector | row
                vector = {s: x for s in both if (x := scale * vector.get(s, 0) - k * row.get(s, 0))}
        if vector:
            self.bases[place][next(iter(vector))] = _primitive(vector)
        return bool(vector)

    def step(
        self, states: Iterable[int], vector: Vector, a: int, b: int
    ) -> tuple[list[Place], Vector]:
        """Where the entry b leads after the entry a."""
        targets = sorted({target for q in states for target, _ in self.m.moves(q, b)})
        vector = self.form.step(vector, b, a) if targets else {}
        last = self._kept(b) if any(map(self.form.waits, vector)) else None
        return [(target, last) for target in targets], vector

    def steps(self, last: int | None) -> Iterator[tuple[int, int]]:
        """Entries a and b that stand for all."""
        before = [0] if last is None else [a for a in self.entries if self._kept(a) == last]
        return product(before, self.entries)


def _vanishes(identity: Identity, inquiry: Inquiry) -> None:
    """The spaces hold the start, and are closed under the steps. The vector after any other entries
    is a combination of those after these. So by induction the spaces of a state of the acceptor
    span the vector of each partial run there; and where a run can end, the value is 0 on them.

    The witness spans them by words. Each is an earlier word, counted from 1 after the empty word,
    with one more step, and offers its vector wherever the acceptor may then be.
    """
    windowed, words = inquiry.ask("spaces", identity)
    spaces = Spaces(identity, windowed)
    starts: list[Place] = [(q, None) for q, _ in spaces.m.starts]
    reached = [(starts, identity.form.start)]
    for earlier, a, b in words:
        if not (0 <= earlier < len(reached) and {a, b} <= {0, *spaces.entries}):
            raise Rejected("an invariant has a word that is not made of its steps")
        places, vector = reached[earlier]
        reached.append(spaces.step({q for q, _ in places}, vector, a, b))
    spanning = [(at, v) for places, v in reached for at in places if spaces.add(at, v)]
    for (q, last), vector in spanning:
        if spaces.m.ends[q] and identity.form.value(vector):
            raise Rejected("an invariant allows a tuple to end with the wrong value")
        for targets, then in (spaces.step([q], vector, *own) for own in spaces.steps(last)):
            if any(spaces.add(target, then) for target in targets):
                raise Rejected("an invariant misses a vector that can be reached")


def establish(goal: Goal | Identity, inquiry: Inquiry) -> None:
    if isinstance(goal, Identity):
        _vanishes(goal, inquiry)
    else:
        invariants.establish(goal, inquiry)
