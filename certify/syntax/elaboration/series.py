"""Numbers that bind or take a further variable: sums, coefficients, subtotals; and limit laws."""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy
from typing import Protocol

from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, ZERO, X, Y
from certify.syntax.elaboration.comparisons import MIRRORED
from certify.syntax.elaboration.scope import Definition, Names, Variables
from certify.syntax.printing.conventions import free
from certify.syntax.text.tree import Fault, Node

Aggregate = type[lang.Total | lang.Mean | lang.Variance]
_WIDER = ("where", "ends", "whole", "classes")  # families that are made from their first part


class Reader(Protocol):
    definitions: Names[Definition]

    def number(self, node: Node, variables: Variables) -> lang.Number: ...

    def statistic(self, node: Node, variables: Variables) -> lang.Statistic: ...

    def set(self, node: Node, variables: Variables) -> lang.Set: ...


def summation(read: Reader, ranged: Node, variables: Variables) -> lang.Summation:
    """`sum(n from LOW to HIGH: BODY)`. In the term, n has a name that captures no other."""
    name, low, high, body = ranged.children
    taken = {"b", "c", "x", "y"}.union(*map(free, variables.visible.values()))
    word = name.word
    while word in taken:
        word += "'"
    variable = lang.Var(word)
    first, last = read.number(low, variables), read.number(high, variables)
    summand = read.number(body, variables.bind({name.word: variable}))
    return lang.Summation(variable, first, last, summand)


def coefficient(
    read: Reader, monomial: Node, function: Node, variables: Variables
) -> lang.Coefficient:
    """`coefficient(x^c * y^k, FUNCTION)`. The monomial names the variables of the function."""
    monomial = monomial.ungrouped()
    factors = monomial.children if monomial.kind == "mul" else [monomial]
    names: dict[str, lang.Var] = {}
    exponents: list[lang.Number] = [ZERO, ZERO]
    for i, factor in enumerate(map(Node.ungrouped, factors)):
        base = factor.children[0] if factor.kind == "pow" else factor
        if base.kind != "name" or base.word in names:
            raise Fault(factor, "expected a power of one or two variables: `x^c` or `x^c * y^k`")
        names[base.word] = (X, Y)[i]
        exponents[i] = ONE if base is factor else read.number(factor.children[1], variables)
    body = read.number(
        function, variables.inside("a generating function").bind(names, integers=False)
    )
    return lang.Coefficient(lang.Function(body), *exponents)


def aggregate(
    read: Reader, form: Aggregate, statistic: Node | None, members: Node, variables: Variables
) -> lang.Number:
    """A total, mean or variance; with no statistic, the size. If the set selects tuples by a
    variable, as in `(K where w == k)(c)`, that is written with subtotals."""
    s = ONE if statistic is None else read.statistic(statistic, variables)
    selection = _Selection(read, variables)
    over = read.set(selection.without(members), variables)
    if not selection.comparisons:
        return lang.Size(over) if statistic is None else form(s, over)
    (marked, op, value), *others = selection.comparisons
    for node, _, _ in others:
        raise Fault(node, "a set can select its tuples by only one comparison with a variable")
    level = read.statistic(marked, variables), op, read.number(value, variables)
    count, total, squares = (lang.Subtotal(part, over, *level) for part in (ONE, s, lang.Mul(s, s)))
    mean = lang.Div(total, count)
    if form is lang.Variance:
        return lang.Sub(lang.Div(squares, count), lang.Mul(mean, mean))
    return mean if form is lang.Mean else total


def covariance(
    read: Reader, first: Node, second: Node, members: Node, variables: Variables
) -> lang.Number:
    """The mean of the product, less the product of the means."""
    product = Node("mul", [first, second])
    both, left, right = (
        aggregate(read, lang.Mean, statistic, members, variables)
        for statistic in (product, first, second)
    )
    return lang.Sub(both, lang.Mul(left, right))


class _Selection:
    """Takes the comparisons of a statistic with a variable out of the text of a set."""

    def __init__(self, read: Reader, variables: Variables) -> None:
        self.comparisons: list[tuple[Node, str, Node]] = []
        self.varying = {
            name
            for name, term in variables.visible.items()
            if free(term) and not any(d.sort == "statistic" for d in read.definitions.all(name))
        }

    def without(self, node: Node) -> Node:
        node = node.ungrouped()
        if not self.varying or node.kind not in ("call", *_WIDER):
            return node
        head, *rest = node.children
        if node.kind == "call" and head.word == "palindromes" and len(rest[0].children) == 1:
            return _with(node, head, _with(rest[0], self.without(rest[0].children[0])))
        if node.kind != "where":
            return _with(node, self.without(head), *rest)
        wider, condition = self.without(head), self._rest(rest[0])
        return _with(node, wider, condition) if condition else wider

    def _rest(self, condition: Node) -> Node | None:
        condition = condition.ungrouped()
        if condition.kind == "and":
            left, right = map(self._rest, condition.children)
            return _with(condition, left, right) if left and right else left or right
        if condition.kind == "chain" and len(condition.children) == 3:
            left, relation, right = condition.children
            op = "==" if relation.word == "=" else relation.word
            on_left, on_right = (bool(self.varying & set(_names(side))) for side in (left, right))
            if on_left != on_right:
                comparison = (right, MIRRORED[op], left) if on_left else (left, op, right)
                self.comparisons.append(comparison)
                return None
        return condition


def _with(node: Node, *children: Node) -> Node:
    changed = copy(node)
    changed.children = list(children)
    return changed


def _names(node: Node) -> Iterator[str]:
    """The names that a number there could take from around it."""
    if node.kind == "name":
        yield node.word
    elif node.kind in ("binder", "ranged"):
        variable, *parts = node.children
        bounds = parts[:2] if node.kind == "ranged" else []
        for part in parts:
            yield from (name for name in _names(part) if name != variable.word or part in bounds)
    elif node.kind not in ("placed", "pair", "pattern", "either", "fold", "linear", "inline_map"):
        for child in node.children:
            yield from _names(child)
