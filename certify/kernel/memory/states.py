"""The registers of a fold that have finitely many values. Together they are the fold's state."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.meaning import folds
from certify.kernel.meaning.alphabet import Alphabet, Span, polynomial_classes, refine
from certify.kernel.meaning.evaluation import rational
from certify.kernel.meaning.folds import Registers
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.polynomials import divide
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import Sort, constant, free, memoized, replace
from certify.kernel.terms.term import Terms


def at_state(term: Sort, registers: Sequence[lang.Var], state: Registers) -> Sort:
    """The term with these values for these registers."""
    for register, x in zip(registers, state, strict=True):
        term = replace(term, register, constant(x))
    return term


def _constant_classes(step: lang.Number, entry: str) -> Alphabet:
    """Classes on each of which a term in the entry alone is constant."""
    classes, degree = polynomial_classes(step, entry)
    cuts: list[int] = []
    for span in classes.spans if degree else ():
        if len({rational(step, {entry: x}) for x in islice(span.values(), degree + 1)}) > 1:
            if span.length is None or span.length > limits.MEMORY:
                raise Undecided("a register takes too many values")
            cuts += span.values()
    return refine(classes, cuts=cuts)


def explored(fold: lang.Linear, most: int) -> tuple[Alphabet, dict[Registers, list[Registers]]]:
    """Classes that fix each step, and all values of the registers, each with those that follow."""
    states, alphabets, following = [tuple(fold.initial)], set(), {}
    seen = set(states)
    for state in states:  # the list grows
        steps, entry = at_state(fold.steps, fold.registers, state), fold.entry.name
        limits.spend(30 * steps.nodes)
        alphabets.add(classes := refine(*(_constant_classes(step, entry) for step in steps)))
        targets = (folds.stepped(fold, state, span.first) for span in classes.spans)
        following[state] = list(dict.fromkeys(targets))
        states += [target for target in following[state] if target not in seen]
        seen.update(following[state])
        limits.within(len(states), most, "values of the registers of a fold")
    return refine(*alphabets), following


def _part(fold: lang.Linear, names: frozenset[str]) -> lang.Linear:
    """The fold of these registers and of all that their steps depend on."""
    kept = [i for i, register in enumerate(fold.registers) if register.name in names]
    registers, steps = (
        Terms(*(fold.registers[i] for i in kept)),
        Terms(*(fold.steps[i] for i in kept)),
    )
    if not free(steps) <= names | {fold.entry.name}:
        return _part(fold, names | free(steps))
    initial = Terms(*(fold.initial[i] for i in kept))
    return lang.Linear(registers, initial, fold.entry, steps, lang.ZERO)


class Memory(NamedTuple):
    """A fold as two: one of its finite registers, and in each state a linear one of the others."""

    finite: lang.Linear
    alphabet: Alphabet  # on each class, each state has one next state
    following: dict[Registers, list[Registers]]
    rest: dict[Registers, lang.Linear]


@memoized
def memory(fold: lang.Linear) -> Memory:
    """Undecided unless the fold is linear in its other registers, in every state."""
    names = frozenset[str]()
    for register in fold.registers:
        with suppress(Undecided):
            explored(_part(fold, free(register)), limits.MEMORY)
            names |= free(register)
    finite = _part(fold, names)
    alphabet, following = explored(finite, limits.MEMORY)
    others = [i for i, register in enumerate(fold.registers) if register not in finite.registers]
    registers = Terms(*(fold.registers[i] for i in others))
    initial, steps = (
        Terms(*(fold.initial[i] for i in others)),
        Terms(*(fold.steps[i] for i in others)),
    )
    rest = {}
    for state in following:
        own_steps = at_state(steps, finite.registers, state)
        result = at_state(fold.result, finite.registers, state)
        rest[state] = lang.Linear(registers, initial, fold.entry, own_steps, result)
        folds.fold_classes(rest[state])
    return Memory(finite, alphabet, following, rest)


Change = tuple[Registers, tuple[Number, Number], Span]  # a next state, a slope and a constant


@memoized
def changes(fold: lang.Linear) -> tuple[Alphabet, dict[Registers, list[Change]]]:
    """For a *sum with finite memory*: what each entry adds to its value in each state. That is
    affine in the entry on each class, and does not depend on the other registers."""
    own = memory(fold)
    alphabet = refine(own.alphabet, *(folds.fold_classes(part)[0] for part in own.rest.values()))
    return alphabet, {state: list(_changes(own, state, alphabet)) for state in own.rest}


def _changes(own: Memory, state: Registers, alphabet: Alphabet) -> Iterator[Change]:
    """What is added is affine in the other registers, and a polynomial in the entry. So it is
    known from the unit vectors, and from one entry more than its degree."""
    before = own.rest[state]
    _, degree, units = folds.fold_classes(before)
    for span in alphabet.spans:
        target = folds.stepped(own.finite, state, span.first)
        added = [
            (x, folds.result(own.rest[target], then) - folds.result(before, unit))
            for unit in units
            for x in islice(span.values(), degree + 1)
            for then in [folds.stepped(before, unit, x)]
        ]
        (first, start), (last, end) = added[0], added[-1]
        slope = divide(end - start, last - first) if last != first else 0
        if any(y != start + slope * (x - first) for x, y in added):
            raise Undecided("a fold is not a sum with finite memory")
        yield target, (slope, divide(start - slope * first, 1)), span
