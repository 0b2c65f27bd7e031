"""Users' text as LaTeX, by way of pylatexenc's table."""

from __future__ import annotations

import re
import unicodedata
from functools import cache

from certify.report.formulas.typeset import GREEK
from certify.report.terminal.console import visible

# Where the table has no entry, or one that is not safe in every place.
_SPELLINGS = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': "''",
    "[": "{[}", "]": "{]}", "`": "{`}", "§": r"\S{}", "≥": r"\ensuremath{\ge}",
    "≤": r"\ensuremath{\le}", "ș": r"\textcommabelow{s}", "ț": r"\textcommabelow{t}",
    "Ș": r"\textcommabelow{S}", "Ț": r"\textcommabelow{T}",
    **{letter: rf"\ensuremath{{\{name}}}" for name, letter in GREEK.items()},
}  # fmt: skip
_ACCENTS = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u",
    "\u0307": ".", "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0323": "d",
    "\u0327": "c", "\u0331": "b",
}  # fmt: skip
# Commands in the table that need math mode, the font encoding T1, or more than amssymb.
_NEEDS_MATH = r"\\(varepsilon|acute|Upsilon|flat|natural|sharp)(?![A-Za-z])"
_NEEDS_T1 = r"\\(k|DH|dh|DJ|dj|NG|ng|TH|th|guil[a-z]+|quote[a-z]+base)(?![A-Za-z])"
_NEEDS_A_PACKAGE = (
    r"\\((?i:cyr)[A-Za-z]*|C|U|DownArrowUpArrow|allequal|approxnotequal|arrowwave[a-z]+|clockoint"
    r"|clwintegral|dblarrowupdown|estimates|forcesextra|hermitconjmatrix|homothetic|image|lazysinv"
    r"|mathscr|notgreaterless|notlessgreater|nument|original|precedesnotsimilar|quarternote"
    r"|recorder|rightangle|rightanglearc|sqrint|starequal|surfintegral|textfrac|textglotstop"
    r"|texthvlig|textnrleg|textphi|textschwa|textturnk|tildetrpl|truestate|udots|VDash"
    r"|varperspcorrespond|verymuchgreater|verymuchless|volintegral)(?![A-Za-z])|\\mathbb\{[a-z0-9]"
)


def escape(text: str) -> str:
    """Users' text, so that LaTeX prints it and runs none of it."""
    return "".join(map(_character, unicodedata.normalize("NFC", visible(text))))


@cache
def _character(character: str) -> str:
    if character in _SPELLINGS or character.isascii():
        return _SPELLINGS.get(character, character)
    letter, *accents = list(unicodedata.normalize("NFD", character))
    is_latin = letter.encode().isalpha()
    if is_latin and set(accents) <= _ACCENTS.keys():
        return _accented(letter, accents)
    if command := _from_the_table(character):
        return command
    if letter != character and letter.isalpha():  # without the accents that LaTeX lacks
        return _accented(letter, accents) if is_latin else _character(letter)
    if (plain := unicodedata.normalize("NFKC", character)) != character:
        return escape(plain)
    return f"{{[}}U+{ord(character):04X}{{]}}"


def _accented(letter: str, accents: list[str]) -> str:
    for accent in filter(_ACCENTS.__contains__, accents):
        letter = f"\\{_ACCENTS[accent]}{{{letter}}}"
    return letter


def _from_the_table(character: str) -> str | None:
    from pylatexenc.latexencode import get_builtin_uni2latex_dict

    command = get_builtin_uni2latex_dict().get(ord(character))
    if command is None or re.search(_NEEDS_A_PACKAGE, command):
        return None
    if re.match(_NEEDS_MATH, command):
        return rf"\ensuremath{{{command}}}"
    if re.search(_NEEDS_T1, command):
        return rf"{{\fontencoding{{T1}}\selectfont{command}}}"
    return f"{{{command}}}"
