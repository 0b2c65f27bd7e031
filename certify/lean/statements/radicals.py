"""Numbers that have roots or decimals, in the words of `Language/Radicals.lean`."""

from __future__ import annotations

from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import bare, contains, free
from certify.kernel.terms.term import Term
from certify.lean.statements.code import POWER, REALS, RELATION, call, fraction, infix, typed
from certify.lean.statements.integers import SIGNS, operation
from certify.lean.statements.wording import Wording

COMPLEX = f"Complex {REALS}"
_EXPONENT = 64


def has_roots(term: Term) -> bool:
    return contains(term, lang.Root, lang.Conj, lang.Near)


def is_small_exponent(n: int) -> bool:
    return 0 <= n <= _EXPONENT


def decimals(near: lang.Near) -> list[lang.Number]:
    """The real and the imaginary part that it gives."""

    def decimal(digits: int) -> lang.Number:
        whole: lang.Number = lang.Neg(lang.Int(-digits)) if digits < 0 else lang.Int(digits)
        return lang.Div(whole, lang.Int(10**near.digits)) if digits and near.digits else whole

    return [decimal(near.real), decimal(near.imaginary)]


def complex_text(wording: Wording, term: lang.Number) -> str:
    """A `Complex`. A part that is no mere arithmetic has to be a rational `Number`."""

    def word(part: lang.Number) -> str:
        return complex_text(wording, part)

    match term:
        case lang.Def(_, body) if has_roots(body):
            return word(body) if free(bare(body)) else wording.defined(term, COMPLEX, word)
        case lang.Int(x):
            return fraction(x)
        case lang.Root(a, degree):
            return call("Complex.root", degree, word(a))
        case lang.Conj(a):
            return call("Complex.conj", word(a))
        case lang.Pow(a, lang.Int(n)) if is_small_exponent(n):
            return infix(word(a), "^", str(n), POWER)
        case lang.Add() | lang.Sub() | lang.Mul() | lang.Div() | lang.Neg():
            return operation(term, word)
    return call("Complex.of", REALS, wording.number(term))


def complex_condition(wording: Wording, assertion: lang.Compare | lang.Near) -> str:
    first = assertion.operand if isinstance(assertion, lang.Near) else assertion.left
    left = complex_text(wording, first)
    left = left if REALS in left else typed(left, COMPLEX)
    if isinstance(assertion, lang.Compare):
        right = complex_text(wording, assertion.right)
        return infix(left, f"{SIGNS[assertion.op]}ᶜ", right, RELATION)
    parts = (complex_text(wording, part) for part in decimals(assertion))
    return call("Complex.rounds", left, assertion.digits, *parts)
