"""Definitions and terms in the words of `lean/Certify/Language`."""

from __future__ import annotations

from collections.abc import Callable

from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP
from certify.kernel.terms.rewriting import Sort, bare, free, replace
from certify.kernel.terms.term import Term
from certify.lean.statements import helper_forms
from certify.lean.statements.cases import cases_text
from certify.lean.statements.code import (
    ARROW,
    ATOM,
    CALL,
    LOOSE,
    RELATION,
    Code,
    NotExported,
    call,
    fraction,
    function,
    infix,
    listed,
    member,
    typed,
)
from certify.lean.statements.helper_forms import Comparison, Property, Statistic
from certify.lean.statements.integers import (
    BOOLEAN,
    PROPOSITIONAL,
    SIGNS,
    connective,
    fold_parts,
    integer_test,
    integer_text,
    of_entry,
    on_integers,
    operation,
    unknown_form,
)
from certify.lean.statements.patterns import (
    items_text,
    matching,
    narrowing,
    pattern,
    without_classes,
)
from certify.lean.statements.ranges import SizedSet
from certify.lean.statements.root_sums import root_sum
from certify.lean.statements.source import Source
from certify.lean.statements.statistics import as_product, constant, natural

_RELATIVES: dict[type[Term], str] = {
    lang.SameValue: "sameValue",
    lang.SameValueMod1: "sameValueMod1",
    lang.OppositeValue: "oppositeValue",
    lang.OppositeValueMod1: "oppositeValueMod1",
}
_TOTALS: dict[type[Term], str] = {lang.Total: "total", lang.Mean: "mean", lang.Variance: "variance"}
_PAIRS = {"adjacent": "adjacentPairs", "paired": "successivePairs", "opposite": "oppositePairs"}
_BOUND = "."  # ends the name of the variable of a sum, as no name in a proof file does


class Wording:
    """Each definition is declared when it is first met, under its own name."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._named: dict[tuple[Term, str], str] = {}

    def defined(self, term: lang.Def[Sort], type_: str, word: Callable[[Sort], str]) -> str:
        if (term, type_) not in self._named:
            body, name = word(term.body), self.source.identifier(term.name)
            made = self.source.declare("definitions", "def", name, type_, body)
            self._named[term, type_] = made.reference
        return self._named[term, type_]

    def invariant(self, term: lang.Opaque) -> str:
        if (term, "") not in self._named:
            name = self._named[term, ""] = self.source.identifier(term.name)
            self.source.variables[name] = "Statistic"
        return self._named[term, ""]

    def statistic(self, term: Statistic) -> str:
        """As a function."""
        match term:
            case lang.Def() if constant(term) is None:
                return self.defined(term, "Statistic", self.statistic)
            case lang.Opaque():
                return self.invariant(term)
            case helper_forms.Guided(text):
                return Code(text, CALL)
            case lang.Least(s, among) | lang.The(s, among):
                return call("least", self.statistic(s), self.relatives(among))
            case lang.Greatest(s, among):
                return call("greatest", self.statistic(s), self.relatives(among))
            case lang.Sum(each):
                return call("sumOf", of_entry(on_integers(each)))
            case lang.Pairs(kind, condition) if kind in _PAIRS:
                test = integer_text(integer_test(condition), {"a": "b1", "b": "b2"})
                return call("pairs", _PAIRS[kind], function("b1 b2", test))
            case lang.Pairs():
                raise unknown_form(term)
            case lang.Linear():
                return call("folded", *fold_parts(term))
            case lang.Count(items):
                if all(item.many for item in pattern(items)):
                    raise NotExported("a pattern that is counted may be empty")
                return call("count", items_text(pattern(items)))
        return function("t" if constant(term) is None else "_", self.measured(term, "t"))

    def measured(self, term: Statistic, t: str) -> str:
        """The value of a statistic at a tuple."""
        if (x := constant(term)) is not None:
            return fraction(x)
        match term:
            case (
                lang.Def()
                | lang.Opaque()
                | lang.Sum()
                | lang.Count()
                | lang.Linear()
                | lang.Pairs()
                | lang.Least()
                | lang.The()
                | lang.Greatest()
                | helper_forms.Guided()
            ):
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

    def _rational(self, term: Statistic, t: str) -> str:
        """A numeral alone would be read as a natural number."""
        text = self.measured(term, t)
        return text if constant(term) is None else typed(text, "Rat")

    def _comparison(self, term: Comparison, t: str) -> Code:
        left, right = self._rational(term.left, t), self.measured(term.right, t)
        return infix(left, SIGNS[term.op], right, RELATION)

    def property(self, term: Property) -> str:
        """As a function to `Bool`."""
        match term:
            case lang.Def():
                return self.defined(term, "Property", self.property)
            case lang.Match(items):
                return matching(items)
            case lang.Fold():
                first, step, accept = fold_parts(term)
                return call("fold", first, term.modulus, step, accept)
            case lang.Exists(among):
                return call("exist", self.relatives(among))
            case lang.Unique(among):
                return call("unique", self.relatives(among))
            case lang.Each(op, left, right, among):
                sides = self.statistic(left), self.statistic(right)
                return call("each", Code(f"(· {SIGNS[op]} ·)", ATOM), *sides, self.relatives(among))
        return function("t", self.tested(term, "t"))

    def tested(self, term: Property, t: str) -> str:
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
                return connective(term, lambda part: self.tested(part, t), BOOLEAN)
            case lang.Cmp():
                return call("decide", self._comparison(term, t))
            case helper_forms.Half(inner):
                return self.tested(inner, call("rightHalf", t))
            case helper_forms.Image(inner, f):
                return self.tested(inner, call(self.map(f), t))
            case helper_forms.Defined(f):
                return call(member(self.map(f), "defined"), t)
            case helper_forms.Undone(f, g):
                return infix(call(self.map(g), call(self.map(f), t)), "==", t, RELATION)
            case helper_forms.In(family):
                return call("Family.has", self.family(family), t)
            case helper_forms.Palindrome():
                return infix(member(t, "reverse"), "==", t, RELATION)
        raise unknown_form(term)

    def asserted(self, term: Property, t: str) -> str:
        """That a tuple has the property, as a proposition."""
        match term:
            case lang.Not() | lang.And() | lang.Or():
                return connective(term, lambda part: self.asserted(part, t), PROPOSITIONAL)
            case helper_forms.Implies(a, b):
                return infix(self.asserted(a, t), "→", self.asserted(b, t), ARROW)
            case lang.Cmp():
                return self._comparison(term, t)
            case helper_forms.AtMostOne(parts):
                tests = listed(self.tested(part, t) for part in parts)
                return infix(call("howMany", tests), "≤", "1", RELATION)
        return self.tested(term, t)

    def family(self, term: lang.Family) -> str:
        """A `Family`, or `Classes` if it is taken up to reversal."""
        tuples, generators = without_classes(term)
        if isinstance(term, lang.Def):
            return self.defined(term, "Classes" if generators else "Family", self.family)
        if generators:
            if generators != {lang.Reverse()}:
                raise NotExported("the Lean library has classes only up to reversal")
            return member(self.family(tuples), "upToReverse")
        if isinstance(term, lang.Tuples):
            return call("tuples", of_entry(integer_test(term.entries)), self.statistic(term.size))
        wider, asked = self.family(term.family), narrowing(term)
        match asked:
            case helper_forms.Palindrome():
                return call("palindromes", wider)
            case helper_forms.Half(lang.Match(items)):
                return call(member(wider, "halfEnding"), items_text(pattern(items)[1:]))
            case lang.Match(items) if items and items[0] is GAP:
                return call(member(wider, "ending"), items_text(pattern(items)[1:]))
        return call(member(wider, "such"), self.property(asked))

    def set(self, sized: SizedSet) -> str:
        return call(self.family(sized.family), sized.size)

    def relatives(self, term: lang.Relatives) -> str:
        return call(_RELATIVES[type(term)], self.family(term.family))

    def map(self, term: lang.Map) -> str:
        match term:
            case lang.Def():
                return self.defined(term, "Map", self.map)
            case lang.Compose(outer, inner):
                return call(member(self.map(outer), "after"), self.map(inner))
            case lang.Reverse():
                return "reverse"
            case lang.Negate():
                return "negate"
            case lang.Cases():
                return call("byCases", Code("[" + ",\n    ".join(cases_text(term)) + "]", ATOM))
        raise unknown_form(term)

    def sequence(self, term: lang.Sequence) -> str:
        match term:
            case lang.Def():
                return self.defined(term, "Number → Number", self.sequence)
            case lang.Formula(body):
                return Code(f"sequence fun c => {self.number(body)}", LOOSE)
            case lang.Recurrence(rule, first, initial):
                values = listed(map(self.number, initial))
                return call("recurrence", first, values, function("previous c", self.number(rule)))
        raise unknown_form(term)

    def number(self, term: lang.Number) -> str:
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
            case lang.Var(name) if name.endswith(_BOUND):
                return name.removesuffix(_BOUND)
            case lang.Binomial(upper, lower):
                return call("binomial", self.number(upper), self.number(lower))
            case lang.Summation(_, low, high):
                return call("summation", self.number(low), self.number(high), self.summand(term))
            case lang.Subtotal(statistic, over, marked, op, value):
                relation = Code(f"(· {op if op in ('==', '!=') else SIGNS[op]} ·)", ATOM)
                chosen = (
                    self.family(over.family),
                    self.statistic(marked),
                    relation,
                    self.number(value),
                )
                return call("subtotal", self.statistic(statistic), *chosen, self.number(over.size))
            case lang.RootSum():
                summed = root_sum(term)
                return call("rootSum", *summed.arguments(), self.number(summed.exponent))
            case lang.Size(over):
                return call("card", self.family(over.family), self.number(over.size))
            case (
                lang.Total(statistic, over)
                | lang.Mean(statistic, over)
                | lang.Variance(statistic, over)
            ):
                arguments = self.statistic(statistic), self.family(over.family)
                return call(_TOTALS[type(term)], *arguments, self.number(over.size))
            case (
                lang.Add()
                | lang.Sub()
                | lang.Mul()
                | lang.Div()
                | lang.Mod()
                | lang.Pow()
                | lang.Neg()
            ):
                return operation(term, self.number)
        raise unknown_form(term)

    def summand(self, term: lang.Summation) -> str:
        """As a function. A sum is deeper than those inside it, so its variable is its own."""
        name = f"g{term.depth}"
        body = replace(term.body, term.variable, lang.Var(name + _BOUND))
        return function(name, self.number(body))

    def condition(self, term: lang.Condition) -> str:
        match term:
            case lang.Always():
                return infix("0", "=ₙ", "0", RELATION)
            case lang.Cmp(op, a, b):
                return infix(self.number(a), f"{SIGNS[op]}ₙ", self.number(b), RELATION)
            case lang.Not(p):
                return call("Condition.not", self.condition(p))
            case lang.And(p, q):
                return call("Condition.and", self.condition(p), self.condition(q))
            case lang.Or(p, q):
                return call("Condition.or", self.condition(p), self.condition(q))
        raise unknown_form(term)
