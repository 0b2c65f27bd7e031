"""From terms to tables and tests, with the lemmas that say what each of them computes."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple, TypeVar

from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import contains, occurrences
from certify.kernel.terms.schema import FIELD_SORTS
from certify.kernel.terms.term import Term, Terms
from certify.lean import goals, helper_forms, maps, scans, shapes, tables, tests
from certify.lean.code import BY_KERNEL, NotExported, call, converted, fraction, function, witness
from certify.lean.entries import COMPARISONS, Alphabet, Entry, unnamed
from certify.lean.goals import NOUGHT, Atom, Effort, Goal, Shape, Slots, Stuck, Sum, joined
from certify.lean.maps import BACKWARD, FORWARD, MIRROR, Action
from certify.lean.tables import Shelf, System
from certify.lean.tests import Linear, Test, Track
from certify.lean.wording import Wording, case_parts, constant, natural, unknown_form

ATTEMPTS, _WAITING = 6, 4
HALF = Track(lambda shape: shape, BACKWARD, "Track.half")
_REVERSED = Track(lambda shape: shape, FORWARD, call("Track.reverse", BACKWARD))
Result = TypeVar("Result")


class Tabled(NamedTuple):
    """A table, and the lemma that it gives `scale` times a statistic, or 1 on a property."""

    number: int
    lemma: str
    scale: int = 1


def insisting(attempt: Callable[[Effort], Result]) -> Result:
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
        return Shape(tuple(Entry(e.base) for e in shape.letters)), Entry(0)


def _moving(read: Callable[[Any, Shape], tuple[Any, Entry]]) -> Callable[[Any, Entry], Any]:
    def move(state: Any, e: Entry) -> tuple[Hashable, Entry]:
        if isinstance(state, Shape):
            return _awaiting(lambda shape: read(Shape(), shape), Shape((*state.letters, e)))
        return read(state, Shape((e,)))

    return move


def membership(family: Term) -> Term:
    """The property of being in a family."""
    return helper_forms.In(family)


def _is_tabled(term: Term) -> bool:
    """Whether it is worth a table that reads from the left, from which the others are made."""
    if not isinstance(term, helper_forms.In):
        return isinstance(term, lang.Def)
    return (isinstance(term[1], lang.Def) or not is_computable(term)) and not shapes.is_palindromic(
        term[1]
    )


def is_computable(term: Term) -> bool:
    """Whether Lean can find its value at a tuple by evaluation."""
    return not contains(term, lang.Opaque, *FIELD_SORTS["relatives"])


class Machines:
    def __init__(self, wording: Wording) -> None:
        self.wording, self.source, self.shelf = wording, wording.source, Shelf()
        self.given: tuple[Any, ...] = ()  # the premises about invariants
        self.ready: dict[tuple[Term, str], Tabled] = {}  # of the statistics made by the export
        self.table, self.action = self.cached(self._table), self.cached(self._action)
        self.test, self.linear = self.cached(self._test), self.cached(self._linear)
        self.everywhere = self.cached(self._everywhere)

    def cached(self, work: Callable[..., Result]) -> Callable[..., Result]:
        """What is found about an invariant is kept only for the same premises."""

        @cache
        def outcome(given: object, *arguments: object) -> Result | NotExported:
            try:
                return work(*arguments)
            except NotExported as error:
                return error

        def remembered(*arguments: object) -> Result:
            is_open = any(isinstance(x, Term) and occurrences(x, lang.Opaque) for x in arguments)
            if isinstance(found := outcome(self.given if is_open else (), *arguments), NotExported):
                raise NotExported(*found.args)
            return found

        return remembered

    def _action(self, term: Term, mode: str) -> Action:
        match unnamed(term):
            case lang.Reverse():
                return maps.reversal(mode)
            case lang.Compose(outer, inner):
                first = self.action(inner, mode)
                return maps.composed(self.action(outer, first.target), first)
            case lang.Cases():
                found = maps.by_cases(unnamed(term), mode)
                type_ = call("Action", mode, mode, self.wording.map(term))
                return Action(found.on, mode, self.source.fact("def", type_, found.proof))
        raise NotExported(f"the Lean library cannot follow the map '{unnamed(term).tag}'")

    def _linear(self, term: Term, mode: str) -> Linear:
        """A named statistic has a table of its own, if it can."""
        if (x := constant(term)) is not None:
            return tests.fixed(mode, x)
        if not isinstance(term, (lang.Def, lang.Sum, lang.Count, helper_forms.Guided)):
            return self._combined(term, mode)
        try:
            number, lemma, scale = self.table(term, mode, False)
        except NotExported:
            if not isinstance(term, lang.Def):
                raise
            return self.linear(term.body, mode)
        return tests.from_table(number, scale, call("Linear.table", lemma, n=scale - 1))

    def _combined(self, term: Term, mode: str) -> Linear:
        def scaled(name: str, x: Fraction, factor: Fraction, inner: Term) -> Linear:
            own = self.linear(inner, mode)
            return own.times(factor, call(f"Linear.{name}", fraction(x), own.proof))

        match term:
            case lang.Add(a, b):
                return self.linear(a, mode).plus(self.linear(b, mode))
            case lang.Sub(a, b):
                return self.linear(a, mode).minus(self.linear(b, mode))
            case lang.Neg(a):
                own = self.linear(a, mode)
                return own.times(Fraction(-1), call("Linear.neg", own.proof))
            case lang.Mul(k, a) if (x := constant(k)) is not None:
                return scaled("times", x, x, a)
            case lang.Mul(a, k) if (x := constant(k)) is not None:
                return scaled("timesRight", x, x, a)
            case lang.Div(a, k) if x := constant(k):
                return scaled("over", x, 1 / x, a)
            case lang.After(_, f) if shapes.squeezed(f):
                number, lemma, scale = self._squeezed(term, mode)
                return tests.from_table(number, scale, call("Linear.table", lemma, n=scale - 1))
            case lang.After(inner, f):
                first = tests.track(self.action(f, mode))
                return self.linear(inner, first.target).after(first)
            case helper_forms.Half(inner) if mode == MIRROR:
                return self.linear(inner, BACKWARD).after(HALF)
            case helper_forms.Cast(type_, n):
                return tests.fixed(mode, n, type_)
            case helper_forms.LastRun(skipped, a) if mode == BACKWARD:
                number, lemma, _ = self.table(helper_forms.RunAfter(skipped, a), FORWARD, False)
                return tests.from_table(number, 1, call("Linear.table", lemma, n=0)).after(
                    _REVERSED
                )
            case lang.If(test, a, b):
                x, y = constant(a), constant(b)
                if x is None or y is None:
                    raise NotExported("a statistic by cases is totalled, and a case is no constant")
                number, lemma, _ = self.table(test, mode, True)
                own = tests.from_table(number, 1, "_").times(x - y, "_").plus(tests.fixed(mode, y))
                return Linear(
                    own.scale, own.add, call("Linear.ite", lemma, fraction(x), fraction(y))
                )
            case lang.Mul() | lang.Pow() | lang.Mod():
                raise NotExported("a product or a remainder of statistics is part of a sum")
        raise unknown_form(term)

    def _test(self, term: Term, mode: str) -> Test:
        """A property with values in `Bool`. A named family has a table of its own, if it can."""
        match term:
            case helper_forms.In() if _is_tabled(term):
                try:
                    return self._accepted(term, mode)
                except NotExported:
                    return self._parts(term, mode)
            case lang.Match() | lang.Fold():
                return self._accepted(term, mode)
        return self._parts(term, mode)

    def _accepted(self, term: Term, mode: str) -> Test:
        number, lemma, _ = self.table(term, mode, True)
        return tests.accepted(self.shelf, number, lemma)

    def _parts(self, term: Term, mode: str) -> Test:
        match term:
            case helper_forms.In(family):
                family = unnamed(family)
                if isinstance(family, lang.Tuples):
                    each = lang.Run(lang.Test(family.entries), "m", 0, 0)
                    return self.test(lang.Match(Terms(each)), mode)
                wider = self.test(membership(family.family), mode)
                return wider.join("all", self.test(shapes.condition(family), mode))
            case lang.Def(_, body) | helper_forms.Holds(body):
                return self.test(body, mode)
            case ("true" | "false" as tag,):
                return tests.known(mode, tag == "true")
            case lang.Not(a):
                return self.test(a, mode).negated("none")
            case ("and" | "or" as tag, a, b):
                return self.test(a, mode).join("all" if tag == "and" else "any", self.test(b, mode))
            case lang.Cmp():
                own = self.assertion(term, mode)
                return Test(own.goal, call("Test.decide", own.proof))
            case helper_forms.Palindrome() if mode == MIRROR:
                return Test(lambda truth, _: truth, "Test.palindrome")
            case helper_forms.Half(inner) if mode == MIRROR:
                return self.test(inner, BACKWARD).after(HALF)
            case helper_forms.Palindrome() | helper_forms.Half():
                raise NotExported("it compares palindromes with other tuples")
            case helper_forms.Image(_, f) | helper_forms.Defined(f) if shapes.squeezed(f):
                return tests.accepted(self.shelf, *self._squeezed(term, mode)[:2])
            case helper_forms.Image(inner, f):
                first = tests.track(self.action(f, mode))
                return self.test(inner, first.target).after(first)
            case helper_forms.Defined(f) if isinstance(unnamed(f), lang.Negate):
                return tests.known(mode, True)
            case helper_forms.Defined(f):
                return tests.defined(self.action(f, mode))
            case helper_forms.Undone(f, g):
                there = self.action(f, mode)
                if (back := self.action(g, there.target)).target != mode:
                    raise NotExported("a map reverses its tuple, and its inverse does not")
                return tests.returns(mode, there, back)
        raise unknown_form(term)

    def knowing(self, family: Term, said: Term) -> Term:
        """The same property, in a form that may draw on the tuple being in the family."""
        return said

    def assertion(self, term: Term, mode: str) -> Test:
        """A property as a proposition."""
        match term:
            case lang.Not(a):
                return self.assertion(a, mode).negated()
            case ("and" | "or" | "implies" as tag, a, b):
                return self.assertion(a, mode).join(tag, self.assertion(b, mode))
            case helper_forms.AtMostOne(parts):
                return tests.at_most_once(tests.tally(mode, [self.test(p, mode) for p in parts]))
            case lang.Cmp("==" | "!=" as op, a, b) if isinstance(unnamed(a), lang.Mod):
                modulus, x = natural(unnamed(a).right, "a modulus"), constant(b)
                if x is not None and 0 <= x < modulus:
                    inner = self.linear(unnamed(a).left, mode)
                    own = tests.residue(self.shelf, mode, inner, modulus, x)
                    return own if op == "==" else own.negated()
        if isinstance(term, lang.Cmp):
            left, right = self.linear(term.left, mode), self.linear(term.right, mode)
            return tests.compared(self.shelf, COMPARISONS[term.op], left, right)
        return self.test(term, mode)

    def _table(self, term: Term, mode: str, accepts: bool) -> Tabled:
        """The table of a property if `accepts`, and else of a statistic."""
        if (term, mode) in self.ready:
            return self.ready[term, mode]
        is_scan = isinstance(
            term,
            (
                lang.Match,
                lang.Fold,
                lang.Sum,
                lang.Count,
                helper_forms.RunAfter,
                helper_forms.Guided,
            ),
        )
        if not is_scan and (mode == FORWARD or not _is_tabled(term)):
            return self._compound(term, mode, accepts)
        if mode == FORWARD:
            (system, lemma), scale = scans.scan(term), 1
        else:
            number, forward, scale = self.table(term, FORWARD, accepts)
            system = tables.turned(self.shelf.tables[number], mode == MIRROR)
            lemma = call("Accepts.turn" if accepts else "Computes.turn", forward)
        table = tables.tabulate(
            system, accepts or isinstance(term, helper_forms.Guided) and term[2], Alphabet()
        )
        proof = call(lemma, witness(tables.simulation(system, table)), BY_KERNEL)
        return self._declared(term, mode, accepts, Tabled(self.shelf.number(table), proof, scale))

    def _squeezed(self, term: Term, mode: str) -> Tabled:
        """Through a map that drops a final run: the table for its shortest run serves for all."""
        accepts, run = not isinstance(term, lang.After), shapes.squeezed(term[-1])
        if mode != BACKWARD or run is None:
            raise NotExported("a case of a map has a run, and the tuple is not read from that end")
        shortest = lang.Cases(Terms(run.case))
        number, own, scale = self.table(type(term)(*term.fields[:-1], shortest), mode, accepts)
        system = tables.squeezing(self.shelf.tables[number], run.entry, run.least)
        table = tables.tabulate(system, accepts, Alphabet())
        word = self.wording.tested if accepts else self.wording.measured
        seen = "r.isSome" if isinstance(term, helper_forms.Defined) else word(term[1], "r.getD []")
        guard, image = case_parts(run.case)
        parts = run.entry, run.least, function("b", guard), function("rest b", image), BY_KERNEL
        lemma = "Accepts.squeeze" if accepts else "Computes.squeeze"
        facts = call("squeezed", *parts), converted(own), witness(tables.simulation(system, table))
        j, named = self.shelf.number(table), {} if accepts else {"n": scale}
        proof = call(lemma, function("r", seen), *facts, BY_KERNEL, i=number, j=j, **named)
        return self._declared(term, mode, accepts, Tabled(j, converted(proof), scale))

    def _declared(self, term: Term, mode: str, accepts: bool, found: Tabled) -> Tabled:
        match term:
            case helper_forms.In(family):
                subject: str = call("Family.has", self.wording.family(family))
            case helper_forms.RunAfter(skipped, a):
                subject = function("t", call("runAfter", skipped, a, "t"))
            case _:
                subject = (self.wording.property if accepts else self.wording.statistic)(term)
        type_ = call("Accepts", mode, subject, found.number)
        if not accepts:
            type_ = call("Computes", mode, subject, found.number, found.scale)
        return found._replace(lemma=self.source.fact("theorem", type_, found.lemma))

    def _compound(self, term: Term, mode: str, accepts: bool) -> Tabled:
        if accepts:
            test = self._parts(term, mode)
            found = insisting(lambda effort: self._of_test(test, mode, effort))
        else:
            linear = self.linear(term.body if isinstance(term, lang.Def) else term, mode)
            found = insisting(lambda effort: self._of_linear(linear, mode, effort))
        return self._declared(term, mode, accepts, found)

    def _of_test(self, test: Test, mode: str, effort: Effort) -> Tabled:
        """The states are goals. Sums are cut off, and the invariant shows that no harm is done."""
        shelf = self.shelf
        first, _ = _awaiting(lambda shape: (test.goal(True, shape), Entry(0)), Shape())
        bound = max((abs(atom.offset) for atom in goals.atoms(first)), default=0) + effort.slack + 1

        def cut(atom: Atom) -> Atom:
            if atom.kind.modulus:
                return atom._replace(offset=atom.offset % atom.kind.modulus)
            return atom._replace(offset=max(-bound, min(bound, atom.offset)))

        def read(goal: Goal | Shape, shape: Shape) -> tuple[Goal, Entry]:
            if isinstance(goal, Shape):
                return test.goal(True, shape._replace(letters=goal[0] + shape[0])), Entry(0)
            found = goals.with_atoms(goals.read(shelf, goal, shape), cut)
            return found, Entry(0)

        def last(goal: Goal | Shape, e: Entry | None = None) -> Entry:
            return Entry(int(read(goal, Shape((), False, e))[0] is True))

        middle = last if mode == MIRROR else None
        system = System(first, _moving(read), lambda goal: last(goal).base, middle)
        number = shelf.number(tables.tabulate(system, True, effort.alphabet))

        def agree(shape: Shape) -> Goal:
            def says(truth: bool) -> Goal:
                value = Sum(shelf, -truth).read(number, 1, shape).goal(NOUGHT)
                return joined(True, value, lambda: test.goal(truth, shape))

            return joined(False, says(False), lambda: says(True))

        found = witness(goals.invariant(shelf, agree, mode == MIRROR, effort))
        return Tabled(number, call("Accepts.of_test", converted(test.proof), found, BY_KERNEL))

    def _of_linear(self, linear: Linear, mode: str, effort: Effort) -> Tabled:
        shelf, scale = self.shelf, linear.scale

        def read(slots: Slots | Shape, shape: Shape) -> tuple[Slots, Entry]:
            if isinstance(slots, Shape):
                total = linear.add(1, shape._replace(letters=slots[0] + shape[0]), Sum(shelf))
            else:
                total = Sum(shelf).read_all(slots, shape)
            return total.slots, Entry(total.constant, total.slopes[0])

        first, start = _awaiting(lambda shape: read(Shape(), shape), Shape())
        system = System(
            first,
            _moving(read),
            lambda slots: read(slots, Shape((), False))[1].base,
            (lambda slots, e: read(slots, Shape((), False, e))[1]) if mode == MIRROR else None,
            start.base,
        )
        number = shelf.number(tables.tabulate(system, False, effort.alphabet))

        def agree(shape: Shape) -> Goal:
            return linear.add(scale, shape, Sum(shelf)).read(number, -scale, shape).goal(NOUGHT)

        found = witness(goals.invariant(shelf, agree, mode == MIRROR, effort))
        proof = call("Computes.of_linear", converted(linear.proof), found, BY_KERNEL)
        return Tabled(number, proof, scale)

    def _everywhere(self, family: Term, said: Term) -> str:
        """The lemma that each tuple of the family, of any size, has the property."""
        mode = MIRROR if shapes.is_palindromic(family) else FORWARD
        asserted = self.assertion(self.knowing(family, said), mode)
        test = self.test(membership(family), mode).join("implies", asserted)
        found = insisting(
            lambda effort: goals.invariant(
                self.shelf, lambda shape: test.goal(True, shape), mode == MIRROR, effort
            )
        )
        name, text = self.wording.family(family), self.wording.asserted(said, "t")
        facts = converted(test.proof), self.spelled(family, mode), witness(found), BY_KERNEL
        proof = call("Test.everywhere", name, function("t", text), *facts, mode=mode)
        return self.source.fact("theorem", f"∀ t, {call('Family.has', name, 't')} → {text}", proof)

    def spelled(self, family: Term, mode: str) -> str:
        """The lemma that each tuple of the family is a word in this mode."""
        if mode != MIRROR:
            return mode.replace("Mode", "Spelled")
        family = unnamed(family)
        if isinstance(family, lang.Palindromes):
            return converted(call("Spelled.palindromes", F=self.wording.family(family.family)))
        wider, asked = self.wording.family(family.family), shapes.condition(family)
        inner = self.spelled(family.family, mode)
        return converted(
            call("Spelled.such", inner, mode=mode, F=wider, p=self.wording.property(asked))
        )
