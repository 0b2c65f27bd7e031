"""What one sentence says about each of its formulas: which conditions govern it, and whether it is
asserted at all. The patterns here match the codes of `phrases`.

A condition is *sure* if the grammar ties it to the formula. Any other that might belong to it
gives a rival reading. A formula is proved on the widest reading, and refuted only on all.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from certify.manuscript.prose.items import Piece
from certify.manuscript.prose.phrases import Condition, Phrase, Wording
from certify.manuscript.tex import commands


def pattern(text: str) -> re.Pattern[str]:
    """It starts only at the start of a code."""
    return re.compile(f"(?<![^ ])(?:{text})")


_PHRASES = 20  # in one sentence, besides those that follow a formula

# Which phrases govern a formula
_VERB = "(?:(?:which )?holds?|(?:is|are) (?:true|valid)|is a bijection|are bijections)"
_UP_TO_TRAILING = re.compile(f"(?:[,;] )*(?:\\( )?(?:{_VERB} (?:, )?)?")
_ENDS_A_CLAUSE = re.compile(r"$|(?:[.,;:)]|and|or|by|since|because|while|but|so|as|where) ")
_LEADS_ON = re.compile("(?:, )?(?:then|we) |, F ")
_LIST_JOINT = re.compile("(?:[,;] )*(?:and )?(?:[,;] )*")
_OPENS_A_CLAUSE = pattern(
    "(?:^|(?:[,;:(]|and|that|then|so|thus|hence|therefore|but|now|first|we|also|while|whereas"
    "|have|holds?|get|obtain|moreover|similarly|finally|indeed|consequently) )$"
    "|following (?:(?!except|not|unlike|but|F )[^ ]+ )*$"
)
_TURN = pattern(
    "(?:while|whereas|but|otherwise|however|general|always|else|although|yet|regardless|fact) "
    "|F (?:[^ ]+ )*(?:; [a-z]|(?:for|if|when|whenever|other|remaining|rest|odd|even|cases?) )"
)
_BEFORE_A_HYPOTHESIS = re.compile("(?:(?:now|we|first|next|throughout|here|also|so|,) )*")
_ASSUMING = ("let", "assume", "suppose", "fix", "set", "put", "assume that", "suppose that")

# Words that may restrict a range, and words that may say where it starts
_NUMBERS = "N|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve"
RESTRICTING = pattern(
    "(?:odd|even|otherwise|parity|large|small|prime|composite|divisible|multiples?|congruent|unless"
    "|except|some|exists?|infinitely|almost|usually|approximately|roughly|asymptotically|modulo) "
)
OTHER_VALUES = pattern(
    "(?:(?:smaller|lower|lesser|other|remaining) (?:V|values?|sizes?|cases?|crossing)|if not) "
)
_EXCEPTING = pattern(
    "(?:except|unless|excluding|barring|save|(?:apart|aside) from|other than|(?:all|every) but) "
)
_STARTING = pattern(
    f"(?:(?:at (?:least|most)|than|up to|from|beyond|exceeds?|above|over) (?:{_NUMBERS})"
    f"|(?:{_NUMBERS}) or (?:more|above|greater|larger|higher|fewer|less)|always"
    "|(?:all|every|each|any) (?:crossing numbers?|sizes?|lengths?|cases|integers?)) "
)
_QUALIFIED = re.compile("(?:an?|not|in|of|such|that|which|whose|with|satisfying|being) ")
_RANGE_GOES_ON = re.compile(
    "(?:, |\\( )?(?:resp|respectively|(?:to|through|and) (?:[XNVD]|all|every|any|above"
    "|beyond|larger|greater|more|odd|even"
    "|higher|up|also|its|multiples|so on|so forth)|[XND]|onwards?|on [.,]|etc|or(?! F| [a-z]+ F)"
    "|(?:in fact|indeed|also|actually) [CN]|- (?:- )?[NXV]|\\+) "
)
_BEFORE_A_CONDITION = {
    "F": pattern(
        "(?:(?:if|when|whenever|assume|suppose|such|provided) (?:that )?|for (?:[a-z]+ )?|\\( )$"
    ),
    "X": pattern("(?:if|when|whenever|provided) (?:that )?$"),
    "V": pattern("(?:(?:if|when|whenever|assume|suppose|let|where) (?:that )?|for (?:[a-z]+ )?)$"),
}
_A_PLAIN_LETTER = re.compile(
    "(?:be|denotes?|is) (?:the|an? (?:integer|number|crossing)) |[-.,:] |$"
)

# Whether a formula is asserted, and whether it is whole
_SUPPOSED = pattern(
    "(?:if|when|whenever|whether|assume|assuming|suppose|such that|with|satisfying|for|provided"
    "|or|either|would|might|could|guess|try|solve|solving|solutions? (?:of|to)|roots? of|not"
    "|unless) "
    "(?:(?:that|have|be|give|imply|then|the|equation|all|every|some) )*$"
    "|(?:if|when|assume|suppose|either) (?:that )?(?:[FCB] (?:, )?(?:and )?)*[FCB] (?:, )?and $"
)
_UNREAL = pattern("(?:would|were|contradiction|contrary|naive|naively|\\?) ")
_NAMED = pattern("(?:recursion|recurrence|relation|equation|condition|inequality|case) $")
_TALKED_ABOUT = re.compile("(?:has|is|does|would|can|may) ")
_DENIED_BEFORE = pattern(
    "(?:no|not|never|nor|neither|cannot|false|fails?|disproves?|refutes?|wrong|incorrect(?:ly)?) "
    "(?:(?![,;:] |so |then |but |hence |thus |we have )[^ ]+ |(?<=do )we have )*$"
)
_DENIED_AFTER = re.compile(
    "(?:, )?(?:which )?(?:(?:does|do|need|can|is|are|will) (?:not|never|no)|cannot|fails?|never"
    "|is (?:false|wrong|incorrect|impossible)|holds for no|for no) "
)
_EQUIVALENCE = pattern("(?:only (?:if|when|for|at)|iff|(?:exactly|precisely) (?:if|when|for)) ")
_LOOSELY = pattern("(?:up to (?!N)|absolute value|leading order|first order|order of magnitude)")
_MODULO = pattern("(?:mod|modulo) ")
_GOES_ON_BEFORE = pattern("(?:twice|half|times|plus|minus|[+/=]|[NXV] -) $")
_GOES_ON_AFTER = re.compile(
    "(?:times|plus|minus|mod|divided|over|squared|more|less|fewer|hundred|thousand|million|percent"
    "|[+/=%]|- [NXV]|\\( mod|\\.[0-9]+) "
)


@dataclass
class Context:
    """All that the text says about one formula."""

    sure: list[tuple[str, Condition]] = field(default_factory=list)  # with origins; nearest first
    # Conditions that may belong to it too. It has to hold under them, if its start is found.
    rivals: list[list[Condition]] = field(default_factory=list)
    # Conditions from further off, which can only keep it from being refuted.
    excuses: list[list[Condition]] = field(default_factory=list)
    # Conditions that are mentioned near it. A start that is found must not lie past their numbers.
    mentioned: list[Condition] = field(default_factory=list)
    further: list[Condition] = field(default_factory=list)  # a second range, after its own
    everywhere: list[str] = field(default_factory=list)  # the letters of "for all $c$"
    unread: list[Piece] = field(default_factory=list)  # conditions that cannot be read
    restricting: str | None = None  # words that may restrict the range
    starting: str | None = None  # words that may say where it starts
    doubt: str | None = None  # why it may not be asserted
    flaw: str | None = None  # why it cannot be read at all
    in_proof: bool = False
    is_plain: bool = False  # its sentence has nothing but the formula and conditions

    def take(self, origin: str, phrase: Phrase) -> None:
        self.sure += ((origin, condition) for condition in phrase.conditions)
        self.everywhere += phrase.everywhere
        self.flaw = self.flaw or phrase.flaw


class Clauses:
    """The phrases of one sentence, sorted by whether they follow a formula or lead up to one."""

    def __init__(self, wording: Wording) -> None:
        self.wording = wording
        self.formulas = [index for index, code in enumerate(wording.codes) if code in ("F", "T")]
        self.trailing: dict[int, Phrase] = {}
        self.others: list[Phrase] = []
        for phrase in wording.phrases:
            before = [index for index in self.formulas if index < phrase.first]
            if before and self._trails(before[-1], phrase):
                self.trailing[before[-1]] = phrase
            else:
                self.others.append(phrase)
            if _RANGE_GOES_ON.match(wording.between(phrase.last, phrase.last + 4)):
                phrase.flaw = "its range goes on in a way that cannot be read"
        self._is_too_long = len(self.others) > _PHRASES
        del self.others[_PHRASES:]
        taken = {n for phrase in wording.phrases for n in range(phrase.first, phrase.last)}
        free = [index for index in range(len(wording.codes)) if index not in taken]
        self.rest = "".join(f"{wording.codes[index]} " for index in free)
        self.unread = {index: piece for index in free for piece in self._unread_condition(index)}

    def _unread_condition(self, index: int) -> Iterator[Piece]:
        """Mathematics after "if" or "for" that is no part of a phrase."""
        wording = self.wording
        item, code = wording.items[index], wording.codes[index]
        if code in _BEFORE_A_CONDITION and isinstance(item, Piece):
            is_plain = code == "V" and _A_PLAIN_LETTER.match(wording.between(index + 1, index + 4))
            before = wording.between(max(index - 4, 0), index)
            if _BEFORE_A_CONDITION[code].search(before) and not (is_plain and "for" not in before):
                yield item

    def _trails(self, formula: int, phrase: Phrase) -> bool:
        gap = self.wording.between(formula + 1, phrase.first)
        if not _UP_TO_TRAILING.fullmatch(gap) or phrase.cue in _ASSUMING:
            return False
        if self.formulas[-1] < phrase.last:
            return True
        after = self.wording.between(phrase.last, phrase.last + 2)
        if ";" in gap or not _ENDS_A_CLAUSE.match(after):
            return False
        return self._is_in_display(formula, phrase) or not (gap and _LEADS_ON.match(after))

    def _is_in_display(self, formula: int, phrase: Phrase) -> bool:
        item, last = self.wording.items[formula], self.wording.items[phrase.last - 1]
        return isinstance(item, Piece) and item.math.start <= last.start < item.math.end

    @cached_property
    def openers(self) -> list[Phrase]:
        """The phrases that open a clause, as in "If c is odd, ..."."""
        cued = (phrase for phrase in self.others if phrase.cue)
        return [p for p in cued if _OPENS_A_CLAUSE.search(self.wording.between(0, p.first))]

    @cached_property
    def cases(self) -> list[Phrase]:
        """Those that follow no formula and say more than a start, as in "Case 1: c odd"."""
        return [p for p in self.others if any(condition.is_a_case for condition in p.conditions)]

    @cached_property
    def hypothesis(self) -> Phrase | None:
        """The phrase of "Let c be odd.", which holds for the sentences after it too."""
        for phrase in self.others[:1]:
            before = self.wording.between(0, phrase.first)
            leads_to_one = not self.formulas and "let " in self.wording.between(phrase.first)
            is_assumed = phrase.cue in _ASSUMING or (phrase.cue == "for" and leads_to_one)
            if is_assumed and _BEFORE_A_HYPOTHESIS.fullmatch(before):
                return phrase
        return None

    @cached_property
    def restricting(self) -> str | None:
        """Words outside the phrases that may restrict a range."""
        wording = self.wording
        afters = (wording.between(p.last, p.last + 1) for p in wording.phrases if p.cue)
        words = RESTRICTING.search(self.rest) or _EXCEPTING.search(self.rest)
        words = words or next(filter(None, map(_QUALIFIED.match, afters)), None)
        return words[0].strip() if words else None

    @cached_property
    def starting(self) -> str | None:
        signs = (self.wording.atoms(n) for n, code in enumerate(self.wording.codes) if code == "X")
        if sign := next((a[0].text for a in signs if a[0].text in commands.RELATIONS), None):
            return sign
        text = self.wording.text
        words = _STARTING.search(self.rest) or OTHER_VALUES.search(text) or _EXCEPTING.search(text)
        return re.sub("[NV]", "...", words[0].strip()) if words else None

    # The conditions of a formula

    def add_to(self, context: Context, index: int) -> None:
        """What the sentence says about the formula there, or about a list that follows it."""
        if self._is_too_long:
            context.flaw = f"its sentence has more than {_PHRASES} phrases of conditions"
            return
        if own := self.trailing.get(index):
            context.take("formula" if self._is_in_display(index, own) else "sentence", own)
        else:
            self._add_shared(context, index)
        self._add_leading(context, index)
        following = next((formula for formula in self.formulas if formula > index), None)
        for phrase in self.others:
            is_left_over = following is None or self._is_tacked_on(phrase)
            if index < phrase.first < (following or phrase.last) and phrase.cue and is_left_over:
                self._add_loose(context, phrase)
                context.further += phrase.conditions if own else ()
        context.excuses += (phrase.conditions for phrase in self.cases if not phrase.cue)
        context.mentioned += self._mentioned(index)
        context.unread += (piece for at, piece in self.unread.items() if at != index)
        context.restricting, context.starting = self.restricting, self.starting

    def _mentioned(self, index: int) -> Iterator[Condition]:
        """Without the conditions that lead up to another formula, if this has its own."""
        for phrase in self.others:
            if index not in self.trailing or "F " not in self.wording.between(phrase.last, index):
                yield from phrase.conditions

    def _is_tacked_on(self, phrase: Phrase) -> bool:
        return bool(re.match("(?:, )?(?:and|;|while|but) ", self.wording.between(phrase.last)))

    def _add_loose(self, context: Context, phrase: Phrase) -> None:
        namings = [c for c in phrase.conditions if c.kind == "names" and not c.is_a_case]
        context.sure += (("sentence", condition) for condition in namings)
        context.everywhere += phrase.everywhere
        if len(namings) < len(phrase.conditions):
            context.rivals.append(phrase.conditions)

    def _add_shared(self, context: Context, index: int) -> None:
        """The conditions after the last formula of a list may be for all of it."""
        last, wording, is_a_list = index, self.wording, True
        for following in self.formulas:
            if following > last and last not in self.trailing:
                is_a_list &= bool(_LIST_JOINT.fullmatch(wording.between(last + 1, following)))
                last = following
        if (phrase := self.trailing.get(last)) is None:
            return
        item = wording.items[index]
        is_plural = re.search("(?:are|hold) ", wording.between(last + 1, phrase.first))
        is_displayed = isinstance(item, Piece) and item.math.is_displayed
        if not is_a_list:
            context.excuses.append(phrase.conditions)
        elif is_plural or (is_displayed and not self._is_in_display(last, phrase)):
            context.take("sentence", phrase)
        else:
            self._add_loose(context, phrase)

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
            is_cut_off = _TURN.search(after) or ("F " in after and index in self.trailing)
            is_sure = is_nearest and _OPENS_A_CLAUSE.search(before) and not is_cut_off
            for phrase in run:
                if is_sure:
                    context.take("sentence", phrase)
                elif is_nearest or "F " not in after or any(c.is_a_case for c in phrase.conditions):
                    self._add_loose(context, phrase)
                else:  # it has had its own formula
                    context.sure += (
                        ("sentence", c) for c in phrase.conditions if c.kind == "names"
                    )
            is_nearest &= all(c.kind == "names" for phrase in run for c in phrase.conditions)

    # Whether it is asserted

    def judge(self, context: Context, index: int) -> None:
        wording, own = self.wording, self.trailing.get(index)
        before = wording.between(max(index - 8, 0), index)
        after = wording.between(index + 1, index + 6)
        after_range = wording.between(own.last, own.last + 5) if own else after
        is_denied = _DENIED_BEFORE.search(wording.between(max(index - 30, 0), index))
        if is_denied or any(map(_DENIED_AFTER.match, (after, after_range))):
            context.flaw = "the text denies it"
        elif _EQUIVALENCE.search(wording.text):
            context.flaw = "its sentence states an equivalence"
        elif _GOES_ON_BEFORE.search(before) or _GOES_ON_AFTER.match(after) or self._runs_on(index):
            context.flaw = "the formula goes on outside its own mathematics"
        elif self._lacks_modulus(index):
            context.flaw = "its sentence has a modulus, which may belong to it"
        elif words := _LOOSELY.search(self.rest):
            context.flaw = f'the text says "{words[0].strip()}", which may change its meaning'
        elif words := _SUPPOSED.search(before) or _UNREAL.search(wording.text):
            context.doubt = f'the text says "{words[0].split()[0]}", and may not assert it'
        elif index in self.unread or after.startswith("or "):
            context.doubt = "it may be a condition or an alternative, and not asserted"
        elif _NAMED.search(before) and _TALKED_ABOUT.match(after):
            context.doubt = "the text speaks of it, and may not assert it"
        fillers = "(?:(?:[F.,:]|we|have|then|holds|that) )*"
        context.is_plain = bool(re.fullmatch(fillers, self.rest))

    def _lacks_modulus(self, index: int) -> bool:
        """Whether one stands in words, near the formula or at the start of its sentence."""
        wording = self.wording
        words = wording.between(0, 3) + wording.between(max(index - 10, 0), index + 10)
        has_one = any(atom.text in (r"\pmod", r"\bmod") for atom in wording.atoms(index))
        return not has_one and bool(_MODULO.search(words))

    def _runs_on(self, index: int) -> bool:
        """Whether it touches more mathematics. Beside a display that need not belong to it."""
        wording, piece = self.wording, self.wording.items[index]
        is_inline = not (isinstance(piece, Piece) and piece.math.is_displayed)
        before, after = (
            wording.between(max(index - 1, 0), index),
            wording.between(index + 1, index + 2),
        )
        if is_inline and self._touches_a_sign(index):
            return True
        if before == "X " and (
            is_inline or wording.atoms(index - 1)[-1].text in commands.OPERATORS
        ):
            return True
        if after in ("F ", "X ", "N ", "V "):
            first = wording.atoms(index + 1)[0].text
            return is_inline or first in commands.OPERATORS or first in commands.OPENING
        return False

    def _touches_a_sign(self, index: int) -> bool:
        """As in `-$a = b$`, `2$a = b$`, `$a = 3$!` and `$a = 3$,000`."""
        wording, piece = self.wording, self.wording.items[index]
        if not isinstance(piece, Piece):
            return False
        before = wording.items[index - 1] if index else piece
        is_led = before.end == piece.math.start and wording.codes[index - 1] in ("N", "-")
        if wording.between(index + 1, index + 3) == ", N ":
            return is_led or wording.items[index + 2].start == piece.math.end + 1
        return is_led or wording.codes[index + 1 : index + 2] == ["!"]
