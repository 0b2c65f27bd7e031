"""One random claim put to certify, and all that comes back held against the oracle."""

from contextlib import suppress
from random import Random
from typing import NamedTuple

import oracle
from oracle.claims import kind_of
from oracle.judge import demand, is_covered, judge, judge_far, judge_induction, judge_limit
from oracle.meaning import contains, subterms
from oracle.models import in_model, judge_in_any_model
from oracle.planes import is_planar, judge_alike, judge_plane
from oracle.reader import Reader
from oracle.round_trip import completed, judge_parsing, judge_printing

from certify.kernel import limits
from certify.proving.statements import prove_claim
from certify.search.premises import assuming
from certify.syntax import InputError, load_text
from certify.syntax.printing import Printer

MOST_TUPLES = 20_000  # that the oracle tries, of one family


class Outcome(NamedTuple):
    verdict: str  # proved, refuted, unknown, or refused if the file is an error
    found: str  # what enumeration found; see oracle.judge


def trial(example):
    """The outcome, if certify and the oracle agree. A disagreement is an AssertionError."""
    try:
        statement = load_text(example.text).statements[-1]
    except InputError:
        return Outcome("refused", "no meaning" if example.written is None else "not judged")
    demand(example.written is not None, "the text has no meaning, and is accepted")
    with assuming(statement.premises()):
        return _trial(example, statement)


def _trial(example, statement):
    [(_, parsed)] = statement.claims()
    with limits.metered(example.kind.steps):
        result = prove_claim(parsed)
    printed = printed_claim(parsed)
    for horizon in range(example.horizon, -1, -1):  # F(c + 15) is out of reach sooner than F(c)
        with suppress(oracle.OutOfReach), oracle.at_most(MOST_TUPLES):
            for model in example.models[:2] or [None]:
                written = in_model(example.written, model)
                judge_parsing(written, in_model(parsed, model), horizon)
                judge_printing(written, in_model(printed, model), horizon)
            return _judged(example, parsed, result, horizon)
    return Outcome(result.verdict, "out of reach")


def printed_claim(claim):
    """What the oracle reads in the text that `verify` prints for this claim."""
    printer = Printer([claim])
    text = printer.show(claim, "claim")
    return Reader("\n".join(printer.definitions())).claim(text)


def _judged(example, parsed, result, horizon):
    if is_planar(example.written):
        claim = judge_alike(example.written, parsed, horizon, "parsed")
        return Outcome(result.verdict, judge_plane(claim, result, horizon))
    claim = completed(example.written)
    if kind_of(claim) == "limit":
        return Outcome(result.verdict, judge_limit(claim, result))
    if kind_of(claim) == "induction":
        return Outcome(result.verdict, judge_induction(claim, result, horizon))
    claim, *others = [in_model(claim, model) for model in example.models] or [claim]
    if others and not _alike(claim, others, horizon):
        wrong = [judge_in_any_model(each, result, horizon) for each in (claim, *others)]
        return Outcome(result.verdict, "false anyway" if all(wrong) else "open")
    found = judge(claim, result, horizon)
    if result.verdict == "proved":
        for each in (claim, *others):
            judge_far(each, Random(example.text))
    if result.verdict == "unknown" and _must_be_decided(example, claim, found, horizon):
        result = prove_claim(parsed)  # with all the steps that a user has
        demand(result.verdict != "unknown", "a needless unknown:", result.reason)
        found = judge(claim, result, horizon)
    return Outcome(result.verdict, found)


def _alike(claim, others, horizon):
    """Whether the claim has the same faults in each model."""
    tried = oracle.sizes(claim, horizon)
    return all(oracle.faults_at(claim, c) == oracle.faults_at(o, c) for o in others for c in tried)


def _must_be_decided(example, claim, found, horizon):
    if found not in ("true", "false") or example.models:  # the axioms may leave it open
        return False
    _, allowed, _ = claim
    if is_covered(claim, horizon) and _is_plain(allowed):
        return True
    faults = (fault for c in range(horizon + 1) for fault in oracle.faults_at(claim, c))
    return example.kind.decidable and not any(fault.kind == "undefined" for fault in faults)


def _is_plain(allowed):
    """Whether a range has no power of c and no division by c. Else its end need not be found."""
    for part in subterms(allowed):
        match part:
            case ("pow", x, _) | ("div", _, x) if contains(x, "var", "c"):
                return False
    return True
