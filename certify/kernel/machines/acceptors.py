"""Machines that decide something about the runs of others: how many there are, what they weigh."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.machines.machine import FREE, Edge, Machine, Weight, build
from certify.kernel.machines.operations import edges_on, product, scale, unit
from certify.kernel.meaning.alphabet import Span, affine_classes, refine, regions
from certify.kernel.meaning.evaluation import value
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, TRUE, ZERO, B
from certify.kernel.terms.rewriting import memoized, replace, total_of

Place = tuple[int, int]  # a machine's position among the arguments, and one of its states
Census = tuple[tuple[Place, int], ...]  # how many partial runs are in each place
_DRIFTS = (
    "a comparison needs a counter that rises and falls without bound; a remainder is decided, and"
    " so is a comparison that holds on a whole set, or one with a second variable in a count"
)


def runs(i: int) -> lang.Var:
    """The number of runs of the i-th machine, in the conditions of `tally`."""
    return lang.Var(f"n{i}")


@memoized
def _verdict(keep: lang.Condition, weight: lang.Number, totals: tuple[int, ...]) -> list[Weight]:
    names = {f"n{i}": n for i, n in enumerate(totals)}
    return [(0, value(weight, names))] if any(totals) and value(keep, names) else []


@memoized
def tally(
    machines: tuple[Machine, ...], keep: lang.Condition, weight: lang.Number = ZERO, most: int = 2
) -> Machine:
    """One run on each tuple on which some machine has a run and `keep` holds, of that `weight`.

    The state is a census of the partial runs. Counts stop at `most`; sums of stopped counts stop
    at the same value as the true sums.
    """
    alphabet = refine(*(m.alphabet for m in machines))
    rows = [edges_on(m, alphabet) for m in machines]

    def census(arrivals: Iterable[tuple[Place, int]]) -> Census:
        counts: dict[Place, int] = {}
        for place, n in arrivals:
            counts[place] = min(counts[place] + n, most) if place in counts else n
        return tuple(sorted(counts.items()))

    def edges(state: Census) -> list[Edge]:
        moves = [(at, ((i, target), n)) for (i, q), n in state for target, _, at in rows[i][q]]
        cases = regions(frozenset([at for at, _ in moves]))
        limits.spend(5 * len(moves) * len(cases))
        return [(census([move for at, move in moves if at & case]), FREE, case) for case in cases]

    def ends(state: Census) -> list[Weight]:
        limits.spend(2 * len(machines))
        totals = [0] * len(machines)
        for (i, q), n in state:
            totals[i] = min(totals[i] + n * len(machines[i].ends[q]), most)
        return _verdict(keep, weight, tuple(totals))

    first = census(((i, q), 1) for i, m in enumerate(machines) for q, _ in m.starts)
    origin = ("tally", machines, keep, weight, most)
    return build(origin, alphabet, [(first, FREE)] * bool(first), edges, ends, weight is ZERO)


def some(*machines: Machine) -> Machine:
    """The acceptor of the tuples on which any of the machines has a run."""
    return tally(machines, TRUE, most=1)


def without(m: Machine, *others: Machine) -> Machine:
    """The acceptor of the tuples on which m has a run and none of the others has."""
    rest = total_of([runs(i + 1) for i in range(len(others))])
    return tally((m, *others), lang.Cmp("==", rest, ZERO), most=1)


def agree(left: Sequence[Machine], right: Sequence[Machine]) -> Machine:
    """Weight 0 just where both sides have as many runs. One side consists of acceptors, so its
    count is below the number at which counting stops."""
    counts: list[lang.Number] = [runs(i) for i in range(len(left) + len(right))]
    same = lang.Cmp("==", total_of(counts[: len(left)]), total_of(counts[len(left) :]))
    return tally((*left, *right), TRUE, lang.If(same, ZERO, ONE), most=len(counts))


def once(domain: Machine, m: Machine) -> Machine:
    """Weight 0 on each tuple of an acceptor on which m has exactly one run."""
    return agree([domain], [product(domain, m)])


@memoized
def having(m: Machine, condition: lang.Condition) -> Machine:
    """The runs of m whose weight b passes the condition, with weight 0.

    The weight so far goes into the state. Only its residue matters if the condition has no cuts,
    or once it is past the last cut for good, which can be known when no move lowers it. Otherwise
    it is kept exactly. If it gets farther than a path with no cycle can take it, it has no bound.
    """
    labels = {(weight, at) for row in m.edges for _, weight, at in row}
    steps = {(span, weight) for weight, at in labels for span in m.alphabet.spans_in(at)}
    ranges = [span.extremes(*weight) for span, weight in steps]
    rises = all(low is not None and low >= 0 for low, _ in ranges)
    falls = not rises and all(high is not None and high <= 0 for _, high in ranges)
    if (factor := -unit(m) if falls else unit(m)) != 1:
        return having(scale(m, factor), replace(condition, B, lang.Div(B, lang.Int(factor))))
    classes = affine_classes(condition, "b")
    least_start = min((constant for _, (_, constant) in m.starts), default=0)
    least_end = min((constant for stops in m.ends for _, constant in stops), default=0)
    top = max(classes.cuts) - least_end if classes.cuts and rises else None
    cuts = (
        _single_entries(steps, None if top is None else top - least_start) if classes.cuts else []
    )
    alphabet = refine(m.alphabet, cuts=cuts, modulus=classes.modulus)
    rows = edges_on(m, alphabet)

    farthest = max((abs(constant) for _, (_, constant) in m.starts), default=0)
    farthest += len(m.edges) * max((abs(x or 0) for both in ranges for x in both), default=0)

    def kept(total: int) -> int:
        if not classes.cuts:
            return total % classes.modulus
        return total if top is None or total < top else top + (total - top) % classes.modulus

    def edges(state: tuple[int, int]) -> list[Edge]:
        q, total = state
        if classes.cuts and not rises and abs(total) > farthest:
            raise Undecided(_DRIFTS)
        return [
            ((target, kept(total + slope * x + constant)), FREE, case)
            for target, (slope, constant), at in rows[q]
            for x, case in (alphabet.samples(at) if slope else [(0, at)])
        ]

    def ends(state: tuple[int, int]) -> list[Weight]:
        q, total = state
        return [FREE for _, constant in m.ends[q] if value(condition, {"b": total + constant})]

    starts = [((q, kept(constant)), FREE) for q, (_, constant) in m.starts]
    return build(("having", m, condition, top, classes), alphabet, starts, edges, ends)


def _single_entries(steps: Iterable[tuple[Span, Weight]], enough: int | None) -> list[int]:
    """Cuts that give each entry a class of its own, until its weight is enough by itself."""
    cuts = []
    for span, (slope, constant) in steps:
        if slope and enough is None and span.length is None:
            raise Undecided(_DRIFTS)
        for x in span.values(slope) if slope else ():
            cuts += [x, x + 1]
            limits.within(len(cuts), 2 * limits.CLASSES, "classes of integers")
            if enough is not None and slope * x + constant >= enough:
                break
    return cuts
