"""What a Lean statement says is what the oracle says of its claim. Without Lean, only the first
test runs, unless CERTIFY_REQUIRE_LEAN is set."""

import os
import shutil
from pathlib import Path

import finite_language
import pytest
from statement_trials import Trial, disagreements, random_trial, trial_of

from certify import library
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import contains
from certify.syntax import load_text

needs_lean = pytest.mark.skipif(
    not (shutil.which("lean") or os.environ.get("CERTIFY_REQUIRE_LEAN")),
    reason="Lean is not on the PATH; docs/guides/lean.md says how to get it",
)
KINDS = Path(__file__).parents[1] / "data" / "lean.proof"
SEEDS = 150
# Each is false only because something in it has no value.
WITHOUT_VALUES = [
    "0 * least(length, same_value(K)) = 0 on Positive(c)",
    "(if length > 1 then 0 * w . f1 else 0) = 0 on Positive(c)",
    "0 / (c - 2) = 0",
    "0 * gapped(c) = 0",
    "0 * sqrt(2)^(c/2) = 0",
]


def test_the_finite_language_fits_the_library():
    assert "∃ u ∈ candidates t, R t u" in finite_language.source()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("trials")


def written_trial(text):
    gapped = "sequence gapped(n) = 1 / (n - 2) from gapped(0) = 1"
    module = load_text(f"import two_bridge\n{gapped}\nlemma a {{ {text} }}")
    [(_, claim)] = module.statements[-1].claims()
    return trial_of(claim, text)


@needs_lean
def test_random_statements_agree_with_the_oracle(folder):
    trials = [trial for trial in map(random_trial, range(SEEDS)) if isinstance(trial, Trial)]
    false = sum("false" in trial.expected.values() for trial in trials)
    assert min(false, len(trials) - false) > SEEDS // 10
    assert list(disagreements(trials, folder)) == []


@needs_lean
def test_each_kind_of_statement_agrees_with_the_oracle(folder):
    statements = library.of_files([str(KINDS)]).statements
    claims = [claim for statement in statements for _, claim in statement.claims()]
    trials = [trial_of(claim, repr(claim)) for claim in claims if not contains(claim, lang.Opaque)]
    assert list(disagreements(trials, folder)) == []


@needs_lean
def test_a_term_with_no_value_makes_no_statement_true(folder):
    trials = list(map(written_trial, WITHOUT_VALUES))
    assert all("false" in trial.expected.values() for trial in trials)
    assert list(disagreements(trials, folder)) == []


@needs_lean
def test_a_mistranslation_is_noticed(folder):
    trial = written_trial("exists(same_value_mod_1(Positive)) on E(c) for c >= 4")
    changes = [("c ≥ 4", "c ≥ 5"), ("sameValueMod1", "sameValue"), ("· ≥ 2", "· ≥ 3")]
    changed = [trial._replace(lean=trial.lean.replace(old, new)) for old, new in changes]
    assert list(disagreements([trial], folder)) == []
    assert [text.count("but in Lean") > 0 for text in disagreements(changed, folder)] == [True] * 3
