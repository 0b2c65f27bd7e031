"""What `distribution` gives back, as sympy objects."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from html import escape
from typing import TYPE_CHECKING, Any, NamedTuple

from certify.api.results import Result
from certify.api.solutions import Solution
from certify.kernel.terms import lang
from certify.proving.results import StatementResult
from certify.report import distributions, findings, outline
from certify.report.formulas import typeset
from certify.report.html import histogram, mathml
from certify.report.terminal import distributions as terminal
from certify.search.distributions import Counts, moments

if TYPE_CHECKING:
    import sympy

    from certify.discover.distributions import distribution
    from certify.discover.sequences import solve


class Histogram(dict[Any, int]):
    """From each value, an int or a Fraction, to the number of elements that have it."""

    def __init__(self, counts: Counts, title: str, axioms: tuple[str, ...] = ()) -> None:
        super().__init__({int(v) if v.denominator == 1 else v: n for v, n in counts.items()})
        self._counts, self._title, self.axioms = counts, title, axioms
        found = moments(counts)
        self.mean: Fraction | None = found[0] if found else None
        self.variance: Fraction | None = found[1] if found else None

    def __str__(self) -> str:
        return "\n".join(terminal.one_size(self._title, self._counts))

    def _repr_svg_(self) -> str:
        return histogram.svg(self._counts, self._title)


class Law(NamedTuple):
    """(s - mean) / sqrt(variance) tends to the standard normal law, as c grows in `condition`."""

    mean: sympy.Expr
    variance: sympy.Expr
    condition: Any


class Distribution:
    """The counts by c and by the value of a statistic, with formulas that have been proved."""

    def __init__(
        self,
        found: distribution.Distribution,
        run: list[StatementResult],
        at: Callable[[int], Histogram],
    ) -> None:
        self._found, self._run, self._at = found, run, at

    def at(self, c: int) -> Histogram:
        """The counts for one c."""
        return self._at(c)

    @property
    def table(self) -> dict[int, Histogram]:
        """The counts for the first values of c at which the set is not empty."""
        return {c: self.at(c) for c in self._found.table}

    @property
    def generating_function(self) -> sympy.Expr:
        """The sum of x^c y^s over the elements of the set, for each c >= `first`."""
        from certify.discover.symbolic import y

        return _sympy(self._found.function).subs(y, y ** _sympy(self._found.cell.value, k=1))

    @property
    def first(self) -> int:
        """0, unless the statistic has no value at some small tuples."""
        return self._found.first

    @property
    def closed_form(self) -> sympy.Expr | None:
        """The count in c and k, where `closed_form_range` holds; None if none was found."""
        return self._found.closed and _sympy(self._found.closed.formula)

    @property
    def closed_form_range(self) -> Any:
        return self._found.closed and _sympy(self._found.closed.claim.scope)

    @property
    def mean(self) -> Solution | None:
        """With its closed form and asymptotics; None if none was found."""
        return self._solution(self._found.mean)

    @property
    def variance(self) -> Solution | None:
        return self._solution(self._found.variance)

    def _solution(self, found: solve.Solution | None) -> Solution | None:
        return None if found is None else Solution(found, self._run)

    @property
    def laws(self) -> tuple[Law, ...]:
        """The Gaussian limit law; several if it depends on a residue of c, or none."""
        parts = ((law.mean, law.variance, law.claim.scope) for law in self._found.laws)
        return tuple(Law(*map(_sympy, terms)) for terms in parts)

    @property
    def source(self) -> str:
        """The theorem, as text for a proof file."""
        return "\n".join(findings.source(self._found.statement, self._found.constants))

    @property
    def result(self) -> Result:
        """The proof of that theorem, with the axioms that it rests on."""
        return Result(self._run[-1], self._run, unnamed=True)

    def __repr__(self) -> str:
        return "\n".join(
            [*terminal.whole(self._found), "", *outline.grounds(self._run[-1])]
        ).strip()

    def _repr_html_(self) -> str:
        found = self._found
        title = distributions.subject(found.statistic, found.over, found.shown)
        picture = histogram.svg(found.tally.at(found.shown), title, normal=bool(found.laws))
        parts = [f"<h4>{escape(title)}</h4>{picture}"]
        for heading, items in distributions.sections(found):
            parts.append(f"<h4>{heading}</h4>")
            for item in items:
                shown = (
                    escape(item) if isinstance(item, str) else mathml.formula(typeset.claim(item))
                )
                parts.append(f"<div>{shown}</div>")
        parts += (f"<p>{escape(line)}</p>" for line in outline.grounds(self._run[-1]))
        return f"<div>{''.join(parts)}</div>"


def _sympy(term: lang.Number | lang.Condition, **names: int) -> Any:
    from sympy import Integer

    from certify.discover.symbolic import to_sympy

    return to_sympy(term, {name: Integer(value) for name, value in names.items()})
