"""The proof of each kind of claim, or of its negation."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from certify.kernel.terms import lang
from certify.kernel.terms.alphabet import Span
from certify.kernel.terms.lang import C
from certify.lean import refutations
from certify.lean.automata.claims import ForAllSizes
from certify.lean.numbers import listings, sequences
from certify.lean.numbers.algebraic import Algebra
from certify.lean.numbers.numbers import Numbers
from certify.lean.numbers.solutions import Later
from certify.lean.proof_text import BY_KERNEL, by_cases, converted, spans_text
from certify.lean.statements.claims import AboutEach, AboutSets, statement
from certify.lean.statements.code import NotExported, call, function, typed, wrapped
from certify.lean.statements.integers import unknown_form
from certify.lean.statements.radicals import has_roots
from certify.lean.statements.ranges import FEW, Range, range_of, set_of
from certify.proving.counterexample import Counterexample

_BOUND = 10**9


def proof(algebra: Algebra, claim: lang.Claim) -> str:
    numbers = algebra.numbers
    assertion, scope = claim.assertion, range_of(claim)
    match assertion:
        case lang.Limit():
            return _limit(numbers, assertion, scope)
        case lang.Compare() | lang.Near() if has_roots(assertion):
            body = algebra.proof(assertion, scope)
        case lang.Compare():
            body = _comparison(numbers, assertion, scope)
        case lang.Sends():
            return call("of_decide_eq_true", BY_KERNEL, p=statement(numbers.wording, claim))
        case _ if isinstance(assertion, AboutSets | AboutEach | lang.Listing):
            body = _about_tuples(numbers, assertion, scope)
        case _:
            raise unknown_form(assertion)
    return function("c inside", body) if scope.matters else body


def _about_tuples(
    numbers: Numbers, assertion: AboutSets | AboutEach | lang.Listing, scope: Range
) -> str:
    """For all sizes at once; or else, if the range is short, by listing each set."""
    try:
        if not isinstance(assertion, lang.Listing):
            return ForAllSizes(numbers.machines, scope).proof(assertion)
        if not set_of(assertion.over).slope:
            return listings.proof_at(numbers, assertion, 0)
        raise NotExported(f"it lists a set for more than {FEW} values of c")
    except NotExported:
        if (values := scope.values()) is None:
            raise
    if not scope.matters:
        return listings.proof_at(numbers, assertion, values[0])
    return by_cases(values, partial(listings.proof_at, numbers, assertion))


def _check(numbers: Numbers, assertion: lang.Compare) -> sequences.Check:
    return numbers.condition(lang.Cmp(assertion.op, assertion.left, assertion.right))


def _at(check: sequences.Check, c: int, truth: bool) -> str:
    with suppress(Later):
        if check.on(c, 0) == truth:
            return call("Check.holds_at" if truth else "Check.fails_at", check.proof, c, BY_KERNEL)
    raise NotExported(f"Lean's rules give a side no value at c = {c}")


def _comparison(numbers: Numbers, assertion: lang.Compare, scope: Range) -> str:
    check = _check(numbers, assertion)
    if not scope.matters:
        return converted(_at(check, 0, True))
    if not (plan := sequences.plan(check, scope.spans)):
        raise NotExported("the closed forms of its sides do not show it")
    arguments = spans_text(scope.spans), *plan, BY_KERNEL, "c", "by in_spans"
    return converted(call("Check.holds", typed(check.proof), *arguments))


def _limit(numbers: Numbers, limit: lang.Limit, scope: Range) -> str:
    """From some c on, the distance to the limit is at most a constant over c."""
    distance = lang.Mul(lang.Sub(limit.operand, limit.value), C)
    above = lang.Cmp("<=", distance, lang.Int(_BOUND))
    below = lang.Cmp(">=", distance, lang.Int(-_BOUND))
    endless = [span for span in scope.spans if not span.length]
    plan = sequences.plan(numbers.condition(lang.And(above, below)), endless, early=False)
    if not plan or not endless:
        raise NotExported("its closed form does not show that it is within a constant over c")
    points, period = plan
    spans = [Span(a + b * points, b, None) for a, b, _ in endless]
    start = max(span.last + 1 if span.length else span.first for span in (*spans, *scope.spans))
    sides = (typed(numbers.number(side).proof) for side in (limit.operand, limit.value))
    arguments = spans_text(spans), 0, period, BY_KERNEL, "c", "by in_spans"
    near = converted(call("Check.holds", call("Check.near", *sides, _BOUND), *arguments))
    return call("tends_of", start, function("c _ inside", near), bound=_BOUND)


def refutation(algebra: Algebra, claim: lang.Claim, example: Counterexample | None) -> str:
    numbers = algebra.numbers
    assertion, scope = claim.assertion, range_of(claim)
    if isinstance(assertion, lang.Limit) or example is None:
        raise NotExported("the Lean library cannot refute a limit")
    c = scope.spans[0].first if example.c is None else example.c
    held = wrapped(call("claim", c, "by decide") if scope.matters else "claim")
    match assertion:
        case lang.Compare() | lang.Near() if has_roots(assertion):
            absurd = algebra.refutation(assertion, held, c)
        case lang.Compare():
            absurd = call(typed(_at(_check(numbers, assertion), c, False)), converted(held))
        case _ if isinstance(assertion, AboutSets | AboutEach | lang.Listing | lang.Sends):
            absurd = refutations.refutation(numbers, assertion, held, c, example.tuple or ())
        case _:
            raise unknown_form(assertion)
    return function("claim", absurd)
