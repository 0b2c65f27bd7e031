"""Knots and links by name: from the tables, and torus links."""

import re
from typing import NamedTuple

from certify.knots.diagrams.diagram import MAX_CROSSINGS, check_size, from_pd
from certify.knots.errors import NotationError
from certify.knots.link import Link
from certify.knots.notations import braids, knotinfo, spherogram_links
from certify.knots.notations.codes import Code
from certify.knots.notations.two_bridge import KNOT_NAME, describe
from certify.knots.numerals import read as number

_INDEX = "([0-9]{1,12})"
# Other spellings, and the name that each stands for.
_SPELLINGS = (
    (r"(?i)(the )?unknot|Knot[\[(]0,1[\])]", "0_1"),
    (rf"Knot[\[(]{_INDEX},{_INDEX}[\])]", r"\1_\2"),
    (rf"Knot[\[(]{_INDEX},Alternating,{_INDEX}[\])]", r"\1a_\2"),
    (rf"Knot[\[(]{_INDEX},NonAlternating,{_INDEX}[\])]", r"\1n_\2"),
    (rf"Link[\[(]{_INDEX},Alternating,{_INDEX}[\])]", r"L\1a\2"),
    (rf"Link[\[(]{_INDEX},NonAlternating,{_INDEX}[\])]", r"L\1n\2"),
    (r"""(?:Knot|Link)[\[(]["'](.*)["'][\])]""", r"\1"),
    (r"(L[0-9an_]+) ([01])", r"\1{\2}"),  # `plain` takes the braces of L2a1{0} for LaTeX's
    (rf"{_INDEX}_{_INDEX}\^([0-9])", r"\1^\3_\2"),
)


class Named(NamedTuple):
    name: str | None
    code: Code | None  # None for a 2-bridge link with too many crossings to draw
    link: Link | None = None  # if it is known without looking at the diagram


def read(text: str) -> Named | None:
    """None if the text is no name."""
    if not re.match(r"[0-9]+[_^an]|[KL][0-9]|Knot|Link|[TtUu]", text):
        return None
    text = re.sub(" ?; ?", ",", text)  # LinkInfo exports L6a4{0;0}
    for pattern, name in _SPELLINGS:
        if found := re.fullmatch(pattern, text):
            text = found.expand(name)
    if found := re.fullmatch(r"(?:T|TorusKnot)[\[(_]\(?(-?[0-9]+),(-?[0-9]+)[\])]?", text):
        return _torus(number(found[1]), number(found[2]))
    if found := re.fullmatch(KNOT_NAME, text):
        return _knot(int(found[1]), found[2] or "", int(found[3]))
    if found := re.fullmatch(rf"L([0-9]{{1,3}})([an])_?{_INDEX} ?(\{{[01](?:,[01])*\}})?", text):
        name = f"L{int(found[1])}{found[2]}{int(found[3])}"
        if int(found[1]) > knotinfo.LINK_CROSSINGS:
            return _beyond_the_tables(name)
        return _link(name + (found[4] or ""), int(found[1]))
    if found := re.fullmatch(rf"([0-9])\^[0-9]_{_INDEX}", text):
        return _link(text, int(found[1]))
    return None


def _knot(crossings: int, letter: str, index: int) -> Named:
    if letter and crossings > knotinfo.KNOT_CROSSINGS:
        return _beyond_the_tables(f"K{crossings}{letter}{index}")
    if (crossings, index) == (0, 1):
        return Named("0_1", Code(from_pd([], loops=1)))
    row = knotinfo.look_up("knot", f"{crossings}{letter}_{index}", crossings)
    code = Code(from_pd(row.pd), ("The diagram is from KnotInfo.",))
    return Named(row.name, code._replace(pd=row.pd), describe(row.name) if row.fraction else None)


def _link(name: str, crossings: int) -> Named:
    row = knotinfo.look_up("link", name, crossings)
    code = Code(from_pd(row.pd), ("The diagram is from LinkInfo.",), row.pd)
    return Named(row.unoriented_name, code)


def _beyond_the_tables(name: str) -> Named:
    rows = spherogram_links.named(name)
    if rows is None:
        raise NotationError(f"{name} is in none of the tables of KnotInfo, LinkInfo and spherogram")
    return Named(name, Code(from_pd(rows), ("The diagram is from spherogram.",), rows))


def _torus(p: int, q: int) -> Named:
    """The closure of (1, 2, ..., p - 1)^q, for the smaller number as p."""
    if p == q == 0:
        raise NotationError("T(0,0) is not a link")
    sign = -1 if (p < 0) != (q < 0) else 1
    strands, turns = sorted((abs(p), abs(q)))
    if strands == 0:
        return Named(None, Code(braids.closure([], turns)))
    if strands == 2 and turns > MAX_CROSSINGS:
        return Named(None, None, Link(sign % turns, turns))
    check_size((strands - 1) * turns)
    turn = [sign * generator for generator in range(1, strands)]
    return Named(None, Code(braids.closure(turn * turns if turn else [])))
