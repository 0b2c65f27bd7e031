"""Claims about invariants, rewritten by the claims of other statements.

A premise `Gamma = w - z on Positive(c)` turns Gamma into `if t is in that set then w - z else
Gamma`. If the premise is true, that changes no value. An invariant that is left at the end has no
value, so a claim is proved only if its premises cover every tuple that it is about.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple, cast

from certify.kernel.limits import Rejected, Undecided
from certify.kernel.meaning.alphabet import passing
from certify.kernel.meaning.evaluation import linear, rational
from certify.kernel.meaning.ranges import sizes
from certify.kernel.meaning.tuples import literally, membership
from certify.kernel.numbers.polynomials import divide
from certify.kernel.terms import lang, rewriting
from certify.kernel.terms.rewriting import Sort, constant, contains, memoized, minus


class Rule(NamedTuple):
    """By the premise, the invariant is the formula wherever the guard holds."""

    premise: lang.Claim
    invariant: lang.Opaque
    guard: lang.Property
    formula: lang.Statistic


@memoized
def rules(premise: lang.Claim) -> tuple[Rule, ...]:
    """The rules that follow from a bare claim: each of its equations, solved for each invariant."""
    solved = []
    with suppress(Undecided):
        for guard, zero in _equations(premise) if contains(premise, lang.Opaque) else ():
            for atom, k in linear(zero).items():
                if isinstance(atom, lang.Opaque) and k:
                    others = [(divide(-a, k), s) for s, a in linear(zero).items() if s is not atom]
                    terms: list[lang.Statistic] = [lang.Mul(constant(a), s) for a, s in others]
                    formula = rewriting.total_of(terms)
                    solved.append(Rule(premise, atom, _guarded(guard, formula), formula))
    return tuple(solved)


def _guarded(guard: lang.Property, formula: lang.Statistic) -> lang.Property:
    """A rule is tried at every tuple, also outside its range. Where one of its own terms has no
    value it does not apply; that is no fault of the claim that it is put into."""
    if contains(guard, lang.After):
        guard = lang.And(lang.Valued(guard), guard)
    if contains(formula, lang.Opaque, lang.After):
        guard = lang.And(guard, lang.Valued(formula))
    return guard


def _equations(premise: lang.Claim) -> Iterator[tuple[lang.Property, lang.Statistic]]:
    """Properties, each with a statistic that is 0 where the property holds, if it has a value."""
    scope = premise.scope
    match premise.assertion if passing(scope) else None:
        case lang.Induction(invariant, formula, over):
            yield _within(over, scope), minus(invariant, formula)
        case lang.Compare("==", lang.At(statistic, entries), stated):
            yield literally(entries), minus(statistic, constant(rational(stated)))
        case lang.Every(condition, over):
            for part in rewriting.conjuncts(condition):
                if isinstance(part, (lang.Cmp, lang.Each)) and part.op == "==":
                    right = _at_one(part) if isinstance(part, lang.Each) else part.right
                    yield _within(over, scope), minus(part.left, right)


def _at_one(each: lang.Each) -> lang.Statistic:
    """What is true of each relative is true of the one at which the statistic is known."""
    known = lang.Where(each.among.family, lang.Valued(each.right))
    return lang.The(each.right, type(each.among)(known))


def _within(over: lang.Set, scope: lang.Condition) -> lang.Property:
    """The property of being in the set for some c in the scope."""
    size = rewriting.occurrences(over.family, lang.Tuples)[0].size
    return lang.And(membership(over.family), lang.Passes(size, sizes(over.size, scope)))


def chosen(given: Sequence[lang.Claim], witness: Sequence[tuple[int, int]]) -> tuple[Rule, ...]:
    """A witness names each rule by the place of its premise, and its own among that one's rules."""
    if not all(0 <= i < len(given) and 0 <= j < len(rules(given[i])) for i, j in witness):
        raise Rejected("a witness names a premise that there is not")
    return tuple(rules(given[i])[j] for i, j in witness)


@memoized
def derived(term: Sort, by: tuple[Rule, ...]) -> Sort:
    """Each invariant is rewritten by its first rule, and what that brings in by the later rules."""
    if not contains(term, lang.Opaque):
        return term
    for i, rule in enumerate(by):
        if rule.invariant is term:
            cases = cast(Sort, lang.If(rule.guard, rule.formula, term))  # both are statistics
            return derived(cases, by[i + 1 :])
    return term.rebuilt(lambda child: derived(child, by))
