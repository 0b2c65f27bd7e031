"""The pytest plug-in, found through its entry point as in a paper's repository."""

import subprocess
import sys
from pathlib import Path

import pytest

pytest_plugins = ["pytester"]

ROOT = Path(__file__).resolve().parent.parent
HEAD = "import two_bridge\n"
TRUE = "lemma 1.1 { |K(c)| = 2*j(c-2) for c >= 2 }\n"
FALSE = "lemma wrong { table w of f1 on K[2 2](c) { otherwise: 0 } for c >= 5 }\n"
AXIOM = 'axiom given cite "Schubert (1956)" { 0 = 0 }\n'


@pytest.fixture
def run(pytester):
    def run(*options, **files):
        if files:
            pytester.makefile(".proof", **{name: HEAD + text for name, text in files.items()})
        return pytester.runpytest_subprocess("-p", "no:hypothesispytest", *options)

    return run


def test_each_statement_is_a_test(run, pytester):
    erratum = 'lemma 1.2 { erratum "sum" { printed 1 + 1 = 3 corrected 1 + 1 = 2 } }'
    result = run("-v", paper=TRUE + erratum, names="statistic s = count(2)")
    result.assert_outcomes(passed=2, warnings=0)
    result.stdout.fnmatch_lines(["paper.proof::1.1 PASSED*", "paper.proof::1.2 PASSED*"])
    assert not (pytester.path / "certificates").exists()


def test_a_failure_shows_the_counterexample_and_no_traceback(run):
    result = run(paper=TRUE + FALSE)
    result.assert_outcomes(passed=1, failed=1)
    result.stdout.fnmatch_lines(
        ["*_ lemma wrong _*", "Lemma wrong: refuted", "*c = 5*(3, 2, 2)*", "*expected 0, actual 1"]
    )
    result.stdout.no_fnmatch_line("*.py:*")


def test_unknown_fails(run):
    result = run(paper="lemma empty { partition K[1](c) into K[2 1](c) for c >= 5 }")
    result.assert_outcomes(failed=1)
    result.stdout.fnmatch_lines(["Lemma empty: unknown", "*vacuous*"])


def test_an_axiom_that_fails_its_test_fails(run):
    result = run(paper='axiom wrong cite "A book" { length <= 2 on K(c) }')
    result.assert_outcomes(failed=1)
    result.stdout.fnmatch_lines(["Axiom wrong: refuted"])


def test_axioms_and_omitted_statements_are_skipped(run):
    omitted = 'omit remark 2 because "It is a picture"\n'
    late = 'axiom late cite "A book" uses 1.1\n'
    result = run("-rs", paper=AXIOM + omitted + TRUE + late + "lemma b uses given { 1 = 1 }")
    result.assert_outcomes(passed=2, skipped=3)
    result.stdout.fnmatch_lines_random(
        [
            "SKIPPED*paper.proof*assumed, not checked; cited from: Schubert (1956)",
            "SKIPPED*paper.proof*assumed, not checked; cited from: A book",
            "SKIPPED*paper.proof*outside the scope: It is a picture",
        ]
    )


@pytest.mark.parametrize("text", ["lemma a uses wrong { 1 = 1 }", 'axiom a cite "X" uses wrong'])
def test_what_rests_on_a_false_statement_fails_with_its_counterexample(run, text):
    result = run("paper.proof", base=FALSE, paper=f"import base\n{text}")
    result.assert_outcomes(failed=1)
    result.stdout.fnmatch_lines(["*rests on lemma wrong, which is refuted", "*(3, 2, 2)*"])


def test_bad_input_is_a_collection_error_with_a_caret(run):
    result = run(paper="lemma a { |Knot(c)| = 1 }")
    assert result.ret == pytest.ExitCode.INTERRUPTED
    result.assert_outcomes(errors=1)
    result.stdout.fnmatch_lines(["*paper.proof:2:12: unknown name `Knot`*", "*^"])
    result.stdout.no_fnmatch_line("*.py:*")


def test_a_shared_dependency_is_proved_once(run, pytester):
    pytester.makeconftest("""
        from certify.proving import statements as prove

        decide = prove.decide
        prove.decide = lambda claim: print("deciding") or decide(claim)
    """)
    users = {f"user{n}": f"import base\nlemma a uses 1.1 {{ {n} = {n} }}" for n in (1, 2)}
    result = run("-s", base=TRUE, **users)
    result.assert_outcomes(passed=3)
    assert result.stdout.str().count("deciding") == 3


def test_statements_with_one_name_do_not_share_a_verdict(run):
    text = "lemma a { total(s, K(c)) = total(w, K(c)) for c >= 3 }"
    result = run(one=f"statistic s = w\n{text}", two=f"statistic s = z\n{text}")
    result.assert_outcomes(passed=1, failed=1)


def test_choosing_statements(run, pytester):
    pytester.makepyfile(test_other="def test_other(): pass")
    run("paper.proof::1.1", paper=TRUE + FALSE).assert_outcomes(passed=1)
    run("-m", "not proof", "--strict-markers").assert_outcomes(passed=1, deselected=2)
    run("-p", "no:certify").assert_outcomes(passed=1)


def test_an_unrelated_run_loads_only_the_plugin(pytester):
    pytester.makepyfile("""
        import sys

        def test_modules():
            watched = ("certify", "lark", "sympy", "z3")
            loaded = {name for name in sys.modules if name.split(".")[0] in watched}
            assert loaded == {"certify", "certify.version", "certify.pytest_plugin"}
    """)
    pytester.runpytest_subprocess("-W", "error").assert_outcomes(passed=1)


def test_pytest_may_start_after_certify_is_imported(pytester):
    pytester.makepyfile("def test_other(): pass")
    script = "import certify, pytest, sys; sys.exit(pytest.main(['-W', 'error']))"
    pytester.run(sys.executable, "-c", script).assert_outcomes(passed=1, warnings=0)


def test_this_suite_collects_the_bundled_proofs_and_not_its_data(monkeypatch):
    monkeypatch.delenv("PYTEST_ADDOPTS", raising=False)
    command = [sys.executable, "-m", "pytest", "--collect-only", "-q", "--ignore-glob=*.py"]
    listed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert "proofs/crosscap/tuples.proof::4.6\n" in listed
    assert "tests/data" not in listed
