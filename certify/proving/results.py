"""What a run finds out. These records report; only the kernel's checks decide."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from certify.kernel.check import Checked
from certify.kernel.middle.asymptotics import axioms_for
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import bare
from certify.kernel.terms.statement import Statement
from certify.proving.counterexample import Counterexample, described

__all__ = ["ClaimResult", "Counterexample", "PartResult", "StatementResult", "claim_result"]


# Stands for its claim in the result that a worker sends back. See `with_claims`.
LEFT_OUT = lang.Claim(lang.TRUE, lang.Compare("==", lang.ZERO, lang.ZERO))


@dataclass(frozen=True)
class PartResult:
    """One row of a table (`otherwise` last), or one part of a partition or of a target."""

    verdict: str  # proved, refuted, unknown or vacuous
    counterexample: Counterexample | None = None


@dataclass(frozen=True)
class ClaimResult:
    """One claim. A `refute` claim that holds is proved, and has its counterexample."""

    role: str  # prove, refute, printed or corrected
    claim: lang.Claim
    verdict: str  # proved, refuted, unknown or assumed
    counterexample: Counterexample | None = None
    reason: str | None = None  # why it is unknown, or why a `refute` fails
    vacuous: bool = False  # the whole claim is about nothing; the verdict is then unknown
    holds_from: int | None = None  # a false claim is proved from this c on
    parts: tuple[PartResult, ...] = ()
    premises: tuple[int, ...] = ()  # the places in `Statement.given` of those that the kernel used
    axioms: tuple[Statement, ...] = ()  # whose claims are among those, or among theirs


@dataclass(frozen=True)
class StatementResult:
    """One statement, with its claims in the order of `Statement.claims`."""

    statement: Statement
    verdict: str  # proved, corrected, refuted, unknown or assumed
    claims: tuple[ClaimResult, ...]
    axioms: tuple[Statement, ...]  # all that it inherits
    reason: str | None = None  # set when the verdict comes from a statement that it uses
    certificate: bytes | None = field(default=None, repr=False)

    @property
    def used_axioms(self) -> tuple[Statement, ...]:
        """Those whose claims the kernel has used. The others only give the definitions meaning."""
        used = {axiom for claim in self.claims for axiom in claim.axioms}
        return tuple(axiom for axiom in self.axioms if axiom in used)


def claim_result(role: str, checked: Checked, given: Sequence[lang.Claim]) -> ClaimResult:
    """The result for a claim that the kernel has proved or refuted as its role demands."""
    parts = tuple(PartResult("vacuous" if empty else "proved") for empty in checked.empty)
    found = described(checked.fault, checked.assertion) if checked.fault else None
    places = tuple(i for i, premise in enumerate(given) if premise in checked.premises)
    return ClaimResult(role, checked.claim, "proved", found, parts=parts, premises=places)


def with_claims(
    statement: Statement,
    results: Iterable[ClaimResult],
    earlier: Mapping[Statement, StatementResult],
) -> tuple[ClaimResult, ...]:
    """The results for a statement's claims, with what a worker leaves out: the claims themselves,
    and the axioms behind their premises."""

    def axioms(place: int) -> Iterable[Statement]:
        premise, source = list(statement.given.items())[place]
        if source.citation is not None:
            return [source]
        own = (result for result in earlier[source].claims if bare(result.claim) is premise)
        return next(own).axioms

    completed = []
    for (_, claim), result in zip(statement.claims(), results, strict=True):
        behind = dict.fromkeys(axiom for place in result.premises for axiom in axioms(place))
        if statement.citation is None and (ids := {axiom.id for axiom in axioms_for(claim)}):
            behind |= dict.fromkeys(axiom for axiom in statement.axioms() if axiom.id in ids)
        completed.append(replace(result, claim=claim, axioms=tuple(behind)))
    return tuple(completed)
