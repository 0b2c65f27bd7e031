"""The results of `prove_statements`, from one job for each claim.

A job's key is the digest of its claim with all the definitions behind it, and of the statements in
use if the claim takes premises from them. So an edit changes the keys of what it can affect.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from certify.certificates.certificate import digest
from certify.discover.sequences.true_limits import explained
from certify.editor.jobs import Answers, Failure
from certify.editor.records import PENDING
from certify.kernel import limits
from certify.kernel.limits import KernelError
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import contains
from certify.kernel.terms.statement import Statement, in_order
from certify.kernel.terms.term import Terms
from certify.proving.results import ClaimResult, StatementResult
from certify.proving.statements import Outcome, concluded, prove_alone, tested_axioms
from certify.solvers.axioms import Clash, clashes
from certify.solvers.smt.obligations import Asked
from certify.syntax import Written

_asked = Asked(set(), set())  # the obligations that z3 has confirmed in this process


class _Proof(NamedTuple):
    outcome: Outcome
    steps: int
    size: int  # of the certificate, which is not kept


def results(statements: Iterable[Statement], answers: Answers) -> list[StatementResult]:
    """For these statements and all that they use. What is not yet known is PENDING."""
    ordered = in_order(statements)
    outcomes = {statement: _outcome(statement, answers) for statement in ordered}
    key, axioms = tested_axioms(ordered)
    tests: Sequence[Clash] | Failure | None = answers.get(key, clashes, axioms) if axioms else ()
    if tests is None or isinstance(tests, Failure):
        outcomes |= {axiom: _unfinished(axiom, tests) for axiom in axioms}
        tests = ()
    pending = {statement for statement, own in outcomes.items() if own.verdict == PENDING}
    return [
        _waiting(result) if pending and pending & set(in_order([result.statement])) else result
        for result in concluded(outcomes, tests)
    ]


def _waiting(result: StatementResult) -> StatementResult:
    """A verdict on an invariant may yet be withdrawn, if a statement in use turns out to fail."""
    claims = tuple(
        ClaimResult(own.role, own.claim, PENDING) if contains(own.claim, lang.Opaque) else own
        for own in result.claims
    )
    verdict = "refuted" if any(own.verdict == "refuted" for own in claims) else PENDING
    return StatementResult(result.statement, verdict, claims, result.axioms)


def _outcome(statement: Statement, answers: Answers) -> Outcome:
    """Claim by claim. Near a limit on a whole statement, it is then proved as a whole."""
    if statement.citation is not None or not _is_valid(statement):
        return _proof(statement, answers).outcome
    roles = [role for role, _ in statement.claims()]
    proofs = [_proof(part, answers) for part in _parts(statement)]
    verdicts = {proof.outcome.verdict for proof in proofs}
    is_large = (
        sum(proof.steps for proof in proofs) > limits.STATEMENT_STEPS // 4
        or sum(proof.size for proof in proofs) > limits.FILE_BYTES // 2
    )
    if PENDING not in verdicts and (is_large or any(proof.outcome.reason for proof in proofs)):
        return _proof(statement, answers).outcome
    pairs = zip(proofs, roles, strict=True)
    claims = tuple(replace(proof.outcome.claims[0], role=role) for proof, role in pairs)
    standing = "corrected" if "printed" in roles else "proved"
    verdict = next((own for own in (PENDING, "refuted", "unknown") if own in verdicts), standing)
    return Outcome(verdict, claims)


def _is_valid(statement: Statement) -> bool:
    try:
        statement.validate()
    except KernelError:
        return False
    return True


def _parts(statement: Statement) -> Iterable[Statement]:
    """A statement for each claim. It uses those of a file only if the claim can draw on them."""
    built_in = tuple(used for used in statement.uses if not isinstance(used, Written))
    for role, claim in statement.claims():
        step = lang.Refute(claim) if role in ("refute", "printed") else lang.Prove(claim)
        whole = Statement("lemma", "claim", "", None, statement.uses, Terms(step))
        yield whole if whole.premises() else _unused(step, built_in)


@cache
def _unused(step: lang.Prove | lang.Refute, built_in: tuple[Statement, ...]) -> Statement:
    """The same object from one edit to the next, so that its digest is found once."""
    return Statement("lemma", "claim", "", None, built_in, Terms(step))


def _proof(statement: Statement, answers: Answers) -> _Proof:
    proof = answers.get(digest(statement), _prove, statement)
    return proof if isinstance(proof, _Proof) else _Proof(_unfinished(statement, proof), 0, 0)


def _unfinished(statement: Statement, failure: Failure | None) -> Outcome:
    verdict, reason = ("unknown", failure.reason) if failure else (PENDING, None)
    claims = (
        ClaimResult(role, claim, verdict, reason=reason) for role, claim in statement.claims()
    )
    return Outcome(verdict, tuple(claims))


def _prove(statement: Statement) -> _Proof:
    """The job."""
    before = limits.left()
    outcome = prove_alone(statement, _asked)
    steps, size = before - limits.left(), len(outcome.content or b"")
    pairs = zip(outcome.claims, statement.claims(), strict=True)
    claims = tuple(replace(result, claim=claim) for result, (_, claim) in pairs)
    (result,) = explained([StatementResult(statement, outcome.verdict, claims, ())])
    worded = zip(outcome.claims, result.claims, strict=True)  # the old ones hold no terms
    claims = tuple(replace(old, counterexample=new.counterexample) for old, new in worded)
    return _Proof(Outcome(outcome.verdict, claims, outcome.reason), steps, size)
