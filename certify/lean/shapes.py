"""Patterns, families and cases of maps, taken apart in the way that the Lean library needs."""

from __future__ import annotations

from typing import NamedTuple

from certify.kernel.terms import lang
from certify.kernel.terms.evaluation import value
from certify.kernel.terms.lang import GAP, TRUE, B
from certify.kernel.terms.rewriting import bare, free
from certify.kernel.terms.schema import from_parts
from certify.kernel.terms.term import Term, Terms
from certify.kernel.terms.tuples import items_of
from certify.lean import helper_forms
from certify.lean.code import NotExported
from certify.lean.entries import on_integers, unnamed

ITEMS = 200
PALINDROME = helper_forms.Palindrome()


class Item(NamedTuple):
    """One entry that passes a test, or any number of them."""

    many: bool
    test: Term


def _test(item: Term) -> Term:
    if not isinstance(item, (lang.Test, lang.Entry)):
        raise NotExported(f"a pattern has an item of the form '{item.tag}'")
    test = on_integers(
        item.condition if isinstance(item, lang.Test) else lang.Cmp("==", B, item.value)
    )
    if free(test) - {"b"}:
        raise NotExported("an entry of a pattern has a variable")
    return test


def pattern(items: Term) -> list[Item]:
    found: list[Item] = []
    variables = [item.variable for item in items if isinstance(item, lang.Run) and item.variable]
    if len(set(variables)) < len(variables):
        raise NotExported("two runs of a pattern have the same length")
    for item in items:
        if item is GAP:
            found.append(Item(True, TRUE))
        elif isinstance(item, lang.Run):
            least = item.extra + (item.least if item.variable else 0)
            if least < 0 and not item.variable:
                raise NotExported("a run has a negative length")
            found += [Item(False, _test(item.item))] * least
            found += [Item(True, _test(item.item))] * bool(item.variable)
        else:
            found.append(Item(False, _test(item)))
    if len(found) > ITEMS:
        raise NotExported(f"a pattern has more than {ITEMS} entries")
    return found


def is_palindromic(family: Term) -> bool:
    family = unnamed(family)
    return (
        isinstance(family, lang.Palindromes)
        or not isinstance(family, lang.Tuples)
        and is_palindromic(family.family)
    )


def selected(family: Term, chosen: Term) -> Term:
    """The property by which a pattern selects tuples of the family."""
    chosen = unnamed(chosen)
    matched = lang.Match(items_of(chosen))
    return (
        helper_forms.Half(matched)
        if isinstance(chosen, lang.Ends) and is_palindromic(family)
        else matched
    )


def condition(family: Term) -> Term:
    """What a family asks beyond the wider family that it is made from."""
    match family:
        case lang.Where(_, Term() as asked):
            return asked
        case lang.Select(wider, chosen):
            return selected(wider, chosen)
        case lang.Palindromes():
            return PALINDROME
    raise NotExported(f"a family has the form '{family.tag}'")


def size_of(family: Term) -> Term:
    family = unnamed(family)
    return family.size if isinstance(family, lang.Tuples) else size_of(family.family)


def without_classes(family: Term) -> tuple[Term, frozenset[Term]]:
    """The tuples, and the maps up to which they are taken."""
    inner = unnamed(family)
    if isinstance(inner, lang.Tuples):
        return family, frozenset()
    wider, generators = without_classes(inner.family)
    if isinstance(inner, lang.Classes):
        return wider, generators | {unnamed(f) for f in inner.generators}
    return (from_parts(inner.tag, wider, *inner[2:]) if generators else family), generators


def side(items: Term) -> list[Term]:
    """A side of a case: gaps, runs with a variable, and the expression for each other entry."""
    found: list[Term] = []
    for item in items:
        single = item.item if isinstance(item, lang.Run) else item
        if item is GAP:
            found.append(GAP)
        elif isinstance(single, lang.Group):
            raise NotExported("the Lean library has nothing for a map that repeats a group")
        elif not isinstance(single, lang.Entry):
            raise NotExported("a case of a map has a test in place of an entry")
        elif isinstance(item, lang.Run) and item.variable:
            found.append(item)
        else:
            found += [on_integers(single.value)] * (item.extra if isinstance(item, lang.Run) else 1)
    if found.count(GAP) > 1:
        raise NotExported("a case of a map has more than one gap")
    if len(found) > ITEMS:
        raise NotExported(f"a case of a map has more than {ITEMS} entries")
    return found


class FinalRun(NamedTuple):
    """Of a case `(..., b, a^[m])` that drops its run. `case` has the shortest run in its place."""

    entry: int
    least: int
    case: Term


def final_run(term: Term) -> FinalRun | None:
    _, left, right, guard = unnamed(term)
    match tuple(left):
        case (
            lang.Gap(),
            lang.Entry(lang.Var(b)),
            lang.Run(lang.Entry(lang.Int(a)), str(m), extra, least),
        ):
            case = lang.Case(Terms(*left[:2], *[left[2].item] * (least + extra)), right, guard)
            uses = free(bare(Terms(right, guard))) | {
                x.variable for x in right if isinstance(x, lang.Run)
            }
            if m not in uses and least + extra >= 0 and not value(bare(guard), {b: a}):
                return FinalRun(a, least + extra, case)
    return None


def squeezed(f: Term) -> FinalRun | None:
    """If the map is one such case."""
    f = unnamed(f)
    return final_run(f.cases[0]) if isinstance(f, lang.Cases) and len(f.cases) == 1 else None


class Case(NamedTuple):
    left: list[Term]
    right: list[Term]
    guard: Term
    binds: dict[int, str]  # the variable that each place on the left gives a value to


def case_of(term: Term) -> Case:
    term = unnamed(term)
    left, right, guard = side(term.left), side(term.right), on_integers(term.guard)
    if any(isinstance(item, lang.Run) for item in left + right):
        raise NotExported("a case of a map has a run of varying length")
    binds: dict[int, str] = {}
    for place, item in enumerate(left):
        if isinstance(item, lang.Var) and item.name not in binds.values():
            binds[place] = item.name
        elif not free(item) <= set(binds.values()):
            raise NotExported("the left side of a case binds a variable inside an expression")
    if not free(Terms(*right, guard)) <= set(binds.values()) or GAP in right and GAP not in left:
        raise NotExported("the right side of a case has something that the left does not bind")
    return Case(left, right, guard, binds)
