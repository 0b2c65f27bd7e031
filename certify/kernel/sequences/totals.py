"""Replacing each total over a set by series that the kernel has checked."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import product
from math import prod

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
from certify.kernel.terms.rewriting import constant, free, occurrences, total_of
from certify.kernel.terms.term import Term
from certify.kernel.witnesses import Inquiry

Monomial = tuple[Number, tuple[Term, ...]]  # a coefficient, and linear statistics to multiply
Counts = list[tuple[Number, Term]]  # a combination of series


def counted(term: Term, inquiry: Inquiry) -> Term:
    """The same number with series for its totals, except those that are left to enumeration."""

    @cache
    def counts(statistic: Term, family: Term) -> Counts | None:
        method = inquiry.ask("count", (statistic, family))
        if method == "enumerate":
            return None
        if method == "blocks":
            return block_counts(statistic, gather(family), inquiry)
        return total_counts(statistic, gather(family), method == "square", inquiry)

    def total(statistic: Term, family: Term, size: Term) -> Term:
        listed = lang.Total(statistic, lang.Set(family, size))
        if (found := counts(statistic, family)) is None:
            return listed
        values = [(k, lang.Counted(series, size)) for k, series in found]
        summed = total_of([at if k == 1 else lang.Mul(constant(k), at) for k, at in values])
        if (missed := gaps(statistic, gather(family))) is None:
            return summed
        [(_, series)] = _counts([(1, ())], missed, inquiry)
        return lang.If(lang.Cmp("==", lang.Counted(series, size), ZERO), summed, listed)

    @cache
    def rewritten(part: Term) -> Term:
        if not isinstance(part, Term) or not occurrences(part, lang.Total):
            return part
        if not isinstance(part, lang.Total):
            return part.rebuilt(rewritten)
        return total(part.statistic, part.over.family, rewritten(part.over.size))

    return rewritten(term)


def gaps(statistic: Term, family: Family) -> Family | None:
    """The tuples at which the weigher finds no value, if there are any. At their sizes the series
    leave them out, so they cannot stand for the total."""
    if not partial_parts(statistic):
        return None
    missed = family._replace(symmetries=()).where(lang.Not(lang.Valued(statistic)))
    return missed if acceptor(missed).starts else None


def total_counts(statistic: Term, family: Family, by_square: bool, inquiry: Inquiry) -> Counts:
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


def block_systems(family: Family, inquiry: Inquiry, statistic: Term, *marked: Term) -> list[System]:
    """The systems for Burnside's lemma, by the forms of the statistics."""
    systems: list[System] = [
        blocks(table(part, statistic, *marked)) for part in fixed_by_each(family)
    ]
    for goal in identities.symmetric(family, [statistic, *marked]):
        identities.establish(goal, inquiry)
    return systems


def block_counts(statistic: Term, family: Family, inquiry: Inquiry) -> Counts:
    systems = block_systems(family, inquiry, statistic)
    series = [checked_series(sums, inquiry.ask("recurrence", sums)) for sums in systems]
    return [(divide(1, len(series)), own) for own in series]


def _counts(
    terms: list[Monomial], family: Family, inquiry: Inquiry
) -> Iterator[tuple[Number, Term]]:
    for coefficient, factors in terms:
        sums = system(family, factors)
        yield coefficient, checked_series(sums, inquiry.ask("recurrence", sums))


def _vanishes(counts: Counts) -> bool:
    """Where all the series obey their rules, their combination obeys the product of the rules."""
    parts = [(k, series_of(series)) for k, series in counts]
    first = min(series.base for _, series in parts)
    last = max(series.since for _, series in parts) + sum(series.order for _, series in parts)
    return not any(sum(k * series.at(size) for k, series in parts) for size in range(first, last))


@cache
def monomials(statistic: Term) -> list[Monomial]:
    """The statistic as a sum of products of linear statistics."""
    found: list[Monomial] = []
    plain = []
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


def _sides(atom: Term) -> list[Term]:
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
