"""Forms that the kernel does not have, written exactly in those that it has."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from math import factorial
from typing import TypeGuard

from certify.kernel.limits import KernelError
from certify.kernel.meaning.alphabet import straight
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, ZERO, C
from certify.kernel.terms.rewriting import Amount, bare, constant, memoized, replace
from certify.kernel.terms.term import Term
from certify.syntax.printing.conventions import free, is_of_sort

_NO_VALUE = lang.Div(ONE, ZERO)


@memoized
def determinant(rows: tuple[tuple[lang.Number, ...], ...]) -> lang.Number:
    """The expansion by minors along the first row."""
    if len(rows) == 1:
        return rows[0][0]
    terms = [
        lang.Mul(entry, determinant(tuple(row[:at] + row[at + 1 :] for row in rows[1:])))
        for at, entry in enumerate(rows[0])
    ]
    total: lang.Number = terms[0]
    for index, term in enumerate(terms[1:]):
        total = lang.Add(total, term) if index % 2 else lang.Sub(total, term)
    return total


def binomial(n: Amount, k: int, fractional: Collection[Term] = ()) -> Amount:
    """n choose k, which is 0 unless 0 <= k <= n. It has a value only where n is an integer,
    as every variable is that is not among the `fractional` ones."""
    if is_integer(n, fractional):
        return _choose(n, k)
    return lang.If(lang.Cmp("==", lang.Mod(n, ONE), ZERO), _choose(n, k), _NO_VALUE)


def _choose(n: Amount, k: int) -> Amount:
    if k < 1:
        return lang.If(lang.Cmp(">=", n, ZERO), ONE if k == 0 else ZERO, ZERO)
    product: Amount = n
    for i in range(1, k):
        product = lang.Mul(product, lang.Sub(n, lang.Int(i)))
    polynomial = lang.Div(product, lang.Int(factorial(k))) if k > 1 else n
    if is_natural(n):  # below k, one of the factors is 0
        return polynomial
    return lang.If(lang.Cmp(">=", n, lang.Int(k)), polynomial, ZERO)


def is_integer(term: Term, fractional: Collection[Term] = ()) -> bool:
    """Whether its form shows that it is an integer wherever it has a value."""
    match term:
        case lang.Var():
            return term not in fractional
        case lang.Sub(a, lang.Mod(same, lang.Int(1))) if same is a:  # a floor
            return True
        case lang.Def(_, inner) | (lang.Neg(inner) | lang.Abs(inner)):
            return is_integer(inner, fractional)
        case (
            lang.Add(left, right)
            | lang.Sub(left, right)
            | lang.Mul(left, right)
            | lang.Mod(left, right)
        ):
            return is_integer(left, fractional) and is_integer(right, fractional)
    return isinstance(term, lang.Int) or is_natural(term)


def is_natural(term: Term) -> bool:
    """Whether the form of a number or a statistic shows that it is one of 0, 1, 2, ..."""
    match term:
        case lang.Int(int(value)):
            return value >= 0
        case lang.Size() | lang.Count() | lang.Pairs():
            return True
        case lang.Def(_, inner) | lang.Sum(inner) | lang.After(inner):
            return is_natural(inner)
        case lang.Add(left, right) | lang.Mul(left, right):
            return is_natural(left) and is_natural(right)
    return False


def is_statistic(term: Term) -> TypeGuard[lang.Statistic]:
    """Whether it is one, as a number is that has only plain arithmetic."""
    return is_of_sort(term, "statistic")


def as_statistic(number: lang.Number, over: lang.Set) -> lang.Statistic | None:
    """A number in c as a statistic of the tuples of a set, if their size tells c.

    A tuple of F(2*c + 1) has the size s = 2*c + 1, so at that tuple c is (s - 1)/2.
    """
    family = over.family
    while not isinstance(family, lang.Tuples):
        family = family.body if isinstance(family, lang.Def) else family.family
    with suppress(KernelError):
        slope, offset = straight(bare(over.size), "c") if free(over.size) else (0, 0)
        if slope:
            c, shift = family.size, constant(abs(offset))
            if offset:
                c = lang.Sub(c, shift) if offset > 0 else lang.Add(c, shift)
            if slope != 1:
                c = lang.Div(c, constant(slope))
            statistic: Term = replace(number, C, c)
            return statistic if is_statistic(statistic) else None
    return None
