"""`solve` for an expression with no closed form, but a rule with polynomial coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import islice

from certify.discover.sequences import formulas
from certify.discover.sequences.combinations import combination
from certify.discover.sequences.formulas import Summand
from certify.discover.sequences.parts import Part
from certify.discover.sequences.solve import SHOWN, Solution, first_with_value, solve
from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.middle.equations import horizon
from certify.kernel.middle.rules import past_roots
from certify.kernel.numbers.polynomials import Polynomial, times
from certify.kernel.terms import lang
from certify.kernel.terms.lang import C
from certify.kernel.terms.rewriting import constant
from certify.kernel.terms.statement import Statement
from certify.kernel.terms.term import Terms
from certify.kernel.witnesses import Inquiry
from certify.search.advice import Search, with_counts
from certify.search.middle.guessing import guessed, obeys
from certify.search.values import values


def closed_form_or_rule(expr: lang.Number) -> Solution:
    """As `solve`. Where that finds nothing, each part is stated as a sequence with its rule."""
    try:
        return solve(expr)
    except Undecided:
        combined = combination(expr)
        if not all(map(_has_a_rule, combined.terms.values())):
            raise
    parts = tuple(_part(name, term) for name, term in combined.terms.items())
    claims = [
        lang.Claim(_from(part.first), lang.Compare("==", part.term, part.call)) for part in parts
    ]
    first = max(part.first for part in parts)
    known = [(c, a) for c, a in values(expr, first, first + 4 * SHOWN).items() if a is not None]
    if not known:
        last = first + 4 * SHOWN
        raise Undecided(f"it has no value for any c from {first} to {last}: is its set empty?")
    return Solution(
        expression=expr,
        terms=dict(islice(known, SHOWN)),
        parts=parts,
        outline=combined.outline(*(part.call for part in parts)),
        cases=(),
        holds_from=first,
        trends=(),
        unconfirmed=(),
        statement=Statement("theorem", "solution", "", None, (), Terms(*map(lang.Prove, claims))),
        by_parts=len(parts) > 1,
    )


def _from(first: int) -> lang.Condition:
    return lang.Cmp(">=", C, lang.Int(first))


@limits.metered(limits.STEPS)
def _has_a_rule(term: lang.Number) -> bool:
    """Whether the kernel takes equations about it."""
    try:
        horizon(with_counts(lang.Compare("==", term, term)), _from(0), Inquiry(Search()))
    except Undecided:
        return False
    return True


@limits.metered(limits.STEPS)
def _part(name: str, term: lang.Number) -> Part:
    first, terms = first_with_value(term), dict[int, Fraction]()

    def terms_up_to(last: int) -> dict[int, Fraction]:
        for c, a in values(term, first + len(terms), last).items():
            if a is None:
                raise Undecided(f"the expression has no value at c = {c}")
            terms[c] = a
        return terms

    rule = guessed(terms_up_to, first)
    order = len(rule) - 1
    exceptions = [c + 1 for c in terms if c >= first + order and not obeys(rule, terms, c)]
    since = max(first + max(order, 1), past_roots(rule[0]), *exceptions)
    initial: Terms[lang.Number] = Terms(*(constant(terms_up_to(c)[c]) for c in range(first, since)))
    body = _right_side(rule, [lang.Previous(back) for back in range(1, order + 1)])
    sequence: lang.Sequence = lang.Def(name, lang.Recurrence(body, first, initial))
    call, *earlier = (
        lang.Call(sequence, formulas.total(formulas.monomials((-back, 1))))
        for back in range(order + 1)
    )
    return Part(name, call, term, None, order, _right_side(rule, earlier), since, None, first)


def _right_side(rule: list[Polynomial], earlier: Sequence[lang.Number]) -> lang.Number:
    side = (1 if rule[0][-1] > 0 else -1,)
    summands = [
        Summand(times(times(p, side), (-1,)), (term,))
        for p, term in zip(rule[1:], earlier, strict=True)
        if p
    ]
    above = formulas.total(part for summand in summands for part in summand.signed())
    return formulas.over(above, formulas.total(formulas.monomials(times(rule[0], side))))
