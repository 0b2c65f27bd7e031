"""Proofs of claims about tuples for one size, by listing the sets."""

from __future__ import annotations

from collections.abc import Sequence

from certify.kernel.machines.families import gather, members
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE
from certify.kernel.terms.rewriting import bare
from certify.kernel.terms.tuples import Entries
from certify.lean.numbers.numbers import Numbers
from certify.lean.proof_text import BY_KERNEL, all_of, converted
from certify.lean.statements.claims import AboutEach, AboutSets, of_each, targets
from certify.lean.statements.code import NotExported, call, function, listed
from certify.lean.statements.ranges import SizedSet, set_of
from certify.lean.statements.statistics import is_computable

MEMBERS, _SHORT = 300, 64


def listing(
    numbers: Numbers, sized: SizedSet, c: int, given: Sequence[Entries] | None = None
) -> str:
    """The lemma that lists the tuples of the set; in the order given, if there is one."""
    size = sized.slope * c + sized.shift
    if numbers.total(ONE, sized.family).at(size) > MEMBERS:
        raise NotExported(f"a set that has to be listed has more than {MEMBERS} tuples")
    if numbers.source.parameters(numbers.wording.family(sized.family)):
        raise NotExported("a set that has to be listed is defined by an invariant")
    tuples = members(gather(bare(sized.family)), size) if given is None else given
    return _lemma(numbers, sized.family, size, tuples)


def _lemma(numbers: Numbers, family: lang.Family, size: int, tuples: Sequence[Entries]) -> str:
    """They are as many as the set has, or they are those of a short list that have a property."""
    text = listed(map(listed, tuples))
    type_ = call("Lists", text, call(numbers.wording.family(family), size))
    if isinstance(family, lang.Where) and numbers.total(ONE, family.family).at(size) <= _SHORT:
        wider = _lemma(numbers, family.family, size, members(gather(bare(family.family)), size))
        asked = numbers.wording.property(family.property)
        proof = converted(call("Method.Lists.such", asked, wider, text, BY_KERNEL))
    else:
        proof = call("Seq.lists", numbers.total(ONE, family).proof, size, text, BY_KERNEL)
    return numbers.source.fact("theorem", type_, proof)


def proof_at(numbers: Numbers, assertion: AboutSets | AboutEach | lang.Listing, c: int) -> str:
    over = set_of(assertion.over)
    if isinstance(assertion, lang.Listing):
        return converted(listing(numbers, over, c, [tuple(t.entries) for t in assertion.tuples]))
    source, proofs = listing(numbers, over, c), []
    if isinstance(assertion, AboutSets):
        parts = "Listed.nil"
        for part in reversed(targets(assertion)):
            parts = call("Listed.cons", listing(numbers, part, c), parts)
        lemma = "Method.Lists.partition"
        if not isinstance(assertion, lang.Partition):
            lemma = call("Method.Lists.bijection", numbers.wording.map(assertion.map))
        proofs.append(converted(call(lemma, source, parts, BY_KERNEL)))
    if isinstance(assertion, AboutEach):
        said, carried = of_each(assertion)
        if carried or not is_computable(said):
            raise NotExported("Lean cannot evaluate it tuple by tuple")
        text = function("t", numbers.wording.asserted(said, "t"))
        proofs.append(converted(call("Method.Lists.every", source, BY_KERNEL, P=text)))
    return all_of(proofs)
