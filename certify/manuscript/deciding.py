"""From a question to its verdict. Each attempt is a statement of the proof language, which the
parser reads and the kernel decides; this file only chooses the range."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from typing import Any

from certify.discover.sequences.true_limits import explained
from certify.kernel.limits import KernelError
from certify.kernel.terms import lang
from certify.kernel.terms.statement import Statement
from certify.kernel.terms.term import Terms
from certify.manuscript.formulas import STATUSES, Formula, Manuscript, Question, Range
from certify.manuscript.ties import Printed, Tie, printed_in, tie
from certify.proving.implicit_uses import grounded
from certify.proving.results import ClaimResult, StatementResult
from certify.proving.statements import Progress, prove_statements
from certify.syntax import InputError, Module, Written, load_text, parse_claim

# A formula with no printed start is refuted only if it fails from this far on too: from the first,
# or if the method can say nothing there, from the second.
_LATE = (60, 14)
_PAST = 4  # and from this far past its first failure and each of its numbers
_NUMBER = re.compile(r"(?<![\w.])[0-9]{1,3}(?![\w.])")
_STARTS = 30  # that are tried one by one, while a formula has no value at its first
_NO_VALUE = re.compile(r"no value at c = (\d+)")


@dataclass(frozen=True)
class Verdict:
    status: str  # one of STATUSES
    statement: Written | None = None  # how the formula was read
    result: StatementResult | None = None
    range_from: str | None = None  # formula, sentence, statement, hint or found
    reason: str | None = None  # for unknown and unread
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Checked:
    """A manuscript with a verdict for each formula."""

    manuscript: Manuscript
    verdicts: tuple[Verdict, ...]
    results: tuple[StatementResult, ...]  # of their statements and all that those use
    ties: tuple[Tie, ...] = ()  # of the errata that name a place in it

    def __iter__(self) -> Iterator[tuple[Formula, Verdict]]:
        return zip(self.manuscript.formulas, self.verdicts, strict=True)

    def counts(self) -> dict[str, int]:
        statuses = [verdict.status for verdict in self.verdicts]
        return {status: statuses.count(status) for status in STATUSES}

    def demanded(self) -> list[Statement]:
        """The statement of each formula that was read, at its place."""
        statements: list[Statement] = []
        for formula, verdict in self:
            file, line = formula.place.file, formula.place.line
            if verdict.statement:
                statements.append(replace(verdict.statement, file=file, line=line))
            elif verdict.status == "unknown":
                raise InputError(file, line, formula.place.column, verdict.reason or "")
        if not statements:
            raise InputError(self.manuscript.file, 0, 0, "nothing to check: no formula was read")
        return statements

    def outcome(self, *, strict: bool = False) -> str:
        """`proved`, `refuted`, or `unknown`, as also when no formula was read."""
        counts = self.counts()
        tied = {own.status for own in self.ties}
        if counts["refuted"] or "differs" in tied:
            return "refuted"
        is_open = counts["unknown"] or not counts["proved"] or (strict and counts["unread"])
        return "unknown" if is_open or "unknown" in tied else "proved"


@dataclass(frozen=True)
class _Attempt:
    statement: Written
    result: StatementResult
    start: int | None = None  # if the range had to start later

    @property
    def failure(self) -> ClaimResult | None:
        claims = self.result.claims
        return next((c for v in ("refuted", "unknown") for c in claims if c.verdict == v), None)

    @property
    def failing_size(self) -> int | None:
        example = self.failure.counterexample if self.failure else None
        return example.c if example else None

    @property
    def is_vacuous(self) -> bool:
        return bool(self.failure and self.failure.vacuous)


class Decider:
    """It remembers its verdicts, so a manuscript that is read again costs only what has changed."""

    def __init__(self, scope: Sequence[Module]) -> None:
        self._scope = [load_text("", imports=scope)]
        self._chosen: dict[Question, Verdict] = {}
        self._statements: dict[str, Written] = {}
        self._results: dict[Statement, StatementResult] = {}
        self._by_kernel: dict[str, Any] = {}
        self._with_solvers: dict[str, Any] = {}

    def decide(self, question: Question, *, solver: bool = False) -> Verdict:
        """With `solver`, z3 and sympy are asked too, and a proof gets its certificate."""
        return self._decided([question], 1, solver, None)[0][0]

    def check(
        self,
        manuscript: Manuscript,
        *,
        jobs: int = 1,
        solver: bool = True,
        progress: Progress | None = None,
    ) -> Checked:
        questions = list(dict.fromkeys(f.question for f in manuscript.formulas if f.question))
        decided, results = self._decided(questions, jobs, solver, progress)
        known = dict(zip(questions, decided, strict=True))
        verdicts = (known[f.question] if f.question else unasked(f) for f in manuscript.formulas)
        ties = tuple(self.tie(printed, manuscript) for printed in printed_in(manuscript))
        return Checked(manuscript, tuple(verdicts), tuple(results), ties)

    def tie(self, printed: Printed, manuscript: Manuscript) -> Tie:
        """Whether the claim of an erratum is what stands at its place."""

        def read(question: Question) -> list[lang.Claim]:
            try:
                stated = self._statement(question, question.range)
            except (InputError, KernelError):
                return []
            known = self._results.get(stated) or self._attempt(question, question.range).result
            return [] if known.verdict == "proved" else [claim for _, claim in stated.claims()]

        def prove(claim: lang.Claim) -> str:
            statement = Statement("equation", "tie", "", None, (), Terms(lang.Prove(claim)))
            try:
                statements = [grounded(statement, self._scope)]
            except KernelError:
                return "unknown"
            return prove_statements(statements, solver=False, memo=self._by_kernel)[-1].verdict

        return tie(printed, manuscript, read, prove)

    def _decided(
        self, questions: Iterable[Question], jobs: int, solver: bool, progress: Progress | None
    ) -> tuple[list[Verdict], list[StatementResult]]:
        chosen = [self._choose(question) for question in questions]
        statements = [v.statement for v in chosen if v.statement and not v.status]
        memo = self._with_solvers if solver else self._by_kernel
        run = prove_statements(statements, jobs=jobs, solver=solver, progress=progress, memo=memo)
        results = {result.statement: result for result in explained(run)}
        self._results |= results
        verdicts = [
            _concluded(verdict, results[verdict.statement])
            if verdict.statement and not verdict.status
            else verdict
            for verdict in chosen
        ]
        return verdicts, list(results.values())

    # Choosing the statement. An empty status is left for its proof to fill in.

    def _choose(self, question: Question) -> Verdict:
        if question not in self._chosen:
            try:
                self._chosen[question] = self._chosen_anew(question)
            except InputError as error:
                reason = f"it reads as `{error.source.strip()[:200]}`: {error.cause}"
                self._chosen[question] = Verdict("unread", reason=reason)
            except KernelError as error:
                self._chosen[question] = Verdict("unknown", reason=str(error))
        return self._chosen[question]

    def _chosen_anew(self, question: Question) -> Verdict:
        widest = question.range
        origin = widest.origin or ("found" if question.variables else None)
        notes = _unprinted(question)
        if not (widest.may_start_later or question.rivals or question.doubt or question.rest_alone):
            return Verdict("", self._statement(question, widest), None, origin, notes=notes)
        attempt = self._from_its_start(question, widest)
        if question.rest_alone and attempt.result.verdict == "refuted":
            return self._rest_alone(question, attempt, origin)
        if attempt.result.verdict != "proved":
            return self._failed(question, attempt, origin)
        if attempt.start is None:
            return Verdict("", attempt.statement, None, origin, notes=notes)
        start = f"{question.variables[0]} = {attempt.start}"
        for rival in filter(lambda rival: rival.is_binding, question.rivals):
            other = self._from_its_start(question, rival)
            if other.result.verdict != "proved" and not other.is_vacuous:
                reason = f"it holds from {start}, and the text may claim it for {_words(rival)}"
                return Verdict("unread", reason=reason + _ADVICE)
        note = f"no start is printed; it holds from {start}"
        if widest.has_start:
            note = f"this step holds from {start}, and its statement is for {_words(widest)}"
        return Verdict("", attempt.statement, None, "found", notes=(note,))

    def _failed(self, question: Question, attempt: _Attempt, origin: str | None) -> Verdict:
        failure, notes = attempt.failure, []
        for rival in question.rivals:
            if self._from_its_start(question, rival).result.verdict == "proved":
                reason = f"it holds for {_words(rival)}, but it is not clear that this is its range"
                return Verdict("unread", reason=reason + _ADVICE)
        if attempt.result.verdict == "refuted" and failure and question.doubt:
            words = _counterexample(question, failure)
            return Verdict("unread", reason=f"{question.doubt}; as it stands it is false: {words}")
        if question.range.may_start_later and failure and attempt.failing_size is not None:
            late = self._later(question, question.range, attempt.failing_size)
            if late.result.verdict == "refuted" and late.failure:
                notes.append(f"it fails later too: {_counterexample(question, late.failure)}")
            elif not late.is_vacuous:
                reason = f"it fails at first ({_counterexample(question, failure)}), and no start"
                reason += " was found from which it holds"
                return Verdict("unknown", attempt.statement, reason=reason)
        return Verdict("", attempt.statement, None, origin, notes=tuple(notes))

    def _later(self, question: Question, range_: Range, failing: int) -> _Attempt:
        """Well past a size at which it fails, and past those that it names."""
        numbers = map(int, _NUMBER.findall(question.text(range_)))
        past = max([failing, *numbers]) + _PAST
        for late in _LATE:
            attempt = self._attempt(question, range_, max(late, past))
            if attempt.result.verdict != "unknown":
                break
        return attempt

    def _rest_alone(self, question: Question, whole: _Attempt, origin: str | None) -> Verdict:
        """A false row says nothing about the tuples that are not listed."""
        (claim,) = whole.result.claims
        if claim.parts and claim.parts[-1].verdict == "refuted":
            if claim.parts[-1].counterexample != claim.counterexample:
                alone = self._attempt(
                    replace(question, claims=question.rest_alone[:1]), question.range
                )
                whole = alone if alone.result.verdict == "refuted" else whole
            return self._failed(question, whole, origin)
        alone = self._from_its_start(replace(question, claims=question.rest_alone), question.range)
        if alone.result.verdict == "proved":
            return Verdict("", alone.statement, None, origin if alone.start is None else "found")
        return Verdict(
            "unknown", whole.statement, reason="a row of its table is false, or two rows overlap"
        )

    def _from_its_start(self, question: Question, range_: Range) -> _Attempt:
        """On the whole range, or if that may start later, from the least value that will do."""
        first = attempt = self._attempt(question, range_)
        for _ in range(_STARTS if range_.may_start_later else 0):
            if (start := self._next_start(question, range_, attempt)) is None:
                break
            attempt = self._attempt(question, range_, start)
        is_better = attempt.result.verdict == "proved" or first.result.verdict == "unknown"
        return attempt if is_better and attempt.result.verdict != "unknown" else first

    def _next_start(self, question: Question, range_: Range, attempt: _Attempt) -> int | None:
        """Just past where the attempt fails, unless no later start will do either."""
        if (failure := attempt.failure) is None:
            return None
        if gap := _NO_VALUE.match(failure.reason or ""):
            return int(gap[1]) + 1
        if failure.holds_from is not None or (size := attempt.failing_size) is None:
            return failure.holds_from
        if (late := self._later(question, range_, size)).result.verdict != "proved":
            return None
        starts = range(size + 1, late.start or 0)

        def holds(start: int) -> bool:
            return self._attempt(question, range_, start).result.verdict == "proved"

        return size + 1 if holds(size + 1) else size + 1 + bisect_left(starts, True, key=holds)

    def _attempt(self, question: Question, range_: Range, start: int | None = None) -> _Attempt:
        statement = self._statement(question, range_, start)
        result = prove_statements([statement], solver=False, memo=self._by_kernel)[-1]
        return _Attempt(statement, result, start)

    def _statement(self, question: Question, range_: Range, start: int | None = None) -> Written:
        """Its name comes from its text, so that its certificate outlasts edits elsewhere."""
        text = question.text(range_, start)
        if text not in self._statements:
            name = f"formula_{sha256(text.encode()).hexdigest()[:12]}"
            statement = replace(parse_claim(text, self._scope), kind="equation", id=name)
            self._statements[text] = grounded(statement, self._scope)
        return self._statements[text]


_ADVICE = "; a hint such as `% certify: range c >= 5` settles that"


def is_formula(statement: Statement) -> bool:
    """Whether it was made from a formula, and is no statement of a proof file."""
    return isinstance(statement, Written) and statement.file == "<claim>"


def unasked(formula: Formula) -> Verdict:
    """For a formula with no question."""
    return Verdict("unread", reason=formula.reason) if formula.reason else Verdict("definition")


def _concluded(chosen: Verdict, result: StatementResult) -> Verdict:
    reason = None
    if result.verdict == "unknown":
        reason = result.reason or next((c.reason for c in result.claims if c.reason), None)
    return replace(chosen, status=result.verdict, result=result, reason=reason)


def _unprinted(question: Question) -> tuple[str, ...]:
    """A note on a range that a reader of the printed page would not expect."""
    if question.range.origin == "hint":
        return (f"a hint gives its range, {_words(question.range)}",)
    if question.variables and "c" not in question.variables and not question.range.has_start:
        return (f"no start is printed; it is taken from {question.variables[0]} = 0",)
    return ()


def _words(range_: Range) -> str:
    return ", ".join(range_.conditions)


def _counterexample(question: Question, failure: ClaimResult) -> str:
    if (example := failure.counterexample) is None:
        return failure.reason or ""
    if example.c is None or not question.variables:
        return example.message
    return f"at {question.variables[0]} = {example.c}, {example.message}"
