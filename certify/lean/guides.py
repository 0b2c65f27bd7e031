"""The statistics that an export makes for itself: those of guides, and those of masked tables."""

from __future__ import annotations

from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, B
from certify.kernel.terms.rewriting import occurrences
from certify.kernel.terms.term import Term, Terms
from certify.lean import helper_forms, masks, relatives
from certify.lean.code import BY_KERNEL, NotExported, call, converted, in_pieces, witness
from certify.lean.entries import Alphabet, unnamed
from certify.lean.folds import Folds
from certify.lean.machines import Tabled, membership
from certify.lean.maps import FORWARD, MIRROR
from certify.lean.tables import Table, simulation, tabulate
from certify.lean.wording import Wording

REDUCED = lang.Match(
    Terms(lang.Run(lang.Test(lang.Cmp(">=", lang.Abs(B), lang.Int(2))), "m", 0, 0))
)


def _flags(among: Term) -> tuple[bool, bool]:
    tag = unnamed(among).tag
    return tag.startswith("opposite"), tag.endswith("mod_1")


def _lower(*flags: bool) -> list[str]:
    return [str(flag).lower() for flag in flags]


class Guides(Folds):
    def __init__(self, wording: Wording) -> None:
        super().__init__(wording)
        self.tally = self.cached(self._tally)

    def kin(self, among: Term) -> str:
        return call("Kin", *_lower(*_flags(among)), self.wording.family(unnamed(among).family))

    def _guided(self, guide: relatives.Guide, opposite: bool, bounded: bool) -> tuple[Term, str]:
        name = self.source.fact("def", "Guide", witness([guide.posts]))
        term = helper_forms.Guided(f"Guide.statistic {name} {_lower(opposite)[0]}", int(bounded))
        system = relatives.on_entries(guide.posts, opposite)
        table = tabulate(system, bounded, Alphabet())
        alphabet, links = simulation(system, table)
        type_ = "Simulation (Nat × Option Bool)"
        linked = self.source.fact("def", type_, witness([alphabet, links]))
        checks = in_pieces(len(links)), BY_KERNEL
        lemma = call("Computes.guide", name, *_lower(opposite), linked, *checks)
        found = Tabled(self.shelf.number(table), lemma)
        self.ready[term, FORWARD] = self._declared(term, FORWARD, False, found)
        return term, name

    def _reader(self, among: Term, s: Term) -> tuple[relatives.Reader, list[str]]:
        """The machine, and the lemmas about the family."""
        family, flags = unnamed(among).family, _flags(among)
        has = self.table(membership(family), FORWARD, True)
        a, q = (self.shelf.tables[own.number] for own in (has, self.table(s, FORWARD, False)))
        lemmas = [has.lemma, converted(self.everywhere(family, REDUCED))]
        return relatives.Reader(a, q, flags[1]), lemmas

    def _tally(self, among: Term) -> tuple[Term, str]:
        """The number of relatives up to 2, and the lemma that it is."""
        reader, lemmas = self._reader(among, length := lang.Sum(ONE))
        guide = relatives.counting(reader)
        term, name = self._guided(guide, _flags(among)[0], True)
        numbers = self.table(length, FORWARD, False).number, *_lower(*_flags(among))
        witnesses = reader.top, reader.period, name, witness(guide.labels[1:]), BY_KERNEL
        type_ = call("Tallied", self.kin(among), self.wording.statistic(term))
        return term, self.source.fact(
            "theorem", type_, call("Tallied.of", *lemmas, *numbers, *witnesses)
        )

    def lightest(self, s: Term, among: Term) -> tuple[Term, str]:
        """The least value at a relative of a statistic with a table, and the lemma that it is."""
        reader, lemmas = self._reader(among, s)
        _, computes, scale = self.table(s, FORWARD, False)
        guide = relatives.lightest(reader, scale)
        guided, name = self._guided(guide, _flags(among)[0], False)
        term = lang.Div(guided, lang.Int(scale))
        members = "List (List (Member (Option Place)))"
        labels = self.source.fact("def", members, witness(guide.labels[1:]))
        arguments = *lemmas, computes, *_lower(*_flags(among)), reader.top, reader.period
        checks = in_pieces(len(guide.labels)), BY_KERNEL
        proof = converted(call("Least.of", *arguments, name, labels, *checks, k=scale - 1))
        type_ = call("Least", self.kin(among), *map(self.wording.statistic, (s, term)))
        return term, self.source.fact("theorem", type_, proof)

    def needs_mask(self, formula: Term, mode: str) -> bool:
        """Whether it comes from a guide, and has no table in this mode."""
        if mode == FORWARD or not occurrences(formula, helper_forms.Guided):
            return False
        try:
            self.linear(formula, mode)
        except NotExported:
            return True
        return False

    def masked(self, formula: Term, guard: Term, mode: str) -> tuple[Term, str]:
        """A statistic with a table in this mode, and the lemma that it serves on the guard."""
        own, accepts = self.table(formula, FORWARD, False), self.table(guard, FORWARD, True)
        tables = self.shelf.tables[own.number], self.shelf.tables[accepts.number]
        table, found = masks.masked(*tables, mode == MIRROR)
        term = self.tabled(table, mode, own.scale, False)
        facts = own.lemma, accepts.lemma, witness(found), BY_KERNEL
        return term, call("Rule.masked", mode, self.shelf.number(table), *facts, n=own.scale - 1)

    def tabled(self, table: Table, mode: str, scale: int, bounded: bool) -> Term:
        """The statistic that a table computes."""
        number = self.shelf.number(table)
        term = helper_forms.Guided(str(call("tabled", mode, number, scale - 1)), int(bounded))
        lemma = call("Computes.tabled", mode, number, scale - 1, BY_KERNEL)
        self.ready[term, mode] = self._declared(term, mode, False, Tabled(number, lemma, scale))
        return term
