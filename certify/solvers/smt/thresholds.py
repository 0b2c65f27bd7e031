"""What is prescribed for a machine that keeps a weight in its state, to test it at the end."""

from __future__ import annotations

from functools import cache

from certify.kernel.machines.machine import Machine
from certify.kernel.meaning.alphabet import Alphabet
from certify.kernel.terms import lang
from certify.solvers.smt.expressions import condition
from certify.solvers.smt.formulas import either, every, implies, numeral, read_at, remainder, total
from certify.solvers.smt.guards import ALWAYS
from certify.solvers.smt.tables import NOTHING, NOWHERE, Comparison, Edge, Label, label, table_of


def having(
    check: Comparison, m: Machine, test: lang.Condition, top: int | None, classes: Alphabet
) -> None:
    """The state (q, s) has the weight s so far, or a weight that no ending can tell from it.

    Without cuts, or from `top` on, s is reduced by the modulus. So the test has to have that period
    there, and no edge may take s back below `top`.
    """
    table, period, passed = table_of(m), classes.modulus, condition(test)
    ends = [edge for stops in table.ends for edge in stops]
    periodic = f"(= {passed} {read_at(passed, 1, period)})"
    for edge in [*(edge for edge, _ in table.starts), *table.guards, *ends]:
        check.demand("true" if edge.weight[0].unit == 1 else "false", "weights are integers")
    if not classes.cuts:
        check.demand(periodic, "the test is periodic")
    elif top is not None:
        for edge in ends:
            beyond = f"(<= {total([numeral(top), edge.weight[0].text])} x)"
            check.demand(implies(beyond, periodic), "the test is periodic past its last cut")
        for edge in table.guards:
            check.demand(implies(edge.guard, f"(<= 0 {edge.weight[0].text})"), "weights only rise")

    def kept(s: int) -> int:
        if not classes.cuts:
            return s % period
        return s if top is None or s < top else top + (s - top) % period

    def is_kept(text: str, s: int) -> str:
        if classes.cuts and (top is None or s < top):
            return f"(= {text} {numeral(s)})"
        above = f"(<= {numeral(top)} {text})" if top is not None and classes.cuts else "true"
        residue = f"(= (mod {text.replace('x', remainder(period))} {period}) {s % period})"
        return every([above, residue if period > 1 else "true"])

    @cache
    def samples(edge: Label) -> list[int]:
        guard = table.guards.get(edge, ALWAYS)
        return [span.first for span in check.table.classes.spans if guard.holds(span.first)]

    @cache
    def outcomes(edge: Label, s: int) -> list[tuple[Label, int | None]]:
        """Each value that the kernel's classes suggest for the next s, and None for any other."""
        slope, offset = table.lines[edge]
        values = sorted({kept(s + slope * x + offset) for x in samples(edge)})
        text = total([numeral(s), edge.weight[0].text])
        tests: dict[int | None, str] = {value: is_kept(text, value) for value in values}
        tests[None] = f"(not {either(tests.values())})"
        return [(label(every([edge.guard, test]), NOTHING), value) for value, test in tests.items()]

    def onward(edges: list[Edge], s: int) -> list[Edge]:
        return [
            (case, NOWHERE if value is None else (q, value))
            for edge, q in edges
            for case, value in outcomes(edge, s)
        ]

    check.start(onward(table.starts, 0))
    for q, s in check.states:
        sums = [total([numeral(s), edge.weight[0].text]) for edge in table.ends[q]]
        accepted = [label(f"(let ((x {text}) (y {text})) {passed})", NOTHING) for text in sums]
        check.state((q, s), onward(table.edges[q], s), accepted)
