"""Claims about numbers: up to where one has to be evaluated, and how it fails at one c."""

from __future__ import annotations

from fractions import Fraction

from certify.kernel.limits import Fault, Undecided, Vacuous
from certify.kernel.meaning.alphabet import passing
from certify.kernel.meaning.evaluation import compare
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.radicals import enclosures
from certify.kernel.sequences.expansion import Line, along, expand, holds
from certify.kernel.sequences.leading import tends_to_zero
from certify.kernel.sequences.values import number, number_at
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import free, minus


def horizon(comparison: lang.Compare, scope: lang.Condition) -> int:
    """A value of c such that the comparison holds in its whole range if it holds up to there.

    On each progression, an equation is a tail that has to vanish, and any other comparison has
    one truth value from some point on. Both sides are defined from that point on.
    """
    op, left, right = comparison.op, comparison.left, comparison.right

    def last(line: Line) -> Number:
        if op == "==":
            difference = expand(minus(left, right), line)
            return line.at(difference.start + difference.top.order - 1)
        _, start = holds(lang.Cmp(op, left, right), line)
        return line.at(start)

    ends = [span.last for span in passing(scope)]
    return int(max([*ends, *along(scope, last)]))


def number_fault(assertion: lang.Compare | lang.Near, c: int, k: int | None = None) -> Fault | None:
    if isinstance(assertion, lang.Near):
        return _near_fault(assertion, c)
    left, right = number_at(assertion.left, c, k), number_at(assertion.right, c, k)
    if compare(assertion.op, left, right):
        return None
    return Fault("numbers", c, actual=left, expected=right, k=k)


def _near_fault(near: lang.Near, c: int) -> Fault | None:
    if not 0 <= near.digits <= 200:
        raise Undecided("a decimal can have at most 200 places")
    x, unit = number_at(near.operand, c), Fraction(1, 10**near.digits)
    stated = near.real * unit, near.imaginary * unit
    for parts in enclosures(x):
        errors = [(low - own, high - own) for (low, high), own in zip(parts, stated, strict=True)]
        if all(-unit <= 2 * low and 2 * high <= unit for low, high in errors):
            return None
        if any(2 * low > unit or 2 * high < -unit for low, high in errors):
            return Fault("decimal", c, actual=x, expected=stated)
    raise Undecided("cannot tell which way a number rounds")


def limit_fault(limit: lang.Limit, scope: lang.Condition) -> Fault | None:
    """A limit holds just when it holds on each of finitely many progressions."""
    if "c" in free(limit.value):
        raise Undecided("a limit has to be a constant")
    if all(span.length for span in passing(scope)):
        raise Vacuous("c does not grow without bound in this range")

    def fault(line: Line) -> Fault | None:
        if tends_to_zero(minus(limit.operand, limit.value), line):
            return None
        return Fault("limit", None, expected=number(limit.value, {}), where=(line.first, line.step))

    return next(filter(None, along(scope, fault)), None)
