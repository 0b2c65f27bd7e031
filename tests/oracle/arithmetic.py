"""Numbers: exact while they are rational, and to 150 digits after a root has been taken."""

import operator
from fractions import Fraction
from itertools import accumulate

import mpmath

mp = mpmath.mp.clone()
mp.dps = 150
_TOLERANCE = mp.mpf(10) ** -90
_DEGREE = 24
_BITS = 100_000  # of one number
_RELATIONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Undefined(Exception):
    """The term has no value: a division by zero, a map that does not apply, and the like."""


class NoImage(Undefined):
    """No case of a map fits the tuple, or several do. This makes a claim about the map false."""


class OutOfReach(Exception):
    """Enumeration cannot tell."""


def is_exact(x):
    return type(x) is int or type(x) is Fraction


def inexact(x):
    return mp.mpf(x.numerator) / x.denominator if is_exact(x) else x


def _alike(x, y):
    if type(x) is type(y) or (is_exact(x) and is_exact(y)):
        return x, y
    return inexact(x), inexact(y)


def equal(x, y):
    if is_exact(x) and is_exact(y):
        return x == y
    x, y = inexact(x), inexact(y)
    return abs(x - y) <= _TOLERANCE * max(1, abs(x), abs(y))


def real(x):
    if is_exact(x):
        return x
    if not equal(x, x.real):
        raise Undefined("not a real number")
    return x.real


def whole(x):
    """The integer that x is."""
    if type(x) is int:
        return x
    nearest = round(x) if is_exact(x) else int(mp.nint(x.real))
    if not equal(x, nearest):
        raise Undefined(f"{x} is not an integer")
    return nearest


def floor(x):
    if is_exact(x):
        return x // 1
    nearest = int(mp.nint(real(x)))
    return nearest if equal(x, nearest) or nearest < x.real else nearest - 1


def compare(relation, x, y):
    if type(x) is type(y) is int:
        return _RELATIONS[relation](x, y)
    if relation in ("==", "!="):
        return equal(x, y) == (relation == "==")
    x, y = _alike(real(x), real(y))
    return "=" in relation if equal(x, y) else _RELATIONS[relation](x, y)


def add(x, y):
    return operator.add(*_alike(x, y))


def subtract(x, y):
    return operator.sub(*_alike(x, y))


def _bits(x):
    return (x.numerator * x.denominator).bit_length() if is_exact(x) else 1


def multiply(x, y):
    if _bits(x) > _BITS:
        raise OutOfReach("a huge product")
    return operator.mul(*_alike(x, y))


def divide(x, y):
    if equal(y, 0):
        raise Undefined("division by zero")
    x, y = _alike(x, y)
    if not is_exact(x):
        return x / y
    quotient = Fraction(x, y)
    return quotient.numerator if quotient.denominator == 1 else quotient


def remainder(x, y):
    if type(x) is type(y) is int and y > 0:
        return x % y
    if whole(y) <= 0:
        raise Undefined("a modulus that is not positive")
    return subtract(x, multiply(y, floor(divide(x, y))))


def power(x, y):
    exponent = whole(y)
    if abs(exponent) * max(_bits(x) - 1, 1) > _BITS:
        raise OutOfReach("a huge power")
    return x**exponent if exponent >= 0 else power(divide(1, x), -exponent)


def root(x, n):
    x = inexact(real(x))
    if equal(x, 0):
        return 0
    if x > 0:
        return mp.root(x, n)
    if n % 2 == 1:
        return -mp.root(-x, n)
    if n == 2:
        return mp.mpc(0, mp.sqrt(-x))
    raise Undefined("an even root of a negative number")


def roots(polynomial):
    """The roots, with multiplicity, of a polynomial that is given as a function."""
    differences = [polynomial(x) for x in range(_DEGREE + 2)]
    if not all(map(is_exact, differences)):
        raise OutOfReach("a polynomial that may be irrational")
    coefficients, basis = [0] * len(differences), [Fraction(1)]
    for k in range(len(differences)):  # Newton's series; `basis` is x choose k
        for i, coefficient in enumerate(basis):
            coefficients[i] += differences[0] * coefficient
        differences = [b - a for a, b in zip(differences, differences[1:], strict=False)]
        basis = [(a - k * b) / (k + 1) for a, b in zip([0, *basis], [*basis, 0], strict=True)]
    if coefficients[-1]:
        raise OutOfReach("not a polynomial of small degree")
    if not any(coefficients):
        raise Undefined("the roots of the zero polynomial")
    while not coefficients[-1]:
        coefficients.pop()
    highest_first, found = coefficients[::-1], []
    for candidate in range(-9, 10):  # small integer roots, 0 above all, are kept exact
        while len(highest_first) > 1:
            *quotient, rest = accumulate(highest_first, lambda x, k, r=candidate: x * r + k)
            if rest:
                break
            highest_first = quotient
            found.append(candidate)
    if len(highest_first) == 1:
        return found
    approximate = [inexact(coefficient) for coefficient in highest_first]
    return [*found, *mp.polyroots(approximate, maxsteps=5000, extraprec=2500)]


BINARY = {
    "add": add,
    "sub": subtract,
    "mul": multiply,
    "div": divide,
    "mod": remainder,
    "pow": power,
    "max": lambda x, y: x if compare(">", x, y) else y,
    "min": lambda x, y: x if compare("<", x, y) else y,
    "delta": lambda x, y: int(equal(x, y)),
}
UNARY = {"neg": operator.neg, "abs": abs, "conj": lambda x: x.conjugate()}
