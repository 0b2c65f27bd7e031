"""Folds with no modulus, pairs of entries, and maps that repeat a group."""

from collections import Counter
from fractions import Fraction
from random import Random

import oracle
import pytest
from forging import changed, places, refused, written

from certify.kernel import check
from certify.kernel.generating.ratios import rows
from certify.kernel.generating.tables import table_of
from certify.kernel.limits import KernelError, Undecided
from certify.kernel.machines.families import gather
from certify.kernel.meaning.tuples import apply
from certify.kernel.sequences.counting import System, checked_series
from certify.kernel.sequences.paths import by_forms
from certify.kernel.sequences.tails import series_of
from certify.kernel.terms.rewriting import bare
from certify.kernel.terms.statement import Statement
from certify.kernel.witnesses import Inquiry
from certify.search.advice import Search
from certify.search.claims import decide
from certify.search.distributions import Tally
from certify.search.values import values
from certify.search.witnesses.recurrences import recurrence
from certify.syntax import load_bundled, load_text, parse_claim, parse_term

SCOPE = [
    load_text("""
import two_bridge
family P = tuples(a: a >= 1) size sum(a: a)
family Signed = tuples(a: a != 0) size sum(a: if a > 0 then a else -2*a)
family Odd = tuples(a: a >= 1 and a odd) size 3 + sum(a: (a + 1)/2)
family Arndt = P where paired(a, b: a > b)
family Carlitz = P where adjacent(a, b: a != b)
statistic q = fold (u, v) = (0, 1) step b: (v, b*v - u) value v
statistic p = fold (u, v) = (-1, 0) step b: (v, b*v - u) value v
statistic rises = count(a, b: a < b)
map spell = ((m)*) -> ((2^[m])*)
""")
]


def decided(text, explain=False):
    [(_, claim)] = parse_claim(text, SCOPE).claims()
    return decide(claim, explain=explain).result


def term(text, sort):
    return parse_term(text, sort, SCOPE)


@pytest.fixture(autouse=True)
def free_memory():
    yield
    oracle.forget()


TOTALS = [
    ("q^2 * length", "K"),
    ("q * p . reverse", "palindromes(Positive)"),
    ("(fold x = 1 step b: if b % 3 == 0 then b^2 * x else x + b value x)", "Signed"),
    ("rises^2", "P"),
    ("rises * q", "Odd"),
    ("rises", "palindromes(Signed)"),
    ("count(a, b: a > b + 5)", "P"),
    ("count(a, b: a + b == 7 or a < -b - 2)", "Signed"),
    ("count(a, b: abs(a - b) <= 2 and b % 3 == 1) * sum(a: a)", "P"),
    ("count(a, b: a*b < 0) + count(paired a, b: abs(a) == abs(b))", "Signed"),
    ("rises", "Arndt"),
    ("q", "(P where opposite(a, b: a <= b + 2))"),
    ("count(opposite a, b: a != b)^2", "(Odd where ends(>=5))"),
    ("1", "(P where length <= 3 and adjacent(a, b: a < b))"),
]


@pytest.mark.parametrize(("statistic", "family"), TOTALS)
def test_a_system_of_blocks_has_the_totals_of_the_table_far_past_what_it_read(statistic, family):
    """The table knows no bound on a numerator, and is itself held against enumeration."""
    sums = by_forms(gather(bare(term(family, "family"))), bare(term(statistic, "statistic")))
    system = System(sums)
    series = series_of(checked_series(system, tuple(map(tuple, recurrence(system)))))
    sizes = range(2 * max(delay for edges in system.edges for _, delay, _, _ in edges) + 15)
    assert list(map(series.at, sizes)) == list(map(sums.total, sizes))
    total = term(f"total({statistic}, {family}(c))", "number")
    assert [sums.total(c) for c in range(11)] == [oracle.value(total, c) for c in range(11)]


MARKED = [
    ("1", "sum(a: a) - 3 * count(2)", "Signed"),  # each endless class has its own power of y
    ("sum(a: a)^2", "sum(a: if a odd then a else 1)/2", "palindromes(P)"),
    ("1", "sum(a: if a even then a/2 else 0)", "Arndt"),
    ("q", "sum(a: a) - count(1)", "P"),
    ("1", "count(1)", "(P where opposite(a, b: a <= b))"),
]


@pytest.mark.parametrize(("statistic", "marked", "family"), MARKED)
def test_a_table_has_the_totals_of_plain_enumeration(statistic, marked, family):
    weighed, by = (bare(term(text, "statistic")) for text in (statistic, marked))
    parts = table_of(weighed, by, gather(bare(term(family, "family"))), Inquiry(Search())).parts
    for c in (3, 10):
        cells = Counter()
        for series, unit in parts:
            [(_, row)] = rows(series, c, c, 1000)
            cells.update({Fraction(j, unit): k for j, k in row.items()})
        for power in range(3):
            total = term(f"total({statistic}{f' * ({marked})' * power}, {family}(c))", "number")
            assert sum(v**power * k for v, k in cells.items()) == oracle.value(total, c)


def test_a_short_run_is_not_taken_for_a_long_one():
    """The count is 0 for m <= 2 and then m - 2, which is a polynomial only from 2 on."""
    scope = [*SCOPE, load_text("map twos = (m) -> (2^[m])")]
    [(_, claim)] = parse_claim("count(2 2 2) . twos = 0 on P{_}(c)", scope).claims()
    result = decide(claim).result
    assert (result.verdict, result.counterexample.c) == ("refuted", 3)
    with pytest.raises(KernelError):
        check.prove(claim, Search())


def carlitz(last):
    """By the last entry: the compositions of n that end with b."""
    ending = [{}]
    for n in range(1, last + 1):
        sums = {b: sum(ending[n - b].values()) - ending[n - b].get(b, 0) for b in range(1, n)}
        ending.append({**sums, n: 1})
    return [1, *(sum(own.values()) for own in ending[1:])]


def test_a_count_with_no_recurrence_has_values_and_finite_claims():
    expected = carlitz(80)
    assert expected[:11] == [1, 1, 1, 3, 4, 7, 14, 23, 39, 71, 124]  # OEIS A003242
    assert list(values(term("|Carlitz(c)|", "number"), 0, 80).values()) == expected
    assert decided("|Carlitz(c)| < |Carlitz(c+1)| for 2 <= c <= 70").verdict == "proved"
    late = decided(f"|Carlitz(c)| != {expected[66]} for c <= 70")
    assert (late.verdict, late.counterexample.c) == ("refuted", 66)
    endless = decided("|Carlitz(c)| >= 1")
    assert endless.verdict == "unknown" and "no recurrence" in endless.reason


@pytest.mark.parametrize(
    ("statistic", "family"),
    [
        ("length", "Arndt"),
        ("length/2 - count(2)", "Arndt"),
        ("rises", "P"),
        ("length", "Carlitz"),
        ("count(opposite a, b: a != b)", "(P up to reverse)"),
    ],
)
def test_distributions(statistic, family):
    tally = Tally(term(statistic, "statistic"), term(f"{family}(c)", "set"))
    for value, count in (counts := tally.at(10)).items():
        cell = term(f"|({family} where {statistic} == {value})(10)|", "number")
        assert oracle.value(cell) == count
    assert sum(counts.values()) == oracle.value(term(f"|{family}(10)|", "number"))
    assert sum(tally.at(30).values()) == values(term(f"|{family}(c)|", "number"), 30, 30)[30]


@pytest.mark.parametrize(
    "text",
    [
        "q = c on Positive{2^[m]}(c)",  # the matrix is that of one entry
        "q = 2*c - 3 on Positive{_ 2}(c) for c >= 3",
        "q * length = 1 on P{_^[m]}(1)",  # only in the window
        "(w + z)^2 = w^2 + 2*w*z + z^2 on K(c)",
        "q . spell = c + 1 on P(c)",
        "q . negate . spell = (c + 1) * (1 - 2*(c % 2)) on P(c)",
        "count(2 2) . spell = c - 1 on P(c) for c >= 1",
        "length . spell . spell = 2*c on P(c)",
        "q . (map { ((m)*) -> ((1^[m])*) }) = 0 on P(c) for c % 3 == 2",  # of period 6
        "rises = 0 on (P where adjacent(a, b: a >= b))(c)",
        "opposite(a, b: a == b) on palindromes(P)(c)",
        "p = p . reverse on (P where opposite(a, b: a == b))(c)",
        "length <= c on Carlitz(c)",
        "partition P(c) into Carlitz(c), (P where count(a, b: a == b) >= 1)(c)",
        "K(c) = (Positive where q odd)(c)",
        "total(q % 2, Positive(c)) = |K(c)|",
        "w - z <= count(a, b: a >= 3 or b >= 3) + 1 on K(c)",  # machines count such pairs
        "2*|(Carlitz up to reverse)(c)| = |Carlitz(c)| + |palindromes(Carlitz)(c)| for c <= 9",
    ],
)
def test_true_claims(text):
    result = decided(text)
    assert result.verdict == "proved", result.reason


@pytest.mark.parametrize(
    ("text", "c", "least"),
    [
        ("q * count(40) = 0 on K(c)", 41, (2, 40)),
        ("q * count(2^[25]) = 0 on Positive(c)", 26, (2,) * 25),
        ("(q - c) * count(>=3) * count(30) = 0 on Positive(c)", 31, (2, 30)),
        ("count(a, b: a == b + 12) = 0 on P(c)", 14, (13, 1)),
        ("count(opposite a, b: a == b + 2) * count(9) = 0 on P(c)", 13, (3, 9, 1)),
        ("opposite(a, b: a <= b) on (P where length == 4)(c) for c >= 11", 11, (1, 2, 1, 7)),
        ("count(2^[20]) . spell = 0 on P(c)", 20, (20,)),
        ("q = q . (map { ((b)*) -> ((b)*) if b != 33 }) on P(c)", 33, (33,)),
        ("length . (map { (m) -> (2^[m-25]) }) = 25 - c on P{<=25}(c) for c >= 24", 24, (24,)),
        ("0 * q . (map { ((a)*, (b)*) -> ((a)*, (b)*) }) = 0 on P(c)", 1, (1,)),  # in two ways
        ("q = q . reverse + count(7 1) on palindromes(P)(c)", 9, (1, 7, 1)),
    ],
)
def test_the_least_counterexample_may_be_large(text, c, least):
    result = decided(text)
    assert result.verdict == "refuted", result.reason
    assert (result.counterexample.c, result.counterexample.tuple) == (c, least)


@pytest.mark.parametrize(
    "text",
    [
        "total(q, Positive(c)) = 2 * 3^(c-2) + delta(c, 200) for c >= 2",
        "total(q + count(200), Positive(c)) = 2 * 3^(c-2) for c >= 2",
    ],
)
def test_a_total_may_fail_late(text):
    assert decided(text).counterexample.c == 200


@pytest.mark.parametrize(
    ("text", "least"),
    [
        ("(fold x = 0 step b: x + (b-1)*(b-2)*(b-3) value x) = 0 on P(c)", (4,)),
        ("(q - 1) * (q - 2) * (q - 3) = 0 on P{_}(c)", (4,)),
        ("q^2 - 3*q = 0 on palindromes(P){_ _}(c)", (3, 3)),
        ("(fold x = 0 step b: x + b^2 - b value x) . spell = 2*c + count(3) on P(c)", (3,)),
        (
            "(fold (x, y, z) = (0, 0, 0) step b: (x+1, y+x, z+y) value z) . spell = 0 on P{_}(c)",
            (3,),
        ),
        ("(length . spell) * (length . spell - 1) * count(>=0) = 0 on P{_}(c)", (2,)),
        ("(fold (x, y, z) = (1, 0, 0) step b: (y, z, x) value y) . spell = 0 on P{_}(c)", (2,)),
        (
            "(fold x = 0 step b: (b-1)*(b-2)*(b-3)*(b-4)*(b-5)*(b-6)*(b-7) value x)"
            " * count(paired a, b: a == b) = 0 on P{_ _}(c)",
            (8, 8),
        ),
    ],
)
def test_a_polynomial_that_vanishes_at_the_first_entries_is_not_taken_for_zero(text, least):
    assert decided(text).counterexample.tuple == least


def test_a_false_identity_says_from_where_it_holds():
    assert decided("q = p on Positive(c)", explain=True).holds_from is None
    early = decided("q * (length - 1) = 0 on (Positive where matches(_) or matches(2 2))(c)", True)
    assert (early.counterexample.c, early.holds_from) == (3, 4)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("q >= 1 on Positive{2^[m]}(c)", "only equations"),
        ("(p * p . reverse - 1) % q = 0 on Positive{2^[m]}(c)", "quotient written out"),
        (
            "0 * (fold x = 2 step b: x + x % 2 + 1 value x) = 0 on P{1^[m]}(c)",
            "linear in its registers",
        ),
        ("total(count(a, b: a > 2*b), P{_ _}(c)) >= 0", "sum or difference"),
        ("0 * q . (map { (m) -> (3^[m]) }) = 0 on P{_}(c)", "not a polynomial"),
        ("rises . spell = 0 on P{_}(c)", "through this map"),
        ("|(Arndt up to reverse)(c)| >= 0", "middle outwards"),
        ("|((P where opposite(a, b: a <= b)) up to reverse)(c)| >= 0", "keeps the family"),
        ("total(p, Knots(c)) >= 0", "keeps the statistic"),
        ("total(q . spell, P{_}(c)) >= 0", "only in equations"),
    ],
)
def test_outside_the_method(text, reason):
    result = decided(text)
    assert result.verdict == "unknown" and reason in result.reason


@pytest.mark.parametrize(
    "text",
    [
        "0 * (fold x = 0 step b: x + 1/(b - 9) value x) = 0 on P(c) for c <= 9",
        "0 * (fold x = 0 step b: if b == 9 then 1/0 else x value x) = 0 on P(c) for c <= 9",
        "0 * (fold x = 0 step b: x value x/0) = 0 on P(c) for c <= 5",
        "total(0 * count(a, b: a < b and 1/0 > 0), P{_ _}(c)) = 0",
        "length <= c on (P where adjacent(a, b: a == b or 1/(a + b - 5) > 9))(c) for c <= 6",
        "|(P where adjacent(a, b: a == b or 1/(a + b - 5) > 9))(6)| >= 0",
    ],
)
def test_what_has_no_value_is_not_proved(text):
    assert decided(text).verdict == "unknown"


def test_an_endless_chain_gets_no_system():
    with pytest.raises(Undecided, match="in a row"):
        System(by_forms(gather(bare(term("Carlitz", "family"))), bare(term("1", "statistic"))))


def certificate_of(text, witnesses=None):
    own = parse_claim(text, SCOPE)
    return written(Statement("lemma", "a", "", None, (), own.steps), witnesses)


@pytest.mark.parametrize(
    "text", ["q^2 = q * q . reverse on K(c)", "rises . reverse = count(a, b: a > b) on P(c)"]
)
def test_each_word_of_the_spaces_is_needed(text):
    document = certificate_of(text)
    [(path, (_, words))] = [own for own in places(document) if own[0][-1] == "spaces"]
    assert len(words) >= 2 and not refused(document)
    for n in range(len(words)):
        assert refused(changed(document, (*path, 1), words[:n]))
        for place, forged in ((0, n + 1), (0, -1), (1, 10**6), (2, 10**6)):
            assert refused(changed(document, (*path, 1, n, place), forged))


def test_no_words_prove_a_false_identity():
    """Not even those that span all that can be reached."""
    words = [[earlier, 0, b] for earlier in range(8) for b in (2, 3)]
    for windowed in (False, True):
        for n in range(len(words)):
            forged = [[{"spaces": [windowed, words[:n]]}, {"example": [2, [2]]}]]
            assert refused(certificate_of("q = p + 1 on Positive(c) for c >= 2", forged))
    assert not refused(certificate_of("q = p + 1 on Positive{2^[m]}(c) for c >= 2"))


def test_the_bundled_rule_keeps_the_value_of_long_fractions():
    """By exact fractions, with no fold."""
    rule = bare(parse_term("to_subtractive", "map", [load_bundled("crosscap.additive")]))

    def fraction(entries, sign):
        x = Fraction(0)
        for entry in reversed(entries):
            x = 1 / (entry + sign * x)
        return x

    rng = Random(0)
    for length in range(1, 40, 2):
        t = tuple(rng.randint(1, 9) for _ in range(length))
        assert fraction(apply(rule, t), -1) == fraction(t, 1)
