"""Choosing the claims of other statements by which the invariants of a term are rewritten."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from typing import NamedTuple

from certify.kernel.claims.values import require_values
from certify.kernel.limits import Undecided
from certify.kernel.machines.acceptors import some, without
from certify.kernel.machines.families import gather
from certify.kernel.machines.from_terms import letters, matcher, restrict, valued
from certify.kernel.machines.machine import Machine
from certify.kernel.machines.transducers import push
from certify.kernel.meaning.alphabet import affine_classes
from certify.kernel.meaning.premises import Rule, derived, rules
from certify.kernel.meaning.ranges import sizes
from certify.kernel.meaning.tuples import Entries, literally
from certify.kernel.memory.translation import translated
from certify.kernel.terms import lang
from certify.kernel.terms.lang import TRUE
from certify.kernel.terms.rewriting import Sort, free, occurrences
from certify.kernel.terms.term import Term, Terms
from certify.search.examples import shortest

_DEPTH = 3  # rules in a row that each give an invariant by another
_SMALL = 20
_given: ContextVar[tuple[lang.Claim, ...]] = ContextVar("given", default=())


@contextmanager
def assuming(premises: Iterable[lang.Claim]) -> Iterator[None]:
    """Within this, the search may use these bare claims, and prefers the earlier ones. Only
    `check.conclude` decides whether a statement has a right to them."""
    token = _given.set(tuple(premises))
    try:
        yield
    finally:
        _given.reset(token)


def given() -> tuple[lang.Claim, ...]:
    return _given.get()


class Choice(NamedTuple):
    """Rules, in order; and each invariant that they leave open somewhere, with such a tuple."""

    rules: tuple[Rule, ...]
    gaps: tuple[tuple[str, Entries], ...]

    def witness(self) -> list[list[int]]:
        return [[given().index(r.premise), rules(r.premise).index(r)] for r in self.rules]


def choose(term: Term, scope: lang.Condition = TRUE) -> Choice:
    """The rules for a bare number, or for an assertion in its range."""
    if isinstance(term, lang.Induction) or not has_invariant(term):
        return Choice((), ())
    with suppress(Undecided):  # a large bound on c is costly to follow, and is seldom needed
        is_costly = max(affine_classes(scope, "c").cuts, default=0) > _SMALL
        if is_costly and not (found := _choose(term, TRUE, given())).gaps:
            return found
    return _choose(term, scope, given())


@cache
def _choose(term: Term, scope: lang.Condition, premises: tuple[lang.Claim, ...]) -> Choice:
    chooser = _Chooser([rule for premise in premises for rule in rules(premise)])
    found = chooser.for_number(term, scope)
    return Choice(tuple(found), tuple(chooser.gaps))


def rewritten(term: Sort, scope: lang.Condition = TRUE) -> Sort:
    """A bare number or assertion, with its invariants and folds as the kernel will rewrite them."""
    result: Sort = translated(derived(term, choose(term, scope).rules))
    return result


def has_invariant(term: Term) -> bool:
    return bool(occurrences(term, lang.Opaque))


def _leads_on(rule: Rule) -> bool:
    return has_invariant(rule.guard)


def _merged(*chains: list[Rule]) -> list[Rule]:
    """One after the other, but for those whose rules stand there already, in their order."""
    found: list[Rule] = []
    for chain in chains:
        earlier = iter(found)
        found += [] if all(rule in earlier for rule in chain) else chain
    return found


def _narrowed(domain: Machine, condition: lang.Property) -> Machine:
    """The tuples that have a property, or more of them where no machine can tell."""
    if isinstance(condition, lang.And):
        return _narrowed(_narrowed(domain, condition.left), condition.right)
    if not has_invariant(condition):
        with suppress(Undecided):
            plain = translated(condition)
            return restrict(valued(domain, plain, 0), plain, 0)
    return domain


def _images(f: lang.Map, domain: Machine) -> Machine:
    with suppress(Undecided):
        return some(push(f, domain, 0))
    return letters()


class _Chooser:
    """Follows a term down to its invariants, with an acceptor of the tuples at which each part is
    taken. That may accept too many: the kernel checks whatever is chosen."""

    def __init__(self, candidates: list[Rule]) -> None:
        self.candidates = sorted(candidates, key=_leads_on)
        self.gaps: list[tuple[str, Entries]] = []

    def for_number(self, term: Term, scope: lang.Condition) -> list[Rule]:
        if not has_invariant(term):
            return []
        match term:
            case lang.At(statistic, entries):
                literal = matcher(literally(entries).items)
                return self.for_statistic(statistic, literal, ())
            case lang.Total(taken, over) | lang.Every(taken, over):
                return self._on_set(taken, over, scope)
            case lang.Subtotal(statistic, over, marked, _, value):
                on_set = self._on_marked_set(lang.Add(statistic, marked), over, scope)
                return _merged(on_set, self.for_number(value, scope))
            case lang.Normal(statistic, over, mean, variance):
                on_set = self._on_marked_set(lang.Add(statistic, statistic), over, scope)
                return _merged(
                    on_set, self.for_number(mean, scope), self.for_number(variance, scope)
                )
            case lang.Table(statistic, f, over):
                return self._on_set(lang.Add(statistic, lang.After(statistic, f)), over, scope)
            case lang.Set():
                return self._on_set(TRUE, term, scope)
        scope = TRUE if isinstance(term, lang.Call) else scope
        return _merged(*(self.for_number(part, scope) for part in term.children))

    def _on_marked_set(
        self, taken: lang.Statistic, over: lang.Set, scope: lang.Condition
    ) -> list[Rule]:
        """A range in two variables is not followed."""
        return self._on_set(taken, over, scope if free(scope) | free(over) <= {"c"} else TRUE)

    def _on_set(
        self, taken: lang.Statistic | lang.Property, over: lang.Set, scope: lang.Condition
    ) -> list[Rule]:
        domain, found = self._for_family(over.family, ())
        if scope is not TRUE:
            with suppress(Undecided):
                in_range = lang.Passes(gather(over.family).size, sizes(over.size, scope))
                domain = _narrowed(domain, in_range)
        own = self.for_statistic(taken, domain, ())
        return _merged(found, own, self.for_number(over.size, scope))

    def _for_family(self, term: lang.Family, above: tuple[Rule, ...]) -> tuple[Machine, list[Rule]]:
        family = gather(term)
        domain, found = letters(family.entries), list[Rule]()
        for condition in family.properties:
            found = _merged(found, self.for_statistic(condition, domain, above))
            domain = _narrowed(domain, condition)
        return domain, found

    def for_statistic(self, term: Term, domain: Machine, above: tuple[Rule, ...]) -> list[Rule]:
        """Or for a property. `above` holds the rules that have brought it in."""
        if not has_invariant(term):
            return []
        if isinstance(term, lang.Opaque):
            return self._cover(term, domain, above)
        if isinstance(term, lang.After):
            return self.for_statistic(term.statistic, _images(term.map, domain), above)
        found: list[Rule] = []
        places: list[tuple[Term, Machine]] = []
        match term:
            case lang.And(left, right):
                places = [(left, domain), (right, _narrowed(domain, left))]
            case lang.Each(_, left, right, among):
                kin, found = self._for_family(among.family, above)
                places = [(left, domain), (right, kin)]
            case lang.Least() | lang.Greatest() | lang.The():
                kin, found = self._for_family(term.among.family, above)
                places = [(term.statistic, kin)]
            case (
                lang.Sum()
                | lang.Count()
                | lang.Pairs()
                | lang.Linear()
                | lang.Given()
                | lang.Fold()
                | lang.Match()
            ):
                found = self.for_number(term, TRUE)  # what they hold is about entries, not tuples
            case lang.Exists(among) | lang.Unique(among) | lang.NumberOf(among):
                _, found = self._for_family(among.family, above)
            case lang.Fold() | lang.Linear() | lang.Sum() | lang.Pairs() | Terms():
                pass  # their parts are about entries, where no invariant can be taken
            case _:
                places = [(part, domain) for part in term.children]
        return _merged(found, *(self.for_statistic(part, at, above) for part, at in places))

    def _cover(
        self, invariant: lang.Opaque, domain: Machine, above: tuple[Rule, ...]
    ) -> list[Rule]:
        """Rules are taken while they cover more tuples, and dropped if later ones replace them."""
        taken: list[tuple[list[Rule], Machine]] = []
        left = domain
        for rule in self.candidates:
            if not left.starts:
                break
            is_new = all(rule.premise is not earlier.premise for earlier in above)
            if rule.invariant is invariant and is_new and _narrowed(left, rule.guard).starts:
                with suppress(Undecided):
                    chain = self._chain(rule, domain, above)
                    formula = translated(derived(invariant, tuple(chain)))
                    require_values(formula)
                    covered = valued(domain, formula, 0)
                    if valued(left, formula, 0).starts:
                        taken.append((chain, covered))
                        left = without(left, covered)
        for own in taken[:-1]:
            if not without(own[1], *(other[1] for other in taken if other is not own)).starts:
                taken.remove(own)
        if not above and (t := shortest(left)) is not None:
            self.gaps.append((invariant.name, t))
        return _merged(*(chain for chain, _ in taken))

    def _chain(self, rule: Rule, domain: Machine, above: tuple[Rule, ...]) -> list[Rule]:
        """The rule, and those for the invariants that it brings in, which are in its guard."""
        if len(above) == _DEPTH:
            return [rule]
        return [rule, *self.for_statistic(rule.guard, domain, (*above, rule))]
