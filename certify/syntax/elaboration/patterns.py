"""Patterns, map cases and their variables."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from functools import reduce
from itertools import pairwise
from typing import Protocol

from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP, TRUE, B
from certify.kernel.terms.term import Terms
from certify.syntax import limits
from certify.syntax.elaboration.scope import Definition, Variables
from certify.syntax.printing.conventions import bound_by, free
from certify.syntax.text.pasted import BAR
from certify.syntax.text.tree import Fault, Node, within

_RUN_FORMS = "a run's length is written `[5]`, `[m]`, `[m>=1]`, `[m+1]` or `[m+1, m>=1]`"
_TESTS = ("test", "anything", "guard", "binder")
Scope = dict[str, lang.Var]
SlotReader = Callable[[Node, Variables, Variables], lang.Item]


def local_name(name: str, taken: Collection[str], binder: Node) -> str:
    """The name in the term of a fold's or a map's variable. `c` is kept for the size, and inside a
    sum over roots `x` is kept for the root."""
    if name == "c" or (name == "x" and any(map(_hides_x, binder.walk()))):
        while name in taken:
            name += "'"
    return name


def _hides_x(node: Node) -> bool:
    """Whether it is a sum over roots that uses an `x` from outside."""
    if node.kind != "call" or node.children[0].word != "rootsum":
        return False
    parts = node.children[1]
    if parts.kind != "binder" or parts.children[0].word == "x":
        return False
    return any((part.kind, part.word) == ("name", "x") for part in parts.walk())


class EntryReader(Protocol):
    """What reads the expressions inside the entries of a pattern."""

    def number(self, node: Node, variables: Variables) -> lang.Number: ...
    def integer(self, node: Node, variables: Variables) -> int: ...
    def condition(self, node: Node, variables: Variables) -> lang.Condition: ...
    def lookup(self, name: Node) -> Definition | None: ...
    def hint(self, text: str) -> None: ...


class Patterns:
    def __init__(self, expressions: EntryReader) -> None:
        self.expressions = expressions

    def items(self, pattern: Node, variables: Variables) -> Terms[lang.Item]:
        variables = variables.inside("a pattern")
        nodes = list(_flattened(pattern))
        within(pattern, len(nodes), limits.RUN, "entries in a pattern")
        for before, node in pairwise(nodes):
            _refuse_difference(before, node)
        return _checked(pattern, [self._item(node, variables, None) for node in nodes])

    def _item(self, node: Node, variables: Variables, bound: Variables | None) -> lang.Item:
        """One item. `bound` has the variables of a map case, which only its entries can use."""
        read, parts = self.expressions, node.children
        if node.kind == "gap":
            return GAP
        if node.kind == "anything":
            return lang.Test(TRUE)
        if node.kind == "either":
            return lang.Either(*(self._closed(part, variables) for part in parts))
        if node.kind == "starred":
            return lang.Starred(self._closed(parts[0], variables))
        if node.kind in ("run", "entry_run"):
            repeated = list(_flattened(parts[0]))
            if len(repeated) != 1 or repeated[0].kind in ("gap", "run", "either", "starred"):
                raise Fault(node, "a run repeats one entry")
            length = parts[1].children if node.kind == "run" else parts[1:]
            item = self._item(repeated[0], variables, bound)
            return lang.Run(item, *self._length(length, variables))
        if node.kind in _TESTS:
            outside = (bound or variables).inside("the test of an entry")
            if node.kind == "test":
                relation = {"=": "==", BAR: ">="}.get(parts[0].word, parts[0].word)
                return lang.Test(lang.Cmp(relation, B, self._constant(parts[1], outside, bound)))
            if len(parts) != 2:
                raise Fault(node, "the test of an entry is written `(e: condition)`")
            return lang.Test(read.condition(parts[1], outside.bind({parts[0].word: B})))
        if bound is not None and free(term := read.number(node, bound)):
            return lang.Entry(term)
        return lang.Entry(self._constant(node, bound or variables, bound))

    def _closed(self, pattern: Node, variables: Variables) -> Terms[lang.Item]:
        """One alternative, or what a star repeats."""
        items = self.items(pattern, variables)
        if GAP in items or bound_by(items, entries=False):
            cause = "an alternative or a starred group has no `...` and no run with a variable"
            raise Fault(pattern, f"{cause}; write `_*` for any entries, and `3*` for any 3s")
        return items

    def _constant(self, node: Node, variables: Variables, bound: Variables | None) -> lang.Int:
        if node.kind == "negative":
            return lang.Int(-self.expressions.integer(node.children[0], variables))
        digits = node.word
        if bound is None and node.kind == "number" and len(digits) > 1:
            hint = f"`{digits}` is one entry; for {len(digits)} entries write `{' '.join(digits)}`"
            if set(digits) <= set("23456789"):
                self.expressions.hint(hint)
        return lang.Int(self.expressions.integer(node, variables))

    def _is_constant(self, name: Node) -> bool:
        definition = self.expressions.lookup(name)
        return definition is not None and definition.sort == "number"

    def _length(self, parts: list[Node], variables: Variables) -> tuple[str | None, int, int]:
        """The m, k and least of a run of m + k entries, where m >= least."""
        count = parts[0].ungrouped()
        bound = parts[1] if len(parts) == 2 else count if count.kind == "chain" else None
        if bound is count:
            count = count.children[0]
        names = [n for n in count.walk() if n.kind == "name"]
        for name in names:
            if name.word == "c" or name.word in variables:
                cause = f"`{name.word}` cannot be the length of a run, which has its own variable"
                raise Fault(name, f"{cause}; write for instance `3^[m>=1]`")
        names = [name for name in names if not self._is_constant(name)]
        if not names and bound is None:
            if (fixed := self.expressions.integer(count, variables)) < 0:
                raise Fault(count, "the length of a run cannot be negative")
            return None, fixed, 0
        if len(names) != 1:
            raise Fault(count, _RUN_FORMS)
        name, offset, least = names[0], 0, 0
        if count.kind in ("add", "sub") and count.children[0] is name:
            sign = 1 if count.kind == "add" else -1
            offset = sign * self.expressions.integer(count.children[1], variables)
        elif count.kind == "add" and count.children[1] is name:
            offset = self.expressions.integer(count.children[0], variables)
        elif count is not name:
            raise Fault(count, _RUN_FORMS)
        if bound is not None:
            shape = [(part.kind, part.word) for part in bound.children[:-1]]
            if shape not in ([("name", name.word), ("relation", op)] for op in (">=", ">")):
                raise Fault(bound, _RUN_FORMS)
            least = self.expressions.integer(bound.children[2], variables) + (shape[1][1] == ">")
            if least < 0:
                raise Fault(bound, "the variable of a run cannot be negative")
        return name.word, offset, least

    def case(self, node: Node, variables: Variables) -> lang.Case:
        left, right, *guard = node.children
        within(node, max(len(left.children), len(right.children)), limits.RUN, "entries in a case")
        taken = {part.word for part in node.walk() if part.kind == "name"}
        scopes = [self._entries(part, variables) for part in (left, *left.find("repeated"))]
        names = _apart(scopes)
        within(left, len(names), limits.VARIABLES, "variables in a case")
        outer, *groups = ({n: lang.Var(local_name(n, taken, node)) for n in own} for own in scopes)
        source = self._side(left, variables, outer, groups, self._read)
        runs = {m: lang.Var(m) for m in bound_by(source, entries=False)}
        for name in sorted(runs.keys() & names.keys()):
            raise Fault(names[name], f"`{name}` cannot be both an entry and the length of a run")
        within(left, len(runs), limits.VARIABLES, "runs in a case")
        if len(right.find("repeated")) != len(groups):
            raise Fault(right, "the right side must have as many groups `(...)*` as the left")
        image = self._side(right, variables, outer | runs, groups, self._written)
        if image.count(GAP) not in (0, source.count(GAP)):
            raise Fault(right, "the right side must have as many `...` as the left, or none")
        bound = reduce(Variables.bind, (outer, runs, *groups), variables)
        condition = self.expressions.condition(guard[0], bound) if guard else TRUE
        return lang.Case(source, image, condition)

    def _entries(self, side: Node, variables: Variables) -> dict[str, Node]:
        """The variables that the left side of a case binds, or one of its groups."""
        names: dict[str, Node] = {}
        for slot in side.children:
            entry = (slot.children[0] if slot.kind == "entry_run" else slot).ungrouped()
            if entry.kind == "name":
                if entry.word in variables or self._is_constant(entry):
                    cause = f"`{entry.word}` already has a value, so a case cannot bind it"
                    raise Fault(entry, f"{cause}; use another name and `if`")
                names[entry.word] = entry
        return names

    def _side(
        self, side: Node, variables: Variables, own: Scope, groups: list[Scope], read: SlotReader
    ) -> Terms[lang.Item]:
        """A group sees only its own variables, and nothing else sees those."""
        items, scopes = [], iter(groups)
        everything = reduce(Variables.bind, (own, *groups), variables)
        for slot in side.children:
            if slot.kind != "repeated":
                bound = everything.inside("this part of the case") if groups else variables
                items.append(read(slot, variables, bound.bind(own)))
                continue
            inner = everything.inside("this group").bind(next(scopes))
            refused = ("gap", "repeated", *["entry_run"] * (read == self._read))
            if not slot.children and read == self._read:
                raise Fault(slot, "a group on the left needs an entry")
            for part in (part for part in slot.children if part.kind in refused):
                raise Fault(part, "a group holds single entries, and on the right side also runs")
            group = [read(part, variables, inner) for part in slot.children]
            items.append(lang.Group(_checked(slot, group)))
        return _checked(side, items)

    def _read(self, slot: Node, variables: Variables, bound: Variables) -> lang.Item:
        return self._item(slot, variables, bound)

    def _written(self, slot: Node, variables: Variables, bound: Variables) -> lang.Item:
        if (slot.children[0] if slot.kind == "entry_run" else slot).kind in _TESTS:
            raise Fault(slot, "the right side of a case gives entries, and cannot test them")
        item = self._item(slot, variables, bound)
        if isinstance(item, lang.Run) and item.variable and item.variable not in bound.visible:
            cause = f"the left side has no run of length `{item.variable}`, and no such entry"
            raise Fault(slot, cause + " here" * (item.variable in bound))
        return item


def _apart(scopes: list[dict[str, Node]]) -> dict[str, Node]:
    """All the variables of a case, of which no group shares any."""
    names: dict[str, Node] = {}
    for own in scopes:
        for name in own.keys() & names.keys():
            raise Fault(own[name], f"`{name}` is a variable of a group, and so of nothing else")
        names |= own
    return names


def _flattened(node: Node) -> Iterator[Node]:
    """The items of a pattern, whose parentheses mean nothing."""
    if node.kind == "pattern":
        for child in node.children:
            yield from _flattened(child)
    else:
        yield node


def _refuse_difference(before: Node, node: Node) -> None:
    """`n-1` and `4 - 2` look like one entry, and must not pass as two."""
    entry = node.children[0] if node.kind == "run" else node
    if entry.kind != "negative" or before.kind not in ("number", "name", "negative", "test"):
        return
    if before.end == entry.start or entry.children[0].start > entry.start + 1:
        raise Fault(entry, "a pattern has no arithmetic; a negative entry is written as in `4 -4`")


def _checked(node: Node, items: list[lang.Item]) -> Terms[lang.Item]:
    demanded = sum(max(abs(i.extra) + i.least, 1) if isinstance(i, lang.Run) else 1 for i in items)
    within(node, demanded, limits.RUN, "entries in a pattern")
    return Terms(*items)
