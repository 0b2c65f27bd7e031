"""Terms in a paper's notation, as boxes that `latex` and `mathml` each know how to print.

A box is a tuple, and a formula is a list of boxes:

    ("name", text)  ("number", text)  ("symbol", character)  ("words", text)  ("code", text)
    ("fraction", above, below)  ("power", base, index)  ("subscript", base, index)
    ("under", base, below)  ("bar", formula)  ("root", formula, degree)
    ("fence", opening, formula, closing)  ("table", rows of formulas)
    ("binomial", above, below)  ("between", base, below, above)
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
from certify.syntax.printing.conventions import ONCE, bounded_below, free, swapped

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
_LOOSE, _SUM, _SIGNED, _PRODUCT, _POWER, _ATOM = range(6)
_TALL = ("fraction", "table", "under", "binomial", "between")


def symbol(character: str) -> Formula:
    return [("symbol", character)]


def claim(term: lang.Claim) -> Formula:
    """A claim with its range. Of a table, this is the heading."""
    range_, assertion = term.scope, term.assertion
    is_tail = isinstance(assertion, (lang.Limit, lang.Normal)) and least_size(range_) is not None
    if is_tail or (range_ is ONCE and "c" not in free(assertion)):
        return _assertion(assertion)
    conditions = [_condition(part) for part in conjuncts(range_) if part is not TRUE]
    if not isinstance(assertion, lang.Table) and (short := rewriting.abbreviated(assertion)):
        assertion, letter, meaning = short
        conditions.append(_name(letter) + symbol("=") + _operand(meaning, "number", _LOOSE, True))
    if not bounded_below(range_):
        conditions.insert(0, _words("every integer") + _name("c"))
    if "k" in free(range_) and not bounded_below(swapped(range_)):
        conditions.insert(0, _words("every integer") + _name("k"))
    return _assertion(assertion) + _words("for") + _joined(conditions, symbol(",") + _words(""))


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
        [pattern(row.pattern), pattern(row.image) if row.image else [], number(row.change)]
        for row in assertion.rows
    ]
    if assertion.otherwise is not None:
        rows.append([_words("otherwise"), [], number(assertion.otherwise)])
    change = _name("Delta") + _operand(assertion.statistic, "statistic", _ATOM)
    cells = [[_name("b"), _applied(assertion.map) + _fence(_name("b")), change], *rows]
    return cells if any(row[1] for row in rows) else [[row[0], row[2]] for row in cells]


def pattern(term: lang.Pattern) -> Formula:
    """A pattern as the tuples that it matches: (..., 2, 3) or (2, 3)."""
    return _fence(_items([GAP, *term.items] if isinstance(term, lang.Ends) else term.items))


def is_tall(formula: Formula, tags: tuple[str, ...] = _TALL) -> bool:
    """Whether the formula holds a box of these kinds, so that fences around it must grow."""
    return any(
        box[0] in tags or any(is_tall(part, tags) for part in box[1:] if isinstance(part, list))
        for box in formula
    )


def _assertion(term: lang.Assertion) -> Formula:
    match term:
        case lang.Partition(whole, parts):
            return _set(whole) + symbol("=") + _union(parts)
        case lang.Bijection(map_, source, targets):
            return _arrow(map_, source, targets) + _words("is a bijection")
        case lang.Inverse(inverse, map_, source, target):
            return _map(inverse) + _words("is the inverse of") + _arrow(map_, source, [target])
        case lang.Table(statistic, map_, domain):
            s, b = _operand(statistic, "statistic", _ATOM), _name("b")
            change = s + _fence(b) + symbol("−") + s + _fence(_applied(map_) + _fence(b))
            heading = _name("Delta") + s + symbol("=") + change
            return heading + _words("with") + b + symbol("∈") + _set(domain)
        case lang.Every(property_, domain):
            return _condition(property_, "property") + _words("on") + _set(domain)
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
        case lang.Normal(statistic, domain, mean, variance):
            centred = (
                _operand(statistic, "statistic", _SUM)
                + symbol("−")
                + _operand(mean, "number", _PRODUCT, True)
            )
            scaled: Formula = [("fraction", centred, [("root", inline(variance), [])])]
            law = _name("N") + _tuple((0, 1)) + _words("in distribution on") + _set(domain)
            return (
                scaled + symbol("→") + law + _words("as") + _name("c") + symbol("→") + symbol("∞")
            )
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
            sign = symbol("+" if isinstance(term, lang.Add) else "−")
            return inner(a, _SUM) + sign + inner(b, _PRODUCT), _SUM
        case lang.Mul(a, b):
            left, level = _arithmetic(a, sort, small)
            slashed = small and isinstance(a, lang.Div)
            left = _fence(left) if level < _SIGNED or slashed else left
            right = inner(b, _POWER if small else _PRODUCT)
            first = right[0][1][0] if right[0][0] == "power" else right[0]
            beside = isinstance(a, lang.Int) and first[0] in ("name", "subscript", "fence", "root")
            beside = beside and not (first[0] == "name" and len(first[1]) > 1)  # not 2total
            formula = left + symbol("⋅") * (not beside) + right
            return formula, _SIGNED if level == _SIGNED else _PRODUCT
        case lang.Div(a, b) if small:
            return inner(a, _PRODUCT) + symbol("/") + inner(b, _POWER), _PRODUCT
        case lang.Div(a, b):
            return [("fraction", inner(a), inner(b))], _PRODUCT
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
            return [("bar", inner(a))], _ATOM
        case lang.Root(a, degree):
            return [("root", inner(a), [] if degree == 2 else _integer(degree))], _POWER
        case lang.Delta(a, b):
            indices = (_operand(part, sort, _LOOSE, True) for part in (a, b))
            return [("subscript", _name("delta"), _joined(indices, symbol(",")))], _ATOM
        case lang.If():
            rows, tested = [], "condition" if sort == "number" else "property"
            while isinstance(term, lang.If):
                rows.append((inner(term.then), _words("if") + _condition(term.condition, tested)))
                term = term.otherwise
            rows.append((inner(term), _words("otherwise")))
            return [("fence", "{", [("table", tuple(rows))], "")], _LOOSE
        case lang.Size(domain):
            return _fence(_set(domain), "||"), _ATOM
        case lang.Total() | lang.Mean() | lang.Variance():
            measured = _operand(term.statistic, "statistic", _LOOSE, True)
            arguments = measured + symbol(",") + _set(term.over)
            return _name(term.tag) + _fence(arguments), _ATOM
        case lang.At(statistic, entries):
            return _operand(statistic, "statistic", _ATOM) + _tuple(entries), _ATOM
        case lang.Call(lang.Def(name), index):
            return _name(name) + _fence(_operand(index, sort, _LOOSE, True)), _ATOM
        case lang.RootSum(polynomial, summand):
            below = _operand(polynomial, sort, _LOOSE, True) + symbol("=") + _integer(0)
            return [("under", symbol("∑"), below), *inner(summand, _PRODUCT)], _LOOSE
        case lang.Binomial(upper, lower):
            return [("binomial", inline(upper), inline(lower))], _ATOM
        case lang.Summation(variable, low, high, summand):
            below = inline(variable) + symbol("=") + inline(low)
            return [
                ("between", symbol("∑"), below, inline(high)),
                *inner(summand, _PRODUCT),
            ], _LOOSE
        case lang.Coefficient(function, across, down):
            body, monomial = function.body, [("power", _name("x"), inline(across))]
            monomial += [("power", _name("y"), inline(down))] * (
                down is not ZERO or "y" in free(body)
            )
            return _fence(monomial, "[]") + inner(body, _PRODUCT), _LOOSE
        case lang.Subtotal(statistic, domain, marked, relation, level):
            test = (
                _operand(marked, "statistic", _LOOSE, True)
                + symbol(RELATIONS[relation])
                + inline(level)
            )
            members = _fence(_name("b") + symbol("∈") + _set(domain) + symbol(":") + test, "{}")
            if statistic is ONE:
                return _fence(members, "||"), _ATOM
            arguments = _operand(statistic, "statistic", _LOOSE, True) + symbol(",") + members
            return _name("total") + _fence(arguments), _ATOM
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
            return _fence(inner(statistic, _ATOM) + symbol("∘") + _map(map_)), _ATOM
        case lang.Call() | lang.Previous() | lang.Counted() | lang.Linear():
            return [("code", show(term, sort))], _LOOSE
        case lang.Least() | lang.Greatest() | lang.The() | lang.NumberOf() | lang.Running():
            return [("code", show(term, sort))], _LOOSE
        case _:
            assert_never(term)


def _condition(term: Logic, sort: str = "condition") -> Formula:
    compared = "number" if sort == "condition" else "statistic"

    def inner(part: Logic) -> Formula:
        formula = _condition(part, sort)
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
            return _name("b") + symbol("=") + _fence(_items(items))
        case lang.Always() | lang.Fold() | lang.Internal():
            return [("code", show(term, sort))]
        case lang.Exists() | lang.Unique() | lang.Each():
            return [("code", show(term, sort))]
        case _:
            assert_never(term)


def _of_pair(test: lang.Condition) -> Formula:
    return _name("a") + symbol(",") + _name("b") + symbol(":") + _condition(test)


def _set(term: lang.Set) -> Formula:
    return _family(term.family) + _fence(_operand(term.size, "number", _LOOSE, True))


def _family(term: lang.Family) -> Formula:
    match term:
        case lang.Def(name):
            return [("name", name)]  # with no subscript, which would be read as a pattern
        case lang.Where(lang.Def() as family, test):
            return _fence(_family(family) + _words("where") + _condition(test, "property"))
        case lang.Select(family, shape):
            base, index = _family(family), _items(shape.items)
            base = _fence(base) if base[0][0] == "subscript" else base
            return [
                ("subscript", base, index if isinstance(shape, lang.Ends) else _fence(index, "{}"))
            ]
        case lang.Tuples() | lang.Where() | lang.Palindromes() | lang.Classes():
            return _fence([("code", show(term, "family"))])
        case _:
            assert_never(term)


def _items(items: Iterable[lang.Item]) -> Formula:
    return _joined(map(_item, items), symbol(","))


def _item(term: lang.Item) -> Formula:
    match term:
        case lang.Gap():
            return symbol("…")
        case lang.Entry(value):
            return _operand(value, "number", _LOOSE, True)
        case lang.Test(lang.Always()):
            return symbol("∗")
        case lang.Test(lang.Cmp(">=", entry, lang.Int(least))) if entry is B and least >= 0:
            return [("bar", _integer(least))]
        case lang.Test(condition):
            return _fence(_condition(condition))
        case lang.Run(item, variable, extra, least):
            length = _name(variable) if variable else _integer(extra)
            if variable and extra:
                length += symbol("+") * (extra > 0) + _integer(extra)
            if variable and least:
                length += (symbol(",") + _name(variable)) * bool(extra)
                length += symbol("≥") + _integer(least)
            base = _item(item)
            return [("power", base if len(base) == 1 else _fence(base), _fence(length, "[]"))]
        case lang.Group() | lang.Either() | lang.Starred():
            return [("code", show(term, "item"))]
        case _:
            assert_never(term)


def _map(term: lang.Map) -> Formula:
    match term:
        case lang.Def(name):
            return _name(name)
        case lang.Reverse() | lang.Negate():
            return _name(term.tag)
        case lang.Compose(outer, first):
            return _map(outer) + symbol("∘") + _map(first)
        case lang.Cases():
            return _fence([("code", show(term, "map"))])
        case _:
            assert_never(term)


def _applied(map_: lang.Map) -> Formula:
    return _fence(_map(map_)) if isinstance(map_, lang.Compose) else _map(map_)


def _arrow(map_: lang.Map, source: lang.Set, targets: Iterable[lang.Set]) -> Formula:
    return _map(map_) + symbol(":") + _set(source) + symbol("→") + _union(targets)


def _union(sets: Iterable[lang.Set]) -> Formula:
    return _joined(map(_set, sets), symbol("⊔")) or _fence([], "{}")


def _tuple(entries: Iterable[int]) -> Formula:
    return _fence(_joined(map(_integer, entries), symbol(",")))


def _name(text: str) -> Formula:
    """`alpha` is a Greek letter, and the digits of `f1` are a subscript."""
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
