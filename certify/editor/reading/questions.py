"""The verdicts of `Decider.check` on a manuscript, from one job for each question."""

from __future__ import annotations

import pickle
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from hashlib import sha256
from typing import NamedTuple

from certify.certificates.certificate import digest
from certify.editor.jobs import Answers, Failure, Shared
from certify.editor.records import PENDING
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import contains
from certify.kernel.terms.statement import Statement, in_order
from certify.manuscript.deciding import Decider
from certify.manuscript.formulas import Question
from certify.proving.statements import tested_axioms
from certify.report import outline
from certify.solvers.axioms import clashes
from certify.syntax import InputError, Module, load_text, parse_claim


class Decision(NamedTuple):
    """A verdict in words, with no terms."""

    status: str
    remarks: tuple[str, ...] = ()
    holds_from: int | None = None
    axioms: tuple[str, ...] = ()  # the digests of those that it inherits


@lru_cache(4)
def for_scope(scope: tuple[Module, ...]) -> Questions:
    return Questions(scope)


class Questions:
    """It lasts from one edit to the next, for as long as the definitions do."""

    def __init__(self, scope: tuple[Module, ...]) -> None:
        self._shared = Shared(pickle.dumps(scope))
        self._names = load_text("", imports=scope)
        self._keys: dict[Question, str] = {}

    def decided(self, questions: Iterable[Question], answers: Answers) -> dict[Question, Decision]:
        decisions = {question: self._alone(question, answers) for question in questions}
        if any(decision.axioms for decision in decisions.values()):
            return self._with_axioms_tested(decisions, answers)
        return decisions

    def _alone(self, question: Question, answers: Answers) -> Decision:
        if question not in self._keys:
            words = repr((question, self._meaning(question)))
            self._keys[question] = sha256(words.encode(errors="surrogatepass")).hexdigest()
        answer = answers.get(self._keys[question], _decide, self._shared, question)
        if isinstance(answer, Failure):
            return Decision("unknown", (answer.reason,))
        return answer or Decision(PENDING)

    def _meaning(self, question: Question) -> object:
        """All that the verdict takes from the definitions. In doubt, that is all of them."""
        texts = []
        for range_ in (question.range, *question.rivals):
            start = [f"{name} >= 0" for name in question.variables[:1] if not range_.has_start]
            conditions = ", ".join([*start, *range_.conditions])
            suffix = f" for {conditions}" if conditions else ""
            texts += [claim + suffix for claim in (*question.claims, *question.rest_alone)]
        try:
            statement = parse_claim("; ".join(texts), [self._names])
        except InputError:
            return sha256(self._shared).hexdigest()
        grounds = list(self._statements) if contains(statement.steps, lang.Opaque) else []
        return digest(statement), statement.sources, grounds

    @cached_property
    def _statements(self) -> dict[str, Statement]:
        """Those in scope, by their digests."""
        labels = self._names.labels
        entries = (entry for label in labels.meanings for entry in labels.all(label))
        ordered = in_order(entry for entry in entries if isinstance(entry, Statement))
        return {digest(statement): statement for statement in ordered}

    def _with_axioms_tested(
        self, decisions: dict[Question, Decision], answers: Answers
    ) -> dict[Question, Decision]:
        """Axioms that different formulas rest on may clash. Mostly none in scope do, and then
        there is no need to wait until every formula has told which it uses."""
        failed = _failing(list(self._statements.values()), answers)
        if failed:
            used = dict.fromkeys(axiom for own in decisions.values() for axiom in own.axioms)
            is_known = all(own.status != PENDING for own in decisions.values())
            axioms = [self._statements[key] for key in used if key in self._statements]
            failed = _failing(axioms, answers) if is_known else None

        def tested(decision: Decision) -> Decision:
            if failed is None:
                return Decision(PENDING) if decision.axioms else decision
            reasons = tuple(failed[axiom] for axiom in decision.axioms if axiom in failed)
            return Decision("unknown", reasons) if reasons else decision

        return {question: tested(decision) for question, decision in decisions.items()}


def _failing(statements: Sequence[Statement], answers: Answers) -> dict[str, str] | None:
    """For each axiom that fails their test, what to say of a formula that rests on it."""
    key, axioms = tested_axioms(statements)
    tests = answers.get(key, clashes, axioms)
    if isinstance(tests, Failure):
        return dict.fromkeys(map(digest, axioms), tests.reason)
    if tests is None:
        return None
    refuted = (axioms[clash.axiom] for clash in tests)
    return {digest(own): f"it rests on {own.kind} {own.id}, which is refuted" for own in refuted}


@lru_cache(2)
def _decider(scope: Shared) -> Decider:
    return Decider(pickle.loads(scope))


def _decide(scope: Shared, question: Question) -> Decision:
    """The job."""
    verdict = _decider(scope).decide(question, solver=True)
    remarks, holds_from = [], None
    for claim in outline.claims(verdict.result) if verdict.result else ():
        if claim.verdict == verdict.status != "proved":
            remarks += [*claim.remarks(), f"read as: {claim.text}"]
            holds_from = claim.result.holds_from
        else:
            remarks += (f"warning: {warning}" for warning in claim.warnings)
    remarks += filter(None, [verdict.reason, *verdict.notes])
    axioms = tuple(map(digest, verdict.result.axioms)) if verdict.result else ()
    return Decision(verdict.status, tuple(dict.fromkeys(remarks)), holds_from, axioms)
