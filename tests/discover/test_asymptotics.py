"""Asymptotics are proved, or agree with exact values far out; also for folds that grow."""

from dataclasses import replace
from fractions import Fraction

import pytest
import sympy
from cli_runner import certify

from certify.discover.sequences import asymptotics
from certify.discover.sequences.solve import solve
from certify.discover.symbolic import c
from certify.kernel.terms import lang
from certify.syntax import load_text, parse_term

DEFINITIONS = """
statistic length = sum(b: 1)
statistic determinant = fold (p, q) = (0, 1) step b: (q, b*q - p) value q
statistic doubling = fold p = 1 step b: 2*p value p
family Steps = tuples(b: b == 2 or b == 3 or b == 4) size sum(b: b - 1)
family Large = tuples(b: b >= 2) size sum(b: b - 1)
family Bits = tuples(b: b == 0 or b == 1) size length
"""


def solved(text):
    return solve(parse_term(text, "number", [load_text(DEFINITIONS)]))


def variance_of_determinant(size, largest):
    """From the sums of 1, p, q, p^2, pq and q^2 over the tuples of each size."""
    sums = [(1, 0, 1, 0, 0, 1)]
    for n in range(1, size + 1):
        longer = []
        for b in range(2, min(largest, n + 1) + 1):
            count, p, q, pp, pq, qq = sums[n - b + 1]
            longer.append((count, q, b * q - p, qq, b * qq - pq, b * b * qq - 2 * b * pq + pp))
        sums.append(tuple(map(sum, zip(*longer, strict=True))))
    count, _, q, _, _, qq = sums[size]
    return Fraction(qq, count) - Fraction(q, count) ** 2


@pytest.mark.parametrize(("family", "largest"), [("Large", 1000), ("Steps", 4)])
def test_the_variance_of_a_fold_grows_as_its_values_do(family, largest):
    trend = solved(f"variance(determinant, {family}(c))").asymptotics
    ratio = trend.subs(c, 600).evalf(30) / sympy.Rational(variance_of_determinant(600, largest))
    assert abs(ratio - 1) < 1e-3


@pytest.mark.parametrize(
    ("statistic", "expected"),
    [("doubling + count(1)", c / 4), ("doubling * count(1)", c * 4**c / 4), ("doubling", c * 0)],
)
def test_leading_terms_may_cancel_in_a_variance(statistic, expected):
    trend = solved(f"variance({statistic}, Bits(c))").asymptotics
    assert [trend.subs(c, n) for n in range(5, 9)] == [expected.subs(c, n) for n in range(5, 9)]


def test_the_command_prints_the_growth(tmp_path):
    path = tmp_path / "folds.proof"
    path.write_text(f"import two_bridge\n{DEFINITIONS.splitlines()[2]}")
    for family in ("K", "Positive"):
        expression = f"variance(determinant, {family}(c))"
        run = certify("solve", expression, "--with", path, "--out", tmp_path / "certificates")
        assert run.code == 0
        assert f"{expression} ~ (17 - sqrt(17))/17*((5 + sqrt(17))/2)^c/2^c" in run.out


@pytest.mark.parametrize(
    "text",
    [
        "variance(length, Steps(c))",  # additive, and not in the certificate
        "variance(determinant, Large(c))",  # a ratio, and not in the certificate
        "mean(length, Large(c)) + 1/c",  # the kernel refutes the wrong limit
        "(c^2 + 50*c)/(c + 1)",
    ],
)
def test_a_wrong_trend_is_not_given(monkeypatch, text):
    def nudged(term):
        return lang.Mul(term, lang.Div(lang.Int(1001), lang.Int(1000)))

    def wrong(*arguments):
        trend = right(*arguments)
        return replace(trend, formula=nudged(trend.formula), scale=nudged(trend.scale))

    assert all(trend for _, trend in solved(text).trends)
    right = asymptotics.trend
    monkeypatch.setattr(asymptotics, "trend", wrong)
    solution = solved(text)
    assert solution.trends == tuple((residue, None) for residue in solution.unconfirmed)
    assert not any(
        isinstance(claim.assertion, lang.Limit) for _, claim in solution.statement.claims()
    )
