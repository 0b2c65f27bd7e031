"""From statistics that have folds with no modulus to polynomials, identities and remainders."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from sympy import Expr, Integer

from certify.kernel.terms import lang
from certify.kernel.terms.lang import ZERO
from certify.kernel.terms.rewriting import contains, replace
from certify.kernel.terms.term import Term, Terms
from certify.lean.automata import properties
from certify.lean.automata.goals import Shape
from certify.lean.automata.machines import Extension, Machines
from certify.lean.automata.properties import Test
from certify.lean.automata.tables import BACKWARD, FORWARD, Mode
from certify.lean.folds import atoms, identities
from certify.lean.proof_text import BY_KERNEL, OPERATIONS, converted, witness
from certify.lean.statements import helper_forms
from certify.lean.statements.code import NotExported, call, typed
from certify.lean.statements.helper_forms import (
    Comparison,
    Property,
    Statistic,
    conjunction,
    unnamed,
)
from certify.lean.statements.integers import fold_parts, on_integers
from certify.lean.statements.statistics import as_product, constant, is_reduced, natural, needed

_NEGATE = lang.Negate()
ON_POLYNOMIALS: dict[str, Callable[[Expr, Expr], Expr]] = {
    "add": lambda p, q: p + q,
    "sub": lambda p, q: p - q,
    "mul": lambda p, q: p * q,
}


class Polynomial(NamedTuple):
    on: Callable[[Shape], Expr]
    proof: str


def has_fold(term: Term) -> bool:
    return contains(term, lang.Linear)


def _names(fold: lang.Linear) -> list[str]:
    return [fold.entry.name, *(register.name for register in fold.registers)]


def polynomials_of(fold: lang.Linear) -> list[Expr]:
    """Of each step, and then of the result."""
    return [atoms.of_term(on_integers(part), _names(fold)) for part in (*fold.steps, fold.result)]


def _is_poly(term: lang.Number, names: Sequence[str]) -> str:
    match term:
        case lang.Int(x):
            return call("IsPoly.const", x)
        case lang.Var(name):
            return call("IsPoly.var", names.index(name))
        case lang.Neg(a):
            return call("IsPoly.neg", _is_poly(a, names))
        case lang.Add(a, b) | lang.Sub(a, b) | lang.Mul(a, b):
            return call(f"IsPoly.{OPERATIONS[type(term)]}", _is_poly(a, names), _is_poly(b, names))
    raise NotExported("a step of a fold with no modulus is not a polynomial")


def about_fold(lemma: str, fold: lang.Linear, *arguments: object, **named: object) -> str:
    """The lemma, given that the steps and the result of the fold are polynomials."""
    names, steps = _names(fold), "ArePolys.nil"
    for term in reversed(fold.steps):
        steps = call("ArePolys.cons", _is_poly(on_integers(term), names), steps)
    _, step, result = fold_parts(fold)
    last = _is_poly(on_integers(fold.result), names)
    return call(lemma, typed(steps), typed(last), *arguments, step=step, result=result, **named)


class _Remainder(NamedTuple):
    """The property that a fold has, or has not, a certain remainder."""

    fold: lang.Linear
    modulus: Statistic
    value: Fraction
    is_equal: bool


def _remainder_of(said: Property) -> _Remainder | None:
    if not isinstance(said, lang.Cmp) or said.op not in ("==", "!="):
        return None
    left = unnamed(said.left)
    if not isinstance(left, lang.Mod) or not isinstance(fold := unnamed(left.left), lang.Linear):
        return None
    value = constant(said.right)
    return None if value is None else _Remainder(fold, left.right, value, said.op == "==")


class Folds(Extension):
    def __init__(self, machines: Machines) -> None:
        self.machines, self.wording, self.source = machines, machines.wording, machines.source
        self.atoms = atoms.Atoms()
        self.polynomial = machines.cached(self._polynomial)

    def _polynomial(self, term: Statistic, mode: Mode) -> Polynomial:
        if (x := constant(term)) is not None and x.denominator == 1:
            return Polynomial(
                lambda _: Integer(int(x)), call("Polynomial.const", int(x), mode=mode)
            )
        term = unnamed(term)
        match term:
            case lang.Linear():
                return self._expressed(term, mode)
            case lang.Pow():
                return self.polynomial(as_product(term), mode)
            case lang.Neg(a):
                p = self.polynomial(a, mode)
                return Polynomial(lambda s: -p.on(s), call("Polynomial.neg", p.proof))
            case lang.Add(a, b) | lang.Sub(a, b) | lang.Mul(a, b):
                name = OPERATIONS[type(term)]
                p, q = self.polynomial(a, mode), self.polynomial(b, mode)
                proof = call(f"Polynomial.{name}", p.proof, q.proof)
                return Polynomial(lambda s: ON_POLYNOMIALS[name](p.on(s), q.on(s)), proof)
            case lang.After(inner, f) if unnamed(f) is _NEGATE and isinstance(
                fold := unnamed(inner), lang.Linear
            ):
                return self._negated(fold, mode)
            case lang.After(inner, f):
                first = properties.track(self.machines.action(f, mode))
                p = self.polynomial(inner, first.target)
                proof = typed(call("Polynomial.after", "_", typed(p.proof), first.proof))
                return Polynomial(lambda s: p.on(first.on(s)), proof)
        raise NotExported("a fold with no modulus is in a sum with another kind of statistic")

    def _expressed(self, fold: lang.Linear, mode: Mode) -> Polynomial:
        *steps, result = polynomials_of(fold)
        after = self.atoms.after(tuple(steps), mode)
        p = atoms.with_registers(result, [atoms.with_registers(q, fold.initial) for q in after])
        type_ = call("Expressed", mode, self.wording.statistic(fold), witness(atoms.written(p)))
        proof = about_fold(
            "Expressed.fold", fold, witness(list(map(atoms.written, after))), BY_KERNEL
        )
        lemma = self.source.fact("theorem", type_, proof)
        return Polynomial(partial(self.atoms.read, p), call("Polynomial.of", lemma))

    def _negated(self, fold: lang.Linear, mode: Mode) -> Polynomial:
        steps = Terms(*(replace(step, fold.entry, lang.Neg(fold.entry)) for step in fold.steps))
        negated = lang.Linear(fold.registers, fold.initial, fold.entry, steps, fold.result)
        p = self.polynomial(negated, mode)
        proof = call("Polynomial.negate", *fold_parts(fold), converted(p.proof), mode=mode)
        return Polynomial(p.on, proof)

    def knowing(self, family: lang.Family, said: Property, least: int | None) -> Property | None:
        """An identity between folds is shown by itself, for the tuples of the family."""
        if (
            isinstance(said, lang.Cmp)
            and said.op == "=="
            and has_fold(said)
            and not _remainder_of(said)
        ):
            guard = conjunction([helper_forms.In(family), *needed(said, is_reduced(family))])
            return helper_forms.Identity(guard, said)
        return None

    def assertion(self, said: Property, mode: Mode) -> Test | None:
        if isinstance(said, helper_forms.Identity):
            try:
                lemma = self._identity(said.guard, said.equation, FORWARD)
            except NotExported:
                lemma = self._identity(said.guard, said.equation, BACKWARD)
            guard = self.machines.test(said.guard, mode)
            proof = call("Test.implied", lemma, converted(guard.proof), mode=mode)
            return Test(lambda truth, shape: truth and guard.goal(True, shape), proof)
        if remainder := _remainder_of(said):
            equal = self._residue(remainder, mode)
            return equal if remainder.is_equal else equal.negated()
        return None

    def _identity(self, guard: Property, said: Comparison, mode: Mode) -> str:
        left, right = (self.polynomial(side, mode) for side in (said.left, said.right))
        number, accepts, _ = self.machines.acceptor(guard, mode)
        table = self.machines.store.tables[number]
        ideal = identities.ideal(self.atoms, table, lambda shape: left.on(shape) - right.on(shape))
        sides = typed(left.proof), typed(right.proof)
        proof = call("identity_of", accepts, *sides, witness(ideal), BY_KERNEL)
        type_ = (
            f"∀ t, ({self.wording.tested(guard, 't')}) = true → {self.wording.asserted(said, 't')}"
        )
        return self.source.fact("theorem", type_, converted(proof))

    def _residue(self, remainder: _Remainder, mode: Mode) -> Test:
        fold, modulus = remainder.fold, natural(remainder.modulus, "a modulus")
        if remainder.value not in range(modulus):
            raise NotExported("a remainder of a fold is compared with what it cannot be")
        polynomials_of(fold)  # which refuses what is no polynomial
        x = int(remainder.value)
        rest = lang.Mod(lang.Sub(fold.result, lang.Int(x)), lang.Int(modulus))
        accept = lang.Cmp("==", rest, ZERO)
        reduced = lang.Fold(fold.registers, fold.initial, modulus, fold.entry, fold.steps, accept)
        test = self.machines.test(reduced, mode)
        arguments = fold_parts(fold)[0], modulus, x, converted(test.proof), BY_KERNEL
        return Test(test.goal, typed(about_fold("Test.foldedResidue", fold, *arguments, mode=mode)))
