"""What the text says about each formula: which conditions govern it, and whether it is asserted.

A condition is *sure* if the grammar ties it to the formula. Any other that might belong to it
gives a *rival* reading. A formula is proved on the widest reading, and refuted only on all.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from certify.manuscript.mathematics.names import Names
from certify.manuscript.prose.items import Block, Piece, Sentence
from certify.manuscript.prose.phrases import Condition, Phrase, Wording
from certify.manuscript.tex.atoms import LETTER, spelling

ORIGINS = ("formula", "sentence", "statement")  # the nearest first


def _pattern(text: str) -> re.Pattern[str]:
    """It matches whole codes only."""
    return re.compile(f"(?<![^ ])(?:{text})")


_VERB = "(?:(?:which )?holds?|(?:is|are) (?:true|valid)|is a bijection|are bijections)"
_UP_TO_TRAILING = re.compile(f"(?:[,;] )*(?:\\( )?(?:{_VERB} (?:, )?)?")
_ENDS_A_CLAUSE = re.compile(r"$|(?:[.,;:)]|and|or|by|since|because|while|but|so|in|as|where) ")
_LIST_JOINT = re.compile("(?:[,;] )*(?:and )?(?:[,;] )*")
_OPENS_A_CLAUSE = _pattern(
    "(?:^|(?:[,;:(]|and|that|then|so|thus|hence|therefore|but|now|first|we|also|while|whereas) )$"
)
_UP_TO_FORMULA = re.compile("(?:(?:[,;:]|that|then|we|have|get|obtain) )*")
_TURN = _pattern("(?:while|whereas|but|otherwise|however|general|always|else|although|yet) ")
_HYPOTHESIS = re.compile("(?:(?:now|we|first|next|throughout|here|also|so|,) )*$")
_ASSUMING = ("let", "assume", "suppose", "fix", "set", "put", "assume that", "suppose that")
_NUMBER_WORDS = "N|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve"
_CASE_WORDS = _pattern("(?:odd|even|otherwise|parity) ")
_RANGE_WORDS = _pattern(
    "(?:odd|even|otherwise|parity|large|small|prime|divisible|multiples?|unless|except|some"
    "|exists?|infinitely|almost|usually|approximately|roughly|asymptotically|modulo"
    f"|(?:at (?:least|most)|than|up to|from|beyond) (?:{_NUMBER_WORDS})) "
)
_SUPPOSED = _pattern(
    "(?:if|when|whenever|whether|assume|assuming|suppose|such that|with|satisfy|satisfying"
    "|or|either|would|might|could|guess|try|solve|solving|solutions? (?:of|to)|roots? of|not) "
    "(?:(?:that|have|be|give|imply|then|the|equation|,) )*$"
)
_NAMED = _pattern("(?:recursion|recurrence|relation|equation|condition|inequality|case) $")
_TALKED_ABOUT = re.compile("(?:has|is|does|would|can|may) ")
_DENIED_BEFORE = _pattern("(?:(?:not true|false|not the case|not have|never|nor) (?:that )?)$")
_DENIED_AFTER = re.compile(
    "(?:, )?(?:which )?(?:(?:does|do|need|can|is|are|will) (?:not|never|no)|cannot|fails?|is false"
    "|is wrong|is incorrect) "
)
_EQUIVALENCE = _pattern("(?:only (?:if|when|for)|iff|(?:exactly|precisely) (?:if|when|for)) ")
_GOES_ON_BEFORE = _pattern("(?:twice|half|times|plus|minus|[-+/=]) $")
_GOES_ON_AFTER = re.compile("(?:times|plus|minus|mod|divided|over|squared|[+/=]|[FXNV]|\\( mod) ")
_RANGE_GOES_ON = re.compile(
    "(?:, )?(?:(?:or|to|through|and) (?:[XNVD]|all|every|any|above|beyond|larger|greater|more"
    "|higher|up|also|its|multiples)|[XND]|onwards?|on [.,]) "
)


@dataclass
class Context:
    sure: list[tuple[str, Condition]] = field(default_factory=list)  # each with its origin
    # Conditions that may belong to it too. It has to hold under them, if its start is found.
    rivals: list[list[Condition]] = field(default_factory=list)
    # Conditions from further off, which can only keep it from being refuted.
    excuses: list[list[Condition]] = field(default_factory=list)
    everywhere: list[str] = field(default_factory=list)  # the letters of "for all $c$"
    unread: list[Piece] = field(default_factory=list)  # conditions that cannot be read
    vague: str | None = None  # words that may restrict the range
    doubt: str | None = None  # why it may not be asserted
    flaw: str | None = None  # why it cannot be read at all
    in_proof: bool = False

    def take(self, origin: str, phrase: Phrase) -> None:
        self.sure += ((origin, condition) for condition in phrase.conditions)
        self.everywhere += phrase.everywhere
        self.flaw = self.flaw or phrase.flaw


def unread_conditions(wording: Wording) -> Iterator[Piece]:
    """Mathematics after "if" or "for" that is no part of a phrase."""
    for index, code in enumerate(wording.codes):
        item = wording.items[index]
        if code not in ("F", "X", "V") or not isinstance(item, Piece):
            continue
        if any(phrase.first <= index < phrase.last for phrase in wording.phrases):
            continue
        before = wording.between(max(index - 4, 0), index)
        cues = "if|when|whenever|assume|suppose|let" if code != "X" else "if|when|whenever"
        if re.search(f"(?<![^ ])({cues}|such) (that )?$", before):
            is_defined = code == "F" and before.endswith("let ") and item.atoms[0].kind == LETTER
            if not is_defined and wording.between(index + 1, index + 3) not in _PLAIN_NUMBER:
                yield item
        elif code == "V" and re.search("(?<![^ ])for [a-z]+ $", before):
            yield item


_PLAIN_NUMBER = ("be the ", "denote the ", "be a ", "be an ")


class Clauses:
    """The phrases of one sentence, sorted by whether they follow a formula or lead up to one."""

    def __init__(self, sentence: Sentence, names: Names) -> None:
        self.wording = wording = Wording(sentence.items, names)
        self.formulas = [index for index, code in enumerate(wording.codes) if code in ("F", "T")]
        self.trailing: dict[int, Phrase] = {}
        self.others: list[Phrase] = []
        for phrase in wording.phrases:
            before = [index for index in self.formulas if index < phrase.first]
            if before and self._trails(before[-1], phrase):
                self.trailing[before[-1]] = phrase
            else:
                self.others.append(phrase)
            if _RANGE_GOES_ON.match(wording.between(phrase.last, phrase.last + 3)):
                phrase.flaw = "its range goes on in a way that cannot be read"
        taken = {n for phrase in wording.phrases for n in range(phrase.first, phrase.last)}
        self.rest = "".join(f"{code} " for n, code in enumerate(wording.codes) if n not in taken)
        self.unread = list(unread_conditions(wording))

    def _trails(self, formula: int, phrase: Phrase) -> bool:
        gap = self.wording.between(formula + 1, phrase.first)
        if not _UP_TO_TRAILING.fullmatch(gap) or phrase.cue in _ASSUMING:
            return False
        if self.formulas[-1] < phrase.last:
            return True
        after = self.wording.between(phrase.last, phrase.last + 2)
        leads_on = (
            gap and re.match("(?:, )?(?:then|we) ", after) or (gap and after.startswith(", F"))
        )
        is_shown = self._is_in_display(formula, phrase)
        return ";" not in gap and bool(_ENDS_A_CLAUSE.match(after)) and (is_shown or not leads_on)

    def _is_in_display(self, formula: int, phrase: Phrase) -> bool:
        item, last = self.wording.items[formula], self.wording.items[phrase.last - 1]
        return isinstance(item, Piece) and item.math.start <= last.start < item.math.end

    def add_to(self, context: Context, index: int) -> None:
        """What the sentence says about the formula there, or about a list that follows it."""
        if own := self.trailing.get(index):
            context.take("formula" if self._is_in_display(index, own) else "sentence", own)
        else:
            self._add_shared(context, index)
        self._add_leading(context, index)
        if self.formulas and self.formulas[-1] <= index:
            later = [phrase for phrase in self.others if phrase.first > index and phrase.cue]
            for phrase in later:
                self._add_loose(context, phrase, is_alternative=own is not None)
        context.unread += (
            piece for piece in self.unread if piece not in self.wording.items[index:][:1]
        )
        if words := _RANGE_WORDS.search(self.rest):
            context.vague = words[0].strip().replace("N", "...")

    def _add_loose(self, context: Context, phrase: Phrase, is_alternative: bool) -> None:
        namings = [condition for condition in phrase.conditions if condition.kind == "names"]
        context.sure += (("sentence", condition) for condition in namings)
        if len(namings) == len(phrase.conditions):
            context.everywhere += phrase.everywhere
        elif is_alternative and re.search(
            "(?:and|or|also) $", self.wording.between(0, phrase.first)
        ):
            context.flaw = "its sentence gives two ranges"
        else:
            context.rivals.append(phrase.conditions)

    def _add_shared(self, context: Context, index: int) -> None:
        """The conditions after the last formula of a list may be for all of it."""
        last, wording = index, self.wording
        for following in self.formulas:
            if following > last and last not in self.trailing:
                if not _LIST_JOINT.fullmatch(wording.between(last + 1, following)):
                    return
                last = following
        if (phrase := self.trailing.get(last)) is None:
            return
        item = wording.items[index]
        is_plural = re.search("(?:are|hold) ", wording.between(last + 1, phrase.first))
        is_after_display = isinstance(item, Piece) and item.math.is_displayed
        if is_plural or (is_after_display and not self._is_in_display(last, phrase)):
            context.take("sentence", phrase)
        else:
            self._add_loose(context, phrase, is_alternative=False)

    def _add_leading(self, context: Context, index: int) -> None:
        """The nearest run of phrases before the formula is sure, if it opens a clause."""
        wording = self.wording
        runs: list[list[Phrase]] = []
        for phrase in self.others:
            if phrase.last > index or not phrase.cue:
                continue
            if runs and _LIST_JOINT.fullmatch(wording.between(runs[-1][-1].last, phrase.first)):
                runs[-1].append(phrase)
            else:
                runs.append([phrase])
        is_nearest = True
        for run in reversed(runs):
            before, after = wording.between(0, run[0].first), wording.between(run[-1].last, index)
            governs = _OPENS_A_CLAUSE.search(before) or _UP_TO_FORMULA.fullmatch(after)
            is_cut_off = _TURN.search(after) or ("F " in after and index in self.trailing)
            is_sure = is_nearest and (governs or "following " in before) and not is_cut_off
            for phrase in run:
                if is_sure:
                    context.take("sentence", phrase)
                else:
                    self._add_loose(context, phrase, is_alternative=False)
            is_nearest &= all(c.kind == "names" for phrase in run for c in phrase.conditions)

    def judge(self, context: Context, index: int) -> None:
        """Whether the words around the formula assert it, and whether it is whole."""
        wording, own = self.wording, self.trailing.get(index)
        before = wording.between(max(index - 6, 0), index)
        after = wording.between(index + 1, index + 6)
        after_range = wording.between(own.last, own.last + 5) if own else after
        if (
            _DENIED_BEFORE.search(before)
            or _DENIED_AFTER.match(after_range)
            or _DENIED_AFTER.match(after)
        ):
            context.flaw = "the text denies it"
        elif _EQUIVALENCE.search(wording.text):
            context.flaw = "its sentence states an equivalence"
        elif _GOES_ON_BEFORE.search(before) or (
            _GOES_ON_AFTER.match(after) and not self._is_apart(index)
        ):
            context.flaw = "the formula goes on in words"
        elif words := _SUPPOSED.search(before):
            context.doubt = f'it follows "{words[0].strip()}", and may not be asserted'
        elif after.startswith("or ") or (_NAMED.search(before) and _TALKED_ABOUT.match(after)):
            context.doubt = "the text speaks of it, and may not assert it"

    def _is_apart(self, index: int) -> bool:
        """Whether two displays follow each other."""
        pair = self.wording.items[index : index + 2]
        return all(isinstance(p, Piece) and p.math.is_displayed and has_own_line(p) for p in pair)

    @property
    def openers(self) -> list[Phrase]:
        """The phrases that open a clause, as in "If c is odd, ..."."""
        cued = (phrase for phrase in self.others if phrase.cue)
        return [p for p in cued if _OPENS_A_CLAUSE.search(self.wording.between(0, p.first))]

    @property
    def hypothesis(self) -> Phrase | None:
        """The phrase of "Let c be odd.", which holds for the sentences after it too."""
        for phrase in self.others[:1]:
            if phrase.cue in _ASSUMING and _HYPOTHESIS.match(self.wording.between(0, phrase.first)):
                return phrase
        return None


def has_own_line(piece: Piece) -> bool:
    return not piece.is_in_words and any(atom.text == "=" for atom in piece.atoms)


@dataclass
class _Standing:
    """What the earlier sentences of a block have assumed."""

    sure: list[Phrase] = field(default_factory=list)
    lapsed: list[Phrase] = field(default_factory=list)  # these may no longer be in force
    carried: list[Phrase] = field(default_factory=list)  # "If c is odd, ...", in this paragraph
    unread: list[Piece] = field(default_factory=list)
    vague: str | None = None
    paragraph: int = -1
    item: int = 0  # of the list in which the last assumption was made
    is_induction: bool = False  # a formula that is assumed is then the claim itself
    has_formula: bool = False  # one has come since the last assumption

    def lapse(self) -> None:
        self.lapsed, self.sure = self.sure or self.lapsed, []


class Contexts:
    """Gives the context of each formula, when the sentences are entered in reading order."""

    def __init__(self, names: Names) -> None:
        self.names = names
        self._clauses: dict[Sentence, Clauses] = {}
        self._standing: dict[Block, _Standing] = {}
        self._stated: dict[Block, list[list[Condition]]] = {}  # of each formula in a statement

    def clauses(self, sentence: Sentence) -> Clauses:
        if sentence not in self._clauses:
            self._clauses[sentence] = Clauses(sentence, self.names)
        return self._clauses[sentence]

    def enter(self, sentence: Sentence) -> None:
        clauses, block = self.clauses(sentence), sentence.block
        standing = self._standing.setdefault(block, _Standing())
        if standing.paragraph != sentence.paragraph:
            standing.paragraph, standing.carried = sentence.paragraph, []
            if block.kind != "statement":
                standing.unread, standing.vague = [], None
            if block.kind == "text":
                standing.lapse()
        standing.is_induction |= block.kind == "proof" and " induct" in clauses.wording.text
        if standing.item not in (0, sentence.item):
            standing.lapse()
        if block.kind != "statement" and self._turns_to_another_case(clauses, standing):
            standing.lapse()
        if phrase := clauses.hypothesis:
            if standing.has_formula and any(c.kind == "holds" for c in phrase.conditions):
                standing.lapse()
            standing.sure.append(phrase)
            standing.item, standing.has_formula = sentence.item, False

    def leave(self, sentence: Sentence) -> None:
        clauses, standing = self.clauses(sentence), self._standing[sentence.block]
        standing.has_formula |= bool(clauses.formulas)
        standing.carried += clauses.openers
        if not clauses.formulas or re.match("(?:now |we )?(?:assume|suppose|let) ", clauses.rest):
            standing.unread += () if standing.is_induction else clauses.unread
            is_assumed = re.search(
                "(?<![^ ])(?:assume|suppose|let|case|consider) ", clauses.wording.text
            )
            if is_assumed and (words := _RANGE_WORDS.search(clauses.rest)):
                standing.vague = words[0].strip()

    def _turns_to_another_case(self, clauses: Clauses, standing: _Standing) -> bool:
        def cases(phrases: Sequence[Phrase]) -> set[str]:
            return {spelling(c.atoms) for p in phrases for c in p.conditions if c.is_a_case}

        assumed = cases(standing.sure)
        named = cases([*clauses.openers, *clauses.trailing.values()])
        return bool(assumed) and bool(named - assumed or _CASE_WORDS.search(clauses.rest))

    def of(self, sentence: Sentence, index: int) -> Context:
        """For the formula or table at this place of the sentence that was last entered."""
        block, clauses = sentence.block, self.clauses(sentence)
        context, standing = Context(in_proof=block.kind == "proof"), self._standing[block]
        clauses.add_to(context, index)
        clauses.judge(context, index)
        has_own_range = any(condition.kind == "holds" for _, condition in context.sure)
        lead = sentence.lead
        while lead:
            if self._leads_a_list(lead):
                self._add_lead(context, lead)
            lead = lead.lead
        for phrase in standing.sure:
            if phrase not in clauses.others:
                context.take("sentence" if block.kind == "text" else "statement", phrase)
        for phrase in (*standing.lapsed, *standing.carried):
            if not has_own_range or any(condition.is_a_case for condition in phrase.conditions):
                context.excuses.append(phrase.conditions)
        context.unread += standing.unread
        context.vague = context.vague or standing.vague
        if not has_own_range:
            self._add_afterthoughts(context, sentence)
        if block.kind == "statement":
            self._stated.setdefault(block, []).append([condition for _, condition in context.sure])
        elif block.proves and (stated := self._stated.get(block.proves)):
            shared = [condition for condition in stated[0] if all(condition in s for s in stated)]
            context.sure += (("statement", condition) for condition in shared)
            context.excuses += (
                s for s in stated if any(c.is_a_case and c not in shared for c in s)
            )
        elif block.proves and (around := self._standing.get(block.proves)):
            for phrase in around.sure:
                context.take("statement", phrase)
        return context

    def _leads_a_list(self, lead: Sentence) -> bool:
        codes = self.clauses(lead).wording.codes
        return codes[-1] != "." or "following" in codes

    def _add_lead(self, context: Context, lead: Sentence) -> None:
        inner, clauses = Context(), self.clauses(lead)
        clauses.add_to(inner, len(lead.items))
        origin = "sentence" if lead.block.kind == "text" else "statement"
        context.sure += ((origin, condition) for _, condition in inner.sure)
        context.rivals += inner.rivals
        context.everywhere += inner.everywhere
        context.unread += inner.unread
        context.vague, context.flaw = context.vague or inner.vague, context.flaw or inner.flaw
        if re.search("equivalent|one of|either|conditions", clauses.wording.text):
            context.doubt = "it is an item of a list that may not assert it"

    def _add_afterthoughts(self, context: Context, sentence: Sentence) -> None:
        """A range in a sentence of its own, as in "This holds for all c ≥ 5."."""
        sentences = sentence.block.sentences
        at = sentences.index(sentence)
        is_statement = sentence.block.kind == "statement"
        for other in sentences if is_statement else sentences[at + 1 : at + 2]:
            clauses = self.clauses(other)
            if clauses.formulas or clauses.hypothesis or other is sentence.lead:
                continue
            if other.paragraph == sentence.paragraph or is_statement:
                for phrase in clauses.others:
                    is_binding = is_statement or re.search(
                        "(?:holds?|here|valid|true) ", clauses.rest
                    )
                    (context.rivals if is_binding else context.excuses).append(phrase.conditions)
