"""Proving statements, with all that they use, and making their certificates."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from certify.certificates import certificate
from certify.kernel import check, limits
from certify.kernel.limits import KernelError
from certify.kernel.terms import lang
from certify.kernel.terms.statement import Statement, in_order
from certify.proving import parallel
from certify.proving.failed_premises import after_failures
from certify.proving.results import LEFT_OUT, ClaimResult, StatementResult, with_claims
from certify.search.claims import decide, in_role
from certify.search.witnesses.premises import assuming
from certify.solvers.opinions import Opinion, Questions, opinions, questions
from certify.solvers.smt.obligations import Asked
from certify.version import __version__

if TYPE_CHECKING:
    from certify.solvers.axioms import Clash

Progress = Callable[[int, int, Statement], None]


class Outcome(NamedTuple):
    """What is known of a statement by itself, if all that it uses holds."""

    verdict: str
    claims: tuple[ClaimResult, ...]
    reason: str | None = None
    content: bytes | None = None  # its certificate
    witnesses: Sequence[Any] = ()
    questions: Questions | None = None  # which the solvers have yet to answer

    def doubted(self, reason: str) -> Outcome:
        claims = (replace(claim, verdict="unknown", parts=()) for claim in self.claims)
        return Outcome("unknown", tuple(claims), reason)


def prove_claim(claim: lang.Claim) -> ClaimResult:
    """One claim, by the kernel alone."""
    return decide(claim).result


def _prove(statement: Statement, asked: Asked | None) -> Outcome:
    """By the kernel. With `asked`, the further questions for the solvers are drawn up too."""
    own = list(statement.claims())
    if statement.citation is None:
        with limits.metered(limits.STATEMENT_STEPS // 2):
            decisions = [decide(claim) for _, claim in own]
        claims = tuple(in_role(d.result, role) for d, (role, _) in zip(decisions, own, strict=True))
    else:
        decisions, claims = [], tuple(ClaimResult(role, claim, "assumed") for role, claim in own)
    for verdict in ("refuted", "unknown"):
        if any(claim.verdict == verdict for claim in claims):
            return Outcome(verdict, claims)
    checked = [decision.checked for decision in decisions if decision.checked]
    try:
        outcome = Outcome(check.conclude(statement, checked).verdict, claims)
        if asked is None:
            return outcome
        witnesses = [decision.witnesses for decision in decisions]
        return outcome._replace(witnesses=witnesses, questions=questions(checked, asked))
    except KernelError as error:
        return Outcome("unknown", claims).doubted(str(error))


def _outcome(statement: Statement, asked: Asked | None) -> Outcome:
    """Without the claims, which a worker does not send back."""
    with assuming(statement.premises()):
        outcome = _prove(statement, asked)
    claims = tuple(replace(result, claim=LEFT_OUT) for result in outcome.claims)
    return outcome._replace(claims=claims)


def _work(item: Statement | list[Statement], asked: Asked | None) -> Outcome | list[Clash]:
    """Prove a statement, or test a list of axioms."""
    if isinstance(item, Statement):
        return _outcome(item, asked)
    from certify.solvers.axioms import clashes

    return clashes(item)


def _certified(
    outcomes: dict[Statement, Outcome], jobs: int, alone: bool = False
) -> dict[Statement, Outcome]:
    """With a certificate for each that the solvers confirm.

    An obligation that statements share is put only once. So if one is refused, each statement is
    taken again `alone`, with all its obligations.
    """
    waiting = {statement: own.questions for statement, own in outcomes.items() if own.questions}
    found = dict(zip(waiting, opinions(list(waiting.values()), jobs), strict=True))
    if not alone and any(opinion.refusal for opinion in found.values()):
        again = {own: _outcome(own, Asked(set(), set())) for own in waiting}
        return _certified(outcomes | again, jobs, alone=True)
    return outcomes | {own: _written(own, outcomes[own], found[own]) for own in waiting}


def _written(statement: Statement, outcome: Outcome, opinion: Opinion) -> Outcome:
    if opinion.refusal:
        return outcome.doubted(opinion.refusal)
    tools = {"certify": __version__, **opinion.tools}
    try:
        content = certificate.write(statement, outcome.witnesses, opinion.algebra, tools)
    except KernelError as error:
        return outcome.doubted(str(error))
    return Outcome(outcome.verdict, outcome.claims, content=content)


def _with_clashes(outcome: Outcome, clashes: list[Clash]) -> Outcome:
    """An axiom that fails its test is refuted, and gets no certificate."""
    if not clashes:
        return outcome
    false = {clash.claim: clash.result for clash in clashes}
    return Outcome("refuted", tuple(false.get(i, own) for i, own in enumerate(outcome.claims)))


def prove_alone(statement: Statement, asked: Asked) -> Outcome:
    """With the solvers, and without what it uses. `asked` has the obligations that are known to
    hold; those of this statement are added, unless it fails."""
    tried = Asked(asked.machines.copy(), asked.formulas.copy())
    outcome = _certified({statement: _outcome(statement, tried)}, 1)[statement]
    if outcome.content:
        asked.machines.update(tried.machines)
        asked.formulas.update(tried.formulas)
    return outcome


def tested_axioms(ordered: Sequence[Statement]) -> tuple[str, list[Statement]]:
    """A key for the test of the axioms among these statements, and those that it takes."""
    axioms = [own for own in ordered if own.citation is not None and own.steps]
    return "+".join(["axioms", *map(certificate.digest, axioms)]), axioms


def prove_statements(
    statements: Iterable[Statement],
    *,
    jobs: int = 1,
    solver: bool = True,
    progress: Progress | None = None,
    memo: dict[str, Any] | None = None,
) -> list[StatementResult]:
    """A result for each statement and for all that it uses, each after what it uses.

    Without `solver` only the kernel checks, and no certificate is made. Calls with the same
    `solver` may share a `memo`, so that no statement is proved twice.
    """
    ordered, memo = in_order(statements), {} if memo is None else memo
    test, axioms = tested_axioms(ordered)
    items: dict[str, Statement | list[Statement]] = {test: axioms} if axioms else {}
    items |= {certificate.digest(own): own for own in ordered}
    fresh = {key: item for key, item in items.items() if key not in memo}
    work = partial(_work, asked=Asked(set(), set()) if solver else None)
    outcomes: dict[Statement, Outcome] = {}
    answers = parallel.each(work, list(fresh.values()), jobs)
    for item, answer in zip(fresh.values(), answers, strict=True):
        if isinstance(item, Statement) and isinstance(answer, Outcome):
            outcomes[item] = answer
            if progress:
                progress(len(outcomes), len(fresh) - (test in fresh), item)
        else:
            memo[test] = answer
    memo |= {certificate.digest(own): found for own, found in _certified(outcomes, jobs).items()}
    return concluded({own: memo[certificate.digest(own)] for own in ordered}, memo.get(test, ()))


def concluded(outcomes: dict[Statement, Outcome], tests: Sequence[Clash]) -> list[StatementResult]:
    """The results, from the outcome of each statement by itself and the test of the axioms."""
    _, axioms = tested_axioms(list(outcomes))
    results: dict[Statement, StatementResult] = {}
    for statement, outcome in outcomes.items():
        clashes = [clash for clash in tests if axioms[clash.axiom] is statement]
        outcome = _with_clashes(outcome, clashes)
        claims = with_claims(statement, outcome.claims, results)
        alone = StatementResult(
            statement, outcome.verdict, claims, statement.axioms(), outcome.reason, outcome.content
        )
        results[statement] = after_failures(alone, results)
    return list(results.values())
