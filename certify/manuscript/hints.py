"""Hints: `% certify:` comments in a manuscript, and `# certify:` ones in its definitions."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from certify.manuscript.tex.sources import Sources
from certify.manuscript.tex.tokens import HINT, Token
from certify.syntax import Module
from certify.syntax.errors import suggestion
from certify.syntax.text.source import exists

_PLACED = r"(?:in\s+(?P<label>\S+):\s+)?(?P<value>\S.*)"
_FORMS = {
    "import": (r"(?P<value>\S+)", "import NAME"),
    "notation": (r"(?P<subject>\S.*?)\s+=\s+(?P<value>\S.*)", r"notation \delta = NAME"),
    "domain": (r"(?P<subject>\S+)\s+=\s+(?P<value>\S.*\(c\))", "domain f1 = K[2 2](c)"),
    "range": (_PLACED, "range c >= 5"),
    "map": (_PLACED, "map f1"),
    "otherwise": (_PLACED, "otherwise 0"),
    "claim": ("(?P<value>)", "claim"),
}


@dataclass(frozen=True)
class Hint:
    kind: str
    value: str
    offset: int
    subject: str = ""  # what stands before the `=`
    label: str | None = None  # of the statement, equation or table that it is for


def parse(comment: Token, sources: Sources) -> Hint:
    kind, rest = [*comment.text.split(None, 1), "", ""][:2]
    if kind not in _FORMS:
        cause = f"a hint starts with one of {', '.join(_FORMS)}{suggestion(kind, _FORMS)}"
        raise sources.error(comment.start, cause)
    pattern, example = _FORMS[kind]
    if not (match := re.fullmatch(pattern, rest)):
        raise sources.error(comment.start, f"this hint is written `certify: {example}`")
    parts = match.groupdict()
    return Hint(kind, parts["value"], comment.start, parts.get("subject", ""), parts.get("label"))


def of_definitions(scope: Sequence[Module], sources: Sources) -> Iterator[Hint]:
    """Those in the files of these modules, and in the files whose definitions they import."""
    names = [module.file for module in scope]
    for module in scope:
        meanings = module.definitions.meanings.values()
        names += (file for meaning in meanings for _, file in meaning.values())
    for path in filter(exists, map(Path, dict.fromkeys(names))):
        file = sources.open(path)
        for match in re.finditer(rf"(?m)^[ \t]*{HINT.pattern}", file.text):
            start, end = (file.base + offset for offset in match.span())
            hint = parse(Token(match[1].strip(), start, end), sources)
            if hint.kind == "import":
                raise sources.error(start, "a proof file imports with `import NAME`")
            if hint.kind == "claim":
                raise sources.error(start, "a proof file states its claims in statements")
            if not hint.subject and hint.label is None:
                cause = f"say which formula this is for: `{hint.kind} in LABEL: {hint.value}`"
                raise sources.error(start, cause)
            yield hint
