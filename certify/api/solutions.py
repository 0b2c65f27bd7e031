"""What `solve` gives back, as sympy objects."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from certify.api import notebook
from certify.api.results import Result
from certify.proving.results import StatementResult
from certify.report import findings
from certify.report.terminal import discovery

if TYPE_CHECKING:
    import sympy

    from certify.discover.sequences import solve


@dataclass(frozen=True)
class Part:
    """One sequence with a linear recurrence: the expression, or a total that it is built from."""

    name: str  # of the function in `recurrence`
    expression: sympy.Expr  # what that function stands for
    recurrence: sympy.Eq  # the least one
    holds_from: int  # the c from which the recurrence holds
    generating_function: sympy.Expr | None  # in x, summed over c >= first, if it is rational
    first: int


class Solution:
    """An expression with its closed form, which has been proved."""

    def __init__(self, found: solve.Solution, run: list[StatementResult]) -> None:
        self._found, self._run = found, run

    @property
    def closed_form(self) -> sympy.Expr | None:
        """In c; a Piecewise if it depends on a residue of c. None if there is only a recurrence."""
        return self._found.closed_form

    @property
    def holds_from(self) -> int:
        """The c from which the closed form is proved."""
        return self._found.holds_from

    @property
    def recurrence(self) -> sympy.Eq | None:
        """The least recurrence, for u(c). A quotient has none, but each of its `parts` has one."""
        return self._found.recurrence

    @property
    def generating_function(self) -> sympy.Expr | None:
        """In x. A quotient has none, but each of its `parts` has one."""
        return self._found.generating_function

    @property
    def asymptotics(self) -> sympy.Expr | None:
        """Its ratio to the expression tends to 1, or else both tend to 0."""
        return self._found.asymptotics

    @property
    def parts(self) -> tuple[Part, ...]:
        """The expression itself, or the two sides of a quotient, or a variance's three totals."""
        from certify.discover.symbolic import to_sympy

        return tuple(
            Part(
                p.name, to_sympy(p.term), p.recurrence, p.holds_from, p.generating_function, p.first
            )
            for p in self._found.parts
        )

    @property
    def source(self) -> str:
        """The theorem, as text for a proof file."""
        return "\n".join(findings.solution_source(self._found))

    @property
    def result(self) -> Result:
        """The proof of that theorem."""
        return Result(self._run[-1], self._run, unnamed=True)

    def __repr__(self) -> str:
        return "\n".join(discovery.solution(self._found))

    def _repr_latex_(self) -> str:
        return notebook.display(notebook.solution(self._found, self._run[-1]))
