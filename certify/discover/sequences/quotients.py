"""An expression as one fraction, whose two sides do not divide by anything that depends on c."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from certify.discover.sequences.formulas import power, product
from certify.kernel.limits import Undecided
from certify.kernel.meaning.evaluation import rational, whole
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, C
from certify.kernel.terms.rewriting import bare, free, occurrences, replace


class Quotient(NamedTuple):
    above: lang.Number
    factors: Counter[lang.Number]  # of the denominator, so that a sum does not repeat them

    @property
    def below(self) -> lang.Number:
        return _product(self.factors)

    def over(self, factors: Counter[lang.Number]) -> lang.Number:
        """The numerator, when the denominator is this multiple of its own."""
        return product([self.above, _product(factors - self.factors)])


def _product(factors: Counter[lang.Number]) -> lang.Number:
    return product(power(factor, n) for factor, n in factors.items())


def _divides(term: lang.Number) -> bool:
    """Whether there is a divisor, or a base with a negative exponent, that depends on c."""
    term = bare(term)
    return any("c" in free(part.right) for part in occurrences(term, lang.Div)) or any(
        "c" in free(part.left) and not free(part.right) and rational(part.right) < 0
        for part in occurrences(term, lang.Pow)
    )


def opened(term: lang.Number) -> lang.Number:
    """What a name, or a term of a sequence that has a formula, stands for."""
    if isinstance(term, lang.Def):
        return opened(term.body)
    if isinstance(term, lang.Call):
        sequence = term.sequence
        while isinstance(sequence, lang.Def):
            sequence = sequence.body
        if isinstance(sequence, lang.Formula):
            return opened(replace(sequence.body, C, term.argument))
    return term


def split(term: lang.Number) -> Quotient:
    """Equal to the term wherever that has a value."""
    if "c" not in free(bare(term)) or not _divides(term):
        return Quotient(term, Counter())
    match opened(term):
        case lang.Mean(statistic, members):
            return Quotient(lang.Total(statistic, members), Counter([lang.Size(members)]))
        case lang.Variance(statistic, members):
            squares = lang.Mean(lang.Pow(statistic, lang.Int(2)), members)
            return split(lang.Sub(squares, power(lang.Mean(statistic, members), 2)))
        case lang.Neg(a):
            inner = split(a)
            return Quotient(lang.Neg(inner.above), inner.factors)
        case lang.If(condition, a, b):  # a branch's denominator may vanish where it is not taken
            left, right = split(a), split(b)
            below = lang.If(condition, left.below, right.below)
            return Quotient(lang.If(condition, left.above, right.above), Counter([below]))
        case lang.Add(a, b) | lang.Sub(a, b) as both:
            left, right = split(a), split(b)
            common = left.factors | right.factors
            return Quotient(type(both)(left.over(common), right.over(common)), common)
        case lang.Mul(a, b):
            left, right = split(a), split(b)
            return Quotient(product([left.above, right.above]), left.factors + right.factors)
        case lang.Div(a, b):
            left, right = split(a), split(b)
            if "c" not in free(bare(b)):
                return Quotient(lang.Div(left.above, b), left.factors)
            shared = left.factors & right.factors
            above = product([left.above, _product(right.factors - shared)])
            return Quotient(above, left.factors - shared + Counter([right.above]))
        case lang.Pow(a, exponent) if not free(bare(exponent)):
            n = whole(rational(bare(exponent)), "an exponent")
            inner = split(a if n >= 0 else lang.Div(ONE, a))
            factors = Counter({factor: k * abs(n) for factor, k in inner.factors.items() if n})
            return Quotient(power(inner.above, abs(n)), factors)
    raise Undecided("a quotient can be solved only inside sums, products, powers and cases")
