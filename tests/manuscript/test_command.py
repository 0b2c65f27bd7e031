"""`certify check FILE.tex`, `verify --against`, pytest and the Python API."""

import json
import shutil
from pathlib import Path

import pytest

import certify
from certify.cli import main

pytest_plugins = ["pytester"]
DATA = Path(__file__).resolve().parent.parent / "data"
TRUE = "% certify: import note\nFor $c \\ge 2$, $|K(c)| = 2j(c-2)$.\nAlso $T(5) = 10$.\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("note.tex", "note.proof"):
        shutil.copy(DATA / name, name)

    def run(*words, text=None):
        if text is not None:
            Path("a.tex").write_text(text)
        code = main([*words, "--jobs", "1"])
        return code, "".join(capsys.readouterr())

    return run


def test_each_status_of_the_note(run):
    code, output = run("check", "note.tex", "--json")
    formulas = json.loads(output)["formulas"]
    assert code == 1
    assert [(f["line"], f["status"], f["range_from"]) for f in formulas] == [
        (9, "proved", "found"),
        (14, "proved", "statement"),
        (19, "proved", "formula"),
        (20, "refuted", "formula"),
        (26, "proved", "sentence"),
        *[(32, "proved", "formula")] * 4,
        (32, "refuted", "formula"),
        (37, "proved", "found"),
        (40, "unread", None),
    ]
    refuted = [f["claims"][0]["counterexample"]["c"] for f in formulas if f["status"] == "refuted"]
    assert refuted == [3, 7]
    chain = formulas[-2]
    assert chain["end_line"] == 38 and chain["claims"][0]["text"].endswith("for c >= 7")
    assert formulas[1]["label"] == "total" and "`vol`" in formulas[-1]["reason"]
    assert all(bool(f["certificate"]) == (f["status"] == "proved") for f in formulas)


@pytest.mark.parametrize(
    ("text", "options", "code"),
    [
        (TRUE, [], 0),
        (TRUE, ["--strict"], 0),
        (TRUE + "$V(c) = 1$", [], 0),
        (TRUE + "$V(c) = 1$", ["--strict"], 3),
        (TRUE + "$V(c) = 1$, $j(3) = 4$", ["--strict"], 1),
        (TRUE + "For $c \\ge 1$, $j(c/2) \\ge 0$.", [], 3),
        ("$V(c) = 1$", [], 3),
        ("", [], 3),
        ("$T(5) = 10$", ["--with", "note.proof"], 0),
        ("$T(5) = 10", [], 2),
    ],
)
def test_exit_codes(run, text, options, code):
    assert run("check", "a.tex", *options, text=text)[0] == code


def test_unread_formulas_are_counted_and_listed_on_request(run):
    _, output = run("check", "a.tex", text=TRUE + "$V(c) = 1$")
    assert "1 unread" in output and "`V`" not in output
    assert "a.tex:4: unread\n  source    V(c) = 1\n" in run("check", "a.tex", "--unread")[1]


def test_a_proof_file_beside_it_is_checked_too(run):
    Path("b.proof").write_text("lemma false { 1 = 2 }")
    code, output = run("check", "a.tex", "b.proof", text=TRUE)
    assert code == 1 and "2 proved" in output and "Lemma false: refuted" in output
    assert run("check", "b.proof", "--strict")[0] == 2


def test_certificates_follow_the_formulas_and_not_their_lines(run):
    verify = "verify", "certificates", "--against", "a.tex"
    assert run("check", "a.tex", text=TRUE)[0] == 0
    assert run(*verify, text="A new first line.\n" + TRUE)[0] == 0
    assert certify.verify_certificates("certificates", against="a.tex")
    for old, new, line in (("= 10", "= 11", 3), ("\\ge 2", "\\ge 3", 2)):
        code, output = run(*verify, text=TRUE.replace(old, new))
        assert code == 1 and f"missing   a.tex:{line}:" in output
    Path("note.proof").write_text("sequence T(c) = 2*c")
    assert run(*verify, text=TRUE)[0] == 1
    assert run(*verify, text="No formula.")[0] == 2


def test_the_api(run):
    Path("a.tex").write_text("$A(5) = 10$ and $V = j(3) + 1$")
    Path("b.proof").write_text("import note\n# certify: notation A = T")
    scope = certify.load("b.proof")
    manuscript = scope.check_manuscript("a.tex")
    assert manuscript and not scope.check_manuscript("a.tex", strict=True)
    assert [(bool(f), f.status) for f in manuscript] == [(True, "proved"), (False, "unread")]
    assert certify.verify_certificates(*manuscript.save("saved"))
    assert not certify.check_manuscript("a.tex")


def test_pytest_collects_a_manuscript_that_imports_definitions(pytester):
    shutil.copy(DATA / "note.proof", pytester.path)
    pytester.makefile(".tex", a=TRUE + "$j(3) = 4$ and $V(c) = 1$", other="$j(3) = 4$")
    result = pytester.runpytest("-p", "no:certify", "-p", "certify.pytest_plugin")
    result.assert_outcomes(passed=2, failed=1, skipped=1)
    result.stdout.fnmatch_lines(["*a.tex:4: refuted*"])


def test_a_warning_is_shown_beside_a_proof(run):
    code, output = run("check", "a.tex", text="$w(-2, 4) = 1$")
    assert code == 0 and "a.tex:1: proved" in output and "meant for `Positive`" in output
