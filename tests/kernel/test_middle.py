"""The middle of a table: verdicts, plain enumeration, far counterexamples and forged witnesses."""

from copy import deepcopy
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product
from math import pi
from random import Random

import pytest
from forging import changed, places

from certify.certificates.certificate import Recorded
from certify.kernel import check
from certify.kernel.limits import Fails, KernelError, Rejected
from certify.kernel.middle.asymptotics import MOMENT_CONVERGENCE
from certify.kernel.middle.equations import Reader
from certify.kernel.middle.rules import past_roots
from certify.kernel.numbers.polynomials import substituted, times
from certify.kernel.sequences.expansion import Line
from certify.kernel.terms import lang
from certify.kernel.witnesses import Inquiry
from certify.search.advice import Search, with_counts
from certify.search.claims import decide
from certify.search.values import values
from certify.syntax import InputError, load_text, parse_claim, parse_term

DEFINITIONS = """
statistic length = sum(b: 1)
statistic height = sum(b: b)
statistic away = abs(height)
family Walks = tuples(b: abs(b) == 1) size length
family Lazy = tuples(b: abs(b) <= 1) size length
family Jumps = tuples(b: b != 0) size sum(b: abs(b))
family P = tuples(b: b >= 1) size height
map drop = (..., b) -> (...)
sequence catalan(n) = (4*n - 2) / (n + 1) * catalan(n-1) from catalan(0) = 1
sequence factorial(n) = n * factorial(n-1) from factorial(0) = 1
sequence deranged(n) = n * deranged(n-1) + (-1)^n from deranged(0) = 1
sequence trinomial(n) = ((2*n - 1)*trinomial(n-1) + 3*(n - 1)*trinomial(n-2)) / n
  from trinomial(0) = 1, trinomial(1) = 1
sequence central(n) = binomial(2*n, n)
sequence stalls(n) = (n - 300) * stalls(n-1) from stalls(0) = 1
sequence breaks(n) = n * breaks(n-1) / (n - 300) from breaks(0) = 0
sequence slips(n) = n * slips(n-1) + delta(n, 300) from slips(0) = 1
sequence squared(n) = n * squared(n-1)^2 from squared(0) = 0
"""
RETURNS = "|(Walks where height == 0)(2*c)|"
MEAN = "mean(abs(height), Walks(c))"
# 0 below c = 300, and not from there on. Each rule for it has a leading coefficient with that root.
LATE = "binomial(2*c - 300, c - 300)"


@cache
def scope():
    return [load_text(DEFINITIONS)]


def claim_of(text):
    [(_, claim)] = parse_claim(text, scope()).claims()
    return claim


def result_of(text):
    return decide(claim_of(text), explain=False).result


@pytest.mark.parametrize(
    "text",
    [
        f"{RETURNS} = binomial(2*c, c)",
        f"{RETURNS} / (c + 1) = catalan(c)",
        f"{RETURNS} / central(c) = 1",
        f"2*|(Walks where height > 0)(2*c)| = 4^c - {RETURNS}",
        "|(Walks where abs(height) == 2)(2*c)| = 2 * binomial(2*c, c + 1)",
        "|(Walks where away <= 1)(2*c + 1)| = central(c + 1)",
        "|(Walks where height == c)(3*c)| = binomial(3*c, c)",
        "|(Walks where height == 0)(c)| = if c even then binomial(c, c/2) else 0",
        "|(Lazy where height == 0)(c)| = trinomial(c)",
        "|(P where length == c)(2*c)| = binomial(2*c - 1, c) for c >= 1",
        "total(abs(height), Walks(2*c)) = 2*c * central(c)",
        "mean(max(height, 0), Walks(2*c)) = c * central(c) / 4^c",
        "total(min(count(1), count(-1)), Walks(2*c)) = c * (4^c - central(c))",
        "total(abs(height) * length, Walks(2*c)) = 4*c^2 * central(c)",
        "total(abs(height), Walks(200)) = 200 * binomial(200, 100)",
        "factorial(2*c) = central(c) * factorial(c)^2",
        "deranged(c) = (c - 1) * (deranged(c-1) + deranged(c-2)) for c >= 2",
        "stalls(c) = 0 for c >= 300",
        "2*|((Jumps up to reverse) where height == 0)(c)|"
        " = |(Jumps where height == 0)(c)| + |palindromes(Jumps where height == 0)(c)|",
        "|(P where 2*count(1 1) == length + count(1))(c)| = delta(c, 0)",
        "limit mean(abs(length - 2*count(1 2)), P(c)) / c = 3/8",
        "max(c, 7) + min(c, 7) = c + 7",
        f"limit {MEAN}^2 / c = 2/pi",
        f"limit {MEAN} / sqrt(2*c/pi) = 1",
        f"limit -{MEAN} / sqrt(c) = -sqrt(2/pi)",
        f"limit {MEAN} / c = 0",
        "limit mean(abs(height)/2, Lazy(2*c))^2 * pi / c = 2/3",
        "limit mean(abs(length), P(c)) - c/2 = 1/2",
        "limit pi * (c + 1) / c = pi",
    ],
)
def test_a_true_claim_is_proved_and_replayed(text):
    decision = decide(claim_of(text))
    assert decision.result.verdict == "proved", decision.result.reason
    check.prove(claim_of(text), Recorded(decision.witnesses))


@pytest.mark.parametrize(
    ("text", "c"),
    [
        (f"{RETURNS} = binomial(2*c, c) + delta(c, 150)", 150),
        (f"{RETURNS} = binomial(2*c, c) + binomial(c, 20)", 20),
        (f"{LATE} = 0", 300),
        ("slips(c) = factorial(c)", 300),
        ("stalls(c) = 0 for c >= 299", 299),
        ("total(max(height, -120), Walks(c)) = 0", 121),
        ("|(Walks where height == 140)(c)| = 0", 140),
        ("|(Walks where height == 0)(c)| = binomial(c, floor(c/2))", 1),
        ("catalan(c) <= 3^c", 17),
    ],
)
def test_a_false_claim_gets_its_least_counterexample(text, c):
    result = result_of(text)
    assert (result.verdict, result.counterexample.c) == ("refuted", c)


@pytest.mark.parametrize(
    "text",
    [
        f"limit {MEAN}^2 / c = 1/pi",
        f"limit {MEAN}^2 / c = 2",
        f"limit {MEAN}^2 / c = 2/pi^2",
        f"limit {MEAN} / sqrt(c) = -sqrt(2/pi)",
        f"limit (-1)^c * {MEAN} / sqrt(c) = sqrt(2/pi)",
        f"limit {MEAN} = 0",
        "limit pi * c / c = 355/113",
    ],
)
def test_a_false_limit_is_refuted(text):
    assert result_of(text).verdict == "refuted"


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("breaks(c) = 0", "divisor is zero"),
        ("stalls(c) / stalls(c) = 1", "divisor"),
        ("trinomial(c) / trinomial(c) = 1", "multiply the claim by it"),
        ("catalan(c - 1) = catalan(c - 1)", "no value"),
        ("squared(c) = 0", "linear"),
        ("catalan(c) <= 4^c", "only an equation or a finite range"),
        ("pi > 3", "pi can only be"),
        ("limit pi + 1/c = pi", "pi can only be"),
        ("limit mean(abs(height - count(1)/2), Walks(c))^2 / c = 9/(8*pi)", "mean is bounded"),
        (f"limit sqrt(-c) / {MEAN} = sqrt(pi/2)", "negative under a root"),
        ("0 * total(if height . drop > 0 then 1 else 1, Walks(c)) = 0", "no value"),
        ("0 * |((Walks where height . drop == 0) where length > 0)(c)| = 0", "value"),
    ],
)
def test_what_is_not_shown_is_unknown(text, reason):
    result = result_of(text)
    assert result.verdict == "unknown" and reason in result.reason


def jumps(size):
    if size == 0:
        return [()]
    return [(*t, s * b) for b in range(1, size + 1) for t in jumps(size - b) for s in (1, -1)]


def lazy(size):
    return list(product((-1, 0, 1), repeat=size))


@pytest.mark.parametrize(
    ("text", "tuples", "weight"),
    [
        ("total(abs(2*height - 3), Jumps(c))", jumps, lambda t: abs(2 * sum(t) - 3)),
        (
            "total(max(min(height, 2), -1/2) * length, Lazy(c))",
            lazy,
            lambda t: max(min(sum(t), 2), Fraction(-1, 2)) * len(t),
        ),
        ("total(abs(away - 2), Lazy(c))", lazy, lambda t: abs(abs(sum(t)) - 2)),
        (
            "total(count(1), (Jumps where -1 < height <= 2 or height == 4 and starts(1))(c))",
            jumps,
            lambda t: t.count(1) * (-1 < sum(t) <= 2 or (sum(t) == 4 and t[0] == 1)),
        ),
        (
            "total(abs(height), ((Lazy where height != -1) up to reverse)(c))",
            lazy,
            lambda t: abs(sum(t)) * (sum(t) != -1 and t <= t[::-1]),
        ),
        (
            "|palindromes(Jumps where height >= 1)(c)|",
            jumps,
            lambda t: sum(t) >= 1 and t == t[::-1],
        ),
    ],
)
def test_slices_agree_with_plain_enumeration(text, tuples, weight):
    term = parse_term(text, "number", scope())
    assert values(term, 0, 7) == {c: sum(map(weight, tuples(c))) for c in range(8)}
    witnesses = decide(claim_of(f"{text} >= 0 for c == 30")).witnesses
    assert {"count": "slices"} in witnesses


def test_the_limit_of_a_mean_agrees_with_far_values():
    [mean] = values(parse_term(MEAN, "number", scope()), 200, 200).values()
    assert abs(mean**2 / 200 - 2 / pi) < 0.002


def random_term(random):
    def line(step):
        return f"{step}*c + {random.randint(-4, 4)}"

    def atom():
        step = random.randint(1, 3)
        return random.choice(
            [
                f"binomial({line(step + 1)}, {line(step)})",
                f"{random.choice(['catalan', 'deranged', 'trinomial'])}({line(step)} + 4)",
                f"|(Lazy where height {random.choice(['==', '<', '>='])} {line(0)})({line(step)})|",
                f"coefficient(x^({line(step)}) * y^({line(-1)}), x/(1 - y - 2*x/y^2))",
            ]
        )

    factor = random.choice(["1", "(-2)^c", "abs(c - 9)", "(c % 1 + c^2)", "binomial(2*c, c)"])
    return f"{factor} * {atom()} + (if c > {random.randint(0, 12)} then {atom()} else 1)"


@pytest.mark.parametrize("seed", range(12))
def test_the_rule_of_a_random_term_holds_for_its_values(seed):
    term = parse_term(random_term(Random(seed)), "number", scope())
    reader = Reader(Inquiry(Search()))
    top, bottom, start = reader.read(with_counts(term), Line(0, 1))
    terms, since = reader.rule_of(top, start)
    known = values(term, since, since + max(terms) + 5)
    assert bottom == {(): (1,)}
    for n in range(since, since + 6):
        assert sum(substituted(p, n) * known[n + j] for j, p in terms.items()) == 0


class Forger(Search):
    """Gives the annihilators that it is told to, and searches for the other witnesses."""

    def __init__(self, *annihilators):
        super().__init__()
        self.annihilators = list(annihilators)

    def __call__(self, kind, subject):
        if kind == "annihilator":
            return self.annihilators.pop(0)
        return super().__call__(kind, subject)


def test_a_late_root_of_the_leading_coefficient_is_passed():
    """With u = LATE, c (c - 300) u(c) = (2c - 300) (2c - 301) u(c - 1) is true, and u starts with
    zeros. Only the root shows that they do not go on."""
    rule = [[-x for x in times((-298, 2), (-299, 2))], list(times((1, 1), (-299, 1)))]
    with pytest.raises(Fails, match="c = 300"):
        check.prove(claim_of(f"{LATE} = 0"), Forger(rule))


@pytest.mark.parametrize("rule", [[], [[]], [[0], [0, 0]], [[1]], [[-1], [1]], [[], [], [1]]])
def test_a_rule_that_only_the_first_terms_obey_is_rejected(rule):
    with pytest.raises(Rejected):
        check.prove(claim_of(f"{LATE} = 0"), Forger(rule))


@pytest.mark.parametrize(
    ("roots", "past"), [((), 1), ((-5,), 1), ((0, 0, 7), 8), ((3, 9000, -9000), 9001), ((1, 1), 2)]
)
def test_the_integer_roots_are_passed(roots, past):
    p = (Fraction(-1, 3),)
    for factor in [(-root, 1) for root in roots] + [(-100_001, 2)]:
        p = times(p, factor)
    assert past_roots(p) == past


def test_no_changed_witness_proves_a_false_claim():
    """The witnesses of the true claim reach as far as the first terms of the false one."""
    true = claim_of("|(Lazy where height == 0)(c)| = trinomial(c)")
    false = claim_of("|(Lazy where height == 0)(c)| = trinomial(c) + binomial(c, 15)")
    witnesses, rejected = decide(true).witnesses, 0
    for path, old in places(deepcopy(witnesses)):
        if path[1:2] in (("telescoper",), ("annihilator",), ("marked",)) and len(path) > 1:
            for new in [old + 1, 0] if type(old) is int else [[]]:
                forged = changed(witnesses, path, new)
                with pytest.raises(KernelError):
                    check.prove(false, Recorded(forged))
                try:
                    check.prove(true, Recorded(forged))
                except Rejected:
                    rejected += 1
    assert rejected > 80


@pytest.mark.parametrize(
    "telescoper",
    [
        [[[0, 0, 1]], [], []],  # E = 0 would make any operator fit
        [[], [], [[0, 0, 1]]],
        [[[0, -1, 1]], [], [[0, 0, 1]]],
        [[[0, 10**9, 1]], [], [[0, 0, 1]]],
        # R = 1/D with D = 1 - x/y - x y. Now y R is Y (y D / D), but y is no function of x alone.
        [[[0, 0, 1]], [[0, 1, 1], [1, 0, -1], [1, 2, -1]], [[0, 1, 1], [1, 0, -1], [1, 2, -1]]],
    ],
)
def test_a_malformed_telescoper_is_rejected(telescoper):
    witnesses = [{"telescoper": telescoper}, {"annihilator": [[1]]}]
    with pytest.raises(Rejected, match="telescoper is malformed"):
        check.prove(claim_of("central(c) = 0 for c >= 1"), Recorded(witnesses))


def test_an_earlier_term_outside_a_rule_has_no_value():
    late = lang.If(lang.Cmp(">", lang.C, lang.Int(50)), lang.Previous(1), lang.ZERO)
    claim = lang.Claim(lang.Cmp(">=", lang.C, lang.ZERO), lang.Compare("==", late, late))
    assert decide(claim).result.verdict == "unknown"


def test_the_mean_of_an_absolute_value_needs_its_axiom_word_for_word():
    statement = parse_claim(f"limit {MEAN}^2 / c = 2/pi", scope())
    checked = [decide(claim).checked for _, claim in statement.claims()]
    axioms = check.conclude(statement, checked).statement.axioms()
    assert [axiom.id for axiom in axioms] == ["quasi_powers", "moment_convergence"]
    for uses in (MOMENT_CONVERGENCE.uses, (replace(MOMENT_CONVERGENCE, title="Nothing"),)):
        with pytest.raises(Rejected, match="moment_convergence"):
            check.conclude(replace(statement, uses=uses), checked)


def test_the_new_words_take_no_name_from_a_file():
    own = load_text(
        "constant pi = 3\nsequence max(n) = n\nstatistic min = sum(b: 1)\n"
        "lemma a { max(pi) + min(7, 7) = 5 }\n"
    )
    [(_, claim)] = own.statements[0].claims()
    assert decide(claim).result.verdict == "proved"
    assert result_of("pi + 1 > pi for pi >= 2").verdict == "proved"
    with pytest.raises(InputError, match="not defined yet"):
        load_text("lemma a { limit pi/c = 0 }\nconstant pi = 3\n")
