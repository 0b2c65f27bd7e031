"""Sequences whose rule has polynomial coefficients, and polynomials in their terms.

A *symbol* (i, step, offset) stands for v(step * n + offset), where v is the i-th sequence of a
`Ring`, and the step is positive. A *combination* gives a polynomial in n for each product of
symbols, which is a sorted tuple. It stands for the sum, and has no polynomial that is 0.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from math import lcm
from typing import NamedTuple

from certify.kernel import limits
from certify.kernel.limits import Rejected
from certify.kernel.numbers.polynomials import Polynomial, plus, substituted, times, trimmed
from certify.kernel.witnesses import Inquiry

Symbol = tuple[int, int, int]
Product = tuple[Symbol, ...]
Combination = Mapping[Product, Polynomial]
UNITY: Combination = {(): (1,)}


def collected(terms: Iterable[tuple[Product, Polynomial]]) -> Combination:
    sums: dict[Product, Polynomial] = defaultdict(tuple)
    for symbols, p in terms:
        limits.spend(20 + len(p))
        key = tuple(sorted(symbols))
        sums[key] = plus(sums[key], p)
    return {symbols: p for symbols, p in sums.items() if p}


def added(a: Combination, b: Combination) -> Combination:
    return collected([*a.items(), *b.items()])


def multiplied(a: Combination, b: Combination) -> Combination:
    return collected((s + t, times(p, q)) for s, p in a.items() for t, q in b.items())


def composed(p: Polynomial, step: int, offset: int) -> Polynomial:
    """p(step * n + offset)"""
    result: Polynomial = ()
    for a in reversed(p):
        result = plus(times(result, (offset, step)), (a,))
    return result


def shifted(a: Combination, by: int) -> Combination:
    """With n + by for n."""
    return {
        tuple((i, step, offset + step * by) for i, step, offset in symbols): composed(p, 1, by)
        for symbols, p in a.items()
    }


def past_roots(p: Polynomial) -> int:
    """A positive integer from which p, which is not 0, has no integer root.

    Once the leading term outweighs all terms of the other sign, it does so for good. Below that
    point, only the divisors of the lowest coefficient can be roots.
    """
    scale = lcm(*(a.denominator for a in p)) * (1 if p[-1] > 0 else -1)
    p = tuple(int(a * scale) for a in p)
    lower_bound, bound = (*(min(a, 0) for a in p[:-1]), p[-1]), 1
    while substituted(lower_bound, bound) <= 0:
        limits.spend(bound + len(p) ** 2)
        bound *= 2
    lowest = next(filter(None, p))
    roots = (n for n in range(bound, 0, -1) if lowest % n == 0 and substituted(p, n) == 0)
    return next(roots, 0) + 1


class Rule(NamedTuple):
    """For each m >= since, the sum of the terms p(m) v(m + j) is 0, with one p for each j.

    All these v have a value, and the p of the greatest j is not 0 at any such m.
    """

    terms: Mapping[int, Polynomial]
    since: int

    @property
    def order(self) -> int:
        return max(self.terms) - min(self.terms)


def rule_from(terms: Mapping[int, Polynomial], since: int) -> Rule:
    """The rule, from where it also gives each term from those before it."""
    terms = {j: trimmed(p) for j, p in terms.items() if any(p)}
    if not terms:
        raise Rejected("a rule has only coefficients that are 0")
    return Rule(terms, max(since, past_roots(terms[max(terms)])))


def applied(terms: Mapping[int, Polynomial], a: Combination) -> Combination:
    """The sum of p(n) a(n + j)."""
    parts = (multiplied({(): p}, shifted(a, j)) for j, p in terms.items())
    return collected(term for part in parts for term in part.items())


def by_sequences(a: Combination) -> list[Combination]:
    """Its parts whose products differ only in their offsets. No rule leads from one to another."""
    parts: dict[object, dict[Product, Polynomial]] = defaultdict(dict)
    for symbols, p in a.items():
        parts[tuple(symbol[:2] for symbol in symbols)][symbols] = p
    return list(parts.values())


def floors(a: Combination) -> dict[tuple[int, int], int]:
    """The least offset of each sequence and step."""
    highest_first = sorted((symbol for symbols in a for symbol in symbols), reverse=True)
    return {(i, step): offset for i, step, offset in highest_first}


class Ring:
    """Sequences with their rules."""

    def __init__(self, inquiry: Inquiry) -> None:
        self.inquiry = inquiry
        self.rules: list[Rule] = []

    def rule_of(self, a: Combination, start: int) -> Rule:
        """A rule for a combination that has a value from `start` on. The witness is its terms. They
        make another combination of it, which the rules of the sequences have to reduce to 0."""
        witness = self.inquiry.ask("annihilator", (a, self.rules))
        terms = {j: trimmed(p) for j, p in enumerate(witness)}
        starts = map(self._vanishes_from, by_sequences(applied(terms, a)))
        return rule_from(terms, max([start, *starts]))

    def _vanishes_from(self, a: Combination) -> int:
        """An n from which it is 0. Each step multiplies it by the leading coefficient of a rule,
        which is not 0 there, and so can put earlier terms for the latest one."""
        floor, start = floors(a), 0
        while a:
            symbols = {symbol for product in a for symbol in product}
            late = [s for s in symbols if s[2] - self.rules[s[0]].order >= floor[s[:2]]]
            if not late:
                raise Rejected("a recurrence does not follow from the rules of its sequences")
            i, step, offset = latest = max(late)
            terms, since = self.rules[i]
            first = offset - max(terms)  # the rule is taken at m = step * n + first
            start = max(start, -((first - since) // step))
            rule = {(i, step, first + j): composed(p, step, first) for j, p in terms.items()}
            a = collected(_eliminated(a, latest, rule))
        return start


def _eliminated(
    a: Combination, symbol: Symbol, rule: Mapping[Symbol, Polynomial]
) -> Iterable[tuple[Product, Polynomial]]:
    """The terms of a times the symbol's coefficient in the rule, less multiples of the rule."""
    for product, p in a.items():
        if symbol not in product:
            yield product, times(p, rule[symbol])
            continue
        others, negative = list(product), times(p, (-1,))
        others.remove(symbol)
        yield from (((*others, s), times(negative, q)) for s, q in rule.items() if s != symbol)
