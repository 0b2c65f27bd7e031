"""Binomials, the coefficients of rational functions, and putting a number for a variable."""

from collections import defaultdict
from fractions import Fraction
from functools import cache
from math import factorial

from .arithmetic import OutOfReach, Undefined, is_exact, whole

_OWN_VARIABLES = ("formula", "recurrence", "fraction", "sum", "count", "match", "fold", "linear")
_OWN_VARIABLES += ("pairs", "placed", "cases", "tuples", "ends", "whole", "def")
_FURTHEST = 400  # exponent of a coefficient


def binomial(n, k):
    if n > 5 * _FURTHEST:
        raise OutOfReach("a huge binomial")
    return factorial(n) // factorial(k) // factorial(n - k) if 0 <= k <= n else 0


@cache
def substituted(term, name, n):
    """The term with the integer n for a variable, also where that selects the tuples of a set."""
    match term:
        case ("var", own):
            return ("int", n) if own == name else term
        case ("summation", ("var", own), low, high, body) if own == name:
            return (*term[:2], substituted(low, name, n), substituted(high, name, n), body)
        case ("for each", *_) if name == "each":
            return term
        case (tag, *_) if tag in _OWN_VARIABLES:
            return term
    parts = tuple(substituted(p, name, n) if isinstance(p, tuple) else p for p in term)
    return term if all(a is b for a, b in zip(parts, term, strict=True)) else parts


def _sum(p, q):
    return {at: a for at in p.keys() | q.keys() if (a := p.get(at, 0) + q.get(at, 0))}


def _product(p, q):
    found = defaultdict(int)
    for (i, j), a in p.items():
        for (m, n), b in q.items():
            found[i + m, j + n] += a * b
    return _sum(found, {})


def _fraction(term, constant):
    """A numerator and a denominator, each from exponents to coefficients."""
    one = {(0, 0): 1}
    match term:
        case ("var", name):
            return {(1, 0) if name == "x" else (0, 1): 1}, one
        case ("neg", a):
            return _fraction(("mul", ("int", -1), a), constant)
        case ("sub", a, b):
            return _fraction(("add", a, ("neg", b)), constant)
        case ("add" | "mul" | "div" as tag, a, b):
            (p, q), (r, s) = _fraction(a, constant), _fraction(b, constant)
            if tag == "div" and not r:
                raise Undefined("a divisor is zero")
            r, s = (s, r) if tag == "div" else (r, s)
            top = _sum(_product(p, s), _product(r, q)) if tag == "add" else _product(p, r)
            return top, _product(q, s)
        case ("pow", a, n):
            found, n = ("add", ("int", 1), ("mul", ("int", 0), a)), whole(constant(n))
            if abs(n) > 12:
                raise OutOfReach("a large power of a polynomial")
            for _ in range(abs(n)):
                found = ("mul" if n > 0 else "div", found, a)
            return _fraction(found, constant)
    if not is_exact(value := constant(term)):
        raise OutOfReach("a coefficient that may be irrational")
    return _sum({(0, 0): value}, {}), one


def coefficient(function, i, j, constant):
    """By long division: the least term of what is left, in x and then in y, is taken away."""
    if not (is_exact(i) and is_exact(j)) or max(i, j) > _FURTHEST:
        raise OutOfReach("a coefficient is too far out")
    return _divided(function, int(i // 8 + 1) * 8, int(j // 8 + 1) * 8, constant).get((i, j), 0)


@cache
def _divided(function, across, up, constant):
    rest, divisor = _fraction(function, constant)
    (m, n), lead = min(divisor.items())
    fall = max(n - b for _, b in divisor)
    found = {}
    while rest:
        a, b = min(rest)
        left = rest[a, b]
        at = a - m, b - n
        if at[0] > across or at[1] > up + fall * (across - at[0]):
            del rest[a, b]
            continue
        found[at] = left * lead if abs(lead) == 1 else Fraction(left) / lead
        for (i, j), k in divisor.items():
            place = at[0] + i, at[1] + j
            rest[place] = rest.get(place, 0) - found[at] * k
            if not rest[place]:
                del rest[place]
    return found
