"""The ways in which the kernel says no, and the bounds on its work."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any


class KernelError(Exception):
    """The kernel did not make a theorem; the message says why."""


class Rejected(KernelError):
    """A term, a witness or a certificate is malformed or does not show what it should."""


class Undecided(KernelError):
    """A claim is outside the method, has no value somewhere, or is past a limit."""


class Exhausted(KernelError):
    """The steps allowed for a claim are used up. No other method is tried after this."""


class Undefined(Undecided):
    """An expression has no value, as when a divisor is zero."""


class NoImage(Undefined):
    """A map has no value at a tuple."""


class Fails(Undecided):
    """A claim that was to be proved is false somewhere. Only `refute` makes that a verdict."""


class Vacuous(Undecided):
    """A claim is about nothing."""


@dataclass(frozen=True)
class Fault:
    """Where a claim fails. `proving.counterexample` puts it into words."""

    kind: str
    c: int | None  # None for a limit, or a claim that does not depend on c
    entries: tuple[int, ...] | None = None
    image: tuple[int, ...] | None = None
    expected: Any = None  # a number or a tuple, as the claim has it
    actual: Any = None  # and as it is
    where: tuple[Any, ...] = ()  # the rows, parts, sources or residue class that are involved
    k: int | None = None  # in a claim with two variables


FILE_BYTES = 32_000_000  # of a certificate
DEPTH = 200  # nesting of a term, definitions included
NODES = 200_000  # of a term with its definitions written out
DIGITS = 4_000  # of an integer in a term or a witness
RUN = 2_000  # entries that a run demands
CLASSES = 20_000  # classes of integers that one machine tells apart
STATES = 50_000  # of one machine
MOVES = 1_000_000  # of one machine
TUPLES = 300_000  # tuples tried in one enumeration, and entries in one tuple
SIZE = 25_000  # largest size counted, and most values of c checked one by one
ORDER = 2_000  # of a recurrence
PERIOD = 720  # residue classes of c in one claim
DEGREE = 100  # of a polynomial in an expression, or of an algebraic number
FACTORS = 8  # statistics multiplied in one total
CYCLE = 24  # period and degree of a statistic as a polynomial in the length of a run
MEMORY = 256  # values that the finite registers of a fold have together; letters taken one by one
BITS = 500_000  # of one number
STEPS = 200_000_000  # for one claim; a step is about as much work as a product of small integers
STATEMENT_STEPS = 3 * STEPS  # for all the claims of a statement


EFFORT = "CERTIFY_EFFORT"  # in the environment
effort, _USUAL = 1, (STATES, MOVES, TUPLES)


def allow(times: int) -> None:
    """Allow this many times the usual steps, states, moves and tuples. No check depends on them."""
    global effort, STATES, MOVES, TUPLES
    effort = times
    STATES, MOVES, TUPLES = (effort * usual for usual in _USUAL)


if (_asked := os.environ.get(EFFORT, "")).isdecimal():
    allow(max(int(_asked[:4]), 1))


def within(amount: int, limit: int, what: str) -> None:
    """Refuse work that is past a limit."""
    if amount > limit:
        raise Undecided(f"past the limit of {limit:,} {what}")


_left = 2**62  # outside `metered`, more than can ever be spent


def spend(steps: int) -> None:
    """Count work before it is done. The bounds above would multiply; this one is on their sum."""
    global _left
    _left -= steps
    if _left < 0:
        raise Exhausted("past the limit on the steps for one claim or statement")


def left() -> int:
    """The steps that may still be spent."""
    return _left


@contextmanager
def metered(steps: int) -> Iterator[None]:
    """Allow this many steps for each unit of effort, out of those that are left."""
    global _left
    steps *= effort
    kept, _left = max(_left - steps, 0), min(_left, steps)
    try:
        yield
    finally:
        _left += kept
