"""What text leaves unsaid. The parser fills it in and the printer leaves it out, by these rules."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cache

from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, ZERO, C, K
from certify.kernel.terms.term import Term

ONCE = lang.Cmp("==", C, ZERO)  # the range of a claim that does not depend on c
FROM_ZERO = lang.Cmp(">=", C, ZERO)
PREVIOUS = "(previous)"  # stands for a recurrence's earlier terms among the free variables

_BITS = 20_000  # the largest constant worked out here
_NEGATED = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_BOUND = {
    **dict.fromkeys(("sum", "test", "tuples"), frozenset("b")),
    "formula": frozenset("c"),
    "claim": frozenset("ck"),
    "fraction": frozenset("xy"),
    "rootsum": frozenset("x"),
    "pairs": frozenset("ab"),
}


@cache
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
    names: frozenset[str] = frozenset()
    for part in term:
        if isinstance(part, Term):
            names |= free(part)
    if isinstance(term, (lang.Fold, lang.Linear)):
        return names - free(term.registers) - free(term.entry)
    if isinstance(term, lang.Case):
        return names - set(bound_by(term.left))
    return names - _BOUND.get(term.tag, frozenset())


def unnamed(term: Term) -> Term:
    while isinstance(term, lang.Def):
        term = term.body
    return term


def bound_by(items: Iterable[Term], entries: bool = True) -> list[str]:
    """The variables of the runs among these items, and on the left of a case of the entries too."""
    names = []
    for item in map(unnamed, items):
        if isinstance(item, lang.Run):
            names += [*filter(None, [item.variable]), *bound_by([item.item], entries)]
        elif isinstance(item, lang.Group):
            names += bound_by(item.items, entries)
        elif entries and isinstance(item, lang.Entry) and isinstance(unnamed(item.value), lang.Var):
            names.append(unnamed(item.value).name)
    return names


def floor(term: Term) -> Term:
    return lang.Sub(term, lang.Mod(term, ONE))


def ceiling(term: Term) -> Term:
    return lang.Add(term, lang.Mod(lang.Neg(term), ONE))


@cache
def rational(term: Term) -> Fraction | None:
    """The value of plain arithmetic on integers; None for anything else, or if it is huge."""
    match term:
        case lang.Int(value):
            return Fraction(value)
        case lang.Def(_, body):
            return rational(body)
        case ("neg" | "abs" as tag, operand):
            a = rational(operand)
            return None if a is None else -a if tag == "neg" else abs(a)
        case ("add" | "sub" | "mul" | "div" | "mod" | "pow" as tag, left, right):
            a, b = rational(left), rational(right)
            if a is not None and b is not None and _bits(a) + _bits(b) <= _BITS:
                return _combined(tag, a, b)
    return None


def _combined(tag: str, a: Fraction, b: Fraction) -> Fraction | None:
    if tag == "pow":
        fits = b.denominator == 1 and (_bits(a) - 1) * abs(b) <= _BITS
        return a ** int(b) if fits and (a or b >= 0) else None
    if tag == "div":
        return a / b if b else None
    if tag == "mod":
        return a % b if b > 0 and b.denominator == 1 else None
    return a * b if tag == "mul" else a + b if tag == "add" else a - b


def _bits(value: Fraction) -> int:
    return value.numerator.bit_length() + value.denominator.bit_length()


@cache
def slope(term: Term) -> Fraction | None:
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
        case ("add" | "sub" as tag, left, right):
            a, b = slope(left), slope(right)
            return None if a is None or b is None else a + b if tag == "add" else a - b
        case lang.Mul(factor, varying) if "c" in free(varying):
            return _scaled(varying, rational(factor))
        case lang.Mul(varying, factor):
            return _scaled(varying, rational(factor))
        case lang.Div(varying, divisor) if value := rational(divisor):
            return _scaled(varying, 1 / value)
    return None


def _scaled(term: Term, factor: Fraction | None) -> Fraction | None:
    inner = slope(term)
    return None if inner is None or not factor else inner * factor


def is_linear(condition: Term) -> bool:
    """Whether it compares only linear expressions and remainders, whose form shows any bound."""
    if isinstance(condition, lang.Cmp):
        return None not in (slope(condition.left), slope(condition.right))
    return all(is_linear(part) for part in condition if isinstance(part, Term))


@cache
def swapped(term: Term) -> Term:
    """A condition with c and k in each other's places, so that the rules here apply to k."""
    if term in (C, K):
        return K if term is C else C
    if not free(term):
        return term
    return term.rebuilt(swapped)


def bounded_below(condition: Term, holds: bool = True) -> bool:
    """Whether the condition's form shows that it fails for every c below some bound."""
    match condition:
        case lang.Def(_, body):
            return bounded_below(body, holds)
        case lang.Not(operand):
            return bounded_below(operand, not holds)
        case ("and" | "or" as tag, left, right):
            sides = bounded_below(left, holds), bounded_below(right, holds)
            return any(sides) if (tag == "and") == holds else all(sides)
        case lang.Cmp(op, left, right):
            left_slope, right_slope = slope(left), slope(right)
            if left_slope is None or right_slope is None or left_slope == right_slope:
                return False
            relation: str = op if holds else _NEGATED[op]
            return relation == "==" or relation.startswith(">" if left_slope > right_slope else "<")
    return False
