"""Deriving the table of s(b) - s(f(b)) over a set, as a claim for the prover."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import accumulate, islice

from certify.discover.tables import differences, images, rows
from certify.discover.tables.rows import Rows
from certify.kernel.limits import Undecided
from certify.kernel.machines.acceptors import having
from certify.kernel.machines.families import acceptor, order, tuples_of
from certify.kernel.machines.from_terms import weigher
from certify.kernel.machines.machine import Machine
from certify.kernel.machines.operations import product, spelled
from certify.kernel.meaning.alphabet import straight
from certify.kernel.meaning.tuples import Entries, measure
from certify.kernel.numbers.algebraic import Number
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ZERO, B, C
from certify.kernel.terms.rewriting import bare, constant, minus
from certify.kernel.terms.statement import Statement
from certify.kernel.terms.term import Terms
from certify.proving.statements import prove_claim
from certify.search.values import values
from certify.search.witnesses.premises import rewritten
from certify.syntax.printing.conventions import ONCE

_SMALL = 6  # so many values of c may be given up for a shorter table
_FEW = 2000  # but no more tuples than this
_SEARCHED = 64  # values of c at which small tuples are looked for

Example = tuple[Entries, Fraction]


@dataclass(frozen=True)
class Table:
    """A table that is yet to be proved. The bounds are None if the set has one size only."""

    statement: Statement
    claim: lang.Claim
    rows: Terms[lang.Row]  # those of the claim
    otherwise: lang.Number
    defined_from: int | None  # from here on the map has a value at each tuple of the set
    holds_from: int | None
    exceptions: tuple[Example, ...]  # the tuples between the two that the table would get wrong


@dataclass(frozen=True)
class NoTable:
    """Why there is no table: "undefined" or "unbounded", which are shown, or "not found"."""

    cause: str
    reason: str
    examples: tuple[Example, ...] = ()

    @property
    def is_shown(self) -> bool:
        return self.cause != "not found"


def derive(
    statistic: lang.Statistic, f: lang.Map, members: lang.Set, first: int | None = None
) -> Table | NoTable:
    """The table from c = first on. By default it starts where the map has a value on all the set,
    or a little later if that saves rows."""
    problem = _Problem(statistic, f, members)
    moved = lang.After(statistic, f)
    check = prove_claim(
        problem.claim(first or 0, lang.Every(lang.Cmp("==", moved, moved), members))
    )
    if check.verdict == "unknown":
        raise Undecided(check.reason or "cannot tell where the map has a value")
    if check.counterexample and (check.holds_from is None or first is not None):
        later = f"it has one from c = {check.holds_from} on"
        if check.holds_from is None:
            later = "no c was found from which it has one throughout"
        fault = check.counterexample.message
        return NoTable("undefined", f"the map lacks a value on the set: {fault}; {later}")
    defined = check.holds_from or first or 0
    if differences.is_unbounded(problem.machine):
        reason = "the difference takes infinitely many values, and a row has only one"
        return NoTable("unbounded", reason, problem.examples(defined))

    starts = problem.starts(defined) if first is None else [first]
    if (last := problem.rows(starts[-1])) is None:
        reason = (
            "the difference takes finitely many values, "
            f"but the search did not tell them apart in {rows.ROWS} rows"
        )
        return NoTable("not found", reason, problem.examples(defined))
    start, (found, default) = next(
        (c, table)
        for c in starts
        if (table := problem.rows(c)) and rows.cost(*table) <= rows.cost(*last)
    )
    written = Terms(*(problem.row(start, pattern, amount) for pattern, amount in found))
    otherwise = constant(default)
    claim = problem.table(start, written, otherwise)
    exceptions = tuple(e for c in range(defined, start) for e in problem.wrong(c, found, default))
    statement = Statement("lemma", "table", "", None, (), Terms(lang.Prove(claim)))
    if not problem.slope:
        return Table(statement, claim, written, otherwise, None, None, ())
    return Table(statement, claim, written, otherwise, starts[0], start, exceptions)


def measured(statistic: lang.Statistic, f: lang.Map, members: lang.Set) -> lang.Table:
    """An assertion that takes the statistic wherever a table of it does."""
    return lang.Table(statistic, f, members, Terms(), ZERO)


class _Problem:
    """A statistic, a map and a set, with the machines that the search needs."""

    def __init__(self, statistic: lang.Statistic, f: lang.Map, members: lang.Set) -> None:
        self.statistic, self.f, self.members = statistic, f, members
        plain = rewritten(bare(measured(statistic, f, members)))
        self.change = minus(plain.statistic, lang.After(plain.statistic, plain.map))
        self.family, size, _ = tuples_of(plain.over)
        self.slope, self.offset = straight(size, "c")
        if self.slope < 0 or type(self.slope) is not int or type(self.offset) is not int:
            raise Undecided("a table is derived for a set whose size is like c, c-2, 2*c+1 or 6")
        self._sized = product(acceptor(self.family), weigher(self.family.size, self.family.mirror))
        self._words = differences.lister(self._sized)
        self.rows = cache(self._rows)

    def claim(self, least: int, assertion: lang.Assertion) -> lang.Claim:
        return lang.Claim(lang.Cmp(">=", C, lang.Int(least)) if self.slope else ONCE, assertion)

    def table(self, least: int, written: Terms[lang.Row], rest: lang.Number | None) -> lang.Claim:
        return self.claim(least, lang.Table(self.statistic, self.f, self.members, written, rest))

    @cached_property
    def machine(self) -> Machine:
        """A run for each tuple of the set, whatever c is, weighted with the difference."""
        m = product(acceptor(self.family), weigher(self.change, self.family.mirror))
        if self.slope == 1:
            return m
        size = lang.Mod(B, lang.Int(self.slope)) if self.slope else B
        wanted = lang.Int(self.offset % self.slope if self.slope else self.offset)
        return product(m, having(self._sized, lang.Cmp("==", size, wanted)))

    @cached_property
    def _small(self) -> dict[int, Fraction | None]:
        """The number of tuples for the first values of c, while there are few enough to list."""
        counts = values(lang.Size(self.members), 0, _SEARCHED * bool(self.slope))
        totals = accumulate(n or 0 for n in counts.values())
        return {c: counts[c] for c, n in zip(counts, totals, strict=True) if n <= _FEW}

    def words(self, c: int) -> list[Entries]:
        return self._words(self.slope * c + self.offset) if self._small.get(c) else []

    def starts(self, defined: int) -> list[int]:
        """The values of c at which the table might begin."""
        sizes = [c for c, n in self._small.items() if n and c >= defined] or [defined]
        return [c for c in sizes if c <= sizes[0] + _SMALL]

    def _rows(self, start: int) -> tuple[Rows, Number] | None:
        skipped = [word for c in self._small if c < start for word in self.words(c)]
        mirror = self.family.mirror
        return rows.cover(differences.reader(self.machine, mirror, skipped), mirror)

    def row(self, start: int, pattern: lang.Pattern, amount: Number) -> lang.Row:
        """With an image if one is guessed and proved."""
        image = images.guess(bare(self.f), pattern, self.family.mirror)
        row = lang.Row(pattern, image, constant(amount))
        if image is None or prove_claim(self.table(start, Terms(row), None)).verdict == "proved":
            return row
        return lang.Row(pattern, None, constant(amount))

    def wrong(self, c: int, found: Rows, default: Number) -> Iterator[Example]:
        """The tuples for which the table would have another value, or two."""
        for t in sorted((spelled(word, self.family.mirror) for word in self.words(c)), key=order):
            listed = [k for pattern, k in found if self.family.select(pattern).holds(t)]
            actual = Fraction(measure(self.change, t))
            if (listed or [default]) != [actual]:
                yield t, actual

    def examples(self, least: int) -> tuple[Example, ...]:
        """A few tuples in the range with different values, each replayed by direct evaluation."""
        tuples = (
            spelled(word, self.family.mirror) for word, _ in differences.examples(self.machine)
        )
        smallest = self.slope * least + self.offset
        inside = (t for t in tuples if measure(self.family.size, t) >= smallest)
        return tuple((t, Fraction(measure(self.change, t))) for t in islice(inside, 4))
