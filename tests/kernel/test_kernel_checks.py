"""False claims and wrong witnesses that a single check of the kernel stands against."""

import pytest
from forging import DEFINITIONS, claim_of, stated

from certify.kernel import check
from certify.kernel.claims.claim_sets import parts
from certify.kernel.claims.goals import goals
from certify.kernel.limits import Fails, KernelError, Rejected
from certify.proving.statements import prove_claim
from certify.search.advice import Search
from certify.syntax import load_text, parse_claim

MORE = """
sequence late(n) = late(n-1) from late(0) = 1, late(1) = 1, late(2) = 1, late(3) = 1, late(4) = 1,
  late(5) = 1, late(6) = 1, late(7) = 7
map two_ways { (..., b) -> (..., b-1) if b >= 2; (..., 9) -> (..., 0) }
"""


def decided(text):
    [(_, claim)] = parse_claim(text, [load_text(DEFINITIONS + MORE)]).claims()
    return prove_claim(claim)


@pytest.mark.parametrize(
    ("text", "c"),
    [
        ("(-2)^c > 0", 1),  # the sign alternates
        ("2^c % 64 > 0", 6),  # the remainders settle late
        ("|P(9 - c)| > 0", 10),  # the size falls below that of every tuple
        ("late(c) = 1", 7),  # the rule starts late
        ("|P(c/2)| > 0", 1),  # the size is an integer on one residue class only
        ("0^c = 1", 1),
        ("bijection two_ways: P[>=2](c) -> P(c-1) for c >= 2", 9),  # one way misses the target
    ],
)
def test_a_claim_that_starts_well_is_refuted(text, c):
    result = decided(text)
    assert (result.verdict, result.counterexample.c) == ("refuted", c)


@pytest.mark.parametrize(
    "text",
    [
        "|P(c/2)| = (if c % 2 == 0 then 2^(c/2 - 1) else 0) for c >= 1",
        "|(P{1^[m]} where length % 150 == 7)(c)| = delta(7, c % 150)",
        "(if c >= 9 then 0^(c-9) else 0) = delta(c, 9)",
    ],
)
def test_a_true_claim_of_a_rare_form_is_proved(text):
    assert decided(text).verdict == "proved"


def test_zero_has_no_negative_power_even_late_in_the_range():
    assert decided("(if c >= 5 then 0^(c-9) else 0) = 0").verdict != "proved"


def test_a_target_that_is_reached_twice_names_both_sources():
    result = decided("bijection map { (..., 1, b) -> (..., b); (2) -> (1) }: P(2) -> P(1)")
    assert "the image of (2) and (1, 1)" in result.counterexample.message


def test_only_sizes_below_the_range_are_excused():
    scope, assertion = check.opened(claim_of("length >= 1 on P(c - 2) for c >= 7"))
    [goal] = goals(assertion, scope)
    assert (goal.least(), goal._replace(scope=None).least()) == (5, None)


def test_a_listed_tuple_has_to_be_in_the_set_although_the_goal_holds():
    with pytest.raises(Fails, match="is false"):
        check.prove(claim_of("PP(3) = {(3), (1, 1, 1), (1, 2)}"), Search())


def advising(**answers):
    search = Search()
    return lambda kind, subject: answers[kind] if kind in answers else search(kind, subject)


@pytest.mark.parametrize("example", [[2, [1, 1]], [3, [2]], [9, [9]]])
def test_an_example_has_to_be_in_the_set_and_the_range(example):
    claim = claim_of("length = 1 on P{_}(c) for c <= 5")
    assert check.prove(claim, advising(example=[2, [2]])).fault is None
    with pytest.raises(Rejected, match="example is not in its set"):
        check.prove(claim, advising(example=example))


@pytest.mark.parametrize("factor", [0, 2])
def test_a_recurrence_has_to_be_monic(factor):
    def scaled(kind, subject):
        answer = Search()(kind, subject)
        return [*answer, [factor]] if kind == "recurrence" else answer

    with pytest.raises(Rejected, match="have to be monic"):
        check.prove(claim_of("|P(c)| >= 0"), scaled)


def test_a_theorem_needs_the_very_claims_of_its_statement():
    true = check.prove(claim_of("1 = 1"), Search())
    refuted = check.refute(claim_of("0 = 1"), Search())
    assert check.conclude(stated("1 = 1"), [true]).verdict == "proved"
    for offered in ([], [true], [refuted]):
        with pytest.raises(Rejected, match="has to be checked"):
            check.conclude(stated("0 = 1"), offered)


def test_a_part_is_empty_only_if_that_is_proved():
    class Blind(Search):
        def __call__(self, kind, subject):
            is_hidden = kind == "example" and subject[0].family.properties == hidden
            return None if is_hidden else super().__call__(kind, subject)

    claim = claim_of("partition P(c) into P[1](c), P[>=2](c) for c >= 1")
    hidden = parts(check.opened(claim)[1])[1].family.properties
    assert check.prove(claim, Search()).empty == (False, False)
    with pytest.raises(KernelError):
        check.prove(claim, Blind())
