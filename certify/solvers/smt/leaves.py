"""What the terms prescribe for the machines that are made straight from them."""

from __future__ import annotations

from itertools import count

from certify.kernel.machines.from_terms import slots
from certify.kernel.meaning.folds import reduced_step
from certify.kernel.terms import lang
from certify.kernel.terms.term import Terms
from certify.solvers.smt.expressions import condition, given, number
from certify.solvers.smt.formulas import compared, constant, either, every
from certify.solvers.smt.tables import FREELY, NOTHING, NOWHERE, Comparison, Edge, label


def letters(check: Comparison, test: lang.Condition, each: lang.Number) -> None:
    check.start([(FREELY, 0)])
    check.state(0, [(label(condition(test), (number(each),)), 0)], [FREELY])


def matcher(check: Comparison, items: Terms[lang.Item], counted: str | None) -> None:
    """State i is before slot i of the pattern. A slot that repeats may be passed over."""
    chain, start = slots(items, counted)

    def onward(guard: str, weight: int, first: int) -> list[Edge]:
        last = next(i for i in count(first) if i == len(chain) or not chain[i][1])
        return [(label(guard, (constant(weight),)), i) for i in range(first, last + 1)]

    check.start(onward("true", start, 0))
    for i in check.states:
        if i == len(chain):
            check.state(i, [], [FREELY])
        else:
            test, repeats, weight = chain[i]
            check.state(i, onward(condition(test), weight, i if repeats else i + 1), [])


def fold(check: Comparison, term: lang.Fold) -> None:
    """The state is the registers. The kernel suggests the next ones, and no others may occur."""
    modulus = term.modulus
    check.start([(FREELY, tuple(x % modulus for x in term.initial))])
    for state in check.states:
        names = [(register.name, x) for register, x in zip(term.registers, state, strict=True)]
        values = [number(lang.Mod(given(step, names), lang.Int(modulus))) for step in term.steps]
        guards = {
            target: every(
                compared("=", v, constant(x)) for v, x in zip(values, target, strict=True)
            )
            for target in sorted(
                {reduced_step(term, state, s.first) for s in check.table.classes.spans}
            )
        }
        edges: list[Edge] = [(label(guard, NOTHING), target) for target, guard in guards.items()]
        edges.append((label(f"(not {either(guards.values())})", NOTHING), NOWHERE))
        check.state(state, edges, [label(condition(given(term.accept, names)), NOTHING)])
