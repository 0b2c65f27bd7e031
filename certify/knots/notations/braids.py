"""Braid words and their closures. The generator i is a positive crossing of strands i and i + 1."""

import re

from certify.knots.diagrams.diagram import MAX_CROSSINGS, Diagram, check_size, from_pd
from certify.knots.errors import NotationError, brief

_NUMBER = "[0-9]{1,18}(?![0-9])"
_POWER = rf"\s*\^\s*(?:[({{]\s*(?P<enclosed>[-+]?{_NUMBER})\s*[)}}]|(?P<power>[-+]?{_NUMBER}))"
_TOKEN = (
    r"[\s,*·]+|(?P<open>[\[({])|(?:(?P<close>[\])}])"
    rf"|(?P<number>[-+]?{_NUMBER})|s_?(?P<index>{_NUMBER}|\{{{_NUMBER}\}})|(?P<letter>[A-Za-z]))"
    rf"(?:{_POWER})?"
)
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_LOWERED = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def word(text: str) -> list[int]:
    """The generators of `1,-2`, `s1 s2^-1` or `aB`. Any part in brackets may have a power."""
    text = re.sub(r"σ|\\sigma", "s", text.translate(_LOWERED))
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", lambda found: f"^{found[0].translate(_RAISED)} ", text)
    letters: list[int] = []
    opened: list[int] = []  # where each open group starts
    styles: set[str] = set()
    at, token = 0, re.compile(_TOKEN)
    while at < len(text):
        found = token.match(text, at)
        if not found or (found["close"] and not opened):
            raise NotationError(f"cannot read the braid word from '{brief(text[at:])}' on")
        at, start = found.end(), len(letters)
        if found["open"]:
            opened.append(start)
        elif found["close"]:
            start = opened.pop()
        elif letter := found["letter"]:
            letters.append((ord(letter.lower()) - ord("a") + 1) * (1 if letter.islower() else -1))
        elif number := found["number"] or found["index"]:
            letters.append(int(number.strip("{}")))
        styles.update(style for style in ("number", "index", "letter") if found[style])
        if exponent := found["power"] or found["enclosed"]:
            check_size(start + (len(letters) - start) * abs(int(exponent)))
            letters[start:] = _power(letters[start:], int(exponent))
    if opened:
        raise NotationError("a bracket of the braid word is not closed")
    if len(styles) > 1:  # such as s2-1, from a PDF that has lost its superscripts
        raise NotationError(
            "the braid word mixes ways of writing a generator: write 1,-2 or s1 s2^-1 or aB"
        )
    return letters


def _power(letters: list[int], exponent: int) -> list[int]:
    if exponent < 0:
        letters = [-letter for letter in reversed(letters)]
    return letters * abs(exponent)


def closure(letters: list[int], strands: int | None = None) -> Diagram:
    """The closed braid, on as few strands as it needs unless their number is given."""
    check_size(len(letters))
    if 0 in letters:
        raise NotationError("0 is not a generator of a braid group: they are 1, -1, 2, -2, ...")
    needed = 1 + max(map(abs, letters), default=0)
    if strands is None:
        strands = needed
    if strands < needed:
        raise NotationError(f"the braid word needs {needed} strands, and is said to have {strands}")
    if strands > MAX_CROSSINGS:
        raise NotationError(f"a braid may have at most {MAX_CROSSINGS:,} strands")
    edge_on, rows = list(range(strands)), []
    for crossing, letter in enumerate(letters):
        i = abs(letter) - 1
        left, right = edge_on[i : i + 2]
        new_left = strands + 2 * crossing
        edge_on[i : i + 2] = new_left, new_left + 1
        around = [left, right, new_left + 1, new_left]
        rows.append(around[1:] + around[:1] if letter > 0 else around)
    closed = {edge: strand for strand, edge in enumerate(edge_on)}
    untouched = sum(edge < strands for edge in edge_on)
    return from_pd([[closed.get(edge, edge) for edge in row] for row in rows], untouched)
