"""The report on a manuscript: each verdict at its formula, its branch, its row or its cell."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path

from certify import library
from certify.editor.files import lines_of
from certify.editor.jobs import Answers
from certify.editor.reading import questions, translations
from certify.editor.reading.document import Document
from certify.editor.reading.questions import Decision
from certify.editor.records import Fix, Heading, Mark, Problem, Report, Span
from certify.manuscript.deciding import unasked
from certify.manuscript.formulas import STATUSES, Formula
from certify.manuscript.reading.document import read
from certify.manuscript.tex.sources import Place
from certify.report import outline
from certify.syntax import InputError, Module, load_bundled
from certify.syntax.errors import nearest
from certify.syntax.text import source
from certify.syntax.text.catalog import homes

_AT_LEAST = r"(?:\\geqslant|\\geq|\\ge|>=|≥)"


class ManuscriptFile(Document):
    def __init__(self, file: str, imported: dict[Path, Module], scope: Sequence[str]) -> None:
        super().__init__(file)
        self._formulas: Sequence[Formula] = ()
        try:
            self.modules = [load_bundled("two_bridge"), *imported.values()]
            given = library.modules(scope, imported)
            manuscript = read(file, given, loaded=imported, memory=translations.memory)
        except InputError as error:
            self.errors = error.errors
            return
        self.modules, self._formulas = manuscript.scope, manuscript.formulas
        self._texts = {name: lines_of(name, source.read(Path(name))) for name in manuscript.files}

    def importing(self, module: str) -> Fix:
        hints = (n for n, line in enumerate(self.lines, 1) if re.match(r"\s*%\s*certify:", line))
        start = next(hints, 1), 1
        comment = f"% certify: import {module}"
        return Fix(f"Add `{comment}`", Span(self.file, start, start), f"{comment}\n")

    def misspelt(self, error: InputError, span: Span, near: str) -> Span | None:
        """The caret of a hint stands at its `%`."""
        line, column = span.start
        matches = re.compile(r"[\w.:-]*\w").finditer(error.source, column - 1)
        words = {match[0]: match for match in matches if match[0] != "certify"}
        if (word := words.get(nearest(near, words, 0.5))) is None:
            return None
        return Span(span.file, (line, word.start() + 1), (line, word.end() + 1))

    def verdicts(self, report: Report, answers: Answers) -> str:
        asked = dict.fromkeys(formula.question for formula in self._formulas if formula.question)
        decisions = questions.for_scope(tuple(self.modules)).decided(asked, answers)
        counts: Counter[str] = Counter()
        for formula in self._formulas:
            if formula.question:
                decision = decisions[formula.question]
            else:
                decision = Decision(unasked(formula).status, (formula.reason or "",))
            counts[decision.status] += 1
            self._show(report, formula, decision)
        parts = (f"{counts[status]} {status}" for status in STATUSES if status != "definition")
        return (
            f"{outline.count(counts.total() - counts['definition'], 'formula')}: {', '.join(parts)}"
        )

    def headings(self) -> Iterator[Heading]:
        """The labels of the equations, tables and statements that hold formulas."""
        labelled = {own.label: own for own in reversed(self._formulas) if own.label}
        for label, formula in reversed(labelled.items()):
            place = formula.whole or formula.place
            yield Heading(label, "equation", " ".join(place.tex.split())[:60], _span(place))

    def _show(self, report: Report, formula: Formula, decision: Decision) -> None:
        status, span = decision.status, _span(formula.place)
        if status not in ("definition", "unread"):
            report.marks.append(Mark(status, span))
        if status != "definition" and decision.remarks:
            message = f"{status}: " + "\n".join(decision.remarks)
            fixes = [*self._naming(formula), *self._narrowing(formula, decision.holds_from)]
            kind = "note" if status == "proved" else status
            report.problems.append(Problem(kind, span, message, tuple(fixes)))

    def _naming(self, formula: Formula) -> Iterator[Fix]:
        """For a name that is not defined: the bundled file that has it, or else a near name."""
        if not (unknown := re.match(r"`(\w+)` is not defined", formula.reason or "")):
            return
        word, place = unknown[1], formula.place
        if modules := _homes(word):
            yield self.importing(modules[0])
        elif len(word) > 2 and (near := _nearest(word, tuple(self.modules))):
            for number, line in enumerate(place.tex.split("\n"), place.line):
                if match := re.search(rf"(?<![\\A-Za-z]){word}(?![A-Za-z])", line):
                    first = place.column if number == place.line else 1
                    ends = ((number, first + offset) for offset in match.span())
                    yield Fix(f"Change to `{near}`", Span(os.path.abspath(place.file), *ends), near)

    def _narrowing(self, formula: Formula, start: int | None) -> Iterator[Fix]:
        """Changes the printed bound that stands nearest, and says in which line that is."""
        if start is None or not (formula.question and formula.question.variables):
            return
        variable, place = formula.question.variables[0], formula.place
        for condition in formula.question.range.conditions:
            if not (bound := re.fullmatch(rf"{re.escape(variable)} (>=?) (\d+)", condition)):
                continue
            sign = _AT_LEAST if bound[1] == ">=" else ">"
            pattern = rf"(?<![A-Za-z]){re.escape(variable)}\s*{sign}\s*\{{?({bound[2]})(?!\d)"
            printed = [
                Span(os.path.abspath(place.file), (n, match.start(1) + 1), (n, match.end(1) + 1))
                for n, line in enumerate(self._texts[place.file], 1)
                for match in re.finditer(pattern, line)
                if n <= place.line or formula.question.range.origin in ("formula", "sentence")
            ]
            if span := min(printed, key=lambda s: abs(s.start[0] - place.line), default=None):
                title = f"State it for {variable} >= {start}, in line {span.start[0]}"
                yield Fix(title, span, str(start - (bound[1] == ">")))


@lru_cache(1_000)
def _homes(word: str) -> list[str]:
    return homes(word, ("statistic", "property", "family", "map", "sequence", "number"))


@lru_cache(1_000)
def _nearest(word: str, scope: tuple[Module, ...]) -> str:
    return nearest(word, (name for module in scope for name in module.definitions.meanings), 0.7)


def _span(place: Place) -> Span:
    start, end = (place.line, place.column), (place.end_line, place.end_column)
    return Span(os.path.abspath(place.file), start, end)
