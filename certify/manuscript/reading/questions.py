"""Claims and their context, put together as a question with its ranges."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from certify.manuscript.formulas import Question, Unread
from certify.manuscript.mathematics.expressions import Bound, Expressions, Local
from certify.manuscript.mathematics.names import Names
from certify.manuscript.mathematics.relations import Claims
from certify.manuscript.mathematics.values import Element
from certify.manuscript.prose.clauses import Context
from certify.manuscript.prose.displays import has_verb
from certify.manuscript.prose.phrases import Condition
from certify.manuscript.reading.ranges import Ranges
from certify.manuscript.tex.atoms import Atom, spelling, walk


@dataclass(frozen=True)
class Setting:
    """Where a formula is read: with these names, in this context, and perhaps with a hint."""

    names: Names
    context: Context
    bound: Bound
    hinted_range: str | None = None

    def reader(self, atoms: Sequence[Atom] = ()) -> Expressions:
        """For a formula with these atoms."""
        context = self.context
        groups = (*context.rivals, *context.excuses, self.conditions)
        conditions = (c for group in groups for c in group if c.kind != "member")
        letters = {letter for condition in conditions for letter in condition.letters}
        ranged = {letter for letter in letters if not self.names.sort(letter)}
        bound = dict(self.bound)
        for condition in reversed(self.conditions):
            letter = condition.atoms[0].text if condition.kind == "names" else None
            if letter and isinstance(bound.get(letter, Local([])), Local):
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
    doubt = claims.doubt or context.doubt or _doubt(setting, claims, read)
    if not variables:
        return Question(texts, doubt=doubt)
    ranges = Ranges(context, variables, setting.reader, setting.hinted_range)
    for variable in variables:
        if len(variables) > 1 and variable not in ("c", *ranges.restricted):
            raise Unread(f"`{variable}` is not defined, and the text gives it no range")
    if len(variables) > 2:
        raise Unread("a claim can have two variables at most")
    if not ranges.widest.conditions and not (read.sizes or variables == ("c",)):
        doubt = doubt or f"it may be an equation for `{variables[0]}`, and no identity"
    return Question(texts, variables, ranges.widest, ranges.rivals, doubt or ranges.doubt)


def _doubt(setting: Setting, claims: Claims, read: Expressions) -> str | None:
    """Why a counterexample may not be one to what the author means."""
    context = setting.context
    for variable in read.variables:
        if variable not in ("c", *read.sizes) and read.times_met(variable) == 1:
            return f"it may be meant for some `{variable}`, and not for all"
    if not read.variables and any(has_verb(piece.atoms) for piece in context.unread):
        return "it may follow from something that the text only supposes"
    if claims.is_about_tuples:
        others = (c for c in setting.conditions if c.kind not in ("member", "names"))
        if not context.is_plain or any(c.letters - set(read.variables) for c in others):
            return "the text may say more about the tuples that it is for"
    return None
