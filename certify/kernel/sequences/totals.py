"""Replacing each total over a set by series that the kernel has checked."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from itertools import product
from math import prod
from typing import Any, TypeVar

from certify.kernel import limits
from certify.kernel.claims.goals import symmetric
from certify.kernel.claims.invariants import Goal
from certify.kernel.claims.values import gaps
from certify.kernel.limits import Undecided
from certify.kernel.linear import identities
from certify.kernel.machines.families import Family, fixed_by_each, gather
from certify.kernel.meaning.evaluation import linear, rational, whole
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.polynomials import divide
from certify.kernel.sequences.counting import checked_series, system
from certify.kernel.sequences.paths import Graph, Marked, by_forms, by_machines
from certify.kernel.sequences.tails import series_of
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, ZERO
from certify.kernel.terms.rewriting import Sort, constant, contains, free, memoized, total_of
from certify.kernel.terms.term import Term
from certify.kernel.witnesses import Inquiry

_Counting = TypeVar("_Counting", lang.Total, lang.Subtotal)
Factors = tuple[lang.Statistic, ...]  # linear statistics to multiply
Monomial = tuple[Number, Factors]
Counts = list[tuple[Number, lang.Series]]  # a combination of series


def counted(term: Sort, inquiry: Inquiry, by_slices: Callable[[lang.Total], lang.Number]) -> Sort:
    """The same number with series for its totals, except those that are left to enumeration."""

    @cache
    def method(statistic: lang.Statistic, family: lang.Family) -> str:
        return str(inquiry.ask("count", (statistic, family)))

    @cache
    def counts(statistic: lang.Statistic, family: lang.Family) -> Counts:
        return counts_of(statistic, gather(family), method(statistic, family), inquiry)

    def of_total(total: lang.Total) -> lang.Number:
        statistic, family = total.statistic, total.over.family
        size = each_replaced(total.over.size, lang.Total, of_total)
        listed = lang.Total(statistic, lang.Set(family, size))
        if method(statistic, family) in ("enumerate", "slices"):
            return by_slices(listed) if method(statistic, family) == "slices" else listed
        values = [(k, lang.Counted(series, size)) for k, series in counts(statistic, family)]
        terms: list[lang.Number] = [at if k == 1 else lang.Mul(constant(k), at) for k, at in values]
        if (missed := gaps(statistic, gather(family))) is None:
            return total_of(terms)
        lacking = lang.Counted(series_for(by_machines(missed, ()), inquiry), size)
        return lang.If(lang.Cmp("==", lacking, ZERO), total_of(terms), listed)

    return each_replaced(term, lang.Total, of_total)


def each_replaced(
    term: Sort, form: type[_Counting], new: Callable[[_Counting], lang.Number]
) -> Sort:
    """The term with something new for each outermost number of this form."""
    done: dict[Term, Any] = {}

    def rewritten(part: Term) -> Any:
        if part not in done and contains(part, form):
            done[part] = new(part) if isinstance(part, form) else part.rebuilt(rewritten)
        return done.get(part, part)

    result: Sort = rewritten(term)
    return result


def graphs_of(
    family: Family, method: str, inquiry: Inquiry, statistic: lang.Statistic, marked: Marked = None
) -> list[tuple[Number, Graph]]:
    """A total as a combination of graphs. With a marked statistic, a tuple counts a power of y.

    Burnside's lemma: the total over classes of what is constant on each class is the mean, over the
    group, of its totals over the tuples that an element fixes. The statistic is constant on each
    class if each of its linear factors is, or else if its squared changes add up to 0.
    """
    fixed, marks = fixed_by_each(family), [] if marked is None else [marked]
    goals: Iterable[Goal | identities.Identity]
    if method == "blocks":
        graphs = [(1, by_forms(part, statistic, marked)) for part in fixed]
        goals = identities.symmetric(family, [statistic, *marks])
    else:
        terms = monomials(statistic)
        graphs = [(k, by_machines(part, factors, marked)) for part in fixed for k, factors in terms]
        kept = [] if method == "square" else [s for _, factors in terms for s in factors]
        goals = symmetric(family, [*marks, *kept])
    for goal in goals:
        identities.establish(goal, inquiry)
    for generator in family.symmetries if method == "square" else ():
        _require_unchanged(statistic, generator, family._replace(symmetries=()), inquiry)
    return [(divide(k, len(fixed)), graph) for k, graph in graphs]


def counts_of(statistic: lang.Statistic, family: Family, method: str, inquiry: Inquiry) -> Counts:
    if gaps(statistic, family):
        family = family.where(lang.Valued(statistic))
    return [(k, series_for(g, inquiry)) for k, g in graphs_of(family, method, inquiry, statistic)]


def series_for(graph: Graph, inquiry: Inquiry) -> lang.Series:
    return checked_series(system(graph), inquiry.ask("recurrence", system(graph)))


def _require_unchanged(
    statistic: lang.Statistic, f: lang.Map, family: Family, inquiry: Inquiry
) -> None:
    """The squares of its changes under a map add up to 0 at each size. Where all their series obey
    their rules, the sum obeys the product of the rules."""
    before = monomials(statistic)
    change = before + [(-k, tuple(lang.After(s, f) for s in factors)) for k, factors in before]
    squares = [(k, by_machines(family, factors)) for k, factors in _multiplied(change, change)]
    parts = [(k, series_of(series_for(graph, inquiry))) for k, graph in squares]
    first = min(series.base for _, series in parts)
    last = max(series.since for _, series in parts) + sum(series.order for _, series in parts)
    if any(sum(k * series.at(size) for k, series in parts) for size in range(first, last)):
        raise Undecided("cannot show that the symmetry keeps the statistic")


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
