"""What a token means in its place: keyword or name, which bracket, and where a claim ends."""

from __future__ import annotations

import re
from collections.abc import Iterator

from certify.kernel.terms.schema import FORMS
from certify.syntax.errors import suggestion
from certify.syntax.parsing.lalr import Parser
from certify.syntax.parsing.products import Bars
from certify.syntax.parsing.tables import END_OF_TEXT, tables
from certify.syntax.text.tree import Fault, Token

END = "SEMICOLON"
_OPENER = {")": "(", "]": "[", "}": "{"}
_BRACKETS = frozenset("()[]{}|")
_LABEL = re.compile(r"(?:[\w.']|-(?!>))+")
_SEARCHES = ("count", "ends", "starts", "contains", "matches")
_OPENS_ITEM = frozenset({
    "partition", "bijection", "inverse", "table", "induction", "limit", "refute", "erratum",
    "printed", "corrected", "otherwise",
})  # fmt: skip
_QUALIFIERS = ("all", "every", "each", "any", "even", "odd", "integer", "integers")
_IDIOM_WORDS = frozenset({*_QUALIFIERS, "is", "in", "not", "mod"})


class Layout:
    """Hands the tokens of a text to a parser, each with the type that its state calls for."""

    def __init__(self, text: str, tokens: list[Token], parser: Parser) -> None:
        self.text, self.tokens, self.parser = text, tokens, parser
        self.index = 0
        self.first = 0  # the token with which the current claim, row or case began
        self.bars, self.has_products = Bars(), False
        self.closers: dict[int, int] = {}
        self.unclosed: list[int] = []
        for index, token in enumerate(tokens):
            if token.word in ("(", "[", "{"):
                self.unclosed.append(index)
            elif self.unclosed and tokens[self.unclosed[-1]].word == _OPENER.get(token.word):
                self.closers[self.unclosed.pop()] = index

    def run(self) -> bool:
        """Whether the parser takes every token. If not, the current one fits nowhere."""
        parser = self.parser
        while self.index < len(self.tokens):
            token = self.tokens[self.index]
            kind = None if self._begins_item() and parser.accepts(END) else self._type()
            if (kind is None or token.word == "|") and self._starts_factor(kind):
                self.has_products = parser.take(Token("_TIMES", "", token.start))
                if (kind := self._type()) is None:
                    return False
            if kind is None and parser.take(Token(END, "", token.start)):
                if kind := self._type():
                    self._refuse_juxtaposition()
                self.first = self.index
            if kind is None:
                return False
            if kind == "LABEL":
                parser.take(self._label())
                continue
            token.type = kind
            if token.word in _BRACKETS:
                self.bars.take(token, token.word == "|" and parser.accepts("PLUS"))
            parser.take(token)
            self.index += 1
            if kind in (END, "LBRACE"):
                self.first = self.index
        return True

    def _starts_factor(self, kind: str | None) -> bool:
        """Whether the token follows an operand on its line as a second factor. It has no place
        otherwise, or is a `|` that can neither close bars nor join two maps."""
        token, previous = self.tokens[self.index], self.tokens[self.index - 1]
        if self._starts_line() or previous.word == "}" or self.bars.in_a_map_case:
            return False
        following = self._at(self.index + 1)
        if token.word == "|":
            is_set = following != "map" and self._at(self.index + 2) in ("(", "[", "{")
            is_set &= following.isidentifier()
            is_free = kind is None or previous.type == "NUMBER" or is_set
            is_factor = is_free and not self.bars.would_close
        elif token.word == "(":
            is_factor = not self._begins_item()
        else:
            is_name = token.type == "NAME" or (token.word in (*_SEARCHES, "i") and following != "{")
            is_factor = (is_name and not self._is_a_slip()) or token.type == "NUMBER"
        return is_factor and self.parser.accepts("_TIMES")

    def _is_a_slip(self) -> bool:
        """Whether this word, or the one before, is a keyword that is misspelt or out of place."""
        word, before = self._at(self.index), self._at(self.index - 1)
        is_keyword = before in tables().words and before.isalpha()
        if word in _IDIOM_WORDS or (is_keyword and self._starts_line(self.index - 1)):
            return True
        if (
            self.index == self.first + 1
            and len(before) > 3
            and suggestion(before, _OPENS_ITEM, 0.7)
        ):
            return True
        is_called = self._at(self.index + 1) == "("
        return len(word) > 1 and not is_called and bool(suggestion(word, ("for", "on"), 0.65))

    def _type(self) -> str | None:
        for kind in self._candidates():
            if self.parser.accepts(kind):
                return kind
        return None

    def _candidates(self) -> tuple[str, ...]:
        """The types that the current token may have, the likeliest first."""
        token = self.tokens[self.index]
        if token.word in _IDIOM_WORDS:
            return *self._idioms(), token.type, "NAME", "LABEL"
        if token.word == "value":
            return "_VALUE", "NAME", "LABEL"
        if token.type in ("NAME", "NUMBER"):
            return token.type, "LABEL"
        word, following = token.word, self._at(self.index + 1)
        if word.isidentifier():
            is_search = following == "(" and not self._opens_pair(self.index + 1)
            if word == "count" and self._opens_relatives(self.index + 2):
                is_search = False
            if (word in _SEARCHES and not is_search) or (word == "i" and self._starts_line()):
                return "NAME", "LABEL"
            if word == "map" and following != "{":
                return "NAME", "LABEL", token.type
            return token.type, "NAME", "LABEL"
        if word == "(":
            if following == "mod" and self._opens_modulus(self.index + 2):
                return "_MODULO", token.type
            if self._opens_pair(self.index):
                return "_PAIR", token.type
            if (self._at(self.index + 2), self._at(self.index + 4)) == ("at", ":"):
                return "_PLACED", token.type
            if self._after_closer() == "*" and self._after_closer(2) in (",", ")"):
                return "_REPEATED", token.type
            is_side = self._after_closer() == "->" or following == "..."
            return ("_SIDE", token.type) if is_side else (token.type, "_SIDE")
        if word == "{":
            closer = self.closers.get(self.index, self.index)
            selects = self._after_closer() in ("(", "[", "{") and not self._starts_line(closer + 1)
            return ("_WHOLE", token.type) if selects else (token.type, "_WHOLE")
        if word == "^" and following == "[":
            return "_RUN", token.type
        return (token.type,)

    def _idioms(self) -> Iterator[str]:
        """The parts that the word can play in an idiom, where it could not be a name."""
        index = self.index
        word, following = self._at(index), self._at(index + 1)
        if word in _QUALIFIERS and not self._starts_line(index + 1):
            is_sign = following == "-" and self.text[self.tokens[index + 1].start - 1] == " "
            if following[:1].isalnum() or (is_sign and self._is_operand(index + 2, touching=True)):
                yield "_QUALIFIER"
        if word == "mod" and self._opens_modulus(index + 1):
            yield "_MOD"
        follows_block = self._at(index - 1) == "}" and not self._closes_a_map(index - 1)
        if self._starts_line() or follows_block:  # a new claim may start here
            return
        if word in ("even", "odd"):
            yield "_PARITY"
        elif word == "is" and following in ("even", "odd"):
            yield "_IS"
        elif word == "in" and following == "{":
            yield "_IN"
        elif word == "not" and following == "in":
            yield "_NOT"

    def _opens_modulus(self, index: int) -> bool:
        """Whether the `mod` before this token is no name, as it is in `j(mod(3))`."""
        if self._is_operand(index):
            return True
        if self._starts_line(index) or self._starts_line(index - 1):
            return False
        is_apart = self.tokens[index].start > self.tokens[index - 1].end
        return is_apart and self._at(index) in ("(", "|", "if", *_SEARCHES)

    def _is_operand(self, index: int, touching: bool = False) -> bool:
        """Whether a name or a number stands there, on the same line as the token before it."""
        token = self.tokens[index]
        if token.type not in ("NAME", "NUMBER") or self._starts_line(index):
            return False
        return not touching or token.start == self.tokens[index - 1].end

    def _begins_item(self) -> bool:
        """Whether a token that could go on with a finished claim, row or case starts the next."""
        token = self.tokens[self.index]
        if token.word not in ("(", "[", "{", "-") or not self.index:
            return False
        if self._opens_row_or_case():
            return self.tokens[self.index - 1].end != token.start
        if not self._starts_line() or self._is_indented():
            return False
        return token.word != "-" or self.tokens[self.index + 1].start == token.end

    def _closes_a_map(self, index: int) -> bool:
        opener = next((at for at, closer in self.closers.items() if closer == index), 0)
        return opener > 0 and self._at(opener - 1) == "map"

    def _opens_row_or_case(self) -> bool:
        return self._after_closer() in (":", "->")

    def _refuse_juxtaposition(self) -> None:
        """What cannot go on with a claim must not start another on its line, unless after `;`."""
        previous, token = self.tokens[self.index - 1], self.tokens[self.index]
        if token.type == END_OF_TEXT or token.word == "}" or previous.word == "}":
            return
        if token.word in _OPENS_ITEM or self._opens_row_or_case():
            return
        if not self._starts_line() or (token.word == "(" and self._is_indented()):
            if self.index == self.first + 1 and (
                near := suggestion(previous.word, _OPENS_ITEM, 0.7)
            ):
                raise Fault(previous.start, f"no claim starts with `{previous.word}`{near}")
            if near := suggestion(token.word, ("for", "on"), 0.65):
                raise Fault(token.start, f"unexpected `{token.word}`{near}")
            cause = f"expected an operator before `{token.word[:40]}`, such as `*`"
            raise Fault(token.start, f"{cause}, or `;` if a new claim starts here")

    def _label(self) -> Token:
        token = self.tokens[self.index]
        match = _LABEL.match(self.text, token.start)
        label = Token("LABEL", match[0] if match else token.word, token.start)
        while self.tokens[self.index].start < label.end:
            self.index += 1
        return label

    def _at(self, index: int) -> str:
        return self.tokens[index].word if index < len(self.tokens) else ""

    def _after_closer(self, distance: int = 1) -> str:
        return self._at(self.closers.get(self.index, len(self.tokens)) + distance)

    def _opens_pair(self, index: int) -> bool:
        """Whether the bracket there starts `(a, b:` or `(opposite a, b:`."""
        comma = index + 2 + self._at(index + 2).isidentifier()
        return self._at(comma) == "," and self._at(comma + 2) == ":"

    def _opens_relatives(self, index: int) -> bool:
        """Whether `same_value(F` or the like stands there, and not a constant and an entry."""
        is_call = self._at(index) in FORMS["relatives"] and self._at(index + 1) == "("
        return is_call and (self._at(index + 2).isidentifier() or self._at(index + 2) == "(")

    def _starts_line(self, index: int | None = None) -> bool:
        index = self.index if index is None else index
        return not index or "\n" in self.text[self.tokens[index - 1].end : self.tokens[index].start]

    def _is_indented(self) -> bool:
        """Whether this line is indented more than the one on which the current item began."""
        return self._margin(self.index) > self._margin(self.first)

    def _margin(self, index: int) -> int:
        start = self.text.rfind("\n", 0, self.tokens[index].start) + 1
        head = self.text[start : start + 200]
        return len(head[: len(head) - len(head.lstrip())].expandtabs())
