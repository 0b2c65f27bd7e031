"""The machine of a pattern with alternatives or starred groups."""

from __future__ import annotations

from certify.kernel import limits
from certify.kernel.machines.chains import entry_test
from certify.kernel.machines.machine import FREE, Edge, Machine, build
from certify.kernel.meaning.alphabet import affine_classes, refine
from certify.kernel.terms import lang
from certify.kernel.terms.lang import TRUE
from certify.kernel.terms.term import Terms

Rest = tuple[lang.Item, ...]  # what is still to be matched


def _unfolded(rest: Rest) -> list[Rest] | None:
    """Patterns that together match the same tuples; None if it is empty, or starts with an entry.
    The length of a run is free, so no two runs may have the same variable."""
    item, later = rest[0] if rest else None, rest[1:]
    limits.spend(10 + len(rest))
    match item:
        case lang.Either(left, right):
            return [(*left, *later), (*right, *later)]
        case lang.Starred(items):
            return [later, (*items, *rest)]
        case lang.Gap():
            return [(lang.Starred(Terms(lang.Test(TRUE))), *later)]
        case lang.Run(single, variable, extra, least):
            demanded = max(extra + least, 0) if variable else extra
            limits.within(demanded, limits.RUN, "entries in a run")
            return [(*[single] * demanded, *[lang.Starred(Terms(single))] * bool(variable), *later)]
    return None


def _ready(rest: Rest) -> list[Rest]:
    """As `_unfolded`, again and again."""
    ready, waiting, seen = [], [rest], {rest}
    for pattern in waiting:  # the list grows
        if (parts := _unfolded(pattern)) is None:
            ready.append(pattern)
        for part in parts or ():
            waiting += [part] * (part not in seen)
            seen.add(part)
    return ready


def _tests(items: Rest) -> list[lang.Condition]:
    tests = []
    for item in items:
        if isinstance(item, (lang.Either, lang.Starred)):
            tests += [test for inner in item.fields for test in _tests(inner)]
        elif not isinstance(item, lang.Gap):
            tests.append(entry_test(item.item if isinstance(item, lang.Run) else item))
    return tests


def expression_matcher(items: Terms[lang.Item]) -> Machine:
    """At least one run on each tuple that matches, and none on any other."""
    alphabet = refine(*(affine_classes(test, "b") for test in _tests(items)))

    def edges(rest: Rest) -> list[Edge]:
        at = alphabet.passing(entry_test(rest[0])) if rest else 0
        return [(later, FREE, at) for later in _ready(rest[1:])] if at else []

    starts = [(rest, FREE) for rest in _ready(tuple(items))]
    return build(("given",), alphabet, starts, edges, lambda rest: [FREE] * (not rest))
