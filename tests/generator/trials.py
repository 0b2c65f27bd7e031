"""One example put to certify, and all that comes back held against the oracle."""

import re
from contextlib import suppress
from dataclasses import replace
from random import Random
from typing import NamedTuple

import oracle
from oracle.arithmetic import whole
from oracle.claims import kind_of
from oracle.judge import (
    Disagreement,
    demand,
    is_covered,
    judge,
    judge_far,
    judge_induction,
    judge_limit,
    summary,
)
from oracle.meaning import contains, number, subterms
from oracle.models import in_model, judge_in_any_model
from oracle.planes import is_planar, judge_law, judge_plane
from oracle.round_trip import completed, expanded, judge_parsing, judge_printing

from certify.kernel import limits
from certify.proving.statements import prove_claim, prove_statements
from certify.search.witnesses.premises import assuming
from certify.syntax import InputError, load_text
from certify.syntax.printing import Printer

from .examples import TUPLES
from .habits import BASES
from .idioms import meaning

STEPS = 150_000  # past these a claim is unknown
# The refusals that docs/reference/language.md announces. Any other is a disagreement.
ANNOUNCED = re.compile(
    "|".join(
        [
            "the modulus must be positive",
            "past the limit",
            "only constants can be combined with `each`",
            "say where the range starts",
            "has a fixed value, so this is no condition",
            "infinite",
            "the size of a family must be an integer",
        ]
    )
)

_PLAIN = [("and",), ("cmp",), ("var",), ("int",)]
_ABOUT_ENTRIES = [(tag,) for tag in ("sum", "placed", "test", "pairs", "fold", "linear", "case")]
_ABOUT_ENTRIES += [("row",)]
_LOOKED_UP = ("set", "at", "call", "coefficient", "summation", "binomial")


class Outcome(NamedTuple):
    verdict: str  # proved, refuted, unknown, or refused if the file is an error
    found: str  # what enumeration found; see oracle.judge


def trial(example, thorough=False):
    """The outcome for the claim itself, whatever its role.

    A thorough trial also compares the parsed and the printed claim with the written one.
    """
    try:
        statement = load_text(example.text).statements[-1]
    except InputError as error:
        demand(ANNOUNCED.search(error.cause) or _has_no_meaning(example), "refused:", error.cause)
        return Outcome("refused", "not judged")
    parsed = next(claim for role, claim in statement.claims() if role == example.role)
    result = _result(example, statement, parsed, _steps(example))
    demand("a fault in certify" not in (result.reason or ""), result.reason)
    written = meaning(example.claim, "claim")
    if result.verdict == "unknown" and thorough and _must_be_decided(example, written):
        result = _result(example, statement, parsed, limits.STEPS)
        demand(result.verdict != "unknown", "a needless unknown:", result.reason)
    printed = _printed(parsed) if thorough else None
    for horizon in dict.fromkeys([example.horizon, example.horizon // 2, 0]):
        with suppress(oracle.OutOfReach), oracle.at_most(TUPLES):
            if thorough:
                _judge_readings(example, written, parsed, printed, horizon)
            return Outcome(result.verdict, _judged(example, written, result, horizon))
    return Outcome(result.verdict, "out of reach")


def trial_of_variant(example, outcome):
    """The example is reworded. A claim and its refutation must not both be proved."""
    variant = example.variant()
    try:
        other = trial(variant)
    except Disagreement as error:
        raise Disagreement(f"{error}\n# in this variant:\n{variant.text}") from None
    is_flipped = {outcome.verdict, other.verdict} == {"proved", "refuted"}
    demand(not is_flipped, f"{outcome.verdict}, but this is {other.verdict}:\n{variant.text}")
    return other


def trial_of_far_fault(example):
    """A true claim is made false at one place, far past what any enumeration sees."""
    with suppress(oracle.OutOfReach, oracle.Undefined), oracle.at_most(TUPLES):
        if spoilt := example.spoilt_far_out():
            statement = load_text(spoilt.text).statements[-1]
            [(_, parsed)] = statement.claims()
            result = _result(spoilt, statement, parsed, _steps(spoilt))
            demand(result.verdict != "proved", f"proved, but false far out:\n{spoilt.text}")
            return result.verdict
    return None


def _has_no_meaning(example):
    """Whether a constant that has to be an integer is none."""
    for part in subterms(meaning(example.claim, "claim")):
        if part[:1] == ("binomial",):
            with suppress(oracle.OutOfReach), oracle.at_most(TUPLES):
                try:
                    whole(number(part[2], {}))
                except oracle.Undefined:
                    return True
    return False


def _steps(example):
    """Most claims need few steps, and most that need many never end."""
    is_patient = Random(f"{example.style} steps").random() < 0.08
    return STEPS * (1 + len(example.premises.lemmas)) * (6 if is_patient else 1)


def _must_be_decided(example, written):
    """A claim with a value on a small finite range, with no radicals, axioms or `each`."""
    claim = completed(written)
    _, allowed, _ = claim
    if is_planar(claim) or kind_of(claim) in ("limit", "normal", "induction"):
        return False
    if any(contains(claim, tag) for tag in ("opaque", "root", "rootsum", "pi", "each", "for each")):
        return False
    if any(part[:1] not in _PLAIN for part in subterms(allowed)):
        return False
    if any(_cannot_be_listed(part) for part in subterms(claim)):
        return False
    with suppress(oracle.OutOfReach), oracle.at_most(TUPLES):
        return is_covered(claim, example.horizon) and summary(claim, example.horizon) == "true"
    return False


def _cannot_be_listed(term):
    """A number that is not arithmetic, in an entry or a size. The page on limits lists these."""
    if term[:1] == ("tuples",):  # its entries have to fall into classes, even to be listed
        return all(term is not base.family for base in BASES)
    if term[:1] == ("set",):
        term = term[2]
    elif term[:1] not in _ABOUT_ENTRIES:
        return False
    return any(contains(term, tag) for tag in _LOOKED_UP)


def _result(example, statement, parsed, steps):
    """The axioms' own test is slow, so a lone claim with axioms goes straight to the kernel."""
    with limits.metered(steps):
        if statement.uses and not example.premises.lemmas:
            with assuming(statement.premises()):
                return prove_claim(parsed)
        results = prove_statements([statement], solver=False)[-1].claims
    result = next(result for result in results if result.role == example.role)
    if example.role in ("prove", "corrected") or result.verdict == "unknown":
        return result
    return replace(result, verdict="refuted" if result.verdict == "proved" else "proved")


def _judge_readings(example, written, parsed, printed, horizon):
    [model] = example.premises.models[:1] or [None]
    written = in_model(written, model)
    judge_parsing(written, in_model(expanded(parsed), model), horizon)
    if printed:
        judge_printing(written, in_model(expanded(printed), model), horizon)


def _printed(parsed):
    """What is read in the text that `verify` prints. An induction cannot be read by itself."""
    if kind_of(parsed) == "induction":
        return None
    printer = Printer([parsed])
    claim = printer.show(parsed, "claim")
    text = "\n".join([*printer.definitions(), f"lemma again {{ {claim} }}"])
    try:
        [(_, again)] = load_text(text).statements[-1].claims()
    except InputError as error:
        raise Disagreement(f"the printed claim is refused: {error}") from None
    return again


def _judged(example, written, result, horizon):
    if result.verdict == "unknown" and not (result.vacuous or result.parts or result.holds_from):
        demand(result.reason, "unknown with no reason")
        return "not judged"
    models = example.premises.models
    if is_planar(written):
        claims = [in_model(written, model) for model in models or [None]]
        return [judge_plane(each, result, horizon, is_least=not models) for each in claims][0]
    claim = completed(written)
    if kind_of(claim) == "induction":
        return judge_induction(claim, result, horizon)
    claim, *others = [in_model(claim, model) for model in models] or [claim]
    if kind_of(claim) == "limit":
        return judge_limit(claim, result)
    if kind_of(claim) == "normal":
        return judge_law(claim, result, horizon)
    if others and not _alike(claim, others, horizon):
        wrong = [judge_in_any_model(each, result, horizon) for each in (claim, *others)]
        return "false anyway" if all(wrong) else "open"
    found = judge(claim, result, horizon)
    if result.verdict == "proved":
        judge_far(claim, Random(example.style), tries=8)
    return found


def _alike(claim, others, horizon):
    """Whether the claim has the same faults in each model."""
    tried = oracle.sizes(claim, horizon)
    return all(oracle.faults_at(claim, c) == oracle.faults_at(o, c) for o in others for c in tried)
