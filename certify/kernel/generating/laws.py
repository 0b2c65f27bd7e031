"""Gaussian limit laws: the hypotheses of one cited theorem, and the stated mean and variance."""

from __future__ import annotations

from functools import reduce
from math import lcm
from operator import attrgetter

from certify.kernel.generating.ratios import NOTHING, Ratio
from certify.kernel.generating.sections import section
from certify.kernel.generating.tables import lowest_terms, table_of, with_series
from certify.kernel.limits import Undecided, Vacuous
from certify.kernel.machines.families import gather
from certify.kernel.numbers.laurent import Laurent
from certify.kernel.numbers.polynomials import Polynomial, gcd, times
from certify.kernel.sequences.expansion import Line, affine, along, expand
from certify.kernel.sequences.growth import require_dominant
from certify.kernel.sequences.roots import UNIT
from certify.kernel.terms import lang
from certify.kernel.terms.alphabet import passing
from certify.kernel.terms.faults import Fault
from certify.kernel.terms.lang import ONE, ZERO, C
from certify.kernel.terms.rewriting import bare, minus
from certify.kernel.terms.schema import from_parts
from certify.kernel.terms.statement import Statement
from certify.kernel.terms.term import Term, Terms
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


def inherits_theorem(statement: Statement) -> bool:
    words = attrgetter("id", "title", "citation")
    return words(QUASI_POWERS) in map(words, statement.axioms())


def law_fault(law: Term, scope: Term, inquiry: Inquiry) -> Fault | None:
    """Whether (s - mean) / sqrt(variance) tends in distribution to the standard normal law.

    It does just when it does on each of finitely many progressions. On each, the theorem gives the
    law for the true mean and variance, which are affine up to a bounded error. So the law holds
    for other affine ones just when they have the same slopes. And if a mean m has the right slope,
    the mean of (s - m)^2 has that of the variance, and is far quicker to expand.
    """
    if all(span.length for span in passing(scope)):
        raise Vacuous("c does not grow without bound in this range")
    series, s, m = _whole_series(law, inquiry), law.statistic, law.mean
    mean, variance = (bare(from_parts(tag, s, law.over)) for tag in ("mean", "variance"))
    count, total, squares = (lang.Total(own, law.over) for own in (ONE, s, lang.Mul(s, s)))
    errors = minus(squares, lang.Mul(m, minus(lang.Add(total, total), lang.Mul(m, count))))
    spread = variance if m is mean else lang.Div(errors, count)
    written = [own for own, true in ((m, mean), (law.variance, variance)) if own is not true]
    stated = spread if law.variance is variance else law.variance
    terms = Terms(
        Terms(*written), minus(m, mean) if m is not mean else ZERO, spread, minus(stated, spread)
    )
    formulas, mean_error, spread, spread_error = with_series(terms, inquiry)

    def fault(line: Line) -> Fault | None:
        def is_slow(term: Term) -> bool:
            return expand(lang.Div(term, C), line).tends_to_zero()

        sizes, _ = affine(law.over.size, line)
        if sizes.step < 1 or sizes.first.denominator > 1:
            raise Undecided("the size of the set does not grow through the integers")
        _require_pole(lowest_terms(section(series, 0, sizes.first, sizes.step), inquiry))
        for own in (expand(formula, line).tail() for formula in formulas):
            if own.roots != UNIT or own.repeats > 2:
                raise Undecided("the mean and variance of a law are the true ones, or affine in c")
        if not is_slow(mean_error):
            return Fault("law", None, expected="mean", where=(line.first, line.step))
        if is_slow(spread):
            raise Undecided("the variance is bounded, and the theorem gives no law then")
        if not is_slow(spread_error):
            return Fault("law", None, expected="variance", where=(line.first, line.step))
        return None

    return next(filter(None, along(scope, fault)), None)


def _whole_series(law: Term, inquiry: Inquiry) -> Ratio:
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
