"""Whether all the tuples at which a statistic is taken lie in a family."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count

from certify.kernel import limits
from certify.kernel.limits import KernelError, NoImage, Undecided, Undefined
from certify.kernel.machines.acceptors import having, without
from certify.kernel.machines.families import Family, acceptor, gather, members
from certify.kernel.machines.from_terms import letters, of_image, restrict, weigher
from certify.kernel.machines.machine import Machine
from certify.kernel.machines.operations import half, product, spelled
from certify.kernel.meaning.alphabet import passing
from certify.kernel.meaning.evaluation import rational, value
from certify.kernel.meaning.ranges import ascending, sizes
from certify.kernel.meaning.tuples import Entries, apply, measure
from certify.kernel.numbers.algebraic import Number
from certify.kernel.sequences.values import number
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, TRUE, ZERO, B, C
from certify.kernel.terms.rewriting import (
    bare,
    conjuncts,
    constant,
    contains,
    free,
    joined,
    memoized,
)
from certify.search.examples import shortest

# Where no machine can tell, the tuples of this many sizes are tried, within this many steps.
_SIZES, _STEPS = 12, 10_000_000
_VALUES = 1_000  # of c, among which those sizes are sought


@dataclass(frozen=True)
class Place:
    """Some tuples: one that is written out, or those of a family; or their images under a map."""

    source: lang.Family | lang.Tuple
    size: lang.Number = C
    scope: lang.Condition = TRUE  # the values of the c in `size`
    conditions: tuple[lang.Property, ...] = ()  # properties that the tuples have
    map: lang.Map | None = None
    of_images: tuple[lang.Property, ...] = ()  # properties that their images have

    def where(self, condition: lang.Property) -> Place:
        """The part of the place that has this property."""
        if self.map is None:
            return replace(self, conditions=(*self.conditions, condition))
        return replace(self, of_images=(*self.of_images, condition))

    def after(self, function: lang.Map) -> Place:
        """The images of the place under a further map."""
        if self.map is None:
            return replace(self, map=function)
        indicators = (lang.After(lang.If(test, ONE, ZERO), self.map) for test in self.of_images)
        conditions = (*self.conditions, *(lang.Cmp("==", taken, ONE) for taken in indicators))
        return Place(
            self.source, self.size, self.scope, conditions, lang.Compose(function, self.map)
        )


@dataclass(frozen=True)
class Outsider:
    """A tuple of a place, and its image there, which is not in the family."""

    source: Entries
    image: Entries
    is_certain: bool  # if not, a property that cannot be evaluated may keep it out of the place


@dataclass(frozen=True)
class Doubt:
    """No outsider was found, but there may be one."""

    reason: str


def evidently_within(family: Family, wider: Family) -> bool:
    """Whether the one is defined by all that defines the other, and perhaps by more."""
    return (
        family.entries is wider.entries
        and wider.mirror in (0, family.mirror)
        and set(wider.properties) <= set(family.properties)
        and set(wider.tails) <= set(family.tails)
    )


@memoized
def outsider(place: Place, family: lang.Family) -> Outsider | Doubt | None:
    """A tuple of the place that is outside the family, whose size and symmetries play no part.
    None says that there is no such tuple."""
    try:
        with limits.metered(limits.STEPS):
            domain = gather(bare(family))
            if isinstance(place.source, lang.Tuple):
                return _tried(tuple(place.source.entries), (), place, domain)
            return _among(gather(bare(place.source)), place, domain)
    except KernelError as error:
        return Doubt(str(error))


def _among(source: Family, place: Place, domain: Family) -> Outsider | Doubt | None:
    narrowed = source._replace(properties=(*source.properties, *map(bare, place.conditions)))
    if place.map is None and evidently_within(narrowed, domain):
        return None
    with suppress(Undecided):
        leaving = _leaving(narrowed, place, domain)
        if not leaving.starts:
            return None
        conditions, is_settled = _size_conditions(place)
        for allowed in conditions:
            if (t := _shortest(leaving, source, allowed)) is None:
                continue
            if stray := _tried(t, source.properties, place, domain):
                return stray
            is_settled = False
        if is_settled:
            return None
    return _by_enumeration(source, place, domain)


def _shortest(m: Machine, source: Family, allowed: lang.Condition) -> Entries | None:
    """A tuple on which the machine has a run, and whose size passes a condition on b."""
    if allowed is not TRUE:
        m = having(product(m, weigher(source.size, source.mirror)), allowed)
    word = shortest(m)
    return None if word is None else spelled(word, source.mirror)


def _tried(
    t: Entries, properties: Iterable[lang.Property], place: Place, domain: Family
) -> Outsider | None:
    """The tuple, if it has these properties and those of the place, and leaves the family."""
    try:
        image = t if place.map is None else apply(bare(place.map), t)
    except NoImage:  # the statistic is not taken there
        return None
    if domain.holds(image):
        return None
    answers = [_has(test, t) for test in (*properties, *place.conditions)]
    answers += [_has(test, image) for test in place.of_images]
    return None if False in answers else Outsider(t, image, all(answers))


def _has(condition: lang.Property, t: Entries) -> bool | None:
    """None if that cannot be told, as for a property of an invariant."""
    with suppress(Undecided):
        return bool(measure(bare(condition), t))
    return None


def _leaving(source: Family, place: Place, domain: Family) -> Machine:
    """A machine with a run on each outsider, of any size."""

    def outside(family: Family, mirror: int) -> Machine:
        return _narrowed(_outside(family, mirror), map(bare, place.of_images), mirror)

    mirror = source.mirror
    if place.map is None:
        strays = outside(domain, mirror)
    else:
        strays = of_image(bare(place.map), outside, domain, mirror)
    candidates = product(acceptor(source._replace(properties=())), strays)
    return _narrowed(candidates, source.properties, mirror)


def _narrowed(m: Machine, conditions: Iterable[lang.Property], mirror: int) -> Machine:
    """It is narrowed only while it has any run, and only by properties that have a machine."""
    for condition in conditions:
        with suppress(Undecided):
            if m.starts and not contains(condition, lang.Opaque):
                m = restrict(m, condition, mirror)
    return m


def _outside(domain: Family, mirror: int) -> Machine:
    if not domain.mirror:
        return half(without(letters(), acceptor(domain)), mirror)
    if domain.mirror != mirror:
        raise Undecided("no machine tells palindromes from other tuples")
    return without(half(letters(), mirror), acceptor(domain))


def _size_conditions(place: Place) -> tuple[list[lang.Condition], bool]:
    """Conditions that b is one of the place's sizes, and whether they cover them all."""
    if place.scope is TRUE and free(bare(place.size)):
        return [TRUE], True
    with suppress(Undecided):
        passing(bare(place.scope))
        return [sizes(bare(place.size), bare(place.scope))], True
    first, is_complete = _first_sizes(place)
    return [lang.Cmp("==", B, constant(size)) for size in first], is_complete


def _first_sizes(place: Place) -> tuple[list[Number], bool]:
    """The first few sizes of the place, and whether it has no others."""
    size, scope = bare(place.size), bare(place.scope)
    first: dict[Number, None] = {}
    for tried, c in enumerate(_candidates(scope) if free(size) else [0]):
        if tried == _VALUES or len(first) == _SIZES:
            return list(first), False
        with suppress(Undefined):  # with no size, there is no tuple
            if not free(size) or value(scope, {"c": c}, number):
                first[rational(size, {"c": c}, number)] = None
    return list(first), True


def _candidates(scope: lang.Condition) -> Iterator[int]:
    """The values of c, rising, that the linear conditions of a range allow."""
    if scope is TRUE:
        return count()
    linear = []
    for condition in conjuncts(scope):
        with suppress(Undecided):
            passing(condition)
            linear.append(condition)
    return ascending(joined(lang.And, linear, TRUE))


def _by_enumeration(source: Family, place: Place, domain: Family) -> Outsider | Doubt | None:
    with limits.metered(_STEPS):
        first, is_complete = _first_sizes(place)
        for size in first:
            for t in members(source._replace(properties=()), size):
                if stray := _tried(t, source.properties, place, domain):
                    return stray
    return None if is_complete else Doubt(f"only the first {len(first)} sizes were tried")
