"""Whether each `printed` claim that names a place is what the manuscript states there.

A transcription may be arranged otherwise than its source. So two equations count as the same if
the kernel proves that their sides have the same difference, throughout the printed range.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, TRUE, ZERO, C
from certify.kernel.terms.rewriting import bare, conjuncts, contains, joined, occurrences, replace
from certify.kernel.terms.statement import in_order
from certify.manuscript.formulas import Formula, Manuscript, Question
from certify.resources import bundled
from certify.syntax import Module, Source, Written
from certify.syntax.printing.conventions import ONCE, free

_PLACE = re.compile(r"(?:line (?P<line>[0-9]{1,9})|(?P<label>.+?))(?: in (?P<file>.+\.tex))?")
_MIRRORED = str.maketrans("<>", "><")


@dataclass(frozen=True)
class Printed:
    """A printed claim of an erratum, with the place that it names."""

    statement: Written
    claim: lang.Claim
    source: Source
    label: str | None
    line: int | None
    file: str | None

    def is_at(self, formula: Formula, manuscript: Manuscript) -> bool:
        place = formula.place
        if self.label is not None:
            return self.label in formula.within
        is_in_file = Path(place.file).name == Path(self.file or manuscript.file).name
        return is_in_file and self.line in range(place.line, place.end_line + 1)


@dataclass(frozen=True)
class Tie:
    printed: Printed
    status: str  # confirmed, differs or unknown
    formula: Formula | None = None  # the one that it transcribes
    reason: str | None = None  # unless it is confirmed


# The claims on their widest range; but none if they hold there, since a printed claim is false.
Read = Callable[[Question], Sequence[lang.Claim]]
Prove = Callable[[lang.Claim], str]  # gives proved, refuted or unknown


def printed_in(manuscript: Manuscript) -> list[Printed]:
    """The claims in scope that name a place in this manuscript. The bundled ones are about one
    paper, and count only if the manuscript has most of their labels."""
    names = {Path(file).name for file in manuscript.files}
    placed = [p for p in _placed(manuscript.scope) if p.file is None or Path(p.file).name in names]
    folder = bundled("proofs").resolve()
    users = [p for p in placed if folder not in Path(p.statement.file).parents]
    wanted = {p.label for p in placed if p.label and p not in users}
    present = {label for formula in manuscript.formulas for label in formula.within}
    return placed if 2 * len(wanted & present) > len(wanted) else users


def _placed(scope: Sequence[Module]) -> Iterator[Printed]:
    named = (
        own for module in scope for n in module.labels.meanings for own in module.labels.all(n)
    )
    for statement in in_order(own for own in named if isinstance(own, Written)):
        if isinstance(statement, Written):
            for (_, claim), source in zip(statement.claims(), statement.sources, strict=True):
                if source.place and (match := _PLACE.fullmatch(source.place)):
                    line = int(match["line"]) if match["line"] else None
                    yield Printed(statement, claim, source, match["label"], line, match["file"])


def tie(printed: Printed, manuscript: Manuscript, read: Read, prove: Prove) -> Tie:
    there = [formula for formula in manuscript.formulas if printed.is_at(formula, manuscript)]
    if not there:
        return Tie(printed, "differs", reason="the manuscript has no formula at that place")
    candidates = [(f, f.question, claim) for f in there if f.question for claim in read(f.question)]
    sides = set(bare(printed.claim.assertion).children)
    candidates.sort(key=lambda each: -len(sides & set(bare(each[2].assertion).children)))
    outcomes: dict[str, Formula] = {}
    for formula, question, stated in candidates:  # the likeliest first
        outcome = _same(printed.claim, stated, question, prove)
        if outcome == "proved":
            return Tie(printed, "confirmed", formula)
        outcomes.setdefault(outcome, formula)
    if formula_ := outcomes.get("other range"):
        reason = f"line {formula_.place.line} states it for another range"
        return Tie(printed, "differs", formula_, reason)
    if formula_ := outcomes.get("unknown"):
        reason = f"it is not known whether line {formula_.place.line} says the same"
        return Tie(printed, "unknown", formula_, reason)
    unread = sum(formula.reason is not None for formula in there)
    reason = "no formula there says the same" + f" ({unread} unread)" * bool(unread)
    return Tie(printed, "differs", reason=reason)


def _same(printed: lang.Claim, stated: lang.Claim, question: Question, prove: Prove) -> str:
    """A claim with no variable has no range. It may transcribe a cell, which is for one c."""
    assertion = stated.assertion
    if not free(printed.assertion):
        match stated.scope:
            case lang.Cmp("==", lang.Var("c"), lang.Int() as size):
                assertion = replace(assertion, C, size)
        if not free(assertion):
            return _same_assertion(lang.Claim(ONCE, printed.assertion), assertion, prove)
    outcome = _same_assertion(printed, assertion, prove)
    if outcome != "proved":
        return outcome
    return _same_range(printed.scope, stated.scope, question, prove)


def _same_assertion(printed: lang.Claim, stated: lang.Assertion, prove: Prove) -> str:
    def equal(left: lang.Number, right: lang.Number) -> str:
        if bare(left) is bare(right):
            return "proved"
        return prove(lang.Claim(printed.scope, lang.Compare("==", left, right)))

    match printed.assertion, stated:
        case lang.Compare(op, left, right), lang.Compare(other_op, first, second):
            outcomes = []
            if op == other_op:
                outcomes.append(equal(lang.Sub(left, right), lang.Sub(first, second)))
            if "proved" not in outcomes and op == other_op.translate(_MIRRORED):
                outcomes.append(equal(lang.Sub(left, right), lang.Sub(second, first)))
            outcome = next((best for best in ("proved", "unknown") if best in outcomes), "refuted")
            if outcome == "proved" and not _are_akin(printed.assertion, stated):
                sides = (equal(a, b) for a in (left, right) for b in (first, second))
                return "proved" if "proved" in sides else "refuted"
            return outcome
        case lang.Near() as near, lang.Near() if near.fields[1:] == stated.fields[1:]:
            return equal(near.operand, stated.operand)
        case lang.Limit() as limit, lang.Limit() if equal(limit.value, stated.value) == "proved":
            return equal(limit.operand, stated.operand)
    return "proved" if _unordered(printed.assertion) == _unordered(stated) else "refuted"


def _are_akin(printed: lang.Assertion, stated: lang.Assertion) -> bool:
    """Whether they use one sequence or set at the same place. Any two formulas that are wrong by
    1 have the same difference."""
    return any(
        set(occurrences(bare(printed), form)) & set(occurrences(bare(stated), form))
        for form in (lang.Call, lang.Total)
    )


def _unordered(assertion: lang.Assertion) -> object:
    """Without the names of definitions, and with parts, rows and tuples in any order."""
    match term := bare(assertion):
        case lang.Partition(over, parts):
            return lang.Partition, over, Counter(parts)
        case lang.Bijection(function, over, parts):
            return lang.Bijection, function, over, Counter(parts)
        case lang.Table(statistic, function, over, rows, otherwise):
            return lang.Table, statistic, function, over, Counter(rows), otherwise
        case lang.Listing(over, tuples):
            return lang.Listing, over, Counter(tuples)
    return term


def _same_range(
    printed: lang.Condition, stated: lang.Condition, question: Question, prove: Prove
) -> str:
    """The printed range has to lie in the stated one. If the text gives that a start, the printed
    claim may keep to some residues, and to nothing less."""
    inclusions = [(printed, stated)]
    if question.range.has_start and not question.range.may_start_later:
        residues = [part for part in conjuncts(printed) if contains(part, lang.Mod)]
        inclusions.append((joined(lang.And, [stated, *residues], TRUE), printed))
    for inner, outer in inclusions:
        if not set(conjuncts(outer)) <= set(conjuncts(inner)):
            outcome = prove(lang.Claim(inner, lang.Compare("==", lang.If(outer, ONE, ZERO), ONE)))
            if outcome != "proved":
                return "other range" if outcome == "refuted" else outcome
    return "proved"
