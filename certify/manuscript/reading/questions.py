"""Claims and their context, put together as a question with its ranges."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from certify.manuscript.formulas import Question, Range, Unread
from certify.manuscript.mathematics.expressions import Bound, Expressions, Local
from certify.manuscript.mathematics.names import Names
from certify.manuscript.mathematics.relations import Claims
from certify.manuscript.mathematics.values import Element
from certify.manuscript.prose.clauses import Context
from certify.manuscript.prose.displays import has_verb
from certify.manuscript.prose.phrases import Condition
from certify.manuscript.reading.ranges import Ranges
from certify.manuscript.tex.atoms import Atom, spelling, walk
from certify.manuscript.tex.commands import LETTERS

_INTEGERS = "cdijklmn"  # these letters stand for integers unless the text says otherwise
_CONTINUUM = re.compile(r"\\in (?:\\mathbb [RQC]|[\[(])")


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
        if variable not in read.sizes and not _is_polynomial(texts, variable, ranges.widest):
            _require_integer(variable, setting, ranges.widest)
    if len(variables) > 2:
        raise Unread("a claim can have two variables at most")
    if not ranges.widest.conditions and not (read.sizes or variables == ("c",)):
        doubt = doubt or f"it may be an equation for `{variables[0]}`, and no identity"
    return Question(texts, variables, ranges.widest, ranges.rivals, doubt or ranges.doubt)


def _is_polynomial(texts: Sequence[str], variable: str, range_: Range) -> bool:
    """Two polynomials that agree on infinitely many integers agree everywhere."""
    side = rf"(?:[-+*() 0-9{variable}]|[/^][0-9])+"
    is_endless = all(re.fullmatch(f"{variable} >=? -?[0-9]+", text) for text in range_.conditions)
    return is_endless and all(re.fullmatch(f"{side}={side}", text) for text in texts)


def _require_integer(variable: str, setting: Setting, range_: Range) -> None:
    """A proof for the integers says nothing about x = 1/2."""
    context = setting.context
    groups = (setting.conditions, *context.rivals, *context.excuses, context.mentioned)
    for condition in (condition for group in groups for condition in group):
        is_about_it = variable in (LETTERS.get(letter, letter) for letter in condition.letters)
        if is_about_it and _CONTINUUM.search(spelling(condition.atoms)):
            raise Unread(f"`{variable}` is not only an integer")
    integers = (letter[1:] for letter in context.everywhere if letter[0] == "-")
    is_said = variable in _INTEGERS or variable in (LETTERS.get(i, i) for i in integers)
    implying = re.compile(rf"^{variable} (?:==|in) |\b{variable}\b.* % ")
    is_implied = any(map(implying.search, range_.conditions))
    if not (is_said or is_implied):
        raise Unread(f"the text does not say that `{variable}` is an integer")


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
