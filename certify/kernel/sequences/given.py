"""Numbers in c that stand beside statistics, written out for a finite range."""

from __future__ import annotations

from typing import Any, get_args

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.meaning.evaluation import rational
from certify.kernel.meaning.ranges import greatest, up_to
from certify.kernel.numbers.algebraic import Algebraic
from certify.kernel.sequences.values import number_at
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ZERO, C
from certify.kernel.terms.rewriting import constant, contains, occurrences, replace, total_of
from certify.kernel.terms.term import Term

_AT_ONE_TUPLE = (
    *(lang.Add, lang.Mul, lang.Div, lang.Mod, lang.Pow, lang.If),
    *(lang.Cmp, lang.And, lang.Or, lang.Not),
)


def by_sizes(every: lang.Every, scope: lang.Condition) -> lang.Every:
    """The same claim, with cases on the size of the tuple, which tells c."""
    if (last := greatest(scope)) is None:
        raise Undecided(
            "a statistic is compared with a sequence or a radical in c only on a finite range, such"
            " as `for 3 <= c <= 10`; for all c, compare totals"
        )
    values = list(up_to(scope, last))
    limits.within(len(values), limits.MEMORY, "values of c at which a number is written out")
    sizes = {rational(every.over.size, {"c": c}): c for c in values}
    if len(sizes) < len(values):
        raise Undecided("the size of the set does not tell c")
    size = occurrences(every.over.family, lang.Tuples)[0].size

    def written_out(term: Term) -> Any:
        match term:
            case lang.Given(number):
                cases: list[lang.Statistic] = [
                    lang.If(lang.Cmp("==", size, constant(n)), _constant_at(number, c), ZERO)
                    for n, c in sizes.items()
                ]
                return total_of(cases)
            case lang.Each(op, left, right, among):
                return lang.Each(op, written_out(left), right, among)
        return term.rebuilt(written_out) if isinstance(term, _AT_ONE_TUPLE) else term

    return lang.Every(written_out(every.property), every.over)


def _constant_at(number: lang.Number, c: int) -> lang.Statistic:
    if type(x := number_at(number, c)) is not Algebraic:
        return constant(x)
    if contains(number, *get_args(lang.LookedUp)):
        raise Undecided("an irrational number beside a statistic cannot call a sequence or a count")
    return lang.Given(replace(number, C, lang.Int(c)))
