"""The second opinions of z3 and sympy on what the kernel has accepted.

The questions are drawn up where the kernel has worked, and are answered afterwards. So each of the
two libraries is loaded once, in a process of its own, when the kernel's memory has been let go.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from certify.kernel.check import Checked
from certify.kernel.limits import KernelError
from certify.proving import parallel
from certify.solvers import closed, smt
from certify.solvers.smt.obligations import Asked, scripts
from certify.solvers.smt.scripts import Script


class Questions(NamedTuple):
    """About one statement."""

    scripts: list[Script] | None  # None if it has no invariant of a machine
    closed_forms: list[list[closed.Case]]


class Opinion(NamedTuple):
    """What a certificate records; or the reason why there is to be none."""

    algebra: list[str]
    tools: dict[str, str]
    refusal: str | None


def questions(checked: Sequence[Checked], asked: Asked) -> Questions:
    """Without the obligations that have been asked already. Those of this one are added."""
    invariants = list(dict.fromkeys(found for done in checked for found in done.invariants))
    own = Asked(asked.machines.copy(), asked.formulas.copy())
    found = scripts(invariants, own) if invariants else None
    cases = [closed.cases_of(done.claim) for done in checked if done.fault is None]
    asked.machines.update(own.machines)
    asked.formulas.update(own.formulas)
    return Questions(found, list(filter(None, cases)))


def _of_z3(own: Questions) -> Opinion:
    if own.scripts is None:
        return Opinion([], {}, None)
    smt.solved(own.scripts, "z3")
    return Opinion([], {"z3": smt.version()}, None)


def _of_sympy(own: Questions) -> Opinion:
    if not (records := list(filter(None, map(closed.confirm, own.closed_forms)))):
        return Opinion([], {}, None)
    import sympy

    return Opinion(records, {"sympy": sympy.__version__}, None)


def _answered(library: Callable[[Questions], Opinion], asked: Sequence[Questions]) -> list[Opinion]:
    found = []
    for own in asked:
        try:
            found.append(library(own))
        except KernelError as error:
            found.append(Opinion([], {}, str(error)))
    return found


def opinions(asked: Sequence[Questions], jobs: int) -> list[Opinion]:
    both = any(own.scripts for own in asked) and any(own.closed_forms for own in asked)
    answer: Callable[[Any], list[Opinion]] = partial(_answered, asked=asked)
    by_z3, by_sympy = parallel.each(answer, [_of_z3, _of_sympy], jobs if both else 1)
    return [
        Opinion(b.algebra, a.tools | b.tools, a.refusal or b.refusal)
        for a, b in zip(by_z3, by_sympy, strict=True)
    ]
