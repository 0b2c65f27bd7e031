"""Symbols for links that are made of rational tangles: Conway's, Montesinos and pretzel symbols."""

import re
from math import gcd

from certify.knots.diagrams import tangles
from certify.knots.diagrams.diagram import check_size
from certify.knots.diagrams.tangles import Slope, Tangle
from certify.knots.errors import NotationError, brief
from certify.knots.notations.codes import Code
from certify.knots.notations.pasted import characters, plain

_INTEGER = "[-+]?[0-9]{1,18}"
_MIRROR = "Sources differ on which of two mirror images a symbol means."
_CONWAY_CHARACTERS = r"[-+0-9(),;\s]*"
# No continued fraction has a semicolon, a sign after a number, or parentheses beside a factor.
_ONLY_CONWAY = r";|[0-9)]\s*[-+][-+\s]*(?:$|\))|[0-9]\+|\)[-\s0-9]*\(|\)\s*[,0-9]|[,0-9]\s*\("
_POLYHEDRAL = r"[0-9]+\*[-+0-9(),;\s*.:]*|[-+0-9(),;\s]*[.:][-+0-9(),;\s.:]*"
_DECIMAL_OR_DOTS = r"[-+]?[01]\.[0-9]+$|.*,\s*\.\s*\.|[^.:]*\.$"
_CONWAY_TOKEN = r"\+\s*[0-9]+|-?[0-9]+(?:\s+-?[0-9]+)*|-\(|\S"


def read(text: str, notation: str | None = None) -> Code | None:
    """The diagram, or None if the text is no symbol. `notation` is that of a bare list."""
    tidy = re.sub(" ?; ?", ",", plain(text))
    bare = tidy.strip("[](){}") if re.match(r"[\[({]?[-+]?[0-9]", tidy) else None
    if named := re.fullmatch(r"(?:P|(?i:pretzel(?:knot|link)?))[\[(](.*)[\])]", tidy):
        return _pretzel(named[1])
    if named := re.fullmatch(r"(?:M|(?i:montesinos)|K(?=.*/))[\[(](.*,.*)[\])]", tidy):
        return _montesinos(named[1])
    if bare and notation == "pretzel":
        return _pretzel(bare)
    if bare and notation == "montesinos" and "," in bare:
        return _montesinos(bare)
    return _conway(characters(text).strip(), notation == "conway")


def resembles_a_code(text: str) -> bool:
    """Whether it is a symbol such as [(3,2)(3,2)], though it has lists in a list.

    A code has commas between its lists, or else four numbers in the first if it is a PD code.
    """
    if not re.fullmatch(rf"\[{_CONWAY_CHARACTERS}\]+", text := text.strip()):
        return False
    if ";" in text:
        return True
    if re.match(r"\[\s*\((?:[0-9]+[\s,]+){3}[0-9]+\)", text) and text.count("(") > 2:
        return False
    return bool(re.search(r"\)(?:[-\s0-9]*|,[\s0-9]*[0-9][\s,]*-?)\(|[0-9][-+]", text))


def _pretzel(body: str) -> Code:
    columns = re.split("[ ,]", body)
    if not all(re.fullmatch(_INTEGER, column) for column in columns):
        raise NotationError(
            f"cannot read the pretzel symbol P({brief(body)}): "
            "its entries are integers, as in P(3,3,2)"
        )
    twists = (tangles.inverse(Slope(int(column))) for column in columns)
    return Code(tangles.closure(tangles.added(twists)), (_MIRROR,))


def _montesinos(body: str) -> Code:
    slopes = []
    for entry in body.split(","):
        fraction = re.fullmatch(f"({_INTEGER})/({_INTEGER})", entry)
        if not fraction or int(fraction[1]) == int(fraction[2]) == 0:
            raise NotationError(
                f"'{brief(entry)}' is no fraction: a Montesinos symbol is like K(1/3;1/3;1/2). "
                "Sources differ on the sign of a bare integer; n/1 adds n to the sum"
            )
        top, bottom = int(fraction[1]), int(fraction[2])
        divisor = gcd(top, bottom) * (-1 if bottom < 0 else 1)
        slopes.append(Slope(top // divisor, bottom // divisor))
    return Code(tangles.closure(tangles.added(slopes)), (_MIRROR,))


def _conway(text: str, declared: bool) -> Code | None:
    """In square brackets, commas between plain integers are those of a continued fraction."""
    body = text.removeprefix("[").rstrip("]").strip()
    if re.fullmatch(_POLYHEDRAL, body) and not re.match(_DECIMAL_OR_DOTS, body):
        raise NotationError(
            f"{brief(text)} is a polyhedral symbol of Conway's, which certify does not read: "
            "give the link's name, or a PD or DT code"
        )
    if not re.fullmatch(_CONWAY_CHARACTERS, body) or not re.search("[0-9]", body):
        return None
    if not re.search(_ONLY_CONWAY, body) and not (declared and body == text and "," in body):
        return None
    if not declared and re.fullmatch(r"[0-9]+\s*;\s*[0-9]+", body):
        pair = brief(re.sub(r"\s*;\s*", ",", body))
        raise NotationError(
            f"{brief(text)} is ambiguous: write b({pair}) for KnotInfo's pair, "
            f"or P({pair}) for Conway's symbol"
        )
    reader = _ConwayReader(body)
    try:
        return Code(tangles.closure(reader.whole()), (*reader.notes, _MIRROR))
    except RecursionError:
        raise NotationError("the Conway symbol is nested too deeply") from None


class _ConwayReader:
    """`a b` is the inverse of a, plus b. `a,b,c` is the sum of the inverses of all three."""

    def __init__(self, symbol: str) -> None:
        self._symbol, self._crossings = symbol, 0
        self._spaced = bool(re.search(r"[0-9]\s+-?[0-9]", symbol))
        self._waiting: list[str] = ["", *reversed(re.findall(_CONWAY_TOKEN, symbol))]
        self.notes: dict[str, None] = {}
        if re.search(r"[0-9]-\s*[0-9]", symbol):
            raise self._fault("a minus sign between two numbers needs a space or a comma before it")

    def whole(self) -> Tangle:
        return self._ramification(closing="")

    def _ramification(self, closing: str) -> Tangle:
        branches = [self._product()]
        while self._waiting[-1] in (",", ";"):
            self._waiting.pop()
            branches.append(self._product())
        parts = list(map(tangles.inverse, branches)) if branches[1:] else branches
        while self._waiting[-1][:1] == "+" or self._waiting[-1] == "-":
            twists = self._waiting.pop()
            parts.append(Slope(self._counted(twists[0] + (twists[1:].strip() or "1"))))
        if (token := self._waiting.pop()) != closing:
            raise self._fault(f"'{brief(token)}' is out of place" if token else "a ')' is missing")
        return tangles.added(parts)

    def _product(self) -> Tangle:
        factors: list[Tangle] = []
        while re.match(r"-?[(0-9]", token := self._waiting[-1]):
            self._waiting.pop()
            if token.endswith("("):
                inner = self._ramification(closing=")")
                factors.append(tangles.mirror(inner) if token == "-(" else inner)
            else:
                factors += map(Slope, self._entries(token, first=not factors))
        if not factors:
            raise self._fault("a tangle is missing")
        product = factors[0]
        for factor in factors[1:]:
            product = tangles.added([tangles.inverse(product), factor])
        return product

    def _entries(self, token: str, first: bool) -> list[int]:
        """With no spaces each digit is an entry, but no tangle starts with 1: 10 is ten."""
        numerals = token.split()
        if not self._spaced and not (first and re.fullmatch("-?1[0-9]", token)):
            numerals = re.findall("-?[0-9]", token)
            if numerals[1:]:
                self.notes["Each digit was read as an entry of Conway's symbol."] = None
        entries = list(map(self._counted, numerals))
        if entries[0] < 0 and entries[1:] and min(entries[1:]) >= 0:
            self.notes["As in KnotInfo, a leading minus sign mirrors its whole tangle."] = None
            return [-abs(entry) for entry in entries]
        return entries

    def _counted(self, numeral: str) -> int:
        if len(numeral) > 18:
            raise self._fault(f"{brief(numeral)} is too large")
        self._crossings += abs(int(numeral))
        check_size(self._crossings)
        return int(numeral)

    def _fault(self, cause: str) -> NotationError:
        return NotationError(f"cannot read the Conway symbol {brief(self._symbol)}: {cause}")
