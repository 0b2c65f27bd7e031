"""What the report plots: the exact values behind a statement's limits and tables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction

from certify.kernel.limits import KernelError
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, TRUE, ZERO
from certify.kernel.terms.rewriting import conjuncts, joined, occurrences
from certify.report import outline
from certify.search.distributions import Counts, Tally
from certify.search.values import values
from certify.syntax.printing.conventions import free

SPAN = 30  # from the first c of a plot to its last
_GROWTH = 1000  # the factor past which a curve gets a logarithmic scale
_SEARCHED = 1000  # values of c among which the start of the range is sought

Points = dict[int, Fraction]


@dataclass(frozen=True)
class Curves:
    """The values for claims `limit A = L`. Those that cannot be computed are left out."""

    quantities: dict[lang.Number, Points] = field(default_factory=dict)  # that each A is built from
    errors: dict[lang.Number, Points] = field(default_factory=dict)  # each A - L


def of_claims(claims: Iterable[outline.Claim]) -> Curves:
    """For the limits that are asserted, and not set up to be refuted. No curve comes twice."""
    curves = Curves()
    for claim in claims:
        range_, assertion = claim.result.claim.scope, claim.assertion
        if not isinstance(assertion, lang.Limit) or claim.role in ("refute", "printed"):
            continue
        inside = [c for c, v in _points(lang.If(range_, ONE, ZERO), range(_SEARCHED)).items() if v]
        if not inside:
            continue
        sizes = [c for c in inside if c <= inside[0] + SPAN]
        expression, limit = assertion.operand, assertion.value
        error = expression if limit is ZERO else lang.Sub(expression, limit)
        match limit:
            case lang.Div(lang.Int(above), below) if above < 0:
                error = lang.Add(expression, lang.Div(lang.Int(-above), below))
        for quantity in _quantities(expression):
            if quantity is not error:
                _add(curves.quantities, quantity, _points(quantity, sizes))
        _add(curves.errors, error, _points(error, sizes))
    return curves


def histograms(
    claims: Iterable[outline.Claim],
) -> Iterator[tuple[lang.Statistic, lang.Set, int, Counts, bool]]:
    """For each statistic and set that a limit law or a table is about: these two, a value of c
    in the claim's range, the counts there, and whether there is a law."""
    found: dict[tuple[lang.Statistic, lang.Set], tuple[lang.Condition, bool]] = {}
    for claim in claims:
        range_, assertion = claim.result.claim.scope, claim.assertion
        if claim.role in ("refute", "printed"):
            continue
        if isinstance(assertion, lang.Normal):
            found[assertion.statistic, assertion.over] = range_, True
        for own in occurrences(assertion, lang.Subtotal)[:1]:
            if free(own.over) == {"c"}:
                found.setdefault((own.marked, own.over), (range_, False))
    for (statistic, over), (range_, is_law) in found.items():
        plain = joined(
            lang.And, [part for part in conjuncts(range_) if "k" not in free(part)], TRUE
        )
        inside = [c for c, v in _points(lang.If(plain, ONE, ZERO), range(_SEARCHED)).items() if v]
        with suppress(KernelError):
            tally, sizes = Tally(statistic, over), [c for c in inside if c <= inside[0] + 2 * SPAN]
            if tally.table and (rows := tally.each(sizes[-4:])):
                yield statistic, over, max(rows), rows[max(rows)], is_law


def grows(points: Points) -> bool:
    """Whether a linear scale would show nothing but the last values, as of a count."""
    positive = [value for value in points.values() if value > 0]
    is_signed = any(value < 0 for value in points.values())
    return bool(positive) and not is_signed and positive[-1] > _GROWTH * positive[0]


def _add(curves: dict[lang.Number, Points], term: lang.Number, points: Points) -> None:
    opposite = {c: -value for c, value in points.items()}
    if points and points not in curves.values() and opposite not in curves.values():
        curves[term] = {**curves.get(term, {}), **points}


def _quantities(term: lang.Number) -> Iterator[lang.Number]:
    match term:
        case lang.Call() | lang.Size() | lang.Total() | lang.Mean() | lang.Variance():
            yield term
        case lang.Neg(operand) | lang.Abs(operand):
            yield from _quantities(operand)
        case lang.Add() | lang.Sub() | lang.Mul() | lang.Div() | lang.Pow():
            yield from _quantities(term.left)
            yield from _quantities(term.right)


def _points(term: lang.Number, sizes: list[int] | range) -> Points:
    try:
        found = values(term, sizes[0], sizes[-1])
    except KernelError:
        return {}
    return {c: value for c, value in found.items() if value is not None and c in sizes}
