"""Testing axioms on small tuples and sizes, alone and against each other.

This can show that axioms are false or clash. It is no proof that they are consistent.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from certify.kernel import check, limits
from certify.kernel.limits import KernelError, NoImage, Undefined
from certify.kernel.meaning.ranges import ascending
from certify.kernel.meaning.tuples import text
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import bare, free, occurrences
from certify.kernel.terms.statement import Statement
from certify.proving.counterexample import Counterexample
from certify.proving.results import ClaimResult
from certify.search.claims import decide, in_role
from certify.solvers.ground import Instance, instances
from certify.solvers.smt.solvers import answer

SIZES = 12  # values of c for one claim
TUPLES = 60  # no further value of c is begun once a claim has been tried at so many
_STEPS = limits.STEPS // 20  # for one claim


class Clash(NamedTuple):
    """A claim that cannot hold: the place of its axiom among those given, and its own in that."""

    axiom: int
    claim: int
    result: ClaimResult


class _Demand(NamedTuple):
    axiom: int
    claim: int
    instance: Instance


def clashes(axioms: Sequence[Statement]) -> list[Clash]:
    """Each claim that is false by itself; and one that clashes with earlier ones, if any does."""
    found: list[Clash] = []
    demands: list[_Demand] = []
    for i, axiom in enumerate(axioms):
        for j, (role, claim) in enumerate(axiom.claims()):
            if not occurrences(bare(claim), lang.Opaque):
                with limits.metered(_STEPS):
                    result = in_role(decide(claim).result, role)
                found += [Clash(i, j, result)] * (result.verdict == "refuted")
            elif role in ("prove", "corrected"):
                demands += (_Demand(i, j, instance) for instance in _small_instances(claim))
    demands.sort(key=lambda demand: demand.instance.c)
    while core := _least_core(demands):
        found.append(clash := _clash(core, axioms))
        demands = [demand for demand in demands if demand.axiom != clash.axiom]
    return found


def _small_instances(claim: lang.Claim) -> list[Instance]:
    found: list[Instance] = []
    with suppress(KernelError), limits.metered(_STEPS):
        scope, assertion = check.opened(claim)
        for c in islice(ascending(scope), SIZES if "c" in free(assertion) else 1):
            found += _instances_or_none(assertion, c)
            if len(found) >= TUPLES:
                break
    return found


def _instances_or_none(assertion: lang.Assertion, c: int) -> Iterator[Instance]:
    """A claim that takes a map where it has no value is false."""
    try:
        yield from instances(assertion, c)
    except NoImage:
        yield Instance(c, None, "false")
    except Undefined:
        return


def _consistent(demands: Sequence[_Demand]) -> bool:
    """Unless the solver shows that they are not."""
    body = "".join(f"(assert {demand.instance.formula})" for demand in demands)
    unknowns = "".join(f"(declare-const {name} Real)" for name in _unknowns(body))
    return answer(f"{unknowns}{body}(check-sat)", "z3") != "unsat"


def _unknowns(formula: str) -> list[str]:
    return list(dict.fromkeys(re.findall(r"\|[^|]*\|", formula)))


def _least_core(demands: list[_Demand]) -> list[_Demand]:
    """Demands that clash, as early in the list as can be, none of which can be left out."""
    core: list[_Demand] = []
    if not demands or _consistent(demands):
        return core
    while not core or _consistent(core):
        low, high = (
            0,
            len(demands),
        )  # with the core, the first `high` clash and the first `low` do not
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if _consistent(core + demands[:middle]) else (low, middle)
        core, demands = [demands[high - 1], *core], demands[: high - 1]
    return core


def _clash(core: list[_Demand], axioms: Sequence[Statement]) -> Clash:
    """The latest axiom is blamed, and the others are named."""
    last = max(core, key=lambda demand: (demand.axiom, demand.claim, demand.instance.c))
    c, entries, _ = last.instance
    others = list(dict.fromkeys(axioms[d.axiom].id for d in core if d.axiom != last.axiom))
    values = [name.strip("|") for name in _unknowns("".join(d.instance.formula for d in core))]
    message = "it cannot hold" if entries is None else f"it cannot hold at {text(entries)}"
    if others:
        message += f" together with the axiom{'s' * (len(others) > 1)} {' and '.join(others)}"
    if values:
        listed = ", ".join(values[:6]) + ", ..." * (len(values) > 6)
        message += f": no value{'s' * (len(values) > 1)} of {listed} will do"
    role, claim = list(axioms[last.axiom].claims())[last.claim]
    at = c if "c" in free(bare(claim).assertion) else None
    result = ClaimResult(role, claim, "refuted", Counterexample(at, message, entries))
    return Clash(last.axiom, last.claim, result)
