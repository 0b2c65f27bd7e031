"""Expansions as a person would write them: powers, signs, deltas, sums over roots and cases."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, reduce
from math import gcd, lcm, prod
from typing import Generic, NamedTuple, TypeVar

import sympy

from certify.discover.sequences.exponentials import UNIT, Base, Classes, Expansion, combine, poly
from certify.discover.sequences.fields import at_root, in_powers
from certify.discover.symbolic import from_sympy
from certify.kernel.numbers.algebraic import Algebraic, Number
from certify.kernel.numbers.polynomials import Polynomial, divide, plus, trimmed
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, TRUE, ZERO, C, X
from certify.kernel.terms.rewriting import constant
from certify.kernel.terms.term import Term

V = TypeVar("V")
Factors = tuple[lang.Number, ...]
Signed = tuple[bool, lang.Number]  # whether it is subtracted, and what

_CASE = 40  # what one more case costs a reader, in symbols
_REACH = 8  # how far an exponent is shifted in search of small coefficients


class Residue(NamedTuple):
    """The c with c % modulus == value."""

    value: int = 0
    modulus: int = 1

    @property
    def condition(self) -> lang.Condition:
        remainder = lang.Mod(C, lang.Int(self.modulus))
        return lang.Cmp("==", remainder, lang.Int(self.value)) if self.modulus > 1 else TRUE

    def holds(self, c: int) -> bool:
        return c % self.modulus == self.value

    def among(self, classes: Sequence[V]) -> Sequence[V]:
        return classes[self.value :: self.modulus]


class Case(NamedTuple, Generic[V]):
    residue: Residue
    content: V


class Mixed(Exception):
    """A residue class has to be split before one formula can describe it."""


def cases(
    allowed: Sequence[bool], write: Callable[[Residue], V], size: Callable[[V], int]
) -> list[Case[V]]:
    """The shortest description of the allowed residues, splitting classes where that pays."""

    @cache
    def best(residue: Residue) -> list[Case[V]]:
        if not any(residue.among(allowed)):
            return []
        options = []
        if all(residue.among(allowed)):
            with suppress(Mixed):
                options.append([Case(residue, write(residue))])
        value, modulus = residue
        for p in sympy.primefactors(len(allowed) // modulus):
            parts = (Residue(value + modulus * i, modulus * p) for i in range(p))
            options.append([case for part in parts for case in best(part)])
        return min(options, key=lambda found: sum(_CASE + size(case.content) for case in found))

    return sorted(best(Residue()), key=lambda case: case.residue[::-1])


def bulk(term: Term) -> int:
    """The symbols in a formula. A sign such as (-1)^((c-1)/2) is nearly as bad as a case."""
    if isinstance(term, lang.Pow) and term.left is lang.Int(-1) and term.right is not C:
        return term.nodes + _CASE * 3 // 4
    if isinstance(term, lang.Int):
        return 2 + len(str(abs(term.value) % 10**20))
    return (
        sum(bulk(part) if isinstance(part, Term) else 1 for part in term.fields)
        + 1
        + bool(term.tag)
    )


# Arithmetic without needless signs, ones and parentheses


def total(parts: Iterable[Signed]) -> lang.Number:
    result: lang.Number | None = None
    for minus, part in parts:
        if result is None:
            result = _negated(part) if minus else part
        else:
            result = lang.Sub(result, part) if minus else lang.Add(result, part)
    return result or ZERO


def _negated(term: lang.Number) -> lang.Number:
    if isinstance(term, (lang.Mul, lang.Div)):
        return type(term)(_negated(term.left), term.right)
    return lang.Int(-term.value) if isinstance(term, lang.Int) else lang.Neg(term)


def product(factors: Iterable[lang.Number]) -> lang.Number:
    flat = [part for factor in factors for part in _factors(factor)]
    return reduce(lambda a, b: lang.Mul(a, b), flat or [ONE])


def _factors(term: lang.Number) -> list[lang.Number]:
    return (
        [*_factors(term.left), term.right]
        if isinstance(term, lang.Mul)
        else [term] * (term is not ONE)
    )


def over(above: lang.Number, below: lang.Number) -> lang.Number:
    if below is ONE:
        return above
    if isinstance(above, lang.Div):
        return lang.Div(above.left, product([above.right, below]))
    return lang.Div(above, below)


def power(base: lang.Number, n: int) -> lang.Number:
    return ONE if n == 0 else base if n == 1 else lang.Pow(base, lang.Int(n))


def monomials(p: Polynomial, variable: lang.Number = C) -> list[Signed]:
    """A rational polynomial, highest power first."""
    return [
        (
            a < 0,
            over(
                product([lang.Int(abs(a.numerator)), power(variable, j)]), lang.Int(a.denominator)
            ),
        )
        for j, a in reversed(list(enumerate(p)))
        if a
    ]


def primitive(p: Polynomial) -> tuple[Fraction, Polynomial]:
    """p as a number times a polynomial with coprime integer coefficients, the highest positive."""
    content = Fraction(gcd(*(a.numerator for a in p)), lcm(*(a.denominator for a in p)))
    content *= 1 if p[-1] > 0 else -1
    return content, tuple(divide(a, content) for a in p)


def polynomial(p: Polynomial, variable: lang.Number = X) -> lang.Number:
    """A polynomial with the same roots as p and integer coefficients."""
    return total(monomials(primitive(p)[1], variable))


def index(residue: Residue, step: int, shift: int = 0) -> lang.Number:
    """floor(c / step) + shift, on a class whose modulus the step divides."""
    if residue.modulus % step:
        raise Mixed
    return over(total(monomials((step * shift - residue.value % step, 1))), lang.Int(step))


class Summand(NamedTuple):
    """A rational polynomial in c, times other factors."""

    coefficient: Polynomial
    factors: Factors

    def signed(self) -> list[Signed]:
        if not self.factors:
            return monomials(self.coefficient)
        content, p = primitive(self.coefficient)
        above = [lang.Int(abs(content.numerator)), total(monomials(p))]
        below = lang.Int(content.denominator)
        if product(above) is ONE:
            return [(content < 0, over(product(self.factors), below))]
        return [(content < 0, product([over(product(above), below), *self.factors]))]


# Sums of powers


def written(classes: Classes, residue: Residue) -> list[Signed]:
    """One formula for the expansions of a residue class, fastest rational power first."""
    return [part for summand in _summands(classes, residue) for part in summand.signed()]


def shortest(classes: Classes, residue: Residue) -> lang.Number:
    """The formula term by term, or over a common denominator."""
    options = [written(classes, residue)]
    if all(base.is_rational for expansion in residue.among(classes) for base in expansion):
        options.append(quotient(classes, [as_expansion((1,))] * len(classes), residue))
    return min(map(total, options), key=bulk)


def quotient(above: Classes, below: Classes, residue: Residue) -> list[Signed]:
    """above / below as one fraction. Only irrational powers keep fractions inside it."""
    if not any(residue.among(above)):
        return []
    (m, top), (n, bottom) = _cleared(above, residue), _cleared(below, residue)
    up, down = map(lang.Int, abs(m / n).as_integer_ratio())
    return [(m / n < 0, over(product([up, top]), product([down, bottom])))]


def _cleared(classes: Classes, residue: Residue) -> tuple[Fraction, lang.Number]:
    """A number and a formula with integer coefficients, the first positive, that it multiplies."""
    scale, plain = Fraction(1), [{b: p for b, p in e.items() if b.is_rational} for e in classes]

    if plain != classes and all(expansion.keys() <= {UNIT} for expansion in plain):
        plain = []

    def divided(classes: Classes) -> Classes:
        return [combine(((1 / scale,), expansion)) for expansion in classes]

    for attempt in range(3 if plain else 0):  # a power may take up other factors at a new scale
        summands = _summands(divided(plain), residue)
        if summands:
            content = abs(primitive(tuple(a for s in summands for a in s.coefficient))[0])
            scale *= Fraction(1, content.denominator) if attempt else content
    scale *= 1 if _summands(divided(classes), residue)[0].coefficient[-1] > 0 else -1
    return scale, total(written(divided(classes), residue))


def _summands(classes: Classes, residue: Residue) -> list[Summand]:
    expansions = residue.among(classes)

    def order(base: Base) -> tuple[bool, bool, Fraction, Base]:
        growth = Fraction(-base.polynomial[0]) ** (len(classes) // base.step)
        return base == UNIT, not base.is_rational, -growth * base.is_rational, base

    summands: list[Summand] = []
    for base in sorted({base for e in expansions for base in e}, key=order):
        coefficients = [e.get(base, ()) for e in expansions]
        if base.is_rational:
            for factors, p in _periodic(coefficients, residue).items():
                summands.append(scaled(p, base, residue, factors))
        elif len(set(coefficients)) > 1:
            raise Mixed
        else:
            alike: dict[Factors, Polynomial] = {}
            for j, a in reversed(list(enumerate(coefficients[0]))):
                for k, factors in _over_roots(a, base, residue) if a else ():
                    alike[factors] = plus(alike.get(factors, ()), (*[0] * j, k))
            summands += [Summand(p, factors) for factors, p in alike.items()]
    return summands


def scaled(p: Polynomial, base: Base, residue: Residue, factors: Factors = ()) -> Summand:
    """p(c) times a rational base's power, which takes up what it can: c/16 * 2^c = c * 2^(c-4)."""
    if base == UNIT:
        return Summand(p, factors)
    ratio, content, shift = Fraction(-base.polynomial[0]), primitive(p)[0], 0
    if ratio.denominator == 1 and abs(ratio) > 1:
        up, down = (sympy.multiplicity(abs(int(ratio)), abs(n)) for n in content.as_integer_ratio())
        shift = int(up - down)
    exponential = lang.Pow(constant(ratio), index(residue, base.step, shift))
    return Summand(tuple(a / ratio**shift for a in p), (exponential, *factors))


def _periodic(coefficients: Sequence[Polynomial], residue: Residue) -> dict[Factors, Polynomial]:
    """Polynomials that repeat along a class, as one for each product of a sign and a delta."""
    degree = max(map(len, coefficients))
    found: dict[Factors, list[Number]] = {}
    for j in range(degree):
        cycle = [p[j] if j < len(p) else 0 for p in coefficients]
        for factors, a in _cycle(cycle, residue):
            found.setdefault(factors, [0] * degree)[j] = a
    return {
        factors: trimmed(found[factors])
        for factors in sorted(found, key=lambda f: (len(f), str(f)))
    }


def _cycle(cycle: list[Number], residue: Residue) -> list[tuple[Factors, Number]]:
    plain = list(_deltas(cycle, residue))
    length = next(n for n in sympy.divisors(len(cycle)) if cycle == cycle[n:] + cycle[:n])
    if length % 4 != 2:
        return plain
    opposite = cycle[length // 2 :] + cycle[: length // 2]
    even = [divide(a + b, 2) for a, b in zip(cycle, opposite, strict=True)]
    odd = [(a - b) * (-1) ** t for t, (a, b) in enumerate(zip(cycle, even, strict=True))]
    sign = lang.Pow(lang.Int(-1), index(residue, residue.modulus))
    split = [*_deltas(even, residue), *(((sign, *f), a) for f, a in _deltas(odd, residue))]
    return split if len(split) <= len(plain) or length == 2 else plain


def _deltas(cycle: list[Number], residue: Residue) -> Iterator[tuple[Factors, Number]]:
    """The commonest value, and a delta for each remainder of c at which there is another."""
    for modulus in sympy.divisors(len(cycle) * residue.modulus):
        pairs = {((residue.value + residue.modulus * t) % modulus, a) for t, a in enumerate(cycle)}
        if len(pairs) == len(dict(pairs)):
            break
    counts = Counter(a for _, a in pairs)
    usual = min(counts, key=lambda a: (-counts[a], abs(a), a))
    if usual:
        yield (), usual
    for remainder, a in sorted(pairs):
        if a != usual:
            yield (lang.Delta(lang.Int(remainder), lang.Mod(C, lang.Int(modulus))),), a - usual


# Irrational roots


def coordinates(a: Number) -> Polynomial:
    """An element of a base's field, as a polynomial in the root."""
    return in_powers(a) if type(a) is Algebraic else (a,)


def real_quadratic_roots(base: Base) -> list[sympy.Expr]:
    """The roots in radicals, the greater first, if there are two and they are real."""
    if len(base.polynomial) != 3:
        return []
    q, p = (sympy.Rational(a) for a in base.polynomial[:2])
    return [(-p + side * sympy.sqrt(p * p - 4 * q)) / 2 for side in (1, -1)] * bool(p * p > 4 * q)


def surd(a: Number, root: sympy.Expr) -> tuple[Fraction, lang.Number]:
    """a at a quadratic root, as a number times a sum with integer coefficients."""
    rational, rest = sympy.expand(poly(coordinates(a)).as_expr(root)).as_coeff_Add()
    multiple, radical = rest.as_coeff_Mul()
    content, (m, n) = primitive(
        (Fraction(multiple.p, multiple.q), Fraction(rational.p, rational.q))
    )
    if n == 0:
        return content * m, from_sympy(radical)
    irrational = [(m < 0, product([lang.Int(abs(m)), from_sympy(radical)]))] * (m != 0)
    return content, total([(False, lang.Int(n)), *irrational])


def number_at(a: Number, root: sympy.Expr) -> lang.Number:
    content, rest = surd(a, root)
    return total(Summand((content,), (rest,)).signed())


def generator(base: Base) -> Number:
    return at_root((0, 1), base.polynomial)


def _over_roots(a: Number, base: Base, residue: Residue) -> Iterator[tuple[Fraction, Factors]]:
    """The sum of a * y^floor(c / step) over the roots y: Binet's way if it can, else a rootsum."""
    y = generator(base)
    if roots := real_quadratic_roots(base):
        shift = min(range(-_REACH, _REACH + 1), key=lambda k: (_height(a * _raised(y, -k)), abs(k)))
        for root in roots:
            content, rest = surd(a * _raised(y, -shift), root)
            yield content, (rest, lang.Pow(number_at(y, root), index(residue, base.step, shift)))
        return
    content, weight, shift = _simplest(a, base)
    summand = product([weight, lang.Pow(X, index(residue, base.step, shift))])
    yield content, (lang.RootSum(polynomial(base.polynomial), summand),)


def _raised(y: Number, n: int) -> Number:
    return prod([y if n > 0 else 1 / y] * abs(n))


def _height(a: Number) -> int:
    return sum(3 + abs(n).bit_length() for n in primitive(coordinates(a))[1] if n)


@cache
def _simplest(a: Number, base: Base) -> tuple[Fraction, lang.Number, int]:
    """a as number * fraction(y) * y^shift, with small coefficients.

    Partial fractions divide by the polynomial's derivative, so that is the denominator to try.
    """
    y = generator(base)
    slope = primitive(tuple(i * b for i, b in enumerate(base.polynomial))[1:])[1]
    derivative = at_root(slope, base.polynomial)
    options = []
    for n in range(4):
        b = a * _raised(derivative, n) * _raised(y, -_REACH)
        for shift in range(_REACH, -_REACH - 1, -1):
            options.append(((_height(b) + _height(derivative) * (n > 0), n, abs(shift)), shift, b))
            b *= y
    (_, n, _), shift, b = min(options, key=lambda option: option[0])
    content, p = primitive(coordinates(b))
    below = power(total(monomials(slope, X)), n)
    return content, over(total(monomials(p, X)), below), shift


def as_expansion(p: Polynomial) -> Expansion:
    return {UNIT: p} if p else {}
