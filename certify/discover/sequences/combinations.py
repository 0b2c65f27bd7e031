"""How an expression is combined from sequences that have linear recurrences."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from certify.discover.sequences import formulas, quotients
from certify.discover.sequences.asymptotics import TIE, Lead, growth, lead, polynomial_part
from certify.discover.sequences.exponentials import (
    Base,
    Classes,
    Expansion,
    combine,
)
from certify.discover.sequences.formulas import (
    Residue,
    power,
    total,
)
from certify.kernel.numbers.polynomials import Polynomial, plus, times
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE

Leads = tuple[Lead | None, Lead | None]


class Ratio:
    """An expression as a numerator over a denominator, which is left out if it is 1."""

    ROOTS = 12  # the most irrational roots with which the kernel is given the whole quotient

    def __init__(self, expr: lang.Number) -> None:
        quotient = quotients.split(expr)
        is_whole = quotient.below is ONE
        self.terms: dict[str, lang.Number] = (
            {"u": expr} if is_whole else {"N": quotient.above, "D": quotient.below}
        )

    def outline(self, *calls: lang.Number) -> lang.Number:
        return lang.Div(*calls) if calls[1:] else calls[0]

    def value(self, above: Fraction, below: Fraction = Fraction(1)) -> Fraction | None:
        return above / below if below else None

    def leads(self, expansions: Sequence[Expansion]) -> Leads:
        above, below = (*expansions, formulas.as_expansion((1,)))[:2]
        return lead(above), lead(below)

    def write(self, classes: Sequence[Classes], residue: Residue) -> lang.Number:
        """The polynomial that the quotient approaches, and what is left over."""
        if len(classes) == 1:
            return formulas.shortest(classes[0], residue)
        pairs = list(zip(*classes, strict=True))
        wholes = [polynomial_part(*self.leads(pair)) if pair[1] else () for pair in pairs]
        rest = [combine(((1,), n), (_minus(q), d)) for (n, d), q in zip(pairs, wholes, strict=True)]
        head = formulas.written([formulas.as_expansion(q) for q in wholes], residue)
        return total(head + formulas.quotient(rest, classes[1], residue))


class Variance:
    """Kept as three totals: multiplied out, the fraction has far more terms than these."""

    ROOTS = 3

    def __init__(self, variance: lang.Variance) -> None:
        statistic, members = variance.statistic, variance.over
        self.terms: dict[str, lang.Number] = {
            "Q": lang.Total(lang.Pow(statistic, lang.Int(2)), members),
            "N": lang.Total(statistic, members),
            "D": lang.Size(members),
        }

    def value(self, squares: Fraction, sums: Fraction, count: Fraction) -> Fraction | None:
        return squares / count - (sums / count) ** 2 if count else None

    def outline(self, *calls: lang.Number) -> lang.Number:
        return lang.Sub(lang.Div(calls[0], calls[2]), power(lang.Div(calls[1], calls[2]), 2))

    def leads(self, expansions: Sequence[Expansion]) -> Leads:
        """Those of Q*D - N^2 and D^2, or of Q and D. None if the leads of the totals don't tell."""
        squares, sums, counts = expansions
        if (count := lead(counts)) is None:
            return None, None
        of_squares, of_sums = growth(squares) - growth(counts), growth(sums) - growth(counts)
        if of_squares > max(2 * of_sums, 0) + TIE:  # the square of the mean is negligible
            return lead(squares), count
        if not all(_is_led_by(count.base, counts, other) for other in (squares, sums)):
            return None, None
        q, n, d = (expansion.get(count.base, ()) for expansion in expansions)
        spread, square = plus(times(q, d), _minus(times(n, n))), times(d, d)
        spread = spread if len(spread) >= len(square) else ()
        return Lead(count.base, spread), Lead(count.base, square)

    def write(self, classes: Sequence[Classes], residue: Residue) -> lang.Number:
        """With m near the mean and v near the variance: v + mean((s-m)^2 - v) - mean(s - m)^2."""
        wholes, squares, sums = [], [], []
        for q, n, d in zip(*classes, strict=True):
            m = polynomial_part(lead(n), lead(d)) if d else ()
            v = polynomial_part(*self.leads((q, n, d))) if d else ()
            wholes.append(formulas.as_expansion(v))
            squares.append(
                combine(((1,), q), (times((-2,), m), n), (times(m, m), d), (_minus(v), d))
            )
            sums.append(combine(((1,), n), (_minus(m), d)))
        parts = formulas.written(wholes, residue) + formulas.quotient(squares, classes[2], residue)
        errors = formulas.quotient(sums, classes[2], residue)
        return total(parts + [(True, power(error, 2)) for _, error in errors])


def combination(expr: lang.Number) -> Ratio | Variance:
    plain = quotients.opened(expr)
    return Variance(plain) if isinstance(plain, lang.Variance) else Ratio(expr)


def _is_led_by(base: Base, counts: Expansion, expansion: Expansion) -> bool:
    """Whether all but this base's share of the expansion is exponentially less than the counts."""
    rest = {other: share for other, share in expansion.items() if other != base}
    return growth(rest) < growth(counts) - TIE


def _minus(p: Polynomial) -> Polynomial:
    return times((-1,), p)
