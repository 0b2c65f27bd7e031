"""What the names in an expression mean, which sort it seems to have, and what to say if not."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace
from typing import Literal, overload

from certify.kernel.terms import lang
from certify.kernel.terms.lang import TRUE, C
from certify.kernel.terms.schema import FORMS
from certify.kernel.terms.term import Term, Terms
from certify.syntax.elaboration.domains import Uses
from certify.syntax.elaboration.pairs import is_about_pairs
from certify.syntax.elaboration.scope import Definition, Names, Variables, is_family
from certify.syntax.errors import suggestion
from certify.syntax.text.catalog import homes, how_to_import
from certify.syntax.text.pasted import JOINER
from certify.syntax.text.tree import Fault, Node

_HINTS = 10  # for one claim, and as many warnings
_TYPESET = re.compile(f"(?P<stem>.+?)(?:{JOINER}(?P<mark>[A-Z]+))?(?:_(?P<digits>[0-9]+))?")
FUNCTIONS = {
    **{name: f"{name}(statistic, set)" for name in ("total", "mean", "variance")},
    **{name: f"{name}(a)" for name in ("abs", "floor", "ceil", "sqrt", "conj")},
    **{name: f"{name}(a, b)" for name in ("delta", "max", "min")},
    "covariance": "covariance(statistic, statistic, set)",
    "binomial": "binomial(n, k)",
    "coefficient": "coefficient(x^c * y^k, function of x and y)",
    "root": "root(a, n)",
    "det": "det([a, b], [c, d])",
    "rootsum": "rootsum(x: polynomial, summand)",
    "sum": "sum(b: expression)",
    "tuples": "tuples(b: condition) size statistic",
    "palindromes": "palindromes(family)",
    **{name: f"{name}(family)" for name in FORMS["relatives"]},
    **{name: f"{name}(same_value(family))" for name in ("exists", "unique")},
    **{
        name: f"{name}(statistic, same_value(family))"
        for name in ("least", "greatest", "the", "each")
    },
}
_RESULTS = {
    **dict.fromkeys(("sum", "least", "greatest", "the", "each"), "statistic"),
    **dict.fromkeys(("exists", "unique"), "property"),
    **dict.fromkeys(("tuples", "palindromes"), "family"),
    **dict.fromkeys(FORMS["relatives"], "set of relatives"),
}
_NUMERIC = tuple(name for name in FUNCTIONS if name not in _RESULTS)
# The sorts of name, and the built-in functions, that fit where a name of this sort is missing.
_FITTING = {
    "number": (("number",), ()),
    "sequence": (("sequence", "statistic"), _NUMERIC),
    "statistic": (("statistic", "number"), ("sum", "count", "floor", "ceil")),
    "property": (("property",), ("ends", "starts", "contains", "matches", "true", "false")),
    "family": (("family",), ("tuples", "palindromes")),
    "map": (("map",), ("reverse", "negate")),
}
BUILT_IN = {
    "reverse": Definition("map", lang.Reverse()),
    "negate": Definition("map", lang.Negate()),
    "true": Definition("property", TRUE),
    "false": Definition("property", lang.Not(TRUE)),
}
_SORTS = {
    **dict.fromkeys(("where", "classes", "sized", "ends", "whole"), "family"),
    **dict.fromkeys(("union", "inline_map", "case"), "map"),
    **dict.fromkeys(("and", "or", "not", "chain", "for_each"), "condition"),
    **dict.fromkeys(("listing", "vector"), "list"),
    **dict.fromkeys(("group", "binder", "placed", "ranged", "pair"), "tuple"),
    "fold": "property",
    "linear": "statistic",
}
_ADVICE = {
    ("number", "set"): "; its number of elements is written between bars, as in `|K(c)|`",
    ("number", "family"): "; count those of one size, as in `|K(c)|`",
    ("number", "statistic"): "; use `total` or `mean`, or end the claim with `on` and a set",
    ("number", "sequence"): "; give it an index, as in `j(c)`",
    ("set", "family"): "; give it a size, as in `K(c)`",
    ("family", "set"): "; leave out the size",
    ("property", "statistic"): "; compare it with something",
    ("statistic", "number"): "; of numbers it can hold only plain arithmetic",
}
_SPLIT = "; split it into cases with `if`"
_INSTEAD = {
    "`delta`": "; count the tuples instead, as in `|(K where w == 1)(c)|`",
}


def counts_relatives(node: Node) -> bool:
    """Whether it is `count(R)`. Any other `count` is of a pattern or of pairs."""
    if node.kind != "call" or (node.children[0].kind, node.children[0].word) != ("name", "count"):
        return False
    arguments = node.children[1]
    return arguments.kind == "group" and [part.kind for part in arguments.children] == ["call"]


class Vocabulary:
    """A file's definitions with the built-in names. It notes what comes with those in use."""

    def __init__(self, definitions: Names[Definition]) -> None:
        self.definitions = definitions
        self.upcoming: Collection[str] = ()  # the names that the file defines, sooner or later
        self.begin()

    def begin(self) -> None:
        """Forget the names that have been used."""
        self.hints: list[str] = []
        self.warnings: list[str] = []
        self.uses = Uses(self.definitions)

    def defined(self, name: Node) -> Definition:
        """The meaning of a name of any sort."""
        if (definition := self.lookup(name)) is None:
            raise self._unknown(name, tuple(_FITTING), Variables())
        return definition

    def lookup(self, name: Node) -> Definition | None:
        found = self.definitions.get(name) or BUILT_IN.get(name.word)
        return found or self._typeset(name)

    def _typeset(self, name: Node) -> Definition | None:
        """A name as LaTeX has it: f_1 is f1, K^P is KP, and K_2 is K[2]."""
        if not (parts := _TYPESET.fullmatch(name.word)) or parts["stem"] == name.word:
            return None
        stem, digits = parts["stem"] + (parts["mark"] or ""), parts["digits"] or ""
        joined, family = (self.definitions.get(name, word) for word in (stem + digits, stem))
        if not family or not is_family(family.term):
            return None if parts["mark"] else joined
        if not digits:
            return family
        ending = f"`{stem}[{' '.join(digits)}]`"
        if joined or "0" in digits:
            other = f"`{stem}{digits}`" if joined else f"`{stem}[{digits}]`"
            raise Fault(name, f"`{name.word}` is ambiguous: write {ending} or {other}")
        items = Terms(*(lang.Entry(lang.Int(int(digit))) for digit in digits))
        return replace(family, term=lang.Select(family.term, lang.Ends(items)))

    def warn(self, *texts: str) -> None:
        self.warnings = list(dict.fromkeys([*self.warnings, *texts]))[:_HINTS]

    def hint(self, text: str) -> None:
        if len(self.hints) < _HINTS and text not in self.hints:
            self.hints.append(text)

    @overload
    def _named(self, name: Node, sort: Literal["number"], variables: Variables) -> lang.Number: ...
    @overload
    def _named(
        self, name: Node, sort: Literal["sequence"], variables: Variables
    ) -> lang.Sequence: ...
    @overload
    def _named(
        self, name: Node, sort: Literal["statistic"], variables: Variables
    ) -> lang.Statistic: ...
    @overload
    def _named(
        self, name: Node, sort: Literal["property"], variables: Variables
    ) -> lang.Property: ...
    @overload
    def _named(self, name: Node, sort: Literal["family"], variables: Variables) -> lang.Family: ...
    @overload
    def _named(self, name: Node, sort: Literal["map"], variables: Variables) -> lang.Map: ...
    def _named(self, name: Node, sort: str, variables: Variables) -> Term:
        definition = self.lookup(name)
        if definition is None or definition.sort != sort:
            raise self.mismatch(name, sort, variables)
        for hint in definition.hints:
            self.hint(hint)
        self.warn(*definition.warnings)
        self.uses.note(definition, name)
        return definition.term

    def _unknown(self, name: Node, wanted: Collection[str], variables: Variables) -> Fault:
        """The error for a name with no meaning, where one of these sorts is wanted."""
        word = name.word
        if word in FUNCTIONS:
            return Fault(name, f"`{word}` is written `{FUNCTIONS[word]}`")
        if JOINER in word:
            base, _, mark = word.partition(JOINER)
            family = base + mark.partition("_")[0]
            return Fault(name, f"no family `{family}`; for a power write `{base}^(...)`")
        if word == "c":
            index = next((key for key, term in variables.visible.items() if term is C), None)
            instead = f"the variable here is `{index}`" if index else "only a claim has a size `c`"
            return Fault(name, f"`c` has no meaning here: {instead}")
        if word in self.upcoming:
            return Fault(name, f"`{word}` is not defined yet: a definition comes before its uses")
        sorts = {sort for kind in wanted for sort in _FITTING[kind][0]}
        exact = sorts | {"family", "map"} if "sequence" in wanted else sorts  # all that is called
        exact |= {"statistic"} if "number" in wanted or "property" in wanted else set()
        if modules := homes(word, exact):
            return Fault(name, f"unknown name `{word}`{how_to_import(modules)}")
        meanings = self.definitions.meanings
        fitting = [
            key for key in meanings if any(d.sort in sorts for d in self.definitions.all(key))
        ]
        fitting += [function for kind in wanted for function in _FITTING[kind][1]]
        fitting += variables.visible if "number" in wanted else ()
        return Fault(name, f"unknown name `{word}`{suggestion(word, fitting)}")

    def sort(self, node: Node) -> str:
        """The sort that an expression seems to have, by its outermost form."""
        node = node.ungrouped()
        if node.kind == "name":
            definition = self.lookup(node)
            return definition.sort if definition else "number"
        if is_about_pairs(node):
            return "statistic" if node.children[0].word == "count" else "property"
        if counts_relatives(node) or (node.kind == "call" and node.children[1].kind == "placed"):
            return "statistic"
        if node.kind == "call":
            callee = node.children[0].ungrouped()
            if callee.kind == "name" and not self.lookup(callee):
                if callee.word in ("floor", "ceil"):
                    return self.sort(node.children[1])
                if callee.word in ("abs", "max", "min") and node.children[1].kind == "group":
                    given = map(self.sort, node.children[1].children)
                    return "statistic" if "statistic" in given else "number"
                if node.children[1].kind == "ranged":
                    return "number"
                return _RESULTS.get(callee.word, "number")
            return {"family": "set", "map": "tuple"}.get(self.sort(callee), "number")
        if node.kind == "search":
            return "statistic" if node.word == "count" else "property"
        if node.kind == "dot":
            return "map" if self.sort(node.children[0]) == "map" else "statistic"
        if node.kind in ("neg", "add", "sub", "mul", "div", "mod", "pow"):
            sorts = [self.sort(child) for child in node.children]
            return next((sort for sort in sorts if sort != "number"), "number")
        if node.kind == "choice" and any(map(self._is_of_a_tuple, node.children)):
            return "statistic"
        return _SORTS.get(node.kind, "number")

    def _is_of_a_tuple(self, node: Node) -> bool:
        """Whether it seems to be a statistic or a property, or a condition on one."""
        if self.sort(node) == "condition":
            return any(map(self._is_of_a_tuple, node.ungrouped().children))
        return self.sort(node) in ("statistic", "property")

    def mismatch(self, node: Node, sort: str, variables: Variables) -> Fault:
        """The error for an expression that is not of this sort."""
        node = node.ungrouped()
        head = node.children[0].ungrouped() if node.kind == "call" else node
        head = node if is_about_pairs(node) else head
        undefined = head.kind == "name" and head.word not in variables and not self.lookup(head)
        if undefined and (head is node or head.word not in FUNCTIONS):
            return self._unknown(head, ["family" if sort == "set" else sort], variables)
        found = self.sort(node)
        if sort == "statistic" and (form := self._form(node)):
            cause = f"{form} takes numbers, and cannot be part of a statistic"
            return Fault(node, cause + _INSTEAD.get(form, _SPLIT))
        if found == sort:
            return Fault(node, f"this form cannot be part of a {sort}")
        subject = f"`{node.word}` is" if node.kind == "name" else "this is"
        advice = _ADVICE.get((sort, found), "")
        return Fault(node, f"expected a {sort}, but {subject} a {found}{advice}")

    def _form(self, node: Node) -> str | None:
        """The form of a number that an author may hope to use on statistics."""
        if node.kind == "bars" and self.sort(node.children[0]) not in ("set", "family"):
            return "`abs`"
        function = self._function(node)
        return f"`{function}`" if function in ("abs", "delta", "sqrt", "root") else None

    def _function(self, node: Node) -> str | None:
        """The built-in function that the node calls."""
        if node.kind != "call" or node.children[0].kind != "name" or is_about_pairs(node):
            return None
        name, arguments = node.children
        is_free = arguments.kind in ("binder", "placed", "ranged") or not self.lookup(name)
        return name.word if name.word in FUNCTIONS and is_free else None

    def _arguments(self, call: Node, count: int, kind: str = "group") -> list[Node]:
        name, arguments = call.children
        if arguments.kind != kind or len(arguments.children) != count:
            raise Fault(call, f"`{name.word}` is written `{FUNCTIONS[name.word]}`")
        return arguments.children
