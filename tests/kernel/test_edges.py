"""Edges of meaning: early indices, missing values, finite ranges, symmetries."""

from pathlib import Path

import pytest
from forging import DEFINITIONS

from certify.certificates.verify import verify_paths
from certify.kernel.terms.rewriting import free
from certify.proving.statements import prove_statements
from certify.syntax import load_text, parse_claim
from certify.syntax.printing import show

MORE = """
sequence once(n) = 0^(n-1) from once(0) = 1
sequence late(n) = late(n-1) + 0^(n-6) from late(5) = 1
sequence broken(n) = broken(n-1) from broken(0) = 1/0
sequence holed(n) = holed(n-1) + 0/(n-40) from holed(0) = 1
sequence step(n) = if n < 30 then 1 else 2
sequence stepped(n) = step(n) from stepped(0) = 1
statistic rise = count(1 2) - count(2 1)
family Classes = P up to reverse
family Balanced = (P where count(1) == count(2)) up to reverse
family Low = tuples(b: b >= 1) size sum(b: b) - 2
axiom ones cite "Nowhere" { G = 1 on P{1^[m>=1]}(c) }
axiom low cite "Nowhere" { G = 0 on Low(c) }
"""
SCOPE = [load_text(DEFINITIONS + MORE)]


def result(text):
    [claim] = prove_statements([parse_claim(text, SCOPE)], solver=False)[-1].claims
    return claim


@pytest.mark.parametrize(
    ("text", "c"),
    [
        ("once(c) = 1", 2),
        ("once(2*c + 1) = 1", 1),
        ("late(c) = 1 for c >= 5", 6),
        ("late(c + 4) <= 1 for c >= 1", 2),
        ("stepped(c) = 1", 30),
        ("stepped(c - 7) + 0^c = 1 for c >= 7", 37),
        ("rootsum(x: x^3, x^c) = 3", 1),
        ("rootsum(x: x^2 - x, x^(c - 3)) = 2 for c >= 3", 4),
        ("rootsum(x: x^3 - x^2, (x - 1)^c * x^c) = 3", 1),
        ("(if c < 20 then 1 else 0)^c = 1", 20),
        ("2^(if c < 25 then 0 else c) = 1", 25),
        ("|P(if c < 25 then 1 else c)| = 1", 25),
        ("abs(c - 40) % 2 = c % 2 + delta(c, 55)", 55),
    ],
)
def test_an_expansion_is_not_used_before_it_holds(text, c):
    found = result(text)
    assert (found.verdict, found.counterexample.c) == ("refuted", c)


def test_a_stored_proof_of_a_false_claim_is_rejected():
    [entry] = verify_paths([Path(__file__).parents[1] / "data" / "false-certificate.json"])
    assert entry.error == "a claim is false at c = 2"


@pytest.mark.parametrize(
    "text",
    [
        "limit broken(c)^0 = 1",
        "limit 0 * broken(c) = 0",
        "limit holed(c)^0 = 1",
        "limit (if broken(c)^0 == 1 then 1 else 1) = 1",
        "limit 1^(0 * holed(c)) = 1",
        "limit |P(3 + 0 * broken(c))| = 4",
        "limit (0^(-c))^0 = 1",
        "limit (1/(c % 2))^0 = 1",
        "limit 0 * 2^(c/2) = 0",
        "holed(c)^0 = 1",
        "0 * holed(c) >= 0",
        "(0^(c - 9))^0 = 1",
        "c + sqrt(-1) * (c - 1) * c + 1 > sqrt(-1) * (c - 1) * c",
        "sqrt(-1) + 1 > sqrt(-1)",
    ],
)
def test_what_has_no_value_is_neither_proved_nor_refuted(text):
    assert result(text).verdict == "unknown"


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("|Balanced(7)| = 11", "refuted"),
        ("|Balanced(6)| = 9", "proved"),
        ("|Balanced(3)| * |P(c)| = 2^c for c >= 1", "proved"),
        ("|P(c^2)| = 2^(c^2 - 1) for c >= 1, c <= 4", "proved"),
        ("c >= 3 for c >= 0, c <= 9, c^2 >= 9", "proved"),
        ("c >= 4 for c >= 0, c <= 9, 2^c >= 8", "refuted"),
        ("total(2^length, P(c)) = 2 * 3^(c-1) for c >= 1, c <= 7", "proved"),
        ("total(count(1 2), Classes(2)) = 0", "proved"),
        ("total(count(1 2), Classes(3)) = 1", "unknown"),
    ],
)
def test_a_finite_range_is_decided_by_enumeration(text, verdict):
    assert result(text).verdict == verdict


@pytest.mark.parametrize(
    ("statistic", "verdict"),
    [
        ("rise^2", "proved"),
        ("rise^4", "proved"),
        ("count(1 2) * count(2 1)", "proved"),
        ("(rise + 1)^2 - 2*rise", "proved"),
        ("rise^3", "unknown"),
        ("(rise + 1)^2", "unknown"),
        ("rise^2 + count(40 41) * length", "unknown"),
    ],
)
def test_a_product_may_be_symmetric_although_its_factors_are_not(statistic, verdict):
    burnside = f"total({statistic}, P(c)) + total({statistic}, PP(c))"
    assert result(f"2 * total({statistic}, Classes(c)) = {burnside}").verdict == verdict


def test_an_exponent_that_is_no_integer_gets_a_hint_that_works():
    right = "if c % 2 == 0 then 2^((c-2)/2) else 0 for c >= 4"
    assert "`if c % 2 == 0 then" in result(f"((-1)^c + 1) * 2^((c-4)/2) = {right}").reason
    assert result(f"(if c % 2 == 0 then 2 * 2^((c-4)/2) else 0) = {right}").verdict == "proved"


@pytest.mark.parametrize("role", ["", "refute "])
def test_a_gap_in_the_premises_refutes_nothing(role):
    assert result(f"{role}induction G = 1 on P(c) from ones").verdict == "unknown"


def test_a_value_that_the_premises_force_refutes_a_formula():
    found = result("induction G = length + count(9) on P(c) from rules").counterexample
    assert (found.tuple, found.left, found.right) == ((9,), "1", "2")


def test_an_induction_has_to_cover_the_sizes_below_zero():
    found = result("induction G = 0 on Low(c) from low")
    assert found.verdict == "unknown" and "size -2" in found.reason


@pytest.mark.parametrize(
    ("number", "shown"),
    [
        ("(sqrt(2) - 1)^900", "3.176e-345"),
        ("(sqrt(2) + 1)^900", "3.149e344"),
        ("-(sqrt(2) - 1)^9", "-3.589e-4"),
        ("sqrt(2)", "1.414214"),
        ("sqrt(10^20 + 1) - 10^10", "5.000e-11"),
        ("1 - sqrt(-3)", "1.000000 - 1.732051i"),
    ],
)
def test_every_digit_of_a_decimal_is_right(number, shown):
    assert result(f"{number} = 7").counterexample.left == f"about {shown}"


@pytest.mark.parametrize(("ending", "verdict"), [("2", "proved"), ("1", "refuted")])
def test_a_family_through_a_map_is_decided_where_the_map_has_a_value(ending, verdict):
    family = "(P where count(1 2) . reverse == 1)"
    assert result(f"{family}(3) = {{(2, 1)}}").verdict == "proved"
    assert result(f"starts({ending}) on {family}(3)").verdict == verdict
    assert result(f"length >= 2 on {family}(c)").verdict == "proved"
    assert result(f"length >= 3 on {family}(c)").counterexample.tuple == (2, 1)


def test_a_row_is_not_proved_where_the_change_has_no_value():
    """The first row is false. No axiom gives G at the tuples of the second."""
    text = "table G of reverse on P(c) { {1^[m>=1]}: 1; [2]: 5 }"
    lemma = load_text(f"{DEFINITIONS}{MORE} lemma l uses ones {{ {text} }}").statements[-1]
    [claim] = prove_statements([lemma], solver=False)[-1].claims
    assert [part.verdict for part in claim.parts] == ["refuted", "unknown"]


@pytest.mark.parametrize("sizes", ["c >= 1", "c = 5"])
def test_a_claim_about_each_relative_needs_one(sizes):
    large = "(tuples(b: b >= 2) size sum(b: b))"
    none = "same_value(tuples(b: b <= -2) size sum(b: -b))"
    assert result(f"length = each(length + 1, {none}) on {large}(c) for {sizes}").vacuous


@pytest.mark.parametrize(("extra", "verdict"), [(0, "proved"), (1, "refuted")])
def test_totals_are_enumerated_when_their_machines_take_too_long(monkeypatch, extra, verdict):
    monkeypatch.setattr("certify.search.claims._STEPS", 200_000)
    s, members = "(count(1 2^[m] 3) + sum(b: b % 5))", "(P where sum(b: b % 7) % 3 == 1)(c)"
    claim = f"total({s}^3, {members}) = total({s} * {s}^2, {members}) + {extra}"
    assert "past the limit" in result(f"{claim} for c >= 1").reason
    assert result(f"{claim} for 1 <= c <= 4").verdict == verdict


def test_the_least_counterexample_to_an_inequality_among_negative_entries():
    family = "(tuples(b: b <= -1) size -sum(b: b))"
    found = result(f"sum(b: b) > -6 on {family}{{... >=-3}}(c)").counterexample
    assert found.tuple == (-3, -3)


@pytest.mark.parametrize(
    "cases",
    [
        "if starts(2) then 1 else 0",
        "if not length > 2 then 1 else 0",
        "if true then rise + 2 else 0",
    ],
)
def test_a_statistic_by_cases_can_be_taken_at_a_tuple(cases):
    assert result(f"({cases})(2, 1) = 1").verdict == "proved"


@pytest.mark.parametrize(
    "text",
    [
        "n >= 1 for rootsum(x: x - 1, n) >= 0, 0 <= n",
        "c >= 2 for coefficient(x^c, 1/(1 - 2*x)) >= 4, c >= 0",
        "coefficient(x^c, 1/(1 - x)) = 1 for c >= 0, c >= coefficient(x^1, 2*x)",
    ],
)
def test_a_variable_that_a_part_of_a_range_binds_is_not_that_of_the_range(text):
    assert free(result(text).claim.scope) == {"c"}


def test_an_invariant_inside_a_test_of_entries_is_taken_at_its_own_tuples():
    assert result("count(a, b: a >= 2 and b > G(1, 1)) >= 0 on P(c)").verdict == "unknown"


@pytest.mark.parametrize(
    "text", ["sum(n from 1 to 2(c + 1): 1) = 2*c + 2", "limit (1/c)*2(c + 1) -> 2 for c >= 1"]
)
def test_a_product_with_no_sign_may_end_before_a_colon_or_an_arrow(text):
    assert result(text).verdict == "proved"


@pytest.mark.parametrize("idiom", ["in {0, 2}", "not in {1}", "even", "is even"])
def test_an_idiom_may_follow_a_map_that_is_written_out(idiom):
    assert result(f"length . map {{ (...) -> (1, 1) }} {idiom} on P(c)").verdict == "proved"


@pytest.mark.parametrize("name", ["x", "r"])
def test_a_register_may_have_any_name_inside_a_sum_over_roots(name):
    fold = f"(fold {name} = 3 step b: {name} value rootsum(y: y^2 - 4, y^2 * {name}))"
    assert free(result(f"{fold}(1) = 24").claim.assertion) == set()
    assert result(f"{fold}(1) = 24").verdict != "refuted"


def test_no_row_of_a_false_table_is_proved_where_its_statistic_has_no_value():
    [*_, lemma] = load_text("""
        invariant fee
        family F = tuples(b: b >= 2) size 1 + sum(b: b - 1)
        axiom twos cite "Nowhere" { fee = count(2) on (F where starts(2))(c) }
        lemma rows uses twos for c >= 2 {
          table least(fee, same_value(F)) of reverse on F(c) { [>2]: 0; otherwise: 3 }
        }""").statements
    [claim] = prove_statements([lemma], solver=False)[-1].claims
    assert claim.verdict == "refuted"
    assert "proved" not in [row.verdict for row in claim.parts]


def test_a_fold_after_else_is_printed_so_that_it_can_be_read():
    claim = result("(if true then 1 else (fold e = 3 step r: 0 value 0)) = 1 on P(c)").claim
    assert "else (fold" in show(claim, "claim")
