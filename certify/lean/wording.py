"""Terms in the words of `lean/Certify/Language`. This is all that a statement is made of.

Besides the kernel's forms, a property may be `half P` (of the right half), `palindrome`, `in F`,
`image P f`, `defined f`, `undone f g`, `implies P Q`, `at most one P...` or `holds P` (as a
Boolean). A statistic may be a `cast` integer, a `hole`, or `guided` with its own text.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import groupby

from certify.kernel.terms import lang
from certify.kernel.terms.evaluation import rational
from certify.kernel.terms.lang import GAP, TRUE, B
from certify.kernel.terms.rewriting import bare, free, occurrences
from certify.kernel.terms.schema import from_parts
from certify.kernel.terms.term import Term, Terms
from certify.lean import helper_forms, shapes
from certify.lean.code import (
    AND,
    ARROW,
    ATOM,
    CALL,
    LOOSE,
    OR,
    POWER,
    PRODUCT,
    RELATION,
    SIGN,
    SUM,
    Code,
    NotExported,
    Source,
    call,
    fraction,
    function,
    infix,
    listed,
    typed,
    wrapped,
)
from certify.lean.entries import on_integers, unnamed
from certify.lean.groups import Grouped
from certify.lean.roots import root_sum

SIGNS = {"==": "=", "!=": "≠", "<": "<", "<=": "≤", ">": ">", ">=": "≥"}
_FORMS = {
    "pairs": "pairs of entries",
    "linear": "a fold with no modulus, except in an identity, a remainder or a total",
    "normal": "a limit law",
}
_FUNCTIONS = ("def", "opaque", "sum", "count", "linear", "least", "the", "greatest", "guided")
_ARITHMETIC = {
    "add": ("+", SUM),
    "sub": ("-", SUM),
    "mul": ("*", PRODUCT),
    "div": ("/", PRODUCT),
    "mod": ("%", PRODUCT),
    "pow": ("**", POWER),
}


def unknown_form(term: Term) -> NotExported:
    if isinstance(term, (lang.Root, lang.Conj, lang.Near)):
        return NotExported("an irrational constant stands in something other than plain arithmetic")
    what = _FORMS.get(term.tag, f"the form '{term.tag}'")
    return NotExported(f"the Lean library has nothing for {what}")


def constant(term: Term) -> Fraction | None:
    """The value of a statistic that is the same for all tuples by its form."""
    term = unnamed(term)
    if isinstance(term, lang.Int) or (
        term.tag in (*_ARITHMETIC, "neg") and all(constant(part) is not None for part in term[1:])
    ):
        return Fraction(rational(bare(term)))
    return None


def natural(term: Term, what: str) -> int:
    x = constant(term)
    if x is None or x.denominator != 1 or not 0 < x <= 10_000:
        raise NotExported(f"{what} of a statistic is not a small positive integer")
    return int(x)


def as_product(power: Term) -> Term:
    product: Term = power.left
    for _ in range(natural(power.right, "a power") - 1):
        product = lang.Mul(product, power.left)
    return product


def factors(statistic: Term) -> tuple[Term, Term] | None:
    """The two sides of a product of statistics, unless it is a mere multiple of one."""
    term = unnamed(statistic)
    if isinstance(term, lang.Pow) and constant(term) is None:
        term = as_product(term)
    if not isinstance(term, lang.Mul):
        return None
    is_multiple = any(constant(side) is not None for side in term[1:])
    return None if is_multiple and not any(map(factors, term[1:])) else (term.left, term.right)


def needed(term: Term) -> list[Term]:
    """What has to hold for a statistic or a property to have a value."""
    if isinstance(term, lang.After):
        inner = [helper_forms.Image(own, term.map) for own in needed(term.statistic)]
        return [helper_forms.Defined(term.map), *inner]
    if isinstance(term, (lang.If, lang.Least, lang.Greatest, lang.The, lang.Each)):
        always = {"if": 1, "each": 2}.get(term.tag, 0)  # the part that is taken at the tuple itself
        if needed(Terms(*term[always + 1 :])):
            raise NotExported("a case, or a statistic of relatives, may have no value")
        if always:
            return needed(term[always])
        return [from_parts("unique" if isinstance(term, lang.The) else "exists", term.among)]
    found = (own for part in term if isinstance(part, Term) for own in needed(part))
    return list(dict.fromkeys(found))


def _negated(text: str) -> Code:
    return Code(f"-{wrapped(text, CALL)}", SIGN)


def operation(term: Term, word: Callable[[Term], str]) -> Code:
    if isinstance(term, lang.Neg):
        return _negated(word(term.operand))
    sign, level = _ARITHMETIC[term.tag]
    return infix(word(term.left), sign, word(term.right), level)


def _connective(term: Term, word: Callable[[Term], str], signs: str) -> Code:
    """`signs` are those for not, and, or."""
    negation, both, either = signs.split()
    if isinstance(term, lang.Not):
        return Code(negation + wrapped(word(term.operand)), RELATION)
    sign, level = (both, AND) if isinstance(term, lang.And) else (either, OR)
    return infix(word(term.left), sign, word(term.right), level)


def _member(text: str, field: str) -> str:
    return Code(f"{wrapped(text)}.{field}", ATOM)


def integers(term: Term, names: Mapping[str, str]) -> str:
    """An expression or a test that `on_integers` has given."""
    match term:
        case lang.Int(x):
            return fraction(x)
        case lang.Var(name):
            return names[name]
        case lang.Always():
            return "true"
        case lang.Abs(a):
            return call("absolute", integers(a, names))
        case lang.If(test, a, b):
            asked = integers(test, names)
            if isinstance(test, lang.Cmp) and test.op not in ("==", "!="):
                asked = call("decide", asked)
            return typed(f"if {asked} then {integers(a, names)} else {integers(b, names)}", "Int")
        case lang.Cmp(op, a, b):
            sign = op if op in ("==", "!=") else SIGNS[op]
            return infix(integers(a, names), sign, integers(b, names), RELATION)
        case lang.Not() | lang.And() | lang.Or():
            return _connective(term, lambda part: integers(part, names), "! && ||")
    return operation(term, lambda part: integers(part, names))


def linear_condition(term: Term) -> str:
    """A range, as a proposition about the integer c."""
    if isinstance(term, (lang.Not, lang.And, lang.Or)):
        return _connective(term, linear_condition, "¬ ∧ ∨")
    if isinstance(term, lang.Always):
        return "True"
    left, right = integers(term.left, {"c": "c"}), integers(term.right, {"c": "c"})
    return infix(left, SIGNS[term.op], right, RELATION)


def of_entry(term: Term) -> str:
    """An expression or a test in the entry b, as a function."""
    if isinstance(term, lang.Cmp) and term.left is B and isinstance(term.right, lang.Int):
        return Code(f"({integers(term, {'b': '·'})})", ATOM)
    if free(term) - {"b"}:
        raise NotExported("an expression about an entry has another variable")
    return function("b" if free(term) else "_", integers(term, {"b": "b"}))


def items(pattern: Sequence[shapes.Item]) -> str:
    def word(item: shapes.Item) -> str:
        match item:
            case (True, test) if test is TRUE:
                return "anything"
            case (False, lang.Cmp("==", left, lang.Int(x))) if left is B:
                return call("is", x)
        return call("many" if item.many else "one", of_entry(item.test))

    return listed(map(word, pattern))


def matching(pattern: Term) -> Code:
    found = shapes.pattern(pattern)
    if pattern and pattern[0] is GAP:
        return call("ends", items(found[1:]))
    return call("fits", items(found))


def fold_parts(term: Term) -> tuple[str, str, str]:
    """The first values of the registers, the step, and what is made of the last values."""
    names = {own.name: call("r", i) for i, own in enumerate(term.registers)}
    steps = [integers(on_integers(step), {**names, term.entry.name: "b"}) for step in term.steps]
    last = function("r", integers(on_integers(term[-1]), names))
    return listed(term.initial), function("r b", listed(steps)), last


def _case(term: Term) -> str:
    if occurrences(term, lang.Group):
        return Grouped(term, integers).text()
    if run := shapes.final_run(term):
        guard, image = case_parts(run.case)
        long = infix(f"m ≥ {run.least}", "&&", guard, AND)
        rest = f"{call('run', run.entry)} fun m => {call('yields', long, image)}"
        return f"gap fun rest => entry fun b => {rest}"
    case = shapes.case_of(term)
    names, text = _variables(case), str(call("yields", *case_parts(term)))
    for place, item in reversed(list(enumerate(case.left))):
        if item is GAP:
            text = f"gap fun rest => {text}"
        elif place in case.binds:
            text = f"entry fun {names[item.name]} => {text}"
        else:
            text = f"{call('the', integers(item, names))} <| {text}"
    return text


def _variables(case: shapes.Case) -> dict[str, str]:
    several = len(case.binds) > 1
    return {name: f"b{i}" if several else "b" for i, name in enumerate(case.binds.values(), 1)}


def case_parts(term: Term) -> tuple[str, str]:
    """The guard and the image."""
    case = shapes.case_of(term)
    names = _variables(case)
    pieces = [
        "rest" if is_gap else listed(integers(item, names) for item in group)
        for is_gap, group in groupby(case.right, lambda item: item is GAP)
    ]
    image = Code(" ++ ".join(pieces) or "[]", SUM if len(pieces) > 1 else ATOM)
    return integers(case.guard, names), image


class Wording:
    """Each definition is declared when it is first met, under its own name."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._named: dict[tuple[Term, str], str] = {}

    def defined(self, term: Term, type_: str, word: Callable[[Term], str]) -> str:
        if (term, type_) not in self._named:
            body, name = word(term.body), self.source.identifier(term.name)
            made = self.source.declare("definitions", "def", name, type_, body)
            self._named[term, type_] = made.reference
        return self._named[term, type_]

    def invariant(self, term: Term) -> str:
        if (term, "") not in self._named:
            name = self._named[term, ""] = self.source.identifier(term.name)
            self.source.variables[name] = "Statistic"
        return self._named[term, ""]

    def statistic(self, term: Term) -> str:
        """As a function."""
        match term:
            case lang.Def() if constant(term) is None:
                return self.defined(term, "Statistic", self.statistic)
            case lang.Opaque():
                return self.invariant(term)
            case helper_forms.Guided(text):
                return Code(text, CALL)
            case ("least" | "the" | "greatest" as tag, s, among):
                return call(tag.replace("the", "least"), self.statistic(s), self.relatives(among))
            case lang.Sum(each):
                return call("sumOf", of_entry(on_integers(each)))
            case lang.Linear():
                return call("folded", *fold_parts(term))
            case lang.Count(pattern):
                if all(item.many for item in shapes.pattern(pattern)):
                    raise NotExported("a pattern that is counted may be empty")
                return call("count", items(shapes.pattern(pattern)))
        return function("t" if constant(term) is None else "_", self.measured(term, "t"))

    def measured(self, term: Term, t: str) -> str:
        """The value of a statistic at a tuple."""
        if (x := constant(term)) is not None:
            return fraction(x)
        match term:
            case _ if term.tag in _FUNCTIONS:
                return call(self.statistic(term), t)
            case helper_forms.Hole():
                return "r"
            case helper_forms.Cast(type_, n):
                return typed(typed(n, type_), "Rat")
            case lang.If(test, a, b):
                cases = f"then {self.measured(a, t)} else {self.measured(b, t)}"
                return typed(f"if {self.tested(test, t)} {cases}", "Rat")
            case lang.After(inner, f):
                return self._rational(inner, call(self.map(f), t))
            case lang.Mod(a, m):
                return call("remainder", self.measured(a, t), natural(m, "a modulus"))
            case lang.Pow():
                return self.measured(as_product(term), t)
            case lang.Div(_, divisor) if not constant(divisor):
                raise NotExported("a statistic is divided by what may be zero")
            case lang.Add() | lang.Sub() | lang.Mul() | lang.Div() | lang.Neg():
                return operation(term, lambda part: self.measured(part, t))
        raise unknown_form(term)

    def _rational(self, term: Term, t: str) -> str:
        """A numeral alone would be read as a natural number."""
        text = self.measured(term, t)
        return text if constant(term) is None else typed(text, "Rat")

    def _comparison(self, term: Term, t: str) -> Code:
        left, right = self._rational(term.left, t), self.measured(term.right, t)
        return infix(left, SIGNS[term.op], right, RELATION)

    def property(self, term: Term) -> str:
        """As a function to `Bool`."""
        match term:
            case lang.Def():
                return self.defined(term, "Property", self.property)
            case lang.Match(pattern):
                return matching(pattern)
            case lang.Fold():
                first, step, accept = fold_parts(term)
                return call("fold", first, term.modulus, step, accept)
            case ("exists" | "unique" as tag, among):
                return call(tag.removesuffix("s"), self.relatives(among))
            case lang.Each(op, left, right, among):
                sides = self.statistic(left), self.statistic(right)
                return call("each", Code(f"(· {SIGNS[op]} ·)", ATOM), *sides, self.relatives(among))
        return function("t", self.tested(term, "t"))

    def tested(self, term: Term, t: str) -> str:
        """Whether a tuple has the property, as a `Bool`."""
        match term:
            case (
                lang.Def()
                | lang.Match()
                | lang.Fold()
                | lang.Exists()
                | lang.Unique()
                | lang.Each()
            ):
                return call(self.property(term), t)
            case helper_forms.Holds(inner):
                return self.tested(inner, t)
            case lang.Always():
                return "true"
            case lang.Not() | lang.And() | lang.Or():
                return _connective(term, lambda part: self.tested(part, t), "! && ||")
            case lang.Cmp():
                return call("decide", self._comparison(term, t))
            case helper_forms.Half(inner):
                return self.tested(inner, call("rightHalf", t))
            case helper_forms.Image(inner, f):
                return self.tested(inner, call(self.map(f), t))
            case helper_forms.Defined(f):
                return call(_member(self.map(f), "defined"), t)
            case helper_forms.Undone(f, g):
                return infix(call(self.map(g), call(self.map(f), t)), "==", t, RELATION)
            case helper_forms.In(family):
                return call("Family.has", self.family(family), t)
            case helper_forms.Palindrome():
                return infix(_member(t, "reverse"), "==", t, RELATION)
        raise unknown_form(term)

    def asserted(self, term: Term, t: str) -> str:
        """That a tuple has the property, as a proposition."""
        match term:
            case lang.Not() | lang.And() | lang.Or():
                return _connective(term, lambda part: self.asserted(part, t), "¬ ∧ ∨")
            case helper_forms.Implies(a, b):
                return infix(self.asserted(a, t), "→", self.asserted(b, t), ARROW)
            case lang.Cmp():
                return self._comparison(term, t)
            case helper_forms.AtMostOne(parts):
                tests = listed(self.tested(part, t) for part in parts)
                return infix(call("howMany", tests), "≤", "1", RELATION)
        return self.tested(term, t)

    def family(self, term: Term) -> str:
        """A `Family`, or `Classes` if it is taken up to reversal."""
        tuples, generators = shapes.without_classes(term)
        if isinstance(term, lang.Def):
            return self.defined(term, "Classes" if generators else "Family", self.family)
        if generators:
            if generators != {lang.Reverse()}:
                raise NotExported("the Lean library has classes only up to reversal")
            return _member(self.family(tuples), "upToReverse")
        if isinstance(term, lang.Tuples):
            return call("tuples", of_entry(on_integers(term.entries)), self.statistic(term.size))
        wider = self.family(term.family)
        match shapes.condition(term):
            case helper_forms.Palindrome():
                return call("palindromes", wider)
            case helper_forms.Half((_, pattern)):
                return call(_member(wider, "halfEnding"), items(shapes.pattern(pattern)[1:]))
            case lang.Match(pattern) if pattern and pattern[0] is GAP:
                return call(_member(wider, "ending"), items(shapes.pattern(pattern)[1:]))
        return call(_member(wider, "such"), self.property(shapes.condition(term)))

    def relatives(self, term: Term) -> str:
        tag, family = unnamed(term)
        first, *rest = tag.split("_")
        return call(first + "".join(map(str.title, rest)), self.family(family))

    def map(self, term: Term) -> str:
        match term:
            case lang.Def():
                return self.defined(term, "Map", self.map)
            case lang.Compose(outer, inner):
                return call(_member(self.map(outer), "after"), self.map(inner))
            case lang.Reverse() | lang.Negate():
                return term.tag
            case lang.Cases(cases):
                return call("byCases", Code("[" + ",\n    ".join(map(_case, cases)) + "]", ATOM))
        raise unknown_form(term)

    def sequence(self, term: Term) -> str:
        match term:
            case lang.Def():
                return self.defined(term, "Number → Number", self.sequence)
            case lang.Formula(body):
                return Code(f"sequence fun c => {self.number(body)}", LOOSE)
            case lang.Recurrence(rule, first, initial):
                values = listed(map(self.number, initial))
                return call("recurrence", first, values, function("previous c", self.number(rule)))
        raise unknown_form(term)

    def number(self, term: Term) -> str:
        match term:
            case lang.Def(_, body) if free(bare(body)):
                return self.number(body)
            case lang.Def():
                return self.defined(term, "Number", self.number)
            case lang.Int(x):
                return fraction(x)
            case lang.Var("c"):
                return "c"
            case lang.Previous(back):
                return call("previous", back)
            case lang.Abs(a):
                return call("Number.abs", self.number(a))
            case lang.Delta(a, b):
                return call("delta", self.number(a), self.number(b))
            case lang.If(test, a, b):
                return call("ifThenElse", self.condition(test), self.number(a), self.number(b))
            case lang.Call(sequence, argument):
                return call(self.sequence(sequence), self.number(argument))
            case lang.At(statistic, entries):
                return call("Number.of", self.measured(statistic, listed(entries)))
            case lang.RootSum():
                own = root_sum(term)
                return call("rootSum", *own.arguments(), self.number(own.exponent))
            case lang.Size(over):
                over = unnamed(over)
                return call("card", self.family(over.family), self.number(over.size))
            case (
                lang.Total(statistic, over)
                | lang.Mean(statistic, over)
                | lang.Variance(statistic, over)
            ):
                over = unnamed(over)
                arguments = self.statistic(statistic), self.family(over.family)
                return call(term.tag, *arguments, self.number(over.size))
            case _ if term.tag in (*_ARITHMETIC, "neg"):
                return operation(term, self.number)
        raise unknown_form(term)

    def condition(self, term: Term) -> str:
        match unnamed(term):
            case lang.Always():
                return infix("0", "=ₙ", "0", RELATION)
            case lang.Cmp(op, a, b):
                return infix(self.number(a), f"{SIGNS[op]}ₙ", self.number(b), RELATION)
            case ("not" | "and" | "or" as tag, *parts):
                return call(f"Condition.{tag}", *map(self.condition, parts))
        raise unknown_form(term)
