"""What follows `for`: the variable, the conditions on it, and names for expressions in it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from certify.kernel.limits import KernelError
from certify.kernel.meaning.alphabet import passing
from certify.kernel.terms import lang
from certify.kernel.terms.lang import C, K
from certify.kernel.terms.rewriting import bare, conjuncts
from certify.syntax import limits
from certify.syntax.elaboration.expressions import Expressions, conjunction
from certify.syntax.elaboration.functions import is_integer
from certify.syntax.elaboration.scope import Variables
from certify.syntax.errors import suggestion
from certify.syntax.printing.conventions import (
    FROM_ZERO,
    ONCE,
    bounded_below,
    free,
    is_linear,
    slope,
    swapped,
)
from certify.syntax.text.source import Text
from certify.syntax.text.tree import Fault, Node, within

_NO_CONDITIONS = ("variable", "integers")  # what `for all integers c` leaves in the tree
_OR_TWO = "; a second one has to occur in a claim"


class Range:
    """The range of one claim. `items` are the statement's and then the claim's own, and `steps`
    are all the statement's claims."""

    def __init__(
        self, text: Text, read: Expressions, items: Sequence[Node], body: Node, steps: Node
    ) -> None:
        quantifiers = [item for item in items if item.kind == "quantifier"]
        items = [item for item in items if item.kind != "quantifier"]
        if items:
            length = sum(item.end - item.start for item in items)
            within(items[-1], length, limits.RANGE, "characters in a range")
        self.text, self.read, self.items, self.body = text, read, items, body
        self.index = self._index(items, body)
        self.second = self._second(steps)
        if self.second == "c":
            self.index, self.second = self.second, self.index
        self.variables = Variables({self.index: C} | ({self.second: K} if self.second else {}))
        self.conditions: list[lang.Condition] = []
        self.constants: list[Node] = []  # the items such as `k = 2`
        self.written: list[Node] = []  # the item of each condition
        for item in items:
            _refuse_misreadings(item)
            self._refuse_selection(item)
            name = _bound_name(item)
            if item.kind == "variable" and item.children[0].word not in (self.index, self.second):
                raise Fault(
                    item, f"a range has one variable, and here that is `{self.index}`" + _OR_TWO
                )
            if name and name not in self.variables:
                self._bind(name, item)
            elif item.kind not in _NO_CONDITIONS:
                self.conditions.append(self._condition(name, item))
                self.written.append(item)
        for quantifier in quantifiers:
            self._check_quantified(quantifier)
        self.is_bounded = any(map(bounded_below, self.conditions))
        if not self.is_bounded:
            self._refuse_cut(self.conditions, self.index)

    def condition(self, assertion: lang.Assertion) -> lang.Condition:
        """The values of c, or of c and k, for which the assertion is claimed."""
        kept = [own for own in self.conditions if self._applies(own, assertion)]
        kept = [*self._bounds(assertion).values(), *kept]
        return conjunction(kept) if kept else ONCE

    def words(self, assertion: lang.Assertion) -> str:
        """The range as it is written, after the bound that is added to it."""
        pairs = zip(self.written, self.conditions, strict=True)
        idle = [item for item, own in pairs if not self._applies(own, assertion)]
        items = (
            item for item in self.items if item.kind not in _NO_CONDITIONS and item not in idle
        )
        added = [f"{name} >= 0" for name in self._bounds(assertion)]
        return ", ".join([*added, *map(self._excerpt, items)])

    def _bounds(self, assertion: lang.Assertion) -> dict[str, lang.Condition]:
        """The lower bounds that are added, by the name of their variable."""
        bounds: dict[str, lang.Condition] = {}
        if not self.is_bounded and (self.conditions or "c" in free(assertion)):
            bounds[self.index] = FROM_ZERO
        if self.second and self._has_second(assertion):
            conditions = [swapped(own) for own in self.conditions]
            if not any(map(bounded_below, conditions)):
                self._refuse_cut(conditions, self.second)
                bounds |= {self.index: FROM_ZERO} if not self.is_bounded else {}
                bounds[self.second] = swapped(FROM_ZERO)
        return bounds

    def _has_second(self, assertion: lang.Assertion) -> bool:
        if isinstance(assertion, lang.Compare):
            return "k" in free(assertion)
        for node in self.body.walk():
            if node.kind == "name" and "k" in free(self.variables.visible.get(node.word, C)):
                raise Fault(node, "only a comparison of numbers can have a second variable")
        return False

    def _applies(self, condition: lang.Condition, assertion: lang.Assertion) -> bool:
        """A statement's conditions on k alone say nothing about a claim that has no k."""
        if "k" not in free(condition) or self._has_second(assertion):
            return True
        if "c" in free(condition):
            cause = f"this claim has no `{self.second}`, which its range ties to `{self.index}`"
            raise Fault(self.body, f"{cause}; give each claim its own range")
        return False

    def _refuse_cut(self, conditions: Sequence[lang.Condition], variable: str) -> None:
        """The added `c >= 0` must not cut off a value that the author has in mind."""
        reaching = [item for item in self.items if item.kind == "integers"]
        for item, condition in zip(self.written, conditions, strict=True):
            if "k" in free(condition) and "c" in free(condition):
                is_plain = is_linear(condition) and all(map(_is_comparison, conjuncts(condition)))
                reaching += [] if is_plain else [item]
            elif "k" not in free(condition):
                reaching += [item] * (not is_linear(condition) or _names_negatives(condition))
        for item in reaching:
            cause = "this may allow negative values, so say where the range starts"
            raise Fault(item, f"{cause}: add a bound such as `{variable} >= 0`")

    # A range selects sizes. Written to select tuples, it would be lost.

    def idle(self, assertions: Sequence[lang.Assertion]) -> Iterator[tuple[Node, Fault | None]]:
        """The items that give a name, each with a fault if a claim about tuples ignores it."""
        uses = [
            (item, name, name in self._mentioned(item)) for item, name in self._constant_names()
        ]
        if self.index != "c":
            item = next(item for item in self.items if self.index in _bare_names(item))
            uses.append((item, self.index, any("c" in free(a) for a in assertions)))
        for item, name, is_used in uses:
            if is_used:
                yield item, None
            elif self._set():
                if sort := self._about_tuples(name):  # whatever the statement's other claims do
                    raise self._selection(item, name, sort)
                known = (key for key in self.read.definitions.meanings if self._about_tuples(key))
                cause = f"the claim does not use `{name}`, so this would have no effect"
                yield item, Fault(item, cause + suggestion(name, known))

    def _constant_names(self) -> Iterator[tuple[Node, str]]:
        return ((item, item.children[0].word) for item in self.constants)

    def _mentioned(self, item: Node) -> set[str]:
        """The names in the claim and its range, outside this item."""
        nodes = (node for part in (self.body, *self.items) for node in part.walk())
        return {n.word for n in nodes if n.kind == "name" and n is not item.children[0]}

    def _refuse_selection(self, item: Node) -> None:
        for name in _bare_names(item):
            if not (sort := self._about_tuples(name)):
                continue
            if name == self.index:  # a statistic's name may serve as the variable, in place of c
                if "c" not in _bare_names(self.body) and item.ungrouped().kind != "name":
                    continue
            elif sort == "property" and self._is_named_expression(name, item):
                continue
            raise self._selection(item, name, sort)

    def _is_named_expression(self, name: str, item: Node) -> bool:
        return name in self.variables or (
            name == _bound_name(item) and self.index in _bare_names(item)
        )

    def _about_tuples(self, name: str) -> str | None:
        sorts = (definition.sort for definition in self.read.definitions.all(name))
        return next((sort for sort in sorts if sort in ("statistic", "property")), None)

    def _selection(self, item: Node, name: str, sort: str) -> Fault:
        family, size = map(self._excerpt, over.children) if (over := self._set()) else ("K", "(c)")
        cause = f"`{name}` is a {sort}, and a range selects only sizes; to select tuples write"
        return Fault(item, f"{cause} `({family} where {self._excerpt(item)}){size}`")

    def _set(self) -> Node | None:
        """The first set in the claim."""
        calls = (node for node in self.body.walk() if node.kind == "call")
        return next((node for node in calls if self.read.sort(node) == "set"), None)

    def _excerpt(self, node: Node) -> str:
        return self.text.excerpt(node.start, node.end)

    # Reading the items

    def _bind(self, name: str, item: Node) -> None:
        if name == "c":
            raise Fault(item, f"`c` cannot name an expression in the variable `{self.index}`")
        value = self.read.number(item.children[2], self.variables)
        self.variables = self.variables.bind({name: value})
        if not free(value):
            self.constants.append(item)

    def _condition(self, name: str | None, item: Node) -> lang.Condition:
        condition = self.read.condition(item, self.variables)
        if name and isinstance(condition, lang.Cmp) and free(condition.right):
            raise Fault(item, f"`{name}` already has a meaning; for a condition write `==`")
        if not free(condition):
            for part in item.walk():
                if part.kind == "name" and part.word not in ("true", "false"):
                    cause = f"`{part.word}` has a fixed value, so this is no condition on"
                    raise Fault(part, f"{cause} `{self.index}`")
        self._warn_of_constants(item)
        return condition

    def _warn_of_constants(self, item: Node) -> None:
        """In `0 <= n <= c` the author takes n for a variable, which it is not if it has a value."""
        for chain in (node for node in item.walk() if node.kind == "chain"):
            for sides in pairwise(chain.children[::2]):
                names = [name for side in sides for name in _bare_names(side)]
                if names and not any(map(self._varies, names)):
                    self.read.warn(
                        f"`{names[0]}` has a fixed value, and is no variable of the range"
                    )

    def _varies(self, name: str) -> bool:
        return name in self.variables.visible and bool(free(self.variables.visible[name]))

    def _check_quantified(self, quantifier: Node) -> None:
        """`all n <= c` must not pass as the condition `n <= c` on c, for a fixed n."""
        word, (item,) = quantifier.word, quantifier.children
        for name in _subjects(item):
            if not self._varies(name) and name != _bound_name(item):
                cause = f"`{name}` has a fixed value, so `{word}` cannot range over it"
                raise Fault(item, f"{cause}; give the variable another name")
            value = self.variables.visible[name]
            if "integer" in word and not is_integer(value):
                cause = f"`{name}` names an expression, which `{word}` does not restrict"
                raise Fault(quantifier, f"{cause}; add the condition `{name} % 1 == 0`")

    def _second(self, steps: Node) -> str | None:
        """The second variable: one more name in the range that has no value and that a claim
        uses. Any other such name is a mistake, and is reported as unknown."""
        is_named: dict[str, bool] = {}
        for item in self.items:
            for name in _bare_names(item):
                is_named.setdefault(name, name == _bound_name(item))
        for name, has_value in is_named.items():
            sorts = {definition.sort for definition in self.read.definitions.all(name)}
            if name == self.index or has_value or sorts & {"number", "statistic", "property"}:
                continue
            wanted = self.index if name == "c" else name
            if any(node.kind == "name" and node.word == wanted for node in _outside_ranges(steps)):
                return name
        return None

    def _index(self, items: Sequence[Node], body: Node) -> str:
        """What the author calls the variable: the first name in the range with no other meaning."""
        is_named: dict[str, bool] = {}  # whether a name first occurs as the d of `d = ...`
        for item in items:
            for name in _bare_names(item):
                is_named.setdefault(name, name == _bound_name(item))
        words = list(is_named)
        if not words or ("c" in words and (words[0] == "c" or is_named[words[0]])):
            return "c"
        for sorts in (None, ("number",)):  # a name with no meaning, or else none as a number
            for name in words:
                meanings = [d.sort for d in self.read.definitions.all(name)]
                taken = any(sorts is None or sort in sorts for sort in meanings)
                if not is_named[name] and not taken:
                    return name
        if len(items) == 1 and is_named[words[0]] and "c" not in _bare_names(body):  # `for n = 7`
            return words[0]
        return "c"


def _names_negatives(condition: lang.Condition, holds: bool = True) -> bool:
    """Whether a comparison in it singles out negative values, as `c == -3` and `c < 0` do.

    `c < 9` does not: it treats them all alike, and as it treats 0.
    """
    match condition:
        case lang.Not(operand):
            return _names_negatives(operand, not holds)
        case lang.And(left, right) | lang.Or(left, right):
            return _names_negatives(left, holds) or _names_negatives(right, holds)
        case lang.Cmp(_, left, right) if slope(left) != slope(right):
            wanted, negative = condition if holds else lang.Not(condition), lang.Not(FROM_ZERO)
            try:
                return _meet(wanted, negative) and (
                    _meet(lang.Not(wanted), negative) or not _meet(wanted, FROM_ZERO)
                )
            except KernelError:
                return True
    return False


def _is_comparison(condition: lang.Condition) -> bool:
    return isinstance(condition, lang.Cmp)


def _outside_ranges(node: Node) -> Iterator[Node]:
    yield node
    is_called = node.kind == "call" and node.children[0].kind == "name"
    for child in node.children[is_called:]:
        if child.kind not in ("range", "pattern"):
            yield from _outside_ranges(child)


def _meet(one: lang.Condition, other: lang.Condition) -> bool:
    return bool(passing(bare(lang.And(one, other))))


def _refuse_misreadings(item: Node) -> None:
    """Refuse conditions whose literal meaning is a narrower range than a reader would take."""
    for chain in item.walk():
        if chain.kind != "chain":
            continue
        relations = chain.children[1::2]
        for relation in relations[1:]:  # as when a chain goes on after its `for`
            if {relations[0].word[0], relation.word[0]} not in ({"<"}, {">"}):
                cause = "a chain in a range runs one way, as in `3 <= c < 9`; `for` ends a claim"
                raise Fault(relation, cause)
        right = chain.children[-1]
        is_remainder = right.kind == "mod" and not any(_bare_names(right))
        if is_remainder and relations[-1].word == "=":  # c = 3 \bmod 4
            raise Fault(right, "a congruence is written `c ≡ 3 (mod 4)` or `c % 4 == 3`")


def _subjects(item: Node) -> list[str]:
    """The names that a condition is about: n in `n <= c`, in `3 <= n` and in `c <= n <= 9`."""
    item = item.ungrouped()
    if item.kind in ("and", "or", "not"):
        return _subjects(item.children[0])
    inner = item.children[2:-1:2] if item.kind == "chain" else []
    return [name for part in inner or [item] for name in islice(_bare_names(part), 1)]


def _bound_name(item: Node) -> str | None:
    """The d of `d = ...`."""
    parts = item.children
    if item.kind == "chain" and len(parts) == 3 and parts[0].kind == "name":
        return parts[0].word if parts[1].word == "=" else None
    return None


def _is_call(node: Node, word: str, kind: str, arguments: int) -> bool:
    if node.kind != "call" or node.children[0].word != word:
        return False
    return (node.children[1].kind, len(node.children[1].children)) == (kind, arguments)


def _exponents(monomial: Node) -> list[Node]:
    monomial = monomial.ungrouped()
    if monomial.kind == "mul":
        return [exponent for factor in monomial.children for exponent in _exponents(factor)]
    return monomial.children[1:] if monomial.kind == "pow" else []


def _bare_names(node: Node) -> Iterator[str]:
    """The names that could be variables: not those that are called, or that a part binds."""
    if node.kind == "name" and node.word not in ("true", "false", "reverse", "negate"):
        yield node.word
    elif node.kind == "call" and node.children[0].word in (
        "total",
        "mean",
        "variance",
        "covariance",
    ):
        for argument in node.children[1].children[-1:]:  # after the statistic
            yield from _bare_names(argument)
    elif _is_call(node, "rootsum", "binder", 3):
        root, *parts = node.children[1].children
        yield from (name for part in parts for name in _bare_names(part) if name != root.word)
    elif _is_call(node, "coefficient", "group", 2):  # only its exponents see the range
        for exponent in _exponents(node.children[1].children[0]):
            yield from _bare_names(exponent)
    elif node.kind == "ranged":
        names = (name for child in node.children for name in _bare_names(child))
        yield from (name for name in names if name != node.children[0].word)
    elif node.kind not in (
        "binder",
        "placed",
        "pair",
        "pattern",
        "either",
        "fold",
        "linear",
        "inline_map",
    ):
        for child in node.children[node.kind == "call" :]:
            yield from _bare_names(child)
