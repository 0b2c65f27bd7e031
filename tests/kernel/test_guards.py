"""One claim for each guard of the kernel, put to the kernel alone.

The replay and the search for a counterexample would hide a guard that is missing.
"""

import re

import pytest
from forging import DEFINITIONS

from certify.kernel import check, limits
from certify.kernel.claims import induction
from certify.kernel.generating.ratios import Ratio
from certify.kernel.generating.sections import along_rays, section
from certify.kernel.limits import KernelError, Rejected, Undecided
from certify.kernel.linear.bases import smallest
from certify.kernel.linear.from_terms import form_of
from certify.kernel.machines.families import gather
from certify.kernel.machines.from_terms import letters, restrict
from certify.kernel.meaning import tuples
from certify.kernel.meaning.folds import by_remainders
from certify.kernel.meaning.premises import rules
from certify.kernel.meaning.values import needs
from certify.kernel.middle import equations
from certify.kernel.numbers.laurent import monomial
from certify.kernel.sequences.expansion import Line
from certify.kernel.sequences.given import by_sizes
from certify.kernel.sequences.paths import by_forms
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, TRUE, ZERO, B, C, K
from certify.kernel.terms.rewriting import bare
from certify.kernel.terms.term import Terms
from certify.search.advice import Search
from certify.search.witnesses import premises
from certify.syntax import load_text, parse_claim, parse_term

MORE = """
family Large = tuples(e: abs(e) >= 2) size sum(e: abs(e))
family Plus = tuples(e: e >= 2) size sum(e: e)
family Even = tuples(e: abs(e) >= 2 and e % 2 == 0) size sum(e: abs(e))
family Low = tuples(b: b >= 1) size sum(b: b) - 2
family Rising = P where paired(a, b: a < b)
statistic rises = count(a, b: a < b)
map cut = (..., 2) -> (...)
map same = (...) -> (...)
sequence catalan(n) = (4*n - 2) / (n + 1) * catalan(n-1) from catalan(0) = 1
sequence over(n) = n / over(n-1) from over(0) = 1
sequence halved(n) = n * halved(n-1) / 2^n from halved(0) = 1
sequence uneven(n) = (n + n % 2) * uneven(n-1) from uneven(0) = 1
sequence mixed(n) = mixed(n-1) + mixed(n-2) + (1/2)^n from mixed(0) = 1, mixed(1) = 1
family Few = tuples(b: 1 <= b <= 3) size sum(b: b)
invariant H
invariant J
axiom gap cite "Nowhere" { H = 0 on P{}(c); H = 1 + H . drop on P[1](c) }
axiom up cite "Nowhere" { H = 0 on P{}(c); H = H . raise - 1 on P[_](c) }
axiom out cite "Nowhere" { H = 0 on Plus{}(c); H = 1 + H . lower on Plus[_](c) }
axiom low cite "Nowhere" { H = 0 on Low(c) }
axiom loop cite "Nowhere" { H = H . same on P(c) }
axiom swing cite "Nowhere" { H = H . reverse on P(c) }
axiom other cite "Nowhere" { H = J on P(c) }
axiom lost cite "Nowhere" { H = H . cut on P(c) }
"""
SCOPE = [load_text(DEFINITIONS + MORE)]
ALL = lang.Set(lang.Tuples(lang.Cmp(">=", B, ONE), lang.Sum(B)), C)
LARGE = lang.Tuples(lang.Cmp(">=", B, lang.Int(2)), lang.Sum(B))
BOTH = "for c >= 0, k >= 0"
CENTRAL = "catalan(c) = binomial(2*c, c) / (c + 1)"
BALANCED = "|(P where count(1) == count(2))(c)| = |(P where count(2) == count(1))(c)|"
RATIONAL = "no rational generating function"


def put(text, decide=check.prove, adviser=None):
    statement = parse_claim(text, SCOPE)
    [(_, claim)] = statement.claims()
    with premises.assuming(statement.premises()):
        return decide(claim, adviser or Search(), statement.premises())


REFUSED = {
    # Values
    "length >= 0 on (Rising where count(a, b: a < b + 0/a) >= 0)(c)": "has to be a constant",
    "total(count(a, b: a < b + 0/a), P(c)) >= 0": "has to be a constant",
    "0 * count(a, b: a < b + 0 * binomial(a, b)) = 0 on P(c)": "of an entry or a register",
    "|(P where exists(same_value(Large where length . cut > 0)))(c)| >= 0": "whole of a family",
    "least(0 * length . cut, same_value(Plus)) = 0 on Plus(c)": "whole of a family",
    "0 <= each(0 * length . cut, same_value(Plus)) on Plus(c)": "whole of a family",
    "|(P where length . cut == k)(c)| = 0 " + BOTH: "endlessly many tuples",
    # Maps
    "length . spell = 0 or length >= 0 on P(c)": "only in equations",
    "bijection map { (a, ..., a) -> (a, ...) }: P(c) -> P(c)": "occurs twice",
    "bijection map { (a, b) -> (b, a) }: P{_ _}(c) -> P{_ _}(c)": "in the same order",
    "bijection map { (..., 1) -> (...) }: PP[1](c) -> PP(c-1)": "both ends alike",
    "bijection map { (m) -> (2^[m]) }: PP{_}(c) -> PP(c)": "both an entry and",
    "q . map { ((a)*, m) -> (2^[m], (a)*) } = 1 on P{_}(c)": "groups and runs in the same order",
    # Folds and pairs
    "rises . drop = 0 on P{_}(c)": "through this map",
    "count(paired a, b: a < b) . reverse = 0 on P{_}(c)": "through this map",
    "|(PP where paired(a, b: a <= b))(c)| >= 0": "middle outwards",
    "total(rises, (P where opposite(a, b: a <= b))(c)) >= 0": "middle outwards",
    "rises <= length on P(c)": "compared only with constants",
    "q >= 1 on Plus(c)": "only equations",
    "partition Rising(c) into Plus(c)": "selected from one set",
    "count(a, b: a < b + 2000) = count(a, b: a < b + 2000) + 1 on P(c)": "moves in a machine",
    "(fold x = 2 step b: x*x value x) = 2 on P{}(c)": "linear in its registers",
    "|(P where (fold x = 2 step b: x*b + 1/2 value x) % 2 == 0)(c)| >= 0": "integer coefficients",
    "count(a, b: a * a < b) = 1 on P{}(c)": "their sum or difference",
    # Relatives
    "least(length, same_value(Plus))(1, 1) = 0": "the denominator 0",
    "least(length, same_value_mod_1(Even)) >= 0 on Even(c)": "with finite memory",
    "the(length, same_value_mod_1(Large))(2, 2, 2) = 1": "has 2 such relatives",
    # Two variables, sums and series
    "binomial(c, k) >= 0 " + BOTH: "an inequality needs",
    "c + k = k + c for k >= 0, c >= -k": "no least c",
    "binomial(c, k) * binomial(c, k) = 0 " + BOTH: RATIONAL,
    "1/(c + k + 1) * fib(2*c + 3*k) * fib(c) = 0 " + BOTH: RATIONAL,
    "sum(i from 0 to c: sum(j from 0 to k: binomial(2*i + j, i + 3*j + c))) = 0 " + BOTH: RATIONAL,
    "sum(i from 0 to c: binomial(i + k, 2) * i) = 1 " + BOTH: "false",
    "1/(c + k + 1) = 1 " + BOTH: RATIONAL,
    "k % 721 = k " + BOTH: "residue classes",
    "k = k for c >= 0, 0 <= k <= 30000": "one by one",
    "sqrt(2) * k = k " + BOTH: "must be rational",
    "k = k for c >= 0, k >= 0, k * c >= 0": "not affine",
    "coefficient(x^c, 1/(x - x)) = 0": "divisor is zero",
    "coefficient(x^c, abs(x)) = 0": "quotient of polynomials",
    "coefficient(x^c, (1 + x)^30000) = 0": "an exponent in a generating function",
    "coefficient(x^30000, 1/(1 - x)) = 1": "a size that is counted",
    "limit distribution(length, P(7)) = normal(c, c)": "does not grow through",
    "limit distribution(length, P(c + 1/2)) = normal(c, c)": "does not grow through",
    "limit distribution(length, P(c)) = normal(c/2 + (1/2)^c, c/4)": "or affine in c",
    # Numbers
    "0/(2^c - 2^c) = 0": "zero for endlessly many",
    "(if c >= 0 or 1/(c - c) > 0 then 1 else 0) = 0": "false at c = 0",
    "(if c < 0 and 1/(c - c) > 0 then 1 else 0) = 1": "false at c = 0",
    "|P(2^c)| >= 0": "not affine in c",
    "0 < sqrt(-2)": "not known to be real",
    "sqrt(-1)^(3 * 10^6 * c) = 1 for c = 1": "bits in a number",
    "total(length^9, P(c)) >= 0": "from 1 to 8",
    "total(length . cut + 1, P[2](c)) + total(length . drop, P(c)) = 0": "no value",
    "c >= 0 for c <= 30000": "values of c",
    "c >= 0 for c >= 0, c^2 >= 9": "not affine in c",
    # Rules with polynomial coefficients, and pi
    "catalan(c) >= 1": "constant coefficients",
    "catalan(c) + 0/(2^c - 2^c) = catalan(c)": "zero for endlessly many",
    "0/(2^c - 2^c) + catalan(c) = catalan(c)": "zero for endlessly many",
    "abs(catalan(c)) = catalan(c)": "constant coefficients",
    "catalan(c)^9 = catalan(c)^9": "the power of such a sequence",
    "over(c) = over(c)": "linear in its earlier terms",
    "(fold (s, r0_0) = (1, 1) step b: (-s, s * r0_0 * b) value r0_0) = 0 on P(c)": "linear in its",
    "halved(c) = halved(c)": "quotients of polynomials",
    "uneven(c) = uneven(c)": "cannot go by residues",
    "binomial(2*c, c) * binomial(2*c, c + 1/2) = 0": "is not an integer",
    "limit mixed(c) = 0": "the claim is false",
    "length <= fib(c) + 1 on P(c) for c <= 400": "at which a number is written out",
    "length <= sqrt(2) * fib(c) + 1 on P(c) for c <= 4": "cannot call a sequence",
    "limit pi * (c - c) = 1": "a factor of the limit is 0",
    "limit pi = pi for c <= 9": "does not grow without bound",
    "total((length^2 + twos^2 + twos)^4 + (length^2 + twos^2 + 1)^4, P(c)) >= 0": "products in a",
    "bijection map { (1, ..., 2) -> (1, ..., 2) }: PP(c) -> PP(c)": "both ends alike",
    "q >= 1 on Rising(c)": "not linear in counts",
    # Symmetries
    "|(P[1] up to reverse)(c)| >= 0": "keeps the family",
    "total(count(1 2), (P up to reverse)(c)) >= 0": "keeps the statistic",
    "total(count(1 2) * length, (P up to reverse)(c)) >= 0": "keeps the statistic",
    "total(count(1 2) * count(1 3), (P up to reverse)(c)) >= 0": "keeps the statistic",
    "total(q * twos + count(1 2), (P up to reverse)(c)) >= 0": "keeps the statistic",
    # Each goal of a claim about tuples
    "inverse lower of raise: P[_](c) -> P(c + 1) for c >= 1": "is reached",
    "inverse map { (..., b) -> (..., b-1) if b >= 2 } | map { (..., 70) -> (...) } of raise: "
    "P[_](c) -> P[>=2](c + 1) for c >= 1": "the map has a value",
    "P{_ _}(3) = {(1, 2)} for c >= 0": "each tuple is listed",
    "partition Low(c) into P(c + 1)": "is reached",
    "induction H = length on P(c) from gap": "exactly one premise",
    "induction H = sum(b: b) on P(c) from up": "the property",
    "induction H = sum(b: b) on Plus(c) from out": "stays in the set",
    "induction H = 0 on Low(c) from low": "premises say nothing",
    "binomial(2 * 10^6 * c, 10^6 * c) > 0 for c = 1": "bits in a number",
    "sum(b: fib(3)) >= 0 on P(c)": "cannot be used here",
}


@pytest.mark.parametrize("text", REFUSED)
def test_the_kernel_refuses(text):
    with pytest.raises(KernelError, match=re.escape(REFUSED[text])):
        put(text)


@pytest.mark.parametrize(
    "text",
    [
        "partition Low(c) into P(c + 2)",
        "(fold (m, n) = (0, 0) step b: (if 1 <= b <= 3 then b else 0, n + delta(m, 2)) value n)"
        " = count(2 _) on P(c)",
        "(fold r = 0 mod 2 step e: r + e/2 accept r == 0) or length > 0 on Even(c)",
        "count(opposite a, b: a * b == 6) = 1 on Few{2 1 1 3}(c)",
        "sum(b at i: if i odd and b > 2 then 1 else 0) <= count(>2) on P(c)",
        "(fold (s, x) = (1, 1) step b: (-s, s * x * b) value x) = -6 on P{2 3}(c)",
        "sum(b at i: (-1)^i * b) = sum(b at i: if i odd then -b else b) on P(c)",
        "sum(b at i: if i > 2 then 1 else 0) >= length - 2 on P(c)",
        "count(opposite a, b: a > 2*b) = 0 on Few{_}(c)",
        "(fold (a, n) = (0, 0) step b: (b, n + delta(a, b)) value n) <= length on Few(c)",
        "rises . negate = count(a, b: a > b) on Large(c)",
        "rises . reverse = count(a, b: a > b) on Large(c)",
        "length . map { (a, a) -> (a, 1, a) } = 3 on PP{_ _}(c)",
        "sum(i from 0 to c: fib(i + k)) = fib(c + k + 2) - fib(k + 1) " + BOTH,
    ],
)
def test_the_kernel_proves(text):
    assert put(text).fault is None


def test_a_part_outside_the_whole_is_seen_by_enumeration():
    with pytest.raises(KernelError, match="false at c = 3"):
        put("partition P[1](c) into P(c) for c = 3", adviser=Search(enumerate_=True))


@pytest.mark.parametrize(
    ("axiom", "t", "reason"),
    [
        ("loop", (1, 2), "open at"),
        ("swing", (1, 2), "open at"),
        ("other", (1, 2), "leave J open"),
        ("lost", (2, 1), "give no value"),
    ],
)
def test_only_a_forced_value_refutes_an_induction(axiom, t, reason):
    with pytest.raises(Undecided, match=reason):
        put(f"induction H = 7 on P(c) from {axiom}", check.refute, Search(place=(3, t, False)))


def test_a_space_on_which_the_value_is_not_0_is_rejected():
    with pytest.raises(Rejected, match="wrong value"):
        put(
            "q = 2 + length on P{}(c)",
            adviser=lambda kind, subject: kind == "spaces" and [False, []],
        )


def test_only_numbers_have_a_second_variable():
    with pytest.raises(Undecided, match="second variable"):
        check.prove(lang.Claim(lang.Cmp(">=", K, ZERO), lang.Every(TRUE, ALL)), Search())


@pytest.mark.parametrize(
    "engine",
    [gather, needs, lambda term: restrict(letters(), term, 0), lambda term: form_of(term, 0)],
)
def test_an_engine_takes_only_bare_terms(engine):
    with pytest.raises(Undecided, match="only a bare"):
        engine(lang.Def("named", lang.Sum(B)))


def test_a_fold_has_few_remainders():
    fold = lang.Linear(Terms(K), Terms(0), B, Terms(lang.Add(K, B)), K)
    with pytest.raises(Undecided, match="from 1 to 100 values"):
        by_remainders(fold, lang.Int(101))


@pytest.mark.parametrize(
    ("family", "reason"),
    [(ALL.family, "every |e| >= 2"), (lang.Palindromes(LARGE), "palindromes and classes")],
)
def test_relatives_come_from_a_plain_family_of_large_entries(family, reason):
    with pytest.raises(Undecided, match=re.escape(reason)):
        tuples.kinship(lang.SameValue(family))


def test_a_group_is_written_up_to_a_bound_and_is_not_read_backwards(monkeypatch):
    pairs = lang.Group(Terms(lang.Entry(K), lang.Entry(K)))
    double = lang.Cases(
        Terms(lang.Case(Terms(lang.Group(Terms(lang.Entry(K)))), Terms(pairs), TRUE))
    )
    with pytest.raises(Undecided, match="not read backwards"):
        tuples.candidates(double, (1, 1))
    monkeypatch.setattr(limits, "TUPLES", 5)
    with pytest.raises(Undecided, match="entries in a tuple"):
        tuples.apply(double, (1, 2, 3))


def test_the_needs_of_a_term_are_not_evaluated():
    with pytest.raises(Undecided, match="only machines"):
        tuples.measure(lang.Mapped(lang.Reverse()), (1,))


def test_a_rule_is_guarded_against_its_own_maps():
    [(_, claim)] = parse_claim("H = length . cut on (P where twos . drop > 0)(c)", SCOPE).claims()
    [rule] = rules(bare(claim))
    assert not any(tuples.measure(rule.guard, t) for t in [(), (2, 1)])
    assert tuples.measure(rule.guard, (2, 2))


def test_a_term_cannot_be_changed():
    with pytest.raises(AttributeError, match="cannot be changed"):
        ONE.value = 2


@pytest.mark.parametrize(
    ("text", "kind", "answer", "reason"),
    [
        (CENTRAL, "telescoper", [[[0, 0, 1]], [], [[0, 0, 1]]], "does not give a derivative"),
        (BALANCED, "marked", 9, "no such comparison"),
        (BALANCED, "marked", 0, "does not compare"),
        ("|(P where length == k)(c)| = 0 " + BOTH, "fraction", [[], []], "a fraction is not"),
    ],
)
def test_one_forged_answer_is_rejected(text, kind, answer, reason):
    search = Search()
    with pytest.raises(Rejected, match=reason):
        put(
            text, adviser=lambda asked, subject: answer if asked == kind else search(asked, subject)
        )


@pytest.mark.parametrize("index", ["7 - c", "c + 1/2"])
def test_a_rule_is_read_only_along_rising_integers(index):
    with pytest.raises(Undecided, match="grow through the integers"):
        equations._rising(bare(parse_term(index, "number", SCOPE)), Line(0, 1))


def test_fractions_of_sequences_are_added_over_a_common_denominator():
    half, third = (equations._Fraction({(): (1,)}, {(): (n,)}) for n in (2, 3))
    assert half.plus(third)[:2] == ({(): (5,)}, {(): (6,)})


def test_a_form_with_pairs_has_no_smallest_one():
    with pytest.raises(Undecided, match="followed to a relative"):
        smallest(form_of(lang.Pairs("adjacent", lang.Cmp("<", lang.A, B)), 0))


def test_numbers_in_c_are_written_out_only_if_the_size_tells_c():
    scope = lang.And(lang.Cmp(">=", C, ZERO), lang.Cmp("<=", C, ONE))
    with pytest.raises(Undecided, match="does not tell c"):
        by_sizes(lang.Every(TRUE, lang.Set(ALL.family, ONE)), scope)


def test_a_section_needs_two_directions():
    with pytest.raises(Undecided, match="same direction"):
        along_rays(Ratio(monomial(0, 0)), (0, 0), (1, 2), (2, 4))


def test_a_section_has_a_bounded_step():
    with pytest.raises(Undecided, match="the step of a size"):
        section(Ratio(monomial(0, 0), (monomial(1, 0, -1) + 1,)), 0, 0, limits.PERIOD + 1)


def test_a_limit_with_pi_is_a_constant():
    with pytest.raises(Undecided, match="has to be a constant"):
        check.prove(lang.Claim(lang.Cmp(">=", C, ONE), lang.Limit(lang.Pi(), C)), Search())


def test_an_enumeration_has_a_bound(monkeypatch):
    monkeypatch.setattr(limits, "TUPLES", 5)
    with pytest.raises(Undecided, match="in an enumeration"):
        put(
            "|(tuples(b: 1 <= b <= 77) size sum(b: b))(9)| >= 0",
            adviser=Search(enumerate_="always"),
        )


def test_a_table_of_totals_has_a_bound(monkeypatch):
    monkeypatch.setattr(limits, "SIZE", 5)
    with pytest.raises(Undecided, match="a size that is counted"):
        by_forms(gather(ALL.family), lang.Int(77)).total(9)


def test_a_premise_of_an_induction_takes_the_invariant_at_no_relative():
    invariant = lang.Opaque("H")
    rule = lang.After(lang.Least(invariant, lang.SameValue(ALL.family)), lang.Reverse())
    premise = lang.Claim(TRUE, lang.Every(lang.Cmp("==", invariant, rule), ALL))
    with pytest.raises(Undecided, match="at a relative"):
        induction.premises(lang.Induction(invariant, ZERO, ALL, Terms(premise)))
