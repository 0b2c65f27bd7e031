"""How many elements of a set have each value of a statistic."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction

from certify.kernel import limits
from certify.kernel.claims.values import gaps
from certify.kernel.generating.ratios import rows
from certify.kernel.generating.tables import Table, table_of
from certify.kernel.limits import Exhausted, Undecided, Undefined
from certify.kernel.machines.families import fixed_by_each, gather, members, total_by_enumeration
from certify.kernel.meaning.evaluation import rational
from certify.kernel.meaning.tuples import measure
from certify.kernel.numbers.laurent import laurent
from certify.kernel.sequences.paths import by_forms, needs_forms
from certify.kernel.sequences.values import number
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE
from certify.kernel.terms.rewriting import bare
from certify.kernel.terms.schema import require
from certify.kernel.witnesses import Inquiry
from certify.search.advice import Search, with_counts
from certify.search.witnesses import premises

Counts = dict[Fraction, int]  # by value, in order; no count is 0


def question(statistic: lang.Statistic, over: lang.Set) -> lang.Total:
    """A number that needs the same statements about invariants as the distribution does."""
    return lang.Total(statistic, over)


class Tally:
    """By series that the kernel has checked; or by listing, if there is an `obstacle`."""

    def __init__(self, statistic: lang.Statistic, over: lang.Set) -> None:
        require(question(statistic, over), "number")
        plain = premises.rewritten(bare(question(statistic, over)))
        self._statistic, self._family = plain.statistic, gather(plain.over.family)
        self._size = with_counts(plain.over.size)
        self.table: Table | None = None
        self.obstacle: limits.KernelError | None = None
        try:
            with limits.metered(limits.STEPS // 2):
                self.table = table_of(ONE, self._statistic, self._family, Inquiry(Search()))
        except (Undecided, Exhausted) as error:
            self.obstacle = error.with_traceback(None)

    def at(self, c: int) -> Counts:
        """Raises Undefined if the statistic has no value somewhere in the set."""
        with limits.metered(limits.STEPS):
            size = rational(self._size, {"c": c}, number)
            found = self._listed(size) if self._is_listed(size) else self._read(size)
        return {value: int(found[value]) for value in sorted(found) if found[value]}

    def each(self, values: Iterable[int]) -> dict[int, Counts]:
        """For those values of c at which there are counts."""
        found = {}
        for c in values:
            try:
                found[c] = self.at(c)
            except Undefined:
                continue
        return {c: counts for c, counts in found.items() if counts}

    def _is_listed(self, size: Fraction) -> bool:
        return self.table is None or (self.table.since is not None and size < self.table.since)

    def _read(self, size: Fraction) -> Counter[Fraction]:
        found = Counter[Fraction]()
        for series, unit in self.table.parts if self.table and size.denominator == 1 else ():
            for _, row in rows(series, int(size), int(size), limits.BITS**2):
                found.update({Fraction(j, unit): a for j, a in row.items()})
        return found

    def _listed(self, size: Fraction) -> Counter[Fraction]:
        if needs_forms(self._statistic, self._family) and not self._family.symmetries:
            with suppress(Undecided):
                if gaps(self._statistic, self._family):
                    raise Undecided("the statistic may have no value")
                sums = by_forms(self._family, ONE, self._statistic)
                return Counter(
                    {Fraction(j, sums.unit): a for (_, j), a in laurent(sums.total(size))}
                )
        try:
            total_by_enumeration(self._statistic, self._family, size)  # it is constant on classes
        except (Undecided, Exhausted) as error:
            if type(error) is Undefined or self.obstacle is None or "limit" not in str(error):
                raise
            raise Undecided(f"{self.obstacle}; and listing the tuples is {error}") from None
        fixed = fixed_by_each(self._family)
        tuples = (t for part in fixed for t in members(part, size))
        found = Counter(Fraction(measure(self._statistic, t)) for t in tuples)
        return Counter({value: count // len(fixed) for value, count in found.items()})


def moments(counts: Counts) -> tuple[Fraction, Fraction] | None:
    """The mean and the variance, unless the set is empty."""
    if not counts:
        return None
    size, total, squares = (sum(v**n * count for v, count in counts.items()) for n in range(3))
    mean = Fraction(total) / size
    return mean, Fraction(squares) / size - mean**2
