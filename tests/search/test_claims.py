"""Worked cases of each kind of claim. Each result is also held against enumeration."""

from functools import cache
from pathlib import Path

import pytest
from oracle.judge import judge, judge_induction

from certify.proving.statements import prove_claim, prove_statements
from certify.syntax import load, load_text, parse_claim

DATA = Path(__file__).parents[1] / "data"

DEFINITIONS = """
import crosscap.genus_formula

family P = Positive
family PP = palindromes(P)
family Small = P where not contains(>=45)
family Compositions = tuples(b: b >= 1) size sum(b: b)
family Signed = tuples(b: b != 0) size sum(b: abs(b))
family Lopsided = tuples(b: b != 0) size sum(b: if b > 0 then b else -2*b)
family Low = tuples(b: b >= 1) size sum(b: b) - 3

map lower = (..., b) -> (..., b-1) if b >= 3
map raise = (..., b) -> (..., b+1)
map holed = (..., b) -> (..., b-1) if b >= 3 and b != 77
map skips { (..., b) -> (..., b+1) if b != 90; (..., 90) -> (..., 92) }
map twice { (..., b) -> (..., b-1) if b >= 3; (..., 64) -> (..., 63) }
map ambiguous = (..., 40, ...) -> (..., 41, ...)
map merges { (..., 55) -> (..., 53, 2); (..., b) -> (..., b-1) if b >= 3 and b != 55 }
map strip = (..., b, 2^[m]) -> (..., b) if b >= 3
map peel { (b, ..., b) -> (...); (b) -> () }

sequence fib(n) = fib(n-1) + fib(n-2) from fib(0) = 0, fib(1) = 1
constant phi = (1 + sqrt(5))/2

invariant G
axiom stays "A rule that does not lower the size" cite "Nowhere" {
  G = G . reverse on P(c)
}
axiom gap "Rules that miss a tuple" cite "Nowhere" {
  G = 0 on P{}(c)
  G = 1 + G . drop_last on P[!=80](c)
}
axiom early_gap "Rules that miss a small tuple" cite "Nowhere" {
  G = 0 on P{}(c)
  G = 0 on P{2}(c)
  G = 1 + G . drop_last on P[>=3](c)
}
axiom overlap "Rules that meet" cite "Nowhere" {
  G = 0 on P{}(c)
  G = 1 + G . drop_last on P[_](c)
  G = 1 on P{70}(c)
}
axiom leaves "A rule that leaves the family" cite "Nowhere" {
  G = 0 on K{}(c)
  G = 1 + G . drop_last on K[_](c)
}
axiom below "Rules that reach sizes of which they say nothing" cite "Nowhere" {
  G = 0 on Low{}(c)
  G = 1 + G . drop_last on Low[_](c)
}
axiom peeling "Rules for palindromes" cite "Nowhere" {
  G = 0 on PP{}(c)
  G = 1 on PP{_}(c)
  G = 2 + G . peel on (PP where length >= 2)(c)
}
"""


@cache
def scope():
    return [load_text(DEFINITIONS)]


def decide(text, horizon=9, judge=judge):
    [(_, claim)] = parse_claim(text, scope()).claims()
    result = prove_claim(claim)
    if not text.startswith("limit"):
        judge(claim, result, horizon)
    return result


def cases(text):
    return [line.strip() for line in text.strip().splitlines()]


TRUE = cases("""
    partition P(c) into P{}(c), P[2](c), P[>=3](c)
    partition K[199 2](c) into K{199 2}(c), K[2 199 2](c), K[>=3 199 2](c)
    partition PP(c) into PP{}(c), PP{_}(c), PP{_ _}(c), PP[_ _](c)
    partition E(c) into KE(c), LE[>=4](c), LE[<=-4](c)
    partition Low(c) into Low{}(c), Low[_](c) for c >= -3
    bijection lower: P[>=3](c) -> P(c-1) for c >= 3
    bijection holed: P[>=3](c) -> P(c-1) for c >= 3, c <= 76
    bijection f1 | f2 | f3 | f4: K(c) -> K(c-1) + K(c-2) + K(c-2) for c >= 5
    bijection p1: KP[2 2](c) -> KP(c-4) for c >= 7
    bijection negate . reverse: E(c) -> E(c)
    bijection reverse: K[2 3](c) -> (K where starts(3 2))(c)
    inverse raise of lower: P[>=3](c) -> P(c-1) for c >= 3
    table count(150) of lower on P[>=3](c) { [150]: 1; [151] -> [150]: -1; otherwise: 0 }
    table w of f1 on K[2 2](c) { [>=3 2 2] -> [>=3]: 1 }
    table w of strip on P[>=3 2^[m]](c) { [>=3 2^[m>=1]] -> [>=3]: 1; otherwise: 0 }
    w >= z on P(c)
    w >= 2*z on K(c)
    knot on KE(c)
    w = w . reverse on P(c)
    length <= 40 on P(c) for c <= 41
    induction Gamma = w - z on P(c) from 3.8, 3.9, base_cases
    induction G = length on PP(c) from peeling
    K(4) = {(2, 3), (3, 2)}
    P{_ 2}(c) = {(99, 2)} for c == 100
    f1(3, 2, 2) = (3)
    |P(c)| = 2^(c-2) for c >= 2
    |(Compositions where not contains(>=3))(c)| = fib(c+1)
    total(length, Compositions(c)) = (c + 1) * 2^(c-2) for c >= 1
    variance(length, Compositions(c)) = (c - 1)/4 for c >= 1
    |(Compositions up to reverse)(c)| = 2^(c-2) + 2^(floor(c/2) - 1) for c >= 1
    |(Signed up to negate)(c)| = 3^(c-1) for c >= 1
    fib(c) = (phi^c - (1 - phi)^c) / sqrt(5)
    fib(c+1)*fib(c-1) - fib(c)^2 = (-1)^c for c >= 1
    fib(c) <= phi^c
    2^c > c^2 for c >= 5
    (11/10)^c < c^3 for c >= 2, c <= 159
    |K(c)| > 0 for c >= 3
    (c^2 - 1000000) / (c - 1000) = c + 1000 for c >= 1001
    (2*c - 1001) / (2*c - 1001) = 1
    (if c == 700 then 1 else (c - 700) / (c - 700)) = 1
    phi ~ 1.618
    sqrt(-3) / 2 ~ 0.000 + 0.866i
    limit fib(c+1) / fib(c) = phi for c >= 1
    limit mean(length, Compositions(c)) - c/2 = 1/2 for c >= 1
    limit mean(count(2), Compositions(c)) / c = 1/8 for c >= 1
    limit |K(c)| / |P(c)| = 2/3 for c >= 2
    limit (-1)^c = 1 for c % 2 == 0
    limit 1 / (c - 1000) = 0
    limit c^2 * (99/100)^c = 0
""")


@pytest.mark.parametrize("text", TRUE)
def test_true_claims_are_proved(text):
    result = decide(text)
    assert result.verdict == "proved", result


ZIGZAG = (2, 3) * 11 + (2,)


@pytest.mark.parametrize(
    ("text", "c", "entries"),
    [
        ("partition P(c) into P[<=99](c), P[>=101](c) for c >= 2", 100, (100,)),
        ("partition P(c) into P[<=100](c), P[>=100](c) for c >= 2", 100, (100,)),
        ("partition P[<=60](c) into P[<=61](c)", 61, (61,)),
        ("partition PP[30 31](c) into PP[_ 30 31](c)", 90, (31, 30, 31)),
        ("bijection holed: P[>=3](c) -> P(c-1) for c >= 3", 77, (77,)),
        ("bijection twice: P[>=3](c) -> P(c-1) for c >= 3", 64, (64,)),
        ("bijection merges: P[>=3](c) -> P(c-1) for c >= 3", 55, (54,)),
        ("bijection lower: P[>=3](c) -> P(c-1) + P[66](c-1) for c >= 3", 67, (66,)),
        ("bijection lower: P[>=3](c) -> Small(c-1) for c >= 3", 46, (46,)),
        ("inverse skips of lower: P[>=3](c) -> P(c-1) for c >= 3", 91, (91,)),
        ("table count(150) of lower on P[>=3](c) { otherwise: 0 }", 150, (150,)),
        ("table count(150) of lower on P[>=3](c) { [150]: 1; otherwise: 0 }", 151, (151,)),
        ("table length of lower on P[>=3](c) { [<=50]: 0; [>=50]: 0 }", 50, (50,)),
        ("table length of lower on P[>=3](c) { [>=3] -> [<=70]: 0 }", 72, (72,)),
        ("table length of holed on P[>=3](c) { otherwise: 0 }", 77, (77,)),
        ("length <= 40 on P(c)", 42, (2,) * 41),
        ("z <= 10 on P(c)", 35, ZIGZAG),
        ("not contains(50 60) on K(c)", 109, (50, 60)),
        ("not contains(30 31) on PP(c)", 89, (30, 31, 30)),
        ("not ends(40 40) on E(c)", 79, (40, 40)),
        ("not ends((e: abs(e) == 40)) on E(c)", 40, (40,)),
        ("not ends(<=-39) on E(c) for c >= 41", 42, (-42,)),
        ("length = length . ambiguous on (P where contains(40))(c)", 79, (40, 40)),
        ("length >= 0 or length . holed >= 0 on P[>=3](c)", 77, (77,)),
        ("induction Gamma = w - z + count(60) on P(c) from 3.8, 3.9, base_cases", 60, (60,)),
        ("P{_ 2}(c) = {(99, 2)} for c >= 100, c <= 101", 101, (99, 2)),
        ("|P[70](c)| = 0", 70, None),
        ("|K(c)| = 2*j(c-2) + delta(c, 500) for c >= 2", 500, None),
        ("|Small(c)| = 2*|Small(c-1)| for c >= 3", 45, None),
        ("total(count(2^[30]), P(c)) = 0", 31, None),
        ("|(Small up to reverse)(c)| = |(P up to reverse)(c)|", 45, None),
        ("(11/10)^c < c^3 for c >= 2", 160, None),
        ("|K(c)| < 10^30", 103, None),
        ("(c - 900)^2 != 0", 900, None),
        ("floor(c/400) = 0", 400, None),
    ],
)
def test_a_least_counterexample_far_out_of_the_reach_of_enumeration(text, c, entries):
    result = decide(text)
    assert result.verdict == "refuted", result
    assert (result.counterexample.c, result.counterexample.tuple) == (c, entries)


@pytest.mark.parametrize(
    ("text", "entries"),
    [
        ("K(4) = {(2, 3)}", (3, 2)),
        ("K(4) = {(2, 3), (3, 2), (4)}", (4,)),
        ("f1(3, 2, 2) = (4)", (3, 2, 2)),
        ("f1(3, 2) = (3)", (3, 2)),
        ("phi ~ 1.619", None),
        ("sqrt(-3) ~ 0.000 - 1.732i", None),
        ("sqrt(2) + sqrt(3) = sqrt(10)", None),
        ("phi^100 = fib(101) + fib(99)", None),
    ],
)
def test_a_false_claim_without_c(text, entries):
    result = decide(text)
    assert result.verdict == "refuted", result
    assert (result.counterexample.c, result.counterexample.tuple) == (None, entries)


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("|E(c)| = |E(c-2)| + |E(c-3)| + |E(c-4)| for c >= 4", 5),
        ("bijection f1: K[2 2](c) -> K(c-2) + K{3}(c)", 4),
        ("2^c > c^2", 5),
        ("2^c > c^2 for c % 2 == 0", 6),
        ("(11/10)^c > c^2 for c >= 2", 96),
        ("partition P(c) into P[_ _](c), P{!=120}(c)", 121),
        ("|P(c)| = 2^(c-2) + delta(c, 300)", 301),
        ("|P(c)| = 2^(c-2) + delta(c % 50, 7)", None),
        ("partition P(c) into P[_ _](c)", None),
    ],
)
def test_a_false_claim_says_from_where_it_holds(text, start):
    result = decide(text)
    assert (result.verdict, result.holds_from) == ("refuted", start)


@pytest.mark.parametrize(
    "text",
    cases("""
    |K(c)| = 17 for c >= 5, c <= 4
    |K(c)| = 17 for c % 2 == 0, c % 4 == 1
    w = 99 on KP(c) for c % 2 == 0
    w = 99 on K[1](c)
    w = 99 on K[50](c) for c <= 49
    partition K[1](c) into K[0](c)
    bijection f1: K[1](c) -> K[0](c)
    inverse raise of lower: P[1](c) -> P[0](c)
    table w of f1 on K[1](c) { otherwise: 7 }
    table w of f1 on K[2 2](c) { [1]: 7 }
    """),
)
def test_a_claim_about_nothing_is_vacuous(text):
    result = decide(text)
    assert (result.verdict, result.vacuous) == ("unknown", True)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("partition P(c) into P[2](c), P[1](c), P[>=3](c) for c >= 2", "proved vacuous proved"),
        ("partition P(c) into P{}(c), P[_](c) for c >= 2", "vacuous proved"),
        ("partition P(c) into P[!=400](c), P[400](c) for c >= 2", "proved proved"),
        ("partition P(c) into P[!=60](c), P[60](c) for c >= 2, c < 60", "proved vacuous"),
        ("bijection lower: P[>=3](c) -> P(c-1) + P[1](c) for c >= 3", "proved vacuous"),
        ("table length of lower on P[>=3](c) { [2]: 9; [>=3]: 0 }", "vacuous proved"),
        ("table length of lower on P[>=3](c) { [>=3]: 0; otherwise: 9 }", "proved vacuous"),
    ],
)
def test_a_row_or_part_that_no_tuple_matches_is_marked(text, parts):
    result = decide(text)
    assert result.verdict == "proved"
    assert [part.verdict for part in result.parts] == parts.split()


@pytest.mark.parametrize(
    ("text", "entries"),
    [("P{_}(120) = {(119)}", (119,)), ("P{_ _}(120) = {(2, 119)}", (3, 118))],
)
def test_a_false_listing_of_a_large_size(text, entries):
    [(_, claim)] = parse_claim(text, scope()).claims()
    assert prove_claim(claim).counterexample.tuple == entries


@pytest.mark.parametrize("change", [0, 1])
def test_a_map_with_no_value_in_two_rows(change):
    result = decide(f"table length of f2 on P[2](c) {{ {{2}}: 0; [_ 2]: {change} }}")
    assert [part.verdict for part in result.parts] == ["refuted", "refuted"]
    assert [part.counterexample.tuple for part in result.parts] == [(2,), (2, 2)]


def test_a_row_whose_image_has_a_run():
    row = "[!=3 3^[k] 2] -> [!=2 3^[k]]: 0"
    result = decide(f"table 0 of drop_last on (P where contains(3))[2](c) {{ {row} }} for c >= 7")
    assert result.parts[0].counterexample.tuple == result.counterexample.tuple == (2, 3, 3, 2)


def test_an_inverse_with_no_value_shows_the_image():
    shown = decide("inverse holed of raise: P[_](c) -> P[>=3](c+1) for c >= 2").counterexample
    assert (shown.c, shown.tuple, shown.image) == (76, (76,), (77,))


def test_each_row_has_its_own_verdict():
    rows = "[150]: 2; [151]: -1; [1]: 5; [149]: 1; otherwise: 0"
    result = decide(f"table count(150) of lower on P[>=3](c) {{ {rows} }}")
    verdicts = [part.verdict for part in result.parts]
    assert verdicts == ["refuted", "proved", "vacuous", "refuted", "proved"]
    assert result.counterexample.tuple == (149,)
    shown = result.parts[0].counterexample
    assert (shown.tuple, shown.image, shown.expected, shown.actual) == ((150,), (149,), "2", "1")


@pytest.mark.parametrize(
    "text",
    cases("""
    (c - 1000) / (c - 1000) = 1
    (c^2 - 1000000) / (c - 1000) = c + 1000
    0 / (2^c - 2^90) = 0
    0 * (1 / (c % 97 - 96)) = 0
    1 / (c - 800)^2 > 0
    0 / (1 / (c - 600)) = 0
    (c - 600)^(-1) * (c - 600) = 1
    (|P(c)| - 2^70) / (|P(c)| - 2^70) = 1
    (phi^c - phi^40) / (phi^c - phi^40) = 1
    mean(1, KP(c)) = 1 for c >= 3
    mean(1, (P{_} where not contains(90))(c)) = 1 for c >= 2
    variance(1, (P{_} where not contains(90))(c)) = 0 for c >= 2
    0^(5-c) = 0 for c != 5
    1/(sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)) * 0 = 0
    rootsum(x: x^2 - 2, 1/(x - sqrt(2))) * 0 = 0
    0/z = 0 on K(c)
    fib(c-1) = fib(c-1)
    fib(300 - c) >= 0
    limit 0 / (c % 97 - 96) = 0
    """),
)
def test_a_claim_that_has_no_value_somewhere_is_not_proved(text):
    result = decide(text)
    assert result.verdict != "proved"
    assert not result.vacuous


@pytest.mark.parametrize(
    "text",
    cases("""
    limit 1/c = 1 for c >= 1
    limit (-1)^c = 1
    limit (-1)^c = 0
    limit c = 0
    limit (101/100)^c / c^2 = 0 for c >= 1
    limit delta(c % 60, 59) = 0
    limit 1/c + 1/10^30 = 0 for c >= 1
    limit fib(c+1) / fib(c) = 1618/1000 for c >= 1
    limit mean(w - z, Knots(c)) - c/3 = 1/8 for c >= 3
    limit mean(w - z, Knots(c)) = 1/9 for c >= 3
    limit |KP(c)| / 2^floor(c/2) = 2/3
    limit (-1)^c = 1 for c % 3 == 0
    """),
)
def test_a_limit_that_is_false_or_does_not_exist_is_refuted(text):
    result = decide(text)
    assert result.verdict == "refuted", result
    assert result.counterexample.c is None


@pytest.mark.parametrize(
    "text",
    cases("""
    limit 1/c = 0 for c >= 1, c <= 100
    limit rootsum(x: x^2 - 6*x/5 + 1, x^c) = 0
    """),
)
def test_a_limit_without_a_tail_or_with_a_rotation_is_not_proved(text):
    assert decide(text).verdict != "proved"


@pytest.mark.parametrize(
    "text",
    cases("""
    |(K[2] up to reverse)(c)| >= 0
    |(P where not contains(50 60) up to reverse)(c)| >= 0
    |(P up to negate)(c)| >= 0
    |(Lopsided up to negate)(c)| >= 0
    |(Signed where not contains(-75) up to negate)(c)| >= 0
    |(Knots where not ends(80))(c)| >= 0
    |(P up to lower)(c)| >= 0
    total(count(2 3), Knots(c)) >= 0
    total(count(50 60), Knots(c)) * 0 = 0
    mean(sum(b: b), (Signed up to negate)(c)) = 0 for c >= 1
    partition Knots(c) into K(c)
    """),
)
def test_classes_need_a_symmetry(text):
    assert decide(text, 6).verdict != "proved"


@pytest.mark.parametrize(
    "text",
    cases("""
    induction G = 0 on P(c) from stays
    induction G = length on P(c) from gap
    induction G = length on P(c) from overlap
    induction G = length on K(c) from leaves
    induction G = length on Low(c) from below
    induction Gamma = w - z on P(c) from 3.8, 3.9
    induction Gamma = length on Subtractive(c) from 3.8, 3.9, base_cases
    """),
)
def test_an_induction_needs_rules_that_cover_and_descend(text):
    assert decide(text, 6, judge_induction).verdict != "proved"


def test_a_wrong_value_and_a_gap_of_one_size_are_ordered_by_their_tuples():
    result = decide("induction G = 0 on P(c) from early_gap", 6)
    assert (result.counterexample.c, result.counterexample.tuple) == (3, (3,))


def test_a_limit_whose_roots_are_too_close_to_tell_apart_is_not_refuted():
    assert decide("limit c^9 * (99/100)^c = 0").verdict in ("proved", "unknown")


@pytest.mark.parametrize(
    "text",
    cases("""
    0^c = 0
    0^c = delta(c, 0)
    (-1)^(c/2) = 1 for c % 4 == 0
    |K(c/2)| = 0 for c % 2 == 1
    |P(5 - c)| = 0 for c >= 5
    |Low(c)| = 2^(c+2) for c >= -3
    (c/2) % 1 = (c % 2)/2
    (-c) % 3 = (2*c) % 3
    |K(c)| % 2 = 0
    abs((-2)^c) = 2^c
    abs(c - 2^c + 100) = c - 2^c + 100
    delta(fib(c), 144) = delta(c, 12)
    (if fib(c) % 2 == 0 then 1 else 0) = delta(c % 3, 0)
    sqrt(-1)^c <= 1 for c % 2 == 0
    sqrt(-2)*sqrt(-3) = sqrt(6)
    sqrt(3 - 2*sqrt(2)) = 1 - sqrt(2)
    root(-8, 3) = -2
    conj(sqrt(1 - sqrt(2))) = sqrt(1 - sqrt(2))
    rootsum(x: (x-1)^2*(x+2), x^c) = 2 + (-2)^c
    0 * length . f1 = 0 on K(c)
    sum(b: floor(b/2)*2 + b % 2 - b) = 0 on Signed(c) for c <= 6
    (fold r = 0 mod 2 step b: floor(b/2) accept r == 0) on P[(e: e % 4 <= 1)](c)
    (fold r = 0 mod 2 step b: b*(b-1)/2 accept r == 1) on P[(e: e % 2 == 0)](c)
    (fold r = 0 mod 3 step b: abs(b) accept r == 1) on Signed[(e: e % 3 == 1)](c)
    count(...) = length on P(c)
    count(2^[0]) = 0 on P(c)
    count(2^[m-2]) = count(2) on P(c)
    K(4) = {(2, 3), (3, 2), (2, 3)}
    partition K(c) into K(c), K[1](c), K(c)
    """),
)
def test_corners_of_the_language_mean_what_enumeration_says(text):
    assert decide(text, 7).verdict in ("proved", "refuted")


def test_a_statistic_with_no_definition_is_unknown():
    [(_, claim)] = parse_claim("Gamma = w - z on P(c)", scope()).claims()
    assert prove_claim(claim).verdict == "unknown"


def test_the_four_counterexamples_of_the_false_examples():
    results = prove_statements(load(DATA / "false.proof").statements, solver=False)
    assert [result.verdict for result in results] == ["refuted"] * 4
    row, onto, early, late = (result.claims[0].counterexample for result in results)
    assert (row.c, row.tuple, row.image, row.expected, row.actual) == (5, (3, 2, 2), (3,), "0", "1")
    assert (onto.c, onto.tuple) == (5, (3, 2))
    assert (early.c, early.left, early.right) == (5, "10", "11")
    assert (late.c, late.tuple) == (200, (199, 2))
    for result in results:
        judge(result.claims[0].claim, result.claims[0], 11)


def test_every_claim_of_the_tour():
    results = prove_statements(load(DATA / "tour.proof").statements, solver=False)
    assert [result.verdict for result in results] == ["proved"] * 6
    for outcome in (outcome for result in results for outcome in result.claims):
        assert outcome.verdict == "proved"
        if outcome.role == "refute":
            assert judge(outcome.claim, prove_claim(outcome.claim), 11) == "false"
            assert outcome.counterexample.c == 4
        elif outcome.claim[2][0] != "limit":
            assert judge(outcome.claim, outcome, 11) == "true"
