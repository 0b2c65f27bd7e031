"""What the form of a statistic tells: whether it is constant, a product, or may have no value."""

from __future__ import annotations

from fractions import Fraction
from typing import cast

from certify.kernel.terms import lang
from certify.kernel.terms.evaluation import rational
from certify.kernel.terms.rewriting import bare, contains, memoized
from certify.kernel.terms.term import Term
from certify.lean.statements import helper_forms
from certify.lean.statements.code import NotExported
from certify.lean.statements.helper_forms import Property, Statistic, unnamed
from certify.lean.statements.integers import ARITHMETIC

_RELATIVES = (lang.SameValue, lang.SameValueMod1, lang.OppositeValue, lang.OppositeValueMod1)


def _is_constant(term: Term) -> bool:
    term = unnamed(term)
    is_arithmetic = type(term) in ARITHMETIC or isinstance(term, lang.Neg)
    return isinstance(term, lang.Int) or is_arithmetic and all(map(_is_constant, term.children))


@memoized
def constant(term: Statistic | lang.Number) -> Fraction | None:
    """The value of a statistic that is the same for all tuples by its form."""
    if not _is_constant(term):
        return None
    return Fraction(rational(bare(cast(lang.Number, term))))  # both sorts have these forms


def as_statistic(number: lang.Number) -> lang.Statistic | None:
    """A number that is a constant by its form."""
    if (x := constant(number)) is None:
        return None
    return lang.Div(lang.Int(x.numerator), lang.Int(x.denominator))


def natural(term: Statistic, what: str) -> int:
    x = constant(term)
    if x is None or x.denominator != 1 or not 0 < x <= 10_000:
        raise NotExported(f"{what} of a statistic is not a small positive integer")
    return int(x)


def as_product(power: lang.Pow[Statistic, Statistic]) -> Statistic:
    product = power.left
    for _ in range(natural(power.right, "a power") - 1):
        product = lang.Mul[Statistic, Statistic](product, power.left)
    return product


def factors(statistic: Statistic) -> tuple[Statistic, Statistic] | None:
    """The two sides of a product of statistics, unless it is a mere multiple of one."""
    term = unnamed(statistic)
    if isinstance(term, lang.Pow) and constant(term) is None:
        term = as_product(term)
    if not isinstance(term, lang.Mul):
        return None
    sides = term.left, term.right
    is_multiple = any(constant(side) is not None for side in sides)
    return None if is_multiple and not any(map(factors, sides)) else sides


def is_computable(term: Term) -> bool:
    """Whether Lean can find its value at a tuple by evaluation."""
    return not contains(term, lang.Opaque, *_RELATIVES)


def _require_values(*parts: Term) -> None:
    if any(map(needed, parts)):
        raise NotExported("a case, or a statistic of relatives, may have no value")


@memoized
def needed(term: Term) -> tuple[Property, ...]:
    """What has to hold for a statistic or a property to have a value."""
    match term:
        case lang.After(statistic, f):
            inner = [helper_forms.Image(condition, f) for condition in needed(statistic)]
            return helper_forms.Defined(f), *inner
        case lang.If(test, then, otherwise):
            _require_values(then, otherwise)
            return needed(test)
        case lang.Each(_, left, right, among):
            _require_values(right, among)
            return needed(left)
        case lang.Least(statistic, among) | lang.Greatest(statistic, among):
            _require_values(statistic, among)
            return (lang.Exists(among),)
        case lang.The(statistic, among):
            _require_values(statistic, among)
            return (lang.Unique(among),)
    conditions: list[Property] = []
    for part in term.children:
        conditions += needed(part)
    return tuple(dict.fromkeys(conditions))
