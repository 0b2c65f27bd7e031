r"""Names with a font or an accent. `\mathcal K` is not `K`: it means what a `notation` declares."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container

from certify.syntax.text.tree import Fault, Node

# In the plain text these two letters stand around a mark, so that a marked name is one token.
OPEN, CLOSE = "ˈ", "ˇ"
_OWN = (
    "mathcal mathscr mathbb mathbf mathfrak mathsf mathtt boldsymbol"
    " bar underline tilde hat check breve dot ddot vec"
)
MARKS = {
    **{f"\\{mark}": mark for mark in _OWN.split()},
    r"\overline": "bar",
    r"\widetilde": "tilde",
    r"\widehat": "hat",
    r"\bm": "boldsymbol",
}
_FONTS = {  # as Unicode names them
    "SCRIPT": "mathcal",
    "DOUBLE-STRUCK": "mathbb",
    "BOLD": "mathbf",
    "FRAKTUR": "mathfrak",
    "SANS-SERIF": "mathsf",
}


def readable(text: str) -> str:
    """The text with its marks in LaTeX again."""
    return re.sub(f"{OPEN}([a-z]+){CLOSE}", r"\\\1 ", text) if OPEN in text else text


def marked(word: str) -> str | None:
    r"""The one spelling of a marked name, `\mathcal K` for 𝒦 too. None for any other name."""
    if len(word) == 1:
        name = unicodedata.name(word, "").removeprefix("MATHEMATICAL ")
        font = re.fullmatch(r"(\S+) (?:CAPITAL|SMALL) \w+", name)
        if font and font[1] in _FONTS:
            return f"\\{_FONTS[font[1]]} {unicodedata.normalize('NFKC', word)}"
    return readable(word) if readable(word) != word else None


def respell(tree: Node, known: Container[str]) -> None:
    """Give each marked name the spelling under which it is declared, or refuse it."""
    for node in tree.walk():
        if node.kind not in ("name", "NAME") or node.word.isascii() or node.word in known:
            continue
        if (name := marked(node.word)) is None:
            continue
        if node.kind == "name" and name in known:
            node.word = name
        elif OPEN in node.word:  # a letter such as 𝒦 may be an ordinary name
            cause = f"`{name}` is not `{name.split()[-1]}`, and "
            cause += "cannot be a new name" if node.kind == "NAME" else "has no meaning yet"
            cause += f"; let it stand for a defined name, as in `notation {name} = NAME`"
            raise Fault(node, cause + "; the conjugate is `conj(x)`" * name.startswith(r"\bar "))
