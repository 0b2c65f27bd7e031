"""Pairs of entries, and what a condition on two entries a and b can tell apart."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.meaning.alphabet import Alphabet, Span, affine_classes, refine
from certify.kernel.meaning.evaluation import linear
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, ZERO, A, B
from certify.kernel.terms.rewriting import memoized, minus, occurrences, replace, total_of
from certify.kernel.terms.term import Terms


def pairs_in(t: tuple[int, ...], kind: str) -> Iterable[tuple[int, int]]:
    """In each pair a comes before b, unless both are the middle entry."""
    if kind == "opposite":
        return zip(t[: (len(t) + 1) // 2], reversed(t), strict=False)
    step = 1 if kind == "adjacent" else 2
    return zip(t[::step], t[1::step], strict=False)


def _within(span: Span) -> lang.Condition:
    first: lang.Number = lang.Int(span.first)
    distance: lang.Number = minus(B, first)
    in_step = lang.Cmp("==", lang.Mod(distance, lang.Int(abs(span.step))), ZERO)
    test: lang.Condition = lang.And(in_step, lang.Cmp(">=" if span.step > 0 else "<=", B, first))
    return lang.And(test, lang.Cmp("<=", B, lang.Int(span.last))) if span.length else test


def as_counts(pairs: lang.Pairs) -> lang.Statistic:
    """A number of pairs as counts of patterns, if they are adjacent and only a's class matters."""
    with suppress(Undecided):
        if pairs.kind == "adjacent":
            spans = affine_classes(pairs.condition, "a").spans
            tests = [(_within(s), replace(pairs.condition, A, lang.Int(s.first))) for s in spans]
            return total_of([lang.Count(Terms(lang.Test(a), lang.Test(b))) for a, b in tests])
    raise Undecided("a condition on a pair of entries cannot be used here")


@memoized
def resolution(condition: lang.Condition) -> tuple[Alphabet, int]:
    """Classes and a *reach* such that the condition depends only on the classes of a and b, and on
    how a, b, a + b and a - b compare with the numbers from -reach to reach."""
    limits.spend(200)
    parts: list[Any]
    with suppress(Undecided):
        return refine(affine_classes(condition, "a"), affine_classes(condition, "b")), 0
    match condition:
        case lang.Cmp(_, lang.Mul(x, y), lang.Int(0)):
            parts = [lang.Cmp("==", x, ZERO), lang.Cmp("==", y, ZERO)]
            parts += [lang.Cmp(">", x, ZERO), lang.Cmp(">", y, ZERO)]
        case lang.Cmp() if absolute := next(iter(occurrences(condition, lang.Abs)), None):
            signed = absolute.operand, lang.Mul(lang.Int(-1), absolute.operand)
            parts = [lang.Cmp(">", absolute.operand, ZERO)]
            parts += [replace(condition, absolute, x) for x in signed]
        case lang.Cmp(_, left, right):
            terms = linear(minus(left, right))
            slopes = {abs(terms.get(entry, 0)) for entry in (A, B)} - {0}
            if len(slopes) > 1 or not terms.keys() <= {A, B, ONE}:
                raise Undecided("two entries are compared by more than their sum or difference")
            return refine(), abs(terms.get(ONE, 0)) // max(slopes, default=1) + 1
        case _:
            parts = list(condition.children)
    alphabets, reaches = zip(*map(resolution, parts), strict=True)
    return refine(*alphabets), max(reaches)
