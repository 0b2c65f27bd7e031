"""Which statistic a total is sliced by."""

from __future__ import annotations

from contextlib import suppress

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.machines.families import gather
from certify.kernel.machines.from_terms import letters, weigher
from certify.kernel.machines.machine import Machine
from certify.kernel.machines.operations import product
from certify.kernel.meaning.evaluation import linear
from certify.kernel.numbers.algebraic import Number
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE
from certify.kernel.terms.rewriting import free, memoized, minus, occurrences
from certify.kernel.terms.term import Term, Terms

_READ_APART = (
    lang.Sum,
    lang.Count,
    lang.Pairs,
    lang.Linear,
    lang.Running,
    lang.Given,
    lang.Fold,
    lang.Match,
    lang.Tuples,
)


def _comparisons(term: Term) -> list[lang.Cmp[lang.Statistic, lang.Statistic]]:
    """Those of statistics of the tuple itself, each after those inside it."""
    if isinstance(term, (*_READ_APART, lang.After, lang.Least, lang.The, lang.Each, lang.Cases)):
        return []
    inner = [test for part in term.children for test in _comparisons(part)]
    return [*inner, term] if isinstance(term, lang.Cmp) else inner


@memoized
def drifting(statistic: lang.Statistic, family: lang.Family) -> int | None:
    """The index of a comparison that no machine can follow: the difference of its sides both rises
    and falls, and has no bound."""
    for test in _comparisons(Terms(statistic, family)):
        difference = minus(test.left, test.right)
        with suppress(Undecided):
            if all(atom is ONE or isinstance(atom, lang.Mod) for atom in linear(difference)):
                continue
            m = _weigher(difference, family)
            gains = ([gain for _, _, gain in _moves(m, side)] for side in (1, -1))
            is_mixed = all(any(gain is None or gain > 0 for gain in each) for each in gains)
            if is_mixed and (_is_unbounded(m, 1) or _is_unbounded(m, -1)):
                return occurrences(Terms(statistic, family), lang.Cmp).index(test)
    return None


def needs_law(law: lang.Normal) -> bool:
    """Whether the set grows, and the statistic has no bound in either direction. If it has one,
    the total of its absolute value has a rational series."""
    m = _weigher(law.statistic, law.over.family)
    return "c" in free(law.over) and _is_unbounded(m, 1) and _is_unbounded(m, -1)


def _weigher(statistic: lang.Statistic, family: lang.Family) -> Machine:
    return product(letters(gather(family).entries), weigher(statistic, 0))


def _moves(m: Machine, side: int) -> list[tuple[int, int, Number | None]]:
    """Each move's state and target, and the most that it adds to side * weight, if anything is."""
    return [
        (state, target, span.extremes(side * slope, side * constant)[1])
        for state in range(len(m.edges))
        for span, target, (slope, constant) in m.moves_by_class(state)
    ]


def _is_unbounded(m: Machine, side: int) -> bool:
    """Whether side * weight grows without bound, by one entry or around a cycle (Bellman, Ford)."""
    moves = _moves(m, side)
    if any(gain is None for _, _, gain in moves):
        return True
    best = [0] * len(m.edges)
    for _ in range(len(best) + 1):
        limits.spend(3 * len(moves))
        before = list(best)
        for state, target, gain in moves:
            best[target] = max(best[target], best[state] + (gain or 0))
        if best == before:
            return False
    return True
