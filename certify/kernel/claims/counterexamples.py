"""What is wrong with a claim at one tuple, by direct evaluation. Every refutation ends here."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import assert_never

from certify.kernel.claims.claim_sets import parts, run_names, table_rows, targets
from certify.kernel.claims.induction import unfolded
from certify.kernel.limits import Fault, NoImage, Undecided, Undefined
from certify.kernel.machines.families import Set, order, tuples_of
from certify.kernel.meaning import tuples
from certify.kernel.meaning.evaluation import compare, value
from certify.kernel.meaning.tuples import Entries, apply, fits, items_of, measure
from certify.kernel.meaning.values import maps_in
from certify.kernel.terms import lang


def suspects(assertion: lang.AboutTuples, c: int) -> Iterator[tuple[Entries, bool]]:
    """Each tuple at which the claim can fail for this c, and whether it is in a target."""
    if isinstance(assertion, lang.Sends):
        yield tuple(assertion.argument.entries), False
        return
    own = set(tuples_of(assertion.over).members(c))
    if isinstance(assertion, lang.Listing):
        own.update(listed(assertion))
    if isinstance(assertion, lang.Partition):
        own.update(*(part.members(c) for part in parts(assertion)))
    yield from ((t, False) for t in sorted(own, key=order))
    reached = {t for part in targets(assertion) for t in part.members(c)}
    yield from ((t, True) for t in sorted(reached, key=order))


def listed(listing: lang.Listing) -> list[Entries]:
    return [tuple(t.entries) for t in listing.tuples]


def fault(assertion: lang.AboutTuples, c: int, t: Entries, in_target: bool) -> Fault | None:
    """A map of the claim's own that has no value refutes it. One in a set or a premise does not."""
    try:
        return _fault(assertion, c, t, in_target)
    except NoImage as error:
        return Fault("no image", c, t, actual=str(error))


def _fault(assertion: lang.AboutTuples, c: int, t: Entries, in_target: bool) -> Fault | None:
    match assertion:
        case lang.Sends():
            return _sends_fault(assertion, c, t)
        case lang.Listing():
            return _listing_fault(assertion, c, t)
        case lang.Partition():
            return _partition_fault(assertion, c, t)
        case lang.Bijection() | lang.Inverse() if in_target and targets(assertion):
            return _target_fault(assertion, c, t)
        case _ if not tuples_of(assertion.over).holds(t, c):
            return None
        case lang.Bijection() | lang.Inverse():
            return _source_fault(assertion, c, t)
        case lang.Table():
            return _table_fault(assertion, c, t)
        case lang.Every():
            return _property_fault(assertion, c, t)
        case lang.Induction():
            return _induction_fault(assertion, c, t)
        case _:
            assert_never(assertion)


def _sends_fault(sends: lang.Sends, c: int, t: Entries) -> Fault | None:
    stated = tuple(sends.image.entries)
    if t != tuple(sends.argument.entries) or (image := apply(sends.map, t)) == stated:
        return None
    return Fault("image", c, t, image, stated, image)


def _listing_fault(listing: lang.Listing, c: int, t: Entries) -> Fault | None:
    inside, times = int(tuples_of(listing.over).holds(t, c)), listed(listing).count(t)
    return None if inside == times else Fault("listing", c, t, None, inside, times)


def _partition_fault(partition: lang.Partition, c: int, t: Entries) -> Fault | None:
    inside = int(tuples_of(partition.over).holds(t, c))
    holders = tuple(i for i, part in enumerate(parts(partition)) if part.holds(t, c))
    if inside == len(holders):
        return None
    return Fault("partition", c, t, None, inside, len(holders), holders)


def _source_fault(assertion: lang.Bijection | lang.Inverse, c: int, t: Entries) -> Fault | None:
    image = apply(assertion.map, t)
    if not any(part.holds(image, c) for part in targets(assertion)):
        return Fault("outside", c, t, image)
    back = _image_or_none(assertion.inverse, image) if isinstance(assertion, lang.Inverse) else t
    return None if back == t else Fault("inverse", c, t, image, t, back)


def _image_or_none(f: lang.Map, t: Entries) -> Entries | None:
    try:
        return apply(f, t)
    except NoImage:
        return None


@lru_cache(maxsize=8)
def _sources(f: lang.Map, over: Set, c: int) -> dict[Entries | None, list[Entries]]:
    found = defaultdict(list)
    for t in over.members(c):
        found[_image_or_none(f, t)].append(t)
    return dict(found)


def _target_fault(assertion: lang.Bijection | lang.Inverse, c: int, t: Entries) -> Fault | None:
    f, over = assertion.map, tuples_of(assertion.over)
    try:
        possible = sorted(tuples.candidates(f, t), key=order)
    except Undecided:
        possible = _sources(f, over, c).get(t, [])
    sources = tuple(u for u in possible if over.holds(u, c) and _image_or_none(f, u) == t)
    holders = sum(part.holds(t, c) for part in targets(assertion))
    if holders == len(sources):
        return None
    return Fault("target", c, t, None, holders, len(sources), sources)


def _table_fault(table: lang.Table, c: int, t: Entries) -> Fault | None:
    hits = tuple(i for i, part in enumerate(parts(table)) if part.holds(t, c))
    for i in hits:
        row, image = table_rows(table)[i], apply(table.map, t)
        change = measure(table.statistic, t) - measure(table.statistic, image)
        if compare("!=", change, stated := value(row.change, {"c": c})):
            return Fault("change", c, t, image, stated, change)
        ways = _run_lengths(row.pattern, t, tuples_of(table.over).family.mirror)
        if row.image and not all(fits(items_of(row.image), image, lengths) for lengths in ways):
            return Fault("shape", c, t, image, where=(i,))
    return Fault("overlap", c, t, where=hits) if len(hits) > 1 else None


def _run_lengths(pattern: lang.Pattern, t: Entries, mirror: int) -> list[dict[str, int]]:
    """For each way in which the tuple of a row matches its pattern."""
    if not run_names(pattern):
        return [{}]
    seen = t[len(t) // 2 :] if mirror and isinstance(pattern, lang.Ends) else t
    return [
        {m: names[m] for m in run_names(pattern)}
        for names in tuples.matches(items_of(pattern), seen)
    ]


def _property_fault(every: lang.Every, c: int, t: Entries) -> Fault | None:
    images = {apply(f, t) for f in maps_in(every.property)}
    image = images.pop() if len(images) == 1 else None
    return None if measure(every.property, t) else Fault("property", c, t, image)


def _induction_fault(induction: lang.Induction, c: int, t: Entries) -> Fault | None:
    """Only a value that the premises force can refute the formula. A gap in them cannot."""
    try:
        forced, stated = unfolded(induction, t), measure(induction.formula, t)
    except (NoImage, RecursionError) as error:
        raise Undefined(f"the premises give no value: {error}") from None
    return None if compare("==", forced, stated) else Fault("sides", c, t, None, stated, forced)
