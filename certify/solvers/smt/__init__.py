"""A second opinion on the kernel's invariants, from an SMT solver."""

from __future__ import annotations

from collections.abc import Iterable

from certify.kernel import limits
from certify.kernel.claims.invariants import Invariant
from certify.kernel.limits import Undecided
from certify.solvers.smt.obligations import Asked, scripts
from certify.solvers.smt.scripts import Script
from certify.solvers.smt.solvers import answer, version

__all__ = ["discharge", "replay", "solved", "version"]


def discharge(invariants: Iterable[Invariant], solver: str = "z3") -> list[str]:
    """The SMT-LIB scripts for these invariants. Raises Undecided unless each is unsat."""
    return solved(scripts(invariants, Asked(set(), set())), solver)


def solved(found: list[Script], solver: str) -> list[str]:
    """The text of each script. Raises Undecided unless each is unsat."""
    texts = [script.text() for script in found]
    limits.within(sum(map(len, texts)), limits.FILE_BYTES, "bytes of obligations")
    for script, text in zip(found, texts, strict=True):
        if (said := answer(text, solver)) != "unsat":
            raise Undecided(_refusal(script, said, solver))
    return texts


def replay(invariants: Iterable[Invariant], solver: str) -> list[str]:
    """As `discharge`, but a missing solver is an error even if there is nothing to solve."""
    answer("(set-logic QF_LIA)(check-sat)", solver)
    return discharge(invariants, solver)


def _refusal(script: Script, said: str, solver: str) -> str:
    """Why a script does not count. A false obligation is found by halving."""
    if said != "sat":
        return f"{solver} did not decide the obligations within its budget"
    heading, suspects = script
    while len(suspects) > 1:
        first, second = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
        suspects = second if answer(Script(heading, first).text(), solver) == "unsat" else first
    return f"{solver} refuses the obligation '{suspects[0].note}' of {suspects[0].subject}"
