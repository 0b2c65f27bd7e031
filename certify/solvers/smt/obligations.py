"""The obligations of some invariants and of the machines under them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from textwrap import shorten
from typing import NamedTuple

from certify.kernel.claims.invariants import Invariant
from certify.kernel.limits import Undecided
from certify.kernel.machines.machine import Machine
from certify.kernel.terms import lang
from certify.solvers.smt import induction, leaves, maps, operations, subsets, thresholds
from certify.solvers.smt.scripts import Obligation, Script, packed
from certify.solvers.smt.tables import Comparison
from certify.syntax.printing import show

_CONSTRUCTIONS: dict[str, Callable[..., None]] = {
    "letters": leaves.letters,
    "matcher": leaves.matcher,
    "fold": leaves.fold,
    "product": operations.product,
    "stack": operations.stack,
    "union": operations.union,
    "given": lambda _: None,  # the machines for continued fractions are taken as they are
    "scale": operations.scale,
    "reverse": operations.reverse,
    "half": operations.half,
    "tally": subsets.tally,
    "counter": subsets.counter,
    "having": thresholds.having,
    "through": maps.through,
}
_TABLES = """\
Each machine has the table that its definition, or the tables of its arguments, prescribe.
`p -> q` compares the prescribed edges from state p to state q with the table's.
A formula is written once, under the first machine and edge that need it."""
_INVARIANTS = """\
Each invariant holds at the start, is kept by every step, and gives its goal at the end.
d is the weight so far, and n is the size so far."""


class Asked(NamedTuple):
    """What needs no obligation, because an earlier one covers it. `scripts` adds to it."""

    machines: set[Machine]
    formulas: set[str]


def _arguments(m: Machine) -> list[Machine]:
    parts = m.origin[1] if m.origin[0] == "tally" else m.origin
    return [part for part in parts if isinstance(part, Machine)]


def _prescribed(m: Machine) -> dict[str, str]:
    if m.origin[0] not in _CONSTRUCTIONS:
        raise Undecided(f"the construction '{m.origin[0]}' cannot be put to the solver")
    check = Comparison(m)
    _CONSTRUCTIONS[m.origin[0]](check, *m.origin[1:])
    return check.obligations


def _named(machines: Iterable[Machine]) -> dict[Machine, str]:
    """These machines and all that they are made from, each after its arguments."""
    names: dict[Machine, str] = {}
    waiting = list(machines)[::-1]
    while waiting:
        if missing := [part for part in _arguments(waiting[-1]) if part not in names]:
            waiting += missing[::-1]
        else:
            names.setdefault(waiting.pop(), f"m{len(names)}")
    return names


def _described(m: Machine, names: dict[Machine, str]) -> str:
    match m.origin:
        case ("letters", test, each):
            parts = [show(test, "condition"), show(each, "number")]
        case ("matcher", items, _):
            parts = [show(lang.Match(items), "property")]
        case ("fold", fold):
            parts = [show(fold, "property")]
        case _:
            parts = [names[part] for part in _arguments(m)]
    return f"{names[m]} = {m.origin[0]}({shorten(', '.join(parts), 200)})"


def _fresh(found: dict[str, str], subject: str, known: Asked) -> Iterator[Obligation]:
    """Each distinct formula is written once, under the first subject that needs it."""
    for formula, note in found.items():
        if formula not in known.formulas:
            known.formulas.add(formula)
            yield Obligation(formula, subject, note)


def _tables(names: dict[Machine, str], known: Asked) -> Iterator[Obligation]:
    for m in names:
        if m not in known.machines:
            known.machines.add(m)
            yield Obligation("", subject := _described(m, names), "")
            yield from _fresh(_prescribed(m), subject, known)


def _inductions(
    invariants: list[Invariant], names: dict[Machine, str], known: Asked
) -> Iterator[Obligation]:
    for invariant in invariants:
        subject = f"{invariant.what}, on {names[invariant.machine]}"
        yield Obligation("", subject + ", which has no run" * (not invariant.machine.edges), "")
        yield from _fresh(induction.obligations(invariant), subject, known)


def scripts(invariants: Iterable[Invariant], known: Asked) -> list[Script]:
    """The scripts for the tables of all machines, and then those for the invariants."""
    invariants = list(invariants)
    names = _named(invariant.machine for invariant in invariants)
    tables = packed(_TABLES, _tables(names, known))
    return [*tables, *packed(_INVARIANTS, _inductions(invariants, names, known))]
