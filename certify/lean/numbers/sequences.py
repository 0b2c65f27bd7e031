"""Numbers on an arithmetic progression of c, as quotients of closed forms, with their proofs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from certify.kernel.meaning.alphabet import Span
from certify.kernel.meaning.evaluation import compare
from certify.lean.numbers import forms
from certify.lean.numbers.forms import Form, Monomial
from certify.lean.numbers.solutions import PERIOD, Closed, Finer, Later
from certify.lean.proof_text import COMPARISONS
from certify.lean.statements.code import NotExported, call

POINTS = (*range(13), 16, 20, 24, 32, 48, 64)
EXPONENT = 10_000


class Quotient(NamedTuple):
    top: Form
    bottom: Form = forms.line(1)  # positive

    def affine(self) -> tuple[Fraction, Fraction]:
        found = forms.affine(self.top) if self.bottom == forms.line(1) else None
        if found is None:
            raise NotExported("an index, an exponent or what is taken modulo is not linear in c")
        return found

    def integers(self) -> tuple[int, int]:
        a, b = self.affine()
        if b.denominator != 1:
            raise Finer(b.denominator)
        if a.denominator != 1:
            raise NotExported("a size, an index or an exponent is not an integer")
        return int(a), int(b)


@dataclass(frozen=True)
class Seq:
    on: Callable[[int, int], Quotient]  # at a + b * n
    proof: str

    def at(self, c: int) -> Fraction:
        top, bottom = (forms.constant(own) or Fraction(0) for own in self.on(c, 0))
        return top / bottom


@dataclass(frozen=True)
class Check:
    on: Callable[[int, int], bool]  # the same at each a + b * n
    proof: str


def fixed(x: Fraction | int, proof: str) -> Seq:
    return Seq(lambda a, b: Quotient(forms.line(x)), proof)


def of_closed(closed: Closed, proof: str, back: int = 0) -> Seq:
    return Seq(lambda a, b: Quotient(closed.form(a - back, b)), proof)


INDEX = Seq(lambda a, b: Quotient(forms.line(a, b)), "Seq.index")


def _negative(q: Quotient) -> Quotient:
    return Quotient(forms.scaled(-1, q.top), q.bottom)


def _sum(p: Quotient, q: Quotient) -> Quotient:
    if p.bottom == q.bottom:
        return Quotient(forms.plus(p.top, q.top), p.bottom)
    top = forms.plus(forms.times(p.top, q.bottom), forms.times(q.top, p.bottom))
    return Quotient(top, forms.times(p.bottom, q.bottom))


def _quotient(p: Quotient, q: Quotient) -> Quotient:
    top, k = forms.times(p.top, q.bottom), forms.constant(q.top)
    if k:
        return Quotient(forms.scaled(1 / k, top), p.bottom)
    if not (sign := forms.sign(q.top)):
        raise Later
    return Quotient(forms.scaled(sign, top), forms.times(p.bottom, forms.scaled(sign, q.top)))


def _remainder(p: Quotient, q: Quotient) -> Quotient:
    (x, slope), (modulus, varying) = p.affine(), q.integers()
    if varying or modulus <= 0:
        raise NotExported("a modulus is not a positive constant")
    if (slope / modulus).denominator != 1:
        raise Finer((slope / modulus).denominator)
    return Quotient(forms.line(x % modulus))


def _power(p: Quotient, q: Quotient) -> Quotient:
    i, j = q.integers()
    base = forms.constant(p.top) if p.bottom == forms.line(1) else None
    if base and abs(i) + abs(j) <= EXPONENT:
        return Quotient({Monomial(0, base**j): base**i})
    if base or j or not 0 <= i <= 100:
        raise NotExported("a power is too large, or is of no kind that the Lean library has")
    return Quotient(forms.power(p.top, i), forms.power(p.bottom, i))


_OPERATIONS: dict[str, Callable[[Quotient, Quotient], Quotient]] = {
    "add": _sum,
    "sub": lambda p, q: _sum(p, _negative(q)),
    "mul": lambda p, q: Quotient(forms.times(p.top, q.top), forms.times(p.bottom, q.bottom)),
    "div": _quotient,
    "mod": _remainder,
    "power": _power,
}


def operation(name: str, x: Seq, y: Seq) -> Seq:
    proof = call(f"Seq.{name}", x.proof, y.proof)
    return Seq(lambda a, b: _OPERATIONS[name](x.on(a, b), y.on(a, b)), proof)


def negation(x: Seq) -> Seq:
    return Seq(lambda a, b: _negative(x.on(a, b)), call("Seq.neg", x.proof))


def applied(function: str, body: Seq, argument: Seq) -> Seq:
    def on(a: int, b: int) -> Quotient:
        first, step = argument.on(a, b).integers()
        if step < 0:
            raise NotExported("an index falls as c grows")
        return body.on(first, step)

    return Seq(on, call("Seq.apply", function, body.proof, argument.proof))


def choice(test: Check, x: Seq, y: Seq) -> Seq:
    proof = call("Seq.ite", test.proof, x.proof, y.proof)
    return Seq(lambda a, b: (x if test.on(a, b) else y).on(a, b), proof)


def comparison(op: str, x: Seq, y: Seq) -> Check:
    def on(a: int, b: int) -> bool:
        if (sign := forms.sign(_OPERATIONS["sub"](x.on(a, b), y.on(a, b)).top)) is None:
            raise Later
        return compare(op, sign, 0)

    return Check(on, call(f"Check.{COMPARISONS[op]}", x.proof, y.proof))


def plan(check: Check, spans: Sequence[Span], early: bool = True) -> tuple[int, int] | None:
    """How many values of each endless span to take one by one, and into how many progressions to
    split the rest. Without `early`, the first values are left out instead."""

    def holds(points: int, period: int) -> bool:
        tails = [(first + step * points, step) for first, step, length in spans if not length]
        return all(check.on(a + b * r, b * period) for a, b in tails for r in range(period))

    for period in 1, 2:
        for points in POINTS:
            while period <= PERIOD:
                try:
                    if not holds(points, period):
                        break
                    values = (a + b * i for a, b, length in spans for i in range(length or points))
                    if not early or all(check.on(c, 0) for c in values):
                        return points, period
                    return None
                except Finer as finer:
                    period *= finer.factor
                except Later:
                    break
    return None
