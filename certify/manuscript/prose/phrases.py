r"""The conditions in a sentence, such as "for all odd $c \ge 5$".

A sentence is matched as a string of codes, one for each item. A word is its own code, in lower
case. The others are:

    F  a formula         C  a condition: $c \ge 5$     B  a name for a number: $d = (c-1)/2$
    T  a table           M  $\mathbf b \in K(c)$       L  $c \to \infty$
    V  a letter          N  a numeral                  D  dots            X  any other mathematics
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from certify.manuscript.formulas import Unread
from certify.manuscript.mathematics.names import Names, key
from certify.manuscript.mathematics.relations import is_to_infinity
from certify.manuscript.prose.displays import has_verb
from certify.manuscript.prose.items import Item, Piece, Table
from certify.manuscript.tex import commands
from certify.manuscript.tex.atoms import DIGIT, LETTER, SYMBOL, Atom, spelling, split, walk
from certify.manuscript.tex.tokens import Token

NAMING = "let|set|put|write|writing|setting|putting|define|denote|denoting|where|with"
_CUES = f"(?:for|if|when|whenever|provided|assume|assuming|suppose|given|fix|at|{NAMING})(?: that)?"
_ALL = ("all", "every", "each", "any")
_FIELDS = {"real": "R", "reals": "R", "rational": "Q", "complex": "C"}
_ADJECTIVES = "odd|even|positive|nonnegative|non - negative|integers?|natural|numbers?|fixed|"
_ADJECTIVES += "|".join(_FIELDS)
_AN_ADVERB = "even (?:when|if|though|for|in|with|without) "
_BEFORE = f"(?:(?:{'|'.join(_ALL)}|an?|{_ADJECTIVES}|values of|crossing|sizes?) )*"
_MORE_VALUES = "(?:(?:, |and |or |, and |, or )[ND] )*"
_AFTER = f"(?:(?!{_AN_ADVERB})(?:is |be |are )?(?:an? )?(?:(?:{_ADJECTIVES}) )+)?"
_ONE = re.compile(f"{_BEFORE}(?:C {_MORE_VALUES}|[VBM] ){_AFTER}")
_JOINT = f"(?:, )?(?:(?:and|or|such that|with) )?(?:(?:{NAMING}|if) )?"
_PHRASE = re.compile(f"(?<![^ ])(?:(?P<cue>{_CUES}) )?{_ONE.pattern}(?:{_JOINT}{_ONE.pattern})*")
_CUED = re.compile(f"(?<![^ ])({_CUES}|[CVBM] (odd |even )?(,|and|, and)) $")
_SUBSTITUTION = re.compile("c:?=.*|.:?=[0-9]+[abd-z]([-+][0-9]+)?")
_SIMPLE = commands.RELATIONS | commands.names(
    r"+ - * / ( ) | , \frac \bmod \pmod \in \notin \not\in \{ \} \dots"
)


@dataclass(frozen=True, eq=False)
class Condition:
    """`kind` is `holds` for the atoms; `or` or `none` for the parts; `names` and `member` for
    atoms that give their first letter a meaning."""

    kind: str
    atoms: Sequence[Atom] = ()
    parts: tuple[tuple[Condition, ...], ...] = ()  # each of these is a conjunction

    @cached_property
    def letters(self) -> frozenset[str]:
        inner = (
            letter for part in self.parts for condition in part for letter in condition.letters
        )
        return frozenset([*(atom.text for atom in walk(self.atoms) if atom.kind == LETTER), *inner])

    @property
    def is_a_case(self) -> bool:
        """Whether it says more than where the range starts."""
        if self.kind == "names":  # `c = 2k` says that c is even; `d = (c-1)/2` only names a number
            return bool(_SUBSTITUTION.fullmatch(spelling(self.atoms)))
        relations = {atom.text for atom in self.atoms} & commands.VERBS
        return self.kind in ("holds", "or", "none") and not (relations and relations <= {">", ">="})


@dataclass(eq=False)
class Phrase:
    first: int  # the places of its first item and just past its last
    last: int
    cue: str
    conditions: list[Condition] = field(default_factory=list)
    # The letters of "for all $c$"; with a minus sign, those that are said to be integers.
    everywhere: list[str] = field(default_factory=list)
    flaw: str | None = None


class Wording:
    """The codes and phrases of some items."""

    def __init__(self, items: Sequence[Item], names: Names) -> None:
        self.items = items
        self.codes: list[str] = []
        for index, item in enumerate(items):
            self.codes.append(self._code(index, item, names))
        self.text = self.between(0, len(items))
        self.phrases = list(self._phrases()) if re.search("[CVBM]", self.text) else []

    def between(self, first: int, last: int | None = None) -> str:
        return " ".join([*self.codes[first:last], ""])

    def atoms(self, index: int) -> list[Atom]:
        item = self.items[index]
        if isinstance(item, Token):
            return _made(item.text if item.text.isdigit() else [item.text], item.start, item.end)
        return item.atoms if isinstance(item, Piece) else []

    def _code(self, index: int, item: Item, names: Names) -> str:
        if isinstance(item, Table):
            return "T"
        if isinstance(item, Token):
            return (
                "N" if item.text.isdigit() else "D" if item.text == r"\dots" else item.text.lower()
            )
        atoms = item.atoms
        if not has_verb(atoms):
            text = spelling(atoms)
            is_letter = len(atoms) == 1 and atoms[0].kind == LETTER and atoms[0].is_bare
            return "V" if is_letter else "N" if text.isdigit() else "D" if text == r"\dots" else "X"
        if is_to_infinity(atoms):
            return "L"
        before = self.items[index - 1] if index else None
        opens_display = item.math.is_displayed and (before is None or before.end <= item.math.start)
        is_cued = _CUED.search(self.between(max(index - 4, 0), index))
        try:
            if is_cued and _is_naming(atoms, names):
                return "B"
            if len(atoms) > 2 and atoms[1].text == r"\in" and atoms[2].kind == LETTER:
                return "F" if opens_display else "M" if atoms[2].marks != ("mathbb",) else "C"
            return "C" if not opens_display and _is_condition(atoms, names) else "F"
        except Unread:
            return "F"

    def _phrases(self) -> Iterator[Phrase]:
        for match in _PHRASE.finditer(self.text):
            first, last = (self.text.count(" ", 0, offset) for offset in match.span())
            phrase = Phrase(first, last, match["cue"] or "")
            groups: list[tuple[str, list[Condition]]] = []
            for one in _ONE.finditer(self.text, match.end("cue") + 1 or match.start(), match.end()):
                start, end = (self.text.count(" ", 0, offset) for offset in one.span())
                joint = self.codes[start - 1] if groups else ""
                groups.append(
                    ("or" if joint == "or" else "and", self._conditions(start, end, phrase))
                )
                is_described = self.between(end, end + 1)[:-1].isalpha() or joint == "or"
                if joint in ("and", "or") and not groups[-1][1] and is_described:
                    phrase.flaw = (
                        f"what it says of `{spelling(self.atoms(end - 1))}` cannot be read"
                    )
            _join(phrase, groups)
            if phrase.conditions or (phrase.cue and phrase.everywhere):
                yield phrase

    def _conditions(self, first: int, last: int, phrase: Phrase) -> list[Condition]:
        """Those of one letter or condition, with the words around it."""
        codes = self.codes[first:last]
        at = first + next(n for n, code in enumerate(codes) if code in "CVBM")
        atoms, code = self.atoms(at), self.codes[at]
        if code in "BM":
            return [Condition("names" if code == "B" else "member", atoms)]
        if code == "V" and (shared := self._shared_condition(at)):
            code, atoms = "C", [*atoms, *shared[1:]]
        values = [self.atoms(n) for n in range(at + 1, last) if self.codes[n] in ("N", "D")]
        if values and (len(atoms) < 3 or atoms[1].text != "="):
            phrase.flaw = f"the numbers after `{spelling(atoms)}` cannot be read"
        elif values:
            members = [atom for value in values for atom in (*_made(","), *value)]
            atoms = [atoms[0], *_made([r"\in", r"\{"]), *atoms[2:], *members, *_made([r"\}"])]
        letters = {
            key(atom): atom for atom in walk(atoms) if atom.kind == LETTER and not atom.marks
        }
        sets = {spelling(atoms[2:])} if len(atoms) > 2 and atoms[1].text == r"\in" else set()
        is_integer = bool(sets & {r"\mathbb Z", r"\mathbb N"})
        conditions = [Condition("holds", atoms)] if code == "C" and not is_integer else []
        words = set(codes) | ({"natural"} if r"\mathbb N" in sets else set())
        said = words & _ADJECTIVE_MEANINGS.keys()
        if said and len(letters) != 1:
            phrase.flaw = f"it is not clear what is {min(said)}"
        for letter in letters.values() if len(letters) == 1 else ():
            conditions += (_about(letter, _ADJECTIVE_MEANINGS[word]) for word in sorted(said))
            for word in sorted(words & _FIELDS.keys()):
                conditions.append(_about(letter, (r"\in", rf"\mathbb {_FIELDS[word]}")))
            if words & {"integer", "integers", "natural"} or is_integer:
                is_said = words & set(_ALL) or sets or letter.text != "c"
                phrase.everywhere += [f"-{letter.text}"] * bool(is_said)
            elif words & set(_ALL) and code == "V":
                phrase.everywhere.append(letter.text)
        return conditions

    def _shared_condition(self, index: int) -> list[Atom]:
        r"""For the c of `$c, k \ge 3$`, the condition on k."""
        if not (listed := re.match("V (?:, V )*, C ", self.between(index, index + 8))):
            return []
        letter, condition = self.items[index], self.items[index + listed[0].count(" ") - 1]
        if isinstance(letter, Piece) and isinstance(condition, Piece):
            is_shared = letter.math is condition.math and condition.atoms[0].kind == LETTER
            return condition.atoms if is_shared else []
        return []


_ADJECTIVE_MEANINGS = {
    "even": (r"\equiv", "0", r"\bmod", "2"),
    "odd": (r"\equiv", "1", r"\bmod", "2"),
    "positive": (">=", "1"),
    "natural": (">=", "1"),
    "nonnegative": (">=", "0"),
    "negative": (">=", "0"),  # only after `non`
}


def _made(texts: Sequence[str], start: int = 0, end: int = 0) -> list[Atom]:
    return [Atom(DIGIT if text.isdigit() else SYMBOL, text, start, end) for text in texts]


def _about(letter: Atom, texts: Sequence[str]) -> Condition:
    return Condition("holds", [letter, *_made(texts)])


def _join(phrase: Phrase, groups: list[tuple[str, list[Condition]]]) -> None:
    """ "c = 3 and c = 4" are two values, as with "or"."""
    groups = [(joint, conditions) for joint, conditions in groups if conditions]
    parts = tuple(tuple(conditions) for _, conditions in groups)
    are_values = all(len(part) == 1 and _is_a_value(part[0]) for part in parts)
    joints = {joint for joint, _ in groups[1:]}
    if parts[1:] and (joints == {"or"} or (are_values and len({p[0].letters for p in parts}) == 1)):
        phrase.conditions = [Condition("or", parts=parts)]
    else:
        phrase.conditions = [condition for part in parts for condition in part]
        valued = {c.letters for c in phrase.conditions if _is_a_value(c)}
        if sum(c.letters in valued and c.kind == "holds" for c in phrase.conditions) > len(valued):
            phrase.flaw = "its range is a value and other conditions besides"
        started = [start for part in parts for start in {_started(c) for c in part} if start]
        if len(set(started)) < len(started):
            phrase.flaw = "its range has two starts"
        named = [spelling(c.atoms[:1]) for c in phrase.conditions if c.kind in ("names", "member")]
        if len(set(named)) < len(named):
            phrase.flaw = "its range gives one letter two meanings"
        if "or" in joints:
            phrase.flaw = 'its conditions mix "and" with "or"'


def _started(condition: Condition) -> str | None:
    """The letter, if the condition bounds it from below by a number."""
    bound = re.match("([a-z])>=?[0-9]|[0-9]+<=?([a-z])", spelling(condition.atoms))
    return bound[1] or bound[2] if bound else None


def _is_a_value(condition: Condition) -> bool:
    return bool(re.fullmatch(r".(=[0-9]+|\\in \\\{.*)", spelling(condition.atoms)))


def _is_naming(atoms: Sequence[Atom], names: Names) -> bool:
    """`d = (c-1)/2`, where d is no defined number."""
    parts = split(atoms, commands.VERBS)
    if len(parts) != 3 or len(parts[0]) != 1 or parts[1][0].text not in ("=", ":="):
        return False
    (letter,) = parts[0]
    if letter.kind != LETTER or not letter.is_bare or letter.marks:
        return False
    name = names.find(letter)
    others = {atom.text for atom in walk(parts[2]) if atom.kind == LETTER}
    is_defined = name is not None and name.sort in ("number", "statistic")
    return bool(others) and letter.text not in others and not is_defined


def _is_condition(atoms: Sequence[Atom], names: Names) -> bool:
    """A relation of letters that stand for no defined number, with no call and no power."""
    has_letter = False
    for part in (atoms, *(argument for atom in atoms for argument in atom.arguments)):
        for atom, following in zip(part, [*part[1:], None], strict=False):
            if atom.sup is not None or (
                atom.kind not in (LETTER, DIGIT) and atom.text not in _SIMPLE
            ):
                return False
            if atom.kind != LETTER:
                continue
            has_letter, name = True, names.find(atom)
            if (following and following.text == "(") or atom.text == r"\delta":
                return False
            if name and (name.sort in ("number", "statistic") or atom.sub is not None):
                return False
    parts = split(atoms, commands.VERBS)
    has_bare_side = any(len([a for a in side if a.text != "|"]) == 1 for side in parts[::2])
    is_equation = all(relation.text == "=" for (relation,) in parts[1::2])
    return has_letter and (has_bare_side or not is_equation)
