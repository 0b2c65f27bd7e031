"""What the form of a statistic tells: whether it is constant, a product, or may have no value."""

from __future__ import annotations

from fractions import Fraction
from typing import cast

from certify.kernel.meaning.evaluation import passes, rational
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import bare, contains, memoized
from certify.kernel.terms.term import Term, Terms
from certify.lean.statements import helper_forms
from certify.lean.statements.code import NotExported
from certify.lean.statements.helper_forms import Property, Statistic, conjunction, unnamed
from certify.lean.statements.integers import ARITHMETIC
from certify.lean.statements.patterns import plain_family, without_classes

_RELATIVES = (lang.SameValue, lang.SameValueMod1, lang.OppositeValue, lang.OppositeValueMod1)
_ABOUT_RELATIVES = (lang.Exists, lang.Unique, lang.Each, lang.Least, lang.Greatest, lang.The)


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
    product: Statistic = power.left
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


def is_reduced(family: lang.Family) -> bool:
    """Whether it has no entry -1, 0 or 1, so that its tuples have relatives."""
    plain = plain_family(family)
    if not isinstance(plain, lang.Tuples):
        return is_reduced(plain.family)
    return not any(passes(bare(plain.entries), x) for x in (-1, 0, 1))


@memoized
def needed(term: Term, reduced: bool) -> tuple[Property, ...]:
    """What has to hold of a tuple for a statistic or a property to have a value there. `reduced`
    says that the tuple is known to have no entry -1, 0 or 1."""
    if isinstance(term, _ABOUT_RELATIVES) and not reduced:
        raise NotExported("it takes the relatives of a tuple that may have an entry -1, 0 or 1")
    conditions: list[Property] = []
    match term:
        case lang.After(statistic, f):
            is_symmetry = isinstance(unnamed(f), lang.Reverse | lang.Negate)
            conditions += [] if is_symmetry else [helper_forms.Defined(f)]
            inner = needed(statistic, reduced and is_symmetry)
            conditions += [helper_forms.Image(need, f) for need in inner]
        case lang.If(test, then, otherwise):
            conditions += needed(test, reduced)
            for other, branch in (lang.Not(test), then), (test, otherwise):
                if needs := needed(branch, reduced):
                    conditions.append(lang.Or[Property, Property](other, conjunction(needs)))
        case lang.Exists() | lang.Unique():
            pass
        case lang.Each(_, left):
            conditions += needed(left, reduced)
        case lang.Least(_, among) | lang.Greatest(_, among):
            conditions.append(lang.Exists(among))
        case lang.The(_, among):
            conditions.append(lang.Unique(among))
        case _:
            for part in term.children:
                conditions += needed(part, reduced)
    return tuple(dict.fromkeys(conditions))


def require_values(term: Term) -> None:
    """Lean gives each statistic and property a value at every tuple. A claim about each tuple says
    what they need to have one; in any other place they are refused if they need anything."""
    match term:
        case lang.Where(family, asked) if needed(asked, is_reduced(family)):
            raise NotExported("a property that selects tuples may have no value")
        case lang.Tuples(_, size) if needed(size, is_reduced(term)):
            raise NotExported("the size of a family may have no value")
        case lang.Total() | lang.Mean() | lang.Variance():
            if needed(term.statistic, is_reduced(term.over.family)):
                raise NotExported("a statistic that is totalled may have no value")
        case lang.Subtotal(statistic, over, marked):
            if needed(Terms(statistic, marked), is_reduced(over.family)):
                raise NotExported("a statistic that is totalled may have no value")
        case lang.At(statistic, entries) if needed(statistic, all(abs(b) > 1 for b in entries)):
            raise NotExported("a statistic may have no value at the tuple given")
        case lang.Least(s) | lang.Greatest(s) | lang.The(s) | lang.Each(_, _, s):
            if needed(s, True):
                raise NotExported("a statistic of relatives may have no value")
    if isinstance(term, _RELATIVES) and (
        without_classes(term.family)[1] or not is_reduced(term.family)
    ):
        raise NotExported("relatives are taken in classes, or may have an entry -1, 0 or 1")
