"""Patterns, counts, sums and folds, as systems that read a tuple from the left."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP
from certify.lean.automata.entries import Entry, all_computed, computed, evaluate, passes
from certify.lean.automata.tables import System
from certify.lean.proof_text import converted
from certify.lean.statements import helper_forms
from certify.lean.statements.code import call
from certify.lean.statements.integers import integer_test, on_integers
from certify.lean.statements.patterns import Item, pattern

Places = tuple[int, ...]
Scanned = lang.Match | lang.Fold | lang.Sum | lang.Count | helper_forms.RunAfter


class Scan(NamedTuple):
    system: System
    lemma: str  # it needs a simulation and a check of it


def _pattern(items: Sequence[Item]) -> str:
    text = "Pattern.nil"
    for many, test in reversed(items):
        text = call("Pattern.many" if many else "Pattern.one", converted(computed(test, "b")), text)
    return text


def _matcher(items: Sequence[Item], counting: bool) -> System:
    def accepts(places: Places) -> int:
        return any(all(item.many for item in items[place:]) for place in places)

    def move(places: Places, e: Entry) -> tuple[Places, Entry]:
        passed, following = [passes(item.test, {"b": e}) for item in items], []
        for place in places:
            for i in range(place, len(items)):
                following += [i + (not items[i].many)] * passed[i]
                if not items[i].many:
                    break
        reached = tuple(dict.fromkeys(following))
        return reached, Entry(int(counting and accepts(reached)))

    return System((0,), move, lambda places: int(not counting and accepts(places)))


def _folder(fold: lang.Fold) -> Scan:
    registers = [register.name for register in fold.registers]
    steps, variables = list(map(on_integers, fold.steps)), [fold.entry.name, *registers]

    def move(state: Places, e: Entry) -> tuple[Places, Entry]:
        names = dict(zip(variables, [e, *map(Entry, state)], strict=True))
        return tuple(evaluate(step, names).remainder(fold.modulus) for step in steps), Entry(0)

    def stop(state: Places) -> int:
        names = dict(zip(registers, map(Entry, state), strict=True))
        return int(passes(integer_test(fold.accept), names))

    system = System(tuple(x % fold.modulus for x in fold.initial), move, stop)
    return Scan(system, call("Accepts.fold", converted(all_computed(steps, variables))))


def _runner(skipped: int, a: int) -> System:
    def move(state: Places, e: Entry) -> tuple[Places, Entry]:
        if state != (0,):
            return tuple(k - 1 for k in state), Entry(0)
        return (state, Entry(1)) if e.equals(Entry(a)) else ((), Entry(0))

    return System((skipped,), move, lambda _: 0)


def scan(term: Scanned) -> Scan:
    match term:
        case lang.Match(items):
            plain = pattern(items)
            return Scan(_matcher(plain, False), call("Accepts.fits", _pattern(plain)))
        case lang.Count(items):
            plain = pattern([GAP, *items])
            return Scan(_matcher(plain, True), call("Computes.count", _pattern(plain)))
        case helper_forms.RunAfter(skipped, a):
            return Scan(_runner(skipped, a), "Computes.run")
        case lang.Fold():
            return _folder(term)
    each = on_integers(term.each)
    system = System((), lambda state, e: (state, evaluate(each, {"b": e})), lambda _: 0)
    return Scan(system, call("Computes.sum", converted(computed(each, "b"))))
