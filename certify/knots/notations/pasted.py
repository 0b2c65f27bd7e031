"""Text pasted from LaTeX or a PDF, brought to the ASCII that `two_bridge` reads.

Unicode's compatibility normalisation is no help here: it turns 2 with a superscript 3 into 23.
"""

import re

_MINUS = "\u2010\u2011\u2012\u2013\u2014\u2212\ufe63\uff0d"
_INVISIBLE = "\u200b\u200c\u200d\u2060\ufeff"
_CHARACTERS = str.maketrans(
    {
        **dict.fromkeys(_MINUS, "-"),
        **dict.fromkeys(_INVISIBLE, ""),
        **dict.fromkeys("\u2044\u2215", "/"),
        "\u208a": "_+",
        "\u208b": "_-",
        "$": " ",
        "~": " ",
        "\U0001d43e": "K",  # mathematical italic letters
        "\U0001d43f": "L",
        "\U0001d436": "C",
        "\U0001d446": "S",
        "\U0001d44f": "b",
    }
)
_LOWERED = str.maketrans({0x2080 + digit: str(digit) for digit in range(10)})

_LATEX = (
    (r"\\[,;:! ()\[\]]|\\q?quad\b", " "),
    (r"\\(?:left|right|[bB]igg?[lr]?|displaystyle)(?![A-Za-z])", ""),
    (r"\\lbrack(?![A-Za-z])", "["),
    (r"\\rbrack(?![A-Za-z])", "]"),
    (r"\s+", " "),
    (r"\\(?:math[a-z]+|text[a-z]*|operatorname) ?(?:\{ ?([A-Za-z]) ?\}|([A-Za-z]))", r"\1\2"),
    (r"\\[dtc]?frac ?(?:\{([^{}]*)\}|([0-9])) ?(?:\{([^{}]*)\}|([0-9]))", r" \1\2/\3\4 "),
    (r"([_^]) ?\{([^{}]*)\}", r"\1\2 "),
    (r"\{ ?([-+]?[0-9]+) ?\}", r" \1 "),
    (r"\s+", " "),
    # The spaces that remain are those that separate entries.
    (r" ?([\[(,/^_]) ?", r"\1"),
    (r" ([\])])", r"\1"),
    (r"([-+]) ", r"\1"),
    (r"\] (?=[-+][.,;]? ?$)", "]"),
)


def characters(text: str) -> str:
    """`text` with the signs, spaces and letters of a PDF in their ASCII forms."""
    return text.translate(_CHARACTERS)


def plain(text: str) -> str:
    """`text` without markup or needless spaces. What is not understood stays as it is."""
    text = characters(text)
    text = re.sub("[\u2080-\u2089]+", lambda found: "_" + found[0].translate(_LOWERED), text)
    for pattern, replacement in _LATEX:
        text = re.sub(pattern, replacement, text)
    return re.sub(r"(?<=[0-9\])+-]) ?[.,;]$", "", text.strip())  # the sentence's punctuation
