"""The exact value of a number that may count tuples or call sequences."""

from __future__ import annotations

from functools import cache

from certify.kernel import limits
from certify.kernel.generating.ratios import coefficient
from certify.kernel.limits import Undefined
from certify.kernel.machines.families import gather
from certify.kernel.meaning.evaluation import Names, rational, value, whole
from certify.kernel.meaning.tuples import measure
from certify.kernel.numbers.algebraic import Number
from certify.kernel.sequences.paths import total_at
from certify.kernel.sequences.tails import series_of
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import constant, memoized

_known = cache(
    lambda _: list[Number]()
)  # the first values of each recurrence, which `call` extends


def number(term: lang.Number, names: Names) -> Number:
    return value(term, names, _leaf)


def number_at(term: lang.Number, c: int, k: int | None = None) -> Number:
    names = {"c": c} if k is None else {"c": c, "k": k}
    try:
        return number(term, names)
    except Undefined as error:
        place = ", ".join(f"{name} = {own}" for name, own in names.items())
        raise Undefined(f"no value at {place}: {error}") from None


def _leaf(term: lang.Number, names: Names) -> Number:
    match term:
        case lang.Counted(series, size):
            return series_of(series).at(rational(size, names, _leaf))
        case lang.Call(sequence, argument):
            return call(sequence, whole(number(argument, names), "an index"))
        case lang.Total(statistic, lang.Set(family, size)):
            return total_at(statistic, gather(family), rational(size, names, _leaf))
        case lang.Subtotal(statistic, lang.Set(family, size), marked, op, level):
            test = lang.Cmp(op, marked, constant(rational(level, names, _leaf)))
            return total_at(statistic, gather(family).where(test), rational(size, names, _leaf))
        case lang.Coefficient(function, across, down):
            i, j = rational(across, names, _leaf), rational(down, names, _leaf)
            return coefficient(function.body, i, j)
        case lang.At(statistic, entries):
            return measure(statistic, tuple(entries))
        case lang.Previous(back) if 1 <= back <= len(names.get("<previous>", ())):
            return names["<previous>"][-back]
    raise Undefined("a recurrence has too few first values")


@memoized
def call(sequence: lang.Sequence, n: int) -> Number:
    """A recurrence has a value at n only if it has one at each index from its first up to n."""
    if isinstance(sequence, lang.Def):
        return call(sequence.body, n)
    if isinstance(sequence, lang.Formula):
        return number(sequence.body, {"c": n})
    if n < sequence.first:
        raise Undefined(f"a recurrence has no value before index {sequence.first}")
    limits.within(n - sequence.first, limits.SIZE, "terms of a recurrence")
    known = _known(sequence)
    for i in range(len(known), n - sequence.first + 1):
        if i < len(sequence.initial):
            known.append(number(sequence.initial[i], {}))
        else:
            known.append(number(sequence.rule, {"c": sequence.first + i, "<previous>": known}))
    return known[n - sequence.first]
