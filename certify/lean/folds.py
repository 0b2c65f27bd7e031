"""From statistics that have folds with no modulus to polynomials, identities and remainders."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from sympy import Expr, Integer

from certify.kernel.terms import lang
from certify.kernel.terms.lang import ZERO
from certify.kernel.terms.rewriting import occurrences, replace
from certify.kernel.terms.schema import from_parts
from certify.kernel.terms.term import Term, Terms
from certify.lean import atoms, helper_forms, identities, tests
from certify.lean.code import BY_KERNEL, NotExported, call, converted, typed, witness
from certify.lean.entries import on_integers, unnamed
from certify.lean.goals import Shape
from certify.lean.machines import Machines, membership
from certify.lean.maps import BACKWARD, FORWARD
from certify.lean.rows import conjunction
from certify.lean.tests import Test
from certify.lean.wording import Wording, as_product, constant, fold_parts, natural, needed

_NEGATE = lang.Negate()
_OPERATIONS: dict[str, Callable[[Expr, Expr], Expr]] = {
    "add": lambda p, q: p + q,
    "sub": lambda p, q: p - q,
    "mul": lambda p, q: p * q,
}


class Polynomial(NamedTuple):
    on: Callable[[Shape], Expr]
    proof: str


def has_fold(term: Term) -> bool:
    return bool(occurrences(term, lang.Linear))


def _names(fold: Term) -> list[str]:
    return [fold.entry.name, *(register.name for register in fold.registers)]


def _polynomials(fold: Term) -> list[Expr]:
    """Of each step, and then of the result."""
    return [atoms.of_term(on_integers(part), _names(fold)) for part in (*fold.steps, fold.result)]


def _is_poly(term: Term, names: Sequence[str]) -> str:
    match term:
        case lang.Int(x):
            return call("IsPoly.const", x)
        case lang.Var(name):
            return call("IsPoly.var", names.index(name))
    return call(f"IsPoly.{term.tag}", *(_is_poly(part, names) for part in term[1:]))


def _about(lemma: str, fold: Term, *arguments: object, **named: object) -> str:
    """The lemma, given that the steps and the result of the fold are polynomials."""
    names, steps = _names(fold), "ArePolys.nil"
    for step in reversed(fold.steps):
        steps = call("ArePolys.cons", _is_poly(on_integers(step), names), steps)
    _, step, result = fold_parts(fold)
    last = _is_poly(on_integers(fold.result), names)
    return call(lemma, typed(steps), typed(last), *arguments, step=step, result=result, **named)


def _remainder_of(term: Term) -> Term | None:
    """The fold, if the property compares its remainder with a constant."""
    if (
        not isinstance(term, lang.Cmp)
        or term.op not in ("==", "!=")
        or not isinstance(unnamed(term.left), lang.Mod)
    ):
        return None
    fold = unnamed(unnamed(term.left).left)
    return fold if isinstance(fold, lang.Linear) and constant(term.right) is not None else None


class Folds(Machines):
    def __init__(self, wording: Wording) -> None:
        super().__init__(wording)
        self.atoms = atoms.Atoms()
        self.polynomial = self.cached(self._polynomial)

    def _polynomial(self, term: Term, mode: str) -> Polynomial:
        if (x := constant(term)) is not None and x.denominator == 1:
            return Polynomial(
                lambda _: Integer(int(x)), call("Polynomial.const", int(x), mode=mode)
            )
        match unnamed(term):
            case lang.Linear():
                return self._expressed(unnamed(term), mode)
            case lang.Pow():
                return self.polynomial(as_product(unnamed(term)), mode)
            case lang.Neg(a):
                p = self.polynomial(a, mode)
                return Polynomial(lambda s: -p.on(s), call("Polynomial.neg", p.proof))
            case ("add" | "sub" | "mul" as tag, a, b):
                p, q = self.polynomial(a, mode), self.polynomial(b, mode)
                proof = call(f"Polynomial.{tag}", p.proof, q.proof)
                return Polynomial(lambda s: _OPERATIONS[tag](p.on(s), q.on(s)), proof)
            case lang.After(inner, f) if unnamed(f) is _NEGATE and isinstance(
                unnamed(inner), lang.Linear
            ):
                return self._negated(unnamed(inner), mode)
            case lang.After(inner, f):
                first = tests.track(self.action(f, mode))
                p = self.polynomial(inner, first.target)
                proof = typed(call("Polynomial.after", "_", typed(p.proof), first.proof))
                return Polynomial(lambda s: p.on(first.on(s)), proof)
        raise NotExported("a fold with no modulus is in a sum with another kind of statistic")

    def _expressed(self, fold: Term, mode: str) -> Polynomial:
        *steps, result = _polynomials(fold)
        after = self.atoms.after(tuple(steps), mode)
        p = atoms.with_registers(result, [atoms.with_registers(q, fold.initial) for q in after])
        type_ = call("Expressed", mode, self.wording.statistic(fold), witness(atoms.written(p)))
        proof = _about("Expressed.fold", fold, witness(list(map(atoms.written, after))), BY_KERNEL)
        lemma = self.source.fact("theorem", type_, proof)
        return Polynomial(partial(self.atoms.read, p), call("Polynomial.of", lemma))

    def _negated(self, fold: Term, mode: str) -> Polynomial:
        steps = Terms(*(replace(step, fold.entry, lang.Neg(fold.entry)) for step in fold.steps))
        p = self.polynomial(from_parts(*fold[:4], steps, fold.result), mode)
        proof = call("Polynomial.negate", *fold_parts(fold), converted(p.proof), mode=mode)
        return Polynomial(p.on, proof)

    def knowing(self, family: Term, said: Term) -> Term:
        """An identity between folds is shown by itself, for the tuples of the family."""
        if isinstance(said, lang.And):
            return lang.And(self.knowing(family, said.left), self.knowing(family, said.right))
        if (
            isinstance(said, lang.Cmp)
            and said.op == "=="
            and has_fold(said)
            and not _remainder_of(said)
        ):
            return helper_forms.Identity(conjunction([membership(family), *needed(said)]), said)
        return said

    def assertion(self, term: Term, mode: str) -> Test:
        if isinstance(term, helper_forms.Identity):
            _, guard, said = term
            try:
                lemma = self._identity(guard, said, FORWARD)
            except NotExported:
                lemma = self._identity(guard, said, BACKWARD)
            own = self.test(guard, mode)
            proof = call("Test.implied", lemma, converted(own.proof), mode=mode)
            return Test(lambda truth, shape: truth and own.goal(True, shape), proof)
        if fold := _remainder_of(term):
            own = self._residue(fold, term, mode)
            return own if term.op == "==" else own.negated()
        return super().assertion(term, mode)

    def _identity(self, guard: Term, said: Term, mode: str) -> str:
        left, right = (self.polynomial(side, mode) for side in (said.left, said.right))
        number, accepts, _ = self.table(guard, mode, True)
        table = self.shelf.tables[number]
        found = identities.ideal(self.atoms, table, lambda shape: left.on(shape) - right.on(shape))
        sides = typed(left.proof), typed(right.proof)
        proof = call("identity_of", accepts, *sides, witness(found), BY_KERNEL)
        type_ = (
            f"∀ t, ({self.wording.tested(guard, 't')}) = true → {self.wording.asserted(said, 't')}"
        )
        return self.source.fact("theorem", type_, converted(proof))

    def _residue(self, fold: Term, said: Term, mode: str) -> Test:
        modulus, x = natural(unnamed(said.left).right, "a modulus"), constant(said.right)
        if x is None or x not in range(modulus):
            raise NotExported("a remainder of a fold is compared with what it cannot be")
        _polynomials(fold)  # which refuses what is no polynomial
        rest = lang.Mod(lang.Sub(fold.result, lang.Int(int(x))), lang.Int(modulus))
        reduced = lang.Fold(*fold[1:3], modulus, fold.entry, fold.steps, lang.Cmp("==", rest, ZERO))
        own = self.test(reduced, mode)
        arguments = fold_parts(fold)[0], modulus, int(x), converted(own.proof), BY_KERNEL
        return Test(own.goal, typed(_about("Test.foldedResidue", fold, *arguments, mode=mode)))
