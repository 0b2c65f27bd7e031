"""A proved claim is tried again on its first few sizes, by direct evaluation alone.

This proves nothing, and needs no trust: it can only withhold a verdict. It guards against a fault
in one of the kernel's engines, which would mostly show early.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from certify.kernel import check, limits
from certify.kernel.claims.counterexamples import fault, suspects
from certify.kernel.limits import Exhausted, KernelError, Undecided, Undefined
from certify.kernel.meaning.evaluation import value
from certify.kernel.meaning.ranges import ascending
from certify.kernel.sequences.comparisons import number_fault
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import contains, free
from certify.kernel.witnesses import Adviser

SIZES, STEPS = 5, 3_000  # for one claim
_COUNTS = (lang.Total, lang.Subtotal)
_REPORT = "a fault in certify, which should be reported"


class Disagreement(KernelError):
    """Direct evaluation contradicts a proof: a fault in certify itself."""


def prove(claim: lang.Claim, adviser: Adviser, given: check.Premises = ()) -> check.Checked:
    """The kernel's `prove`, and then the replay. A fresh proof and `verify` both call this."""
    checked = check.prove(claim, adviser, given)
    _replay(checked.assertion, check.opened(claim)[0])
    return checked


def refute(claim: lang.Claim, adviser: Adviser, given: check.Premises = ()) -> check.Checked:
    """The kernel's `refute`. It may have read the two sides of a comparison from series."""
    checked = check.refute(claim, adviser, given)
    assertion, place = checked.assertion, checked.fault
    if isinstance(assertion, lang.Compare) and place and contains(assertion, *_COUNTS):
        c = next(ascending(check.opened(claim)[0])) if place.c is None else place.c
        with suppress(Exhausted, Undecided), limits.metered(STEPS):
            if not _fails(assertion, c, place.k):
                raise Disagreement(f"{_REPORT}: by direct evaluation the claim holds at c = {c}")
    return checked


def _replay(assertion: lang.Assertion, scope: lang.Condition) -> None:
    """Raise Disagreement if the claim is false, or has no value, at one of the places tried."""
    if isinstance(assertion, (lang.Limit, lang.Normal)):  # these say nothing of any one size
        return
    with suppress(Exhausted, Undecided), limits.metered(STEPS):
        for c, k in _first_places(scope):
            try:
                wrong = "is false" if _fails(assertion, c, k) else ""
            except Undefined as error:
                wrong = f"has no value ({error})"
            if wrong:
                place = f"c = {c}" + ("" if k is None else f", k = {k}")
                raise Disagreement(
                    f"{_REPORT}: the claim passed its proof,"
                    f" but by direct evaluation it {wrong} at {place}"
                )


def _first_places(scope: lang.Condition) -> Iterator[tuple[int, int | None]]:
    if "k" not in free(scope):
        return ((c, None) for c in islice(ascending(scope), SIZES))
    small = range(SIZES)
    return ((c, k) for c in small for k in small if value(scope, {"c": c, "k": k}))


def _fails(assertion: lang.AboutTuples | lang.Compare | lang.Near, c: int, k: int | None) -> bool:
    if isinstance(assertion, (lang.Compare, lang.Near)):
        return number_fault(assertion, c, k) is not None
    return any(fault(assertion, c, t, in_target) for t, in_target in suspects(assertion, c))
