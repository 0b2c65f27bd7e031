"""No verdict rests on a statement that has failed, and the output names that statement."""

import pytest
from cli_runner import certify as run

import certify

HEAD = """
statistic length = sum(b: 1)
family F = tuples(b: b >= 1) size sum(b: b)
invariant fee
invariant toll
axiom fees cite "A definition" { fee = length on F(c) }
"""
FAILURES = {
    "refuted": "lemma bad uses fees { fee = length + 1 on F(c) }",
    "unknown": "lemma bad { fee = length + 1 on F(c) }",
}
CLAIMS = """{
  fee(2, 3) = 2
  fee(2, 3) = 3
  refute fee(2, 3) = 2
  refute fee(2, 3) = 3
}"""
REASON = "it rests on lemma bad, which is refuted"


@pytest.fixture
def written(tmp_path):
    def written(*lines):
        path = tmp_path / "fees.proof"
        path.write_text("\n".join([HEAD, *lines]))
        return path

    return written


def last_result(path):
    return certify.load(path).check()["t"]


@pytest.mark.parametrize("verdict", FAILURES)
@pytest.mark.parametrize("used", ["bad", "between"])
def test_verdicts_from_a_failed_lemma_are_withdrawn(written, verdict, used):
    between = "lemma between uses bad { 1 = 1 }"
    result = last_result(written(FAILURES[verdict], between, f"lemma t uses {used} {CLAIMS}"))
    assert result.verdict == "unknown"
    assert f"lemma bad, which is {verdict}" in result.reason
    assert [claim.verdict for claim in result.claims] == ["unknown"] * 4
    for claim in result.claims:
        assert claim.counterexample is None
        assert claim.reason == f"it rests on lemma bad, which is {verdict}"


def test_nothing_follows_from_an_axiom_that_fails_its_test(written):
    clashing = 'axiom dearer cite "A book" uses fees { fee = length + 1 on F(c) }'
    result = last_result(written(clashing, f"lemma t uses dearer {CLAIMS}"))
    assert {result.verdict, *(claim.verdict for claim in result.claims)} == {"unknown"}
    assert result.reason == "it rests on axiom dearer, which is refuted"


def test_a_claim_is_not_vacuous_by_a_failed_lemma(written):
    claim = "length = 1 on (F where fee == 0)(c)"
    (result,) = last_result(written(FAILURES["refuted"], f"lemma t uses bad {{ {claim} }}")).claims
    assert (result.verdict, result.reason) == ("unknown", REASON)


def test_a_refutation_that_needs_no_failed_lemma_stands(written):
    tolls = 'axiom tolls cite "A definition" { toll = 2*length on F(c) }'
    lemma = "lemma t uses bad, tolls {\n toll(2, 3) = 5\n toll(2, 3) = 4\n fee(2, 3) = 2\n}"
    result = last_result(written(FAILURES["refuted"], tolls, lemma))
    assert result.verdict == "refuted"
    assert [claim.verdict for claim in result.claims] == ["refuted", "proved", "unknown"]


def test_each_output_names_the_failed_lemma(written, tmp_path):
    path = written(FAILURES["refuted"], f"lemma t uses bad {CLAIMS}")
    check = "check", path, "--out", tmp_path / "certificates"
    terminal = run(*check).out.partition("Lemma t: unknown")[2].partition("\n\n")[0]
    assert REASON in terminal
    assert "proved" not in terminal and "counterexample" not in terminal
    last = run(*check, "--json").json["statements"][-1]
    assert {(claim["verdict"], claim["reason"]) for claim in last["claims"]} == {
        ("unknown", REASON)
    }
    assert [path.name for path in (tmp_path / "certificates").glob("*.json")] == ["fees.json"]
    run("report", path, "--output", tmp_path / "report.html")
    assert (tmp_path / "report.html").read_text("utf-8").count(REASON) >= 5
