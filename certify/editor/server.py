"""The language server: it puts the reports of a session in the terms of the protocol."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterable, Sequence
from functools import cached_property, partial
from itertools import pairwise

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import from_fs_path, to_fs_path

from certify.editor import files, highlighting
from certify.editor.positions import Positions
from certify.editor.records import DISPROVED, PENDING, Mark, Name, Problem, Report, Span
from certify.editor.session import Session
from certify.version import __version__

_SEVERITIES = {
    **dict.fromkeys(("error", "refuted"), types.DiagnosticSeverity.Error),
    **dict.fromkeys(("unknown", "vacuous", "warning"), types.DiagnosticSeverity.Warning),
    "note": types.DiagnosticSeverity.Information,
    "unread": types.DiagnosticSeverity.Hint,
}
_SIGNS = {
    "proved": "✓", "corrected": "✓", "assumed": "◇", "refuted": "✗", "unknown": "?", PENDING: "…",
    DISPROVED: "✓ false",
}  # fmt: skip
# The nearest of the protocol's kinds, which are made for programs. All else is a statement.
_KINDS = {
    **dict.fromkeys(("statistic", "property", "invariant", "map", "sequence"), "Function"),
    **dict.fromkeys(("constant", "number", "notation"), "Constant"),
    "family": "Class", "function": "Function", "module": "Module", "keyword": "Keyword",
}  # fmt: skip
_OLD_MARKS = 1.0  # seconds for which an editor is left with them, while a file is read again
_LEGEND = types.SemanticTokensLegend(list(highlighting.KINDS), [])


def serve(jobs: int, scope: Sequence[str]) -> None:
    """Answer on standard input and output, until the editor ends the session."""
    channel = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # so that no worker can write to the editor
    server = _Server(jobs, scope)
    try:
        server.protocol.start_io(os.fdopen(os.dup(sys.stdin.fileno()), "rb"), channel)
    finally:
        if "session" in vars(server):
            server.session.close()


class _Server:
    def __init__(self, jobs: int, scope: Sequence[str]) -> None:
        self._jobs, self._scope = jobs, scope
        self._uris: dict[str, str] = {}  # of the open files, as the editor spells them
        self._problems: dict[str, list[Problem]] = {}  # as published, by the file that was checked
        sync = types.TextDocumentSyncKind.Full
        self.protocol = LanguageServer("certify", __version__, text_document_sync_kind=sync)
        feature = self.protocol.feature
        # pygls marks each handler, which a bound method does not allow.
        for method, handler, options in (
            (types.TEXT_DOCUMENT_DID_OPEN, _Server.edited, None),
            (types.TEXT_DOCUMENT_DID_CHANGE, _Server.edited, None),
            (types.TEXT_DOCUMENT_DID_CLOSE, _Server.closed, None),
            (types.TEXT_DOCUMENT_INLAY_HINT, _Server.marks, None),
            (types.TEXT_DOCUMENT_HOVER, _Server.hover, None),
            (types.TEXT_DOCUMENT_DEFINITION, _Server.definition, None),
            (types.TEXT_DOCUMENT_COMPLETION, _Server.completions, None),
            (types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, _Server.outline, None),
            (types.TEXT_DOCUMENT_CODE_ACTION, _Server.fixes, None),
            (types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, _Server.colours, _LEGEND),
        ):
            feature(method, options)(partial(handler, self))

    @cached_property
    def session(self) -> Session:
        return Session(self._jobs, self._scope, self._changed)

    # Files

    def edited(
        self, params: types.DidOpenTextDocumentParams | types.DidChangeTextDocumentParams
    ) -> None:
        uri = params.text_document.uri
        file, text = _file(uri), self.protocol.workspace.get_text_document(uri).source
        self._uris[file] = uri
        self.session.edit(file, text)
        is_main = re.search(r"(?m)^[^%\n]*\\documentclass", text)
        has_definitions = self._scope or re.search(r"%\s*certify:", text)
        if not files.is_tex(file) or (is_main and has_definitions):
            self.session.follow(file)
        else:  # an article about something else, or a part that is checked through its main file
            self.session.drop(file)

    def closed(self, params: types.DidCloseTextDocumentParams) -> None:
        file = _file(params.text_document.uri)
        self.session.drop(file)
        self.session.edit(file, None)
        self._uris.pop(file, None)

    def _uri(self, file: str) -> str:
        return self._uris.get(file) or from_fs_path(file) or file

    def _positions(self, file: str) -> Positions:
        text = files.text_of(file, self.session.unsaved) or ""
        return Positions(file, text, self.protocol.workspace.position_codec)

    # Verdicts

    def _changed(self, file: str) -> None:
        report = self.session.reports.get(file)
        if report or not self.session.follows(file):
            earlier = self._problems.pop(file, [])
            if report:
                self._problems[file] = report.problems
            problems = [*earlier, *self._problems.get(file, [])]
            for place in dict.fromkeys([file, *(problem.span.file for problem in problems)]):
                self._publish(place)
        workspace = self.protocol.client_capabilities.workspace
        if workspace and workspace.inlay_hint and workspace.inlay_hint.refresh_support:
            self.protocol.workspace_inlay_hint_refresh(None)

    def _publish(self, file: str) -> None:
        positions, uri = self._positions(file), self._uri(file)
        problems = _in_file(file, self._problems.values())
        diagnostics = [_diagnostic(problem, positions) for problem in problems]
        document = self.protocol.workspace.text_documents.get(uri)
        version = document.version if document and file in self.session.reports else None
        params = types.PublishDiagnosticsParams(uri, diagnostics, version)
        self.protocol.text_document_publish_diagnostics(params)

    async def _reports(self, file: str, patience: float = 60) -> list[Report]:
        """The file's own report, or else those of the manuscripts that it may be a part of."""
        reports = await self.session.current(patience)
        if self.session.follows(file):
            return [reports[file]] if file in reports else []
        return list(reports.values())

    async def marks(self, params: types.InlayHintParams) -> list[types.InlayHint]:
        file = _file(params.text_document.uri)
        reports = await self._reports(file, _OLD_MARKS)
        positions = self._positions(file)
        marks = [mark for report in reports for mark in report.marks if mark.span.file == file]
        if not marks and self.session.is_reading():
            marks = [Mark(PENDING, Span(file, (1, 1), (1, 1)))]
        first, last = map(positions.inward, (params.range.start, params.range.end))
        return [_hint(mark, positions) for mark in marks if first <= mark.span.end <= last]

    async def fixes(self, params: types.CodeActionParams) -> list[types.CodeAction]:
        uri, actions = params.text_document.uri, {}
        reports = await self._reports(file := _file(uri))
        positions = self._positions(file)
        for problem in _in_file(file, (report.problems for report in reports)):
            diagnostic = _diagnostic(problem, positions)
            first, last = diagnostic.range.start.line, diagnostic.range.end.line
            if first > params.range.end.line or last < params.range.start.line:
                continue
            for fix in problem.fixes:
                change = types.TextEdit(self._positions(fix.span.file).range(fix.span), fix.text)
                edit = types.WorkspaceEdit({self._uri(fix.span.file): [change]})
                kind = types.CodeActionKind.QuickFix
                actions[fix] = types.CodeAction(fix.title, kind, [diagnostic], edit=edit)
        return list(actions.values())

    # Names

    def _place(
        self, params: types.HoverParams | types.DefinitionParams | types.CompletionParams
    ) -> tuple[str, tuple[int, int]]:
        file = _file(params.text_document.uri)
        return file, self._positions(file).inward(params.position)

    async def hover(self, params: types.HoverParams) -> types.Hover | None:
        if (name := await self.session.name_at(*self._place(params))) is None:
            return None
        has_samples = name.kind in ("family", "sequence", "number")
        samples = await self.session.samples(*self._place(params)) if has_samples else []
        return types.Hover(_described(name, samples))

    async def definition(self, params: types.DefinitionParams) -> types.Location | None:
        name = await self.session.name_at(*self._place(params))
        if name is None or (span := name.span) is None:
            return None
        return types.Location(self._uri(span.file), self._positions(span.file).range(span))

    async def completions(self, params: types.CompletionParams) -> list[types.CompletionItem]:
        file, position = self._place(params)
        start, names = await self.session.completions(file, position)
        typed = types.Range(self._positions(file).outward(start), params.position)
        return [
            types.CompletionItem(
                name.word,
                kind=types.CompletionItemKind[_KINDS.get(name.kind, "Struct")],
                detail=name.kind,
                documentation=_described(name) if name.text else None,
                text_edit=types.TextEdit(typed, name.word),
            )
            for name in names
        ]

    async def outline(self, params: types.DocumentSymbolParams) -> list[types.DocumentSymbol]:
        reports = await self._reports(file := _file(params.text_document.uri))
        positions, symbols = self._positions(file), []
        for heading in (h for report in reports for h in report.outline if h.span.file == file):
            kind = types.SymbolKind[_KINDS.get(heading.kind, "Struct")]
            place = positions.range(heading.span)
            start = types.Range(place.start, place.start)
            symbols.append(types.DocumentSymbol(heading.name, kind, place, start, heading.title))
        return symbols

    def colours(self, params: types.SemanticTokensParams) -> types.SemanticTokens:
        """Five numbers for each token, whose place is counted from the token before it."""
        file = _file(params.text_document.uri)
        text = "" if files.is_tex(file) else files.text_of(file, self.session.unsaved) or ""
        positions, tokens = self._positions(file), [(0, 0, 0, 0)]
        for kind, start, end in highlighting.coloured(text):
            for line in re.compile(r"[^\r\n]+").finditer(text, start, end):
                first, last = map(positions.at_offset, line.span())
                length = last.character - first.character
                tokens.append((first.line, first.character, length, highlighting.KINDS.index(kind)))
        data: list[int] = []
        for (above, left, _, _), (row, column, length, index) in pairwise(tokens):
            data += row - above, column - left * (row == above), length, index, 0
        return types.SemanticTokens(data)


def _file(uri: str) -> str:
    """A text that has never been saved has a name that no file has."""
    path = to_fs_path(uri) if uri.startswith("file:") else None
    return os.path.abspath(path or re.sub(r"\W", "-", uri))


def _in_file(file: str, lists: Iterable[list[Problem]]) -> list[Problem]:
    """Each once: an error of an imported file is in the report of each file that imports it."""
    problems = (problem for problems in lists for problem in problems if problem.span.file == file)
    return list({(problem.span.start, problem.message): problem for problem in problems}.values())


def _diagnostic(problem: Problem, positions: Positions) -> types.Diagnostic:
    place, severity = positions.range(problem.span), _SEVERITIES[problem.kind]
    return types.Diagnostic(place, problem.message, severity, problem.kind, source="certify")


def _hint(mark: Mark, positions: Positions) -> types.InlayHint:
    word = "proving" if mark.verdict == PENDING else mark.verdict
    label = _SIGNS[mark.verdict] + f" {word}" * mark.is_statement
    return types.InlayHint(positions.outward(mark.span.end), label, tooltip=word, padding_left=True)


def _described(name: Name, samples: Sequence[str] = ()) -> types.MarkupContent:
    """All in blocks of code, so that nothing in a user's comment is taken for Markdown."""
    comment = [f"# {line}".rstrip() for line in name.comment.splitlines()]
    blocks = ["\n".join([*comment, name.text or name.word]), "\n".join(samples)]
    fence = "`" * max([3, *(len(run) + 1 for block in blocks for run in re.findall("`+", block))])
    text = "\n".join(f"{fence}proof\n{block}\n{fence}" for block in blocks if block)
    return types.MarkupContent(types.MarkupKind.Markdown, text)
