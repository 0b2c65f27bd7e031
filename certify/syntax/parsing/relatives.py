"""Where `each` stands in a tree.

`each(s, R)` says "for each relative", and its scope is the comparison that it is written in. So an
idiom that becomes several comparisons has to keep them under the one `each`.
"""

from __future__ import annotations

from copy import copy

from certify.syntax.text.tree import Node

_ARITHMETIC = ("neg", "add", "sub", "mul", "div", "mod", "pow", "group", "bars")
_FUNCTIONS = ("abs", "floor", "ceil", "binomial")


def each_in(side: Node) -> list[Node]:
    """The calls of `each` in the arithmetic of one side of a comparison."""
    parts = side.children if side.kind in _ARITHMETIC else []
    if side.kind == "call" and side.children[0].kind == "name":
        callee, arguments = side.children
        if callee.word == "each" and arguments.kind == "group" and len(arguments.children) == 2:
            return [side]
        parts = [arguments] if callee.word in _FUNCTIONS else []
    return [call for part in parts for call in each_in(part)]


def substituted(node: Node, old: Node, new: Node) -> Node:
    if node is old:
        return new
    changed = copy(node)
    changed.children = [substituted(child, old, new) for child in node.children]
    return changed
