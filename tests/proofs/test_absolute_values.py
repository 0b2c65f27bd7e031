"""proofs/absolute_values.proof against a census of fractions, which uses no even expansion."""

from math import comb, pi, sqrt

import census
import pytest
from stated import results, values_of

from certify.syntax import load_bundled

NAME = "absolute_values"
LAST = 13


def oriented(c, parity):
    """The fractions p/q with p odd and |p| < q: one for each even expansion."""
    unoriented = [(p, q) for p, q in census.fractions(c) if q % 2 == parity]
    return [(odd, q) for p, q in unoriented for odd in (p, p - q) if odd % 2]


def signs(p, q):
    """Those of Schubert's diagram. Their sum is the signature up to sign, and that of every other
    one is the linking number."""
    return [1 - 2 * (i * p // q % 2) for i in range(1, q)]


def test_each_theorem_is_proved():
    verdicts = [results(NAME)[s.id].verdict for s in load_bundled(NAME).statements]
    assert verdicts == ["proved"] * 4


def test_the_signatures_of_two_crossing_numbers():
    for m in range(1, LAST // 2):
        fractions = oriented(2 * m + 1, 1) + oriented(2 * m + 2, 1)
        signatures = [abs(sum(signs(*fraction))) for fraction in fractions]
        assert signatures.count(0) == comb(2 * m, m)
        assert sum(signatures) == 2 * m * comb(2 * m, m)


@pytest.mark.parametrize(
    ("mean", "square"),
    [
        ("mean(abs(signature), Knots(c))", 2 / pi),
        ("mean(abs(signature), OrientedLinks(c))", 2 / pi),
        ("mean(abs(linking_number), OrientedLinks(c))", 4 / (3 * pi)),
    ],
)
def test_exact_means_are_near_the_limit(mean, square):
    """These come from the table, and need no limit law."""
    for c, value in values_of(NAME, mean, 120, 121).items():
        assert abs(value / sqrt(square * c) - 1) < 5 / c


def test_the_links_with_linking_number_zero():
    zero = {
        c: [(p, q) for p, q in oriented(c, 0) if sum(signs(p, q)[::2]) == 0]
        for c in range(2, LAST + 1)
    }
    assert values_of(NAME, "lk_zero(c)", 2, LAST) == {c: len(zero[c]) for c in zero}
    symmetric = {c: sum(p * p % (2 * q) == 1 for p, q in zero[c]) for c in zero}
    formula = "if c even then symmetric(c/2) else 0"
    assert values_of(NAME, formula, 2, LAST) == symmetric
