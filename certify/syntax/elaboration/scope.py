"""What names mean: a file's definitions and statements, and the variables at one place in it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Generic, TypeGuard, TypeVar

from certify.kernel.terms import lang
from certify.kernel.terms.statement import Statement
from certify.kernel.terms.term import Term
from certify.resources import bundled
from certify.syntax.errors import InputError
from certify.syntax.printing.conventions import free, is_of_sort
from certify.syntax.text.tree import Consequence, Fault, Node

V = TypeVar("V")

# The gravest first.
ERRATUM_KINDS = ("wrong statement", "omitted case", "range too early", "misprint")


@dataclass(frozen=True)
class Source:
    """One claim as its author wrote it. The hints are for when it turns out false or vacuous."""

    text: str
    line: int
    column: int
    hints: tuple[str, ...] = ()
    variable: str = "c"  # what the author calls c
    erratum_kind: str | None = None  # of the erratum that it stands in, if that has one
    second: str = "k"  # what the author calls k
    warnings: tuple[str, ...] = ()  # these stand beside any verdict
    place: str | None = None  # where a printed claim stands in a manuscript


@dataclass(frozen=True, eq=False)
class Written(Statement):
    """A statement with its place in a file, and a source for each of its claims."""

    file: str
    line: int
    sources: tuple[Source, ...]
    edition: str | None = None  # the text that its file transcribes


@dataclass(frozen=True)
class Omitted:
    """A statement that is outside the scope."""

    kind: str
    id: str
    title: str
    reason: str


@dataclass(frozen=True)
class Domain:
    """The family that a statistic or a property is meant for."""

    term: lang.Def[Term] | lang.Opaque  # the definition
    family: lang.Family
    text: str  # the family as it is written
    is_strict: bool  # whether a use outside it is an error, or gets a warning


@dataclass(frozen=True)
class Definition:
    """What a name means, and where and how its author wrote that."""

    sort: str
    term: Term
    hints: tuple[str, ...] = field(default=(), compare=False)
    file: str = field(default="", compare=False)
    line: int = field(default=0, compare=False)
    text: str = field(default="", compare=False)  # its whole lines
    comment: str = field(default="", compare=False)  # the lines of comment just above, without `#`
    domains: tuple[Domain, ...] = field(default=(), compare=False)  # its own, or of those it uses
    warnings: tuple[str, ...] = field(default=(), compare=False)  # for each claim that uses it


def is_family(term: Term) -> TypeGuard[lang.Family]:
    return is_of_sort(term, "family")


def _users_first(meanings: dict[object, tuple[V, str]]) -> dict[object, tuple[V, str]]:
    """A name that the bundled files gain must not take the place of one in a user's import."""
    if len(meanings) < 2:
        return meanings
    folder = bundled("proofs").resolve()
    own = {key: found for key, found in meanings.items() if folder not in Path(found[1]).parents}
    return own or meanings


class Names(Generic[V]):
    """A file's own names over those that it imports, which may have several meanings."""

    def __init__(self) -> None:
        self.own: set[str] = set()
        self.meanings: dict[str, dict[object, tuple[V, str]]] = {}  # by identity, with the file
        self.broken: set[str] = set()  # names whose definitions have errors
        self.is_incomplete = False  # an import has failed, and might have given any name

    def include(self, other: Names[V]) -> None:
        self.broken |= other.broken - self.own
        self.is_incomplete |= other.is_incomplete
        for name, meanings in other.meanings.items():
            if name not in self.own:
                self.meanings[name] = _users_first({**meanings, **self.meanings.get(name, {})})

    def define(self, name: Node, value: V, identity: object, file: str) -> None:
        if name.word in self.own:
            raise Fault(name, f"`{name.word}` is already defined in this file")
        self.own.add(name.word)
        self.broken.discard(name.word)
        self.meanings[name.word] = {identity: (value, file)}

    def get(self, name: Node, word: str | None = None) -> V | None:
        """The meaning of the name, or of another word for it."""
        meanings = list(self.meanings.get(word or name.word, {}).values())
        if (word or name.word) in self.broken or (self.is_incomplete and not meanings):
            raise Consequence
        if len(meanings) > 1:
            files = " and ".join(file for _, file in meanings)
            raise Fault(name, f"`{name.word}` is ambiguous: it has different meanings in {files}")
        return meanings[0][0] if meanings else None

    def all(self, name: str) -> Iterable[V]:
        return (value for value, _ in self.meanings.get(name, {}).values())


@dataclass(frozen=True, eq=False)
class Module:
    """A proof file that has been read."""

    file: str
    statements: tuple[Written, ...]  # its own, in order
    omitted: tuple[Omitted, ...]
    definitions: Names[Definition] = field(repr=False)  # with all that it imports
    labels: Names[Written | Omitted] = field(repr=False)
    bundled: bool = False
    edition: str | None = None
    errors: tuple[InputError, ...] = ()  # with any, it has no statements, and `load` raises them


class Variables:
    """The variables at one place. A hidden one is in force outside, but has no meaning here."""

    def __init__(
        self,
        visible: Mapping[str, lang.Number] | None = None,
        hidden: Mapping[str, str] | None = None,
        recurrence: tuple[str, int] | None = None,
        fractional: frozenset[Term] = frozenset(),
    ) -> None:
        self.visible = visible or {}
        self.hidden = hidden or {}  # name -> the place that hides it
        self.recurrence = recurrence  # the sequence being defined, and how far back it can look
        self.fractional = fractional  # the variables whose values need not be integers
        # In a claim with `on`, those that the size of a tuple tells, as statistics. They are lost
        # with any other change, since a part may then be taken at another tuple.
        self.of_tuple: Mapping[str, lang.Statistic] = {}
        self.of_claim = self  # the same variables, as numbers

    def at_tuple(self, statistics: Mapping[str, lang.Statistic]) -> Variables:
        variables = self.bind({})
        variables.of_tuple, variables.of_claim = statistics, self
        return variables

    def on_tuple(self, place: str) -> Variables:
        """As `inside`, for a part that is taken at the same tuple."""
        inner = self.inside(place)
        if self.of_tuple:
            inner.of_tuple, inner.of_claim = self.of_tuple, self.of_claim
        return inner

    def bind(self, names: Mapping[str, lang.Number], integers: bool = True) -> Variables:
        bound = frozenset(names.values())
        fractional = self.fractional - bound if integers else self.fractional | bound
        return Variables({**self.visible, **names}, self.hidden, self.recurrence, fractional)

    def inside(self, place: str, captured: str | None = None) -> Variables:
        """The variables inside a part that can depend on none of them, or not on `captured`."""
        if not self.visible and not self.recurrence and not self.of_tuple:
            return self
        lost = {
            name: place
            for name, term in self.visible.items()
            if (captured in free(term) if captured else free(term))
        }
        visible = {name: term for name, term in self.visible.items() if name not in lost}
        recurrence = self.recurrence
        if recurrence and not captured:
            recurrence = recurrence[0], 0
        return Variables(visible, {**self.hidden, **lost}, recurrence, self.fractional)

    def __contains__(self, name: str) -> bool:
        return name in self.visible or name in self.hidden
