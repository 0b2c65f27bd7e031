"""Whether `certify check` takes a passage for the claims that it was written from."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import suppress
from enum import Enum, auto
from functools import reduce
from itertools import accumulate
from pathlib import Path
from typing import Any

from certify.kernel.limits import KernelError
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE
from certify.kernel.terms.rewriting import bare, conjuncts, memoized, occurrences, replace
from certify.kernel.terms.term import Term
from certify.manuscript.formulas import Formula, Question
from certify.manuscript.reading.document import read
from certify.report.formulas.parts import negation
from certify.report.latex.passages import Passage
from certify.syntax import InputError, Module, load_text, parse_claim
from certify.syntax.text.source import reading_through

_UNSAVED = Path("passages.tex")
_MINUS_ONE = lang.Int(-1)


class Reading(Enum):
    SAME = auto()
    UNREAD = auto()
    OTHER = auto()  # it would be taken for another claim


def readings(passages: Sequence[Passage], scope: Sequence[Module]) -> dict[Passage, Reading]:
    texts = [f"\\begin{{lemma}}\n{passage.text}\n\\end{{lemma}}\n" for passage in passages]
    starts = list(accumulate((text.count("\n") for text in texts), initial=1))
    try:
        with reading_through(lambda path: "".join(texts) if path == _UNSAVED else None):
            manuscript = read(_UNSAVED, scope)
    except InputError:  # one is past a limit of the reader
        if len(passages) < 2:
            return dict.fromkeys(passages, Reading.OTHER)
        return readings(passages[::2], scope) | readings(passages[1::2], scope)
    found: list[list[Formula]] = [[] for _ in passages]
    for formula in manuscript.formulas:
        found[bisect_right(starts, formula.place.line) - 1].append(formula)
    names = [load_text("", imports=manuscript.scope)]
    pairs = zip(passages, found, strict=True)
    return {passage: _reading(formulas, passage, names) for passage, formulas in pairs}


def _reading(formulas: Sequence[Formula], passage: Passage, scope: Sequence[Module]) -> Reading:
    role = "refute" if passage.is_denial else "prove"
    with suppress(InputError, KernelError):
        stated = [pair for f in formulas if f.question for pair in _claims(f.question, scope)]
        meant = [(role, normal(claim)) for claim in passage.claims]
        read_as = [(own, normal(claim)) for own, claim in stated]
        if any(claim not in meant for claim in read_as):
            return Reading.OTHER
        is_whole = read_as == meant and not any(formula.reason for formula in formulas)
        return Reading.SAME if is_whole else Reading.UNREAD
    return Reading.UNREAD


def _claims(question: Question, scope: Sequence[Module]) -> Iterator[tuple[str, lang.Claim]]:
    return parse_claim(question.text(question.range), scope).claims()


def normal(claim: lang.Claim) -> tuple[frozenset[Term], Term]:
    """The same for claims that differ only in what LaTeX does not show: the names of definitions
    and of indices, the place of a minus sign, and how products and conditions are grouped."""
    return frozenset(_conditions(claim.scope)), _normal(bare(claim.assertion))


def _conditions(condition: lang.Condition) -> Iterator[Term]:
    for part in conjuncts(condition):
        if isinstance(part, lang.Not) and (plain := negation(part.operand)) is not part:
            yield from _conditions(plain)
        else:
            yield _normal(bare(part))


@memoized
def _normal(term: Any) -> Any:
    match term:
        case lang.Mul() | lang.Div() | lang.Int():
            sign, above, below = _factors(term)
            quotient = reduce(lang.Div, below, reduce(lang.Mul, above or [ONE]))
            return quotient if sign > 0 else lang.Mul(_MINUS_ONE, quotient)
        case lang.After(statistic, lang.Compose(outer, first)):
            return _normal(lang.After(lang.After(statistic, outer), first))
        case lang.Compose(lang.Compose(outer, middle), first):
            return _normal(lang.Compose(outer, lang.Compose(middle, first)))
        case lang.Summation(variable, low, high, body):
            index = lang.Var(f"n{len(occurrences(_normal(body), lang.Summation))}_")
            body = replace(body, variable, index)
            return lang.Summation(index, _normal(low), _normal(high), _normal(body))
    return term.rebuilt(_normal)


def _factors(term: Term) -> tuple[int, list[Any], list[Any]]:
    """The sign, the factors and the divisors."""
    match term:
        case lang.Int(value):
            return -1 if value < 0 else 1, [lang.Int(abs(value))] * (abs(value) != 1), []
        case lang.Mul(left, right):
            (sign, above, below), (other, more_above, more_below) = map(_factors, (left, right))
            return sign * other, above + more_above, below + more_below
        case lang.Div(left, right):
            sign, above, below = _factors(left)
            return sign, above, [*below, _normal(right)]
    return 1, [_normal(term)], []
