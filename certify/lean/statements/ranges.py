"""The range of a claim, and the sets that it is about."""

from __future__ import annotations

from typing import NamedTuple

from certify.kernel.check import opened
from certify.kernel.meaning.alphabet import Span, passing, straight
from certify.kernel.terms import lang
from certify.kernel.terms.lang import TRUE, C
from certify.kernel.terms.rewriting import bare, contains, free, joined
from certify.kernel.terms.term import Term
from certify.lean.statements.code import RELATION, NotExported, infix
from certify.lean.statements.integers import (
    PROPOSITIONAL,
    SIGNS,
    connective,
    integer_test,
    integer_text,
    on_integers,
    unknown_form,
)
from certify.lean.statements.patterns import without_classes

FEW, POINTS = 12, 400


def is_linear(term: Term) -> bool:
    """Whether `omega` can read what `on_integers` has given."""
    is_product = isinstance(term, lang.Mul) and free(term.left) and free(term.right)
    if is_product or isinstance(term, lang.If | lang.Abs | lang.Always):
        return False
    return all(map(is_linear, term.children))


def _proposition(term: lang.Condition) -> str:
    """About the integer c."""
    match term:
        case lang.Not() | lang.And() | lang.Or():
            return connective(term, _proposition, PROPOSITIONAL)
        case lang.Always():
            return "True"
        case lang.Cmp(op, a, b):
            left, right = (integer_text(side, {"c": "c"}) for side in (a, b))
            return infix(left, SIGNS[op], right, RELATION)
    raise unknown_form(term)


def _within(span: Span) -> lang.Condition:
    first, step, length = span
    parts: list[lang.Condition] = [lang.Cmp("==" if length == 1 else ">=", C, lang.Int(first))]
    parts += [lang.Cmp("<=", C, lang.Int(span.last))] * ((length or 1) > 1)
    remainder = lang.Cmp("==", lang.Mod(C, lang.Int(step)), lang.Int(first % step))
    return joined(lang.And, parts + [remainder] * (step > 1 and length != 1), TRUE)


class Range(NamedTuple):
    spans: tuple[Span, ...]
    text: str
    matters: bool  # whether the claim has c in it

    @property
    def lowest(self) -> int:
        return min(span.first for span in self.spans)

    def values(self) -> list[int] | None:
        """All of them, if they are few."""
        if not self.matters:
            return [self.spans[0].first]
        if sum(span.length or FEW + 1 for span in self.spans) > FEW:
            return None
        return sorted(c for span in self.spans for c in span.values())


def range_of(claim: lang.Claim) -> Range:
    """As it is written if that is linear, and else as a list of progressions."""
    scope, assertion = opened(claim)
    spans = passing(scope)
    if sum(span.length or 1 for span in spans) > POINTS:
        raise NotExported(f"its range has more than {POINTS} separate values")
    try:
        written = integer_test(claim.scope)
    except NotExported:
        written = None
    if written is None or not is_linear(written) or scope is not bare(claim.scope):
        written = joined(lang.Or, [_within(span) for span in spans], TRUE)
    return Range(spans, _proposition(written), "c" in free(assertion))


class SizedSet(NamedTuple):
    """The tuples of a family that have the size slope * c + shift."""

    family: lang.Family
    slope: int
    shift: int
    size: str


def set_of(term: lang.Set) -> SizedSet:
    family, generators = without_classes(term.family)
    if generators:
        raise NotExported("it is a claim about the tuples of classes")
    try:
        size = on_integers(term.size)
    except NotExported:
        raise NotExported("the size of a set has a division") from None
    if not is_linear(size) or contains(size, lang.Mod):
        raise NotExported("the size of a set is not linear in c")
    slope, shift = straight(bare(size), "c")
    return SizedSet(family, int(slope), int(shift), integer_text(size, {"c": "c"}))
