"""Finite memory, folds of relatives and largest roots, against enumeration in plain Python."""

import re
from fractions import Fraction
from functools import cache
from itertools import pairwise, product
from math import ceil, floor
from pathlib import Path

import pytest

import certify
from certify.certificates.certificate import Recorded
from certify.cli import main
from certify.kernel import check, limits
from certify.kernel.limits import KernelError, Rejected
from certify.kernel.machines import families
from certify.kernel.terms import lang
from certify.kernel.terms.shapes import require_shape
from certify.kernel.terms.term import Terms
from certify.search.advice import Search
from certify.search.claims import decide
from certify.search.distributions import Tally
from certify.search.values import values
from certify.search.witnesses import premises
from certify.syntax import InputError, load, load_text, parse_claim, parse_term
from certify.syntax.printing import show

MODULE = load_text("""
import two_bridge
family Words = tuples(v: 0 <= v <= 2) size sum(v: 1)
family P = tuples(a: a >= 1) size sum(a: a)
family Evens = tuples(e: e even and e != 0) size sum(e: abs(e)/2)
family Signed = tuples(e: abs(e) >= 2) size crossings
sequence F(n) = F(n-1) + F(n-2) from F(0) = 0, F(1) = 1
statistic q = fold (u, v) = (0, 1) step b: (v, b*v - u) value v
statistic v2 = fold (s, a, v) = (1, 0, 0) step e: (1 - s, a + s*e/2, v + (1 - s)*a*e/2) value v
invariant D
axiom given cite "A definition" { D = q on K(c) }
""")


def decision(text):
    [(_, claim)] = parse_claim(text, [MODULE]).claims()
    with premises.assuming(MODULE.statements[0].holding()):
        return claim, decide(claim, explain=False)


def compositions(n):
    return [(k, *t) for k in range(1, n + 1) for t in compositions(n - k)] if n else [()]


@cache
def members(family, c):
    if family == "Words":
        return list(product(range(3), repeat=c))
    if family == "Positive":
        return [tuple(a + 1 for a in t) for t in compositions(c - 1)]
    if family == "Evens":
        return [u for t in compositions(c) for u in product(*((2 * a, -2 * a) for a in t))]
    return compositions(c)


def v2(t):
    return sum(t[i] * t[j] // 4 for j in range(1, len(t), 2) for i in range(0, j, 2))


def expansions(x):
    if x == 0:
        return [()]
    firsts = {floor(1 / x), ceil(1 / x)} - {-1, 0, 1}
    return [(e, *rest) for e in firsts for rest in expansions(e - 1 / x)]


def relatives(t, sign=1, modular=True):
    x = Fraction(0)
    for b in reversed(t):
        x = 1 / (b - x)
    x *= sign
    return expansions(x % 1) + expansions(x % 1 - 1) if modular else expansions(x)


def spelled(t):
    return "".join(map(str, t))


def occurrences(pattern, t):
    ends = range(1, len(t) + 1)
    return sum(any(re.fullmatch(pattern, spelled(t[i:j])) for i in range(j)) for j in ends)


SUMS = [
    ("sum(b at i: if i odd then b else -b)", "P", lambda t: sum(t[::2]) - sum(t[1::2])),
    ("sum(b at i: (-1)^i * b)", "P", lambda t: sum(t[1::2]) - sum(t[::2])),
    ("sum(b at i: if i >= 3 and i % 3 == 0 then b else 0)", "P", lambda t: sum(t[2::3])),
    ("sum(b at i: if i <= 2 then b/2 else 0)", "Evens", lambda t: sum(t[:2]) // 2),
    ("count(a, b: a*a > 2*b)", "Words", lambda t: sum(a * a > 2 * b for a, b in pairwise(t))),
    (
        "count(paired a, b: a < b)",
        "Words",
        lambda t: sum(a < b for a, b in zip(t[::2], t[1::2], strict=False)),
    ),
    (
        "fold (last, n) = (0, 0) step b: (if b >= 3 then 3 else b, n + last*b) value n + last",
        "P",
        lambda t: sum(min(a, 3) * b for a, b in pairwise((0, *t, 1))),
    ),
    ("count((0 | 1 2)* 1)", "Words", lambda t: occurrences("(0|12)*1", t)),
    ("count(2 (0^[2] | 1*)* | 0 1)", "Words", lambda t: occurrences("2(00|1*)*|01", t)),
]
OTHERS = [
    ("sum(b at i: i*b^2)", "P", lambda t: sum(i * b * b for i, b in enumerate(t, 1))),
    (
        "sum(b at i: if i odd then i*b else 0)",
        "P",
        lambda t: sum(i * b for i, b in enumerate(t, 1) if i % 2),
    ),
    ("v2^2", "Evens", lambda t: v2(t) ** 2),
    ("(v2 + length) % 3", "Evens", lambda t: (v2(t) + len(t)) % 3),
    ("if matches(0^[m>=1] (1 2 | 2)* ...) then 1 else 0", "Words", lambda t: t[:1] == (0,)),
    (
        "if ends(1 (0 | 2 2)*) then 1 else 0",
        "Words",
        lambda t: bool(re.search("1(0|22)*$", spelled(t))),
    ),
    (
        "if (fold (x, n) = (0, 0) mod 5 step b: (b, if b == x then 1 else n) accept n == 1)"
        " then 1 else 0",
        "P",
        lambda t: any(a % 5 == b for a, b in pairwise(t)),
    ),
    ("count(same_value_mod_1(Signed))", "Positive", lambda t: len(relatives(t))),
    (
        "if count(same_value(Signed)) >= 3 then 1 else 0",
        "Positive",
        lambda t: len(relatives(t, modular=False)) >= 3,
    ),
    (
        "if exists(opposite_value(Evens)) then the(v2, opposite_value(Evens)) else 7",
        "Positive",
        lambda t: next((v2(u) for u in relatives(t, -1, False) if not any(e % 2 for e in u)), 7),
    ),
]


@pytest.mark.parametrize(("statistic", "family", "meaning"), SUMS + OTHERS)
def test_totals_by_series_are_those_of_enumeration(statistic, family, meaning):
    text, last = f"total(({statistic}), {family}(c))", 6 if family in ("Words", "Evens") else 10
    assert decision(f"{text} = {text} for c >= 1")[1].result.verdict == "proved"  # not by listing
    expected = {c: sum(map(meaning, members(family, c))) for c in range(1, last + 1)}
    assert values(parse_term(text, "number", [MODULE]), 1, last) == expected


@pytest.mark.parametrize(("statistic", "family", "meaning"), SUMS)
def test_a_sum_with_finite_memory_has_a_table_and_a_value(statistic, family, meaning):
    term, over = (
        parse_term(statistic, "statistic", [MODULE]),
        parse_term(f"{family}(c)", "set", [MODULE]),
    )
    tally, each = Tally(term, over), [meaning(t) for t in members(family, 6)]
    assert tally.obstacle is None
    assert tally.at(6) == {x: each.count(x) for x in each}
    assert parse_term(show(term, "statistic"), "statistic", [MODULE]) is term
    for t in members(family, 6)[5::37]:
        assert decision(f"({statistic}){(*t, *t)} = {meaning(t + t)}")[1].result.verdict == "proved"


@pytest.mark.parametrize(
    ("text", "c", "entries"),
    [
        ("sum(b at i: if i == 40 then b else 0) = 0 on P(c)", 40, (1,) * 40),
        ("sum(b at i: if i even and b == 90 then 1 else 0) = 0 on P(c)", 91, (1, 90)),
        ("not matches((1 2 | 70)* 3^[9] (1 | 2)) on (P where length even)(c)", 28, (3,) * 9 + (1,)),
        ("count(a, b: a > b) <= 11 on Words(c)", 18, (2, 1, 0) * 6),
        ("count(same_value(Signed)) <= 1 on Positive{>=50 2}(c)", 51, (50, 2)),
        ("D = D . reverse + count(60 2) on K(c)", 61, (60, 2)),
        ("the(v2, same_value(Evens)) = 0 on Positive{40 (e: e % 80 == 0)}(c)", 119, (40, 80)),
        ("q <= F(c) + 20 on K(c) for 3 <= c <= 12", 9, None),
        ("total(sum(b at i: if i == 30 then 1 else 0), P(c)) = 0", 30, None),
    ],
)
def test_a_false_claim_gets_its_least_counterexample(text, c, entries):
    result = decision(text)[1].result
    assert (result.verdict, result.counterexample.c) == ("refuted", c)
    assert entries is None or tuple(result.counterexample.tuple) == entries


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("D % 2 == 1 on K(c)", "proved"),
        ("total(D, K(c)) = total(q, K(c))", "proved"),
        ("D = q on Positive(c)", "unknown"),
        ("the(q, same_value(Evens)) = the(q, same_value(Evens)) on Positive(c)", "unknown"),
        ("count(same_value(Signed)) = count(same_value(Signed)) on P(c)", "unknown"),
        ("q <= F(c+1) on K(c) for 3 <= c <= 10", "proved"),
        ("q <= ((1 + sqrt(5))/2)^c on K(c) for 3 <= c <= 8", "proved"),
        ("q <= F(c+1) on K(c) for c >= 3", "unknown"),
        ("q >= 0 * F(c-5) on K(c) for 3 <= c <= 6", "unknown"),
        # What holds over the family's letters is not used at an image.
        ("count(a, b: a*a > b) . (map { (...) -> (3, 2) }) = 0 on Words(c)", "refuted"),
        ("limit (sqrt(-1)/3)^c = 0", "proved"),
        ("limit (3*sqrt(-1))^c / 2^c = 0", "refuted"),
        ("limit (c*3^c + F(c)) / (2*c*3^c - 3^c + (-2)^c) = 1/2", "proved"),
        ("limit (c*3^c + F(c)) / (2*c*3^c - 3^c + (-2)^c) * c - c/2 = 0", "refuted"),
        ("limit ((2^c + F(c)) - 2^c) / (8/5)^c = 0", "refuted"),
        ("limit ((2^c + F(c)) - 2^c) / (13/8)^c = 0", "proved"),
        ("limit (2^c + (-2)^c) / 2^c = 1", "refuted"),
        ("limit 0 / (2^c - 2^c) = 0", "unknown"),
        # A coefficient that is 0 and does not look it refutes nothing.
        ("limit (sqrt(6) - sqrt(2)*sqrt(3)) * 2^c = 0", "unknown"),
        ("limit (sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)) * c * 2^c + 1 = 1", "unknown"),
        ("limit (sqrt(6) - sqrt(2)) * (c - 1) * 2^c = 0", "refuted"),
        ("limit covariance(w, length, K(c))^2 / variance(w, K(c))^2 = 1", "refuted"),
        ("covariance(w, w, K(c)) = variance(w, K(c)) for c >= 3", "proved"),
    ],
)
def test_verdicts_at_the_edges(text, verdict):
    assert decision(text)[1].result.verdict == verdict


@pytest.mark.parametrize(
    ("true", "false"),
    [
        (
            "sum(b at i: if i odd then b else 0) <= sum(b: b) on P(c)",
            "sum(b at i: if i odd then b else 0) <= sum(b: b) - count(77) on P(c)",
        ),
        (
            "the(q, same_value(Positive)) = q on Positive(c)",
            "the(q, same_value(Positive)) = q + count(77) on Positive(c)",
        ),
        (
            "|(Words where adjacent(a, b: a != b))(c)| = 3 * 2^(c-1) for c >= 1",
            "|(Words where adjacent(a, b: a != b or a == 2))(c)| = 3 * 2^(c-1) for c >= 1",
        ),
    ],
)
def test_witnesses_prove_only_their_own_claim(true, false):
    claim, decided = decision(true)
    [(_, other)] = parse_claim(false, [MODULE]).claims()
    assert check.prove(claim, Recorded(decided.witnesses)).fault is None
    with pytest.raises(KernelError):
        check.prove(other, Recorded(decided.witnesses))
    for i, answer in enumerate(decided.witnesses):
        [(kind, witness)] = answer.items()
        if kind in ("invariant", "spaces", "recurrence"):
            forged = witness[1:] if kind == "recurrence" else [witness[0], witness[1][:1]]
            answers = [*decided.witnesses[:i], {kind: forged}, *decided.witnesses[i + 1 :]]
            if forged != witness:
                with pytest.raises(KernelError):
                    check.prove(claim, Recorded(answers))


def test_a_star_holds_no_gap_and_no_variable():
    with pytest.raises(InputError, match="write `_\\*`"):
        parse_term("matches((2 3^[m])*)", "property", [MODULE])
    with pytest.raises(Rejected):
        require_shape(lang.Match(Terms(lang.Starred(Terms(lang.GAP)))), "property")


def test_new_words_leave_names_to_their_users():
    module = load_text("""
constant at = 2
constant same_value = 3
sequence covariance(n) = n + at
statistic i = count(same_value (2))
lemma names { covariance(1) = 3; i(3, 2) = 1; (sum(at at i: at*i))(5, 1) = 7 }
""")
    assert {decide(claim).result.verdict for _, claim in module.statements[0].claims()} == {
        "proved"
    }


def test_a_counter_that_drifts_is_named_and_not_run_to_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "STATES", 500)
    [(_, claim)] = parse_claim("w >= 0 on (K where w == 3*z)(c)", [MODULE]).claims()
    with pytest.raises(KernelError, match="rises and falls without bound"):
        check.prove(claim, Search())


def test_effort_allows_more_work_to_prove_and_to_verify(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(limits, "_USUAL", (limits.STATES, limits.MOVES, 50))
    monkeypatch.setattr(limits, "TUPLES", 50)
    monkeypatch.setenv(limits.EFFORT, "1")
    claim = "sum(b: b^3) >= 0 on (tuples(b: b >= 17) size sum(b: b - 16))(7)"
    words = ["prove", claim, "--out", str(tmp_path), "--jobs", "1"]
    assert main(words) == 3 and "`--effort 10`" in " ".join(capsys.readouterr().out.split())
    assert main([*words, "--effort", "10"]) == 0
    families.members.cache_clear()
    assert main(["verify", str(tmp_path), "--jobs", "1"]) != 0
    assert main(["verify", str(tmp_path), "--jobs", "1", "--effort", "10"]) == 0


def test_the_api_takes_back_its_own_formulas():
    table = certify.distribution("length", "Positive(c)")
    count = "|(Positive where length == k)(c)|"
    assert certify.prove(f"{count} = F for c >= 2, k >= 1", F=table.closed_form)
    series = table.generating_function
    assert certify.prove(f"{count} = coefficient(x^c * y^k, G) for c >= 2, k >= 1", G=series)
    assert not certify.prove(
        f"{count} = coefficient(x^c * y^k, G) for c >= 2, k >= 1", G=2 * series
    )
    with pytest.raises(InputError, match="only inside `coefficient`"):
        certify.prove("G = 1", G=series)


def test_the_example_of_finite_memory_is_proved():
    """Its other statements are in proofs/signatures.proof and tests/data/middle.proof."""
    for statement in load(Path(__file__).parents[1] / "data" / "next.proof").statements:
        if statement.id in ("three_letters", "places", "surfaces"):
            assert {decide(c).result.verdict for _, c in statement.claims()} == {"proved"}
