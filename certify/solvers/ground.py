"""A claim about invariants at small tuples, as formulas in which each value is an unknown."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from certify.kernel.claims.claim_sets import parts, table_rows
from certify.kernel.limits import Undecided, Undefined
from certify.kernel.machines.families import Family, gather, members
from certify.kernel.meaning.evaluation import rational, whole
from certify.kernel.meaning.tuples import Entries, apply, measure, relatives, text
from certify.kernel.numbers.algebraic import Number
from certify.kernel.sequences.values import number
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import Sort, constant, memoized, minus, occurrences
from certify.kernel.terms.term import Term
from certify.solvers.smt.formulas import every, implies, numeral

_OPERATORS: dict[type[Term], str] = {
    lang.Add: "+",
    lang.Mul: "*",
    lang.Div: "/",
    lang.And: "and",
    lang.Or: "or",
    lang.Not: "not",
}
_RELATIONS = {"==": "=", "!=": "distinct", "<": "<", "<=": "<=", ">": ">", ">=": ">="}
_LESSER = "(let ((a {}) (b {})) (ite (< a b) a b))"


class Instance(NamedTuple):
    """What a claim says at one c and one tuple. An unknown is written |G(2, 3)|."""

    c: int
    entries: Entries | None
    formula: str


def instances(assertion: lang.Assertion, c: int) -> Iterator[Instance]:
    """Raises Undecided for a form of claim that has no such formulas."""
    match assertion:
        case lang.Every(condition, over):
            for t, inside in _tuples(gather(over.family), rational(over.size, {"c": c})):
                yield Instance(c, t, implies(inside, _at(condition, t)))
        case lang.Induction(invariant, formula, over):
            yield from instances(lang.Every(lang.Cmp("==", invariant, formula), over), c)
        case lang.Table(statistic, f):
            change = minus(statistic, lang.After(statistic, f))
            for part, row in zip(parts(assertion), table_rows(assertion), strict=True):
                stated = lang.Cmp("==", change, constant(rational(row.change, {"c": c}, number)))
                yield from (Instance(c, t, _at(stated, t)) for t in part.members(c))
        case lang.Compare(op, left, right):
            yield Instance(c, None, _number(lang.Cmp(op, left, right), c))
        case _:
            raise Undecided(f"a claim of the form '{assertion.tag}' is not tested")


def _literal(x: Number | bool) -> str:
    if type(x) is bool:
        return "true" if x else "false"
    if type(x) not in (int, Fraction):
        raise Undecided("an irrational number is not tested")
    return numeral(x) if x.denominator == 1 else f"(/ {numeral(x.numerator)} {x.denominator})"


def _tuples(family: Family, size: Number) -> Iterator[tuple[Entries, str]]:
    """The tuples that may belong, each with the formula that it does."""
    open_ = tuple(test for test in family.properties if occurrences(test, lang.Opaque))
    known = tuple(test for test in family.properties if test not in open_)
    for t in members(family._replace(properties=known, symmetries=()), size):
        yield t, every(_at(test, t) for test in open_)


def _operands(term: Sort) -> list[Sort]:
    """Of a form of arithmetic or logic, which are of its own sorts."""
    operands: list[Sort] = [field for field in term.fields if field in term.children]
    return operands


def _combined(term: Term, parts: list[str]) -> str:
    """A form of arithmetic or logic, from the formulas of its parts."""
    if isinstance(term, lang.Cmp):
        return f"({_RELATIONS[term.op]} {' '.join(parts)})"
    if isinstance(term, lang.Pow) and 1 <= (n := whole(rational(term.right), "an exponent")) <= 8:
        return f"(* 1 {' '.join(parts[:1] * n)})"
    if isinstance(term, lang.Mod):
        value, modulus = parts
        return f"(- {value} (* {modulus} (to_real (to_int (/ {value} {modulus})))))"
    if isinstance(term, lang.If):
        return f"(ite {' '.join(parts)})"
    if type(term) not in _OPERATORS:
        raise Undecided(f"'{term.tag}' of an invariant is not tested")
    return f"({_OPERATORS[type(term)]} {' '.join(parts)})"


@memoized
def _at(term: lang.Statistic | lang.Property, t: Entries) -> str:
    """A statistic or a property at one tuple."""
    if not occurrences(term, lang.Opaque):
        return _literal(measure(term, t))
    match term:
        case lang.Opaque(name):
            return f"|{name}{text(t)}|"
        case lang.After(inner, f):
            return _at(inner, apply(f, t))
        case lang.Each(op, left, right, among):
            sides = ((_at(left, t), _at(right, u)) for u in relatives(among, t))
            return every(f"({_RELATIONS[op]} {own} {other})" for own, other in sides)
        case lang.Least(inner, among) | lang.The(inner, among) if values := relatives(among, t):
            if isinstance(term, lang.Least) or len(values) == 1:
                return reduce(_LESSER.format, (_at(inner, u) for u in values))
    if isinstance(term, (lang.Least, lang.Greatest, lang.The, lang.Exists, lang.Unique)):
        raise Undefined("a statistic of relatives has no value")
    return _combined(term, [_at(part, t) for part in _operands(term)])


def _number(term: lang.Number | lang.Condition, c: int) -> str:
    if not occurrences(term, lang.Opaque):
        if isinstance(term, (lang.Always, lang.Not, lang.Cmp, lang.And, lang.Or)):
            return _literal(bool(number(lang.If(term, lang.ONE, lang.ZERO), {"c": c})))
        return _literal(number(term, {"c": c}))
    match term:
        case lang.At(statistic, entries):
            return _at(statistic, tuple(entries))
        case lang.Call(lang.Formula(body), index):
            return _number(body, whole(number(index, {"c": c}), "an index"))
        case lang.Total(statistic, over) if not gather(over.family).symmetries:
            found = _tuples(gather(over.family), number(over.size, {"c": c}))
            return f"(+ 0 0 {' '.join(f'(ite {own} {_at(statistic, t)} 0)' for t, own in found)})"
        case lang.Total() | lang.Call():
            raise Undecided("a recurrence or a total over classes of an invariant is not tested")
    return _combined(term, [_number(part, c) for part in _operands(term)])
