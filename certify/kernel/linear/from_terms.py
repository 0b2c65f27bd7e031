"""Forms made from bare terms. That of a property is 1 where it holds, and else 0."""

from __future__ import annotations

from functools import cache, reduce
from typing import Any

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.linear.bases import smallest
from certify.kernel.linear.forms import Form, Move, constant_form, of_machine, plus, summed, times
from certify.kernel.linear.images import through
from certify.kernel.linear.pairs import moved, number_of, number_passes
from certify.kernel.linear.readings import ZIPPED, outwards
from certify.kernel.linear.relatives import over_relatives
from certify.kernel.machines.families import Family
from certify.kernel.machines.from_terms import letters, relative_runs, restrict, weigher
from certify.kernel.meaning.evaluation import rational
from certify.kernel.meaning.folds import fold_classes, result, stepped
from certify.kernel.meaning.pairs import as_counts
from certify.kernel.meaning.tuples import kinship, stages
from certify.kernel.meaning.values import Measure, needs_only_maps, other_needs
from certify.kernel.numbers.polynomials import divide
from certify.kernel.terms import lang
from certify.kernel.terms.lang import TRUE, B
from certify.kernel.terms.rewriting import free, joined, memoized, occurrences, replace
from certify.kernel.terms.term import Term

Stages = tuple[lang.Map, ...]  # of a map, in the order in which they act
_ONE = constant_form(1)
_ONLY_EQUATIONS = (
    "of a linear fold only equations are decided, and remainders by a constant if its coefficients"
    " are integers; a congruence modulo a statistic is an equation with its quotient written out"
)


def has_links(term: Term) -> bool:
    """Whether it has pairs of entries that no machine counts."""
    try:
        for pairs in occurrences(term, lang.Pairs):
            as_counts(pairs)
    except Undecided:
        return True
    return False


def split(family: Family) -> tuple[Family, lang.Property]:
    """A wider family that has an acceptor, and the property that selects this one from it."""
    linked = [test for test in family.properties if has_links(test)]
    rest = tuple(test for test in family.properties if test not in linked)
    return family._replace(properties=rest), joined(lang.And, linked, TRUE)


def reading_for(family: Family, *terms: Term) -> int:
    kinds = {p.kind for term in (*terms, *family.properties) for p in occurrences(term, lang.Pairs)}
    return family.mirror or ZIPPED * ("opposite" in kinds)


@memoized
def _fold(fold: lang.Linear) -> Form:
    """The states are the registers from 1 on. State 0 holds the number 1, if that is needed."""
    alphabet, degree, units = fold_classes(fold)

    @cache
    def moves(i: int, _: int, b: int) -> list[Move]:
        column = [1, *stepped(fold, units[i], b)]
        if i:
            column = [x - y for x, y in zip(column, [1, *stepped(fold, units[0], b)], strict=True)]
        return [(j, k, False) for j, k in enumerate(column) if k]

    def end(i: Any) -> Any:
        return result(fold, units[i]) - bool(i) * result(fold, units[0])

    form = Form(summed(enumerate([1, *fold.initial])), moves, end, alphabet, degree)
    if end(0) or any(form.step({0: 1}, b) != {0: 1} for b in alphabet.points(degree)):
        return form
    return Form(summed(enumerate(fold.initial, 1)), moves, end, alphabet, degree)


def _leaf(form: Form, reading: int, maps: Stages) -> Form:
    return outwards(reduce(lambda inner, f: through(f, inner), reversed(maps), form), reading)


def _by_machine(term: Measure) -> Form:
    if isinstance(term, lang.Def):
        raise Undecided("only a bare term has a form")
    if isinstance(term, (lang.Always, lang.Not, lang.Cmp, lang.And, lang.Or, lang.TestOfTuple)):
        return of_machine(restrict(letters(), term, 0), False)
    return of_machine(weigher(term, 0), True)


@memoized
def form_of(term: Measure, reading: int, maps: Stages = ()) -> Form:
    """A statistic or property of the image under some maps, wherever it has a value."""
    if not free(term):
        return constant_form(rational(term) * 1)  # True is 1
    if (reading or maps) and not (needs_only_maps(term) or has_links(term)):  # it has many states
        return _leaf(smallest(form_of(term, 0)), reading, maps)
    obstacle = None
    if not (other_needs(term) and needs_only_maps(term)):  # stored witnesses are for its parts
        try:
            own = _by_machine(term)
        except Undecided as error:
            obstacle = error.with_traceback(None)
        else:
            return _leaf(own, reading, maps)

    def of(part: Measure) -> Form:
        return form_of(part, reading, maps)

    match term:
        case lang.Linear():
            return _leaf(_fold(term), reading, maps)
        case lang.Pairs():
            return number_of(reduce(moved, reversed(maps), term), reading)
        case lang.NumberOf(among):
            return _leaf(of_machine(relative_runs(among), False), reading, maps)
        case lang.The(inner, among) if not has_links(term):
            at_each = times(_by_machine(kinship(among)), form_of(inner, 0))
            return _leaf(over_relatives(at_each, among), reading, maps)
        case lang.After(inner, f):
            return form_of(inner, reading, (*maps, *stages(f)))
        case lang.Add(a, b):
            return plus(of(a), of(b))
        case lang.Mul(a, b) | lang.And(a, b):
            return times(of(a), of(b))
        case lang.Div(a, k) if not free(k) and rational(k):
            return times(of(a), constant_form(divide(1, rational(k))))
        case lang.Pow(a, k) if not free(k) and rational(k) in range(1, limits.FACTORS + 1):
            return times(*[of(a)] * int(rational(k)))
        case lang.Not(a):
            return plus(_ONE, of(a), -1)
        case lang.Or(a, b):
            return plus(plus(of(a), of(b)), times(of(a), of(b)), -1)
        case lang.If(test, a, b):
            return plus(of(b), times(of(test), plus(of(a), of(b), -1)))
        case lang.Cmp() if has_links(term):
            pairs = occurrences(term, lang.Pairs)[0]
            condition: Any = replace(term, pairs, B)  # now of numbers, if nothing else is left
            if free(condition) == {"b"}:
                return number_passes(reduce(moved, reversed(maps), pairs), condition, reading)
            raise Undecided("a number of pairs can be compared only with constants, or be equated")
        case lang.Cmp() | lang.Mod() if occurrences(term, lang.Linear):
            raise Undecided(_ONLY_EQUATIONS)
    if obstacle:
        raise obstacle
    return _leaf(_by_machine(term), reading, maps)


def ways(f: lang.Map, reading: int) -> Form:
    """The number of ways in which the stages of a map match."""
    return _leaf(_ONE, reading, tuple(stages(f)))
