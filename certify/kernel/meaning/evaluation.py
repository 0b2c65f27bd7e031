"""The exact value of a bare number or condition. Other forms are passed to `leaf`.

Evaluation is strict: a term with a part that has no value has none, even under `* 0` or `^ 0`.
Only `if`, `and` and `or` leave out a part that they do not need.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache, lru_cache, partial
from math import comb
from operator import eq, ge, gt, le, lt, ne, not_
from typing import Any, assert_never, get_args

from certify.kernel import limits
from certify.kernel.limits import Undecided, Undefined
from certify.kernel.numbers import algebraic, polynomials
from certify.kernel.numbers.algebraic import Algebraic, Number, checked
from certify.kernel.numbers.polynomials import Polynomial, divide
from certify.kernel.numbers.radicals import conjugate, is_zero, radical, sign
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, TRUE, X
from certify.kernel.terms.rewriting import Amount, Sort, contains, free, memoized
from certify.kernel.terms.term import Term

Names = Mapping[str, Any]
Expression = lang.Number | lang.Condition | lang.Statistic | lang.Property
Leaf = Callable[[Any, Names], Any]  # is given the forms of one sort
Compiled = Callable[[Names, Leaf], Any]
_RELATIONS: dict[str, Any] = {"==": eq, "!=": ne, "<": lt, "<=": le, ">": gt, ">=": ge}


def real(x: Number) -> Number:
    if type(x) is Algebraic and x != conjugate(x):
        raise Undecided("cannot order a number that is not known to be real")
    return x


def compare(op: str, a: Number, b: Number) -> bool:
    if type(a) is Algebraic or type(b) is Algebraic:
        a, b = (not is_zero(a - b) if op in ("==", "!=") else sign(real(a) - b)), 0
    return bool(_RELATIONS[op](a, b))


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


@memoized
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


def _no_leaf(term: Term, names: Names) -> Any:
    raise Undecided(f"'{term.tag}' cannot be used here")


def value(term: Expression, names: Names, leaf: Leaf = _no_leaf) -> Any:
    """A number, or True or False. A term that has no value raises Undefined."""
    return _compiled(term)(names, leaf)


@memoized
def _compiled(term: Expression) -> Compiled:
    """The term as a function, which remembers its value if that depends on nothing, or on c alone.
    Claims share many of their parts."""
    computed = _computed(term)
    if not term.children:
        return computed
    looks_up = contains(term, *get_args(lang.LookedUp))
    if not free(term) and not looks_up:
        constant = cache(lambda: computed({}, _no_leaf))
        return lambda names, leaf: constant()
    if not free(term) <= {"c"} or (term.depth <= 2 and not looks_up):
        return computed

    def remembered(names: Names, leaf: Leaf) -> Any:
        if len(names) == 1 and 0 <= names.get("c", -1) < 1000:
            return _at_size(computed, names["c"], leaf)
        return computed(names, leaf)

    return remembered


@lru_cache(1 << 12)
def _at_size(computed: Compiled, c: Number, leaf: Leaf) -> Any:
    return computed({"c": c}, leaf)


def _computed(term: Expression) -> Compiled:
    match term:
        case lang.Int(n):
            return lambda names, leaf: n
        case lang.Always():
            return lambda names, leaf: True
        case lang.Var(name):
            return partial(_variable, name)
        case lang.Add() | lang.Mul() | lang.Div() | lang.Pow():
            return _binary(_BINARY[type(term)], term.left, term.right)
        case lang.Mod():
            return _binary(remainder, term.left, term.right)
        case lang.Cmp(op):
            return _binary(partial(compare, op), term.left, term.right)
        case lang.Binomial(upper, lower):
            return _binary(binomial, upper, lower)
        case lang.Root(operand, degree):
            return _unary(lambda x: radical(x, degree), operand)
        case lang.Abs() | lang.Conj() | lang.Not():
            return _unary(_UNARY[type(term)], term.operand)
        case lang.If():
            return _branching(term.condition, term.then, term.otherwise)
        case lang.And():
            return _branching(term.left, term.right, lang.Not(TRUE))
        case lang.Or():
            return _branching(term.left, TRUE, term.right)
        case lang.Pi():
            raise Undecided("pi can only be a factor of a side of a limit")
        case lang.Summation():
            return partial(_summation, term)
        case lang.RootSum():
            return partial(_sum_over_roots, term)
        case _ if isinstance(term, lang.ReadsTuple | lang.LookedUp | lang.Shorthand):
            return lambda names, leaf: leaf(term, names)
        case _:
            assert_never(term)


_BINARY = {lang.Add: added, lang.Mul: multiplied, lang.Div: _quotient, lang.Pow: power}
_UNARY: dict[type, Any] = {lang.Abs: _absolute, lang.Conj: conjugate, lang.Not: not_}


def _variable(name: str, names: Names, leaf: Leaf) -> Any:
    if name not in names:
        raise Undecided(f"the variable {name} has no value here")
    return names[name]


def _unary(operation: Callable[[Any], Any], operand: Expression) -> Compiled:
    inner = _compiled(operand)
    return lambda names, leaf: operation(inner(names, leaf))


def _binary(operation: Callable[[Any, Any], Any], a: Expression, b: Expression) -> Compiled:
    left, right = _compiled(a), _compiled(b)

    def computed(names: Names, leaf: Leaf) -> Any:
        limits.spend(10)
        return operation(left(names, leaf), right(names, leaf))

    return computed


def _branching(test: Expression, a: Expression, b: Expression) -> Compiled:
    holds, then, otherwise = _compiled(test), _compiled(a), _compiled(b)

    def computed(names: Names, leaf: Leaf) -> Any:
        limits.spend(10)
        return then(names, leaf) if holds(names, leaf) else otherwise(names, leaf)

    return computed


def _summation(term: lang.Summation, names: Names, leaf: Leaf) -> Number:
    low, high = rational(term.low, names, leaf), rational(term.high, names, leaf)
    total = 0
    for n in range(-(-low // 1), high // 1 + 1):
        limits.spend(10)
        total = added(total, value(term.body, {**names, term.variable.name: n}, leaf))
    return total


def _sum_over_roots(term: lang.RootSum, names: Names, leaf: Leaf) -> Number:
    root, x = summed_root(term.polynomial)
    return algebraic.trace(value(term.body, {**names, "x": x}, leaf), root)


@memoized
def passes(test: lang.Condition, x: int) -> bool:
    """Whether the entry x passes a condition on b."""
    return bool(value(test, {"b": x}))


def rational(term: Expression, names: Names | None = None, leaf: Leaf = _no_leaf) -> Number:
    """The value of a term that has to be rational."""
    x = value(term, names or {}, leaf)
    if type(x) is Algebraic:
        raise Undecided("a size or a coefficient is not known to be rational")
    return x


@memoized
def summed_root(polynomial: lang.Number) -> tuple[algebraic.Root, Number]:
    """The root that a rootsum ranges over, and the value of its x."""
    p = _polynomial(polynomial)
    if len(p) < 2:
        raise Undecided("a rootsum needs a polynomial of positive degree")
    return algebraic.any_root(polynomials.monic(p))


def _polynomial(term: lang.Number) -> Polynomial:
    total: Polynomial = ()
    for atom, coefficient in linear(term).items():
        product: Polynomial = (coefficient,)
        for factor in _factors(atom):
            product = polynomials.times(product, factor)
        total = polynomials.plus(total, product)
    return total


def _factors(atom: lang.Number) -> list[Polynomial]:
    match atom:
        case lang.Pow(base, n) if 0 <= whole(rational(n), "a power") <= limits.DEGREE:
            return [_polynomial(base)] * int(rational(n))
        case lang.Mul(left, right):
            return [_polynomial(left), _polynomial(right)]
    if atom not in (X, ONE):
        raise Undecided("a rootsum needs a polynomial in x")
    return [(0, 1)] if atom is X else []


def _merged(left: Mapping[Sort, Number], right: Mapping[Sort, Number]) -> Mapping[Sort, Number]:
    return {atom: left.get(atom, 0) + right.get(atom, 0) for atom in [*left, *right]}


@memoized
def linear(term: Amount) -> Mapping[Amount, Number]:
    """The term as a sum of atoms with rational coefficients; the constant's atom is ONE.

    An atom whose coefficient is 0 is kept, since it may have no value.
    """
    match term:
        case _ if not free(term):
            return {ONE: rational(term)}
        case lang.Add(a, b):
            return _merged(linear(a), linear(b))
        case lang.Mul(k, a) if not free(k):
            factor = rational(k)
        case lang.Mul(a, k) if not free(k):
            factor = rational(k)
        case lang.Div(a, k) if not free(k):
            factor = _quotient(1, rational(k))
        case _:
            return {term: 1}
    return {atom: divide(factor * coefficient, 1) for atom, coefficient in linear(a).items()}
