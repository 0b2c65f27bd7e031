"""Numbers with roots on an arithmetic progression of c, among them the powers of a constant."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial
from math import lcm
from typing import NamedTuple

from certify.kernel.numbers.algebraic import Number
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE
from certify.kernel.terms.rewriting import bare, free
from certify.lean.numbers import blends, forms, sequences, solutions
from certify.lean.numbers.algebraic import Algebra, value_of
from certify.lean.numbers.blends import Mix
from certify.lean.numbers.sequences import Check, Seq
from certify.lean.numbers.solutions import Closed, Later
from certify.lean.numbers.towers import Powers, Tower
from certify.lean.proof_text import BY_KERNEL, COMPARISONS, witness
from certify.lean.statements.code import REALS, NotExported, call, typed
from certify.lean.statements.radicals import (
    COMPLEX,
    complex_text,
    has_roots,
    inlined,
    is_rational_sequence,
    is_small_exponent,
)

_FAR = 1000


class Mixed(NamedTuple):
    on: Callable[[int, int], Mix]  # at a + b * n
    proof: str


class _Exponential(NamedTuple):
    """The powers of a constant: for each part, the coefficient of each product of radicals."""

    re: dict[Powers, Closed]
    im: dict[Powers, Closed]

    def on(self, a: int, b: int) -> Mix:
        def blend(part: dict[Powers, Closed]) -> blends.Blend:
            return {powers: form for powers in part if (form := part[powers].form(a, b))}

        return Mix(blend(self.re), blend(self.im))

    def period(self) -> int:
        return lcm(*(len(closed.forms) for part in self for closed in part.values()))

    def written(self) -> list[object]:
        return [[[powers, closed.written()] for powers, closed in part.items()] for part in self]


def _exponential(tower: Tower, base: Number) -> _Exponential:
    values: list[Number] = [1]

    @cache
    def coefficients(n: int) -> list[dict[Powers, Fraction]]:
        while len(values) <= n:
            values.append(values[-1] * base)
        re, im, bottom = tower.exact(values[n])
        return [{powers: Fraction(k, bottom) for powers, k in part} for part in (re, im)]

    def terms(part: int, powers: Powers, count: int) -> list[Fraction]:
        return [coefficients(n)[part].get(powers, Fraction(0)) for n in range(count)]

    def solved(part: int) -> dict[Powers, Closed]:
        seen = {powers for n in range(solutions.FIRST_TERMS) for powers in coefficients(n)[part]}
        return {
            powers: solutions.closed(0, partial(terms, part, powers)) for powers in sorted(seen)
        }

    return _Exponential(solved(0), solved(1))


class Exponentials:
    """Each method follows `complex_text`, so that its proof is about what that has written."""

    def __init__(self, algebra: Algebra) -> None:
        self.algebra, self.numbers, self.tower = algebra, algebra.numbers, algebra.tower
        self.wording, self.source = algebra.wording, algebra.source
        self.powered = cache(self._powered)

    def mixed(self, term: lang.Number, lowest: int) -> Mixed:
        """`lowest` is the least c at which it is needed."""
        if not free(bare(term)):
            with suppress(NotExported):
                return self._constant(term, self.algebra.constant(term))
        match term:
            case lang.Def(_, body) if has_roots(body):
                return self.mixed(body, lowest)
            case lang.Call() if has_roots(term):
                return self.mixed(inlined(term), lowest)
            case lang.Neg(a):
                x = self.mixed(a, lowest)
                return Mixed(lambda a, b: x.on(a, b).negated(), call("Mixed.neg", x.proof))
            case lang.Conj(a):
                x = self.mixed(a, lowest)
                return Mixed(lambda a, b: _conjugate(x.on(a, b)), call("Mixed.conj", x.proof))
            case lang.Add(a, b):
                return _sum(self.mixed(a, lowest), self.mixed(b, lowest))
            case lang.Sub(a, b):
                return _difference(self.mixed(a, lowest), self.mixed(b, lowest))
            case lang.Mul(a, b):
                return self._product("Mixed.mul", self.mixed(a, lowest), self.mixed(b, lowest))
            case lang.Div(a, b):
                return self._product("Mixed.div", self.mixed(a, lowest), self._inverse(b))
            case lang.Pow(a, lang.Int(n)) if is_small_exponent(n):
                return self._small_power(self.mixed(a, lowest), n)
            case lang.Pow(a, exponent) if has_roots(a) and not free(bare(a)):
                return self._power(a, self.numbers.number(exponent), lowest)
        if has_roots(term):
            raise NotExported("a root or the base of a power is irrational, and depends on c")
        return _rational("Mixed.of", self.numbers.number(term))

    def _constant(self, value: lang.Number, lemma: str) -> Mixed:
        mix = blends.of_exact(self.tower.exact(value_of(value, None)))
        return Mixed(lambda a, b: mix, call("Mixed.const", lemma))

    def _inverse(self, term: lang.Number) -> Mixed:
        if is_rational_sequence(term):
            divisor = self.numbers.number(term)
            inverse = sequences.operation("div", sequences.fixed(1, "_"), divisor)
            return _rational("Mixed.inverse", Seq(inverse.on, divisor.proof))
        if free(bare(term)):
            raise NotExported("it divides by an irrational number that depends on c")
        return self._constant(lang.Div(ONE, term), self.algebra.inverse(term))

    def _product(self, name: str, x: Mixed, y: Mixed) -> Mixed:
        proof = call(name, x.proof, y.proof)
        return Mixed(lambda a, b: x.on(a, b).times(y.on(a, b), self.tower), proof)

    def _small_power(self, x: Mixed, n: int) -> Mixed:
        def on(a: int, b: int) -> Mix:
            base, power = x.on(a, b), Mix({(): forms.line(1)}, {})
            for _ in range(n):
                power = power.times(base, self.tower)
            return power

        return Mixed(on, call("Mixed.pow", x.proof, n))

    def _powered(self, base: lang.Number, inverted: bool) -> tuple[_Exponential, str]:
        """The powers of the constant or of its inverse, and the lemma that they are."""
        if not (value := value_of(lang.Div(ONE, base) if inverted else base, None)):
            raise NotExported("the base of a power has a root, and is 0")
        powers = _exponential(self.tower, value)
        subject: str = typed(complex_text(self.wording, base), COMPLEX)
        subject = call("Complex.inverse", subject) if inverted else subject
        lemma = self.algebra.inverse(base) if inverted else self.algebra.constant(base)
        type_ = call("Powered", subject, witness(powers.written()))
        proof = call("Powered.of", lemma, powers.period(), BY_KERNEL)
        return powers, self.source.fact("theorem", type_, proof)

    def _power(self, base: lang.Number, exponent: Seq, lowest: int) -> Mixed:
        rising, lemma = self.powered(base, False)
        proof = call("Mixed.power", lemma, exponent.proof)
        try:
            may_be_negative = min(exponent.at(lowest), exponent.at(lowest + _FAR)) < 0
        except Later:
            may_be_negative = True
        if may_be_negative:
            falling = call("Mixed.negativePower", self.powered(base, True)[1], exponent.proof)
            proof = call("Mixed.orElse", proof, falling)

        def on(a: int, b: int) -> Mix:
            first, step = exponent.on(a, b).integers()
            if abs(first) + abs(step) > _FAR:
                raise NotExported(f"a power of an irrational number is past {_FAR}")
            if first >= 0 and step >= 0:
                return rising.on(first, step)
            if first < 0 and step <= 0 and may_be_negative:
                return self.powered(base, True)[0].on(-first, -step)
            raise Later

        return Mixed(on, proof)

    def comparison(self, compare: lang.Compare, lowest: int) -> Check:
        x, y = self.mixed(compare.left, lowest), self.mixed(compare.right, lowest)
        first, second = (y, x) if compare.op in (">=", "<") else (x, y)
        test = blends.are_equal if compare.op in ("==", "!=") else blends.is_at_most
        is_negated = compare.op in ("!=", "<", ">")

        def on(a: int, b: int) -> bool:
            return test(self.tower, first.on(a, b), second.on(a, b)) != is_negated

        return Check(on, call(f"Mixed.{COMPARISONS[compare.op]}", x.proof, y.proof))

    def near(self, limit: lang.Limit, bound: int, lowest: int) -> Check:
        """That both parts of the distance to the limit are at most `bound` over c."""
        x, y = self.mixed(limit.operand, lowest), self.mixed(limit.value, lowest)
        scaled = self._product("_", _difference(x, y), _rational("_", sequences.INDEX))
        high = Mix({(): forms.line(bound)}, {})

        def on(a: int, b: int) -> bool:
            re, im, bottom = scaled.on(a, b)
            parts = Mix(re, {}, bottom), Mix(im, {}, bottom)
            pairs = (pair for part in parts for pair in ((high.negated(), part), (part, high)))
            return all(blends.is_at_most(self.tower, *pair) for pair in pairs)

        return Check(on, call("Mixed.near", typed(x.proof), typed(y.proof), bound))


def _rational(name: str, x: Seq) -> Mixed:
    return Mixed(lambda a, b: blends.of_quotient(x.on(a, b)), call(name, REALS, x.proof))


def _conjugate(mix: Mix) -> Mix:
    return mix._replace(im=blends.negative(mix.im))


def _sum(x: Mixed, y: Mixed) -> Mixed:
    return Mixed(lambda a, b: x.on(a, b).plus(y.on(a, b)), call("Mixed.add", x.proof, y.proof))


def _difference(x: Mixed, y: Mixed) -> Mixed:
    proof = call("Mixed.sub", x.proof, y.proof)
    return Mixed(lambda a, b: x.on(a, b).plus(y.on(a, b).negated()), proof)
