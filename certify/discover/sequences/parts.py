"""A sequence with its least recurrence and its generating function, as they are written."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy

from certify.discover.sequences import formulas
from certify.discover.sequences.exponentials import Recurrent
from certify.discover.sequences.formulas import (
    Summand,
    monomials,
    power,
    total,
)
from certify.discover.symbolic import c, to_sympy
from certify.kernel.numbers.polynomials import Polynomial, times, trimmed
from certify.kernel.terms import lang
from certify.kernel.terms.lang import X
from certify.kernel.terms.term import Terms


@dataclass(frozen=True)
class Part:
    """The expression itself, or one side of a quotient, or one of a variance's three totals."""

    name: str
    call: lang.Call  # such as u(c)
    term: lang.Number  # what that stands for
    characteristic: lang.Number | None  # the polynomial in x, in factors, for a constant rule
    order: int
    rule: lang.Number  # the right side of the least recurrence
    holds_from: int  # the least c at which `call = rule` holds from then on
    series: lang.Number | None  # the sum of call * x^c over all c >= first, for a constant rule
    first: int

    @property
    def generating_function(self) -> Any:
        return None if self.series is None else to_sympy(self.series)

    @property
    def recurrence(self) -> Any:
        u = sympy.Function(self.name)
        return sympy.Eq(u(c), to_sympy(self.rule).replace(to_sympy(self.call).func, u))


def part_of(name: str, u: Recurrent) -> Part:
    sequence = lang.Def(name, lang.Recurrence(u.term, u.first, Terms()))  # only its name is shown
    order = len(u.rule) - 1
    earlier = [lang.Call(sequence, total(monomials((-back, 1)))) for back in range(order + 1)]
    summands = [Summand((-a,), (call,)) for a, call in zip(u.rule[::-1], earlier, strict=True) if a]
    factors = sorted(u.factors, key=lambda pair: (len(pair[0]), pair))
    return Part(
        name,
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
