"""Sets of integers as formulas in x, and their division into the classes of an alphabet."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

from certify.kernel.meaning.alphabet import Span
from certify.kernel.meaning.evaluation import passes
from certify.kernel.terms import lang
from certify.solvers.smt.expressions import condition
from certify.solvers.smt.formulas import either, every, numeral, read_at, remainder


@dataclass(frozen=True, eq=False)
class Guard:
    """A formula in x. What `holds` answers is only a hint, which the solver has to confirm."""

    text: str
    holds: Callable[[int], bool]


_guards: dict[str, Guard] = {}


def _guard(text: str, holds: Callable[[int], bool]) -> Guard:
    return _guards.setdefault(text, Guard(text, holds))


ALWAYS = _guard("true", lambda _: True)


@cache
def written(test: lang.Condition) -> Guard:
    """A condition on the entry b, straight from its term."""
    return _guard(condition(test), partial(passes, test))


@cache
def shifted(guard: Guard, sign: int, shift: int) -> Guard:
    return _guard(read_at(guard.text, sign, shift), lambda x: guard.holds(sign * x + shift))


class _Range(NamedTuple):
    """The integers from low to high (None: endless) that have a residue modulo the step."""

    step: int
    residue: int
    low: int | None
    high: int | None

    def holds(self, x: int) -> bool:
        above, below = self.low is None or self.low <= x, self.high is None or x <= self.high
        return above and below and x % self.step == self.residue

    def text(self) -> str:
        if self.low is not None and self.low == self.high:
            return f"(= x {numeral(self.low)})"
        return every(
            [
                "true" if self.low is None else f"(<= {numeral(self.low)} x)",
                "true" if self.high is None else f"(<= x {numeral(self.high)})",
                "true" if self.step == 1 else f"(= {remainder(self.step)} {self.residue})",
            ]
        )


def _range(span: Span) -> _Range:
    last = None if span.length is None else span.first + span.step * (span.length - 1)
    low, high = (span.first, last) if span.step > 0 else (last, span.first)
    return _Range(abs(span.step), span.first % abs(span.step), low, high)


def _joined(ranges: Iterable[_Range]) -> list[_Range]:
    """The same integers, with each range joined to the one that continues it."""
    result: list[_Range] = []
    for part in sorted(ranges, key=lambda r: (r.step, r.residue, r.low is not None, r.low or 0)):
        last = result[-1] if result else part
        if last[:2] == part[:2] and last.high is not None and last.high + last.step == part.low:
            result[-1] = last._replace(high=part.high)
        else:
            result.append(part)
    return result


def _without_residues(ranges: list[_Range]) -> list[_Range]:
    """One interval in place of ranges that hold all of its residues; otherwise the same ranges."""
    step = ranges[0].step if ranges else 1
    lows, highs = [r.low for r in ranges], [r.high for r in ranges]
    low = None if None in lows else min((x for x in lows if x is not None), default=0)
    high = None if None in highs else max((x for x in highs if x is not None), default=-1)
    residues = range(step) if low is None or high is None else range(low, min(high + 1, low + step))
    full = {
        _Range(
            step,
            r % step,
            None if low is None else low + (r - low) % step,
            None if high is None else high - (high - r) % step,
        )
        for r in residues
    }
    return [_Range(1, 0, low, high)] if ranges and full == set(ranges) else ranges


@dataclass(frozen=True, eq=False)
class Classes:
    """The classes of an alphabet. A set of them is a mask, with bit i for class i."""

    spans: tuple[Span, ...]

    def chosen(self, mask: int) -> list[Span]:
        return [span for i, span in enumerate(self.spans) if mask >> i & 1]


classes_of = cache(Classes)


@cache
def union(classes: Classes, mask: int) -> Guard:
    ranges = _without_residues(_joined(map(_range, classes.chosen(mask))))
    return _guard(either(r.text() for r in ranges), lambda x: any(r.holds(x) for r in ranges))


@cache
def divided(classes: Classes, guard: Guard) -> tuple[int, str]:
    """The classes inside a guard, and the formula that says so: every x is in some class, and each
    class is wholly inside the guard or wholly outside."""
    mask = sum(1 << i for i, span in enumerate(classes.spans) if guard.holds(span.first))
    inside, outside = union(classes, mask), union(classes, mask ^ (1 << len(classes.spans)) - 1)
    if inside is guard is ALWAYS:
        return mask, "true"
    exact = "true" if inside is guard else f"(= {guard.text} {inside.text})"
    return mask, every([exact, f"(distinct {guard.text} {outside.text})"])
