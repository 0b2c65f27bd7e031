"""From a statistic and a set to the generating function, a closed form, moments and a limit law."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, gcd, lcm
from typing import Any

import sympy

from certify.discover import binomials
from certify.discover.formulas import Signed, over, power, product, total
from certify.discover.solve import Solution, solve
from certify.discover.symbolic import x, y
from certify.kernel import limits
from certify.kernel.generating.laws import QUASI_POWERS
from certify.kernel.generating.ratios import Ratio
from certify.kernel.generating.sections import section
from certify.kernel.generating.tables import Table
from certify.kernel.limits import KernelError, Undecided
from certify.kernel.numbers.laurent import monomial
from certify.kernel.sequences.values import number
from certify.kernel.terms import lang
from certify.kernel.terms.alphabet import straight
from certify.kernel.terms.lang import ONE, TRUE, C, K, X, Y
from certify.kernel.terms.rewriting import bare, occurrences
from certify.kernel.terms.schema import from_parts
from certify.kernel.terms.statement import Statement
from certify.kernel.terms.term import Term, Terms
from certify.proving.statements import prove_claim
from certify.search.distributions import Counts, Tally

_ROWS = 10  # sizes in the table
_SHOWN = 30  # how far the histogram is from the first row
_TRIED = 18, 8  # values of c and of k at which a closed form is compared with the table


@dataclass(frozen=True)
class Distribution:
    """What `distribution` finds. It is a theorem once `statement` has been proved."""

    statistic: Term
    over: Term
    tally: Tally
    table: dict[int, Counts]  # the first sizes that have any element
    shown: int  # the c of the histogram
    cell: Term  # the number of elements at which the statistic is k, or k over a constant
    series: Term  # the claim that gives the generating function
    closed: Term | None  # and that for a closed form
    mean: Solution | None  # None where `solve` finds nothing
    variance: Solution | None
    laws: tuple[Term, ...]  # one claim for each class of c
    no_law: str | None  # why there is none
    statement: Statement

    @property
    def constants(self) -> list[Term]:
        """The definitions that the statement needs besides those of the question."""
        solutions = filter(None, (self.mean, self.variance))
        return list(dict.fromkeys(own for found in solutions for own in found.constants))

    @property
    def function(self) -> Term:
        found: Term = self.series.assertion.right.function.body
        return found


@limits.metered(limits.STATEMENT_STEPS)
def distribution(statistic: Term, members: Term) -> Distribution:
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
    function = lang.Coefficient(lang.Function(total(map(_written, fractions))), C, K)
    series = _claim(cell, function, first, _lowest(parts))
    closed = _closed(cell, fractions, tally, unit, first)
    mean, variance = (_solved(from_parts(tag, statistic, members)) for tag in ("mean", "variance"))
    laws, no_law = _laws(statistic, members, mean, variance)
    claims = [series, *filter(None, [closed])]
    claims += [claim for own in (mean, variance) if own for _, claim in own.statement.claims()]
    steps = Terms(*(lang.Prove(claim) for claim in dict.fromkeys([*claims, *laws])))
    statement = Statement("theorem", "distribution", "", None, (QUASI_POWERS,) * bool(laws), steps)
    table = dict(list(known.items())[:_ROWS])
    found = cell, series, closed, mean, variance, laws, no_law, statement
    return Distribution(statistic, members, tally, table, max(known), *found)


def _in_c(table: Table, members: Term) -> tuple[int, list[Ratio], int]:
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


def _lowest(parts: list[Ratio]) -> Term:
    """A bound on k from below, in c."""
    steps = [Fraction(-j, i) for part in parts for (i, j), _ in part.bottom if i]
    fall = max([0, *map(ceil, steps)])
    least = min(0, *(j + fall * i for part in parts for (i, j), _ in part.top))
    return total(
        [(True, product([lang.Int(fall), C]))] * bool(fall)
        + [(True, lang.Int(-least))] * bool(least)
    )


def _claim(cell: Term, formula: Term, first: int, lowest: Term) -> Term:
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


def _closed(cell: Term, fractions: list[Any], tally: Tally, unit: int, first: int) -> Term | None:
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
    return claim if lowest < len(heights) and prove_claim(claim).verdict == "proved" else None


def _solved(expression: Term) -> Solution | None:
    with suppress(KernelError):
        return solve(expression)
    return None


def _laws(
    statistic: Term, members: Term, mean: Solution | None, variance: Solution | None
) -> tuple[tuple[Term, ...], str | None]:
    """With the leading terms of the mean and the variance, or else with these themselves."""
    exact = lang.Mean(statistic, members), lang.Variance(statistic, members)
    classes = [residue for residue, _ in mean.trends] if mean else []
    reason, laws = None, []
    for condition in [residue.condition for residue in classes] or [TRUE]:
        scope = lang.Cmp(">=", C, ONE)
        scope = scope if condition is TRUE else lang.And(scope, condition)
        leading = tuple(
            _leading(own, condition) or whole
            for own, whole in zip((mean, variance), exact, strict=True)
        )
        for moments in dict.fromkeys((leading, exact)):
            claim = lang.Claim(scope, lang.Normal(statistic, members, *moments))
            if (result := prove_claim(claim)).verdict == "proved":
                laws.append(claim)
                break
        else:
            reason = result.reason
    return tuple(laws), reason


def _leading(found: Solution | None, condition: Term) -> Term | None:
    for residue, trend in found.trends if found else ():
        if residue.condition in (TRUE, condition) and trend and trend.additive and not trend.roots:
            return None if occurrences(trend.scale, lang.Pow) else trend.scale
    return None
