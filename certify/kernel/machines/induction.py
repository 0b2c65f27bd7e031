"""The premises of an induction, and the values that they give to an invariant."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from certify.kernel.limits import Undecided, Undefined
from certify.kernel.machines.families import Set, tuples_of
from certify.kernel.numbers.algebraic import Number
from certify.kernel.terms import lang
from certify.kernel.terms.evaluation import value
from certify.kernel.terms.lang import C
from certify.kernel.terms.rewriting import occurrences
from certify.kernel.terms.term import Term
from certify.kernel.terms.tuples import Entries, measure, text


class Premise(NamedTuple):
    """The invariant is `rule` on the tuples of `part`, for each c in `scope`."""

    scope: Term
    part: Set
    rule: Term
    maps: tuple[Term, ...]  # after which the rule takes the invariant


@cache
def premises(induction: Term) -> tuple[Premise, ...]:
    _, invariant, formula, over, claims = induction
    if (
        not isinstance(invariant, lang.Opaque)
        or occurrences(formula, lang.Opaque)
        or over.size is not C
    ):
        raise Undecided("an induction on c gives a formula for an invariant")
    found = []
    for _, scope, assertion in claims:
        match assertion:
            case lang.Every(lang.Cmp("==", left, rule), part) if (
                left is invariant and part.size is C
            ):
                found.append(Premise(scope, tuples_of(part), rule, _recursions(rule, invariant)))
            case _:
                raise Undecided("a premise has to give the invariant on a set of size c")
    return tuple(found)


def _recursions(term: Term, invariant: Term, before: Term | None = None) -> tuple[Term, ...]:
    if term is invariant:
        if before is None:
            raise Undecided("a premise gives the invariant in terms of itself")
        return (before,)
    if hasattr(term, "among") and invariant in occurrences(term, lang.Opaque):
        raise Undecided("a premise of an induction cannot take the invariant at a relative")
    if isinstance(term, lang.After):
        f = term.map if before is None else lang.Compose(term.map, before)
        return _recursions(term.statistic, invariant, f)
    below = (part for part in term if isinstance(part, Term))
    return tuple(f for part in below for f in _recursions(part, invariant, before))


def unfolded(induction: Term, t: Entries, within: frozenset[Entries] = frozenset()) -> Number:
    """The value that the premises force on the invariant at t. Undefined if they leave it open."""

    def known(invariant: Term, u: Entries) -> Number:
        if invariant is not induction.invariant or u in within or u == t:
            raise Undefined(f"the premises leave {invariant.name} open at {text(u)}")
        return unfolded(induction, u, within | {t})

    for scope, part, rule, _ in premises(induction):
        if part.family.holds(t) and value(scope, {"c": measure(part.family.size, t)}):
            return measure(rule, t, known)
    raise Undefined(f"no premise gives {induction.invariant.name} at {text(t)}")
