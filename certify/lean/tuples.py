"""Claims about tuples: what they say in Lean, and their proofs and refutations."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import reduce
from typing import NamedTuple

from certify.kernel.machines.counterexamples import fault
from certify.kernel.machines.families import gather, members
from certify.kernel.terms import lang
from certify.kernel.terms.alphabet import straight
from certify.kernel.terms.lang import ONE
from certify.kernel.terms.rewriting import bare, occurrences
from certify.kernel.terms.term import Term
from certify.kernel.terms.tuples import Entries
from certify.lean import goals, helper_forms, maps, ranges, rows, shapes, tests
from certify.lean.code import (
    AND,
    ARROW,
    BY_KERNEL,
    LOOSE,
    RELATION,
    Code,
    NotExported,
    call,
    converted,
    infix,
    listed,
    typed,
    witness,
    wrapped,
)
from certify.lean.entries import Entry, on_integers, unnamed
from certify.lean.goals import Effort, Goal, Shape, Stuck, Sum
from certify.lean.machines import ATTEMPTS, is_computable, membership
from certify.lean.maps import BACKWARD, FORWARD, MIRROR
from certify.lean.numbers import Numbers
from certify.lean.ranges import Range, Sizes
from certify.lean.tables import Shelf
from certify.lean.tests import Linear, Test
from certify.lean.wording import Wording, integers, needed

MEMBERS = 300


class Set(NamedTuple):
    """The tuples of a family that have the size slope * c + shift."""

    family: Term
    slope: int
    shift: int
    size: str

    def text(self, wording: Wording) -> str:
        return call(wording.family(self.family), self.size)


def set_of(term: Term) -> Set:
    _, family, size = unnamed(term)
    family, generators = shapes.without_classes(family)
    if generators:
        raise NotExported("it is a claim about the tuples of classes")
    try:
        size = on_integers(size)
    except NotExported:
        raise NotExported("the size of a set has a division") from None
    if not ranges.is_linear(size) or occurrences(size, lang.Mod):
        raise NotExported("the size of a set is not linear in c")
    slope, shift = straight(bare(size), "c")
    return Set(family, int(slope), int(shift), integers(size, {"c": "c"}))


def targets(assertion: Term) -> list[Set]:
    return [set_of(part) for part in getattr(assertion, "parts", None) or assertion[4:]]


def of_each(assertion: Term) -> tuple[Term, list[rows.Carried]]:
    """What is said of each tuple of the set."""
    match assertion:
        case lang.Table(statistic):
            if needed(statistic):
                raise NotExported("the statistic of a table may have no value")
            return rows.said(assertion)
        case lang.Inverse(g, f):
            return lang.And(
                helper_forms.Image(helper_forms.Defined(g), f), helper_forms.Undone(f, g)
            ), []
        case lang.Induction(invariant, formula):
            return of_each(lang.Every(lang.Cmp("==", invariant, formula), assertion.over))
    return rows.conjunction([*needed(assertion.property), assertion.property]), []


def statement(wording: Wording, assertion: Term, assumed: bool) -> str:
    """For one c. What is assumed leaves out that its parts have values, and so assumes less."""
    if isinstance(assertion, lang.Sends):
        argument, image = (listed(unnamed(t).entries) for t in assertion[2:])
        found = call(f"{wrapped(wording.map(assertion.map))}.image", argument)
        return infix(found, "=", call("some", image), RELATION)
    over = set_of(assertion.over).text(wording)
    if isinstance(assertion, lang.Listing):
        return call("Lists", listed(listed(unnamed(t).entries) for t in assertion.tuples), over)
    if isinstance(assertion, (lang.Partition, lang.Bijection, lang.Inverse)):
        parts = listed(part.text(wording) for part in targets(assertion))
        if isinstance(assertion, lang.Partition):
            return call("Partition", over, parts)
        bijection = call("Bijection", wording.map(assertion.map), over, parts)
        if isinstance(assertion, lang.Bijection):
            return bijection
    said, carried = (assertion.property, []) if assumed else of_each(assertion)
    body = wording.asserted(said, "t")
    if isinstance(assertion, lang.Table):
        lines = [wrapped(wording.asserted(part, "t"), AND + 1) for part in _conjuncts(said)]
        more = [wrapped(own.statement(wording.map(assertion.map))) for own in carried]
        first = " ∧\n    ".join(lines)
        first = f"({first})" if more and len(lines) > 1 else first
        body = Code("\n    " + " ∧\n    ".join([first, *more]), AND)
    each = Code(f"∀ t, {infix(call(over, 't'), '→', body, ARROW)}".replace(" \n", "\n"), LOOSE)
    return f"{bijection} ∧\n    {each}" if isinstance(assertion, lang.Inverse) else each


def _conjuncts(term: Term) -> list[Term]:
    return [term.left, *_conjuncts(term.right)] if isinstance(term, lang.And) else [term]


def _joined(parts: Sequence[str]) -> str:
    return parts[0] if len(parts) == 1 else f"⟨{', '.join(parts)}⟩"


class Prover:
    """Proofs for one claim, in which `c` and the fact that it is in the range are at hand."""

    def __init__(self, numbers: Numbers, scope: Range) -> None:
        self.numbers, self.scope = numbers, scope
        self.machines, self.wording = numbers.machines, numbers.wording

    def proof(self, assertion: Term) -> str:
        if isinstance(assertion, lang.Sends):
            return BY_KERNEL
        try:
            if not isinstance(assertion, lang.Listing):
                return self._in_general(assertion)
            if not set_of(assertion.over).slope:
                return self._at(assertion, 0)
            raise NotExported(f"it lists a set for more than {ranges.FEW} values of c")
        except NotExported:
            if (values := self.scope.values()) is None:
                raise
        if not self.scope.matters:
            return self._at(assertion, values[0])
        return self.scope.by_cases(lambda c: self._at(assertion, c))

    def _listed(self, own: Set, c: int, tuples: Sequence[Entries] | None = None) -> str:
        size = own.slope * c + own.shift
        if self.numbers.total(ONE, own.family).at(size) > MEMBERS:
            raise NotExported(f"a set that has to be listed has more than {MEMBERS} tuples")
        if self.wording.source.parameters(self.wording.family(own.family)):
            raise NotExported("a set that has to be listed is defined by an invariant")
        if tuples is None:
            tuples = members(gather(bare(own.family)), size)
        return self.numbers.listing(own.family, size, tuples)

    def _at(self, assertion: Term, c: int) -> str:
        """For one c, by looking at each tuple."""
        over = set_of(assertion.over)
        if isinstance(assertion, lang.Listing):
            given = [tuple(unnamed(t).entries) for t in assertion.tuples]
            return converted(self._listed(over, c, given))
        source, found = self._listed(over, c), []
        if isinstance(assertion, (lang.Partition, lang.Bijection, lang.Inverse)):
            parts = "Listed.nil"
            for part in reversed(targets(assertion)):
                parts = call("Listed.cons", self._listed(part, c), parts)
            f = [] if isinstance(assertion, lang.Partition) else [self.wording.map(assertion.map)]
            lemma = "Method.Lists.bijection" if f else "Method.Lists.partition"
            found.append(converted(call(lemma, *f, source, parts, BY_KERNEL)))
        if not isinstance(assertion, (lang.Partition, lang.Bijection)):
            said, carried = of_each(assertion)
            if carried or not is_computable(said):
                raise NotExported("Lean cannot evaluate it tuple by tuple")
            text = f"fun t => {self.wording.asserted(said, 't')}"
            found.append(converted(call("Method.Lists.every", source, BY_KERNEL, P=text)))
        return _joined(found)

    def _in_general(self, assertion: Term) -> str:
        over, found = set_of(assertion.over), list[str]()
        if isinstance(assertion, lang.Partition):
            return self._partition(over, targets(assertion))
        if isinstance(assertion, (lang.Bijection, lang.Inverse)):
            found.append(self._bijection(assertion.map, over, targets(assertion)))
        if not isinstance(assertion, lang.Bijection):
            said, carried = of_each(assertion)
            parts: list[str] = [converted(call(self._holds(over, said), "t", "member"))]
            for own in carried:
                holds = call(self._holds(over, own.property(assertion.map)), "t", "member")
                parts.append(own.proof(self.wording.map(assertion.map), holds))
            found.append(f"fun t member => {_joined(parts)}")
        return _joined(found)

    def _holds(self, over: Set, said: Term) -> str:
        said = self.machines.knowing(over.family, said)
        return self._always(over, lambda mode: self.machines.assertion(said, mode))

    def _always(self, over: Set, test_in: Callable[[str], Test]) -> Code:
        """That each tuple of the set passes the test, in the first mode in which that is found."""
        if shapes.is_palindromic(over.family):
            return self._always_in(over, MIRROR, test_in(MIRROR))
        try:
            return self._always_in(over, BACKWARD, test_in(BACKWARD))
        except NotExported:
            with suppress(NotExported):
                return self._always_in(over, FORWARD, test_in(FORWARD))
            raise

    def _always_in(self, over: Set, mode: str, test: Test) -> Code:
        """The range is used only as far as it is needed, which keeps the invariant small."""
        machines, shelf = self.machines, self.machines.shelf
        has = machines.test(membership(over.family), mode)
        size = machines.linear(shapes.size_of(over.family), mode)
        least = ranges.sizes(self.scope.spans, over.slope, over.shift)
        sizes, effort, attempts = Sizes(), Effort(), 0
        while attempts < ATTEMPTS:
            goal = _either([has.negated(), *_outside(shelf, mode, size, sizes), test])
            try:
                found = goals.invariant(shelf, goal, mode == MIRROR, effort)
            except Stuck as stuck:
                n = size.add(1, stuck.shape, Sum(shelf)).constant // size.scale
                if sizes.has(n) and not least.has(n):
                    sizes = sizes.without(n, least)
                else:
                    effort, attempts = effort.beyond(stuck.shape), attempts + 1
                continue
            facts = machines.spelled(over.family, mode), converted(has.proof), converted(size.proof)
            arguments = sizes.text(), "_", typed(test.proof), witness(found), BY_KERNEL
            family = self.wording.family(over.family)
            lemma = call("Test.always_of", family, *facts, *arguments, mode=mode)
            return call(typed(lemma), over.size, "by in_range")
        raise NotExported("no finite invariant was found for it")

    def _member(self, part: Set, own: Set, f: Term | None = None) -> Term:
        """That the tuple, or its image, is in the part, when the tuple itself is in its own set."""
        if part.slope != own.slope:
            raise NotExported("the sizes of its sets do not differ by constants")
        has, size = membership(part.family), shapes.size_of(part.family)
        has, size = (helper_forms.Image(has, f), lang.After(size, f)) if f else (has, size)
        there = lang.Add(
            shapes.size_of(own.family), helper_forms.Cast("Int", part.shift - own.shift)
        )
        return lang.And(has, lang.Cmp("==", size, there))

    def _tally(self, parts: Sequence[Term], mode: str) -> tests.Tally:
        return tests.tally(mode, [self.machines.test(part, mode) for part in parts])

    def _parts(self, over: Set, parts: Sequence[Set], of_part: Callable[[Set], str]) -> list[str]:
        """The list of the parts, and the proof that each tuple of each has its property."""
        proof = "Parts.nil"
        for part in reversed(parts):
            proof = call("Parts.cons", "by omega", converted(of_part(part)), proof)
        names = (f"({self.wording.family(p.family)}, {p.shift - over.shift})" for p in parts)
        return [listed(names), proof]

    def _partition(self, over: Set, parts: Sequence[Set]) -> str:
        def inside(part: Set) -> str:
            return self._always(
                part, lambda mode: self.machines.test(self._member(over, part), mode)
            )

        tested = [self._member(part, over) for part in parts]
        once = self._always(over, lambda mode: tests.once(self._tally(tested, mode)))
        names, pieces = self._parts(over, parts, inside)
        return call(
            "partition_of", self.wording.family(over.family), names, converted(once), pieces
        )

    def _inverses(self, f: Term, over: Set) -> list[Term]:
        """One for each way in which f acts on the tuples of the set."""
        found: dict[Term, None] = {}

        def watching(mode: str) -> Test:
            action = self.machines.action(f, mode)
            found.clear()

            def goal(truth: bool, shape: Shape) -> Goal:
                if image := action.on(shape):
                    found[maps.inverse(image)] = None
                return bool(image)

            return Test(goal, "_")

        self._always(over, watching)
        return list(found)

    def _bijection(self, f: Term, over: Set, parts: Sequence[Set]) -> str:
        inverses = self._inverses(f, over)
        lands = helper_forms.Never()
        for part in reversed(parts):
            lands = lang.Or(self._member(part, over, f), lands)
        undoing = [
            lang.And(helper_forms.Image(helper_forms.Defined(g), f), helper_forms.Undone(f, g))
            for g in inverses
        ]

        def forward(mode: str) -> Test:
            rest = self.machines.test(lands, mode).join(
                "and", tests.once(self._tally(undoing, mode))
            )
            return self.machines.test(helper_forms.Defined(f), mode).join("and", rest)

        def reached(part: Set) -> str:
            sources = [
                rows.conjunction(
                    [
                        helper_forms.Defined(g),
                        self._member(over, part, g),
                        helper_forms.Undone(g, f),
                    ]
                )
                for g in inverses
            ]
            holders = [self._member(other, part) for other in parts]
            return self._always(
                part, lambda m: tests.as_many(self._tally(sources, m), self._tally(holders, m))
            )

        there = converted(self._always(over, forward))
        names, back = self._parts(over, parts, reached)
        head = self.wording.map(f), self.wording.family(over.family)
        return call(
            "bijection_of", *head, names, listed(map(self.wording.map, inverses)), there, back
        )

    def refutation(self, assertion: Term, claim: str, c: int, t: Entries) -> str:
        """A contradiction from the claim for this c, which fails at the tuple t."""
        at = listed(t)
        match assertion:
            case lang.Sends():
                return call("absurd", claim, BY_KERNEL)
            case lang.Listing(_, tuples):
                return call(
                    "absurd",
                    f"{claim}.1" if len(set(tuples)) < len(tuples) else f"{claim}.2 {at}",
                    BY_KERNEL,
                )
            case lang.Partition() if is_computable(assertion):
                return call("absurd", call(claim, at), BY_KERNEL)
            case lang.Partition():
                raise NotExported("Lean cannot evaluate it tuple by tuple")
            case lang.Bijection():
                return self._no_bijection(assertion, claim, c, t)
        said, carried = of_each(assertion)
        if not is_computable(assertion):
            return self._failing_test(assertion, call(claim, at, BY_KERNEL), t)
        if isinstance(assertion, lang.Inverse):
            found = fault(bare(assertion), c, t, False)
            if not (found and found.kind == "inverse"):
                return self._no_bijection(assertion, f"{claim}.1", c, t)
            claim = f"{claim}.2"
        held = wrapped(call(claim, at, BY_KERNEL))
        return call("absurd", rows.failing(assertion, held, c, t) if carried else held, BY_KERNEL)

    def _failing_test(self, assertion: Term, held: str, t: Entries) -> str:
        said, carried = of_each(assertion)
        if carried or isinstance(assertion, lang.Inverse) or not is_computable(assertion.over):
            raise NotExported("Lean cannot evaluate it tuple by tuple")
        mode, word = (BACKWARD, t[::-1]) if occurrences(said, lang.Run) else (FORWARD, t)
        test = self.machines.assertion(said, mode)
        if test.goal(False, Shape(tuple(map(Entry, word)), False)) is not True:
            raise NotExported("the claims of the axioms do not show that it fails")
        shape = reduce(lambda rest, x: [3, Entry(x), rest], reversed(word), list[object]([1]))
        return call(
            call("Test.fails_at", typed(test.proof), witness(shape), BY_KERNEL), converted(held)
        )

    def _no_bijection(self, assertion: Term, claim: str, c: int, t: Entries) -> str:
        if not is_computable(assertion):
            raise NotExported("Lean cannot evaluate it tuple by tuple")
        over = set_of(assertion.over)
        sets = (
            call(self.wording.family(p.family), p.slope * c + p.shift) for p in targets(assertion)
        )
        named = {"f": self.wording.map(assertion.map), "sets": listed(sets)}
        lemma = call("not_bijection", self._listed(over, c), listed(t), BY_KERNEL, **named)
        return call(lemma, converted(claim))


def _outside(shelf: Shelf, mode: str, size: Linear, sizes: Sizes) -> Iterator[Test]:
    """The ways in which a size can fail to be one of these."""
    if sizes.low is not None:
        yield tests.at_most(shelf, tests.fixed(mode, sizes.low), size).negated()
    if sizes.high is not None:
        yield tests.at_most(shelf, size, tests.fixed(mode, sizes.high)).negated()
    if sizes.modulus > 1:
        some = tests.known(mode, False)
        for r in reversed(sizes.remainders):
            some = tests.residue(shelf, mode, size, sizes.modulus, r).join("or", some)
        yield some.negated()


def _either(ways: Sequence[Test]) -> Callable[[Shape], Goal]:
    some = reduce(lambda rest, way: way.join("or", rest), reversed(ways))
    return lambda shape: some.goal(True, shape)
