"""Positions as certify counts them, and as an editor does.

certify takes more characters for line breaks than the protocol, skips a byte order mark, and counts
characters where most editors count units of UTF-16.
"""

from __future__ import annotations

import re
from bisect import bisect_right

from lsprotocol import types
from pygls.workspace import PositionCodec

from certify.editor.files import line_break
from certify.editor.records import Position, Span


class Positions:
    def __init__(self, file: str, text: str, codec: PositionCodec) -> None:
        self._text, self._codec = text, codec
        first = len(text) - len(text.lstrip("\ufeff"))
        self._ours = [first, *(match.end() for match in line_break(file).finditer(text))]
        self._theirs = [0, *(match.end() for match in re.finditer(r"\r\n|\r|\n", text))]

    def at_offset(self, offset: int) -> types.Position:
        line = bisect_right(self._theirs, offset) - 1
        before = self._text[self._theirs[line] : offset]
        return types.Position(line, self._codec.client_num_units(before))

    def outward(self, position: Position) -> types.Position:
        line, column = position
        start = self._ours[line - 1] if line <= len(self._ours) else len(self._text)
        return self.at_offset(min(start + column - 1, len(self._text)))

    def range(self, span: Span) -> types.Range:
        return types.Range(self.outward(span.start), self.outward(span.end))

    def inward(self, position: types.Position) -> Position:
        offset = (
            self._theirs[position.line] if position.line < len(self._theirs) else len(self._text)
        )
        units = position.character
        while units > 0 and self._text[offset : offset + 1] not in "\r\n":
            units -= self._codec.client_num_units(self._text[offset])
            offset += 1
        line = max(bisect_right(self._ours, offset), 1)
        return line, max(offset - self._ours[line - 1], 0) + 1
