"""Terms to sympy and back, and sympy's check of closed forms."""

import subprocess
import sys
from fractions import Fraction

import pytest
import sympy

from certify.discover.symbolic import c, from_sympy, to_sympy
from certify.kernel.limits import Undecided
from certify.search.values import values
from certify.solvers.closed import cases_of, confirm
from certify.syntax import load_bundled, load_text, parse_claim, parse_term

SEQUENCE = "sequence a(n) = a(n-1) + 2*a(n-2) + 3*2^(n-5) from a(4) = 4, a(5) = 10"
Z = "total(z, K(c)) = (3*c - 8)/27 * 2^(c-4) + 14/27 * (-1)^c - 2/3 * (-1)^c * delta({}, c % 3)"


def scope():
    return [load_bundled("two_bridge"), load_text(SEQUENCE)]


def claim(text):
    ((_, term),) = parse_claim(text, scope()).claims()
    return term


@pytest.mark.parametrize(
    "text",
    [
        "-c^2/3 + 1/(c + 1) - 2^(c-4)",
        "j(c-2) * (-1)^c * delta(1, c % 3)",
        "floor((c - 1)/2) % 3 + (2*(c % 4)) % 3 + abs(c - 4)",
        "if c % 2 == 0 and not c > 6 then 2^(c/2) else if c >= 7 or c == 1 then c else 0",
        "rootsum(x: x^3 - x^2 - 1, x^(c-1)/(3*x - 2))",
        "(1 + sqrt(2))^c + (1 - sqrt(2))^c + root(-8, 3) + sqrt(-1)^2",
    ],
)
def test_values_survive_both_directions(text):
    term = parse_term(text, "number", scope())
    expr, expected = to_sympy(term), values(term, 0, 9)
    assert {n: sympy.expand(expr.subs(c, n)) for n in expected} == expected
    assert values(from_sympy(expr), 0, 9) == expected


def test_counts_become_functions_that_turn_back():
    term = parse_term("|K(c-1)| + 2*total(w, K[2](c)) - a(c+4) + w(2, 3)", "number", scope())
    assert values(from_sympy(to_sympy(term).subs(c, c + 1)), 3, 3)[3] == values(term, 4, 4)[4]


@pytest.mark.parametrize(
    "expr",
    [
        sympy.ceiling(c / 3) + sympy.Max(c, 4, 9 - c) - sympy.Min(c, 2),
        sympy.binomial(c, 3) / (c + 1) ** 2,
        sympy.Symbol("c") ** 2,
        sympy.Integer(3),
    ],
)
def test_what_sympy_users_write(expr):
    (symbol,) = expr.free_symbols or {c}
    assert values(from_sympy(expr), 0, 8) == {n: expr.subs(symbol, n) for n in range(9)}


def test_a_missing_branch_has_no_value():
    term = from_sympy(sympy.Piecewise((c, c > 1)))
    assert values(term, 1, 2) == {1: None, 2: 2}
    assert from_sympy(Fraction(1, 2)) is parse_term("1/2", "number", [])


@pytest.mark.parametrize(
    "expr, cause",
    [
        (c / 3.0, "float"),
        (0.5, "float"),
        (c + sympy.Symbol("t"), "variable"),
        (sympy.sin(c), "no counterpart"),
        (sympy.pi, "no counterpart"),
        (sympy.sqrt(c), "positive constant"),
        ("c + 1", "found str"),
        (True, "found bool"),
    ],
)
def test_what_cannot_be_converted(expr, cause):
    with pytest.raises(ValueError, match=cause):
        from_sympy(expr)


@pytest.mark.parametrize(
    "text, order",
    [
        ("|K(c)| = 2*j(c-2) for c >= 2", 2),
        ("c * 2^(c-4) = a(c) for c >= 4", 2),
        (Z.format(1) + " for c >= 6", 5),
        ("|KP(c)| = 2*j(d) for c >= 3, c % 2 == 1, d = (c-1)/2", 2),
        ("|K(c)| = 2*j(c-2) + delta(c, 0)/2 for c >= 0", 2),
        ("|E(c)| = rootsum(x: x^4 - x^2 - x - 1, 2*x^(c-1) / (4*x^3 - 2*x - 1)) for c >= 4", 4),
    ],
)
def test_sympy_confirms_a_closed_form(text, order):
    assert f"recurrence of order {order} " in confirm(cases_of(claim(text)))


@pytest.mark.parametrize(
    "text, cause",
    [
        ("|K(c)| = 2*j(c-1) for c >= 2", "another value"),
        (Z.format(2) + " for c >= 6", "another value"),
        ("|K(c)| = 2*j(c-2) + (c-2)*(c-3)*(c-4) for c >= 2", "does not satisfy"),
        ("|K(c)| = 2*j(c-2) + delta(0, c % 11) for c >= 2", "does not satisfy"),
    ],
)
def test_sympy_objects_to_a_false_one(text, cause):
    with pytest.raises(Undecided, match=cause):
        confirm(cases_of(claim(text)))


def test_other_claims_are_passed_over_without_loading_sympy():
    script = """
import sys
from certify.solvers.closed import cases_of, confirm
from certify.syntax import load_bundled, parse_claim
for text in sys.argv[1:]:
    ((_, claim),) = parse_claim(text, [load_bundled("two_bridge")]).claims()
    assert confirm(cases_of(claim)) is None, text
assert "sympy" not in sys.modules
"""
    texts = [
        "|K(c)| = |K(c-1)| + 2*|K(c-2)| for c >= 4",
        "|K(c)| >= 2^(c-3) for c >= 3",
        "|K(6)| = 10",
        "|K(c)| = 2*j(c-2) for c >= 2, c <= 9",
        "mean(length, K{3^[m]}(c)) = (c-1)/2 for c % 6 == 1",
        "j(c) = j(c-1) + 2*j(c-2)",
        "bijection f1: K[2 2](c) -> K(c-2) for c >= 5",
    ]
    subprocess.run([sys.executable, "-c", script, *texts], check=True)
