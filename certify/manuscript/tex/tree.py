"""Tokens to a tree of groups, environments and formulas."""

from __future__ import annotations

from dataclasses import dataclass, field

from certify.manuscript.tex.sources import Sources
from certify.manuscript.tex.tokens import PARAGRAPH, SPACE, Token, first_letter

NESTING = 60  # groups inside each other

BRACES, INLINE, DISPLAY = "{", "$", "$$"
_OPENERS = {"{": BRACES, r"\(": INLINE, r"\[": DISPLAY}
_CLOSERS = {"}": BRACES, r"\)": INLINE, r"\]": DISPLAY}


@dataclass
class Group:
    """`text` is BRACES, INLINE, DISPLAY, or the name of an environment without its star."""

    text: str
    start: int
    end: int = 0
    children: list[Node] = field(default_factory=list)


Node = Token | Group


def parse(tokens: list[Token], sources: Sources) -> list[Node]:
    """What TeX would refuse as unbalanced is an error here too."""
    stack, openers = [Group("", 0)], [Token("", 0, 0)]
    second_dollar = -1
    for index, token in enumerate(tokens):
        text, opened, closed = token.text, None, None
        if text[0] not in "\\{}$":
            stack[-1].children.append(token)
            continue
        if index == second_dollar:
            continue
        if text == "$":
            is_double = tokens[index + 1 : index + 2] and tokens[index + 1].text == "$"
            kind = DISPLAY if is_double and stack[-1].text != INLINE else INLINE
            second_dollar = index + (kind == DISPLAY)
            opened, closed = (None, kind) if stack[-1].text in (INLINE, DISPLAY) else (kind, None)
        elif text.startswith(r"\begin{"):
            opened = text[7:-1].rstrip("*")
        elif text.startswith(r"\end{"):
            closed = text[5:-1].rstrip("*")
        else:
            opened, closed = _OPENERS.get(text), _CLOSERS.get(text)
        if opened is not None:
            if len(stack) > NESTING:
                raise sources.error(token.start, f"past the limit of {NESTING} levels of nesting")
            stack.append(Group(opened, token.start))
            stack[-2].children.append(stack[-1])
            openers.append(token)
        elif closed is not None and len(stack) == 1:
            raise sources.error(token.start, f"this `{text}` closes nothing")
        elif closed == stack[-1].text:
            stack.pop().end = tokens[max(index, second_dollar)].end
            openers.pop()
        elif closed is not None or (text == PARAGRAPH and stack[-1].text == INLINE):
            break
        else:
            stack[-1].children.append(token)
    if len(stack) > 1:
        raise sources.error(openers[-1].start, f"this `{openers[-1].text}` is never closed")
    return stack[0].children


def plain(nodes: list[Node]) -> str:
    """The text of the nodes without their braces, as for a label."""
    return "".join(plain(n.children) if isinstance(n, Group) else n.text for n in nodes)


class Nodes:
    """Some nodes, read from left to right."""

    def __init__(self, nodes: list[Node]) -> None:
        self.waiting = nodes[::-1]
        self.end = 0  # of the last argument

    def peek(self) -> str:
        """The text of the next node that is no space."""
        return next((node.text for node in reversed(self.waiting) if node.text != SPACE), "")

    def take(self) -> Node | None:
        """The next group, command or single character that is no space."""
        while self.waiting:
            node = self.waiting.pop()
            if node.text == SPACE:
                continue
            if isinstance(node, Token) and len(node.text) > 1 and node.text.isalpha():
                node, rest = first_letter(node)
                self.waiting.append(rest)
            self.end = node.end
            return node
        return None

    def skip(self, text: str) -> bool:
        return self.peek() == text and bool(self.take())

    def argument(self) -> list[Node]:
        node = self.take()
        if isinstance(node, Group) and node.text == BRACES:
            return node.children
        return [node] if node else []

    def up_to(self, closer: str) -> list[Node]:
        nodes = []
        while self.waiting and (node := self.waiting.pop()).text != closer:
            nodes.append(node)
        return nodes

    def option(self) -> list[Node] | None:
        return self.up_to("]") if self.skip("[") else None

    def drop(self, signature: str) -> None:
        """Pass over arguments: `*` is a star, `[` an option, `(` a trim and `{` a required one."""
        for kind in signature:
            if kind == "{":
                self.take()
            elif self.skip(kind) and kind != "*":
                self.up_to("]" if kind == "[" else ")")
