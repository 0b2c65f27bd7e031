"""A second variable, sums, coefficients and limit laws: verdicts, series and forged witnesses."""

from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from fractions import Fraction
from functools import cache
from math import comb
from random import Random

import oracle
import pytest
from forging import changed, places
from generator.grammar import GRAMMAR
from generator.growing import Grower
from generator.habits import POSITIVE
from generator.idioms import meaning
from generator.writing import SUM, Writer
from oracle.expressions import make
from oracle.meaning import number
from oracle.reader import Reader

from certify.certificates.certificate import Recorded
from certify.kernel import check, limits
from certify.kernel.generating import regions
from certify.kernel.generating.laws import QUASI_POWERS
from certify.kernel.generating.ratios import Ratio, rows
from certify.kernel.generating.regions import region
from certify.kernel.generating.sums import generating
from certify.kernel.limits import Fails, KernelError, Rejected, Undecided
from certify.kernel.numbers.laurent import monomial
from certify.kernel.sequences.expansion import tail_of
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, ZERO, C, K
from certify.kernel.terms.rewriting import bare
from certify.kernel.terms.rewriting import replace as put
from certify.search.advice import Search
from certify.search.claims import decide
from certify.syntax import load_text, parse_claim

DEFINITIONS = """
statistic length = sum(b: 1)
family P = tuples(b: b >= 1) size sum(b: b)
family Signs = tuples(b: abs(b) == 1) size length
family Evens = tuples(b: b >= 1) size 2 * sum(b: b)
sequence rabbits(n) = rabbits(n-1) + rabbits(n-2) from rabbits(-2) = 2, rabbits(-1) = 1
sequence row(n) = sum(k from 0 to n: binomial(n, k))
"""
PARTS, PASCAL, RANGE = "|(P where length == k)(c)|", "binomial(c-1, k-1)", "for c >= 1, k >= 0"


@cache
def scope():
    return [load_text(DEFINITIONS)]


def claim_of(text):
    [(_, claim)] = parse_claim(text, scope()).claims()
    return claim


def result_of(text):
    return decide(claim_of(text)).result


@pytest.mark.parametrize(
    "text",
    [
        f"{PARTS} = {PASCAL} {RANGE}",
        f"{PARTS} = {PASCAL} for c >= 3, 1 <= k <= c/2",
        f"{PARTS} = {PASCAL} for c >= 40, k >= 7, (c + k) % 3 == 1",
        f"{PARTS} = coefficient(x^c * y^k, (1 - x)/(1 - x - x*y)) for c >= -2, k >= -2",
        f"{PARTS} <= 2^c for c >= 0, 0 <= k <= 4",
        f"{PARTS} <= |(P where length == floor(c/2) + 1)(c)| for 1 <= c <= 20, k >= 0",
        f"|(P where length <= k)(c)| = sum(j from 1 to k: binomial(c-1, j-1)) {RANGE}",
        f"|(P where length / 2 > k + 1/4)(c)| = |(P where length > 2*k)(c)| {RANGE}",
        "total(count(1), (P where length == k)(c)) = k * binomial(c-2, k-2) for c >= 3, k >= 0",
        "mean(count(1), (P where length == k)(c)) = k*(k-1)/(c-1) for 2 <= c <= 9, 1 <= k <= c",
        "variance(count(1), (P where length == c - 1)(c)) = 0 for c >= 2",
        "|(P where length * count(1) == k)(c)| = delta(k, 0) + 2*delta(k, 2) for c == 3, k < 9",
        "|(Signs where sum(b: b) == k)(c)| = if (c + k) even then binomial(c, (c+k)/2) else 0"
        " for c >= 0, -c <= k <= c",
        "sum(k from 0 to c: k^2 * binomial(c, k)) = c * (c+1) * 2^(c-2)",
        "sum(k from 0 to c: binomial(c-k, k)) + 2 * sum(k from 0 to c - 1: binomial(c-1-k, k))"
        " = rabbits(c - 1) for c >= 1",
        "sum(k from 0 to c: k * |(P where length == k)(c)|) = total(length, P(c))",
        "sum(i from 1 to c: sum(j from i to c: i)) = binomial(c + 2, 3)",
        f"|(P where length > k)(c)| = sum(j from k + 1 to c: binomial(c-1, j-1)) {RANGE}",
        f"sum(n from k to c: binomial(c, n)) + sum(n from 0 to k-1: binomial(c, n)) = 2^c {RANGE}",
        f"rabbits(c + k + 1) = rabbits(c + k) + rabbits(c + k - 1) {RANGE}",
        "|(P where length <= c)(c)| = |P(c)|",
        "|(Signs where sum(b: b) < k)(c)| = |(Signs where sum(b: b) > -k)(c)| for c >= 0, k >= -c",
        "limit sum(k from 0 to c: 1/2^k) = 2",
        "sum(k from 5 to 2: 1/0) = 0",
        "row(c - k) = 2^(c-k) for c >= 0, 0 <= k <= c",
        "|P(c)| = coefficient(x^c, (1 - x)/(1 - 2*x))",
        "limit distribution(length, P(c)) = normal(c/2, c/4)",
        "limit distribution(length, P(2*c + 1)) = normal(c + 7, c/2 - 1)",
        "limit distribution(length, Evens(c)) = normal(c/4, c/8) for c even",
        "limit distribution(length, P(c)) = normal(c/2 + sqrt(2), c/4 - sqrt(3))",
        "limit distribution(sum(b: b), Signs(c)) = normal(0, c)",
        "limit distribution(length, P(c)) = normal(mean(length, P(c)), variance(length, P(c)))",
    ],
)
def test_proved(text):
    result = result_of(text)
    assert result.verdict == "proved", result


@pytest.mark.parametrize(
    ("right", "c", "k"),
    [
        ("binomial(c-1, k)", 1, 0),
        (f"{PASCAL} + if c == 1000 and k == 400 then 1 else 0", 1000, 400),
        (f"if c == 700 and k == 300 then 0 else {PASCAL}", 700, 300),
        (f"if c != 640 or k != 2 then {PASCAL} else 1", 640, 2),
        (f"{PASCAL} * (1 + delta(c, 3000) * delta(k, 5))", 3000, 5),
        (f"{PASCAL} + delta(c, 4) * delta(k, 900)", 4, 900),
        (f"{PASCAL} + binomial(c - 300, k - 90)", 300, 90),
        (f"{PASCAL} + if k == 50 and c == 60 or k == 2 and c == 61 then 1 else 0", 60, 50),
    ],
)
def test_a_formula_is_refuted_at_its_first_wrong_cell(right, c, k):
    found = result_of(f"{PARTS} = {right} {RANGE}").counterexample
    assert (found.c, found.k, int(found.left)) == (c, k, comb(c - 1, k - 1) if k else 0)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (f"{PARTS} = {PASCAL} + 0 * 2^(k/2) {RANGE}", "not an integer"),
        (f"{PARTS} = {PASCAL} + 0 * rabbits(k - 3) {RANGE}", "no value before"),
        (f"{PARTS} = {PASCAL} + 0/(c - 500) {RANGE}", ""),
        (f"{PARTS} = {PASCAL} + 0 * sum(n from 0 to c: 0^(n - 1)) {RANGE}", "zero"),
        (f"{PARTS} = {PASCAL} + rabbits(k - 3) * sum(n from 1 to 0*c: n) {RANGE}", "no value"),
        (f"{PARTS} >= 0 {RANGE}", "an inequality needs"),
        (f"{PARTS} = {PASCAL} for c >= 1, k > c, k < c", "vacuous"),
        ("binomial(c, k)^2 = binomial(c, c-k)^2 for c >= 0, k >= 0", "no rational"),
        ("binomial(2*c, c) <= 4^c", "not rational"),
        ("limit distribution(length % 2, P(c)) = normal(1/2, 1/4)", "bounded"),
        ("limit distribution(length, Evens(c)) = normal(c/4, c/8)", "pole"),
        ("limit distribution(length, (P where count(>1) <= 1)(c)) = normal(c/2, c)", "pole"),
        ("limit distribution(length, P(c)) = normal(c/2, c^2)", "affine"),
        ("limit distribution(length, P(c)) = normal(c/2, c/4 + sqrt(-1))", "real"),
        ("limit distribution(length, P(c)) = normal(c/2 + sqrt(-1), c/4)", "real"),
        ("limit distribution(length, P(c)) = normal(c/2, c/4 + c * sqrt(-1))", "real"),
        ("limit rootsum(x: x^2 + 1, if x + c > x then 1 else 0) = 2", "no single value"),
        ("limit distribution(length, P(c)) = normal(c/2, c/4) for c <= 90", "vacuous"),
    ],
)
def test_unknown(text, reason):
    with limits.metered(3_000_000):  # the search for a counterexample would take more
        result = result_of(text)
    assert result.verdict == "unknown" and reason in result.reason, result


def test_a_series_that_the_values_contradict_proves_nothing(monkeypatch):
    """A wrong first term of the series would hide the true first difference, at (9, 4)."""
    claim = claim_of(f"{PASCAL} = {PASCAL} + delta(c, 9) * delta(k, 4) {RANGE}")
    with pytest.raises(Fails, match="c = 9, k = 4"):
        check.prove(claim, Search())
    stray = Ratio(monomial(2, 1))
    monkeypatch.setattr(regions, "generating", lambda *given: generating(*given).plus(stray))
    with pytest.raises(Undecided, match="agree at the first such term"):
        check.prove(claim, Search())


def test_two_poles_of_one_size_give_no_law():
    """On half of the tuples the mean is c/2, and on the others 3c/2."""
    mixed = "if starts(1) then length else 3*length"
    result = result_of(f"limit distribution({mixed}, P(c)) = normal(c, c)")
    assert result.verdict == "unknown"


@pytest.mark.parametrize(
    ("law", "wrong"), [("c/3, c/4", "mean"), ("c/2, c/5", "variance"), ("c/2, 1", "variance")]
)
def test_a_law_with_another_slope_is_refuted(law, wrong):
    result = result_of(f"limit distribution(length, P(c)) = normal({law})")
    assert result.verdict == "refuted" and wrong in result.counterexample.message


def test_a_law_needs_its_axiom_word_for_word():
    statement = parse_claim("limit distribution(length, P(c)) = normal(c/2, c/4)", scope())
    checked = [decide(claim).checked for _, claim in statement.claims()]
    assert check.conclude(statement, checked).statement.axioms() == (QUASI_POWERS,)
    for uses in ((), (replace(QUASI_POWERS, title="Nothing"),)):
        with pytest.raises(Rejected, match="quasi_powers"):
            check.conclude(replace(statement, uses=uses), checked)


def random_formula(rng):
    """In c and k, as the oracle's term and as text."""
    tables = {"binomial", "summation", "coefficient", "mul"}
    kept = tables | {"int", "var", "add", "sub", "pow", "abs", "floor", "if"}
    grower = Grower(rng, POSITIVE, without=GRAMMAR["number"].keys() - kept)
    grower.favourites = tables
    term = make("mul", *(grower.term("number", "ck", boldness) for boldness in (0.3, 1)))
    writer = Writer(rng, is_plain=True)
    return meaning(term, "number"), writer.text(term, "number", SUM)


def random_condition(rng):
    a, b, n = rng.choice("ck"), rng.choice("ck"), rng.randint(0, 6)
    line = f"{rng.randint(-1, 2)}*c + {rng.randint(-1, 2)}*k + {rng.randint(-3, 3)}"
    relation = rng.choice(["<", "<=", ">", ">=", "==", "!="])
    conditions = [f"({line}) % {rng.randint(2, 3)} == {n % 2}", f"{a} {relation} {n}"]
    conditions += [f"{line} {relation} {b}", f"({a} == {n} and {b} == {rng.randint(0, 6)})"]
    return rng.choice(conditions)


def test_the_series_of_a_random_formula_has_its_values():
    compared = 0
    for seed in range(120):
        term, text = random_formula(Random(seed))
        claim = bare(claim_of(f"{text} = k for c >= {seed % 3}, k >= {seed % 2}"))
        [cone] = region(claim.scope)
        with suppress(Undecided):
            marked = {**cone, "<x>": cone["c"], "<y>": cone["k"]}
            found = dict(rows(generating(claim.assertion.left, marked, tail_of), 0, 7, 7))
            for c, k in ((c, k) for c in range(8) for k in range(8)):
                inside = c >= seed % 3 and k >= seed % 2
                expected = number(term, {"c": c, "k": k}) if inside else 0
                assert found[c].get(k, 0) == Fraction(expected), (text, c, k)
            compared += 1
    oracle.forget()
    assert compared > 70


def test_the_cones_of_a_random_range_hold_each_of_its_points_once():
    for seed in range(60):
        rng = Random(seed)
        text = f"c >= 1, k >= -c, {random_condition(rng)}, 2*k <= 3*c + {seed % 5}"
        allowed, found = bare(claim_of(f"c = k for {text}")).scope, []
        for cone in region(allowed, seed % 3):
            (c, *across), (k, *up) = cone["c"], cone["k"]
            counts = [range(14 if a or b else 1) for a, b in zip(across, up, strict=True)]
            steps = [(m, n) for m in counts[0] for n in counts[1]]
            found += [
                (c + m * across[0] + n * across[1], k + m * up[0] + n * up[1]) for m, n in steps
            ]
        test = Reader().term(text.replace(",", " and"))
        window = ((c, k) for c in range(-3, 7) for k in range(-12, 16))
        expected = [(c, k) for c, k in window if oracle.meaning.passes(test, {"c": c, "k": k})]
        assert sorted(point for point in found if point[0] < 7) == expected, text


# Each true claim lends its witnesses to a false one, as they are and with each number changed.
FORGERIES = [
    (f"{PARTS} = {PASCAL} {RANGE}", f"|(P where count(1) == k)(c)| = {PASCAL} {RANGE}"),
    (f"{PARTS} = {PASCAL} {RANGE}", f"{PARTS} = {PASCAL} + delta(c, 9) * delta(k, 4) {RANGE}"),
    (f"{PARTS} = {PASCAL} {RANGE}", f"|(P where length + count(9) == k)(c)| = {PASCAL} {RANGE}"),
    (f"{PARTS} = {PASCAL} for c >= 1, 0 <= k <= c/2", f"{PARTS} = 1 for c >= 1, 1 <= k <= c/2"),
    (
        "limit distribution(length, P(c)) = normal(c/2, c/4)",
        "limit distribution(count(1), P(c)) = normal(c/2, c/4)",
    ),
]


def forged(witnesses):
    yield witnesses
    for path, item in places(witnesses):
        if type(item) is int:
            yield from (changed(witnesses, path, new) for new in {item + 1, item - 1, 0} - {item})
        elif type(item) is list:
            yield from (changed(witnesses, path, new) for new in ([], item[1:], [*item, *item[:1]]))
        elif type(item) is bool:
            yield changed(witnesses, path, not item)


@pytest.mark.parametrize(("true", "false"), FORGERIES)
def test_no_witness_proves_a_false_claim(true, false):
    assert result_of(false).verdict == "refuted"
    for witnesses in forged(decide(claim_of(true)).witnesses):
        with pytest.raises(KernelError), limits.metered(2_000_000):
            check.prove(claim_of(false), Recorded(deepcopy(witnesses)))


@pytest.mark.parametrize(("true", "false"), FORGERIES[1::3])
def test_no_witness_refutes_a_true_claim(true, false):
    for witnesses in forged(decide(claim_of(false)).witnesses):
        with pytest.raises(KernelError), limits.metered(2_000_000):
            check.refute(claim_of(true), Recorded(deepcopy(witnesses)))


@pytest.mark.parametrize("kind", ["rule", "fraction"])
def test_a_witness_with_one_wrong_coefficient_is_rejected(kind):
    claim = claim_of(f"{PARTS} = {PASCAL} {RANGE}")
    witnesses = decide(claim).witnesses
    spots = [(p, n) for p, n in places(witnesses) if kind in p and type(n) is int and p[-1] == 2]
    assert len(spots) >= 3
    for path, n in spots:
        with pytest.raises(Rejected):
            check.prove(claim, Recorded(changed(witnesses, path, n + 1)))


def test_a_fraction_that_has_no_value_at_y_equal_to_1_is_rejected():
    claim = claim_of("|(P where length <= c)(c)| = |P(c)|")
    witnesses = decide(claim).witnesses
    [(path, sides)] = [(p, own) for p, own in places(witnesses) if p[-1] == "fraction"]
    padded = [[*side, *([i, j + 1, -a] for i, j, a in side)] for side in sides]  # times 1 - y
    with pytest.raises(Rejected, match="has to be 1"):
        check.prove(claim, Recorded(changed(witnesses, path, padded)))


def test_a_counterexample_has_to_be_in_the_range():
    claim = claim_of("binomial(c, k) = 0 for c >= 0, k > c")
    for place in ([3, [2], False], [3, [], False]):
        with pytest.raises(KernelError):
            check.refute(claim, Recorded([{"counterexample": place}]))


def test_the_variable_of_a_sum_is_never_captured():
    total = lang.Summation(K, ZERO, C, lang.Mul(K, C))
    assert put(total, K, ONE) is total
    with pytest.raises(Undecided):
        put(total, C, K)
