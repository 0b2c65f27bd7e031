"""What text leaves unsaid. The parser fills it in and the printer leaves it out, by these rules."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from certify.kernel.limits import Rejected
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, ZERO, B, C
from certify.kernel.terms.rewriting import Amount, Sort, memoized
from certify.kernel.terms.schema import FIELD_SORTS, require
from certify.kernel.terms.term import Term, Terms

ONCE = lang.Cmp("==", C, ZERO)  # the range of a claim that does not depend on c
FROM_ZERO = lang.Cmp(">=", C, ZERO)
PREVIOUS = "(previous)"  # stands for a recurrence's earlier terms among the free variables
PLACE, _SO_FAR = lang.Var("i"), lang.Var("so_far")  # the registers of `sum(b at i: ...)`

_BITS = 20_000  # the largest constant worked out here
_NEGATED = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_BOUND: dict[type[Term], frozenset[str]] = {
    lang.Sum: frozenset("b"),
    lang.Test: frozenset("b"),
    lang.Formula: frozenset("c"),
    lang.Claim: frozenset("ck"),
    lang.Function: frozenset("xy"),
    lang.RootSum: frozenset("x"),
    lang.Pairs: frozenset("ab"),
}


def is_of_sort(term: Term, sort: str) -> bool:
    if sort in FIELD_SORTS and type(term) not in FIELD_SORTS[sort]:
        return False
    try:
        require(term, sort)
    except Rejected:
        return False
    return True


@memoized
def free(term: Term) -> frozenset[str]:
    """The variables that the term does not bind itself."""
    match term:
        case lang.Var():
            return frozenset([term.name])
        case lang.Previous():
            return frozenset([PREVIOUS])
        case lang.Recurrence():
            return free(term.rule) - {"c", PREVIOUS} | free(term.initial)
        case lang.Summation():
            return free(term.low) | free(term.high) | (free(term.body) - free(term.variable))
        case lang.Tuples():
            return free(term.entries) - {"b"} | free(term.size)
    names = frozenset[str]().union(*map(free, term.children))
    if isinstance(term, (lang.Fold, lang.Linear)):
        return names - free(term.registers) - free(term.entry)
    if isinstance(term, lang.Case):
        return names - set(bound_by(term.left))
    return names - _BOUND.get(type(term), frozenset())


def unnamed(term: Sort) -> Sort:
    while isinstance(term, lang.Def):
        term = term.body
    return term


def bound_by(items: Iterable[lang.Item], entries: bool = True) -> list[str]:
    """The variables of the runs among these items, and on the left of a case of the entries too."""
    names = []
    for item in items:
        if isinstance(item, lang.Run):
            names += [*filter(None, [item.variable]), *bound_by([item.item], entries)]
        elif isinstance(item, lang.Group):
            names += bound_by(item.items, entries)
        elif entries and isinstance(item, lang.Entry):
            value = unnamed(item.value)
            names += [value.name] if isinstance(value, lang.Var) else []
    return names


def sum_by_place(summand: lang.Number) -> lang.Linear:
    steps = Terms(lang.Add(PLACE, ONE), lang.Add(_SO_FAR, summand))
    return lang.Linear(Terms(PLACE, _SO_FAR), Terms(1, 0), B, steps, _SO_FAR)


def summand_by_place(fold: lang.Linear) -> lang.Number | None:
    """The EXPR for which the fold is `sum(b at i: EXPR)`, if there is one."""
    match fold.steps:
        case [_, lang.Add(_, summand)] if _SO_FAR.name not in free(summand):
            return summand if fold is sum_by_place(summand) else None
    return None


def floor(term: Amount) -> Amount:
    return lang.Sub(term, lang.Mod(term, ONE))


def ceiling(term: Amount) -> Amount:
    return lang.Add(term, lang.Mod(lang.Neg(term), ONE))


@memoized
def rational(term: Term) -> Fraction | None:
    """The value of plain arithmetic on integers; None for anything else, or if it is huge."""
    match term:
        case lang.Int(value):
            return Fraction(value)
        case lang.Def(_, body):
            return rational(body)
        case lang.Neg(operand) | lang.Abs(operand):
            a = rational(operand)
            return None if a is None else -a if isinstance(term, lang.Neg) else abs(a)
        case lang.Add() | lang.Sub() | lang.Mul() | lang.Div() | lang.Mod() | lang.Pow():
            a, b = rational(term.left), rational(term.right)
            if a is not None and b is not None and _bits(a) + _bits(b) <= _BITS:
                return _combined(type(term), a, b)
    return None


def _combined(form: type[Term], a: Fraction, b: Fraction) -> Fraction | None:
    if form is lang.Pow:
        fits = b.denominator == 1 and (_bits(a) - 1) * abs(b) <= _BITS
        return a ** int(b) if fits and (a or b >= 0) else None
    if form is lang.Div:
        return a / b if b else None
    if form is lang.Mod:
        return a % b if b > 0 and b.denominator == 1 else None
    return a * b if form is lang.Mul else a + b if form is lang.Add else a - b


def _bits(value: Fraction) -> int:
    return value.numerator.bit_length() + value.denominator.bit_length()


@memoized
def slope(term: lang.Number) -> Fraction | None:
    """The s for which term - s*c is bounded, where the term's form shows one."""
    if "c" not in free(term):
        return Fraction(0)
    match term:
        case lang.Var():
            return Fraction(1)
        case lang.Def(_, body):
            return slope(body)
        case lang.Mod(_, modulus) if "c" not in free(modulus):
            return Fraction(0)
        case lang.Neg(operand):
            return _scaled(operand, Fraction(-1))
        case lang.Add(left, right) | lang.Sub(left, right):
            a, b = slope(left), slope(right)
            return None if a is None or b is None else _combined(type(term), a, b)
        case lang.Mul(factor, varying) if "c" in free(varying):
            return _scaled(varying, rational(factor))
        case lang.Mul(varying, factor):
            return _scaled(varying, rational(factor))
        case lang.Div(varying, divisor) if value := rational(divisor):
            return _scaled(varying, 1 / value)
    return None


def _scaled(term: lang.Number, factor: Fraction | None) -> Fraction | None:
    inner = slope(term)
    return None if inner is None or not factor else inner * factor


def is_linear(condition: Term) -> bool:
    """Whether it compares only linear expressions and remainders, whose form shows any bound."""
    if isinstance(condition, lang.Cmp):
        return None not in (slope(condition.left), slope(condition.right))
    return all(map(is_linear, condition.children))


@memoized
def swapped(term: Sort) -> Sort:
    """A condition with c and k in each other's places, so that the rules here apply to k."""
    if isinstance(term, lang.Var):
        return type(term)({"c": "k", "k": "c"}.get(term.name, term.name))
    return term.rebuilt(swapped) if free(term) else term


def bounded_below(condition: lang.Condition, holds: bool = True) -> bool:
    """Whether the condition's form shows that it fails for every c below some bound."""
    match condition:
        case lang.Not(operand):
            return bounded_below(operand, not holds)
        case lang.And(left, right) | lang.Or(left, right):
            sides = bounded_below(left, holds), bounded_below(right, holds)
            return any(sides) if isinstance(condition, lang.And) == holds else all(sides)
        case lang.Cmp(op, left, right):
            left_slope, right_slope = slope(left), slope(right)
            if left_slope is None or right_slope is None or left_slope == right_slope:
                return False
            relation: str = op if holds else _NEGATED[op]
            return relation == "==" or relation.startswith(">" if left_slope > right_slope else "<")
    return False
