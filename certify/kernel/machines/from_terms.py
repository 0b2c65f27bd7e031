"""Machines made from bare terms: acceptors for properties, weighers for statistics.

A term may have no value at a tuple. Its machine is right on the tuples that `valued` accepts.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, reduce
from typing import Any

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.machines.acceptors import having, runs, some, tally, without
from certify.kernel.machines.chains import entry_test, written_out
from certify.kernel.machines.machine import FREE, Edge, Machine, Move, build
from certify.kernel.machines.operations import half, product, scale, union, unit
from certify.kernel.machines.transducers import pull
from certify.kernel.machines.words import lightest, on_entries, on_words
from certify.kernel.numbers.polynomials import divide
from certify.kernel.terms import lang, tuples
from certify.kernel.terms.alphabet import affine_classes, line, refine, regions
from certify.kernel.terms.evaluation import linear, rational, whole
from certify.kernel.terms.folds import by_remainders, modular
from certify.kernel.terms.fractions import is_modular, is_opposite
from certify.kernel.terms.lang import GAP, ONE, TRUE, ZERO, B
from certify.kernel.terms.pairs import as_counts
from certify.kernel.terms.rewriting import constant, free, minus, replace, total_of
from certify.kernel.terms.term import Term, Terms

# Forms that may have no value. The weigher of such a statistic then has no run.
_PARTIAL_STATISTICS = ("opaque", "if", "least", "the")
_PARTIAL_PROPERTIES = ("exists", "unique", "each")
_LARGE = lang.Cmp(">=", lang.Abs(B), lang.Int(2))
_JUST_ONE = lang.Cmp("==", runs(0), ONE)


@cache
def letters(test: Term = TRUE, each: Term = ZERO) -> Machine:
    """One run on each tuple whose entries all pass the test; its weight is the sum of `each`."""
    alphabet = refine(affine_classes(test, "b"), own := affine_classes(each, "b"))
    edges = [
        (0, line(each, "b", span), at)
        for x, at in alphabet.samples(alphabet.passing(test))
        for span in own.spans_in(own.class_of(x))
    ]
    return build(("letters", test, each), alphabet, [(0, FREE)], lambda _: edges, lambda _: [FREE])


def slots(items: Term, counted: str | None) -> tuple[list[tuple[Term, bool, int]], int]:
    """For each entry or loop of a pattern its test, whether it repeats and its weight; then the
    least value of the counted run variable."""
    result: list[tuple[Term, bool, int]] = []
    seen, start = set(), 0
    for item in written_out(items):
        if not isinstance(item, lang.Run):
            result.append((TRUE, True, 0) if item is GAP else (entry_test(item), False, 0))
            continue
        _, inner, name, extra, least = item
        if name in seen:
            raise Undecided(f"the run length {name} occurs twice in one pattern")
        seen.add(name)
        least, test = max(least, -extra), entry_test(inner)
        result += [(test, False, 0)] * (least + extra) + [(test, True, int(name == counted))]
        start += least * (name == counted)
    return result, start


@cache
def matcher(items: Term, counted: str | None = None) -> Machine:
    """One run for each way in which the items match; its weight is the value of `counted`."""
    chain, start = slots(items, counted)
    loops = [loop for _, loop, _ in chain] + [False]
    alphabet = refine(*(affine_classes(test, "b") for test in {test for test, _, _ in chain}))

    def onward(i: int, weight: int) -> list[Move]:
        """Any loops from slot i on may be passed over."""
        return [(j, (0, weight)) for j in range(i, loops.index(False, i) + 1)]

    def edges(i: int) -> list[Edge]:
        if i == len(chain):
            return []
        test, loop, weight = chain[i]
        at = alphabet.passing(test)
        return [(*move, at) for move in onward(i + (not loop), weight)] if at else []

    origin = ("matcher", items, counted)
    return build(origin, alphabet, onward(0, start), edges, lambda i: [FREE] * (i == len(chain)))


def tail_matcher(items: Term, counted: str | None = None) -> Machine:
    """As `matcher`, for a half word whose right half ends with the items."""
    return matcher(Terms(lang.Test(TRUE), GAP, *items), counted)


@cache
def _counter(items: Term) -> Machine:
    """The weigher of count(P). Its state is where P's matcher may be in the occurrences begun."""
    m = matcher(items)

    def edges(state: frozenset[int]) -> list[Edge]:
        moves = [move for q in state.union(q for q, _ in m.starts) for move in m.edges[q]]
        found: list[Edge] = []
        for case in regions(frozenset([m.alphabet.everything, *(at for _, _, at in moves)])):
            limits.spend(3 * len(moves))
            reached = frozenset(target for target, _, at in moves if at & case)
            found.append((reached, (0, int(any(m.ends[q] for q in reached))), case))
        return found

    return build(("counter", m), m.alphabet, [(frozenset(), FREE)], edges, lambda _: [FREE])


@cache
def _folder(fold: Term) -> Machine:
    """The acceptor of a fold. Its state is the registers."""
    start, modulus = tuples.fold_start(fold), lang.Int(fold.modulus)
    alphabet = refine(*(affine_classes(lang.Mod(s, modulus), fold.entry.name) for s in fold.steps))
    samples = alphabet.samples(alphabet.everything)
    return build(
        ("fold", fold),
        alphabet,
        [(start, FREE)],
        lambda state: [(tuples.fold_step(fold, state, x), FREE, at) for x, at in samples],
        lambda state: [FREE] * tuples.fold_accepts(fold, state),
    )


@cache
def weigher(statistic: Term, mirror: int) -> Machine:
    """The weigher of a linear statistic."""
    plain: list[Machine] = []
    mapped: list[Machine] = []
    for atom, coefficient in linear(statistic).items():
        match atom:
            case lang.Sum(each):
                plain.append(scale(letters(TRUE, each), coefficient))
            case lang.Count(items):
                plain.append(scale(_counter(items), coefficient))
            case lang.Pairs():
                plain.append(scale(weigher(as_counts(atom), 0), coefficient))
            case lang.Mod(lang.Linear() as fold, modulus):
                plain.append(scale(weigher(by_remainders(fold, modulus), 0), coefficient))
            case lang.After(inner, f):
                mapped.append(scale(of_image(f, weigher, inner, mirror), coefficient))
            case lang.Mod(inner, modulus):
                mapped.append(scale(_remainders(weigher(inner, mirror), modulus), coefficient))
            case _ if atom.tag in _PARTIAL_STATISTICS:
                plain.append(scale(_partial(atom), coefficient))
            case _ if atom is not ONE:
                raise Undecided("a statistic is not linear in counts, sums and remainders")
    whole_tuple = product(*plain[::-1]) if plain else letters()
    return product(half(scale(whole_tuple, 1, linear(statistic).get(ONE, 0)), mirror), *mapped)


@cache
def _partial(term: Term) -> Machine:
    """At most one run on a tuple, and one only where the statistic has that weight as its value."""
    match term:
        case lang.If(condition, then, otherwise):
            known = valued(letters(), condition, 0)
            yes = restrict(known, condition, 0)
            sides = (yes, then), (without(known, yes), otherwise)
            return union(*(product(valued(side, s, 0), weigher(s, 0)) for side, s in sides))
        case lang.The(statistic, among):
            words = _relatives(statistic, among)
            return _by_tuple(product(words, tally((words,), _JUST_ONE)), among)
        case lang.Least(statistic, among):
            return _by_tuple(lightest(_relatives(statistic, among)), among)
    return without(letters(), letters())


def _relatives(statistic: Term, among: Term) -> Machine:
    """One run on the word of a tuple for each of its relatives, of the statistic's weight there."""
    test = tuples.kinship(among)
    if maps_in(test):
        raise Undecided("a family cannot be defined through a map")
    family = restrict(letters(), test, 0)
    _demand_values(family, valued(family, statistic, 0))
    return on_words(product(family, weigher(statistic, 0)), is_modular(among))


def _by_tuple(words: Machine, among: Term) -> Machine:
    return on_entries(words, -1 if is_opposite(among) else 1)


def differences(comparison: Term, mirror: int) -> Machine:
    """The left side less the right: one run, or for `each` one for each relative."""
    if isinstance(comparison, lang.Cmp):
        return weigher(minus(comparison.left, comparison.right), mirror)
    _, _, left, right, among = comparison
    others = half(_by_tuple(_relatives(right, among), among), mirror)
    return product(weigher(left, mirror), scale(others, -1))


def _remainders(m: Machine, modulus: Term) -> Machine:
    """The weigher of the remainder of m's weight: just one value of it is accepted."""
    count = whole(rational(modulus), "a modulus") * unit(m)
    if not 0 < count <= limits.DEGREE:
        raise Undecided(f"a remainder of a statistic needs from 1 to {limits.DEGREE} values")
    values = [constant(divide(n, unit(m))) for n in range(count)]
    cases = tuple(having(m, lang.Cmp("==", lang.Mod(B, modulus), r)) for r in values)
    return tally(cases, TRUE, total_of([lang.Mul(runs(i), r) for i, r in enumerate(values)]), 1)


def of_image(f: Term, make: Callable[[Any, int], Machine], term: Any, mirror: int) -> Machine:
    """The machine make(term, mirror) on the image under f, which need not be a palindrome."""
    with suppress(Undecided):
        return pull(f, make(term, mirror), mirror)
    return half(pull(f, make(term, 0), 0), mirror)


def folded(m: Machine, mirror: int) -> Machine:
    """An acceptor, on half words if there is a mirror."""
    return some(half(m, mirror)) if mirror else m


def restrict(within: Machine, term: Term, mirror: int) -> Machine:
    """The acceptor of the tuples of an acceptor that have a property. The caller sees to it that
    the maps in the property have values there."""
    if not isinstance(term, (lang.And, lang.Or, lang.Not)):
        _demand_values(within, defined_parts(within, term, mirror))
    match term:
        case lang.And(a, b):
            return restrict(restrict(within, a, mirror), b, mirror)
        case lang.Or(a, b):
            return some(restrict(within, a, mirror), restrict(within, b, mirror))
        case lang.Not(a):
            return without(within, restrict(within, a, mirror))
        case lang.Fold():
            return product(within, folded(_folder(term), mirror))
        case lang.Match(items):
            return product(within, folded(some(matcher(items)), mirror))
        case ("exists" | "unique" as tag, among):
            counts = tally((_relatives(ZERO, among),), _JUST_ONE if tag == "unique" else TRUE)
            return product(within, folded(_by_tuple(counts, among), mirror))
        case lang.Each(op):
            wrong = lang.Not(lang.Cmp(op, B, ZERO))
            return without(within, having(product(within, differences(term, mirror)), wrong))
        case lang.Passes(statistic, condition):
            return having(product(within, weigher(statistic, mirror)), condition)
        case lang.Valued(statistic):
            return valued(within, statistic, mirror)
        case lang.Cmp(op, a, b):
            statistic, condition = minus(a, b), lang.Cmp(op, B, ZERO)
            if remainder := next((x for x in linear(statistic) if isinstance(x, lang.Mod)), None):
                outside = replace(term, remainder, lang.Mod(B, remainder.right))
                if free(outside) == {"b"}:  # a shorter way, for one remainder and constants
                    statistic, condition = remainder.left, outside
                    if isinstance(statistic, lang.Linear):
                        return restrict(
                            within, modular(statistic, remainder.right, outside), mirror
                        )
            return having(product(within, weigher(statistic, mirror)), condition)
    return within


def _demand_values(wanted: Machine, known: Machine) -> None:
    if known is not wanted and without(wanted, known).starts:
        raise Undecided("cannot show that a statistic has a value on the whole of a family")


def valued(within: Machine, term: Term, mirror: int) -> Machine:
    """The tuples of an acceptor at which each part of a statistic or property has a value."""
    for ways in matchings(maps_in(term), mirror):
        within = product(within, tally((ways,), _JUST_ONE))
    return defined_parts(within, term, mirror)


def defined_parts(within: Machine, term: Term, mirror: int) -> Machine:
    """As `valued`, where the maps have values. A tuple with an entry -1, 0 or 1 has no word."""
    for part in partial_parts(term):
        m = half(letters(_LARGE), mirror) if part.tag in _PARTIAL_PROPERTIES else None
        within = product(within, some(m or weigher(part, mirror)))
    return within


def matchings(maps: list[Term], mirror: int) -> Iterator[Machine]:
    """The maps have values where each of these has one run: each stage then matches in one way,
    because the stages up to it do and those before it do."""
    for f in dict.fromkeys(maps):
        for n, stage in enumerate(tuples.stages(f), 1):
            if isinstance(stage, lang.Cases):
                prefix = reduce(lambda first, then: lang.Compose(then, first), tuples.stages(f)[:n])
                yield of_image(prefix, weigher, ZERO, mirror)


def _operands(term: Term) -> list[Term]:
    """The parts of a statistic or property that are taken at the same tuple, whatever happens."""
    if isinstance(term, (lang.Each, lang.Passes)):
        return [term.left if isinstance(term, lang.Each) else term.statistic]
    plain = isinstance(
        term,
        (lang.Add, lang.Mul, lang.Div, lang.Mod, lang.Pow, lang.Cmp, lang.And, lang.Or, lang.Not),
    )
    return [part for part in term if plain and isinstance(part, Term)]


@cache
def maps_in(term: Term) -> list[Term]:
    """The maps that have to have a value at a tuple for a statistic or property to have one."""
    if isinstance(term, lang.After):
        return [term.map, *(lang.Compose(inner, term.map) for inner in maps_in(term.statistic))]
    return [f for part in _operands(term) for f in maps_in(part)]


@cache
def partial_parts(term: Term) -> list[Term]:
    """And the other parts that have to."""
    if isinstance(term, lang.After):
        return [lang.After(part, term.map) for part in partial_parts(term.statistic)]
    own = [term] if term.tag in (*_PARTIAL_STATISTICS, *_PARTIAL_PROPERTIES) else []
    return own + [found for part in _operands(term) for found in partial_parts(part)]
