"""Statistics and properties of pairs of entries."""

from __future__ import annotations

from collections.abc import Callable

from certify.kernel.terms import lang
from certify.kernel.terms.lang import ZERO, A, B
from certify.kernel.terms.term import Term
from certify.syntax.elaboration.scope import Variables
from certify.syntax.errors import suggestion
from certify.syntax.text.tree import Fault, Node

KINDS = ("adjacent", "paired", "opposite")


def is_about_pairs(node: Node) -> bool:
    return node.kind == "call" and node.children[1].kind == "pair"


def pairs(call: Node, variables: Variables, read: Callable[[Node, Variables], Term]) -> Term:
    """`count(a, b: C)` and `count(KIND a, b: C)` count the pairs that pass; `KIND(a, b: C)` says
    that all do."""
    callee, arguments = call.children
    *words, first, second, body = arguments.children
    counts = (callee.kind, callee.word) == ("name", "count")
    if words and not counts:
        raise Fault(words[0], "a word can stand before the two entries only in `count`")
    kind = next(iter(words), None) if counts else callee
    if kind and (kind.word not in KINDS or kind.children):
        cause = "expected `count`, " * (not counts) or "expected "
        cause += "`adjacent`, `paired` or `opposite` before two entries"
        raise Fault(kind, cause + suggestion(kind.word, KINDS))
    if first.word == second.word:
        raise Fault(second, "the two entries of a pair need different names")
    condition = read(body, variables.bind({first.word: A, second.word: B}))
    if counts:
        return lang.Pairs(kind.word if kind else "adjacent", condition)
    return lang.Cmp("==", lang.Pairs(callee.word, lang.Not(condition)), ZERO)
