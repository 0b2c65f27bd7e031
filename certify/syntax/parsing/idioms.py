"""A mathematician's ways of writing a condition, rewritten in the tree as the plain ones.

`c even` becomes `c % 2 == 0`, `c ≡ 1 (mod 4)` becomes `c % 4 == 1`, and `c in {3, 5}` becomes
`c == 3 or c == 5`. A new node has the extent of the one that it replaces, so that the claim is
still quoted, and its errors placed, in the author's words.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import reduce

from certify.syntax.parsing import products
from certify.syntax.parsing.relatives import each_in
from certify.syntax.text.tree import Fault, Node, Token

TOKENS = frozenset({"_QUALIFIER", "_PARITY", "_IN", "_MOD", "_MODULO", "_CONGRUENT"})
_PARITIES = {"even": 0, "odd": 1}
_CONGRUENCE = "a congruence is written `c ≡ 1 (mod 4)` or `c % 4 == 1`"


class _Writer:
    """Makes nodes in the place of one."""

    def __init__(self, start: int, end: int) -> None:
        self.start, self.end = start, end

    def node(self, kind: str, *parts: Node, word: str = "") -> Node:
        node = Node(kind, [Token("", word, self.start), *parts])
        node.start, node.end = self.start, self.end
        return node

    def integer(self, value: int) -> Node:
        number = self.node("number", word=str(abs(value)))
        return number if value >= 0 else self.node("neg", number)

    def compare(self, left: Node, op: str, right: Node) -> Node:
        return self.node("chain", left, self.node("relation", word=op), right)

    def remainder(self, of: Node, modulus: Node, op: str, value: int) -> Node:
        return self.compare(self.node("mod", of, modulus), op, self.integer(value))

    def join(self, kind: str, conditions: Sequence[Node]) -> Node:
        return reduce(lambda left, right: self.node(kind, left, right), conditions)


def plain(node: Node) -> Node:
    """The tree without idioms."""
    children: list[Node] = []
    for child in node.children:
        child = plain(child)
        children += _qualified(child) if child.kind == "qualified" else [child]
    node.children = children
    rewrite = _IDIOMS.get(node.kind)
    return rewrite(node, _Writer(node.start, node.end)) if rewrite else node


def _congruence(node: Node, write: _Writer) -> Node:
    left, relation, right, *rest = node.children
    if [part.kind for part in rest] == ["modulus"]:
        modulus = rest[0].children[0]
    elif not rest and right.kind == "mod":  # c \equiv 1 \bmod 4
        right, modulus = right.children
    else:
        raise Fault(node, _CONGRUENCE)
    if relation.word not in ("=", "==", "≡", "!=", "≢"):
        raise Fault(relation, _CONGRUENCE)
    op = "!=" if relation.word in ("!=", "≢") else "=="
    residue, period = _literal(right), _literal(modulus)
    if residue is not None and period is not None and period > 0:
        return write.remainder(left, modulus, op, residue % period)
    if each_in(left) or each_in(right):  # what is taken at the tuple stays on its own side
        first, second = (write.node("mod", side, modulus) for side in (left, right))
        return write.compare(first, op, second)
    return write.remainder(write.node("sub", left, right), modulus, op, 0)


def _parity(node: Node, write: _Writer) -> Node:
    """`c odd`, or `c >= 3 odd`."""
    *parts, parity = node.children
    if len(parts) == 1:
        return write.remainder(parts[0], write.integer(2), "==", _PARITIES[parity.word])
    return _with_parity(Node("chain", parts), parity, write)


def _with_parity(chain: Node, parity: Node, write: _Writer) -> Node:
    sides = chain.children[::2] if chain.kind == "chain" else []
    subjects = [side for side in sides if _literal(side) is None]
    if len(subjects) != 1 or subjects[0].kind != "name" or chain.children[1].word == "=":
        raise Fault(parity, f"say what is {parity.word}, as in `c {parity.word}, c >= 3`")
    own = write.remainder(subjects[0], write.integer(2), "==", _PARITIES[parity.word])
    return write.node("and", chain, own)


def _qualified(node: Node) -> Iterator[Node]:
    """The items of a range for `all c >= 2`, `odd c` and the like.

    Three kinds of item are no conditions. `variable` only names the variable, `integers` says that
    negative values are meant too, and `quantifier` holds a word with the item after it.
    """
    *words, item = node.children
    parities = [word for word in words if word.word in _PARITIES]
    for word in words:
        write = _Writer(word.start, word.end)
        if "integer" in word.word:
            yield write.node("integers")
        yield write.node("quantifier", item, word=word.word)
    if len(parities) > 1:
        raise Fault(parities[1], "expected one of `even` and `odd`")
    if not parities:
        yield Node("variable", [item]) if item.kind == "name" else item
        return
    write = _Writer(parities[0].start, node.end)
    if item.kind == "name":
        yield write.remainder(item, write.integer(2), "==", _PARITIES[parities[0].word])
    else:
        yield _with_parity(item, parities[0], write)


def _among(node: Node, write: _Writer) -> Node:
    """With `each` in the subject, the node `for_each` keeps the parts under that one binder."""
    subject, membership, *members = node.children
    is_negated = membership.word == "not"
    quantified = [part for part in (subject, *members) if each_in(part)]
    if any(member.kind == "gap" for member in members):
        inside = _progression(subject, members, write)
    elif is_negated and quantified:  # `each` may be split over `and`
        return write.join("and", [write.compare(subject, "!=", member) for member in members])
    elif len(quantified) > 1:
        raise Fault(quantified[1], "a comparison can have only one `each`")
    else:
        inside = write.join("or", [write.compare(subject, "==", member) for member in members])
    condition = write.node("not", inside) if is_negated else inside
    if subject in quantified and condition.kind in ("or", "not"):
        return write.node("for_each", subject, condition)
    return condition


def _progression(subject: Node, members: Sequence[Node], write: _Writer) -> Node:
    """`{3, ..., 9}`, `{3, 5, ..., 9}` or `{3, 5, ...}`."""
    at = [member.kind for member in members].index("gap")
    fault = Fault(
        members[at], "`...` continues integers that rise in equal steps: `{3, 5, ..., 9}`"
    )
    values = [value for value in map(_literal, members) if value is not None]
    if not at or len(members) > at + 2 or len(values) != len(members) - 1:
        raise fault
    first, step = values[0], values[1] - values[0] if at > 1 else 1
    if step < 1 or values[:at] != [first + step * n for n in range(at)]:
        raise fault
    conditions = [write.compare(subject, ">=", write.integer(first))]
    for last in values[at:]:
        if last < values[at - 1] or (last - first) % step:
            raise fault
        conditions.append(write.compare(subject, "<=", write.integer(last)))
    conditions.append(write.remainder(subject, write.integer(step), "==", first % step))
    return write.join("and", conditions)


def _literal(node: Node) -> int | None:
    """The value of an integer that is written in digits."""
    if node.kind == "neg":
        value = _literal(node.children[0])
        return None if value is None else -value
    return int(node.word) if node.kind == "number" and "." not in node.word else None


_IDIOMS: dict[str, Callable[[Node, _Writer], Node]] = {
    "congruence": _congruence,
    "with_parity": _parity,
    "among": _among,
    "times": lambda node, _: products.checked(node),
}
