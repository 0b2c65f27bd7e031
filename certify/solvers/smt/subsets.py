"""What is prescribed for the machines that follow all runs of their arguments at once."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from certify.kernel.machines.machine import Machine
from certify.kernel.terms import lang
from certify.solvers.smt.expressions import condition, given, number
from certify.solvers.smt.formulas import constant, either, every
from certify.solvers.smt.guards import Classes, Guard, divided
from certify.solvers.smt.operations import masks
from certify.solvers.smt.tables import FREELY, NOTHING, Comparison, Edge, Label, label, table_of

Case = tuple[Label, tuple[int, ...]]


@cache
def _cases(classes: Classes, guards: tuple[Guard, ...]) -> tuple[list[Case], str]:
    """Each combination of the guards that occurs, with the positions of those that hold in it; and
    the formula that no other occurs. A guard that the others rule out is not mentioned."""
    inside = {guard: divided(classes, guard)[0] for guard in sorted(guards, key=lambda g: g.text)}
    everything = (1 << len(classes.spans)) - 1
    parts = [everything]
    for mask in inside.values():
        parts = [side for part in parts for side in (part & mask, part & ~mask) if side]
    cases = []
    for part in parts:
        common = everything
        for mask in inside.values():
            common &= mask if mask & part else everything
        text = every(
            guard.text if mask & part else f"(not {guard.text})"
            for guard, mask in inside.items()
            if mask & common
        )
        holding = tuple(i for i, guard in enumerate(guards) if inside[guard] & part)
        cases.append((label(text, NOTHING), holding))
    return cases, either(case.guard for case, _ in cases)


def _split(check: Comparison, guards: Iterable[Guard]) -> list[Case]:
    cases, exhaustive = _cases(check.table.classes, tuple(guards))
    check.demand(exhaustive, "cases")
    return cases


@cache
def _verdict(
    keep: lang.Condition, weight: lang.Number, totals: tuple[int, ...]
) -> tuple[Label, ...]:
    if not any(totals):
        return ()
    names = [(f"n{i}", n) for i, n in enumerate(totals)]
    return (label(condition(given(keep, names)), (number(given(weight, names)),)),)


def tally(
    check: Comparison,
    machines: tuple[Machine, ...],
    keep: lang.Condition,
    weight: lang.Number,
    most: int,
) -> None:
    """The state counts the partial runs in each state of each machine, up to `most`."""
    tables = [table_of(m) for m in machines]
    for m in machines:
        masks(check, m)

    def counted(edge: Label, runs: Iterable[tuple[tuple[int, int], int]]) -> list[Edge]:
        counts: dict[tuple[int, int], int] = {}
        for place, n in runs:
            n += counts.get(place, 0)
            counts[place] = n if n < most else most
        return [(edge, tuple(sorted(counts.items())))] if counts else []

    first = [((i, q), 1) for i, table in enumerate(tables) for _, q in table.starts]
    check.start(counted(FREELY, first))
    for state in check.states:
        guards, runs, totals = [], [], [0] * len(tables)
        for (i, q), n in state:
            table = tables[i]
            totals[i] = min(most, totals[i] + n * len(table.ends[q]))
            for edge, target in table.edges[q]:
                guards.append(table.guards[edge])
                runs.append(((i, target), n))
        edges = []
        for case, holding in _split(check, guards):
            edges += counted(case, map(runs.__getitem__, holding))
        check.state(state, edges, _verdict(keep, weight, tuple(totals)))


def counter(check: Comparison, m: Machine) -> None:
    """The state is the set of the matcher's states, over all occurrences that have begun."""
    table = table_of(m)
    masks(check, m)
    check.start([(FREELY, frozenset())])
    for state in check.states:
        sources = sorted({*state, *(q for _, q in table.starts)})
        moves = [move for q in sources for move in table.edges[q]]
        edges = []
        for case, holding in _split(check, (table.guards[edge] for edge, _ in moves)):
            reached = frozenset(moves[i][1] for i in holding)
            found = constant(int(any(table.ends[q] for q in reached)))
            edges.append((label(case.guard, (found,)), reached))
        check.state(state, edges, [FREELY])
