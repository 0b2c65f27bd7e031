"""Forms that the kernel does not have, written exactly in those that it has."""

from __future__ import annotations

from contextlib import suppress
from functools import cache, reduce
from math import factorial

from certify.kernel.limits import KernelError
from certify.kernel.terms.alphabet import straight
from certify.kernel.terms.rewriting import bare, constant, replace
from certify.kernel.terms.schema import ONE, ZERO, B, C, K, T, Term, integer, require
from certify.syntax.printing.conventions import free, unnamed

MIRRORED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
_NO_VALUE = T("div", ONE, ZERO)


@cache
def determinant(rows: tuple[tuple[Term, ...], ...]) -> Term:
    """The expansion by minors along the first row."""
    if len(rows) == 1:
        return rows[0][0]
    terms = [
        T("mul", entry, determinant(tuple(row[:at] + row[at + 1 :] for row in rows[1:])))
        for at, entry in enumerate(rows[0])
    ]
    total = terms[0]
    for index, term in enumerate(terms[1:]):
        total = T("add" if index % 2 else "sub", total, term)
    return total


def binomial(n: Term, k: int) -> Term:
    """n choose k, which is 0 unless 0 <= k <= n. It has a value only where n is an integer."""
    if _is_integer(n):
        return _choose(n, k)
    return T("if", T("cmp", "==", T("mod", n, ONE), ZERO), _choose(n, k), _NO_VALUE)


def _choose(n: Term, k: int) -> Term:
    if k < 1:
        return T("if", T("cmp", ">=", n, ZERO), ONE if k == 0 else ZERO, ZERO)
    factors = [n, *(T("sub", n, integer(i)) for i in range(1, k))]
    product = reduce(lambda left, right: T("mul", left, right), factors)
    polynomial = T("div", product, integer(factorial(k))) if k > 1 else n
    if is_natural(n):  # below k, one of the factors is 0
        return polynomial
    return T("if", T("cmp", ">=", n, integer(k)), polynomial, ZERO)


def _is_integer(term: Term) -> bool:
    """Whether its form shows that it is an integer wherever it has a value."""
    match term:
        case ("sub", a, ("mod", same, ("int", 1))) if same is a:  # a floor
            return True
        case ("def", _, inner) | ("neg" | "abs", inner):
            return _is_integer(inner)
        case ("add" | "sub" | "mul" | "mod", left, right):
            return _is_integer(left) and _is_integer(right)
    return term.tag == "int" or term in (B, C, K) or is_natural(term)


def is_natural(term: Term) -> bool:
    """Whether the form of a number or a statistic shows that it is one of 0, 1, 2, ..."""
    match term:
        case ("int", int(value)):
            return value >= 0
        case ("size" | "count" | "pairs", *_):
            return True
        case ("def", _, inner) | ("sum", inner) | ("after", inner, _):
            return is_natural(inner)
        case ("add" | "mul", left, right):
            return is_natural(left) and is_natural(right)
    return False


def compare_absolute(op: str, left: Term, right: Term) -> Term:
    """A comparison of statistics, of which either may stand in `abs`, without the `abs`."""
    if left.tag != "abs":
        if right.tag == "abs":
            return compare_absolute(MIRRORED[op], right, left)
        return _compare(op, left, right)
    if op in ("==", "!="):
        tag, below, above = ("and", "<=", ">=") if op == "==" else ("or", "<", ">")
        return T(tag, compare_absolute(below, left, right), compare_absolute(above, left, right))
    signed = (compare_absolute(op, s, right) for s in (left.operand, T("neg", left.operand)))
    return T("and" if op in ("<", "<=") else "or", *signed)


def _compare(op: str, left: Term, right: Term) -> Term:
    """A side ("each", statistic, relatives) stands for the statistic at each of them."""
    match left, right:
        case ("each", _, _), _:
            return _compare(MIRRORED[op], right, left)
        case _, ("each", statistic, among):
            return T("each", op, left, statistic, among)
    return T("cmp", op, left, right)


def as_statistic(number: Term, over: Term) -> Term | None:
    """A number in c as a statistic of the tuples of a set, if their size tells c.

    A tuple of F(2*c + 1) has the size s = 2*c + 1, so at that tuple c is (s - 1)/2.
    """
    family = unnamed(over.family)
    while family.tag != "tuples":
        family = unnamed(family.family)
    with suppress(KernelError):
        slope, offset = straight(bare(over.size), "c") if free(over.size) else (0, 0)
        if slope:
            c = family.size
            c = T("sub" if offset > 0 else "add", c, constant(abs(offset))) if offset else c
            c = c if slope == 1 else T("div", c, constant(slope))
            statistic: Term = replace(number, C, c)
            require(statistic, "statistic")
            return statistic
    return None
