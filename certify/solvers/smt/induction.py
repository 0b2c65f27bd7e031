"""The start, the step and the end of an invariant, for a run of weight d and size n so far."""

from __future__ import annotations

from collections import defaultdict
from functools import cache
from math import lcm

from certify.kernel.claims.invariants import Invariant
from certify.solvers.smt.formulas import (
    Amount,
    compared,
    constant,
    either,
    every,
    implies,
    plus,
    total,
)
from certify.solvers.smt.tables import Label, table_of


def obligations(invariant: Invariant) -> dict[str, str]:
    """Each formula with its note. The integers d and n count in the least common units."""
    table = table_of(invariant.machine)
    labels = [*(edge for edge, _ in table.starts), *table.guards]
    sized = any(len(edge.weight) > 1 for edge in labels)  # else no bound can be shown
    d = Amount("d", lcm(*(edge.weight[0].unit for edge in labels)))
    n = Amount("n", lcm(*(edge.weight[1].unit for edge in labels)) if sized else 1)
    facts, relation = defaultdict(list), "=" if invariant.exact else ">="
    for q, weight, bound in invariant.facts:
        small = "true" if bound is None else compared("<=", n, constant(bound))
        if sized or bound is None:
            facts[q].append(every([compared(relation, d, constant(weight)), small]))
    holds = [either(facts[q]) for q in range(len(table.edges))]

    @cache
    def step(before: str, edge: Label, after: str) -> str:
        sums = [
            (v.text, total([v.text, u.over(v.unit)]))
            for v, u in zip((d, n), edge.weight, strict=False)
        ]
        changed = " ".join(f"({name} {text})" for name, text in sums if text != name)
        moved = f"(let ({changed}) {after})" if changed else after
        return implies(every([before, edge.guard]), moved)

    @cache
    def end(before: str, edge: Label) -> str:
        balanced = compared(relation, plus(d, edge.weight[0]), constant(0))
        if invariant.least is None or not sized:
            return implies(before, balanced)
        excused = compared("<", plus(n, edge.weight[1]), constant(invariant.least))
        return implies(before, either([balanced, excused]))

    found: dict[str, str] = {}
    for edge, q in table.starts:
        found.setdefault(step("(and (= d 0) (= n 0))", edge, holds[q]), f"start -> {q}")
    for q, row in enumerate(table.edges):
        for edge, target in row:
            if (formula := step(holds[q], edge, holds[target])) not in found:
                found[formula] = f"step {q} -> {target}"
    for q, ends in enumerate(table.ends):
        for edge in ends:
            found.setdefault(end(holds[q], edge), f"end {q}")
    return found
