"""Rewriting terms: definitions written out, sugar removed, variables replaced."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any, TypeVar, cast

from certify.kernel.limits import Undecided
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, ZERO
from certify.kernel.terms.term import Term

_Cached = TypeVar("_Cached")
memoized: Callable[[_Cached], _Cached] = cast(Any, cache)  # `cache` would hide the sorts from mypy

# A function of a `Sort` gives a term of the sort that it was given.
Sort = TypeVar("Sort", bound=Term)
Amount = TypeVar("Amount", lang.Number, lang.Statistic)
Truth = TypeVar("Truth", lang.Condition, lang.Property)

# Forms whose inside does not see the variables around them.
_FAMILIES = (lang.Tuples, lang.Where, lang.Select, lang.Palindromes, lang.Classes)
_SEQUENCES = (lang.Formula, lang.Recurrence, lang.Series, lang.Function)
_CLOSED = (*_SEQUENCES, lang.At, lang.Pairs, lang.Linear, lang.Running, *_FAMILIES)
_READS_TUPLE = lang.ReadsTuple | lang.Greatest


def negated(a: Amount) -> Amount:
    return lang.Mul(lang.Int(-1), a)


def minus(a: Amount, b: Amount) -> Amount:
    return lang.Add(a, negated(b))


def joined(form: Callable[[Sort, Sort], Sort], terms: Sequence[Sort], empty: Sort) -> Sort:
    """The terms under one associative and commutative operation, nested no deeper than need be."""
    if len(terms) < 2:
        return terms[0] if terms else empty
    return form(joined(form, terms[::2], empty), joined(form, terms[1::2], empty))


def total_of(terms: Sequence[Amount]) -> Amount:
    zero: Amount = ZERO
    return joined(lang.Add, terms, zero)


def constant(x: Fraction | int) -> lang.Int | lang.Div[lang.Int, lang.Int]:
    whole = lang.Int(x.numerator)
    return whole if x.denominator == 1 else lang.Div(whole, lang.Int(x.denominator))


def conjuncts(condition: Truth) -> list[Truth]:
    if isinstance(condition, lang.And):
        return conjuncts(condition.left) + conjuncts(condition.right)
    return [condition]


@memoized
def bare(term: Sort) -> Sort:
    """The same term with no `lang.Shorthand` in it."""
    return cast(Sort, _written_out(term.rebuilt(bare)))


def _written_out(term: Term) -> Any:
    match term:
        case lang.Def(_, body):
            return body
        case lang.Sub(a, b):
            return minus(a, b)
        case lang.Neg(a):
            return negated(a)
        case lang.Delta(a, b):
            return lang.If(lang.Cmp("==", a, b), ONE, ZERO)
        case lang.Absolute(a):
            return lang.If(lang.Cmp(">", a, ZERO), a, negated(a))
        case lang.Max(a, b):
            return lang.If(lang.Cmp(">", a, b), a, b)
        case lang.Min(a, b):
            return lang.If(lang.Cmp(">", a, b), b, a)
        case lang.Greatest(statistic, among):
            return negated(lang.Least(negated(statistic), among))
        case lang.Size(over):
            return lang.Total(ONE, over)
        case lang.Mean(statistic, over):
            return lang.Div(lang.Total(statistic, over), lang.Total(ONE, over))
        case lang.Variance(statistic, over):
            count, total = lang.Total(ONE, over), lang.Total(statistic, over)
            squares = lang.Total(lang.Mul(statistic, statistic), over)
            spread = minus(lang.Mul(squares, count), lang.Mul(total, total))
            return lang.Div(spread, lang.Mul(count, count))
    return term


@memoized
def free(term: Term) -> frozenset[str]:
    """What a term's value depends on: variables, "<tuple>" and "<previous>"."""
    match term:
        case lang.Var(name):
            return frozenset([name])
        case lang.Previous():
            return frozenset(["<previous>"])
        case _ if isinstance(term, _READS_TUPLE):
            return frozenset(["<tuple>"])
        case _ if isinstance(term, _CLOSED):
            return frozenset()
        case lang.Total(_, over):
            return free(over)
        case lang.Subtotal():
            return free(term.over) | free(term.value)
        case lang.Summation(variable, low, high, body):
            return free(low) | free(high) | (free(body) - free(variable))
    names = frozenset[str]().union(*map(free, term.children))
    return names - {"x"} if isinstance(term, lang.RootSum) else names


@memoized
def replace(term: Sort, old: Term, new: Any) -> Sort:
    """`term` with `new` for `old`, except inside families and the bodies of sequences.

    The variable of a sum is its own: it is not replaced, and no other of its name is put beside it.
    """
    if term is old:
        return cast(Sort, new)
    if isinstance(term, _CLOSED) or (isinstance(old, lang.Var) and old.name not in free(term)):
        return term
    if isinstance(term, lang.RootSum) and "x" in free(new):
        raise Undecided("a variable x cannot stand inside a sum over roots")
    if isinstance(term, lang.Summation) and free(term.variable) <= free(old) | free(new):
        if old is not term.variable and free(old) <= free(term.body):
            raise Undecided("the variable of a sum cannot be put into it from outside")
        low, high = replace(term.low, old, new), replace(term.high, old, new)
        return type(term)(term.variable, low, high, term.body)
    return term.rebuilt(lambda child: replace(child, old, new))


@memoized
def occurrences(term: Term, form: type[Sort]) -> tuple[Sort, ...]:
    """The distinct subterms of this form, in reading order."""
    if not contains(term, form):
        return ()
    below = [inner for child in term.children for inner in occurrences(child, form)]
    return tuple(dict.fromkeys([term, *below] if isinstance(term, form) else below))


def contains(term: Term, *forms: type[Term]) -> bool:
    """Whether it has a subterm of one of these forms."""
    return not _forms_in(term).isdisjoint(forms)


@cache
def _forms_in(term: Term) -> frozenset[type[Term]]:
    return frozenset([type(term)]).union(*map(_forms_in, term.children))
