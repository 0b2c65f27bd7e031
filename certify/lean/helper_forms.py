"""Terms that only the export writes, on the way from a claim to Lean. The kernel refuses them."""

from __future__ import annotations

from typing import Any

from certify.kernel.terms.term import Form


class Identity(Form, tag="identity"):
    domain: Any
    said: Any


class In(Form, tag="in"):
    family: Any


class RunAfter(Form, tag="run after"):
    skipped: Any
    entry: Any


class Guided(Form, tag="guided"):
    guide: Any
    bounded: Any


class Hole(Form, tag="hole"):
    pass


class Image(Form, tag="image"):
    property: Any
    map: Any


class Implies(Form, tag="implies"):
    left: Any
    right: Any


class Holds(Form, tag="holds"):
    test: Any


class Cast(Form, tag="cast"):
    type: Any
    value: Any


class Half(Form, tag="half"):
    property: Any


class LastRun(Form, tag="last run"):
    after: Any
    entry: Any


class Defined(Form, tag="defined"):
    map: Any


class AtMostOne(Form, tag="at most one"):
    tests: Any


class Rational(Form, tag="rational"):
    numerator: Any
    denominator: Any


class Never(Form, tag="false"):
    pass


class Undone(Form, tag="undone"):
    map: Any
    inverse: Any


class Palindrome(Form, tag="palindrome"):
    pass
