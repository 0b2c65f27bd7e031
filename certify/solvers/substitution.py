"""Closed forms in sympy's polynomial rings, one residue class at a time.

On the class n = first + period * k, a closed form is a sum of polynomials in k times k-th powers.
Distinct rational bases are independent, so such a sum is zero just when each polynomial is.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from sympy import QQ, ring

from certify.kernel import limits
from certify.kernel.meaning.evaluation import value
from certify.kernel.numbers.polynomials import power_sums
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import free

_RING, _K, _X = ring("k, x", QQ)
_ROOTS = ring("x", QQ)[0]
_PLAIN = (None, _RING.one)

# (the polynomial whose roots x are summed over, or None; the base) -> the coefficient
Sum = dict[tuple[Any, Any], Any]


class Unsupported(Exception):
    """The formula is not a sum of polynomials times powers."""


class Formula:
    """A bare term without sequences, whose conditions have this period from `start` on."""

    def __init__(self, term: lang.Number, start: int, period: int) -> None:
        self.start, self.period = start, period
        self.classes = [_Class(start + r, period).expand(term) for r in range(period)]

    def _shifted(self, offset: int) -> Sum:
        """The formula at start + offset + period * k."""
        steps, residue = divmod(offset, self.period)
        return _collect(
            (key, coefficient.compose(_K, _K + steps) * key[1] ** steps)
            for key, coefficient in self.classes[residue].items()
        )

    def value(self, n: int) -> Fraction:
        total = Fraction(0)
        for (roots, _), coefficient in self._shifted(n - self.start).items():
            sums = [1] if roots is None else _power_sums(roots)
            total += sum(_exact(a) * sums[i] for (j, i), a in coefficient.terms() if j == 0)
        return total

    def satisfies(self, rule: Sequence[Fraction]) -> bool:
        """Whether sum(rule[i] * formula(n + i)) vanishes identically on every class."""
        shifts = [self._shifted(offset) for offset in range(self.period + len(rule))]
        return not any(
            _collect(
                (key, coefficient * QQ(a.numerator, a.denominator))
                for i, a in enumerate(rule, residue)
                for key, coefficient in shifts[i].items()
            )
            for residue in range(self.period)
        )


class _Class:
    """Expands terms at c = first + period * k; inside a rootsum, modulo its polynomial."""

    def __init__(self, first: int, period: int, modulus: Any = None) -> None:
        self.first, self.period, self.modulus = first, period, modulus

    def expand(self, term: lang.Number) -> Sum:
        match term:
            case lang.Int(n):
                return _constant(_RING(n))
            case lang.Var(name):
                return _constant(_X if name == "x" else self.first + self.period * _K)
            case lang.Add(a, b):
                return _collect([*self.expand(a).items(), *self.expand(b).items()])
            case lang.Mul(a, b):
                return self._times(self.expand(a), self.expand(b))
            case lang.Div(a, b):
                return self._times(self.expand(a), _constant(self._power(self._fixed(b), -1)))
            case lang.If(condition, a, b):
                return self.expand(a if value(condition, {"c": self.first}) else b)
            case lang.Mod():
                remainder = value(term, {"c": self.first})
                return _constant(_RING(QQ(remainder.numerator, remainder.denominator)))
            case lang.Pow(base, exponent) if "c" in free(base):
                growth, degree = self._line(exponent)
                inner, product = self.expand(base), _constant(_RING.one)
                if growth or not 0 <= degree <= limits.DEGREE:
                    raise Unsupported
                for _ in range(degree):
                    product = self._times(product, inner)
                return product
            case lang.Pow(base, exponent):
                fixed, (slope, constant) = self._fixed(base), self._line(exponent)
                return {(None, self._power(fixed, slope)): self._power(fixed, constant)}
            case lang.RootSum(polynomial, summand) if self.modulus is None:
                roots = self._fixed(polynomial).monic()
                inner = _Class(self.first, self.period, roots).expand(summand)
                return _collect(((roots, base % roots), a) for (_, base), a in inner.items())
        raise Unsupported

    def _polynomial(self, term: lang.Number) -> Any:
        expanded = self.expand(term)
        if expanded.keys() - {_PLAIN}:
            raise Unsupported
        return expanded.get(_PLAIN, _RING.zero)

    def _fixed(self, term: lang.Number) -> Any:
        """A term that is not zero and does not vary on the class."""
        polynomial = self._polynomial(term)
        if polynomial.degree(_K) != 0:
            raise Unsupported
        return polynomial

    def _line(self, term: lang.Number) -> tuple[int, int]:
        line = self._polynomial(term)
        slope, constant = _exact(line.coeff(_K)), _exact(line.coeff(1))
        if line != int(slope) * _K + int(constant):
            raise Unsupported
        return int(slope), int(constant)

    def _power(self, base: Any, n: int) -> Any:
        if n < 0 and base.is_ground:
            base = _RING(1 / base.LC)
        elif n < 0:
            if self.modulus is None:
                raise Unsupported
            inverse, common = base.set_ring(_ROOTS).half_gcdex(self.modulus.set_ring(_ROOTS))
            if common != 1:
                raise Unsupported
            base = inverse.set_ring(_RING)
        return self._reduced(base ** abs(n))

    def _reduced(self, polynomial: Any) -> Any:
        return polynomial if self.modulus is None else polynomial % self.modulus

    def _times(self, left: Sum, right: Sum) -> Sum:
        if any(roots for roots, _ in left) and any(roots for roots, _ in right):
            raise Unsupported
        return _collect(
            ((p or q, self._reduced(a * b)), self._reduced(u * v))
            for (p, a), u in left.items()
            for (q, b), v in right.items()
        )


def _constant(polynomial: Any) -> Sum:
    return {_PLAIN: polynomial} if polynomial else {}


def _collect(parts: Iterable[tuple[tuple[Any, Any], Any]]) -> Sum:
    total: Sum = {}
    for key, coefficient in parts:
        total[key] = total.get(key, _RING.zero) + coefficient
    reduced = {key: a if key[0] is None else a % key[0] for key, a in total.items()}
    return {key: a for key, a in reduced.items() if a}


def _exact(number: Any) -> Fraction:
    return Fraction(int(number.numerator), int(number.denominator))


def _power_sums(roots: Any) -> list[Fraction]:
    degree = roots.degree(_X)
    return power_sums(tuple(_exact(roots.coeff(_X**i)) for i in range(degree + 1)), degree)
