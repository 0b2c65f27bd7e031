"""Terms that only the export writes, on the way from a claim to Lean. The kernel refuses them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Generic, TypeAlias, TypeVar, cast

from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import Sort
from certify.kernel.terms.term import Form, Terms

_Inner = TypeVar("_Inner", covariant=True)


class Half(Form, Generic[_Inner], tag="half"):
    """A property or a statistic, of the right half of the tuple."""

    inner: _Inner


# Properties


class Never(Form, tag="false"):
    """The property that no tuple has."""


class In(Form, tag="in"):
    """The tuple is in the family, at any size."""

    family: lang.Family


class Palindrome(Form, tag="palindrome"):
    """The tuple is its own reverse."""


class Defined(Form, tag="defined"):
    """The map has a value at the tuple."""

    map: lang.Map


class Image(Form, tag="image"):
    """The image of the tuple has the property."""

    property: Property
    map: lang.Map


class Undone(Form, tag="undone"):
    """The inverse takes the image under the map back to the tuple."""

    map: lang.Map
    inverse: lang.Map


class Implies(Form, tag="implies"):
    premise: Property
    conclusion: Property


class AtMostOne(Form, tag="at most one"):
    properties: Terms[Property]


class Holds(Form, tag="holds"):
    """The property, kept as a `Bool` where a proposition is written."""

    property: Property


class Identity(Form, tag="identity"):
    """An equation between folds, which is to be shown for all the tuples that pass the guard."""

    guard: Property
    equation: Comparison


# Statistics


class Cast(Form, tag="cast"):
    """A constant, which is written in a type of Lean and then cast to `Rat`."""

    type_name: str
    value: int


class Hole(Form, tag="hole"):
    """The variable `r`, in the place of a part that a rule replaces."""


class Guided(Form, tag="guided"):
    """A statistic that a guide or a table of the export computes."""

    text: str
    bounded: int  # 1 if it has finitely many values, and else 0


class RunAfter(Form, tag="run after"):
    """The length of the run of an entry that follows the first few entries."""

    skipped: int
    entry: int


class LastRun(Form, tag="last run"):
    """The length of the run of an entry that comes before the last few entries."""

    skipped: int
    entry: int


# Numbers


class Rational(Form, tag="rational"):
    numerator: int
    denominator: int


# The kernel's sorts, with these forms among them. Each starts with a form of this file, or else
# mypy takes its recursive members for those of the kernel's sort.

Statistic: TypeAlias = (
    Cast
    | lang.Statistic
    | lang.Neg["Statistic"]
    | lang.Add["Statistic", "Statistic"]
    | lang.Sub["Statistic", "Statistic"]
    | lang.Mul["Statistic", "Statistic"]
    | lang.Div["Statistic", "Statistic"]
    | Half["Statistic"]
    | Hole
    | Guided
    | RunAfter
    | LastRun
)
Comparison: TypeAlias = lang.Cmp[Statistic, Statistic]
Property: TypeAlias = (
    Never
    | lang.Property
    | lang.Not["Property"]
    | lang.And["Property", "Property"]
    | lang.Or["Property", "Property"]
    | Comparison
    | Half["Property"]
    | In
    | Palindrome
    | Defined
    | Image
    | Undone
    | Implies
    | AtMostOne
    | Holds
    | Identity
)
Number: TypeAlias = (
    Rational | lang.Number | lang.Sub["Number", "Number"] | lang.Mul["Number", "Number"]
)


# `After` and `Where` are declared with the kernel's sorts alone. The export puts its own forms in
# them here and nowhere else, and hands the result to no engine of the kernel.


def after(statistic: Statistic, f: lang.Map) -> lang.After:
    return lang.After(cast(lang.Statistic, statistic), f)


def where(family: lang.Family, asked: Property) -> lang.Where:
    return lang.Where(family, cast(lang.Property, asked))


def conjunction(parts: Sequence[Property]) -> Property:
    """Of one part or more, grouped to the right."""
    first, *rest = parts
    return lang.And[Property, Property](first, conjunction(rest)) if rest else first


def unnamed(term: Sort) -> Sort:
    """What a definition stands for."""
    return unnamed(term.body) if isinstance(term, lang.Def) else term
