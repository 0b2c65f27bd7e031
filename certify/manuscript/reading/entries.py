"""The sentences of a manuscript to its formulas, in reading order."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from certify.manuscript.formulas import Formula, Question, Unread
from certify.manuscript.hints import Hint
from certify.manuscript.mathematics import relations, tables, values
from certify.manuscript.mathematics.expressions import Expressions, Local
from certify.manuscript.mathematics.names import Names
from certify.manuscript.mathematics.relations import Claims
from certify.manuscript.prose.contexts import Contexts
from certify.manuscript.prose.items import Math, Piece, Sentence, Table
from certify.manuscript.prose.phrases import NAMING, Wording
from certify.manuscript.reading import cases, maps
from certify.manuscript.reading.definitions import Definitions
from certify.manuscript.reading.maps import Arrow, ChangeTable, Domains
from certify.manuscript.reading.questions import Setting, question
from certify.manuscript.tex.atoms import SYMBOL, Atom, extent, spelling
from certify.manuscript.tex.sources import Sources

_UNLISTED = re.compile(
    "(?<![^ ])(?:not (?:listed|shown|in the table)|unlisted"
    "|(?:other|remaining) (?:vector|tuple|case))"
)
_HAS_A_NUMBER = "(?:has|have|is|of) (?:a |the )?(?:change |value )?(?:of )?N [.;]"
_TENDS = "(?:approach(?:es)?|tends? to|converges? to|goes to|go to)"
_LIMIT_IN_WORDS = re.compile(
    "(?:^|(?<=[,:] )|(?<=where )|(?<=then )|(?<=that ))X (?:and X (?=approach |tend |converge ))?"
    f"{_TENDS} [NX] as (?:L|V {_TENDS} infinity) "
)
_SEARCHED = 200  # values of c among which one is sought for a cell that is headed by d


@dataclass(frozen=True)
class _Spot:
    """An item of a sentence."""

    sentence: Sentence
    wording: Wording
    index: int
    math: Math


class Entries:
    def __init__(self, names: Names, sources: Sources, hints: Sequence[Hint]) -> None:
        self.names, self.sources = names, sources
        self.labelled = [hint for hint in hints if hint.label is not None]
        self.contexts, self.definitions = Contexts(names), Definitions(names)
        self.domains = Domains(
            {hint.subject: hint.value for hint in hints if hint.kind == "domain"}
        )
        self.formulas: list[Formula] = []
        self._with_entry: set[Math] = set()
        self._bijections: set[str] = set()  # the maps called so, until their arrow is met
        self._neighbours: dict[Sentence, tuple[str, str]] = {}
        self._unlisted: list[_Spot] = []  # what is said about the rows that a table does not list
        self._change_tables: list[tuple[_Spot, ChangeTable]] = []

    def of(self, sentences: Sequence[Sentence]) -> list[Formula]:
        wordings = [self.contexts.clauses(sentence).wording for sentence in sentences]
        self._bijections = {name for w in wordings for name in maps.called_bijections(w)}
        texts = ["", *(wording.text for wording in wordings), ""]
        self._neighbours = {s: (texts[n], texts[n + 2]) for n, s in enumerate(sentences)}
        for sentence, wording in zip(sentences, wordings, strict=True):
            self.contexts.enter(sentence)
            self._sentence(sentence, wording)
            self.contexts.leave(sentence)
        self._rows_not_listed(sentences)
        order = {file.name: number for number, file in enumerate(self.sources.files)}
        return sorted(
            self.formulas, key=lambda f: (order[f.place.file], f.place.line, f.place.column)
        )

    def _sentence(self, sentence: Sentence, wording: Wording) -> None:
        self.definitions.enter(sentence.block)
        spots = [
            _Spot(sentence, wording, index, item.math)
            for index, item in enumerate(sentence.items)
            if isinstance(item, Piece | Table)
        ]
        for spot in spots:  # "where d = ..." may follow the formula that uses d
            before = wording.between(max(spot.index - 1, 0), spot.index)
            if wording.codes[spot.index] == "B" and re.fullmatch(f"({NAMING}|,|and) ", before):
                self.definitions.name(atoms := wording.atoms(spot.index))
                self._add(spot, atoms)
        for spot in spots:
            item = sentence.items[spot.index]
            if isinstance(item, Table):
                self._table(spot, item)
            elif isinstance(item, Piece) and wording.codes[spot.index] == "F":
                self._piece(spot, item)
        for match in _LIMIT_IN_WORDS.finditer(wording.text) if " as " in wording.text else ():
            self._limits_in_words(spots, *(wording.text.count(" ", 0, n) for n in match.span()))
        for spot in spots:
            if spot.math.is_displayed and spot.math not in self._with_entry:
                self._add(spot, [_over(spot.math)], reason="it states no equation or inequality")

    # Entries

    def _add(
        self,
        spot: _Spot,
        atoms: Sequence[Atom],
        asked: Question | None = None,
        reason: str | None = None,
    ) -> None:
        place, math, block = self.sources.place(*extent(atoms)), spot.math, spot.sentence.block
        whole = self.sources.place(math.start, math.end)
        label = math.label or block.label
        labels = math.label, block.label, block.proves and block.proves.label, block.section
        within = tuple(filter(None, labels))
        self.formulas.append(
            Formula(place, label, asked, reason, whole, math.is_displayed, block.kind, within)
        )
        self._with_entry.add(math)

    def _ask(self, spot: _Spot, atoms: Sequence[Atom], ask: Callable[[], Question]) -> None:
        try:
            self._add(spot, atoms, ask())
        except Unread as error:
            self._add(spot, atoms, reason=str(error))
        except RecursionError:
            self._add(spot, atoms, reason="it is nested too deeply")

    def _hint(self, spot: _Spot, kind: str) -> str | None:
        labels = spot.math.label, spot.sentence.block.label
        labelled = (hint for label in labels for hint in self.labelled if hint.label == label)
        hints = (*spot.sentence.hints, *labelled, *spot.sentence.block.hints)
        return next((hint.value for hint in hints if hint.kind == kind), None)

    def _setting(self, spot: _Spot, atoms: Sequence[Atom]) -> Setting:
        context = self.contexts.of(spot.sentence, spot.index)
        return Setting(
            self.names, context, self.definitions.bound(atoms), self._hint(spot, "range")
        )

    # Formulas

    def _piece(self, spot: _Spot, piece: Piece) -> None:
        own = piece.atoms[piece.borrowed :]
        atoms = self.names.rewritten(piece.atoms)
        setting = self._setting(spot, atoms)
        setting.context.flaw = piece.flaw or setting.context.flaw
        try:
            if self.definitions.change(atoms):
                self._add(spot, own)
            elif self._is_about_unlisted_rows(spot, atoms):
                self._unlisted.append(spot)
            elif spot.wording.between(spot.index + 1, spot.index + 3) == "as L ":
                self._limit_by_arrow(spot, atoms, setting)
            elif arrow := Arrow.of(atoms):
                self._arrow(spot, arrow, own, setting)
            else:
                self._chain(spot, atoms, own, setting)
        except Unread as error:
            self._add(spot, own, reason=str(error))

    def _chain(self, spot: _Spot, atoms: list[Atom], own: list[Atom], setting: Setting) -> None:
        for number, link in enumerate(relations.links(atoms)):
            shown = [link.relation, *link.right] if number or len(own) < len(atoms) else link.atoms
            if not number and self.definitions.introduces(link, spot.wording, spot.index, setting):
                self._add(spot, shown)
                setting = replace(setting, bound=self.definitions.bound(atoms))
                continue
            for branch in cases.branches(link, setting, spot.math):
                translate = partial(relations.claims, branch.link)
                self._ask(
                    spot, branch.atoms or shown, partial(question, branch.setting, atoms, translate)
                )

    def _limit_by_arrow(self, spot: _Spot, atoms: list[Atom], setting: Setting) -> None:
        arrow = Arrow.of(atoms)
        if arrow is None or arrow.function:
            raise Unread("only a limit is read before the words `as ... tends to infinity`")
        self._limit(spot, arrow.source, arrow.target, spot.wording.atoms(spot.index + 2), setting)

    def _limits_in_words(self, spots: list[_Spot], first: int, last: int) -> None:
        """ "ε(c) approaches 0 as c tends to infinity"."""
        wording = spots[0].wording
        value = wording.codes.index("as", first) - 1
        going = wording.atoms(value + 2)
        if len(going) == 1:
            going = [*going, *(replace(_over(spots[0].math), text=t) for t in (r"\to", r"\infty"))]
        for spot in spots:
            if first <= spot.index < value:
                operand = wording.atoms(spot.index)
                self._limit(
                    spot, operand, wording.atoms(value), going, self._setting(spot, operand)
                )

    def _limit(
        self,
        spot: _Spot,
        operand: list[Atom],
        value: list[Atom],
        going: list[Atom],
        setting: Setting,
    ) -> None:
        def translate(read: Expressions) -> Claims:
            return Claims((relations.limit(operand, value, going, read),))

        self._ask(spot, [*operand, *value], partial(question, setting, operand, translate))

    def _arrow(self, spot: _Spot, arrow: Arrow, own: list[Atom], setting: Setting) -> None:
        with suppress(Unread):
            self.domains.declare(arrow, setting)
        before, after = self._neighbours[spot.sentence]
        name, sentence = spelling(arrow.function), spot.wording.text
        if maps.is_said_to_be_a_bijection(before, sentence, after) or name in self._bijections:
            self._bijections.discard(name)
            translate = partial(arrow.claims, self._hint(spot, "map"), sentence)
            self._ask(spot, own, partial(question, setting, own, translate))
        elif arrow.function and re.search("(?<![^ ])(let|defined?|consider) ", sentence):
            self._add(spot, own)
        else:
            self._add(spot, own, reason="the text does not call it a bijection")
        for side in (arrow.source, arrow.target):
            self._chain(spot, side, side, setting)

    # Tables

    def _table(self, spot: _Spot, table: Table) -> None:
        atoms = [atom for row in table.rows for cell in row for atom in cell]
        setting = self._setting(spot, atoms)
        setting.context.flaw = setting.context.doubt = None  # the words around are not about it
        try:
            if (cells := tables.value_cells(table.rows)) is not None:
                columns = []
            elif (columns := tables.changes(table.rows, self.definitions.changes) or []) == []:
                raise Unread("it is neither a table of values nor a table of changes")
        except Unread as error:
            self._add(spot, [_over(table)], reason=str(error))
            return
        for cell in cells or ():
            self._ask(spot, cell.atoms, partial(self._cell, cell, setting))
        for changes in columns:
            self._change_tables.append(
                (spot, questions := ChangeTable(changes, setting, self.domains))
            )
            self._with_entry.add(spot.math)
            for row in changes.rows:
                if row.source is not None:
                    self._ask(spot, row.atoms, partial(questions.row, row))

    def _cell(self, cell: tables.Cell, setting: Setting) -> Question:
        """If the table is by d = (c-1)/2 and its headings have c, that is solved for."""
        bound = {**setting.bound, cell.variable: values.integer(cell.value or 0)}
        if isinstance(local := setting.reader().bound.get(cell.variable), Local):
            (read := setting.reader()).number(local.body)
            for variable, value in ((v, n) for v in read.variables for n in range(_SEARCHED)):
                trial = replace(setting, bound={variable: values.integer(value)})
                if trial.reader().number(local.body).constant == cell.value:
                    bound[variable] = values.integer(value)
                    break

        def translate(read: Expressions) -> Claims:
            claims = relations.claims(cell.link(read), read)
            if not read.has_met(cell.variable) and len(bound) == len(setting.bound) + 1:
                raise Unread(f"its heading does not depend on `{cell.variable}`")
            return claims

        return question(replace(setting, bound=bound), cell.heading, translate)

    def _is_about_unlisted_rows(self, spot: _Spot, atoms: list[Atom]) -> bool:
        heading = spelling(atoms).partition("=")[0].strip()
        return heading in self.definitions.changes and bool(_UNLISTED.search(spot.wording.text))

    def _rows_not_listed(self, sentences: Sequence[Sentence]) -> None:
        """Their value stands in a row "otherwise", in a sentence near the table, or in a hint."""
        used: set[int] = set()
        for spot, table in self._change_tables:
            heading, block = table.changes.heading, spot.sentence.block
            for row in table.changes.rows:
                if row.source is None:
                    self._rest(spot, row.atoms, row.value, table, row.function)
            formulas = [
                other
                for other in self._unlisted
                if other.sentence.block is block
                and spelling(other.wording.atoms(other.index)).startswith(f"{heading}=")
            ]
            if formulas:
                nearest = min(formulas, key=lambda other: abs(other.math.start - spot.math.start))
                atoms = nearest.wording.atoms(nearest.index)
                value = atoms[[atom.text for atom in atoms].index("=") + 1 :]
                used.add(id(nearest))
                self._rest(nearest, atoms, value, table)
            elif value := self._unlisted_in_words(spot):
                self._rest(spot, value, value, table)
            elif (hinted := self._hint(spot, "otherwise")) is not None:
                self._rest(spot, [_over(spot.math)], hinted, table)
        for spot in self._unlisted:
            if id(spot) not in used:
                self._add(spot, spot.wording.atoms(spot.index), reason="its table cannot be read")

    def _unlisted_in_words(self, spot: _Spot) -> list[Atom]:
        """The number in "any vector that is not listed has 0", near the table."""
        sentences = spot.sentence.block.sentences
        at = sentences.index(spot.sentence)
        is_statement = spot.sentence.block.kind == "statement"
        for sentence in sentences if is_statement else sentences[max(at - 2, 0) : at + 3]:
            wording = self.contexts.clauses(sentence).wording
            said = re.search(_HAS_A_NUMBER, wording.text)
            if said and _UNLISTED.search(wording.text) and wording.codes.count("N") == 1:
                return wording.atoms(wording.codes.index("N"))
        return []

    def _rest(
        self,
        spot: _Spot,
        atoms: list[Atom],
        value: list[Atom] | str,
        table: ChangeTable,
        function: Sequence[Atom] = (),
    ) -> None:
        try:
            read = table.setting.reader()
            text = value if isinstance(value, str) else read.number(value).text
            for name in [read.map(function)] if function else table.functions():
                self._ask(spot, atoms, partial(table.rest, name, text))
        except Unread as error:
            self._add(spot, atoms, reason=str(error))


def _over(stretch: Math | Table) -> Atom:
    """An atom that has its extent."""
    return Atom(SYMBOL, "", stretch.start, stretch.end)
