"""Claims and their context, put together as a question with its ranges."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from certify.manuscript.formulas import Question, Range, Unread
from certify.manuscript.mathematics import relations
from certify.manuscript.mathematics.expressions import Bound, Expressions, Local
from certify.manuscript.mathematics.names import Names
from certify.manuscript.mathematics.relations import Claims, Restriction
from certify.manuscript.mathematics.values import Element
from certify.manuscript.prose.contexts import ORIGINS, Context
from certify.manuscript.prose.phrases import Condition
from certify.manuscript.tex import commands
from certify.manuscript.tex.atoms import LETTER, Atom, spelling, walk


@dataclass(frozen=True)
class Setting:
    """Where a formula is read: with these names, in this context, and perhaps with a hint."""

    names: Names
    context: Context
    bound: Bound
    hinted_range: str | None = None

    def reader(self, atoms: Sequence[Atom] = ()) -> Expressions:
        """For a formula with these atoms."""
        groups = (*self.context.rivals, *self.context.excuses, self.conditions)
        ranged = {
            letter for group in groups for c in group if c.kind != "member" for letter in c.letters
        }
        ranged -= {letter for letter in ranged if self.names.sort(letter)}
        bound = dict(self.bound)
        for condition in reversed(self.conditions):
            letter = spelling(condition.atoms[:1])
            if condition.kind == "names" and isinstance(bound.get(letter, Local([])), Local):
                bound[letter] = Local(list(condition.atoms[2:]))
        if member := self.member:
            bound[spelling(member.atoms[:1])] = Element()
        flat = list(walk(atoms))
        pairs = zip(flat, [*flat[1:], None], strict=False)
        plain = {atom.text for atom, following in pairs if not following or following.text != "("}
        return Expressions(self.names, bound, ranged, plain)

    @property
    def conditions(self) -> list[Condition]:
        return [condition for _, condition in self.context.sure]

    @property
    def member(self) -> Condition | None:
        return next(
            (condition for condition in self.conditions if condition.kind == "member"), None
        )


def question(
    setting: Setting, atoms: Sequence[Atom], translate: Callable[[Expressions], Claims]
) -> Question:
    """`atoms` are those of the whole formula, of which `translate` may read a part."""
    read, context = setting.reader(atoms), setting.context
    claims = translate(read)
    if context.flaw:
        raise Unread(context.flaw)
    texts = claims.texts
    if claims.is_about_tuples:
        if setting.member is None:
            raise Unread("the text does not say which tuples it is about")
        texts = tuple(f"{text} on {read.set(setting.member.atoms[2:]).text}" for text in texts)
    variables = tuple(sorted(read.variables, key=lambda variable: variable != "c"))
    if not variables:
        return Question(texts, doubt=claims.doubt or context.doubt)
    ranges = _Ranges(setting, variables)
    widest = ranges.widest()
    for variable in variables:
        if len(variables) > 1 and variable not in ("c", *ranges.restricted):
            raise Unread(f"`{variable}` is not defined, and the text gives it no range")
    if len(variables) > 2:
        raise Unread("a claim can have two variables at most")
    doubt = claims.doubt or context.doubt or ranges.doubt
    if not widest.conditions and not doubt and not (read.sizes or variables == ("c",)):
        doubt = f"it may be an equation for `{variables[0]}`, and no identity"
    rivals = () if widest.origin == "hint" else ranges.rivals(widest)
    return Question(texts, variables, widest, rivals, doubt)


class _Ranges:
    """The conditions of a context that concern these variables."""

    def __init__(self, setting: Setting, variables: tuple[str, ...]) -> None:
        self.setting, self.variables = setting, variables
        self.restricted: set[str] = set()
        self.doubt: str | None = None

    def widest(self) -> Range:
        context, hint = self.setting.context, self.setting.hinted_range
        kept = [(origin, part) for origin, c in context.sure if (part := self._restriction(c))]
        conditions = tuple(dict.fromkeys(part.text for _, part in reversed(kept)))
        is_loose = {origin: context.in_proof and origin == "statement" for origin in ORIGINS}
        is_firm = any(part.has_start and not is_loose[origin] for origin, part in kept)
        if hint and not is_firm:
            self.doubt = None
            self.restricted.update(self.variables)
            cases = (part.text for _, part in kept if not part.has_start)
            return Range((hint, *cases), "hint", has_start=True)
        has_start = any(part.has_start for _, part in kept)
        self._note_what_is_unread(has_start)
        is_endless = len(self.variables) == 1 and not any(part.has_end for _, part in kept)
        may_start_later = is_endless and not is_firm and not self.doubt
        if context.vague and not self.doubt:
            self.doubt = f'its sentence says "{context.vague}", which may restrict its range'
            may_start_later &= not context.vague.startswith(("at ", "than", "from", "beyond"))
        if not has_start and not is_endless:
            self.doubt = self.doubt or "the text does not say where its range starts"
        origin = min((origin for origin, _ in kept), key=ORIGINS.index, default=None)
        return Range(conditions, origin, has_start, may_start_later)

    def _note_what_is_unread(self, has_start: bool) -> None:
        context = self.setting.context
        for variable in () if has_start else self.variables:
            if f"-{variable}" in context.everywhere:
                raise Unread("a range has to start somewhere, and this one is all the integers")
            if variable in context.everywhere:
                self.doubt = f"the text says all {variable}, and not where they start"
        for piece in context.unread:
            if any(self._is_variable(atom) for atom in walk(piece.atoms)):
                self.doubt = f"the condition `{spelling(piece.atoms)[:60]}` cannot be read"

    def _is_variable(self, atom: Atom) -> bool:
        return atom.kind == LETTER and commands.LETTERS.get(atom.text, atom.text) in self.variables

    def rivals(self, widest: Range) -> tuple[Range, ...]:
        context, doubt, rivals = self.setting.context, self.doubt, []
        for groups, is_binding in ((context.rivals, True), (context.excuses, False)):
            for group in groups:
                parts = [part for condition in group if (part := self._restriction(condition))]
                conditions = tuple(dict.fromkeys([*widest.conditions, *(p.text for p in parts)]))
                has_start = any(part.has_start for part in parts)
                if conditions != widest.conditions:
                    is_firm = has_start and is_binding or any(part.has_end for part in parts)
                    rival = replace(widest, conditions=conditions, is_binding=is_binding)
                    later = widest.may_start_later and not is_firm
                    rivals.append(
                        replace(
                            rival, has_start=has_start or widest.has_start, may_start_later=later
                        )
                    )
        self.doubt = doubt
        return tuple(dict.fromkeys(rivals))

    def _restriction(self, condition: Condition) -> Restriction | None:
        """None if it is about other things. If it cannot be read, leaving it out only widens the
        range; but a counterexample may then lie outside what is meant."""
        if condition.kind in ("names", "member"):
            return None
        read = self.setting.reader()
        try:
            restriction = _translated(condition, read)
        except Unread:
            concerned = {commands.LETTERS.get(letter, letter) for letter in condition.letters}
        else:
            concerned = set(read.variables)
            if concerned and concerned <= set(self.variables):
                self.restricted |= concerned
                return restriction
        if concerned & set(self.variables):
            written = spelling(condition.atoms)[:60]
            self.doubt = f"the condition `{written}` cannot be read" if written else _UNREAD
        return None


_UNREAD = "one of its conditions cannot be read"


def _translated(condition: Condition, read: Expressions) -> Restriction:
    if condition.kind == "holds":
        return relations.restriction(condition.atoms, read)
    options = [[_translated(inner, read) for inner in part] for part in condition.parts]
    if not all(options):
        raise Unread(_UNREAD)
    text = " or ".join(" and ".join(inner.text for inner in option) for option in options)
    if condition.kind == "none":
        return Restriction(f"not ({text})")
    has_start = all(any(inner.has_start for inner in option) for option in options)
    has_end = all(any(inner.has_end for inner in option) for option in options)
    return Restriction(f"({text})", has_start, has_end)
