"""When a statistic or a property has a value at a tuple. No other module says so.

An engine is right about a term wherever the term has a value, and says nothing elsewhere. So
`claims.values` proves these conditions first.
"""

from __future__ import annotations

from typing import assert_never, get_args

from certify.kernel.limits import Undecided
from certify.kernel.meaning.evaluation import value
from certify.kernel.meaning.tuples import stages
from certify.kernel.terms import lang
from certify.kernel.terms.lang import TRUE, ZERO, B
from certify.kernel.terms.rewriting import contains, free, joined, memoized
from certify.kernel.terms.term import Term, Terms

Measure = lang.Statistic | lang.Property

# Relatives are found only for a tuple with no entry -1, 0 or 1. Its denominator is not 0.
_LARGE = lang.Match(Terms(lang.Run(lang.Test(lang.Cmp(">=", lang.Abs(B), lang.Int(2))), "m", 0, 0)))
_ON_CONSTANTS = lang.LookedUp | lang.Binomial | lang.Root | lang.RootSum | lang.Summation
_OPERATIONS = (*get_args(_ON_CONSTANTS), lang.Div, lang.Mod, lang.Pow, lang.If, lang.And, lang.Or)
_NOT_CONSTANT = (
    "a divisor, an exponent or a modulus in a statistic has to be a constant; a congruence modulo a"
    " statistic is an equation with its quotient written out"
)


@memoized
def needs(term: Measure) -> tuple[lang.Property, ...]:
    """Properties of a tuple that together give a bare term a value there, once it has passed
    `require_arithmetic` and its relatives have passed `claims.values.require_values`."""
    match term:
        case lang.Int() | lang.Always() | lang.Sum() | lang.Count() | lang.Pairs() | lang.Linear():
            return ()
        case lang.Fold() | lang.Match() | lang.Valued() | lang.Mapped() | lang.Image():
            return ()
        case lang.Running():
            return ()
        case lang.Add() | lang.Mul() | lang.Div() | lang.Mod() | lang.Pow() | lang.Cmp():
            return needs(term.left) + needs(term.right)
        case lang.And() | lang.Or():
            return needs(term.left) + needs(term.right)
        case lang.Not(inner):
            return needs(inner)
        case lang.Passes(statistic):
            return needs(statistic)
        case lang.After(statistic, f):
            return lang.Mapped(f), *(_at_image(need, f) for need in needs(statistic))
        case lang.If(test, then, otherwise):
            if {*needs(test), *needs(then), *needs(otherwise)} <= {TRUE}:
                return (TRUE,)  # not (), since stored certificates have a witness for it
            first = lang.And(test, condition(then))
            second = lang.And(lang.Not(test), condition(otherwise))
            return (lang.And(condition(test), lang.Or(first, second)),)
        case lang.Given(number):
            return (lang.Not(TRUE),) if free(number) else ()
        case lang.Opaque():
            return (lang.Not(TRUE),)
        case lang.Exists() | lang.Unique() | lang.NumberOf():
            return (_LARGE,)
        case lang.Each():
            return _LARGE, *needs(term.left)
        case lang.Least():
            return (lang.And(_LARGE, lang.Exists(term.among)),)
        case lang.The():
            return (lang.And(_LARGE, lang.Unique(term.among)),)
        case lang.Shorthand():
            raise Undecided("only a bare term can be asked for its value")
        case _:
            assert_never(term)


def _at_image(need: lang.Property, f: lang.Map) -> lang.Property:
    if isinstance(need, lang.Mapped):
        return lang.Mapped(lang.Compose(need.map, f))
    return need if need is TRUE else lang.Image(need, f)


def condition(term: Measure) -> lang.Property:
    """All its needs as one property."""
    return joined(lang.And, needs(term), TRUE)


def condition_in_order(test: lang.Property) -> lang.Property:
    """As `condition`, but the right side of `and` or `or` needs a value only where it decides."""
    match test:
        case lang.Not(inner):
            return condition_in_order(inner)
        case lang.And(left, right) | lang.Or(left, right) if needs(right):
            settled = lang.Not(left) if isinstance(test, lang.And) else left
            return lang.And(condition_in_order(left), lang.Or(settled, condition_in_order(right)))
        case lang.And(left) | lang.Or(left):
            return condition_in_order(left)
    return condition(test)


def maps_in(term: Measure) -> list[lang.Map]:
    """The maps that have to have a value at the tuple, whatever else happens."""
    return list(dict.fromkeys(need.map for need in needs(term) if isinstance(need, lang.Mapped)))


def other_needs(term: Measure) -> list[lang.Property]:
    return [need for need in needs(term) if not isinstance(need, lang.Mapped)]


def first_stages(f: lang.Map) -> list[lang.Map]:
    """A map has a value where each of these matches in exactly one way: each stage then does,
    because the stages up to it do and those before it do."""
    begun: list[lang.Map] = []
    for stage in stages(f):
        begun.append(lang.Compose(stage, begun[-1]) if begun else stage)
    return [part for part, last in zip(begun, stages(f), strict=True) if type(last) is lang.Cases]


def needs_only_maps(term: Term) -> bool:
    of_relatives = lang.Least, lang.The, lang.NumberOf, lang.Exists, lang.Unique, lang.Each
    return not contains(term, lang.Opaque, *of_relatives)


def maps_in_any_branch(term: Term) -> list[lang.Map]:
    """A term that `needs_only_maps` has a value where all of these have one."""
    if isinstance(term, lang.After):
        later = maps_in_any_branch(term.statistic)
        return [term.map, *(lang.Compose(g, term.map) for g in later)]
    return [f for part in term.children for f in maps_in_any_branch(part)]


def inner_parts(term: Term) -> tuple[Term, ...]:
    """Its children, without the sizes of sets and the ranges of claims, which are about c."""
    if isinstance(term, lang.Set):
        return (term.family,)
    return (term.assertion,) if isinstance(term, lang.Claim) else term.children


@memoized
def require_arithmetic(term: Term) -> None:
    """Refuse a term unless its arithmetic has a value, whatever its entries, registers and
    statistics are. A fold's last test is left out: its machine evaluates that in each state."""
    if isinstance(term, _OPERATIONS) and not free(term):
        value(term, {})
        return
    if isinstance(term, _ON_CONSTANTS):
        raise Undecided(f"'{term.tag}' of an entry or a register is outside the method")
    if isinstance(term, (lang.Div, lang.Mod, lang.Pow)):
        if free(term.right):
            raise Undecided(_NOT_CONSTANT)
        value(type(term)(ZERO, term.right), {})
    for part in term.steps if isinstance(term, lang.Fold) else inner_parts(term):
        require_arithmetic(part)
