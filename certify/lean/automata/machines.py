"""From terms to tables and tests, with the lemmas that say what each of them computes."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import partial
from typing import ParamSpec, TypeVar

from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import contains
from certify.kernel.terms.term import Term, Terms
from certify.lean.automata import derived, goals, maps, properties, scans, tables, tabulation
from certify.lean.automata.entries import Alphabet
from certify.lean.automata.maps import Action
from certify.lean.automata.properties import Linear, Test, Track
from certify.lean.automata.tables import BACKWARD, FORWARD, MIRROR, Mode, System, TableStore
from certify.lean.automata.tabulation import Tabled, with_enough_effort
from certify.lean.automata.turns import Turns
from certify.lean.proof_text import BY_KERNEL, COMPARISONS, converted, witness
from certify.lean.statements import helper_forms
from certify.lean.statements.cases import FinalRun, guard_and_image, squeezed
from certify.lean.statements.code import NotExported, call, fraction, function
from certify.lean.statements.groups import turns_of
from certify.lean.statements.helper_forms import (
    Comparison,
    Property,
    Statistic,
    conjunction,
    unnamed,
)
from certify.lean.statements.integers import unknown_form
from certify.lean.statements.patterns import is_palindromic, narrowing, plain_family
from certify.lean.statements.statistics import constant, is_computable, natural
from certify.lean.statements.wording import Wording

HALF = Track(lambda shape: shape, BACKWARD, "Track.half")
_REVERSED = Track(lambda shape: shape, FORWARD, call("Track.reverse", BACKWARD))
Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")


def _is_tabled(term: Statistic | Property) -> bool:
    """Whether it is worth a table that reads from the left, from which the others are made."""
    if not isinstance(term, helper_forms.In):
        return isinstance(term, lang.Def)
    is_worth_it = isinstance(term.family, lang.Def) or not is_computable(term)
    return is_worth_it and not is_palindromic(term.family)


def _is_negate(f: lang.Map) -> bool:
    return isinstance(unnamed(f), lang.Negate)


def _is_scanned(term: Statistic | Property) -> bool:
    """Whether it has a system of its own that reads from the left."""
    match term:
        case helper_forms.Defined(f):
            return bool(turns_of(f))
        case helper_forms.Image(_, f) | lang.After(_, f):
            return _is_negate(f)
    return isinstance(term, scans.Scanned | lang.Mod)


class Extension:
    """A way to read properties that tables alone cannot. Each method gives None to pass."""

    def knowing(self, family: lang.Family, said: Property, least: int | None) -> Property | None:
        """The same property, in a form that draws on the tuple being in the family, and on its
        least size if it has one."""
        return None

    def assertion(self, said: Property, mode: Mode) -> Test | None:
        """The property as a proposition."""
        return None

    def test(self, said: Property, mode: Mode) -> Test | None:
        """The property with values in `Bool`."""
        return None

    def everywhere(self, family: lang.Family, said: Property) -> str | None:
        """The lemma that each tuple of the family has the property."""
        return None


class Machines:
    """Tables and tests for terms, each of which is made once for an export."""

    def __init__(self, wording: Wording) -> None:
        self.wording, self.source, self.store = wording, wording.source, TableStore()
        self.extensions: list[Extension] = []  # asked in this order
        self.given: tuple[Hashable, ...] = ()  # the premises about invariants that are in force
        self._made: dict[tuple[Statistic, Mode], Tabled] = {}  # for the export's own statistics
        self.acceptor, self.table = self.cached(self._acceptor), self.cached(self._table)
        self.test, self.linear = self.cached(self._test), self.cached(self._linear)
        self.action, self.everywhere = self.cached(self._action), self.cached(self._everywhere)

    def cached(self, work: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        """What is found about an invariant is kept only for the same premises."""
        outcomes: dict[object, Result | NotExported] = {}

        def remembered(*arguments: Arguments.args, **named: Arguments.kwargs) -> Result:
            is_open = any(isinstance(x, Term) and contains(x, lang.Opaque) for x in arguments)
            key = self.given if is_open else (), arguments, *named.items()
            if key not in outcomes:
                try:
                    outcomes[key] = work(*arguments, **named)
                except NotExported as error:
                    outcomes[key] = error
            if isinstance(outcome := outcomes[key], NotExported):
                raise NotExported(*outcome.args)
            return outcome

        return remembered

    def _action(self, term: lang.Map, mode: Mode) -> Action:
        match unnamed(term):
            case lang.Reverse():
                return maps.reversal(mode)
            case lang.Compose(outer, inner):
                first = self.action(inner, mode)
                return maps.composed(self.action(outer, first.target), first)
            case lang.Cases() as cases:
                action = maps.of_cases(cases, mode)
                type_ = call("Action", mode, mode, self.wording.map(term))
                return Action(action.on, mode, self.source.fact("def", type_, action.proof))
        raise NotExported(f"the Lean library cannot follow the map '{unnamed(term).tag}'")

    def _linear(self, term: Statistic, mode: Mode) -> Linear:
        """A named statistic has a table of its own, if it can."""
        if (x := constant(term)) is not None:
            return properties.fixed(mode, x)
        if not (_is_scanned(term) or isinstance(term, lang.Def | helper_forms.Guided)):
            return self._combined(term, mode)
        try:
            number, lemma, scale = self.table(term, mode)
        except NotExported:
            if not isinstance(term, lang.Def):
                raise
            return self.linear(term.body, mode)
        return properties.from_table(number, scale, call("Linear.table", lemma, n=scale - 1))

    def _combined(self, term: Statistic, mode: Mode) -> Linear:
        def scaled(name: str, x: Fraction, factor: Fraction, inner: Statistic) -> Linear:
            linear = self.linear(inner, mode)
            return linear.times(factor, call(f"Linear.{name}", fraction(x), linear.proof))

        match term:
            case lang.Add(a, b):
                return self.linear(a, mode).plus(self.linear(b, mode))
            case lang.Sub(a, b):
                return self.linear(a, mode).minus(self.linear(b, mode))
            case lang.Neg(a):
                linear = self.linear(a, mode)
                return linear.times(Fraction(-1), call("Linear.neg", linear.proof))
            case lang.Mul(k, a) if (x := constant(k)) is not None:
                return scaled("times", x, x, a)
            case lang.Mul(a, k) if (x := constant(k)) is not None:
                return scaled("timesRight", x, x, a)
            case lang.Div(a, k) if x := constant(k):
                return scaled("over", x, 1 / x, a)
            case lang.After(_, f) if run := squeezed(f):
                number, lemma, scale = self._squeezed(term, run, mode)
                return properties.from_table(
                    number, scale, call("Linear.table", lemma, n=scale - 1)
                )
            case lang.After(inner, f):
                first = properties.track(self.action(f, mode))
                return self.linear(inner, first.target).after(first)
            case helper_forms.Half(inner) if mode == MIRROR:
                return self.linear(inner, BACKWARD).after(HALF)
            case helper_forms.Cast(type_, n):
                return properties.fixed(mode, n, type_)
            case helper_forms.LastRun(skipped, a) if mode == BACKWARD:
                number, lemma, _ = self.table(helper_forms.RunAfter(skipped, a), FORWARD)
                return properties.from_table(number, 1, call("Linear.table", lemma, n=0)).after(
                    _REVERSED
                )
            case lang.If(test, a, b):
                x, y = constant(a), constant(b)
                if x is None or y is None:
                    raise NotExported("a statistic by cases is totalled, and a case is no constant")
                number, lemma, _ = self.acceptor(test, mode)
                linear = (
                    properties.from_table(number, 1, "_")
                    .times(x - y, "_")
                    .plus(properties.fixed(mode, y))
                )
                return Linear(
                    linear.scale, linear.add, call("Linear.ite", lemma, fraction(x), fraction(y))
                )
            case lang.Mul() | lang.Pow():
                raise NotExported("a product of statistics is part of a sum")
        raise unknown_form(term)

    def _test(self, term: Property, mode: Mode) -> Test:
        """A property with values in `Bool`. A named family has a table of its own, if it can."""
        match term:
            case helper_forms.In() if _is_tabled(term):
                try:
                    return self._accepted(term, mode)
                except NotExported:
                    return self._parts(term, mode)
            case _ if _is_scanned(term):
                return self._accepted(term, mode)
        return self._parts(term, mode)

    def _accepted(self, term: Property, mode: Mode) -> Test:
        number, lemma, _ = self.acceptor(term, mode)
        return properties.accepted(self.store, number, lemma)

    def _parts(self, term: Property, mode: Mode) -> Test:
        for extension in self.extensions:
            if extended := extension.test(term, mode):
                return extended
        match term:
            case helper_forms.In():
                family = plain_family(term.family)
                if isinstance(family, lang.Tuples):
                    each = lang.Run(lang.Test(family.entries), "m", 0, 0)
                    return self.test(lang.Match(Terms(each)), mode)
                wider = self.test(helper_forms.In(family.family), mode)
                return wider.join("all", self.test(narrowing(family), mode))
            case lang.Def(_, body) | helper_forms.Holds(body):
                return self.test(body, mode)
            case lang.Always() | helper_forms.Never():
                return properties.known(mode, isinstance(term, lang.Always))
            case lang.Not(a):
                return self.test(a, mode).negated("none")
            case lang.And(a, b):
                return self.test(a, mode).join("all", self.test(b, mode))
            case lang.Or(a, b):
                return self.test(a, mode).join("any", self.test(b, mode))
            case lang.Cmp():
                compared = self.assertion(term, mode)
                return Test(compared.goal, call("Test.decide", compared.proof))
            case helper_forms.Palindrome() if mode == MIRROR:
                return Test(lambda truth, _: truth, "Test.palindrome")
            case helper_forms.Half(inner) if mode == MIRROR:
                return self.test(inner, BACKWARD).after(HALF)
            case helper_forms.Palindrome() | helper_forms.Half():
                raise NotExported("it compares palindromes with other tuples")
            case helper_forms.Image(_, f) | helper_forms.Defined(f) if run := squeezed(f):
                number, lemma, _ = self._squeezed(term, run, mode)
                return properties.accepted(self.store, number, lemma)
            case helper_forms.Image(inner, f):
                first = properties.track(self.action(f, mode))
                return self.test(inner, first.target).after(first)
            case helper_forms.Defined(f) if _is_negate(f):
                return properties.known(mode, True)
            case helper_forms.Undone(f, g) if _is_negate(f) and _is_negate(g):
                return Test(lambda truth, _: truth, call("Test.negatedTwice", mode=mode))
            case helper_forms.Defined(f):
                return properties.defined(self.action(f, mode))
            case helper_forms.Undone(f, g):
                there = self.action(f, mode)
                if (back := self.action(g, there.target)).target != mode:
                    raise NotExported("a map reverses its tuple, and its inverse does not")
                return properties.returns(mode, there, back)
        raise unknown_form(term)

    def knowing(self, family: lang.Family, said: Property, least: int | None = None) -> Property:
        """The same property, in a form that may draw on the tuple being in the family."""
        if isinstance(said, lang.And):
            sides = (self.knowing(family, side, least) for side in (said.left, said.right))
            return conjunction(list(sides))
        for extension in self.extensions:
            if extended := extension.knowing(family, said, least):
                return extended
        return said

    def assertion(self, term: Property, mode: Mode) -> Test:
        """A property as a proposition."""
        for extension in self.extensions:
            if extended := extension.assertion(term, mode):
                return extended
        match term:
            case lang.Not(a):
                return self.assertion(a, mode).negated()
            case lang.And(a, b):
                return self.assertion(a, mode).join("and", self.assertion(b, mode))
            case lang.Or(a, b):
                return self.assertion(a, mode).join("or", self.assertion(b, mode))
            case helper_forms.Implies(a, b):
                return self.assertion(a, mode).join("implies", self.assertion(b, mode))
            case helper_forms.AtMostOne(parts):
                return properties.at_most_once(
                    properties.tally(mode, [self.test(p, mode) for p in parts])
                )
            case lang.Cmp():
                return self._comparison(term, mode)
        return self.test(term, mode)

    def _comparison(self, term: Comparison, mode: Mode) -> Test:
        left = unnamed(term.left)
        if term.op in ("==", "!=") and isinstance(left, lang.Mod):
            modulus, x = natural(left.right, "a modulus"), constant(term.right)
            if x is not None and 0 <= x < modulus:
                equal = properties.residue(
                    self.store, mode, self.linear(left.left, mode), modulus, x
                )
                return equal if term.op == "==" else equal.negated()
        sides = self.linear(term.left, mode), self.linear(term.right, mode)
        return properties.compared(self.store, COMPARISONS[term.op], *sides)

    def _acceptor(self, term: Property, mode: Mode) -> Tabled:
        """The table of a property."""
        if _is_scanned(term) and mode == FORWARD:
            made = self._scanned(term)
        elif mode != FORWARD and (_is_scanned(term) or _is_tabled(term)):
            made = self._turned(self.acceptor(term, FORWARD), "Accepts.turn", mode, bounded=True)
        else:
            test = self._parts(term, mode)
            made = with_enough_effort(partial(tabulation.of_test, self.store, test, mode))
        return self._accepts(term, mode, made)

    def _table(self, term: Statistic, mode: Mode) -> Tabled:
        """The table of a statistic."""
        if (term, mode) in self._made:
            return self._made[term, mode]
        if _is_scanned(term) and mode == FORWARD:
            made = self._scanned(term)
        elif mode != FORWARD and (
            _is_scanned(term) or isinstance(term, helper_forms.Guided | lang.Def)
        ):
            is_flagged = isinstance(term, helper_forms.Guided) and bool(term.bounded)
            bounded = is_flagged or isinstance(term, lang.Mod)
            made = self._turned(self.table(term, FORWARD), "Computes.turn", mode, bounded)
        elif isinstance(term, helper_forms.Guided):
            raise NotExported("a statistic of relatives cannot be read from the left here")
        else:
            linear = self.linear(term.body if isinstance(term, lang.Def) else term, mode)
            made = with_enough_effort(partial(tabulation.of_linear, self.store, linear, mode))
        return self._computes(term, mode, made)

    def adopt(self, term: helper_forms.Guided, mode: Mode, made: Tabled) -> None:
        """Take this as the table of a statistic that the export has defined."""
        self._made[term, mode] = self._computes(term, mode, made)

    def _simulated(self, system: System, lemma: str, bounded: bool) -> Tabled:
        table = tables.tabulate(system, bounded, Alphabet())
        proof = call(lemma, witness(tables.simulation(system, table)), BY_KERNEL)
        return Tabled(self.store.number(table), proof)

    def _scanned(self, term: Statistic | Property) -> Tabled:
        """The table that reads from the left."""
        match term:
            case helper_forms.Defined(f):
                turns = Turns(turns_of(f) or [])
                name = self.source.fact("def", "Turns", turns.text())
                return self._derived(turns.defined(), call("Accepts.defined", name), True, "i")
            case helper_forms.Image(said):
                inner = self.acceptor(said, FORWARD)
                system = derived.negated(self.store.tables[inner.number])
                return self._derived(system, call("Accepts.negate", inner.lemma), True, "j")
            case lang.After(statistic):
                inner = self.table(statistic, FORWARD)
                system = derived.negated(self.store.tables[inner.number])
                made = self._derived(system, call("Computes.negate", inner.lemma), False, "j")
                return made._replace(scale=inner.scale)
            case lang.Mod(statistic, m):
                inner, modulus = self.table(statistic, FORWARD), natural(m, "a modulus")
                system = derived.remainders(self.store.tables[inner.number], modulus * inner.scale)
                lemma = call("Computes.remainder", inner.lemma, modulus, k=inner.scale - 1)
                return self._derived(system, lemma, True, "j")._replace(scale=inner.scale)
        if not isinstance(term, scans.Scanned):
            raise unknown_form(term)
        return self._simulated(*scans.scan(term), bounded=isinstance(term, lang.Match | lang.Fold))

    def _derived(self, system: System, lemma: str, bounded: bool, number_name: str) -> Tabled:
        """For a lemma that has to be told the number of the table."""
        table = tables.tabulate(system, bounded, Alphabet())
        number, links = self.store.number(table), witness(tables.simulation(system, table))
        return Tabled(number, converted(call(lemma, links, BY_KERNEL, **{number_name: number})))

    def _turned(self, forward: Tabled, lemma: str, mode: Mode, bounded: bool) -> Tabled:
        system = derived.turned(self.store.tables[forward.number], mode == MIRROR)
        made = self._simulated(system, call(lemma, forward.lemma), bounded)
        return made._replace(scale=forward.scale)

    def _squeezed(
        self,
        term: lang.After | helper_forms.Image | helper_forms.Defined,
        run: FinalRun,
        mode: Mode,
    ) -> Tabled:
        """Through a map that drops a final run: the table for its shortest run serves for all."""
        if mode != BACKWARD:
            raise NotExported("a case of a map has a run, and the tuple is not read from that end")
        shortest, image = lang.Cases(Terms(run.case)), "r.getD []"
        match term:
            case lang.After(statistic):
                inner = self.table(lang.After(statistic, shortest), mode)
                seen = self.wording.measured(statistic, image)
            case helper_forms.Image(said):
                inner = self.acceptor(helper_forms.Image(said, shortest), mode)
                seen = self.wording.tested(said, image)
            case helper_forms.Defined():
                inner, seen = self.acceptor(helper_forms.Defined(shortest), mode), "r.isSome"
        accepts = not isinstance(term, lang.After)
        system = derived.squeezing(self.store.tables[inner.number], run.entry, run.least)
        table = tables.tabulate(system, accepts, Alphabet())
        guard, image = guard_and_image(run.case)
        parts = run.entry, run.least, function("b", guard), function("rest b", image), BY_KERNEL
        lemma = "Accepts.squeeze" if accepts else "Computes.squeeze"
        links = witness(tables.simulation(system, table))
        facts = call("squeezed", *parts), converted(inner.lemma), links, BY_KERNEL
        j, named = self.store.number(table), {} if accepts else {"n": inner.scale}
        proof = call(lemma, function("r", seen), *facts, i=inner.number, j=j, **named)
        made = Tabled(j, converted(proof), inner.scale)
        if isinstance(term, lang.After):
            return self._computes(term, mode, made)
        return self._accepts(term, mode, made)

    def _accepts(self, term: Property, mode: Mode, made: Tabled) -> Tabled:
        """With its lemma declared."""
        if isinstance(term, helper_forms.In):
            subject: str = call("Family.has", self.wording.family(term.family))
        else:
            subject = self.wording.property(term)
        type_ = call("Accepts", mode, subject, made.number)
        return made._replace(lemma=self.source.fact("theorem", type_, made.lemma))

    def _computes(self, term: Statistic, mode: Mode, made: Tabled) -> Tabled:
        """With its lemma declared."""
        if isinstance(term, helper_forms.RunAfter):
            subject: str = function("t", call("runAfter", term.skipped, term.entry, "t"))
        else:
            subject = self.wording.statistic(term)
        type_ = call("Computes", mode, subject, made.number, made.scale)
        return made._replace(lemma=self.source.fact("theorem", type_, made.lemma))

    def _everywhere(self, family: lang.Family, said: Property) -> str:
        """The lemma that each tuple of the family, of any size, has the property."""
        for extension in self.extensions:
            if lemma := extension.everywhere(family, said):
                return lemma
        mode = MIRROR if is_palindromic(family) else FORWARD
        asserted = self.assertion(self.knowing(family, said), mode)
        test = self.test(helper_forms.In(family), mode).join("implies", asserted)
        invariant = with_enough_effort(
            lambda effort: goals.invariant(
                self.store, lambda shape: test.goal(True, shape), mode == MIRROR, effort
            )
        )
        name, text = self.wording.family(family), self.wording.asserted(said, "t")
        facts = converted(test.proof), self.spelled(family, mode), witness(invariant), BY_KERNEL
        proof = call("Test.everywhere", name, function("t", text), *facts, mode=mode)
        return self.source.fact("theorem", f"∀ t, {call('Family.has', name, 't')} → {text}", proof)

    def spelled(self, family: lang.Family, mode: Mode) -> str:
        """The lemma that each tuple of the family is a word in this mode."""
        if mode != MIRROR:
            return mode.replace("Mode", "Spelled")
        family = plain_family(family)
        if isinstance(family, lang.Tuples):
            raise NotExported("it compares palindromes with other tuples")
        if isinstance(family, lang.Palindromes):
            return converted(call("Spelled.palindromes", F=self.wording.family(family.family)))
        wider, asked = self.wording.family(family.family), narrowing(family)
        inner = self.spelled(family.family, mode)
        return converted(
            call("Spelled.such", inner, mode=mode, F=wider, p=self.wording.property(asked))
        )
