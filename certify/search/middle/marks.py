"""Which statistic a total is sliced by."""

from __future__ import annotations

from contextlib import suppress

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.machines.families import gather
from certify.kernel.machines.from_terms import letters, weigher
from certify.kernel.machines.machine import Machine
from certify.kernel.machines.operations import product
from certify.kernel.terms import lang
from certify.kernel.terms.evaluation import linear
from certify.kernel.terms.lang import ONE
from certify.kernel.terms.rewriting import memoized, minus, occurrences
from certify.kernel.terms.term import Term, Terms

_READ_APART = (lang.Sum, lang.Count, lang.Pairs, lang.Linear, lang.Fold, lang.Match, lang.Tuples)


def _comparisons(term: Term) -> list[lang.Cmp[lang.Statistic, lang.Statistic]]:
    """Those of statistics of the tuple itself, each after those inside it."""
    if isinstance(term, (*_READ_APART, lang.After, lang.Least, lang.The, lang.Each, lang.Cases)):
        return []
    inner = [test for part in term.children for test in _comparisons(part)]
    return [*inner, term] if isinstance(term, lang.Cmp) else inner


@memoized
def drifting(statistic: lang.Statistic, family: lang.Family) -> int | None:
    """The index of a comparison whose sides can be any distance apart, in either direction."""
    for test in _comparisons(Terms(statistic, family)):
        difference = minus(test.left, test.right)
        with suppress(Undecided):
            if all(atom is ONE or isinstance(atom, lang.Mod) for atom in linear(difference)):
                continue
            m = product(letters(gather(family).entries), weigher(difference, 0))
            if _is_unbounded(m, 1) and _is_unbounded(m, -1):
                return occurrences(Terms(statistic, family), lang.Cmp).index(test)
    return None


def _is_unbounded(m: Machine, side: int) -> bool:
    """Whether side * weight grows without bound, by one entry or around a cycle (Bellman, Ford)."""
    moves = [
        (state, target, span.extremes(side * slope, side * constant)[1])
        for state in range(len(m.edges))
        for span, target, (slope, constant) in m.moves_by_class(state)
    ]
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
