"""The exact value of a bare number or condition. Other forms are passed to `leaf`.

Evaluation is strict: a term with a part that has no value has none, even under `* 0` or `^ 0`.
Only `if`, `and` and `or` leave out a part that they do not need.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from math import comb
from typing import Any

from certify.kernel import limits
from certify.kernel.limits import Undecided, Undefined
from certify.kernel.numbers import algebraic, polynomials
from certify.kernel.numbers.algebraic import Algebraic, Number, checked
from certify.kernel.numbers.polynomials import Polynomial, divide
from certify.kernel.numbers.radicals import conjugate, is_zero, radical, sign
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, X
from certify.kernel.terms.rewriting import contains, free
from certify.kernel.terms.term import Term

Names = Mapping[str, Any]
Leaf = Callable[[Term, Names], Any]
_SIGNS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


def real(x: Number) -> Number:
    if type(x) is Algebraic and x != conjugate(x):
        raise Undecided("cannot order a number that is not known to be real")
    return x


def compare(op: str, a: Number, b: Number) -> bool:
    if op in _SIGNS:
        return sign(real(a) - b) in _SIGNS[op]
    return is_zero(a - b) == (op == "==")


def whole(x: Number, what: str) -> int:
    if type(x) is Algebraic:
        raise Undecided(f"{what} is not known to be an integer")
    if x.denominator != 1:
        raise Undefined(f"{what} is not an integer")
    return int(x)


def added(a: Number, b: Number) -> Number:
    return checked(a + b)


def multiplied(a: Number, b: Number) -> Number:
    return checked(a * b)


def _quotient(a: Number, b: Number) -> Number:
    if b == 0:
        raise Undefined("a divisor is zero")
    return checked(divide(a, b))


def power(base: Number, exponent: Number) -> Number:
    n = whole(exponent, "an exponent")
    if n < 0:
        return power(_quotient(1, base), -n)
    if type(base) is Algebraic:
        return _algebraic_power(base, n)
    if base not in (0, 1, -1):
        limits.within(n * algebraic.bits(base), limits.BITS, "bits in a number")
    return checked(base**n)


@cache
def _algebraic_power(base: Algebraic, n: int) -> Number:
    if n < 2:
        return base if n else 1
    limits.within(n, 2 * limits.BITS, "bits in a number")
    return multiplied(_algebraic_power(base, n // 2), _algebraic_power(base, n - n // 2))


def remainder(a: Number, modulus: Number) -> Number:
    if whole(modulus, "a modulus") <= 0:
        raise Undefined("a modulus is not positive")
    if type(a) is Algebraic:
        raise Undecided("a floor or a remainder needs a rational number")
    return a % modulus


def binomial(upper: Number, lower: Number) -> int:
    n, k = (whole(x, "an index of a binomial") for x in (upper, lower))
    if not 0 <= k <= n:
        return 0
    size = min(n, min(k, n - k) * n.bit_length())
    limits.within(size, limits.BITS, "bits in a number")
    limits.spend(size * size >> 12)
    return comb(n, k)


def _absolute(a: Number) -> Number:
    mirrored = conjugate(a)
    return a * sign(a) if a == mirrored else radical(a * mirrored, 2)


_UNARY: dict[str, Callable[[Any], Any]] = {
    "abs": _absolute,
    "conj": conjugate,
    "not": lambda holds: not holds,
}
_BINARY = {"add": added, "mul": multiplied, "div": _quotient, "pow": power, "mod": remainder}


def _no_leaf(term: Term, names: Names) -> Any:
    raise Undecided(f"'{term.tag}' cannot be used here")


def value(term: Term, names: Names, leaf: Leaf = _no_leaf) -> Any:
    """A number, or True or False. A term that has no value raises Undefined."""
    tag = term.tag
    if tag == "int":
        return term.value
    if tag == "var":
        if term.name not in names:
            raise Undecided(f"the variable {term.name} has no value here")
        return names[term.name]
    if _is_constant(term):
        return _constant(term)
    if len(names) == 1 and 0 <= names.get("c", -1) < 1000:  # claims share many of their parts
        return _at_size(term, names["c"], leaf)
    return _computed(term, names, leaf)


@lru_cache(1 << 12)
def _at_size(term: Term, c: Number, leaf: Leaf) -> Any:
    return _computed(term, {"c": c}, leaf)


@cache
def _is_constant(term: Term) -> bool:
    leaves = (lang.Total, lang.Subtotal, lang.Counted, lang.Coefficient, lang.Call, lang.At)
    return not (free(term) or contains(term, *leaves))


@cache
def _constant(term: Term) -> Any:
    return _computed(term, {}, _no_leaf)


def _computed(term: Term, names: Names, leaf: Leaf) -> Any:
    limits.spend(10)
    tag = term.tag
    if tag in _BINARY:
        return _BINARY[tag](value(term.left, names, leaf), value(term.right, names, leaf))
    if tag in _UNARY:
        return _UNARY[tag](value(term.operand, names, leaf))
    match tag:
        case "cmp":
            return compare(term.op, value(term.left, names, leaf), value(term.right, names, leaf))
        case "if":
            branch = term.then if value(term.condition, names, leaf) else term.otherwise
            return value(branch, names, leaf)
        case "true":
            return True
        case "and":
            return value(term.left, names, leaf) and value(term.right, names, leaf)
        case "or":
            return value(term.left, names, leaf) or value(term.right, names, leaf)
        case "root":
            return radical(value(term.operand, names, leaf), term.degree)
        case "binomial":
            return binomial(value(term.upper, names, leaf), value(term.lower, names, leaf))
        case "summation":
            low, high = rational(term.low, names, leaf), rational(term.high, names, leaf)
            total = 0
            for n in range(-(-low // 1), high // 1 + 1):
                limits.spend(10)
                total = added(total, value(term.body, {**names, term.variable.name: n}, leaf))
            return total
        case "rootsum":
            root, x = summed_root(term.polynomial)
            return algebraic.trace(value(term.body, {**names, "x": x}, leaf), root)
    return leaf(term, names)


@cache
def passes(test: Term, x: int) -> bool:
    """Whether the entry x passes a condition on b."""
    return bool(value(test, {"b": x}))


def rational(term: Term, names: Names | None = None, leaf: Leaf = _no_leaf) -> Number:
    """The value of a term that has to be rational."""
    x = value(term, names or {}, leaf)
    if type(x) is Algebraic:
        raise Undecided("a size or a coefficient is not known to be rational")
    return x


@cache
def summed_root(polynomial: Term) -> tuple[algebraic.Root, Number]:
    """The root that a rootsum ranges over, and the value of its x."""
    p = _polynomial(polynomial)
    if len(p) < 2:
        raise Undecided("a rootsum needs a polynomial of positive degree")
    return algebraic.any_root(polynomials.monic(p))


def _polynomial(term: Term) -> Polynomial:
    total: Polynomial = ()
    for atom, coefficient in linear(term).items():
        product: Polynomial = (coefficient,)
        for factor in _factors(atom):
            product = polynomials.times(product, factor)
        total = polynomials.plus(total, product)
    return total


def _factors(atom: Term) -> list[Polynomial]:
    match atom:
        case lang.Pow(base, n) if 0 <= whole(rational(n), "a power") <= limits.DEGREE:
            return [_polynomial(base)] * int(rational(n))
        case lang.Mul(left, right):
            return [_polynomial(left), _polynomial(right)]
    if atom not in (X, ONE):
        raise Undecided("a rootsum needs a polynomial in x")
    return [(0, 1)] if atom is X else []


@cache
def linear(term: Term) -> Mapping[Term, Number]:
    """The term as a sum of atoms with rational coefficients; the constant's atom is ONE.

    An atom whose coefficient is 0 is kept, since it may have no value.
    """
    match term:
        case _ if not free(term):
            return {ONE: rational(term)}
        case lang.Add(a, b):
            left, right = linear(a), linear(b)
            return {atom: left.get(atom, 0) + right.get(atom, 0) for atom in [*left, *right]}
        case lang.Mul(k, a) if not free(k):
            factor = rational(k)
        case lang.Mul(a, k) if not free(k):
            factor = rational(k)
        case lang.Div(a, k) if not free(k):
            factor = _quotient(1, rational(k))
        case _:
            return {term: 1}
    return {atom: divide(factor * coefficient, 1) for atom, coefficient in linear(a).items()}
