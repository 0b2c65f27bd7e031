"""The cases of maps: taken apart, and in the words of the Lean library."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple, TypeAlias

from certify.kernel.terms import lang
from certify.kernel.terms.evaluation import value
from certify.kernel.terms.lang import GAP, TRUE, ZERO
from certify.kernel.terms.rewriting import bare, conjuncts, contains, free
from certify.kernel.terms.term import Terms
from certify.lean.statements.code import (
    AND,
    ATOM,
    SUM,
    Code,
    NotExported,
    call,
    function,
    infix,
    listed,
    wrapped,
)
from certify.lean.statements.helper_forms import unnamed
from certify.lean.statements.integers import Names, integer_test, integer_text, on_integers
from certify.lean.statements.patterns import ITEMS

Piece: TypeAlias = lang.Number | lang.Gap  # of a side: the expression for one entry, or the gap


class PlainCase(NamedTuple):
    """A case with no run of varying length, no group, and one gap at most."""

    left: list[Piece]
    right: list[Piece]
    guard: lang.Condition
    binds: dict[int, str]  # the variable that each place on the left gives a value to


def _side(items: Sequence[lang.Item]) -> list[Piece]:
    pieces: list[Piece] = []
    for item in items:
        single = item.item if isinstance(item, lang.Run) else item
        if isinstance(item, lang.Gap):
            pieces.append(item)
        elif isinstance(single, lang.Group):
            raise NotExported("the Lean library has nothing for a map that repeats a group")
        elif not isinstance(single, lang.Entry):
            raise NotExported("a case of a map has a test in place of an entry")
        elif isinstance(item, lang.Run) and item.variable:
            raise NotExported("a case of a map has a run of varying length")
        elif isinstance(item, lang.Run) and item.extra < 0:
            raise NotExported("a run has a negative length")
        else:
            length = min(item.extra, ITEMS + 1) if isinstance(item, lang.Run) else 1
            pieces += [on_integers(single.value)] * length
    if pieces.count(GAP) > 1:
        raise NotExported("a case of a map has more than one gap")
    if len(pieces) > ITEMS:
        raise NotExported(f"a case of a map has more than {ITEMS} entries")
    return pieces


def plain_case(case: lang.Case) -> PlainCase:
    left, right, guard = _side(case.left), _side(case.right), integer_test(case.guard)
    binds: dict[int, str] = {}
    for place, piece in enumerate(left):
        if isinstance(piece, lang.Var) and piece.name not in binds.values():
            binds[place] = piece.name
        elif not free(piece) <= set(binds.values()):
            raise NotExported("the left side of a case binds a variable inside an expression")
    if not free(Terms(*right, guard)) <= set(binds.values()) or GAP in right and GAP not in left:
        raise NotExported("the right side of a case has something that the left does not bind")
    return PlainCase(left, right, guard, binds)


def stretches(side: Sequence[Piece]) -> list[list[lang.Number] | None]:
    """The entries that stand together, with None for the gap."""
    return [
        None if is_gap else [piece for piece in group if not isinstance(piece, lang.Gap)]
        for is_gap, group in groupby(side, lambda piece: piece is GAP)
    ]


class FinalRun(NamedTuple):
    """Of a case `(..., b, a^[m])` that drops its run. `case` has the shortest run in its place."""

    entry: int
    least: int
    case: lang.Case


def final_run(case: lang.Case) -> FinalRun | None:
    match list(case.left):
        case [
            lang.Gap(),
            lang.Entry(lang.Var(b)) as before,
            lang.Run(lang.Entry(lang.Int(a)) as repeated, str(m), extra, least),
        ] if 0 <= least + extra <= ITEMS:
            shortest = Terms[lang.Item](GAP, before, *[repeated] * (least + extra))
            used = free(bare(Terms(case.right, case.guard)))
            is_kept = any(isinstance(x, lang.Run) and x.variable == m for x in case.right)
            if m not in used and not is_kept and not value(bare(case.guard), {b: a}):
                return FinalRun(a, least + extra, lang.Case(shortest, case.right, case.guard))
    return None


def squeezed(f: lang.Map) -> FinalRun | None:
    """If the map is one such case."""
    f = unnamed(f)
    return final_run(f.cases[0]) if isinstance(f, lang.Cases) and len(f.cases) == 1 else None


def _variables(case: PlainCase) -> dict[str, str]:
    several = len(case.binds) > 1
    return {name: f"b{i}" if several else "b" for i, name in enumerate(case.binds.values(), 1)}


def guard_and_image(case: lang.Case) -> tuple[str, str]:
    plain = plain_case(case)
    names = _variables(plain)
    pieces = [
        "rest" if entries is None else listed(integer_text(entry, names) for entry in entries)
        for entries in stretches(plain.right)
    ]
    image = Code(" ++ ".join(pieces) or "[]", SUM if len(pieces) > 1 else ATOM)
    return integer_text(plain.guard, names), image


def case_text(case: lang.Case) -> str:
    if contains(case, lang.Group):
        return _GroupedCase(case).text()
    if run := final_run(case):
        guard, image = guard_and_image(run.case)
        long = infix(f"m ≥ {run.least}", "&&", guard, AND)
        rest = f"{call('run', run.entry)} fun m => {call('yields', long, image)}"
        return f"gap fun rest => entry fun b => {rest}"
    plain = plain_case(case)
    names, text = _variables(plain), str(call("yields", *guard_and_image(case)))
    for place, piece in reversed(list(enumerate(plain.left))):
        if isinstance(piece, lang.Gap):
            text = f"gap fun rest => {text}"
        elif place in plain.binds:
            text = f"entry fun {names[plain.binds[place]]} => {text}"
        else:
            text = f"{call('the', integer_text(piece, names))} <| {text}"
    return text


def _new_variable(item: lang.Item, taken: set[str]) -> str:
    match item:
        case lang.Entry(lang.Var(name)) if name not in taken:
            taken.add(name)
            return name
    raise NotExported("in a case with a group, an entry on the left is not a new variable")


def _length(run: lang.Run) -> lang.Number:
    varying = lang.Var(run.variable) if run.variable else ZERO
    if run.extra < 0:
        return on_integers(lang.Sub(varying, lang.Int(-run.extra)))
    return on_integers(lang.Add(varying, lang.Int(run.extra)))


def _within_one_group(term: lang.Number | lang.Condition, names: Names) -> str:
    if not free(term) <= names.keys():
        raise NotExported("an expression in a case has the variables of two groups")
    return integer_text(term, names)


class _GroupedCase:
    """A case that repeats a group of entries."""

    def __init__(self, case: lang.Case) -> None:
        self.case = case
        self.names: dict[str, str] = {}  # of the entries outside the groups
        self.groups: list[dict[str, str]] = []
        self.readers: list[str] = []
        taken: set[str] = set()
        for item in case.left:
            if isinstance(item, lang.Group):
                variables = (_new_variable(entry, taken) for entry in item.items)
                self.groups.append({name: call("r", i) for i, name in enumerate(variables)})
                self.readers.append(f"blocks {len(item.items)} fun g{len(self.groups)} =>")
            else:
                name = self.names[_new_variable(item, taken)] = f"b{len(self.names) + 1}"
                self.readers.append(f"entry fun {name} =>")

    def _test(self, test: lang.Condition) -> str:
        """A test of the variables of a group has to hold in each of its blocks."""
        for i, group in enumerate(self.groups, 1):
            if free(test) & group.keys():
                in_block = _within_one_group(integer_test(test), self.names | group)
                return call(f"g{i}.all", function("r", in_block))
        return _within_one_group(integer_test(test), self.names)

    def _guard(self) -> str:
        tests = [test for test in conjuncts(self.case.guard) if test is not TRUE]
        for item in self.case.right:
            for run in item.items if isinstance(item, lang.Group) else [item]:
                if isinstance(run, lang.Run) and run.variable:
                    least = lang.Int(max(run.least, -run.extra))
                    tests.append(lang.Cmp(">=", lang.Var(run.variable), least))
        text = self._test(tests[0]) if tests else "true"
        for test in tests[1:]:
            text = infix(text, "&&", self._test(test), AND)
        return text

    def _image(self, items: Sequence[lang.Item], names: Names, groups: Sequence[Names]) -> str:
        pieces, count = [], 0
        for item in items:
            single = item.item if isinstance(item, lang.Run) else item
            if isinstance(item, lang.Group) and count < len(groups):
                each = self._image(item.items, {**names, **groups[count]}, [])
                count += 1
                pieces.append(wrapped(call(f"g{count}.flatMap", function("r", each))))
                continue
            if not isinstance(single, lang.Entry):
                raise NotExported("the right side of a case has something that the left has not")
            entry = _within_one_group(on_integers(single.value), names)
            if isinstance(item, lang.Run):
                length = call("Int.toNat", _within_one_group(_length(item), names))
                pieces.append(call("List.replicate", length, entry))
            else:
                pieces.append(listed([entry]))
        return Code(" ++ ".join(pieces).replace("] ++ [", ", ") or "[]", SUM)

    def text(self) -> str:
        image = self._image(self.case.right, self.names, self.groups)
        return " ".join([*self.readers, call("yields", self._guard(), image)])
