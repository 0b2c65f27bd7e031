"""Pieces of Lean text that only proofs use. `Witness.lean` defines the notation."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence

from certify.kernel.meaning.alphabet import Span
from certify.kernel.terms import lang
from certify.kernel.terms.term import Term
from certify.lean.statements.code import LOOSE, Code, call, listed

BY_KERNEL = "by evaluate"
PIECE = 30
COMPARISONS = {"==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}
OPERATIONS: dict[type[Term], str] = {
    lang.Add: "add",
    lang.Sub: "sub",
    lang.Mul: "mul",
    lang.Div: "div",
    lang.Mod: "mod",
    lang.Neg: "neg",
}


def converted(text: str) -> Code:
    """A proof whose type the kernel has to unfold to the one that is expected."""
    return Code(f"as% {text}", LOOSE)


def witness(data: object) -> Code:
    """A value, as `Witness.lean` reads it."""
    text = json.dumps(data, separators=(",", ":"), default=lambda x: [x.numerator, x.denominator])
    text = text.replace('"', "'")
    return Code(f'witness% "{text}"', LOOSE)


def in_pieces(count: int) -> str:
    """The proof of a check of so many cases, a few at a time."""
    proof = "Below.zero"
    for start in range(0, count, PIECE):
        proof = call("Below.more", start, min(start + PIECE, count), proof, BY_KERNEL)
    return proof


def by_cases(values: Sequence[int], proof: Callable[[int], str]) -> str:
    """For each c of a range, from a proof for each of its few values."""
    cases, patterns = " ∨ ".join(f"c = {c}" for c in values), " | ".join(["rfl"] * len(values))
    lines = [f"obtain {patterns} : {cases} := (by omega)"]
    lines += [f"· exact {proof(c)}" for c in values]
    return "\n    ".join(["by", *lines])


def all_of(proofs: Sequence[str]) -> str:
    """The proof of a conjunction."""
    return proofs[0] if len(proofs) == 1 else f"⟨{', '.join(proofs)}⟩"


def spans_text(spans: Sequence[Span]) -> str:
    return listed(f"⟨{a}, {b}, {f'some {n}' if n else 'none'}⟩" for a, b, n in spans)
