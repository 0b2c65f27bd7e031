"""Proofs of claims about tuples for one size, by listing the sets."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction

from certify.kernel.machines.families import gather, members
from certify.kernel.meaning.tuples import Entries
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import bare
from certify.lean.numbers.sequences import Seq
from certify.lean.proof_text import BY_KERNEL, all_of, converted
from certify.lean.statements.claims import AboutEach, AboutSets, of_each, targets
from certify.lean.statements.code import NotExported, call, function, listed
from certify.lean.statements.patterns import narrowing, plain_family
from certify.lean.statements.ranges import SizedSet, set_of
from certify.lean.statements.statistics import is_computable
from certify.lean.statements.wording import Wording

MEMBERS, _SHORT = 300, 64


class Listings:
    def __init__(self, wording: Wording, count: Callable[[lang.Family], Seq]) -> None:
        self.wording, self.source, self.count = wording, wording.source, count

    def listing(
        self, sized: SizedSet, c: int, given: Sequence[Entries] | None = None
    ) -> tuple[str, Sequence[Entries]]:
        """The lemma that lists the set, and its tuples; in the order given, if there is one."""
        if not is_computable(sized.family):
            raise NotExported("a set that has to be listed is defined by an invariant or relatives")
        return self._lemma(sized.family, sized.slope * c + sized.shift, given)

    def _counted(self, family: lang.Family, size: int) -> Fraction | None:
        with suppress(NotExported):
            return self.count(family).at(size)
        return None

    def _lemma(
        self, family: lang.Family, size: int, given: Sequence[Entries] | None
    ) -> tuple[str, Sequence[Entries]]:
        """They are as many as the set has, or they are those of a wider list that pass."""
        plain, is_narrowed = plain_family(family), False
        if not isinstance(plain, lang.Tuples):
            wider = self._counted(plain.family, size)
            is_short = isinstance(family, lang.Where) and wider is not None and wider <= _SHORT
            is_narrowed = is_short or self._counted(family, size) is None
        if not is_narrowed and self.count(family).at(size) > MEMBERS:
            raise NotExported(f"a set that has to be listed has more than {MEMBERS} tuples")
        if is_narrowed and not isinstance(plain, lang.Tuples):
            lemma, _ = self._lemma(plain.family, size, None)
            head = call("Method.Lists.such", self.wording.property(narrowing(plain)), lemma)
        else:
            head = call("Seq.lists", self.count(family).proof, size)
        tuples = members(gather(bare(family)), size) if given is None else given
        text = listed(map(listed, tuples))
        type_ = call("Lists", text, call(self.wording.family(family), size))
        return self.source.fact("theorem", type_, converted(call(head, text, BY_KERNEL))), tuples

    def proof_at(self, assertion: AboutSets | AboutEach | lang.Listing, c: int) -> str:
        over = set_of(assertion.over)
        if isinstance(assertion, lang.Listing):
            return converted(self.listing(over, c, [tuple(t.entries) for t in assertion.tuples])[0])
        (source, _), proofs = self.listing(over, c), []
        if isinstance(assertion, AboutSets):
            parts = "Listed.nil"
            for part in reversed(targets(assertion)):
                parts = call("Listed.cons", self.listing(part, c)[0], parts)
            lemma = "Method.Lists.partition"
            if not isinstance(assertion, lang.Partition):
                lemma = call("Method.Lists.bijection", self.wording.map(assertion.map))
            proofs.append(converted(call(lemma, source, parts, BY_KERNEL)))
        if isinstance(assertion, AboutEach):
            said, carried = of_each(assertion)
            if carried or not is_computable(said):
                raise NotExported("Lean cannot evaluate it tuple by tuple")
            text = function("t", self.wording.asserted(said, "t"))
            proofs.append(converted(call("Method.Lists.every", source, BY_KERNEL, P=text)))
        return all_of(proofs)
