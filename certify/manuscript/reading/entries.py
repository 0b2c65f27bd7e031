"""The sentences of a manuscript to its formulas."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from certify.manuscript.formulas import Formula, Unread
from certify.manuscript.mathematics import laws, relations
from certify.manuscript.mathematics.expressions import Expressions
from certify.manuscript.mathematics.relations import Claims
from certify.manuscript.prose.items import Piece, Sentence, Table
from certify.manuscript.prose.phrases import NAMING, Wording
from certify.manuscript.reading import cases, maps
from certify.manuscript.reading.maps import Arrow
from certify.manuscript.reading.questions import Setting, question
from certify.manuscript.reading.record import Record, Spot, all_of
from certify.manuscript.reading.tables import Tables
from certify.manuscript.tex.atoms import SYMBOL, Atom, spelling
from certify.manuscript.tex.commands import CLOSING, OPENING, RELATIONS

_TENDS = "(?:approach(?:es)?|tends? to|converges? to|goes to|go to)"
_LIMIT_IN_WORDS = re.compile(
    "(?:^|(?<=[,:] )|(?<=where )|(?<=then )|(?<=that ))X (?:and X (?=approach |tend |converge ))?"
    f"{_TENDS} [NX] as (?:L|V {_TENDS} infinity) "
)
_IN_DISTRIBUTION = re.compile("in distribution as L ")
_INVERSE = re.compile("(?:^|, )the map [XV] is the inverse of $")
_TO_INFINITY = [Atom(SYMBOL, text, 0, 0) for text in (r"\to", r"\infty")]


def formulas_of(sentences: Sequence[Sentence], record: Record) -> tuple[Formula, ...]:
    wordings = [record.contexts.clauses[sentence].wording for sentence in sentences]
    entries = _Entries(record, wordings)
    for number, sentence in enumerate(sentences):
        record.contexts.enter(sentence)
        record.definitions.enter(sentence.block)
        entries.read(sentence, number)
        record.contexts.leave(sentence)
    entries.tables.finish()
    return record.formulas()


class _Entries:
    def __init__(self, record: Record, wordings: Sequence[Wording]) -> None:
        self.record, self.wordings, self.tables = record, wordings, Tables(record)
        # The maps that are called bijections somewhere, until their arrow is met.
        self._bijections = {name for w in wordings for name in maps.called_bijections(w)}
        self._neighbours = "", ""  # the codes of the sentences before and after the one in hand

    def read(self, sentence: Sentence, number: int) -> None:
        record, wording = self.record, self.wordings[number]
        before, after = self.wordings[number - 1 : number], self.wordings[number + 1 : number + 2]
        self._neighbours = "".join(w.text for w in before), "".join(w.text for w in after)
        items = enumerate(sentence.items)
        spots = [
            Spot(sentence, wording, n, i.math) for n, i in items if isinstance(i, Piece | Table)
        ]
        # What follows "where" is read first, since the formula before it may need that name.
        spots.sort(key=lambda spot: (wording.codes[spot.index] != "B", not _follows(spot, "where")))
        for spot in spots:
            try:
                self._item(spot)
            except (Unread, RecursionError) as error:
                item = sentence.items[spot.index]
                reason = str(error) if isinstance(error, Unread) else "it is nested too deeply"
                record.add(
                    spot, all_of(item) if isinstance(item, Table) else _own(spot), None, reason
                )
        for match in _LIMIT_IN_WORDS.finditer(wording.text) if " as " in wording.text else ():
            first = wording.text.count(" ", 0, match.start())
            self._limits_in_words(spots, first, wording.codes.index("as", first) - 1)
        for spot in spots:
            if spot.math.is_displayed and spot.math not in record.places and _is_last(spot):
                record.add(spot, all_of(spot.math), reason="it states no equation or inequality")

    def _item(self, spot: Spot) -> None:
        item, code = spot.sentence.items[spot.index], spot.wording.codes[spot.index]
        if isinstance(item, Table):
            self.tables.read(spot, item)
        elif code == "B" and _follows(spot, f"{NAMING}|,|and"):
            self.record.definitions.name(spot.atoms)
            self.record.add(spot, spot.atoms)
        elif code == "F" and isinstance(item, Piece) and not self.tables.takes(spot):
            self._piece(spot, item)
        elif code in "XV" and _is_described(spot):
            self.record.definitions.forget(spot.atoms[0])
        elif code == "X" and not spot.math.is_displayed:
            _refuse_hidden_relation(spot)

    def _piece(self, spot: Spot, piece: Piece) -> None:
        atoms = self.record.names.rewritten(piece.atoms)
        setting = self.record.setting(spot, atoms)
        setting.context.flaw = piece.flaw or setting.context.flaw
        arrow = Arrow.of(atoms)
        if self.record.definitions.change(atoms):
            self.record.add(spot, atoms)
        elif (
            arrow and not arrow.function and spot.wording.codes[spot.index + 1 :][:2] == ["as", "L"]
        ):
            going = spot.wording.atoms(spot.index + 2)
            self._limit(spot, arrow.source, arrow.target, going, setting)
        elif arrow and _IN_DISTRIBUTION.match(spot.wording.between(spot.index + 1)):
            if arrow.function or setting.member is None:
                raise Unread("the text does not say which tuples the limit law is about")
            going, members = spot.wording.atoms(spot.index + 4), list(setting.member.atoms[2:])
            law = partial(laws.claims, arrow.source, arrow.target, going, members)
            self.record.ask(spot, atoms, partial(question, setting, atoms, law))
        elif arrow and _INVERSE.search(spot.wording.between(0, spot.index)):
            inverse = partial(arrow.inverse, spot.wording.atoms(spot.index - 5))
            self.record.ask(spot, atoms, partial(question, setting, atoms, inverse))
        elif arrow:
            self._arrow(spot, arrow, setting)
        else:
            self._chain(spot, atoms, setting, is_continued=bool(piece.borrowed))

    def _chain(
        self, spot: Spot, atoms: list[Atom], setting: Setting, *, is_continued: bool = False
    ) -> None:
        """A link after the first is shown from its sign on."""
        record = self.record
        for number, link in enumerate(relations.links(atoms)):
            shown = [link.relation, *link.right] if number or is_continued else link.atoms
            if not number and record.definitions.introduces(
                link, spot.wording, spot.index, setting
            ):
                record.add(spot, shown)
                setting = replace(setting, bound=record.definitions.bound(atoms))
                continue
            for branch in cases.branches(link, setting, spot.math):
                translate = partial(relations.claims, branch.link)
                asked = partial(question, branch.setting, atoms, translate)
                record.ask(spot, branch.atoms or shown, asked)

    def _limits_in_words(self, spots: list[Spot], first: int, value: int) -> None:
        """As in "ε(c) approaches 0 as c tends to infinity"."""
        wording = spots[0].wording
        going = wording.atoms(value + 2)
        going = going + _TO_INFINITY if len(going) == 1 else going
        for spot in spots:
            if first <= spot.index < value:
                setting = self.record.setting(spot, spot.atoms)
                self._limit(spot, spot.atoms, wording.atoms(value), going, setting)

    def _limit(
        self,
        spot: Spot,
        operand: list[Atom],
        value: list[Atom],
        going: list[Atom],
        setting: Setting,
    ) -> None:
        def translate(read: Expressions) -> Claims:
            return Claims((relations.limit(operand, value, going, read),))

        self.record.ask(spot, [*operand, *value], partial(question, setting, operand, translate))

    def _arrow(self, spot: Spot, arrow: Arrow, setting: Setting) -> None:
        record, (before, after) = self.record, self._neighbours
        with suppress(Unread):
            record.domains.declare(arrow, setting)
        name, sentence = spelling(arrow.function), spot.wording.text
        if maps.is_said_to_be_a_bijection(before, sentence, after) or name in self._bijections:
            self._bijections.discard(name)
            translate = partial(arrow.claims, record.hint(spot, "map"), sentence)
            record.ask(spot, spot.atoms, partial(question, setting, spot.atoms, translate))
        elif arrow.function and re.search("(?<![^ ])(let|defined?|consider) ", sentence):
            record.add(spot, spot.atoms)
        else:
            record.add(spot, spot.atoms, reason="the text does not call it a bijection")
        for side in (arrow.source, arrow.target):
            self._chain(spot, side, setting)


def _follows(spot: Spot, words: str) -> bool:
    return bool(spot.index and re.fullmatch(words, spot.wording.codes[spot.index - 1]))


def _is_described(spot: Spot) -> bool:
    """As in "let $G(c)$ be the genus"."""
    after = spot.wording.between(spot.index + 1, spot.index + 3)
    return _follows(spot, "let|and") and bool(re.match("be the |denotes? ", after))


def _refuse_hidden_relation(spot: Spot) -> None:
    """Mathematics that seems to state nothing, because of how it is typed."""
    texts, wording = [atom.text for atom in spot.atoms], spot.wording
    depth = sum((text in OPENING) - (text in CLOSING) for text in texts)
    if depth and not RELATIONS.isdisjoint(texts):
        raise Unread("its brackets do not balance")
    if spot.index + 1 < len(wording.codes) and spelling(wording.atoms(spot.index + 1)) in RELATIONS:
        raise Unread("the formula goes on outside its own mathematics")


def _own(spot: Spot) -> list[Atom]:
    """Without what it has borrowed from the line before."""
    item = spot.sentence.items[spot.index]
    return item.atoms[item.borrowed :] if isinstance(item, Piece) else spot.atoms


def _is_last(spot: Spot) -> bool:
    """Whether no later sentence goes on with its display."""
    sentences = spot.sentence.block.sentences
    following = sentences[sentences.index(spot.sentence) + 1 :][:1]
    return not any(spot.math.start < later.items[0].start < spot.math.end for later in following)
