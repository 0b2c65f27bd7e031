"""The proof of each kind of claim, or of its negation."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from certify.kernel.meaning.alphabet import Span
from certify.kernel.terms import lang
from certify.kernel.terms.lang import C
from certify.kernel.terms.rewriting import contains, replace
from certify.lean import refutations
from certify.lean.automata.claims import ForAllSizes
from certify.lean.numbers import sequences
from certify.lean.numbers.algebraic import Algebra
from certify.lean.numbers.exponentials import Exponentials
from certify.lean.numbers.numbers import Numbers
from certify.lean.numbers.solutions import Later
from certify.lean.proof_text import BY_KERNEL, by_cases, converted, spans_text
from certify.lean.statements.claims import AboutEach, AboutSets, prepared, statement
from certify.lean.statements.code import NotExported, call, function, typed, wrapped
from certify.lean.statements.integers import unknown_form
from certify.lean.statements.radicals import has_roots
from certify.lean.statements.ranges import FEW, Range, range_of, set_of
from certify.proving.counterexample import Counterexample

_BOUND = 10**9


class Proofs:
    def __init__(self, numbers: Numbers) -> None:
        self.numbers, self.algebra = numbers, Algebra(numbers)
        self.exponentials = Exponentials(self.algebra)

    def proof(self, claim: lang.Claim) -> str:
        claim = prepared(claim)
        assertion, scope = claim.assertion, range_of(claim)
        match assertion:
            case lang.Limit():
                return self._limit(assertion, scope)
            case lang.Compare():
                body = self._comparison(assertion, scope)
            case lang.Near():
                body = self.algebra.proof(assertion, scope)
            case lang.Sends():
                return call(
                    "of_decide_eq_true", BY_KERNEL, p=statement(self.numbers.wording, claim)
                )
            case _ if isinstance(assertion, AboutSets | AboutEach | lang.Listing):
                body = _about_tuples(self.numbers, assertion, scope)
            case _:
                raise unknown_form(assertion)
        return function("c inside", body) if scope.matters else body

    def refutation(self, claim: lang.Claim, example: Counterexample | None) -> str:
        claim = prepared(claim)
        assertion, scope = claim.assertion, range_of(claim)
        if isinstance(assertion, lang.Limit) or example is None:
            raise NotExported("the Lean library cannot refute a limit")
        c = scope.spans[0].first if example.c is None else example.c
        held = wrapped(call("claim", c, "by decide") if scope.matters else "claim")
        match assertion:
            case lang.Compare():
                absurd = self._failure(assertion, held, c)
            case lang.Near():
                absurd = self.algebra.refutation(assertion, held, c)
            case _ if isinstance(assertion, AboutSets | AboutEach | lang.Listing | lang.Sends):
                absurd = refutations.refutation(
                    self.numbers, assertion, held, c, example.tuple or ()
                )
            case _:
                raise unknown_form(assertion)
        return function("claim", absurd)

    def _check(self, compare: lang.Compare, lowest: int) -> sequences.Check:
        if has_roots(compare):
            return self.exponentials.comparison(compare, lowest)
        return self.numbers.condition(lang.Cmp(compare.op, compare.left, compare.right))

    def _comparison(self, compare: lang.Compare, scope: Range) -> str:
        """For all c at once; or else, if the range is short, with each value put in for c."""
        try:
            return self._for_all(compare, scope)
        except NotExported:
            if not scope.matters or (values := scope.values()) is None:
                raise
        return by_cases(values, lambda c: converted(_at(self._check(_put(compare, c), 0), 0, True)))

    def _for_all(self, compare: lang.Compare, scope: Range) -> str:
        """Arithmetic on radicals is cheaper than closed forms with them, so it comes first."""
        if has_roots(compare):
            try:
                return self.algebra.proof(compare, scope)
            except NotExported:
                if not scope.matters and not contains(compare, lang.Pow):
                    raise
        check = self._check(compare, scope.lowest)
        if not scope.matters:
            return converted(_at(check, 0, True))
        if not (plan := sequences.plan(check, scope.spans)):
            raise NotExported("the closed forms of its sides do not show it")
        arguments = spans_text(scope.spans), *plan, BY_KERNEL, "c", "by in_spans"
        return converted(call("Check.holds", typed(check.proof), *arguments))

    def _failure(self, compare: lang.Compare, held: str, c: int) -> str:
        if has_roots(compare):
            with suppress(NotExported):
                return self.algebra.refutation(compare, held, c)
        try:
            fails = _at(self._check(compare, c), c, False)
        except NotExported:
            fails = _at(self._check(_put(compare, c), 0), 0, False)
        return call(typed(fails), converted(held))

    def _near(self, limit: lang.Limit) -> sequences.Check:
        distance = lang.Mul(lang.Sub(limit.operand, limit.value), C)
        above = lang.Cmp("<=", distance, lang.Int(_BOUND))
        below = lang.Cmp(">=", distance, lang.Int(-_BOUND))
        between = self.numbers.condition(lang.And(above, below))
        sides = (typed(self.numbers.number(side).proof) for side in (limit.operand, limit.value))
        return sequences.Check(between.on, call("Check.near", *sides, _BOUND))

    def _limit(self, limit: lang.Limit, scope: Range) -> str:
        """From some c on, the distance to the limit is at most a constant over c."""
        if has_roots(limit):
            lemma, check = "Mixed.tends", self.exponentials.near(limit, _BOUND, scope.lowest)
        else:
            lemma, check = "tends_of", self._near(limit)
        endless = [span for span in scope.spans if not span.length]
        plan = sequences.plan(check, endless, early=False)
        if not plan or not endless:
            raise NotExported("its closed form does not show that it is within a constant over c")
        points, period = plan
        spans = [Span(a + b * points, b, None) for a, b, _ in endless]
        start = max(span.last + 1 if span.length else span.first for span in (*spans, *scope.spans))
        start = max(start, 0)  # `omega` misreads a negative numeral here
        arguments = spans_text(spans), 0, period, BY_KERNEL, "c", "by in_spans"
        near = converted(call("Check.holds", check.proof, *arguments))
        return call(lemma, start, function("c _ inside", near), bound=_BOUND)


def _about_tuples(
    numbers: Numbers, assertion: AboutSets | AboutEach | lang.Listing, scope: Range
) -> str:
    """For all sizes at once; or else, if the range is short, by listing each set."""
    try:
        if not isinstance(assertion, lang.Listing):
            return ForAllSizes(numbers.machines, scope).proof(assertion)
        if not set_of(assertion.over).slope:
            return numbers.listings.proof_at(assertion, 0)
        raise NotExported(f"it lists a set for more than {FEW} values of c")
    except NotExported:
        if (values := scope.values()) is None:
            raise
    if not scope.matters:
        return numbers.listings.proof_at(assertion, values[0])
    return by_cases(values, partial(numbers.listings.proof_at, assertion))


def _at(check: sequences.Check, c: int, truth: bool) -> str:
    with suppress(Later):
        if check.on(c, 0) == truth:
            return call("Check.holds_at" if truth else "Check.fails_at", check.proof, c, BY_KERNEL)
    raise NotExported(f"at c = {c} Lean's rules give a side no value, or the sides are too near")


def _put(compare: lang.Compare, c: int) -> lang.Compare:
    return replace(compare, C, lang.Int(c))
