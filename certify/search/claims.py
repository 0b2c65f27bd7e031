"""Deciding one claim: a proof, or else the least counterexample, or else the reason for neither."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from certify.kernel import check, limits
from certify.kernel.check import Checked
from certify.kernel.claims.claim_sets import paired
from certify.kernel.limits import Exhausted, Fails, KernelError, Undecided, Vacuous
from certify.kernel.linear.from_terms import has_links
from certify.kernel.meaning.evaluation import rational
from certify.kernel.meaning.ranges import ascending
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import free, occurrences
from certify.proving.results import ClaimResult, claim_result
from certify.search import counterexamples, replay
from certify.search.advice import Listing, Search, may_drift
from certify.search.effort import with_effort
from certify.search.hints import with_hint
from certify.search.witnesses import points, premises

# Half of what `verify` allows, so that it does not run out where this found work in a cache.
_STEPS = limits.STEPS // 2
_TABULATED = 40  # a size at which a table of pairs of entries is cheap
_SMALL = 10  # a size at which listing the tuples is cheap


@dataclass(frozen=True)
class Decision:
    """The result for a claim that is to be proved; and unless it is unknown, what shows it."""

    result: ClaimResult
    checked: Checked | None = None
    witnesses: list[Any] | None = None


def _opened(claim: lang.Claim) -> tuple[lang.Condition, lang.Assertion]:
    scope, assertion = check.opened(claim)
    return scope, premises.rewritten(assertion, scope)


def _better_enumerated(assertion: lang.Assertion, scope: lang.Condition) -> bool:
    """Whether the tuples are listed before machines are tried. This depends on the claim alone,
    so that its certificate does."""
    last = check.finite_end(assertion, scope)
    if last is None or isinstance(assertion, (lang.Induction, lang.Limit, lang.Normal)):
        return False
    if isinstance(assertion, (lang.Listing, lang.Sends)):
        return True
    with suppress(KernelError):
        sizes = [rational(over.size, {"c": last}) for over in occurrences(assertion, lang.Set)]
        if isinstance(assertion, lang.Compare) and has_links(assertion):
            # Tables are quicker than blocks.
            return not occurrences(assertion, lang.Classes) and max(sizes, default=0) <= _TABULATED
        return may_drift(assertion) and max(sizes, default=0) <= _SMALL
    return False


def _can_list(assertion: lang.Assertion, scope: lang.Condition) -> bool:
    """Whether a claim about totals can be enumerated, when its machines take too many steps."""
    if not isinstance(assertion, (lang.Compare, lang.Near)) or "k" in free(scope):
        return False
    return (
        bool(occurrences(assertion, lang.Total)) and check.finite_end(assertion, scope) is not None
    )


def _prove(claim: lang.Claim) -> tuple[Checked, list[Any]]:
    """By machines if they can be had, and else by enumeration if the range is finite."""
    scope, assertion = _opened(claim)
    methods = [False]
    if _better_enumerated(assertion, scope):
        methods = [True, False]
    elif not isinstance(assertion, lang.Induction | lang.AboutNumbers):
        methods += [True] * (check.finite_end(assertion, scope) is not None)
    searches = [Search(enumerate_=method, lenient=True) for method in methods]
    if "k" in free(scope) and points.cutting(scope, True)[1]:
        searches.append(Search(lenient=True, wider=True))
    errors: list[KernelError] = []
    for search in searches:
        try:
            with limits.metered(_STEPS):
                checked = replay.prove(claim, search, premises.given())
                _require_relatives(checked.assertion, scope)
                return checked, search.answers
        except (Vacuous, Fails) as error:
            is_wider = errors and "k" in free(scope) and len(searches) > len(methods)
            if is_wider:  # it may fail outside its own range
                raise errors[0] from error
            raise
        except (Undecided, Exhausted) as error:
            errors += [*search.obstacles, error]
            if isinstance(error, Exhausted) and len(searches) == 1 and _can_list(assertion, scope):
                searches.append(Search(enumerate_="always"))
    if (
        (len(methods) > 1 or check.finite_end(assertion, scope) is not None)
        and "past the limit" in str(errors[-1])
        and str(errors[0]) != str(errors[-1])
    ):
        raise Undecided(f"{errors[0]}; and otherwise it is {errors[-1]}")
    raise errors[0]


def _require_relatives(assertion: lang.Assertion, scope: lang.Condition) -> None:
    """For an `each` under `or` or `not` the kernel has no witness, and without one it cannot see
    that no tuple has a relative if pairs of entries select the set."""
    if not (isinstance(assertion, lang.Every) and has_links(assertion.over)):
        return
    for compared in paired(assertion)[1]:
        try:
            example = Search()("example", (compared, scope))
        except (Undecided, Exhausted):
            continue
        if example is None:
            raise Vacuous("no tuple of the set has such a relative")


def _refute(claim: lang.Claim) -> tuple[Checked, list[Any]] | None:
    scope, assertion = _opened(claim)
    listing = _better_enumerated(assertion, scope) and not isinstance(assertion, lang.Listing)
    try:
        with limits.metered(_STEPS):
            return _refute_by(claim, listing)
    except Exhausted:
        if not _can_list(assertion, scope):
            raise
    with limits.metered(_STEPS):
        return _refute_by(claim, "always")


def _refute_by(claim: lang.Claim, listing: Listing) -> tuple[Checked, list[Any]] | None:
    scope, assertion = _opened(claim)
    search = Search()
    if not isinstance(assertion, (lang.Limit, lang.Normal)):
        if (place := counterexamples.least(assertion, scope, listing)) is None:
            return None
        search = Search(enumerate_=listing, lenient=True, place=place)
    return replay.refute(claim, search, premises.given()), search.answers


@limits.metered(_STEPS // 2)
def _explained(result: ClaimResult) -> ClaimResult:
    """A refutation with a verdict for each row, and the c from which the claim is proved."""
    scope, assertion = _opened(result.claim)
    if isinstance(assertion, lang.Table):
        with suppress(KernelError):
            result = replace(result, parts=counterexamples.rows(assertion, scope))
    if result.counterexample and result.counterexample.c is not None and "k" not in free(scope):
        with suppress(KernelError):
            last = counterexamples.last_failure(assertion, scope, result.counterexample.c)
            if last is not None:
                rest = counterexamples.after(scope, last)
                _prove(lang.Claim(rest, result.claim.assertion))
                return replace(result, holds_from=next(ascending(rest)))
    return result


def decide(claim: lang.Claim, *, explain: bool = True) -> Decision:
    """With `explain`, a refutation comes with its rows and the c from which the claim holds."""
    try:
        return _decide(claim, explain)
    except (MemoryError, RecursionError) as error:
        reason = "out of memory" if isinstance(error, MemoryError) else "nested too deeply"
    return Decision(ClaimResult("prove", claim, "unknown", reason=reason))


def _decide(claim: lang.Claim, explain: bool) -> Decision:
    try:
        checked, witnesses = _prove(claim)
        return Decision(claim_result("prove", checked, premises.given()), checked, witnesses)
    except Vacuous as error:
        reason = f"vacuous: {error}"
        return Decision(ClaimResult("prove", claim, "unknown", reason=reason, vacuous=True))
    except replay.Disagreement as error:
        return Decision(ClaimResult("prove", claim, "unknown", reason=str(error)))
    except KernelError as error:
        reason = str(error)
    try:
        if refutation := _refute(claim):
            checked, witnesses = refutation
            result = replace(claim_result("prove", checked, premises.given()), verdict="refuted")
            return Decision(_explained(result) if explain else result, checked, witnesses)
    except replay.Disagreement as error:
        reason = str(error)
    except KernelError:
        pass
    with suppress(KernelError):
        reason = with_hint(reason, *check.opened(claim))
    return Decision(ClaimResult("prove", claim, "unknown", reason=with_effort(reason)))


def in_role(result: ClaimResult, role: str) -> ClaimResult:
    """The result for a claim that is to be proved, as that for the same claim in another role."""
    result = replace(result, role=role)
    if role in ("prove", "corrected") or result.verdict == "unknown":
        return result
    if result.verdict == "refuted":
        return replace(result, verdict="proved")
    return replace(result, verdict="refuted", reason="the claim is true: it has no counterexample")
