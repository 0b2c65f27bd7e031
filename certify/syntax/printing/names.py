"""Names for printing: one for each definition, and none that could be read as something else."""

from __future__ import annotations

import re

from certify.kernel.terms import lang
from certify.kernel.terms.schema import FORMS
from certify.kernel.terms.term import Term
from certify.syntax.printing.conventions import free

# Words that the parser could take for its own where an expression or a claim starts or ends.
_KEYWORDS = frozenset({
    "_", "if", "then", "else", "not", "and", "or", "true", "false", "fold", "for", "on", "where",
    "map", "printed", "corrected", "otherwise", "partition", "bijection", "inverse", "table",
    "induction", "limit", "refute", "erratum", "count", "ends", "starts", "contains", "matches",
})  # fmt: skip
_BUILT_IN = frozenset({
    "c", "abs", "floor", "ceil", "sqrt", "root", "conj", "det", "delta", "rootsum", "previous",
    "entry", "total", "mean", "variance", "sum", "tuples", "palindromes", "reverse", "negate",
    "binomial", "exists", "unique", "each", "least", "greatest", "the", *FORMS["relatives"],
})  # fmt: skip
# ASCII, the accented letters of Latin-1, and the Greek letters that look like no Latin one.
_DISTINCT = re.compile(r"[A-Za-z0-9_'À-ÖØ-öø-ÿΓΔΘΛΞΠΣΦΨΩαβγδεζηθικλμξπρστφχψω]")


class Names:
    def __init__(self) -> None:
        self.seen: set[Term] = set()
        self.written: set[str] = set()  # every name in the terms, so that no new one repeats it
        self.bound = {"b", "c"}  # what a constant cannot be called
        self.given: dict[Term, str] = {}
        self.taken: set[str] = set()
        self.variables: dict[str, str] = {}
        self.reserved: set[str] = set()  # what a variable cannot be called
        self.counts: dict[str, int] = {}

    def survey(self, term: Term) -> None:
        """Note the names in a term, before any of it is printed."""
        pending = [term]
        while pending:
            if (term := pending.pop()) in self.seen:
                continue
            self.seen.add(term)
            pending += term.children
            match term:
                case lang.Def(str(name)) | lang.Opaque(str(name)):
                    self.written.add(name)
                case lang.Var(str(name)) | lang.Run(_, str(name)):
                    self._note_variable(name)
                case lang.RootSum():
                    self._note_variable("x")
                case lang.Function():  # these forms take their words only where they occur
                    self._note_variable("x")
                    self._note_variable("y")
                    self.taken.add("coefficient")
                case lang.Pi() | lang.Max() | lang.Min():
                    self.taken.add(term.tag)
                    self.reserved.add(term.tag)
                case lang.Normal():
                    self.taken |= {"distribution", "normal"}
                case lang.Claim(scope) if "k" in free(scope):
                    self.taken.add("k")
                case lang.Pairs():
                    self._note_variable("a")

    def _note_variable(self, name: str) -> None:
        self.written.add(name)
        self.bound.add(name)

    def variable(self, name: str) -> str:
        if name not in self.variables:
            plain = _is_plain(name) and name not in self.reserved
            self.variables[name] = name if plain else self.new(name)
        return self.variables[name]

    def define(self, term: Term, name: str, is_constant: bool) -> str:
        """Only a constant stands where a variable can, so only it must differ from them all."""
        clash = name in self.taken or name in _BUILT_IN or (is_constant and name in self.bound)
        if clash or not _is_plain(name):
            name = self.new(name)
        if is_constant:
            self.reserved.add(name)
        self.taken.add(name)
        self.given[term] = name
        return name

    def new(self, name: str) -> str:
        """A name like this one that nothing else has."""
        stem = _spelled(name).rstrip("'")[:70]
        while True:
            self.counts[stem] = self.counts.get(stem, 1) + 1
            name = f"{stem}_{self.counts[stem]}"
            if name not in self.written and name not in self.taken:
                self.taken.add(name)
                self.reserved.add(name)
                return name


def _is_plain(name: str) -> bool:
    """A name that ends in `_` would turn a `{` after it into a subscript."""
    return name not in _KEYWORDS and _spelled(name) == name and name[-1] != "_" and len(name) <= 80


def _spelled(name: str) -> str:
    """The name, with code points for letters that might pass for others."""
    return "".join(letter if _DISTINCT.match(letter) else f"u{ord(letter):04x}" for letter in name)
