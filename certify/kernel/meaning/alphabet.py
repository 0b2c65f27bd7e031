"""Finitely many classes of integers, on each of which an expression is affine."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable
from functools import cache
from itertools import count, islice, pairwise
from math import lcm
from typing import NamedTuple

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.meaning.evaluation import multiplied, passes, power, rational, value, whole
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.polynomials import divide
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import free, memoized, minus

Classes = int  # a set of classes of one alphabet, with a bit for each


class Span(NamedTuple):
    """first, first + step, ...: `length` integers, or endless (downwards if step < 0)."""

    first: int
    step: int
    length: int | None

    @property
    def last(self) -> int:
        """The last of finitely many; the first of endlessly many."""
        return self.first + self.step * ((self.length or 1) - 1)

    def values(self, slope: Number = 0) -> Iterable[int]:
        """All of them; if they are finitely many, in order of increasing slope * x."""
        if self.length is None:
            return count(self.first, self.step)
        values = range(self.first, self.first + self.step * self.length, self.step)
        return reversed(values) if slope < 0 else values

    def extremes(self, slope: Number, constant: Number) -> tuple[Number | None, Number | None]:
        """The least and the greatest value of slope * x + constant; None where there is none."""
        start, change = slope * self.first + constant, slope * self.step
        end = slope * self.last + constant if self.length or not change else None
        return (start, end) if change >= 0 else (end, start)


class Alphabet:
    """The integers, cut just below each of `cuts` and split by residue."""

    def __init__(self, cuts: tuple[int, ...], modulus: int) -> None:
        self.cuts, self.modulus, self._edges = cuts, modulus, cuts or (0,)
        limits.within(modulus, limits.CLASSES, "classes of integers")
        self.spans = [Span(self._edges[0] - 1 - r, -modulus, None) for r in range(modulus)]
        for low, high in pairwise(self._edges):
            firsts = range(low, min(high, low + modulus))
            self.spans += [Span(x, modulus, (high - x - 1) // modulus + 1) for x in firsts]
            limits.within(len(self.spans), limits.CLASSES, "classes of integers")
        self.spans += [Span(self._edges[-1] + r, modulus, None) for r in range(modulus)]
        limits.spend(20 * len(self.spans))
        self._bits = {self._key(span.first): 1 << i for i, span in enumerate(self.spans)}
        self.everything: Classes = (1 << len(self.spans)) - 1
        self.class_of, self.spans_in = cache(self._class_of), cache(self._spans_in)
        self.samples, self.preimages = cache(self._samples), cache(self._preimages)
        self.passing = cache(self._passing)

    def _key(self, x: int) -> tuple[int, int]:
        return bisect_right(self._edges, x), x % self.modulus

    def _class_of(self, x: int) -> Classes:
        return self._bits[self._key(x)]

    def _spans_in(self, classes: Classes) -> list[Span]:
        limits.spend(len(self.spans))
        return [
            span for span, bit in zip(self.spans, bin(classes)[:1:-1], strict=False) if bit == "1"
        ]

    def _samples(self, classes: Classes) -> list[tuple[int, Classes]]:
        """An entry of each of these classes, with its class."""
        return [(span.first, self.class_of(span.first)) for span in self.spans_in(classes)]

    def _passing(self, test: lang.Condition) -> Classes:
        """The classes of the entries b that pass a test which is constant on each class."""
        return sum(own for x, own in self.samples(self.everything) if passes(test, x))

    def _preimages(self, other: Alphabet, sign: int, shift: int) -> Callable[[Classes], Classes]:
        """From the other's classes of sign * x + shift to the classes of x, which are finer."""
        pairs = [
            (other.class_of(sign * x + shift), own) for x, own in self.samples(self.everything)
        ]

        @cache
        def preimage(classes: Classes) -> Classes:
            limits.spend(len(pairs))
            return sum([own for image, own in pairs if image & classes])

        return preimage

    def points(self, degree: int) -> list[int]:
        """Entries at which only the polynomial 0 vanishes, on each class and up to this degree."""
        return [x for span in self.spans for x in islice(span.values(), degree + 1)]

    def before(self, sign: int, shift: int) -> Alphabet:
        """The classes of x that fix the class of sign * x + shift."""
        cuts = (k - shift if sign > 0 else shift + 1 - k for k in self.cuts)
        return refine(cuts=cuts, modulus=self.modulus)


_alphabet = cache(Alphabet)


def refine(*parts: Alphabet, cuts: Iterable[int] = (), modulus: int = 1) -> Alphabet:
    """The coarsest alphabet that tells apart all that these do."""
    joined = tuple(sorted(set(cuts).union(*(part.cuts for part in parts))))
    return _alphabet(joined, lcm(modulus, *(part.modulus for part in parts)))


@memoized
def regions(sets: frozenset[Classes]) -> list[Classes]:
    """The union of some sets of classes, in pieces that each lie inside or outside of each set."""
    pieces: list[Classes] = []
    for classes in sorted(sets):
        limits.spend(3 * len(pieces))
        fresh = classes & ~sum(pieces)
        halves = (side for piece in pieces for side in (piece & classes, piece & ~classes))
        pieces = [piece for piece in (*halves, fresh) if piece]
    return pieces


@memoized
def _shape(term: lang.Number | lang.Condition, name: str) -> tuple[Alphabet, int, int]:
    """Classes, d and D: on each class, D * term is an integer polynomial of degree at most d.

    A condition has degree 0. Other variables stand for integers that are held fixed.
    """
    match term:
        case lang.Var(own):
            return refine(), int(own == name), 1
        case lang.Always() | lang.Cmp() | lang.And() | lang.Or() | lang.Not() if not free(term):
            return refine(), 0, 1
        case _ if not free(term):
            return refine(), 0, rational(term).denominator
        case lang.Cmp(op, left, right):
            return _signs(minus(left, right), op, name), 0, 1
        case lang.Abs(inner):
            _, degree, scale = _shape(inner, name)
            return _signs(inner, ">=", name), degree, scale
        case lang.Div(inner, k) if not free(k) and rational(k):
            classes, degree, scale = _shape(inner, name)
            return classes, degree, scale * abs(rational(k).numerator)
        case lang.Mod(inner, k) if not free(k) and rational(k) > 0:
            classes, degree, scale = _shape(inner, name)
            period = scale * whole(rational(k), "a modulus")  # that of any integer polynomial
            return refine(classes, modulus=period if degree else 1), 0, scale
        case lang.Pow(inner, k) if not free(k) and 0 <= rational(k) <= limits.DEGREE:
            classes, degree, scale = _shape(inner, name)
            return classes, degree * int(rational(k)), power(scale, rational(k))
        case lang.Add() | lang.Mul() | lang.If() | lang.And() | lang.Or() | lang.Not():
            parts, degrees, scales = zip(*(_shape(x, name) for x in term.fields), strict=True)
            if isinstance(term, lang.Mul):
                return refine(*parts), sum(degrees), multiplied(*scales)
            return refine(*parts), max(degrees), lcm(*scales)
    raise Undecided(f"an expression in {name} is not built from comparisons and remainders")


def _signs(term: lang.Number, op: str, name: str) -> Alphabet:
    """Classes on each of which `term op 0` is constant."""
    classes, degree, _ = _shape(term, name)
    cuts = []
    for span in affine_classes(term, name).spans if degree else ():
        slope, constant = line(term, name, span)
        if slope:
            cuts += _cuts(divide(-constant, slope), op, slope > 0)
    return refine(classes, cuts=cuts)


def _cuts(zero: Number, op: str, rising: bool) -> list[int]:
    """Where `x op zero` changes, or its mirror image for a falling function."""
    up_to, below = zero // 1 + 1, -(-zero // 1)
    if op in ("==", "!="):
        return [below, up_to]
    return [below if (op in (">=", "<")) == rising else up_to]


def polynomial_classes(term: lang.Number | lang.Condition, name: str) -> tuple[Alphabet, int]:
    """Classes on each of which the term is a polynomial, and a bound on its degree."""
    return _shape(term, name)[:2]


def affine_classes(term: lang.Number | lang.Condition, name: str) -> Alphabet:
    """Classes on each of which a number is affine, or a condition is constant."""
    classes, degree, _ = _shape(term, name)
    if degree > 1:
        raise Undecided(f"an expression is not affine in {name}")
    return classes


def line(term: lang.Number, name: str, span: Span) -> tuple[Number, Number]:
    """The slope and the constant of a term on one of its affine classes."""
    start = value(term, {name: span.first})
    if span.length == 1:
        return 0, start
    slope = divide(value(term, {name: span.first + span.step}) - start, span.step)
    return slope, divide(start - slope * span.first, 1)


@memoized
def straight(term: lang.Number, name: str) -> tuple[Number, Number]:
    """The slope and the constant of a term that is affine on all the integers."""
    lines = {line(term, name, span) for span in affine_classes(term, name).spans}
    if len(lines) != 1:
        raise Undecided(f"an expression is not affine in {name}")
    return lines.pop()


@memoized
def passing(condition: lang.Condition, name: str = "c") -> tuple[Span, ...]:
    """The integers that pass a condition."""
    spans = affine_classes(condition, name).spans
    return tuple(span for span in spans if value(condition, {name: span.first}))
