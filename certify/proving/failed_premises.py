"""What is left of a result when a statement that it uses has failed.

Statements are proved side by side, each as if all that it uses held. So a verdict that was
reached with the claims of a failed statement is withdrawn here, be it `proved` or `refuted`.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import bare, contains
from certify.kernel.terms.statement import Statement, in_order
from certify.proving.results import ClaimResult, StatementResult

Earlier = Mapping[Statement, StatementResult]


def after_failures(result: StatementResult, earlier: Earlier) -> StatementResult:
    """The result as it stands, given those of the statements that it uses."""
    statement = result.statement
    failed = [used for used in statement.uses if _has_failed(earlier[used])]
    if not failed:
        return result
    claims = tuple(_claim_after_failures(claim, statement, earlier) for claim in result.claims)
    if any(claim.verdict == "refuted" for claim in claims):  # by what does hold
        return replace(result, claims=claims)
    reason = _reason(failed[-1], earlier)
    return replace(result, verdict="unknown", claims=claims, reason=reason, certificate=None)


def standing_premises(statement: Statement, run: Iterable[StatementResult]) -> list[lang.Claim]:
    """Its premises, less those of the statements that have failed in this run."""
    failed = {result.statement for result in run if _has_failed(result)}
    return [claim for claim in statement.premises() if statement.given[claim] not in failed]


def _has_failed(result: StatementResult) -> bool:
    return result.verdict in ("refuted", "unknown")


def _claim_after_failures(
    result: ClaimResult, statement: Statement, earlier: Earlier
) -> ClaimResult:
    failed = [source for source in _sources(result, statement) if _has_failed(earlier[source])]
    if failed:
        return ClaimResult(result.role, result.claim, "unknown", reason=_reason(failed[0], earlier))
    if result.counterexample and contains(result.claim, lang.Opaque):
        return replace(result, holds_from=None, parts=())  # these may come from other premises
    return result


def _sources(result: ClaimResult, statement: Statement) -> list[Statement]:
    """The statements with whose claims the verdict was reached."""
    if result.verdict == "assumed":
        return []
    if result.vacuous and contains(result.claim, lang.Opaque):  # no record says which were used
        return in_order(statement.uses)
    given = list(statement.given.values())
    sources = [given[place] for place in result.premises]
    assertion = bare(result.claim).assertion
    if isinstance(assertion, lang.Induction):
        sources += filter(None, map(statement.given.get, assertion.premises))
    return [*sources, *result.axioms]


def _reason(failed: Statement, earlier: Earlier) -> str:
    """It names the statement, and the first failure behind it if that is another."""
    reason = f"it rests on {_named(earlier[failed])}"
    behind = [used for used in in_order(failed.uses) if _has_failed(earlier[used])]
    if behind and earlier[failed].verdict == "unknown":
        reason += f", and that on {_named(earlier[behind[0]])}"
    return reason


def _named(result: StatementResult) -> str:
    return f"{result.statement.kind} {result.statement.id}, which is {result.verdict}"
