"""The colours of a proof file, for Pygments, for VS Code and for the language server."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache

from certify.syntax.parsing.tables import tables

_DEFINING = ("statistic", "property", "family", "constant", "map", "sequence", "invariant")
_SCOPES = {
    "comment": "comment.line.number-sign",
    "keyword": "keyword.control",
    "function": "entity.name.function",
    "number": "constant.numeric",
    "operator": "keyword.operator",
}
KINDS = (*_SCOPES, "string")


def keywords() -> list[str]:
    """The words of the grammar, but for the `i` of a complex number."""
    return sorted(word for word in tables().words if word.isidentifier() and word != "i")


@cache
def rules() -> list[tuple[str, str]]:
    """Each kind of token with its regular expression; the first that matches applies."""
    patterns = tables().patterns
    signs = [word for word in tables().words if not word.isidentifier() and word not in "()[]{},;"]
    after_sort = "|".join(rf"(?<=\b{word} )" for word in _DEFINING if word in keywords())
    return [
        ("comment", r"#.*"),
        ("string", patterns["STRING"]),
        ("function", rf"(?:{after_sort})(?:{patterns['NAME']})"),
        ("keyword", rf"(?:{'|'.join(keywords())})(?![\w'])"),
        ("name", patterns["NAME"]),
        ("number", patterns["NUMBER"]),
        ("operator", "|".join(map(re.escape, sorted(signs, key=len, reverse=True)))),
    ]


def coloured(text: str) -> Iterator[tuple[str, int, int]]:
    """The kind, start and end of each token that has a colour."""
    scanner = "|".join(f"(?P<{kind}>{pattern})" for kind, pattern in rules())
    for match in re.finditer(scanner, text):
        if match.lastgroup in KINDS:
            yield match.lastgroup, *match.span()


def textmate() -> dict[str, object]:
    """The grammar for VS Code. It matches line by line, so a string has a begin and an end."""
    escape = {"match": r"\\."}
    string = {"name": "string.quoted.double.proof", "begin": '"', "end": '"', "patterns": [escape]}
    patterns = [
        {"match": pattern} | ({"name": f"{_SCOPES[kind]}.proof"} if kind in _SCOPES else {})
        for kind, pattern in rules()
        if kind != "string"
    ]
    return {"name": "certify", "scopeName": "source.proof", "patterns": [string, *patterns]}
