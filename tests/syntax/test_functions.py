"""Forms that are written in terms of others have the values that Python gives them."""

import math
import operator
from fractions import Fraction
from itertools import product

import pytest

import certify
from certify.kernel.meaning.evaluation import value
from certify.kernel.meaning.tuples import measure
from certify.kernel.terms.rewriting import bare
from certify.syntax import InputError, load_bundled, parse_claim, parse_term
from certify.syntax.printing import show

SCOPE = [load_bundled("two_bridge")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ceil(c/3)", lambda c: math.ceil(Fraction(c, 3))),
        (r"\lceil -c/2 \rceil", lambda c: math.ceil(Fraction(-c, 2))),
        ("binomial(c, -1)", lambda c: 0),
        ("binomial(c, 0)", lambda c: int(c >= 0)),
        ("binomial(c, 1)", lambda c: max(c, 0)),
        (r"\binom{c}{2}", lambda c: math.comb(max(c, 0), 2)),
        ("binomial(2*c - 3, 5)", lambda c: math.comb(max(2 * c - 3, 0), 5)),
        ("if c odd then 1 else 0", lambda c: c % 2),
    ],
)
def test_values(text, expected):
    term = parse_term(text, "number", [])
    assert [value(bare(term), {"c": c}) for c in range(-6, 9)] == list(map(expected, range(-6, 9)))
    assert parse_term(show(term, "number"), "number", []) is term


@pytest.mark.parametrize(
    ("op", "compare"),
    {"<": "lt", "<=": "le", "==": "eq", "!=": "ne", ">=": "ge", ">": "gt"}.items(),
)
def test_absolute_values_in_a_comparison(op, compare):
    for left, right in [("abs(%s)", "%s"), ("%s", "|%s|"), ("abs(%s)", "abs(%s)")]:
        text = f"{left % 'sum(b: b)'} {op} {right % '(length - 1)'}"
        term = bare(parse_term(text, "property", SCOPE))
        for t in (t for n in range(4) for t in product((-2, 0, 1), repeat=n)):
            a, b = sum(t), len(t) - 1
            a, b = a if left == "%s" else abs(a), b if right == "%s" else abs(b)
            assert measure(term, t) == getattr(operator, compare)(a, b), (text, t)


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("w <= c on K(c)", "proved"),
        ("length <= c - 1 on K(c)", "proved"),
        ("length <= c - 2 on K(c) for c >= 3", "refuted"),
        ("length <= 2*n on K(2*n + 1) for all n", "proved"),
        ("length < 2*n on K(2*n + 1) for n in {1, 2}", "refuted"),
        ("length <= d on K(c - 2) for d = c - 3", "proved"),
        ("length < d on K(c - 2) for d = c - 3, c >= 5", "refuted"),
        ("crossings = c on KE(c)", "proved"),
        ("crossings . f1 = c - 2 on K[2 2](c) for c >= 5", "proved"),
        ("abs(z - w) <= c on K(c)", "proved"),
        ("abs(z - w) <= 1 on K(c)", "refuted"),
        ("1 + |w| > max(w, 0) on K(c)", "proved"),
        ("length even on KE(c)", "proved"),
        ("|K(c)| ≡ 0 (mod 2) for c in {3, ..., 9}", "proved"),
        ("|(Positive where length == 3)(c)| = binomial(c - 2, 2)", "proved"),
        ("total(binomial(length, 2), Positive(4)) = 5", "proved"),
        ("ceil(c/2) + floor(c/2) = c", "proved"),
        ("binomial(3/2, 2) = 0", "unknown"),
        ("binomial(c/2, 1) = 0 for c == 1", "unknown"),
        ("binomial(c/2, 2) = c*(c - 2)/8 for c even", "proved"),
        ("binomial(1/(c - 3), -1) = 0 for c == 3", "unknown"),
    ],
)
def test_verdicts(text, verdict):
    assert certify.prove(text).verdict == verdict


def test_a_claim_with_c_beside_statistics_reads_back():
    (step,) = parse_claim("w <= c/2 on K(2*c - 1)", SCOPE).steps
    assert parse_claim(show(step.claim, "claim"), SCOPE).steps[0] is step


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("w <= c on K(6)", "`c` cannot be used inside"),
        ("w <= c on K(c^2)", "`c` cannot be used inside"),
        ("(w - c) . f1 <= 0 on K(c)", "not before a map"),
        ("sum(b: c) >= 0 on K(c)", "`c` cannot be used inside"),
        ("sum(b: total(c, K(3))) >= 0 on K(c)", "`c` cannot be used inside"),
        ("ends(c) on K(c)", "`c` cannot be used inside"),
        ("true on (K where w <= c)(c)", "`c` cannot be used inside"),
        ("w <= j(c) on K(3)", "only plain arithmetic"),
        ("total(max(w), K(c)) = 0", "is written `max(a, b)`"),
        ("total(pi * w, K(c)) = 0", "unknown name `pi`"),
        ("total(delta(w, 1), K(c)) = 0", "count the tuples instead"),
        ("total(sqrt(w), K(c)) = 0", "into cases with `if`"),
        ("total(binomial(length, w), K(c)) = 1", "`w` is a statistic"),
        ("binomial(c, 1/2) = 1", "constant integer"),
        ("binomial(c, 101) = 1", "past the limit"),
        ("total(binomial(w - 3, 2), K(c)) = 0", "write the product out"),
    ],
)
def test_refused(text, cause):
    with pytest.raises(InputError) as caught:
        parse_claim(text, SCOPE)
    assert cause in caught.value.cause
