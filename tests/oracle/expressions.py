"""Expressions, patterns and map cases, from text to the oracle's terms.

A name is replaced by what it stands for. A name with no definition is a variable.
"""

from contextlib import contextmanager
from fractions import Fraction
from functools import reduce

from .arithmetic import OutOfReach, Undefined, whole
from .meaning import contains, value
from .tokens import Unreadable


class Shared(tuple):
    """A term of which there is one copy, so that the oracle's caches can hash it in one step."""

    __slots__ = ()
    __hash__ = object.__hash__


_copies = {}


def make(*parts):
    if parts not in _copies:
        _copies[parts] = Shared(parts)
    return _copies[parts]


TRUE, GAP, B, C, X = make("true"), make("gap"), *(make("var", name) for name in "bcx")
BUILT_IN = {"true": TRUE, "false": make("not", TRUE)} | {f: make(f) for f in ("reverse", "negate")}
RELATIONS = {"=": "==", **{sign: sign for sign in ("==", "!=", "<", "<=", ">", ">=")}}

PHRASE, OR, AND, NOT, COMPARISON, SUM, PRODUCT, SIGN, POWER, DOT = range(10)
_INFIX = {
    "or": (OR, "or"),
    "and": (AND, "and"),
    "+": (SUM, "add"),
    "-": (SUM, "sub"),
    "*": (PRODUCT, "mul"),
    "/": (PRODUCT, "div"),
    "%": (PRODUCT, "mod"),
}
_FAMILIES = ("tuples", "where", "select", "palindromes", "classes")
MAPS = ("cases", "compose", "reverse", "negate")
_SEARCHES = {"matches": (0, 0), "ends": (1, 0), "starts": (0, 1), "contains": (1, 1)}
_FUNCTIONS = ("abs", "conj", "delta", "total", "mean", "variance", "palindromes", "binomial")
_FUNCTIONS += ("distribution", "normal", "max", "min")
_FUNCTIONS += ("exists", "unique", "each", "least", "greatest", "the")
_FUNCTIONS += ("same_value", "same_value_mod_1", "opposite_value", "opposite_value_mod_1")


def conjunction(conditions):
    return reduce(lambda p, q: make("and", p, q), conditions)


def integer(term):
    try:
        return whole(value(term))
    except (Undefined, OutOfReach, TypeError, ValueError):
        raise Unreadable(f"{term} is not a constant integer") from None


def entries(term):
    """The integers of `(2, 3)`, `(2)` or `()`."""
    match term:
        case ("group", *parts):
            return make(*map(integer, parts))
    return make(integer(term))


class Expressions:
    def __init__(self, tokens, names):
        self.tokens, self.names = tokens, names

    @contextmanager
    def binding(self, names):
        outer, self.names = self.names, self.names | names
        yield
        self.names = outer

    def expression(self, level=OR):
        """As much as holds together at least as tightly as this level."""
        tokens, left = self.tokens, self._operand()
        while True:
            word = tokens.peek()
            if word in _INFIX and _INFIX[word][0] >= level:
                strength, tag = _INFIX[tokens.take()]
                left = make(tag, left, self.expression(strength + 1))
            elif word in RELATIONS and level <= COMPARISON:
                left = conjunction(self.links(left))
            elif word == "^" and level <= POWER and tokens.peek(1) != "[":
                tokens.take()
                left = make("pow", left, self.expression(SIGN))
            elif word == "." and level <= DOT:
                tokens.take()
                left = make("compose" if left[0] in MAPS else "after", left, self._operand())
            elif level == PHRASE and word in ("where", "up", "|"):
                left = self._modified(left)
            else:
                return left

    def phrase(self):
        return self.expression(PHRASE)

    def links(self, left):
        """The comparisons of a chain that starts with this term."""
        found = []
        while self.tokens.peek() in RELATIONS:
            relation, right = RELATIONS[self.tokens.take()], self.expression(SUM)
            if right[0] == "each":
                found.append(make("each", relation, left, *right[1:]))
            else:
                found.append(make("cmp", relation, left, right))
            left = right
        return found

    def _modified(self, left):
        word = self.tokens.take()
        if word == "where":
            return make("where", left, self.expression())
        if word == "up":
            self.tokens.expect("to")
            return make("classes", left, make(*self.tokens.listed(self.expression)))
        (_, cases), (_, more) = left, self.expression()
        return make("cases", make(*cases, *more))

    def after(self, word, level=OR):
        self.tokens.expect(word)
        return self.expression(level)

    def _operand(self):
        tokens = self.tokens
        if tokens.peek() == "(":
            parts = self._arguments()
            return self._applied(parts[0] if len(parts) == 1 else make("group", *parts))
        if tokens.peek() == "{":
            listed = tokens.enclosed("{", self._operand, "}")
            return make("list", *(make("tuple", entries(t)) for t in listed))
        word = tokens.take()
        if word[0].isdigit():
            top, bottom = (make("int", n) for n in Fraction(word).as_integer_ratio())
            return top if bottom == ("int", 1) else make("div", top, bottom)
        if word in self.names:
            return self._applied(self.names[word])
        match word:
            case "-":
                is_literal = tokens.peek().isdigit() and tokens.peek(1) != "^"
                if is_literal:
                    return make("int", -int(tokens.take()))
                return make("neg", self.expression(SIGN))
            case "not":
                return make("not", self.expression(NOT))
            case "if":
                condition = self.expression()
                return make("if", condition, self.after("then", SUM), self.after("else", SUM))
            case "|":
                inner = self.expression()
                tokens.expect("|")
                return make("size" if inner[0] == "set" else "abs", inner)
            case "fold":
                return self._fold()
            case "map":
                return self.cases()
        if not word[0].isalpha():
            raise Unreadable(f"an expression cannot start with `{word}`")
        if word == "pi" and tokens.peek() != "(":
            return make("pi")
        return self._applied(self._function(word)) if tokens.peek() == "(" else make("var", word)

    def _arguments(self):
        return self.tokens.enclosed("(", self.phrase, ")")

    def _bound(self, variable):
        """What follows the name in `(name: ...)`."""
        self.tokens.expect("(")
        with self.binding({self.tokens.take(): variable}):
            return self.tokens.enclosed(":", self.expression, ")")

    def _opens_pair(self):
        return any((self.tokens.peek(i), self.tokens.peek(i + 2)) == (",", ":") for i in (2, 3))

    def _pairs(self, name):
        tokens = self.tokens
        tokens.expect("(")
        kind = tokens.take() if tokens.peek(1) != "," else "adjacent"
        first, second = tokens.listed(tokens.take)
        with self.binding({first: make("var", "a"), second: B}):
            [test] = tokens.enclosed(":", self.expression, ")")
        if name == "count":
            return make("pairs", kind, test)
        return make("cmp", "==", make("pairs", name, make("not", test)), make("int", 0))

    def _function(self, name):
        if self._opens_pair():
            return self._pairs(name)
        if name in _FUNCTIONS:
            return make(name, *self._arguments())
        if name in _SEARCHES:
            before, after = _SEARCHES[name]
            return make("match", make(*[GAP] * before, *self.items("(", ")"), *[GAP] * after))
        match name:
            case "count":
                return make("count", self.items("(", ")"))
            case "sum" if self.tokens.peek(2) == "from":
                return self._summation()
            case "coefficient":
                return self._coefficient()
            case "sum":
                return make("sum", *self._bound(B))
            case "rootsum":
                return make("rootsum", *self._bound(X))
            case "tuples":
                return make("tuples", *self._bound(B), self.after("size"))
            case "covariance":
                s, t, members = self._arguments()
                both, first, second = (make("mean", x, members) for x in (make("mul", s, t), s, t))
                return make("sub", both, make("mul", first, second))
            case "floor":
                [x] = self._arguments()
                return make("sub", x, make("mod", x, make("int", 1)))
            case "sqrt":
                return make("root", *self._arguments(), 2)
            case "root":
                radicand, degree = self._arguments()
                return make("root", radicand, integer(degree))
        raise Unreadable(f"`{name}` has no definition")

    def _summation(self):
        self.tokens.expect("(")
        name, low, high = self.tokens.take(), self.after("from"), self.after("to")
        with self.binding({name: make("var", name)}):
            [body] = self.tokens.enclosed(":", self.expression, ")")
        return make("summation", make("var", name), low, high, body)

    def _coefficient(self):
        """Its variables have to be called x and y."""
        monomial, function = self._arguments()
        powers = (
            monomial[1:] if monomial[0] == "mul" else [monomial, make("pow", None, make("int", 0))]
        )
        return make("coefficient", make("fraction", function), *(n for _, _, n in powers))

    def _applied(self, term):
        """The term with the `(...)`, `[...]` and `{...}` that follow it."""
        tokens = self.tokens
        while tokens.peek() in ("(", "[", "{") and tokens.touches():
            if tokens.peek() == "(":
                term = _call(term, self._arguments())
            else:
                term = make("select", term, self.shape())
        return term

    def _fold(self):
        tokens = self.tokens

        def several(read):
            return tokens.enclosed("(", read, ")") if len(registers) > 1 else [read()]

        grouped = tokens.peek() == "("
        registers = tokens.enclosed("(", tokens.take, ")") if grouped else [tokens.take()]
        tokens.expect("=")
        first_values = make(*map(integer, several(self.expression)))
        modulus = integer(self.after("mod")) if tokens.peek() == "mod" else None
        tokens.expect("step")
        entry = tokens.take()
        tokens.expect(":")
        variables = {name: make("var", name) for name in (*registers, entry)}
        with self.binding(variables):
            steps = make(*several(self.expression))
            test = self.after("value", SUM) if modulus is None else self.after("accept")
        held = make(*(variables[name] for name in registers))
        if modulus is None:
            return make("linear", held, first_values, variables[entry], steps, test)
        return make("fold", held, first_values, modulus, variables[entry], steps, test)

    # Patterns and maps

    def shape(self):
        if self.tokens.peek() == "[":
            return make("ends", self.items("[", "]"))
        return make("whole", self.items("{", "}"))

    def items(self, opening, closing):
        return make(*self.tokens.enclosed(opening, lambda: self._item(self._entry), closing))

    def _entry(self):
        """One entry of a pattern, where there is no arithmetic."""
        sign, word = -1 if self.tokens.skip("-") else 1, self.tokens.take()
        if not word.isdigit() and word not in self.names:
            raise Unreadable(f"`{word}` is not an entry")
        return make("int", sign * (int(word) if word.isdigit() else integer(self.names[word])))

    def _slot(self):
        """One entry of a map's case."""
        term = self.expression(SUM)
        return term if contains(term, "var") else make("int", integer(term))

    def _item(self, entry):
        tokens = self.tokens
        if tokens.skip("..."):
            return GAP
        if tokens.peek() == "(" and tokens.is_repeated():
            group = make("group", self._side())
            tokens.expect("*")
            return group
        if tokens.skip("_"):
            item = make("test", TRUE)
        elif tokens.peek() in RELATIONS:
            item = make("test", make("cmp", RELATIONS[tokens.take()], B, entry()))
        elif tokens.peek() == "(" and tokens.peek(2) == ":":
            item = make("test", *self._bound(B))
        else:
            item = make("entry", entry())
        return make("run", item, *self._length()) if tokens.skip("^") else item

    def _length(self):
        """The m, k and least of `[m+k, m>=least]`."""
        word = self.tokens.peek(1)
        with self.binding({word: make("var", word)} if word.isalpha() else {}):
            parts = self.tokens.enclosed("[", self.expression, "]")
        name, offset, least = None, 0, 0
        for part in parts:
            match part:
                case ("int", k):
                    offset = k
                case ("var", m):
                    name = m
                case ("add" | "sub" as sign, ("var", m), ("int", k)):
                    name, offset = m, k if sign == "add" else -k
                case ("cmp", ">=" | ">" as relation, ("var", m), ("int", k)):
                    name, least = m, k + (relation == ">")
                case _:
                    raise Unreadable(f"{part} is not the length of a run")
        return name, offset, least

    def cases(self):
        return make("cases", make(*self.tokens.enclosed("{", self.case, "}")))

    def case(self):
        left_side, _ = self.tokens.in_brackets()
        alone = zip(left_side, left_side[1:], left_side[2:], strict=False)
        names = [w for a, w, z in alone if a in "(," and w[0].isalpha() and z in "),^"]
        with self.binding({name: make("var", name) for name in names}):
            left = self._side()
            self.tokens.expect("->")
            right = self._side()
            return make("case", left, right, self.expression() if self.tokens.skip("if") else TRUE)

    def _side(self):
        return make(*self.tokens.enclosed("(", lambda: self._item(self._slot), ")"))


def _call(callee, arguments):
    match callee, arguments:
        case (tag, *_), [size] if tag in _FAMILIES:
            return make("set", callee, size)
        case ("formula" | "recurrence", *_), [index]:
            return make("call", callee, index)
        case ("being defined",), [("sub", ("var", "c"), ("int", back))]:
            return make("previous", back)
    kind = "image" if callee[0] in MAPS else "at"
    return make(kind, callee, make(*map(integer, arguments)))
