"""Terms to text that parses back to the same terms. Standard library only."""

from __future__ import annotations

from collections.abc import Iterable

from certify.kernel.terms.term import Term
from certify.syntax.printing.printer import Printer

__all__ = ["Printer", "definitions", "show"]


def show(term: Term, sort: str, among: Iterable[Term] = ()) -> str:
    """The text of a term of any sort of the schema.

    Beside `definitions(terms)`, pass `among=terms`: two definitions may have one name, and only
    then are they told apart in the same way. A `Printer` does both.
    """
    return Printer(among).show(term, sort)


def definitions(terms: Iterable[Term]) -> list[str]:
    """The text of each definition that the terms use, before its first use."""
    return Printer(terms).definitions()
