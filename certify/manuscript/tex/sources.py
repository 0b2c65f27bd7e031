"""The files of a manuscript. They lie end to end, so that one offset names a place in any."""

from __future__ import annotations

import re
from bisect import bisect_right
from dataclasses import dataclass
from pathlib import Path

from certify.syntax.errors import InputError
from certify.syntax.text import source


@dataclass(frozen=True)
class Place:
    """A stretch of a file. Lines and columns start at 1, and `end_column` is just past the end."""

    file: str
    line: int
    column: int
    end_line: int
    end_column: int
    tex: str


@dataclass(frozen=True)
class File:
    name: str
    text: str  # with each line ended by \n
    base: int  # the offset of its first character
    line_starts: list[int]

    def position(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self.line_starts, offset - self.base)
        return line, offset - self.base - self.line_starts[line - 1] + 1


class Sources:
    """A file that an editor has not saved is read as it stands there."""

    def __init__(self) -> None:
        self.files: list[File] = []

    def open(self, path: Path) -> File:
        text = re.sub(r"\r\n?", "\n", source.read(path).removeprefix("\ufeff"))
        base = self.files[-1].base + len(self.files[-1].text) + 1 if self.files else 0
        starts = [0, *(match.end() for match in re.finditer("\n", text))]
        self.files.append(File(str(path), text, base, starts))
        return self.files[-1]

    def file_at(self, offset: int) -> File:
        return self.files[bisect_right(self.files, offset, key=lambda file: file.base) - 1]

    def place(self, start: int, end: int) -> Place:
        file = self.file_at(start)
        end = min(end, file.base + len(file.text))
        tex = file.text[start - file.base : end - file.base]
        tex = tex.encode(errors="replace").decode()
        return Place(file.name, *file.position(start), *file.position(end), tex)

    def error(self, offset: int, cause: str) -> InputError:
        file = self.file_at(offset)
        line, column = file.position(offset)
        text = file.text[file.line_starts[line - 1] :].partition("\n")[0]
        return InputError(file.name, line, column, cause, text)
