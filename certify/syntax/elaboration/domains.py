"""Holds each definition to the family that it is meant for, as in `statistic genus on F = ...`.

The family is no part of the definition's term: it limits where a name may be used, and changes no
meaning. So the check belongs to the reader, and certificates know nothing of it.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from functools import reduce

from certify.kernel.limits import KernelError
from certify.kernel.machines.families import gather
from certify.kernel.meaning.tuples import items_of, text
from certify.kernel.terms import lang
from certify.kernel.terms.lang import TRUE, C
from certify.kernel.terms.rewriting import bare, conjuncts, joined, memoized
from certify.kernel.terms.term import Term, Terms
from certify.syntax.elaboration.inclusion import Doubt, Outsider, Place, evidently_within, outsider
from certify.syntax.elaboration.scope import Definition, Domain, Names, is_family
from certify.syntax.printing import show
from certify.syntax.printing.conventions import free
from certify.syntax.text.tree import Fault, Node


class _Misplaced(Exception):
    def __init__(self, term: Term, place: Place, finding: Outsider | Doubt) -> None:
        super().__init__()
        self.term, self.place, self.finding = term, place, finding


class Uses:
    """The definitions with a family that some text uses, each with the name that brought it in."""

    def __init__(self, definitions: Names[Definition]) -> None:
        self._definitions = definitions
        self._used: dict[Term, tuple[Domain, Node]] = {}

    def note(self, definition: Definition, name: Node) -> None:
        for domain in definition.domains:
            self._used[domain.term] = domain, name

    def within(self, term: Term) -> tuple[Domain, ...]:
        """Those that are part of this term."""
        return tuple(domain for domain, _ in self._used.values() if domain.term in _named_in(term))

    def check(self, term: Term, place: Place | None = None) -> list[str]:
        """Refuse the term if it takes one of them at a tuple outside its family. `place` is for a
        statistic or a property, and says where that is taken.

        The result is the warnings: of a definition that is only `usually on` its family, and of a
        use that could not be checked."""
        families = {used: domain.family for used, (domain, _) in self._used.items()}
        doubtful: set[tuple[Term, Place]] = set()
        warnings = []
        while True:
            try:
                _Walk(families, doubtful).term(term, place)
            except _Misplaced as error:
                domain, name = self._used[error.term]
                warnings.append(self._explain(error))
                if isinstance(error.finding, Doubt):
                    doubtful.add((error.term, error.place))
                elif domain.is_strict:
                    raise Fault(name, warnings[-1]) from None
                else:
                    del families[error.term]
            else:
                return warnings

    def _explain(self, error: _Misplaced) -> str:
        (domain, name), source, stray = self._used[error.term], error.place.source, error.finding
        defined = domain.term.name
        subject = (
            f"`{defined}`" if name.word == defined else f"`{name.word}` uses `{defined}`, which"
        )
        meant = f"{subject} is meant for `{domain.text}`"
        if isinstance(stray, Doubt):
            return f"{meant}, and that could not be checked here: {stray.reason}"
        where = text(stray.source)
        if not isinstance(source, lang.Tuple):
            where += f" of `{show(source, 'family')}`"
        if error.place.map is not None:
            where = f"{text(stray.image)}, the image of {where}"
        cause = f"{meant}, but here it {'is' if stray.is_certain else 'may be'} taken at {where}"
        other = None if isinstance(source, lang.Tuple) else self._fitting(source, domain.family)
        return cause + (f"; did you mean `{other}`?" if other else "")

    def _fitting(self, wrong: lang.Family, family: lang.Family) -> str | None:
        """For a family of classes, one with the same symmetries that is within this family."""
        symmetries = gather(bare(wrong)).symmetries
        for name in self._definitions.meanings if symmetries else ():
            for definition in self._definitions.all(name):
                with suppress(KernelError):
                    if not is_family(definition.term) or definition.term is wrong:
                        continue
                    own = gather(bare(definition.term))
                    if own.symmetries == symmetries and evidently_within(own, gather(bare(family))):
                        return name
        return None


class _Walk:
    """Follows a term down to those definitions, knowing at which tuples each part is taken."""

    def __init__(
        self, families: Mapping[Term, lang.Family], doubtful: Collection[tuple[Term, Place]]
    ) -> None:
        self.families = families
        self.doubtful = doubtful  # the uses of which a warning has been given
        self.scope: lang.Condition = TRUE
        self.passed: set[tuple[Term, Place | None]] = set()

    def term(self, term: Term, place: Place | None) -> None:
        if _named_in(term).isdisjoint(self.families) or (term, place) in self.passed:
            return
        if isinstance(term, (lang.Def, lang.Opaque)):
            self._definition(term, place)
        elif place and isinstance(term, (lang.And, lang.Or)):
            self._guarded(_operands(term, type(term)), place, isinstance(term, lang.And))
        elif place and isinstance(term, lang.After):
            self.term(term.statistic, place.after(term.map))
            self.term(term.map, None)
        else:
            self._parts(term, place)
        self.passed.add((term, place))

    def _definition(self, term: lang.Def[Term] | lang.Opaque, place: Place | None) -> None:
        if place is None:  # whatever it holds was checked where it was defined
            return
        if term in self.families:
            finding = outsider(place, self.families[term])
            if finding and (term, place) not in self.doubtful:
                raise _Misplaced(term, place, finding)
        elif isinstance(term, lang.Def):
            self.term(term.body, place)

    def _parts(self, term: Term, place: Place | None) -> None:
        match term:
            case lang.Claim(scope, assertion):
                self.term(scope, None)
                plain = [part for part in conjuncts(scope) if "k" not in free(part)]
                self.scope = joined(lang.And, plain, TRUE) if "k" in free(scope) else scope
                self.term(assertion, None)
                return
            case (
                lang.Total(taken, over)
                | lang.Mean(taken, over)
                | lang.Variance(taken, over)
                | lang.Every(taken, over)
            ):
                self.term(taken, self._place(over))
            case lang.Subtotal(statistic, over, marked):
                self.term(Terms(statistic, marked), self._place(over))
            case lang.Normal(statistic, over):
                self.term(statistic, self._place(over))
            case lang.Induction(invariant, formula, over):
                self.term(Terms(invariant, formula), self._place(over))
            case lang.Table(statistic, function, over):
                self.term(Terms(statistic, lang.After(statistic, function)), self._rows(term))
            case (
                lang.Least(statistic, among)
                | lang.Greatest(statistic, among)
                | lang.The(statistic, among)
            ):
                self.term(statistic, Place(among.family))
                self.term(among, None)
                return
            case lang.Each(_, left, right, among):
                self.term(left, place)
                self.term(lang.The(right, among), place)
                return
            case lang.Exists(among) | lang.Unique(among) | lang.NumberOf(among):
                self.term(among, None)
                return
            case lang.If(condition, then, otherwise) if place:
                self.term(condition, place)
                for known, branch in ((condition, then), (lang.Not(condition), otherwise)):
                    self.term(branch, place.where(known))
                return
            case lang.At(statistic, entries):
                self.term(statistic, Place(lang.Tuple(entries)))
            case lang.Set(family, size):
                self._family(family, *((size,) if free(size) <= {"c"} else (C, TRUE)))
                self.term(size, None)
                return
            case lang.Where() | lang.Select() | lang.Palindromes() | lang.Classes() | lang.Tuples():
                self._family(term, C, TRUE)
                return
        for part in term.children:
            self.term(part, None if isinstance(term, _OWN_PLACE) else place)

    def _place(self, over: lang.Set) -> Place:
        if not free(over.size) <= {"c"}:
            return Place(over.family)
        return Place(over.family, over.size, self.scope)

    def _rows(self, table: lang.Table) -> Place:
        """A table without `otherwise` says nothing about the tuples that no row matches."""
        place = self._place(table.over)
        if table.otherwise is not None or len(table.rows) > _ROWS:
            return place
        tests: list[lang.Property] = [lang.Match(items_of(row.pattern)) for row in table.rows]
        return place.where(reduce(lang.Or, tests))

    def _family(
        self, family: lang.Family, size: lang.Number, scope: lang.Condition | None = None
    ) -> None:
        """Its properties are taken together, on what is left of it without them."""
        properties: list[lang.Property] = []

        def unfiltered(term: lang.Family) -> lang.Family:
            if isinstance(term, lang.Where):
                properties.extend(conjuncts(term.property))
                return unfiltered(term.family)
            if isinstance(term, lang.Tuples):
                self.term(term.entries, None)
                self.term(term.size, Place(term))
            if isinstance(term, (lang.Def, lang.Tuples)):
                return term
            self.term(Terms(*term.children[1:]), None)
            return term.rebuilt(lambda part: unfiltered(part) if part is term.family else part)

        place = Place(unfiltered(family), size, scope or self.scope)
        self._guarded(properties, place, True)

    def _guarded(self, properties: Sequence[lang.Property], place: Place, holds: bool) -> None:
        """In `knot and genus == 1`, `genus` matters only where `knot` holds; beside `or`, only
        where it fails. So each property that passes narrows the place for the others."""
        while properties:
            faults = {}
            for term in properties:
                try:
                    self.term(term, place)
                except _Misplaced as error:
                    faults[term] = error
                    continue
                known = term if holds else lang.Not(term)
                place = place.where(known)
            if faults.keys() == set(properties):
                raise next(iter(faults.values()))
            properties = list(faults)


# Forms whose statistics are not taken at the tuple around them.
_OWN_PLACE = (lang.Total, lang.Mean, lang.Variance, lang.At, lang.Subtotal, lang.Normal)
_ROWS = 100  # the rows of a longer table are not told from the rest of its set


def _operands(term: lang.Property, form: type[Term]) -> list[lang.Property]:
    if isinstance(term, (lang.And, lang.Or)) and type(term) is form:
        return _operands(term.left, form) + _operands(term.right, form)
    return [term]


@memoized
def _named_in(term: Term) -> frozenset[Term]:
    """The definitions and invariants that are part of the term."""
    own = frozenset([term] if isinstance(term, (lang.Def, lang.Opaque)) else [])
    return own.union(*[_named_in(part) for part in term.children])
