"""A fault that the kernel has found, in words and numerals."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

from certify.kernel.limits import Fault
from certify.kernel.machines.families import order
from certify.kernel.meaning.evaluation import compare
from certify.kernel.meaning.tuples import Entries, measure, relatives, text
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import conjuncts
from certify.kernel.terms.term import Term
from certify.proving.numerals import numeral


@dataclass(frozen=True)
class Counterexample:
    """Where a claim fails. Numbers are exact, as text such as "3/2"."""

    c: int | None  # None for a limit, or a claim that does not depend on c
    message: str  # what is wrong, as a sentence that names the tuple and the values
    tuple: Entries | None = None
    image: Entries | None = None
    expected: str | None = None
    actual: str | None = None
    left: str | None = None
    right: str | None = None
    relative: Entries | None = None  # the other tuple, in a claim about continued fractions
    k: int | None = None  # the second variable, if the claim has one


def described(fault: Fault, assertion: lang.Assertion | None = None) -> Counterexample:
    if (t := fault.entries) is None:
        return _of_numbers(fault)
    if fault.kind == "property" and isinstance(assertion, lang.Every):
        fault = _with_sides(fault, assertion.property, t)
    expected, actual = _shown(fault.expected), _shown(fault.actual)
    if fault.kind == "inverse":
        actual = actual or "nothing"
    message = _sentence(fault, text(t), expected, actual)
    if fault.kind == "no image":
        return Counterexample(fault.c, message, fault.entries)
    image, relative = (None, fault.image) if fault.kind == "pair" else (fault.image, None)
    if fault.image is None and assertion is not None and isinstance(assertion, lang.Every):
        relative, words = _relative(assertion.property, t)
        message += words
    left, right = (actual, expected) if fault.kind in ("sides", "pair") else (None, None)
    return Counterexample(
        fault.c, message, fault.entries, image, expected, actual, left, right, relative
    )


def _with_sides(fault: Fault, condition: lang.Property, t: Entries) -> Fault:
    """The fault with the two sides of the first comparison that fails, if it is one that does."""
    part = next(part for part in conjuncts(condition) if not measure(part, t))
    if not isinstance(part, (lang.Cmp, lang.Each)):
        return fault
    left = measure(part.left, t)
    if isinstance(part, lang.Cmp):
        return replace(fault, kind="sides", expected=measure(part.right, t), actual=left)
    others = sorted(relatives(part.among, t), key=order)
    u = next(u for u in others if not compare(part.op, left, measure(part.right, u)))
    return replace(fault, kind="pair", image=u, expected=measure(part.right, u), actual=left)


def _relative(condition: lang.Property, t: Entries) -> tuple[Entries | None, str]:
    """The least relative that shows why a property fails at t, if it is about relatives."""
    part = next(part for part in conjuncts(condition) if not measure(part, t))
    for term in _operands(part):
        if isinstance(
            term, (lang.Least, lang.Greatest, lang.The, lang.Exists, lang.Unique, lang.NumberOf)
        ):
            found = sorted(relatives(term.among, t), key=order)
            if isinstance(term, (lang.Least, lang.The)) and found:
                u = min(found, key=partial(measure, term.statistic))
                return u, f"; the relative that gives it is {text(u)}"
            listed = ", ".join(map(text, found[:2])) + ", ..." * (len(found) > 2)
            words = f"its relatives are {listed}" if found[1:] else f"its relative is {listed}"
            return (found[0], f": {words}") if found else (None, ": it has no such relative")
    return None, ""


def _operands(term: Term) -> list[Term]:
    """The parts of a property that are taken at the tuple itself, whatever happens."""
    if isinstance(term, lang.Each):
        return _operands(term.left)
    if isinstance(term, lang.ReadsTuple | lang.If):
        return [term]
    return [inner for part in term.children for inner in _operands(part)]


def _shown(value: object) -> str | None:
    if value is None or isinstance(value, str):
        return value
    return text(value) if isinstance(value, tuple) else numeral(value)


def _of_numbers(fault: Fault) -> Counterexample:
    if fault.kind in ("limit", "law"):
        first, step = fault.where
        where = f" for c = {first % step} mod {step}" if step > 1 else ""
        if fault.kind == "law":
            return Counterexample(None, f"the {fault.expected} grows at another rate{where}")
        if fault.expected is None:  # a value with pi in it
            return Counterexample(None, f"the values do not tend to the stated limit{where}")
        right = numeral(fault.expected)
        return Counterexample(None, f"the values do not tend to {right}{where}", right=right)
    left = numeral(fault.actual)
    if fault.kind == "decimal":
        real, imaginary = fault.expected
        right = numeral(real) + (f" + {numeral(imaginary)} i" if imaginary else "")
        return Counterexample(fault.c, f"the value is {left}", left=left, right=right)
    right = numeral(fault.expected)
    message = f"the left side is {left} and the right side is {right}"
    return Counterexample(fault.c, message, left=left, right=right, k=fault.k)


def _sentence(fault: Fault, t: str, expected: str | None, actual: str | None) -> str:
    image = "" if fault.image is None else text(fault.image)
    goes, at = f"{t} goes to {image}", f"{t}, which goes to {image}," if image else t
    match fault.kind:
        case "no image":
            return f"{t} has no image: {actual}"
        case "image":
            return f"{goes}, not to {expected}"
        case "listing" if not fault.expected:
            return f"{t} is not in the set"
        case "listing":
            return f"{t} is listed twice" if fault.actual else f"{t} is not listed"
        case "partition":
            where = _numbered("part", fault.where) if fault.where else "no part"
            return f"{t} is in {where}" + ("" if fault.expected else ", but not in the whole")
        case "outside":
            return f"{goes}, which is not in the target"
        case "inverse":
            return f"{goes}, which the inverse takes to {actual}"
        case "target" if not fault.where:
            return f"nothing maps to {t}"
        case "target":
            holders = f"{expected} part{'s' * (fault.expected != 1)} of the target"
            return (
                f"{t} is in {holders}, and is the image of {' and '.join(map(text, fault.where))}"
            )
        case "change":
            return f"{goes}: the change is {actual}, not {expected}"
        case "shape":
            return f"{goes}, which is not as {_numbered('row', fault.where)} says"
        case "overlap":
            return f"{t} is in {_numbered('row', fault.where[:2])}"
        case "pair":
            return f"at {t} the left side is {actual}, and at {image} the right side is {expected}"
        case "sides":
            return f"at {at} the left side is {actual} and the right side is {expected}"
    return f"{at} does not have the property"


def _numbered(noun: str, places: tuple[int, ...]) -> str:
    return f"{noun}{'s' * (len(places) > 1)} {' and '.join(str(i + 1) for i in places)}"
