"""Replacing each total over a set by series that the kernel has checked."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from math import prod
from typing import Any, TypeVar

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.linear import identities
from certify.kernel.machines.families import Family, acceptor, fixed_by_each, gather
from certify.kernel.machines.from_terms import maps_in, partial_parts
from certify.kernel.machines.goals import symmetric
from certify.kernel.machines.invariants import establish
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.polynomials import divide
from certify.kernel.sequences.blocks import blocks, table
from certify.kernel.sequences.counting import System, checked_series, system
from certify.kernel.sequences.series import series_of
from certify.kernel.terms import lang
from certify.kernel.terms.evaluation import linear, rational, whole
from certify.kernel.terms.lang import ONE, ZERO
from certify.kernel.terms.rewriting import (
    Sort,
    constant,
    contains,
    free,
    memoized,
    total_of,
)
from certify.kernel.terms.term import Term
from certify.kernel.witnesses import Inquiry

_Counting = TypeVar("_Counting", lang.Total, lang.Subtotal)
Monomial = tuple[
    Number, tuple[lang.Statistic, ...]
]  # a coefficient, and linear statistics to multiply
Counts = list[tuple[Number, lang.Series]]  # a combination of series


def counted(term: Sort, inquiry: Inquiry) -> Sort:
    """The same number with series for its totals, except those that are left to enumeration."""

    @cache
    def counts(statistic: lang.Statistic, family: lang.Family) -> Counts | None:
        method = inquiry.ask("count", (statistic, family))
        if method == "enumerate":
            return None
        if method == "blocks":
            return block_counts(statistic, gather(family), inquiry)
        return total_counts(statistic, gather(family), method == "square", inquiry)

    def total(statistic: lang.Statistic, family: lang.Family, size: lang.Number) -> lang.Number:
        listed = lang.Total(statistic, lang.Set(family, size))
        if (found := counts(statistic, family)) is None:
            return listed
        values = [(k, lang.Counted(series, size)) for k, series in found]
        terms: list[lang.Number] = [at if k == 1 else lang.Mul(constant(k), at) for k, at in values]
        summed = total_of(terms)
        if (missed := gaps(statistic, gather(family))) is None:
            return summed
        [(_, series)] = _counts([(1, ())], missed, inquiry)
        return lang.If(lang.Cmp("==", lang.Counted(series, size), ZERO), summed, listed)

    def of_total(part: lang.Total) -> lang.Number:
        return total(
            part.statistic, part.over.family, each_replaced(part.over.size, lang.Total, of_total)
        )

    return each_replaced(term, lang.Total, of_total)


def each_replaced(
    term: Sort, form: type[_Counting], new: Callable[[_Counting], lang.Number]
) -> Sort:
    """The term with something new for each outermost number of this form."""

    @memoized
    def rewritten(part: Term) -> Any:
        if isinstance(part, form):
            return new(part)
        return part.rebuilt(rewritten) if contains(part, form) else part

    result: Sort = rewritten(term)
    return result


def gaps(statistic: lang.Statistic, family: Family) -> Family | None:
    """The tuples at which the weigher finds no value, if there are any. At their sizes the series
    leave them out, so they cannot stand for the total."""
    if not partial_parts(statistic):
        return None
    missed = family._replace(symmetries=()).where(lang.Not(lang.Valued(statistic)))
    return missed if acceptor(missed).starts else None


def total_counts(
    statistic: lang.Statistic, family: Family, by_square: bool, inquiry: Inquiry
) -> Counts:
    """Burnside's lemma: the total over classes of what is constant on each class is the mean,
    over the group, of its totals over the tuples that an element fixes.

    The statistic is constant on each class if each of its linear factors is, or else if the squares
    of its changes under each generator add up to 0.
    """
    if maps_in(statistic):
        raise Undecided("a total cannot be taken through a map")
    if gaps(statistic, family):
        family = family.where(lang.Valued(statistic))
    terms, fixed = monomials(statistic), fixed_by_each(family)
    factors = [] if by_square else [factor for _, own in terms for factor in own]
    for goal in symmetric(family, factors):
        establish(goal, inquiry)
    for generator in family.symmetries if by_square else ():
        change = terms + [(-k, tuple(lang.After(s, generator) for s in own)) for k, own in terms]
        squares = _counts(_multiplied(change, change), family._replace(symmetries=()), inquiry)
        if not _vanishes(list(squares)):
            raise Undecided("cannot show that the symmetry keeps the statistic")
    return [(divide(k, len(fixed)), s) for part in fixed for k, s in _counts(terms, part, inquiry)]


def block_systems(
    family: Family, inquiry: Inquiry, statistic: lang.Statistic, *marked: lang.Statistic
) -> list[System]:
    """The systems for Burnside's lemma, by the forms of the statistics."""
    systems: list[System] = [
        blocks(table(part, statistic, *marked)) for part in fixed_by_each(family)
    ]
    for goal in identities.symmetric(family, [statistic, *marked]):
        identities.establish(goal, inquiry)
    return systems


def block_counts(statistic: lang.Statistic, family: Family, inquiry: Inquiry) -> Counts:
    systems = block_systems(family, inquiry, statistic)
    series = [checked_series(sums, inquiry.ask("recurrence", sums)) for sums in systems]
    return [(divide(1, len(series)), own) for own in series]


def _counts(
    terms: list[Monomial], family: Family, inquiry: Inquiry
) -> Iterator[tuple[Number, lang.Series]]:
    for coefficient, factors in terms:
        sums = system(family, factors)
        yield coefficient, checked_series(sums, inquiry.ask("recurrence", sums))


def _vanishes(counts: Counts) -> bool:
    """Where all the series obey their rules, their combination obeys the product of the rules."""
    parts = [(k, series_of(series)) for k, series in counts]
    first = min(series.base for _, series in parts)
    last = max(series.since for _, series in parts) + sum(series.order for _, series in parts)
    return not any(sum(k * series.at(size) for k, series in parts) for size in range(first, last))


@memoized
def monomials(statistic: lang.Statistic) -> list[Monomial]:
    """The statistic as a sum of products of linear statistics."""
    found: list[Monomial] = []
    plain: list[lang.Statistic] = []
    for atom, coefficient in linear(statistic).items():
        if atom is ONE and len(linear(statistic)) == 1:
            return [(coefficient, ())]
        if sides := _sides(atom):
            found += _multiplied([(coefficient, ())], *map(monomials, sides))
        else:
            plain.append(lang.Mul(constant(coefficient), atom))
    for _, factors in found:
        limits.within(len(factors), limits.FACTORS, "statistics in a product")
    limits.within(len(found), limits.DEGREE, "products in a total")
    return [*found, (1, (total_of(plain),))] if plain else found


def _sides(atom: lang.Statistic) -> list[lang.Statistic]:
    """The factors of a product or a power."""
    if isinstance(atom, lang.Pow) and not free(atom.right):
        exponent = whole(rational(atom.right), "an exponent")
        if not 1 <= exponent <= limits.FACTORS:
            raise Undecided(f"a power of a statistic has to be from 1 to {limits.FACTORS}")
        return [atom.left] * exponent
    return [atom.left, atom.right] if isinstance(atom, lang.Mul) else []


def _multiplied(*sums: list[Monomial]) -> list[Monomial]:
    limits.within(prod(map(len, sums)), limits.DEGREE, "products in a total")
    return [
        (prod(k for k, _ in choice), tuple(factor for _, factors in choice for factor in factors))
        for choice in product(*sums)
    ]
