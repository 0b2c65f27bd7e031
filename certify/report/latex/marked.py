"""A copy of a manuscript in one file, with each verdict in the margin."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path

from certify.manuscript.deciding import Checked, Verdict
from certify.manuscript.formulas import Formula
from certify.manuscript.tex.sources import File, Sources
from certify.manuscript.tex.tokens import Token, tokenize
from certify.report import outline
from certify.report.latex.text import escape

_COLOURS = {
    "proved": "0.1,0.48,0.26",
    "refuted": "0.85,0,0",
    "unknown": "0.75,0.4,0",
    "definition": "0.45,0.45,0.45",
    "unread": "0.45,0.45,0.45",
}
_INCLUSION = re.compile(r"\\(input|include|subfile)\s*(?:\{([^{}]*)\}|([\w./-]+))")
_BODY = re.compile(r"\\begin\{document\}(.*)\\end\{document\}", re.DOTALL)

_Edit = tuple[int, int, str]  # a stretch of a file, and what takes its place


def copy(checked: Checked) -> tuple[str, list[str]]:
    """The text, and the files whose verdicts are not in it, since only TeX can include them."""
    groups = _groups(checked)
    writer = _Copy(checked, groups)
    body = writer.text(checked.manuscript.file)
    verdicts = (_declaration(number, group) for number, group in enumerate(groups))
    macros = files(__package__).joinpath("marks.tex").read_text(encoding="ascii")
    left_out = dict.fromkeys(f.place.file for f, _ in checked if f.place.file not in writer.copied)
    return "".join([macros, *verdicts, "\\makeatother\n", body]), list(left_out)


def _groups(checked: Checked) -> list[list[tuple[Formula, Verdict]]]:
    """The parts of one display or table share a mark, if they have one line and one status."""
    groups = defaultdict(list)
    for formula, verdict in checked:
        groups[formula.whole or formula.place, formula.place.line, verdict.status].append(
            (formula, verdict)
        )
    return list(groups.values())


def _declaration(number: int, group: list[tuple[Formula, Verdict]]) -> str:
    formula, verdict = group[0]
    words = rf"{len(group)}$\times$ " * (len(group) > 1) + verdict.status
    claims = outline.claims(verdict.result) if verdict.result and len(group) == 1 else []
    for claim in claims:
        if (example := claim.result.counterexample) and example.c is not None:
            words += rf", {escape(claim.variable)}={example.c}"
            break
    text = f"{words} ({formula.place.line})"
    return f"\\certify@verdict{{{number}}}{{{_COLOURS[verdict.status]}}}{{{text}}}\n"


class _Copy:
    def __init__(self, checked: Checked, groups: list[list[tuple[Formula, Verdict]]]) -> None:
        self.manuscript = checked.manuscript
        self.places = [group[-1][0].place for group in groups]
        self.copied: set[str] = set()
        self._open: list[str] = []

    def text(self, name: str) -> str:
        r"""With its marks, and with each file that it includes in the place of the `\input`."""
        file = Sources().open(Path(name))
        self.copied.add(name)
        self._open.append(name)
        pieces, position = [], 0
        for start, end, text in sorted([*self._marks(file), *self._commands(file)]):
            if start >= position:
                pieces += [file.text[position:start], text]
                position = end
        self._open.pop()
        return "".join([*pieces, file.text[position:]])

    def _marks(self, file: File) -> Iterator[_Edit]:
        for number, place in enumerate(self.places):
            if place.file == file.name:
                end = file.line_starts[place.end_line - 1] + place.end_column - 1
                yield end, end, rf"\certifymark{{{number}}}"

    def _commands(self, file: File) -> Iterator[_Edit]:
        """Hints become plain comments, so that pytest does not take the copy for a manuscript."""
        hints: list[Token] = []
        for token in tokenize(file, hints):
            if token.text == r"\endinput" and file.name != self.manuscript.file:
                yield token.start, len(file.text), ""
            elif (match := _INCLUSION.match(file.text, token.start)) and token.text[1:] == match[1]:
                included = self._included(match[1], match[2] or match[3] or "")
                if included is not None:
                    yield *match.span(), included
        for hint in hints:
            colon = file.text.index(":", hint.start)
            yield colon, colon + 1, " hint:"

    def _included(self, command: str, name: str) -> str | None:
        folder = Path(self.manuscript.file).parent
        paths = (str(folder / f"{name.strip()}{suffix}") for suffix in (".tex", ""))
        path = next((path for path in paths if path in self.manuscript.files), None)
        if path is None or path in self._open:
            return None
        text = self.text(path)
        if command == "subfile" and (body := _BODY.search(text)):
            text = body[1]
        page = "\\clearpage\n" * (command == "include")
        return f"{page}{text.removesuffix(chr(10))}\n{page}\\relax "
