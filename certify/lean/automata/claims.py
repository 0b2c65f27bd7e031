"""Proofs of claims about tuples, for all the sizes of a range at once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import reduce

from certify.kernel.terms import lang
from certify.lean.automata import goals, maps, properties, runs
from certify.lean.automata.goals import Effort, Goal, Shape, Stuck, Sum
from certify.lean.automata.machines import Machines
from certify.lean.automata.properties import Test
from certify.lean.automata.sizes import Sizes, outside, sizes_of
from certify.lean.automata.tables import BACKWARD, FORWARD, MIRROR, Mode
from certify.lean.automata.tabulation import ATTEMPTS
from certify.lean.proof_text import BY_KERNEL, all_of, converted, witness
from certify.lean.statements import helper_forms
from certify.lean.statements.claims import AboutEach, AboutSets, of_each, targets, undoes
from certify.lean.statements.code import Code, NotExported, call, listed, typed
from certify.lean.statements.helper_forms import Property, conjunction, unnamed
from certify.lean.statements.patterns import is_palindromic, size_of
from certify.lean.statements.ranges import Range, SizedSet, set_of


class ForAllSizes:
    """Proofs for one claim, in which `c` and the fact that it is in the range are at hand."""

    def __init__(self, machines: Machines, scope: Range) -> None:
        self.machines, self.wording, self.scope = machines, machines.wording, scope

    def proof(self, assertion: AboutSets | AboutEach) -> str:
        over = set_of(assertion.over)
        if isinstance(assertion, lang.Partition):
            return self._partition(over, targets(assertion))
        if isinstance(assertion, lang.Bijection):
            return self._bijection(assertion.map, over, targets(assertion))
        if isinstance(assertion, lang.Inverse):
            bijection = self._bijection(assertion.map, over, targets(assertion))
            return all_of([bijection, self._of_each(assertion, over)])
        return self._of_each(assertion, over)

    def _of_each(self, assertion: AboutEach, over: SizedSet) -> str:
        said, carried = of_each(assertion)
        parts: list[str] = [converted(call(self._holds(over, said), "t", "member"))]
        if isinstance(assertion, lang.Table):
            for row in carried:
                holds = call(self._holds(over, runs.of_lengths(row, assertion.map)), "t", "member")
                parts.append(runs.proof(row, self.wording.map(assertion.map), holds))
        return f"fun t member => {all_of(parts)}"

    def _holds(self, over: SizedSet, said: Property) -> str:
        least = sizes_of(self.scope.spans, over.slope, over.shift).low
        said = self.machines.knowing(over.family, said, least)
        return self._always(over, lambda mode: self.machines.assertion(said, mode))

    def _always(self, over: SizedSet, test_in: Callable[[Mode], Test]) -> Code:
        """That each tuple of the set passes the test, in the first mode in which that is found."""
        if is_palindromic(over.family):
            return self._always_in(over, MIRROR, test_in(MIRROR))
        try:
            return self._always_in(over, BACKWARD, test_in(BACKWARD))
        except NotExported:
            with suppress(NotExported):
                return self._always_in(over, FORWARD, test_in(FORWARD))
            raise

    def _always_in(self, over: SizedSet, mode: Mode, test: Test) -> Code:
        """The range is used only as far as it is needed, which keeps the invariant small."""
        machines, store = self.machines, self.machines.store
        has = machines.test(helper_forms.In(over.family), mode)
        size = machines.linear(size_of(over.family), mode)
        least = sizes_of(self.scope.spans, over.slope, over.shift)
        sizes, effort, attempts = Sizes(), Effort(), 0
        while attempts < ATTEMPTS:
            goal = _either([has.negated(), *outside(store, mode, size, sizes), test])
            try:
                invariant = goals.invariant(store, goal, mode == MIRROR, effort)
            except Stuck as stuck:
                n = size.add(1, stuck.shape.least(), Sum(store)).constant // size.scale
                if sizes.has(n) and not least.has(n):
                    sizes = sizes.without(n, least)
                else:
                    effort, attempts = effort.beyond(stuck.shape), attempts + 1
                continue
            facts = machines.spelled(over.family, mode), converted(has.proof), converted(size.proof)
            arguments = sizes.text(), "_", typed(test.proof), witness(invariant), BY_KERNEL
            family = self.wording.family(over.family)
            lemma = call("Test.always_of", family, *facts, *arguments, mode=mode)
            return call(typed(lemma), over.size, "by in_range")
        raise NotExported("no finite invariant was found for it")

    def _member(self, part: SizedSet, home: SizedSet, f: lang.Map | None = None) -> Property:
        """That the tuple, or its image, is in the part, when the tuple itself is in `home`."""
        if part.slope != home.slope:
            raise NotExported("the sizes of its sets do not differ by constants")
        has: Property = helper_forms.In(part.family)
        size = size_of(part.family)
        if f:
            has, size = helper_forms.Image(has, f), lang.After(size, f)
        there = lang.Add(size_of(home.family), helper_forms.Cast("Int", part.shift - home.shift))
        return lang.And(has, lang.Cmp("==", size, there))

    def _tally(self, parts: Sequence[Property], mode: Mode) -> properties.Tally:
        return properties.tally(mode, [self.machines.test(part, mode) for part in parts])

    def _parts(
        self, over: SizedSet, parts: Sequence[SizedSet], of_part: Callable[[SizedSet], str]
    ) -> list[str]:
        """The list of the parts, and the proof that each tuple of each has its property."""
        proof = "Parts.nil"
        for part in reversed(parts):
            proof = call("Parts.cons", "by omega", converted(of_part(part)), proof)
        names = (f"({self.wording.family(p.family)}, {p.shift - over.shift})" for p in parts)
        return [listed(names), proof]

    def _partition(self, over: SizedSet, parts: Sequence[SizedSet]) -> str:
        def inside(part: SizedSet) -> str:
            return self._always(
                part, lambda mode: self.machines.test(self._member(over, part), mode)
            )

        tested = [self._member(part, over) for part in parts]
        once = self._always(over, lambda mode: properties.once(self._tally(tested, mode)))
        names, pieces = self._parts(over, parts, inside)
        return call(
            "partition_of", self.wording.family(over.family), names, converted(once), pieces
        )

    def _inverses(self, f: lang.Map, over: SizedSet) -> list[lang.Map]:
        """One for each way in which f acts on the tuples of the set."""
        if isinstance(unnamed(f), lang.Negate):
            return [f]
        inverses: dict[lang.Map, None] = {}

        def watching(mode: Mode) -> Test:
            action = self.machines.action(f, mode)
            inverses.clear()

            def goal(truth: bool, shape: Shape) -> Goal:
                if image := action.on(shape):
                    inverses[maps.inverse(image)] = None
                return bool(image)

            return Test(goal, "_")

        self._always(over, watching)
        return list(inverses)

    def _bijection(self, f: lang.Map, over: SizedSet, parts: Sequence[SizedSet]) -> str:
        inverses = self._inverses(f, over)
        lands: Property = helper_forms.Never()
        for part in reversed(parts):
            lands = lang.Or[Property, Property](self._member(part, over, f), lands)
        undoing = [undoes(g, f) for g in inverses]

        def forward(mode: Mode) -> Test:
            rest = self.machines.test(lands, mode).join(
                "and", properties.once(self._tally(undoing, mode))
            )
            return self.machines.test(helper_forms.Defined(f), mode).join("and", rest)

        def reached(part: SizedSet) -> str:
            sources = [
                conjunction(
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
                part, lambda m: properties.as_many(self._tally(sources, m), self._tally(holders, m))
            )

        there = converted(self._always(over, forward))
        names, back = self._parts(over, parts, reached)
        head = self.wording.map(f), self.wording.family(over.family)
        return call(
            "bijection_of", *head, names, listed(map(self.wording.map, inverses)), there, back
        )


def _either(ways: Sequence[Test]) -> Callable[[Shape], Goal]:
    some = reduce(lambda rest, way: way.join("or", rest), reversed(ways))
    return lambda shape: some.goal(True, shape)
