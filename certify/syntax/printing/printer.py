"""The text of each form of term.

A certificate may hold any term of the schema, also one that no proof file gives. Such a term is
printed with its definitions written out where the language cannot name them, or else in a form
that the parser refuses, and never as the text of a term that means something else.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from textwrap import indent
from typing import TypeAlias, assert_never

from certify.kernel import limits
from certify.kernel.limits import Rejected
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, TRUE, ZERO, B
from certify.kernel.terms.schema import SCHEMA, require
from certify.kernel.terms.term import Term, Terms
from certify.syntax.printing.conventions import (
    ONCE,
    PLACE,
    bound_by,
    bounded_below,
    free,
    is_of_sort,
    rational,
    summand_by_place,
    swapped,
)
from certify.syntax.printing.names import Names

# How tightly a text holds together. One that is looser than its place needs gets parentheses.
PHRASE, LOOSE, OR, AND, NOT, COMPARISON, CHOICE = range(7)
SUM, DOT, MOD, PRODUCT, SIGN, POWER, ATOM = range(7, 14)
Printed = tuple[str, int]

_Binary: TypeAlias = (
    lang.Add[Term, Term]
    | lang.Sub[Term, Term]
    | lang.Mul[Term, Term]
    | lang.Div[Term, Term]
    | lang.Mod[Term, Term]
    | lang.Pow[Term, Term]
)
_Logic: TypeAlias = (
    lang.Always | lang.Not[Term] | lang.Cmp[Term, Term] | lang.And[Term, Term] | lang.Or[Term, Term]
)

_INTERNAL = "no statement can hold a form that the kernel writes for itself"
_NAMED = ("number", "statistic", "property", "family", "map", "sequence")
_SORTS = (*_NAMED, *(sort for sort in SCHEMA if sort not in _NAMED))


class Printer:
    """Prints terms so that each definition has one name throughout."""

    def __init__(self, terms: Iterable[Term] = ()) -> None:
        self._names = Names()
        self._definitions: list[str] = []
        self._scope = {"c": "c"}  # the variables in force, as they are printed
        self._recurrence: str | None = None  # whose rule is being printed
        self._compact = False  # within an index, an exponent or an entry: c-2
        self._claims: dict[Term, str] = {}  # each is printed once, as no name changes later
        terms = list(terms)
        for term in terms:
            self._names.survey(term)
        for term in terms:
            self.show(term, _sort_of(term))

    def show(self, term: Term, sort: str) -> str:
        require(term, sort)
        self._names.survey(term)
        if sort == "claim":
            if term not in self._claims:
                self._claims[term] = self._text(term, sort)
            return self._claims[term]
        if isinstance(term, Terms) and sort != "item*":
            separator = {"number*": ", ", "set*": ", "}.get(sort, "\n")
            return self._join(separator, term, sort[:-1])
        if isinstance(term, Terms):
            return self._items(term)
        if isinstance(term, lang.Item):
            return self._items([term])
        return self._text(term, sort)

    def definitions(self) -> list[str]:
        """The text of each definition in all that was given or shown, before its first use."""
        return list(self._definitions)

    def _text(self, term: Term, sort: str, place: int = PHRASE, compact: bool | None = None) -> str:
        """`term` is of this sort, and each sort has a method of its name."""
        while isinstance(term, lang.Def) and sort != "sequence" and free(term):
            term = term.body
        outer = self._compact
        self._compact = outer if compact is None else compact
        text, level = getattr(self, f"_{sort}")(term)
        self._compact = outer
        return str(text) if level >= place else f"({text})"

    def _join(self, separator: str, terms: Iterable[Term], sort: str, place: int = PHRASE) -> str:
        texts = []
        for term in terms:  # a comprehension would cost a frame for each level of nesting
            texts.append(self._text(term, sort, place))
        return separator.join(texts)

    @contextmanager
    def _binding(self, names: Iterable[str], shadows: bool = True) -> Iterator[None]:
        """New variables. Those of a run or a case do not shadow: `3^[c]` would read as the size."""
        outer = self._scope
        self._scope = outer | {
            name: self._names.variable(name)
            if shadows or name not in outer
            else self._names.new(name)
            for name in dict.fromkeys(names)
        }
        try:
            yield
        finally:
            self._scope = outer

    def _about(self, variable: str, term: Term, sort: str) -> str:
        with self._binding([variable]):
            return self._text(term, sort)

    def _items(self, items: Sequence[lang.Item]) -> str:
        with self._binding(bound_by(items, entries=False), shadows=False):
            return self._join(" ", items, "item")

    # Definitions

    def _name(self, term: lang.Def[Term] | lang.Opaque, sort: str) -> Printed:
        if term in self._names.given:
            return self._names.given[term], ATOM
        if sort == "statistic" and is_of_sort(term, "number"):
            sort = "number"
        name = self._names.define(term, term.name, sort == "number")
        with self._defining():
            if isinstance(term, lang.Opaque):
                text = f"invariant {name}"
            elif isinstance(term.body, lang.Cases):
                cases = [self._text(case, "case") for case in term.body.cases]
                text = f"map {name} " + (f"= {cases[0]}" if len(cases) == 1 else _block(cases))
            else:
                keyword = sort.replace("number", "constant")
                text = f"{keyword} {name} = {self._text(term.body, sort)}"
        self._definitions.append(text)
        return name, ATOM

    @contextmanager
    def _defining(self) -> Iterator[None]:
        """A definition sees nothing of the place where it is first used."""
        outer = self._recurrence, self._compact, self._scope
        self._recurrence, self._compact, self._scope = None, False, {"c": "c"}
        yield
        self._recurrence, self._compact, self._scope = outer

    def _sequence(self, term: lang.Sequence) -> Printed:
        if term not in self._names.given:
            name = self._names.define(term, term.name if isinstance(term, lang.Def) else "s", False)
            with self._defining():
                rule = self._rule(name, term)
            self._definitions.append(f"sequence {name}(c) = {rule}")
        return self._names.given[term], ATOM

    def _rule(self, name: str, sequence: lang.Sequence) -> str:
        match sequence:
            case lang.Def(_, inner):
                return self._rule(name, inner)
            case lang.Formula(body):
                return self._text(body, "number")
            case lang.Recurrence(rule, first, initial):
                values = enumerate(initial, first)
                known = ", ".join([f"{name}({i}) = {self._text(v, 'number')}" for i, v in values])
                self._recurrence = name
                return f"{self._text(rule, 'number')} from {known or f'no values at {first}'}"
            case _:
                assert_never(sequence)

    # Numbers and statistics

    def _arithmetic(self, term: lang.Int | lang.Neg[Term] | _Binary, sort: str) -> Printed:
        match term:
            case lang.Int(value):
                return str(value), ATOM if value >= 0 else SIGN
            case lang.Neg(lang.Int(value)):
                return f"-({value})", SIGN
            case lang.Neg(operand):
                return f"-{self._text(operand, sort, POWER)}", SIGN
            case lang.Sub(a, lang.Mod(same, lang.Int(1))) if same is a:
                return f"floor({self._text(a, sort)})", ATOM
            case lang.Add(a, lang.Mod(lang.Neg(same), lang.Int(1))) if same is a:
                return f"ceil({self._text(a, sort)})", ATOM
        left, right = term.left, term.right
        if isinstance(term, lang.Pow):
            base, exponent = self._text(left, sort, ATOM), self._text(right, sort, ATOM, True)
            is_mark = exponent[0].isupper() and exponent[-1] == ")"  # K^P(c) is a set
            return f"{base}^({exponent})" if is_mark else f"{base}^{exponent}", POWER
        if isinstance(term, lang.Mod):
            return f"{self._text(left, sort, POWER)} % {self._text(right, sort, POWER)}", MOD
        if isinstance(term, (lang.Mul, lang.Div)):
            first, second = self._text(left, sort, PRODUCT), self._text(right, sort, POWER)
            return first + ("*" if isinstance(term, lang.Mul) else "/") + second, PRODUCT
        first, second = self._text(left, sort, SUM), self._text(right, sort, DOT)
        sign = "+" if isinstance(term, lang.Add) else "-"
        second = f"({second})" if second[0] == "-" else second
        return ("" if self._compact else " ").join((first, sign, second)), SUM

    def _variable(self, term: lang.Var) -> Printed:
        return self._called(term.name), ATOM

    def _called(self, variable: str) -> str:
        return self._scope.get(variable) or self._names.variable(variable)

    def _number(self, term: lang.Number) -> Printed:
        text = self._text
        match term:
            case lang.Var():
                return self._variable(term)
            case lang.Sub(lang.Mean(lang.Mul(s, t), over), means) if (
                means is lang.Mul(lang.Mean(s, over), lang.Mean(t, over))
                and "covariance" not in self._names.written
            ):
                pair = ", ".join([text(part, "statistic", compact=False) for part in (s, t)])
                return f"covariance({pair}, {text(over, 'set')})", ATOM
            case lang.If(condition, a, b):
                branches = f"{text(a, 'number', SUM)} else {text(b, 'number')}"
                return f"if {text(condition, 'condition')} then {branches}", CHOICE
            case lang.Size(over):
                return f"|{text(over, 'set')}|", ATOM
            case lang.Total() | lang.Mean() | lang.Variance():
                inner = text(term.statistic, "statistic", compact=False)
                return f"{term.tag}({inner}, {text(term.over, 'set')})", ATOM
            case lang.At(statistic, entries):
                if is_of_sort(statistic, "number"):  # 3(2) would be read as a product
                    callee = f"({text(statistic, 'statistic', SUM)} + sum(b: 0))"
                else:
                    callee = _callee(text(statistic, "statistic"))
                return callee + _entries(entries), ATOM
            case lang.Call(sequence, index):
                return f"{text(sequence, 'sequence')}({text(index, 'number', compact=True)})", ATOM
            case lang.Previous(back):
                name = self._recurrence
                return f"{name}(c{-back:+})" if name else f"previous({back})", ATOM
            case lang.Root(a, degree):
                inner = text(a, "number")
                return f"sqrt({inner})" if degree == 2 else f"root({inner}, {degree})", ATOM
            case lang.RootSum(polynomial, body):
                with self._binding("x"):
                    parts = self._join(", ", (polynomial, body), "number")
                    return f"rootsum({self._called('x')}: {parts})", ATOM
            case lang.Summation(variable, low, high, body):
                ends = self._join(" to ", (low, high), "number", SUM)
                with self._binding([variable.name]):
                    name = text(variable, "variable")
                    return f"sum({name} from {ends}: {text(body, 'number')})", ATOM
            case lang.Coefficient(function, across, down):
                powers = [text(n, "number", ATOM, True) for n in (across, down)]
                with self._binding("xy"):
                    both = down is not ZERO or "y" in free(function.body)
                    names = [self._called(name) for name in "xy"[: 1 + both]]
                monomial = " * ".join(map("{}^{}".format, names, powers))
                return f"coefficient({monomial}, {text(function, 'function')})", ATOM
            case lang.Binomial(upper, lower) if rational(lower) is not None:  # read as a polynomial
                return f"choose({self._join(', ', (upper, lower), 'number')})", ATOM
            case lang.Subtotal(statistic, over, marked, op, level):
                test = f"{text(marked, 'statistic', SUM, False)} {op} {text(level, 'number', SUM)}"
                word = "where" if free(level) else "with"  # a constant is read as a statistic
                members = f"({text(over.family, 'family', ATOM, False)} {word} {test})"
                members += f"({text(over.size, 'number', compact=True)})"
                if statistic is ONE:
                    return f"|{members}|", ATOM
                return f"total({text(statistic, 'statistic', compact=False)}, {members})", ATOM
            case lang.Pi():
                return "pi", ATOM
            case (
                lang.Abs() | lang.Conj() | lang.Delta() | lang.Binomial() | lang.Max() | lang.Min()
            ):
                return f"{term.tag}({self._join(', ', term.children, 'number')})", ATOM
            case lang.Int() | lang.Neg() | lang.Add() | lang.Sub() | lang.Mul() | lang.Div():
                return self._arithmetic(term, "number")
            case lang.Mod() | lang.Pow():
                return self._arithmetic(term, "number")
            case lang.Def():
                return self._name(term, "number")
            case lang.Counted():
                raise Rejected(_INTERNAL)
            case _:
                assert_never(term)

    def _function(self, term: lang.Function) -> Printed:
        with self._binding("xy"):
            return self._text(term.body, "number", compact=False), PHRASE

    def _statistic(self, term: lang.Statistic) -> Printed:
        match term:
            case lang.Sum(each):
                return f"sum(b: {self._about('b', each, 'number')})", ATOM
            case lang.Count(items):
                return f"count({self._items(items)})", ATOM
            case lang.Pairs(kind, test):
                return f"count({f'{kind} ' * (kind != 'adjacent')}{self._of_pair(test)})", ATOM
            case lang.Linear() if summand := summand_by_place(term):
                with self._binding(["b", PLACE.name]):
                    names = f"{self._called('b')} at {self._called(PLACE.name)}"
                    return f"sum({names}: {self._text(summand, 'number')})", ATOM
            case lang.Given(number):
                return self._number(number)
            case lang.NumberOf(among):
                return f"count({self._text(among, 'relatives')})", ATOM
            case lang.Running():
                raise Rejected(_INTERNAL)
            case lang.Linear():
                return self._fold(term), LOOSE
            case lang.After(statistic, function):
                inner = self._text(
                    statistic, "statistic", DOT if isinstance(statistic, lang.After) else ATOM
                )
                inner = inner if rational(statistic) is None or inner[0] == "(" else f"({inner})"
                return f"{inner} . {self._text(function, 'map', ATOM)}", DOT
            case lang.If(condition, a, b):
                then, otherwise = (
                    self._text(a, "statistic", SUM),
                    self._text(b, "statistic", CHOICE),
                )
                branches = f"{then} else {otherwise}"
                return f"if {self._text(condition, 'property', OR)} then {branches}", CHOICE
            case lang.Absolute(operand):
                return f"abs({self._text(operand, 'statistic')})", ATOM
            case lang.Max() | lang.Min():
                return f"{term.tag}({self._join(', ', term.children, 'statistic')})", ATOM
            case lang.Least() | lang.Greatest() | lang.The():
                return self._over(term.tag, term.statistic, term.among), ATOM
            case lang.Int() | lang.Neg() | lang.Add() | lang.Sub() | lang.Mul() | lang.Div():
                return self._arithmetic(term, "statistic")
            case lang.Mod() | lang.Pow():
                return self._arithmetic(term, "statistic")
            case lang.Def() | lang.Opaque():
                return self._name(term, "statistic")
            case _:
                assert_never(term)

    def _over(self, word: str, statistic: lang.Statistic, among: lang.Relatives) -> str:
        inner = self._text(statistic, "statistic", compact=False)
        return f"{word}({inner}, {self._text(among, 'relatives')})"

    def _relatives(self, term: lang.Relatives) -> Printed:
        return f"{term.tag}({self._text(term.family, 'family', compact=False)})", ATOM

    def _of_pair(self, test: lang.Condition) -> str:
        with self._binding("ab"):
            return f"{self._called('a')}, {self._called('b')}: {self._text(test, 'condition')}"

    def _fold(self, term: lang.Fold | lang.Linear) -> str:
        with self._binding(variable.name for variable in (*term.registers, term.entry)):
            head = (
                f"fold ({self._join(', ', term.registers, 'variable')}) = {_entries(term.initial)}"
            )
            step = (
                f"{self._text(term.entry, 'variable')}: ({self._join(', ', term.steps, 'number')})"
            )
            if isinstance(term, lang.Linear):
                return f"{head} step {step} value {self._text(term.result, 'number')}"
            accept = self._text(term.accept, "condition")
            return f"{head} mod {term.modulus} step {step} accept {accept}"

    # Conditions and properties

    def _logic(self, term: _Logic, sort: str, compared: str) -> Printed:
        if isinstance(term, lang.Always):
            return "true", ATOM
        if isinstance(term, lang.Not):
            return f"not {self._text(term.operand, sort, ATOM)}", NOT
        if isinstance(term, lang.Cmp):
            return self._join(f" {term.op} ", (term.left, term.right), compared, SUM), COMPARISON
        level = AND if isinstance(term, lang.And) else OR
        left, right = self._text(term.left, sort, level), self._text(term.right, sort, level + 1)
        return f"{left} {term.tag} {right}", level

    def _condition(self, term: lang.Condition) -> Printed:
        return self._logic(term, "condition", "number")

    def _property(self, term: lang.Property) -> Printed:
        match term:
            case lang.Fold():
                return self._fold(term), LOOSE
            case lang.Cmp("==", lang.Pairs(kind, lang.Not(test)), lang.Int(0)):
                return f"{kind}({self._of_pair(test)})", ATOM
            case lang.Always() | lang.Not() | lang.Cmp() | lang.And() | lang.Or():
                return self._logic(term, "property", "statistic")
            case lang.Exists(among) | lang.Unique(among):
                return f"{term.tag}({self._text(among, 'relatives')})", ATOM
            case lang.Each(op, left, right, among):
                own = self._text(left, "statistic", SUM)
                return f"{own} {op} {self._over('each', right, among)}", COMPARISON
            case lang.Match(items):
                return self._search(items)
            case lang.Def():
                return self._name(term, "property")
            case lang.Internal():
                raise Rejected(_INTERNAL)
            case _:
                assert_never(term)

    def _search(self, items: Terms[lang.Item]) -> Printed:
        before = len(items) > 1 and isinstance(items[0], lang.Gap)
        after = len(items) > 1 + before and isinstance(items[-1], lang.Gap)
        word = ("matches", "starts", "ends", "contains")[2 * before + after]
        return f"{word}({self._items(items[before : len(items) - after])})", ATOM

    # Patterns and maps

    def _item(self, term: lang.Item, side: str | None = None) -> Printed:
        """An item of a pattern, or of the left or right side of a case."""
        match term:
            case lang.Entry(lang.Int(value)):
                return str(value), ATOM
            case lang.Entry(value) if side == "right" or (side and free(value)):
                text = self._text(value, "number", SUM, True)
                return text, ATOM if text.isidentifier() else SUM
            case lang.Entry(value):
                text = self._text(value, "number", SUM)
                return f"entry({text})" if free(value) else f"(b: b == {text})", ATOM
            case lang.Test(lang.Cmp(relation, entry, lang.Int(value))) if entry is B:
                return f"{relation}{value}", ATOM
            case lang.Test(test):
                return "_" if test is TRUE else f"(b: {self._about('b', test, 'condition')})", ATOM
            case lang.Group(items):
                return f"({', '.join([self._item(item, side)[0] for item in items])})*", POWER
            case lang.Run(item, variable, extra, least):
                text, level = self._item(item, side)
                text = text if level == ATOM else f"({text})"
                return f"{text}^[{self._length(variable, extra, least)}]", POWER
            case lang.Either(left, right):
                return f"({self._items(left)} | {self._items(right)})", POWER
            case lang.Starred([lang.Either() as choices]):
                return f"{self._item(choices)[0]}*", POWER
            case lang.Starred(items):
                return f"({self._items(items)})*", POWER
            case lang.Gap():
                return "...", POWER
            case _:
                assert_never(term)

    def _length(self, variable: str | None, extra: int, least: int) -> str:
        if variable is None:
            return f"{extra}, _>={least}" if least else str(extra)
        name = self._called(variable)
        parts = [f"{name}{extra:+}"] * (extra != 0) + [f"{name}>={least}"] * (least != 0)
        return ", ".join(parts) or name

    def _pattern(self, term: lang.Pattern) -> Printed:
        return _shape(term, self._items(term.items)), ATOM

    def _case(self, term: lang.Case) -> Printed:
        names = bound_by(term.left) + bound_by(term.right, entries=False)
        with self._binding(names, shadows=False):
            left = ", ".join([self._item(item, "left")[0] for item in term.left])
            right = ", ".join([self._item(item, "right")[0] for item in term.right])
            guard = "" if term.guard is TRUE else f" if {self._text(term.guard, 'condition')}"
        return f"({left}) -> ({right}){guard}", PHRASE

    def _map(self, term: lang.Map) -> Printed:
        match term:
            case lang.Cases(cases):
                return f"map {{ {self._join('; ', cases, 'case')} }}", ATOM
            case lang.Compose(outer, inner):
                return f"{self._text(outer, 'map', DOT)} . {self._text(inner, 'map', ATOM)}", DOT
            case lang.Reverse() | lang.Negate():
                return term.tag, ATOM
            case lang.Def():
                return self._name(term, "map")
            case _:
                assert_never(term)

    # Families and sets

    def _family(self, term: lang.Family) -> Printed:
        text = self._text
        match term:
            case lang.Tuples(entries, size):
                allowed = self._about("b", entries, "condition")
                return f"tuples(b: {allowed}) size {text(size, 'statistic')}", PHRASE
            case lang.Palindromes(family):
                return f"palindromes({text(family, 'family')})", ATOM
            case lang.Select(family, pattern):
                return text(family, "family", ATOM) + text(pattern, "pattern"), ATOM
            case lang.Where(family, selected):
                test = text(selected, "property", OR)
                return f"{text(family, 'family')} where {test}", PHRASE
            case lang.Classes(family, generators):
                maps = self._join(", ", generators, "map") or "()"
                return f"{text(family, 'family')} up to {maps}", PHRASE
            case lang.Def():
                return self._name(term, "family")
            case _:
                assert_never(term)

    def _set(self, term: lang.Set) -> Printed:
        family = self._text(term.family, "family", ATOM, False)
        return f"{family}({self._text(term.size, 'number', compact=True)})", ATOM

    def _tuple(self, term: lang.Tuple) -> Printed:
        return _entries(term.entries), ATOM

    # Claims

    def _row(self, term: lang.Row) -> Printed:
        patterns = [pattern for pattern in (term.pattern, term.image) if pattern is not None]
        runs = bound_by([item for pattern in patterns for item in pattern.items], entries=False)
        with self._binding(runs, shadows=False):
            shapes = [
                _shape(pattern, self._join(" ", pattern.items, "item")) for pattern in patterns
            ]
            return f"{' -> '.join(shapes)}: {self._text(term.change, 'number')}", PHRASE

    def _assertion(self, term: lang.Assertion, scope: str = "") -> Printed:
        """`scope` is the claim's range, which a table has before its rows."""
        text, join = self._text, self._join
        match term:
            case lang.Table(statistic, function, members, rows, rest):
                head = f"table {text(statistic, 'statistic', SUM)} of {text(function, 'map')}"
                head += f" on {text(members, 'set')}{scope}"
                lines = [text(row, "row") for row in rows]
                lines += [] if rest is None else [f"otherwise: {text(rest, 'number')}"]
                return f"{head} {_block(lines)}", PHRASE
            case lang.Partition(whole, parts):
                words = f"partition {text(whole, 'set')} into {join(', ', parts, 'set') or '{}'}"
            case lang.Bijection(function, source, parts):
                words = f"bijection {text(function, 'map')}: {text(source, 'set')}"
                words += f" -> {join(' + ', parts, 'set') or '{}'}"
            case lang.Inverse(back, function, source, target):
                sets = source, target
                words = (
                    f"inverse {join(' of ', (back, function), 'map')}: {join(' -> ', sets, 'set')}"
                )
            case lang.Every(test, members):
                words = f"{text(test, 'property', OR)} on {text(members, 'set')}"
            case lang.Induction(invariant, formula, members, premises):
                sides = invariant, formula
                words = (
                    f"induction {join(' = ', sides, 'statistic', SUM)} on {text(members, 'set')}"
                )
                words += f" from {_block([text(claim, 'claim') + ';' for claim in premises])}"
            case lang.Listing(members, tuples):
                words = f"{text(members, 'set')} = {{{join(', ', tuples, 'tuple')}}}"
            case lang.Sends(function, argument, image):
                words = _callee(text(function, "map")) + join(" = ", (argument, image), "tuple")
            case lang.Near(value, real, imaginary, digits):
                words = f"{text(value, 'number', SUM)} ~ {_decimal(real, digits)}"
                if imaginary:
                    words += f" {'+' if imaginary > 0 else '-'} {_decimal(abs(imaginary), digits)}i"
            case lang.Normal(statistic, members, mean, variance):
                words = (
                    f"limit distribution({text(statistic, 'statistic')}, {text(members, 'set')})"
                )
                words += f" = normal({join(', ', (mean, variance), 'number')})"
            case lang.Limit():
                words = f"limit {join(' = ', term.children, 'number', SUM)}"
            case lang.Compare():
                relation = "=" if term.op == "==" else term.op
                words = f"{text(term.left, 'number', SUM)} {relation} {text(term.right, 'number')}"
            case _:
                assert_never(term)
        return words + scope, PHRASE

    def _claim(self, term: lang.Claim) -> Printed:
        allowed, assertion = term.scope, term.assertion
        if allowed is ONCE and "c" not in free(assertion):
            return self._assertion(assertion)
        opening = "for" if bounded_below(allowed) else "for every integer c, even negative, with"
        if "k" in free(allowed) and not (
            bounded_below(swapped(allowed)) and "k" in free(assertion)
        ):
            opening = "for every integer c and k, even negative, with"
        conditions = []
        while isinstance(allowed, lang.And) and all(
            free(p) & {"c", "k"} for p in (allowed.left, allowed.right)
        ):
            conditions.append(allowed.right)
            allowed = allowed.left
        listed = self._join(", ", [allowed, *reversed(conditions)], "condition")
        with self._binding(free(term.scope) & {"k"}):
            return self._assertion(assertion, f" {opening} {listed}")

    def _step(self, term: lang.Step) -> Printed:
        if not isinstance(term, lang.Erratum):
            return "refute " * isinstance(term, lang.Refute) + self._text(
                term.claim, "claim"
            ), PHRASE
        lines = [f"printed {self._text(claim, 'claim')}" for claim in term.printed]
        lines += [f"corrected {self._text(claim, 'claim')}" for claim in term.corrected]
        quoted = (term.where + '"').replace('\\"', '\\ "')[:-1].replace('"', '\\"')
        return f'erratum "{quoted}" {_block(lines)}', PHRASE


def _sort_of(term: Term) -> str:
    for sort in (*_SORTS, *(f"{sort}*" for sort in _SORTS)):
        if is_of_sort(term, sort):
            return sort
    raise Rejected("not a term of any sort")


def _shape(pattern: lang.Pattern, items: str) -> str:
    return f"[{items}]" if isinstance(pattern, lang.Ends) else f"{{{items}}}"


def _callee(text: str) -> str:
    return text if text.rstrip("'").isidentifier() else f"({text})"


def _entries(values: Terms[int]) -> str:
    return f"({', '.join(map(str, values))})"


def _block(lines: list[str]) -> str:
    return "{\n" + "".join(indent(line, "  ") + "\n" for line in lines) + "}"


def _decimal(scaled: int, digits: int) -> str:
    if not 0 <= digits <= limits.DIGITS:
        return f"{scaled}e{-digits}"
    figures = str(abs(scaled)).zfill(digits + 1)
    point = len(figures) - digits
    return "-" * (scaled < 0) + f"{figures[:point]}.{figures[point:]}".removesuffix(".")
