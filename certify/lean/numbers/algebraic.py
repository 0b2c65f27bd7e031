"""Proofs and refutations of claims that have roots or decimals."""

from __future__ import annotations

from functools import cache

from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.radicals import sign
from certify.kernel.sequences.values import number_at
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, C
from certify.kernel.terms.rewriting import bare, free
from certify.lean.numbers.numbers import Numbers
from certify.lean.numbers.solutions import Later
from certify.lean.numbers.towers import Tower
from certify.lean.proof_text import BY_KERNEL, COMPARISONS, OPERATIONS, by_cases, converted, witness
from certify.lean.statements.code import REALS, NotExported, call, fraction, function, typed
from certify.lean.statements.radicals import (
    COMPLEX,
    complex_text,
    decimals,
    has_roots,
    inlined,
    is_rational_sequence,
    is_small_exponent,
)
from certify.lean.statements.ranges import FEW, Range


def value_of(term: lang.Number, c: int | None) -> Number:
    return number_at(bare(term), c or 0)


class Algebra:
    """Where c is None, a lemma holds for every c, and a term has to be a polynomial in it."""

    def __init__(self, numbers: Numbers) -> None:
        self.numbers, self.wording, self.source = numbers, numbers.wording, numbers.source
        self.tower = Tower()
        self.constant = cache(self._constant_of)

    def _witness(self, x: Number) -> str:
        return witness(self.tower.exact(x))

    def _lemma(self, term: lang.Number, c: int | None) -> str:
        """That the term is a certain polynomial in the radicals."""
        is_product = isinstance(term, (lang.Def, lang.Mul, lang.Div, lang.Pow, lang.Root))
        if is_product and has_roots(term) and not free(bare(term)):
            return self.constant(term)
        return self._steps(term, c)

    def _constant_of(self, term: lang.Number) -> str:
        """Claims share their products, so each has a lemma of its own."""
        value = self._witness(value_of(term, None))
        subject = function("_", typed(complex_text(self.wording, term), COMPLEX))
        proof = converted(call("Is.same", self._steps(term, 0), value, BY_KERNEL))
        return self.source.fact("theorem", call("Is", subject, value), proof)

    def inverse(self, term: lang.Number) -> str:
        """The lemma about the inverse of a constant."""
        value = self._witness(value_of(lang.Div(ONE, term), None))
        subject = call("Complex.inverse", typed(complex_text(self.wording, term), COMPLEX))
        proof = converted(call("Is.inverse", self.constant(term), value, BY_KERNEL))
        return self.source.fact("theorem", call("Is", function("_", subject), value), proof)

    def _steps(self, term: lang.Number, c: int | None) -> str:
        match term:
            case lang.Def(_, body) if has_roots(body):
                return self._lemma(body, c)
            case lang.Int(x):
                whole = call("Is.nat", REALS, abs(x))
                return call("Is.neg", whole) if x < 0 else whole
            case lang.Root(a, degree):
                return self._root(term, a, degree, c)
            case lang.Div(a, b):
                _require_fixed(b, c)
                inverse = self._witness(value_of(lang.Div(ONE, b), c))
                divisor = self._rational(b, c) if is_rational_sequence(b) else self._lemma(b, c)
                inverted = call("Is.inverse", divisor, inverse, BY_KERNEL)
                return call("Is.div", self._lemma(a, c), inverted)
            case lang.Pow(a, lang.Int(n)) if is_small_exponent(n):
                return call("Is.pow", self._lemma(a, c), n)
            case lang.Add(a, b) | lang.Sub(a, b) | lang.Mul(a, b):
                return call(f"Is.{OPERATIONS[type(term)]}", self._lemma(a, c), self._lemma(b, c))
            case lang.Neg(a):
                return call("Is.neg", self._lemma(a, c))
            case lang.Conj(a):
                return call("Is.conj", self._lemma(a, c))
            case lang.Call() if has_roots(term):
                return self._lemma(inlined(term), c)
            case _ if term is C and c is None:
                return call("Is.index", REALS, BY_KERNEL)
        return self._rational(term, c)

    def _root(self, term: lang.Number, radicand: lang.Number, degree: int, c: int | None) -> str:
        _require_fixed(radicand, c)
        x = value_of(term, c)
        is_negative = sign(value_of(radicand, c)) < 0
        exact = self.tower.exact(-x if is_negative and degree % 2 else x)
        if is_negative and degree == 2:
            exact = exact._replace(re=exact.im, im=[])
        for number in exact, self.tower.exact(value_of(radicand, c)):
            self.tower.require_apart(number.re)
        lemma = "Is.negative_root" if is_negative else "Is.root"
        return call(lemma, degree, self._lemma(radicand, c), witness(exact), BY_KERNEL)

    def _rational(self, term: lang.Number, c: int | None) -> str:
        _require_fixed(term, c)
        sequence = self.numbers.number(term)
        try:
            x = sequence.at(c or 0)
        except Later:
            raise NotExported("Lean's rules give a part of it no value") from None
        value = call("Seq.value_at", sequence.proof, c or 0, fraction(x), BY_KERNEL)
        return call("Is.of", REALS, fraction(x), value)

    def _decides(self, assertion: lang.Compare | lang.Near, c: int | None) -> str:
        if isinstance(assertion, lang.Compare):
            sides = [self._lemma(side, c) for side in (assertion.left, assertion.right)]
            difference = self.tower.exact(value_of(lang.Sub(assertion.left, assertion.right), c))
            self.tower.require_apart(difference.re or difference.im)
            return call(f"Decides.{COMPARISONS[assertion.op]}", *sides)
        lemma, places = self._lemma(assertion.operand, c), assertion.digits
        self._require_rounding(assertion, c)
        parts = (self._lemma(part, c) for part in decimals(assertion))
        return call("Decides.rounds", lemma, places, *parts)

    def _require_rounding(self, near: lang.Near, c: int | None) -> None:
        exact = self.tower.exact(value_of(near.operand, c))
        for part, digits in ((exact.re, near.real), (exact.im, near.imaginary)):
            scaled = [(powers, 2 * 10**near.digits * k) for powers, k in part]
            for end in 2 * digits - 1, 2 * digits + 1:
                self.tower.require_apart([*scaled, ((), -end * exact.bottom)])

    def proof(self, assertion: lang.Compare | lang.Near, scope: Range) -> str:
        """In it, `c` and the fact that it is in the range are at hand."""

        def at(c: int | None) -> str:
            where = "c" if c is None else 0
            return converted(call("Decides.holds", self._decides(assertion, c), where, BY_KERNEL))

        if not scope.matters:
            return at(0)
        if (values := scope.values()) is not None:
            return by_cases(values, at)
        is_endless = not all(span.length for span in scope.spans)
        if not (is_endless and isinstance(assertion, lang.Compare) and assertion.op == "=="):
            raise NotExported(f"it has a root or a decimal, for more than {FEW} values of c")
        return at(None)

    def refutation(self, assertion: lang.Compare | lang.Near, held: str, c: int) -> str:
        fails = call("Decides.fails", self._decides(assertion, c), BY_KERNEL)
        return call(typed(fails), converted(held))


def _require_fixed(term: lang.Number, c: int | None) -> None:
    if c is None and free(bare(term)):
        raise NotExported("it has a root, and is no polynomial in c")
