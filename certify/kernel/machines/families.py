"""Families of tuples: who belongs, the machine that says so, and the members of one size."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, assert_never

from certify.kernel import limits
from certify.kernel.limits import Undecided, Undefined
from certify.kernel.machines.acceptors import some
from certify.kernel.machines.from_terms import folded, letters, restrict, tail_matcher, weigher
from certify.kernel.machines.machine import FREE, Machine
from certify.kernel.machines.operations import product, spelled
from certify.kernel.meaning import tuples
from certify.kernel.meaning.evaluation import passes, rational
from certify.kernel.meaning.tuples import Entries, Items, fits, measure
from certify.kernel.meaning.values import needs
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.polynomials import divide
from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP, ZERO, B
from certify.kernel.terms.rewriting import memoized
from certify.kernel.terms.term import Terms


class Infinite(Undecided):
    """A family's size does not grow with every entry."""


class Family(NamedTuple):
    """A family term, with its parts gathered."""

    entries: lang.Condition  # the condition on each entry b
    size: lang.Statistic
    properties: tuple[lang.Property, ...] = ()
    mirror: int = 0  # 1: palindromes; -1: tuples whose reverse is their negative
    tails: tuple[Items, ...] = ()  # what the right half, middle included, ends with
    symmetries: tuple[lang.Map, ...] = ()  # maps that generate the group whose classes are meant

    def where(self, condition: lang.Property) -> Family:
        return self._replace(properties=(*self.properties, condition))

    def select(self, pattern: lang.Pattern) -> Family:
        if self.mirror and isinstance(pattern, lang.Ends):
            return self._replace(tails=(*self.tails, pattern.items))
        return self.where(lang.Match(tuples.items_of(pattern)))

    def holds(self, t: Entries) -> bool:
        limits.spend(20 + len(t))
        return (
            all(passes(self.entries, entry) for entry in t)
            and (not self.mirror or t == tuple(self.mirror * entry for entry in reversed(t)))
            and all(fits(Terms(GAP, *tail), t[len(t) // 2 :]) for tail in self.tails)
            and all(tuples.belongs(test, t) for test in self.properties)
        )


@memoized
def gather(term: lang.Family) -> Family:
    match term:
        case lang.Tuples(entries, size):
            check_finite(term)
            return Family(entries, size)
        case lang.Where(wider, condition):
            return gather(wider).where(condition)
        case lang.Classes(wider, generators):
            return gather(wider)._replace(symmetries=(*gather(wider).symmetries, *generators))
        case lang.Select(wider, pattern):
            return gather(wider).select(pattern)
        case lang.Palindromes(wider):
            return gather(wider)._replace(mirror=1)
        case lang.Def():
            raise Undecided("only a bare family has members")
        case _:
            assert_never(term)


def check_finite(term: lang.Family) -> None:
    """Refuse a family unless each entry adds a positive integer to the size, and only finitely
    many entries add the same. Then each size has finitely many tuples."""
    while not isinstance(term, lang.Tuples):
        term = term.body if isinstance(term, lang.Def) else term.family
    if needs(term.size):
        raise Undecided("the size of a family is made of counts and sums, not through a map")
    m = product(letters(term.entries), weigher(term.size, 0))
    if any(weight != FREE for stops in m.ends for weight in stops):
        raise Undecided("the size of a family cannot be a remainder of a statistic")
    amounts = [constant for _, (_, constant) in m.starts]
    for state in range(len(m.edges)):
        for span, _, (slope, constant) in m.moves_by_class(state):
            low, high = span.extremes(slope, constant)
            if low is None or low <= 0 or (span.length is None and high is not None):
                raise Infinite("the family is infinite: its size must grow with every entry")
            amounts += [low, 0 if span.length == 1 else slope * span.step]
    if any(amount.denominator != 1 for amount in amounts):
        raise Infinite("the size of a family must be an integer")


@memoized
def acceptor(family: Family) -> Machine:
    """The acceptor of the family's tuples, or with a mirror of their half words."""
    if family.tails:
        tail = some(tail_matcher(family.tails[-1]))
        return product(acceptor(family._replace(tails=family.tails[:-1])), tail)
    if family.properties:
        wider = acceptor(family._replace(properties=family.properties[:-1]))
        return restrict(wider, family.properties[-1], family.mirror)
    return folded(letters(family.entries), family.mirror)


def _words(m: Machine, size: Number) -> Iterator[Entries]:
    """The words of a given weight. No move lowers the weight."""
    last = min((constant for stops in m.ends for _, constant in stops), default=0)
    stack: list[tuple[int, Number, Entries]] = [(q, size - k - last, ()) for q, (_, k) in m.starts]
    tried = 0
    while stack:
        state, room, word = stack.pop()
        if (0, room + last) in m.ends[state]:
            yield word
        for span, target, (slope, constant) in m.moves_by_class(state):
            limits.spend(15)
            for x in span.values(slope):
                if slope * x + constant > room:
                    break
                stack.append((target, room - slope * x - constant, (*word, x)))
                tried += 1 + len(word) // 20
                limits.within(tried, limits.TUPLES, "tuples in an enumeration")


def order(t: Entries) -> tuple[int, list[tuple[int, bool]]]:
    """Shorter tuples come first; then entries are compared in the order 0, 1, -1, 2, -2, ..."""
    return len(t), [(abs(entry), entry < 0) for entry in t]


@memoized
def members(family: Family, size: Number) -> tuple[Entries, ...]:
    """The tuples of one size, in order."""
    allowed = acceptor(Family(family.entries, family.size, mirror=family.mirror))
    words = list(_words(product(allowed, weigher(family.size, family.mirror)), size))
    return tuple(
        sorted(filter(family.holds, (spelled(w, family.mirror) for w in words)), key=order)
    )


def fixed_by_each(family: Family) -> list[Family]:
    """For each element of the family's group, the tuples that it fixes."""
    group = {(0, 0)}
    for generator in family.symmetries:
        kinds = [type(stage) for stage in tuples.stages(generator)]
        if lang.Cases in kinds:
            raise Undecided("a symmetry has to be made of reverse and negate")
        reverses, negates = kinds.count(lang.Reverse) % 2, kinds.count(lang.Negate) % 2
        group |= {(r ^ reverses, n ^ negates) for r, n in group}
    plain, found = family._replace(symmetries=()), []
    zeros = plain._replace(entries=lang.And(plain.entries, lang.Cmp("==", B, ZERO)))
    for reverses, negates in sorted(group):
        if reverses and not family.mirror:
            found.append(plain._replace(mirror=-1 if negates else 1))
        else:
            found.append(zeros if negates else plain)
    return found


def total_by_enumeration(statistic: lang.Statistic, family: Family, size: Number) -> Number:
    """Over classes it has a value only if, at this size, the symmetries keep the family and the
    statistic. Then Burnside's lemma gives it, as in `totals`."""
    fixed = fixed_by_each(family)
    values = {t: measure(statistic, t) for t in members(family._replace(symmetries=()), size)}
    for generator in family.symmetries:
        for t, own in values.items():
            if (image := tuples.apply(generator, t)) not in values or values[image] != own:
                what = "the statistic" if image in values else "the set"
                raise Undefined(f"the symmetry does not keep {what} at {tuples.text(t)}")
    return divide(sum(values[t] for part in fixed for t in members(part, size)), len(fixed))


class Set(NamedTuple):
    """The tuples of a family whose size is an expression in c, less those of other families."""

    family: Family
    size: lang.Number
    excluded: tuple[Family, ...] = ()

    def holds(self, t: Entries, c: int) -> bool:
        return (
            measure(self.family.size, t) == rational(self.size, {"c": c})
            and self.family.holds(t)
            and not any(other.holds(t) for other in self.excluded)
        )

    def members(self, c: int) -> tuple[Entries, ...]:
        found = members(self.family, rational(self.size, {"c": c}))
        return tuple(t for t in found if not any(other.holds(t) for other in self.excluded))


def tuples_of(term: lang.Set) -> Set:
    family = gather(term.family)
    if family.symmetries:
        raise Undecided("classes up to a symmetry can only be counted and averaged over")
    return Set(family, term.size)
