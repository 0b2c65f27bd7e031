"""Closed forms in a natural number n, and their signs."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from math import prod
from typing import NamedTuple

ONE = Fraction(1)


class Wave(NamedTuple):
    """The solution 1, 0, 0, ... of a recurrence, at step * n + shift."""

    shift: int
    step: int
    rule: tuple[int, ...]
    growth: Fraction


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


def reduced_power(rule: tuple[int, ...], n: int) -> list[int]:
    """x^n in lower powers, where x^d = rule[0] + rule[1] x + ..."""
    powers = [1] + [0] * (len(rule) - 1)
    for _ in range(n):
        powers = [low + powers[-1] * k for low, k in zip([0, *powers], rule, strict=False)]
    return powers


@cache
def growth(rule: tuple[int, ...]) -> Fraction:
    """A number whose powers bound the solutions of the recurrence."""
    r = ONE
    while sum(abs(k) * r**j for j, k in enumerate(rule)) > r ** len(rule):
        r += Fraction(int(r), 20)
    return r


def along(f: Form, a: int, b: int) -> Form:
    """The form at a + b * n."""
    terms: list[tuple[Monomial, Fraction]] = []
    for monomial, k in f.items():
        part = {Monomial(0, monomial.ratio**b): k * monomial.ratio**a}
        part = times(part, power(line(a, b), monomial.power))
        for wave in monomial.waves:
            lowered = reduced_power(wave.rule, wave.step * a + wave.shift)
            shifts = (wave._replace(shift=j, step=wave.step * b) for j in range(len(lowered)))
            waves = form(zip((Monomial(waves=(own,)) for own in shifts), lowered, strict=True))
            part = times(part, waves if b else line(lowered[0]))
        terms += part.items()
    return form(terms)


def _least(r: Fraction, monomial: Monomial, k: Fraction) -> Fraction | None:
    """A number L such that the term is at least L * r^n."""
    n, ratio, waves = monomial
    if not waves and k >= 0 and ratio >= 0:
        return k if n == 0 and r <= ratio else Fraction(0)
    rate = Fraction(9, 8) ** n * abs(ratio) * prod(wave.growth**wave.step for wave in waves)
    size: Fraction = abs(k) * 8**n * prod(wave.growth**wave.shift for wave in waves)
    return -size if rate <= r else None


def _positive(f: Form) -> bool:
    def outweighs(r: Fraction) -> bool:
        bounds = [_least(r, monomial, k) for monomial, k in f.items()]
        return None not in bounds and sum(filter(None, bounds)) > 0

    return any(m.power == 0 and k > 0 and m.ratio > 0 and outweighs(m.ratio) for m, k in f.items())


def sign(f: Form) -> int | None:
    """None unless it is plainly the same for all n."""
    if (k := constant(f)) is not None:
        return (k > 0) - (k < 0)
    return 1 if _positive(f) else -1 if _positive(scaled(-1, f)) else None
