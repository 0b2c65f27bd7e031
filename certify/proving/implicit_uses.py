"""The statements in scope on which a question about invariants rests, when it names none."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeVar

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.meaning.premises import rules
from certify.kernel.terms import lang
from certify.kernel.terms.lang import TRUE
from certify.kernel.terms.rewriting import bare, occurrences
from certify.kernel.terms.statement import Statement, in_order
from certify.kernel.terms.term import Term
from certify.search.witnesses.premises import assuming, choose, has_invariant

if TYPE_CHECKING:
    from certify.syntax import Module

Stated = TypeVar("Stated", bound=Statement)


@dataclass(frozen=True)
class Grounds:
    """Statements that hold."""

    statements: tuple[Statement, ...] = ()

    @property
    def axioms(self) -> list[Statement]:
        return [own for own in in_order(self.statements) if own.citation is not None]

    def under(self, statement: Stated) -> Stated:
        """The statement, as one that uses these."""
        uses = tuple(dict.fromkeys([*statement.uses, *self.statements]))
        return statement if uses == statement.uses else replace(statement, uses=uses)


@contextmanager
def resting(term: Term, scope: Iterable[Module]) -> Iterator[Grounds]:
    """Within this, the search takes the invariants of a number from the grounds that it gives."""
    found = grounds(term, scope)
    with assuming(_premises(in_order(found.statements))):
        yield found


def grounded(statement: Stated, scope: Iterable[Module]) -> Stated:
    return grounds(statement.steps, scope).under(statement)


def grounds(term: Term, scope: Iterable[Module]) -> Grounds:
    """For a number, or for the steps of a statement. Axioms are preferred, as they need no proof.
    Any other statement is proved first, and is passed over if that fails."""
    if not has_invariant(term):
        return Grounds()
    from certify.proving.statements import prove_statements

    labels = (module.labels.all(name) for module in scope for name in module.labels.meanings)
    known = in_order(own for found in labels for own in found if isinstance(own, Statement))
    known.sort(key=lambda own: own.citation is None)
    memo: dict[str, Any] = {}
    while True:
        needed = _needed(bare(term), known)
        results = prove_statements(needed, solver=False, memo=memo)
        failed = [own.statement for own in results if own.verdict in ("refuted", "unknown")]
        if not failed:
            return Grounds(needed)
        if clash := next((own for own in failed if own.citation is not None), None):
            raise Undecided(f"the axiom {clash.id} fails its test: `certify check` shows where")
        known = [own for own in known if own not in failed]


@limits.metered(limits.STEPS)
def _needed(term: Term, known: list[Statement]) -> tuple[Statement, ...]:
    premises = _premises(known)
    claims = occurrences(term, lang.Claim)
    questions: list[tuple[Term, lang.Condition]] = [(c.assertion, c.scope) for c in claims]
    questions = questions or [(term, TRUE)]
    with assuming(premises):
        chosen = [rule for question in questions for rule in choose(*question).rules]
    return tuple(dict.fromkeys(premises[rule.premise] for rule in chosen))


def _premises(statements: list[Statement]) -> dict[lang.Claim, Statement]:
    found: dict[lang.Claim, Statement] = {}
    for statement in statements:
        for claim in statement.holding():
            if rules(claim):
                found.setdefault(claim, statement)
    return found
