"""The folds, sums and counts of single entries in a claim, as one bank of registers."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sympy import Expr, Integer

from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, ZERO
from certify.lean.automata.entries import Entry, computed, evaluate
from certify.lean.folds import atoms
from certify.lean.folds.atoms import atom, number
from certify.lean.folds.polynomials import about_fold, polynomials_of
from certify.lean.proof_text import BY_KERNEL, converted, witness
from certify.lean.statements.code import NotExported, call, listed
from certify.lean.statements.integers import of_entry, on_integers
from certify.lean.statements.patterns import pattern

Leaf = lang.Linear | lang.Sum | lang.Count


def _counted_test(count: lang.Count) -> lang.Condition:
    items = pattern(count.items)
    if len(items) != 1 or items[0].many:
        raise NotExported("a pattern of several entries is counted beside a map that has a group")
    return items[0].test


class Bank:
    """In its steps, number 0 is the entry, the next numbers are its features, and the atoms are
    the registers."""

    def __init__(self) -> None:
        self.features: list[lang.Number] = []
        self.first: list[int] = []
        self.steps: list[Expr] = []
        self.runs: dict[int, list[Expr]] = {}  # the registers after a run of length number 0
        self._carried: dict[Leaf, tuple[Expr, Callable[[str], str]]] = {}

    def carried(self, leaf: Leaf) -> tuple[Expr, Callable[[str], str]]:
        """The statistic in the registers, and the lemma that it is, from the name of the bank."""
        if leaf not in self._carried:
            self._carried[leaf] = (
                self._fold(leaf) if isinstance(leaf, lang.Linear) else self._sum(leaf)
            )
        return self._carried[leaf]

    def _fold(self, fold: lang.Linear) -> tuple[Expr, Callable[[str], str]]:
        offset, (*steps, result) = len(self.steps), polynomials_of(fold)
        registers = [atom(offset + i) for i in range(len(steps))]
        self.first += fold.initial
        self.steps += [atoms.with_registers(step, registers) for step in steps]

        def lemma(name: str) -> str:
            return about_fold("Carried.fold", fold, name, listed(fold.initial), offset, BY_KERNEL)

        return atoms.with_registers(result, registers), lemma

    def _sum(self, leaf: lang.Sum | lang.Count) -> tuple[Expr, Callable[[str], str]]:
        if isinstance(leaf, lang.Sum):
            self.features.append(on_integers(leaf.each))
        else:
            self.features.append(lang.If(_counted_test(leaf), ONE, ZERO))
        i, j = len(self.steps), len(self.features)
        self.first.append(0)
        self.steps.append(atom(i) + number(j))

        def lemma(name: str) -> str:
            summed = call("Carried.sum", name, i, j, BY_KERNEL)
            if isinstance(leaf, lang.Sum):
                return summed
            test = of_entry(_counted_test(leaf))
            return call("Carried.count", test, converted(summed), S=name, p=call("Poly.atom", i))

        return atom(i), lemma

    def read(self, registers: Sequence[Expr], e: Entry) -> list[Expr]:
        """The registers after one more entry."""
        values = [e, *(evaluate(feature, {"b": e}) for feature in self.features)]
        return _put(self.steps, [atoms.of_entry(x) for x in values], registers)

    def read_run(self, registers: Sequence[Expr], length: Entry, e: Entry) -> list[Expr]:
        if length == Entry(1):
            return self.read(registers, e)
        if e.slope or length.below(Entry(0)):
            raise NotExported("a map makes a run of an entry that has infinitely many values")
        if e.base not in self.runs:
            self.runs[e.base] = self._after_run(e)
        return _put(self.runs[e.base], [atoms.of_entry(length)], registers)

    def _after_run(self, e: Entry) -> list[Expr]:
        before, length = [atom(i) for i in range(len(self.steps))], number(0)
        after = [x + length * (y - x) for x, y in zip(before, self.read(before, e), strict=True)]
        if self.read(after, e) != _put(after, [length + 1], before):
            raise NotExported("a fold does not grow linearly along a run that a map makes")
        return after

    def text(self) -> str:
        features = (f"⟨{of_entry(x)}, {converted(computed(x, 'b'))}⟩" for x in self.features)
        runs = [[entry, list(map(atoms.written, after))] for entry, after in self.runs.items()]
        data = self.first, list(map(atoms.written, self.steps)), runs
        return f"⟨{listed(features)}, {', '.join(map(witness, data))}⟩"


def _put(ps: Sequence[Expr], numbers: Sequence[Expr], registers: Sequence[Expr]) -> list[Expr]:
    values = {number(i): Integer(0) + x for i, x in enumerate(numbers)}
    values |= {atom(i): x for i, x in enumerate(registers)}
    return [p.xreplace(values).expand() for p in ps]
