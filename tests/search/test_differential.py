"""Random claims: each means what was written, and each verdict agrees with enumeration.

`python tests/campaign.py` tries many more, and replays any one of these.
"""

import json
import subprocess
import sys
from dataclasses import replace
from itertools import count, islice
from pathlib import Path
from random import Random

import oracle
import pytest
from cli_runner import certify
from generator import trials
from generator.examples import KINDS, ROLES, attempts, example, pairs_in
from generator.grammar import PAIRS
from generator.idioms import meaning
from generator.shrinking import shrunk
from generator.trials import Outcome, trial, trial_of_far_fault, trial_of_variant
from oracle.judge import summary
from oracle.reader import Reader
from oracle.round_trip import completed, judge_printing

from certify.kernel.terms.schema import FORMS
from certify.proving.statements import prove_statements
from certify.syntax import InputError, load_text

TESTS = Path(__file__).parents[1]
PINNED = TESTS / "data" / "verdicts.json"


@pytest.fixture(autouse=True)
def free_memory():
    yield
    oracle.forget()


def campaign(*options):
    """In a process of its own: what is cached decides which claims run out of steps."""
    command = [sys.executable, TESTS / "campaign.py", *map(str, options)]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    return run.stdout


def test_no_verdict_is_wrong_and_their_numbers_are_as_pinned(tmp_path):
    campaign("--counts", tmp_path / "counts.json")
    counts = json.loads((tmp_path / "counts.json").read_text())
    renew = "if that is meant, run: python tests/campaign.py --counts tests/data/verdicts.json"
    assert counts == json.loads(PINNED.read_text()), renew


def test_a_campaign_counts_distinct_claims_across_workers():
    lines = campaign("--claims", 5, "--megabytes", 1).splitlines()
    assert ["all", "5"] in [line.split()[:2] for line in lines]


def is_read(made):
    try:
        load_text(made.text)
    except InputError:
        return False
    return True


def test_each_form_stands_in_each_place_that_may_hold_it():
    """And in a text that the parser accepts."""
    rng, seen, missing = Random(1), set(), []
    for place, tag in PAIRS:
        if (place, tag) in seen:
            continue
        if made := next(filter(is_read, islice(attempts(rng, (place, tag)), 30)), None):
            seen |= pairs_in(made.claim)
        else:
            missing.append(f"{tag} in the {place.holder} {place.name}")
    assert not missing, "\n".join(missing)
    assert set(ROLES) == {*FORMS["step"], "printed", "corrected"} - {"erratum"}


def proved(kind):
    """Examples of a kind that need no axioms, or only those of an induction."""
    aim = next(pair for pair in PAIRS if pair[0].name == "claim.assertion" and pair[1] == kind)
    for made in attempts(Random(kind), aim, is_tuned=True):
        if not made.premises.axioms and trial(made).verdict == "proved":
            yield made


@pytest.mark.parametrize("kind", KINDS)
def test_a_proof_passes_the_solvers_and_verify_prints_what_was_written(kind, tmp_path):
    made = next(proved(kind))
    results = prove_statements(load_text(made.text).statements)
    assert results[-1].verdict == "proved", results[-1].reason
    for result in results:
        (tmp_path / f"{result.statement.id}.json").write_bytes(result.certificate)
    verified = certify("verify", tmp_path, "--json", "--jobs", 1).json
    assert verified["accepted"], verified["rejected"]
    [statement] = [entry for entry in verified["statements"] if entry["id"] == "example"]
    printed = Reader("\n".join(statement["definitions"])).claim(statement["claims"][0]["text"])
    judge_printing(meaning(made.claim, "claim"), printed, made.horizon)


def planted():
    return (example(f"planted:{number}") for number in count())


def first_with(outcome):
    return next(made for made in planted() if trial(made) == outcome)


def looks(made):
    is_plain = made.claim[2][0] == "every" and not made.premises.axioms
    return is_plain and summary(completed(meaning(made.claim, "claim")), made.horizon)


@pytest.mark.parametrize("truth", ["false", "undefined"])
def test_a_prover_that_proves_everything_is_caught(truth, monkeypatch):
    made, honest = next(made for made in planted() if looks(made) == truth), trials._result
    granted = {"verdict": "proved", "counterexample": None, "vacuous": False, "holds_from": None}
    monkeypatch.setattr(trials, "_result", lambda *given: replace(honest(*given), **granted))
    with pytest.raises(AssertionError, match="proved, but"):
        trial(made)


def test_a_verdict_that_flips_with_the_wording_is_caught():
    with pytest.raises(AssertionError, match="refuted, but this is proved"):
        trial_of_variant(first_with(("proved", "true")), Outcome("refuted", "out of reach"))


@pytest.mark.parametrize("kind", ["compare", "every"])
def test_a_claim_that_is_spoilt_far_out_is_refuted(kind):
    assert "refuted" in map(trial_of_far_fault, islice(proved(kind), 10))


def test_a_refusal_of_text_that_has_a_meaning_is_caught(monkeypatch):
    made = first_with(("proved", "true"))
    monkeypatch.setattr(trials, "load_text", lambda text: load_text(text + " }"))
    with pytest.raises(AssertionError, match="refused"):
        trial(made)


def test_shrinking_keeps_what_matters_and_little_else():
    large = next(e for e in planted() if "variance" in e.text and len(str(e.claim)) > 1000)
    small = shrunk(large, lambda smaller: "variance" in smaller.text)
    assert "variance" in small.text
    assert len(str(small.claim)) < len(str(large.claim)) / 2
