"""Claims about invariants, rewritten by the claims of other statements.

A premise `Gamma = w - z on Positive(c)` turns Gamma into `if t is in that set then w - z else
Gamma`. If the premise is true, that changes no value. An invariant that is left at the end has no
value, so a claim is proved only if its premises cover every tuple that it is about.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from certify.kernel.limits import Rejected, Undecided
from certify.kernel.numbers.polynomials import divide
from certify.kernel.terms import lang
from certify.kernel.terms.alphabet import passing
from certify.kernel.terms.evaluation import linear, rational
from certify.kernel.terms.ranges import sizes
from certify.kernel.terms.rewriting import conjuncts, constant, minus, occurrences, total_of
from certify.kernel.terms.term import Term, Terms
from certify.kernel.terms.tuples import membership


class Rule(NamedTuple):
    """By the premise, the invariant is the formula wherever the guard holds."""

    premise: Term
    invariant: Term
    guard: Term
    formula: Term


@cache
def rules(premise: Term) -> tuple[Rule, ...]:
    """The rules that follow from a bare claim: each of its equations, solved for each invariant."""
    found = []
    with suppress(Undecided):
        for guard, zero in _equations(premise) if occurrences(premise, lang.Opaque) else ():
            for atom, k in linear(zero).items():
                if isinstance(atom, lang.Opaque) and k:
                    others = [(divide(-a, k), s) for s, a in linear(zero).items() if s is not atom]
                    formula = total_of([lang.Mul(constant(a), s) for a, s in others])
                    known = lang.And(guard, lang.Valued(formula))
                    is_open = occurrences(formula, lang.Opaque)
                    found.append(Rule(premise, atom, known if is_open else guard, formula))
    return tuple(found)


def _equations(premise: Term) -> Iterator[tuple[Term, Term]]:
    """Properties, each with a statistic that is 0 where the property holds, if it has a value."""
    _, scope, assertion = premise
    match assertion if passing(scope) else None:
        case lang.Induction(invariant, formula, over):
            yield _within(over, scope), minus(invariant, formula)
        case lang.Compare("==", lang.At(statistic, entries), stated):
            literal = lang.Match(Terms(*(lang.Entry(lang.Int(x)) for x in entries)))
            yield literal, minus(statistic, constant(rational(stated)))
        case lang.Every(condition, over):
            for part in conjuncts(condition):
                if isinstance(part, (lang.Cmp, lang.Each)) and part.op == "==":
                    yield _within(over, scope), minus(part.left, _right_side(part))


def _right_side(equation: Term) -> Term:
    """What is true of each relative is true of the one at which the statistic is known."""
    if isinstance(equation, lang.Cmp):
        return equation.right
    known = lang.Where(equation.among.family, lang.Valued(equation.right))
    return lang.The(equation.right, type(equation.among)(known))


def _within(over: Term, scope: Term) -> Term:
    """The property of being in the set for some c in the scope."""
    size = occurrences(over.family, lang.Tuples)[0].size
    return lang.And(membership(over.family), lang.Passes(size, sizes(over.size, scope)))


def chosen(given: Sequence[Term], witness: Sequence[tuple[int, int]]) -> tuple[Rule, ...]:
    """A witness names each rule by the place of its premise, and its own among that one's rules."""
    if not all(0 <= i < len(given) and 0 <= j < len(rules(given[i])) for i, j in witness):
        raise Rejected("a witness names a premise that there is not")
    return tuple(rules(given[i])[j] for i, j in witness)


@cache
def derived(term: Any, by: tuple[Rule, ...]) -> Any:
    """Each invariant is rewritten by its first rule, and what that brings in by the later rules."""
    if not isinstance(term, Term) or not occurrences(term, lang.Opaque):
        return term
    if not isinstance(term, lang.Opaque):
        return term.rebuilt(lambda child: derived(child, by))
    for i, rule in enumerate(by):
        if rule.invariant is term:
            return derived(lang.If(rule.guard, rule.formula, term), by[i + 1 :])
    return term
