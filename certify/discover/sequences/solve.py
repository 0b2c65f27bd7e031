"""From a count, total, mean or variance to its recurrence, closed form and asymptotics."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, partial
from math import gcd
from typing import Any

import sympy

from certify.discover.sequences import asymptotics, formulas, quotients
from certify.discover.sequences.asymptotics import Lead, Trend, lead, polynomial_part
from certify.discover.sequences.exponentials import Classes, Recurrent, combine, expand
from certify.discover.sequences.formulas import (
    Case,
    Mixed,
    Residue,
    Summand,
    monomials,
    power,
    total,
)
from certify.discover.symbolic import c, to_sympy
from certify.kernel.limits import Undecided
from certify.kernel.numbers.polynomials import Polynomial, plus, times, trimmed
from certify.kernel.sequences.comparisons import horizon
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, TRUE, ZERO, C, X
from certify.kernel.terms.rewriting import bare, free, occurrences
from certify.kernel.terms.statement import Statement
from certify.kernel.terms.term import Terms
from certify.proving.statements import prove_claim
from certify.search.advice import with_counts
from certify.search.values import values

_SHOWN = 12  # first terms
_SEARCHED = 64  # values of c among which gaps in the expression are looked for
_RADICAL_ORDER = 30  # past these many terms of recurrences, a limit in radicals is slow to prove


@dataclass(frozen=True)
class Part:
    """The expression itself, or one side of a quotient, or one of a variance's three totals."""

    call: lang.Call  # such as u(c)
    term: lang.Number  # what that stands for
    characteristic: lang.Number  # the polynomial in x, in factors
    order: int
    rule: lang.Number  # the right side of the least recurrence
    holds_from: int  # the least c at which `call = rule` holds from then on
    series: lang.Number  # the sum of call * x^c over all c >= first
    first: int

    @property
    def name(self) -> str:
        return str(self.call.sequence.name)

    @property
    def recurrence(self) -> Any:
        u = sympy.Function(self.name)
        return sympy.Eq(u(c), to_sympy(self.rule).replace(to_sympy(self.call).func, u))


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
    trends: tuple[Case[Trend | None], ...]  # None where no term of the closed form dominates
    statement: Statement
    by_parts: bool  # the statement gives the closed form of each part, not of their quotient

    @property
    def recurrence(self) -> Any:
        """An equation for u(c); None for a quotient, whose `parts` have one each."""
        return self.parts[0].recurrence if len(self.parts) == 1 else None

    @property
    def generating_function(self) -> Any:
        """In the symbol x; None for a quotient."""
        return to_sympy(self.parts[0].series) if len(self.parts) == 1 else None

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

    def states(self, residue: Residue, trend: Trend) -> bool:
        """Whether the statement has a limit for this trend."""
        claim = _limit(self.expression, residue, trend, self.holds_from)
        return any(claim is stated for _, stated in self.statement.claims())


def _piecewise(branches: list[tuple[Any, Residue]]) -> Any:
    return sympy.Piecewise(*((expr, to_sympy(residue.condition)) for expr, residue in branches))


def solve(expr: lang.Number) -> Solution:
    """Solve a rational expression in c. Raises Undecided if it is outside the method."""
    shape = _Variance(expr) if isinstance(quotients.opened(expr), lang.Variance) else _Ratio(expr)
    first = max(_first(term) for term in shape.terms.values())
    sequences = [Recurrent.of(term, first) for term in shape.terms.values()]
    classes = expand(sequences)
    period, start = len(classes[0]), max(u.start for u in sequences)
    last_zero = _last_zero(shape.terms.get("D", ONE), start)
    settled = max(start + _SEARCHED, last_zero or 0)
    known = values(expr, 0, settled + period)
    late = {n % period for n, value in known.items() if value is not None and n > settled}
    allowed = [residue in late for residue in range(period)]
    if not late:
        raise Undecided("the expression has no value for large c: is its set empty?")

    cases = formulas.cases(allowed, partial(shape.write, classes), formulas.bulk)
    holds_from = _holds_from(cases, known, start)
    claims = _equations(expr, cases, holds_from)
    # The kernel multiplies a quotient out, which takes a product of roots for each factor.
    bases = {base for u in classes for expansion in u for base in expansion}
    irrational = sum(len(base.polynomial) - 1 for base in bases if not base.is_rational)
    by_parts = len(sequences) > 1 and (
        irrational > shape.ROOTS
        or ((irrational > 0 or last_zero is None) and not all(map(_is_decided, claims)))
    )
    if by_parts:
        claims = [claim for pair in zip(sequences, classes, strict=True) for claim in _own(*pair)]

    trends = _trends(allowed, cache(lambda r: shape.leads([u[r] for u in classes])))
    trends = [Case(r, t and replace(t, is_exact=_is_exact(t, r, cases))) for r, t in trends]
    is_cheap = len(sequences) < 3 and sum(len(u.rule) for u in sequences) <= _RADICAL_ORDER
    wanted = [(r, t) for r, t in trends if t and not by_parts and (is_cheap or not t.is_irrational)]
    limits = [_limit(expr, residue, trend, holds_from) for residue, trend in wanted]
    claims += [claim for claim in limits if claim and _is_decided(claim)]

    terms = [(n, value) for n, value in known.items() if value is not None]
    zeros = next((i for i, (_, value) in enumerate(terms) if value), 0)
    parts = tuple(_part(name, u) for name, u in zip(shape.terms, sequences, strict=True))
    return Solution(
        expr,
        dict(terms[: zeros + _SHOWN]),
        parts,
        shape.outline(*(part.call for part in parts)),
        tuple(cases),
        holds_from,
        tuple(trends),
        Statement(
            "theorem", "solution", "", None, (), Terms(*(lang.Prove(claim) for claim in claims))
        ),
        by_parts,
    )


def _is_decided(claim: lang.Claim) -> bool:
    """A claim that is refuted stays in the statement, so that a fault here cannot hide."""
    return prove_claim(claim).verdict != "unknown"


def _equations(
    expr: lang.Number, cases: Sequence[Case[lang.Number]], least: int
) -> list[lang.Claim]:
    return [_claim(r, least, lang.Compare("==", expr, formula)) for r, formula in cases]


def _own(u: Recurrent, classes: Classes) -> list[lang.Claim]:
    """The closed form of one part."""
    cases = formulas.cases(
        [True] * len(classes), partial(formulas.shortest, classes), formulas.bulk
    )
    return _equations(u.term, cases, u.start)


Leads = tuple[Lead | None, Lead | None]


class _Ratio:
    """An expression as a numerator over a denominator, which is left out if it is 1."""

    ROOTS = 12  # the most irrational roots with which the kernel is given the whole quotient

    def __init__(self, expr: lang.Number) -> None:
        quotient = quotients.split(expr)
        is_whole = quotient.below is ONE
        self.terms = {"u": expr} if is_whole else {"N": quotient.above, "D": quotient.below}

    def outline(self, *calls: lang.Number) -> lang.Number:
        return lang.Div(*calls) if calls[1:] else calls[0]

    def leads(self, expansions: Sequence[Any]) -> Leads:
        above, below = (*expansions, formulas.as_expansion((1,)))[:2]
        return lead(above), lead(below)

    def write(self, classes: Sequence[Classes], residue: Residue) -> lang.Number:
        """The polynomial that the quotient approaches, and what is left over."""
        if len(classes) == 1:
            return formulas.shortest(classes[0], residue)
        pairs = list(zip(*classes, strict=True))
        wholes = [polynomial_part(*self.leads(pair)) if pair[1] else () for pair in pairs]
        rest = [combine(((1,), n), (_minus(q), d)) for (n, d), q in zip(pairs, wholes, strict=True)]
        head = formulas.written([formulas.as_expansion(q) for q in wholes], residue)
        return total(head + formulas.quotient(rest, classes[1], residue))


class _Variance:
    """Kept as three totals: multiplied out, the fraction has far more terms than these."""

    ROOTS = 3

    def __init__(self, expr: lang.Number) -> None:
        variance = quotients.opened(expr)
        statistic, members = variance.statistic, variance.over
        squares, sums = (lang.Total(power(statistic, n), members) for n in (2, 1))
        self.terms = {"Q": squares, "N": sums, "D": lang.Size(members)}

    def outline(self, *calls: lang.Number) -> lang.Number:
        return lang.Sub(lang.Div(calls[0], calls[2]), power(lang.Div(calls[1], calls[2]), 2))

    def leads(self, expansions: Sequence[Any]) -> Leads:
        """A total outgrows the count by a polynomial factor at most, so one base leads all."""
        if (count := lead(expansions[2])) is None:
            return None, None
        q, n, d = (expansion.get(count.base, ()) for expansion in expansions)
        spread, square = plus(times(q, d), _minus(times(n, n))), times(d, d)
        return Lead(count.base, spread if len(spread) >= len(square) else ()), Lead(
            count.base, square
        )

    def write(self, classes: Sequence[Classes], residue: Residue) -> lang.Number:
        """With m near the mean and v near the variance: v + mean((s-m)^2 - v) - mean(s - m)^2."""
        wholes, squares, sums = [], [], []
        for q, n, d in zip(*classes, strict=True):
            m = polynomial_part(lead(n), lead(d)) if d else ()
            v = polynomial_part(*self.leads((q, n, d))) if d else ()
            wholes.append(formulas.as_expansion(v))
            squares.append(
                combine(((1,), q), (times((-2,), m), n), (times(m, m), d), (_minus(v), d))
            )
            sums.append(combine(((1,), n), (_minus(m), d)))
        parts = formulas.written(wholes, residue) + formulas.quotient(squares, classes[2], residue)
        errors = formulas.quotient(sums, classes[2], residue)
        return total(parts + [(True, power(error, 2)) for _, error in errors])


def _minus(p: Polynomial) -> Polynomial:
    return times((-1,), p)


def _first(term: lang.Number) -> int:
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
    bound = lang.Cmp(">=", C, lang.Int(_next(residue, least)))
    scope = bound if residue.condition is TRUE else lang.And(bound, residue.condition)
    return lang.Claim(scope, assertion)


def _limit(expr: lang.Number, residue: Residue, trend: Trend, least: int) -> lang.Claim | None:
    assertion = trend.assertion(expr)
    return assertion and _claim(residue, max(least, 1), assertion)


def _trends(allowed: Sequence[bool], leads: Callable[[int], Leads]) -> list[Case[Trend | None]]:
    def write(residue: Residue) -> Trend | None:
        found = {
            asymptotics.trend(above, below, residue) if above and below else None
            for above, below in map(leads, residue.among(range(len(allowed))))
        }
        if len(found) > 1:
            raise Mixed
        return found.pop()

    return formulas.cases(allowed, write, lambda _: 0)


def _part(name: str, u: Recurrent) -> Part:
    sequence = lang.Def(name, lang.Recurrence(u.term, u.first, Terms()))  # only its name is shown
    order = len(u.rule) - 1
    earlier = [lang.Call(sequence, total(monomials((-back, 1)))) for back in range(order + 1)]
    summands = [Summand((-a,), (call,)) for a, call in zip(u.rule[::-1], earlier, strict=True) if a]
    factors = sorted(u.factors, key=lambda pair: (len(pair[0]), pair))
    return Part(
        earlier[0],
        u.term,
        formulas.product(power(formulas.polynomial(f), n) for f, n in factors),
        order,
        total(part for summand in summands[1:] for part in summand.signed()),
        u.start + order,
        _series(u, factors),
        u.first,
    )


def _series(u: Recurrent, factors: Sequence[tuple[Polynomial, int]]) -> lang.Number:
    """The generating function. The rule is the least, so nothing cancels."""
    above = trimmed(times(u.initial, u.rule[::-1])[: len(u.initial)])
    if not above:
        return total([])
    low = next(i for i, a in enumerate(above) if a)
    content, rest = formulas.primitive(above[low:][::-1])
    below = []
    for f, n in factors:
        scale, whole = formulas.primitive(f)
        content /= scale**n
        below.append(power(_ascending(whole), n))
    top = [lang.Int(abs(content.numerator)), power(X, u.first + low), _ascending(rest)]
    bottom = formulas.product([lang.Int(content.denominator), *below])
    return total([(content < 0, formulas.over(formulas.product(top), bottom))])


def _ascending(p: Polynomial) -> lang.Number:
    """p with its coefficients in the opposite order, written from the constant up."""
    return total(monomials(p[::-1], X)[::-1])
