"""Closed forms in a natural number n, and their signs."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from math import prod
from typing import NamedTuple

from certify.lean.statements.code import NotExported

ONE = Fraction(1)
TERMS = 200  # of a form whose sign is sought; the work grows with their square


class Wave(NamedTuple):
    """The solution 1, 1, ..., 1, ... of a recurrence, at step * n + shift."""

    shift: int
    step: int
    rule: tuple[int, ...]
    growth: Fraction  # whose powers are upper bounds
    reach: int  # the power of x whose remainder shows that
    rise: Fraction  # whose powers give lower bounds; 0 if there are none


class Monomial(NamedTuple):
    """n^power * ratio^n, times some waves."""

    power: int = 0
    ratio: Fraction = ONE
    waves: tuple[Wave, ...] = ()


Form = dict[Monomial, Fraction]


def form(terms: Iterable[tuple[Monomial, Fraction | int]]) -> Form:
    total: Form = {}
    for monomial, k in terms:
        total[monomial] = total.get(monomial, Fraction(0)) + k
    return {monomial: k for monomial, k in total.items() if k}


def line(a: Fraction | int, b: Fraction | int = 0) -> Form:
    return form([(Monomial(), a), (Monomial(1), b)])


def plus(f: Form, g: Form) -> Form:
    return form([*f.items(), *g.items()])


def scaled(k: Fraction | int, f: Form) -> Form:
    return form((monomial, k * x) for monomial, x in f.items())


def times(f: Form, g: Form) -> Form:
    return form(
        (Monomial(a.power + b.power, a.ratio * b.ratio, a.waves + b.waves), x * y)
        for a, x in f.items()
        for b, y in g.items()
    )


def power(f: Form, k: int) -> Form:
    result = line(1)
    for _ in range(k):
        result = times(result, f)
    return result


def affine(f: Form) -> tuple[Fraction, Fraction] | None:
    a, b = f.get(Monomial(), Fraction(0)), f.get(Monomial(1), Fraction(0))
    return (a, b) if f == line(a, b) else None


def constant(f: Form) -> Fraction | None:
    return None if f.keys() - {Monomial()} else f.get(Monomial(), Fraction(0))


@cache
def _powers(rule: tuple[int, ...]) -> list[list[int]]:
    """What `reduced_power` has found so far."""
    return [[1] + [0] * (len(rule) - 1)]


def reduced_power(rule: tuple[int, ...], n: int) -> list[int]:
    """x^n in lower powers, where x^d = rule[0] + rule[1] x + ..."""
    powers = _powers(rule)
    while len(powers) <= n:
        last = powers[-1]
        powers.append([low + last[-1] * k for low, k in zip([0, *last], rule, strict=False)])
    return powers[n]


def _outgrows(rule: tuple[int, ...], growth: Fraction, reach: int) -> bool:
    reduced = reduced_power(rule, reach)
    if sum(abs(k) * growth**j for j, k in enumerate(reduced)) > growth**reach:
        return False
    return all(abs(sum(reduced_power(rule, m))) <= growth**m for m in range(reach))


@cache
def _rates(rule: tuple[int, ...]) -> tuple[Fraction, int, Fraction]:
    """The `growth`, the `reach` and the `rise` of its waves."""
    order, growth, rise = len(rule), ONE, Fraction(0)
    while True:
        for reach in order, 4 * order:
            if _outgrows(rule, growth, reach):
                return growth, reach, rise
        if min(rule) >= 0 and growth**order <= sum(k * growth**j for j, k in enumerate(rule)):
            rise = growth
        growth += Fraction(int(growth), 20)


def wave(rule: tuple[int, ...], shift: int) -> Wave:
    return Wave(shift, 1, rule, *_rates(rule))


def along(f: Form, a: int, b: int) -> Form:
    """The form at a + b * n."""
    terms: list[tuple[Monomial, Fraction]] = []
    for monomial, k in f.items():
        part = {Monomial(0, monomial.ratio**b): k * monomial.ratio**a}
        part = times(part, power(line(a, b), monomial.power))
        for factor in monomial.waves:
            lowered = reduced_power(factor.rule, factor.step * a + factor.shift)
            shifts = (factor._replace(shift=j, step=factor.step * b) for j in range(len(lowered)))
            waves = form(
                zip((Monomial(waves=(shifted,)) for shifted in shifts), lowered, strict=True)
            )
            part = times(part, waves if b else line(sum(lowered)))
        terms += part.items()
    return form(terms)


def _lower_rate(monomial: Monomial) -> Fraction:
    rates = (wave.rise**wave.step for wave in monomial.waves)
    return prod(rates, start=monomial.ratio)


def _least(r: Fraction, monomial: Monomial, k: Fraction) -> Fraction | None:
    """A number L such that the term is at least L * r^n."""
    n, ratio, waves = monomial
    if k >= 0 and ratio >= 0 and all(wave.rise for wave in waves):
        if n or r > _lower_rate(monomial):
            return Fraction(0)
        return prod((wave.rise ** (wave.shift - len(wave.rule)) for wave in waves), start=k)
    rate = Fraction(9, 8) ** n * abs(ratio) * prod(wave.growth**wave.step for wave in waves)
    size: Fraction = abs(k) * 8**n * prod(wave.growth**wave.shift for wave in waves)
    return -size if rate <= r else None


def _positive(f: Form) -> bool:
    def outweighs(r: Fraction) -> bool:
        bounds = [_least(r, monomial, k) for monomial, k in f.items()]
        return None not in bounds and sum(filter(None, bounds)) > 0

    rates = {_lower_rate(monomial) for monomial, k in f.items() if monomial.power == 0 and k > 0}
    return any(rate > 0 and outweighs(rate) for rate in rates)


def sign(f: Form) -> int | None:
    """None unless it is plainly the same for all n."""
    if (k := constant(f)) is not None:
        return (k > 0) - (k < 0)
    if len(f) > TERMS:
        raise NotExported(f"a closed form has more than {TERMS} terms")
    return 1 if _positive(f) else -1 if _positive(scaled(-1, f)) else None
