"""Claims that have roots or decimals: what they say in Lean, and their proofs and refutations."""

from __future__ import annotations

from functools import cache

from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.radicals import sign
from certify.kernel.sequences.values import number_at
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, C
from certify.kernel.terms.rewriting import bare, contains, free
from certify.kernel.terms.term import Term
from certify.lean.code import (
    BY_KERNEL,
    POWER,
    REALS,
    RELATION,
    NotExported,
    call,
    converted,
    fraction,
    function,
    infix,
    typed,
    witness,
)
from certify.lean.entries import COMPARISONS
from certify.lean.numbers import Numbers
from certify.lean.radicals import Tower
from certify.lean.ranges import FEW, Range
from certify.lean.solutions import Later
from certify.lean.wording import SIGNS, Wording, operation

COMPLEX = f"Complex {REALS}"
_FIELD = ("add", "sub", "mul", "div", "neg")
_EXPONENT = 64


def has_roots(term: Term) -> bool:
    return contains(term, lang.Root, lang.Conj, lang.Near)


def _is_small_power(term: Term) -> bool:
    return (
        isinstance(term, lang.Pow)
        and isinstance(term.right, lang.Int)
        and 0 <= term.right.value <= _EXPONENT
    )


def _decimal(digits: int, places: int) -> Term:
    whole = lang.Neg(lang.Int(-digits)) if digits < 0 else lang.Int(digits)
    return lang.Div(whole, lang.Int(10**places)) if digits and places else whole


def text(wording: Wording, term: Term) -> str:
    """A `Complex`. A part that is no mere arithmetic has to be a rational `Number`."""

    def own(part: Term) -> str:
        return text(wording, part)

    match term:
        case lang.Def(_, body) if has_roots(body):
            return own(body) if free(bare(body)) else wording.defined(term, COMPLEX, own)
        case lang.Int(x):
            return fraction(x)
        case lang.Root(a, degree):
            return call("Complex.root", degree, own(a))
        case lang.Conj(a):
            return call("Complex.conj", own(a))
        case _ if _is_small_power(term):
            return infix(own(term.left), "^", str(term.right.value), POWER)
        case _ if term.tag in _FIELD:
            return operation(term, own)
    return call("Complex.of", REALS, wording.number(term))


def condition(wording: Wording, assertion: Term) -> str:
    first = assertion.operand if isinstance(assertion, lang.Near) else assertion.left
    left = text(wording, first)
    left = left if REALS in left else typed(left, COMPLEX)
    if isinstance(assertion, lang.Compare):
        return infix(left, f"{SIGNS[assertion.op]}ᶜ", text(wording, assertion.right), RELATION)
    parts = (text(wording, _decimal(x, assertion.digits)) for x in assertion[2:4])
    return call("Complex.rounds", left, assertion.digits, *parts)


def _value(term: Term, c: int | None) -> Number:
    return number_at(bare(term), c or 0)


class Algebra:
    """Where c is None, a lemma holds for every c, and a term has to be a polynomial in it."""

    def __init__(self, numbers: Numbers) -> None:
        self.numbers, self.wording, self.source = numbers, numbers.wording, numbers.source
        self.tower = Tower()
        self._constant = cache(self._constant_of)

    def _witness(self, x: Number) -> str:
        return witness(self.tower.exact(x))

    def _lemma(self, term: Term, c: int | None) -> str:
        """That the term is a certain polynomial in the radicals."""
        is_product = isinstance(term, (lang.Def, lang.Mul, lang.Div, lang.Pow, lang.Root))
        if is_product and has_roots(term) and not free(bare(term)):
            return self._constant(term)
        return self._steps(term, c)

    def _constant_of(self, term: Term) -> str:
        """Claims share their products, so each has a lemma of its own."""
        value = self._witness(_value(term, None))
        subject = function("_", typed(text(self.wording, term), COMPLEX))
        proof = converted(call("Is.same", self._steps(term, 0), value, BY_KERNEL))
        return self.source.fact("theorem", call("Is", subject, value), proof)

    def _steps(self, term: Term, c: int | None) -> str:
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
                inverse = self._witness(_value(lang.Div(ONE, b), c))
                inverted = call("Is.inverse", self._lemma(b, c), inverse, BY_KERNEL)
                return call("Is.div", self._lemma(a, c), inverted)
            case _ if _is_small_power(term):
                return call("Is.pow", self._lemma(term.left, c), term.right.value)
            case _ if term.tag in (*_FIELD, "conj"):
                return call(f"Is.{term.tag}", *(self._lemma(part, c) for part in term[1:]))
            case _ if term is C and c is None:
                return call("Is.index", REALS, BY_KERNEL)
        return self._rational(term, c)

    def _root(self, term: Term, radicand: Term, degree: int, c: int | None) -> str:
        _require_fixed(radicand, c)
        x = _value(term, c)
        is_negative = sign(_value(radicand, c)) < 0
        exact = self.tower.exact(-x if is_negative and degree % 2 else x)
        if is_negative and degree == 2:
            exact = exact._replace(re=exact.im, im=[])
        for own in exact, self.tower.exact(_value(radicand, c)):
            self.tower.require_apart(own.re)
        lemma = "Is.negative_root" if is_negative else "Is.root"
        return call(lemma, degree, self._lemma(radicand, c), witness(exact), BY_KERNEL)

    def _rational(self, term: Term, c: int | None) -> str:
        _require_fixed(term, c)
        found = self.numbers.number(term)
        try:
            x = found.at(c or 0)
        except Later:
            raise NotExported("Lean's rules give a part of it no value") from None
        value = call("Seq.value_at", found.proof, c or 0, fraction(x), BY_KERNEL)
        return call("Is.of", REALS, fraction(x), value)

    def _decides(self, assertion: Term, c: int | None) -> str:
        if isinstance(assertion, lang.Compare):
            sides = [self._lemma(side, c) for side in assertion[2:]]
            difference = self.tower.exact(_value(lang.Sub(*assertion[2:]), c))
            self.tower.require_apart(difference.re or difference.im)
            return call(f"Decides.{COMPARISONS[assertion.op]}", *sides)
        lemma, places = self._lemma(assertion.operand, c), assertion.digits
        self._require_rounding(assertion, c)
        parts = (self._lemma(_decimal(x, places), c) for x in assertion[2:4])
        return call("Decides.rounds", lemma, places, *parts)

    def _require_rounding(self, near: Term, c: int | None) -> None:
        exact = self.tower.exact(_value(near.operand, c))
        for part, digits in zip(exact[:2], near[2:4], strict=True):
            scaled = [(powers, 2 * 10**near.digits * k) for powers, k in part]
            for end in 2 * digits - 1, 2 * digits + 1:
                self.tower.require_apart([*scaled, ([], -end * exact.bottom)])

    def proof(self, assertion: Term, scope: Range) -> str:
        """In it, `c` and the fact that it is in the range are at hand."""

        def at(c: int | None) -> str:
            where = "c" if c is None else 0
            return converted(call("Decides.holds", self._decides(assertion, c), where, BY_KERNEL))

        if not scope.matters:
            return at(0)
        if scope.values() is not None:
            return scope.by_cases(at)
        is_endless = not all(span.length for span in scope.spans)
        if not (is_endless and isinstance(assertion, lang.Compare) and assertion.op == "=="):
            raise NotExported(f"it has a root or a decimal, for more than {FEW} values of c")
        return at(None)

    def refutation(self, assertion: Term, held: str, c: int) -> str:
        fails = call("Decides.fails", self._decides(assertion, c), BY_KERNEL)
        return call(typed(fails), converted(held))


def _require_fixed(term: Term, c: int | None) -> None:
    if c is None and free(bare(term)):
        raise NotExported("it has a root, and is no polynomial in c")
