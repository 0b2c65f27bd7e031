"""The spellings of PD codes, DT codes, Gauss codes and braid words."""

import json
import re
from collections.abc import Callable
from itertools import chain
from typing import Any, NamedTuple

from certify.knots.diagrams.diagram import Diagram, from_pd
from certify.knots.errors import NotationError, brief
from certify.knots.notations import braids, spherogram_links
from certify.knots.notations.gauss import from_dt, from_gauss
from certify.knots.notations.pasted import characters, plain

_PREFIX = re.compile(r"(pd|dt|gauss|braid|br)(?:[ _]?(?:code|word))?\s*(?:[:=]|(?=[\[({\s]))", re.I)
_BRACKETS = str.maketrans("{}()", "[][]")
_LISTS = re.compile(r"[\[({]\s*[\[({]\s*[-+0-9][^^]*[\])}]\s*[\])}]")
_LATEX_LIST = r"\[(?:\{\s*[-+]?[0-9]+\s*\}|[^\[\]{}()])*\]"  # such as [{4},{-2}], which is flat
_STRAY, _LONG_NUMBER = re.compile(r"[^-+0-9\s,()\[\]{}]"), re.compile("[0-9][0-9]{18}")
_NO_MIRROR = "A {} code does not tell a link from its mirror image."


class Code(NamedTuple):
    diagram: Diagram
    notes: tuple[str, ...] = ()
    pd: list[list[int]] | None = None  # the PD code as it was given


def read(text: str, notation: str | None = None) -> Code | None:
    """The diagram, or None if the text is no code. `notation` is that of a text with no prefix."""
    text = characters(text).strip().rstrip(".,; ")  # the punctuation of a sentence or a list
    if found := _PREFIX.match(text):
        notation = "braid" if found[1].lower() == "br" else found[1].lower()
        text = text[found.end() :].strip()
    if notation and text:
        return _READERS[notation](text)
    if _LISTS.fullmatch(text) and not re.fullmatch(_LATEX_LIST, text):
        return _lists(text)
    if re.match(r"[\[({]?\s*X[pm]?\s*[\[({_0-9]", text):
        return _pd(text)
    if re.match(r"[\[(\s]*(σ|\\sigma|s_?\{?[0-9]+\}?[\s*]*[s^⁻²³⁴-⁹])|\{\s*[0-9]+\s*,\s*\{", text):
        return _braid(text)
    if re.match(r"[OU][0-9]+[-+]?[\s,]*[OU][0-9]", text):
        return _gauss(text)
    if re.fullmatch(r"[A-Za-z]{3,}(\.[01]+)?", text) and _letters(text):
        return _dt(text)
    return None


def other_readings(text: str) -> dict[str, str]:
    """For a bare list of integers: each code that it also is, and how to ask for that."""
    found = re.fullmatch(r"[\[({]?((?:-?[0-9]{1,9}[ ,])+-?[0-9]{1,9})[\])}]?", plain(text))
    if not found:
        return {}
    entries = [int(entry) for entry in re.split("[ ,]", found[1])]
    body = ",".join(map(str, entries)) if len(found[1]) <= 40 else "..."
    code = [entries]
    if text.count("{") == len(entries):  # LinkInfo's [{4}, {2}] has a component for each entry
        code, body = [[entry] for entry in entries], f"{{{body.replace(',', '},{')}}}"
    readings = {}
    for kind, prefix, draw in (("DT code", "DT", from_dt), ("Gauss code", "Gauss", from_gauss)):
        try:
            draw(code)
        except NotationError:
            continue
        readings[kind] = f"{prefix}[{body}]"
    generators = set(map(abs, entries))
    if 0 not in generators and len(generators) == max(generators):  # or its closure is split
        readings["braid word"] = f"braid[{body}]"
    return readings


def _numbers(text: str, kind: str) -> list[Any]:
    """Nested lists of integers, with brackets of any shape and commas or spaces."""
    if fault := _STRAY.search(text) or _LONG_NUMBER.search(text):
        raise NotationError(f"cannot read the {kind} from '{brief(text[fault.start() :])}' on")
    text = text.translate(_BRACKETS)
    try:
        try:
            return list(json.loads(f"[{text}]"))
        except ValueError:
            text = re.sub(r"(?<=[0-9\]])\s+(?=[-+0-9\[])|(?<=\])(?=\[)", ",", text)
            text = re.sub(r"(?<![0-9])(\+|0+)(?=[0-9])|,(?=\s*\])|\s", "", text)
            return list(json.loads(f"[{text}]"))
    except (ValueError, RecursionError):
        cause = "an entry or a comma is missing or out of place"
        if text.count("[") != text.count("]"):
            cause = "its brackets do not match"
        raise NotationError(f"cannot read the {kind}: {cause}") from None


def _rows(value: list[Any], kind: str) -> list[list[int]]:
    """A list of lists of integers. Spare brackets are dropped, and a flat list is one row."""
    while len(value) == 1 and isinstance(value[0], list):
        value = value[0]
    if list not in set(map(type, value)):
        return [value]
    if set(map(type, value)) != {list} or list in set(map(type, chain.from_iterable(value))):
        raise NotationError(f"cannot read the {kind}: it must be a list of lists of integers")
    return value


def _lists(text: str) -> Code:
    """Lists in a list, with no prefix. What is valid in one notation is valid in no other."""
    rows = _rows(_numbers(text, "code"), "code")
    labels = list(chain.from_iterable(rows))
    if len(set(labels)) < len(labels) and min(labels) >= 0:
        return Code(from_pd(rows), pd=rows)
    if all(label % 2 == 0 for label in labels):
        return _dt(text)
    if min(labels) < 0 and len(set(labels)) == len(labels):
        return _gauss(text)
    if all(len(row) == 4 for row in rows):
        return Code(from_pd(rows), pd=rows)
    raise NotationError(
        f"{brief(text)} is no PD, DT or Gauss code; "
        "put PD, DT, Gauss or braid before it to say what it should be"
    )


def _pd(text: str) -> Code:
    text, loops = re.subn(r"Loop\[\s*[0-9]+\s*\]\s*,?", "", text)
    # The Knot Atlas prints X1425 and X10,6,11,5, with the labels as a subscript.
    text = re.sub(r"X_?\{?([0-9])([0-9])([0-9])([0-9])(?![0-9]|,[0-9])\}?", r"[\1,\2,\3,\4]", text)
    text = re.sub(r"X_?([0-9]+(?:,[0-9]+)*)", r"[\1]", text)
    rows = _rows(_numbers(re.sub(r"X[pm_]?\s*(?=[\[({])", "", text), "PD code"), "PD code")
    if rows == [[]]:
        return Code(from_pd([], loops or 1))
    return Code(from_pd(rows, loops), pd=rows)


def _dt(text: str) -> Code:
    if found := re.fullmatch(r"[\[(]?\s*([0-9][0-9+-]*[A-Za-z][A-Za-z0-9+-]*)\s*[\])]?", text):
        return Code(from_pd(spherogram_links.decoded(found[1])))
    if found := re.fullmatch(r"[\[(]?\s*([A-Za-z]+)(?:\.[01]+)?\s*[\])]?", text):
        rows = _letters(found[1])
        if not rows:
            raise NotationError(
                f"the DT code is not consistent: {brief(found[1])} must have each of the first "
                "letters of the alphabet once, with or without SnapPy's header before them"
            )
    else:
        # SnapPy may add a 0 or 1 for each crossing, to fix the mirror image.
        text = re.sub(r"(?<=[\])]),\s*\[[01](?:,\s*[01])*\]", "", text)
        rows = _rows(_numbers(text, "DT code"), "DT code")
    return Code(from_dt(rows), (_NO_MIRROR.format("DT"),))


def _letters(text: str) -> list[list[int]] | None:
    """An alphabetic DT code: a is 2, B is -4. SnapPy puts the sizes of its parts first."""
    letters = text.partition(".")[0]
    ranks = [ord(letter) - ord("a") + 1 for letter in letters.lower()]
    entries = [2 * n if c.islower() else -2 * n for c, n in zip(letters, ranks, strict=True)]
    if sorted(ranks) == list(range(1, len(ranks) + 1)):
        return [entries]
    crossings, components = ranks[:2] if len(ranks) > 1 else (0, 0)
    sizes, body = ranks[2 : 2 + components], ranks[2 + components :]
    if not body or sum(sizes) != crossings or sorted(body) != list(range(1, crossings + 1)):
        return None
    rest = iter(entries[2 + components :])
    return [[next(rest) for _ in range(size)] for size in sizes]


def _gauss(text: str) -> Code:
    signed = re.findall(r"[OU]([0-9]{1,18})([-+]?)", text)
    signs = {int(label): int(f"{sign}1") for label, sign in signed if sign}
    if signs and any(not sign or signs[int(label)] != int(f"{sign}1") for label, sign in signed):
        raise NotationError(
            "the Gauss code is not consistent: both passes of each crossing must have the same sign"
        )
    text = re.sub(r"([OU])([0-9]+)[-+]?", lambda f: f" {'-' * (f[1] == 'U')}{f[2]} ", text)
    rows = _rows(_numbers(text, "Gauss code"), "Gauss code")
    labels = list(chain.from_iterable(rows))
    if signs and signs.keys() >= set(map(abs, labels)):
        return Code(from_gauss(rows, signs))
    notes: tuple[str, ...] = (_NO_MIRROR.format("Gauss"),)
    if labels and min(labels) > 0 and not signed and len(rows) == 1:
        rows = [_alternating(labels)]
        notes += ("The code has no signs, so the diagram was taken to be alternating.",)
    return Code(from_gauss(rows), notes)


def _alternating(labels: list[int]) -> list[int]:
    """Over and under in turn. A plane curve meets a crossing once at an odd place."""
    first_place: dict[int, int] = {}
    for place, label in enumerate(labels):
        between = place - first_place.setdefault(label, place) - 1
        if between > 0 and between % 2:
            raise NotationError(
                f"the code is not planar: an odd number of passes lie between those of {label}"
            )
    return [-label if place % 2 else label for place, label in enumerate(labels)]


def _braid(text: str) -> Code:
    if found := re.fullmatch(r"[\[({]\s*([0-9]{1,18})\s*,\s*([\[{][^\[{]*)[\])}]", text):
        return Code(braids.closure(braids.word(found[2]), int(found[1])))
    if found := re.fullmatch(r"\[\s*(\[[^\[\]]*\])\s*,\s*\[[^\[\]]*\]\s*\]", text):
        note = "Of the two braids, which KnotInfo gives for some knots, the first was read."
        return Code(braids.closure(braids.word(found[1])), (note,))
    return Code(braids.closure(braids.word(text)))


_READERS: dict[str, Callable[[str], Code]] = {
    "pd": _pd,
    "dt": _dt,
    "gauss": _gauss,
    "braid": _braid,
}
NOTATIONS = tuple(_READERS)
