"""Claims about the values of continued fractions, against fractions that are listed outright."""

from collections import defaultdict
from fractions import Fraction
from functools import cache
from itertools import pairwise

import pytest

import certify
from certify.kernel.machines.from_terms import weigher
from certify.kernel.meaning.tuples import measure
from certify.kernel.terms.rewriting import bare
from certify.syntax import load_bundled, parse_term

SCOPE = certify.load("crosscap.genus_formula")
LAST = 9


def crossings(t):
    return sum(map(abs, t)) - sum(a * b > 0 for a, b in pairwise(t))


def value(t):
    return 1 / (t[0] - value(t[1:])) if t else Fraction(0)


@cache
def by_value():
    """Every tuple with |e| >= 2 and at most LAST crossings. A relative has as many crossings."""
    found, tuples = defaultdict(list), [()]
    for t in tuples:
        found[value(t)].append(t)
        longer = ((*t, e) for e in range(-LAST, LAST + 1) if abs(e) >= 2)
        tuples += [u for u in longer if crossings(u) <= LAST]
    return found


RELATIONS = {
    "same_value": lambda x: {x},
    "opposite_value": lambda x: {-x},
    "same_value_mod_1": lambda x: {x % 1, x % 1 - 1},
    "opposite_value_mod_1": lambda x: {-x % 1, -x % 1 - 1},
}
STATISTICS = {
    "least(length, R(Subtractive))": lambda us: min(map(len, us)),
    "greatest(-length/2, R(Subtractive))": lambda us: Fraction(-min(map(len, us)), 2),
    "if unique(R(AllEven)) then 3 else 0": lambda us: 3 * (len(evens(us)) == 1),
    "if exists(R(E)) then 1 else 0": lambda us: sum(not {2, -2} & set(u) for u in evens(us)),
    "the(sum(b: b + b % 3), R(AllEven))": lambda us: (
        sum(b + b % 3 for b in evens(us)[0]) if len(evens(us)) == 1 else None
    ),
}


def evens(tuples):
    return [u for u in tuples if not any(e % 2 for e in u)]


def weights(m, t):
    runs = [(q, k) for q, (_, k) in m.starts]
    for x in t:
        runs = [(q, total + a * x + k) for p, total in runs for q, (a, k) in m.moves(p, x)]
    return [total + k for q, total in runs for _, k in m.ends[q]]


@pytest.mark.parametrize("relation", RELATIONS)
@pytest.mark.parametrize("statistic", STATISTICS)
def test_the_machine_and_direct_evaluation_agree_with_the_list(relation, statistic):
    text = statistic.replace("R(", f"{relation}(")
    term = bare(parse_term(text, "statistic", [load_bundled("crosscap.background")]))
    for x, tuples in list(by_value().items()):
        others = [u for y in RELATIONS[relation](x) for u in by_value().get(y, ())]
        expected = STATISTICS[statistic](others)
        for t in tuples:
            assert weights(weigher(term, 0), t) == [expected] * (expected is not None), t
        assert expected is None or measure(term, tuples[0]) == expected


def test_large_entries_are_followed_exactly():
    text = "the(length, same_value_mod_1(Positive))"
    term = bare(parse_term(text, "statistic", [load_bundled("two_bridge")]))
    assert weights(weigher(term, 0), (-1000, 777, -5)) == [999 + 1 + 4]


@pytest.mark.parametrize(
    ("claim", "c", "t", "relative"),
    [
        ("length = each(length, same_value_mod_1(Subtractive)) on K(c)", 3, (3,), (-2, -2)),
        ("unique(same_value_mod_1(AllEven)) on L(c)", 2, (2,), (2,)),
        ("exists(same_value(AllEven)) on K(c)", 3, (3,), None),
        ("w = least(length, same_value_mod_1(Subtractive)) on K(c)", 6, (2, 2, 3, 2), (-4, -3)),
        ("40 > each(length, same_value_mod_1(Subtractive)) on Positive(c)", 41, (41,), (-2,) * 40),
        ("the(length, opposite_value_mod_1(Positive)) <= 60 on K(c)", 63, (63,), (2,) * 62),
    ],
)
def test_a_false_claim_gets_the_least_pair(claim, c, t, relative):
    found = SCOPE.prove(claim).counterexample
    assert (found.c, found.tuple, found.relative) == (c, t, relative)


@pytest.mark.parametrize(
    "claim",
    [
        "least(length, same_value(E)) >= 0 on K(c)",  # most have no such relative
        "0 * the(length, same_value_mod_1(AllEven)) = 0 on L(c)",  # a link has two
        "total(least(length, same_value(E)), K(c)) >= 0",
        "length = each(length, same_value(AllEvenLinks)) on K(c)",  # about no pair at all
        "|(Positive where least(length, same_value(E)) >= 0)(c)| >= 0",
    ],
)
def test_what_has_no_value_or_is_about_nothing_is_not_proved(claim):
    assert SCOPE.prove(claim).verdict == "unknown"


def test_a_map_in_a_branch_needs_a_value_only_there():
    assert SCOPE.prove("length = (if ends(2 2) then 2 + length . f1 else length) on K(c)")
    found = SCOPE.prove("length = (if ends(2) then 2 + length . f1 else length) on K(c)")
    assert (found.verdict, found.counterexample.tuple) == ("refuted", (3, 2))


def test_tuples_with_small_entries_are_decided_on_a_finite_range_only():
    scope = SCOPE.define("family Any = tuples(a: a >= 1) size sum(a: a)")
    claim = "exists(same_value_mod_1(Positive)) on (Any where starts(3) and length <= 2)(c)"
    assert scope.prove(f"{claim} for c <= 9").verdict == "proved"
    assert scope.prove(claim).verdict == "unknown"
    with pytest.raises(certify.InputError, match=r"every \|e\| >= 2"):
        scope.prove("exists(same_value(Any)) on K(c)")


def test_the_new_words_take_no_name_from_a_file():
    scope = SCOPE.define(
        """statistic least = count(2)
        sequence each(n) = n
        family unique = K
        constant the = 2
        lemma mine { least(2, 2) = each(the) = |unique(3)| }"""
    )
    assert scope.check("mine")
