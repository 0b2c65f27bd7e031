"""What the word at a position means, and which words can stand there.

These go by the text of the line, since the file often has an error just where the user is typing.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from textwrap import dedent

from certify.editor.highlighting import keywords
from certify.editor.reading.document import Document
from certify.editor.records import Name, Position, Span
from certify.kernel.limits import KernelError
from certify.library import shown
from certify.report import outline
from certify.report.terminal.shown import value
from certify.syntax import InputError, Module, Omitted, Written
from certify.syntax.elaboration.scope import Definition
from certify.syntax.elaboration.vocabulary import BUILT_IN, FUNCTIONS
from certify.syntax.text.catalog import bundled_paths
from certify.syntax.text.tree import Consequence

_NAME = r"[^\W\d]\w*'*"
_TYPESET = r"\\?[^\W\d_]+(?:[_^](?:\w|\{[^{}]*\}))*"  # such as f_1, K^P or \gamma
_LABEL = r"[\w.-]+"
_BEFORE_MODULE = re.compile(rf"\b(?:import|edition\s+of)\s+({_LABEL})?$")
_BEFORE_LABEL = re.compile(rf"\b(?:uses|from)\s+(?:{_LABEL}\s*,\s*)*({_LABEL})?$")
_SIZES = 30  # that are tried for first members and values
_MEMBERS, _VALUES = 12, 10  # that are shown
_CLAIMS = 5  # of a statement


def name_at(document: Document, position: Position) -> Name | None:
    line, column = document.line(position[0]), position[1] - 1
    if label := _word_at(_LABEL, line, column):
        if _BEFORE_MODULE.search(line[: label.end()]):
            inside = Path(document.file).parent / f"{label[0].replace('.', '/')}.proof"
            is_nested = "." in label[0] and inside.is_file()
            return _module(label[0], inside if is_nested else _modules(document).get(label[0]))
        if _BEFORE_LABEL.search(line[: label.end()]) and (known := _statement(document, label[0])):
            return known
    for word, _ in _spellings(line, column):
        if name := _definition(document.modules, word) or _built_in(word):
            return name
    return None


def completions(document: Document, position: Position) -> tuple[Position, list[Name]]:
    """Where the word that is being typed starts, and the names that fit there."""
    before = document.line(position[0])[: position[1] - 1]
    names: list[Name | None]
    if typed := _BEFORE_MODULE.search(before):
        names = [_module(word, path) for word, path in _modules(document).items()]
    elif (typed := _BEFORE_LABEL.search(before)) and "uses" in typed[0]:
        labels = (label for module in document.modules for label in module.labels.meanings)
        names = [_statement(document, label) for label in dict.fromkeys(labels)]
    else:
        typed = re.search(rf"({_NAME})$", before)
        words = (word for module in document.modules for word in module.definitions.meanings)
        names = [
            _definition(document.modules, word) or _built_in(word) or Name(word, "keyword")
            for word in dict.fromkeys([*words, *FUNCTIONS, *BUILT_IN, *keywords()])
        ]
    start = len(before) - len(typed[1] or "") if typed else len(before)
    return (position[0], start + 1), list(filter(None, names))


def samples(document: Document, position: Position) -> list[str]:
    """The first members of a family, with the pattern after it; or the first values."""
    line = document.line(position[0])
    for word, end in _spellings(line, position[1] - 1):
        if (name := _definition(document.modules, word)) is None:
            continue
        pattern = re.match(r"\[[^][]*(?:\[[^][]*\][^][]*)*\]|\{[^{}]*\}", line[end:])
        for text in [word + pattern[0], word] if pattern and name.kind == "family" else [word]:
            with suppress(InputError, Consequence, KernelError):
                return list(_samples(text, name.kind, document.modules))
        break
    return []


def _samples(text: str, sort: str, scope: Sequence[Module]) -> Iterator[str]:
    shown_so_far = 0
    for words in [text] if sort == "number" else (f"{text}({n})" for n in range(_SIZES)):
        match found := shown.find(words, [], scope):
            case shown.Members(rows=rows) if rows:
                members = [outline.entries(entries) for entries in list(rows)[:_MEMBERS]]
                members += ["..."] * (len(rows) > _MEMBERS)
                yield f"{words} = {{{', '.join(members)}}}"
                shown_so_far += len(rows)
            case shown.Value() if found.value is not None:
                yield f"{words} = {value(found)}"
                shown_so_far += 1
        if shown_so_far >= _VALUES:
            return


def _word_at(pattern: str, line: str, column: int) -> re.Match[str] | None:
    matches = re.finditer(pattern, line)
    return next((match for match in matches if match.start() <= column <= match.end()), None)


def _spellings(line: str, column: int) -> Iterator[tuple[str, int]]:
    """The names that the word there may stand for, each with the column where it ends."""
    if plain := _word_at(_NAME, line, column):
        yield plain[0], plain.end()
    if typeset := _word_at(_TYPESET, line, column):
        yield re.sub(r"[\\_^{}]", "", typeset[0]), typeset.end()
        yield re.split(r"[_^]", typeset[0])[0].lstrip("\\"), typeset.end()


def _definition(modules: Sequence[Module], word: str) -> Name | None:
    """The user's files shadow the bundled ones."""
    ordered = sorted(modules, key=lambda module: module.bundled)
    meanings: Iterator[Definition] = (d for own in ordered for d in own.definitions.all(word))
    if (definition := next(meanings, None)) is None:
        return None
    match = re.search(rf"\b{re.escape(word)}(?![\w'])", definition.text.partition("\n")[0])
    start, end = match.span() if match else (0, 0)
    file, line = os.path.abspath(definition.file), definition.line
    span = Span(file, (line, start + 1), (line, end + 1))
    return Name(word, definition.sort, dedent(definition.text), definition.comment, span)


def _built_in(word: str) -> Name | None:
    if word in FUNCTIONS:
        return Name(word, "function", FUNCTIONS[word], "built in")
    return Name(word, BUILT_IN[word].sort, word, "built in") if word in BUILT_IN else None


def _statement(document: Document, label: str) -> Name | None:
    entries = (entry for module in document.modules for entry in module.labels.all(label))
    match entry := next(entries, None):
        case Omitted():
            return Name(label, entry.kind, f"omit {entry.kind} {label}", entry.reason)
        case Written():
            claims = outline.unchecked_claims(entry)
            lines = [outline.PREFIXES[claim.role] + claim.opening for claim in claims[:_CLAIMS]]
            lines += ["..."] * (len(claims) > _CLAIMS)
            text = "\n  ".join([f"{entry.kind} {label}", *lines])
            span = Span(os.path.abspath(entry.file), (entry.line, 1), (entry.line, 1))
            return Name(label, entry.kind, text, entry.title, span)
    return None


def _modules(document: Document) -> dict[str, Path]:
    """Those that the file can import. One beside it comes before a bundled one."""
    file = Path(document.file)
    beside = {path.stem: path for path in file.parent.glob("*.proof") if path != file}
    return bundled_paths() | beside


def _module(word: str, path: Path | None) -> Name | None:
    if path is None:
        return None
    return Name(word, "module", f"import {word}", span=Span(os.path.abspath(path), (1, 1), (1, 1)))
