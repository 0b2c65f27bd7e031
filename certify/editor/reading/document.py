"""What proof files and manuscripts have in common."""

from __future__ import annotations

import os
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from pathlib import Path

from certify.editor.files import lines_of
from certify.editor.jobs import Answers
from certify.editor.records import Fix, Heading, Problem, Report, Span
from certify.report.outline import count
from certify.syntax import InputError, Module
from certify.syntax.errors import suggested
from certify.syntax.text.catalog import import_advised
from certify.syntax.text.source import read


class Document(ABC):
    """A file that has been read, with or without errors."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.modules: Sequence[Module] = ()  # whose names it may use
        self.errors: Sequence[InputError] = ()
        try:
            self.lines = lines_of(file, read(Path(file)))
        except InputError as error:
            self.lines, self.errors = [""], error.errors

    def report(self, answers: Answers) -> Report:
        """With any error it has no verdicts, as `certify check` then gives none."""
        report = Report(list(self._error_problems()), outline=list(self.headings()))
        if self.errors:
            report.summary = count(len(self.errors), "error")
        else:
            report.summary = self.verdicts(report, answers)
        if answers.missing:
            report.summary = f"still proving {count(len(answers.missing), 'claim')}"
        return report

    @abstractmethod
    def verdicts(self, report: Report, answers: Answers) -> str:
        """Add the marks and the problems to the report, and sum them up."""

    @abstractmethod
    def headings(self) -> Iterator[Heading]: ...

    def misspelt(self, error: InputError, span: Span, near: str) -> Span | None:
        """The word for which an error at this span offers a near one."""
        return span

    @abstractmethod
    def importing(self, module: str) -> Fix:
        """The edit that brings the names of a bundled module into scope."""

    def line(self, number: int) -> str:
        return self.lines[number - 1] if 0 < number <= len(self.lines) else ""

    def _error_problems(self) -> Iterator[Problem]:
        """Each error in its own file; and here, a pointer to each other file that has some."""
        pointed = {self.file}
        for error in self.errors:
            span = _extent(error)
            yield Problem("error", span, error.cause, tuple(self._fixes(error, span)), str(error))
            if span.file not in pointed:
                pointed.add(span.file)
                message = f"nothing is proved until {os.path.basename(span.file)} has no errors"
                yield Problem("error", self._import_of(span.file), message)

    def _import_of(self, file: str) -> Span:
        """The line that imports the file, or else the first that imports anything."""
        imports = [n for n, line in enumerate(self.lines, 1) if re.search(r"\bimport\s+\w", line)]
        named = [n for n in imports if Path(file).stem in re.findall(r"[\w-]+", self.line(n))]
        number = [*named, *imports, 1][0]
        return Span(self.file, (number, 1), (number, len(self.line(number)) + 1))

    def _fixes(self, error: InputError, span: Span) -> Iterator[Fix]:
        if (near := suggested(error.cause)) and (word := self.misspelt(error, span, near)):
            yield Fix(f"Change to `{near}`", word, near)
        if (module := import_advised(error.cause)) and span.file == self.file:
            yield self.importing(module)


def _extent(error: InputError) -> Span:
    """The word at the caret. A label or a kind of erratum is more than one token."""
    file, line, column = os.path.abspath(error.file), max(error.line, 1), max(error.column, 1)
    rest = error.source[column - 1 :]
    quoted = [word for word in re.findall("`([^`]+)`", error.cause)[:1] if rest.startswith(word)]
    words = re.match(
        r"\w+(?: +\w+)*" if "one of the kinds" in error.cause else r"\\?\w+'*|.?", rest
    )
    length = max(map(len, [*quoted, words[0] if words else ""]))
    return Span(file, (line, column), (line, column + length))
