"""Plain text to tokens, by the terminals of the grammar."""

from __future__ import annotations

import re
import unicodedata
from functools import cache

from certify.syntax import limits
from certify.syntax.parsing.tables import END_OF_TEXT, tables
from certify.syntax.text.tree import Fault, Token

NOT_UTF8 = "this is not UTF-8; save the file as UTF-8"
_THOUSANDS = re.compile(r"[0-9],0[0-9]{2}")
_ADVICE = {
    "&": "; write `and`",
    "!": "; write `not` or `!=`",
    "'": '; quote with `"`',
}


@cache
def _scanner() -> re.Pattern[str]:
    """Matches what is ignored and then one token, one stray character, or the end."""
    grammar = tables()
    marks = sorted((word for word in grammar.words if not word.isidentifier()), key=len)
    forms = {
        **grammar.patterns,
        "mark": "|".join(map(re.escape, reversed(marks))),
        "stray": ".",
        "end": r"\Z",
    }
    token = "|".join(f"(?P<{name}>{form})" for name, form in forms.items())
    return re.compile(f"(?:{'|'.join(grammar.ignored)})*+(?:{token})")


def tokenize(text: str) -> list[Token]:
    """The tokens, of which the last is the end of the text."""
    words = tables().words
    tokens: list[Token] = []
    for match in _scanner().finditer(text):
        kind = match.lastgroup or ""
        word, start = match[kind], match.start(kind)
        if kind == "end":
            break
        if kind == "stray":
            raise Fault(start, _stray(text[start:]))
        if len(tokens) == limits.TOKENS:
            raise Fault(start, f"past the limit of {limits.TOKENS:,} words and signs")
        if kind == "NUMBER" and len(word) > limits.DIGITS:
            raise Fault(start, f"past the limit of {limits.DIGITS:,} digits")
        if kind == "NUMBER" and word[0] == "0" and _THOUSANDS.match(text, max(start - 2, 0)):
            raise Fault(start, "a comma separates two numbers; write a thousand as `1000`")
        if kind == "NAME" and len(word) > limits.NAME_LENGTH:
            raise Fault(start, f"past the limit of {limits.NAME_LENGTH} characters in a name")
        tokens.append(Token(words.get(word, kind), word, start))
    return [*tokens, Token(END_OF_TEXT, "", len(text))]


def _stray(rest: str) -> str:
    """Why the text cannot go on with this character."""
    character = rest[0]
    if character == '"':
        return "this quotation mark is never closed"
    if unicodedata.category(character) == "Cs":
        return NOT_UTF8
    if character == "\\":
        command = re.match(r"\\[A-Za-z]{0,30}", rest)
        return f"the LaTeX command `{command[0] if command else character}` has no meaning here"
    if character == "\x1b":
        return "the text holds a terminal's escape codes, such as colours; copy it as plain text"
    if character in _ADVICE or (character.isascii() and character.isprintable()):
        return f"unexpected `{character}`{_ADVICE.get(character, '')}"
    return f"unexpected character U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
