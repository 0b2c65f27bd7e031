"""A claim with finite memory, put into forms that the engines take.

Each part is replaced by one that has the same value at every tuple at which it is taken. Of such a
tuple no more is used than the condition that its family sets on each entry.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.meaning import folds
from certify.kernel.meaning.alphabet import Alphabet, passing, polynomial_classes, refine, straight
from certify.kernel.meaning.evaluation import linear
from certify.kernel.meaning.pairs import as_counts
from certify.kernel.meaning.values import require_arithmetic
from certify.kernel.memory.states import Memory, at_state, changes, memory
from certify.kernel.numbers.algebraic import Number
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, TRUE, ZERO, A, B
from certify.kernel.terms.rewriting import (
    Sort,
    constant,
    contains,
    free,
    joined,
    memoized,
    minus,
    occurrences,
    replace,
    total_of,
)
from certify.kernel.terms.term import Term, Terms

_TWO = lang.Int(2)


@memoized
def translated(term: Sort, entries: lang.Condition = TRUE) -> Sort:
    """A bare term, whose statistics are taken only at tuples whose entries pass the condition."""
    if not contains(term, lang.Linear, lang.Fold, lang.Pairs):
        return term
    result: Sort = _translated(term, entries)
    return result


def _entries(family: lang.Family) -> lang.Condition:
    return occurrences(family, lang.Tuples)[0].entries


def _translated(term: Term, entries: lang.Condition) -> Any:
    match term:
        case lang.At():
            return term
        case lang.Linear() | lang.Fold() | lang.Pairs():
            with suppress(Undecided):
                return _of_leaf(term, entries)
            return term
        case lang.Mod(lang.If(test, then, otherwise), modulus) if _is_remainder_of_fold(term):
            cases = lang.If(test, lang.Mod(then, modulus), lang.Mod(otherwise, modulus))
            return translated(cases, entries)
        case lang.Mod(lang.The(statistic, among), modulus) if _is_remainder_of_fold(term):
            return translated(lang.The(lang.Mod(statistic, modulus), among), entries)
        case lang.Mod(lang.Add() | lang.Mul() as inner, modulus) if _is_remainder_of_fold(term):
            with suppress(Undecided):
                combination: lang.Statistic = inner
                parts = [_reduced(k, atom, modulus) for atom, k in linear(combination).items()]
                return lang.Mod(translated(total_of(parts), entries), modulus)
        case lang.Each(op, left, right, among):
            others = translated(right, _entries(among.family))
            return lang.Each(op, translated(left, entries), others, translated(among))
        case lang.Least() | lang.The():
            entries = _entries(term.among.family)
        case lang.Total() | lang.Subtotal() | lang.Every() | lang.Normal():
            entries = _entries(term.over.family)
        case lang.Tuples() | lang.Where():
            entries = _entries(term)
        case lang.After(_, f) if not isinstance(f, lang.Reverse):
            entries = TRUE
    return term.rebuilt(lambda part: translated(part, entries))


def _is_remainder_of_fold(term: lang.Mod[Term, Term]) -> bool:
    return "<tuple>" in free(term.left) and contains(term, lang.Linear) and not free(term.right)


def _reduced(k: Number, atom: lang.Statistic, modulus: lang.Statistic) -> lang.Statistic:
    """A statistic that is congruent to k times the atom."""
    is_reduced = isinstance(atom, lang.Linear | lang.If | lang.The) and k.denominator == 1
    return lang.Mul(constant(k), lang.Mod(atom, modulus) if is_reduced else atom)


def _letters(entries: lang.Condition) -> list[int] | None:
    """The entries that pass, if they are few."""
    spans = passing(entries, "b")
    if all(span.length for span in spans) and sum(s.length or 0 for s in spans) <= limits.MEMORY:
        return [x for span in spans for x in span.values()]
    return None


def _clamped(term: Sort, entry: lang.Var, entries: lang.Condition) -> Sort:
    """The term with an entry that passes in the place of each that does not. Over few letters that
    is written by cases, so that any function of it is constant on each class."""
    if entries is TRUE or not passing(entries, "b"):
        return term
    stand_in, letters = passing(entries, "b")[0].first, _letters(entries)
    clamp: lang.Number = lang.If(replace(entries, B, entry), entry, lang.Int(stand_in))
    if letters:
        cases: list[lang.Number] = [
            lang.If(lang.Cmp("==", entry, lang.Int(x)), lang.Int(x - stand_in), ZERO)
            for x in letters
        ]
        clamp = lang.Add(lang.Int(stand_in), total_of(cases))
    return replace(term, entry, clamp)


def _of_leaf(term: lang.Linear | lang.Fold | lang.Pairs, entries: lang.Condition) -> Term:
    if isinstance(term, lang.Pairs):
        return _of_pairs(term, entries)
    if isinstance(term, lang.Linear):
        return _of_fold(term, entries)
    if not contains(term.steps, lang.Div, *([lang.Cmp] if _letters(entries) else [])):
        return term
    steps = _clamped(term.steps, term.entry, entries)
    return lang.Fold(term.registers, term.initial, term.modulus, term.entry, steps, term.accept)


def _of_pairs(pairs: lang.Pairs, entries: lang.Condition) -> lang.Statistic:
    """Over few letters, the entry before is a register with finitely many values."""
    with suppress(Undecided):
        as_counts(pairs)
        return pairs
    if not (letters := _letters(entries)):
        return pairs
    if pairs.kind == "opposite":
        return lang.Pairs(pairs.kind, _clamped(_clamped(pairs.condition, A, entries), B, entries))
    is_open, count = lang.Var("open"), lang.Var("n")  # whether a is the first entry of a pair
    passed = lang.If(lang.And(lang.Cmp("==", is_open, ONE), pairs.condition), ONE, ZERO)
    opens = ONE if pairs.kind == "adjacent" else lang.Add(ONE, lang.Mul(lang.Int(-1), is_open))
    steps: Terms[lang.Number] = Terms(opens, B, lang.Add(count, passed))
    fold = lang.Linear(Terms(is_open, A, count), Terms(0, letters[0], 0), B, steps, count)
    return _of_fold(fold, entries)


def _of_fold(fold: lang.Linear, entries: lang.Condition) -> lang.Statistic:
    """A sum with finite memory if it is one, and otherwise a fold that is linear."""
    steps = _clamped(fold.steps, fold.entry, entries)
    own = lang.Linear(fold.registers, fold.initial, fold.entry, steps, fold.result)
    for register, first, step in zip(fold.registers, fold.initial, fold.steps, strict=True):
        if step in (lang.Add(register, ONE), lang.Add(ONE, register)):
            own = _with_place(own, register, first)
    require_arithmetic(own)
    with suppress(Undecided):
        changes(own)
        return lang.Running(*own.fields)
    with suppress(Undecided):
        folds.modular(fold, ONE, TRUE)  # it is linear as it stands, with integer coefficients
        return fold
    return _linearized(memory(own))


def _with_place(fold: lang.Linear, counter: lang.Var, first: int) -> lang.Linear:
    """Parts that depend only on the class of a counter read a new register instead. That is always
    in the same class, but goes round in a cycle once it is past the last cut."""
    place, alphabets = lang.Var(f"<{counter.name}>"), list[Alphabet]()

    def by_class(term: Term) -> Any:
        if counter.name not in free(term):
            return term
        with suppress(Undecided):
            if free(term) <= {counter.name, fold.entry.name}:
                part = _without_signs(term, counter)
                classes, degree = polynomial_classes(part, counter.name)
                if degree == 0:
                    alphabets.append(classes)
                    return replace(part, counter, place)
        return term.rebuilt(by_class)

    steps, result = fold.steps.rebuilt(by_class), by_class(fold.result)
    classes = refine(*alphabets)
    top, following = max([first, 0, *classes.cuts]), lang.Add(place, ONE)
    is_last = lang.Cmp("==", following, lang.Int(top + classes.modulus))
    steps = Terms(*steps, lang.If(is_last, lang.Int(top), following))
    registers, initial = Terms(*fold.registers, place), Terms(*fold.initial, first)
    return lang.Linear(registers, initial, fold.entry, steps, result)


def _without_signs(term: Any, counter: lang.Var) -> Any:
    """(-1)^n is 1 - 2 * (n % 2), for an integer n."""
    for power in occurrences(term, lang.Pow):
        is_sign = power.left is lang.Int(-1) and free(power.right) == {counter.name}
        if is_sign and all(k.denominator == 1 for k in straight(power.right, counter.name)):
            odd: lang.Number = lang.Mul(_TWO, lang.Mod(power.right, _TWO))
            term = replace(term, power, minus(ONE, odd))
    return term


def _linearized(own: Memory) -> lang.Linear:
    """Each state gets a register that is 1, and a copy of the other registers. In any other state
    these are all 0."""
    finite, others = own.finite, next(iter(own.rest.values()))
    copies = {
        state: [lang.Var(f"r{i}_{j}") for j in range(len(others.registers) + 1)]
        for i, state in enumerate(own.rest)
    }
    if any(x in (finite.entry, *others.registers) for row in copies.values() for x in row):
        raise Undecided("a register has the name of a copy")

    def in_state(term: lang.Number, state: folds.Registers) -> lang.Number:
        """An affine term, if the fold is in this state; and else 0."""
        is_there, *renamed = copies[state]
        at_zero = at_state(term, others.registers, (0,) * len(renamed))
        for register, copy in zip(others.registers, renamed, strict=True):
            term = replace(term, register, copy)
        return lang.Add(term, lang.Mul(minus(is_there, ONE), at_zero))

    arrivals: dict[lang.Var, list[lang.Number]] = {x: [] for row in copies.values() for x in row}
    for state, targets in own.following.items():
        leads_to = at_state(finite.steps, finite.registers, state)
        for target in targets:
            sides = zip(leads_to, map(constant, target), strict=True)
            tests: list[lang.Condition] = [lang.Cmp("==", *both) for both in sides]
            for copy, step in zip(copies[target], (ONE, *own.rest[state].steps), strict=True):
                arrivals[copy].append(
                    lang.If(joined(lang.And, tests, TRUE), in_state(step, state), ZERO)
                )
    start = dict(zip(copies[tuple(finite.initial)], (1, *others.initial), strict=True))
    return lang.Linear(
        Terms(*arrivals),
        Terms(*(start.get(copy, 0) for copy in arrivals)),
        finite.entry,
        Terms(*map(total_of, arrivals.values())),
        total_of([in_state(part.result, state) for state, part in own.rest.items()]),
    )
