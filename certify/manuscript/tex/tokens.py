"""The text of a file to tokens, and the arguments of a command."""

from __future__ import annotations

import re
from typing import NamedTuple

from certify.manuscript.tex.sources import File

SPACE, PARAGRAPH = " ", r"\par"
VERBATIM = r"\verbatim"  # stands for any text that TeX does not interpret

_TOKEN = re.compile(
    r"""
      (?P<plain>[A-Za-z]+|[^\\%\s])
    | (?P<paragraph>[^\S\n]*\n\s*\n\s*)
    | (?P<space>\s+)
    | (?P<comment>%[^\n]*(?:\n[^\S\n]*(?=\S))?)
    | (?P<verbatim>\\begin\{(?P<kind>[vV]erbatim\*?|comment|lstlisting|minted|filecontents\*?)\}
                   .*?(?:\\end\{(?P=kind)\}|\Z)
                  |\\(?:verb\*?|lstinline)(?P<fence>[^A-Za-z\s{\[])[^\n]*?(?P=fence)
                  |\\(?:url|href|lstinline)\{[^{}\n]*\})
    | (?P<command>\\(?:[A-Za-z@]+|.)?)
    """,
    re.VERBOSE | re.DOTALL,
)
HINT = re.compile(r"[%#]+\s*certify:(.*)")


class Token(NamedTuple):
    """A command, a run of letters, or one other character."""

    text: str
    start: int
    end: int


def tokenize(file: File, hints: list[Token] | None = None) -> list[Token]:
    """Comments are dropped. What follows `certify:` in one is added to `hints`."""
    tokens, base = [], file.base
    for match in _TOKEN.finditer(file.text):
        kind, text = match.lastgroup, match[0]
        start, end = match.span()
        if kind == "comment":
            if hints is not None and (hint := HINT.match(text)):
                hints.append(Token(hint[1].strip(), base + start, base + end))
            continue
        if kind != "plain":
            text = _STANDING_FOR.get(kind, text)
        tokens.append(Token(text, base + start, base + end))
    return tokens


_STANDING_FOR: dict[str | None, str] = {
    "space": SPACE,
    "paragraph": PARAGRAPH,
    "verbatim": VERBATIM,
}


def spelled(tokens: list[Token]) -> str:
    return "".join(token.text for token in tokens).strip()


class Stream:
    """The tokens still to be read. More can be put in front."""

    def __init__(self) -> None:
        self.waiting: list[Token] = []  # the next one last
        self.end = 0  # of the last token that an argument took

    def put(self, tokens: list[Token]) -> None:
        self.waiting += reversed(tokens)

    def peek(self) -> str:
        """The next token that is no space."""
        return next((token.text for token in reversed(self.waiting) if token.text != SPACE), "")

    def take(self) -> list[Token]:
        """The next command or single character that is no space; nothing at the end."""
        while self.waiting and self.waiting[-1].text == SPACE:
            self.waiting.pop()
        if not self.waiting:
            return []
        token = self.waiting.pop()
        if len(token.text) > 1 and token.text.isalpha():
            token, rest = first_letter(token)
            self.waiting.append(rest)
        self.end = token.end
        return [token]

    def skip(self, text: str) -> bool:
        return self.peek() == text and bool(self.take())

    def argument(self) -> list[Token] | None:
        """One token, or what stands in braces. None if those are never closed."""
        return self._up_to("}") if self.skip("{") else self.take()

    def option(self) -> list[Token] | None:
        """What stands in square brackets, if they come next."""
        return self._up_to("]") if self.skip("[") else None

    def _up_to(self, closer: str) -> list[Token] | None:
        tokens: list[Token] = []
        depth = 0
        while self.waiting:
            token = self.waiting.pop()
            if token.text == closer and not depth:
                self.end = token.end
                return tokens
            depth += (token.text == "{") - (token.text == "}")
            tokens.append(token)
        return None


def first_letter(token: Token) -> tuple[Token, Token]:
    """A run of letters in two. Those that come from a macro all keep the place of its call."""
    text, start, end = token
    if end - start != len(text):
        return Token(text[0], start, end), Token(text[1:], start, end)
    return Token(text[0], start, start + 1), Token(text[1:], start + 1, end)
