"""A second opinion on a stated closed form: sympy substitutes it into the recurrence.

The recurrence and the first values come from the definitions. The kernel has proved the claim
before it comes here, so this can only add a record or raise an alarm.
"""

from __future__ import annotations

from fractions import Fraction
from math import lcm

from certify.kernel.limits import KernelError, Undecided
from certify.kernel.meaning.alphabet import Span, affine_classes, passing
from certify.kernel.terms import lang
from certify.kernel.terms.lang import C
from certify.kernel.terms.rewriting import bare, contains, free, occurrences, replace
from certify.search.values import recurrence, values

_WORK = 3000  # the most substitutions for one claim: residue classes times terms of a recurrence


def cases_of(claim: lang.Claim) -> list[Case]:
    """What sympy is to check of a claim `counts = closed form`; nothing for any other claim."""
    scope, assertion = bare(claim).scope, bare(claim).assertion
    if not isinstance(assertion, lang.Compare) or assertion.op != "==":
        return []
    counted, closed = assertion.left, assertion.right
    if not _counts(counted):
        counted, closed = closed, counted
    if not _counts(counted) or _counts(closed) or "c" not in free(closed):
        return []
    closed = _written_out(closed)
    divisors = [part.right for side in (counted, closed) for part in occurrences(side, lang.Div)]
    if any("c" in free(divisor) for divisor in divisors):
        return []
    if contains(closed, lang.Root, lang.At):
        return []
    try:
        cases = [Case(counted, closed, span) for span in passing(scope) if span.length is None]
    except KernelError:
        return []
    return cases if sum(case.period * len(case.rule) for case in cases) <= _WORK else []


def confirm(cases: list[Case]) -> str | None:
    """A line that records the check, if substitution settles it."""
    if not cases or not all(case.check() for case in cases):
        return None
    order, classes = max(len(case.rule) - 1 for case in cases), sum(case.period for case in cases)
    return (
        f"sympy: the closed form has the first values and satisfies the recurrence of order {order}"
        f" on {classes} residue class{'es' * (classes != 1)}"
    )


class Case:
    """An endless progression in the range, on which the index is counted from 0."""

    def __init__(self, counted: lang.Number, closed: lang.Number, span: Span) -> None:
        if span.step < 0:
            raise Undecided("the range has no least value")
        self.span = span
        index = lang.Add(lang.Mul(lang.Int(span.step), C), lang.Int(span.first))
        self.closed = replace(closed, C, index)
        guards: list[lang.Condition | lang.Number] = [
            part.condition for part in occurrences(self.closed, lang.If)
        ]
        guards += occurrences(self.closed, lang.Mod) + occurrences(self.closed, lang.Abs)
        guards += [
            lang.Mod(power.right, lang.Int(1)) for power in occurrences(self.closed, lang.Pow)
        ]
        classes = [affine_classes(guard, "c") for guard in guards]
        self.period = lcm(*(alphabet.modulus for alphabet in classes))
        self.start = max([0, *(cut for alphabet in classes for cut in alphabet.cuts)])
        counted = replace(counted, C, index)
        self.rule = recurrence(counted, self.start)
        self.first = values(counted, self.start, self.start + len(self.rule) - 1)

    def check(self) -> bool:
        """False if the formula is of a kind that substitution does not settle."""
        from certify.solvers.substitution import Formula, Unsupported

        try:
            formula = Formula(self.closed, self.start, self.period)
        except (Unsupported, KernelError):
            return False
        for n, expected in self.first.items():
            if formula.value(n) != expected:
                where = self.span.first + self.span.step * n
                raise Undecided(f"sympy finds another value of the closed form at c = {where}")
        if formula.satisfies(tuple(map(Fraction, self.rule))):
            return True
        if occurrences(self.closed, lang.RootSum):  # two such sums may cancel out of sight
            return False
        raise Undecided("sympy finds that the closed form does not satisfy the recurrence")


def _counts(term: lang.Number) -> bool:
    return bool(occurrences(term, lang.Total) or occurrences(term, lang.Recurrence))


def _written_out(term: lang.Number) -> lang.Number:
    """The term with the formula of each sequence in place of its name."""
    match term:
        case lang.Call(lang.Formula(body), argument):
            return _written_out(replace(body, C, argument))
    return term.rebuilt(_written_out)
