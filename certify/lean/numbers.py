"""From numbers to their closed forms, with the lemmas about counts and sequences that they need."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from sympy import Expr, Integer

from certify.kernel.machines.families import gather
from certify.kernel.machines.families import members as tuples_in
from certify.kernel.terms import lang
from certify.kernel.terms.alphabet import Span
from certify.kernel.terms.lang import ONE, ZERO
from certify.kernel.terms.rewriting import bare, free, occurrences
from certify.kernel.terms.term import Term
from certify.kernel.terms.tuples import Entries, measure
from certify.lean import atoms, counting, helper_forms, sequences, shapes, solutions
from certify.lean.code import (
    BY_KERNEL,
    NotExported,
    call,
    converted,
    fraction,
    function,
    listed,
    typed,
    witness,
)
from certify.lean.entries import unnamed
from certify.lean.folds import has_fold
from certify.lean.goals import Shape
from certify.lean.machines import is_computable, membership
from certify.lean.maps import BACKWARD, FORWARD, MIRROR
from certify.lean.roots import RootSum, root_sum
from certify.lean.rules import Rewriter
from certify.lean.sequences import Check, Quotient, Seq
from certify.lean.solutions import Later
from certify.lean.wording import factors, unknown_form

Previous = Callable[[int], Seq] | None
_REVERSE = lang.Reverse()
_SHORT = 64


class _Product(NamedTuple):
    """By the lemma, `scale` times a statistic is the product of some tables and a polynomial."""

    tables: list[int]
    folds: Expr
    scale: int
    lemma: str


def _mode_for(family: Term) -> str:
    if shapes.is_palindromic(family):
        return MIRROR
    own = unnamed(family)
    return (
        BACKWARD
        if isinstance(own, lang.Select) and isinstance(unnamed(own.pattern), lang.Ends)
        else FORWARD
    )


def _is_split(family: Term, guard: Term) -> bool:
    return any(own.property in (guard, lang.Not(guard)) for own in occurrences(family, lang.Where))


class Numbers:
    def __init__(self, machines: Rewriter) -> None:
        self.machines, self.wording, self.source = machines, machines.wording, machines.source
        self.root_sum = cache(self._root_sum)
        self.total, self.sequence = machines.cached(self._total), machines.cached(self._sequence)

    def _declared(self, subject: str, found: Seq) -> Seq:
        type_ = call("Seq", function("c", call(subject, "Number.of c")))
        return Seq(cache(found.on), self.source.fact("def", type_, found.proof))

    def number(self, term: Term, previous: Previous = None) -> Seq:
        def own(part: Term) -> Seq:
            return self.number(part, previous)

        match term:
            case lang.Def(_, body):
                return own(body)
            case lang.Int(x):
                return own(lang.Neg(lang.Int(-x))) if x < 0 else sequences.fixed(x, f"Seq.nat {x}")
            case helper_forms.Rational(top, bottom):
                x = Fraction(top, bottom)
                return sequences.fixed(x, call("Seq.const", fraction(x)))
            case lang.Var("c"):
                return sequences.INDEX
            case lang.Previous(back) if previous:
                return previous(back)
            case lang.Neg(a):
                x = own(a)
                return Seq(lambda a, b: sequences.negative(x.on(a, b)), call("Seq.neg", x.proof))
            case ("add" | "sub" | "mul" | "div" | "mod" | "pow" as tag, a, b):
                return sequences.operation("power" if tag == "pow" else tag, own(a), own(b))
            case lang.If(test, a, b):
                return sequences.choice(self.condition(test, previous), own(a), own(b))
            case lang.Delta(a, b):
                return own(lang.If(lang.Cmp("==", a, b), ONE, ZERO))
            case lang.Abs(a):
                return own(lang.If(lang.Cmp("<", a, ZERO), lang.Neg(a), a))
            case lang.At(statistic, entries):
                if occurrences(statistic, lang.After) or not is_computable(statistic):
                    raise NotExported("Lean cannot evaluate a statistic at the tuple given")
                text = self.wording.measured(statistic, listed(entries))
                x = measure(bare(statistic), tuple(entries))
                return sequences.fixed(x, call("Seq.const", text))
            case lang.Call(sequence, argument):
                name = self.wording.sequence(sequence)
                return sequences.applied(name, self.sequence(sequence), own(argument))
            case lang.RootSum():
                summed = root_sum(term)
                name = call("rootSum", *summed.arguments())
                body = self.root_sum(summed._replace(exponent=ZERO))
                return sequences.applied(name, body, own(summed.exponent))
            case lang.Size(over):
                return own(lang.Total(ONE, over))
            case lang.Total(statistic, over):
                _, family, size = unnamed(over)
                body = self.total(statistic, family)
                return sequences.applied(self._subject(statistic, family), body, own(size))
            case lang.Mean(statistic, over):
                return own(lang.Div(lang.Total(statistic, over), lang.Size(over)))
            case lang.Variance(statistic, over):
                mean, squares = lang.Mean(statistic, over), lang.Mul(statistic, statistic)
                return own(lang.Sub(lang.Mean(squares, over), lang.Mul(mean, mean)))
        raise unknown_form(term)

    def condition(self, term: Term, previous: Previous = None) -> Check:
        match unnamed(term):
            case lang.Always():
                return self.condition(lang.Cmp("==", ZERO, ZERO))
            case lang.Cmp(op, left, right):
                x, y = self.number(left, previous), self.number(right, previous)
                return sequences.comparison(op, x, y)
            case lang.Not(inner):
                p = self.condition(inner, previous)
                return Check(lambda a, b: not p.on(a, b), call("Check.not", p.proof))
            case ("and" | "or" as tag, left, right):
                p, q = self.condition(left, previous), self.condition(right, previous)
                join, proof = all if tag == "and" else any, call(f"Check.{tag}", p.proof, q.proof)
                return Check(lambda a, b: join(own.on(a, b) for own in (p, q)), proof)
        raise unknown_form(term)

    def _sequence(self, term: Term) -> Seq:
        name, own = self.wording.sequence(term), unnamed(term)
        if isinstance(own, lang.Recurrence):
            if any(free(bare(x)) for x in own.initial):
                raise NotExported("a first value of a recurrence has a variable")
            values = [self.number(x).at(0) for x in own.initial]
            return self._declared(name, self._recurrence(own.rule, own.first, values, {}))
        body = self.number(own.body)
        return self._declared(name, Seq(body.on, converted(call("Seq.sequence", body.proof))))

    def _root_sum(self, summed: RootSum) -> Seq:
        rule, arguments = ZERO, summed.arguments()
        for back, k in reversed(list(enumerate(summed.polynomial[-2::-1], 1))):
            rule = lang.Sub(
                rule,
                lang.Mul(helper_forms.Rational(k.numerator, k.denominator), lang.Previous(back)),
            )
        values = [summed.at(n) for n in range(len(summed.polynomial) - 1)]
        named = {
            "first": 0,
            "values": call("firstSums", *arguments),
            "rule": call("rootRule", arguments[0]),
        }
        later = self._recurrence(rule, 0, values, named)

        def on(a: int, b: int) -> Quotient:
            return later.on(a, b) if a >= 0 or b else sequences.fixed(summed.at(a), "_").on(a, b)

        proof = call("Seq.rootSum", *arguments, later.proof)
        return self._declared(call("rootSum", *arguments), Seq(on, proof))

    def _recurrence(
        self, term: Term, first: int, values: list[Fraction], named: dict[str, object]
    ) -> Seq:
        order = len(values)

        def known(back: int) -> Seq:
            if not 1 <= back <= order:
                raise NotExported("a recurrence looks further back than its first values")
            return Seq(lambda a, _: sequences.fixed(values[a - back - first], "").on(a, 0), "_")

        def terms(count: int) -> list[Fraction]:
            step = self.number(term, known)
            try:
                while len(values) < count:
                    values.append(step.at(first + len(values)))
            except Later:
                raise NotExported("a term of a recurrence has no value") from None
            return values[:count]

        closed = solutions.closed(first, terms)
        name = self.source.fact("def", "Closed", witness(closed.written()))

        def previous(back: int) -> Seq:
            return sequences.of_closed(closed, call("Seq.previous", name, order, back), back)

        rule, solution = self.number(term, previous), sequences.of_closed(closed, "_")
        obeyed = sequences.comparison("==", rule, solution)
        if not (found := sequences.plan(obeyed, [Span(first + order, 1, None)])):
            raise NotExported("no closed form was found for a recurrence")

        def on(a: int, b: int) -> Quotient:
            if a < first:
                raise Later
            return solution.on(a, b)

        return Seq(
            on,
            call("Seq.recurrence", name, order, converted(rule.proof), *found, BY_KERNEL, **named),
        )

    def _subject(self, statistic: Term, family: Term) -> str:
        return call("total", self.wording.statistic(statistic), self.wording.family(family))

    def _total(self, statistic: Term, family: Term) -> Seq:
        if occurrences(statistic, lang.After):
            raise NotExported("a statistic is totalled through a map")
        subject = self._subject(statistic, family)
        tuples, generators = shapes.without_classes(family)
        found = self._over_classes(statistic, tuples) if generators else None
        return self._declared(subject, found or self._over_tuples(statistic, family))

    def _over_classes(self, statistic: Term, family: Term) -> Seq:
        """A class has two tuples, or one if that is a palindrome."""

        def symmetric(s: Term) -> str:
            if s is ONE:
                return "Symmetric.one"
            if sides := factors(s):
                first, second = map(self.wording.statistic, sides)
                both = call("Symmetric.mul", *map(symmetric, sides), F=name, s=first, u=second)
                return converted(both)
            return converted(everywhere(family, lang.Cmp("==", lang.After(s, _REVERSE), s)))

        everywhere, name = self.machines.everywhere, self.wording.family(family)
        closed = converted(everywhere(family, helper_forms.Image(membership(family), _REVERSE)))
        each, fixed = (self.total(statistic, own) for own in (family, lang.Palindromes(family)))
        facts = closed, symmetric(shapes.size_of(family)), symmetric(statistic)
        named = {"F": name, "s": self.wording.statistic(statistic)}
        proof = call("Seq.upToReverse", *facts, each.proof, fixed.proof, **named)
        both = sequences.operation("add", each, fixed)
        return Seq(sequences.operation("div", both, sequences.fixed(2, "_")).on, converted(proof))

    def _product(self, statistic: Term, mode: str) -> _Product:
        if statistic is ONE:
            return _Product([], Integer(1), 1, call("Product.one", mode=mode))
        if sides := factors(statistic):
            a, b = (self._product(side, mode) for side in sides)
            both = call("Product.mul", a.lemma, b.lemma)
            return _Product(a.tables + b.tables, a.folds * b.folds, a.scale * b.scale, both)
        if has_fold(statistic) and not occurrences(statistic, lang.If):
            on, proof = self.machines.polynomial(statistic, mode)
            whole = on(Shape())
            arguments = typed(proof), witness(atoms.written(whole)), BY_KERNEL
            return _Product([], whole, 1, call("Product.polynomial", *arguments))
        number, lemma, scale = self.machines.table(statistic, mode, False)
        return _Product([number], Integer(1), scale, call("Product.single", lemma))

    def _over_tuples(self, statistic: Term, family: Term) -> Seq:
        machines, mode = self.machines, _mode_for(family)
        if not is_computable(statistic):
            try:
                plain, same = machines.agreeing(statistic, family)
            except NotExported:
                guards = [own for own in machines.deciding(statistic) if not _is_split(family, own)]
                if not guards:
                    raise
                return self._by_cases(statistic, family, guards[-1])
            if plain is not statistic:
                found = self.total(plain, family)
                name = self.wording.family(family)
                return Seq(found.on, call("Seq.congr", same, found.proof, F=name))
        return self._counted(statistic, family, mode)

    def _by_cases(self, statistic: Term, family: Term, guard: Term) -> Seq:
        """The total over the tuples that have the property, plus that over the others."""
        is_mirrored = isinstance(unnamed(family), lang.Palindromes)
        wider = unnamed(family).family if is_mirrored else family
        parts = [lang.Where(wider, own) for own in (guard, lang.Not(guard))]
        parts = [lang.Palindromes(part) for part in parts] if is_mirrored else parts
        first, second = (self.total(statistic, part) for part in parts)
        lemma = "split_palindromes" if is_mirrored else "split_family"
        split = call(lemma, self.wording.family(wider), self.wording.property(guard))
        named = {"s": self.wording.statistic(statistic)}
        proof = call("Seq.split", split, converted(first.proof), converted(second.proof), **named)
        return Seq(sequences.operation("add", first, second).on, converted(proof))

    def _counted(self, statistic: Term, family: Term, mode: str) -> Seq:
        machines = self.machines
        has = machines.table(membership(family), mode, True)
        size = machines.table(shapes.size_of(family), mode, False)
        if size.scale != 1:
            raise NotExported("the size of a family has a division")
        tables, folds, scale, product = self._product(statistic, mode)
        system = counting.System(machines.shelf, machines.atoms, mode == MIRROR)
        found = counting.counted(system, has.number, size.number, tables, folds)
        if folds != 1:
            product = call("Product.same", typed(product), witness(atoms.written(folds)), BY_KERNEL)
        lemmas = map(converted, (has.lemma, size.lemma, product))
        named: dict[str, object] = {"mode": mode, "g": has.number, "z": size.number}
        named |= {"tables": listed(tables), "p": witness(atoms.written(folds))}
        arguments = machines.spelled(family, mode), *lemmas, witness(found.solution), BY_KERNEL
        subject = self.wording.statistic(statistic), self.wording.family(family)
        series = found.low, scale, witness(found.numerator), witness(found.denominator)
        type_ = call("Counted", *subject, *series)
        lemma = self.source.fact("theorem", type_, call("Counted.of", *arguments, **named))
        closed = solutions.closed(found.low, lambda n: [Fraction(x, scale) for x in found.terms(n)])
        count = max(len(found.numerator), len(closed.early) + len(found.denominator) - 1)
        witnesses = witness(closed.written()), witness(found.terms(count))
        return sequences.of_closed(closed, call("Seq.counted", lemma, *witnesses, BY_KERNEL))

    def listing(self, family: Term, size: int, members: Sequence[Entries]) -> str:
        """The lemma that these are the tuples of that size: they are as many as the set has, or
        they are those of a short list that have a property."""
        text = listed(map(listed, members))
        type_ = call("Lists", text, call(self.wording.family(family), size))
        if isinstance(family, lang.Where) and self.total(ONE, family.family).at(size) <= _SHORT:
            wider = self.listing(family.family, size, tuples_in(gather(bare(family.family)), size))
            asked = self.wording.property(family.property)
            proof = call("Method.Lists.such", asked, wider, text, BY_KERNEL)
            return self.source.fact("theorem", type_, converted(proof))
        proof = call("Seq.lists", self.total(ONE, family).proof, size, text, BY_KERNEL)
        return self.source.fact("theorem", type_, proof)
