"""Forms pasted from LaTeX or a PDF, rewritten as the plain ones.

Each character of the result remembers where it came from, so that errors point into the text as
written. Comments and quoted texts are left alone. What is not understood is left for the parser
to refuse.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from functools import cache, cached_property

from certify.syntax import limits
from certify.syntax.text import operators
from certify.syntax.text.marks import CLOSE, MARKS, OPEN
from certify.syntax.text.tree import Fault

BAR = "¯"  # before a barred entry, where alone the grammar takes it
JOINER = "ˆ"  # a letter, which joins K^P into one name; one that the user types becomes `^`


def _table(meanings: dict[str, str]) -> dict[str, str]:
    return {form: plain for plain, forms in meanings.items() for form in forms.split()}


_GREEK = _table({
    "α": r"\alpha", "β": r"\beta", "γ": r"\gamma", "ε": r"\epsilon \varepsilon", "λ": r"\lambda",
    "μ": r"\mu", "ω": r"\omega", "Γ": r"\Gamma", "Δ": r"\Delta", "l": r"\ell ℓ",
})  # fmt: skip
_SYMBOLS = _table({
    ">=": r"\ge \geq \geqslant ≥ ⩾ ≧",
    "<=": r"\le \leq \leqslant ≤ ⩽ ≦",
    "!=": "\\ne \\neq ≠ =\u0338 \u0338=",
    ">": r"\gt",
    "<": r"\lt",
    "->": r"\to \rightarrow \longrightarrow \mapsto \longmapsto → ⟶ ↦ ⟼ −→",
    "...": r"\dots \ldots \cdots \dotsc … ⋯ ···",
    "-": "− – ‐ ‑ ‒",
    "*": r"\cdot \times \ast · ⋅ × ∗",
    "/": r"\div ÷ ∕ ⁄",
    "%": r"\%",
    "^": "** ˆ",
    "+": r"\sqcup ⊔",
    " . ": r"\circ ∘ ◦",
    "~": r"\approx ≈ ∼",
    "|": r"\vert \lvert \rvert ∣",
    ":": r"\colon",
    "{": r"\{ \lbrace",
    "}": r"\} \rbrace",
    "{}": r"\emptyset \varnothing ∅",
    "'": "′ ’",
    " and ": r"\land \wedge ∧",
    " or ": r"\lor \vee ∨",
    " not ": r"\neg \lnot ¬",
    " floor(": r"\lfloor ⌊",
    " ceil(": r"\lceil ⌈",
    ")": r"\rfloor ⌋ \rceil ⌉",
    "≡": r"\equiv",
    "≢": r"\nequiv",
    " in ": r"\in ∈",
    " not in ": r"\notin ∉",
    " for all ": r"\forall ∀",
    " delta": r"\delta",
    "ff": "ﬀ", "fi": "ﬁ", "fl": "ﬂ", "ffi": "ﬃ", "ffl": "ﬄ",
    " ": r"\, \; \: \! \\ \quad \qquad \displaystyle \left \right \big \Big \bigl \bigr \Bigl \Bigr"
    " $ \\( \\) \\[ \\] \x1a",
    "": "\xad \u200b \u200c \u200d \u2060 \ufeff",  # what cannot be seen separates nothing
})  # fmt: skip
_SYMBOLS |= _GREEK | {"\\ ": " ", ". . .": "...", "· · ·": "...", "≡\u0338": "≢"}
_SYMBOLS |= {r"\not\equiv": "≢", r"\not\in": " not in ", r"\not=": "!="}
_TWINS = {r"\ell": r"(?<![\w\\])l\b", "ℓ": r"(?<![\w\\])l\b", r"\epsilon": r"\\varepsilon"}
_ROUNDINGS = _table({"a floor": r"\lfloor \rfloor ⌊ ⌋", "a ceiling": r"\lceil \rceil ⌈ ⌉"})
_PLAIN, _ARGUMENT_OF = "a parenthesis", "the argument of a LaTeX command"  # other kinds of bracket
_DASHES = "–‒‐‑"
_FRACTIONS = (r"\frac", r"\dfrac", r"\tfrac")
_BINOMIALS = (r"\binom", r"\dbinom", r"\tbinom")
_MODULI = (r"\pmod", r"\mod")
_WORDS = (r"\mathrm", r"\operatorname", r"\text", r"\mathit")  # fonts in which words are set
COMMANDS = (
    *(form for form in _SYMBOLS if form[1:].isalpha() and form[0] == "\\"),
    *(*_FRACTIONS, *_BINOMIALS, *_MODULI, *_WORDS, *MARKS, r"\sqrt", r"\bmod", r"\sum", r"\lim"),
)
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁿᶜᵈᵐ", "₀₁₂₃₄₅₆₇₈₉"
_LEVEL = str.maketrans(_RAISED + _LOWERED, "0123456789-+ncdm0123456789")

_KEPT = r"""\#.*|"(?:[^"\\]|\\[\s\S])*+(?:"|\\?\Z)"""
_FORMS = rf"""
      (?P<kept>{_KEPT})
    | (?P<quoted>[“„][^“”„"]*+[”“"])
    | (?P<barred>(?<![0-9])[0-9]*+(?:[\u0304\u0305]|¯[ ]?[0-9])[0-9\u0304\u0305¯]*+
                 |(?<![0-9])[0-9]++(?=\\bar|\\overline))
    | (?P<mark>\^(?<=(?<![\w'])[A-Z]\^)(?:[A-Z]++|\{{[A-Z]++\}})(?=_[{{0-9\\]|[(\[{{]))
    | (?P<subscript>_(?<=[\w'}}]_)(?=\{{|\\bar|\\overline))
    | (?P<superscript>\^(?=\{{))
    | (?P<raised>[{_RAISED}]+)
    | (?P<lowered>[{_LOWERED}]+)
    | (?P<aligned>&(?=[ ]?[=<>]))
    | (?P<symbol>\\not(?:=|\\equiv|\\in)(?<![a-z](?=[a-z]))|\\[A-Za-z]+|\\.|\*\*|[=≡]\u0338
                 |\u0338=|−→|·[ ]?·[ ]?·|\.[ ]\.[ ]\.
                 |[^\t\n -~]|\$)
"""
_SUBSCRIPT_FORMS = r"|(?P<length>\^\[[^]]*+)|(?P<digit>[0-9])"
# Every form holds one of these, so a text without them need not be searched for forms.
_SIGNS = re.compile(r"[^\t\n -~]|[\\$&]|\^[A-Z{]|_\{|\*\*|\. \. \.")
_ARGUMENT = re.compile(r"\s*+(\\[A-Za-z]+|[{0-9]|[^\W\d_])")
_BRACE = re.compile(rf"\\.|[{{}}]|{_KEPT}")
_PARENTHESES = re.compile(rf"[()]|{_KEPT}")
# Two integers with a minus sign between them, and with no other arithmetic around.
_SPANS = re.compile(
    rf"""{_KEPT}|(?:[=<>,({{]|\bin\b)\s*+(?P<low>-?[0-9]{{1,18}}+)[ ]*+(?P<dash>--?)[ ]*+"""
    r"(?P<high>-?[0-9]{1,18}+)(?![0-9.]|[ ]*+[-+*/^%])"
)
_LENGTH = re.compile(r"\s*+(\\left)?\[")
_WHOLE = re.compile(r"\s*+(\\left)?\\\{")


@cache
def _pieces(digitwise: bool) -> re.Pattern[str]:
    return re.compile(_FORMS + _SUBSCRIPT_FORMS * digitwise, re.VERBOSE)


class Plain:
    """The plain form of a text. A Fault raised here has an offset into the text as written."""

    def __init__(self, written: str) -> None:
        self.written = written
        self._pieces: list[str] = []
        self._starts = [0]  # of each piece, in the plain text
        self._origins: list[tuple[int, bool]] = []  # of each piece, and whether it is a copy
        self._depth = self._forms = 0
        self._in_subscript = False
        self._brackets: dict[int, str] = {}  # for each parenthesis that was put in, its kind
        if _SIGNS.search(written):
            self._rewrite(0, len(written), False)
        else:
            self._copy(0, len(written))
        self.text = "".join(self._pieces)
        if self._brackets:
            self._match_brackets()
        if "-" in self.text and ("--" in self.text or not written.isascii()):
            self._refuse_spans()

    def _match_brackets(self) -> None:
        """Floors, ceilings and arguments all become parentheses, but each must close its own."""
        opened = []
        for piece in _PARENTHESES.finditer(self.text):
            if piece[0] == "(":
                opened.append(piece.start())
            elif piece[0] == ")" and opened:
                first, last = opened.pop(), piece.start()
                kinds = self._brackets.get(first, _PLAIN), self._brackets.get(last, _PLAIN)
                if kinds[0] != kinds[1]:
                    cause = (
                        f"the brackets do not match: this closes {kinds[1]}, but {kinds[0]} is open"
                    )
                    raise Fault(self.origin(last), cause)

    def _refuse_spans(self) -> None:
        """`c = 3–5` means 3 to 5. In `5–3` and `2^3–9` the dash can only be a minus sign."""
        for span in _SPANS.finditer(self.text):
            if span["dash"] and int(span["low"]) < int(span["high"]):
                at = self.origin(span.start("dash"))
                if span["dash"] == "--" or self.written[at] in _DASHES:
                    both = f"write `in {{{span['low']}, ..., {span['high']}}}`, or `-` to subtract"
                    raise Fault(at, f"a dash between numbers is not read as a minus sign; {both}")

    def origin(self, offset: int) -> int:
        """Where a character of the plain text came from."""
        index = bisect_right(self._starts, offset) - 1
        origin, is_copy = self._origins[index]
        return origin + (offset - self._starts[index] if is_copy else 0)

    def _put(self, text: str, origin: int, is_copy: bool = False, kind: str = _ARGUMENT_OF) -> None:
        if text:
            for at, sign in enumerate("" if is_copy else text, self._starts[-1]):
                if sign in "()":
                    self._brackets[at] = kind
            self._pieces.append(text)
            self._starts.append(self._starts[-1] + len(text))
            self._origins.append((origin, is_copy))

    def _copy(self, start: int, end: int) -> None:
        self._put(self.written[start:end], start, True)

    def _rewrite(self, start: int, end: int, digitwise: bool) -> None:
        """Rewrite a stretch. With `digitwise`, as in a subscript, each digit is one entry."""
        self._depth += 1
        if self._depth > limits.NESTING:
            raise Fault(start, f"past the limit of {limits.NESTING} levels of nesting")
        while piece := _pieces(digitwise).search(self.written, start, end):
            self._forms += piece.lastgroup != "kept"
            if self._forms > limits.TOKENS:
                raise Fault(piece.start(), f"past the limit of {limits.TOKENS:,} words and signs")
            self._copy(start, piece.start())
            start = self._piece(piece, end, digitwise)
        self._copy(start, end)
        self._depth -= 1

    def _piece(self, piece: re.Match[str], end: int, digitwise: bool) -> int:
        """Write the plain form of what starts with this piece, and say where that ends."""
        kind, text, (start, stop) = piece.lastgroup, piece[0], piece.span()
        if kind == "symbol":
            return self._symbol(text, start, end, digitwise)
        if kind == "subscript":
            if self._in_subscript:
                raise Fault(start, "a subscript cannot hold another")
            self._in_subscript = True
            stop = self._subscript(start, end)
            self._in_subscript = False
        elif kind == "superscript":
            first, last, stop = self._argument(stop, end)
            around = ("^", "") if _LENGTH.match(self.written, first) else ("^(", ")")
            self._wrap(around, start, first, last)
        elif kind == "mark":  # K^P is the family KP
            self._put(JOINER + text.strip("^{}"), start)
        elif kind == "barred":  # digits that touch a barred one are entries, as in a subscript
            for entry in re.finditer("(¯ ?)?([0-9])([\u0304\u0305]?)|.", text):
                bar = BAR if entry[1] or entry[3] else ""
                self._put(f"{bar}{entry[2] or entry[0]} ", start + entry.start())
        elif kind == "quoted":
            self._put('"', start)
            self._copy(start + 1, stop - 1)
            self._put('"', stop - 1)
        elif kind == "length":
            self._copy(start, start + 2)
            self._rewrite(start + 2, stop, False)
        elif kind == "kept":
            self._copy(start, stop)
        elif kind in ("digit", "lowered") and (cause := self._doubt(kind, text, start)):
            raise Fault(start, cause)
        else:
            level = text.translate(_LEVEL)
            plain = {
                "raised": f"^({level})",
                "lowered": f"_{level}",
                "digit": f"{text} ",
                "aligned": " ",
            }
            self._put(plain[kind or ""], start)
        return stop

    def _doubt(self, kind: str, text: str, start: int) -> str | None:
        """Why these digits may not be what the author means."""
        before = self.written[start - 1 : start]
        if kind == "lowered" and not before.isalpha():
            return "a subscript must follow a name"
        if text == "0" and before.isdigit():
            return "each digit of a subscript is one entry; write `K[10]` for the entry 10"
        return None

    def _symbol(self, text: str, start: int, end: int, digitwise: bool) -> int:
        stop = start + len(text)
        if text in MARKS:
            first, last, stop = self._argument(stop, end)
            if MARKS[text] != "bar" or not re.match(r"\s*[0-9]", self.written[first:last]):
                return self._marked(MARKS[text], start, (first, last, stop), end)
            if not re.match(r"\s*[0-9]+\s*(\^|$)", self.written[first:last]):
                raise Fault(start, "a bar stands on one entry; the conjugate is `conj(x)`")
            self._wrap((BAR, " "), start, first, last)
            while not digitwise and stop < end and self.written[stop] in "0123456789":
                self._put(self.written[stop] + " ", stop)  # \bar32 is two entries
                stop += 1
        elif text in _FRACTIONS:
            first, last, stop = self._argument(stop, end)
            self._wrap(("((", ")"), start, first, last)
            first, last, stop = self._argument(stop, end)
            self._wrap(("/(", "))"), first, first, last)
        elif text in _BINOMIALS:
            first, last, stop = self._argument(stop, end)
            self._wrap((" binomial((", ")"), start, first, last)
            first, last, stop = self._argument(stop, end)
            self._wrap((", (", "))"), first, first, last)
        elif text in _MODULI:
            first, last, stop = self._argument(stop, end)
            while last == stop < end and self.written[first : stop + 1].isdigit():  # \pmod 12
                last = stop = stop + 1
            self._wrap((" (mod ", ")"), start, first, last)
        elif text == r"\sqrt":
            first, last, stop = self._argument(stop, end)
            self._wrap((" sqrt(", ")"), start, first, last)
        elif text in _WORDS:
            first, last, stop = self._argument(stop, end)
            word = self.written[first:last].strip()
            is_letter = word in _GREEK or (len(word) == 1 and word.isalpha() and word != "i")
            if is_letter and text != r"\mathit":  # an upright letter is not the italic one
                return self._marked("mathrm", start, (first, last, stop), end)
            self._wrap(("", ""), start, first, last)
        elif text in (r"\sum", r"\lim"):
            stop = self._operator(text, start, end)
        elif text == r"\delta" and (pair := operators.KRONECKER.match(self.written, stop, end)):
            stop = self._kronecker(start, pair)
        elif text == r"\bmod":
            self._put(self._remainder_sign(start), start)
        else:
            self._refuse_twin(text, start)
            plain = _SYMBOLS.get(text, " " if text.isspace() else text)
            self._put(plain, start, kind=_ROUNDINGS.get(text, _PLAIN))
        return stop

    def _operator(self, command: str, start: int, end: int) -> int:
        r"""`\lim` opens a claim. `\sum` takes the product that follows it."""
        if not (script := operators.SCRIPT.match(self.written, start + len(command), end)):
            raise Fault(start, f"expected a subscript after `{command}`")
        first, last, stop = self._argument(script.end(), end)
        if command == r"\lim":
            if not operators.TO_INFINITY.fullmatch(self.written, first, last):
                raise Fault(first, r"expected `c \to \infty`; for another variable write `limit`")
            self._put(" limit ", start)
            return stop
        has_bound = self.written.startswith("^", stop, end)
        if has_bound and (bounds := operators.BOUNDS.fullmatch(self.written, first, last)):
            self._wrap((f" sum({bounds['index']} from (", ")"), start, *bounds.span("low"))
            first, last, stop = self._argument(stop + 1, end)
            self._wrap((" to (", "):"), first, first, last)
            after = operators.end_of_term(self.written, stop, end)
            self._wrap((" ", ")"), stop, stop, after)
            return after
        if has_bound or not (members := operators.MEMBERS.fullmatch(self.written, first, last)):
            raise Fault(first, r"a sum is written `\sum_{i=1}^n` or `\sum_{b \in K(c)}`")
        after = operators.end_of_term(self.written, stop, end)
        self._put(" total(", start)
        applications = operators.applications(members["element"])
        for applied in applications.finditer(self.written, stop, after):
            self._wrap(("", " "), stop, stop, applied.start())
            stop = applied.end()
        self._rewrite(stop, after, False)
        self._wrap((", ", ""), first, *members.span("set"))
        self._put(")", after - 1)
        return after

    def _kronecker(self, start: int, pair: re.Match[str]) -> int:
        """In its subscript, `mod` takes all that stands before it."""
        for part, opener in (("first", " delta(("), ("second", "), (")):
            first, last = pair.span(part)
            if remainder := operators.REMAINDER.search(self.written, first, last):
                self._wrap((f"{opener}(", ") % ("), start, first, remainder.start())
                self._wrap(("", ")"), remainder.end(), remainder.end(), last)
            else:
                self._wrap((opener, ""), start, first, last)
        self._put("))", pair.end() - 1)
        return pair.end()

    def _refuse_twin(self, text: str, start: int) -> None:
        """Two letters that are read as one must not stand side by side as if they differed."""
        if text in _TWINS:
            before = self.written[max(start - 200, 0) : start].rpartition("\n")[2]
            after = self.written[start : start + 200].partition("\n")[0].partition("#")[0]
            if twin := re.search(_TWINS[text], before + after):
                raise Fault(start, f"`{text}` and `{twin[0]}` are read as one name; rename one")

    def _remainder_sign(self, start: int) -> str:
        r"""In `c + 1 \bmod 3` and `c = 1 \bmod 3`, no author means the remainder of the 1."""
        before = "".join(self._pieces[-20:])[-100:]
        if before.rstrip().endswith("("):
            return "mod "
        if re.search(r"(?:(?<![<>])=|[^≡≢(,\s]\s*[-+])\s*[0-9]+\s*$", before):
            cause = r"`\bmod` would take only the number before it; a congruence is written"
            raise Fault(start, cause + r" `c \equiv 1 \pmod 3`, and a remainder `(c + 1) \bmod 3`")
        return "%"

    def _marked(self, mark: str, start: int, argument: tuple[int, int, int], end: int) -> int:
        r"""A name with a font or an accent. Its subscript is its argument, as in `\mathcal K_c`."""
        first, last, stop = argument
        inner = self.written[first:last]
        is_inner = bool(self._pieces) and self._pieces[-1].endswith(CLOSE)
        self._put(f"{' ' * (not is_inner)}{OPEN}{mark}{CLOSE}", start)
        count = len(self._pieces)
        self._rewrite(last - len(inner.lstrip()), first + len(inner.rstrip()), False)
        if not re.fullmatch(r"[^\W\d]\w*'*", "".join(self._pieces[count:])):
            raise Fault(start, "a font or an accent stands on one name; the conjugate is `conj(x)`")
        if self.written.startswith("_", stop, end):
            first, last, after = self._argument(stop + 1, end)
            self._wrap(("(", ")"), stop, first, last)
            return after
        return stop

    def _subscript(self, start: int, end: int) -> int:
        """K_{P} is K[P], and K_{\\{P\\}} is K{P}. With commas, entries may have several digits."""
        if self.written[start + 1] == "\\":  # K_\bar3
            command = "\\bar" if self.written.startswith("\\bar", start + 1) else "\\overline"
            stop = self._argument(start + 1 + len(command), end)[2]
            self._wrap(("[", "]"), start, start + 1, stop)
            return stop
        first, last, stop = self._argument(start + 1, end)
        if operators.ARITHMETIC.fullmatch(self.written, first, last):  # F_{n+1} is F(n+1)
            self._wrap(("(", ")"), start, first, last)
            return stop
        around = ("", "") if _WHOLE.match(self.written, first) else ("[", "]")
        has_commas = re.search(r"(?<!\\),", re.sub(r"\[[^][]*\]", "", self.written[first:last]))
        is_tuple = not around[0] and "(" in self.written[first:last]
        self._wrap(around, start, first, last, not (has_commas or is_tuple))
        return stop

    def _wrap(
        self, around: tuple[str, str], start: int, first: int, last: int, digitwise: bool = False
    ) -> None:
        self._put(around[0], start)
        self._rewrite(first, last, digitwise)
        self._put(around[1], last if self.written[last : last + 1] == "}" else last - 1)

    def _argument(self, start: int, end: int) -> tuple[int, int, int]:
        """The extent of a command's argument, one symbol or a group, and where it ends."""
        argument = _ARGUMENT.match(self.written, start, end)
        if argument is None:
            raise Fault(start, "expected a digit, a letter or `{` after the LaTeX command")
        opener = argument.start(1)
        if argument[1] != "{":
            return opener, argument.end(), argument.end()
        closer = self._closers.get(opener, end)
        if closer >= end:
            raise Fault(opener, "this `{` is never closed")
        return opener + 1, closer, closer + 1

    @cached_property
    def _closers(self) -> dict[int, int]:
        closers, openers = {}, []
        for brace in _BRACE.finditer(self.written):
            if brace[0] == "{":
                openers.append(brace.start())
            elif brace[0] == "}" and openers:
                closers[openers.pop()] = brace.start()
        return closers
