"""A complex sequence, as polynomials in the radicals whose coefficients are closed forms."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from certify.lean.numbers import forms
from certify.lean.numbers.forms import Form
from certify.lean.numbers.sequences import Quotient
from certify.lean.numbers.solutions import Later
from certify.lean.numbers.towers import Exact, Powers, Tower, product
from certify.lean.statements.code import NotExported

Blend = dict[Powers, Form]


def _gathered(terms: Iterable[tuple[Powers, Form]]) -> Blend:
    blend: Blend = {}
    for powers, form in terms:
        blend[powers] = forms.plus(blend.get(powers, {}), form)
    return {powers: form for powers, form in blend.items() if form}


def _plus(p: Blend, q: Blend) -> Blend:
    return _gathered([*p.items(), *q.items()])


def _scaled(factor: Form, p: Blend) -> Blend:
    return {powers: forms.times(factor, form) for powers, form in p.items()}


def negative(p: Blend) -> Blend:
    return _scaled(forms.line(-1), p)


def _times(tower: Tower, p: Blend, q: Blend) -> Blend:
    return _gathered(
        (powers, forms.scaled(k, forms.times(f, g)))
        for a, f in p.items()
        for b, g in q.items()
        for powers, k in tower.reduced(product(a, b)).items()
    )


def is_positive(tower: Tower, p: Blend) -> bool:
    """Whether it is so plainly, with each radical taken at the worse end of its interval."""
    below: Form = {}
    for powers, form in p.items():
        low, high = tower.bounds([(powers, 1)])
        if (sign := 0 if low == high else forms.sign(form)) is None:
            return False
        below = forms.plus(below, forms.scaled(high if sign < 0 else low, form))
    return forms.sign(below) == 1


class Mix(NamedTuple):
    """A real and an imaginary part, over a positive closed form."""

    re: Blend
    im: Blend
    bottom: Form = forms.line(1)

    def negated(self) -> Mix:
        return Mix(negative(self.re), negative(self.im), self.bottom)

    def plus(self, other: Mix) -> Mix:
        re = _plus(_scaled(other.bottom, self.re), _scaled(self.bottom, other.re))
        im = _plus(_scaled(other.bottom, self.im), _scaled(self.bottom, other.im))
        return Mix(re, im, forms.times(self.bottom, other.bottom))

    def times(self, other: Mix, tower: Tower) -> Mix:
        re = _plus(_times(tower, self.re, other.re), negative(_times(tower, self.im, other.im)))
        im = _plus(_times(tower, self.re, other.im), _times(tower, self.im, other.re))
        return Mix(re, im, forms.times(self.bottom, other.bottom))


def of_exact(x: Exact) -> Mix:
    re, im = (_gathered((powers, forms.line(k)) for powers, k in part) for part in (x.re, x.im))
    return Mix(re, im, forms.line(x.bottom))


def of_quotient(quotient: Quotient) -> Mix:
    return Mix(_gathered([((), quotient.top)]), {}, quotient.bottom)


def are_equal(tower: Tower, a: Mix, b: Mix) -> bool:
    re, im, _ = a.plus(b.negated())
    if not re and not im:
        return True
    if any(is_positive(tower, part) for part in (re, negative(re), im, negative(im))):
        return False
    raise Later


def is_at_most(tower: Tower, a: Mix, b: Mix) -> bool:
    if a.im or b.im:
        raise NotExported("it orders numbers that are not plainly real")
    difference = b.plus(a.negated()).re
    if not difference or is_positive(tower, difference):
        return True
    if is_positive(tower, negative(difference)):
        return False
    raise Later
