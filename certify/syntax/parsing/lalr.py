"""Runs the grammar's tables. Unlike lark's own driver, it can try a token before it takes it."""

from __future__ import annotations

from functools import cache
from typing import Any

from certify.syntax.parsing.tables import END_OF_TEXT, OTHERWISE, tables
from certify.syntax.text.tree import Node, Token


class Parser:
    def __init__(self, start: str) -> None:
        self.states, self.rules = tables().states, tables().rules
        first, self.last = tables().starts[start]
        self.stack = [first]
        self.values: list[Any] = []  # tokens, nodes, and lists of them that their parent takes in
        # What the last token tried would do: the stack would be stack[:height] + pushed.
        self.tried: tuple[str, int, list[int], list[tuple[str, int]]] | None = None

    def accepts(self, kind: str) -> bool:
        """Whether a token of this type can come next."""
        if self.tried and self.tried[0] == kind:
            return True
        states, rules, stack = self.states, self.rules, self.stack
        top, height = stack[-1], len(stack)
        pushed: list[int] = []
        nodes: list[tuple[str, int]] = []
        while top != self.last or kind != END_OF_TEXT:
            actions = states[top]
            action = actions.get(kind)
            if action is None and (action := actions.get(OTHERWISE)) is None:
                return False
            if action >= 0:
                pushed.append(action)
                break
            symbol, length, node = rules[~action]
            if (kept := len(pushed) - length) < 0:
                height, kept = height + kept, 0
            if node is not None:
                nodes.append((node, length))
            top = _after(pushed[kept - 1] if kept else stack[height - 1], symbol, kind)
            pushed[kept:] = (top,)
        self.tried = kind, height, pushed, nodes
        return True

    def take(self, token: Token) -> bool:
        """Read the token, if it can come next."""
        if not self.accepts(token.type) or not self.tried:
            return False
        _, height, pushed, nodes = self.tried
        self.stack[height:] = pushed
        self.tried, values = None, self.values
        for kind, length in nodes:
            first = len(values) - length
            parts: list[Any] = []
            for value in values[first:]:
                if type(value) is not list:
                    parts.append(value)
                elif parts:
                    parts += value
                else:
                    parts = value
            values[first:] = (parts if kind[0] == "_" else Node(kind, parts),)
        values.append(token)
        return True

    def tree(self) -> Node:
        """The result, once the end of the text has been taken."""
        node: Node = self.values[0]
        return node


@cache
def _after(below: int, symbol: str, kind: str) -> int:
    """The state after a symbol, and after the rules that only rename it: atom to sum, say."""
    states, rules = tables().states, tables().rules
    while True:
        top = states[below][symbol]
        action = states[top].get(kind, states[top].get(OTHERWISE, 0))
        if action >= 0 or rules[~action][2] is not None:
            return top
        symbol = rules[~action][0]
