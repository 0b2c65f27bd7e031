"""Whether all the tuples at which a statistic is taken lie in a family."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import count, islice

from certify.kernel import limits
from certify.kernel.limits import KernelError, Undecided
from certify.kernel.machines.acceptors import having, without
from certify.kernel.machines.families import Family, acceptor, gather, members
from certify.kernel.machines.from_terms import letters, of_image, restrict, weigher
from certify.kernel.machines.machine import Machine
from certify.kernel.machines.operations import half, product, spelled
from certify.kernel.terms import lang
from certify.kernel.terms.evaluation import rational
from certify.kernel.terms.lang import TRUE, C
from certify.kernel.terms.ranges import ascending, sizes
from certify.kernel.terms.rewriting import bare, free, memoized
from certify.kernel.terms.tuples import Entries, apply, measure
from certify.search.examples import shortest

# Where no machine can tell, the tuples of this many sizes are tried, within this many steps.
_SIZES, _STEPS = 12, 10_000_000


@dataclass(frozen=True)
class Place:
    """Some tuples: one that is written out, or those of a family; or their images under a map."""

    source: lang.Family | lang.Tuple
    size: lang.Number = C
    scope: lang.Condition = TRUE  # the values of the c in `size`
    conditions: tuple[lang.Property, ...] = ()  # properties that the tuples have
    map: lang.Map | None = None


@dataclass(frozen=True)
class Outsider:
    """A tuple of a place, and its image there, which is not in the family."""

    source: Entries
    image: Entries


def evidently_within(family: Family, wider: Family) -> bool:
    """Whether the one is defined by all that defines the other, and perhaps by more."""
    return (
        family.entries is wider.entries
        and wider.mirror in (0, family.mirror)
        and set(wider.properties) <= set(family.properties)
        and set(wider.tails) <= set(family.tails)
    )


@memoized
def outsider(place: Place, family: lang.Family) -> Outsider | None:
    """A tuple of the place that is outside the family, whose size and symmetries play no part."""
    with suppress(KernelError), limits.metered(limits.STEPS):
        domain = gather(bare(family))
        if isinstance(place.source, lang.Tuple):
            return _tried(tuple(place.source.entries), place, domain)
        source = gather(bare(place.source))
        source = source._replace(properties=(*source.properties, *map(bare, place.conditions)))
        if place.map is None and evidently_within(source, domain):
            return None
        with suppress(Undecided):
            word = shortest(_leaving(source, place, domain))
            if word is None:
                return None
            t = spelled(word, source.mirror)
            if source.holds(t) and (found := _tried(t, place, domain)):
                return found
        return _by_enumeration(source, place, domain)
    return None  # the prover meets the same obstacle, and reports it


def _tried(t: Entries, place: Place, domain: Family) -> Outsider | None:
    with suppress(Undecided):  # where the map has no value, the statistic is not taken
        image = t if place.map is None else apply(bare(place.map), t)
        return None if domain.holds(image) else Outsider(t, image)
    return None


def _leaving(source: Family, place: Place, domain: Family) -> Machine:
    """A machine with a run on each outsider. It is narrowed only while it has any run, and a
    property for which there is no machine is passed over."""
    mirror = source.mirror
    if place.map is None:
        outside = _outside(domain, mirror)
    else:
        outside = of_image(bare(place.map), _outside, domain, mirror)
    m = product(acceptor(source._replace(properties=())), outside)
    for condition in source.properties:
        with suppress(Undecided):
            m = restrict(m, condition, mirror) if m.starts else m
    if m.starts and (place.scope is not TRUE or not free(bare(place.size))):
        m = having(
            product(m, weigher(source.size, mirror)), sizes(bare(place.size), bare(place.scope))
        )
    return m


def _outside(domain: Family, mirror: int) -> Machine:
    if not domain.mirror:
        return half(without(letters(), acceptor(domain)), mirror)
    if domain.mirror != mirror:
        raise Undecided("no machine tells palindromes from other tuples")
    return without(half(letters(), mirror), acceptor(domain))


def _by_enumeration(source: Family, place: Place, domain: Family) -> Outsider | None:
    values: Iterable[int] = count() if place.scope is TRUE else ascending(bare(place.scope))
    tried = dict.fromkeys(rational(bare(place.size), {"c": c}) for c in islice(values, _SIZES))
    with limits.metered(_STEPS):
        for size in tried:
            for t in members(source._replace(properties=()), size):
                found = _tried(t, place, domain)
                if found and all(measure(condition, t) for condition in source.properties):
                    return found
    return None
