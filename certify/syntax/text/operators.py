r"""What a pasted `\sum`, `\lim` or `\delta` takes: its subscript, and the term to be summed."""

from __future__ import annotations

import re

_SPACE = r"(?:\s|~|\\[,;: ])*"
_INDEX = r"(?:[^{},]|\{[^{},]*\})++"
SCRIPT = re.compile(r"(?:\\limits)?_")
# The subscript of a family that is called delta has digits alone, or constants and then a size.
_ENTRIES = r"[-0-9, ]*\}|(?![^}]*\bc\b)[-\w, ]*\}\("
KRONECKER = re.compile(rf"_\{{(?!{_ENTRIES})(?P<first>{_INDEX}),(?P<second>{_INDEX})\}}")
# A subscript that is no pattern: it has a letter, and a sum, a difference or a quotient.
ARITHMETIC = re.compile(r"(?=[^}]*[^\W\d])(?=[^}]*(?:[+/]|[^\W\d](?:-| - )))[\w +/-]+")
BOUNDS = re.compile(r"\s*(?P<index>[A-Za-z])\s*=(?P<low>.+)", re.DOTALL)
MEMBERS = re.compile(r"\s*(?P<element>.+?)\s*(?:\\in(?![A-Za-z])|∈)(?P<set>.+)", re.DOTALL)
TO_INFINITY = re.compile(r"\s*c\s*(?:\\to|\\rightarrow|→)\s*(?:\\infty|∞)\s*")
REMAINDER = re.compile(rf"{_SPACE}(?:\\bmod|\\(?:text|mathrm|mbox)\{{\s*mod\s*\}}){_SPACE}")

_SIGN = re.compile(
    r"(?P<opens>[(\[{⌊⌈]|\\(?:\{|lfloor|lceil))|(?P<closes>[)\]}⌋⌉]|\\(?:\}|rfloor|rceil))"
    r"|(?P<bar>\|)|(?P<ends>[-+−=<>≤≥≠≡≈~,;&#\n$]|!=|\\\\|\b(?:for|on|then|else)\b"
    r"|\\(?:[lgn]eq?|[lg]eqslant|equiv|approx|pmod|text|quad|qquad|not)(?![A-Za-z]))|\\.",
)


def end_of_term(text: str, start: int, end: int) -> int:
    """Where the product that starts here ends: at a sign outside brackets and bars."""
    depth, in_bars = 0, False
    start += len(text[start:end]) - len(text[start:end].lstrip())
    for sign in _SIGN.finditer(text, start, end):
        depth += (sign.lastgroup == "opens") - (sign.lastgroup == "closes")
        in_bars ^= sign.lastgroup == "bar" and not depth
        is_unary = sign[0] in "-−" and text[start : sign.start()].rstrip()[-1:] in "^*/"
        if depth < 0 or (sign.lastgroup == "ends" and not (depth or in_bars or is_unary)):
            return sign.start()
    return end


def applications(element: str) -> re.Pattern[str]:
    r"""Matches the `(\mathbf b)` of `w(\mathbf b)`, with or without braces."""
    parts = re.findall(r"\\[A-Za-z]+|[^\s{}]", element)
    inner = r"[\s{]*".join(map(re.escape, parts))
    return re.compile(rf"(?<=[\w}}])\s*(?:\\left)?\(\s*{inner}[\s}}]*(?:\\right)?\)")
