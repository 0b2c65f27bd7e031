"""Numbers that have roots or decimals, in the words of `Language/Radicals.lean`."""

from __future__ import annotations

from certify.kernel.terms import lang
from certify.kernel.terms.lang import C
from certify.kernel.terms.rewriting import bare, contains, free, replace
from certify.kernel.terms.term import Term
from certify.lean.statements.code import (
    POWER,
    PRODUCT,
    REALS,
    RELATION,
    NotExported,
    call,
    fraction,
    infix,
    typed,
)
from certify.lean.statements.helper_forms import unnamed
from certify.lean.statements.integers import SIGNS, on_integers, operation
from certify.lean.statements.wording import Wording

COMPLEX = f"Complex {REALS}"
_EXPONENT = 64


def has_roots(term: Term) -> bool:
    return contains(term, lang.Root, lang.Conj, lang.Near)


def is_small_exponent(n: int) -> bool:
    return 0 <= n <= _EXPONENT


def is_rational_sequence(term: lang.Number) -> bool:
    return not has_roots(term) and bool(free(bare(term)))


def inlined(term: lang.Call) -> lang.Number:
    """The formula of a sequence, at an argument that is an integer by its form."""
    sequence = unnamed(term.sequence)
    if not isinstance(sequence, lang.Formula):
        raise NotExported("an irrational constant stands in a recurrence")
    try:
        on_integers(term.argument)
    except NotExported:
        raise NotExported("the index of an irrational sequence has a division") from None
    return replace(sequence.body, C, term.argument)


def anchored(text: str) -> str:
    """With its type, unless Lean can tell that from the text."""
    return text if REALS in text else typed(text, COMPLEX)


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
        case lang.Pow(a, exponent) if has_roots(a):
            return call("Complex.power", anchored(word(a)), wording.number(exponent))
        case lang.Div(a, b) if is_rational_sequence(b):
            return infix(word(a), "/", call("Complex.of", REALS, wording.number(b)), PRODUCT)
        case lang.Call() if has_roots(term):
            return word(inlined(term))
        case lang.Add() | lang.Sub() | lang.Mul() | lang.Div() | lang.Neg():
            return operation(term, word)
    return call("Complex.of", REALS, wording.number(term))


def complex_condition(wording: Wording, assertion: lang.Compare | lang.Near) -> str:
    first = assertion.operand if isinstance(assertion, lang.Near) else assertion.left
    left = anchored(complex_text(wording, first))
    if isinstance(assertion, lang.Compare):
        right = complex_text(wording, assertion.right)
        return infix(left, f"{SIGNS[assertion.op]}ᶜ", right, RELATION)
    parts = (complex_text(wording, part) for part in decimals(assertion))
    return call("Complex.rounds", left, assertion.digits, *parts)
