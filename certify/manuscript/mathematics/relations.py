"""The links of a chain as claims, and conditions as the items of a range."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from certify.manuscript.formulas import Unread
from certify.manuscript.mathematics import patterns, values
from certify.manuscript.mathematics.cursor import inside, listed, unexpected
from certify.manuscript.mathematics.expressions import Expressions
from certify.manuscript.mathematics.values import Number, combined
from certify.manuscript.tex import commands
from certify.manuscript.tex.atoms import Atom, spelling, split, walk

_ORDERS = ("=", "!=", "<", "<=", ">", ">=")
_CONGRUENCES = {r"\equiv": "=", "=": "=", r"\not\equiv": "!=", "!=": "!="}
_DECIMAL = r"-?[0-9]+\.[0-9]+([-+][0-9]+\.[0-9]+i)?"


@dataclass(frozen=True)
class Link:
    left: list[Atom]
    relation: Atom
    right: list[Atom]
    modulus: list[Atom] | None = None
    limit: list[Atom] | None = None  # a side of its chain that a limit is said to equal
    is_empty: bool = False  # its chain of equations has the empty set as a side

    @property
    def atoms(self) -> list[Atom]:
        return [*self.left, self.relation, *self.right]


@dataclass(frozen=True)
class Claims:
    texts: tuple[str, ...]
    doubt: str | None = None  # why these may say more than the formula
    is_about_tuples: bool = False  # they have statistics of a tuple, and need `on`


def links(atoms: Sequence[Atom]) -> list[Link]:
    """A modulus at the end of a chain belongs to each congruence in it."""
    modulus = None
    if atoms and atoms[-1].text == r"\pmod" and atoms[-1].is_bare:
        modulus, atoms = atoms[-1].arguments[0], atoms[:-1]
    parts = split(atoms, commands.VERBS)
    sides, relations = parts[::2], [relation for (relation,) in parts[1::2]]
    chain = [Link(*link) for link in zip(sides, relations, sides[1:], strict=False)]
    for link in chain:
        if link.relation.text not in commands.RELATIONS and len(chain) > 1:
            raise unexpected(link.relation)
    ends = (link for link in reversed(chain) if _is_limit(link.left) != _is_limit(link.right))
    end = next((link for link in ends if link.relation.text == "="), None)
    limit = None if end is None else end.right if _is_limit(end.left) else end.left
    is_marked = any(link.relation.text.endswith(r"\equiv") for link in chain)
    is_empty = any(side and side[0].text == r"\emptyset" for side in sides)
    is_empty &= all(relation.text == "=" for relation in relations)
    are_plain = (is_marked and not link.relation.text.endswith(r"\equiv") for link in chain)
    moduli = (None if is_plain else modulus for is_plain in are_plain)
    return [
        replace(link, modulus=own, limit=limit, is_empty=is_empty)
        for link, own in zip(chain, moduli, strict=True)
    ]


def _is_limit(side: Sequence[Atom]) -> bool:
    return bool(side) and side[0].text == r"\lim"


def _has_two_signs(atoms: Sequence[Atom]) -> bool:
    return any(atom.text in (r"\pm", r"\mp") for atom in walk(atoms))


def claims(link: Link, read: Expressions) -> Claims:
    """With ± there are two, for the upper and the lower signs."""
    if not link.relation.is_bare:
        raise unexpected(link.relation)
    upper = _claims(link, read)
    if not _has_two_signs(link.atoms):
        return upper
    read.upper_signs = False
    both = replace(upper, texts=upper.texts + _claims(link, read).texts)
    if _has_two_signs(link.left) and _has_two_signs(link.right):
        return both
    return replace(both, doubt="± on one side may mean that one of the two signs is right")


def _claims(link: Link, read: Expressions) -> Claims:
    left, relation, right = link.left, link.relation.text.replace(":=", "="), link.right
    if _is_limit(left) or _is_limit(right):
        return _limits(link, read)
    if relation == r"\mapsto":
        raise Unread("the rule of a map is not compared with its definition")
    if relation == r"\approx":
        text = f"{read.number(left).text} ~ {_decimal(right, read)}"
        return Claims((text,), "it may be meant as a limit" if read.variables else None)
    if relation in (r"\in", r"\notin", r"\not\in"):
        return _member(link, read)
    if relation == "=" and link.modulus is None and (sets := _of_sets(link, read)):
        return sets
    first, order, second = _comparison(link, read)
    doubt = None
    if order == "=" and re.search(r"[0-9]\.[0-9]", first.text + " " + second.text):
        doubt = "the decimal may be rounded"
    if order == "=" and any(atom.text == r"\bmod" for atom in right) and link.modulus is None:
        doubt = "`mod` may stand for a congruence"
    text = f"{first.text} {order} {second.text}"
    return Claims((text,), doubt, first.is_statistic or second.is_statistic)


def _comparison(link: Link, read: Expressions) -> tuple[Number, str, Number]:
    """A congruence becomes a comparison of a remainder."""
    relation, right, modulus = link.relation.text.replace(":=", "="), link.right, link.modulus
    residue, *moduli = listed(right, r"\bmod")
    if len(moduli) == 1 and (relation.endswith(r"\equiv") or spelling(residue).isdigit()):
        right, modulus = residue, moduli[0]
        if len(operators := split(modulus, commands.OPERATORS)) > 1:
            raise unexpected(operators[1][0])
    elif moduli and relation == "!=" and len(listed(link.left, r"\bmod")) == 1:
        raise Unread(r"`mod` may stand for a congruence; write `\pmod`, or add parentheses")
    if relation not in (_ORDERS if modulus is None else _CONGRUENCES):
        read.number(link.left)  # a name that is not defined is the better reason
        raise unexpected(link.relation)
    first, second = read.number(link.left), read.number(right)
    if any(inside(side, "[", "]") for side in (link.left, right)):
        raise Unread(r"square brackets may stand for the integer part; write `\lfloor`")
    if modulus is None:
        return first, relation, second
    period = read.number(modulus)
    if second.integer is not None and period.integer is not None and period.integer > 0:
        remainder = values.integer(second.integer % period.integer)
    else:
        first, remainder = combined(first, "-", second), values.integer(0)
    return combined(first, "%", period), _CONGRUENCES[relation], remainder


def _decimal(atoms: Sequence[Atom], read: Expressions) -> str:
    upper, lower = "+-" if read.upper_signs else "-+"
    text = spelling(atoms).replace(r"\pm ", upper).replace(r"\mp ", lower).removeprefix("+")
    if not re.fullmatch(_DECIMAL, text):
        raise Unread(r"`\approx` is read only before a decimal, such as 1.466")
    return re.sub(r"(?<=[0-9])([-+])", r" \1 ", text)


def is_to_infinity(atoms: Sequence[Atom]) -> bool:
    return len(atoms) > 2 and spelling(atoms[1:]) in (r"\to \infty", r"\to +\infty")


def limit(
    operand: Sequence[Atom], value: Sequence[Atom], going: list[Atom], read: Expressions
) -> str:
    if not is_to_infinity(going):
        raise Unread(r"a limit is read only as its variable tends to `\infty`")
    text = f"limit {read.number(operand).text} = {read.number(value).text}"
    if list(read.variables) != [read.number(going[:1]).text]:
        raise Unread(f"a limit can have no variable but `{spelling(going[:1])}`")
    return text


def _limits(link: Link, read: Expressions) -> Claims:
    """Limits are compared through a number that one of them is said to equal."""
    if link.limit is None or link.relation.text not in ("=", "<=", ">=") or link.modulus:
        raise Unread("a limit is read only where it equals a number")
    texts = []
    for side in (link.left, link.right):
        if _is_limit(side) and side[0].sup is None:
            texts.append(limit(side[1:], link.limit, side[0].sub or [], read))
        elif side is not link.limit:
            ends = (read.number(s if s is side else link.limit) for s in (link.left, link.right))
            texts.append(f" {link.relation.text} ".join(end.text for end in ends))
    is_exact = link.relation.text == "=" and (link.limit is link.left or link.limit is link.right)
    doubt = f"the limit is compared through its stated value, {spelling(link.limit)}"
    return Claims(tuple(texts), None if is_exact else doubt)


def _member(link: Link, read: Expressions) -> Claims:
    alike = read.set(link.right).where(f"matches({' '.join(patterns.entries(link.left))})")
    count = int(link.relation.text == r"\in")
    return Claims((f"|{alike.text}| = {count}",))


def bijection(function: str, source: Sequence[Atom], target: str, read: Expressions) -> list[str]:
    """A union as its source is named by a property, and is shown to be the union of its parts."""
    whole, *others = parts = [read.set(part) for part in listed(source, r"\sqcup")]
    if not others:
        return [f"bijection {function}: {whole.text} -> {target}"]
    if any(
        (part.family, part.size) != (whole.family, whole.size) or not part.pattern for part in parts
    ):
        raise Unread("a union is the source of a map only if its parts are those of one set")
    condition = " or ".join(values.matching(part.pattern) for part in parts)
    whole = replace(whole, pattern="").where(condition)
    partition = f"partition {whole.text} into {', '.join(part.text for part in parts)}"
    return [f"bijection {function}: {whole.text} -> {target}", partition]


def union(atoms: Sequence[Atom], read: Expressions) -> list[str]:
    """The parts of a disjoint union, or the one set."""
    return [read.set(part).text for part in listed(atoms, r"\sqcup")]


def _of_sets(link: Link, read: Expressions) -> Claims | None:
    """An equation of sets or of tuples, if it is one."""

    def rank(side: list[Atom]) -> int:
        sort = read.sort(side[0]) if side else None
        is_union = len(listed(side, r"\sqcup")) > 1
        return 3 if sort == "map" else 0 if sort != "family" else 1 if is_union else 2

    left, right = sorted((link.left, link.right), key=rank, reverse=True)
    if rank(left) == 3:
        return _image(left, right, read)
    if rank(left) == 1:
        raise Unread("a union is compared only with a single set")
    if rank(left) == 0:
        return None
    whole = read.set(left).text
    if (listing := patterns.listing(right)) is not None:
        return Claims((f"{whole} = {listing}",))
    if link.is_empty:  # a partition of nothing would be vacuous
        texts = tuple(f"{members} = {{}}" for members in (whole, *union(right, read)))
        return Claims(texts, "the sets are compared through the empty set")
    return Claims((f"partition {whole} into {', '.join(union(right, read))}",))


def _image(left: list[Atom], right: list[Atom], read: Expressions) -> Claims:
    opener = next((n for n, atom in enumerate(left) if atom.text == "("), len(left))
    function, argument = read.map(left[:opener]), inside(left[opener:], "(", ")")
    if argument and read.sort(argument[0]) == "family":
        texts = bijection(function, argument, read.set(right).text, read)
        return Claims(tuple(texts), "the text speaks of the image, and not of a bijection")
    function = f"({function})" if " " in function else function
    return Claims((f"{function}{patterns.tuple_of(left[opener:])} = {patterns.tuple_of(right)}",))


@dataclass(frozen=True)
class Restriction:
    """A condition in the proof language, and which ends it gives to the range of its variable."""

    text: str
    has_start: bool = False
    has_end: bool = False
    least: int | None = None  # of the values that it compares the variable with
    variables: frozenset[str] = frozenset()


def all_of(parts: Sequence[Restriction]) -> Restriction:
    text = " and ".join(part.text for part in parts)
    least = min((part.least for part in parts if part.least is not None), default=None)
    return Restriction(text, any(p.has_start for p in parts), any(p.has_end for p in parts), least)


def restriction(atoms: Sequence[Atom], read: Expressions) -> Restriction:
    return all_of([_restriction(link, read) for link in links(atoms)])


def _restriction(link: Link, read: Expressions) -> Restriction:
    if link.relation.text in (r"\in", r"\notin", r"\not\in"):
        members = spelling(inside(link.right, r"\{", r"\}") or []).replace(r"\dots", "...")
        if not re.fullmatch(r"-?[0-9]{1,9}(,(-?[0-9]{1,9}|\.\.\. ?))*", members):
            raise unexpected(link.relation)
        is_in = link.relation.text == r"\in"
        text = f"{read.number(link.left).text} {'in' if is_in else 'not in'} {{{members}}}"
        first_member = min(map(int, re.findall("-?[0-9]+", members)))
        return Restriction(text, is_in, is_in and members[-1].isdigit(), first_member)
    first, order, second = _comparison(link, read)
    text = f"{first.text} {'==' if order == '=' else order} {second.text}"
    if " % " in text or (first.constant is None) == (second.constant is None):
        return Restriction(text)
    if first.constant is not None:
        first, order, second = second, order.translate(str.maketrans("<>", "><")), first
    if first.text.startswith(("-", "abs")) or re.search("[0-9] - [^0-9]", first.text):
        return Restriction(text, least=0)  # it need not rise with the variable
    least = second.integer if first.text.isalpha() else 0
    least = least + 1 if least is not None and order == ">" else least
    return Restriction(text, order in ("=", ">", ">="), order in ("=", "<", "<="), least)
