"""From numbers to their closed forms, with the lemmas about counts and sequences that they need."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from sympy import Expr, Integer

from certify.kernel.meaning.alphabet import Span
from certify.kernel.meaning.tuples import measure
from certify.kernel.sequences.values import number_at
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, ZERO, C
from certify.kernel.terms.rewriting import bare, contains, free, occurrences, replace
from certify.kernel.terms.rewriting import constant as kernel_constant
from certify.lean.automata.goals import Shape
from certify.lean.automata.machines import Machines
from certify.lean.automata.tables import BACKWARD, FORWARD, MIRROR, Mode
from certify.lean.folds import atoms
from certify.lean.folds.polynomials import Folds, has_fold
from certify.lean.numbers import counting, sequences, solutions
from certify.lean.numbers.listings import Listings
from certify.lean.numbers.sequences import Check, Quotient, Seq
from certify.lean.numbers.solutions import Later
from certify.lean.proof_text import BY_KERNEL, OPERATIONS, converted, witness
from certify.lean.relatives.rules import Rewriter
from certify.lean.statements import helper_forms
from certify.lean.statements.code import NotExported, call, fraction, function, listed, typed
from certify.lean.statements.helper_forms import Number, Property, Statistic, unnamed, where
from certify.lean.statements.integers import unknown_form
from certify.lean.statements.patterns import is_palindromic, size_of, without_classes
from certify.lean.statements.ranges import SizedSet, set_of
from certify.lean.statements.root_sums import RootSum, root_sum
from certify.lean.statements.statistics import factors, is_computable

Previous = Callable[[int], Seq] | None
_REVERSE = lang.Reverse()


class _Product(NamedTuple):
    """By the lemma, `scale` times a statistic is the product of some tables and a polynomial."""

    tables: list[int]
    folds: Expr
    scale: int
    lemma: str


def _mode_for(family: lang.Family) -> Mode:
    if is_palindromic(family):
        return MIRROR
    plain = unnamed(family)
    is_by_ending = isinstance(plain, lang.Select) and isinstance(plain.pattern, lang.Ends)
    return BACKWARD if is_by_ending else FORWARD


def _is_split(family: lang.Family, guard: Property) -> bool:
    return any(
        part.property in (guard, lang.Not(guard)) for part in occurrences(family, lang.Where)
    )


def _is_evaluated(term: lang.Number) -> bool:
    """Whether Lean finds its value by mere evaluation."""
    totals = lang.Size, lang.Total, lang.Mean, lang.Variance, lang.Subtotal
    return not free(bare(term)) and is_computable(term) and not contains(term, *totals)


class Numbers:
    def __init__(self, machines: Machines, folds: Folds, rewriter: Rewriter) -> None:
        self.folds, self.rewriter = folds, rewriter
        self.machines, self.wording, self.source = machines, machines.wording, machines.source
        self.listings = Listings(self.wording, lambda family: self.total(ONE, family))
        self.root_sum = cache(self._root_sum)
        self.total, self.sequence = machines.cached(self._total), machines.cached(self._sequence)

    def _declared(self, subject: str, sequence: Seq) -> Seq:
        type_ = call("Seq", function("c", call(subject, "Number.of c")))
        return Seq(cache(sequence.on), self.source.fact("def", type_, sequence.proof))

    def number(self, term: Number, previous: Previous = None) -> Seq:
        def inner(part: Number) -> Seq:
            return self.number(part, previous)

        match term:
            case lang.Def(_, body):
                return inner(body)
            case lang.Int(n):
                return (
                    inner(lang.Neg(lang.Int(-n))) if n < 0 else sequences.fixed(n, f"Seq.nat {n}")
                )
            case helper_forms.Rational(top, bottom):
                x = Fraction(top, bottom)
                return sequences.fixed(x, call("Seq.const", fraction(x)))
            case lang.Var("c"):
                return sequences.INDEX
            case lang.Previous(back) if previous:
                return previous(back)
            case lang.Neg(a):
                return sequences.negation(inner(a))
            case lang.Add() | lang.Sub() | lang.Mul() | lang.Div() | lang.Mod():
                return sequences.operation(
                    OPERATIONS[type(term)], inner(term.left), inner(term.right)
                )
            case lang.Pow(a, b):
                return sequences.operation("power", inner(a), inner(b))
            case lang.If(test, a, b):
                return sequences.choice(self.condition(test, previous), inner(a), inner(b))
            case lang.Delta(a, b):
                return inner(lang.If(lang.Cmp("==", a, b), ONE, ZERO))
            case lang.Abs(a):
                return inner(lang.If(lang.Cmp("<", a, ZERO), lang.Neg(a), a))
            case lang.At(statistic, entries):
                if not is_computable(statistic):
                    raise NotExported("Lean cannot evaluate a statistic at the tuple given")
                text = self.wording.measured(statistic, listed(entries))
                value = measure(bare(statistic), tuple(entries))
                return sequences.fixed(value, call("Seq.const", text))
            case lang.Call(sequence, argument):
                name = self.wording.sequence(sequence)
                return sequences.applied(name, self.sequence(sequence), inner(argument))
            case lang.Summation() | lang.Binomial() if _is_evaluated(term):
                x = Fraction(number_at(bare(term), 0))
                proof = call("Seq.evaluated", self.wording.number(term), fraction(x), BY_KERNEL)
                return sequences.fixed(x, proof)
            case lang.Summation(variable, low, high, body) if not free(bare(low)) and free(
                bare(body)
            ) <= {variable.name}:
                first = self.number(low).on(0, 0).integers()[0]
                name = function(
                    "c",
                    call("summation", self.wording.number(low), "c", self.wording.summand(term)),
                )
                return sequences.applied(name, self._sums(term, first), inner(high))
            case lang.Subtotal(statistic, over, marked, op, value) if not free(bare(value)):
                chosen = lang.Where(
                    over.family, lang.Cmp(op, marked, kernel_constant(self.number(value).at(0)))
                )
                return inner(lang.Total(statistic, lang.Set(chosen, over.size)))
            case lang.RootSum():
                summed = root_sum(term)
                name = call("rootSum", *summed.arguments())
                sums = self.root_sum(summed._replace(exponent=ZERO))
                return sequences.applied(name, sums, inner(summed.exponent))
            case lang.Size(over):
                return inner(lang.Total(ONE, over))
            case lang.Total(statistic, over):
                family, size = over.family, over.size
                try:
                    totals = self.total(statistic, family)
                except NotExported:
                    if free(bare(size)) or not is_computable(term) or without_classes(family)[1]:
                        raise
                    return self._listed(statistic, set_of(over))
                return sequences.applied(self._subject(statistic, family), totals, inner(size))
            case lang.Mean(statistic, over):
                return inner(lang.Div(lang.Total(statistic, over), lang.Size(over)))
            case lang.Variance(statistic, over):
                mean, squares = lang.Mean(statistic, over), lang.Mul(statistic, statistic)
                return inner(lang.Sub(lang.Mean(squares, over), lang.Mul(mean, mean)))
        raise unknown_form(term)

    def condition(self, term: lang.Condition, previous: Previous = None) -> Check:
        match term:
            case lang.Always():
                return self.condition(lang.Cmp("==", ZERO, ZERO))
            case lang.Cmp(op, left, right):
                x, y = self.number(left, previous), self.number(right, previous)
                return sequences.comparison(op, x, y)
            case lang.Not(inner):
                p = self.condition(inner, previous)
                return Check(lambda a, b: not p.on(a, b), call("Check.not", p.proof))
            case lang.And(left, right) | lang.Or(left, right):
                p, q = self.condition(left, previous), self.condition(right, previous)
                join, name = (all, "Check.and") if isinstance(term, lang.And) else (any, "Check.or")
                proof = call(name, p.proof, q.proof)
                return Check(lambda a, b: join(side.on(a, b) for side in (p, q)), proof)
        raise unknown_form(term)

    def _sequence(self, term: lang.Sequence) -> Seq:
        name, plain = self.wording.sequence(term), unnamed(term)
        if isinstance(plain, lang.Recurrence):
            if any(free(bare(x)) for x in plain.initial):
                raise NotExported("a first value of a recurrence has a variable")
            values = [self.number(x).at(0) for x in plain.initial]
            return self._declared(name, self._recurrence(plain.rule, plain.first, values, {}))
        if not isinstance(plain, lang.Formula):
            raise unknown_form(plain)
        body = self.number(plain.body)
        return self._declared(name, Seq(body.on, converted(call("Seq.sequence", body.proof))))

    def _root_sum(self, summed: RootSum) -> Seq:
        rule: Number = ZERO
        arguments = summed.arguments()
        for back, k in reversed(list(enumerate(summed.polynomial[-2::-1], 1))):
            factor = helper_forms.Rational(k.numerator, k.denominator)
            product = lang.Mul[Number, Number](factor, lang.Previous(back))
            rule = lang.Sub[Number, Number](rule, product)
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
        self,
        term: Number,
        first: int,
        values: list[Fraction],
        named: dict[str, object],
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
        if not (plan := sequences.plan(obeyed, [Span(first + order, 1, None)])):
            raise NotExported("no closed form was found for a recurrence")

        def on(a: int, b: int) -> Quotient:
            if a < first:
                raise Later
            return solution.on(a, b)

        return Seq(
            on,
            call("Seq.recurrence", name, order, converted(rule.proof), *plan, BY_KERNEL, **named),
        )

    def _sums(self, summation: lang.Summation, first: int) -> Seq:
        """The sum from the first index up to c."""
        term = self.number(replace(summation.body, summation.variable, C))

        def sums(count: int) -> list[Fraction]:
            try:
                return list(
                    accumulate((term.at(first + i) for i in range(count - 1)), initial=Fraction(0))
                )
            except Later:
                raise NotExported("a term of a sum has no value") from None

        closed = solutions.closed(first - 1, sums)
        now, before = (sequences.of_closed(closed, "_", back) for back in (0, 1))
        adds = sequences.comparison("==", term, sequences.operation("sub", now, before))
        if not (plan := sequences.plan(adds, [Span(first, 1, None)])):
            raise NotExported("no closed form was found for a sum")
        body = self.wording.summand(summation)
        facts = converted(term.proof), witness(closed.written()), *plan, BY_KERNEL
        return Seq(now.on, converted(call("Seq.summation", first, body, *facts)))

    def _listed(self, statistic: lang.Statistic, sized: SizedSet) -> Seq:
        """The total over a set of one size, tuple by tuple."""
        lemma, tuples = self.listings.listing(sized, 0)
        x = Fraction(sum(measure(bare(statistic), t) for t in tuples))
        proof = call("Seq.listed", self.wording.statistic(statistic), lemma, fraction(x), BY_KERNEL)
        return sequences.fixed(x, proof)

    def _subject(self, statistic: Statistic, family: lang.Family) -> str:
        return call("total", self.wording.statistic(statistic), self.wording.family(family))

    def _total(self, statistic: Statistic, family: lang.Family) -> Seq:
        subject = self._subject(statistic, family)
        tuples, generators = without_classes(family)
        of_classes = self._over_classes(statistic, tuples) if generators else None
        return self._declared(subject, of_classes or self._over_tuples(statistic, family))

    def _over_classes(self, statistic: Statistic, family: lang.Family) -> Seq:
        """A class has two tuples, or one if that is a palindrome."""

        def symmetric(s: Statistic) -> str:
            if s is ONE:
                return "Symmetric.one"
            if sides := factors(s):
                first, second = map(self.wording.statistic, sides)
                both = call("Symmetric.mul", *map(symmetric, sides), F=name, s=first, u=second)
                return converted(both)
            return converted(everywhere(family, lang.Cmp("==", helper_forms.after(s, _REVERSE), s)))

        everywhere, name = self.machines.everywhere, self.wording.family(family)
        closed = converted(
            everywhere(family, helper_forms.Image(helper_forms.In(family), _REVERSE))
        )
        each, fixed = (self.total(statistic, part) for part in (family, lang.Palindromes(family)))
        facts = closed, symmetric(size_of(family)), symmetric(statistic)
        named = {"F": name, "s": self.wording.statistic(statistic)}
        proof = call("Seq.upToReverse", *facts, each.proof, fixed.proof, **named)
        both = sequences.operation("add", each, fixed)
        return Seq(sequences.operation("div", both, sequences.fixed(2, "_")).on, converted(proof))

    def _product(self, statistic: Statistic, mode: Mode) -> _Product:
        if statistic is ONE:
            return _Product([], Integer(1), 1, call("Product.one", mode=mode))
        if sides := factors(statistic):
            a, b = (self._product(side, mode) for side in sides)
            both = call("Product.mul", a.lemma, b.lemma)
            return _Product(a.tables + b.tables, a.folds * b.folds, a.scale * b.scale, both)
        if has_fold(statistic) and not occurrences(statistic, lang.If):
            on, proof = self.folds.polynomial(statistic, mode)
            whole = on(Shape())
            arguments = typed(proof), witness(atoms.written(whole)), BY_KERNEL
            return _Product([], whole, 1, call("Product.polynomial", *arguments))
        number, lemma, scale = self.machines.table(statistic, mode)
        return _Product([number], Integer(1), scale, call("Product.single", lemma))

    def _over_tuples(self, statistic: Statistic, family: lang.Family) -> Seq:
        rewriter, mode = self.rewriter, _mode_for(family)
        if not is_computable(statistic):
            try:
                plain, same = rewriter.agreeing(statistic, family)
            except NotExported:
                guards = [
                    guard for guard in rewriter.deciding(statistic) if not _is_split(family, guard)
                ]
                if not guards:
                    raise
                return self._by_cases(statistic, family, guards[-1])
            if plain is not statistic:
                total = self.total(plain, family)
                name = self.wording.family(family)
                return Seq(total.on, call("Seq.congr", same, total.proof, F=name))
        return self._counted(statistic, family, mode)

    def _by_cases(self, statistic: Statistic, family: lang.Family, guard: Property) -> Seq:
        """The total over the tuples that have the property, plus that over the others."""
        plain = unnamed(family)
        is_mirrored = isinstance(plain, lang.Palindromes)
        wider = plain.family if isinstance(plain, lang.Palindromes) else family
        parts: list[lang.Family] = [where(wider, guard), where(wider, lang.Not[Property](guard))]
        parts = [lang.Palindromes(part) for part in parts] if is_mirrored else parts
        first, second = (self.total(statistic, part) for part in parts)
        lemma = "split_palindromes" if is_mirrored else "split_family"
        split = call(lemma, self.wording.family(wider), self.wording.property(guard))
        named = {"s": self.wording.statistic(statistic)}
        proof = call("Seq.split", split, converted(first.proof), converted(second.proof), **named)
        return Seq(sequences.operation("add", first, second).on, converted(proof))

    def _counted(self, statistic: Statistic, family: lang.Family, mode: Mode) -> Seq:
        machines = self.machines
        has = machines.acceptor(helper_forms.In(family), mode)
        size = machines.table(size_of(family), mode)
        if size.scale != 1:
            raise NotExported("the size of a family has a division")
        tables, folds, scale, product = self._product(statistic, mode)
        system = counting.System(machines.store, self.folds.atoms, mode == MIRROR)
        counted = counting.counted(system, has.number, size.number, tables, folds)
        if folds != 1:
            product = call("Product.same", typed(product), witness(atoms.written(folds)), BY_KERNEL)
        lemmas = map(converted, (has.lemma, size.lemma, product))
        named: dict[str, object] = {"mode": mode, "g": has.number, "z": size.number}
        named |= {"tables": listed(tables), "p": witness(atoms.written(folds))}
        arguments = machines.spelled(family, mode), *lemmas, witness(counted.solution), BY_KERNEL
        subject = self.wording.statistic(statistic), self.wording.family(family)
        series = counted.low, scale, witness(counted.numerator), witness(counted.denominator)
        type_ = call("Counted", *subject, *series)
        lemma = self.source.fact("theorem", type_, call("Counted.of", *arguments, **named))
        closed = solutions.closed(
            counted.low, lambda n: [Fraction(x, scale) for x in counted.terms(n)]
        )
        count = max(len(counted.numerator), len(closed.early) + len(counted.denominator) - 1)
        witnesses = witness(closed.written()), witness(counted.terms(count))
        return sequences.of_closed(closed, call("Seq.counted", lemma, *witnesses, BY_KERNEL))
