"""A refuted limit says what the values do instead, and only what is proved."""

import pytest
from cli_runner import certify

import certify as api
from certify.discover.sequences import true_limits
from certify.kernel.terms import lang

SCOPE = api.load().define("sequence F(n) = F(n-1) + F(n-2) from F(0) = 0, F(1) = 1")


def message(claim):
    return SCOPE.prove(f"limit {claim}").counterexample.message


@pytest.mark.parametrize(
    ("claim", "ending"),
    [
        ("mean(w - z, Knots(c)) - c/3 = 1/8 for c >= 3", "the limit is 1/9"),
        ("(2*c + 5)/(7*c - 1) = 0 for c >= 3", "the limit is 2/7"),
        ("1/c = 1 for c >= 1000", "the limit is 0"),
        ("j(c)/2^c = 1 for c >= 0, c % 5 == 2", "the limit is 1/3"),
        ("F(c+1)/F(c) = 2 for c >= 1", "1/2 + sqrt(5)/2, which is about 1.618034"),
        ("F(c)/((1 + sqrt(5))/2)^c = 1 for c >= 1", "sqrt(5)/5, which is about 0.447214"),
        ("|KE(c+1)|/|KE(c)| = 1 for c >= 30", "which is about 1.465571"),
        ("(-2)^c = 1 for c >= 0", "their size grows without bound"),
        ("c % 4 = 1 for c >= 0, c % 2 == 1", "to 1 for c = 1 mod 4 and to 3 for c = 3 mod 4"),
    ],
)
def test_the_true_limit_is_told(claim, ending):
    assert message(claim).endswith(ending)


def test_a_guess_that_is_not_proved_is_not_told(monkeypatch):
    monkeypatch.setattr(true_limits, "_guesses", lambda samples: [lang.Int(5)])
    assert message("1/c = 1 for c >= 1") == "the values do not tend to 1"


def test_values_that_mislead_give_no_wrong_limit():
    assert "the limit is 2" not in message("(if c < 9000 then 2 else 3) = 1 for c >= 1")


def test_json_has_both_limits(tmp_path):
    run = certify("prove", "limit j(c)/2^c = 1 for c >= 0", "--json", "--out", tmp_path)
    found = run.json["statements"][0]["claims"][0]["counterexample"]
    assert (run.code, found) == (1, {"c": None, "left": "1/3", "right": "1"})
