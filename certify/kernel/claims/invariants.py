"""Goals about all the runs of a machine, and the inductive invariants that prove them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from certify.kernel import limits
from certify.kernel.limits import Rejected
from certify.kernel.machines.acceptors import having, some
from certify.kernel.machines.families import Set
from certify.kernel.machines.from_terms import weigher
from certify.kernel.machines.machine import Machine, Weight
from certify.kernel.machines.operations import product, stack
from certify.kernel.meaning.alphabet import Alphabet, Classes, Span, passing
from certify.kernel.meaning.ranges import sizes
from certify.kernel.numbers.algebraic import Number
from certify.kernel.terms import lang
from certify.kernel.terms.lang import TRUE
from certify.kernel.witnesses import Inquiry

Fact = tuple[int, Number, Number | None]  # a state, a weight, and a bound on the size if any
Word = tuple[int, int, int | None]  # see `facts_at`


class Goal(NamedTuple):
    """On each tuple whose size is that of `over` for some c in `scope`, each run weighs 0.

    If the goal is not `exact`, each run weighs at least 0. With no scope it is about every size.
    """

    what: str
    runs: Machine
    over: Set
    scope: lang.Condition | None
    exact: bool = True
    part: int | None = None  # the row of a table that it is about
    target: bool = False  # it reads a bijection's target

    def sizes(self) -> lang.Condition:
        """The condition that the size b of a tuple has to pass."""
        if self.scope is None:
            return TRUE
        return sizes(self.over.size, self.scope)

    def least(self) -> int | None:
        """A size below which the goal says nothing."""
        spans = passing(self.sizes(), "b")
        if any(span.step < 0 for span in spans):
            return None
        return min((span.first for span in spans), default=None)

    def machine(self, windowed: bool, sized: bool = True) -> Machine:
        """The runs: only those of the right sizes if `windowed`, and with their size beside their
        weight if `sized`."""
        size, runs = weigher(self.over.family.size, self.over.family.mirror), self.runs
        if windowed:
            runs = product(runs, having(product(some(runs), size), self.sizes()))
        return stack(runs, size) if sized else runs


class Invariant(NamedTuple):
    """Facts such that each partial run has the state and the weight of one, and is no larger
    than its bound. If it is not `exact`, a run may also weigh more than its fact."""

    what: str
    machine: Machine
    facts: tuple[Fact, ...]
    least: int | None
    exact: bool


@cache
def increments(
    alphabet: Alphabet, classes: Classes, weight: Weight, exact: bool
) -> list[tuple[int, Number, Number | None]]:
    """Weights and size bounds that cover a move on every entry of some classes, each with an entry
    that has the weight."""
    slope, offset, *size = weight
    found = {}
    for span in alphabet.spans_in(classes):
        if slope and span.length is None and (exact or slope * span.step < 0):
            raise Rejected("no invariant can cover a weight that takes endlessly many values")
        limits.spend(10 * (span.length or 1) if exact and slope else 10)
        singles = (Span(x, 1, 1) for x in span.values()) if exact and slope else [span]
        for part in singles:
            x = part.last if slope < 0 else part.first
            _, growth = part.extremes(*size) if size else (None, None)
            found[slope * x + offset, growth] = x
    return [(x, change, growth) for (change, growth), x in found.items()]


def size_of(weight: Weight) -> Number | None:
    """What a start or an end adds to the size, if the machine follows it."""
    _, _, *size = weight
    return size[1] if size else None


def excused(bound: Number | None, least: int | None) -> bool:
    """Whether everything up to this size is below the range."""
    return bound is not None and least is not None and bound < least


def grown(bound: Number | None, more: Number | None) -> Number | None:
    return None if bound is None or more is None else bound + more


def ends_wrongly(m: Machine, fact: Fact, least: int | None, exact: bool) -> bool:
    """Whether a run that the fact covers may stop with a wrong weight and a size in the range."""
    state, weight, bound = fact
    for end in m.ends[state]:
        total = weight + end[1]
        if (total != 0 if exact else total < 0) and not excused(grown(bound, size_of(end)), least):
            return True
    return False


def facts_at(m: Machine, words: tuple[Word, ...]) -> set[Fact]:
    """The facts that a witness offers. It names states by tuples that lead to them, so that it
    does not depend on how they are numbered.

    Each word is (earlier, entry, bound): an earlier word with one entry more, or the empty tuple
    if `earlier` is -1. It offers the state and the weight of each run on it, with the bound.
    """
    reached: list[set[tuple[int, Number]]] = []
    for earlier, x, _ in words:
        if not -1 <= earlier < len(reached):
            raise Rejected("an invariant continues a word that it does not have")
        if earlier < 0:
            reached.append({(q, weight[1]) for q, weight in m.starts})
            continue
        limits.spend(30 * len(reached[earlier]))
        moves = ((total, *move) for q, total in reached[earlier] for move in m.moves(q, x))
        reached.append({(q, total + weight[0] * x + weight[1]) for total, q, weight in moves})
    return {(*run, bound) for (_, _, bound), own in zip(words, reached, strict=True) for run in own}


def needed(m: Machine, offer: Iterable[Fact], least: int | None, exact: bool) -> tuple[Fact, ...]:
    """An invariant among the facts that are offered.

    Each start, and each move from a fact that is needed, has to be covered by a fact, which is then
    needed too. So every partial run is covered, by induction on its length. At an end each needed
    fact gives the right weight, or a size that is below the range.
    """
    offered: dict[tuple[int, Number], list[Fact]] = defaultdict(list)
    for state, weight, bound in sorted(offer, key=_weakness):
        offered[state, weight if exact else 0].append((state, weight, bound))
    facts: list[Fact] = []
    taken: set[Fact] = set()

    def cover(state: int, weight: Number, size: Number | None) -> None:
        candidates = offered[state, weight if exact else 0]
        limits.spend(20 + len(candidates))
        for fact in candidates:
            _, low, bound = fact
            if low <= weight and (bound is None or (size is not None and size <= bound)):
                if fact not in taken:
                    taken.add(fact)
                    facts.append(fact)
                return
        raise Rejected("an invariant misses a state that can be reached")

    for state, start in m.starts:
        cover(state, start[1], size_of(start))
    for state, weight, bound in facts:  # the list grows
        if ends_wrongly(m, (state, weight, bound), least, exact):
            raise Rejected("an invariant allows a run to end with the wrong weight")
        for target, move, classes in m.edges[state]:
            for _, change, growth in increments(m.alphabet, classes, move, exact):
                cover(target, weight + change, grown(bound, growth))
    return tuple(facts)


def _weakness(fact: Fact) -> tuple[bool, Number, Number]:
    _, weight, bound = fact
    return bound is None, bound or 0, -weight


@cache
def _checked(
    m: Machine, words: tuple[Word, ...], least: int | None, exact: bool
) -> tuple[Fact, ...]:
    return needed(m, facts_at(m, words), least, exact)


def establish(goal: Goal, inquiry: Inquiry) -> None:
    """Prove a goal by the invariant that the adviser offers."""
    windowed, words = inquiry.ask("invariant", goal)
    m = goal.machine(windowed, sized=any(bound is not None for _, _, bound in words))
    least = goal.least()
    facts = _checked(m, words, least, goal.exact)
    inquiry.invariants.append(Invariant(goal.what, m, facts, least, goal.exact))
