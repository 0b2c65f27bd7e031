"""Limits that the largest root of each sequence settles, whatever its other roots are."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from functools import cache, reduce
from itertools import islice
from typing import NamedTuple

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.meaning.evaluation import added, multiplied, power
from certify.kernel.numbers import polynomials
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.polynomials import Polynomial, divide, long_division, times
from certify.kernel.numbers.radicals import is_zero
from certify.kernel.sequences.expansion import Line, Quotient, expand
from certify.kernel.sequences.growth import outside, squarings
from certify.kernel.sequences.roots import UNIT
from certify.kernel.sequences.tails import Tail, fixed, product_of
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import free, memoized


class Leading(NamedTuple):
    """From some n on, the value is ratio^n (part(n) + e(n)). The ratio is positive, the part is a
    rational function, which may be 0, and e tends to 0 exponentially."""

    ratio: Number
    part: Quotient

    def plus(self, other: Leading) -> Leading:
        if self.ratio == other.ratio:
            return Leading(self.ratio, self.part.plus(other.part))
        return self if self.ratio > other.ratio else other

    def times(self, other: Leading) -> Leading:
        return Leading(self.ratio * other.ratio, self.part.times(other.part))

    def reciprocal(self) -> Leading:
        """Undecided if the part is 0."""
        return Leading(divide(1, self.ratio), self.part.reciprocal())


def tends_to_zero(term: lang.Number, line: Line) -> bool:
    """By the largest roots if they tell, and otherwise by all."""
    with suppress(Undecided):
        ratio, part = _leading(term, line)
        if ratio <= 1:
            return ratio < 1 or part.tends_to_zero()
        top = part.top  # its terms may be 0 and not look it, as sqrt(6) - sqrt(2) sqrt(3) is
        if not all(is_zero(top.at(top.start + n)) for n in range(top.order)):
            return False
    return expand(term, line).tends_to_zero()


@memoized
def _leading(term: lang.Number, line: Line) -> Leading:
    match term if "c" in free(term) else None:
        case lang.Add(a, b):
            return _leading(a, line).plus(_leading(b, line))
        case lang.Mul(a, b):
            return _leading(a, line).times(_leading(b, line))
        case lang.Div(a, b):
            return _leading(a, line).times(_leading(b, line).reciprocal())
        case lang.Pow(base, lang.Int(n)) if 1 <= n <= limits.DEGREE:
            return reduce(Leading.times, [_leading(base, line)] * n)
    top, divisors = expand(term, line)
    return reduce(Leading.times, (_of_tail(u).reciprocal() for u in divisors), _of_tail(top))


@cache
def _is_within(p: Polynomial, radius: Number) -> bool:
    """Whether each root is shown to be smaller than this in absolute value."""
    powers = enumerate(islice(squarings(p), 8))
    return any(outside(q, radius ** (2**i)) == 0 for i, q in powers)


def _of_tail(u: Tail) -> Leading:
    """With the largest root as the ratio, if that is rational; or else with a bound on all."""
    if u.roots == UNIT:
        return Leading(1, Quotient(u))
    ratio = max((-p[0] for p in u.roots if len(p) == 2), default=0)
    others = sorted(u.roots - {(-ratio, 1)})
    if ratio > 0 and all(_is_within(p, ratio) for p in others):
        return Leading(ratio, Quotient(_polynomial(u, ratio, product_of(others * u.repeats))))
    bound = Fraction(1, 16)
    while not all(_is_within(p, bound) for p in u.roots):
        bound = Fraction(bound * 9 * 256 // 8, 256)
        limits.within(int(bound), limits.SIZE, "for a root")
    return Leading(bound, Quotient(fixed(0)))


def _polynomial(u: Tail, root: Number, others: Polynomial) -> Tail:
    """The p of the term p(n) root^n in u. A multiple of the rule of the other terms takes those to
    0. It keeps this one if it is 1 modulo its rule, which a geometric series brings about."""
    own = product_of([(-root, 1)] * u.repeats)
    scale: Polynomial = (divide(1, polynomials.substituted(others, root)),)
    _, error = long_division(polynomials.plus((1,), times((-scale[0],), others)), own)
    inverse = scale
    for _ in range(u.repeats):
        _, inverse = long_division(polynomials.plus(scale, times(error, inverse)), own)
    keeping = times(inverse, others)

    @cache
    def at(n: int) -> Number:
        limits.spend(40 * len(keeping))
        kept = reduce(added, (multiplied(a, u.at(n + i)) for i, a in enumerate(keeping)))
        return multiplied(kept, power(root, -n))

    return Tail(at, u.start, UNIT, u.repeats)
