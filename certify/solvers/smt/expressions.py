"""Guards and summands as they are written, translated into linear integer arithmetic.

Where a product is not linear, one factor takes finitely many values, and the product is written by
cases on that factor. The kernel only suggests the cases: outside them the product is the free
variable `other`, so an obligation fails if a case is missing.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import lcm

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.meaning.alphabet import polynomial_classes
from certify.kernel.meaning.evaluation import rational, value, whole
from certify.kernel.numbers.polynomials import divide
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, ZERO
from certify.kernel.terms.rewriting import Sort, free, memoized, replace
from certify.solvers.smt.formulas import (
    Amount,
    compared,
    constant,
    multiple,
    numeral,
    plus,
    remainder,
    times,
)

_BYTES = 1_000_000
_OPERATORS = {"==": "=", "!=": "distinct"}


def given(term: Sort, names: Iterable[tuple[str, int]]) -> Sort:
    """The term with these values for some of its variables."""
    for name, x in names:
        term = replace(term, lang.Var(name), lang.Int(x))
    return term


@memoized
def condition(term: lang.Condition) -> str:
    """A bare condition. Its one variable, if it has one, becomes x."""
    try:
        match term:
            case lang.Always():
                return "true"
            case lang.Not(operand):
                return f"(not {condition(operand)})"
            case lang.And(first, second):
                return f"(and {condition(first)} {condition(second)})"
            case lang.Or(first, second):
                return f"(or {condition(first)} {condition(second)})"
            case lang.Cmp(op, a, b):
                return compared(_OPERATORS.get(op, op), number(a), number(b))
    except Undecided:
        if free(term):
            raise
    return "true" if value(term, {}) else "false"  # about irrational constants, say


@memoized
def number(term: lang.Number, modulus: int = 0) -> Amount:
    """A bare number. With a modulus, the numerator need only be right modulo that."""
    if not free(term):
        return constant(rational(term))
    match term:
        case lang.Var():
            return Amount(remainder(modulus) if modulus else "x")
        case lang.Add(a, b):
            return plus(number(a, modulus), number(b, modulus))
        case lang.Mul(a, b):
            return _product(a, b, modulus)
        case lang.Div(a, k):
            return times(divide(1, rational(k)), number(a, modulus))
        case lang.Pow(a, k):
            return number(_power(a, whole(rational(k), "an exponent")), modulus)
        case lang.Abs(a) if modulus:
            negative, inner = condition(lang.Cmp("<", a, ZERO)), number(a, modulus)
            return Amount(f"(let ((v {inner.text})) (ite {negative} (- v) v))", inner.unit)
        case lang.Abs(a):
            inner = number(a)
            return Amount(f"(abs {inner.text})", inner.unit)
        case lang.Mod(a, k):
            period = number(a, 1).unit * whole(rational(k), "a modulus")
            return _reduced(number(a, period), period)
        case lang.If(test, a, b):
            yes, no = number(a, modulus), number(b, modulus)
            unit = lcm(yes.unit, no.unit)
            return Amount(f"(ite {condition(test)} {yes.over(unit)} {no.over(unit)})", unit)
    raise Undecided(f"'{term.tag}' cannot be put to the solver")


def _power(base: lang.Number, exponent: int) -> lang.Number:
    if exponent < 2:
        return base if exponent else ONE
    return lang.Mul(_power(base, exponent // 2), _power(base, exponent - exponent // 2))


def _product(a: lang.Number, b: lang.Number, modulus: int) -> Amount:
    for factor, rest in ((a, b), (b, a)):
        if not free(factor):
            return times(rational(factor), number(rest, modulus))
    (name,) = free(a)
    for factor, rest in ((a, b), (b, a)):
        classes, degree = polynomial_classes(factor, name)
        if degree == 0:
            exact = number(factor)
            values = {int(value(factor, {name: span.first}) * exact.unit) for span in classes.spans}
            return _by_cases(exact, sorted(values), number(rest, modulus))
    if not modulus:
        raise Undecided(f"an expression is not affine in {name}")
    limits.within(modulus, limits.CLASSES, "classes of integers")
    return _by_cases(_reduced(number(a, modulus), modulus), range(modulus), number(b, modulus))


def _reduced(a: Amount, modulus: int) -> Amount:
    return a if a.text == remainder(modulus) else Amount(f"(mod {a.text} {modulus})", a.unit)


def _by_cases(factor: Amount, numerators: Iterable[int], rest: Amount) -> Amount:
    cases = [f"(ite (= u {numeral(n)}) {multiple(n, 'v')} " for n in numerators]
    body = "".join(cases) + "other" + ")" * len(cases)
    limits.within(len(factor.text) + len(rest.text), _BYTES, "bytes in a formula for the solver")
    return Amount(f"(let ((u {factor.text}) (v {rest.text})) {body})", factor.unit * rest.unit)
