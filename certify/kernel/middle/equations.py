"""Equations between numbers that obey rules with polynomial coefficients."""

from __future__ import annotations

from contextlib import suppress
from functools import reduce
from math import gcd
from operator import sub
from typing import NamedTuple

from certify.kernel import limits
from certify.kernel.generating.ratios import Ratio, ratio_of
from certify.kernel.generating.sums import PASCAL
from certify.kernel.limits import Undecided, Undefined
from certify.kernel.meaning.alphabet import passing
from certify.kernel.meaning.evaluation import compare, whole
from certify.kernel.middle import rules, telescoping
from certify.kernel.middle.rules import UNITY, Combination, Ring, Rule, added, multiplied
from certify.kernel.numbers.algebraic import Algebraic
from certify.kernel.numbers.polynomials import Polynomial, divide, plus, times
from certify.kernel.sequences import comparisons
from certify.kernel.sequences.expansion import Line, affine, along, expand, holds
from certify.kernel.sequences.tails import Split, Tail, product_of, rational_rule
from certify.kernel.sequences.values import call, number
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import free, minus
from certify.kernel.terms.term import Term
from certify.kernel.witnesses import Inquiry

_OWN = -1  # the sequence of the symbols for earlier terms, while a recurrence is read


def horizon(comparison: lang.Compare, scope: lang.Condition, inquiry: Inquiry) -> int:
    """As `comparisons.horizon`, which is tried first and asks for no witness.

    On each progression, the numerator of the difference of the sides has a rule. If it is 0 up to
    the last term that this rule does not give, it is 0 from then on.
    """
    try:
        return comparisons.horizon(comparison, scope)
    except Undecided as error:
        if isinstance(error, Undefined) or comparison.op != "==" or _is_in_a_rule(comparison):
            raise
    reader = Reader(inquiry)

    def last(line: Line) -> int:
        difference = reader.read(minus(comparison.left, comparison.right), line)
        rule = reader.rule_of(difference.top, difference.start)
        return int(line.at(rule.since + max(rule.terms) - 1))

    return max([*(span.last for span in passing(scope)), *along(scope, last)])


class _Fraction(NamedTuple):
    """For every n >= start, the term has the value top(n) / bottom(n), and bottom(n) is not 0."""

    top: Combination
    bottom: Combination = UNITY
    start: int = 0

    def later(self, start: int) -> _Fraction:
        return self._replace(start=max(self.start, start))

    def plus(self, other: _Fraction) -> _Fraction:
        if self.bottom == other.bottom:
            return other.later(self.start)._replace(top=added(self.top, other.top))
        top = added(multiplied(self.top, other.bottom), multiplied(other.top, self.bottom))
        return _Fraction(top, multiplied(self.bottom, other.bottom), max(self.start, other.start))

    def times(self, other: _Fraction) -> _Fraction:
        top, bottom = multiplied(self.top, other.top), multiplied(self.bottom, other.bottom)
        return _Fraction(top, bottom, max(self.start, other.start))


class Reader(Ring):
    """Reads numbers along a line as fractions, and finds a rule for each sequence in them."""

    def __init__(self, inquiry: Inquiry) -> None:
        super().__init__(inquiry)
        self._places: dict[object, int] = {}

    def _symbol(self, sequence: object, rule: Rule | None, index: Line) -> Combination:
        """The sequence along a line. The rule is needed only when it is first met."""
        if rule:
            self._places[sequence] = len(self.rules)
            self.rules.append(rule)
        return {((self._places[sequence], index.step, int(index.first)),): (1,)}

    def read(self, term: lang.Number, line: Line) -> _Fraction:
        try:
            if not _is_in_a_rule(term):
                plain = expand(term, line)
                return _Fraction(self._tail(plain.top), self._tail(plain.bottom), plain.start)
        except Undecided as error:
            if isinstance(error, Undefined) or not isinstance(term, _READ):
                raise
        match term:
            case lang.Add(a, b):
                return self.read(a, line).plus(self.read(b, line))
            case lang.Mul(a, b):
                return self.read(a, line).times(self.read(b, line))
            case lang.Div(a, b) if not _is_in_a_rule(b):
                return self.read(a, line).times(self._reciprocal(b, line))
            case lang.Pow(a, n) if not free(n):
                exponent = whole(number(n, {}), "an exponent")
                limits.within(abs(exponent), limits.FACTORS, "for the power of such a sequence")
                base = self._reciprocal(a, line) if exponent < 0 else self.read(a, line)
                one = _Fraction(UNITY, start=base.start)
                return reduce(_Fraction.times, [base] * abs(exponent), one)
            case lang.If(condition, a, b) if not _is_in_a_rule(condition):
                truth, start = holds(condition, line)
                return self.read(a if truth else b, line).later(start)
            case lang.Previous(back):
                return _Fraction({((_OWN, 1, -back),): (1,)})
            case _ if _is_in_a_rule(term):
                pass
            case lang.Call(lang.Formula(body), index) if not _is_in_a_rule(body):
                indices, start = _rising(index, line)
                return self.read(body, indices).later(start)
            case lang.Call(lang.Recurrence() as sequence, index):
                indices, start = _rising(index, line)
                rule = None if sequence in self._places else self._recurrence(sequence)
                start = max(start, indices.reaching(sequence.first))
                return _Fraction(self._symbol(sequence, rule, indices), start=start)
            case lang.Binomial(upper, lower):
                return self._coefficient(PASCAL, upper, lower, line)
            case lang.Coefficient(function, across, down):
                return self._coefficient(ratio_of(function.body), across, down, line)
        raise Undecided(
            "a rule has to be linear in its earlier terms, and a power needs a constant base or a"
            " constant exponent"
        )

    def _tail(self, u: Tail) -> Combination:
        """A polynomial by Newton's differences, or else a sequence with a constant rule."""
        factors = rational_rule(u)
        rule = product_of(factors)
        values = [u.at(u.start + n) for n in range(len(rule) - 1)]
        if rule != product_of([(-1, 1)] * len(values)) or Algebraic in map(type, values):
            terms = {j: (a,) for j, a in enumerate(rule)}
            new = None if u in self._places else rules.rule_from(terms, u.start)
            return self._symbol(u, new, Line(0, 1))
        p: Polynomial = ()
        binomial: Polynomial = (1,)
        for j in range(len(values)):
            p = plus(p, times(binomial, (values[0],)))
            binomial = times(binomial, (divide(-u.start - j, j + 1), divide(1, j + 1)))
            values = list(map(sub, values[1:], values))
        return rules.collected([((), p)])

    def _reciprocal(self, term: lang.Number, line: Line) -> _Fraction:
        """Unless its sign settles, a divisor needs a rule with two terms, neither of which is 0:
        each value is then a multiple of the one before."""
        if isinstance(term, lang.Mul):
            return self._reciprocal(term.left, line).times(self._reciprocal(term.right, line))
        if _is_in_a_rule(term):
            raise Undecided("a rule has to be linear in its earlier terms")
        top, bottom, start = self.read(term, line)
        with suppress(Undecided):
            return _Fraction(bottom, top, max(start, expand(term, line).reciprocal().start))
        rule = self.rule_of(top, start)
        if rule.terms.keys() == {0, 1}:
            start = max(rule.since, rules.past_roots(rule.terms[0]))
            if compare("!=", number(term, {"c": line.at(start)}), 0):
                return _Fraction(bottom, top, start)
        raise Undecided("cannot show that a divisor is not zero; multiply the claim by it")

    def _recurrence(self, sequence: lang.Recurrence) -> Rule:
        """Its rule says that a linear part in its own terms is what the rest is. So a rule of the
        rest makes 0 of that part. The first term that this is about is evaluated: the later ones
        are found by the same steps, so the sequence has a value at each index from its first."""
        try:
            top, bottom, start = self.read(sequence.rule, Line(0, 1))
        except Split:
            raise Undecided("a rule with polynomial coefficients cannot go by residues") from None
        own = {symbols: p for symbols, p in top.items() if any(s[0] == _OWN for s in symbols)}
        rest = {symbols: p for symbols, p in top.items() if symbols not in own}
        if bottom.keys() != {()} or any(len(symbols) > 1 for symbols in own):
            raise Undecided(
                "a rule has to be linear, with quotients of polynomials as coefficients"
            )
        start = max(start, sequence.first + len(sequence.initial))
        call(sequence, start)
        terms, since = self.rule_of(rest, start)
        linear = added(own, multiplied(bottom, {((_OWN, 1, 0),): (-1,)}))
        whole_rule = rules.applied(terms, linear)
        return rules.rule_from({symbol[2]: p for (symbol,), p in whole_rule.items()}, since)

    def _coefficient(
        self, series: Ratio, across: lang.Number, down: lang.Number, line: Line
    ) -> _Fraction:
        (rows, start), (columns, also) = _rising(across, line), affine(down, line)
        if columns.first.denominator > 1:
            raise Undecided("the index of a coefficient or a binomial is not an integer")
        common = gcd(rows.step, columns.step)
        run, rise = rows.step // common, columns.step // common
        level = run * columns.first - rise * rows.first
        top, bottom = telescoping.straightened(series, run, rise, level)
        scale = min(top)[1] if top else 1  # so that the multiples of a series are one sequence
        key = top * divide(1, scale), bottom
        rule = None if key in self._places else telescoping.constant_term_rule(*key, self.inquiry)
        term = multiplied({(): (scale,)}, self._symbol(key, rule, rows))
        return _Fraction(term, start=max(start, also))


_READ = (
    *(lang.Add, lang.Mul, lang.Div, lang.Pow, lang.If),
    *(lang.Call, lang.Binomial, lang.Coefficient),
)


def _is_in_a_rule(term: Term) -> bool:
    """Whether it has earlier terms of the recurrence that is being read."""
    return "<previous>" in free(term)


def _rising(index: lang.Number, line: Line) -> tuple[Line, int]:
    values, start = affine(index, line)
    if values.step < 1 or values.first.denominator > 1:
        raise Undecided("an index has to grow through the integers")
    return values, start
