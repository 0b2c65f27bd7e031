"""The range of a claim, as Lean states it and as its proofs take it apart."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import lcm
from typing import NamedTuple

from certify.kernel.check import opened
from certify.kernel.terms import lang
from certify.kernel.terms.alphabet import Span, passing
from certify.kernel.terms.lang import TRUE, C
from certify.kernel.terms.rewriting import bare, free, joined
from certify.kernel.terms.term import Term
from certify.lean.code import NotExported, listed
from certify.lean.entries import on_integers
from certify.lean.wording import linear_condition

FEW, POINTS, MODULUS = 12, 400, 120


def is_linear(term: Term) -> bool:
    """Whether `omega` can read what `on_integers` has given."""
    if (
        isinstance(term, (lang.If, lang.Abs))
        or isinstance(term, lang.Mul)
        and free(term.left)
        and free(term.right)
    ):
        return False
    return all(is_linear(part) for part in term if isinstance(part, Term))


def _within(span: Span) -> Term:
    first, step, length = span
    parts = [lang.Cmp("==" if length == 1 else ">=", C, lang.Int(first))]
    parts += [lang.Cmp("<=", C, lang.Int(span.last))] * ((length or 1) > 1)
    remainder = lang.Cmp("==", lang.Mod(C, lang.Int(step)), lang.Int(first % step))
    return joined(lang.And, parts + [remainder] * (step > 1 and length != 1), TRUE)


class Range(NamedTuple):
    spans: tuple[Span, ...]
    text: str
    matters: bool  # whether the claim has c in it

    def values(self) -> list[int] | None:
        """All of them, if they are few."""
        if not self.matters:
            return [self.spans[0].first]
        if sum(span.length or FEW + 1 for span in self.spans) > FEW:
            return None
        return sorted(c for span in self.spans for c in span.values())

    def by_cases(self, proof: Callable[[int], str]) -> str:
        """From a proof for each of its few values."""
        values = self.values() or []
        cases, patterns = " ∨ ".join(f"c = {c}" for c in values), " | ".join(["rfl"] * len(values))
        lines = [f"obtain {patterns} : {cases} := (by omega)"]
        lines += [f"· exact {proof(c)}" for c in values]
        return "\n    ".join(["by", *lines])


def range_of(claim: Term) -> Range:
    """As it is written if that is linear, and else as a list of progressions."""
    scope, assertion = opened(claim)
    spans = passing(scope)
    if sum(span.length or 1 for span in spans) > POINTS:
        raise NotExported(f"its range has more than {POINTS} separate values")
    try:
        written = on_integers(claim.scope)
    except NotExported:
        written = None
    if written is None or not is_linear(written) or scope is not bare(claim.scope):
        written = joined(lang.Or, [_within(span) for span in spans], TRUE)
    return Range(spans, linear_condition(written), "c" in free(assertion))


def spans_text(spans: Sequence[Span]) -> str:
    return listed(f"⟨{a}, {b}, {f'some {n}' if n else 'none'}⟩" for a, b, n in spans)


class Sizes(NamedTuple):
    """The sizes between two bounds that have one of some remainders."""

    low: int | None = None
    high: int | None = None
    modulus: int = 1
    remainders: tuple[int, ...] = (0,)

    def has(self, n: int) -> bool:
        above, below = self.low is None or self.low <= n, self.high is None or n <= self.high
        return above and below and n % self.modulus in self.remainders

    def without(self, n: int, least: Sizes) -> Sizes:
        """Narrowed toward `least`, just enough to leave out a size that is not in that."""
        if n % least.modulus not in least.remainders:
            return self._replace(modulus=least.modulus, remainders=least.remainders)
        if least.low is not None and n < least.low:
            return self._replace(low=n + 1)
        return self._replace(high=least.high)

    def text(self) -> str:
        low, high = ("none" if x is None else f"some ({x})" for x in self[:2])
        return f"⟨{low}, {high}, {self.modulus}, {listed(self.remainders)}⟩"


def sizes(spans: Sequence[Span], slope: int, shift: int) -> Sizes:
    """Those that hold slope * c + shift for each c of the spans."""
    if not slope:
        return Sizes(shift, shift)
    if slope < 0:
        raise NotExported("the size of a set falls as c grows")
    modulus = slope * lcm(*(span.step for span in spans))
    if modulus > MODULUS:
        raise NotExported(f"its range has a modulus above {MODULUS}")
    some = [a + b * i for a, b, length in spans for i in range(min(length or modulus, modulus))]
    high = max(span.last for span in spans) if all(span.length for span in spans) else None
    remainders = tuple(sorted({(slope * c + shift) % modulus for c in some}))
    top = None if high is None else slope * high + shift
    return Sizes(slope * min(some) + shift, top, modulus, remainders)
