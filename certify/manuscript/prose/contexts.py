"""What earlier sentences, a list's opening words and a proof's theorem add to a formula's own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from certify.manuscript.mathematics.names import Names
from certify.manuscript.prose.clauses import OTHER_VALUES, Clauses, Context, pattern
from certify.manuscript.prose.items import Block, Piece, Sentence
from certify.manuscript.prose.phrases import Condition, Phrase, Wording
from certify.manuscript.tex.atoms import spelling

ORIGINS = ("formula", "sentence", "statement")  # the nearest first

_ANOTHER_CASE = pattern("(?:odd|even|otherwise|parity|parities|general|always|regardless) ")
_FREED = pattern(
    "(?:arbitrary|drop|no longer|in general"
    "|(?:all|any|every) (?:crossing|sizes?|[a-z]+ [XV](?= , | we))) "
)
_ASSUMES = pattern("(?:assume|suppose|let|case|consider|if) ")
_THROUGHOUT = pattern("(?:throughout|henceforth|always|what follows|now on|the sequel|this paper) ")
_IS_A_RANGE = pattern("(?:holds?|here|valid|true|where) ")
_MAY_NOT_ASSERT = pattern("(?:equivalent|one of|either|conditions|false|none|neither) ")


@dataclass
class _Standing:
    """What the earlier sentences of a block have assumed."""

    sure: list[Phrase] = field(default_factory=list)
    lapsed: list[Phrase] = field(default_factory=list)  # these may no longer be in force
    carried: list[Phrase] = field(default_factory=list)  # "If c is odd, ...", in this paragraph
    headed: list[Phrase] = field(default_factory=list)  # "Case 1: c odd", or from a heading
    unread: list[Piece] = field(default_factory=list)
    restricting: str | None = None
    starting: str | None = None
    paragraph: int = -1
    item: int = 0  # of the list in which the last assumption was made
    is_induction: bool = False  # a formula that is assumed is then the claim itself
    has_formula: bool = False  # one has come since the last assumption

    def lapse(self) -> None:
        self.lapsed, self.sure = self.sure or self.lapsed, []


class Contexts:
    """Gives the context of each formula, when the sentences are entered in reading order."""

    def __init__(self, sentences: Sequence[Sentence], names: Names) -> None:
        self.clauses = {s: Clauses(Wording(s.items, names)) for s in sentences}
        self._standing: dict[Block, _Standing] = {}
        self._stated: dict[Block, list[list[Condition]]] = {}  # of each formula in a statement
        self._section: Block | None = None
        self._throughout: list[Phrase] = []
        indirect = (s for s in sentences if "contradict" in self.clauses[s].wording.text)
        self._indirect = {s.block for s in indirect if s.block.kind == "proof"}

    def enter(self, sentence: Sentence) -> None:
        clauses, block = self.clauses[sentence], sentence.block
        standing = self._standing.setdefault(block, _Standing())
        if standing.paragraph != sentence.paragraph:
            standing.paragraph, standing.carried = sentence.paragraph, []
            if block.kind != "statement":
                standing.unread, standing.restricting, standing.starting = [], None, None
            if block.kind == "text":
                standing.lapse()
        standing.is_induction |= block.kind == "proof" and " induct" in clauses.wording.text
        if standing.item not in (0, sentence.item) or _turns_to_another_case(clauses, standing):
            standing.lapse()
        if phrase := clauses.hypothesis:
            if standing.has_formula and any(c.kind == "holds" for c in phrase.conditions):
                standing.lapse()
            standing.sure.append(phrase)
            standing.item, standing.has_formula = sentence.item, False

    def leave(self, sentence: Sentence) -> None:
        clauses, standing = self.clauses[sentence], self._standing[sentence.block]
        standing.has_formula |= bool(clauses.formulas)
        standing.carried += clauses.openers
        if sentence.is_heading:
            standing.headed += clauses.others
        elif "case" in clauses.wording.codes:
            standing.headed += clauses.cases
        if sentence.block.kind == "text":
            self._section = sentence.block
            if not clauses.formulas and _THROUGHOUT.search(clauses.wording.text):
                self._throughout += clauses.others
        if sentence.is_heading or _ASSUMES.search(clauses.wording.text):
            standing.unread += () if standing.is_induction else clauses.unread.values()
            standing.restricting = clauses.restricting or standing.restricting
            standing.starting = clauses.starting or standing.starting

    def of(self, sentence: Sentence, index: int) -> Context:
        """For the formula or table at this place of the sentence that was last entered."""
        block, clauses = sentence.block, self.clauses[sentence]
        context = Context(in_proof=block.kind == "proof")
        clauses.add_to(context, index)
        if clauses.wording.codes[index] != "T":
            clauses.judge(context, index)
        has_own_range = any(condition.kind == "holds" for _, condition in context.sure)
        self._add_leads(context, sentence)
        self._add_standing(context, sentence, has_own_range)
        if not has_own_range:
            self._add_afterthoughts(context, sentence)
        if block.kind == "statement":
            self._stated.setdefault(block, []).append([condition for _, condition in context.sure])
        elif block.proves:
            self._add_theorem(context, block.proves)
        if block in self._indirect:
            context.doubt = "it stands in a proof by contradiction"
        return context

    def _add_leads(self, context: Context, sentence: Sentence) -> None:
        """What the words before each list around the sentence say."""
        while lead := sentence.lead:
            sentence, inner, clauses = lead, Context(), self.clauses[lead]
            if clauses.wording.codes[-1] == "." and "following" not in clauses.wording.codes:
                continue
            clauses.add_to(inner, len(lead.items))
            origin = "sentence" if lead.block.kind == "text" else "statement"
            context.sure += ((origin, condition) for _, condition in inner.sure)
            context.rivals += inner.rivals
            context.mentioned += inner.mentioned
            context.everywhere += inner.everywhere
            context.unread += inner.unread
            context.restricting = context.restricting or inner.restricting
            context.starting = context.starting or inner.starting
            context.flaw = context.flaw or inner.flaw
            if _MAY_NOT_ASSERT.search(clauses.wording.text):
                context.doubt = "it is an item of a list that may not assert it"

    def _add_standing(self, context: Context, sentence: Sentence, has_own_range: bool) -> None:
        standing = self._standing[sentence.block]
        for phrase in reversed(standing.sure):
            if phrase not in self.clauses[sentence].others:
                context.take("sentence" if sentence.block.kind == "text" else "statement", phrase)
        for phrase in (*standing.lapsed, *standing.carried):
            if not has_own_range or any(condition.is_a_case for condition in phrase.conditions):
                context.excuses.append(phrase.conditions)
        context.excuses += (phrase.conditions for phrase in standing.headed)
        if sentence.block.kind == "statement":  # a start that has lapsed is still one in print
            context.rivals += (phrase.conditions for phrase in standing.lapsed)
        context.mentioned += (c for phrase in standing.lapsed for c in phrase.conditions)
        for phrase in self._surrounding(sentence.block):
            context.excuses.append(phrase.conditions)
            context.mentioned += () if context.in_proof else phrase.conditions
        context.unread += standing.unread
        context.restricting = context.restricting or standing.restricting
        context.starting = context.starting or standing.starting

    def _surrounding(self, block: Block) -> list[Phrase]:
        """What is assumed throughout, and for a statement, in the running text before it."""
        around = self._standing[self._section] if self._section and block.kind != "text" else None
        return [*self._throughout, *((*around.sure, *around.headed) if around else ())]

    def _add_theorem(self, context: Context, theorem: Block) -> None:
        """A proof has the conditions that all the formulas of its theorem share."""
        if stated := self._stated.get(theorem):
            shared = [condition for condition in stated[0] if all(condition in s for s in stated)]
            context.sure += (("statement", condition) for condition in shared)
            context.excuses += (
                s for s in stated if any(c.is_a_case and c not in shared for c in s)
            )
        if around := self._standing.get(theorem):
            for phrase in () if stated else around.sure:
                context.take("statement", phrase)
            context.unread += around.unread
            context.restricting = context.restricting or around.restricting

    def _add_afterthoughts(self, context: Context, sentence: Sentence) -> None:
        """A range in a sentence of its own, as in "This holds for all c ≥ 5."."""
        sentences = sentence.block.sentences
        at = sentences.index(sentence)
        is_statement = sentence.block.kind == "statement"
        for other in sentences if is_statement else sentences[max(at - 1, 0) : at + 2]:
            clauses = self.clauses[other]
            is_near = is_statement or other.paragraph == sentence.paragraph
            if clauses.formulas or clauses.hypothesis or other is sentence.lead or not is_near:
                continue
            is_a_range = is_statement or _IS_A_RANGE.search(clauses.wording.text)
            for phrase in clauses.others:
                (context.rivals if is_a_range else context.excuses).append(phrase.conditions)
                context.everywhere += phrase.everywhere if is_a_range else ()
            if is_a_range:
                context.restricting = context.restricting or clauses.restricting
                context.starting = context.starting or clauses.starting


def _turns_to_another_case(clauses: Clauses, standing: _Standing) -> bool:
    def cases(phrases: Sequence[Phrase]) -> set[str]:
        conditions = (condition for phrase in phrases for condition in phrase.conditions)
        return {spelling(c.atoms) for c in conditions if c.is_a_case or c.kind == "member"}

    if OTHER_VALUES.search(clauses.wording.text):
        return True
    letters = {letter for p in standing.sure for c in p.conditions for letter in c.letters}
    freed = (letter for p in clauses.wording.phrases if not p.conditions for letter in p.everywhere)
    is_freed = _FREED.search(clauses.wording.text) or not letters.isdisjoint(freed)
    if standing.has_formula and is_freed:
        return True
    if not (assumed := cases(standing.sure)):
        return False
    phrases = [*clauses.openers, *clauses.trailing.values()]
    is_for_all = any(phrase.everywhere and not phrase.conditions for phrase in phrases)
    return bool(cases(phrases) - assumed or is_for_all or _ANOTHER_CASE.search(clauses.rest))
