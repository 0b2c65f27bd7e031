"""The conditions of a formula's context that concern its variables, as its ranges."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from certify.manuscript.formulas import Range, Unread
from certify.manuscript.mathematics import relations
from certify.manuscript.mathematics.expressions import Expressions
from certify.manuscript.mathematics.relations import Restriction
from certify.manuscript.prose.clauses import Context
from certify.manuscript.prose.contexts import ORIGINS
from certify.manuscript.prose.phrases import Condition
from certify.manuscript.tex import commands
from certify.manuscript.tex.atoms import LETTER, spelling, walk

_UNREAD = "one of its conditions cannot be read"


class Ranges:
    """`widest` is the range on which the formula has to be proved. A counterexample counts only
    if there is one in each of the `rivals` too, and if there is no `doubt`."""

    def __init__(
        self,
        context: Context,
        variables: tuple[str, ...],
        reader: Callable[[], Expressions],
        hint: str | None,
    ) -> None:
        self._context, self._variables, self._reader = context, variables, reader
        self._outer: list[Restriction] = []  # starts that a nearer one overrides
        self.doubt: str | None = None
        self.rivals: tuple[Range, ...] = ()
        kept = self._nearest_starts()
        self.restricted = {variable for _, part in kept for variable in part.variables}
        # In a proof, a step may start later than its theorem.
        firm = (part for origin, part in kept if not (context.in_proof and origin == "statement"))
        is_firm = any(part.has_start for part in firm)
        if hint and not is_firm:
            cases = (part.text for _, part in kept if not part.has_start)
            self.widest = Range((hint, *cases), "hint", has_start=True)
            self.doubt, self.restricted = None, set(variables)
        else:
            self.widest = self._widest(kept, is_firm)
            doubt = self.doubt
            self.rivals = tuple(dict.fromkeys(self._rivals([part for _, part in kept])))
            self.doubt = doubt

    def _nearest_starts(self) -> list[tuple[str, Restriction]]:
        """In "Let c ≥ 5. ... for all c ≥ 2", the formula may well be claimed from 2."""
        kept: list[tuple[str, Restriction]] = []
        for origin, condition in self._context.sure:
            if (part := self._restriction(condition)) is None:
                if origin == "formula" and condition.is_a_case and condition.kind != "names":
                    self.doubt = self.doubt or "one of its conditions is about another letter"
                continue
            is_started = any(p.has_start and p.variables == part.variables for _, p in kept)
            if part.has_start and is_started:
                self._outer.append(part)
            else:
                kept.append((origin, part))
        return kept

    def _widest(self, kept: list[tuple[str, Restriction]], is_firm: bool) -> Range:
        context, parts = self._context, [part for _, part in kept]
        has_start = any(part.has_start for part in parts)
        if not has_start and any(f"-{letter}" in context.everywhere for letter in self._variables):
            raise Unread("a range has to start somewhere, and this one is all the integers")
        for piece in context.unread:
            if self._concerned({atom.text for atom in walk(piece.atoms) if atom.kind == LETTER}):
                self.doubt = f"what the text says of `{spelling(piece.atoms)[:60]}` cannot be read"
        for condition in (c for group in (*context.rivals, *context.excuses) for c in group):
            if condition.kind == "names" and self._concerned({condition.atoms[0].text}):
                self.doubt = f"it may be meant only for `{spelling(condition.atoms)[:60]}`"
        if any(self._concerned(c.letters) for c in context.further if c.kind != "names"):
            raise Unread("its sentence gives two ranges")
        is_endless = len(self._variables) == 1 and not any(part.has_end for part in parts)
        may_start_later = is_endless and not is_firm and not self.doubt and not context.starting
        if words := context.restricting or (None if has_start else context.starting):
            self.doubt = self.doubt or f'the text says "{words}", which may bear on its range'
        if not has_start and not is_endless:
            self.doubt = self.doubt or "the text does not say where its range starts"
        origin = min((origin for origin, _ in kept), key=ORIGINS.index, default=None)
        starts_first = sorted(parts, key=lambda part: part.has_start)[::-1]
        conditions = tuple(dict.fromkeys(part.text for part in starts_first))
        return Range(conditions, origin, has_start, may_start_later)

    def _rivals(self, sure: Sequence[Restriction]) -> Iterator[Range]:
        context, variable = self._context, self._variables[0]
        if self._outer:
            yield from self._rival(self._outer, is_binding=False)
        if self.widest.may_start_later:  # "for all c" and "for c ≠ 3" say that it holds early on
            mentioned = filter(None, map(self._restriction, context.mentioned))
            parts = [*mentioned, *([] if self.widest.has_start else sure)]
            named = [part.least for part in parts if part.least is not None]
            if named := named + [0] * (
                variable in context.everywhere and not self.widest.has_start
            ):
                start = Restriction(f"{variable} >= {max(min(named), 0)}", has_start=True)
                yield from self._rival([start], is_binding=True)
        for groups, is_binding in ((context.rivals, True), (context.excuses, False)):
            for group in groups:
                parts = [part for condition in group if (part := self._restriction(condition))]
                yield from self._rival(parts, is_binding)

    def _rival(self, parts: Sequence[Restriction], is_binding: bool) -> Iterator[Range]:
        widest = self.widest
        conditions = tuple(dict.fromkeys([*widest.conditions, *(part.text for part in parts)]))
        has_start = any(part.has_start for part in parts)
        is_firm = (has_start and is_binding) or any(part.has_end for part in parts)
        if conditions != widest.conditions:
            may_start_later = widest.may_start_later and not is_firm
            has_start |= widest.has_start
            yield Range(conditions, widest.origin, has_start, may_start_later, is_binding)

    def _concerned(self, letters: set[str] | frozenset[str]) -> bool:
        return any(commands.LETTERS.get(letter, letter) in self._variables for letter in letters)

    def _restriction(self, condition: Condition) -> Restriction | None:
        """None if it is about other things. If it cannot be read, leaving it out only widens the
        range; but a counterexample may then lie outside what is meant."""
        if condition.kind in ("names", "member"):
            return None
        read = self._reader()
        try:
            restriction = _translated(condition, read)
        except Unread:
            letters = condition.letters | set(read.variables)
        else:
            letters = frozenset(read.variables)
            if letters and letters <= set(self._variables):
                return replace(restriction, variables=letters)
        if self._concerned(letters):
            written = spelling(condition.atoms)[:60]
            self.doubt = f"the condition `{written}` cannot be read" if written else _UNREAD
        return None


def _translated(condition: Condition, read: Expressions) -> Restriction:
    if condition.kind == "holds":
        return relations.restriction(condition.atoms, read)
    if not condition.parts or not all(condition.parts):
        raise Unread(_UNREAD)
    options = [relations.all_of([_translated(c, read) for c in part]) for part in condition.parts]
    text = " or ".join(option.text for option in options)
    least = min((option.least for option in options if option.least is not None), default=None)
    if condition.kind == "none":
        return Restriction(f"not ({text})", least=least)
    has_start = all(option.has_start for option in options)
    return Restriction(f"({text})", has_start, all(option.has_end for option in options), least)
