"""The spellings of PD codes, DT codes, Gauss codes and braid words."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from itertools import chain
from string import ascii_lowercase
from typing import Any, NamedTuple

from certify.knots.diagrams.diagram import Diagram, from_pd
from certify.knots.errors import NotationError, brief
from certify.knots.notations import braids, spherogram_links
from certify.knots.notations.gauss import alternating, from_dt, from_gauss
from certify.knots.notations.pasted import characters, plain

_PREFIX = re.compile(r"(pd|dt|gauss|braid|br)(?:[ _]?(?:code|word))?\s*(?:[:=]|(?=[\[({\s]))", re.I)
_BRACKETS = str.maketrans("{}()", "[][]")
_LISTS = re.compile(r"[\[({]\s*[\[({]\s*[-+0-9][^^]*[\])}]\s*[\])}]")
_LATEX_LIST = r"\[(?:\{\s*[-+]?[0-9]+\s*\}|[^\[\]{}()])*\]"  # such as [{4},{-2}], which is flat
_STRAY, _LONG_NUMBER = re.compile(r"[^-+0-9\s,()\[\]{}]"), re.compile("[0-9][0-9]{18}")
_SIGNS_AFTER = r"\[\s*(\[\s*\[.*\]\s*\])\s*,\s*\[([-+1,\s]*)\]\s*\]"  # Sage's oriented Gauss code
_FLIPS = r"(?<=[\])]),\s*\[((?:[01]|True|False)(?:,\s*(?:[01]|True|False))*)\]"
_NO_MIRROR = "A {} code does not tell a link from its mirror image."


class Code(NamedTuple):
    diagram: Diagram
    notes: tuple[str, ...] = ()
    pd: list[list[int]] | None = None  # the PD code as it was given


def read(text: str, notation: str | None = None) -> Code | None:
    """The diagram, or None if the text is no code. `notation` is that of a text with no prefix."""
    text = characters(text).strip().rstrip(".,; ")  # the punctuation of a sentence or a list
    text = text.replace(";", ",")  # KnotInfo exports its codes with semicolons
    if found := _PREFIX.match(text):
        notation = "braid" if found[1].lower() == "br" else found[1].lower()
        text = text[found.end() :].strip()
    elif notation == "braid" and re.fullmatch(r"[A-Za-z\s,]+", text):
        _refuse_a_word(text)
    if notation in _READERS and text:
        return _READERS[notation](text)
    if re.fullmatch(_SIGNS_AFTER, text, re.DOTALL):
        return _gauss(text)
    if _LISTS.fullmatch(text) and not re.fullmatch(_LATEX_LIST, text):
        return _lists(text)
    if re.match(r"[\[({]?\s*X[pm]?\s*[\[({_0-9]", text):
        return _pd(text)
    if re.match(r"[\[(\s]*(σ|\\sigma|s_?\{?[0-9]+\}?[\s*]*[s^⁻²³⁴-⁹])|\{\s*[0-9]+\s*,\s*\{", text):
        return _braid(text)
    if re.match(r"[OU][0-9]+[-+]?[\s,]*[OU][0-9]|[0-9]+[-+][ac]?\s*,|[0-9]+[-+][ac]", text):
        return _gauss(text)
    if re.fullmatch(r"[A-Za-z]{3,}(\.[01]+)?", text) and _letters(text):
        return _dt(text)
    return None


def _refuse_a_word(text: str) -> None:
    """Bare letters are a braid only if they use each generator, so that `none` is no braid."""
    used = set(filter(str.isalpha, text.lower()))
    if skipped := set(ascii_lowercase[: len(used)]) - used:
        raise NotationError(
            f"'{brief(text)}' is a word and no braid, since it skips the generator {min(skipped)}; "
            "for a split braid, write braid[...] around it"
        )


class Reading(NamedTuple):
    notation: str
    kind: str  # such as "DT code"
    spelling: str  # how to ask for it


def other_readings(text: str) -> list[Reading]:
    """For a bare list of integers: each code that it also is."""
    tidy = plain(text.replace(";", ","))
    found = re.fullmatch(r"[\[({]?((?:-?[0-9]{1,9}[ ,])+-?[0-9]{1,9})[\])}]?", tidy)
    if not found:
        return []
    entries = [int(entry) for entry in re.split("[ ,]", found[1])]
    body = ",".join(map(str, entries)) if len(found[1]) <= 40 else "..."
    code = [entries]
    if text.count("{") == len(entries):  # LinkInfo's [{4}, {2}] has a component for each entry
        code, body = [[entry] for entry in entries], f"{{{body.replace(',', '},{')}}}"
    readings = []
    for kind, prefix, draw in (("DT code", "DT", from_dt), ("Gauss code", "Gauss", from_gauss)):
        try:
            draw(code)
        except NotationError:
            continue
        readings.append(Reading(prefix.lower(), kind, f"{prefix}[{body}]"))
    generators = set(map(abs, entries))
    if 0 not in generators and len(generators) == max(generators):  # or its closure is split
        readings.append(Reading("braid", "braid word", f"braid[{body}]"))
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
    if found := re.fullmatch(r"[\[(]?\s*([A-Za-z]+)(?:\.([01]+))?\s*[\])]?", text):
        rows, flips = _letters(found[1]), [bit == "1" for bit in found[2] or ""]
        if not rows:
            raise NotationError(
                f"the DT code is not consistent: {brief(found[1])} must have each of the first "
                "letters of the alphabet once, with or without SnapPy's header before them"
            )
    else:
        bits = re.search(_FLIPS, text)
        flips = [bit.strip() in ("1", "True") for bit in bits[1].split(",")] if bits else []
        rows = _rows(_numbers(re.sub(_FLIPS, "", text), "DT code"), "DT code")
    if flips and len(flips) == sum(map(len, rows)):
        with suppress(NotationError):
            return Code(from_dt(rows, flips))
    ignored = ("The flip bits fit no diagram in the plane, and were ignored.",) if flips else ()
    return Code(from_dt(rows), (*ignored, _NO_MIRROR.format("DT")))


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
    if oriented := re.fullmatch(_SIGNS_AFTER, text, re.DOTALL):
        return _oriented_gauss(oriented[1], oriented[2])
    if re.match(r"[\[({]?\s*[0-9]+[-+](?![0-9])", text):
        text = _from_pyknotid(text)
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
    if labels and min(labels) > 0 and not signed:
        rows = alternating(rows)
        notes += ("The code has no signs, so the diagram was taken to be alternating.",)
    return Code(from_gauss(rows), notes)


def _oriented_gauss(passes: str, signs: str) -> Code:
    rows = _rows(_numbers(passes, "Gauss code"), "Gauss code")
    labels = sorted(set(map(abs, chain.from_iterable(rows))))
    listed = _numbers(signs, "Gauss code")
    if len(listed) != len(labels) or not set(listed) <= {1, -1}:
        raise NotationError(
            f"the Gauss code is not consistent: its {len(labels)} crossings need a sign each, "
            "1 or -1, in the second list"
        )
    return Code(from_gauss(rows, dict(zip(labels, listed, strict=True))))


def _from_pyknotid(text: str) -> str:
    """`1+c,2-a` is `O1+,U2-`. A space with no comma starts the next component."""

    def respelled(visit: re.Match[str]) -> str:
        sign = {"c": "+", "a": "-", "": ""}[visit[3]]
        return f"{'O' if visit[2] == '+' else 'U'}{visit[1]}{sign}"

    components = re.sub(r"\s*,\s*", ",", text.strip("[](){}")).split()
    if not any("," in component for component in components):
        components = [",".join(components)]
    return re.sub(r"([0-9]+)([-+])([ac]?)", respelled, f"[{'],['.join(components)}]")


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
