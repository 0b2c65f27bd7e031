"""Holding a prover's result against enumeration.

A result has the attributes of certify's ClaimResult.
"""

import re
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import inf

from .arithmetic import OutOfReach, Undefined, compare, equal, multiply, subtract
from .claims import (
    Fault,
    admits,
    assertion_of,
    faults_at,
    forced,
    kind_of,
    last_size,
    occupied,
    sizes,
)
from .meaning import (
    at_most,
    belongs,
    contains,
    has,
    is_palindromic,
    layers,
    passes,
    plain,
    size_of,
    statistic,
    value,
)
from .series import substituted

_HALF = Fraction(1, 2)
_STRETCH = 3_000  # tuples that may be tried to reach a counterexample past the horizon


class Disagreement(AssertionError):
    """Between certify and the oracle."""


def demand(condition, *complaint):
    if not condition:
        raise Disagreement(" ".join(map(str, complaint)))


def summary(claim, horizon):
    """What enumeration finds for c <= horizon: "true", "false", "undefined" or "empty"."""
    tried = sizes(claim, horizon)
    if fault := next((fault for c in tried for fault in faults_at(claim, c)), None):
        return "undefined" if fault.kind == "undefined" else "false"
    return "true" if any(occupied(claim, c)[0] for c in tried) else "empty"


def judge(claim, result, horizon):
    """Check all that the result says about c <= horizon, and return what enumeration found.

    That is "true", "false", "undefined" or "empty"; or "false later", for a counterexample that is
    out of reach and has none before it.
    """
    tried = sizes(claim, horizon)
    faults = [fault for c in tried for fault in faults_at(claim, c)]
    undefined = {fault.c for fault in faults if fault.kind == "undefined"}
    seen = [occupied(claim, c) for c in tried if c not in undefined]
    found = summary(claim, horizon)

    if result.verdict == "proved":
        demand(not faults, "proved, but", faults[:1])
        demand(result.counterexample is None and not result.vacuous, "proved, but", result)
        if is_covered(claim, horizon):
            demand(found != "empty", "proved, but about nothing")
    elif result.verdict == "refuted":
        if not _judge_counterexample(claim, result.counterexample, faults, horizon):
            found = "false later"
        elif not faults:
            found = "false"
    else:
        demand(result.verdict == "unknown" and result.reason, "no verdict and no reason")
        if not contains(claim, "each") and not contains(claim, "for each"):  # one may be empty
            demand(not result.vacuous or found in ("empty", "undefined"), "vacuous, but", found)
    _judge_tail(claim, result, faults, horizon)
    _judge_parts(result, faults, [parts for _, parts in seen], horizon)
    return found


def judge_far(claim, rng, tries):
    """Try a proved claim at random places past the horizon: tuples, or the c of a formula."""
    _, allowed, _ = plain(claim)
    if kind_of(claim) == "compare" and not contains(claim, "set"):
        for c in rng.sample(range(17, 130), tries // 2):
            with suppress(OutOfReach):
                faults = faults_at(claim, c) if admits(allowed, c) is not False else []
                demand(not faults, "proved, but", faults)
    for c, t in far_tuples(claim, rng, tries):
        _, prop, _ = assertion_of(claim)
        try:
            demand(has(substituted(prop, "c", c), t), "proved, but it fails at", t)
        except Undefined:
            demand(False, "proved, but it has no value at", t)
        except OutOfReach:
            continue


def far_tuples(claim, rng, tries):
    """Random long tuples that a claim `P on F(c)` is about, each with its c."""
    _, allowed, _ = plain(claim)
    if kind_of(claim) != "every" or tuple(plain(assertion_of(claim)[2])[2]) != ("var", "c"):
        return
    _, family, _ = plain(assertion_of(claim)[2])
    _, test, _ = layers(family)[-1]
    entries = [b for b in range(-12, 13) if passes(test, {"b": b})]
    for _ in range(tries if entries else 0):
        t = tuple(rng.choices(entries, [1 / (1 + b * b) for b in entries], k=rng.randint(3, 12)))
        if is_palindromic(family):
            t = t[: len(t) // 2 + 1] + t[len(t) // 2 - rng.randint(0, 1) :: -1]
        try:
            is_inside = admits(allowed, c := size_of(family, t)) and belongs(family, t)
        except (OutOfReach, Undefined):
            continue
        if is_inside:
            yield c, t


def is_covered(claim, horizon):
    """Whether the range has no c past the horizon."""
    return last_size(claim) <= horizon


def _judge_counterexample(claim, shown, faults, horizon):
    """Whether it is within reach. If so, it is the least one, with the right values."""
    demand(shown is not None and shown.message, "refuted with no counterexample")
    if shown.c is None:  # the claim does not depend on c
        failing = sorted({fault.c for fault in faults})
        demand(failing == sizes(claim, horizon), "a counterexample with no c")
        shown = replace(shown, c=sizes(claim, horizon + 100)[0])
    c = shown.c
    demand(c in sizes(claim, c), "the counterexample is outside the range:", shown)
    if not faults and c > horizon:
        try:
            with at_most(_STRETCH):
                for later in sizes(claim, c):
                    if later > horizon and (faults := faults_at(claim, later)):
                        break
        except OutOfReach:
            return False
    # Where the claim has no value, that may be reported or passed over.
    faults = [f for f in faults if f.kind != "undefined" or _may_be_shown(f, shown)]
    if not faults and c > horizon and sizes(claim, c) != sizes(claim, horizon):
        faults = faults_at(claim, c)
    demand(faults, "enumeration finds nothing wrong with", shown)
    _same(shown, faults[0], kind_of(claim))
    return True


def _may_be_shown(undefined, shown):
    is_overlap = len(undefined.rows) > 1 and undefined.tuple == shown.tuple
    return undefined.c == shown.c and (undefined.tuple is None or is_overlap)


def _same(shown, fault, kind):
    demand(shown.c == fault.c, "the least counterexample is", fault, "and not", shown)
    judge_values(shown, fault, kind)


def judge_values(shown, fault, kind):
    complaint = "the least counterexample is", fault, "and not", shown
    if fault.kind == "undefined":
        demand(kind not in ("compare", "near"), "refuted where it has no value:", shown)
        return
    demand(shown.tuple == fault.tuple, *complaint)
    if fault.image is not None and fault.kind != "overlap":
        demand(shown.image == fault.image, *complaint)
    if fault.kind == "value" and kind in ("table", "compare"):
        texts = (shown.actual, shown.expected) if kind == "table" else (shown.left, shown.right)
        for text, number in zip(texts, (fault.left, fault.right), strict=True):
            demand(text and shows(text, number), *complaint)


def shows(text, number):
    """Whether the text is the number: exactly, or with every digit right after `about`."""
    if not text.startswith("about "):
        return equal(Fraction(text), number)
    real, *imaginary = re.findall(r"-?[\d.]+(?:e[-+]?\d+)?", text.replace("- ", "-"))
    if not imaginary and not equal(number, number.real):
        return False
    for figures, part in zip([real, *imaginary], (number.real, number.imag), strict=False):
        unit = Fraction(10) ** Decimal(figures).as_tuple().exponent
        if compare(">", abs(subtract(multiply(part, 1 / unit), Fraction(figures) / unit)), _HALF):
            return False
    return True


def _judge_tail(claim, result, faults, horizon):
    """`holds_from` is the first c of the range after the last failure."""
    start = result.holds_from
    if start is None:
        return
    demand(result.verdict != "proved", "a proved claim has holds_from")
    late = [fault for fault in faults if fault.c >= start]
    demand(not late, "said to hold from", start, "but", late[:1])
    *before, first = sizes(claim, start) or [None]
    demand(before and first == start, "holds_from =", start, "is not inside the range")
    if before[-1] <= horizon:
        demand(faults and faults[-1].c == before[-1], "holds before", start, "as well")


def _judge_parts(result, faults, occupancy, horizon):
    """A row's verdict is about the tuples that it holds."""
    for index, part in enumerate(result.parts):
        if part.verdict == "vacuous":
            demand(not any(parts[index] for parts in occupancy), "part", index, "is not vacuous")
        own = [fault for fault in faults if index in fault.rows and fault.kind != "overlap"]
        if part.verdict in ("proved", "vacuous"):
            demand(not own, "row", index, "is", part.verdict, "but", own[:1])
        shown = part.counterexample
        if shown and Fault(shown.c, "undefined") in faults:  # its set has no value
            continue
        if shown is not None and any(fault.rows for fault in faults) and (shown.c or 0) <= horizon:
            same = [f for f in faults if index in f.rows and f.tuple == shown.tuple]
            demand(same, "nothing is wrong in row", index, "with", shown)
            own = [fault for fault in own if fault.kind != "undefined"]
            earlier = own and faults.index(own[0]) < faults.index(same[0])
            demand(not earlier, "row", index, "fails first with", own[:1], "and not", shown)


def judge_induction(claim, result, horizon):
    """A proof needs every side condition, and a refutation a value that the premises force.

    Returns "true" if the induction goes through at these sizes, "false" if it is rightly refuted,
    "empty", or else "no proof".
    """
    tried = sizes(claim, horizon)
    faults = [fault for c in tried for fault in faults_at(claim, c)]
    if result.verdict == "proved":
        demand(not faults, "proved, but", faults[:1])
    elif result.verdict == "refuted":
        _, _, formula, _, _ = assertion_of(claim)
        t = result.counterexample.tuple
        others = t is not None and forced(claim, t) - {statistic(formula, t)}
        demand(others, "refuted, but the premises do not contradict the formula at", t)
        return "false"
    if faults:
        return "no proof"
    return "true" if any(occupied(claim, c)[0] for c in tried) else "empty"


def distance(claim, near, width=6):
    """How far the sides of a limit are apart, at worst, over the range's last c up to `near`."""
    _, term, limit = assertion_of(claim)
    return max(abs(subtract(value(term, c), value(limit))) for c in sizes(claim, near)[-width:])


def judge_limit(claim, result):
    """For formulas with small coefficients, whose error is at most of the order of 1/c."""
    if contains(claim, "set"):
        return "out of reach"
    if last_size(claim) < inf:
        demand(result.verdict == "unknown", result.verdict, "but the range has an end")
        return "empty"
    try:
        near, far = distance(claim, 100), distance(claim, 1000)
    except Undefined:
        demand(result.verdict != "proved", "proved, but it has no value")
        return "undefined"
    tends = equal(far, 0) or 4 * far < min(near, 1)
    demand(
        result.verdict != ("refuted" if tends else "proved"),
        result.verdict,
        "but",
        float(min(far, 1e9)),
    )
    return "true" if tends else "false"
