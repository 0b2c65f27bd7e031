"""Each claim as a Lean proposition, and its proof."""

from __future__ import annotations

from functools import cache

from certify.kernel.terms import lang
from certify.kernel.terms.alphabet import Span
from certify.kernel.terms.lang import C
from certify.kernel.terms.rewriting import bare, free
from certify.kernel.terms.schema import from_parts
from certify.kernel.terms.term import Term
from certify.lean import algebraic, sequences, tuples
from certify.lean.code import BY_KERNEL, NotExported, call, converted, function, typed, wrapped
from certify.lean.entries import unnamed
from certify.lean.numbers import Numbers
from certify.lean.ranges import Range, range_of, spans_text
from certify.lean.solutions import Later
from certify.lean.wording import Wording, unknown_form
from certify.proving.counterexample import Counterexample

_KNOWN = """
    def int var neg add sub mul div mod pow abs delta if true not and or cmp
    size total mean variance at call previous rootsum formula recurrence
    sum count after opaque least greatest the fold match exists unique each
    same_value same_value_mod_1 opposite_value opposite_value_mod_1
    entry test run gap tuples where select palindromes classes ends whole set
    cases case compose reverse negate row tuple
    partition bijection inverse table every induction listing sends compare limit
    root conj near linear group
"""
_BOUND = 10**9


@cache
def _require_known(term: Term) -> None:
    """A form that the language has gained since is refused here, before anything reads it."""
    if term.tag and term.tag not in _KNOWN.split():
        raise unknown_form(term)
    for part in term:
        if isinstance(part, Term):
            _require_known(part)


def _is_algebraic(assertion: Term) -> bool:
    return isinstance(assertion, (lang.Compare, lang.Near)) and algebraic.has_roots(assertion)


def statement(wording: Wording, claim: Term, assumed: bool = False) -> str:
    assertion = unnamed(claim.assertion)
    if free(bare(claim.scope)) - {"c"}:
        raise NotExported("it has a second variable")
    _require_known(
        from_parts(
            claim.scope,
            from_parts(*assertion[:4]) if isinstance(assertion, lang.Induction) else assertion,
        )
    )
    scope = range_of(claim)
    if isinstance(assertion, lang.Limit):
        if free(bare(assertion.value)):
            raise NotExported("a limit depends on c")
        values = function("c", wording.number(assertion.operand))
        return call("Tends", function("c", scope.text), values, wording.number(assertion.value))
    if _is_algebraic(assertion):
        body = f"({algebraic.condition(wording, assertion)}).Holds"
    elif isinstance(assertion, lang.Compare):
        body = f"({wording.condition(lang.Cmp(*assertion[1:]))}).Holds"
    else:
        body = tuples.statement(wording, assertion, assumed)
    return f"∀ c : Int, {scope.text} → {body}" if scope.matters else body


def proof(algebra: algebraic.Algebra, claim: Term) -> str:
    numbers = algebra.numbers
    assertion, scope = unnamed(claim.assertion), range_of(claim)
    if isinstance(assertion, lang.Limit):
        return _limit(numbers, assertion, scope)
    if _is_algebraic(assertion):
        body = algebra.proof(assertion, scope)
    elif isinstance(assertion, lang.Compare):
        body = _comparison(numbers, assertion, scope)
    else:
        body = tuples.Prover(numbers, scope).proof(assertion)
    if body == BY_KERNEL:
        return call("of_decide_eq_true", BY_KERNEL, p=statement(numbers.wording, claim))
    return function("c inside", body) if scope.matters else body


def _at(check: sequences.Check, c: int, truth: bool) -> str:
    try:
        if check.on(c, 0) == truth:
            return call("Check.holds_at" if truth else "Check.fails_at", check.proof, c, BY_KERNEL)
    except Later:
        pass
    raise NotExported(f"Lean's rules give a side no value at c = {c}")


def _comparison(numbers: Numbers, assertion: Term, scope: Range) -> str:
    check = numbers.condition(lang.Cmp(*assertion[1:]))
    if not scope.matters:
        return converted(_at(check, 0, True))
    if not (found := sequences.plan(check, scope.spans)):
        raise NotExported("the closed forms of its sides do not show it")
    arguments = spans_text(scope.spans), *found, BY_KERNEL, "c", "by in_spans"
    return converted(call("Check.holds", typed(check.proof), *arguments))


def _limit(numbers: Numbers, assertion: Term, scope: Range) -> str:
    """From some c on, the distance to the limit is at most a constant over c."""
    distance = lang.Mul(lang.Sub(assertion.operand, assertion.value), C)
    above, below = (
        lang.Cmp(op, distance, lang.Int(k * _BOUND)) for op, k in (("<=", 1), (">=", -1))
    )
    endless = [span for span in scope.spans if not span.length]
    found = sequences.plan(numbers.condition(lang.And(above, below)), endless, early=False)
    if not found or not endless:
        raise NotExported("its closed form does not show that it is within a constant over c")
    points, period = found
    spans = [Span(a + b * points, b, None) for a, b, _ in endless]
    start = max(span.last + 1 if span.length else span.first for span in (*spans, *scope.spans))
    sides = (typed(numbers.number(side).proof) for side in assertion[1:])
    arguments = spans_text(spans), 0, period, BY_KERNEL, "c", "by in_spans"
    near = converted(call("Check.holds", call("Check.near", *sides, _BOUND), *arguments))
    return call("tends_of", start, function("c _ inside", near), bound=_BOUND)


def refutation(algebra: algebraic.Algebra, claim: Term, found: Counterexample | None) -> str:
    numbers = algebra.numbers
    assertion, scope = unnamed(claim.assertion), range_of(claim)
    if isinstance(assertion, lang.Limit) or found is None:
        raise NotExported("the Lean library cannot refute a limit")
    c = scope.spans[0].first if found.c is None else found.c
    held = wrapped(call("claim", c, "by decide") if scope.matters else "claim")
    if _is_algebraic(assertion):
        return function("claim", algebra.refutation(assertion, held, c))
    if isinstance(assertion, lang.Compare):
        check = numbers.condition(lang.Cmp(*assertion[1:]))
        return function("claim", call(typed(_at(check, c, False)), converted(held)))
    prover = tuples.Prover(numbers, scope)
    return function("claim", prover.refutation(assertion, held, c, found.tuple or ()))
