"""A number that depends on c, as a quotient of two tails along an arithmetic progression."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, reduce
from math import prod
from operator import mul
from typing import NamedTuple, TypeVar

from certify.kernel import limits
from certify.kernel.generating.sums import tail_by_series
from certify.kernel.limits import Undecided, Undefined
from certify.kernel.meaning import evaluation
from certify.kernel.meaning.alphabet import passing
from certify.kernel.meaning.evaluation import compare, linear, power, real, remainder, whole
from certify.kernel.numbers import algebraic
from certify.kernel.numbers.algebraic import Algebraic, Number
from certify.kernel.numbers.polynomials import divide
from certify.kernel.numbers.radicals import conjugate
from certify.kernel.sequences import tails
from certify.kernel.sequences.growth import eventual_sign, negligible
from certify.kernel.sequences.roots import UNIT, powered, union
from certify.kernel.sequences.tails import Split, Tail, delayed, fixed, product_of, spectrum
from certify.kernel.sequences.values import call, number
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import contains, free, memoized, minus

Answer = TypeVar("Answer")
_ONE = fixed(1)


class Line(NamedTuple):
    """c = first + step * n; inside a sum over roots, x is the root."""

    first: Number
    step: int
    x: Number = None

    def at(self, n: int) -> Number:
        return self.first + self.step * n

    def reaching(self, value: int) -> int:
        """The least n from which a rising line is at least this value."""
        return int(-((self.first - value) // self.step))


class Quotient(NamedTuple):
    """For every n >= start, the term has the value top(n) / bottom(n), and bottom(n) is not 0.

    The bottom is kept in factors, so that a sum does not repeat those that its parts share.
    """

    top: Tail
    divisors: tuple[Tail, ...] = ()  # none starts later than the top

    @property
    def start(self) -> int:
        return self.top.start

    @property
    def bottom(self) -> Tail:
        return _product(*self.divisors).later(self.start)

    def later(self, start: int) -> Quotient:
        """Whatever is left out of an expansion still has to have a value: its start is kept."""
        return Quotient(self.top.later(start), self.divisors)

    def tail(self) -> Tail:
        if self.divisors:
            raise Undecided("a quotient of sequences cannot be used here")
        return self.top

    def sign(self) -> tuple[int, int]:
        """The sign from some index on, and that index."""
        signs, starts = zip(*map(eventual_sign, (self.top, *self.divisors)), strict=True)
        return prod(signs), max(starts)

    def require_real(self) -> None:
        """The imaginary part of a tail obeys the same rule as the tail."""
        for u in self.top, self.bottom:
            for n in range(u.order):
                real(u.at(u.start + n))

    def tends_to_zero(self) -> bool:
        """A complex number tends to 0 just when its product with its conjugate does."""
        top, bottom = self.top, self.bottom
        try:
            return negligible(top, bottom)
        except Undecided:
            if all(x == conjugate(x) for x in map(top.at, range(top.start, top.start + top.order))):
                raise
        mirrored = top._replace(at=lambda n: conjugate(top.at(n)))
        return negligible(top.times(mirrored), bottom.times(bottom))

    def plus(self, other: Quotient) -> Quotient:
        ours, theirs = Counter(self.divisors), Counter(other.divisors)
        lacking, spare = tuple((theirs - ours).elements()), tuple((ours - theirs).elements())
        top = _product(self.top, *lacking).plus(_product(other.top, *spare))
        return Quotient(top, self.divisors + lacking)

    def times(self, other: Quotient) -> Quotient:
        return Quotient(_product(self.top, other.top), self.divisors + other.divisors)

    def reciprocal(self) -> Quotient:
        if self.top.constant:
            inverse = fixed(power(self.top.first(), -1), self.start)
            return Quotient(_product(inverse, *self.divisors))
        side, start = eventual_sign(self.top)
        if side == 0:
            raise Undefined("a divisor is zero for endlessly many c")
        return Quotient(self.bottom.later(start), (self.top,))


@cache
def _product(*factors: Tail) -> Tail:
    return reduce(Tail.times, factors) if factors else _ONE


@memoized
def _reciprocal(term: lang.Number, line: Line) -> Quotient:
    if isinstance(term, lang.Mul):
        return _reciprocal(term.left, line).times(_reciprocal(term.right, line))
    return expand(term, line).reciprocal()


def holds(condition: lang.Condition, line: Line) -> tuple[bool, int]:
    """Whether a condition holds from some index on or else fails from there on, and that index."""
    match condition:
        case lang.Cmp(op, a, b):
            if op not in ("==", "!=") and (contains(a, lang.Root) or "x" in free(a)):
                expand(a, line).require_real()  # the sign of the difference shows that b is too
            difference = expand(minus(a, b), line)
            if difference.top.constant and not difference.divisors:
                return compare(op, difference.top.first(), 0), difference.start
            side, start = difference.sign()
            return compare(op, side, 0), start
        case lang.And(one, other) | lang.Or(one, other):
            first, start = holds(one, line)
            if first == isinstance(condition, lang.Or):
                return first, start
            second, also = holds(other, line)
            return second, max(start, also)
        case lang.Not(operand):
            truth, start = holds(operand, line)
            return not truth, start
    return True, 0


@memoized
def expand(term: lang.Number, line: Line) -> Quotient:
    limits.spend(200)
    if "c" not in free(term) or line.step == 0:
        names = {"c": line.first} | ({} if line.x is None else {"x": line.x})
        return Quotient(fixed(number(term, names)))
    match term:
        case lang.Var():
            return Quotient(Tail(line.at, 0, UNIT, 2))
        case lang.Add(a, b):
            return expand(a, line).plus(expand(b, line))
        case lang.Mul(a, b):
            return expand(a, line).times(expand(b, line))
        case lang.Div(a, b):
            return expand(a, line).times(_reciprocal(b, line))
        case lang.If(condition, a, b):
            truth, start = holds(condition, line)
            return expand(a if truth else b, line).later(start)
        case lang.Abs(a):
            return expand(a, line).times(Quotient(fixed(*expand(a, line).sign())))
        case lang.Pow(base, exponent):
            exponents, start = _index(exponent, line)
            return _power(expand(base, line).later(start), exponents)
        case lang.Mod(a, modulus) if "c" not in free(modulus):
            return Quotient(_remainder(expand(a, line).tail(), expand(modulus, line).top.first()))
        case lang.Counted(series, size):
            sizes, start = affine(size, line)
            return Quotient(_count(series, sizes)).later(start)
        case lang.Call(lang.Formula(body), index):
            indices, start = _index(index, line)
            return expand(body, indices).later(start)
        case lang.Call(lang.Recurrence() as sequence, index):
            indices, start = _index(index, line)
            return Quotient(_recurrence(sequence, indices, start))
        case lang.Binomial() | lang.Summation() | lang.Coefficient():
            return Quotient(tail_by_series(term, line.first, line.step, tail_of))
        case lang.RootSum(polynomial, body):
            root, x = evaluation.summed_root(polynomial)
            each = expand(body, line._replace(x=x)).tail()
            return Quotient(each._replace(at=cache(lambda n: algebraic.trace(each.at(n), root))))
    raise Undecided(f"'{term.tag}' of something that depends on c is outside the method")


def tail_of(term: lang.Number) -> Tail:
    """For c = 0, 1, 2, ..."""
    return expand(term, Line(0, 1)).tail()


def affine(term: lang.Number, line: Line) -> tuple[Line, int]:
    """The line of a term's values, which has an integer step, and the n from which it holds."""
    u = expand(term, line).tail()
    first, second = u.first(), u.at(u.start + 1)
    if u.roots != UNIT or u.repeats > 2 or Algebraic in (type(first), type(second)):
        raise Undecided("a size, an index or an exponent is not affine in c")
    step = second - first
    if step.denominator > 1:
        raise Split(step.denominator)
    return Line(divide(first - step * u.start, 1), int(step)), u.start


def _index(term: lang.Number, line: Line) -> tuple[Line, int]:
    values, start = affine(term, line)
    whole(values.first, "an index or an exponent")
    return values, start


def _power(base: Quotient, exponents: Line) -> Quotient:
    if base.top.constant and not base.divisors:
        return Quotient(_exponential(base.top.first(), exponents, base.start))
    if exponents.step or abs(exponents.first) > limits.DEGREE:
        raise Undecided("a power needs a constant base, or a small constant exponent")
    factor = base.reciprocal() if exponents.first < 0 else base
    factors = [factor] * abs(exponents.first)
    return reduce(Quotient.times, factors, Quotient(_ONE)).later(base.start)


def _exponential(x: Number, exponents: Line, start: int) -> Tail:
    """The powers obey the polynomial of their ratio. If that has the root 0, as for x = 0, they
    have a value only once the exponent is at least 0, and the root shows for some terms more."""
    if exponents.step == 0:
        return fixed(power(x, exponents.first), start)
    rule, zeros = delayed(algebraic.vanishing(power(x, exponents.step)))
    if zeros:
        start = max(start, exponents.reaching(0) + zeros)
    return Tail(cache(lambda n: power(x, exponents.at(n))), start, *spectrum((rule,)))


def _remainder(u: Tail, modulus: Number) -> Tail:
    """Under a rule with integer coefficients, the last few remainders fix all later ones."""
    rule = product_of(sorted(u.roots) * u.repeats)
    if any(a.denominator > 1 for a in rule):
        raise Undecided("a remainder of a sequence with a fractional ratio")
    state = tuple(remainder(u.at(u.start + n), modulus) for n in range(u.order))
    seen: dict[tuple[Number, ...], int] = {}
    while state not in seen:
        limits.within(len(seen) * len(rule), limits.SIZE, "remainders in search of a period")
        seen[state] = len(seen)
        state = (*state[1:], -sum(map(mul, rule, state)) % modulus)
    if len(seen) - seen[state] > 1:
        raise Split(len(seen) - seen[state])
    return fixed(divide(state[0], 1), u.start + seen[state])


def _count(term: lang.Series, sizes: Line) -> Tail:
    series = tails.series_of(term)
    if sizes.step == 0 or sizes.first.denominator > 1:
        return fixed(series.at(sizes.first))
    if sizes.step < 0:  # the size ends up below that of every tuple
        return fixed(0, max(0, (sizes.first - series.base) // -sizes.step + 1))
    roots, repeats = spectrum(series.factors)
    start = max(0, sizes.reaching(series.since))
    return Tail(lambda n: series.at(sizes.at(n)), start, powered(roots, sizes.step), repeats)


def _recurrence(sequence: lang.Recurrence, indices: Line, start: int) -> Tail:
    """The solution has the roots of the recurrence, and those of what is added at each step, in
    any residue class. Where they meet, the multiplicities add up.

    It has a value at `start`, where it is evaluated. From there on all that is added has one.
    """
    if indices.step < 0:
        raise Undefined("a recurrence has no value before its first")
    if indices.step == 0:
        return fixed(call(sequence, indices.first), start)
    order = len(sequence.initial)
    own_rule, forcing = [0] * order + [1], fixed(0, start)
    for atom, coefficient in linear(sequence.rule).items():
        if isinstance(atom, lang.Previous) and 1 <= atom.back <= order:
            own_rule[order - atom.back] = -coefficient
        elif "<previous>" in free(atom):
            raise Undecided("a recurrence has to be linear, with constant coefficients")
        else:
            for r in range(indices.step):
                forcing = forcing.plus(expand(atom, Line(indices.first + r, indices.step)).tail())
    start = max(forcing.start, indices.reaching(sequence.first + order))
    call(sequence, indices.at(start))
    roots, repeats = spectrum((delayed(tuple(own_rule))[0],))
    roots = union(forcing.roots, powered(roots, indices.step))
    return Tail(lambda n: call(sequence, indices.at(n)), start, roots, forcing.repeats + repeats)


def along(scope: lang.Condition, question: Callable[[Line], Answer]) -> Iterator[Answer]:
    """The answer on each of some progressions that hold all but finitely many c of the range."""
    lines = [Line(span.first, span.step) for span in passing(scope) if span.length is None]
    for line in lines:  # the list grows as classes are split
        try:
            answer = question(line)
        except Split as split:
            [k] = split.args
            limits.within(line.step * k, limits.PERIOD, "residue classes of c")
            lines += [Line(line.at(r), line.step * k) for r in range(k)]
        else:
            yield answer
