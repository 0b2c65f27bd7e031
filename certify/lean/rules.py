"""Invariants, relatives and choices by cases, replaced by tables wherever a guard holds."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import reduce
from itertools import islice
from typing import NamedTuple

from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP, ONE, TRUE, ZERO, B, C
from certify.kernel.terms.rewriting import occurrences
from certify.kernel.terms.schema import from_parts
from certify.kernel.terms.term import Term, Terms
from certify.lean import helper_forms, masks, shapes, tests
from certify.lean.code import NotExported, call, converted, function, typed
from certify.lean.entries import COMPARISONS, on_integers, unnamed
from certify.lean.goals import joined
from certify.lean.guides import REDUCED, Guides
from certify.lean.machines import is_computable, membership
from certify.lean.maps import BACKWARD, FORWARD, MIRROR
from certify.lean.ranges import range_of
from certify.lean.tests import Test
from certify.lean.wording import Wording, constant, factors

_OPEN = ("opaque", "least", "greatest", "the")
_CHOICES = 8
_STARTS_POSITIVE = lang.Match(Terms(lang.Test(lang.Cmp(">", B, ZERO)), GAP))


class Premise(NamedTuple):
    """A claim of an axiom. `hypothesis` declares it, and gives the variable that stands for it."""

    claim: Term
    hypothesis: Callable[[], str]


class Rule(NamedTuple):
    """By the lemma, something is equal to the formula wherever the guard holds."""

    guard: Term
    formula: Term
    lemma: str


class _Found(NamedTuple):
    """A part of a statistic, the maps through which it is taken, and a way to replace it."""

    part: Term
    maps: tuple[Term, ...]
    rebuilt: Callable[[Term], Term]


def _has_table(term: Term) -> bool:
    """Whether it can do without rules."""
    branches = (side for own in occurrences(term, lang.If) for side in own[2:])
    return is_computable(term) and all(constant(side) is not None for side in branches)


def _first(term: Term, tags: Sequence[str]) -> _Found | None:
    if term.tag in tags:
        return _Found(term, (), lambda new: new)
    if isinstance(term, lang.Def):
        return None if _has_table(term) else _first(term.body, tags)
    if isinstance(
        term,
        (
            lang.Cmp,
            lang.After,
            lang.Add,
            lang.Sub,
            lang.Mul,
            lang.Div,
            lang.Neg,
            lang.Mod,
            lang.Pow,
        ),
    ):
        for i, part in enumerate(term[:2] if isinstance(term, lang.After) else term):
            if isinstance(part, Term) and (found := _first(part, tags)):
                return _inside(term, i, found)
    return None


def _inside(term: Term, i: int, found: _Found) -> _Found:
    maps = (term.map, *found.maps) if isinstance(term, lang.After) else found.maps
    start = 1 if term.tag else 0
    before, after = term[start:i], term[i + 1 :]
    return _Found(found.part, maps, lambda new: type(term)(*before, found.rebuilt(new), *after))


def _conjuncts(term: Term, path: str = "") -> Iterator[tuple[Term, str]]:
    if isinstance(term, lang.And):
        yield from _conjuncts(term.left, f"{path}.1")
        yield from _conjuncts(term.right, f"{path}.2")
    else:
        yield term, path


class Rewriter(Guides):
    def __init__(self, wording: Wording) -> None:
        super().__init__(wording)
        self.rules, self.agreeing = self.cached(self._rules), self.cached(self._agreeing)
        self.readable = self.cached(self._readable)
        self.least = self.cached(self._least)

    @contextmanager
    def assuming(self, premises: Sequence[Premise]) -> Iterator[None]:
        before, self.given = self.given, tuple(premises)
        try:
            yield
        finally:
            self.given = before

    def assertion(self, term: Term, mode: str) -> Test:
        found = _first(term, (*_OPEN, "if")) if isinstance(term, lang.Cmp) else None
        if found is None:
            return super().assertion(term, mode)
        ways = []
        target = self._target(found, mode)
        for rule in (self.readable(found.part, own, target) for own in self.rules(found.part)):
            guard = self._through(found.maps, rule.guard, mode)
            inner = self.assertion(found.rebuilt(rule.formula), mode)
            head = call("Test.rewritten", *self._parts_of(found), rule.lemma, mode=mode)
            ways.append(_guarded(head, guard, inner))
        return reduce(_or_else, ways)

    def _everywhere(self, family: Term, said: Term) -> str:
        """Where several families have a rule each, the tuples are taken one family at a time."""
        found = _first(said, _OPEN) if isinstance(said, lang.Cmp) else None
        rules = self.rules(found.part) if found and not shapes.is_palindromic(family) else []
        if (
            not found
            or len(rules) < 2
            or any(not isinstance(rule.guard, helper_forms.In) for rule in rules)
        ):
            return super()._everywhere(family, said)
        for rule in reversed(rules):
            guard = reduce(
                lambda own, f: helper_forms.Image(own, f), reversed(found.maps), rule.guard
            )
            if not self._is_empty(lang.Where(family, guard)):
                return self._by_rule(family, said, found, rule, guard)
        return super()._everywhere(family, said)

    def _is_empty(self, family: Term) -> bool:
        table = self.shelf.tables[self.table(membership(family), FORWARD, True).number]
        return not any(row.stop for row in table.rows)

    def _by_rule(self, family: Term, said: Term, found: _Found, rule: Rule, guard: Term) -> str:
        target = self._target(found, FORWARD)
        rule, others = self.readable(found.part, rule, target), lang.Where(family, lang.Not(guard))
        yes = self.everywhere(lang.Where(family, guard), found.rebuilt(rule.formula))
        if self._is_empty(others):
            never = call(self.everywhere(others, lang.Not(TRUE)), "t", "inside")
            no: str = function("t inside", call("absurd", "Eq.refl true", never))
        else:
            no = converted(self.everywhere(others, said))
        name, text = self.wording.family(family), self.wording.asserted(said, "t")
        proof = call("Rule.cases", name, *self._parts_of(found), rule.lemma, converted(yes), no)
        type_ = f"∀ t, {call('Family.has', name, 't')} → {text}"
        return self.source.fact("theorem", type_, converted(proof))

    def _parts_of(self, found: _Found) -> tuple[str, str]:
        """What is said of a tuple and of the value of the part, and where the part is taken."""
        at = reduce(lambda t, f: call(self.wording.map(f), t), found.maps, "t")
        said = self.wording.asserted(found.rebuilt(helper_forms.Hole()), "t")
        return function("t r", said), function("t", at)

    def _target(self, found: _Found, mode: str) -> str:
        """The mode in which the part is read, after its maps."""
        for f in found.maps:
            mode = mode if shapes.squeezed(f) else self.action(f, mode).target
        return mode

    def _readable(self, invariant: Term, rule: Rule, mode: str) -> Rule:
        """The rule, with a formula that can be read in this mode if one is found."""
        if (
            mode != BACKWARD
            or not isinstance(rule.guard, helper_forms.In)
            or not self.needs_mask(rule.formula, mode)
        ):
            return rule
        term, lemma = self.masked(rule.formula, rule.guard, mode)
        named = {"p": self.wording.property(rule.guard), "f": self.wording.statistic(invariant)}
        proof = converted(call("Rule.backward", rule.lemma, lemma, **named))
        return self._declared_rule(rule.guard, invariant, term, proof)

    def _through(self, maps: Sequence[Term], guard: Term, mode: str) -> Test:
        if not maps:
            return self.assertion(guard, mode)
        if shapes.squeezed(maps[0]) and len(maps) == 1 and isinstance(guard, helper_forms.In):
            return self.test(helper_forms.Image(guard, maps[0]), mode)
        first = tests.track(self.action(maps[0], mode))
        return self._through(maps[1:], guard, first.target).after(first)

    def _parts(self, term: Term, mode: str) -> Test:
        match term:
            case ("exists" | "unique" as tag, among):
                number, lemma = self.tally(among)
                said = lang.Cmp(">=" if tag == "exists" else "==", number, ONE)
                lemma = call("Tallied.exist" if tag == "exists" else "Tallied.unique", lemma)
            case lang.Each(op, left, right, among) if op != "!=":
                sides = {"<": [right], ">": [lang.Neg(right)], "=": [right, lang.Neg(right)]}[op[0]]
                ends = [self.least(side, among) for side in sides]
                bounds = [
                    lang.Cmp(op, left, g if side is right else lang.Neg(g))
                    for side, (g, _) in zip(sides, ends, strict=True)
                ]
                if op == "==":
                    low, high = lang.Cmp("<=", *bounds[0][2:]), lang.Cmp(">=", *bounds[1][2:])
                    bounds = [lang.And(low, high)]
                said = helper_forms.Implies(lang.Exists(among), bounds[0])
                name, s = f"Least.{COMPARISONS[op]}", self.wording.statistic(right)
                lemma = call(name, self.wording.statistic(left), *(own for _, own in ends), s=s)
            case _:
                return super()._parts(term, mode)
        head = call("Test.guarded", lemma, mode=mode)
        return _guarded(head, self.test(REDUCED, mode), self.assertion(said, mode))

    def _declared_rule(self, guard: Term, left: Term, right: Term, proof: str) -> Rule:
        sides = map(self.wording.statistic, (left, right))
        type_ = call("Rule", function("t", self.wording.asserted(guard, "t")), *sides)
        return Rule(guard, right, self.source.fact("theorem", type_, proof))

    def _rules(self, term: Term) -> list[Rule]:
        match term:
            case lang.If(test, a, b):
                parts = self.wording.property(test), *map(self.wording.statistic, (a, b))
                yes = helper_forms.Holds(test)
                return [
                    Rule(yes, a, call("Rule.yes", *parts)),
                    Rule(lang.Not(yes), b, call("Rule.no", *parts)),
                ]
            case ("least" | "the" | "greatest" as tag, s, among):
                g, lemma = self.least(lang.Neg(s) if tag == "greatest" else s, among)
                g, name = (lang.Neg(g), tag) if tag == "greatest" else (g, "least")
                proof = converted(call(f"Least.{name}", lemma, s=self.wording.statistic(s)))
                guard = lang.And(REDUCED, lang.Exists(among))
                return [self._declared_rule(guard, term, g, proof)]
        found: list[Rule] = []
        why = f"no claim of an axiom gives {term.name} in a way that the export can use"
        for premise in self.given:
            with self.assuming([own for own in self.given if own is not premise]):
                try:
                    found += self._from_premise(term, premise)
                except NotExported as error:
                    why = str(error)
        if not found:
            raise NotExported(why)
        return found

    def _from_premise(self, invariant: Term, premise: Premise) -> Iterator[Rule]:
        assertion = unnamed(premise.claim.assertion)
        for part, path in (
            _conjuncts(assertion.property) if isinstance(assertion, lang.Every) else ()
        ):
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
            family, (guard, holds) = unnamed(assertion.over).family, self._holding(premise)
            proof = function("t inside", converted(f"({call(holds, 't', 'inside')}){path}"))
            if isinstance(part, lang.Cmp):
                rules = [self._plain(invariant, family, Rule(guard, right, proof))]
            else:
                rules = list(self._at_relatives(invariant, part, guard, proof))
            for rule in rules:
                yield from self._by_endings(
                    invariant, family, self._on_family(invariant, family, rule)
                )

    def _holding(self, premise: Premise) -> tuple[Term, str]:
        """The property of being in the set of a premise, and the lemma that it holds there."""
        _, said, over = unnamed(premise.claim.assertion)
        _, family, size = unnamed(over)
        spans, own = range_of(premise.claim).spans, shapes.size_of(family)
        if shapes.is_palindromic(family) or shapes.without_classes(family)[1]:
            raise NotExported("an axiom gives an invariant on palindromes or on classes")
        named = {
            "F": self.wording.family(family),
            "P": function("t", self.wording.asserted(said, "t")),
        }
        if size is C and len(spans) == 1 and spans[0][1:] == (1, None):
            within = lang.Cmp("<=", helper_forms.Cast("Int", spans[0].first), own)
            whole = converted(self.table(own, FORWARD, False).lemma)
            each = function("c _", call(premise.hypothesis(), "c", "by omega"))
            z = self.table(own, FORWARD, False).number
            lemma = call("from_size", whole, spans[0].first, each, z=z, **named)
        elif isinstance(on_integers(size), lang.Int):
            within = lang.Cmp("==", own, helper_forms.Cast("Int", on_integers(size).value))
            lemma = call("at_size", premise.hypothesis(), n=within.right[2], **named)
        else:
            raise NotExported("an axiom gives an invariant for neither one size nor all large ones")
        guard = lang.And(membership(family), within)
        type_ = f"∀ t, {self.wording.asserted(guard, 't')} → {self.wording.asserted(said, 't')}"
        return guard, self.source.fact("theorem", type_, converted(lemma))

    def _plain(self, invariant: Term, family: Term, rule: Rule) -> Rule:
        """The same rule, with a formula that needs no other."""
        raw = self._declared_rule(rule.guard, invariant, rule.formula, rule.lemma)
        formula, same = self.agreeing(rule.formula, family)
        if formula is rule.formula:
            return raw
        steps = call(raw.lemma, "t", "inside"), call(same, "t", "inside.1")
        proof = function("t inside", converted(call("Eq.trans", *steps)))
        return self._declared_rule(rule.guard, invariant, formula, proof)

    def _at_relatives(self, invariant: Term, each: Term, guard: Term, holds: str) -> Iterator[Rule]:
        """It is known at a tuple if the right side is known at one of its relatives."""
        tag, family = unnamed(each.among)
        direct = [own for own in self.given if not occurrences(own.claim, lang.Each)]
        with self.assuming(direct):
            found = _first(each.right, _OPEN)
            guards = [own.guard for own in self.rules(found.part)] if found else [lang.Always()]
            for known in (part for own in guards for part in self._followed(each, own)):
                among = from_parts(tag, lang.Where(family, known))
                g, lemma = self.least(each.right, among)
                named = {"F": self.wording.family(family), "p": self.wording.property(known)}
                named["G"] = function("t", self.wording.asserted(guard, "t"))
                proof = call(
                    "Least.through", self.wording.statistic(invariant), lemma, holds, **named
                )
                wider = lang.And(guard, lang.And(REDUCED, lang.Exists(among)))
                yield self._declared_rule(wider, invariant, g, converted(proof))

    def _by_endings(self, invariant: Term, family: Term, rule: Rule) -> Iterator[Rule]:
        """A formula that needs a mask is split by the last state of the table of the family. Then
        the right end of a tuple tells more about the states before it."""
        if not self.needs_mask(rule.formula, BACKWARD):
            yield rule
            return
        has = self.table(membership(family), FORWARD, True)
        for table in masks.endings(self.shelf.tables[has.number]):
            ending = lang.Cmp("==", self.tabled(table, FORWARD, 1, True), ONE)
            guard = lang.And(rule.guard, ending)
            proof = function("t inside", call(rule.lemma, "t", "inside.1"))
            narrowed = self._declared_rule(guard, invariant, rule.formula, proof)
            yield self._on_family(invariant, lang.Where(family, guard), narrowed)

    def _followed(self, each: Term, known: Term) -> list[Term]:
        """The relatives that have the property, in parts within each of which the least value can
        be followed. Those of a positive and of a negative value may drift apart."""
        tag, family = unnamed(each.among)
        try:
            self.least(each.right, from_parts(tag, lang.Where(family, known)))
        except NotExported:
            return [lang.And(known, own) for own in (_STARTS_POSITIVE, lang.Not(_STARTS_POSITIVE))]
        return [known]

    def deciding(self, term: Term) -> list[Term]:
        """The guards of the rules for the first invariant of the term, if there are several."""
        found = _first(term, _OPEN)
        rules = self.rules(found.part) if found and not found.maps else []
        return [rule.guard for rule in rules] if len(rules) > 1 else []

    def _on_family(self, invariant: Term, family: Term, rule: Rule) -> Rule:
        """With a simpler guard, if the whole family passes this one."""
        try:
            passing = call(self.everywhere(family, rule.guard), "t", "inside")
        except NotExported:
            return rule
        proof = function("t inside", call(rule.lemma, "t", passing))
        return self._declared_rule(membership(family), invariant, rule.formula, proof)

    def _candidates(self, term: Term) -> Iterator[Term]:
        if not (found := _first(term, _OPEN)):
            yield term
            return
        for rule in self.rules(found.part):
            yield from self._candidates(found.rebuilt(rule.formula))

    def _agreeing(self, term: Term, family: Term) -> tuple[Term, str]:
        """A statistic that needs no rule, and the lemma that on the family it is equal to this."""
        inside, own = membership(family), unnamed(family)
        if not _first(term, _OPEN):
            return term, self._declared_rule(inside, term, term, "Rule.same").lemma
        if sides := factors(term):
            (a, first), (b, second) = (self.agreeing(side, family) for side in sides)
            proof = converted(call("Rule.mul", first, second))
            return self._declared_rule(inside, term, lang.Mul(a, b), proof)[1:]
        if isinstance(own, lang.Palindromes):
            plain, lemma = self.agreeing(term, own.family)
            named = {"F": self.wording.family(own.family)}
            if self.needs_mask(plain, MIRROR):
                plain, masked = self.masked(plain, membership(own.family), MIRROR)
                proof = converted(call("Rule.mirror", lemma, masked, **named))
            else:
                proof = converted(call("Rule.palindromes", lemma, **named))
            return self._declared_rule(inside, term, plain, proof)[1:]
        for plain in islice(self._candidates(term), _CHOICES):
            with suppress(NotExported):
                lemma = converted(self.everywhere(family, lang.Cmp("==", term, plain)))
                return self._declared_rule(inside, term, plain, lemma)[1:]
        raise NotExported("no single formula gives an invariant on the whole of a family")

    def _least(self, s: Term, among: Term) -> tuple[Term, str]:
        """The least value at a relative, and the lemma that it is."""
        plain, same = self.agreeing(s, unnamed(among).family)
        if plain is s:
            return self.lightest(s, among)
        term, lemma = self.least(plain, among)
        type_ = call("Least", self.kin(among), *map(self.wording.statistic, (s, term)))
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
