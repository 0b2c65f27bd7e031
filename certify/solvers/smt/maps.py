"""What the blocks of a map prescribe for a machine that reads the image of a tuple."""

from __future__ import annotations

from functools import cache

from certify.kernel import limits
from certify.kernel.machines.chains import Chain
from certify.kernel.machines.machine import Machine
from certify.kernel.meaning.alphabet import affine_classes, refine
from certify.kernel.terms import lang
from certify.solvers.smt.guards import classes_of, written
from certify.solvers.smt.operations import added, masks, moved
from certify.solvers.smt.tables import FREELY, NOTHING, Comparison, Edge, Label, label, table_of


def through(check: Comparison, cases: tuple[Chain, ...], m: Machine) -> None:
    """The state (case, i, q, lost) is before block i of a case, with m in state q.

    A run is lost once a block has written one of endlessly many entries. Its weight then means
    nothing, so it must not be able to end.
    """
    table = table_of(m)

    @cache
    def writing(test: lang.Condition, edge: Label) -> list[tuple[Label, bool]]:
        """The edge at each entry that passes the test, and whether the run is lost there."""
        classes = classes_of(tuple(refine(m.alphabet, affine_classes(test, "b")).spans))
        mask = check.mask(written(test), classes) & check.mask(table.guards[edge], classes)
        return [
            (moved(label("true", edge.weight), 0, x), many)
            for span in classes.chosen(mask)
            for many in [span.length is None or span.length > limits.RUN]
            for x in ([span.first] if many else span.values())
        ]

    @cache
    def settled(case: int, first: int, q: int, lost: bool) -> list[Edge]:
        """The ways on from a block that read nothing."""
        found: list[Edge] = []
        front = [(FREELY, q, lost)]
        for i, block in enumerate(cases[case][first:], first):
            if block.reads:
                found += [(way, (case, i, p, gone)) for way, p, gone in front]
                if not block.loop:
                    return found
            else:
                front = [
                    (added(way, step), target, gone or many)
                    for way, p, gone in front
                    for edge, target in table.edges[p]
                    for step, many in writing(block.test, edge)
                ]
        return found + [(way, (case, len(cases[case]), p, gone)) for way, p, gone in front]

    @cache
    def reading(case: int, i: int) -> dict[Label, Label]:
        """For each edge of m that a block can take, that edge as it reads the block's entry."""
        block = cases[case][i]
        test = label(written(block.test).text, NOTHING)
        if not block.writes:
            return {FREELY: test}
        allowed = check.mask(written(block.test))
        return {
            edge: added(test, moved(edge, block.sign, block.shift))
            for edge, mask in masks(check, m, block.sign, block.shift).items()
            if mask & allowed
        }

    check.start(
        (added(edge, way), target)
        for case in range(len(cases))
        for edge, q in table.starts
        for way, target in settled(case, 0, q, False)
    )
    for state in check.states:
        case, i, q, lost = state
        if i == len(cases[case]):
            if lost and table.ends[q]:
                check.demand("false", "a lost run does not end")
            check.state(state, [], table.ends[q])
            continue
        block, steps = cases[case][i], reading(case, i)
        edges = [
            (added(steps[edge], way), target)
            for edge, p in (table.edges[q] if block.writes else [(FREELY, q)])
            if edge in steps
            for way, target in settled(case, i if block.loop else i + 1, p, lost)
        ]
        check.state(state, edges, [])
