"""A smaller example with the same disagreement."""

from dataclasses import replace

from oracle.expressions import TRUE, make
from oracle.meaning import contains

from .axioms import Premises
from .grammar import GRAMMAR, descendants, free, may_hold, replaced
from .habits import COMPOSITIONS, POSITIVE, read

_LEAST = {
    "number": [read("0"), read("1")],
    "statistic": [read("1"), read("sum(b: 1)")],
    "condition": [TRUE],
    "property": [TRUE],
    "family": [COMPOSITIONS.family, POSITIVE.family],
    "map": [make("reverse")],
}


def _smaller_claims(claim):
    _, scope, _ = claim
    has_more = scope[0] == "and" and scope[2][:3] != ("cmp", ">=", ("var", "k"))
    if has_more:
        yield replaced(claim, [1], scope[1])
    for place, part, address in descendants(claim, "claim", skip=("tuples", "induction")):
        if address[0] == 1 and not (has_more and address[:2] == (1, 2)):
            continue  # the range keeps its lower bounds
        inside = [below for p, below, _ in descendants(part, place.sort) if p.sort == place.sort]
        for other in [*_LEAST.get(place.sort, ()), *inside[:12]]:
            if may_hold(place, other[0]) and free(other, place.sort) <= free(part, place.sort):
                yield replaced(claim, address, other)
        for i, field in enumerate(GRAMMAR[place.sort][part[0]], 1):
            if field.mark == "*" and field.sort in ("item", "case", "row", "set") and part[i][1:]:
                for j in range(len(part[i])):
                    yield replaced(claim, (*address, i), make(*part[i][:j], *part[i][j + 1 :]))


def shrunk(example, still_disagrees):
    """Replaces parts by smaller ones for as long as the test passes."""
    while True:
        for claim in _smaller_claims(example.claim):
            if len(str(claim)) < len(str(example.claim)):
                premises = example.premises if contains(claim, "opaque") else Premises()
                smaller = replace(example, claim=claim, premises=premises)
                if still_disagrees(smaller):
                    example = smaller
                    break
        else:
            return example
