"""Machines that read a tuple's image under a map, or its sources."""

from __future__ import annotations

from functools import cache

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.machines.chains import Chain, chains, inverted
from certify.kernel.machines.machine import FREE, Edge, Machine, Move, Weight, build
from certify.kernel.machines.operations import add, edges_on, reverse
from certify.kernel.meaning.alphabet import affine_classes, refine
from certify.kernel.meaning.tuples import stages
from certify.kernel.terms import lang
from certify.kernel.terms.lang import TRUE

State = tuple[int, int, int, bool]  # a chain, its next block, a state of m, and whether it is lost


@cache
def through(cases: tuple[Chain, ...], m: Machine) -> Machine:
    """One run for each way through a chain that reads the tuple, and run of m on what it writes.

    A block that may write endlessly many entries cannot be tabulated. One entry stands for them
    and marks the state as `lost`, and the result is refused if such a run reaches the end.
    """
    blocks = [block for case in cases for block in case]
    if any(block.loop and not block.reads for block in blocks):
        raise Undecided("a map forgets a run or a gap, so it cannot be undone")

    tests = [affine_classes(block.test, "b") for block in blocks if block.reads]
    shifts = {(block.sign, block.shift) for block in blocks if block.reads and block.writes}
    alphabet = refine(*tests, *(m.alphabet.before(*shift) for shift in shifts))
    rows = {shift: edges_on(m, alphabet, *shift) for shift in shifts}

    @cache
    def written(test: lang.Condition) -> list[tuple[int, bool]]:
        classes = refine(m.alphabet, affine_classes(test, "b"))
        return [
            (x, many)
            for span in classes.spans_in(classes.passing(test))
            for many in [span.length is None or span.length > limits.RUN]
            for x in ([span.first] if many else span.values())
        ]

    @cache
    def settle(case: int, i: int, q: int, lost: bool) -> list[Move]:
        """The states that are reached from block i without reading."""
        found, front = [], [(q, lost, FREE)]
        for j, block in enumerate(cases[case][i:], i):
            if block.reads:
                found += [((case, j, q, lost), weight) for q, lost, weight in front]
                if not block.loop:
                    return found
            else:
                front = [
                    (target, lost or many, (0, weight[1] + slope * x + constant))
                    for q, lost, weight in front
                    for x, many in written(block.test)
                    for target, (slope, constant) in m.moves(q, x)
                ]
                limits.within(len(front), limits.STATES, "states in a machine")
            limits.spend(10 * len(front))
        return found + [((case, len(cases[case]), q, lost), weight) for q, lost, weight in front]

    def edges(state: State) -> list[Edge]:
        case, i, q, lost = state
        if i == len(cases[case]):
            return []
        test, _, writes, loop, sign, shift = cases[case][i]
        allowed = alphabet.passing(test)
        return [
            (target, (slope * sign, slope * shift + constant + extra), at & allowed)
            for p, (slope, constant), at in (
                rows[sign, shift][q] if writes else [(q, FREE, allowed)]
            )
            if at & allowed
            for target, (_, extra) in settle(case, i + (not loop), p, lost)
        ]

    def ends(state: State) -> list[Weight]:
        case, i, q, lost = state
        stops = m.ends[q] if i == len(cases[case]) else []
        if stops and lost:
            raise Undecided("a map forgets an entry that has endlessly many values")
        return stops

    starts = [
        (state, add(weight, more))
        for case in range(len(cases))
        for q, weight in m.starts
        for state, more in settle(case, 0, q, False)
    ]
    return build(("through", cases, m), alphabet, starts, edges, ends)


def pull(f: lang.Map, m: Machine, mirror: int) -> Machine:
    """The runs of m on the image of the tuple, once for each way in which f matches."""
    if mirror < 0:  # `reverse` changes such a tuple, and a case sees other entries at its two ends
        raise Undecided("a map is followed on the half words of palindromes only")
    for stage in reversed(stages(f)):
        m = _flip(m, mirror) if type(stage) is lang.Reverse else through(chains(stage, mirror), m)
    return m


def push(f: lang.Map, m: Machine, mirror: int) -> Machine:
    """The runs of m on every tuple that f takes to this one, once for each way in which it does."""
    for stage in stages(f):
        if isinstance(stage, lang.Reverse):
            m = _flip(m, mirror)
        else:
            m = through(tuple(map(inverted, chains(stage, mirror))), m)
    return m


def undone(f: lang.Map, g: lang.Map, m: Machine, mirror: int) -> Machine:
    """As `pull`, but only for ways through f that g, stage by stage, can take back."""
    if [type(stage) for stage in stages(f)] != [type(stage) for stage in reversed(stages(g))]:
        raise Undecided("an inverse has to undo a composition stage by stage")
    for stage, back in zip(reversed(stages(f)), stages(g), strict=True):
        if isinstance(stage, lang.Reverse):
            m = _flip(m, mirror)
            continue
        common = [
            tuple(
                a._replace(test=lang.And(a.test, b.test)) for a, b in zip(own, other, strict=True)
            )
            for own in chains(stage, mirror)
            for other in map(inverted, chains(back, mirror))
            if _untested(own) == _untested(other)
        ]
        m = through(tuple(common), m)
    return m


def _untested(blocks: Chain) -> Chain:
    return tuple(block._replace(test=TRUE) for block in blocks)


def _flip(m: Machine, mirror: int) -> Machine:
    return m if mirror else reverse(m)
