"""What the rows of a table say, as properties of a tuple."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from certify.kernel.meaning.tuples import items_of
from certify.kernel.terms import lang
from certify.kernel.terms.term import Terms
from certify.lean.statements import helper_forms
from certify.lean.statements.code import ARROW, LOOSE, SUM, Code, NotExported, call, infix
from certify.lean.statements.helper_forms import Property, conjunction
from certify.lean.statements.integers import integer_value
from certify.lean.statements.patterns import is_palindromic, items_text, pattern, selected
from certify.lean.statements.statistics import as_statistic


class CutPattern(NamedTuple):
    """A pattern, cut at a run of `entry` whose length is m + `extra`."""

    before: Sequence[lang.Item]
    entry: int
    extra: int
    least: int
    after: Sequence[lang.Item]
    ending: bool
    half: bool  # whether it is sought in the right half

    def length(self) -> str:
        return infix("m", "+-"[self.extra < 0], str(abs(self.extra)), SUM) if self.extra else "m"

    def matched(self, t: str) -> str:
        before = items_text(pattern(self.before)[self.ending :])
        run = call("times", self.length(), self.entry)
        items = f"{before} ++ {run} ++ {items_text(pattern(self.after))}"
        return call("ends" if self.ending else "fits", items, t)


def _cut(written: lang.Pattern, variable: str, mirror: bool) -> CutPattern:
    items = items_of(written)
    pattern(items)  # which refuses two runs of one length
    runs = ((i, x) for i, x in enumerate(items) if isinstance(x, lang.Run))
    place, run = next((i, x) for i, x in runs if x.variable == variable)
    entry = integer_value(run.item.value) if isinstance(run.item, lang.Entry) else None
    if entry is None:
        raise NotExported("a run that a row carries over is not of one constant entry")
    ending = isinstance(written, lang.Ends)
    before, after = items[:place], items[place + 1 :]
    return CutPattern(before, entry, run.extra, run.least, after, ending, ending and mirror)


class Carried(NamedTuple):
    """A row whose image has a run of a length that the tuple gives."""

    row: int
    variable: str
    source: CutPattern
    image: CutPattern

    @property
    def least(self) -> int:
        return max(self.source.least, -self.source.extra, 0)

    def statement(self, f: str) -> str:
        before = self.source.matched(call("rightHalf", "t") if self.source.half else "t")
        body = infix(before, "→", self.image.matched(call(f, "t")), ARROW)
        return Code(f"∀ m : Nat, m ≥ {self.least} → {body}", LOOSE)


def _variables(written: lang.Pattern) -> set[str]:
    return {item.variable for item in written.items if isinstance(item, lang.Run) and item.variable}


def _carried(i: int, source: lang.Pattern, image: lang.Pattern, mirror: bool) -> Carried | None:
    shared = _variables(source) & _variables(image)
    if not shared:
        return None
    if len(shared) > 1:
        raise NotExported("a row carries over the lengths of two runs")
    variable = shared.pop()
    row = Carried(i, variable, _cut(source, variable, mirror), _cut(image, variable, mirror))
    if row.least < max(row.image.least, -row.image.extra) or row.source.least < 0:
        raise NotExported("the image in a row asks more of a run than its pattern does")
    return row


def said_by(table: lang.Table) -> tuple[Property, list[Carried]]:
    """The property of each tuple, and the rows that say more."""
    family, f = table.over.family, table.map
    change = lang.Sub(table.statistic, lang.After(table.statistic, f))

    def changes(by: lang.Number) -> list[Property]:
        if (amount := as_statistic(by)) is None:
            raise NotExported("the value of a row is not a rational constant")
        return [helper_forms.Defined(f), lang.Cmp("==", change, amount)]

    parts: list[Property] = []
    carried, tests = [], []
    for i, row in enumerate(table.rows):
        tests.append(selected(family, row.pattern))
        results = changes(row.change)
        if row.image is not None:
            if run := _carried(i, row.pattern, row.image, is_palindromic(family)):
                carried.append(run)
            else:
                results.append(helper_forms.Image(lang.Match(items_of(row.image)), f))
        parts.append(helper_forms.Implies(tests[-1], conjunction(results)))
    if table.otherwise is not None:
        rest = conjunction(changes(table.otherwise))
        no_row = [lang.Not(test) for test in tests]
        parts.append(helper_forms.Implies(conjunction(no_row), rest) if no_row else rest)
    if len(tests) > 1:
        parts.append(helper_forms.AtMostOne(Terms(*tests)))
    if not parts:
        raise NotExported("a table has no rows")
    return conjunction(parts), carried
