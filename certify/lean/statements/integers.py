"""Expressions and tests about entries, whose values are integers."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from math import lcm
from typing import Any

from certify.kernel.meaning.evaluation import rational, value
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, TRUE, ZERO, B
from certify.kernel.terms.rewriting import Sort, bare, free, joined, memoized
from certify.kernel.terms.term import Term
from certify.lean.statements.code import (
    AND,
    ATOM,
    CALL,
    OR,
    POWER,
    PRODUCT,
    RELATION,
    SIGN,
    SUM,
    Code,
    NotExported,
    call,
    fraction,
    function,
    infix,
    listed,
    typed,
    wrapped,
)
from certify.lean.statements.helper_forms import unnamed

SIGNS = {"==": "=", "!=": "≠", "<": "<", "<=": "≤", ">": ">", ">=": "≥"}
ARITHMETIC: dict[type[Term], tuple[str, int]] = {
    lang.Add: ("+", SUM),
    lang.Sub: ("-", SUM),
    lang.Mul: ("*", PRODUCT),
    lang.Div: ("/", PRODUCT),
    lang.Mod: ("%", PRODUCT),
    lang.Pow: ("**", POWER),
}
BOOLEAN, PROPOSITIONAL = ("!", "&&", "||"), ("¬", "∧", "∨")  # the signs for not, and, or
_POWER = 8  # the highest of an entry
Names = Mapping[str, str]  # the text for each variable
_FORMS: dict[type[Term], str] = {
    lang.Pairs: "pairs of entries, except in sets that can be listed",
    lang.Binomial: "a binomial coefficient, except at a few values of c",
    lang.Summation: "a sum whose first index or terms depend on c, except at a few values of c",
    lang.Subtotal: "a selection that depends on c, except at a few values of c",
    lang.Linear: "a fold with no modulus, except in an identity, a remainder or a total",
    lang.Normal: "a limit law",
}


def unknown_form(term: Term) -> NotExported:
    if isinstance(term, lang.Root | lang.Conj | lang.Near):
        return NotExported("an irrational constant stands in something other than plain arithmetic")
    what = _FORMS.get(type(term), f"the form '{term.tag}'")
    return NotExported(f"the Lean library has nothing for {what}")


@memoized
def on_integers(term: lang.Number) -> lang.Number:
    """The expression in the forms whose values are integers, with its constants worked out."""
    term = unnamed(term)
    if not free(bare(term)) and (x := rational(bare(term))).denominator == 1:
        return lang.Int(int(x))
    match term:
        case lang.Var():
            return term
        case lang.Delta(a, b):
            return on_integers(lang.If(lang.Cmp("==", a, b), ONE, ZERO))
        case lang.Mod(a, m) if (integer_value(m) or 0) > 0:
            return lang.Mod(on_integers(a), on_integers(m))
        case lang.Pow(a, n) if (times := integer_value(n) or 0) in range(1, _POWER + 1):
            return joined(lang.Mul, [on_integers(a)] * times, on_integers(a))
        case lang.If(test, a, b):
            return lang.If(integer_test(test), on_integers(a), on_integers(b))
        case lang.Add() | lang.Sub() | lang.Mul() | lang.Neg() | lang.Abs():
            return term.rebuilt(on_integers)
    raise NotExported("an expression about an entry has a division, a power or a varying modulus")


def _times(k: int, term: lang.Number) -> lang.Number:
    return term if k == 1 else lang.Mul(lang.Int(k), term)


@memoized
def cleared(term: lang.Number) -> tuple[lang.Number, int]:
    """A multiple of the expression that divides by no constant, and the positive factor."""
    if not free(bare(term)):
        x = rational(bare(term))
        return (
            (term, 1) if x.denominator == 1 else (lang.Int(int(x * x.denominator)), x.denominator)
        )
    match unnamed(term):
        case lang.Div(a, k) if not free(bare(k)) and rational(bare(k)):
            return cleared(lang.Mul(lang.Div(ONE, k), a))
        case lang.Mul(a, b):
            (x, m), (y, n) = cleared(a), cleared(b)
            return (term, 1) if m * n == 1 else (lang.Mul(x, y), m * n)
        case lang.Neg(a) | lang.Abs(a) as outer:
            x, m = cleared(a)
            return (term, 1) if m == 1 else (outer.rebuilt(lambda _: x), m)
        case lang.Add(a, b) | lang.Sub(a, b) | lang.Mod(a, b) | lang.If(_, a, b) as outer:
            (x, m), (y, n) = cleared(a), cleared(b)
            if m * n > 1 and (n == 1 or not isinstance(outer, lang.Mod)):
                common = lcm(m, n)
                parts: dict[Term, Term] = {a: _times(common // m, x), b: _times(common // n, y)}
                return outer.rebuilt(lambda part: parts.get(part, part)), common
    return term, 1


@memoized
def integer_test(test: lang.Condition) -> lang.Condition:
    if not free(bare(test)):
        return TRUE if value(bare(test), {}) else lang.Not(TRUE)
    match test:
        case lang.Cmp(op, a, b):
            (left, m), (right, n) = cleared(a), cleared(b)
            return lang.Cmp(op, on_integers(_times(n, left)), on_integers(_times(m, right)))
        case lang.Not() | lang.And() | lang.Or():
            return test.rebuilt(integer_test)
    raise unknown_form(test)


def integer_value(term: lang.Number) -> int | None:
    """None if the expression varies."""
    plain = on_integers(term)
    return plain.value if isinstance(plain, lang.Int) else None


def operation(term: Term, word: Callable[[Any], str]) -> Code:
    """A negative, or one of `ARITHMETIC`. `word` writes its parts, which are of its own sort."""
    if isinstance(term, lang.Neg):
        return Code(f"-{wrapped(word(term.operand), CALL)}", SIGN)
    (sign, level), (left, right) = ARITHMETIC[type(term)], term.children
    return infix(word(left), sign, word(right), level)


def connective(
    term: lang.Not[Sort] | lang.And[Sort, Sort] | lang.Or[Sort, Sort],
    word: Callable[[Sort], str],
    signs: tuple[str, str, str],
) -> Code:
    negation, both, either = signs
    if isinstance(term, lang.Not):
        return Code(negation + wrapped(word(term.operand)), RELATION)
    sign, level = (both, AND) if isinstance(term, lang.And) else (either, OR)
    return infix(word(term.left), sign, word(term.right), level)


def integer_text(term: lang.Number | lang.Condition, names: Names) -> str:
    """What `on_integers` or `integer_test` has given."""

    def word(part: lang.Number | lang.Condition) -> str:
        return integer_text(part, names)

    match term:
        case lang.Int(x):
            return fraction(x)
        case lang.Var(name) if name in names:
            return names[name]
        case lang.Var():
            raise NotExported("an expression about an entry has another variable")
        case lang.Always():
            return "true"
        case lang.Abs(a):
            return call("absolute", word(a))
        case lang.If(test, a, b):
            asked = word(test)
            if isinstance(test, lang.Cmp) and test.op not in ("==", "!="):
                asked = call("decide", asked)
            return typed(f"if {asked} then {word(a)} else {word(b)}", "Int")
        case lang.Cmp(op, a, b):
            return infix(word(a), op if op in ("==", "!=") else SIGNS[op], word(b), RELATION)
        case lang.Not() | lang.And() | lang.Or():
            return connective(term, word, BOOLEAN)
        case lang.Add() | lang.Sub() | lang.Mul() | lang.Mod() | lang.Neg():
            return operation(term, word)
    raise unknown_form(term)


def of_entry(term: lang.Number | lang.Condition) -> str:
    """An expression or a test in the entry b, as a function."""
    if isinstance(term, lang.Cmp) and term.left is B and isinstance(term.right, lang.Int):
        return Code(f"({integer_text(term, {'b': '·'})})", ATOM)
    return function("b" if free(term) else "_", integer_text(term, {"b": "b"}))


def fold_parts(fold: lang.Fold | lang.Linear) -> tuple[str, str, str]:
    """The first values of the registers, the step, and what is made of the last values."""
    names = {register.name: call("r", i) for i, register in enumerate(fold.registers)}
    with_entry = {**names, fold.entry.name: "b"}
    steps = [integer_text(on_integers(step), with_entry) for step in fold.steps]
    end = integer_test(fold.accept) if isinstance(fold, lang.Fold) else on_integers(fold.result)
    last = function("r", integer_text(end, names))
    return listed(fold.initial), function("r b", listed(steps)), last
