"""The cases of maps: taken apart, and in the words of the Lean library."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple, TypeAlias

from certify.kernel.meaning.evaluation import value
from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP
from certify.kernel.terms.rewriting import bare, contains, free
from certify.kernel.terms.term import Terms
from certify.lean.statements.code import (
    AND,
    ATOM,
    SUM,
    Code,
    NotExported,
    call,
    infix,
    listed,
)
from certify.lean.statements.groups import GroupedCase, turns_of
from certify.lean.statements.helper_forms import unnamed
from certify.lean.statements.integers import integer_test, integer_text, on_integers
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
            raise NotExported(
                "a map repeats a group, and is not just in an equation between folds and sums"
            )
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


def cases_text(f: lang.Cases) -> list[str]:
    turns = turns_of(f)
    return [turn.text() for turn in turns] if turns else [_case_text(case) for case in f.cases]


def _case_text(case: lang.Case) -> str:
    if contains(case, lang.Group):
        return GroupedCase(case).text()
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
