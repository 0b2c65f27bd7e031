"""`solve` where there is no closed form, but a recurrence with polynomial coefficients."""

import json
from itertools import product

import pytest
import sympy
from cli_runner import certify as run

import certify

DEFINITIONS = """
statistic height = sum(b: b)
family Lazy = tuples(b: abs(b) <= 1) size sum(b: 1)
"""
RETURNS = "|(Lazy where height == 0)(c)|"


@pytest.fixture
def path(tmp_path):
    (tmp_path / "walks.proof").write_text(DEFINITIONS)
    return tmp_path / "walks.proof"


def test_the_recurrence_of_a_central_count(path):
    solution = certify.load(path).solve(RETURNS)
    u, c = sympy.Function("u"), *solution.recurrence.lhs.args
    expected = ((2 * c - 1) * u(c - 1) + 3 * (c - 1) * u(c - 2)) / c
    assert sympy.simplify(solution.recurrence.rhs - expected) == 0
    assert solution.closed_form is solution.generating_function is solution.asymptotics is None
    assert "Recurrences" in solution._repr_latex_()


@pytest.mark.parametrize(
    "expression", [f"{RETURNS} + delta(c, 9)", "mean(abs(height), Lazy(c))", "binomial(3*c, c)"]
)
def test_what_is_printed_is_a_proof_file(path, tmp_path, expression):
    printed = run("solve", expression, "--with", str(path), "--out", str(tmp_path / "out"))
    source = printed.out.partition("for a proof file\n")[2].partition("\n\n")[0]
    assert printed.code == 0 and source.startswith("sequence")
    path.write_text(DEFINITIONS + source)
    assert run("check", str(path), "--out", str(tmp_path / "out")).code == 0


def test_the_terms_agree_with_plain_enumeration(path, tmp_path):
    options = "--with", str(path), "--out", str(tmp_path / "out")
    solution = json.loads(run("solve", RETURNS, "--json", *options).out)["solution"]
    for c in range(7):
        count = sum(sum(t) == 0 for t in product((-1, 0, 1), repeat=c))
        assert int(solution["terms"][str(c)]) == count
    assert solution["closed_form"] == [] and solution["parts"][0]["generating_function"] is None
    assert r"\frac" in run("solve", RETURNS, "--latex", *options).out
