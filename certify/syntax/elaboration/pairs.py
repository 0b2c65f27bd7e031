"""Statistics and properties of pairs of entries."""

from __future__ import annotations

from collections.abc import Callable

from certify.kernel.terms import lang
from certify.kernel.terms.lang import ZERO, A, B
from certify.syntax.elaboration.scope import Variables
from certify.syntax.errors import suggestion
from certify.syntax.text.tree import Fault, Node

KINDS = ("adjacent", "paired", "opposite")
_Reader = Callable[[Node, Variables], lang.Condition]


def is_about_pairs(node: Node) -> bool:
    return node.kind == "call" and node.children[1].kind == "pair"


def counted_pairs(call: Node, variables: Variables, read: _Reader) -> lang.Pairs:
    """`count(a, b: C)` and `count(KIND a, b: C)` count the pairs that pass. The pairs of
    `KIND(a, b: C)` are read in the same way."""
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
    return lang.Pairs(kind.word if kind else "adjacent", condition)


def all_pairs(call: Node, variables: Variables, read: _Reader) -> lang.Property:
    """`KIND(a, b: C)` says that no pair fails."""
    passing = counted_pairs(call, variables, read)
    return lang.Cmp("==", lang.Pairs(passing.kind, lang.Not(passing.condition)), ZERO)
