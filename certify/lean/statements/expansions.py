"""Forms that the Lean library has no words for, written out in those that it has."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from itertools import count
from typing import Any

from certify.kernel.limits import Undecided
from certify.kernel.meaning.evaluation import rational
from certify.kernel.meaning.pairs import as_counts
from certify.kernel.numbers import polynomials
from certify.kernel.numbers.polynomials import Polynomial
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, TRUE, ZERO, B, C
from certify.kernel.terms.rewriting import (
    Sort,
    bare,
    constant,
    free,
    joined,
    memoized,
    replace,
    total_of,
)
from certify.kernel.terms.term import Term, Terms
from certify.lean.statements import root_sums
from certify.lean.statements.code import NotExported
from certify.lean.statements.integers import cleared

_DEGREE = 100


@memoized
def written_out(term: Sort) -> Sort:
    expanded: Sort = _expanded(term.rebuilt(written_out))
    return expanded


def _expanded(term: Term) -> Any:
    match term:
        case lang.Sum(each) if (multiple := cleared(each))[1] > 1:
            return lang.Div(lang.Sum(multiple[0]), lang.Int(multiple[1]))
        case lang.Max(a, b):
            return lang.If(lang.Cmp(">=", a, b), a, b)
        case lang.Min(a, b):
            return lang.If(lang.Cmp("<=", a, b), a, b)
        case lang.Absolute(a):
            return lang.If(lang.Cmp(">=", a, ZERO), a, lang.Neg(a))
        case lang.Pairs():
            with suppress(Undecided):
                return as_counts(bare(term))
        case lang.Case():
            return _without_tests(term)
        case lang.RootSum():
            return root_sums.expanded(term)
        case lang.Coefficient(lang.Function(body), power, lang.Int(0)) if free(bare(body)) <= {"x"}:
            return lang.Call(_coefficients(*_quotient(bare(body))), power)
    return term


def _without_tests(case: lang.Case) -> lang.Case:
    """A test on the left is a new variable that has to pass it."""
    guards = [] if case.guard is TRUE else [case.guard]

    names = (lang.Var(f"tested{i}") for i in count())
    fresh = (variable for variable in names if variable.name not in free(case))

    def named(item: lang.Item) -> lang.Item:
        if not isinstance(item, lang.Test):
            return item
        variable = next(fresh)
        guards.append(replace(item.condition, B, variable))
        return lang.Entry(variable)

    def renamed(item: lang.Item) -> lang.Item:
        return (
            lang.Group(Terms(*map(named, item.items)))
            if isinstance(item, lang.Group)
            else named(item)
        )

    left = Terms(*map(renamed, case.left))
    return lang.Case(left, case.right, joined(lang.And, guards, TRUE))


def _quotient(term: lang.Number) -> tuple[Polynomial, Polynomial]:
    """A bare function of x, as a numerator and a denominator."""
    match term:
        case _ if not free(term):
            return polynomials.plus((), (rational(term),)), (1,)
        case lang.Var():
            return (0, 1), (1,)
        case lang.Add(a, b):
            (p, q), (r, s) = _quotient(a), _quotient(b)
            top = polynomials.plus(polynomials.times(p, s), polynomials.times(r, q))
            return top, polynomials.times(q, s)
        case lang.Mul(a, b):
            (p, q), (r, s) = _quotient(a), _quotient(b)
            return polynomials.times(p, r), polynomials.times(q, s)
        case lang.Div(a, b) if _quotient(b)[0]:
            (p, q), (r, s) = _quotient(a), _quotient(b)
            return polynomials.times(p, s), polynomials.times(q, r)
        case lang.Pow(a, n) if not free(n) and rational(n) in range(-_DEGREE, _DEGREE + 1):
            times = int(rational(n))
            power = joined(lang.Mul, [a] * abs(times), ONE)
            return _quotient(power if times >= 0 else lang.Div(ONE, power))
    raise NotExported("a coefficient is not of a quotient of polynomials")


def _coefficients(top: Polynomial, bottom: Polynomial) -> lang.Sequence:
    """The series a of top / bottom is 0 at first, and then obeys bottom * a = top."""
    lowest = next(i for i, k in enumerate(bottom) if k)
    leading, *later = (Fraction(k) for k in bottom[lowest:])
    terms: list[lang.Number] = [
        lang.Mul(constant(Fraction(k) / leading), lang.Delta(C, lang.Int(i - lowest)))
        for i, k in enumerate(top)
        if k
    ]
    terms += [
        lang.Mul(constant(-k / leading), lang.Previous(i)) for i, k in enumerate(later, 1) if k
    ]
    zeros = Terms[lang.Number](*[ZERO] * max(len(later), 1))
    series = lang.Recurrence(total_of(terms), -lowest - len(zeros), zeros)
    return lang.Formula(lang.If(lang.Cmp("<", C, lang.Int(-lowest)), ZERO, lang.Call(series, C)))
