"""Statements: named lists of claims, with what they rest on."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from certify.kernel.limits import Rejected
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import bare, occurrences
from certify.kernel.terms.shapes import require_shape
from certify.kernel.terms.term import Terms

KINDS = (
    *("lemma", "theorem", "proposition", "corollary", "conjecture", "example", "remark"),
    *("definition", "procedure", "equation", "axiom"),
)
NAME = r"[A-Za-z0-9_][A-Za-z0-9_.]{0,99}"


@dataclass(frozen=True, eq=False)
class Statement:
    """What an author states. With a citation it is an axiom, and its steps are assumed."""

    kind: str
    id: str
    title: str
    citation: str | None
    uses: tuple[Statement, ...]
    steps: Terms[lang.Step]

    def validate(self) -> None:
        """Reject a statement that is not well formed."""
        require_shape(self.steps, "step*")
        texts = [self.kind, self.id, self.title, "?" if self.citation is None else self.citation]
        if not all(type(text) is str for text in texts) or not texts[3].strip():
            raise Rejected("a statement's kind, name, title and citation have to be text")
        if self.kind not in KINDS or not re.fullmatch(NAME, self.id):
            raise Rejected("a statement's kind or name is malformed")
        if self.kind == "axiom" and self.citation is None:
            raise Rejected("an axiom needs a citation")

    def axioms(self) -> tuple[Statement, ...]:
        """Every axiom that it inherits, each after those that that one inherits."""
        return tuple(used for used in in_order(self.uses) if used.citation is not None)

    @cached_property
    def given(self) -> dict[lang.Claim, Statement]:
        """Each claim, bare, that holds by a statement that it uses, directly or not."""
        return {claim: used for used in reversed(in_order(self.uses)) for claim in used.holding()}

    def premises(self) -> tuple[lang.Claim, ...]:
        """Those claims in order, if it has an invariant for them to give."""
        return tuple(self.given) if occurrences(self.steps, lang.Opaque) else ()

    def holding(self) -> list[lang.Claim]:
        """Its own claims, bare, that hold if it does."""
        return [bare(claim) for role, claim in self.claims() if role in ("prove", "corrected")]

    def claims(self) -> Iterator[tuple[str, lang.Claim]]:
        """Each claim in order, with its role: prove, refute, printed or corrected."""
        for step in self.steps:
            if isinstance(step, lang.Erratum):
                yield from (("printed", claim) for claim in step.printed)
                yield from (("corrected", claim) for claim in step.corrected)
            else:
                yield "prove" if isinstance(step, lang.Prove) else "refute", step.claim


def in_order(statements: Iterable[Statement]) -> list[Statement]:
    """These statements and all that they use, each once and after what it uses."""
    placed: dict[Statement, None] = {}
    stack = [(statement, False) for statement in statements][::-1]
    while stack:
        statement, ready = stack.pop()
        if ready:
            placed[statement] = None
        elif statement not in placed:
            stack += [(statement, True), *((used, False) for used in reversed(statement.uses))]
    return list(placed)
