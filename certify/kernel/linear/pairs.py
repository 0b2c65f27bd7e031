"""Forms that look at pairs of entries, and finitely many entries that stand for all.

The argument for the latter is this. Call an entry large if its absolute value is at least `edge`,
which is past every cut and the reach. Sort the large entries of a word by absolute value, and take
the *gaps* from `edge` to the first and from each to the next. A gap that exceeds the reach can grow
by the modulus, and no entry changes its class and no link its truth. So each word comes, by such
steps, from one whose gaps are all at most reach + modulus.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.linear.forms import Form, Move
from certify.kernel.linear.readings import PARITY, ZIPPED
from certify.kernel.meaning.alphabet import Alphabet, affine_classes, refine
from certify.kernel.meaning.evaluation import value
from certify.kernel.meaning.pairs import resolution
from certify.kernel.numbers.laurent import monomial
from certify.kernel.terms import lang
from certify.kernel.terms.lang import A, B
from certify.kernel.terms.rewriting import free, memoized, replace

Schedule = dict[
    str, tuple[str, list[lang.Condition]]
]  # a phase -> the next, and what is tested on the way


def _of(condition: lang.Condition, a: lang.Number, b: lang.Number) -> lang.Condition:
    spare = lang.Var("<a>")
    return replace(replace(replace(condition, A, spare), B, b), spare, a)


def _signed(sign: int, entry: lang.Number) -> lang.Number:
    return entry if sign == 1 else lang.Mul(lang.Int(-1), entry)


def moved(pairs: lang.Pairs, stage: lang.Map) -> lang.Pairs:
    """A number of pairs in the image, as one in the tuple."""
    kind, condition = pairs.kind, pairs.condition
    if isinstance(stage, lang.Negate):
        return lang.Pairs(kind, _of(condition, _signed(-1, A), _signed(-1, B)))
    if not isinstance(stage, lang.Reverse) or kind == "paired":
        raise Undecided("pairs of entries cannot be followed through this map")
    return lang.Pairs(kind, _of(condition, B, A))


def _schedule(pairs: lang.Pairs, reading: int) -> Schedule:
    """The pairs that each letter completes. After a parity letter the phase is "0" or "1"."""
    kind, test = pairs.kind, pairs.condition
    if not reading and kind != "opposite":
        return {"": ("next", []), "next": ("next" if kind == "adjacent" else "", [test])}
    if reading == ZIPPED and kind == "opposite":
        return {"1": ("0", [_of(test, B, B)]), "0": ("right", []), "right": ("0", [test])}
    if reading in (0, ZIPPED) or kind == "paired":
        raise Undecided("these pairs of entries cannot be followed from the middle outwards")
    mirrored = _of(test, _signed(reading, B), B)  # a middle entry is its own mirror image
    if kind == "opposite":
        return {"0": ("0", [mirrored]), "1": ("0", [mirrored])}
    both = [test, _of(test, _signed(reading, B), _signed(reading, A))]
    return {"0": ("next", [mirrored]), "1": ("next", []), "next": ("next", both)}


def _counting(
    pairs: lang.Pairs,
    reading: int,
    moves: Callable[[int, int, bool], Any],
    end: Callable[[int], Any],
) -> Form:
    """A form whose states are a phase and a number, which `moves` changes as the pairs pass."""
    schedule = _schedule(pairs, reading)

    def waits(state: Any) -> bool:
        _, tests = schedule.get(state[0], ("", []))
        return any("a" in free(test) for test in tests)

    @cache
    def scheduled(state: Any, a: int, b: int) -> list[Move]:
        phase, n = state
        if phase == "parity":
            return [((str(b), n), 1, False)] if b in (0, 1) else []
        then, tests = schedule[phase]
        passed = sum(value(test, {"a": a, "b": b}) for test in tests)
        found = moves(n, passed, waits(state))
        return [((then, target), k, linked) for target, k, linked in found if k]

    links = [lang.Pairs(pairs.kind, test) for _, tests in schedule.values() for test in tests]
    start, alphabet = ({("parity", 0): 1}, PARITY) if reading else ({("", 0): 1}, refine())
    return Form(start, scheduled, lambda s: end(s[1]), alphabet, 0, frozenset(links), waits)


@memoized
def number_of(pairs: lang.Pairs, reading: int) -> Form:
    """One path for each pair that passes. The number says whether that pair has been met."""

    def moves(met: int, passed: int, linked: bool) -> list[Move]:
        return [(1, 1, False)] if met else [(0, 1, False), (1, passed, linked)]

    return _counting(pairs, reading, moves, lambda met: met)


@memoized
def number_marked(pairs: lang.Pairs, reading: int) -> Form:
    """y to the number of pairs."""
    return _counting(
        pairs, reading, lambda _, n, linked: [(0, monomial(0, n), linked)], lambda _: 1
    )


@memoized
def number_passes(pairs: lang.Pairs, condition: lang.Condition, reading: int) -> Form:
    """1 where the number b of pairs passes a condition. As in `having`, it is kept exactly up to
    the last cut, and then by its residue. Past that cut a path ends if no number can pass."""
    classes = affine_classes(condition, "b")
    top, period = max([0, *classes.cuts]), classes.modulus
    hopeless = not any(value(condition, {"b": top + r}) for r in range(period))

    def moves(n: int, passed: int, linked: bool) -> list[Move]:
        n += passed
        return [(min(n, top + (n - top) % period), int(n < top or not hopeless), linked)]

    return _counting(pairs, reading, moves, lambda n: int(value(condition, {"b": n})))


class Grid(NamedTuple):
    """What tells entries apart, for a form and a machine together."""

    alphabet: Alphabet
    reach: int
    form: Form

    def largest(self, gaps: int) -> int:
        """The absolute value of an entry above this many gaps of at most reach + modulus."""
        edge = 1 + max([self.reach, *map(abs, self.alphabet.cuts)])
        return edge + gaps * (self.reach + self.alphabet.modulus)

    def entries(self) -> list[int]:
        """The matrix of any entry is a combination of those of these entries, each after one of
        these that is in the same class as the entry before. So is the product for two entries."""
        if not self.form.links:
            return self.alphabet.points(self.form.degree)
        last = self.largest(2) + 2 * self.form.degree * self.alphabet.modulus
        limits.within(last**2, limits.MOVES, "moves in a machine")
        return sorted(range(-last, last + 1), key=abs)


def grid(form: Form, alphabet: Alphabet) -> Grid:
    found = [resolution(link.condition) for link in form.links]
    alphabet = refine(alphabet, form.alphabet, *(classes for classes, _ in found))
    return Grid(alphabet, max((reach for _, reach in found), default=0), form)
