"""Machines made from bare terms: acceptors for properties, weighers for statistics.

A term may have no value at a tuple. Its machine is right wherever it has one.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any, assert_never

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.machines.acceptors import having, runs, some, tally, without
from certify.kernel.machines.chains import entry_test, written_out
from certify.kernel.machines.expressions import expression_matcher
from certify.kernel.machines.machine import FREE, Edge, Machine, Move, build
from certify.kernel.machines.operations import half, product, scale, union, unit
from certify.kernel.machines.transducers import pull
from certify.kernel.machines.words import lightest, on_entries, on_words
from certify.kernel.meaning import folds, tuples
from certify.kernel.meaning.alphabet import affine_classes, line, refine, regions
from certify.kernel.meaning.evaluation import linear, rational, whole
from certify.kernel.meaning.fractions import is_modular, is_opposite
from certify.kernel.meaning.pairs import as_counts
from certify.kernel.meaning.values import Measure, first_stages, needs
from certify.kernel.memory.states import changes, explored, memory
from certify.kernel.numbers.polynomials import divide
from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP, ONE, TRUE, ZERO, B
from certify.kernel.terms.rewriting import constant, free, memoized, minus, replace, total_of
from certify.kernel.terms.term import Terms

Comparison = lang.Cmp[lang.Statistic, lang.Statistic] | lang.Each
_JUST_ONE: lang.Condition = lang.Cmp("==", runs(0), ONE)


@memoized
def letters(test: lang.Condition = TRUE, each: lang.Number = ZERO) -> Machine:
    """One run on each tuple whose entries all pass the test; its weight is the sum of `each`."""
    alphabet = refine(affine_classes(test, "b"), own := affine_classes(each, "b"))
    edges = [
        (0, line(each, "b", span), at)
        for x, at in alphabet.samples(alphabet.passing(test))
        for span in own.spans_in(own.class_of(x))
    ]
    return build(("letters", test, each), alphabet, [(0, FREE)], lambda _: edges, lambda _: [FREE])


def slots(
    items: tuples.Items, counted: str | None
) -> tuple[list[tuple[lang.Condition, bool, int]], int]:
    """For each entry or loop of a pattern its test, whether it repeats and its weight; then the
    least value of the counted run variable."""
    result: list[tuple[lang.Condition, bool, int]] = []
    seen, start = set(), 0
    for item in written_out(items):
        if not isinstance(item, lang.Run):
            result.append((TRUE, True, 0) if item is GAP else (entry_test(item), False, 0))
            continue
        name, extra = item.variable, item.extra
        if name in seen:
            raise Undecided(f"the run length {name} occurs twice in one pattern")
        seen.add(name)
        least, test = max(item.least, -extra), entry_test(item.item)
        result += [(test, False, 0)] * (least + extra) + [(test, True, int(name == counted))]
        start += least * (name == counted)
    return result, start


@memoized
def matcher(items: tuples.Items, counted: str | None = None) -> Machine:
    """Runs just on the tuples that match: for each way, one with the weight of `counted`."""
    plain = Terms(*(item for item in items if not isinstance(item, (lang.Either, lang.Starred))))
    chain, start = slots(plain, counted)
    if plain is not items:
        if counted:
            raise Undecided("a run's length is not followed beside an alternative or a star")
        return expression_matcher(items)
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


def tail_matcher(items: tuples.Items, counted: str | None = None) -> Machine:
    """As `matcher`, for a half word whose right half ends with the items."""
    return matcher(Terms(lang.Test(TRUE), GAP, *items), counted)


@memoized
def _counter(items: tuples.Items) -> Machine:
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


@memoized
def _folder(fold: lang.Fold) -> Machine:
    """The acceptor of a fold. Its state is the registers."""
    start, modulus = folds.reduced(fold, fold.initial), lang.Int(fold.modulus)
    steps = Terms(*(lang.Mod(step, modulus) for step in fold.steps))
    try:
        alphabet = refine(*(affine_classes(step, fold.entry.name) for step in steps))
    except Undecided:  # the classes depend on the registers
        exact = lang.Linear(fold.registers, Terms(*start), fold.entry, steps, ZERO)
        alphabet, _ = explored(exact, limits.STATES)
    samples = alphabet.samples(alphabet.everything)
    return build(
        ("fold", fold),
        alphabet,
        [(start, FREE)],
        lambda state: [(folds.reduced_step(fold, state, x), FREE, at) for x, at in samples],
        lambda state: [FREE] * folds.accepts(fold, state),
    )


def _adder(fold: lang.Linear) -> Machine:
    """The weigher of a sum with finite memory. Its state is the finite registers."""
    (alphabet, moves), start = changes(fold), tuple(memory(fold).finite.initial)
    return build(
        ("given",),
        alphabet,
        [(start, (0, folds.result(fold, tuple(fold.initial))))],
        lambda state: [(q, weight, alphabet.class_of(at.first)) for q, weight, at in moves[state]],
        lambda _: [FREE],
    )


@memoized
def weigher(statistic: lang.Statistic, mirror: int) -> Machine:
    """The weigher of a linear statistic."""
    plain: list[Machine] = []
    mapped: list[Machine] = []
    for atom, coefficient in linear(statistic).items():
        match atom:
            case lang.After(inner, f):
                mapped.append(scale(of_image(f, weigher, inner, mirror), coefficient))
            case lang.Mod(inner, modulus) if not isinstance(inner, lang.Linear):
                mapped.append(scale(_remainders(weigher(inner, mirror), modulus), coefficient))
            case _ if atom is not ONE:
                plain.append(scale(_of_whole_tuple(atom), coefficient))
    whole_tuple = product(*plain[::-1]) if plain else letters()
    return product(half(scale(whole_tuple, 1, linear(statistic).get(ONE, 0)), mirror), *mapped)


@memoized
def _of_whole_tuple(atom: lang.Statistic) -> Machine:
    match atom:
        case lang.Sum(each):
            return letters(TRUE, each)
        case lang.Count(items):
            return _counter(items)
        case lang.Pairs():
            return weigher(as_counts(atom), 0)
        case lang.Running():
            return _adder(lang.Linear(*atom.fields))
        case lang.Mod(lang.Linear() as fold, modulus):
            return weigher(folds.by_remainders(fold, modulus), 0)
        case lang.If(test, then, otherwise):
            known = valued(letters(), test, 0)
            yes = restrict(known, test, 0)
            sides = (yes, then), (without(known, yes), otherwise)
            return union(*(product(valued(side, s, 0), weigher(s, 0)) for side, s in sides))
        case lang.The(statistic, among):
            words = _relatives(statistic, among)
            return _by_tuple(product(words, tally((words,), _JUST_ONE)), among)
        case lang.Least(statistic, among):
            return _by_tuple(lightest(_relatives(statistic, among)), among)
        case lang.NumberOf():
            raise Undecided(
                "a number of relatives is decided in totals, in equations and against constants"
            )
        case lang.Opaque():
            return without(letters(), letters())
    raise Undecided(
        "a statistic is not linear in counts, sums and remainders; of a product, or of a fold that"
        " is no sum with finite memory, equations on a whole set and totals are decided"
    )


def _relatives(statistic: lang.Statistic, among: lang.Relatives) -> Machine:
    """One run on the word of a tuple for each of its relatives, of the statistic's weight there."""
    family = restrict(letters(), tuples.kinship(among), 0)
    return on_words(product(family, weigher(statistic, 0)), is_modular(among))


def _by_tuple(words: Machine, among: lang.Relatives) -> Machine:
    return on_entries(words, -1 if is_opposite(among) else 1)


def relative_runs(among: lang.Relatives) -> Machine:
    """One run for each relative."""
    return _by_tuple(_relatives(ZERO, among), among)


def _number_passes(among: lang.Relatives, test: lang.Condition) -> Machine:
    """The acceptor of the tuples whose number of relatives b passes a test."""
    classes = affine_classes(test, "b")
    if classes.modulus > 1:
        raise Undecided("a remainder of a number of relatives is outside the method")
    words, most = _relatives(ZERO, among), max([1, *classes.cuts])
    keep = replace(test, B, runs(0))
    return _by_tuple(tally((words, letters()), keep, most=most), among)


def differences(comparison: Comparison, mirror: int) -> Machine:
    """The left side less the right: one run, or for `each` one for each relative."""
    if isinstance(comparison, lang.Cmp):
        return weigher(minus(comparison.left, comparison.right), mirror)
    others = _by_tuple(_relatives(comparison.right, comparison.among), comparison.among)
    return product(weigher(comparison.left, mirror), scale(half(others, mirror), -1))


def _remainders(m: Machine, modulus: lang.Statistic) -> Machine:
    """The weigher of the remainder of m's weight: just one value of it is accepted."""
    size = whole(rational(modulus), "a modulus")
    if not 0 < size * unit(m) <= limits.DEGREE:
        raise Undecided(f"a remainder of a statistic needs from 1 to {limits.DEGREE} values")
    values = [constant(divide(n, unit(m))) for n in range(size * unit(m))]
    cases = tuple(having(m, lang.Cmp("==", lang.Mod(B, lang.Int(size)), r)) for r in values)
    weights: list[lang.Number] = [lang.Mul(runs(i), r) for i, r in enumerate(values)]
    return tally(cases, TRUE, total_of(weights), 1)


def of_image(f: lang.Map, make: Callable[[Any, int], Machine], term: Any, mirror: int) -> Machine:
    """The machine make(term, mirror) on the image under f, which need not be a palindrome."""
    with suppress(Undecided):
        return pull(f, make(term, mirror), mirror)
    return half(pull(f, make(term, 0), 0), mirror)


def ways(f: lang.Map, mirror: int) -> Machine:
    """One run for each way in which the stages of a map match."""
    return of_image(f, weigher, ZERO, mirror)


def folded(m: Machine, mirror: int) -> Machine:
    """An acceptor, on half words if there is a mirror."""
    return some(half(m, mirror)) if mirror else m


def valued(within: Machine, term: Measure, mirror: int) -> Machine:
    """The tuples of an acceptor that meet the needs of a statistic or property."""
    return product(within, *(having_property(need, mirror) for need in needs(term)))


def restrict(within: Machine, term: lang.Property, mirror: int) -> Machine:
    """The acceptor of the tuples of an acceptor that have a property."""
    match term:
        case lang.Always():
            return within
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
        case lang.Exists(among) | lang.Unique(among):
            enough = _JUST_ONE if isinstance(term, lang.Unique) else TRUE
            counts = tally((_relatives(ZERO, among),), enough)
            return product(within, folded(_by_tuple(counts, among), mirror))
        case lang.Each(op):
            wrong: lang.Condition = lang.Not(lang.Cmp(op, B, ZERO))
            return without(within, having(product(within, differences(term, mirror)), wrong))
        case lang.Passes(lang.NumberOf(among), test):
            return product(within, folded(_number_passes(among, test), mirror))
        case lang.Passes(statistic, test):
            return having(product(within, weigher(statistic, mirror)), test)
        case lang.Cmp():
            return restrict(within, _as_test(term), mirror)
        case lang.Valued(inner):
            return valued(within, inner, mirror)
        case lang.Mapped(f):
            return product(within, *(tally((ways(g, mirror),), _JUST_ONE) for g in first_stages(f)))
        case lang.Image(inner, f):
            return product(within, some(of_image(f, having_property, inner, mirror)))
        case lang.Def():
            raise Undecided("only a bare term has a machine")
        case _:
            assert_never(term)


@memoized
def having_property(term: lang.Property, mirror: int) -> Machine:
    """The acceptor of all the tuples that have a property."""
    return restrict(folded(letters(), mirror), term, mirror)


def _as_test(comparison: lang.Cmp[lang.Statistic, lang.Statistic]) -> lang.Property:
    """A comparison as a test of one statistic: of the difference, or of what stands in its only
    remainder, which takes fewer states."""
    difference = minus(comparison.left, comparison.right)
    for number in (atom for atom in linear(difference) if isinstance(atom, lang.NumberOf)):
        against: Any = replace(comparison, number, B)
        if free(against) == {"b"}:
            return lang.Passes(number, against)
    if remainder := next((x for x in linear(difference) if isinstance(x, lang.Mod)), None):
        test: Any = replace(comparison, remainder, lang.Mod(B, remainder.right))
        if free(test) == {"b"} and isinstance(remainder.left, lang.Linear):
            return folds.modular(remainder.left, remainder.right, test)
        if free(test) == {"b"}:
            return lang.Passes(remainder.left, test)
    return lang.Passes(difference, lang.Cmp(comparison.op, B, ZERO))
