"""Tables for the number of relatives and for a least value at them, made from guides."""

from __future__ import annotations

from collections.abc import Callable

from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, B
from certify.kernel.terms.rewriting import contains
from certify.kernel.terms.term import Terms
from certify.lean.automata.entries import Alphabet
from certify.lean.automata.machines import Machines
from certify.lean.automata.tables import FORWARD, MIRROR, Mode, Table, simulation, tabulate
from certify.lean.automata.tabulation import Tabled
from certify.lean.proof_text import BY_KERNEL, converted, in_pieces, witness
from certify.lean.relatives import masks, readers
from certify.lean.statements import helper_forms
from certify.lean.statements.code import NotExported, call
from certify.lean.statements.helper_forms import Property, Statistic

# The property of having no entry -1, 0 or 1.
REDUCED = lang.Match(
    Terms(lang.Run(lang.Test(lang.Cmp(">=", lang.Abs(B), lang.Int(2))), "m", 0, 0))
)


def _flags(among: lang.Relatives) -> tuple[bool, bool]:
    """Whether they have the opposite value, and whether it is taken modulo 1."""
    is_opposite = isinstance(among, lang.OppositeValue | lang.OppositeValueMod1)
    return is_opposite, isinstance(among, lang.SameValueMod1 | lang.OppositeValueMod1)


def _lower(*flags: bool) -> list[str]:
    return [str(flag).lower() for flag in flags]


class Guides:
    def __init__(self, machines: Machines) -> None:
        self.machines, self.wording, self.source = machines, machines.wording, machines.source
        self.store = machines.store
        self.tally, self.bound = machines.cached(self._tally), machines.cached(self._bound)

    def kin(self, among: lang.Relatives) -> str:
        return call("Kin", *_lower(*_flags(among)), self.wording.family(among.family))

    def _guided(self, guide: readers.Guide, opposite: bool, bounded: bool) -> tuple[Statistic, str]:
        name = self.source.fact("def", "Guide", witness([guide.posts]))
        term = helper_forms.Guided(f"Guide.statistic {name} {_lower(opposite)[0]}", int(bounded))
        system = readers.on_entries(guide.posts, opposite)
        table = tabulate(system, bounded, Alphabet())
        alphabet, links = simulation(system, table)
        type_ = "Simulation (Nat × Option Bool)"
        linked = self.source.fact("def", type_, witness([alphabet, links]))
        checks = in_pieces(len(links)), BY_KERNEL
        lemma = call("Computes.guide", name, *_lower(opposite), linked, *checks)
        self.machines.adopt(term, FORWARD, Tabled(self.store.number(table), lemma))
        return term, name

    def _reader(self, among: lang.Relatives, s: Statistic) -> tuple[readers.Reader, list[str]]:
        """The machine, and the lemmas about the family."""
        family, flags = among.family, _flags(among)
        has = self.machines.acceptor(helper_forms.In(family), FORWARD)
        members = self.store.tables[has.number]
        weights = self.store.tables[self.machines.table(s, FORWARD).number]
        lemmas = [has.lemma, converted(self.machines.everywhere(family, REDUCED))]
        return readers.Reader(members, weights, flags[1]), lemmas

    def _tally(self, among: lang.Relatives) -> tuple[Statistic, str]:
        """The number of relatives up to 2, and the lemma that it is."""
        reader, lemmas = self._reader(among, length := lang.Sum(ONE))
        guide = readers.counting(reader)
        term, name = self._guided(guide, _flags(among)[0], True)
        numbers = self.machines.table(length, FORWARD).number, *_lower(*_flags(among))
        witnesses = reader.top, reader.period, name, witness(guide.labels[1:]), BY_KERNEL
        type_ = call("Tallied", self.kin(among), self.wording.statistic(term))
        return term, self.source.fact(
            "theorem", type_, call("Tallied.of", *lemmas, *numbers, *witnesses)
        )

    def lightest(self, s: Statistic, among: lang.Relatives) -> tuple[Statistic, str]:
        """The least value at a relative of a statistic with a table, and the lemma that it is."""
        return self._weighed("Least", readers.lightest, s, among)

    def _bound(self, s: Statistic, among: lang.Relatives) -> tuple[Statistic, str]:
        """A lower bound for its values at the relatives, and the lemma that it is."""
        return self._weighed("Under", readers.lighter, s, among)

    def _weighed(
        self,
        relation: str,
        search: Callable[[readers.Reader, int], readers.Guide],
        s: Statistic,
        among: lang.Relatives,
    ) -> tuple[Statistic, str]:
        reader, lemmas = self._reader(among, s)
        _, computes, scale = self.machines.table(s, FORWARD)
        guide = search(reader, scale)
        guided, name = self._guided(guide, _flags(among)[0], False)
        term = lang.Div(guided, lang.Int(scale))
        members = "List (List (Member (Option Place)))"
        labels = self.source.fact("def", members, witness(guide.labels[1:]))
        arguments = *lemmas, computes, *_lower(*_flags(among)), reader.top, reader.period
        checks = in_pieces(len(guide.labels)), BY_KERNEL
        proof = converted(call(f"{relation}.of", *arguments, name, labels, *checks, k=scale - 1))
        type_ = call(relation, self.kin(among), *map(self.wording.statistic, (s, term)))
        return term, self.source.fact("theorem", type_, proof)

    def penalized(self, s: Statistic, family: lang.Family) -> Statistic:
        """The same on the family, and heavy outside it."""
        weights = self.machines.table(s, FORWARD)
        members = self.machines.acceptor(helper_forms.In(family), FORWARD)
        tables = self.store.tables[weights.number], self.store.tables[members.number]
        return self.tabled(masks.penalized(*tables), FORWARD, weights.scale, False)

    def needs_mask(self, formula: Statistic, mode: Mode) -> bool:
        """Whether it comes from a guide, and has no table in this mode."""
        if mode == FORWARD or not contains(formula, helper_forms.Guided):
            return False
        try:
            self.machines.linear(formula, mode)
        except NotExported:
            return True
        return False

    def masked(self, formula: Statistic, guard: Property, mode: Mode) -> tuple[Statistic, str]:
        """A statistic with a table in this mode, and the lemma that it serves on the guard."""
        weights, accepts = (
            self.machines.table(formula, FORWARD),
            self.machines.acceptor(guard, FORWARD),
        )
        tables = self.store.tables[weights.number], self.store.tables[accepts.number]
        table, mask = masks.masked(*tables, mode == MIRROR)
        term = self.tabled(table, mode, weights.scale, False)
        facts = weights.lemma, accepts.lemma, witness(mask), BY_KERNEL
        return term, call(
            "Rule.masked", mode, self.store.number(table), *facts, n=weights.scale - 1
        )

    def tabled(self, table: Table, mode: Mode, scale: int, bounded: bool) -> Statistic:
        """The statistic that a table computes."""
        number = self.store.number(table)
        term = helper_forms.Guided(str(call("tabled", mode, number, scale - 1)), int(bounded))
        lemma = call("Computes.tabled", mode, number, scale - 1, BY_KERNEL)
        self.machines.adopt(term, mode, Tabled(number, lemma, scale))
        return term
