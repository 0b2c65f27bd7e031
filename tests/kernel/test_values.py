"""A term with no value gives no verdict, whichever engine would take the claim."""

from itertools import pairwise
from pathlib import Path

import pytest
from forging import DEFINITIONS, claim_of, lemma, written

from certify.certificates import certificate
from certify.certificates.verify import verify_paths
from certify.kernel import check
from certify.kernel.generating.tables import with_series
from certify.kernel.limits import KernelError, Rejected, Undecided
from certify.kernel.sequences.values import number_at
from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP, ONE, TRUE, ZERO, B, C
from certify.kernel.terms.rewriting import bare, contains
from certify.kernel.terms.term import Terms
from certify.kernel.witnesses import Inquiry
from certify.proving.statements import prove_statements
from certify.search import replay
from certify.search.advice import Search
from certify.search.claims import decide
from certify.search.replay import Disagreement
from certify.syntax import load_text, parse_claim
from certify.syntax.printing import show

MORE = """
map cut = (..., 2) -> (...)
map never = (m) -> (2^[m]) if 1 == 2
family Large = tuples(e: abs(e) >= 2) size sum(e: abs(e))
family Plus = tuples(e: e >= 2) size sum(e: e)
"""
SCOPE = [load_text(DEFINITIONS + MORE)]


def result(text):
    [claim] = prove_statements([parse_claim(text, SCOPE)], solver=False)[-1].claims
    return claim


def verdicts(text):
    results = prove_statements(load_text(text).statements, solver=False)
    return {one.statement.id: one.verdict for one in results}


@pytest.mark.parametrize("joint", ["and", "where"])
@pytest.mark.parametrize("first", ["paired(a, b: a > b)", "length > 0"])
@pytest.mark.parametrize(
    "claim",
    [
        "ends(2) on {}(c) for c >= 1",
        "q = q on {}(c) for c >= 1",
        "|{}(c)| < 2^c for c >= 1",
        "|{}(c)| >= 0 for c = 3",
        "total(q, {}(c)) >= 0 for c = 3",
        "|({} where length == k)(c)| >= 0 for c >= 1, k >= 0",
        "partition {0}(c) into {0}(c)",
        "refute ends(1) on {}(c) for c >= 1",
        "refute ends(1) on {}(c) for c = 3",
    ],
)
def test_a_set_with_no_value_gives_no_verdict(claim, first, joint):
    family = f"((P where {first}) where length . cut >= 0)"
    if joint == "and":
        family = f"(P where {first} and length . cut >= 0)"
    assert result(claim.format(family)).verdict == "unknown"


@pytest.mark.parametrize("claim", ["ends(2) on {}(c) for c >= 1", "|{}(c)| < 2^c for c >= 1"])
def test_the_kernel_itself_refuses_a_set_with_no_value(claim):
    family = "(P where paired(a, b: a > b) and length . cut >= 0)"
    [(_, term)] = parse_claim(claim.format(family), SCOPE).claims()
    with pytest.raises(Undecided, match="has a value on the whole of a family"):
        check.prove(term, Search())


def test_an_invariant_in_a_fold_is_outside_the_method():
    test = "fold r = 0 mod 2 step b: r + b accept r < 1 and r < G(4)"
    assert result(f"({test}) on P(c)").verdict == "unknown"


def test_a_forged_counterexample_in_a_set_with_no_value_is_refused():
    claim = claim_of("length >= 0 on (P where length . drop >= 0)(c)")
    with pytest.raises(KernelError, match="a set has no value"):
        check.refute(claim, Search(place=(0, (), False)))


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("ends(2) on (P where ends(2) and length . cut >= 0)(c)", "proved"),
        ("length >= 1 on (P where not ends(2) or length . cut >= 1)(c) for c >= 1", "proved"),
        ("|(P[2] where length . cut == 1)(c)| = 1 for c >= 3", "proved"),
        ("|(P[2] where length . cut == 1)(c)| = 1 for c >= 2", "refuted"),
        ("total(length . drop, P(c)) = (c - 1) * 2^(c - 2) for c >= 1", "proved"),
        ("total(length . drop, P(c)) = (c - 1) * 2^(c - 2) + delta(c, 40) for c >= 1", "refuted"),
        ("total(length . drop, P(c)) = (c - 1) * 2^(c - 2) + delta(c, 0)/4", "unknown"),
        ("total(q . drop, P(c)) = total(q . drop, P(c)) for c >= 1", "proved"),
        ("total(q . drop, P(c)) = total(q . drop, P(c)) for c >= 0", "unknown"),
        ("total(q . cut, P(c)) = total(q . cut, P(c)) for c = 3", "unknown"),
        ("total(length . cut, P(c)) >= 0 for c >= 30", "unknown"),
    ],
)
def test_a_map_in_a_family_or_a_total_needs_a_value_only_where_it_is_taken(claim, verdict):
    assert result(claim).verdict == verdict


def classes_by_listing(size, weight):
    """Over the tuples that go from a positive entry to a negative one, up to reverse . negate."""

    def signed(n):
        firsts = [x for x in range(-n, n + 1) if x]
        return [(x, *rest) for x in firsts for rest in signed(n - abs(x))] if n else [()]

    chosen = [t for t in signed(size) if t[0] > 0 > t[-1]]
    return sum(map(weight, {min(t, tuple(-x for x in reversed(t))) for t in chosen}))


@pytest.mark.parametrize(
    ("number", "weight"),
    [
        ("total(count(>=1, <=-1) . reverse, {})", lambda t: sum(a < 0 < b for a, b in pairwise(t))),
        ("total((if starts(>=1) then 1 else 0) . reverse, {})", lambda t: 0),
        ("|{}|", lambda t: 1),
        ("total(length . trim, {})", lambda t: len(t) - 2),
    ],
)
@pytest.mark.parametrize("where", ["", "where (if ends(>=1) then 1 else 0) . reverse == 1"])
def test_a_map_is_followed_on_a_tuple_whose_reverse_is_its_negative(number, weight, where):
    """Such tuples are those that `reverse . negate` fixes, and they are no palindromes."""
    scope = load_text(
        DEFINITIONS
        + """
        family Signed = tuples(b: b != 0) size sum(b: abs(b))
        family Falls = Signed where starts(>=1) and ends(<=-1)
        map trim { (>=1, ..., >=1) -> (1, 1); (>=1, ..., <=-1) -> (...) }
        """
    )
    total = number.format(f"((Falls {where}) up to reverse . negate)(c)")
    [(_, claim)] = parse_claim(f"{total} >= 0 for c >= 2", [scope]).claims()
    counted = with_series(bare(claim.assertion.left), Inquiry(Search()))
    assert not contains(counted, lang.Total)
    sizes = range(2, 7)
    assert [number_at(counted, c) for c in sizes] == [classes_by_listing(c, weight) for c in sizes]


@pytest.mark.parametrize("uses", ["long, short", "short, long"])
@pytest.mark.parametrize("test", ["length . drop >= 0", "not length . drop < 0"])
def test_a_map_of_a_premise_refutes_nothing(uses, test):
    assert verdicts(
        f"""
        statistic length = sum(b: 1)
        family F = tuples(b: b >= 1) size sum(b: b)
        invariant fee
        map drop = (..., b) -> (...)
        axiom long cite "A definition" {{ fee = length on (F where {test})(c) for c >= 1 }}
        axiom short cite "A definition" {{ fee = 0 on F(0) }}
        lemma yes uses {uses} {{ fee = length on F(c) for c <= 2 }}
        lemma no uses {uses} {{ refute fee = length on F(c) for c <= 2 }}
        """
    ) == {"long": "assumed", "short": "assumed", "yes": "proved", "no": "refuted"}


def test_a_case_whose_guard_is_false_matches_nothing():
    assert result("q . never = 1 on P{_}(c)").counterexample.tuple == (1,)


@pytest.mark.parametrize("sizes", ["c >= 2", "2 <= c <= 5"])
@pytest.mark.parametrize(
    "comparison",
    [
        "abs(length) >= each(1000 + length, {})",
        "length < 0 or length >= each(1000 + length, {})",
        "not (not length >= each(1000 + length, {}))",
    ],
)
def test_each_with_no_relative_is_vacuous_wherever_it_stands(comparison, sizes):
    claim = comparison.format("opposite_value(Plus)")
    assert result(f"{claim} on Plus(c) for {sizes}").vacuous
    claim = comparison.replace("1000 + length", "0").format("opposite_value(Large)")
    assert result(f"{claim} on Plus(c) for {sizes}").verdict == "proved"


def test_each_with_no_relative_is_vacuous_on_a_set_that_pairs_select():
    claim = "abs(length) >= each(length, same_value(Plus{{{}}})) on (Plus where {})(c)"
    rising = "adjacent(a, b: a < b)"
    assert result(claim.format("2 2", rising)).vacuous
    assert result(claim.format("2 3", rising)).verdict == "proved"


@pytest.mark.parametrize(
    ("engine", "claim"),
    [
        ("goals", "length <= 2 on P(c)"),
        ("goals", "length . cut >= 0 on P(c) for c >= 2"),
        ("goals", "length >= 0 and least(length, same_value(Plus)) >= 0 on Large(c) for c >= 2"),
        ("horizon", "|P(c)| = 1"),
        ("regions.fault", "binomial(c, k) <= 1 for c >= 0, k >= 0"),
    ],
)
def test_the_replay_stops_an_engine_that_lets_a_false_claim_pass(monkeypatch, engine, claim):
    answer = {"goals": [], "horizon": 0, "regions.fault": None}[engine]
    monkeypatch.setattr(f"certify.kernel.check.{engine}", lambda *_: answer)
    [(_, term)] = parse_claim(claim, SCOPE).claims()
    answers = Search()
    check.prove(term, answers)
    statement = lemma(term)
    with pytest.raises(Disagreement):
        certificate.check(written(statement, [answers.answers]), statement)
    decision = decide(term)
    assert decision.witnesses is None
    assert decision.result.verdict == "unknown" and "a fault in certify" in decision.result.reason


def test_the_replay_stops_a_series_that_refutes_a_true_claim(monkeypatch):
    wrong = lang.Compare("==", ONE, ZERO)
    monkeypatch.setattr("certify.kernel.check.with_series", lambda *_: wrong)
    with pytest.raises(Disagreement, match="holds at c = 2"):
        replay.refute(claim_of("|P(c)| = 2^(c-1) for c >= 1"), Search(place=(2, (), False)))


@pytest.mark.parametrize("name", ["count-of-group", "row-variable"])
def test_a_certificate_that_no_proof_file_gives_is_rejected(name):
    [outcome] = verify_paths([Path(__file__).parents[1] / "data" / "faults" / f"{name}.json"])
    assert "malformed" in outcome.error


TWO, M = lang.Entry(lang.Int(2)), lang.Var("m")


def at(statistic):
    return lang.Claim(TRUE, lang.Compare(">=", lang.At(statistic, Terms(2)), ZERO))


def group(*values):
    return lang.Group(Terms(*map(lang.Entry, values)))


def after(left, right, guard=TRUE):
    return lang.After(ONE, lang.Cases(Terms(lang.Case(Terms(*left), Terms(*right), guard))))


@pytest.mark.parametrize(
    ("statistic", "rule"),
    [
        (lang.Count(Terms(lang.Group(Terms(TWO)))), "a group stands only"),
        (after([lang.Group(Terms(lang.Group(Terms(TWO))))], []), "a group stands only"),
        (lang.Count(Terms(lang.Run(TWO, "c", 0, 0))), "its own variable"),
        (lang.Count(Terms(lang.Run(GAP, "m", 0, 0))), "repeats one entry"),
        (after([lang.Run(GAP, "m", 0, 0)], []), "repeats one entry"),
        (lang.Count(Terms(lang.Entry(M))), "nothing binds"),
        (lang.Count(Terms(lang.Entry(C))), "nothing binds"),
        (lang.Sum(C), "nothing binds"),
        (lang.Count(Terms(lang.Run(lang.Entry(M), "n", 0, 0))), "nothing binds"),
        (lang.Sum(lang.Def("named", B)), "nothing binds"),
        (after([TWO], [lang.Entry(M)]), "nothing binds"),
        (after([TWO], [], lang.Cmp(">", M, ZERO)), "nothing binds"),
        (after([TWO], [lang.Run(TWO, "m", 0, 0)]), "has no length"),
        (after([lang.Entry(M), lang.Run(TWO, "m", 0, 0)], []), "both an entry and the length"),
        (lang.Count(Terms(lang.Run(TWO, None, -1, 0))), "not negative"),
        (lang.Count(Terms(lang.Run(TWO, "m", 0, -1))), "not negative"),
        (after([GAP], [GAP, lang.Test(TRUE)]), "what each entry becomes"),
        (after([GAP, TWO, GAP], [GAP]), "all gaps, or none"),
        (after([TWO], [lang.Group(Terms(TWO))]), "as many groups"),
        (after([GAP, lang.Group(Terms(TWO))], [lang.Group(Terms(GAP))]), "has no gap"),
        (after([lang.Group(Terms())], [lang.Group(Terms())]), "reads single entries"),
        (after([lang.Group(Terms(GAP))], [lang.Group(Terms())]), "reads single entries"),
        (after([lang.Entry(M), group(M)], [group()]), "variables are its own"),
        (after([lang.Entry(M), group(lang.Add(M, ONE))], [group()]), "variables are its own"),
        (after([lang.Entry(M), group(ONE)], [group(M)]), "variables are its own"),
        (after([group(M)], [group(), lang.Run(TWO, "m", 0, 0)]), "variables are its own"),
        (after([group(M), group(ONE)], [group(), group(M)]), "variables are its own"),
        (lang.Linear(Terms(M), Terms(), B, Terms(M), M), "a start and a step"),
        (lang.Linear(Terms(B), Terms(0), B, Terms(B), B), "a start and a step"),
        (lang.If(lang.Fold(Terms(M), Terms(0), 0, B, Terms(M), TRUE), ONE, ONE), "a start and"),
    ],
)
def test_a_variable_or_an_item_out_of_its_place_is_rejected(statistic, rule):
    with pytest.raises(Rejected, match=rule):
        check.prove(at(statistic), Search())


@pytest.mark.parametrize(
    "claim",
    [
        "|(P{2 3^[k]} where length == j)(c)| = delta(c, 3*j - 1) for c >= 0, j >= 1",
        "rootsum(r: r^2 - 2, |P[2 3^[x]](5)|) = 2*|P[2 3^[m]](5)|",
        "|(tuples(e: e >= 1) size sum(e: e) + count(2 3^[b] 2))(2)| = 2",
    ],
)
def test_a_run_may_have_the_name_that_the_kernel_gives_to_another_variable(claim):
    assert result(claim).verdict == "proved"


def test_a_run_does_not_pass_for_the_second_variable():
    [(_, claim)] = parse_claim("|P{3^[k]}(c)| <= j for c >= 0, j >= 1", SCOPE).claims()
    assert show(claim, "claim").startswith("|P{3^[k_2]}(c)| <= k for")
