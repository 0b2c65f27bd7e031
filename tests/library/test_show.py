"""`certify show`, and the ways of naming what a command is about."""

from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest
from cli_runner import PAPER, certify

import certify as api

OWN = """import two_bridge

# Not about it.

# The number of 2s,
# wherever they stand.
statistic twos = count(2)  # not runs
family K = L constant one = 1
lemma both "Two meanings" { |KP(3)| > |K(3)| }
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("own.proof").write_text(OWN)
    Path("paper.proof").write_text(PAPER)


def show(*words):
    return certify("show", *words, "--with", "own.proof")


def test_a_definition_has_its_comments_and_its_place():
    assert show("twos").out.splitlines() == [
        "twos, in own.proof, line 7",
        "  # The number of 2s,",
        "  # wherever they stand.",
        "  statistic twos = count(2)  # not runs",
    ]
    (entry,) = show("one", "--json").json["definitions"]
    assert (entry["text"], entry["comment"], entry["line"]) == ("constant one = 1", "", 8)


def test_a_definition_brings_all_that_it_uses():
    def names(*words):
        return [entry["name"] for entry in certify("show", *words, "--json").json["definitions"]]

    assert names("Knots") == ["Knots", "K", "knot", "Positive"]
    assert names("f2_or_f3") == ["f2_or_f3", "f2", "f3"]


def test_a_name_of_any_bundled_file_is_found():
    assert "in the bundled file crosscap.even, line" in certify("show", "KnotsE").out
    assert api.show("epsilon1(7)").value == Fraction(16, 7) - Fraction(7, 3) - Fraction(1, 9)


def test_the_users_name_shadows_and_two_meanings_are_told_apart():
    assert show("K").out.startswith("K, in own.proof, line 8\n  family K = L\n")
    out = show("both").out
    assert "K = L  (in own.proof)" in out and "knot  (in two_bridge.proof)" in out


def test_a_definition_whose_name_is_taken_is_printed_from_its_term():
    scope = api.load().define("statistic twos = count( 2 )")
    scope = scope.define("statistic more = twos + 1").define("statistic twos = 0")
    assert "twos = count(2)" in str(scope.show("more"))


def knots(c):
    def is_knot(entries):
        p, q = 0, 1
        for b in entries:
            p, q = q, b * q - p
        return q % 2 == 1

    every = (t for k in range(1, c) for t in product(range(2, c + 2 - k), repeat=k))
    return [t for t in every if sum(t) - len(t) + 1 == c and is_knot(t)]


@pytest.mark.parametrize("c", [2, 3, 7])
def test_members_agree_with_enumeration(c):
    expected = {t: {"count(2)": t.count(2), "length/2": Fraction(len(t), 2)} for t in knots(c)}
    assert api.show(f"K({c})", "count(2)", "length/2").members == expected
    assert set(api.show(f"Knots({c})").members) == {min(t, t[::-1]) for t in knots(c)}


def test_members_as_text_and_json():
    lines = certify("show", "K[2](5)", "length", "w . f1").out.splitlines()
    assert lines[0] == "K[2](5) has 3 tuples" and lines[1].split() == ["length", "w", ".", "f1"]
    assert lines[2].split() == ["(4,", "2)", "2", "undefined"]
    members = certify("show", "K(3)", "length", "--json").json["members"]
    assert members[1] == {"tuple": [2, 2], "statistics": {"length": "2"}}


@pytest.mark.parametrize(
    ("what", "line", "value"),
    [
        ("f1(3,2,2)", " = (3)", [3]),
        ("(f1 . f4)(2, 4)", " = ()", []),
        ("w(3,2,2)", " = 2", "2"),
        ("knot(4)", " is false", False),
        ("mean(w - z, Knots(7))", " = 16/7", "16/7"),
        ("(sqrt(2)-1)^900", " is about 3.176e-345", "about 3.176e-345"),
        ("f1(3)", " has no value: ", None),
        ("1/0", " has no value: ", None),
    ],
)
def test_values(what, line, value):
    assert certify("show", what).out.startswith(what + line)
    assert certify("show", what, "--json").json["value"] == value


@pytest.mark.parametrize("words", [["4.6"], ["Lemma", "4.6"]])
def test_a_statement_is_shown_and_not_called_proved(words):
    run = certify("show", *words)
    assert run.code == 0 and run.out.startswith("Lemma 4.6 (How f1")
    assert "(..., 2, 3^[n], 4, 2)" in run.out and "proved" not in run.out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["4.99"], "nearest"),
        (["Knot"], "unknown name `Knot`"),
        (["K(6"], "never closed"),
        (["K(6)", "ww"], "unknown name `ww`"),
        (["K", "w"], "statistics go with a set"),
        (["2*c"], "certify values"),
        ([""], "expected"),
    ],
)
def test_bad_input(words, message):
    run = certify("show", *words)
    assert (run.code, run.out) == (2, "") and message in run.err
    with pytest.raises(api.InputError):
        api.show(*words)


@pytest.mark.parametrize(
    ("words", "ids"),
    [
        (["4.4"], ["4.4"]),
        (["lemma", "4.4"], ["4.4"]),
        (["4.6"], []),
        (["1.10", "paper.proof"], ["1.10"]),
        (["paper.proof", "1.1"], []),
    ],
)
def test_errata_of_a_statement(words, ids):
    run = certify("errata", *words, "--json", "--jobs", 1)
    assert (run.code, [erratum["id"] for erratum in run.json["errata"]]) == (0, ids)


def test_a_bundled_folder_stands_for_its_files():
    words = ("values", "W(c) + |KnotsE(c+2)|", "--from", 5, "--to", 5)
    assert certify(*words).code == 2
    assert certify(*words, "--with", "crosscap").out == "c = 5  12\n"


def test_verify_and_check_point_to_each_other():
    run = certify("verify", "paper.proof")
    assert run.code == 1 and "run `certify check paper.proof`" in run.out
    assert "certify check" in api.verify_certificates("paper.proof").rejected[Path("paper.proof")]
    Path("a.json").write_text('{"format": 1}')
    run = certify("check", "a.json")
    assert run.code == 2 and "run `certify verify a.json`" in run.err


def test_the_notation_says_where_a_palindrome_ends():
    assert "right half" in " ".join(certify("show", "4.12").out.split())
    assert "right half" not in " ".join(certify("show", "4.6").out.split())


def test_a_statistic_outside_its_usual_family_is_shown_with_a_warning():
    run = certify("show", "KE(8)", "w")
    assert run.code == 0 and "`w` is meant for `Positive`" in run.err
