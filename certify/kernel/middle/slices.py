"""A total that compares a statistic with constants, as subtotals of that statistic's table.

No machine can tell whether a sum that rises and falls ends at 0. But the comparisons cut the values
of the *marked* statistic into points and intervals, and on each of these they are all settled.
"""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from certify.kernel import limits
from certify.kernel.limits import Rejected
from certify.kernel.meaning.evaluation import compare, linear
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.polynomials import divide
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, ZERO
from certify.kernel.terms.rewriting import constant, minus, occurrences, total_of
from certify.kernel.terms.term import Term

SIZE = lang.Var("<size>")  # stands for any size, so that a total is sliced once for all
# The forms whose parts, as far as they are of these forms too, are taken at the same tuple.
_SAME_TUPLE = (
    *(lang.Add, lang.Mul, lang.Div, lang.Mod, lang.Pow, lang.If, lang.Cmp, lang.Not, lang.And),
    *(lang.Or, lang.Where, lang.Select, lang.Palindromes, lang.Classes),
)


class _Settling:
    """Settles the comparisons that are affine in the marked statistic, and notes where they cut."""

    def __init__(self, marked: lang.Statistic) -> None:
        self._statistic = marked
        self._marked: dict[Any, Number] = {ONE: 0, **linear(marked)}
        self._atom = next((x for x, a in self._marked.items() if a and x is not ONE), None)
        self._settled: dict[Term, bool] = {}
        self.cuts: set[Number] = set()

    def _difference(self, test: lang.Cmp[Any, Any], level: Number) -> Number | None:
        """Its left side less its right side, wherever the marked statistic has this value."""
        atoms: dict[Any, Number] = {ONE: 0, **linear(minus(test.left, test.right))}
        if self._atom is None or atoms.keys() != self._marked.keys():
            return None
        slope = divide(atoms[self._atom], self._marked[self._atom])
        rest = {x: a - slope * self._marked[x] for x, a in atoms.items()}
        offset = rest.pop(ONE)
        if not slope or any(rest.values()):
            return None
        self.cuts.add(divide(-offset, slope))
        return slope * level + offset

    def at(self, term: Term, level: Number) -> Any:
        """A term that is the same as this one wherever the marked statistic has this value. That
        statistic is kept, times 0, so that the term has a value just where it had one."""
        if not isinstance(term, _SAME_TUPLE):
            return term
        limits.spend(100)
        term = term.rebuilt(lambda part: self.at(part, level))
        if isinstance(term, lang.Cmp) and (difference := self._difference(term, level)) is not None:
            holds = compare(term.op, difference, 0)
            test = lang.Cmp("==" if holds else "!=", lang.Mul(ZERO, self._statistic), ZERO)
            self._settled[test] = holds
            return test
        if isinstance(term, lang.If) and term.condition in self._settled:
            branch = term.then if self._settled[term.condition] else term.otherwise
            return lang.Add(branch, term.condition.left)
        return term


def _levels(cuts: list[Number]) -> list[Number]:
    """A value below the first cut, that cut, a value between it and the next, and so on."""
    between = (x for low, high in pairwise(cuts) for x in (low, divide(low + high, 2)))
    return [cuts[0] - 1, *between, cuts[-1], cuts[-1] + 1] if cuts else [0]


def sliced(total: lang.Total, index: int) -> lang.Number:
    """The total as it is below all cuts, and how that changes at and above each. The marked
    statistic is the difference of the sides of the comparison with this index."""
    tests = occurrences(total, lang.Cmp)
    if not 0 <= index < len(tests):
        raise Rejected("a total has no such comparison")
    marked = minus(tests[index].left, tests[index].right)
    cuts, versions = _versions(total, marked)
    parts: list[lang.Number] = [versions[0]]
    for cut, below, at, above in zip(
        cuts, versions[::2], versions[1::2], versions[2::2], strict=False
    ):
        if at is not below:
            parts.append(_change(below, at, marked, "==", cut))
        parts.append(_change(below, above, marked, ">", cut))
    return total_of(parts)


def _versions(total: lang.Total, marked: lang.Statistic) -> tuple[list[Number], list[lang.Total]]:
    """The cuts, and the total as it is at each of their levels. A comparison may turn out to be
    affine only once those inside it are settled, so this goes on until no cut is new."""
    settling, cuts = _Settling(marked), list[Number]()

    def version(level: Number) -> lang.Total:
        family = settling.at(total.over.family, level)
        return lang.Total(settling.at(total.statistic, level), lang.Set(family, total.over.size))

    while True:
        versions = list(map(version, _levels(cuts)))
        if not settling.cuts:
            raise Rejected("a total does not compare the statistic that is marked")
        if len(settling.cuts) == len(cuts):
            return cuts, versions
        cuts = sorted(settling.cuts)


def _change(
    old: lang.Total, new: lang.Total, marked: lang.Statistic, op: str, cut: Number
) -> lang.Number:
    def subtotal(statistic: lang.Statistic, over: lang.Set) -> lang.Number:
        return lang.Subtotal(statistic, over, marked, op, constant(cut))

    if old.over is new.over:
        return subtotal(minus(new.statistic, old.statistic), new.over)
    return minus(subtotal(new.statistic, new.over), subtotal(old.statistic, old.over))
