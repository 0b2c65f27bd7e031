"""The premises of an induction, and the values that they give to an invariant."""

from __future__ import annotations

from typing import NamedTuple

from certify.kernel.limits import Undecided, Undefined
from certify.kernel.machines.families import Set, tuples_of
from certify.kernel.meaning.evaluation import value
from certify.kernel.meaning.tuples import Entries, measure, text
from certify.kernel.numbers.algebraic import Number
from certify.kernel.terms import lang
from certify.kernel.terms.lang import C
from certify.kernel.terms.rewriting import contains, memoized, occurrences
from certify.kernel.terms.term import Term


class Premise(NamedTuple):
    """The invariant is `rule` on the tuples of `part`, for each c in `scope`."""

    scope: lang.Condition
    part: Set
    rule: lang.Statistic
    maps: tuple[lang.Map, ...]  # after which the rule takes the invariant


@memoized
def premises(induction: lang.Induction) -> tuple[Premise, ...]:
    invariant, formula, over = induction.invariant, induction.formula, induction.over
    if type(invariant) is not lang.Opaque or contains(formula, lang.Opaque) or over.size is not C:
        raise Undecided("an induction on c gives a formula for an invariant")
    steps = []
    for claim in induction.premises:
        match claim.assertion:
            case lang.Every(lang.Cmp("==", left, rule), part) if (
                left is invariant and part.size is C
            ):
                maps = _recursions(rule, invariant)
                steps.append(Premise(claim.scope, tuples_of(part), rule, maps))
            case _:
                raise Undecided("a premise has to give the invariant on a set of size c")
    return tuple(steps)


def _recursions(
    term: Term, invariant: lang.Opaque, before: lang.Map | None = None
) -> tuple[lang.Map, ...]:
    if term is invariant:
        if before is None:
            raise Undecided("a premise gives the invariant in terms of itself")
        return (before,)
    at_relatives = isinstance(term, lang.Relatives | lang.Least | lang.The | lang.Each)
    if at_relatives and invariant in occurrences(term, lang.Opaque):
        raise Undecided("a premise of an induction cannot take the invariant at a relative")
    if isinstance(term, lang.After):
        f = term.map if before is None else lang.Compose(term.map, before)
        return _recursions(term.statistic, invariant, f)
    return tuple(f for part in term.children for f in _recursions(part, invariant, before))


def unfolded(
    induction: lang.Induction, t: Entries, within: frozenset[Entries] = frozenset()
) -> Number:
    """The value that the premises force on the invariant at t. Undefined if they leave it open."""

    def known(invariant: lang.Opaque, u: Entries) -> Number:
        if invariant is not induction.invariant or u in within or u == t:
            raise Undefined(f"the premises leave {invariant.name} open at {text(u)}")
        return unfolded(induction, u, within | {t})

    for scope, part, rule, _ in premises(induction):
        if part.family.holds(t) and value(scope, {"c": measure(part.family.size, t)}):
            return measure(rule, t, known)
    raise Undefined(f"no premise gives the invariant at {text(t)}")
