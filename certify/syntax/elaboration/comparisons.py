"""Comparisons of statistics, whose sides may have `abs` and `each`."""

from __future__ import annotations

from dataclasses import dataclass, replace

from certify.kernel.terms import lang
from certify.kernel.terms.lang import ZERO

MIRRORED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}


@dataclass(frozen=True)
class Side:
    """A statistic or its absolute value, at the tuple or at each of its relatives."""

    statistic: lang.Statistic
    is_absolute: bool = False
    among: lang.Relatives | None = None


def compare(op: str, left: Side, right: Side) -> lang.Property:
    """The comparison without `abs`. At most one side is taken at relatives."""
    if left.is_absolute:
        return _compare_absolute(op, left, right)
    if right.is_absolute or left.among:
        return compare(MIRRORED[op], right, left)
    if right.among:
        return lang.Each(op, left.statistic, right.statistic, right.among)
    return lang.Cmp(op, left.statistic, right.statistic)


def _compare_absolute(op: str, left: Side, right: Side) -> lang.Property:
    """Comparisons of s and -s, since machines decide more of those than of a choice between them.

    "For each relative" can always be split over `and`. It can be split over `or` only if the same
    half holds at all relatives: in |s| >= each(t), that is the half with the greater of s and -s.
    """
    s, is_below = left.statistic, op in ("<", "<=")
    if (left.among and not is_below) or (right.among and op == "!="):
        absolute = lang.If(lang.Cmp(">=", s, ZERO), s, lang.Neg(s))
        return compare(op, Side(absolute, among=left.among), right)
    if op == "==":
        return lang.And(compare("<=", left, right), compare(">=", left, right))
    if op == "!=":
        return lang.Or(compare("<", left, right), compare(">", left, right))
    plain = compare(op, replace(left, is_absolute=False), right)
    negated = compare(op, Side(lang.Neg(s), among=left.among), right)
    return lang.And(plain, negated) if is_below else lang.Or(plain, negated)
