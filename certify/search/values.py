"""The exact values of an expression in c, and its least recurrence."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

from certify.kernel import limits
from certify.kernel.limits import Undecided, Undefined
from certify.kernel.numbers.algebraic import Algebraic
from certify.kernel.sequences.expansion import Line, along, expand
from certify.kernel.sequences.roots import UNIT, roots_of, size, union
from certify.kernel.sequences.tails import Tail
from certify.kernel.sequences.values import number_at
from certify.kernel.terms import lang
from certify.kernel.terms.lang import C
from certify.kernel.terms.schema import require
from certify.search.advice import with_counts
from certify.search.witnesses.recurrences import minimal


def _rational(term: lang.Number, c: int) -> Fraction:
    found = number_at(term, c)
    if type(found) is Algebraic:
        raise Undecided(f"the value at c = {c} is not known to be rational")
    return Fraction(found)


@limits.metered(limits.STEPS)
def values(expression: lang.Number, first: int, last: int) -> dict[int, Fraction | None]:
    """The value for each c from first to last; None where there is none."""
    require(expression, "number")
    term, found = with_counts(expression, lenient=True), dict.fromkeys(range(first, last + 1))
    for c in found:
        with suppress(Undefined):
            found[c] = _rational(term, c)
    return found


@limits.metered(limits.STEPS)
def recurrence(expression: lang.Number, first: int) -> tuple[Fraction, ...]:
    """The least monic P with sum(P[i] * u(c + i)) = 0 for every c >= first."""
    require(expression, "number")
    term = with_counts(expression)

    def expanded(line: Line) -> tuple[Line, Tail]:
        return line, expand(term, line).tail()

    # A root r of a progression with step k comes from the roots of x^k - r.
    tails, roots = list(along(lang.Cmp(">=", C, lang.Int(first)), expanded)), UNIT
    for line, tail in tails:
        gap = [0] * (line.step - 1)
        spread = (tuple(x for a in p for x in (*gap, a))[len(gap) :] for p in tail.roots)
        roots = union(roots, roots_of(spread))
    order = size(roots) * max(tail.repeats for _, tail in tails)
    order += max(line.at(tail.start) for line, tail in tails) - first
    terms = [_rational(term, first + n) for n in range(2 * order)]
    return tuple(map(Fraction, minimal(terms)))
