"""What a reader needs beside some claims: their definitions, and what their notation means."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from textwrap import wrap
from typing import TYPE_CHECKING

from certify.kernel.terms import lang
from certify.kernel.terms.lang import TRUE
from certify.kernel.terms.term import Term
from certify.report.terminal.console import visible
from certify.report.terminal.folding import WIDTH
from certify.report.terminal.text import Paint

if TYPE_CHECKING:
    from certify.library.definitions import Entry

_MARGIN = 10


def definitions(entries: Sequence[Entry], width: int) -> list[str]:
    """Each on one line with its comment if that fits, and the shortest ones two to a line."""
    half, lines = width // 2, []
    meanings = Counter(entry.name for entry in entries)
    waiting = None  # the line that has room for a second
    for entry in entries:
        text, comment = _equation(entry), " ".join((entry.beside or entry.above).split())
        if meanings[entry.name] > 1 and entry.file:
            text += f"  (in {Path(entry.file).name})"
        if comment and len(text) + len(comment) <= width:
            text = f"{text:<{min(half - 2, width - len(comment))}}  # {comment}"
        text = visible(text)
        if len(text) > half - 2:
            lines.append(text)
        elif waiting is None:
            waiting = len(lines)
            lines.append(text)
        else:
            lines[waiting], waiting = f"{lines[waiting]:<{half}}{text}", None
    return lines


def _equation(entry: Entry) -> str:
    """The definition on one line, without its keyword unless that is all it says."""
    lines = [line.strip() for line in entry.text.split("\n")]
    if lines[0].endswith("{") and len(lines) > 2:  # the cases of a map
        lines = [lines[0], "; ".join(filter(None, lines[1:-1])), lines[-1]]
    text = " ".join(" ".join(lines).split())
    return text if isinstance(entry.term, lang.Opaque) else text.partition(" ")[2]


def notation(terms: Iterable[Term], width: int) -> list[str]:
    """A few words on each piece of notation in the terms that a paper would write otherwise."""
    seen: set[Term] = set()
    notes = dict.fromkeys(note for term in terms for note in _notes(term, seen))
    return wrap("; ".join(notes), width, break_on_hyphens=False)


def _notes(term: Term, seen: set[Term]) -> Iterator[str]:
    if term in seen or isinstance(term, lang.Def):
        return
    seen.add(term)
    match term:
        case lang.Select(family, lang.Ends()):
            yield "F[2 3] has the tuples of F that end with 2, 3"
            if _has_palindromes(family):
                yield "a palindrome's ending lies in its right half, middle included"
        case lang.Select(_, lang.Whole()):
            yield "F{2 3} has those that are 2, 3 as a whole"
        case lang.Test(condition):
            yield "_ is any entry" if condition is TRUE else ">=3 is any entry of at least 3"
        case lang.Run():
            yield "3^[m] is a run of m 3s"
        case lang.After() | lang.Compose():
            yield "s . f is s after f"
        case lang.Bijection(_, _, parts) if len(parts) > 1:
            yield "+ between sets is their disjoint union"
        case lang.Delta():
            yield "delta(a, b) is 1 if a = b, and else 0"
    for part in term.children:
        yield from _notes(part, seen)


def _has_palindromes(family: lang.Family) -> bool:
    match family:
        case lang.Def(_, wider) | (lang.Where(wider) | lang.Select(wider) | lang.Classes(wider)):
            return _has_palindromes(wider)
    return isinstance(family, lang.Palindromes)


def lines(entries: Sequence[Entry], terms: Iterable[Term], paint: Paint) -> list[str]:
    """The definitions after the word Where, and the notation of the terms after Notation."""
    width = WIDTH - _MARGIN
    sections = {"Where": definitions(entries, width), "Notation": notation(terms, width)}
    return [
        (" " * _MARGIN if index else paint("heading", title.ljust(_MARGIN))) + line
        for title, section in sections.items()
        for index, line in enumerate(section)
    ]
