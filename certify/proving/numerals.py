"""Exact numbers as text. Every digit of a decimal is right, since it comes from an interval."""

from __future__ import annotations

from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from certify.kernel.limits import Undecided
from certify.kernel.numbers.algebraic import Algebraic, Number
from certify.kernel.numbers.radicals import Interval, enclosures

PLACES = 6  # after the point, for a number of ordinary size
SIGNIFICANT = 4  # digits before an exponent
_ORDINARY = range(-3, 15)  # the powers of ten that are written out


def numeral(x: Number) -> str:
    """A rational exactly, as `3/2`; any other number as `about 1.414214` or `about 3.176e-345`."""
    if type(x) is not Algebraic:
        top, bottom = Decimal(x.numerator), Decimal(x.denominator)  # str(int) refuses long ones
        return f"{top}/{bottom}" if bottom > 1 else str(top)
    try:
        return f"about {decimal(x)}"
    except Undecided:
        return "an algebraic number whose digits cannot be found"


def decimal(x: Number, places: int = PLACES) -> str:
    """x rounded to so many places, or with an exponent if it is tiny or huge.

    The intervals around x are narrowed until both ends of each round alike. Raises Undecided if
    they never do, as for a zero that is written with unrelated radicals.
    """
    real = imaginary = None
    for real_part, imaginary_part in enclosures(x):
        real, imaginary = _digits(real_part, places), _digits(imaginary_part, places)
        if real and imaginary:
            break
    else:  # a part that cannot be told from zero is zero to so many places
        real = real or _fixed_digits(real_part, places)
        imaginary = imaginary or _fixed_digits(imaginary_part, places)
    if not (real and imaginary):
        raise Undecided("cannot tell which way a number rounds")
    if not any(imaginary_part):
        return real
    return f"{real} {'-' if imaginary[0] == '-' else '+'} {imaginary.lstrip('-')}i"


def _digits(interval: Interval, places: int) -> str | None:
    low, high = (_rounded(end, places) for end in interval)
    return low if low == high else None


def _fixed_digits(interval: Interval, places: int) -> str | None:
    low, high = (_fixed(end, places) for end in interval)
    return low if low == high else None


def _rounded(x: Fraction, places: int) -> str:
    context = Context(SIGNIFICANT, ROUND_HALF_EVEN, -(10**9), 10**9)
    short = context.divide(Decimal(x.numerator), Decimal(x.denominator))  # correctly rounded
    if not x or short.adjusted() in _ORDINARY:
        return _fixed(x, places)
    return f"{short:.{SIGNIFICANT - 1}e}".replace("e+", "e")


def _fixed(x: Fraction, places: int) -> str:
    scaled = round(x * 10**places)
    whole, rest = divmod(abs(scaled), 10**places)
    return f"{'-' * (scaled < 0)}{Decimal(whole)}" + (f".{rest:0{places}}" if places else "")
