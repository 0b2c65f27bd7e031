"""The definitions behind a claim, in their authors' words and with their places."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from textwrap import dedent

from certify.kernel.terms import lang
from certify.kernel.terms.term import Term
from certify.syntax import Module
from certify.syntax.printing import definitions

Named = lang.Def[Term] | lang.Opaque


@dataclass(frozen=True)
class Entry:
    """One definition. Its text is as it was written, without comments."""

    term: Named
    text: str
    above: str = ""  # the comment directly above it
    beside: str = ""  # the comment on its own lines
    file: str | None = None
    line: int | None = None

    @property
    def name(self) -> str:
        return self.term.name

    @property
    def comment(self) -> str:
        return f"{self.above}\n{self.beside}".strip()


class Glossary:
    """Looks up the definitions of some modules and of what they import."""

    def __init__(self, modules: Iterable[Module]) -> None:
        self._known = {
            definition.term: definition
            for module in modules
            for name in module.definitions.meanings
            for definition in module.definitions.all(name)
        }
        self._on_line = Counter((known.file, known.line) for known in self._known.values())

    def entry(self, term: Named) -> Entry:
        if (known := self._known.get(term)) is None:  # its name has been given another meaning
            return Entry(term, _printed(term))
        place = known.file, known.line
        lines = [line.partition("#") for line in dedent(known.text).split("\n")]
        text = "\n".join(code.rstrip() for code, _, _ in lines)
        if self._on_line[place] > 1 or not re.match(rf"\w+\s+{re.escape(term.name)}", text):
            return Entry(term, _printed(term), "", "", *place)  # the line holds other things too
        beside = " ".join(comment.strip() for _, _, comment in lines if comment)
        return Entry(term, text, known.comment, beside, *place)

    def behind(self, terms: Iterable[Term], depth: int | None = None) -> list[Entry]:
        """The definitions that the terms name, then those that these name, and so on."""
        found: dict[Named, Entry] = {}
        level, done = list(_named(terms)), 0
        while level and done != depth:
            new = [self.entry(term) for term in dict.fromkeys(level) if term not in found]
            new.sort(key=lambda entry: entry.name.casefold())
            found |= {entry.term: entry for entry in new}
            level, done = [used for entry in new for used in self._used_by(entry)], done + 1
        return list(found.values())

    def _used_by(self, entry: Entry) -> Iterator[Named]:
        match entry.term:
            case lang.Def(_, lang.Cases(cases)):
                # The term of `f | g` has their cases, not their names.
                words = set(re.findall(r"\w+'*", entry.text))
                for other in self._known:
                    match other:
                        case lang.Def(name, lang.Cases(some)) if name in words:
                            yield from [other] * (set(some) <= set(cases))
                yield from _named([cases])
            case lang.Def(_, body):
                yield from _named([body])


def _named(terms: Iterable[Term]) -> Iterator[Named]:
    """The outermost definitions in the terms, in reading order."""
    pending, seen = list(terms)[::-1], set()
    while pending:
        term = pending.pop()
        if term in seen:
            continue
        seen.add(term)
        if isinstance(term, (lang.Def, lang.Opaque)):
            yield term
        else:
            pending += reversed(term.children)


def _printed(term: Named) -> str:
    *_, own = definitions([term])
    return own
