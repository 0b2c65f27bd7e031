"""The short form of a run: what it always has, what it leaves out, and in whose words."""

import re
from pathlib import Path

import pytest
from cli_runner import FALSE, PAPER, certify

import certify as api

MANY = "\n".join(f"c + {n} >= 0" for n in range(60))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def check(text, *options):
    Path("a.proof").write_text(f"import two_bridge\n{text}")
    return certify("check", "a.proof", "--jobs", 1, *options)


def test_a_lemma_of_the_paper_fits_on_a_screen_with_its_tables_and_definitions():
    out = certify("lemma", "4.5", "--jobs", 1).out
    assert len(out.splitlines()) <= 40 and "refuted" not in out
    headings = re.findall(r"(?m)^\w+ (4\.\d) .*\): (\w+)", out)
    assert headings == [("4.4", "corrected"), ("4.5", "proved"), ("4.6", "proved")]
    rows = [re.split(r"\s{2,}", row) for row in re.findall(r"(?m)^ +(f\d  .*)", out)]
    assert [int(row[-1]) for row in rows] == [1, 2, 1, 1, 1, 1, 1, 1, -1, 1, -1]
    assert rows[8] == ["f2", "K[>=3 2](c)", "(..., 2, 3^[n], 4, 2)", "(..., 2, 3^[n+1], 2)", "-1"]
    assert "erratum: proof: the inverses of f1 and f2 are exchanged\n    as printed it fails" in out
    for name in ("K", "g", "w", "z", "f1", "f2", "f3", "f4"):
        assert re.search(rf"  {name} ((usually )?on \w+ )?= ", out), name
    assert "3^[m] is a run" in out and out.splitlines()[-1].startswith("Next: --verbose")


@pytest.mark.parametrize("options", [[], ["--verbose"]])
def test_what_was_asked_for_comes_first_and_then_its_definitions(options):
    out = certify("lemma", "4.7", "--jobs", 1, *options).out
    assert out.startswith("Lemma 4.7")
    assert out.index("j(n) = (2^n - (-1)^n) / 3") < out.index("Rests on")


def test_the_claims_of_a_users_file_are_all_shown():
    out = check(f"lemma a {{ {MANY} }}").out
    assert out.count("  proved ") == 60 and "not shown" not in out and "Next" not in out


def test_bundled_claims_that_are_left_out_are_counted_and_verbose_has_them_all():
    short, full = (certify("lemma", "4.6", "--jobs", 1, *more).out for more in ([], ["--verbose"]))
    shown, every = (out.count("\n  proved ") for out in (short, full))
    tables = full.count("proved    table") - short.count("except:")
    assert len(short.splitlines()) <= 40 and f"({every - tables - shown} claims not shown)" in short


def test_a_short_file_has_nothing_left_out():
    out = check(PAPER).out
    assert "not shown" not in out and "Next" not in out
    assert "corrected: total(w, K(c)) = c * 2^(c-4) for c >= 4" in out and "assumes: outside" in out


def test_a_failure_is_shown_in_full_however_long():
    out = check(f"lemma a {{ {MANY}\n{FALSE} }}").out
    assert out.count("  proved ") == 60 and "counterexample: c = 5" in out


def test_a_vacuous_row_is_never_left_out():
    table = "table w of f1 on K[2 2](c) { [3 2 2]: 1 [322]: 5 } for c >= 5"
    assert re.search(r"\[322\]: +5 +vacuous", check(f"lemma a {{ {MANY}\n{table} }}").out)


def test_tables_share_a_caption_only_if_it_is_true_of_each():
    out = check("""lemma a {
      table w of f1 on K[2 2](c) { [>=3 2 2]: 1 otherwise: 0 } for c >= 5
      table w of f1 on K[2 2 2](c) { otherwise: 0 } for c >= 5
      table w of f1 on K[2 2](c) { [2 2 2]: 0 otherwise: 1 } for c >= 5
      table w of f1 on K[2 2](c) { [2 2 2]: 0 } for c >= 5
      table w - z of f1 on K[2 2 2](n) { otherwise: 0 } for n >= 7
    }""").out
    assert re.findall(r"proved +(\S.*:)\n", out) == [
        "w(b) - w(f(b)) for c >= 5 is 0, except:",
        "w(b) - w(f(b)) for c >= 5 is 1, except:",
        "w(b) - w(f(b)) for c >= 5 is, in the cases listed:",
        "(w - z)(b) - (w - z)(f(b)) for n >= 7 is 0, except:",
    ]
    assert re.search(r"f1 +K\[2 2 2\]\(c\) +no exception", out)


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("n^2 > n for n >= 1", ["counterexample: n = 1", "proved from n = 2 on"]),
        ("1/(n - 4) != 0 for n >= 1", ["no value at n = 4"]),
        ("table w of f1 on K[2 2](n) { otherwise: 0 } for n >= 5", ["(n) for n >= 5", "n = 5:"]),
        ("limit (-1)^k = 1 for k >= 0", ["-1 for k = 1 mod 2"]),
        ("limit k = 1 for 0 <= k < 9", ["k does not grow"]),
    ],
)
def test_the_variable_has_its_authors_name(claim, words):
    result = api.prove(claim)
    for text in (certify("prove", claim).out, str(result)):
        assert all(word in text for word in words) and not re.search(r"\bc\b", text), text
    assert not re.search(r"\bc\b", result.reason or result.counterexample.message)
