"""Sets of integer points in pieces, on each of which an expression is affine.

A *cone* gives each variable as a *form* (a0, a1, a2, ...), which is a0 + a1 m1 + a2 m2 + ... in
parameters m1, m2, ... that run through 0, 1, 2, ... Each point comes from one choice of the
parameters that occur. For example, 3 <= k <= c is the cone c = 3 + m1 + m2, k = 3 + m2.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from itertools import permutations
from typing import NoReturn, TypeVar

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.meaning.evaluation import power, remainder, whole
from certify.kernel.numbers.algebraic import Algebraic, Number
from certify.kernel.numbers.polynomials import divide
from certify.kernel.sequences.values import number
from certify.kernel.terms import lang
from certify.kernel.terms.lang import C
from certify.kernel.terms.rewriting import Sort, constant, free, minus, replace

Form = tuple[Number, ...]
Cone = Mapping[str, Form]
Answer = TypeVar("Answer")


class Cut(Exception):
    """A question has one answer only on each of some pieces of a cone. A piece (i, form) is what
    the cone becomes with that form in place of mi; the form is given by its non-zero places."""

    def __init__(self, *parts: tuple[int, dict[int, int]]) -> None:
        super().__init__()
        self.parts = parts


class NotAffine(Undecided):
    """An expression is not built from comparisons and remainders."""


def pieces(cone: Cone, question: Callable[[Cone], Answer]) -> Iterator[tuple[Cone, Answer]]:
    """Cones that partition this one, each with the answer on it."""
    waiting = [cone]
    while waiting:
        limits.spend(300)
        piece = waiting.pop()
        try:
            answer = question(piece)
        except Cut as cut:
            limits.spend(50 * len(cut.parts))
            waiting += (_changed(piece, *part) for part in reversed(cut.parts))
        else:
            yield piece, answer


def _changed(cone: Cone, i: int, new: dict[int, int]) -> Cone:
    return {
        name: tuple(a * (j != i) + form[i] * new.get(j, 0) for j, a in enumerate(form))
        for name, form in cone.items()
    }


def parameters(*forms: Form) -> list[int]:
    return [i for i, column in enumerate(zip(*forms, strict=True)) if i and any(column)]


def dimension(cone: Cone) -> int:
    return len(parameters(*cone.values()))


def cut_by_residue(i: int, modulus: int) -> NoReturn:
    limits.within(modulus, limits.PERIOD, "residue classes of a variable")
    raise Cut(*((i, {0: r, i: modulus}) for r in range(modulus)))


def with_whole_steps(form: Form) -> Form:
    """The form, once it changes only by integers."""
    for i in parameters(form):
        if form[i].denominator > 1:
            cut_by_residue(i, form[i].denominator)
    return tuple(divide(a, 1) for a in form)


def merged(cone: Cone, *forms: Form) -> tuple[Cone, Cone] | None:
    """Two cones whose difference is this one, and in which the forms have a parameter less.

    Let the forms depend on mi and mj only through n = mi + mj. Then mj runs from 0 to n, which is
    from 0 on, less from n + 1 on. Of the two, mj has to be the one that raises the exponents more,
    so that each cone has a series.
    """
    for i, j in permutations(parameters(*forms), 2):
        pairs = [(form[i], form[j]) for form in forms]
        ratio = next(Fraction(b, a) for a, b in pairs if a)
        if ratio > 0 and all(a * ratio == b for a, b in pairs):
            _level(i, j, ratio)
            if (cone["<x>"][j], cone["<y>"][j]) > (cone["<x>"][i], cone["<y>"][i]):
                whole = _changed(cone, i, {i: 1, j: -1})
                return whole, _changed(whole, j, {0: 1, i: 1, j: 1})
    return None


def _level(i: int, j: int, ratio: Fraction) -> None:
    """Cut until mj counts as much as mi, given that it counts `ratio` times as much."""
    if ratio.numerator > 1:
        cut_by_residue(i, ratio.numerator)
    if ratio.denominator > 1:
        cut_by_residue(j, ratio.denominator)


def _never_negative(form: Form) -> bool:
    """True if the form is never negative, and False if it always is.

    A rising and a falling parameter are brought to the same rate and compared: in each case one
    of them drops out of the form. Then only the first few values of one can have another sign.
    """
    rising, falling = ([i for i in parameters(form) if side * form[i] > 0] for side in (1, -1))
    if not (falling if form[0] >= 0 else rising):
        return bool(form[0] >= 0)
    if rising and falling:
        i, j = rising[0], falling[0]
        _level(i, j, Fraction(-form[j], form[i]))
        raise Cut((i, {i: 1, j: 1}), (j, {0: 1, i: 1, j: 1}))
    i = max(rising + falling, key=lambda i: abs(form[i]))
    count = -(form[0] // form[i]) if rising else form[0] // -form[i] + 1
    limits.within(count, limits.SIZE, "values of a variable that are taken one by one")
    raise Cut(*((i, {0: n}) for n in range(count)), (i, {0: count, i: 1}))


def holds(condition: lang.Condition, cone: Cone) -> bool:
    """Whether a condition holds throughout the cone, or else nowhere in it."""
    match condition:
        case lang.Cmp(op, a, b):
            difference = form_of(minus(a, b), cone)
            sides = {"<": (1,), ">=": (1,), ">": (-1,), "<=": (-1,)}.get(op, (1, -1))
            found = all(_never_negative(_scaled(difference, side)) for side in sides)
            return found == (op in (">=", "<=", "=="))
        case lang.And(one, other):
            return holds(one, cone) and holds(other, cone)
        case lang.Or(one, other):
            return holds(one, cone) or holds(other, cone)
        case lang.Not(operand):
            return not holds(operand, cone)
    return True


def _scaled(form: Form, factor: Number) -> Form:
    return tuple(a * factor for a in form)


def is_fixed(term: lang.Number, cone: Cone) -> bool:
    """Whether none of the term's variables changes in the cone."""
    return not any(any(cone[name][1:]) for name in free(term) if name in cone)


def fixed_value(term: lang.Number, cone: Cone) -> Number:
    found = number(term, {name: form[0] for name, form in cone.items()})
    if type(found) is Algebraic:
        raise NotAffine("beside a second variable, a sum or a binomial, numbers must be rational")
    return found


def form_of(term: lang.Number, cone: Cone) -> Form:
    """The term's value throughout the cone."""
    limits.spend(30)
    zeros = (0,) * (len(cone["c"]) - 1)
    match term:
        case _ if is_fixed(term, cone):
            return fixed_value(term, cone), *zeros
        case lang.Var(name):
            return cone[name]
        case lang.Add(a, b):
            return tuple(map(sum, zip(form_of(a, cone), form_of(b, cone), strict=True)))
        case lang.Mul(a, b):
            factor, own = sorted((form_of(a, cone), form_of(b, cone)), key=parameters)
            if not parameters(factor):
                return _scaled(own, factor[0])
        case lang.Div(a, b) if is_fixed(b, cone):
            return _scaled(form_of(a, cone), power(fixed_value(b, cone), -1))
        case lang.Mod(a, b) if is_fixed(b, cone):
            own, modulus = form_of(a, cone), fixed_value(b, cone)
            rest = remainder(own[0], modulus)
            with_whole_steps(_scaled(own, divide(1, modulus)))
            return rest, *zeros
        case lang.Abs(a):
            return _scaled(own := form_of(a, cone), 1 if _never_negative(own) else -1)
        case lang.If(condition, a, b):
            return form_of(a if holds(condition, cone) else b, cone)
        case lang.Call(lang.Formula(body), index):
            return form_of(body, {"c": whole_form(index, cone)})
    raise NotAffine("a condition, a bound, an index or an exponent is not affine in the variables")


def whole_form(term: lang.Number, cone: Cone) -> Form:
    """The form of a term that has a value only where it is an integer."""
    return tuple(whole(a, "an index or an exponent") for a in with_whole_steps(form_of(term, cone)))


def on_line(term: Sort, cone: Cone) -> Sort:
    """A term whose variables have one parameter between them, with c for that parameter."""
    for name in sorted(free(term) & cone.keys(), key=lambda name: name != "c"):
        term = replace(term, lang.Var(name), line_term(cone[name]))
    return term


def line_term(form: Form) -> lang.Number:
    return lang.Add(constant(form[0]), lang.Mul(constant(sum(form[1:])), C))
