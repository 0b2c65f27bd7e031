"""Cases that repeat a group of entries, in the words of the Lean library."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, TRUE, ZERO, B
from certify.kernel.terms.rewriting import conjuncts, contains, free, joined, memoized, replace
from certify.kernel.terms.term import Terms
from certify.lean.statements.code import (
    AND,
    SUM,
    Code,
    NotExported,
    call,
    function,
    infix,
    listed,
    wrapped,
)
from certify.lean.statements.helper_forms import unnamed
from certify.lean.statements.integers import (
    Names,
    integer_test,
    integer_text,
    of_entry,
    on_integers,
)


def _new_variable(item: lang.Item, taken: set[str]) -> str:
    match item:
        case lang.Entry(lang.Var(name)) if name not in taken:
            taken.add(name)
            return name
    raise NotExported("in a case with a group, an entry on the left is not a new variable")


def _length(run: lang.Run) -> lang.Number:
    varying = lang.Var(run.variable) if run.variable else ZERO
    if run.extra < 0:
        return on_integers(lang.Sub(varying, lang.Int(-run.extra)))
    return on_integers(lang.Add(varying, lang.Int(run.extra)))


def _tests(case: lang.Case) -> list[lang.Condition]:
    """The parts of its guard, and that no run on the right is shorter than it may be."""
    tests = [test for test in conjuncts(case.guard) if test is not TRUE]
    for item in case.right:
        for run in item.items if isinstance(item, lang.Group) else [item]:
            if isinstance(run, lang.Run) and run.variable:
                least = lang.Int(max(run.least, -run.extra))
                tests.append(lang.Cmp(">=", lang.Var(run.variable), least))
            elif isinstance(run, lang.Run) and run.extra < 0:
                raise NotExported("a run has a negative length")
    return tests


def _within_one_group(term: lang.Number | lang.Condition, names: Names) -> str:
    if not free(term) <= names.keys():
        raise NotExported("an expression in a case has the variables of two groups")
    return integer_text(term, names)


class GroupedCase:
    """Any case with groups. Lean can only evaluate it."""

    def __init__(self, case: lang.Case) -> None:
        self.case = case
        self.names: dict[str, str] = {}  # of the entries outside the groups
        self.groups: list[dict[str, str]] = []
        self.readers: list[str] = []
        taken: set[str] = set()
        for item in case.left:
            if isinstance(item, lang.Group):
                variables = (_new_variable(entry, taken) for entry in item.items)
                self.groups.append({name: call("r", i) for i, name in enumerate(variables)})
                self.readers.append(f"blocks {len(item.items)} fun g{len(self.groups)} =>")
            else:
                name = self.names[_new_variable(item, taken)] = f"b{len(self.names) + 1}"
                self.readers.append(f"entry fun {name} =>")

    def _test(self, test: lang.Condition) -> str:
        """A test of the variables of a group has to hold in each of its blocks."""
        for i, group in enumerate(self.groups, 1):
            if free(test) & group.keys():
                in_block = _within_one_group(integer_test(test), self.names | group)
                return call(f"g{i}.all", function("r", in_block))
        return _within_one_group(integer_test(test), self.names)

    def _guard(self) -> str:
        tests = _tests(self.case)
        text = self._test(tests[0]) if tests else "true"
        for test in tests[1:]:
            text = infix(text, "&&", self._test(test), AND)
        return text

    def _image(self, items: Sequence[lang.Item], names: Names, groups: Sequence[Names]) -> str:
        pieces, count = [], 0
        for item in items:
            single = item.item if isinstance(item, lang.Run) else item
            if isinstance(item, lang.Group) and count < len(groups):
                each = self._image(item.items, {**names, **groups[count]}, [])
                count += 1
                pieces.append(wrapped(call(f"g{count}.flatMap", function("r", each))))
                continue
            if not isinstance(single, lang.Entry):
                raise NotExported("the right side of a case has something that the left has not")
            entry = _within_one_group(on_integers(single.value), names)
            if isinstance(item, lang.Run):
                length = call("Int.toNat", _within_one_group(_length(item), names))
                pieces.append(call("List.replicate", length, entry))
            else:
                pieces.append(listed([entry]))
        return Code(" ++ ".join(pieces).replace("] ++ [", ", ") or "[]", SUM)

    def text(self) -> str:
        image = self._image(self.case.right, self.names, self.groups)
        return " ".join([*self.readers, call("yields", self._guard(), image)])


class Stretch(NamedTuple):
    """So many equal entries. Both are expressions in the entry b that they are made from."""

    length: lang.Number
    entry: lang.Number

    def text(self) -> str:
        length, entry = (integer_text(part, {"b": "b"}) for part in self)
        if self.length is ONE:
            return listed([entry])
        return call("List.replicate", call("Int.toNat", length), entry)


class Letter(NamedTuple):
    """One entry b on the left of a case, which has to pass, and the entries that it becomes."""

    guard: lang.Condition
    image: tuple[Stretch, ...]

    def text(self) -> str:
        image = " ++ ".join(stretch.text() for stretch in self.image) or "[]"
        return f"⟨{of_entry(self.guard)}, {function('b', image)}⟩"


class Turn(NamedTuple):
    """A case that changes its entries in turn. Those from `start` to `stop` are its group."""

    letters: tuple[Letter, ...]
    start: int
    stop: int

    def text(self) -> str:
        texts = [letter.text() for letter in self.letters]
        parts = texts[: self.start], texts[self.start : self.stop], texts[self.stop :]
        return call("inTurn", *map(listed, parts))


def _sections(items: Sequence[lang.Item]) -> list[Sequence[lang.Item]]:
    """What stands before the first group, in it, and after it."""
    for i, item in enumerate(items):
        if isinstance(item, lang.Group):
            return [items[:i], item.items, items[i + 1 :]]
    return [items, [], []]


def _images(names: list[str], items: Sequence[lang.Item]) -> list[list[Stretch]]:
    """For each variable of a section, the items that are made from it."""
    images: list[list[Stretch]] = [[] for _ in names]
    place = 0
    for item in items:
        single = item.item if isinstance(item, lang.Run) else item
        if not isinstance(single, lang.Entry):
            raise NotExported("the right side of a case has something other than entries and runs")
        parts = _length(item) if isinstance(item, lang.Run) else ONE, on_integers(single.value)
        used = free(Terms(*parts))
        places = [i for i, name in enumerate(names) if i >= place and used <= {name}]
        if not places:
            raise NotExported("a case does not change its entries one by one, in their order")
        place = places[0]
        images[place].append(Stretch(*(replace(x, lang.Var(names[place]), B) for x in parts)))
    return images


def _turn(case: lang.Case) -> Turn:
    taken: set[str] = set()
    sections = [[_new_variable(item, taken) for item in part] for part in _sections(case.left)]
    if contains(case.left, lang.Group) != contains(case.right, lang.Group):
        raise NotExported("a case has a group on one side only")
    if contains(case.left, lang.Group) and not sections[1]:
        raise NotExported("a case has an empty group")
    images = chain.from_iterable(map(_images, sections, _sections(case.right)))
    tests = [integer_test(test) for test in _tests(case)]
    if any(len(free(test)) != 1 or not free(test) <= taken for test in tests):
        raise NotExported("a test in a case is not of one entry")
    letters = []
    for name, image in zip(chain(*sections), images, strict=True):
        of_letter = [replace(test, lang.Var(name), B) for test in tests if name in free(test)]
        letters.append(Letter(joined(lang.And, of_letter, TRUE), tuple(image)))
    return Turn(tuple(letters), len(sections[0]), len(sections[0]) + len(sections[1]))


@memoized
def turns_of(f: lang.Map) -> list[Turn] | None:
    """If the map has a group, and each of its cases changes its entries in turn."""
    f = unnamed(f)
    if isinstance(f, lang.Cases) and contains(f, lang.Group):
        with suppress(NotExported):
            return [_turn(case) for case in f.cases]
    return None
