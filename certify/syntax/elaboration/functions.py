"""Forms that the kernel does not have, written exactly in those that it has."""

from __future__ import annotations

from contextlib import suppress
from functools import cache, reduce
from math import factorial

from certify.kernel.limits import KernelError
from certify.kernel.terms import lang
from certify.kernel.terms.alphabet import straight
from certify.kernel.terms.lang import ONE, ZERO, B, C, K
from certify.kernel.terms.rewriting import bare, constant, replace
from certify.kernel.terms.schema import from_parts, require
from certify.kernel.terms.term import Form, Term
from certify.syntax.printing.conventions import free, unnamed

MIRRORED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
_NO_VALUE = lang.Div(ONE, ZERO)


@cache
def determinant(rows: tuple[tuple[Term, ...], ...]) -> Term:
    """The expansion by minors along the first row."""
    if len(rows) == 1:
        return rows[0][0]
    terms = [
        lang.Mul(entry, determinant(tuple(row[:at] + row[at + 1 :] for row in rows[1:])))
        for at, entry in enumerate(rows[0])
    ]
    total = terms[0]
    for index, term in enumerate(terms[1:]):
        total = from_parts("add" if index % 2 else "sub", total, term)
    return total


class AtEach(Form, tag="at each"):
    """A side of a comparison that stands for a statistic at each relative."""

    statistic: lang.Statistic
    among: lang.Relatives


def binomial(n: Term, k: int) -> Term:
    """n choose k, which is 0 unless 0 <= k <= n. It has a value only where n is an integer."""
    if _is_integer(n):
        return _choose(n, k)
    return lang.If(lang.Cmp("==", lang.Mod(n, ONE), ZERO), _choose(n, k), _NO_VALUE)


def _choose(n: Term, k: int) -> Term:
    if k < 1:
        return lang.If(lang.Cmp(">=", n, ZERO), ONE if k == 0 else ZERO, ZERO)
    factors = [n, *(lang.Sub(n, lang.Int(i)) for i in range(1, k))]
    product = reduce(lambda left, right: lang.Mul(left, right), factors)
    polynomial = lang.Div(product, lang.Int(factorial(k))) if k > 1 else n
    if is_natural(n):  # below k, one of the factors is 0
        return polynomial
    return lang.If(lang.Cmp(">=", n, lang.Int(k)), polynomial, ZERO)


def _is_integer(term: Term) -> bool:
    """Whether its form shows that it is an integer wherever it has a value."""
    match term:
        case lang.Sub(a, lang.Mod(same, lang.Int(1))) if same is a:  # a floor
            return True
        case lang.Def(_, inner) | (lang.Neg(inner) | lang.Abs(inner)):
            return _is_integer(inner)
        case (
            lang.Add(left, right)
            | lang.Sub(left, right)
            | lang.Mul(left, right)
            | lang.Mod(left, right)
        ):
            return _is_integer(left) and _is_integer(right)
    return isinstance(term, lang.Int) or term in (B, C, K) or is_natural(term)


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


def compare_absolute(op: str, left: Term, right: Term) -> Term:
    """A comparison of statistics, of which either may stand in `abs`, without the `abs`."""
    if not isinstance(left, lang.Abs):
        if isinstance(right, lang.Abs):
            return compare_absolute(MIRRORED[op], right, left)
        return _compare(op, left, right)
    if op in ("==", "!="):
        tag, below, above = ("and", "<=", ">=") if op == "==" else ("or", "<", ">")
        return from_parts(
            tag, compare_absolute(below, left, right), compare_absolute(above, left, right)
        )
    signed = (compare_absolute(op, s, right) for s in (left.operand, lang.Neg(left.operand)))
    return from_parts("and" if op in ("<", "<=") else "or", *signed)


def _compare(op: str, left: Term, right: Term) -> Term:
    match left, right:
        case AtEach(), _:
            return _compare(MIRRORED[op], right, left)
        case _, AtEach(statistic, among):
            return lang.Each(op, left, statistic, among)
    return lang.Cmp(op, left, right)


def as_statistic(number: Term, over: Term) -> Term | None:
    """A number in c as a statistic of the tuples of a set, if their size tells c.

    A tuple of F(2*c + 1) has the size s = 2*c + 1, so at that tuple c is (s - 1)/2.
    """
    family = unnamed(over.family)
    while not isinstance(family, lang.Tuples):
        family = unnamed(family.family)
    with suppress(KernelError):
        slope, offset = straight(bare(over.size), "c") if free(over.size) else (0, 0)
        if slope:
            c = family.size
            c = (
                from_parts("sub" if offset > 0 else "add", c, constant(abs(offset)))
                if offset
                else c
            )
            c = c if slope == 1 else lang.Div(c, constant(slope))
            statistic: Term = replace(number, C, c)
            require(statistic, "statistic")
            return statistic
    return None
