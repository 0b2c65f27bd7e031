"""Claims that a manuscript gives in the proof language: `verbatim` after the hint `claim`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from certify.manuscript.formulas import Formula, Question
from certify.manuscript.hints import Hint
from certify.manuscript.tex.sources import Sources

_QUOTED = re.compile(r"[^\n]*\n\s*\\begin\{verbatim\}\s*(\S.*?)\s*\\end\{verbatim\}", re.DOTALL)


def among(
    formulas: Sequence[Formula], hints: Sequence[Hint], sources: Sources
) -> tuple[Formula, ...]:
    """The formulas, with each quoted claim before the next formula of its file."""
    merged = list(formulas)
    for quoted in _quoted(hints, sources):
        file, line = quoted.place.file, quoted.place.line
        later = (n for n, f in enumerate(merged) if f.place.file == file and f.place.line > line)
        merged.insert(next(later, len(merged)), quoted)
    return tuple(merged)


def _quoted(hints: Sequence[Hint], sources: Sources) -> Iterator[Formula]:
    for hint in hints:
        if hint.kind != "claim":
            continue
        file = sources.file_at(hint.offset)
        if not (match := _QUOTED.match(file.text, hint.offset - file.base)):
            raise sources.error(hint.offset, "a `verbatim` with a claim has to follow this hint")
        place = sources.place(file.base + match.start(1), file.base + match.end())
        yield Formula(place, None, Question((match[1],)), whole=place, is_displayed=True)
