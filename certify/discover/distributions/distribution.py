"""From a statistic and a set to the generating function, a closed form, moments and a limit law."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, gcd, lcm
from typing import Any, NamedTuple

import sympy

from certify.discover.distributions import binomials
from certify.discover.sequences.formulas import Signed, over, power, product, total
from certify.discover.sequences.solve import Solution, solve
from certify.discover.symbolic import x, y
from certify.kernel import limits
from certify.kernel.generating.laws import QUASI_POWERS
from certify.kernel.generating.ratios import Ratio
from certify.kernel.generating.sections import section
from certify.kernel.generating.tables import Table
from certify.kernel.limits import KernelError, Undecided
from certify.kernel.meaning.alphabet import straight
from certify.kernel.numbers.laurent import monomial
from certify.kernel.sequences.values import number
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, TRUE, C, K, X, Y
from certify.kernel.terms.rewriting import bare, occurrences
from certify.kernel.terms.statement import Statement
from certify.kernel.terms.term import Terms
from certify.proving.statements import prove_claim
from certify.search.distributions import Counts, Tally

_ROWS = 10  # sizes in the table
_SHOWN = 30  # how far the histogram is from the first row
_TRIED = 18, 8  # values of c and of k at which a closed form is compared with the table


class ClosedForm(NamedTuple):
    """A formula in c and k for the counts."""

    formula: lang.Number
    claim: lang.Claim


class Law(NamedTuple):
    """A Gaussian limit law on one class of c."""

    mean: lang.Number
    variance: lang.Number
    claim: lang.Claim


@dataclass(frozen=True)
class Distribution:
    """What `distribution` finds. It is a theorem once `statement` has been proved."""

    statistic: lang.Statistic
    over: lang.Set
    tally: Tally
    table: dict[int, Counts]  # the first sizes that have any element
    shown: int  # the c of the histogram
    cell: lang.Subtotal  # the number of elements at which the statistic is k, or k over a constant
    function: lang.Number  # the generating function, in x and y
    first: int  # the c from which it gives the counts
    series: lang.Claim  # which says so
    closed: ClosedForm | None
    mean: Solution | None  # None where `solve` finds nothing
    variance: Solution | None
    laws: tuple[Law, ...]  # one for each class of c
    no_law: str | None  # why there is none
    statement: Statement

    @property
    def constants(self) -> list[lang.Def[lang.Number]]:
        """The definitions that the statement needs besides those of the question."""
        solutions = filter(None, (self.mean, self.variance))
        return list(dict.fromkeys(own for found in solutions for own in found.constants))


@limits.metered(limits.STATEMENT_STEPS)
def distribution(statistic: lang.Statistic, members: lang.Set) -> Distribution:
    """Raises Undecided if the counts have no rational generating function by the method."""
    tally = Tally(statistic, members)
    if tally.table is None:
        raise Undecided(f"{tally.obstacle}; for one size, the tuples can still be listed")
    first, parts, unit = _in_c(tally.table, members)
    if not parts:
        raise Undecided("the set is empty")
    start = min(min(part.top.terms)[0] for part in parts)
    known = tally.each(range(first, start + _SHOWN + 1))
    cell = lang.Subtotal(ONE, members, statistic, "==", over(K, lang.Int(unit)))
    fractions = [_sympy(part) for part in parts]
    function = total(map(_written, fractions))
    series = _claim(cell, lang.Coefficient(lang.Function(function), C, K), first, _lowest(parts))
    closed = _closed(cell, fractions, tally, unit, first)
    mean, variance = (
        _solved(lang.Mean(statistic, members)),
        _solved(lang.Variance(statistic, members)),
    )
    laws, no_law = _laws(statistic, members, mean, variance)
    claims = [series, closed.claim] if closed else [series]
    claims += [claim for own in (mean, variance) if own for _, claim in own.statement.claims()]
    claims += [law.claim for law in laws]
    steps = Terms(*(lang.Prove(claim) for claim in dict.fromkeys(claims)))
    statement = Statement("theorem", "distribution", "", None, (QUASI_POWERS,) * bool(laws), steps)
    return Distribution(
        statistic=statistic,
        over=members,
        tally=tally,
        table=dict(list(known.items())[:_ROWS]),
        shown=max(known),
        cell=cell,
        function=function,
        first=first,
        series=series,
        closed=closed,
        mean=mean,
        variance=variance,
        laws=laws,
        no_law=no_law,
        statement=statement,
    )


def _in_c(table: Table, members: lang.Set) -> tuple[int, list[Ratio], int]:
    """The first c; series in which x^c y^k counts the value k / unit; and the least such unit."""
    slope, offset = straight(bare(members.size), "c")
    if slope < 1 or slope.denominator > 1 or offset.denominator > 1:
        raise Undecided("the size of the set has to be c, or a multiple of c plus an integer")
    first = 0 if table.since is None else max(0, ceil(Fraction(table.since - offset, slope)))
    parts = [
        (section(series, 0, int(slope * first + offset), int(slope)), own)
        for series, own in table.parts
    ]
    parts = [(series, own) for series, own in parts if series.top]
    unit = lcm(*(own // gcd(own, *_heights(series)) for series, own in parts))

    def placed(series: Ratio, own: int) -> Ratio:
        moved = series.mapped(lambda at, a: ((at[0], at[1] * unit // own), a))
        return moved.scaled(monomial(first, 0))

    return first, [placed(*part) for part in parts], unit


def _heights(series: Ratio) -> Iterator[int]:
    return (j for p in (series.top, *series.factors) for (_, j), _ in p)


def _lowest(parts: list[Ratio]) -> lang.Number:
    """A bound on k from below, in c."""
    steps = [Fraction(-j, i) for part in parts for (i, j), _ in part.bottom if i]
    fall = max([0, *map(ceil, steps)])
    least = min(0, *(j + fall * i for part in parts for (i, j), _ in part.top))
    return total(
        [(True, product([lang.Int(fall), C]))] * bool(fall)
        + [(True, lang.Int(-least))] * bool(least)
    )


def _claim(cell: lang.Number, formula: lang.Number, first: int, lowest: lang.Number) -> lang.Claim:
    scope = lang.And(lang.Cmp(">=", C, lang.Int(first)), lang.Cmp(">=", K, lowest))
    return lang.Claim(scope, lang.Compare("==", cell, formula))


def _sympy(series: Ratio) -> Any:
    top, bottom = (
        sympy.Add(*(sympy.Rational(a) * x**i * y**j for (i, j), a in p))
        for p in (series.top, series.bottom)
    )
    return top / bottom


def _written(fraction: Any) -> Signed:
    """In factors, each from its constant term up."""
    scale, sides = sympy.Integer(1), []
    for sign, side in zip((1, -1), sympy.fraction(sympy.cancel(fraction)), strict=True):
        content, factors = sympy.factor_list(side)
        written = []
        for factor, repeats in factors:
            terms = sorted(sympy.Poly(factor, x, y).terms())
            flip = 1 if terms[0][1] > 0 else -1
            content *= flip**repeats
            monomials = (
                (a * flip < 0, product([lang.Int(abs(int(a))), power(X, i), power(Y, j)]))
                for (i, j), a in terms
            )
            written.append((len(terms), power(total(monomials), int(repeats))))
        scale *= content**sign
        sides.append([term for _, term in sorted(written, key=lambda pair: pair[0])])
    top, bottom = (
        product([lang.Int(abs(int(n))), *own])
        for n, own in zip((scale.p, scale.q), sides, strict=True)
    )
    return bool(scale < 0), over(top, bottom)


def _closed(
    cell: lang.Number, fractions: list[Any], tally: Tally, unit: int, first: int
) -> ClosedForm | None:
    """The claim starts at the least k that it can, and then at the least c."""
    try:
        formula = binomials.formula(fractions)
    except binomials.NoFormula:
        return None
    sizes, heights = range(first, first + _TRIED[0]), range(_TRIED[1])
    counts, plain = {c: tally.at(c) for c in sizes}, bare(formula)
    wrong = [
        (c, k)
        for c in sizes
        for k in heights
        if number(plain, {"c": c, "k": k}) != counts[c].get(Fraction(k, unit), 0)
    ]
    lowest = max((k + 1 for c, k in wrong if c >= first + len(sizes) // 2), default=0)
    start = max((c + 1 for c, k in wrong if k >= lowest), default=first)
    claim = _claim(cell, formula, start, lang.Int(lowest))
    is_proved = lowest < len(heights) and prove_claim(claim).verdict == "proved"
    return ClosedForm(formula, claim) if is_proved else None


def _solved(expression: lang.Number) -> Solution | None:
    with suppress(KernelError):
        return solve(expression)
    return None


def _laws(
    statistic: lang.Statistic, members: lang.Set, mean: Solution | None, variance: Solution | None
) -> tuple[tuple[Law, ...], str | None]:
    """With the leading terms of the mean and the variance, or else with these themselves."""
    exact = lang.Mean(statistic, members), lang.Variance(statistic, members)
    classes = [residue for residue, _ in mean.trends] if mean else []
    reason, laws = None, []
    for condition in [residue.condition for residue in classes] or [TRUE]:
        scope: lang.Condition = lang.Cmp(">=", C, ONE)
        scope = scope if condition is TRUE else lang.And(scope, condition)
        leading = _leading(mean, condition) or exact[0], _leading(variance, condition) or exact[1]
        for moments in dict.fromkeys((leading, exact)):
            claim = lang.Claim(scope, lang.Normal(statistic, members, *moments))
            if (result := prove_claim(claim)).verdict == "proved":
                laws.append(Law(*moments, claim))
                break
        else:
            reason = result.reason
    return tuple(laws), reason


def _leading(found: Solution | None, condition: lang.Condition) -> lang.Number | None:
    for residue, trend in found.trends if found else ():
        if residue.condition in (TRUE, condition) and trend and trend.additive and not trend.roots:
            return None if occurrences(trend.scale, lang.Pow) else trend.scale
    return None
