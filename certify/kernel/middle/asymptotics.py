"""Limits of products in which pi and the total of an absolute value may be factors."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import lcm, prod
from typing import NamedTuple

from certify.kernel import limits
from certify.kernel.generating.laws import QUASI_POWERS, law_fault
from certify.kernel.generating.tables import with_series
from certify.kernel.limits import Fault, Undecided, Vacuous
from certify.kernel.meaning.alphabet import passing
from certify.kernel.meaning.evaluation import linear, rational, whole
from certify.kernel.sequences.comparisons import limit_fault
from certify.kernel.sequences.expansion import Line, along, expand
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, ZERO
from certify.kernel.terms.rewriting import bare, constant, contains, free, joined, minus
from certify.kernel.terms.statement import Statement
from certify.kernel.terms.term import Terms
from certify.kernel.witnesses import Inquiry

# A statement with an absolute value of a statistic in a limit has to inherit this axiom.
MOMENT_CONVERGENCE = Statement(
    "axiom",
    "moment_convergence",
    "If random variables with bounded second moments tend in distribution to a law, the means of"
    " their absolute values tend to that of the law. So if a statistic has a bounded mean, an"
    " unbounded variance V and a normal limit law, the mean of its absolute value divided by"
    " sqrt(2V/pi) tends to 1",
    "Billingsley, Probability and Measure (1995), Section 25",
    (QUASI_POWERS,),
    Terms(),
)
BUILT_IN_AXIOMS = {axiom.id: axiom for axiom in (QUASI_POWERS, MOMENT_CONVERGENCE)}
PI = lang.Pi()


def axioms_for(claim: lang.Claim) -> list[Statement]:
    """The built-in axioms on which its proof or refutation may rest."""
    if isinstance(claim.assertion, lang.Limit) and contains(claim.assertion, lang.Absolute):
        return [QUASI_POWERS, MOMENT_CONVERGENCE]
    return [QUASI_POWERS] if isinstance(claim.assertion, lang.Normal) else []


class _Factor(NamedTuple):
    base: lang.Number
    exponent: Fraction
    under_root: bool = False


def _factors(term: lang.Number) -> list[_Factor]:
    """The term as a product of powers. That is right wherever no base is 0, and those under a
    root are positive."""

    def raised(part: lang.Number, n: Fraction | int, root: bool = False) -> list[_Factor]:
        return [_Factor(base, e * n, root or under) for base, e, under in _factors(part)]

    limits.spend(100)
    match term:
        case lang.Mul(a, b):
            return _factors(a) + _factors(b)
        case lang.Div(a, b):
            return _factors(a) + raised(b, -1)
        case lang.Pow(a, n) if not free(n):
            return raised(a, whole(rational(n), "an exponent"))
        case lang.Root(a, degree) if 2 <= degree <= limits.DEGREE:
            return raised(a, Fraction(1, degree), True)
        case lang.Call(lang.Formula(body), lang.C):
            return _factors(body)
    return [_Factor(term, Fraction(1))]


def absolute_law(term: lang.Number) -> tuple[lang.Normal, lang.Number] | None:
    """If it is the total of k |s|: the law that s needs, and k."""
    if isinstance(term, lang.Total) and len(atoms := linear(term.statistic)) == 1:
        [(atom, k)] = atoms.items()
        s: lang.Statistic = atom.then if isinstance(atom, lang.If) else ZERO
        absolute: lang.Statistic = lang.Absolute(s)
        if atom is bare(absolute):
            return lang.Normal(s, term.over, ZERO, bare(lang.Variance(s, term.over))), constant(k)
    return None


def _equivalent(factor: _Factor, scope: lang.Condition, inquiry: Inquiry) -> Iterator[_Factor]:
    """Factors such that the ratio of this one to their product tends to 1.

    A mean that has the slope 0 is bounded, so the mean of s^2 is as good as the variance.
    """
    if not (match := absolute_law(factor.base)) or not inquiry.ask("law", match[0]):
        yield factor
        return
    (law, k), half = match, factor.exponent / 2
    if law_fault(law, scope, inquiry):
        raise Undecided("the mean of an absolute value needs a statistic whose mean is bounded")
    squares = lang.Total(lang.Mul(law.statistic, law.statistic), law.over)
    yield factor._replace(base=k)
    yield from (_Factor(x, half, True) for x in (lang.Int(2), squares, lang.Total(ONE, law.over)))
    yield _Factor(PI, -half)


def _power(factors: list[_Factor], n: int, line: Line) -> tuple[int, Fraction, lang.Number]:
    """The sign of a product for large c. Then, for an n that leaves no root, its n-th power:
    the exponent of pi, and the rest."""
    exponents: dict[lang.Number, Fraction] = {}
    signs = []
    for base, exponent, under_root in factors:
        side = 1 if base is PI else expand(base, line).sign()[0]
        if side == 0 or (side < 0 and under_root):
            raise Undecided("a factor of the limit is 0, or is negative under a root")
        signs.append(side if exponent % 2 else 1)
        exponents[base] = exponents.get(base, 0) + exponent * n
    of_pi = exponents.pop(PI, Fraction(0))
    powers: list[lang.Number] = [lang.Pow(x, lang.Int(int(e))) for x, e in exponents.items() if e]
    return prod(signs), of_pi, joined(lang.Mul, powers, ONE)


def asymptotic_fault(
    limit: lang.Limit, scope: lang.Condition, inquiry: Inquiry, may_use_laws: bool
) -> Fault | None:
    """As `limit_fault`. A limit that is not 0 holds just when the quotient of its sides ends up
    positive, and a power of it tends to 1. Without pi, that can tend only to an algebraic number.
    So pi, which is transcendental, has to cancel."""
    plain, stated = _factors(limit.operand), _factors(limit.value)
    factors = list(plain)
    if may_use_laws:
        factors = [new for factor in plain for new in _equivalent(factor, scope, inquiry)]
    if factors == plain and all(factor.base is not PI for factor in plain + stated):
        return limit_fault(with_series(limit, inquiry), scope)
    if "c" in free(limit.value):
        raise Undecided("a limit has to be a constant")
    if all(span.length for span in passing(scope)):
        raise Vacuous("c does not grow without bound in this range")
    if limit.value is not ZERO:
        factors += [factor._replace(exponent=-factor.exponent) for factor in stated]
    bases = with_series(Terms(*(factor.base for factor in factors)), inquiry)
    factors = [factor._replace(base=base) for factor, base in zip(factors, bases, strict=True)]
    n = lcm(*(factor.exponent.denominator for factor in factors))

    def fault(line: Line) -> Fault | None:
        side, of_pi, rest = _power(factors, n, line)
        if limit.value is ZERO:
            holds = expand(rest, line).tends_to_zero()
        else:
            holds = side > 0 and not of_pi and expand(minus(rest, ONE), line).tends_to_zero()
        where = line.first, line.step
        return None if holds else Fault("limit", None, where=where)

    return next(filter(None, along(scope, fault)), None)
