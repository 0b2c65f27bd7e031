"""What an author can do about a claim that has no value somewhere."""

from __future__ import annotations

from contextlib import suppress

from certify.kernel.limits import KernelError
from certify.kernel.meaning.alphabet import straight
from certify.kernel.meaning.tuples import text
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import free, occurrences
from certify.search.witnesses.premises import choose

_OF_THE_MIDDLE = ("cuts through a table", "linear, with constant coefficients")


def with_hint(reason: str, scope: lang.Condition, assertion: lang.Assertion) -> str:
    """The reason, or a better one for an invariant that is left open. For an exponent or an index
    that is no integer, it adds how to say what was meant."""
    for name, t in choose(assertion, scope).gaps:
        return (
            f"{name} is known only through axioms, and no statement that is used gives it at"
            f" {text(t)}: name one after `uses`, or narrow the claim"
        )
    is_equation = isinstance(assertion, lang.Compare) and assertion.op == "=="
    if not is_equation and any(words in reason for words in _OF_THE_MIDDLE):
        return (
            f"{reason}. Of such a sequence, only an equation or a finite range is decided; and a"
            " limit only as a ratio with the mean of an absolute value"
        )
    if "is not an integer" not in reason:
        return reason
    places = [power.right for power in occurrences(assertion, lang.Pow)]
    places += [call.argument for call in occurrences(assertion, lang.Call)]
    test = next(filter(None, map(_where_whole, places)), None)
    if test is None:
        return reason
    return (
        f"{reason}. A product has no value there even if another factor is 0: "
        f"write it as `if {test} then ... else 0`, or add `{test}` to the range"
    )


def _where_whole(term: lang.Number) -> str | None:
    """The residue class of c on which an affine term is an integer, unless that is all or none."""
    with suppress(KernelError):
        if free(term) == {"c"}:
            slope, constant = straight(term, "c")
            period = slope.denominator
            for r in range(period if 1 < period < 1000 else 0):
                if (slope * r + constant).denominator == 1:
                    return f"c % {period} == {r}"
    return None
