"""Which papers some statements are about, by what their files say of themselves."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import takewhile
from pathlib import Path

from certify.kernel.terms.statement import Statement
from certify.syntax import Written
from certify.syntax.text.source import read

_TITLE = re.compile(r'["“]([^"“”]+)["”](?: \(([^()]+)\))?')


def cited(statements: Iterable[Statement]) -> dict[str, str]:
    """The first title in quotes in the opening comment of each file, and the reference after it.

    A file that starts with `# Section 2 of "On knots" (arXiv:1234.5678)` gives both.
    """
    papers: dict[str, str] = {}
    for file in dict.fromkeys(s.file for s in statements if isinstance(s, Written)):
        if found := _TITLE.search(_opening_comment(file)):
            title, reference = found.groups("")
            papers[title] = papers.get(title) or reference
    return papers


def _opening_comment(file: str) -> str:
    lines = map(str.strip, read(Path(file)).lstrip("\ufeff").lstrip().splitlines())
    comments = takewhile(lambda line: line.startswith("#"), lines)
    return " ".join(word for line in comments for word in line.lstrip("#").split())
