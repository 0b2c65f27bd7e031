"""A claim as the several claims that a paper would make of it, which together say the same."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from math import lcm

from certify.kernel.terms import lang
from certify.kernel.terms.lang import TRUE
from certify.kernel.terms.rewriting import conjuncts, replace
from certify.kernel.terms.term import Term, Terms
from certify.syntax.printing.conventions import ONCE, free

_OPPOSITES = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_ARITHMETIC = (lang.Compare, lang.Neg, lang.Add, lang.Sub, lang.Mul, lang.Div, lang.Pow)
_PERIOD = 1000  # the longest that is searched for a residue


def tidied(claim: lang.Claim) -> lang.Claim:
    """With no range if it has no variable. The claim must not be vacuous."""
    if not free(claim.assertion) & {"c", "k"}:
        return lang.Claim(ONCE, claim.assertion)
    return lang.Claim(all_of(conjuncts(claim.scope)), claim.assertion)


def all_of(conditions: Sequence[lang.Condition]) -> lang.Condition:
    """In their order, less those that a later start or another residue makes idle."""
    kept = list(dict.fromkeys(conditions))
    for condition in conditions:
        others = [other for other in kept if other is not condition]
        if _is_implied(condition, others):
            kept = others
    return reduce(lang.And, kept) if kept else TRUE


def negation(condition: lang.Condition) -> lang.Condition:
    match condition:
        case lang.Cmp("==", lang.Mod(_, lang.Int(2)) as parity, lang.Int(0 | 1 as residue)):
            return lang.Cmp("==", parity, lang.Int(1 - residue))
        case lang.Cmp(op, left, right):
            return lang.Cmp(_OPPOSITES[op], left, right)
        case lang.Not(operand):
            return operand
        case lang.Or(left, right):
            return lang.And(negation(left), negation(right))
    return lang.Not(condition)


def choices(term: Term) -> list[lang.If[lang.Condition, lang.Number, lang.Number]]:
    """The outermost ones in its arithmetic."""
    if isinstance(term, lang.If):
        return [term]
    parts = term.children if isinstance(term, _ARITHMETIC) else ()
    return [choice for part in parts for choice in choices(part)]


def branches(claim: lang.Claim) -> Iterator[lang.Claim]:
    """One claim for each way through its choices, less those whose residues clash."""
    for choice in choices(claim.assertion)[:1]:
        parts = conjuncts(choice.condition)
        failing = ([*parts[:n], *conjuncts(negation(part))] for n, part in enumerate(parts))
        for tests, value in [(parts, choice.then), *((own, choice.otherwise) for own in failing)]:
            conditions = [*conjuncts(claim.scope), *tests]
            if not _clash(conditions):
                assertion = replace(claim.assertion, choice, value)
                yield from branches(lang.Claim(all_of(conditions), assertion))
        return
    yield claim


def pieces(claim: lang.Claim) -> list[lang.Claim]:
    """A table row by row, and then as a whole; a conjunction part by part."""
    match claim.assertion:
        case lang.Table(statistic, function, over, rows, otherwise):
            tables = (lang.Table(statistic, function, over, Terms(row), None) for row in rows)
            whole = [claim] * (otherwise is not None)
            return [*(lang.Claim(claim.scope, table) for table in tables), *whole]
        case lang.Every(property_, over):
            return [lang.Claim(claim.scope, lang.Every(p, over)) for p in conjuncts(property_)]
    return [claim]


def _is_implied(condition: lang.Condition, others: Sequence[lang.Condition]) -> bool:
    for other in others:
        match condition, other:
            case lang.Cmp(">=", left, lang.Int(least)), lang.Cmp(">=", same, lang.Int(start)):
                if left is same and start > least:
                    return True
    return _clash([*others, negation(condition)]) and not _clash(others)


def _clash(conditions: Sequence[lang.Condition]) -> bool:
    """Whether no integer has the residues that they ask of one variable."""
    asked: dict[Term, list[tuple[int, int, bool]]] = {}
    for condition in conditions:
        match condition:
            case lang.Cmp("==" | "!=" as op, lang.Mod(lang.Var() as x, lang.Int(m)), lang.Int(r)):
                asked.setdefault(x, []).extend([(m, r, op == "==")] * (m > 0))
    for tests in asked.values():
        period = lcm(*(modulus for modulus, _, _ in tests))
        fitting = (all((n % m == r) == is_in for m, r, is_in in tests) for n in range(period))
        if period <= _PERIOD and not any(fitting):
            return True
    return False
