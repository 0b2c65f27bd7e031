"""Most of the time to read a manuscript goes into turning formulas into questions. This keeps
each question from one edit to the next, under all that went into it but the places in the file."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import fields, is_dataclass
from functools import cache, lru_cache, partial
from operator import attrgetter
from types import FunctionType, MethodType
from typing import Any

from certify.manuscript.formulas import Question, Unread
from certify.manuscript.mathematics.expressions import Local
from certify.manuscript.mathematics.names import Names
from certify.manuscript.prose.items import Block, Sentence
from certify.manuscript.prose.phrases import Condition
from certify.manuscript.reading.maps import ChangeTable, Domains
from certify.manuscript.reading.record import Recall
from certify.manuscript.tex.atoms import Atom
from certify.manuscript.tex.tokens import Token
from certify.syntax import Module

_PLAIN = frozenset([str, int, bool, type(None)])
# These, and lists of atoms, do not change once a translation has been given them.
_SETTLED = frozenset([Atom, Condition, Local, Names])
_insides = attrgetter("sub", "sup", "arguments", "nodes", "rows")
_MOST_SHAPES = 100_000


class _Unfit(Exception):
    """A translation draws on something of which no shape can be taken. It is not kept."""


@lru_cache(4)
def _for_scope(scope: tuple[Module, ...]) -> _Translations:
    return _Translations()


def memory(scope: tuple[Module, ...]) -> Recall:
    """For a new reading with these definitions."""
    _for_scope(scope).begin_reading()
    return _for_scope(scope).recall


class _Translations:
    """For one scope. It numbers shapes: two things have one number if they differ only in place."""

    def __init__(self) -> None:
        self._of_atom = _fields(Atom)
        self._numbers: dict[Hashable, int] = {}
        self._questions: dict[int, Question | str] = {}  # or why there is none
        self._met: dict[int, tuple[int, object]] = {}  # by id; each is held, so that its id stays

    def begin_reading(self) -> None:
        self._met.clear()
        if len(self._numbers) > _MOST_SHAPES:
            self._numbers.clear()
            self._questions.clear()

    def recall(self, translate: Callable[[], Question]) -> Question:
        try:
            number = self._number(translate)
        except _Unfit:
            return translate()
        if number not in self._questions:
            try:
                self._questions[number] = translate()
            except Unread as error:
                self._questions[number] = str(error)
        if isinstance(question := self._questions[number], str):
            raise Unread(question)
        return question

    def _number(self, thing: Any) -> int:
        if met := self._met.get(id(thing)):
            return met[0]
        kind = type(thing)
        shape: list[Hashable] = [kind]
        for part in thing if kind is list else _parts(thing):
            if type(part) in _PLAIN or (type(part) is tuple and not part):
                shape.append(part)
            elif type(part) is Atom and _insides(part) == (None, None, (), (), ()):
                shape.append(self._of_atom(part))  # most are such, and need no number
            else:
                shape.append((self._number(part),))
        number = self._numbers.setdefault(tuple(shape), len(self._numbers))
        if kind in _SETTLED or (kind is list and thing and type(thing[0]) is Atom):
            self._met[id(thing)] = number, thing
        return number


def _parts(thing: Any) -> Any:
    kind: Any = type(thing)
    if is_dataclass(thing) and kind not in (Sentence, Block):  # these hold the whole text
        return _fields(kind)(thing)
    match thing:
        case Token():
            return [thing.text]
        case tuple():
            return thing
        case dict():
            return [*thing, *thing.values()]
        case set() | frozenset():
            return sorted(thing, key=repr)
        case Names():  # its definitions are those of the scope, and `_found` is a cache
            skipped = ("_definitions", "defined", "_found")
            return [value for name, value in vars(thing).items() if name not in skipped]
        case ChangeTable() | Domains():
            return vars(thing).values()
        case partial():
            return thing.func, thing.args, thing.keywords
        case MethodType():
            return thing.__func__, thing.__self__
        case FunctionType():
            cells = [cell.cell_contents for cell in thing.__closure__ or ()]
            return id(thing.__code__), thing.__defaults__, cells
    raise _Unfit


@cache
def _fields(kind: Any) -> Callable[[Any], tuple[Any, ...]]:
    names = [own.name for own in fields(kind) if own.init and own.name not in ("start", "end")]
    return attrgetter("__class__.__name__", *names)
