"""Terms in a paper's notation, as boxes that `latex` and `mathml` each know how to print.

A box is a tuple, and a formula is a list of boxes:

    ("name", text)  ("number", text)  ("symbol", character)  ("words", text)  ("code", text)
    ("fraction", above, below)  ("power", base, index)  ("subscript", base, index)
    ("under", base, below)  ("bar", formula)  ("root", formula, degree)
    ("fence", opening, formula, closing)  ("table", rows of formulas)
    ("binomial", above, below)  ("between", base, below, above)  ("font", name, formula)

A statistic is set by itself, as w − z, or in the sort "applied" at the tuple b, as w(b) − z(b).
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from typing import Any, assert_never

from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP, ONE, TRUE, ZERO, B
from certify.kernel.terms.rewriting import conjuncts
from certify.report.formulas import rewriting
from certify.syntax.printing import show
from certify.syntax.printing.conventions import ONCE, bounded_below, free, is_of_sort, swapped

Box = tuple[Any, ...]
Formula = list[Box]
Arithmetic = lang.Number | lang.Statistic
Logic = lang.Condition | lang.Property

RELATIONS = {"==": "=", "!=": "≠", "<": "<", "<=": "≤", ">": ">", ">=": "≥"}
GREEK = {
    unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda"): letter
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
GREEK |= {name.capitalize(): c.upper() for name, c in GREEK.items() if c in "γδθλξπσυφψω"}

# How tightly a formula binds. A formula is put in parentheses where a tighter one is needed.
# `_OPEN` is for a product that ends with a sum sign and its summand.
_LOOSE, _SUM, _OPEN, _SIGNED, _PRODUCT, _POWER, _ATOM = range(7)
_TALL = ("fraction", "table", "under", "binomial", "between")
CODE = "`"  # starts the name of a definition that stands for text of the proof language
_TUPLE: Formula = [("font", "mathbf", [("name", "b")])]


def symbol(character: str) -> Formula:
    return [("symbol", character)]


def claim(term: lang.Claim) -> Formula:
    """A claim with its range. Of a table, this is the heading."""
    range_, assertion = term.scope, term.assertion
    is_tail = isinstance(assertion, (lang.Limit, lang.Normal)) and least_size(range_) is not None
    if is_tail or (range_ is ONCE and "c" not in free(assertion)):
        return stated(assertion)
    conditions = [condition(part) for part in conjuncts(range_) if part is not TRUE]
    if not isinstance(assertion, lang.Table) and (short := rewriting.abbreviated(assertion)):
        assertion, letter, meaning = short
        conditions.append(naming(letter, meaning))
    if not bounded_below(range_):
        conditions.insert(0, _words("every integer") + _name("c"))
    if "k" in free(range_) and not bounded_below(swapped(range_)):
        conditions.insert(0, _words("every integer") + _name("k"))
    return stated(assertion) + _words("for") + _joined(conditions, symbol(",") + _words(""))


def naming(letter: str, meaning: lang.Number) -> Formula:
    return _name(letter) + symbol("=") + inline(meaning)


def member(domain: lang.Set) -> Formula:
    return _TUPLE + symbol("∈") + _set(domain)


def change(term: lang.Table) -> Formula:
    """The definition of what a table lists."""
    s = _operand(term.statistic, "statistic", _ATOM)
    difference = s + _fence(_TUPLE) + symbol("−") + s + _fence(_applied(term.map) + _fence(_TUPLE))
    return _name("Delta") + s + symbol("=") + difference


def standardized(term: lang.Normal) -> Formula:
    """That the statistic, centred and scaled, tends to the standard normal law."""
    mean = _operand(term.mean, "number", _PRODUCT, True)
    centred = _operand(term.statistic, "applied", _SUM) + symbol("−") + mean
    scaled: Formula = [("fraction", centred, [("root", inline(term.variance), [])])]
    return scaled + symbol("→") + _name("N") + _tuple((0, 1))


def least_size(scope: lang.Condition) -> int | None:
    """The n of a range that is just c >= n."""
    match scope:
        case lang.Cmp(">=", lang.Var("c"), lang.Int(int(least))):
            return least
    return None


def number(term: Arithmetic, sort: str = "number") -> Formula:
    """A number, or with `sort` "statistic" a statistic."""
    return _operand(term, sort, _LOOSE)


def inline(term: Arithmetic) -> Formula:
    """A number on one line, with slashes for fractions."""
    return _operand(term, "number", _LOOSE, True)


def table(term: lang.Claim) -> list[list[Formula]]:
    """The cells of a table claim, heading first: the tuples, their images if any, the change."""
    assertion = term.assertion
    if not isinstance(assertion, lang.Table):
        raise ValueError("the claim is no table")
    rows = [
        [pattern(row.pattern), pattern(row.image, False) if row.image else [], number(row.change)]
        for row in assertion.rows
    ]
    if assertion.otherwise is not None:
        rows.append([_words("otherwise"), [], number(assertion.otherwise)])
    heading = _name("Delta") + _operand(assertion.statistic, "statistic", _ATOM)
    cells = [[_TUPLE, _applied(assertion.map) + _fence(_TUPLE), heading], *rows]
    return cells if any(row[1] for row in rows) else [[row[0], row[2]] for row in cells]


def pattern(term: lang.Pattern, binds: bool = True) -> Formula:
    """A pattern as the tuples that it matches: (..., 2, 3) or (2, 3)."""
    return _fence(_items([GAP, *term.items] if isinstance(term, lang.Ends) else term.items, binds))


def is_tall(formula: Formula, tags: tuple[str, ...] = _TALL) -> bool:
    """Whether the formula holds a box of these kinds, so that fences around it must grow."""
    return any(
        box[0] in tags or any(is_tall(part, tags) for part in box[1:] if isinstance(part, list))
        for box in formula
    )


def stated(term: lang.Assertion) -> Formula:
    match term:
        case lang.Partition(whole, parts):
            return _set(whole) + symbol("=") + _union(parts)
        case lang.Bijection(map_, source, targets):
            return arrow(map_, source, targets) + _words("is a bijection")
        case lang.Inverse(inverse, map_, source, target):
            return function(inverse) + _words("is the inverse of") + arrow(map_, source, [target])
        case lang.Table():
            return change(term) + _words("with") + member(term.over)
        case lang.Every(property_, domain):
            return condition(property_, "property") + _words("on") + _set(domain)
        case lang.Induction(left, right, domain):
            equation = number(left, "statistic") + symbol("=") + number(right, "statistic")
            return equation + _words("on") + _set(domain) + _words("by induction")
        case lang.Listing(domain, tuples):
            listed = _joined((_tuple(t.entries) for t in tuples), symbol(","))
            return _set(domain) + symbol("=") + _fence(listed, "{}")
        case lang.Sends(map_, source, image):
            argument = _tuple(source.entries)
            return _applied(map_) + argument + symbol("=") + _tuple(image.entries)
        case lang.Compare(relation, left, right):
            return number(left) + symbol(RELATIONS[relation]) + number(right)
        case lang.Near(value, real, imaginary, digits):
            formula = number(value) + symbol("≈") + _decimal(real, digits)
            if imaginary:
                formula += symbol("+") * (imaginary > 0) + _decimal(imaginary, digits) + _name("i")
            return formula
        case lang.Normal():
            law = standardized(term) + _words("in distribution for") + member(term.over)
            return law + _words("as") + _name("c") + symbol("→") + symbol("∞")
        case lang.Limit(value, limit):
            sign = [("under", _name("lim"), _name("c") + symbol("→") + symbol("∞"))]
            return sign + _operand(value, "number", _PRODUCT) + symbol("=") + number(limit)
        case _:
            assert_never(term)


def _operand(term: Arithmetic, sort: str, needed: int, small: bool = False) -> Formula:
    formula, level = _arithmetic(term, sort, small)
    return formula if level >= needed else _fence(formula)


def _arithmetic(term: Arithmetic, sort: str, small: bool) -> tuple[Formula, int]:
    """A formula, and how tightly it binds. In an index, which is `small`, fractions use a slash."""

    def inner(part: Arithmetic, needed: int = _LOOSE) -> Formula:
        return _operand(part, sort, needed, small)

    if sort == "applied" and (applied := _at_tuple(term, _TUPLE)):
        return applied, _ATOM
    match term:
        case lang.Def(name) | lang.Var(name) | lang.Opaque(name):
            return _name(name), _ATOM
        case lang.Int(value):
            return _integer(value), _ATOM if value >= 0 else _SIGNED
        case lang.Neg(a):
            return symbol("−") + inner(a, _PRODUCT), _SIGNED
        case lang.Sub(a, lang.Mod(b, one)) if a is b and one is ONE:
            return _fence(inner(a), "⌊⌋"), _ATOM
        case lang.Add(a, lang.Mod(lang.Neg(b), one)) if a is b and one is ONE:
            return _fence(inner(a), "⌈⌉"), _ATOM
        case lang.Add(a, b) | lang.Sub(a, b):
            right, level = _arithmetic(b, sort, small)
            if isinstance(term, lang.Add) and level == _SIGNED:
                return inner(a, _SUM) + right, _SUM
            sign = symbol("+" if isinstance(term, lang.Add) else "−")
            return inner(a, _SUM) + sign + (_fence(right) if _is_loose(level) else right), _SUM
        case lang.Mul(a, b):
            return _product(a, b, sort, small)
        case lang.Div(a, b) if small:
            return inner(a, _PRODUCT) + symbol("/") + inner(b, _POWER), _PRODUCT
        case lang.Div(a, b):
            above, level = _arithmetic(a, sort, small)
            if level == _SIGNED:
                return symbol("−") + [("fraction", above[1:], inner(b))], _SIGNED
            return [("fraction", above, inner(b))], _PRODUCT
        case lang.Mod(a, b):
            return inner(a, _POWER) + _words("mod") + inner(b, _POWER), _LOOSE
        case lang.Pow(a, b):
            return [("power", inner(a, _ATOM), _operand(b, sort, _LOOSE, True))], _POWER
        case lang.Abs() | lang.Absolute():
            return _fence(inner(term.operand), "||"), _ATOM
        case lang.Max() | lang.Min():
            arguments = inner(term.left) + symbol(",") + inner(term.right)
            return _name(term.tag) + _fence(arguments), _ATOM
        case lang.Pi():
            return _name("pi"), _ATOM
        case lang.Conj(a):
            barred = inner(a)  # over a bare letter, a bar would make another name
            return [
                ("bar", _fence(barred) if len(barred) == 1 and barred[0][0] == "name" else barred)
            ], _ATOM
        case lang.Root(a, degree):
            return [("root", inner(a), [] if degree == 2 else _integer(degree))], _POWER
        case lang.Delta(a, b):
            indices = (_operand(part, sort, _LOOSE, True) for part in (a, b))
            return [("subscript", _name("delta"), _joined(indices, symbol(",")))], _ATOM
        case lang.If():
            rows, tested = [], {"number": "condition", "statistic": "property"}.get(sort, sort)
            while isinstance(term, lang.If):
                rows.append((inner(term.then), _words("if") + condition(term.condition, tested)))
                term = term.otherwise
            rows.append((inner(term), _words("otherwise")))
            return [("fence", "{", [("table", tuple(rows))], "")], _LOOSE
        case lang.Size(domain):
            return _fence(_set(domain), "||"), _ATOM
        case lang.Total() | lang.Variance():
            sign = symbol("∑") if isinstance(term, lang.Total) else _name("Var")
            summand = _operand(term.statistic, "applied", _PRODUCT, small)
            return [("under", sign, member(term.over)), *summand], _OPEN
        case lang.Mean():
            measured = _operand(term.statistic, "statistic", _LOOSE, True)
            arguments = measured + symbol(",") + _set(term.over)
            return _name(term.tag) + _fence(arguments), _ATOM
        case lang.At(statistic, entries):
            return _operand(statistic, "statistic", _ATOM) + _tuple(entries), _ATOM
        case lang.Call(lang.Def(name), index):
            return _name(name) + _fence(_operand(index, sort, _LOOSE, True)), _ATOM
        case lang.RootSum(polynomial, summand):
            below = _operand(polynomial, sort, _LOOSE, True) + symbol("=") + _integer(0)
            return [("under", symbol("∑"), below), *inner(summand, _PRODUCT)], _OPEN
        case lang.Binomial(upper, lower):
            return [("binomial", inline(upper), inline(lower))], _ATOM
        case lang.Summation(variable, low, high, summand):
            below = inline(variable) + symbol("=") + inline(low)
            return [
                ("between", symbol("∑"), below, inline(high)),
                *inner(summand, _PRODUCT),
            ], _OPEN
        case lang.Coefficient(series, across, down):
            body, monomial = series.body, [("power", _name("x"), inline(across))]
            monomial += [("power", _name("y"), inline(down))] * (
                down is not ZERO or "y" in free(body)
            )
            factor, level = _arithmetic(body, sort, small)
            is_whole = level >= _POWER or [box[0] for box in factor] == ["fraction"]
            return _fence(monomial, "[]") + (factor if is_whole else _fence(factor)), _OPEN
        case lang.Subtotal(statistic, domain, marked, relation, level):
            test = (
                _operand(marked, "applied", _LOOSE, True)
                + symbol(RELATIONS[relation])
                + inline(level)
            )
            if statistic is ONE:
                return _fence(_fence(member(domain) + symbol(":") + test, "{}"), "||"), _ATOM
            below = member(domain) + symbol(",") + test
            summand = _operand(statistic, "applied", _PRODUCT, small)
            return [("under", symbol("∑"), below), *summand], _OPEN
        case lang.Sum(summand):
            sign = [("subscript", symbol("∑"), _name("b"))]
            return sign + _operand(summand, "number", _PRODUCT, small), _LOOSE
        case lang.Given(given):
            return _fence(number(given)), _ATOM
        case lang.Count(items):
            return _name("count") + _fence(_items(items)), _ATOM
        case lang.Pairs(kind, test):
            named = _words(kind) * (kind != "adjacent")
            return _name("count") + _fence(named + _of_pair(test)), _ATOM
        case lang.After(statistic, map_):
            return _fence(inner(statistic, _ATOM) + symbol("∘") + function(map_)), _ATOM
        case lang.Call() | lang.Previous() | lang.Counted() | lang.Linear():
            return [("code", show(term, sort))], _LOOSE
        case lang.Least() | lang.Greatest() | lang.The() | lang.NumberOf() | lang.Running():
            return [("code", show(term, sort))], _LOOSE
        case _:
            assert_never(term)


def _is_loose(level: int) -> bool:
    return level in (_LOOSE, _SUM, _SIGNED)


def _product(a: Arithmetic, b: Arithmetic, sort: str, small: bool) -> tuple[Formula, int]:
    """A number or a fraction stands beside a letter or a bracket, with no dot."""
    left, level = _arithmetic(a, sort, small)
    if level < _SIGNED or (small and isinstance(a, lang.Div)):
        left, level = _fence(left), _ATOM
    right, last = _arithmetic(b, sort, small)
    if last < (_POWER if small else _PRODUCT) and (last != _OPEN or level == _SIGNED):
        right, last = _fence(right), _ATOM
    kind, text, *_ = right[0][1][0] if right[0][0] == "power" else right[0]
    is_letter = kind in ("subscript", "fence", "root", "under", "between", "binomial")
    is_letter |= kind == "name" and len(text) == 1
    is_beside = is_letter and (isinstance(a, lang.Int) or left[-1][0] == "fraction")
    formula = left + symbol("⋅") * (not is_beside) + right
    return formula, min(_SIGNED if level == _SIGNED else _PRODUCT, last)


def _at_tuple(term: Arithmetic, argument: Formula) -> Formula | None:
    """A named statistic at a tuple or at its image, or any other that is no arithmetic."""
    match term:
        case lang.After(statistic, lang.Compose(outer, first)):
            return _at_tuple(lang.After(lang.After(statistic, outer), first), argument)
        case lang.After(statistic, map_):
            image = function(map_) + _fence(argument)
            inner = _at_tuple(statistic, image)
            return inner or _operand(statistic, "statistic", _ATOM) + _fence(image)
        case lang.Def(_, body) if is_of_sort(body, "number"):
            return None
        case lang.Def() | lang.Opaque() | lang.Sum() | lang.Count() | lang.Pairs() | lang.Linear():
            return _operand(term, "statistic", _ATOM) + _fence(argument)
        case lang.Least() | lang.Greatest() | lang.The():
            return _operand(term, "statistic", _ATOM) + _fence(argument)
    return None


def condition(term: Logic, sort: str = "condition") -> Formula:
    compared = {"condition": "number", "property": "statistic"}.get(sort, sort)

    def inner(part: Logic) -> Formula:
        formula = condition(part, sort)
        is_mixed = isinstance(part, (lang.And, lang.Or)) and type(part) is not type(term)
        return _fence(formula) if is_mixed else formula

    match term:
        case lang.Def(name):
            return _name(name)
        case lang.Cmp("==", lang.Mod(a, lang.Int(m)), lang.Int(r)) if 0 <= r < m:
            modulus = _fence(_name("mod") + _words("") + _integer(m))
            left = _operand(a, compared, _SUM, True)
            return left + symbol("≡") + _integer(r) + _words("") + modulus
        case lang.Cmp("==", lang.Pairs(kind, lang.Not(test)), lang.Int(0)):
            return _name(kind) + _fence(_of_pair(test))
        case lang.Cmp(relation, a, b):
            return number(a, compared) + symbol(RELATIONS[relation]) + number(b, compared)
        case lang.And(a, b) | lang.Or(a, b):
            return inner(a) + _words(term.tag) + inner(b)
        case lang.Not(a):
            return _words("not") + (inner(a) if not isinstance(a, lang.Cmp) else _fence(inner(a)))
        case lang.Match(items):
            return _TUPLE + symbol("=") + _fence(_items(items))
        case lang.Always() | lang.Fold() | lang.Internal():
            return [("code", show(term, "property" if sort == "applied" else sort))]
        case lang.Exists() | lang.Unique() | lang.Each():
            return [("code", show(term, "property" if sort == "applied" else sort))]
        case _:
            assert_never(term)


def _of_pair(test: lang.Condition) -> Formula:
    return _name("a") + symbol(",") + _name("b") + symbol(":") + condition(test)


def _set(term: lang.Set) -> Formula:
    return _family(term.family) + _fence(_operand(term.size, "number", _LOOSE, True))


def _family(term: lang.Family) -> Formula:
    match term:
        case lang.Def(name):
            has_digit = name[-1].isdigit() and name[0] != CODE
            return [("name", name)] if has_digit else _name(name)  # a subscript is a pattern
        case lang.Where(lang.Def() as family, test):
            return _fence(_family(family) + _words("where") + condition(test, "property"))
        case lang.Select(family, shape):
            base, index = _family(family), _items(shape.items)
            base = _fence(base) if base[0][0] == "subscript" else base
            if isinstance(shape, lang.Whole):
                index = _fence(_fence(index), "{}")
            elif len(shape.items) == 1 and not _is_one_digit(shape.items[0]):
                index = _fence(index)  # 22 alone would be read as two entries
            return [("subscript", base, index)]
        case lang.Tuples() | lang.Where() | lang.Palindromes() | lang.Classes():
            return _fence([("code", show(term, "family"))])
        case _:
            assert_never(term)


def _is_one_digit(item: lang.Item) -> bool:
    match item:
        case lang.Run(repeated, _, _, _):
            return _is_one_digit(repeated)
        case lang.Entry(lang.Int(value)):
            return 0 <= value <= 9
    return True


def _items(items: Iterable[lang.Item], binds: bool = True) -> Formula:
    return _joined((_item(item, binds) for item in items), symbol(","))


def _item(term: lang.Item, binds: bool = True) -> Formula:
    """Where a run `binds` its variable, it shows the least value of that."""
    match term:
        case lang.Gap():
            return symbol("…")
        case lang.Entry(value):
            return _operand(value, "number", _LOOSE, True)
        case lang.Test(lang.Always()):
            return symbol("∗")
        case lang.Test(lang.Cmp(">=", entry, lang.Int(least))) if entry is B and least >= 0:
            return [("bar", _integer(least))]
        case lang.Test(test):
            return _fence(condition(test))
        case lang.Run(item, variable, extra, least):
            length = _name(variable) if variable else _integer(extra)
            if variable and extra:
                length += symbol("+") * (extra > 0) + _integer(extra)
            if variable and (least or binds):
                length += (symbol(",") + _name(variable)) * bool(extra)
                length += symbol("≥") + _integer(least)
            base = _item(item)
            return [("power", base if len(base) == 1 else _fence(base), _fence(length, "[]"))]
        case lang.Group() | lang.Either() | lang.Starred():
            return [("code", show(term, "item"))]
        case _:
            assert_never(term)


def function(term: lang.Map) -> Formula:
    match term:
        case lang.Def(name):
            return _name(name)
        case lang.Reverse() | lang.Negate():
            return _name(term.tag)
        case lang.Compose(outer, first):
            return function(outer) + symbol("∘") + function(first)
        case lang.Cases():
            return _fence([("code", show(term, "map"))])
        case _:
            assert_never(term)


def _applied(map_: lang.Map) -> Formula:
    return _fence(function(map_)) if isinstance(map_, lang.Compose) else function(map_)


def arrow(map_: lang.Map, source: lang.Set, targets: Iterable[lang.Set]) -> Formula:
    return function(map_) + symbol(":") + _set(source) + symbol("→") + _union(targets)


def _union(sets: Iterable[lang.Set]) -> Formula:
    return _joined(map(_set, sets), symbol("⊔")) or _fence([], "{}")


def _tuple(entries: Iterable[int]) -> Formula:
    return _fence(_joined(map(_integer, entries), symbol(",")))


def _name(text: str) -> Formula:
    """`alpha` is a Greek letter, and the digits of `f1` are a subscript."""
    if text.startswith(CODE):
        return [("code", text.removeprefix(CODE))]
    if marked := re.fullmatch(r"\\([a-z]+) (.+)", text):
        inner = _name(marked[2])
        return [("bar", inner) if marked[1] == "bar" else ("font", marked[1], inner)]
    indexed = re.fullmatch(r"(\D+)([0-9]+)", text)
    if indexed and (len(indexed[1]) == 1 or indexed[1] in GREEK):
        return [("subscript", _name(indexed[1]), [("number", indexed[2])])]
    return [("name", GREEK.get(text, text))]


def _integer(value: int) -> Formula:
    return symbol("−") * (value < 0) + [("number", str(abs(value)))]


def _decimal(scaled: int, digits: int) -> Formula:
    text = str(abs(scaled)).zfill(digits + 1)
    text = f"{text[:-digits]}.{text[-digits:]}" if digits else text
    return symbol("−") * (scaled < 0) + [("number", text)]


def _words(text: str) -> Formula:
    return [("words", text)]


def _fence(formula: Formula, pair: str = "()") -> Formula:
    return [("fence", pair[0], formula, pair[1])]


def _joined(formulas: Iterable[Formula], between: Formula) -> Formula:
    joined: Formula = []
    for index, formula in enumerate(formulas):
        joined += between * (index > 0) + formula
    return joined
