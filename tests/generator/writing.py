"""The text of a term. The style is random: names, definitions, spellings and pasted LaTeX.

A form that is not listed here is written `tag(field, ...)`. No code is shared with the printer.
"""

import re
from functools import cache
from itertools import count

from oracle.expressions import TRUE

from .grammar import GRAMMAR, fields, free

# How tightly a text holds together, as in the grammar.
LEVELS = ("phrase", "expr", "or", "and", "not", "cmp", "value", "sum", "product", "unary", "power")
LEVELS += ("dot", "atom", "postfix")
PHRASE, EXPR, OR, AND, NOT, CMP, VALUE, SUM, PRODUCT, UNARY, POWER, DOT, ATOM, POSTFIX = range(14)

# tag -> level, the usual spelling, and others. <left:sum> is a field at that level or tighter, and
# <b> names a bound variable. A spelling with a backslash or a sign outside ASCII is pasted text.
_PAIR = "<a>, <b>: <condition>"
_FOLD = "fold (<registers>) = (<initial>)"
SPELLINGS = {
    "add": (SUM, "<left:sum> + <right:product>"),
    "sub": (SUM, "<left:sum> - <right:product>", "<left:sum> − <right:product>"),
    "mul": (PRODUCT, "<left:product>*<right:unary>", r"<left:product> \cdot <right:unary>"),
    "div": (PRODUCT, "<left:product>/<right:unary>", r"\frac{<left:sum>}{<right:sum>}"),
    "mod": (PRODUCT, "<left:product> % <right:unary>"),
    "pow": (POWER, "<left:atom>^<right:unary>", r"\left(<left>\right)^{<right:sum>}"),
    "neg": (UNARY, "-<operand:power>"),
    "abs": (ATOM, "abs(<operand>)", "|<operand:value>|"),
    "absolute": (ATOM, "abs(<operand>)", "|<operand:value>|"),
    "floor": (ATOM, "floor(<operand>)", r"\lfloor <operand:sum> \rfloor", "⌊<operand:sum>⌋"),
    "ceil": (ATOM, "ceil(<operand>)", r"\lceil <operand:sum> \rceil"),
    "binomial": (ATOM, "binomial(<upper>, <lower>)", r"\binom{<upper:sum>}{<lower:sum>}"),
    "choose": (ATOM, "binomial(count(<items>), <lower>)"),
    "det": (ATOM, "det([<a>, <b>], [<c>, <d>])"),
    "if": (VALUE, "if <condition:or> then <then:value> else <otherwise:value>"),
    "size": (ATOM, "|<over>|"),
    "call": (POSTFIX, "<sequence>(<argument>)"),
    "rootsum": (ATOM, "rootsum(<x>: <polynomial>, <body>)"),
    "summation": (ATOM, "sum(<variable> from <low> to <high>: <body>)"),
    "sum": (ATOM, "sum(<b>: <each>)"),
    "placed": (ATOM, "sum(<b> at <i>: <each>)"),
    "number_of": (ATOM, "count(<among>)"),
    "either": (ATOM, "(<left> | <right>)"),
    "starred": (ATOM, "(<items>)*"),
    "pairs": (ATOM, f"count(<kind> {_PAIR})"),
    "all_pairs": (ATOM, f"<kind>({_PAIR})"),
    "linear": (EXPR, f"{_FOLD} step <entry>: (<steps>) value <result:value>"),
    "fold": (EXPR, f"{_FOLD} mod <modulus> step <entry>: (<steps>) accept <accept>"),
    "after": (DOT, "<statistic:postfix> . <map:atom>", r"<statistic:postfix> \circ <map:atom>"),
    "compose": (DOT, "<outer:dot> . <inner:atom>"),
    "at_each": (ATOM, "each(<statistic>, <among>)"),
    "each": (CMP, "<left:sum> <op> each(<right>, <among>)"),
    "not": (NOT, "not <operand:not>"),
    "and": (AND, "<left:and> and <right:not>"),
    "or": (OR, "<left:or> or <right:and>"),
    "cmp": (CMP, "<left:sum> <op> <right:value>"),
    "relation": (CMP, "<left:sum> <op> <right:value>"),
    "chain": (CMP, "<first:sum> <op> <middle:sum> <second_op> <last:sum>"),
    "match": (ATOM, "matches(<items>)"),
    "search": (ATOM, "<where>(<items>)"),
    "gap": (ATOM, "...", "…"),
    "group": (ATOM, "(<items>)*"),
    "tuples": (PHRASE, "tuples(<b>: <entries>) size <size>"),
    "where": (PHRASE, "<family:postfix> where <property>"),
    "select": (POSTFIX, "<family:postfix><pattern>"),
    "classes": (PHRASE, "<family:postfix> up to <generators>"),
    "palindromes": (POSTFIX, "palindromes(<family:phrase>)"),
    "ends": (ATOM, "[<items>]"),
    "whole": (ATOM, "{<items>}"),
    "set": (POSTFIX, "<family:postfix>(<size>)"),
    "tuple": (ATOM, "(<entries>)"),
    "partition": (ATOM, "partition <over> into <parts>"),
    "inverse": (ATOM, "inverse <inverse> of <map>: <over> -> <target>"),
    "every": (ATOM, "<property:or> on <over>"),
    "listing": (ATOM, "<over> = {<tuples>}"),
    "sends": (ATOM, "<map:postfix><argument> = <image>"),
    "compare": (ATOM, "<left:sum> <op> <right:value>"),
    "limit": (ATOM, "limit <operand:sum> = <value:value>", "limit <operand:sum> → <value:value>"),
    "normal": (ATOM, "limit distribution(<statistic>, <over>) = normal(<mean>, <variance>)"),
    "induction": (ATOM, "induction <invariant> = <formula:sum> on <over> from rules"),
}
_PASTED_SIGNS = {">=": ["≥", r"\ge"], "<=": ["≤", r"\leq"], "!=": ["≠", r"\ne"]}
_KEYWORDS = {"number": "constant", **{s: s for s in ("statistic", "property", "family", "map")}}
_STEMS = {"number": "g", "statistic": "s", "property": "P", "family": "F", "map": "f"}
_LETTERS = "abekmnpqrtuxyz"
_FROM_ZERO = ("cmp", ">=", ("var", "c"), ("int", 0))
_SLOT = re.compile(r"<(\w+)(?::(\w+))?>")


@cache
def _pieces(spelling):
    """Plain text, a field and its level, plain text again, and so on."""
    return _SLOT.split(spelling)


class Writer:
    """Writes the claims of one file, and keeps the definitions that they need."""

    def __init__(self, rng, is_plain=False):
        """A plain text names only what has to be named, and calls the variables c and k."""
        self.rng = rng
        self.is_pasted = rng.random() < 0.12
        self.naming = rng.choice([0, 0, 0.1, 0.4])  # the chance that a part gets a definition
        self.index, self.second = rng.choice(["ck"] * 6 + ["nk", "cm", "nr"])
        if is_plain:
            self.naming, self.index, self.second = 0, "c", "k"
        self.letters = [letter for letter in _LETTERS if letter not in (self.index, self.second)]
        rng.shuffle(self.letters)
        self.definitions, self.defined, self.numbers = [], {}, count(1)
        self.names = {"c": self.index, "k": self.second}  # of variables, as they are written
        self.recurrence = None  # the name of that whose rule is being written
        self.side = None  # of the case that is being written
        self.in_range = False

    def chance(self, p):
        return self.rng.random() < p

    def claim(self, claim):
        """The text of the assertion, and that of the range."""
        _, scope, assertion = claim
        used = free(assertion, "assertion")
        self.names |= {
            "c": self.index if "c" in used and scope is not TRUE else "c",
            "k": self.second,
        }
        text = self.text(assertion, "assertion")
        self.in_range = True
        is_implied = scope == _FROM_ZERO and "c" in used and self.names["c"] == "c"
        conditions = [] if is_implied and self.chance(0.4) else self._range(scope)
        self.in_range = False
        return text, f" for {', '.join(conditions)}" if conditions else ""

    def _range(self, scope):
        match scope:
            case ("true",):
                return []
            case ("and", left, right) if free(right, "condition"):
                return [*self._range(left), self.text(right, "condition", OR)]
            case ("cmp", ">=", ("var", "c"), _) if self.chance(0.1):
                return [self.rng.choice(["all ", "every "]) + self.text(scope, "condition")]
        return [self.text(scope, "condition", OR)]

    def text(self, term, sort, level=EXPR):
        if self._gets_a_name(term, sort):
            return self.name(term, sort)
        text, tightness = self._spelled(term, sort)
        return text if tightness >= level else f"({text})"

    # Names

    def _gets_a_name(self, term, sort):
        if term in self.defined and self.defined[term][1] == sort:
            return not (sort == "number" and (self.in_range or self.side))
        if sort == "sequence" or term[0] == "tuples":
            return True
        if term[0] == "cases":
            return self.chance(0.8)
        if sort not in _KEYWORDS or term[0] == "opaque" or not self.chance(self.naming):
            return False
        if term[:3] == ("cmp", "==", ("opaque", "fee")):  # a premise of an induction has this form
            return False
        return not free(term, sort) and not (sort == "number" and (self.in_range or self.side))

    def name(self, term, sort):
        if self.defined.get(term, (None, None))[1] == sort:
            return self.defined[term][0]
        outer = self.names, self.recurrence, self.side, self.in_range
        self.names, self.recurrence, self.side, self.in_range = dict(self.names), None, None, False
        name = f"{_STEMS.get(sort, 'j')}{next(self.numbers)}"
        if sort == "sequence":
            definition = f"sequence {name}{self._sequence(name, term)}"
        elif term[0] == "cases" and self.chance(0.5):
            definition = f"map {name} {{ {self._list(term[1], 'case', '; ')} }}"
        else:
            definition = f"{_KEYWORDS[sort]} {name} = {self._spelled(term, sort)[0]}"
        self.names, self.recurrence, self.side, self.in_range = outer
        self.definitions.append(definition)
        self.defined[term] = name, sort
        return name

    def _letter(self):
        return self.letters.pop() if self.letters else f"w{next(self.numbers)}"

    def _variable(self, name):
        if not self.names.get(name):
            self.names[name] = self._letter()
        return self.names[name]

    def _sequence(self, name, term):
        index = self.names["c"] = "c" if self.chance(0.5) else self._letter()
        if term[0] == "formula":
            return f"({index}) = {self.text(term[1], 'number', VALUE)}"
        _, rule, first, initial = term
        known = [
            f"{name}({n}) = {self.text(x, 'number', SUM)}" for n, x in enumerate(initial, first)
        ]
        self.recurrence = name
        return f"({index}) = {self.text(rule, 'number', VALUE)} from {', '.join(known)}"

    # Forms

    def _spelled(self, term, sort):
        """The text of a term, and how tightly it holds together."""
        if special := self._special(term, sort):
            return special
        tag = term[0]
        if tag not in SPELLINGS:
            slots = ", ".join(f"<{place.field}:phrase>" for place in GRAMMAR[sort][tag])
            return self._filled(f"{tag}({slots})" if slots else tag, term, sort), POSTFIX
        level, usual, *others = SPELLINGS[tag]
        others = [s for s in others if self.is_pasted or (s.isascii() and "\\" not in s)]
        spelling = self.rng.choice(others) if others and self.chance(0.4) else usual
        return self._filled(spelling, term, sort), level

    def _filled(self, spelling, term, sort):
        held = {place.field: (place, part) for place, part in fields(term, sort)}
        pieces, shadowed = _pieces(spelling), {}
        texts = [pieces[0]]
        for name, level, following in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
            if name in held:
                texts.append(self._field(*held[name], LEVELS.index(level) if level else EXPR))
            else:
                shadowed[name], self.names[name] = self.names.get(name), self._letter()
                texts.append(self.names[name])
            texts.append(following)
        self.names |= shadowed
        return "".join(texts)

    def _field(self, place, part, level):
        if place.sort not in GRAMMAR:
            return ", ".join(map(str, part)) if place.mark == "*" else self._leaf(place, part)
        if place.mark != "*":
            return self.text(part, place.sort, level)
        if place.sort == "item" and place.tag != "group":
            return self._pattern(part)
        return self._list(part, place.sort)

    def _leaf(self, place, value):
        if place.name == "pairs.kind" and value == "adjacent":
            return ""
        if value == "==" and not self.in_range and self.chance(0.5):
            return "="
        if self.is_pasted and value in _PASTED_SIGNS:
            return self.rng.choice(_PASTED_SIGNS[value])
        return str(value)

    def _list(self, terms, sort, separator=", "):
        return separator.join(self.text(term, sort, OR) for term in terms)

    def _pattern(self, items):
        outer, self.side = self.side, None
        text = self._list(items, "item", self.rng.choice([" ", " ", ", "]))
        self.side = outer
        return text

    def _special(self, term, sort):
        """The forms whose text depends on what they hold."""
        match term:
            case ("int", n):
                return str(n), ATOM if n >= 0 else UNARY
            case ("var", name):
                return self._variable(name), POSTFIX
            case ("index",):
                return self.names["c"], POSTFIX
            case ("opaque", name):
                return name, POSTFIX
            case ("previous", back):
                return f"{self.recurrence}({self.names['c']}-{back})", POSTFIX
            case ("plain", statistic):
                if self._gets_a_name(statistic, "statistic"):
                    return self.name(statistic, "statistic"), POSTFIX
                return self._spelled(statistic, "statistic")
            case ("given", number):
                return self._spelled(number, "number")
            case ("mul", ("int", n), right) if n > 1 and not self.side and self.chance(0.2):
                return f"{n}({self.text(right, sort)})", SUM  # a product with no sign
            case ("root", _, 2):
                return self._filled("sqrt(<operand>)", term, sort), ATOM
            case ("at", statistic, entries):
                return (
                    f"{self.name(statistic, 'statistic')}({', '.join(map(str, entries))})",
                    POSTFIX,
                )
            case ("coefficient", *_):
                return self._coefficient(*term[1:]), ATOM
            case ("subtotal" | "submean", *_):
                return self._selection(*term), ATOM
            case ("congruence" | "parity" | "among" | "progression", *_):
                return self._filled(self._idiom(term), term, sort), CMP
            case ("bijection", _, _, parts):
                head = self._filled("bijection <map>: <over> -> ", term, sort)
                return head + self._list(parts, "set", " + "), ATOM
            case ("table", *_, rows, rest):
                head = self._filled("table <statistic:sum> of <map> on <over>", term, sort)
                cells = [self.text(row, "row") for row in rows]
                cells += [f"otherwise: {self.text(rest, 'number', VALUE)}"] if rest else []
                return f"{head} {{ {'; '.join(cells)} }}", ATOM
            case ("row", _, image, _):
                shapes = "<pattern> -> <image>" if image else "<pattern>"
                return self._filled(f"{shapes}: <change:value>", term, sort), ATOM
            case ("near", operand, real, imaginary, digits):
                shown = _decimal(real, digits)
                if imaginary:
                    shown += f" {'+' if imaginary > 0 else '-'} {_decimal(abs(imaginary), digits)}i"
                return f"{self.text(operand, 'number', SUM)} ~ {shown}", ATOM
            case ("cases", cases):
                if len(cases) > 1 and self.chance(0.5):
                    return " | ".join(f"map {{ {self.text(c, 'case')} }}" for c in cases), PHRASE
                return f"map {{ {self._list(cases, 'case', '; ')} }}", ATOM
            case ("case", *_):
                return self._case(*term[1:]), ATOM
            case ("entry" | "test" | "run", *_):
                return self._item(term), ATOM
        return None

    def _idiom(self, term):
        negated, choose = term[-1], self.rng.choice
        match term:
            case ("parity", _, odd):
                return f"<subject:sum> {choose(['', 'is '])}{'odd' if odd else 'even'}"
            case ("congruence", *_):
                sign = choose(["!=", "≢"] if negated else ["==", "≡"])
                modulus = choose(["(mod <modulus:power>)", "mod <modulus:atom>"])
                return f"<left:sum> {sign} <right:sum> {modulus}"
            case ("among", *_):
                members = "<members>"
            case ("progression", _, first, step, steps, _):
                members = f"{first}, {first + step}, ..."
                members += f", {first + steps * step}" if steps else ""
        return f"<subject:sum> {'not in' if negated else 'in'} {{{members}}}"

    def _coefficient(self, function, across, down):
        powers = [self.text(n, "number", ATOM) for n in (across, down)]
        outer, (x, y) = dict(self.names), (self._letter(), self._letter())
        self.names |= {"x": x, "y": y}
        body = self.text(function[1], "number")
        self.names |= {name: outer.get(name) for name in "xy"}
        if down == ("int", 0) and "y" not in free(function[1], "number"):
            return f"coefficient({x}^{powers[0]}, {body})"
        return f"coefficient({x}^{powers[0]} * {y}^{powers[1]}, {body})"

    def _selection(self, tag, statistic, over, marked, op, value):
        _, family, size = over
        test = f"{self.text(marked, 'statistic', SUM)} {op} {self.text(value, 'number', SUM)}"
        members = f"({self.text(family, 'family', POSTFIX)} where {test})"
        members += f"({self.text(size, 'number')})"
        if tag == "subtotal" and statistic == ("int", 1):
            return f"|{members}|"
        word = "total" if tag == "subtotal" else "mean"
        return f"{word}({self.text(statistic, 'statistic')}, {members})"

    def _case(self, left, right, guard):
        outer, self.side = self.side, "case"
        text = f"({self._list(left, 'item')}) -> ({self._list(right, 'item')})"
        self.side = outer
        return text if guard is TRUE else f"{text} if {self.text(guard, 'condition', OR)}"

    def _item(self, item):
        match item:
            case ("entry", ("int", n)):
                return str(n)
            case ("entry", value):
                return self.text(value, "number", SUM)
            case ("test", ("true",)):
                return "_"
            case ("test", ("cmp", op, ("var", "b"), ("int", n))) if self.chance(0.8):
                return f"{op}{n}"
            case ("test", _):
                return self._filled("(<b>: <condition>)", item, "item")
        _, repeated, name, extra, least = item
        text = self._item(repeated)
        if repeated[0] == "entry" and repeated[1][0] not in ("int", "var"):
            text = f"({text})"
        if name is None:
            return f"{text}^[{extra}]"
        m = self._variable(name)
        parts = [f"{m}{extra:+}"] * bool(extra) + [f"{m}>={least}"] * bool(least)
        return f"{text}^[{', '.join(parts) or m}]"


def _decimal(scaled, digits):
    whole, fraction = divmod(abs(scaled), 10**digits)
    return "-" * (scaled < 0) + str(whole) + (f".{fraction:0{digits}}" if digits else "")
