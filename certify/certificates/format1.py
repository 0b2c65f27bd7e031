"""Certificates of format 1. Their witnesses name states by number, so fresh ones are found.

The statement is read just as in the present format, and the kernel checks it just the same. The
search needs only the standard library.
"""

from __future__ import annotations

from certify.kernel.check import Checked, Theorem, conclude
from certify.kernel.limits import Rejected
from certify.kernel.terms import lang
from certify.kernel.terms.statement import Statement
from certify.search.claims import decide
from certify.search.witnesses.premises import assuming


def check_afresh(statement: Statement) -> Theorem:
    claims = [] if statement.citation is not None else statement.claims()
    with assuming(statement.premises()):
        return conclude(statement, [_checked(role, claim) for role, claim in claims])


def _checked(role: str, claim: lang.Claim) -> Checked:
    decision = decide(claim, explain=False)
    if decision.checked is None:
        raise Rejected(f"a claim cannot be proved again: {decision.result.reason}")
    found = decision.result.counterexample
    if found and role in ("prove", "corrected"):
        raise Rejected("a claim is false" + ("" if found.c is None else f" at c = {found.c}"))
    if not found and role in ("refute", "printed"):
        raise Rejected("a claim holds that is said to fail")
    return decision.checked
