"""Statements, as the declarations of a Lean project."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial

from certify.kernel import limits
from certify.kernel.limits import KernelError
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import contains
from certify.kernel.terms.statement import Statement
from certify.lean.automata.machines import Machines
from certify.lean.folds.images import Images
from certify.lean.folds.polynomials import Folds
from certify.lean.numbers.numbers import Numbers
from certify.lean.proofs import Proofs
from certify.lean.relatives.guides import Guides
from certify.lean.relatives.rules import Premise, Rewriter
from certify.lean.statements import claims
from certify.lean.statements.code import REALS, NotExported, function, wrapped
from certify.lean.statements.source import Source, comment
from certify.lean.statements.wording import Wording
from certify.proving.results import ClaimResult, StatementResult
from certify.syntax import Written
from certify.syntax.printing import show


@dataclass(frozen=True)
class Exported:
    """One claim: the name of its theorem, or else the reason why it has none."""

    statement: Statement
    number: int  # from 1, within the statement
    role: str
    text: str
    theorem: str | None = None
    hypotheses: tuple[Statement, ...] = ()  # the axioms of which the theorem assumes a claim
    reason: str | None = None
    is_false: bool = False


def _text(statement: Statement, number: int) -> str:
    if isinstance(statement, Written):
        return " ".join(statement.sources[number - 1].text.split())
    return show(list(statement.claims())[number - 1][1], "claim")


def _written_out(claim: lang.Claim) -> lang.Claim:
    """As its hypothesis states it. One that cannot be stated is refused when it is needed."""
    with suppress(NotExported, KernelError):
        return claims.prepared(claim)
    return claim


class Export:
    def __init__(self, sources: Mapping[Statement, str] | None = None) -> None:
        """`sources` says where in a manuscript a statement stands, and how it is printed."""
        self.sources = sources or {}
        self.source = Source()
        self.wording = Wording(self.source)
        self.machines = Machines(self.wording)
        self.folds = Folds(self.machines)
        self.rewriter = Rewriter(self.machines, Guides(self.machines))
        self.machines.extensions += [self.rewriter, Images(self.machines), self.folds]
        self.numbers = Numbers(self.machines, self.folds, self.rewriter)
        self.proofs = Proofs(self.numbers)
        self.claims: list[Exported] = []
        self.labels: dict[Statement, str] = {}
        self._axioms: dict[str, Statement] = {}  # of each hypothesis
        self._premises = cache(self._premises_of)

    def add(self, results: Iterable[StatementResult], tell: Callable[[Statement], None]) -> None:
        """Axioms have nothing to prove. Their claims become hypotheses, where they are needed."""
        for result in results:
            statement = result.statement
            for i, claim in enumerate(result.claims if statement.citation is None else (), 1):
                tell(statement)
                entry = Exported(statement, i, claim.role, _text(statement, i))
                self.claims.append(self._attempt(entry, claim))

    def _name(self, statement: Statement, number: int) -> str:
        if statement not in self.labels:
            kind = statement.kind if statement.citation is None else "axiom"
            self.labels[statement] = self.source.identifier(f"{kind.capitalize()}_{statement.id}")
        return self.source.identifier(f"{self.labels[statement]}_claim_{number}")

    def _premises_of(self, axiom: Statement) -> list[Premise]:
        def hypothesis(number: int, claim: lang.Claim) -> str:
            text = claims.statement(self.wording, claim, assumed=True)
            name, note = self._name(axiom, number), comment(f"assumed: {_text(axiom, number)}")
            made = self.source.declare("statements", "def", f"Statement.{name}", "Prop", text, note)
            variable = f"given_{len(self._axioms)}"
            self.source.variables[variable], self._axioms[variable] = made.reference, axiom
            return variable

        return [
            Premise(_written_out(claim), cache(partial(hypothesis, number, claim)))
            for number, (role, claim) in enumerate(axiom.claims(), 1)
            if role in ("prove", "corrected")
        ]

    def _attempt(self, entry: Exported, result: ClaimResult) -> Exported:
        if result.verdict != "proved":
            why = result.reason or (result.counterexample and result.counterexample.message)
            reason = f"it is {result.verdict}" + (f": {why}" if why else "")
            return replace(entry, reason=reason, is_false=result.verdict == "refuted")
        try:
            with limits.metered(limits.STEPS):
                return self._theorem(entry, result)
        except (NotExported, KernelError) as error:
            return replace(entry, reason=str(error))
        except RecursionError:
            return replace(entry, reason="it is nested too deeply")

    def _proof(self, statement: Statement, result: ClaimResult) -> str:
        """Premises about relatives cost more, so they are tried only if the others fail."""

        def by(premises: list[Premise]) -> str:
            with self.rewriter.assuming(premises):
                if result.role in ("refute", "printed"):
                    return self.proofs.refutation(result.claim, result.counterexample)
                return self.proofs.proof(result.claim)

        given = [premise for axiom in statement.axioms() for premise in self._premises(axiom)]
        direct = [premise for premise in given if not contains(premise.claim, lang.Each)]
        try:
            return by(direct)
        except NotExported:
            if direct == given or not contains(result.claim, lang.Opaque):
                raise
        return by(given)

    def _theorem(self, entry: Exported, result: ClaimResult) -> Exported:
        text = claims.statement(self.wording, result.claim)
        text = f"¬{wrapped(text)}" if entry.role in ("refute", "printed") else text
        proof = self._proof(entry.statement, result)
        variables = self.source.parameters(f"{text} {proof}")
        assumed = [name for name in variables if name in self._axioms]
        if invariants := [name for name in variables if name not in (REALS, *assumed)]:
            head = "".join(f" {self.source.variables[name]} →" for name in assumed)
            text = f"∀ {' '.join(invariants)} : Statistic,{head}\n  {text}"
            proof = function(" ".join(invariants + assumed), proof)
        if REALS in variables:
            text, proof = f"∀ {REALS} : Reals, {text}", function(REALS, proof)
        name = self._name(entry.statement, entry.number)
        note = comment(f"{entry.role}: {entry.text}".removeprefix("prove: "))
        if entry.statement in self.sources:
            note = f"{comment(self.sources[entry.statement])}\n{note}"
        declare = partial(self.source.declare, closed=True)
        declare("statements", "def", f"Statement.{name}", "Prop", text, note)
        declare("proofs", "theorem", f"proof_{name}", f"Statement.{name}", proof)
        axioms = tuple(dict.fromkeys(self._axioms[name] for name in assumed))
        return replace(entry, theorem=name, hypotheses=axioms)
