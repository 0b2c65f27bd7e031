"""Tokens, the parse tree, and a fault found at one of its nodes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from certify.syntax import limits

_LEAVES = frozenset({"NAME", "NUMBER", "STRING", "LABEL"})
_WORDS = _LEAVES | {"name", "number"}  # nodes that are just their word


class Token:
    __slots__ = ("type", "word", "start", "end")

    def __init__(self, type: str, word: str, start: int) -> None:
        self.type, self.word, self.start, self.end = type, word, start, start + len(word)


class Node:
    """A rule of the grammar with its parts, or a leaf. Punctuation leaves only its extent."""

    __slots__ = ("kind", "children", "word", "start", "end", "depth")
    start: int
    end: int
    depth: int

    def __init__(self, kind: str, parts: Sequence[Node | Token]) -> None:
        children: list[Node] = []
        start = end = depth = 0
        for part in parts:
            if isinstance(part, Node):
                children.append(part)
                if part.depth >= depth:
                    depth = part.depth + 1
            elif part.type in _LEAVES and kind not in _WORDS:
                children.append(Node(part.type, (part,)))
            if part.end > part.start:
                start, end = start if end else part.start, part.end
        if depth > limits.NESTING:
            raise Fault(start, f"past the limit of {limits.NESTING} levels of nesting")
        self.kind, self.children = kind, children
        self.start, self.end, self.depth = start, end, depth
        # The first token, if the rule starts with one.
        self.word: str = parts[0].word if parts and isinstance(parts[0], Token) else ""

    def find(self, kind: str) -> list[Node]:
        return [child for child in self.children if child.kind == kind]

    def walk(self) -> Iterator[Node]:
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending += reversed(node.children)

    def ungrouped(self) -> Node:
        """The node without the parentheses around it."""
        node = self
        while node.kind == "group" and len(node.children) == 1:
            node = node.children[0]
        return node


class Fault(Exception):
    """Bad input at an offset. It becomes an InputError where the text is known."""

    def __init__(self, where: Node | int, cause: str) -> None:
        super().__init__(cause)
        self.offset = where if isinstance(where, int) else where.start
        self.cause = cause


class Consequence(Exception):
    """What is being read depends on something that has an error, and so gets none of its own."""


def within(where: Node, amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise Fault(where, f"past the limit of {limit:,} {what}")
