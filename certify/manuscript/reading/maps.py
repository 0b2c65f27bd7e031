"""What a manuscript says about its maps: which are bijections, and the tables of their changes."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from certify.manuscript.formulas import Question, Unread
from certify.manuscript.mathematics import relations, tables, values
from certify.manuscript.mathematics.cursor import listed
from certify.manuscript.mathematics.expressions import Expressions
from certify.manuscript.mathematics.relations import Claims
from certify.manuscript.mathematics.tables import ChangeRow, Changes, RowText
from certify.manuscript.mathematics.values import Set
from certify.manuscript.prose.phrases import Condition, Wording
from certify.manuscript.reading.questions import Setting, question
from certify.manuscript.tex import commands
from certify.manuscript.tex.atoms import Atom, spelling, split

_NAMES = "X |V |, |and "
_CALLED = re.compile(
    f"(?<![^ ])(?:(?:{_NAMES})+(?:[a-z]+ ){{0,2}}"
    "(?:is a bijection|are bijections|(?:is|are) bijective) "
    f"|bijections? (?:{_NAMES})+)"
)
_BIJECTION = re.compile("(?<![^ ])biject(?:ions?|ive) ")
_ANOTHER_KIND = re.compile("(?<![^ ])(?:surject|inject|inclusion|embed)")
_DENIED = re.compile("(?:not|no|never|neither) (?:[a-z]+ ){0,2}biject")
_ANNOUNCED = re.compile("bijections? below|following bijection")
_TAKEN_UP = re.compile("(?:these|this|it|they|each|all) (?:[a-z]+ ){0,3}biject")


def called_bijections(wording: Wording) -> Iterator[str]:
    """The names that a sentence calls bijections."""
    if "biject" in wording.text and not _DENIED.search(wording.text):
        for match in _CALLED.finditer(wording.text):
            first, last = (wording.text.count(" ", 0, offset) for offset in match.span())
            places = (n for n in range(first, last) if wording.codes[n] in ("X", "V"))
            yield from (spelling(wording.atoms(n)) for n in places)


def is_said_to_be_a_bijection(before: str, own: str, after: str) -> bool:
    """By the codes of an arrow's sentence and of its neighbours."""
    if _DENIED.search(own):
        raise Unread("the text denies that it is a bijection")
    if not re.search("[a-z]", own):  # a display by itself belongs to the sentence before
        own = before
    return bool(_BIJECTION.search(own) or _ANNOUNCED.search(before) or _TAKEN_UP.match(after))


@dataclass(frozen=True)
class Arrow:
    r"""`f: A \to B`. Each of the three may be a chain of equal things."""

    function: list[Atom]
    source: list[Atom]
    target: list[Atom]

    @staticmethod
    def of(atoms: list[Atom]) -> Arrow | None:
        parts = split(atoms, (":", r"\to"))
        signs = [sign.text for (sign,) in parts[1::2] if sign.is_bare]
        if signs == [":", r"\to"] and len(parts) == 5:
            return Arrow(*parts[::2])
        return Arrow([], *parts[::2]) if signs == [r"\to"] and len(parts) == 3 else None

    def inverse(self, back: list[Atom], read: Expressions) -> Claims:
        sets = f"{read.set(self.source).text} -> {read.set(self.target).text}"
        return Claims((f"inverse {read.map(back)} of {read.map(self.function)}: {sets}",))

    def claims(self, hinted: str | None, sentence: str, read: Expressions) -> Claims:
        source = min(listed(self.source, "="), key=lambda side: len(listed(side, r"\sqcup")))
        target = " + ".join(relations.union(listed(self.target, "=")[0], read))
        if not self.function and hinted is None:
            raise Unread("it names no map; give one with the hint `certify: map NAME`")
        written = listed(self.function, "=")
        named = [side for side in written[:-1] if side and read.sort(side[0])] + written[-1:]
        functions = [read.map(side) for side in named] if self.function else [hinted or ""]
        texts = (text for f in functions for text in relations.bijection(f, source, target, read))
        if _ANOTHER_KIND.search(sentence):
            return Claims(tuple(texts), "its sentence speaks of other kinds of map too")
        is_union = len(listed(source, r"\sqcup")) > 1
        return Claims(
            tuple(texts), "the parts of its source may be meant apart" if is_union else None
        )


@dataclass(frozen=True)
class Domain:
    """The set on which a map is introduced, and the conditions under which it is."""

    members: Set
    variables: tuple[str, ...] = ("c",)
    sure: Sequence[tuple[str, Condition]] = ()


def _set(text: str) -> Set:
    family, _, size = text.removesuffix(")").rpartition("(")
    return Set(family, size)


class Domains:
    def __init__(self, hinted: Mapping[str, str]) -> None:
        self.hinted = {name: [Domain(_set(text))] for name, text in hinted.items()}
        self.declared: dict[str, list[Domain]] = {}

    def declare(self, arrow: Arrow, setting: Setting) -> None:
        read = setting.reader(arrow.source)
        function, members = read.map(arrow.function), read.set(listed(arrow.source, "=")[0])
        if read.variables:
            domain = Domain(members, tuple(read.variables), setting.context.sure)
            self.declared.setdefault(function, []).append(domain)

    def of(self, function: str) -> Domain:
        domains = self.hinted.get(function) or self.declared.get(function, [])
        if len({domain.members for domain in domains}) != 1:
            amount = "several domains" if domains else "no domain"
            hint = f"`certify: domain {function} = SET`"
            raise Unread(f"the text before it gives {amount} for `{function}`; add the hint {hint}")
        return domains[0]


class ChangeTable:
    """The questions of one column of changes."""

    def __init__(self, changes: Changes, setting: Setting, domains: Domains) -> None:
        self.changes, self.setting, self.domains = changes, setting, domains
        self.least: dict[str, int] = {}
        for group in (*setting.context.excuses, *setting.context.rivals, setting.conditions):
            for condition in group:
                text = spelling(condition.atoms).replace("\\ell ", "l")
                if bound := re.fullmatch("([a-z])(>=?)([0-9]{1,9})", text):
                    value = int(bound[3]) + (bound[2] == ">")
                    self.least[bound[1]] = min(value, self.least.get(bound[1], value))

    def _function(self, row: ChangeRow) -> str:
        return self.setting.reader().map(row.function)

    def functions(self) -> list[str]:
        """The maps that the table is for: those of its rows, and each f_j that has a domain."""
        functions = [self._function(row) for row in self.changes.rows if row.function]
        letter, index = self.changes.functions, spelling(self.changes.functions.sub or [])
        bounds = (spelling(condition.atoms) for condition in self.setting.conditions)
        spans = (re.fullmatch(f"([0-9])<={re.escape(index)}<=([0-9])", text) for text in bounds)
        stated = next((range(int(span[1]), int(span[2]) + 1) for span in spans if span), None)
        for number in stated or range(10) if index.isalpha() else ():
            name = self.setting.names.find(letter, number)
            has_domain = name and name.word in (*self.domains.declared, *self.domains.hinted)
            if name and name.sort == "map" and (stated or has_domain):
                functions.append(name.word)
        return sorted(set(functions))

    def _text(self, row: ChangeRow) -> RowText:
        runs = {atom.text for atom in row.value} & self.least.keys()
        bound = {letter: values.Number(commands.LETTERS.get(letter, letter)) for letter in runs}
        return tables.row_text(row, self.least, replace(self.setting, bound=bound).reader())

    def _domain(self, function: str) -> Domain:
        r"""That of "for $\mathbf b \in K(c)$" in the table's sentence, or else that of the map."""
        member = self.setting.member
        if member is None or ("sentence", member) not in self.setting.context.sure:
            return self.domains.of(function)
        members = (read := self.setting.reader()).set(member.atoms[2:])
        return Domain(members, tuple(read.variables), self.setting.context.sure)

    def _question(self, function: str, claim: Callable[[str, str], str]) -> Question:
        """The range is that of the table's own statement, or else that of the map."""
        domain, setting = self._domain(function), self.setting

        def translate(read: Expressions) -> Claims:
            read.variables.update(dict.fromkeys(domain.variables))
            read.sizes.update(domain.variables)
            return Claims((claim(self.changes.statistic(read), domain.members.text),))

        if not any(condition.letters & set(domain.variables) for condition in setting.conditions):
            inherited = [("sentence", condition) for _, condition in domain.sure]
            setting = replace(setting, context=replace(setting.context, sure=inherited))
        return question(setting, (), translate)

    def row(self, row: ChangeRow) -> Question:
        function = self._function(row)
        return self._question(function, partial(_table, function, [str(self._text(row))]))

    def rest(self, function: str, value: str) -> Question:
        """That each tuple which no row lists has this change."""
        own = [row for row in self.changes.rows if row.source and self._function(row) == function]
        rows = [self._text(row) for row in own]
        lines = [*map(str, rows), f"otherwise: {value}"]
        asked = self._question(function, partial(_table, function, lines))
        if not rows:
            return asked
        whole = self._domain(function).members
        statistic = self.changes.statistic(self.setting.reader())
        rest = whole.where(f"not ({' or '.join(values.matching(row.source) for row in rows)})")
        parts = [*(Set(whole.family + whole.pattern, whole.size, row.source) for row in rows), rest]
        alone = (
            f"{statistic} - ({statistic}) . {function} = {value} on {rest.text}",
            f"partition {whole.text} into {', '.join(part.text for part in parts)}",
        )
        return replace(asked, rest_alone=alone)


def _table(function: str, lines: list[str], statistic: str, domain: str) -> str:
    return f"table {statistic} of {function} on {domain} {{ {'; '.join(lines)} }}"
