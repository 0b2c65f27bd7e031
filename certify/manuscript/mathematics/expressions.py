"""Numbers, sets and maps. Where a reader could take a formula in two ways, it is unread."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import reduce

from certify.manuscript.formulas import Unread
from certify.manuscript.mathematics import patterns, values
from certify.manuscript.mathematics.cursor import Cursor, inside, listed, unexpected
from certify.manuscript.mathematics.names import Name, Names, has_label, key
from certify.manuscript.mathematics.values import Element, Number, Set, called, combined
from certify.manuscript.tex import commands
from certify.manuscript.tex.atoms import DIGIT, GRID, LETTER, SYMBOL, Atom, spelling, split, walk
from certify.syntax import limits

_FACTORS = 20_000  # that may be read for one formula, with its sums and definitions written out
_BRACKETS = {"(": ")", "[": "]", r"\lfloor": r"\rfloor", r"\lceil": r"\rceil"}
_ROUNDINGS = {r"\lfloor": "floor", r"\lceil": "ceil"}
_STARTS = frozenset([*_BRACKETS, "|", r"\frac", r"\binom", r"\sqrt", r"\sum", r"\bar", "vmatrix"])
_SIGNS = ("+", "-", r"\pm", r"\mp")
_ORDERS = {"=": "==", **{order: order for order in ("!=", "<", "<=", ">", ">=")}}
_CONSTANTS = ("e", "i", r"\pi")  # these are variables only if a condition says so


@dataclass(frozen=True)
class Local:
    """What the manuscript itself has let a name stand for."""

    body: list[Atom]
    parameter: str | None = None


Bound = Mapping[str, Number | Element | Local]


class Expressions:
    """Reads the parts of one formula, and notes its variables.

    `ranged` are the letters that the text gives conditions for, and `plain` those that the
    formula uses without an argument.
    """

    def __init__(
        self, names: Names, bound: Bound, ranged: Collection[str] = (), plain: Collection[str] = ()
    ) -> None:
        self.names, self.bound, self.ranged, self.plain = names, bound, ranged, plain
        self._outermost = bound
        self.upper_signs = True  # which of the two that ± stands for
        self.variables: dict[str, None] = {}
        self.sizes: set[str] = set()  # the variables that stand in the argument of a defined name
        self.indices: set[str] = set()  # of sums
        self._used: list[str] = []  # each variable and bound letter, whenever it is met
        self._factors = 0
        self._in_bars = False

    @contextmanager
    def _with(self, bound: Bound) -> Iterator[None]:
        outer, self.bound = self.bound, bound
        try:
            yield
        finally:
            self.bound = outer

    def times_met(self, letter: str) -> int:
        return self._used.count(letter)

    # Arithmetic

    def number(self, atoms: Sequence[Atom], *, mod_takes_all: bool = False) -> Number:
        cursor = Cursor(self.names.rewritten(list(atoms)))
        in_bars, self._in_bars = self._in_bars, False
        number = self._expression(cursor, mod_takes_all)
        self._in_bars = in_bars
        cursor.finish()
        return number

    def _expression(self, cursor: Cursor, mod_takes_all: bool = False) -> Number:
        sign = self._sign(cursor)
        number, is_one_term = self._term(cursor), sign is None
        number = values.negative(number) if sign == "-" else number
        while sign := self._sign(cursor):
            number, is_one_term = combined(number, sign, self._term(cursor)), False
        if cursor.skip(r"\bmod"):
            if not (is_one_term or mod_takes_all):
                raise Unread("`mod` may take the whole sum or its last term; add parentheses")
            number = combined(number, "%", self._factor(cursor))
        return number

    def _sign(self, cursor: Cursor) -> str | None:
        sign = cursor.skip(*_SIGNS)
        if sign in (r"\pm", r"\mp"):
            return "+" if (sign == r"\pm") == self.upper_signs else "-"
        return sign

    def _term(self, cursor: Cursor) -> Number:
        number = factor = self._factor(cursor)
        has_divided = False
        while True:
            sign = cursor.skip("*", "/")
            if not sign and not self._starts_factor(cursor.peek()):
                return number
            if has_divided and not sign:
                raise Unread("a product after `/` may be in the denominator or not")
            is_numeral, following = factor.text.isdigit(), cursor.peek()
            is_negated = bool(sign) and bool(cursor.skip("-"))
            factor = self._factor(cursor)
            if not sign and following.kind == DIGIT and factor.level == values.ATOM:
                raise Unread(f"`{factor.text}` follows a factor with no sign between them")
            if not sign and is_numeral and following.text == r"\frac" and factor.constant:
                raise Unread("a number before a fraction may be a product or a mixed number")
            number = combined(
                number, sign or "*", values.negative(factor) if is_negated else factor
            )
            has_divided = sign == "/"

    def _starts_factor(self, atom: Atom) -> bool:
        if atom.text == "|":
            return not self._in_bars
        return atom.kind in (LETTER, DIGIT) or atom.text in _STARTS

    def _factor(self, cursor: Cursor) -> Number:
        self._factors += 1
        if self._factors > _FACTORS:
            raise Unread(f"past the limit of {_FACTORS:,} factors in a formula")
        base, exponent = self._base(cursor)
        return base if exponent is None else combined(base, "^", self.number(exponent))

    def _base(self, cursor: Cursor) -> tuple[Number, list[Atom] | None]:
        """What stands here, and its exponent."""
        atom = cursor.peek()
        if atom.kind == DIGIT:
            return cursor.numeral()
        if atom.text == "Var" and atom.sub is not None and not self.names.sort("Var"):
            return self._over_a_set("variance", cursor), None
        if atom.kind == LETTER:
            return self._letter(cursor)
        if atom.text == "[" and self._is_monomial(cursor.peek(1)):
            return self._coefficient(cursor), None
        if atom.text in _BRACKETS:
            inner, exponent = cursor.bracketed(_BRACKETS[atom.text])
            number = self.number(inner)
            if atom.text == "[" and number.level > values.SUM:
                raise Unread("square brackets may stand for the integer part; write `\\lfloor`")
            rounding = _ROUNDINGS.get(atom.text)
            return called(rounding, number) if rounding else number, exponent
        if atom.text == "|":
            return self._bars(cursor)
        if atom.text == r"\sum":
            return self._sum(cursor), None
        if cursor.take().sub is not None:
            raise unexpected(atom)
        return self._construction(atom), atom.sup

    def _construction(self, atom: Atom) -> Number:
        if atom.text == "vmatrix":
            return self._determinant(atom)
        if atom.text not in (r"\frac", r"\binom", r"\sqrt", r"\bar"):
            raise unexpected(atom)
        parts = [self.number(argument) for argument in atom.arguments]
        if atom.text == r"\frac":
            return combined(parts[0], "/", parts[1])
        if atom.text == r"\bar" and (parts[0].is_statistic or self._mentions_variable(atom)):
            raise Unread("a bar is read as the conjugate only on a constant")
        functions = {
            r"\binom": "binomial",
            r"\bar": "conj",
            r"\sqrt": ("sqrt", "root")[len(parts) - 1],
        }
        return called(functions[atom.text], *parts)

    def _mentions_variable(self, atom: Atom) -> bool:
        return any(inner.text in self.variables for inner in walk([atom]))

    def _determinant(self, grid: Atom) -> Number:
        rows = (", ".join(self.number(cell).text for cell in row) for row in grid.rows)
        return Number(f"det({', '.join(f'[{row}]' for row in rows)})")

    def _bars(self, cursor: Cursor) -> tuple[Number, list[Atom] | None]:
        if not cursor.skip("|"):
            raise unexpected(cursor.peek())
        first = cursor.peek()
        if (
            first.kind == GRID
            and first.text in ("matrix", "smallmatrix", "array")
            and first.is_bare
        ):
            number = self._determinant(cursor.take())
        elif first.text == r"\{":
            inner, exponent = cursor.bracketed(r"\}")
            parts = split(inner, (":", r"\mid"))
            if exponent is not None or len(parts) != 3:
                raise unexpected(first)
            number = Number(f"|{self._members(parts[0], parts[2]).text}|")
        elif self.sort(first) == "family":
            number = Number(f"|{self._set(cursor).text}|")
        else:
            in_bars, self._in_bars = self._in_bars, True
            number = called("abs", self._expression(cursor))
            self._in_bars = in_bars
        if (closer := cursor.take()).text != "|" or closer.sub is not None:
            raise unexpected(closer)
        return number, closer.sup

    # Letters

    def sort(self, atom: Atom) -> str | None:
        """That of the definition which a letter stands for."""
        if atom.kind != LETTER or key(atom) in self.bound:
            return None
        name = self._name(atom)
        return name.sort if name else None

    def _name(self, atom: Atom) -> Name | None:
        sub = atom.sub or []
        is_computed = any(a.text in self.bound or a.text in (r"\pm", r"\mp") for a in sub)
        if is_computed and not any(self.sort(a) or a.marks or a.text == "," for a in sub):
            return self.names.find(atom, self.number(sub).integer)
        return self.names.find(atom)

    def _letter(self, cursor: Cursor) -> tuple[Number, list[Atom] | None]:
        atom = cursor.take()
        is_called = cursor.peek().text == "("
        spelled = key(atom, sup=has_label(atom))
        if spelled in self.bound:
            return self._bound(spelled, atom, cursor)
        if atom.text == r"\delta" and not atom.marks and len(pair := listed(atom.sub or [])) == 2:
            return called("delta", *(self.number(p, mod_takes_all=True) for p in pair)), atom.sup
        template = self.names.templates.get(key(atom, sub=False, sup=True))
        if template and atom.sub is not None and is_called:
            pattern, length = patterns.selection(atom.sub, self.number)
            size, exponent = self._argument(cursor)
            if length is None:
                return template.filled(pattern, size), exponent
        if (name := self._name(atom)) is None and key(atom) == r"\pi" and r"\pi" not in self.ranged:
            if is_called and atom.sup is None:
                raise Unread(r"`\pi(...)` may be a product or a function; add `\cdot`")
            return Number("pi"), atom.sup
        if name is None:
            return self._variable(atom, is_called), atom.sup
        if name.sort == "number" and name.sub is None:
            return Number(name.word), name.sup
        if name.sort == "sequence" and name.sub is not None and not is_called:
            return called(name.word, self._size(name.sub)), name.sup
        if not is_called or name.sub is not None or name.sup is not None:
            raise Unread(f"`{key(atom, sup=True)}` is no number: `{name.word}` is a {name.sort}")
        if name.sort == "sequence":
            index, exponent = self._argument(cursor)
            return called(name.word, index), exponent
        if name.sort != "statistic":
            raise Unread(f"`{spelled}` is a {name.sort}, where a number is expected")
        argument, exponent = cursor.bracketed(")")
        return self._statistic(name.word, argument), exponent

    def _bound(self, spelled: str, atom: Atom, cursor: Cursor) -> tuple[Number, list[Atom] | None]:
        self._used.append(spelled)
        meaning, exponent = self.bound[spelled], None if has_label(atom) else atom.sup
        if isinstance(meaning, Element):
            raise Unread(f"`{spelled}` is a tuple, where a number is expected")
        is_called = cursor.peek().text == "("
        if isinstance(meaning, Local) and meaning.parameter is not None:
            if not is_called or exponent is not None:
                raise Unread(f"`{spelled}` needs an argument")
            argument, exponent = self._argument(cursor)
            return self._written_out(spelled, meaning, {meaning.parameter: argument}), exponent
        if is_called and self.names.find(atom):
            raise Unread(f"`{spelled}` has two meanings here")
        if isinstance(meaning, Local):
            return self._written_out(spelled, meaning, {}), exponent
        return meaning, exponent

    def _written_out(self, name: str, local: Local, arguments: Bound) -> Number:
        if any(atom.text in (r"\pm", r"\mp") for atom in walk(local.body)):
            raise Unread(f"`{name}` is defined with two signs")
        outermost = self._outermost
        self._outermost = {other: outermost[other] for other in outermost if other != name}
        with self._with({**self._outermost, **arguments}):
            number = self.number(local.body)
        self._outermost = outermost
        return number

    def _variable(self, atom: Atom, is_called: bool) -> Number:
        letter = atom.text
        is_known = letter == "c" or letter in self.ranged
        may_be_new = letter.islower() and len(letter) == 1 and letter not in _CONSTANTS
        is_new = may_be_new and (letter in self.plain or not is_called)
        if atom.marks or atom.sub is not None or has_label(atom) or not (is_known or is_new):
            raise Unread(f"`{key(atom, sup=has_label(atom))[:60]}` is not defined")
        word = commands.LETTERS.get(letter, letter)
        self.variables[word] = None
        self._used.append(word)
        return Number(word)

    def _size(self, atoms: Sequence[Atom]) -> Number:
        before = len(self._used)
        size = self.number(atoms)
        self.sizes.update(self._used[before:])
        return size

    def _argument(self, cursor: Cursor) -> tuple[Number, list[Atom] | None]:
        inner, exponent = cursor.bracketed(")")
        return self._size(inner), exponent

    def _statistic(self, word: str, argument: list[Atom]) -> Number:
        """At the tuple at hand, at its image under maps, or at a tuple that is written out."""
        while argument and self.sort(argument[0]) == "map":
            if (inner := inside(argument[1:], "(", ")")) is None:
                raise unexpected(argument[0])
            word, argument = f"{word} . {self.map(argument[:1])}", inner
        if isinstance(self.bound.get(spelling(argument)), Element):
            self._used.append(spelling(argument))
            return Number(word, is_statistic=True)
        if len(argument) == 1 and argument[0].kind == LETTER:
            raise Unread(f"the text does not say which tuples `{spelling(argument)}` stands for")
        opener, closer = (Atom(SYMBOL, sign, 0, 0) for sign in "()")
        whole = argument if inside(argument, "(", ")") is not None else [opener, *argument, closer]
        return Number((f"({word})" if " " in word else word) + patterns.tuple_of(whole))

    # Sums

    def _sum(self, cursor: Cursor) -> Number:
        if any(atom.text == r"\in" for atom in cursor.peek().sub or []):
            return self._over_a_set("total", cursor)
        sign = cursor.take()
        parts = split(sign.sub or [], commands.VERBS)
        shape = [spelling(part) for part in parts[1::2]], sign.sup is not None
        if shape == (["="], False) and len(parts[0]) > 1 and spelling(parts[2]) == "0":
            return self._over_roots(parts[0], cursor)
        if shape == (["="], True):
            index, low, high = parts[0], parts[2], sign.sup or []
        elif shape == (["<=", "<="], False):
            low, index, high = parts[::2]
        else:
            raise Unread(r"a sum is read over `\mathbf b \in K(c)`, or from `i = 1` to a bound")
        if len(letter := spelling(index)) != 1 and letter not in commands.LETTERS:
            raise Unread(f"`{letter[:60]}` is no index of a sum")
        return self._indexed_sum(cursor, letter, self._size(low), self._size(high))

    def _over_a_set(self, function: str, cursor: Cursor) -> Number:
        r"""The subscript is `\mathbf b \in K(c)`, perhaps with a comparison after a comma."""
        sign = cursor.take()
        member, *tests = listed(sign.sub or [])
        if sign.sup is not None or len(tests) > 1:
            raise unexpected(sign)
        members, letter = self._members(member, *tests), spelling(member[:1])
        body = self._summand(cursor, letter, self._at_tuple(letter))
        return Number(f"{function}({body.text}, {members.text})")

    def _at_tuple(self, letter: str) -> Bound:
        bound = {name: b for name, b in self.bound.items() if not isinstance(b, Element)}
        return {**bound, letter: Element()}

    def _members(self, member: list[Atom], test: list[Atom] | None = None) -> Set:
        if len(member) < 3 or member[0].kind != LETTER or spelling(member[1:2]) != r"\in":
            raise Unread(r"a set is read from `\mathbf b \in K(c)`")
        members, letter = self.set(member[2:]), spelling(member[:1])
        if test is None:
            return members
        parts = split(test, commands.VERBS)
        if len(parts) != 3 or (order := spelling(parts[1])) not in _ORDERS:
            raise Unread("a set that is given by a condition can have one comparison")
        outside = len(self._used)
        with self._with(self._at_tuple(letter)):
            left, right = self._size(parts[0]), self._size(parts[2])
        self._used[outside:] = [used for used in self._used[outside:] if used != letter]
        if not (left.is_statistic or right.is_statistic):
            raise Unread(f"the condition of a set does not mention `{letter}`")
        return members.where(f"{left.text} {_ORDERS[order]} {right.text}")

    def _over_roots(self, polynomial: list[Atom], cursor: Cursor) -> Number:
        r"""`\sum_{x^3 - x^2 - 1 = 0}`."""
        letters = {atom.text for atom in walk(polynomial) if atom.kind == LETTER}
        if len(letters) != 1 or not self._is_free(letter := letters.pop()):
            raise Unread("a sum over roots needs a polynomial in one new letter")
        bound = {**self.bound, letter: Number(letter)}
        outside = len(self._used)
        with self._with(bound):
            zero = self.number(polynomial)
        del self._used[outside:]
        return Number(
            f"rootsum({letter}: {zero.text}, {self._summand(cursor, letter, bound).text})"
        )

    def _is_free(self, letter: str) -> bool:
        """Whether a letter of the alphabet has no meaning here, but perhaps as another root."""
        is_taken = letter in ("c", *self.ranged, *self.variables, *self.indices)
        is_taken |= self.bound.get(letter, Number(letter)) != Number(letter)
        return len(letter) == 1 and not is_taken and not self.names.sort(letter)

    def _is_monomial(self, atom: Atom) -> bool:
        is_power = atom.sup is not None and atom.sub is None and not atom.marks
        return atom.text == "x" and is_power and self._is_free("x")

    def _coefficient(self, cursor: Cursor) -> Number:
        """`[x^c y^k]`, before one factor that is a function of x and y."""
        powers, exponent = cursor.bracketed("]")
        letters = [key(atom) for atom in powers]
        if exponent or letters not in (["x"], ["x", "y"]) or not all(map(self._is_free, letters)):
            raise Unread("a coefficient is read from `[x^c]` or `[x^c y^k]`")
        monomial = (f"{a.text}^({self._size(a.sup).text})" if a.sup else a.text for a in powers)
        with self._with({**self.bound, **{letter: Number(letter) for letter in letters}}):
            function = self._factor(cursor)
        return Number(f"coefficient({' * '.join(monomial)}, {function.text})")

    def _indexed_sum(self, cursor: Cursor, letter: str, low: Number, high: Number) -> Number:
        first, last, start = low.integer, high.integer, cursor.index
        if first is not None and last is not None and 0 <= last - first < limits.INDEXED:
            terms = []
            for value in range(first, last + 1):
                cursor.index = start
                terms.append(
                    self._summand(cursor, letter, {**self.bound, letter: values.integer(value)})
                )
            return reduce(lambda left, right: combined(left, "+", right), terms)
        word = commands.LETTERS.get(letter, letter)
        while word in self.indices or word in ("c", *self.ranged) or self.names.sort(word):
            word += "'"
        self.indices.add(word)
        body = self._summand(cursor, letter, {**self.bound, letter: Number(word)})
        return Number(f"sum({word} from {low.text} to {high.text}: {body.text})")

    def _summand(self, cursor: Cursor, letter: str, bound: Bound) -> Number:
        """The next term, and those after it that have the index too."""
        outside = len(self._used)
        with self._with(bound):
            body = self._term(cursor)
            while True:
                start, before = cursor.index, len(self._used)
                sign = self._sign(cursor)
                term = self._term(cursor) if sign else None
                if not sign or not term or letter not in self._used[before:]:
                    cursor.index = start
                    break
                body = combined(body, sign, term)
        if cursor.peek().text == r"\bmod":
            raise Unread("`mod` may take the whole sum or each term; add parentheses")
        self._used[outside:] = [used for used in self._used[outside:] if used != letter]
        return body

    # Sets and maps

    def set(self, atoms: Sequence[Atom]) -> Set:
        cursor = Cursor(self.names.rewritten(list(atoms)))
        members = self._set(cursor)
        cursor.finish()
        return members

    def _set(self, cursor: Cursor) -> Set:
        atom = cursor.take()
        if atom.kind != LETTER:
            raise unexpected(atom)
        if (name := self._name(atom)) is None:
            raise Unread(f"`{key(atom, sup=True)[:60]}` is not defined")
        if name.sort != "family" or name.sup is not None:
            raise Unread(f"`{key(atom, sup=True)[:60]}` is no family")
        if cursor.peek().text != "(":
            if name.sub is None or not (atom.marks or any(a.kind == LETTER for a in name.sub)):
                raise Unread(f"the set `{key(atom, sup=True)[:60]}` has no size, such as `(c)`")
            return Set(name.word, self._size(name.sub).text)
        pattern, length = (
            ("", None) if name.sub is None else patterns.selection(name.sub, self.number)
        )
        size, exponent = self._argument(cursor)
        if exponent is not None:
            raise Unread("a set has an exponent")
        members = Set(name.word, size.text, pattern)
        return members if length is None else members.where(f"sum(b: 1) == {length}")

    def map(self, atoms: Sequence[Atom]) -> str:
        r"""A name, or several joined by `\circ` or `\cup`."""
        if len(cases := listed(atoms, r"\cup")) > 1:
            return f"({' | '.join(map(self.map, cases))})"
        if len(steps := listed(atoms, r"\circ")) > 1:
            return " . ".join(map(self.map, steps))
        if (inner := inside(atoms, "(", ")")) is not None:
            return self.map(inner)
        name = self._name(atoms[0]) if len(atoms) == 1 and atoms[0].kind == LETTER else None
        if name is None or name.sort != "map" or name.sub is not None or name.sup is not None:
            raise Unread(f"`{spelling(atoms)[:60]}` is not defined as a map")
        return name.word
