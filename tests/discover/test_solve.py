"""`solve`: closed forms against enumeration, and what the command prints."""

from fractions import Fraction

import oracle
import pytest
import sympy
from cli_runner import certify, modules_loaded
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle.expressions import make
from samples import Sample

from certify.discover.sequences.solve import solve
from certify.discover.symbolic import c, x
from certify.kernel.limits import Undecided
from certify.proving.statements import prove_statements
from certify.search.values import values
from certify.syntax import load_bundled, load_text, parse_term
from certify.syntax.printing import show

EXTRA = """
family Steps = tuples(b: b == 1 or b == 2) size sum(b: b)
family Five = tuples(b: b == 1 or b == 5 or b == 6) size sum(b: b)
family Odd = tuples(b: b == 1 or b == 3) size sum(b: b) where length % 2 == 0
sequence late(n) = late(n-1) + 2*late(n-2) + n from late(4) = 4, late(5) = 10
"""


def term(text):
    bundled = load_bundled("two_bridge")
    return parse_term(text, "number", [bundled, load_text(EXTRA, imports=[bundled])])


def claims(solution):
    return [show(claim, "claim") for _, claim in solution.statement.claims()]


def assert_agrees_with_enumeration(solution, last):
    """The oracle evaluates both sides, so nothing of the prover takes part."""
    compared = 0
    for n in range(solution.holds_from, last + 1):
        formulas = [formula for residue, formula in solution.cases if residue.holds(n)]
        try:
            expected = oracle.value(solution.expression, n)
        except oracle.Undefined:
            assert not formulas
            continue
        (formula,) = formulas
        difference = oracle.value(formula, n) - expected
        assert difference == 0 or not isinstance(difference, int | Fraction)
        assert abs(difference) < 1e-15
        assert solution.terms.get(n, expected) == expected
        compared += 1
    return compared


@pytest.mark.parametrize(
    "text, expected",
    [
        ("|K(c)|", ["(2^(c-1) - 2*(-1)^c)/3 for c >= 1"]),
        ("total(w, K(c))", ["c*2^(c-4) for c >= 4"]),
        (
            "total(z, K(c))",
            ["((3*c - 8)*2^(c-4) + 14*(-1)^c - 18*(-1)^c*delta(1, c % 3))/27 for c >= 4"],
        ),
        (
            "|KP(c)|",
            [
                "0 for c >= 2, c % 2 == 0",
                "(2^((c+1)/2) - 2*(-1)^((c-1)/2))/3 for c >= 3, c % 2 == 1",
            ],
        ),
        ("|K{3^[m]}(c)|", ["delta(1, c % 6) + delta(3, c % 6) for c >= 0"]),
        ("1/(c - 100)", ["1/(c - 100) for c >= 101"]),
    ],
)
def test_closed_forms_read_as_a_person_would_write_them(text, expected):
    stated = [claim for claim in claims(solve(term(text))) if not claim.startswith("limit")]
    assert stated == [f"{text} = {formula}" for formula in expected]


@pytest.mark.parametrize(
    "text, last",
    [
        ("mean(w - z, Knots(c))", 12),
        ("variance(w - z, Knots(c))", 12),
        ("mean(w - z, Links(c))", 12),
        ("mean(z, KP(c))", 19),
        ("total(w*z, L(c-1))", 12),
        ("|KE(c)|", 18),
        ("|KEP(c)|", 21),
        ("total(length, KE(c))", 18),
        ("variance(length, KE(c))", 18),
        ("|Steps(c)|", 12),
        ("variance(length, Steps(c))", 12),
        ("|Five(c)|", 14),
        ("|Odd(c)|", 14),
        ("|K(c)|/|L(c)| - mean(z, K(c))", 11),
        ("if c % 2 == 1 then mean(w, KP(c)) else 1/c", 13),
        ("late(c) + (1/2)^c", 12),
    ],
)
def test_a_solution_is_proved_and_agrees_with_enumeration(text, last):
    solution = solve(term(text))
    assert assert_agrees_with_enumeration(solution, last) >= 5
    (result,) = prove_statements([solution.statement], solver=False)
    assert result.verdict == "proved"


@settings(max_examples=settings().max_examples * 3 // 4)
@given(st.randoms(use_true_random=True))
def test_random_statistics_on_random_families(rng):
    sample = Sample(rng)
    words = ("total", "total", "total", "mean", "variance")
    forms = [make("size", sample.over), *(make(w, sample.statistic, sample.over) for w in words)]
    expression = sample.parsed(rng.choice(forms), "number")
    last = sample.horizon(1000)
    try:
        solution = solve(expression)
    except Undecided as error:
        assert "is its set empty" in str(error)
        assert not oracle.elements(sample.parsed(sample.over, "set"), last + 1)
        return
    assert_agrees_with_enumeration(solution, last)
    far = solution.holds_from + 90  # past every term that the formula was fitted to
    for residue, formula in solution.cases:
        n = far + (residue.value - far) % residue.modulus
        assert values(formula, n, n) == values(expression, n, n)


def test_the_recurrence_is_the_least_and_starts_where_stated():
    solution = solve(term("|K(c)|"))
    u = sympy.Function("u")
    assert solution.recurrence == sympy.Eq(u(c), u(c - 1) + 2 * u(c - 2))
    assert solution.parts[0].holds_from == 3
    terms = solution.terms
    assert terms[2] != terms[1] + 2 * terms[0]


@pytest.mark.parametrize("text", ["total(z, K(c))", "|KE(c)|", "late(c) + (1/2)^c", "|K[1](c)|"])
def test_the_generating_function_has_the_terms(text):
    solution = solve(term(text))
    order = max(solution.terms) + 1
    above, below = sympy.fraction(sympy.together(solution.generating_function))
    series = sum(sympy.Rational(value) * x**n for n, value in solution.terms.items())
    assert sympy.rem(sympy.expand(series * below - above), x**order, x) == 0


@pytest.mark.parametrize("text", ["total(z, KP(c))", "mean(w, Knots(c))", "|KE(c)|", "|Steps(c)|"])
def test_sympy_gets_the_same_closed_form(text):
    solution = solve(term(text))
    for n in sorted(solution.terms)[-4:]:
        assert sympy.expand(solution.closed_form.subs(c, n)) == solution.terms[n]


@pytest.mark.parametrize(
    "text", ["total(w, K(c))", "|KE(c)|", "|Five(c)|", "mean(length, Five(c))", "|Odd(c)|/|KE(c)|"]
)
def test_the_asymptotics_are_near_a_far_value(text):
    solution = solve(term(text))
    for n in (600, 602):
        ratio = solution.asymptotics.subs(c, n) / sympy.Rational(values(term(text), n, n)[n])
        assert abs(ratio.evalf(20) - 1) < 1e-6


def test_limits_are_stated_where_the_language_can():
    assert "limit mean(w - z, Links(c)) - c/3 = 1/9 for c >= 4" in claims(
        solve(term("mean(w - z, Links(c))"))
    )
    assert claims(solve(term("|Steps(c)|")))[-1] == (
        "limit |Steps(c)|/((1 + sqrt(5))/2)^c = (5 + sqrt(5))/10 for c >= 1"
    )
    assert claims(solve(term("total(z, K(c))")))[-1].startswith("limit")
    assert len(claims(solve(term("|Five(c)|")))) == 1


def test_a_quotient_with_many_roots_is_stated_part_by_part():
    solution = solve(term("variance(length, KE(c))"))
    assert solution.by_parts
    sides = [claim.split(" = ")[0] for claim in claims(solution)]
    assert sides == ["total(length^2, KE(c))", "total(length, KE(c))", "|KE(c)|"]


@pytest.mark.parametrize("text", ["mean(w - z, Knots(c))", "|KEP(c)|"])
def test_what_is_printed_can_be_pasted_and_verified(text, tmp_path):
    run = certify("solve", text, "--out", tmp_path / "solved")
    assert run.code == 0 and "Theorem solution: proved" in run.out
    assert certify("verify", tmp_path / "solved").code == 0
    pasted = run.out.partition("proof file\n")[2].partition("Theorem")[0]
    (tmp_path / "a.proof").write_text(f"import two_bridge\n{pasted}")
    assert certify("verify", tmp_path / "solved", "--against", tmp_path / "a.proof").code == 0


def test_json(tmp_path):
    (tmp_path / "extra.proof").write_text(f"import two_bridge\n{EXTRA}")
    words = ("mean(length, Steps(c))", "--with", tmp_path / "extra.proof", "--out", tmp_path)
    found = certify("solve", *words, "--json").json
    assert found["statements"][0]["verdict"] == "proved"
    assert found["solution"]["terms"]["3"] == "7/3"
    assert found["solution"]["parts"][1]["recurrence"] == "D(c) = D(c-1) + D(c-2)"
    assert found["solution"]["parts"][1]["generating_function"] == "1/(1 - x - x^2)"


def test_latex(tmp_path):
    out = certify("solve", "total(w, K(c))", "--latex", "--out", tmp_path).out
    assert out.startswith(r"\documentclass") and out.endswith("\\end{document}\n")
    assert r"c \cdot 2^{c-4}" in out and r"\sum_{c \ge 0}" in out


@pytest.mark.parametrize(
    "text, code, message",
    [
        ("K(c)", 2, "between bars"),
        ("mean(w, K[1](c))", 3, "no value for any c from 0 to"),
        ("j((c-1)/2)", 3, "no value at c = "),
        ("sqrt(2)^c", 3, "rational"),
        ("abs(mean(w, K(c)))", 3, "a quotient can be solved only"),
    ],
)
def test_what_cannot_be_solved_is_explained(text, code, message, tmp_path):
    run = certify("solve", text, "--out", tmp_path)
    assert (run.code, run.out) == (code, "")
    assert message in run.err


def test_help_loads_no_solver():
    assert not {"sympy", "z3", "lark"} & modules_loaded("solve", "--help")
