"""The entries of tables: each cell of values, each row of changes, and the rows not listed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from certify.manuscript.formulas import Question, Range, Unread
from certify.manuscript.mathematics import relations, tables
from certify.manuscript.mathematics.expressions import Expressions, Local
from certify.manuscript.mathematics.relations import Claims
from certify.manuscript.mathematics.values import Number
from certify.manuscript.prose.clauses import pattern
from certify.manuscript.prose.items import Table
from certify.manuscript.prose.phrases import Wording
from certify.manuscript.reading.maps import ChangeTable
from certify.manuscript.reading.questions import Setting, question
from certify.manuscript.reading.record import Record, Spot, all_of
from certify.manuscript.tex import commands
from certify.manuscript.tex.atoms import Atom, spelling

_UNLISTED = pattern(
    "not (?:listed|shown|in the table|appear)|unlisted|omitted|(?:all|any|every) others? "
    "|(?:other|remaining) (?:vector|tuple|case)"
)
_HAS_A_NUMBER = pattern("(?:has|have|is|of|by) (?:a |the )?(?:change |value )?(?:of )?N [.;]")
_HAS_NO_CHANGE = pattern("(?:unchanged|no change|not change|zero) [.;]")
_SEARCHED = 200  # values of c among which one is sought for a cell that is headed by d
_NEAR = 2  # sentences, outside a statement


class Tables:
    def __init__(self, record: Record) -> None:
        self.record = record
        self._changes: list[tuple[Spot, ChangeTable]] = []
        self._unlisted: list[Spot] = []  # formulas about the rows that a table does not list

    def read(self, spot: Spot, table: Table) -> None:
        record = self.record
        setting = record.setting(spot, [a for row in table.rows for cell in row for a in cell])
        if (cells := tables.value_cells(table.rows)) is not None:
            for cell in cells:
                record.ask(spot, cell.atoms, partial(_of_cell, cell, setting))
            return
        if (columns := tables.changes(table.rows, record.definitions.changes)) is None:
            raise Unread("it is neither a table of values nor a table of changes")
        for changes in columns:
            questions = ChangeTable(changes, setting, record.domains)
            self._changes.append((spot, questions))
            for row in changes.rows:
                if row.source is None:
                    self._rest(spot, row.atoms, row.value, questions, row.function)
                else:
                    record.ask(spot, row.atoms, partial(questions.row, row))

    def takes(self, spot: Spot) -> bool:
        r"""Keep the `\Delta w = 0` of "for any vector that is not listed" until the end."""
        if _heading(spot) in self.record.definitions.changes and _UNLISTED.search(
            spot.wording.text
        ):
            self._unlisted.append(spot)
            return True
        return False

    def finish(self) -> None:
        """The value of the rows not listed stands in a sentence near the table, or in a hint."""
        unused = dict.fromkeys(self._unlisted)
        for spot, table in self._changes:
            said = [
                other for other in self._unlisted if other.sentence.block is spot.sentence.block
            ]
            said = [other for other in said if _heading(other) == table.changes.heading]
            if said:
                nearest = min(said, key=lambda other: abs(other.math.start - spot.math.start))
                sign = [atom.text for atom in nearest.atoms].index("=")
                unused.pop(nearest, None)
                self._rest(nearest, nearest.atoms, nearest.atoms[sign + 1 :], table)
            elif all(row.source is not None for row in table.changes.rows):
                self._rest_in_words(spot, table)
        for spot in unused:
            self.record.add(spot, spot.atoms, reason="its table cannot be read")

    def _rest_in_words(self, spot: Spot, table: ChangeTable) -> None:
        """As in "any vector that is not listed has 0"."""
        wording, hinted = self._sentence_on_the_rest(spot), self.record.hint(spot, "otherwise")
        if wording and _HAS_A_NUMBER.search(wording.text) and wording.codes.count("N") == 1:
            value = wording.atoms(wording.codes.index("N"))
            self._rest(spot, value, value, table)
        elif wording and _HAS_NO_CHANGE.search(wording.text):
            self._rest(spot, all_of(spot.math), "0", table)
        elif hinted is not None:
            self._rest(spot, all_of(spot.math), hinted, table)
        elif wording:
            reason = "the change of the tuples that it does not list cannot be read; give it with"
            self.record.add(spot, all_of(spot.math), reason=f"{reason} `certify: otherwise 0`")

    def _sentence_on_the_rest(self, spot: Spot) -> Wording | None:
        sentences = spot.sentence.block.sentences
        if spot.sentence.block.kind != "statement":
            at = sentences.index(spot.sentence)
            sentences = sentences[max(at - _NEAR, 0) : at + _NEAR + 1]
        wordings = (self.record.contexts.clauses[sentence].wording for sentence in sentences)
        return next((wording for wording in wordings if _UNLISTED.search(wording.text)), None)

    def _rest(
        self,
        spot: Spot,
        atoms: list[Atom],
        value: list[Atom] | str,
        table: ChangeTable,
        function: Sequence[Atom] = (),
    ) -> None:
        try:
            read = table.setting.reader()
            text = value if isinstance(value, str) else read.number(value).text
            for name in [read.map(function)] if function else table.functions():
                self.record.ask(spot, atoms, partial(table.rest, name, text))
        except Unread as error:
            self.record.add(spot, atoms, reason=str(error))


def _heading(spot: Spot) -> str:
    heading, sign, _ = spelling(spot.atoms).partition("=")
    return heading.strip() if sign and any(atom.text == "=" for atom in spot.atoms) else ""


def _of_cell(cell: tables.Cell, setting: Setting) -> Question:
    """Its range is one value of the variable."""
    if cell.value is None:
        raise Unread(f"its value of `{cell.variable}` is no integer")
    letter, value = _solved(cell.variable, cell.value, setting)
    variable = commands.LETTERS.get(letter, letter)

    def translate(read: Expressions) -> Claims:
        claims = relations.claims(cell.link(read), read)
        if not read.times_met(letter):
            raise Unread(f"its heading does not depend on `{cell.variable}`")
        return claims

    bound = {**setting.bound, letter: Number(variable, constant=Fraction(value))}
    asked = question(replace(setting, bound=bound), cell.heading, translate)
    conditions = (f"{variable} == {value}", *asked.range.conditions)
    variables = (variable, *asked.variables)
    return replace(asked, variables=variables, range=Range(conditions, "formula", True), rivals=())


def _solved(letter: str, value: int, setting: Setting) -> tuple[str, int]:
    """If a table is by d = (c-1)/2, the c at which d has this value."""
    if not isinstance(local := setting.reader().bound.get(letter), Local):
        return letter, value
    (read := setting.reader()).number(local.body)
    for variable in read.variables:
        for size in range(_SEARCHED):
            trial = replace(setting, bound={variable: Number(variable, constant=Fraction(size))})
            if trial.reader().number(local.body).constant == value:
                return variable, size
    raise Unread(f"no size was found at which `{letter}` is {value}")
