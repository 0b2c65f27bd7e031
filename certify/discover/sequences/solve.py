"""From a count, total, mean or variance to its recurrence, closed form and asymptotics."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property, partial
from math import gcd
from typing import Any

import sympy

from certify.discover.sequences import asymptotics, far_values, formulas
from certify.discover.sequences.asymptotics import Trend
from certify.discover.sequences.combinations import Leads, Ratio, Variance, combination
from certify.discover.sequences.exponentials import Recurrent, expand
from certify.discover.sequences.formulas import (
    Case,
    Mixed,
    Residue,
)
from certify.discover.sequences.parts import Part, part_of
from certify.discover.symbolic import to_sympy
from certify.kernel.limits import KernelError, Undecided
from certify.kernel.sequences.comparisons import horizon
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, TRUE, ZERO, C
from certify.kernel.terms.rewriting import bare, free, occurrences
from certify.kernel.terms.statement import Statement
from certify.kernel.terms.term import Terms
from certify.proving.statements import prove_claim
from certify.search.advice import with_counts
from certify.search.values import values

SHOWN = 12  # first terms
_SEARCHED = 64  # values of c among which gaps in the expression are looked for
_MULTIPLIED_ORDER = 16  # up to these many terms of recurrences, a variance may be multiplied out
_RADICAL_ORDER = 30  # past these many terms of recurrences, a limit in radicals is slow to prove


@dataclass(frozen=True)
class Solution:
    """What `solve` finds. It is a theorem once `statement` has been proved."""

    expression: lang.Number
    terms: dict[int, Fraction]  # the first that have a value
    parts: tuple[Part, ...]
    outline: lang.Number  # the expression in terms of its parts
    cases: tuple[
        Case[lang.Number], ...
    ]  # the closed form; there is no value on other residue classes
    holds_from: int
    trends: tuple[Case[Trend | None], ...]  # None where none was found, or it failed its check
    unconfirmed: tuple[Residue, ...]  # where it failed its check
    statement: Statement
    by_parts: bool  # the statement gives the closed form of each part, not of their quotient

    @property
    def recurrence(self) -> Any:
        """An equation for u(c); None for a quotient, whose `parts` have one each."""
        return self.parts[0].recurrence if len(self.parts) == 1 else None

    @property
    def generating_function(self) -> Any:
        """In the symbol x; None for a quotient, and if it is not rational."""
        return self.parts[0].generating_function if len(self.parts) == 1 else None

    @property
    def closed_form(self) -> Any:
        return _piecewise([(to_sympy(formula), residue) for residue, formula in self.cases])

    @property
    def asymptotics(self) -> Any:
        """Its ratio to the expression tends to 1, or else both tend to 0."""
        return _piecewise([(t.exact() if t else self.closed_form, r) for r, t in self.trends])

    @property
    def constants(self) -> list[lang.Def[lang.Number]]:
        """The definitions that the statement needs besides those of the expression."""
        stated = [trend for r, trend in self.trends if trend and self.states(r, trend)]
        radicals = (root.radical for trend in stated for root in trend.roots)
        return list(dict.fromkeys(filter(None, radicals)))

    @property
    def sequences(self) -> list[lang.Sequence]:
        """Those that the statement needs, if it has no closed form."""
        return [] if self.cases else [part.call.sequence for part in self.parts]

    def states(self, residue: Residue, trend: Trend) -> bool:
        """Whether the statement has a limit for this trend."""
        claim = _limit(self.expression, residue, trend, self.holds_from)
        return any(claim is stated for _, stated in self.statement.claims())


def _piecewise(branches: list[tuple[Any, Residue]]) -> Any:
    if not branches:
        return None
    return sympy.Piecewise(*((expr, to_sympy(residue.condition)) for expr, residue in branches))


def solve(expr: lang.Number) -> Solution:
    """Solve a rational expression in c. Raises Undecided if it is outside the method."""
    expanded = _Expanded(expr, combination(expr))
    cases = expanded.closed_form()
    holds_from = _holds_from(cases, expanded.known, expanded.start)
    equations = _equations(expr, cases, holds_from)
    by_parts = expanded.needs_parts(equations)
    if by_parts:
        equations = expanded.equations_of_parts()
    trends, limits, unconfirmed = _asymptotics(expanded, cases, holds_from, not by_parts)
    parts = expanded.parts()
    steps = Terms(*map(lang.Prove, [*equations, *limits]))
    return Solution(
        expression=expr,
        terms=expanded.first_terms(),
        parts=parts,
        outline=expanded.combination.outline(*(part.call for part in parts)),
        cases=tuple(cases),
        holds_from=holds_from,
        trends=tuple(trends),
        unconfirmed=tuple(unconfirmed),
        statement=Statement("theorem", "solution", "", None, (), steps),
        by_parts=by_parts,
    )


class _Expanded:
    """An expression, with each sequence in it as polynomials times powers on each class of c."""

    def __init__(self, expr: lang.Number, combined: Ratio | Variance) -> None:
        self.expr, self.combination = expr, combined
        first = max(map(first_with_value, combined.terms.values()))
        self.sequences = [Recurrent.of(term, first) for term in combined.terms.values()]
        self.classes = expand(self.sequences)
        self.period = len(self.classes[0])
        self.start = max(u.start for u in self.sequences)
        self.order = sum(len(u.rule) for u in self.sequences)
        self._last_zero = _last_zero(combined.terms.get("D", ONE), self.start)
        self._settled = max(self.start + _SEARCHED, self._last_zero or 0)
        self.known = values(expr, 0, self._settled + self.period)
        self._far_terms: list[list[Any]] = [[] for _ in self.sequences]

    @cached_property
    def has_value(self) -> list[bool]:
        """For each residue of a large c."""
        late = {
            n % self.period
            for n, value in self.known.items()
            if value is not None and n > self._settled
        }
        if not late:
            raise Undecided("the expression has no value for large c: is its set empty?")
        return [residue in late for residue in range(self.period)]

    def first_terms(self) -> dict[int, Fraction]:
        terms = [(n, value) for n, value in self.known.items() if value is not None]
        zeros = next((i for i, (_, value) in enumerate(terms) if value), 0)
        return dict(terms[: zeros + SHOWN])

    def parts(self) -> tuple[Part, ...]:
        return tuple(map(part_of, self.combination.terms, self.sequences))

    def closed_form(self) -> list[Case[lang.Number]]:
        write = partial(self.combination.write, self.classes)
        return formulas.cases(self.has_value, write, formulas.bulk)

    def needs_parts(self, equations: Sequence[lang.Claim]) -> bool:
        """Whether the kernel cannot be given the whole quotient. It would multiply that out, which
        takes a product of roots for each factor."""
        if len(self.sequences) == 1:
            return False
        bases = {base for u in self.classes for expansion in u for base in expansion}
        irrational = sum(len(base.polynomial) - 1 for base in bases if not base.is_rational)
        if irrational > self.combination.ROOTS:
            return True
        is_doubtful = irrational > 0 or self._last_zero is None
        return is_doubtful and not all(map(_is_decided, equations))

    def equations_of_parts(self) -> list[lang.Claim]:
        equations = []
        for u, classes in zip(self.sequences, self.classes, strict=True):
            write = partial(formulas.shortest, classes)
            cases = formulas.cases([True] * self.period, write, formulas.bulk)
            equations += _equations(u.term, cases, u.start)
        return equations

    def trends(self) -> list[Case[Trend | None]]:
        @cache
        def leads(residue: int) -> Leads:
            return self.combination.leads([u[residue] for u in self.classes])

        def write(residue: Residue) -> Trend | None:
            trends = {
                asymptotics.trend(above, below, residue) if above and below else None
                for above, below in map(leads, residue.among(range(self.period)))
            }
            if len(trends) > 1:
                raise Mixed
            return trends.pop()

        return formulas.cases(self.has_value, write, lambda _: 0)

    def confirms(self, residue: Residue, trend: Trend) -> bool:
        """Whether exact values far out agree with the trend on this class."""
        firsts = filter(residue.holds, range(self._settled, self._settled + self.period))
        return far_values.confirms(trend, self._far_value, firsts, self.period)

    def _far_value(self, n: int) -> Fraction | None:
        totals = []
        for u, terms in zip(self.sequences, self._far_terms, strict=True):
            if len(terms) <= n - u.start:
                terms[:] = u.terms(n + 4 * self.period)  # the other classes come next
            totals.append(Fraction(terms[n - u.start]))
        return self.combination.value(*totals)


def _asymptotics(
    expanded: _Expanded, cases: Sequence[Case[lang.Number]], holds_from: int, may_state: bool
) -> tuple[list[Case[Trend | None]], list[lang.Claim], list[Residue]]:
    """The trends that are proved or agree with far values; the limits that prove them; and the
    classes on which a trend did neither."""
    is_cheap = len(expanded.sequences) < 3 and expanded.order <= _RADICAL_ORDER
    source = _with_trends(expanded)
    trends, limits, unconfirmed = [], [], []
    for residue, trend in source.trends():
        if trend is not None:
            trend = replace(trend, is_exact=_is_exact(trend, residue, cases))
            is_stated = may_state and (is_cheap or not trend.is_irrational)
            limit = _limit(expanded.expr, residue, trend, holds_from) if is_stated else None
            verdict = prove_claim(limit).verdict if limit else "unknown"
            if limit and verdict == "proved":
                limits.append(limit)
            elif verdict == "refuted" or not source.confirms(residue, trend):
                unconfirmed.append(residue)
                trend = None
        trends.append(Case(residue, trend))
    return trends, limits, unconfirmed


def _with_trends(expanded: _Expanded) -> _Expanded:
    """A variance is multiplied out if the leading terms of its totals may cancel."""
    is_small = isinstance(expanded.combination, Variance) and expanded.order <= _MULTIPLIED_ORDER
    if is_small and any(trend is None for _, trend in expanded.trends()):
        with suppress(KernelError):
            return _Expanded(expanded.expr, Ratio(expanded.expr))
    return expanded


def _is_decided(claim: lang.Claim) -> bool:
    """An equation that is refuted stays in the statement, so that a fault here cannot hide."""
    return prove_claim(claim).verdict != "unknown"


def _equations(
    expr: lang.Number, cases: Sequence[Case[lang.Number]], least: int
) -> list[lang.Claim]:
    return [_claim(r, least, lang.Compare("==", expr, formula)) for r, formula in cases]


def first_with_value(term: lang.Number) -> int:
    """The least c >= 0 from which a term without quotients has a value."""
    gaps = [n for n, value in values(term, 0, _SEARCHED).items() if value is None]
    if gaps and gaps[-1] > _SEARCHED * 3 // 4:
        raise Undecided(
            f"the expression has no value at c = {gaps[-1]}; give it one for every large c, "
            "as in `if c % 2 == 1 then ... else 0`"
        )
    return gaps[-1] + 1 if gaps else 0


def _last_zero(divisor: lang.Number, start: int) -> int | None:
    """A value of c past which the divisor is zero on whole residue classes only, if known."""
    nonzero = lang.Compare("!=", bare(divisor), ZERO)
    try:
        return horizon(with_counts(nonzero), lang.Cmp(">=", C, lang.Int(start)))
    except Undecided:
        return None


def _is_exact(trend: Trend, residue: Residue, cases: Sequence[Case[lang.Number]]) -> bool:
    """Whether the closed form is a polynomial on the class, and so is its own trend."""
    written = [
        bare(formula)
        for other, formula in cases
        if (other.value - residue.value) % gcd(other.modulus, residue.modulus) == 0
    ]
    powers = (p for formula in written for p in occurrences(formula, lang.Pow))
    divisors = (p.right for formula in written for p in occurrences(formula, lang.Div))
    varying = [*divisors, *(p.right for p in powers if p.left is not lang.Int(-1))]
    return trend.additive and not any(map(free, varying))


def _holds_from(
    cases: Sequence[Case[lang.Number]], known: dict[int, Fraction | None], start: int
) -> int:
    """The first c that a case covers after the last at which it is wrong or there is no value."""
    wrong = [-1]
    for residue, formula in cases:
        early = values(formula, 0, start)
        wrong += [
            n
            for n in filter(residue.holds, known)
            if known[n] is None or early.get(n, known[n]) != known[n]
        ]
    return min(_next(residue, max(wrong) + 1) for residue, _ in cases)


def _next(residue: Residue, least: int) -> int:
    return least + (residue.value - least) % residue.modulus


def _claim(residue: Residue, least: int, assertion: lang.Assertion) -> lang.Claim:
    bound: lang.Condition = lang.Cmp(">=", C, lang.Int(_next(residue, least)))
    scope = bound if residue.condition is TRUE else lang.And(bound, residue.condition)
    return lang.Claim(scope, assertion)


def _limit(expr: lang.Number, residue: Residue, trend: Trend, least: int) -> lang.Claim | None:
    assertion = trend.assertion(expr)
    return None if assertion is None else _claim(residue, max(least, 1), assertion)
