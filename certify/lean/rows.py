"""What the rows of a table say, as properties of a tuple."""

from __future__ import annotations

from functools import reduce
from typing import NamedTuple

from certify.kernel.machines.counterexamples import fault
from certify.kernel.terms import lang
from certify.kernel.terms.evaluation import passes
from certify.kernel.terms.lang import ONE
from certify.kernel.terms.rewriting import bare, free
from certify.kernel.terms.term import Term, Terms
from certify.kernel.terms.tuples import Entries, fits, items_of, matches
from certify.lean import helper_forms, shapes
from certify.lean.code import (
    ARROW,
    BY_KERNEL,
    LOOSE,
    SUM,
    Code,
    NotExported,
    call,
    converted,
    infix,
    typed,
)
from certify.lean.entries import on_integers, unnamed
from certify.lean.wording import constant, items


def conjunction(parts: list[Term]) -> Term:
    return reduce(lambda rest, part: lang.And(part, rest), reversed(parts))


class Run(NamedTuple):
    """A pattern, cut at a run of `entry` whose length is m + `extra`."""

    before: Term
    entry: int
    extra: int
    least: int
    after: Term
    ending: bool
    half: bool  # whether it is sought in the right half

    def length(self) -> str:
        return infix("m", "+-"[self.extra < 0], str(abs(self.extra)), SUM) if self.extra else "m"

    def matched(self, t: str) -> str:
        before = items(shapes.pattern(self.before)[self.ending :])
        run = call("times", self.length(), self.entry)
        pattern = f"{before} ++ {run} ++ {items(shapes.pattern(self.after))}"
        return call("ends" if self.ending else "fits", pattern, t)

    def seen(self, term: Term) -> Term:
        return helper_forms.Half(term) if self.half else term

    def any_length(self) -> Term:
        run = lang.Run(lang.Entry(lang.Int(self.entry)), "m", 0, 0)
        return self.seen(lang.Match(Terms(*self.before, run, *self.after)))

    def gauge(self) -> tuple[Term, str]:
        """The length of the run as a statistic, and the lemma that it is."""
        before, after = shapes.pattern(self.before), shapes.pattern(self.after)
        arguments = items(before), self.entry, items(after)
        if not any(item.many for item in before + after):
            k = len(before + after)
            length = lang.Sub(lang.Sum(ONE), lang.Int(k))
            return length, call("Gauge.whole", *arguments, k, BY_KERNEL)
        last = before[-1] if before else None
        if any(x.many for x in after) or not last or last.many or passes(bare(last[1]), self.entry):
            raise NotExported("the length of a run in a row is not plain from the end of the tuple")
        length = self.seen(helper_forms.LastRun(len(after), self.entry))
        return length, call("Gauge.ending", *arguments, len(after), BY_KERNEL)


def _run(pattern: Term, variable: str, mirror: bool) -> Run:
    found = items_of(pattern)
    place = next(
        i for i, x in enumerate(found) if isinstance(x, lang.Run) and x.variable == variable
    )
    _, inner, _, extra, least = found[place]
    if not isinstance(inner, lang.Entry) or not isinstance(on_integers(inner.value), lang.Int):
        raise NotExported("a run that a row carries over is not of one constant entry")
    entry, ending = on_integers(inner.value).value, isinstance(pattern, lang.Ends)
    return Run(
        Terms(*found[:place]),
        entry,
        extra,
        least,
        Terms(*found[place + 1 :]),
        ending,
        ending and mirror,
    )


class Carried(NamedTuple):
    """A row whose image has a run of a length that the tuple gives."""

    row: int
    variable: str
    source: Run
    image: Run

    @property
    def least(self) -> int:
        return max(self.source.least, -self.source.extra, 0)

    def statement(self, f: str) -> str:
        before = self.source.matched(call("rightHalf", "t") if self.source.half else "t")
        body = infix(before, "→", self.image.matched(call(f, "t")), ARROW)
        return Code(f"∀ m : Nat, m ≥ {self.least} → {body}", LOOSE)

    def property(self, f: Term) -> Term:
        """What has to hold of each tuple, in terms of the lengths of the runs."""
        source, image = self.source, self.image
        own, other = source.gauge()[0], lang.After(image.gauge()[0], f)
        long = lang.Cmp("<=", helper_forms.Cast("Nat", self.least + source.extra), own)
        same = lang.Cmp(
            "==", other, lang.Add(own, helper_forms.Cast("Int", image.extra - source.extra))
        )
        result = lang.And(helper_forms.Image(image.any_length(), f), same)
        return helper_forms.Implies(source.any_length(), helper_forms.Implies(long, result))

    def proof(self, f: str, holds: str) -> str:
        source, image = self.source, self.image
        t, u = (
            call("rightHalf", x) if run.half else x
            for x, run in (("t", source), (call(f, "t"), image))
        )
        gauges = typed(source.gauge()[1]), typed(image.gauge()[1])
        numbers = self.least + source.extra, image.extra - source.extra
        facts = converted(holds), converted("matched"), "by omega"
        named = {"t": t, "u": u, "n": source.length(), "m": image.length()}
        found = converted(call("Gauge.carries", *gauges, *numbers, *facts, **named))
        return f"fun m _ matched => {call('ends_of_half', found) if image.half else found}"


def _variables(pattern: Term) -> set[str]:
    return {item.variable for item in pattern.items if isinstance(item, lang.Run) and item.variable}


def said(table: Term) -> tuple[Term, list[Carried]]:
    """The property of each tuple, and the rows that say more."""
    family, f = unnamed(table.over).family, table.map
    change = lang.Sub(table.statistic, lang.After(table.statistic, f))

    def changes(by: Term) -> list[Term]:
        if free(bare(by)) or constant(by) is None:
            raise NotExported("the value of a row is not a rational constant")
        return [helper_forms.Defined(f), lang.Cmp("==", change, by)]

    parts, carried, tests = [], [], []
    for i, row in enumerate(map(unnamed, table.rows)):
        pattern, image = unnamed(row.pattern), row.image and unnamed(row.image)
        tests.append(shapes.selected(family, pattern))
        results = changes(row.change)
        shared = _variables(pattern) & _variables(image) if image else set()
        if len(shared) > 1:
            raise NotExported("a row carries over the lengths of two runs")
        if shared:
            variable, mirror = shared.pop(), shapes.is_palindromic(family)
            own = Carried(
                i, variable, _run(pattern, variable, mirror), _run(image, variable, mirror)
            )
            if own.least < max(own.image.least, -own.image.extra) or own.source.least < 0:
                raise NotExported("the image in a row asks more of a run than its pattern does")
            carried.append(own)
        elif image:
            results.append(helper_forms.Image(lang.Match(items_of(image)), f))
        parts.append(helper_forms.Implies(tests[-1], conjunction(results)))
    if table.otherwise is not None:
        rest = conjunction(changes(table.otherwise))
        parts.append(
            helper_forms.Implies(conjunction([lang.Not(x) for x in tests]), rest) if tests else rest
        )
    parts += [helper_forms.AtMostOne(Terms(*tests))] * (len(tests) > 1)
    return conjunction(parts), carried


def failing(table: Term, held: str, c: int, t: Entries) -> str:
    """Of all that the table says of the tuple t, a part that evaluation shows to be false."""
    found, carried = fault(bare(table), c, t, False), said(table)[1]
    for i, own in enumerate(carried):
        if found and found.kind == "shape" and found.where == (own.row,):
            row = bare(table.rows[own.row])
            for names in matches(items_of(row.pattern), t[len(t) // 2 * own.source.half :]):
                m = names[own.variable]
                if not fits(items_of(row.image), found.image or (), {own.variable: m}):
                    part = held + ".2" * (i + 1) + ".1" * (i + 1 < len(carried))
                    return call(part, m, "by decide", BY_KERNEL)
    return f"{held}.1"
