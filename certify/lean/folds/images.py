"""Identities between the folds and sums of a tuple and of its image under a map with a group."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sympy import Expr, Integer

from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import occurrences
from certify.lean.automata.entries import Alphabet, Entry, evaluate, for_letters, passes, refining
from certify.lean.automata.machines import Extension, Machines
from certify.lean.automata.properties import Test
from certify.lean.automata.tables import FORWARD, Mode, Table, explored
from certify.lean.automata.turns import State, Turns
from certify.lean.folds import atoms
from certify.lean.folds.atoms import atom
from certify.lean.folds.identities import Zeros
from certify.lean.folds.polynomials import ON_POLYNOMIALS
from certify.lean.folds.registers import Bank, Leaf
from certify.lean.proof_text import BY_KERNEL, OPERATIONS, converted, witness
from certify.lean.statements import helper_forms
from certify.lean.statements.code import NotExported, call, typed
from certify.lean.statements.groups import Letter, turns_of
from certify.lean.statements.helper_forms import (
    Comparison,
    Property,
    Statistic,
    conjunction,
    unnamed,
)
from certify.lean.statements.patterns import size_of
from certify.lean.statements.statistics import as_product, constant

Place = tuple[State, int]  # a state of the map, and one of the table of the guard


class _Joint(NamedTuple):
    """A polynomial whose even atoms are the tuple's registers, and whose odd ones the image's."""

    polynomial: Expr
    proof: Callable[[str, str], str]  # from the names of the two banks


class _Sides:
    """The registers that the two sides of an equation need."""

    def __init__(self, f: lang.Map) -> None:
        self.map, self.banks = unnamed(f), (Bank(), Bank())

    def joint(self, term: Statistic, of_image: bool = False) -> _Joint:
        if (x := constant(term)) is not None and x.denominator == 1:
            return _Joint(Integer(int(x)), lambda *banks: call("Joint.const", *banks, int(x)))
        term = unnamed(term)
        match term:
            case lang.Linear() | lang.Sum() | lang.Count():
                return self._leaf(term, of_image)
            case lang.After(inner, f) if unnamed(f) is self.map and not of_image:
                return self.joint(inner, True)
            case lang.Pow():
                return self.joint(as_product(term), of_image)
            case lang.Neg(a):
                p = self.joint(a, of_image)
                return _Joint(-p.polynomial, lambda *banks: call("Joint.neg", p.proof(*banks)))
            case lang.Add(a, b) | lang.Sub(a, b) | lang.Mul(a, b):
                p, q, name = (
                    self.joint(a, of_image),
                    self.joint(b, of_image),
                    OPERATIONS[type(term)],
                )
                return _Joint(
                    ON_POLYNOMIALS[name](p.polynomial, q.polynomial),
                    lambda *banks: call(f"Joint.{name}", p.proof(*banks), q.proof(*banks)),
                )
        raise NotExported("beside a map that has a group, a statistic is no fold or sum")

    def _leaf(self, leaf: Leaf, of_image: bool) -> _Joint:
        p, lemma = self.banks[of_image].carried(leaf)
        spread = {atom(i): x for i, x in enumerate(self.registers(of_image))}

        def proof(source: str, image: str) -> str:
            if of_image:
                return call("Joint.image", source, typed(lemma(image)))
            return call("Joint.source", image, typed(lemma(source)))

        return _Joint(p.xreplace(spread), proof)

    def registers(self, of_image: bool) -> list[Expr]:
        return [atom(2 * i + of_image) for i in range(len(self.banks[of_image].steps))]

    def substitution(self, source: Sequence[Expr], image: Sequence[Expr]) -> dict[Expr, Expr]:
        registers = self.registers(False) + self.registers(True)
        return dict(zip(registers, [*source, *image], strict=True))

    def after(self, letter: Letter, e: Entry) -> dict[Expr, Expr]:
        """The registers of both banks, once the letter has been read."""
        image = self.registers(True)
        for stretch in letter.image:
            image = self.banks[1].read_run(image, *(evaluate(part, {"b": e}) for part in stretch))
        return self.substitution(self.banks[0].read(self.registers(False), e), image)


class _Edge(NamedTuple):
    target: int  # the number of a station
    registers: dict[Expr, Expr]
    reasons: list[object]  # for each polynomial of the target so far


class _Station(NamedTuple):
    place: Place
    zeros: Zeros
    edges: list[list[_Edge | None]]  # for each class of letters, and each edge of the map


def _stations(sides: _Sides, turns: Turns, guard: Table, alphabet: Alphabet) -> list[_Station]:
    def visit(place: Place | None, number: Callable[[Place], int]) -> object:
        if place is None:  # stands before the first ones
            return [number((state, 0)) for state in turns.first]

        def edges(e: Entry) -> list[_Edge | None]:
            q = guard.move(place[1], e)[0]
            if not guard.rows[q].cells and guard.rows[q].stop != 1:
                return []
            return [
                _Edge(number((to, q)) - 1, sides.after(letter, e), [])
                if passes(letter.guard, {"b": e})
                else None
                for letter, to in turns.edges(place[0])
            ]

        return _Station(place, Zeros(), for_letters(alphabet, edges))

    return explored(None, visit)[1:]


def _closed(stations: list[_Station]) -> None:
    """What has to vanish at a station is carried back along each edge that leads there."""
    edges = [(s, edge) for s in stations for of_class in s.edges for edge in of_class if edge]
    is_open = True
    while is_open:
        is_open = False
        for station, edge in edges:
            for _, p in stations[edge.target].zeros.polynomials[len(edge.reasons) :]:
                edge.reasons.append(station.zeros.multiples(p.xreplace(edge.registers), 0))
                is_open = True


def _route(sides: _Sides, turns: Turns, guard: Table, goal: Expr) -> tuple[Alphabet, list[object]]:
    alphabet, stations = refining(guard.alphabet, lambda a: (a, _stations(sides, turns, guard, a)))
    endings = [
        zeros.multiples(goal, 0) if turns.is_final(state) and guard.rows[q].stop == 1 else [0, []]
        for (state, q), zeros, _ in stations
    ]
    _closed(stations)
    first = sides.substitution(*([Integer(x) for x in bank.first] for bank in sides.banks))
    at_first = (p for s in stations[: len(turns.first)] for _, p in s.zeros.polynomials)
    if any(p.xreplace(first) != 0 for p in at_first):
        raise NotExported("an identity through a map holds only for some sizes of its family")
    return alphabet, [
        [
            place,
            [atoms.written(p) for _, p in zeros.polynomials],
            ending,
            [[edge.reasons if edge else [] for edge in of_class] for of_class in edges],
        ]
        for (place, zeros, edges), ending in zip(stations, endings, strict=True)
    ]


def _map_with_group(said: Comparison) -> lang.Map | None:
    return next((part.map for part in occurrences(said, lang.After) if turns_of(part.map)), None)


class Images(Extension):
    def __init__(self, machines: Machines) -> None:
        self.machines, self.wording, self.source = machines, machines.wording, machines.source
        self.identity = machines.cached(self._identity)

    def knowing(self, family: lang.Family, said: Property, least: int | None) -> Property | None:
        """The least size is drawn on only if the identity fails without it."""
        if not (isinstance(said, lang.Cmp) and said.op == "==" and (f := _map_with_group(said))):
            return None
        guard: Property = helper_forms.In(family)
        try:
            self.identity(guard, said, f)
        except NotExported:
            if least is None:
                raise
            large = lang.Cmp("<=", helper_forms.Cast("Int", least), size_of(family))
            guard = conjunction([guard, large])
        return helper_forms.Identity(guard, said)

    def assertion(self, said: Property, mode: Mode) -> Test | None:
        if not isinstance(said, helper_forms.Identity) or not (f := _map_with_group(said.equation)):
            return None
        lemma = self.identity(said.guard, said.equation, f)
        guard = self.machines.assertion(_with_value(said.guard, f), mode)
        proof = call("Test.implied", lemma, converted(guard.proof), mode=mode)
        return Test(lambda truth, shape: truth and guard.goal(True, shape), proof)

    def _identity(self, guard: Property, said: Comparison, f: lang.Map) -> str:
        sides, turns = _Sides(f), Turns(turns_of(f) or [])
        left, right = sides.joint(said.left), sides.joint(said.right)
        number, accepts, _ = self.machines.acceptor(guard, FORWARD)
        goal = left.polynomial - right.polynomial
        alphabet, stations = _route(sides, turns, self.machines.store.tables[number], goal)
        name = self.source.fact("def", "Turns", turns.text())
        banks = [self.source.fact("def", "Bank", bank.text()) for bank in sides.banks]
        joints = typed(left.proof(*banks)), typed(right.proof(*banks))
        checks = witness(alphabet), witness(stations), BY_KERNEL, BY_KERNEL
        proof = call("identity_through", accepts, name, *joints, *checks)
        claim = helper_forms.Implies(_with_value(guard, f), said)
        type_ = f"∀ t, {self.wording.asserted(claim, 't')}"
        return self.source.fact("theorem", type_, converted(proof))


def _with_value(guard: Property, f: lang.Map) -> Property:
    return conjunction([helper_forms.Holds(guard), helper_forms.Defined(f)])
