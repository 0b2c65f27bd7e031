"""From a text in any notation to its answer.

The code for diagrams is imported where it is used, so that a fraction does not wait for it.
"""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from certify.knots.answer import Answer
from certify.knots.errors import NotationError
from certify.knots.link import Link
from certify.knots.notations import knotinfo
from certify.knots.notations.pasted import plain
from certify.knots.notations.two_bridge import check_length, declared, describe

if TYPE_CHECKING:
    from certify.knots.notations.codes import Code

LIMIT = 5_000_000  # steps of the sweep


def calculate(text: str, notation: str | None = None, limit: int = LIMIT) -> Answer:
    """Raises NotationError if `text` does not give exactly one knot or link.

    `notation` is one of NOTATIONS, for a list that has no prefix.
    """
    check_length(text)
    if not text.strip() or _plainly_two_bridge(text):
        return _of_link(describe(text))
    from certify.knots.notations import codes, names, symbols

    if code := _code(text, notation):
        return of_code(code, limit)
    if named := names.read(plain(text)):
        if named.code:
            answer = of_code(named.code, limit, named.link)
            return replace(answer, name=named.name or answer.name)
        return Answer(link=named.link)
    if notation == "two-bridge" and (link := declared(text, notation)):
        return _of_link(link)
    readings = codes.other_readings(text) if notation in (None, "two-bridge") else []
    if len(readings) == 1 and text.lstrip().startswith("{"):  # Conway notation has no braces
        answer = calculate(text, readings[0].notation, limit)
        return replace(answer, warning=f"Read as a {readings[0].kind}, {readings[0].spelling}.")
    others = " and ".join(f"a {other.kind} (write {other.spelling})" for other in readings)
    try:
        if code := symbols.read(text, notation):
            answer = of_code(code, limit)
        else:
            answer = _of_link(declared(text, notation) or describe(text))
    except NotationError as error:
        if not others:
            raise
        raise NotationError(f"this list may be {others}.\nAs it stands, {error}") from None
    if others:
        return replace(answer, warning=f"Read as Conway notation. This list is also {others}.")
    return answer


def _code(text: str, notation: str | None) -> Code | None:
    """A text that is both a code and a symbol of Conway's is the code, unless it is declared."""
    from certify.knots.notations import codes, symbols

    if notation == "conway" and re.match(r"[\[(\s]*\(", text):
        return None
    try:
        return codes.read(text, notation)
    except NotationError:
        if notation is None and symbols.resembles_a_code(text):
            return None
        raise


def _plainly_two_bridge(text: str) -> bool:
    if "/" in text:
        return not re.search("[,;]", text.rstrip(",;. "))  # or it is a Montesinos symbol
    return text.endswith(("]_-", "]_+")) or text.startswith(("b(", "C(", "S("))


def of_code(code: Code, limit: int, link: Link | None = None) -> Answer:
    """`link` is the 2-bridge link of the diagram, where a table gives it."""
    from certify.knots.study import Study

    study = Study(code, limit)
    link = link or study.two_bridge()
    return Answer(_of_link(link).name if link else None, link, study, code.notes)


def _of_link(link: Link) -> Answer:
    return Answer(link.name or knotinfo.name_of(link.p, link.q, link.crossings), link)
