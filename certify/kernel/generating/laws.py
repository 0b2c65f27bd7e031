"""Gaussian limit laws: the hypotheses of one cited theorem, and the stated mean and variance."""

from __future__ import annotations

from functools import reduce
from math import lcm
from operator import attrgetter

from certify.kernel.generating.ratios import NOTHING, Ratio
from certify.kernel.generating.sections import section
from certify.kernel.generating.tables import lowest_terms, table_of, with_series
from certify.kernel.limits import Fault, Undecided, Vacuous
from certify.kernel.machines.families import gather
from certify.kernel.meaning.alphabet import passing
from certify.kernel.numbers.laurent import Laurent
from certify.kernel.numbers.polynomials import Polynomial, gcd, times
from certify.kernel.sequences.expansion import Line, affine, along, expand
from certify.kernel.sequences.growth import require_dominant
from certify.kernel.sequences.roots import UNIT
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, ZERO, C
from certify.kernel.terms.rewriting import bare, minus
from certify.kernel.terms.statement import Statement
from certify.kernel.terms.term import Terms
from certify.kernel.witnesses import Inquiry

# A statement that holds or refutes a limit law has to inherit this axiom.
QUASI_POWERS = Statement(
    "axiom",
    "quasi_powers",
    "Let N(x, y)/D(x, y) be the series of some counts by size and by a statistic. If D(x, 1) has"
    " a simple root that is nearer to 0 than all others and is no root of N(x, 1), then the mean"
    " and the variance are affine in the size up to a bounded error; and if the variance is"
    " unbounded, the standardised statistic tends to the normal law",
    "Hwang, On convergence rates in the central limit theorems for combinatorial structures"
    " (1998); Flajolet and Sedgewick, Analytic Combinatorics (2009), Chapter IX",
    (),
    Terms(),
)


def inherits(statement: Statement, axiom: Statement) -> bool:
    words = attrgetter("id", "title", "citation")
    return words(axiom) in map(words, statement.axioms())


def law_fault(law: lang.Normal, scope: lang.Condition, inquiry: Inquiry) -> Fault | None:
    """Whether (s - mean) / sqrt(variance) tends in distribution to the standard normal law.

    It does just when it does on each of finitely many progressions. On each, the theorem gives the
    law for the true mean and variance, which are affine up to a bounded error. So the law holds
    for other affine ones just when they have the same slopes. And if a mean m has the right slope,
    the mean of (s - m)^2 has that of the variance, and is far quicker to expand.
    """
    if all(span.length for span in passing(scope)):
        raise Vacuous("c does not grow without bound in this range")
    series = _whole_series(law, inquiry)
    formulas, errors = _stated_and_errors(law)
    counted = with_series(Terms(formulas, errors), inquiry)
    formulas, (mean_error, spread, spread_error) = counted

    def fault(line: Line) -> Fault | None:
        def is_slow(term: lang.Number) -> bool:
            return expand(lang.Div(term, C), line).tends_to_zero()

        sizes, _ = affine(law.over.size, line)
        if sizes.step < 1 or sizes.first.denominator > 1:
            raise Undecided("the size of the set does not grow through the integers")
        _require_pole(lowest_terms(section(series, 0, sizes.first, sizes.step), inquiry))
        for stated in (expand(formula, line) for formula in formulas):
            stated.require_real()
            if stated.tail().roots != UNIT or stated.tail().repeats > 2:
                raise Undecided("the mean and variance of a law are the true ones, or affine in c")
        if not is_slow(mean_error):
            return Fault("law", None, expected="mean", where=(line.first, line.step))
        if is_slow(spread):
            raise Undecided("the variance is bounded, and the theorem gives no law then")
        if not is_slow(spread_error):
            return Fault("law", None, expected="variance", where=(line.first, line.step))
        return None

    return next(filter(None, along(scope, fault)), None)


def _stated_and_errors(law: lang.Normal) -> tuple[Terms[lang.Number], Terms[lang.Number]]:
    """The mean and the variance, unless they are written as the true ones. Then the error of the
    mean m, the mean of (s - m)^2, and by how much the variance exceeds that."""
    s, m = law.statistic, law.mean
    mean: lang.Number = bare(lang.Mean(s, law.over))
    variance: lang.Number = bare(lang.Variance(s, law.over))
    count, total, squares = (lang.Total(power, law.over) for power in (ONE, s, lang.Mul(s, s)))
    twice: lang.Number = lang.Add(total, total)
    cross: lang.Number = lang.Mul(m, minus(twice, lang.Mul(m, count)))
    spread: lang.Number = variance if m is mean else lang.Div(minus(squares, cross), count)
    formulas = [
        stated for stated, true in ((m, mean), (law.variance, variance)) if stated is not true
    ]
    mean_error = ZERO if m is mean else minus(m, mean)
    spread_error = minus(spread if law.variance is variance else law.variance, spread)
    return Terms(*formulas), Terms(mean_error, spread, spread_error)


def _whole_series(law: lang.Normal, inquiry: Inquiry) -> Ratio:
    """The counts by size and by a multiple of the statistic, but for finitely many sizes."""
    parts = table_of(ONE, law.statistic, gather(law.over.family), inquiry).parts
    common = lcm(*(unit for _, unit in parts))

    def stretched(series: Ratio, unit: int) -> Ratio:
        return series.mapped(lambda at, a: ((at[0], at[1] * common // unit), a))

    return reduce(Ratio.plus, (stretched(*part) for part in parts), NOTHING)


def _require_pole(series: Ratio) -> None:
    """The roots of a reversed polynomial are the inverses. One that the numerator shares would be
    a double root of the product that is tested."""
    rule = _reversed_at_one(series.bottom)
    require_dominant(times(rule, gcd(rule, _reversed_at_one(series.top))))


def _reversed_at_one(p: Laurent) -> Polynomial:
    terms = Laurent(((i, 0), a) for (i, _), a in p).terms
    exponents = range(max(terms)[0], min(terms)[0] - 1, -1) if terms else ()
    return tuple(terms.get((i, 0), 0) for i in exponents)
