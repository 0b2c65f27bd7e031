"""Proving what `meaning.values` asks, before an engine is given a term."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from certify.kernel.claims.invariants import Goal
from certify.kernel.limits import Undecided
from certify.kernel.machines.acceptors import once, without
from certify.kernel.machines.families import Family, Set, acceptor, gather
from certify.kernel.machines.from_terms import folded, having_property, letters, restrict, ways
from certify.kernel.machines.machine import Machine
from certify.kernel.machines.operations import product
from certify.kernel.meaning import values
from certify.kernel.meaning.tuples import kinship
from certify.kernel.meaning.values import Measure
from certify.kernel.terms import lang
from certify.kernel.terms.lang import TRUE
from certify.kernel.terms.rewriting import memoized
from certify.kernel.terms.term import Term

DEFINED, VALUED = "the map has a value", "each statistic has a value"


def require_values(term: Term) -> None:
    """Refuse a claim about tuples unless each family in it has a value at every size, and each
    statistic of relatives at every relative. What is left is `value_goals`."""
    values.require_arithmetic(term)
    _require_families(term)


@memoized
def gaps(statistic: lang.Statistic, family: Family) -> Family | None:
    """As `require_values`, for a total. The result is the tuples at which the statistic may have
    no value, if there are any. At their sizes no engine can give the total."""
    for term in (family.entries, family.size, *family.tails, *family.properties, statistic):
        require_values(term)
    _require_members(family)
    widest = Family(family.entries, family.size, mirror=family.mirror)
    for candidates in (widest, family._replace(symmetries=())):
        missed = candidates.where(lang.Not(lang.Valued(statistic)))
        if not (values.needs(statistic) and acceptor(missed).starts):
            return None
    return missed


@memoized
def _require_families(term: Term) -> None:
    for part in values.inner_parts(term):
        _require_families(part)
    if isinstance(term, lang.Set | lang.Relatives):
        _require_members(gather(term.family))
    if isinstance(term, (lang.Least, lang.The, lang.Each)):
        taken = term.right if isinstance(term, lang.Each) else term.statistic
        _require_on(restrict(letters(), kinship(term.among), 0), lang.Passes(taken, TRUE), 0)


def _require_members(family: Family) -> None:
    """Each property is asked only of the tuples that have those before it."""
    for i, test in enumerate(family.properties):
        if values.needs(test):
            domain = folded(letters(family.entries), family.mirror)
            for earlier in family.properties[:i]:
                with suppress(Undecided):  # then more tuples are looked at than need be
                    domain = restrict(domain, earlier, family.mirror)
            _require_on(domain, test, family.mirror)


def _require_on(domain: Machine, test: lang.Property, mirror: int) -> None:
    for condition in (values.condition(test), values.condition_in_order(test)):
        with suppress(Undecided):
            known = restrict(domain, condition, mirror)
            if known is domain or not without(domain, known).starts:
                return
    raise Undecided("cannot show that each map and statistic has a value on the whole of a family")


def value_goals(
    term: Measure, domain: Machine, over: Set, scope: lang.Condition | None
) -> Iterator[Goal]:
    """The term has a value at each tuple of an acceptor whose size is in the range."""
    for f in values.maps_in(term):
        for begun in values.first_stages(f):
            yield Goal(DEFINED, once(domain, ways(begun, over.family.mirror)), over, scope)
    if values.other_needs(term):
        known = apart_from_maps(domain, term, over.family.mirror)
        yield Goal(VALUED, once(domain, known), over, scope)


def apart_from_maps(domain: Machine, term: Measure, mirror: int) -> Machine:
    """The tuples of an acceptor at which the term has a value if its maps have one."""
    return product(domain, *(having_property(need, mirror) for need in values.other_needs(term)))
