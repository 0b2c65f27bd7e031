"""A case of a map that repeats a group of entries, in the words of the Lean library."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP, TRUE
from certify.kernel.terms.rewriting import conjuncts, free
from certify.kernel.terms.term import Term
from certify.lean.code import AND, SUM, Code, NotExported, call, function, infix, listed, wrapped
from certify.lean.entries import on_integers, unnamed

Names = Mapping[str, str]
Word = Callable[[Term, Names], str]  # an expression or a test about entries


def _variable(item: Term, taken: set[str]) -> str:
    if (
        not isinstance(item, lang.Entry)
        or not isinstance(item.value, lang.Var)
        or item.value.name in taken
    ):
        raise NotExported("in a case with a group, an entry on the left is not a new variable")
    taken.add(item.value.name)
    return str(item.value.name)


def _length(run: Term) -> Term:
    own = lang.Var(run.variable) if run.variable else lang.Int(0)
    return on_integers(
        lang.Sub(own, lang.Int(-run.extra)) if run.extra < 0 else lang.Add(own, lang.Int(run.extra))
    )


class Grouped:
    def __init__(self, case: Term, word: Word) -> None:
        self.case, self.word = unnamed(case), word
        self.names: dict[str, str] = {}  # of the entries outside the groups
        self.groups: list[dict[str, str]] = []
        self.readers: list[str] = []
        taken: set[str] = set()
        for item in self.case.left:
            if isinstance(item, lang.Group):
                own = (_variable(entry, taken) for entry in item.items)
                self.groups.append({name: call("r", i) for i, name in enumerate(own)})
                self.readers.append(f"blocks {len(item.items)} fun g{len(self.groups)} =>")
            else:
                name = self.names[_variable(item, taken)] = f"b{len(self.names) + 1}"
                self.readers.append(f"entry fun {name} =>")

    def _text(self, term: Term, names: Names) -> str:
        if not free(on_integers(term)) <= names.keys():
            raise NotExported("an expression in a case has the variables of two groups")
        return self.word(on_integers(term), names)

    def _test(self, test: Term) -> str:
        """A test of the variables of a group has to hold in each of its blocks."""
        for i, own in enumerate(self.groups, 1):
            if free(test) & own.keys():
                return call(f"g{i}.all", function("r", self._text(test, self.names | own)))
        return self._text(test, self.names)

    def _guard(self) -> str:
        tests = [test for test in conjuncts(self.case.guard) if test is not TRUE]
        for item in self.case.right:
            for run in item.items if isinstance(item, lang.Group) else [item]:
                if isinstance(run, lang.Run) and run.variable:
                    least = lang.Int(max(run.least, -run.extra))
                    tests.append(lang.Cmp(">=", lang.Var(run.variable), least))
        text = self._test(tests[0]) if tests else "true"
        for test in tests[1:]:
            text = infix(text, "&&", self._test(test), AND)
        return text

    def _image(self, items: Term, names: Names, groups: list[dict[str, str]]) -> str:
        pieces, count = [], 0
        for item in items:
            single = item.item if isinstance(item, lang.Run) else item
            if isinstance(item, lang.Group) and count < len(groups):
                each = self._image(item.items, {**names, **groups[count]}, [])
                count += 1
                pieces.append(wrapped(call(f"g{count}.flatMap", function("r", each))))
            elif item is GAP or not isinstance(single, lang.Entry):
                raise NotExported("the right side of a case has something that the left has not")
            elif isinstance(item, lang.Run):
                length = call("Int.toNat", self._text(_length(item), names))
                pieces.append(call("List.replicate", length, self._text(single.value, names)))
            else:
                pieces.append(listed([self._text(item.value, names)]))
        return Code(" ++ ".join(pieces).replace("] ++ [", ", ") or "[]", SUM)

    def text(self) -> str:
        image = self._image(self.case.right, self.names, self.groups)
        return " ".join([*self.readers, call("yields", self._guard(), image)])
