"""Changes to a term for display, none of which changes what it means."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import Any

from certify.kernel.terms import lang
from certify.kernel.terms.lang import C
from certify.kernel.terms.rewriting import Sort
from certify.kernel.terms.schema import FIELD_SORTS
from certify.kernel.terms.term import Form, Term, Terms
from certify.syntax.printing import Printer
from certify.syntax.printing.conventions import free

_NAMED = ("number", "statistic", "property", "family", "map", "sequence")


def renamed(term: Sort, sort: str, printer: Printer) -> Sort:
    """The term with each definition called what the printer calls it."""

    @cache
    def walk(term: Any, sort: str) -> Any:
        sort = sort.removesuffix("?")
        if isinstance(term, Terms):
            return Terms(*(walk(part, sort[:-1]) for part in term.fields))
        if not isinstance(term, Form):
            return term
        if isinstance(term, lang.Opaque):
            return lang.Opaque(printer.show(term, sort))
        if not isinstance(term, lang.Def):
            sorts = FIELD_SORTS[sort][type(term)]
            return type(term)(*map(walk, term.fields, sorts))
        if sort == "sequence" or (sort in _NAMED and not free(term)):
            return lang.Def(printer.show(term, sort), walk(term.body, sort))
        return walk(term.body, sort)

    result: Sort = walk(term, sort)
    return result


def abbreviated(assertion: lang.Assertion) -> tuple[lang.Assertion, str, lang.Number] | None:
    """The assertion with a letter for a quotient that keeps coming back, such as d = (c-1)/2."""
    parts = list(_parts(assertion))
    quotients = Counter(part for part in parts if isinstance(part, lang.Div) and _is_quotient(part))
    taken = {word for part in parts for word in part.fields if type(word) is str}
    letter = next((letter for letter in "dhk" if letter not in taken), None)
    if not quotients or max(quotients.values()) < 3 or letter is None:
        return None
    quotient, variable = quotients.most_common(1)[0][0], lang.Var(letter)

    @cache
    def walk(term: Any) -> Any:
        if term is quotient:
            return variable
        return term.rebuilt(walk) if isinstance(term, Term) and not _is_closed(term) else term

    return walk(assertion), letter, quotient


def _is_closed(term: Term) -> bool:
    """Whether the c of the claim stays outside this term."""
    return isinstance(term, (lang.Def, lang.Formula, lang.Recurrence, lang.Claim))


def _parts(term: Term) -> Iterator[Term]:
    yield term
    if not _is_closed(term):
        for part in term.children:
            yield from _parts(part)


def _is_quotient(term: Term) -> bool:
    match term:
        case lang.Div((lang.Add(c, lang.Int()) | lang.Sub(c, lang.Int())), lang.Int()) | lang.Div(
            c, lang.Int()
        ):
            return c is C
    return False
