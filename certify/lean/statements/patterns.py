"""Patterns, and the families that they select, taken apart as the Lean library needs them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from certify.kernel.meaning.tuples import items_of
from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP, TRUE, B
from certify.kernel.terms.rewriting import free
from certify.lean.statements import helper_forms
from certify.lean.statements.code import Code, NotExported, call, listed
from certify.lean.statements.helper_forms import Property, unnamed
from certify.lean.statements.integers import integer_test, of_entry

ITEMS = 200
PlainFamily: TypeAlias = lang.Tuples | lang.Where | lang.Select | lang.Palindromes | lang.Classes


class Item(NamedTuple):
    """One entry that passes a test, or any number of them."""

    many: bool
    test: lang.Condition


def _test(item: lang.Item) -> lang.Condition:
    match item:
        case lang.Test(condition):
            test = integer_test(condition)
        case lang.Entry(value):
            test = integer_test(lang.Cmp("==", B, value))
        case _:
            raise NotExported(f"a pattern has an item of the form '{item.tag}'")
    if free(test) - {"b"}:
        raise NotExported("an entry of a pattern has a variable")
    return test


def pattern(written: Sequence[lang.Item]) -> list[Item]:
    items: list[Item] = []
    variables = [item.variable for item in written if isinstance(item, lang.Run) and item.variable]
    if len(set(variables)) < len(variables):
        raise NotExported("two runs of a pattern have the same length")
    for item in written:
        if isinstance(item, lang.Gap):
            items.append(Item(True, TRUE))
        elif isinstance(item, lang.Run):
            least = item.extra + (item.least if item.variable else 0)
            if least < 0 and not item.variable:
                raise NotExported("a run has a negative length")
            items += [Item(False, _test(item.item))] * min(least, ITEMS + 1)
            items += [Item(True, _test(item.item))] * bool(item.variable)
        else:
            items.append(Item(False, _test(item)))
    if len(items) > ITEMS:
        raise NotExported(f"a pattern has more than {ITEMS} entries")
    return items


def items_text(items: Sequence[Item]) -> str:
    def word(item: Item) -> str:
        match item.test:
            case lang.Always() if item.many:
                return "anything"
            case lang.Cmp("==", lang.Var("b"), lang.Int(x)) if not item.many:
                return call("is", x)
        return call("many" if item.many else "one", of_entry(item.test))

    return listed(map(word, items))


def matching(written: Sequence[lang.Item]) -> Code:
    """The property that the whole tuple matches."""
    items = pattern(written)
    if written and written[0] is GAP:
        return call("ends", items_text(items[1:]))
    return call("fits", items_text(items))


def plain_family(family: lang.Family) -> PlainFamily:
    return plain_family(family.body) if isinstance(family, lang.Def) else family


def is_palindromic(family: lang.Family) -> bool:
    plain = plain_family(family)
    if isinstance(plain, lang.Tuples):
        return False
    return isinstance(plain, lang.Palindromes) or is_palindromic(plain.family)


def selected(family: lang.Family, chosen: lang.Pattern) -> Property:
    """The property by which a pattern selects tuples of the family."""
    matched = lang.Match(items_of(chosen))
    is_of_half = isinstance(chosen, lang.Ends) and is_palindromic(family)
    return helper_forms.Half(matched) if is_of_half else matched


def narrowing(family: lang.Family) -> Property:
    """What a family asks beyond the wider family that it is made from."""
    match family:
        case lang.Where(_, asked):
            return asked
        case lang.Select(wider, chosen):
            return selected(wider, chosen)
        case lang.Palindromes():
            return helper_forms.Palindrome()
    raise NotExported(f"a family has the form '{family.tag}'")


def size_of(family: lang.Family) -> lang.Statistic:
    plain = plain_family(family)
    return plain.size if isinstance(plain, lang.Tuples) else size_of(plain.family)


def without_classes(family: lang.Family) -> tuple[lang.Family, frozenset[lang.Map]]:
    """The tuples, and the maps up to which they are taken."""
    plain = plain_family(family)
    if isinstance(plain, lang.Tuples):
        return family, frozenset()
    wider, generators = without_classes(plain.family)
    if isinstance(plain, lang.Classes):
        return wider, generators | {unnamed(f) for f in plain.generators}
    if not generators:
        return family, generators
    return plain.rebuilt(lambda part: wider if part is plain.family else part), generators
