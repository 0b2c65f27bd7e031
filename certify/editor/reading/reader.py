"""The questions that a session asks. A file is read again only when some text has changed."""

from __future__ import annotations

import os
from collections.abc import Collection, Sequence
from pathlib import Path

from certify.editor import files
from certify.editor.jobs import Answers, Known
from certify.editor.reading import names
from certify.editor.reading.document import Document
from certify.editor.reading.manuscripts import ManuscriptFile
from certify.editor.reading.proofs import ProofFile
from certify.editor.records import Name, Position, Report
from certify.syntax import Module
from certify.syntax.modules import forget_bundled
from certify.syntax.text.catalog import bundled_paths
from certify.syntax.text.source import reading_through


class _Reading:
    """A document, with the files that it was read from and the user's modules among them."""

    def __init__(self, file: str, scope: Sequence[str]) -> None:
        self.file, self.scope = file, scope
        self.files: dict[str, str | None] = {}
        self.imported: dict[Path, Module] = {}
        self.document: Document | None = None

    def current(self, unsaved: files.Unsaved) -> Document:
        changed = files.changed(self.files, unsaved)
        if self.document and not changed:
            return self.document
        are_imports_same = all(file == self.file or files.is_tex(file) for file in changed)
        if not are_imports_same or any(module.errors for module in self.imported.values()):
            self.files, self.imported = {}, {}
        for file in changed:
            self.files.pop(file, None)

        def text_of(path: Path) -> str | None:
            text = files.text_of(str(path), unsaved)
            is_bundled = Path(os.path.realpath(path)) in bundled_paths().values()
            record = _bundled if is_bundled else self.files
            record.setdefault(os.path.abspath(path), files.fingerprint(text))
            return text

        with reading_through(text_of):
            if files.is_tex(self.file):
                self.document = ManuscriptFile(self.file, self.imported, self.scope)
            else:
                self.document = ProofFile(self.file, self.imported)
        return self.document


_readings: dict[str, _Reading] = {}
_bundled: dict[str, str | None] = {}  # the fingerprints of the bundled files, which all share


def document(
    file: str, unsaved: files.Unsaved, scope: Sequence[str], followed: Collection[str]
) -> Document:
    """The file as it is now. Readings of files that are no longer followed are dropped."""
    if files.changed(_bundled, unsaved):
        forget_bundled()
        _bundled.clear()
        _readings.clear()
    for closed in _readings.keys() - {file, *followed}:
        del _readings[closed]
    return _readings.setdefault(file, _Reading(file, scope)).current(unsaved)


def report(document: Document, known: Known) -> Report:
    answers = Answers(known)
    made = document.report(answers)
    made.files = _bundled | _readings[document.file].files
    made.keys, made.missing = answers.keys, answers.missing
    return made


def name_at(document: Document, position: Position) -> Name | None:
    return names.name_at(document, position)


def completions(document: Document, position: Position) -> tuple[Position, list[Name]]:
    return names.completions(document, position)


def samples(document: Document, position: Position) -> list[str]:
    return names.samples(document, position)
