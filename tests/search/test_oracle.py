"""The oracle itself: known values, and that its judge catches wrong results."""

import ast
import itertools
from contextlib import nullcontext
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import oracle
import pytest
from generator.habits import BASES
from oracle.judge import judge, judge_induction
from oracle.meaning import belongs, size_of
from oracle.reader import Reader
from oracle.round_trip import completed, judge_parsing, judge_printing
from oracle.tokens import Unreadable

from certify.proving.results import ClaimResult, Counterexample, PartResult
from certify.syntax import load_bundled, load_text, parse_claim, parse_term


def term(text, sort):
    return parse_term(text, sort, [load_bundled("two_bridge")])


def claim(text):
    [(_, found)] = parse_claim(text, [load_bundled("two_bridge")]).claims()
    return found


def test_it_imports_nothing_from_certify():
    imported = set()
    for path in Path(oracle.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    assert "fractions" in imported
    assert "certify" not in imported


@pytest.mark.parametrize(
    ("text", "c", "expected"),
    [
        ("|Knots(c)|", 11, 182),
        ("|Knots(c)|", 8, 21),
        ("mean(w - z, Knots(c))", 11, Fraction(342, 91)),
        ("variance(length, Positive(c))", 6, 1),
        ("z(2, 3, 3, 2, 3, 2) + 10*w(2, 2, 5, 2)", 0, 32),
        ("(count(2^[m]))(2, 2, 3, 2)", 0, 3),
        ("(count(3^[m>=1] 2 3^[m>=1]))(3, 2, 3, 3)", 0, 1),
        ("-7 % 3 + floor(-7/2) + (-2)^(-1)", 0, Fraction(-5, 2)),
        ("|(E up to reverse, negate)(c)|", 8, 2),
    ],
)
def test_known_values(text, c, expected):
    assert oracle.value(term(text, "number"), c) == expected


@pytest.mark.parametrize("base", sorted(set(BASES), key=str), ids=str)
def test_enumeration_finds_what_a_blind_search_finds(base):
    blind = [t for k in range(4) for t in itertools.product(range(-7, 14), repeat=k)]
    everything = term(str(base), "family")
    sized = [(size_of(everything, t), t) for t in blind if belongs(everything, t)]
    for family, keep in (
        (f"({base})", lambda t: True),
        (f"palindromes({base})", lambda t: t == t[::-1]),
    ):
        for c in range(-8, 8):
            listed = oracle.elements(term(f"{family}(c)", "set"), c)
            expected = sorted((t for n, t in sized if n == c and keep(t)), key=oracle.order)
            assert [t for t in listed if len(t) < 4 and all(-7 <= b < 14 for b in t)] == expected


def test_the_order_of_tuples():
    tuples = [(), (0,), (1,), (-1,), (2,), (-9,), (0, 5), (1, 2), (1, -2), (-1, 0)]
    assert sorted(set(tuples), key=oracle.order) == tuples


FALSE_TABLE = "table w of f1 on K[2 2](c) { [4 2 2]: 1; [9 2 2]: 1; otherwise: 0 } for c >= 5"
LEAST = Counterexample(5, "wrong", (3, 2, 2), (3,), expected="0", actual="1")
PROVED, VACUOUS = PartResult("proved"), PartResult("vacuous")


def test_the_judge_accepts_the_right_result():
    table = claim(FALSE_TABLE)
    parts = (PROVED, PROVED, PartResult("refuted", LEAST))
    assert judge(table, ClaimResult("prove", table, "refuted", LEAST, parts=parts), 11) == "false"


@pytest.mark.parametrize(
    "wrong",
    [
        {"verdict": "proved", "counterexample": None},
        {"verdict": "unknown", "counterexample": None, "reason": "none", "vacuous": True},
        {"counterexample": None},
        {"counterexample": replace(LEAST, c=7, tuple=(5, 2, 2), image=(5,))},
        {"counterexample": replace(LEAST, c=4)},
        {"counterexample": replace(LEAST, tuple=(2, 2, 2, 2))},
        {"counterexample": replace(LEAST, image=(2, 2))},
        {"counterexample": replace(LEAST, actual="2")},
        {"holds_from": 6},
        {"parts": (PROVED, PROVED, PROVED)},
        {"parts": (VACUOUS, PROVED, PartResult("refuted", LEAST))},
    ],
)
def test_the_judge_catches_a_wrong_result(wrong):
    table = claim(FALSE_TABLE)
    with pytest.raises(AssertionError):
        judge(table, replace(ClaimResult("prove", table, "refuted", LEAST), **wrong), 11)


@pytest.mark.parametrize("c", [8, 11])
def test_the_judge_catches_a_refutation_of_a_true_claim(c):
    true = claim("|K(c)| = 2*j(c-2) for c >= 2")
    with pytest.raises(AssertionError):
        judge(true, ClaimResult("prove", true, "refuted", Counterexample(c, "wrong")), 9)


def test_the_judge_wants_the_first_c_from_which_a_claim_holds():
    early = claim("2^c > c^2 for c >= 2")
    result = ClaimResult("prove", early, "refuted", Counterexample(2, "wrong", left="4", right="4"))
    assert judge(early, replace(result, holds_from=5), 20) == "false"
    for start in (4, 6):
        with pytest.raises(AssertionError):
            judge(early, replace(result, holds_from=start), 20)


def read(text, definitions=""):
    return Reader(definitions).claim(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0^0 + 0^c", 2),
        ("-2^2 + 2^-1 + 7 % 4 * 2", Fraction(5, 2)),
        ("if c < 3 then 0 else 1/(c - 3)", 0),
        ("if c == 0 or 1/c > 0 then 1 else 2", 1),
        ("if c > 0 and 1/c > 0 then 1 else 2", 2),
        ("rootsum(x: x^3 - x^2, x^c)", 3),
        ("1 - if c > 0 then 2 else 3 + 4", -6),
    ],
)
def test_values_at_zero(text, expected):
    assert oracle.value(Reader().term(text), 0) == expected


SMALL = """
statistic length = sum(b: 1)
family F = tuples(b: b >= 1) size sum(b: b)
family Low = tuples(b: b >= 1) size sum(b: b) - 2
sequence a(n) = a(n-1) from a(0) = 1/0
invariant G
map drop = (..., b) -> (...)
axiom rules { G = 0 on F{}(c); G = 1 + G . drop on F[_](c) }
axiom steps { G = 1 + G . drop on F[_](c) }
axiom low { G = 0 on Low{}(c); G = 1 + G . drop on Low[_](c) }
"""


@pytest.mark.parametrize(
    "text",
    [
        "(1/0)^0 = 1",
        "0 * (1/(c - 2)) = 0",
        "a(c)^0 = 1",
        "0 * 2^(c/4) = 0",
        "(if 1/0 > 0 or 1 > 0 then 1 else 1) = 1",
        "1/0 == 1 or true on F(c)",
        "total(0 * sum(b: 1/(b - 2)), F(c)) = 0",
        "c = c for c >= 0, 0/(c - 2) == 0",
    ],
)
def test_a_term_with_no_value_makes_no_claim_true(text):
    assert {fault.kind for fault in oracle.faults_at(read(text, SMALL), 2)} == {"undefined"}


@pytest.mark.parametrize(
    ("text", "verdict", "t", "right"),
    [
        ("induction G = length on F(c) from rules", "proved", None, True),
        ("induction G = length on F(c) from steps", "proved", None, False),
        ("induction G = length on F(c) from steps", "refuted", (), False),
        ("induction G = length on Low(c) from low", "proved", None, False),
        ("induction G = count(1) on F(c) from rules", "refuted", (2,), True),
        ("induction G = count(1) on F(c) from rules", "refuted", (1,), False),
        ("induction G = count(1) on F(c) from steps", "refuted", (2,), False),
    ],
)
def test_the_judge_of_inductions(text, verdict, t, right):
    induction = completed(read(text, SMALL))
    shown = None if t is None else Counterexample(sum(t), "wrong", t)
    with nullcontext() if right else pytest.raises(AssertionError):
        judge_induction(induction, ClaimResult("prove", induction, verdict, shown), 5)


@pytest.mark.parametrize(
    ("shown", "right"),
    [("about 1.414214", True), ("about 1.414e0", True), ("about 1.414213", False), ("1", False)],
)
def test_the_judge_wants_every_digit_right(shown, right):
    false = completed(read("sqrt(2) = 0"))
    counterexample = Counterexample(None, "wrong", left=shown, right="0")
    with nullcontext() if right else pytest.raises(AssertionError):
        judge(false, ClaimResult("prove", false, "refuted", counterexample), 0)


def test_the_reader_and_the_parser_agree_on_the_tour():
    """The file has each common form of the language. The reader knows no `refute`."""
    text = (Path(__file__).parents[1] / "data" / "tour.proof").read_text().replace("refute ", "")
    written = Reader(text).statements
    for statement in load_text(text).statements:
        for mine, (_, parsed) in zip(written[statement.id], statement.claims(), strict=True):
            judge_parsing(mine, parsed, 9)


def test_the_reader_refuses_a_range_that_selects_tuples():
    with pytest.raises(Unreadable):
        read("length >= 0 on F(6) for length <= 2", SMALL)


@pytest.mark.parametrize(
    ("written", "parsed"),
    [
        ("c >= 0 for c == -3 or c % 2 == 0", "c >= 0 for c >= 0, c == -3 or c % 2 == 0"),
        ("c >= 0 for c >= -3", "c >= 0 for c >= 0"),
        ("c >= 0 for c >= 0, c != 4", "c >= 0 for c >= 0"),
        ("(1/0)^0 = c - c + 1", "1 = c - c + 1 for c >= 0"),
        ("c - (1 - c) > -9", "c - 1 - c > -9 for c >= 0"),
        ("length > 0 on F[2 1](c)", "length > 0 on F[1](c) for c >= 0"),
    ],
)
def test_the_round_trip_catches_another_meaning(written, parsed):
    with pytest.raises(AssertionError):
        judge_parsing(read(written, SMALL), read(parsed, SMALL), 5)


def test_the_round_trip_wants_an_added_bound_shown():
    written = read("c >= 0 for c % 2 == 0")
    judge_printing(written, read("n >= 0 for n % 2 == 0, n > -1"), 5)
    with pytest.raises(AssertionError):
        judge_printing(written, written, 5)
