"""How a second variable, sums, coefficients and limit laws are read and printed."""

import pytest

from certify import library
from certify.proving.statements import prove_statements
from certify.syntax import InputError, load_text, parse_claim
from certify.syntax.printing import Printer

CELL = "|(K where w == k)(c)|"


def claims(text, scope=None):
    return [claim for _, claim in parse_claim(text, scope or library.scope([])).claims()]


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("|(K where w == m)(n)| = n for n >= 3, m >= 1", f"{CELL} = c for c >= 3, k >= 1"),
        ("|(K where w == j)(c)| = 1 for c >= 3, j >= 1", f"{CELL} = 1 for c >= 3, k >= 1"),
        ("|(K where k = w)(c)| = 1 for c >= 3, k >= 1", f"{CELL} = 1 for c >= 3, k >= 1"),
        (f"{CELL} = 1 for c >= 3, k <= c", f"{CELL} = 1 for k >= 0, c >= 3, k <= c"),
        (f"{CELL} = 1 for k even, c odd", f"{CELL} = 1 for c >= 0, k >= 0, k even, c odd"),
        (
            "|palindromes(K where w > k and z == 1)[2](c)| = 1 for c >= 3, k >= 1",
            "|(palindromes(K where z == 1)[2] where k < w)(c)| = 1 for c >= 3, k >= 1",
        ),
        ("coefficient(t^c * u^2, t/(1 - u)) = 1", "coefficient(x^c * y^2, x/(1 - y)) = 1"),
        (r"\binom{c}{k} = 1 for c >= 0, k >= 0", "binomial(c, k) = 1 for c >= 0, k >= 0"),
    ],
)
def test_the_same_claim(text, same):
    assert claims(text) == claims(same)


def test_conditions_on_k_leave_a_claim_without_k_alone():
    steps = f"{CELL} >= 0; |K(c)| > 0; w > 0 on K(c)"
    text = f"import two_bridge\nlemma a for c >= 3, k >= 1 {{ {steps} }}"
    [statement] = load_text(text).statements
    assert [claim for _, claim in statement.claims()][1:] == claims(
        "|K(c)| > 0 for c >= 3; w > 0 on K(c) for c >= 3"
    )
    assert statement.sources[1].text == "|K(c)| > 0 for c >= 3"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("|K(c)| = 2 for c >= 3, k >= 1", "unknown name `k`"),
        ("c = k + m for c >= 3, k >= 1, m >= 1", "unknown name `m`"),
        ("w <= k on K(c) for c >= 3, k >= 1", "inside a property"),
        (f"limit {CELL} = 0 for c >= 3, k >= 1", "only a comparison of numbers"),
        (f"{CELL} = 1 for c >= 3, abs(k) <= c", "add a bound such as `k >= 0`"),
        (f"{CELL} = 1 for c >= 3, k < 0", "add a bound such as `k >= 0`"),
        ("|(K where w == k and z == k)(c)| = 1 for c >= 3, k >= 1", "only one comparison"),
        ("|(K where w == k or z == 1)(c)| = 1 for c >= 3, k >= 1", "alone on one side"),
        ("|(K where w - k == 0)(c)| = 1 for c >= 3, k >= 1", "`w` is a statistic"),
        ("|(Subtractive where v == k)(c)| = 1 for c >= 3, k >= 1", "is meant for"),
        ("limit distribution(v, Subtractive(c)) = normal(c, c)", "is meant for"),
        ("coefficient(x^c, c*x) = 1", "inside a generating function"),
        ("coefficient(2^c, x) = 1", "a power of one or two variables"),
        ("coefficient(x^c * x^2, x) = 1", "a power of one or two variables"),
        ("sum(n from 0 to n: 1) = 1", "unknown name `n`"),
        ("limit distribution(w, K(c)) = c", "a limit law is written"),
        ("limit distribution(w) = normal(c, c)", "a limit law is written"),
    ],
)
def test_refused(text, cause):
    with pytest.raises(InputError) as caught:
        claims(text, [load_text("import crosscap.background  statistic v on Positive = w")])
    assert cause in caught.value.cause and caught.value.column


def test_a_shared_range_that_ties_k_to_c_needs_k_in_each_claim():
    with pytest.raises(InputError, match="give each claim its own range"):
        load_text("lemma a for c >= 0, 0 <= k <= c { binomial(c, k) > 0; c >= 0 }")


def test_the_new_words_stay_free_for_users():
    text = """
    constant k = 2
    sequence coefficient(n) = n + k
    sequence normal(n) = 2*n
    sequence distribution(n) = 1/2^n
    lemma own for c >= k { coefficient(c) = c + 2; limit distribution(c) = normal(0) }
    """
    assert [r.verdict for r in prove_statements(load_text(text).statements, solver=False)] == [
        "proved"
    ]


@pytest.mark.parametrize(
    "text",
    [
        "total(k, (K where w <= m/2)(n - 1)) = coefficient(u^n * v^m, u/(1 - x*v))"
        " for n >= 1, m >= -n",
        "sum(c from 0 to n: sum(k from c to m: k * normal(c))) = binomial(n, m) for n >= 0, m >= 0",
        "limit distribution(k, K(c)) = normal(x*c, c/4) for c odd",
    ],
)
def test_the_printed_claim_is_read_back_whatever_names_are_taken(text):
    own = "import two_bridge\nstatistic k = count(2)\nconstant x = 2"
    own += "\nsequence normal(n) = n" * ("sum" in text)
    [claim] = claims(text, [load_text(own)])
    printer = Printer([claim])
    printed = printer.show(claim, "claim")
    [again] = claims(printed, [load_text("\n".join(printer.definitions()))])
    assert Printer([again]).show(again, "claim") == printed
