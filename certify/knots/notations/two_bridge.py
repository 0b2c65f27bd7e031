"""The notations for a 2-bridge knot or link.

Conventions differ, and a wrong guess gives the invariants of another knot. So a text with two
likely readings is refused, and where one reading is preferred a note says which.
"""

import re
from dataclasses import replace
from math import gcd

from certify.knots.errors import NotationError, brief
from certify.knots.expansions import Run, Runs, value
from certify.knots.link import Link
from certify.knots.notations import knotinfo
from certify.knots.notations.pasted import plain
from certify.knots.numerals import ratio, read, write

_MAX_LENGTH = 1_000_000

KNOT_NAME = r"K?([0-9]{1,3})(?:([an])_?|_)([0-9]{1,12})"
_INTEGER = r"[-+]?[0-9]+"
_FRACTION = rf"({_INTEGER})/({_INTEGER})"
_PATTERN = (
    r"\\(?:bar|overline|[lhc]?dots|[gl]eq?)|\. ?\. ?\.|[0-9]\^?\[[a-z]|\(c\)$"
    r"|[<>\u0304\u0305\u2026\u22ef\u2264\u2265]"
)
_EXAMPLES = (
    "write a fraction (23/85), a continued fraction ([4,4,2,2,3]_- or [3,1,2,3,2]_+), "
    "Schubert's b(85,23), Conway's C(2,1,1,2), a name (7_4, L6a4, T(2,5)), "
    "a symbol ([3;3;2], P(3,3,2), K(1/3;1/3;1/2)), "
    "or a diagram (PD[X[1,5,2,4],...], DT[4,6,2], Gauss[1,-2,3,-1,2,-3], braid[1,-2,1,-2])"
)


def describe(text: str) -> Link:
    """The 2-bridge link that `text` names; raises NotationError if there is not exactly one."""
    check_length(text)
    text = plain(text)
    link = _read(text)
    if text.startswith(("K(", "K[")) and link.components == 2:
        return _noted(link, "The determinant is even, so this is a link and not a knot.")
    return link


def declared(text: str, notation: str | None) -> Link | None:
    """A bare list that is said to be KnotInfo's pair, or Conway notation; None for other texts."""
    bare = re.fullmatch(r"[\[({]?([-+0-9][-+0-9 ,;]*)[\])}]?", plain(text))
    if bare and notation == "two-bridge":
        pair = re.fullmatch(rf"({_INTEGER}) ?[ ,;] ?({_INTEGER})", bare[1])
        return _schubert(read(pair[1]), read(pair[2])) if pair else None
    if bare and notation == "conway":
        return _digits(bare[1]) if re.fullmatch("[0-9]{2,}", bare[1]) else _listed(bare[1])
    return None


def check_length(text: str) -> None:
    if len(text) > _MAX_LENGTH:
        raise NotationError(f"the text is longer than {_MAX_LENGTH:,} characters")


def _read(text: str) -> Link:
    if found := re.fullmatch(_FRACTION, text) or re.fullmatch(rf"[KL]?\({_FRACTION}\)", text):
        return _fraction(read(found[1]), read(found[2]))
    if found := re.fullmatch(rf"[bBsS]\(({_INTEGER}),({_INTEGER})\)", text):
        return _schubert(read(found[1]), read(found[2]))
    if found := re.fullmatch(KNOT_NAME, text):
        return _named(int(found[1]), found[2] or "", int(found[3]))
    if re.search(_PATTERN, text):
        raise NotationError(
            f"{brief(text)} is a pattern for many tuples, not one knot or link: "
            "give every entry and the length of every run, as in [4,2^[10],3]_-"
        )
    if found := re.fullmatch(r"[KL]?\[(.*)\]_?([-+])", text):
        return _continued(found[1], found[2])
    if found := re.fullmatch(r"[KL]\[(.*)\]", text):
        return _continued(found[1], "+")
    if found := re.fullmatch(r"\[(.*)\]", text):
        return _bracketed(found[1])
    if found := re.fullmatch(r"C\((.*)\)", text) or re.fullmatch(r"C\[(.*)\]", text):
        if re.fullmatch(r"[1-9][0-9]{2,}|[2-9][0-9]", found[1]):
            raise _digits_or_number(text, found[1])
        return _continued(found[1], "+")
    raise NotationError(_unreadable(text))


def _unreadable(text: str) -> str:
    shown = brief(text)
    if not text:
        return f"no knot or link was given: {_EXAMPLES}"
    if found := re.fullmatch(rf"[KL]\(({_INTEGER}),({_INTEGER})\)", text):
        a, b = brief(found[1]), brief(found[2])
        return (
            f"{shown} is ambiguous: write b({a},{b}) if the determinant is {a}, "
            f"or {a}/{b} if it is {b}"
        )
    if found := re.fullmatch(rf"\(?({_INTEGER}(?:[ ,]{_INTEGER})*)\)?", text):
        entries = brief(found[1])
        return (
            f"{shown} does not say which notation it is in: write [{entries}]_- for a "
            f"subtractive form, [{entries}] for Conway notation, "
            + f"[{entries.replace(',', ';')}] for Conway's commas, " * (entries.count(",") > 1)
            + "or a fraction such as 23/85"
        )
    return f"cannot read '{shown}' as a knot or link: {_EXAMPLES}"


def _noted(link: Link, note: str) -> Link:
    return replace(link, notes=(note, *link.notes))


def _link(p: int, q: int) -> Link:
    """L(p/q) for coprime p and q of any sign and size."""
    if q < 0:
        p, q = -p, -q
    if q <= 1:
        trivial = "the unknot" if q else "the unlink of two components"
        raise NotationError(
            f"the fraction {brief(ratio(p, q))} has denominator {q}, so it gives {trivial}; "
            "the formulas need a determinant (the denominator) of at least 2"
        )
    if 0 < p < q:
        return Link(p, q)
    note = (
        f"{brief(ratio(p, q))} gives the same link as {brief(ratio(p % q, q))}: "
        "the numerator counts modulo the denominator."
    )
    return Link(p % q, q, notes=(note,))


def _fraction(p: int, q: int) -> Link:
    divisor = gcd(p, q)
    if divisor == 0:
        raise NotationError("0/0 is not a fraction")
    top, bottom = p // divisor, q // divisor
    hint = ""
    if abs(top) > abs(bottom) > 0:
        flipped = ratio(bottom if top > 0 else -bottom, abs(top))
        hint = f"If the determinant is meant to be {brief(write(abs(top)))}, write {brief(flipped)}"
    try:
        link = _link(top, bottom)
    except NotationError as error:
        raise NotationError(f"{error}. {hint}" if hint else str(error)) from None
    if divisor > 1:
        link = _noted(link, f"{brief(ratio(p, q))} was reduced to {brief(ratio(top, bottom))}.")
    return replace(link, notes=(*link.notes, f"{hint}.")) if hint else link


def _schubert(q: int, p: int) -> Link:
    if gcd(p, q) != 1:
        raise NotationError(
            f"the two numbers of Schubert's form must be coprime, and {brief(write(q))} and "
            f"{brief(write(p))} are not"
        )
    return _link(p, q)


def _named(crossings: int, letter: str, index: int) -> Link:
    if (crossings, index) == (0, 1):
        raise NotationError("0_1 is the unknot; the formulas need a non-trivial knot or link")
    name = f"{crossings}{letter}_{index}"
    row = knotinfo.look_up("knot", name, crossings)
    if row.fraction is None:
        raise NotationError(f"{name} is not a 2-bridge knot, according to KnotInfo")
    note = "The fraction is from KnotInfo. A name does not tell a knot from its mirror image."
    return replace(_noted(_link(*row.fraction), note), name=row.name)


def _entries(body: str) -> Runs:
    runs = []
    for item in re.split("[ ,]", body):
        found = re.fullmatch(rf"({_INTEGER})(?:\^?\[([0-9]+)\])?", item)  # a PDF drops the ^
        if not found:
            fault = f"'{brief(item)}' is not an entry" if item else "an entry is missing"
            raise NotationError(
                f"{fault} in [{brief(body)}]: entries are integers or runs such as 2^[10], "
                "with commas or spaces between them"
            )
        runs.append(Run(read(found[1]), read(found[2] or "1")))
    return tuple(runs)


def _continued(body: str, sign: str) -> Link:
    """A continued fraction. Conway notation lists the entries of an additive one."""
    link = _link(*value(_entries(body), 1 if sign == "+" else -1))
    if re.fullmatch("[1-9]{2,12}", body):
        several = f"[{','.join(body)}]_{sign}"
        return _noted(link, f"{body} was read as one entry; for several, write {several}.")
    return link


def _bracketed(body: str) -> Link:
    """Brackets with no sign after them: KnotInfo's pair, or Conway notation."""
    if re.fullmatch("[0-9]{2,}", body):
        return _digits(body)
    if found := re.fullmatch("([0-9]+),([0-9]+)", body):
        q, p = read(found[1]), read(found[2])
        if 0 < p < q and gcd(p, q) == 1:
            return _pair(q, p)
    return _listed(body)


def _listed(body: str) -> Link:
    link = _continued(body, "+")
    if "," in body:
        note = "Read as an additive form (Conway notation); a subtractive form ends with ]_-."
        if body.count(",") > 1:
            note += f" For Conway's commas, write [{brief(body.replace(',', ';'))}]."
        return _noted(link, note)
    return link


def _pair(q: int, p: int) -> Link:
    """[q,p] is taken as KnotInfo's pair if that is a knot and C(q,p) is beyond the tables."""
    pair = brief(f"{write(q)},{write(p)}")
    schubert, conway = Link(p, q), Link(p, q * p + 1)
    if schubert.components == 1 and conway.crossings > knotinfo.KNOT_CROSSINGS:
        note = f"Read as KnotInfo's pair, b({pair}); for Conway notation, write C({pair})."
        return _noted(schubert, note)
    raise NotationError(
        f"[{pair}] is ambiguous. Write one of:\n"
        f"  b({pair}) for KnotInfo's pair, determinant first: {_summary(schubert)}\n"
        f"  C({pair}) for Conway notation: {_summary(conway)}"
    )


def _summary(link: Link) -> str:
    kind = "knot" if link.components == 1 else "link"
    shown = brief(ratio(link.p, link.q))
    if link.components == 1 and (name := knotinfo.name_of(link.p, link.q, link.crossings)):
        shown += f" ({name})"
    return f"the {kind} {shown}, with {brief(write(link.crossings))} crossings"


def _digits(digits: str) -> Link:
    """Conway notation without spaces, which in the tables has no 0, and no 1 at either end."""
    if re.fullmatch("1[0-9]", digits):
        return _continued(digits, "+")
    if not re.fullmatch("[2-9][1-9]*[2-9]", digits):
        raise _digits_or_number(f"[{digits}]", digits)
    entries = ",".join(digits)
    note = (
        f"Read as Conway notation, C({brief(entries)}); for one entry, write [{brief(digits)}]_+."
    )
    return _noted(_continued(entries, "+"), note)


def _digits_or_number(text: str, digits: str) -> NotationError:
    return NotationError(
        f"{brief(text)} is ambiguous. Write one of:\n"
        f"  C({brief(','.join(digits))}) if each digit is an entry\n"
        f"  [{brief(digits)}]_+ for a single entry"
    )
