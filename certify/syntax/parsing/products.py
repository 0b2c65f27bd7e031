"""Products that are written with no sign, as `2 j(c)`, `2|K(c)|` and `(c + 1)2^c`.

The parser is given a `_TIMES` where two operands meet. `c(c + 1)` has the form of a call, so only
the elaborator can tell that it is a product: see `factors`.
"""

from __future__ import annotations

from collections.abc import Callable

from certify.syntax.text.tree import Fault, Node, Token

_AFTER_A_DIVISION = "a product with no sign may or may not be part of the divisor; add parentheses"


class Bars:
    """Tells which `|` close an absolute value, as the tokens go by."""

    def __init__(self) -> None:
        self._open = [0]  # bars that are open, for each bracket that is
        self._brackets = [""]

    @property
    def would_close(self) -> bool:
        return self._open[-1] > 0

    @property
    def in_a_map_case(self) -> bool:
        return self._brackets[-1] in ("_SIDE", "_REPEATED")

    def take(self, token: Token, follows_an_operand: bool) -> None:
        if token.word in ("(", "[", "{"):
            self._open.append(0)
            self._brackets.append(token.type)
        elif token.word in (")", "]", "}") and len(self._open) > 1:
            del self._open[-1], self._brackets[-1]
        elif token.word == "|":
            self._open[-1] += -self.would_close if follows_an_operand else 1


def checked(node: Node) -> Node:
    """The node `times` as a product, unless a reader could take it for something else."""
    left, right = node.children
    if left.kind in ("div", "mod"):
        raise Fault(right, _AFTER_A_DIVISION)
    if right.kind == "number":
        raise Fault(right, f"expected an operator before `{right.word[:40]}`, such as `*`")
    last = left.children[-1] if left.kind in ("mul", "neg") else left
    quotient = right.ungrouped()
    is_fraction = quotient.kind == "div" and all(
        part.ungrouped().kind == "number" for part in quotient.children
    )
    if last.kind == "number" and is_fraction:
        raise Fault(right, "this may be a product or a mixed number; add `*` or `+`")
    node.kind = "mul"
    return node


def factors(node: Node, is_product: Callable[[Node], bool]) -> list[Node]:
    """The factors of a node, if calls in it are products: `(c+1)(-1)^c` has (c+1) and (-1)^c."""
    if node.kind == "call" and is_product(node):
        return [*factors(node.children[0], is_product), node.children[1]]
    if node.kind not in ("pow", "div", "mod"):
        return [node]
    left, right = node.children
    unsigned = right
    while unsigned.kind == "neg":
        unsigned = unsigned.children[0]
    first, *later = factors(unsigned, is_product)
    if later and node.kind != "pow":
        raise Fault(later[0], _AFTER_A_DIVISION)
    if later and (first.kind != "group" or unsigned is not right):
        raise Fault(later[0], "this may or may not be part of the exponent; add parentheses or `*`")
    *earlier, base = factors(left, is_product) if node.kind == "pow" else [left]
    if not earlier and not later:
        return [node]
    return [*earlier, Node("pow", [base, first if later else right]), *later]
