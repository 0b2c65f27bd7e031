"""Names whose subscript is an index: the term `F_n` of a sequence, and the `u_i` of a sum."""

from __future__ import annotations

from copy import copy

from certify.syntax.text.tree import Node, Token


def indexed(node: Node) -> tuple[Node, Node] | None:
    """The two parts of `F_n`, or of the `F[n]` that `F_{n}` is rewritten as."""
    if node.kind == "ends":
        stem, pattern = node.children
        is_one = [item.kind for item in pattern.children] in (["name"], ["number"])
        return (stem, pattern.children[0]) if stem.kind == "name" and is_one else None
    stem_word, _, index = node.word.rpartition("_")
    if node.kind != "name" or not stem_word or not index.isalnum():
        return None
    if not (index.isascii() and index.isdigit()) and not index.isidentifier():
        return None
    name = Node("name", [Token("NAME", stem_word, node.start)])
    kind = "number" if index.isdigit() else "name"
    return name, Node(kind, [Token(kind.upper(), index, node.start)])


def with_index(node: Node, names: set[str], value: int) -> Node:
    """A copy in which each of these names has this subscript: `u_i` becomes `u_3`."""
    made = copy(node)
    made.children = [with_index(child, names, value) for child in node.children]
    if node.kind == "name" and node.word in names:
        made.word = f"{node.word.rpartition('_')[0]}_{value}"
    return made
