"""Invariants, relatives and choices by cases, replaced by tables wherever a guard holds."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial, reduce
from itertools import islice
from typing import Generic, NamedTuple, TypeVar

from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP, ONE, TRUE, ZERO, B, C
from certify.kernel.terms.rewriting import Sort, contains, occurrences
from certify.kernel.terms.term import Term, Terms
from certify.lean.automata import properties
from certify.lean.automata.goals import joined
from certify.lean.automata.machines import Extension, Machines
from certify.lean.automata.properties import Test
from certify.lean.automata.tables import BACKWARD, FORWARD, MIRROR, Mode
from certify.lean.proof_text import COMPARISONS, converted
from certify.lean.relatives import masks
from certify.lean.relatives.guides import REDUCED, Guides
from certify.lean.statements import helper_forms
from certify.lean.statements.cases import squeezed
from certify.lean.statements.code import NotExported, call, function, typed
from certify.lean.statements.helper_forms import (
    Property,
    Statistic,
    after,
    conjunction,
    unnamed,
    where,
)
from certify.lean.statements.integers import integer_value, unknown_form
from certify.lean.statements.patterns import is_palindromic, size_of, without_classes
from certify.lean.statements.ranges import range_of
from certify.lean.statements.statistics import constant, factors, is_computable

_OPEN = (lang.Opaque, lang.Least, lang.Greatest, lang.The)  # the forms that need a rule
_CHOICES = 8
_Outer = TypeVar("_Outer", bound=Term)
_STARTS_POSITIVE = lang.Match(Terms(lang.Test(lang.Cmp(">", B, ZERO)), GAP))


class Premise(NamedTuple):
    """A claim of an axiom. `hypothesis` declares it, and gives the variable that stands for it."""

    claim: lang.Claim
    hypothesis: Callable[[], str]


class Rule(NamedTuple):
    """By the lemma, something is equal to the formula wherever the guard holds."""

    guard: Property
    formula: Statistic
    lemma: str


class _Occurrence(NamedTuple, Generic[Sort]):
    """A part of a term, the maps through which it is taken, and a way to replace it."""

    part: Statistic
    maps: tuple[lang.Map, ...]
    rebuilt: Callable[[Statistic], Sort]

    def within(self, outer: Callable[[Sort], _Outer], *maps: lang.Map) -> _Occurrence[_Outer]:
        return _Occurrence(self.part, (*maps, *self.maps), lambda new: outer(self.rebuilt(new)))


def _has_table(term: Term) -> bool:
    """Whether it can do without rules."""
    branches = (
        side for cases in occurrences(term, lang.If) for side in (cases.then, cases.otherwise)
    )
    return is_computable(term) and all(constant(side) is not None for side in branches)


def _first(term: Statistic, forms: tuple[type[Term], ...]) -> _Occurrence[Statistic] | None:
    """The first part that has one of these forms, outside choices by cases and relatives."""
    if type(term) in forms:
        return _Occurrence(term, (), lambda new: new)
    match term:
        case lang.Def(_, body) if not _has_table(term):
            return _first(body, forms)
        case lang.After(statistic, f) if inner := _first(statistic, forms):
            return inner.within(lambda new: after(new, f), f)
        case lang.Neg(operand) if inner := _first(operand, forms):
            return inner.within(_negative)
        case lang.Add() | lang.Sub() | lang.Mul() | lang.Div() | lang.Mod() | lang.Pow():
            join: Callable[..., Statistic] = type(term)
            return _first_of_two(term.left, term.right, join, forms)
    return None


def _negative(statistic: Statistic) -> Statistic:
    return lang.Neg[Statistic](statistic)


def _first_of_two(
    left: Statistic, right: Statistic, join: Callable[..., Sort], forms: tuple[type[Term], ...]
) -> _Occurrence[Sort] | None:
    if first := _first(left, forms):
        return first.within(lambda new: join(new, right))
    if second := _first(right, forms):
        return second.within(lambda new: join(left, new))
    return None


def _first_in(said: Property, forms: tuple[type[Term], ...]) -> _Occurrence[Property] | None:
    if not isinstance(said, lang.Cmp):
        return None
    return _first_of_two(said.left, said.right, partial(lang.Cmp, said.op), forms)


def _narrowed(among: lang.Relatives, asked: Property) -> lang.Relatives:
    return type(among)(where(among.family, asked))


def _conjuncts(term: lang.Property, path: str = "") -> Iterator[tuple[lang.Property, str]]:
    if isinstance(term, lang.And):
        yield from _conjuncts(term.left, f"{path}.1")
        yield from _conjuncts(term.right, f"{path}.2")
    else:
        yield term, path


class Rewriter(Extension):
    def __init__(self, machines: Machines, guides: Guides) -> None:
        self.machines, self.guides = machines, guides
        self.wording, self.source = machines.wording, machines.source
        self.given: tuple[Premise, ...] = ()
        self.rules, self.agreeing = machines.cached(self._rules), machines.cached(self._agreeing)
        self.readable, self.least = machines.cached(self._readable), machines.cached(self._least)

    @contextmanager
    def assuming(self, premises: Sequence[Premise]) -> Iterator[None]:
        before = self.given
        self.given = tuple(premises)
        self.machines.given = self.given
        try:
            yield
        finally:
            self.machines.given = self.given = before

    def assertion(self, said: Property, mode: Mode) -> Test | None:
        if not (site := _first_in(said, (*_OPEN, lang.If))):
            return None
        ways = []
        target = self._target(site, mode)
        for rule in (self.readable(site.part, rule, target) for rule in self.rules(site.part)):
            guard = self._through(site.maps, rule.guard, mode)
            inner = self.machines.assertion(site.rebuilt(rule.formula), mode)
            head = call("Test.rewritten", *self._parts_of(site), rule.lemma, mode=mode)
            ways.append(_guarded(head, guard, inner))
        return reduce(_or_else, ways)

    def everywhere(self, family: lang.Family, said: Property) -> str | None:
        """Where several families have a rule each, the tuples are taken one family at a time."""
        if not (site := _first_in(said, _OPEN)) or is_palindromic(family):
            return None
        rules = self.rules(site.part)
        if len(rules) < 2 or any(not isinstance(rule.guard, helper_forms.In) for rule in rules):
            return None
        for rule in reversed(rules):
            guard = rule.guard
            for f in reversed(site.maps):
                guard = helper_forms.Image(guard, f)
            if not self._is_empty(where(family, guard)):
                return self._by_rule(family, said, site, rule, guard)
        return None

    def _is_empty(self, family: lang.Family) -> bool:
        table = self.machines.store.tables[
            self.machines.acceptor(helper_forms.In(family), FORWARD).number
        ]
        return not any(row.stop for row in table.rows)

    def _by_rule(
        self,
        family: lang.Family,
        said: Property,
        site: _Occurrence[Property],
        rule: Rule,
        guard: Property,
    ) -> str:
        target = self._target(site, FORWARD)
        rule, others = (
            self.readable(site.part, rule, target),
            where(family, lang.Not[Property](guard)),
        )
        yes = self.machines.everywhere(where(family, guard), site.rebuilt(rule.formula))
        if self._is_empty(others):
            never = call(self.machines.everywhere(others, lang.Not(TRUE)), "t", "inside")
            no: str = function("t inside", call("absurd", "Eq.refl true", never))
        else:
            no = converted(self.machines.everywhere(others, said))
        name, text = self.wording.family(family), self.wording.asserted(said, "t")
        proof = call("Rule.cases", name, *self._parts_of(site), rule.lemma, converted(yes), no)
        type_ = f"∀ t, {call('Family.has', name, 't')} → {text}"
        return self.source.fact("theorem", type_, converted(proof))

    def _parts_of(self, site: _Occurrence[Property]) -> tuple[str, str]:
        """What is said of a tuple and of the value of the part, and where the part is taken."""
        at = reduce(lambda t, f: call(self.wording.map(f), t), site.maps, "t")
        said = self.wording.asserted(site.rebuilt(helper_forms.Hole()), "t")
        return function("t r", said), function("t", at)

    def _target(self, site: _Occurrence[Property], mode: Mode) -> Mode:
        """The mode in which the part is read, after its maps."""
        for f in site.maps:
            mode = mode if squeezed(f) else self.machines.action(f, mode).target
        return mode

    def _readable(self, invariant: Statistic, rule: Rule, mode: Mode) -> Rule:
        """The rule, with a formula that can be read in this mode if one is found."""
        if (
            mode != BACKWARD
            or not isinstance(rule.guard, helper_forms.In)
            or not self.guides.needs_mask(rule.formula, mode)
        ):
            return rule
        term, lemma = self.guides.masked(rule.formula, rule.guard, mode)
        named = {"p": self.wording.property(rule.guard), "f": self.wording.statistic(invariant)}
        proof = converted(call("Rule.backward", rule.lemma, lemma, **named))
        return self._declared_rule(rule.guard, invariant, term, proof)

    def _through(self, maps: Sequence[lang.Map], guard: Property, mode: Mode) -> Test:
        if not maps:
            return self.machines.assertion(guard, mode)
        if squeezed(maps[0]) and len(maps) == 1 and isinstance(guard, helper_forms.In):
            return self.machines.test(helper_forms.Image(guard, maps[0]), mode)
        first = properties.track(self.machines.action(maps[0], mode))
        return self._through(maps[1:], guard, first.target).after(first)

    def test(self, said: Property, mode: Mode) -> Test | None:
        plain: Property
        match said:
            case lang.Exists(among):
                number, lemma = self.guides.tally(among)
                plain, lemma = lang.Cmp(">=", number, ONE), call("Tallied.exist", lemma)
            case lang.Unique(among):
                number, lemma = self.guides.tally(among)
                plain, lemma = lang.Cmp("==", number, ONE), call("Tallied.unique", lemma)
            case lang.Each() if said.op != "!=":
                try:
                    plain, lemma = self._by_extremes(said)
                except NotExported:
                    if said.op == "==" or not _has_table(said.right):
                        raise
                    return self._by_bound(said, mode)
            case _:
                return None
        head = call("Test.guarded", lemma, mode=mode)
        guard = self.machines.test(REDUCED, mode)
        return _guarded(head, guard, self.machines.assertion(plain, mode))

    def _by_bound(self, each: lang.Each, mode: Mode) -> Test:
        """Where the least value cannot be followed, a bound for it may be enough."""
        is_below = each.op in ("<", "<=")
        bound, under = self.guides.bound(
            each.right if is_below else lang.Neg(each.right), each.among
        )
        compared = lang.Cmp(each.op, each.left, bound if is_below else _negative(bound))
        enough = conjunction([REDUCED, compared])
        test = self.machines.assertion(enough, mode)
        left, right = map(self.wording.statistic, (each.left, each.right))
        lemma = call(f"Under.{COMPARISONS[each.op]}", left, under, s=right)
        proof = call("Test.implied", lemma, converted(test.proof), mode=mode)
        return Test(lambda truth, shape: truth and test.goal(True, shape), typed(proof))

    def _by_extremes(self, each: lang.Each) -> tuple[Property, str]:
        """A comparison with each relative is one with the least value, the greatest, or both."""
        bounds: list[Property] = []
        lemmas = []
        if each.op in ("<", "<=", "=="):
            least, lemma = self.least(each.right, each.among)
            bounds.append(lang.Cmp(each.op.replace("==", "<="), each.left, least))
            lemmas.append(lemma)
        if each.op in (">", ">=", "=="):
            least, lemma = self.least(lang.Neg(each.right), each.among)
            bounds.append(lang.Cmp(each.op.replace("==", ">="), each.left, _negative(least)))
            lemmas.append(lemma)
        name, s = f"Least.{COMPARISONS[each.op]}", self.wording.statistic(each.right)
        lemma = call(name, self.wording.statistic(each.left), *lemmas, s=s)
        return helper_forms.Implies(lang.Exists(each.among), conjunction(bounds)), lemma

    def _declared_rule(
        self, guard: Property, left: Statistic, right: Statistic, proof: str
    ) -> Rule:
        sides = map(self.wording.statistic, (left, right))
        type_ = call("Rule", function("t", self.wording.asserted(guard, "t")), *sides)
        return Rule(guard, right, self.source.fact("theorem", type_, proof))

    def _rules(self, term: Statistic) -> list[Rule]:
        match term:
            case lang.If(test, a, b):
                parts = self.wording.property(test), *map(self.wording.statistic, (a, b))
                yes = helper_forms.Holds(test)
                return [
                    Rule(yes, a, call("Rule.yes", *parts)),
                    Rule(lang.Not[Property](yes), b, call("Rule.no", *parts)),
                ]
            case lang.Least(s, among) | lang.The(s, among) | lang.Greatest(s, among):
                is_greatest = isinstance(term, lang.Greatest)
                g, lemma = self.least(lang.Neg(s) if is_greatest else s, among)
                g, name = (_negative(g), "greatest") if is_greatest else (g, "least")
                proof = converted(call(f"Least.{name}", lemma, s=self.wording.statistic(s)))
                guard = lang.And(REDUCED, lang.Exists(among))
                return [self._declared_rule(guard, term, g, proof)]
            case lang.Opaque():
                return self._from_premises(term)
        raise unknown_form(term)

    def _from_premises(self, term: lang.Opaque) -> list[Rule]:
        rules: list[Rule] = []
        why = f"no claim of an axiom gives {term.name} in a way that the export can use"
        for premise in self.given:
            with self.assuming([other for other in self.given if other is not premise]):
                try:
                    rules += self._from_premise(term, premise)
                except NotExported as error:
                    why = str(error)
        if not rules:
            raise NotExported(why)
        return rules

    def _from_premise(self, invariant: Statistic, premise: Premise) -> Iterator[Rule]:
        assertion = premise.claim.assertion
        if not isinstance(assertion, lang.Every):
            return
        for part, path in _conjuncts(assertion.property):
            if not isinstance(part, (lang.Cmp, lang.Each)) or part.op != "==":
                continue
            left, right = part.left, part.right
            if isinstance(part, lang.Cmp) and unnamed(right) is invariant:
                left, right, path = right, left, f"{path}.symm"
            is_circular = isinstance(part, lang.Cmp) and invariant in occurrences(
                right, lang.Opaque
            )
            if unnamed(left) is not invariant or is_circular:
                continue
            premise.hypothesis()  # which refuses what cannot be stated
            family, (guard, holds) = assertion.over.family, self._holding(premise, assertion)
            proof = function("t inside", converted(f"({call(holds, 't', 'inside')}){path}"))
            if isinstance(part, lang.Cmp):
                rules = [self._plain(invariant, family, Rule(guard, right, proof))]
            else:
                rules = list(self._at_relatives(invariant, part, guard, proof))
            for rule in rules:
                yield from self._by_endings(
                    invariant, family, self._on_family(invariant, family, rule)
                )

    def _holding(self, premise: Premise, every: lang.Every) -> tuple[Property, str]:
        """The property of being in the set of a premise, and the lemma that it holds there."""
        said, family, size = every.property, every.over.family, every.over.size
        spans, measure = range_of(premise.claim).spans, size_of(family)
        if is_palindromic(family) or without_classes(family)[1]:
            raise NotExported("an axiom gives an invariant on palindromes or on classes")
        named = {
            "F": self.wording.family(family),
            "P": function("t", self.wording.asserted(said, "t")),
        }
        within: Property
        if size is C and len(spans) == 1 and spans[0][1:] == (1, None):
            within = lang.Cmp("<=", helper_forms.Cast("Int", spans[0].first), measure)
            whole = converted(self.machines.table(measure, FORWARD).lemma)
            each = function("c _", call(premise.hypothesis(), "c", "by omega"))
            z = self.machines.table(measure, FORWARD).number
            lemma = call("from_size", whole, spans[0].first, each, z=z, **named)
        elif (n := integer_value(size)) is not None:
            within = lang.Cmp("==", measure, helper_forms.Cast("Int", n))
            lemma = call("at_size", premise.hypothesis(), n=n, **named)
        else:
            raise NotExported("an axiom gives an invariant for neither one size nor all large ones")
        guard = lang.And(helper_forms.In(family), within)
        type_ = f"∀ t, {self.wording.asserted(guard, 't')} → {self.wording.asserted(said, 't')}"
        return guard, self.source.fact("theorem", type_, converted(lemma))

    def _plain(self, invariant: Statistic, family: lang.Family, rule: Rule) -> Rule:
        """The same rule, with a formula that needs no other."""
        raw = self._declared_rule(rule.guard, invariant, rule.formula, rule.lemma)
        formula, same = self.agreeing(rule.formula, family)
        if formula is rule.formula:
            return raw
        steps = call(raw.lemma, "t", "inside"), call(same, "t", "inside.1")
        proof = function("t inside", converted(call("Eq.trans", *steps)))
        return self._declared_rule(rule.guard, invariant, formula, proof)

    def _at_relatives(
        self, invariant: Statistic, each: lang.Each, guard: Property, holds: str
    ) -> Iterator[Rule]:
        """It is known at a tuple if the right side is known at one of its relatives."""
        direct = [premise for premise in self.given if not contains(premise.claim, lang.Each)]
        with self.assuming(direct):
            site = _first(each.right, _OPEN)
            guards = [rule.guard for rule in self.rules(site.part)] if site else [TRUE]
            for known in (part for whole in guards for part in self._followed(each, whole)):
                among = _narrowed(each.among, known)
                g, lemma = self.least(each.right, among)
                named = {
                    "F": self.wording.family(each.among.family),
                    "p": self.wording.property(known),
                }
                named["G"] = function("t", self.wording.asserted(guard, "t"))
                proof = call(
                    "Least.through", self.wording.statistic(invariant), lemma, holds, **named
                )
                wider = lang.And(guard, lang.And(REDUCED, lang.Exists(among)))
                yield self._declared_rule(wider, invariant, g, converted(proof))

    def _by_endings(self, invariant: Statistic, family: lang.Family, rule: Rule) -> Iterator[Rule]:
        """A formula that needs a mask is split by the last state of the table of the family. Then
        the right end of a tuple tells more about the states before it."""
        if not self.guides.needs_mask(rule.formula, BACKWARD):
            yield rule
            return
        has = self.machines.acceptor(helper_forms.In(family), FORWARD)
        for table in masks.endings(self.machines.store.tables[has.number]):
            ending = lang.Cmp("==", self.guides.tabled(table, FORWARD, 1, True), ONE)
            guard = lang.And(rule.guard, ending)
            proof = function("t inside", call(rule.lemma, "t", "inside.1"))
            narrowed = self._declared_rule(guard, invariant, rule.formula, proof)
            yield self._on_family(invariant, where(family, guard), narrowed)

    def _followed(self, each: lang.Each, known: Property) -> list[Property]:
        """The relatives that have the property, in parts within each of which the least value can
        be followed. Those of a positive and of a negative value may drift apart."""
        try:
            self.least(each.right, _narrowed(each.among, known))
        except NotExported:
            return [
                conjunction([known, sign])
                for sign in (_STARTS_POSITIVE, lang.Not(_STARTS_POSITIVE))
            ]
        return [known]

    def deciding(self, term: Statistic) -> list[Property]:
        """The guards of the rules for the first invariant of the term, if there are several."""
        site = _first(term, _OPEN)
        rules = self.rules(site.part) if site and not site.maps else []
        return [rule.guard for rule in rules] if len(rules) > 1 else []

    def _on_family(self, invariant: Statistic, family: lang.Family, rule: Rule) -> Rule:
        """With a simpler guard, if the whole family passes this one."""
        try:
            passing = call(self.machines.everywhere(family, rule.guard), "t", "inside")
        except NotExported:
            return rule
        proof = function("t inside", call(rule.lemma, "t", passing))
        return self._declared_rule(helper_forms.In(family), invariant, rule.formula, proof)

    def _candidates(self, term: Statistic) -> Iterator[Statistic]:
        if not (site := _first(term, _OPEN)):
            yield term
            return
        for rule in self.rules(site.part):
            yield from self._candidates(site.rebuilt(rule.formula))

    def _agreeing(self, term: Statistic, family: lang.Family) -> tuple[Statistic, str]:
        """A statistic that needs no rule, and the lemma that on the family it is equal to this."""
        inside, outer = helper_forms.In(family), unnamed(family)
        if not _first(term, _OPEN):
            return term, self._declared_rule(inside, term, term, "Rule.same").lemma
        if sides := factors(term):
            (a, first), (b, second) = (self.agreeing(side, family) for side in sides)
            proof = converted(call("Rule.mul", first, second))
            return self._declared_rule(inside, term, lang.Mul[Statistic, Statistic](a, b), proof)[
                1:
            ]
        if isinstance(outer, lang.Palindromes):
            plain, lemma = self.agreeing(term, outer.family)
            named = {"F": self.wording.family(outer.family)}
            if self.guides.needs_mask(plain, MIRROR):
                plain, masked = self.guides.masked(plain, helper_forms.In(outer.family), MIRROR)
                proof = converted(call("Rule.mirror", lemma, masked, **named))
            else:
                proof = converted(call("Rule.palindromes", lemma, **named))
            return self._declared_rule(inside, term, plain, proof)[1:]
        for plain in islice(self._candidates(term), _CHOICES):
            with suppress(NotExported):
                lemma = converted(self.machines.everywhere(family, lang.Cmp("==", term, plain)))
                return self._declared_rule(inside, term, plain, lemma)[1:]
        raise NotExported("no single formula gives an invariant on the whole of a family")

    def _least(self, s: Statistic, among: lang.Relatives) -> tuple[Statistic, str]:
        """The least value at a relative, and the lemma that it is."""
        plain, same = self.agreeing(s, among.family)
        if plain is not s:
            term, lemma = self.least(plain, among)
        else:
            with suppress(NotExported):
                return self.guides.lightest(s, among)
            # A reading that is bound to leave the family may have seemed ever lighter.
            heavy = self.guides.penalized(s, among.family)
            term, lemma = self.guides.lightest(heavy, among)
            equal = converted(self.machines.everywhere(among.family, lang.Cmp("==", s, heavy)))
            same = self._declared_rule(helper_forms.In(among.family), s, heavy, equal).lemma
        type_ = call("Least", self.guides.kin(among), *map(self.wording.statistic, (s, term)))
        return term, self.source.fact("theorem", type_, call("Least.congr", same, lemma))


def _guarded(head: str, guard: Test, inner: Test) -> Test:
    return Test(
        lambda truth, shape: joined(
            True, guard.goal(True, shape), lambda: inner.goal(truth, shape)
        ),
        typed(call(head, converted(guard.proof), converted(inner.proof))),
    )


def _or_else(a: Test, b: Test) -> Test:
    return Test(
        lambda truth, shape: joined(False, a.goal(truth, shape), lambda: b.goal(truth, shape)),
        typed(call("Test.orElse", a.proof, converted(b.proof))),
    )
