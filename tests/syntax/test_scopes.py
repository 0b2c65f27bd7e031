"""A quantifier keeps its scope, and text is not read as something that it does not say."""

from fractions import Fraction
from itertools import product

import pytest

from certify.kernel.meaning.tuples import measure
from certify.kernel.terms.rewriting import bare
from certify.proving.statements import prove_statements
from certify.syntax import InputError, load_bundled, load_text, parse_claim, parse_term
from certify.syntax.printing import show

START = """
statistic length = sum(b: 1)
statistic height = sum(b: b)
family S = tuples(e: abs(e) >= 2) size sum(e: abs(e))
family P = tuples(e: e >= 2) size sum(e: e)
constant n = 3
statistic one = 1
"""
SCOPE = [load_bundled("two_bridge"), load_text(START)]
ENTRIES = [entry for entry in range(-11, 12) if abs(entry) >= 2]


def fraction(entries):
    value = Fraction(0)
    for entry in reversed(entries):
        value = 1 / (entry - value)
    return value % 1


@pytest.fixture(scope="module")
def relatives():
    """By plain search. A relative of these tuples has a denominator of at most 8."""
    tuples = [(2,), (3,), (-4,), (2, 2), (2, -2), (2, 3), (-3, 2), (2, 2, 2), (3, 3), (2, 3, 2)]
    known = {fraction(t): [] for t in tuples}
    level = [()]
    while level := [
        longer
        for longer in ((entry, *t) for entry, t in product(ENTRIES, level))
        if fraction(longer).denominator <= 8
    ]:
        for t in level:
            known.get(fraction(t), []).append(t)
    return {t: known[fraction(t)] for t in tuples}


def verdicts(claims):
    (result,) = prove_statements([parse_claim(claims, SCOPE)])
    return [claim.verdict for claim in result.claims]


# X is `each(height, ...)`. The function has the height h of the tuple, and x of one relative.
FORMS = {
    "X in {6, -4}": lambda h, x: x in (6, -4),
    "X in {6}": lambda h, x: x == 6,
    "X not in {-4}": lambda h, x: x != -4,
    "X not in {height - 10, 3}": lambda h, x: x not in (h - 10, 3),
    "X in {-4, -2, ..., 6}": lambda h, x: x in range(-4, 7, 2),
    "X not in {-5, ..., -4}": lambda h, x: x not in (-5, -4),
    "height in {X, 6}": lambda h, x: h in (x, 6),
    "height - 10 not in {X, 0}": lambda h, x: h - 10 not in (x, 0),
    "X even": lambda h, x: x % 2 == 0,
    "X ≡ 1 (mod 5)": lambda h, x: x % 5 == 1,
    "X ≡ height (mod 5)": lambda h, x: (x - h) % 5 == 0,
    "height + 1 ≢ X (mod 3)": lambda h, x: (x - h - 1) % 3 != 0,
    "-4 <= X <= height": lambda h, x: -4 <= x <= h,
    "2*X - 1 < height + n": lambda h, x: 2 * x - 1 < h + 3,
    "abs(X) in {4, 6}": lambda h, x: abs(x) in (4, 6),
}
for op in ("==", "!=", "<", "<=", ">", ">="):
    for sides in ("abs(H - 1) ? X", "abs(X) ? 4", "abs(X) ? abs(H)", "X ? abs(H)", "2 ? abs(X)"):
        text = sides.replace("?", op)
        FORMS[text.replace("H", "height")] = eval(f"lambda H, X: {text}")


@pytest.mark.parametrize("form", FORMS)
def test_each_covers_the_whole_comparison(form, relatives):
    term = parse_term(form.replace("X", "each(height, same_value_mod_1(S))"), "property", SCOPE)
    for t, others in relatives.items():
        assert measure(bare(term), t) == all(FORMS[form](sum(t), sum(u)) for u in others), t


def test_the_prover_keeps_that_scope():
    each = "each(length, same_value_mod_1(S))"
    claims = [f"{each} not in {{1}}", f"not (abs(2) != {each})", f"{each} in {{1, 3}}"]
    text = "; ".join(f"{claim} on S{{2 2 2}}(6)" for claim in [*claims, f"abs(2) != {each}"])
    assert verdicts(text) == ["refuted", "refuted", "proved", "proved"]


def test_a_definition_may_be_called_each():
    module = load_text("statistic each = sum(b: b)")
    term = parse_term("if each(1, 2) in {3, 4} then 1 else 0", "number", [module])
    assert term is parse_term(
        "if each(1, 2) == 3 or each(1, 2) == 4 then 1 else 0", "number", [module]
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("X in {length, 1} on S(c)", "only constants"),
        ("X - length <= 0 on S(c)", "only constants"),
        ("X + c <= 0 on S(c)", "only constants"),
        ("X + X <= 0 on S(c)", "only one `each`"),
        ("length in {X, X + 1} on S(c)", "only one `each`"),
        (r"\lfloor 2/3 \rceil = 0", "do not match"),
        ("⌈2/3⌋ = 0", "do not match"),
        (r"\lfloor 2/3) = 0", "do not match"),
        (r"(2/3 \rfloor = 0", "do not match"),
        (r"\lfloor (1 \rfloor + 2) = 3", "do not match"),
        (r"\frac{1) + (2}{3} = 1", "do not match"),
        ("2^{1) + (3} = 5", "do not match"),
        ("|K(c)| = 0 for c = 3–5", "a dash between numbers"),
        ("|K(c)| = 0 for c = 3 – 5", "a dash between numbers"),
        ("|K(c)| = 0 for c = 3--5", "a dash between numbers"),
        ("|K(c)| = 0 for c in {1, 3‒5}", "a dash between numbers"),
        ("|K(3–5)| = 0", "a dash between numbers"),
        ("binomial(c, n) = 1 for c >= 3, all n <= c", "`n` has a fixed value"),
        ("binomial(c, n) = 1 for c >= 3, every 0 <= n <= c", "`n` has a fixed value"),
        ("binomial(c, d) = 1 for d = 2, integers d <= c", "`d` has a fixed value"),
        ("d = 1 for c >= 0, integer d = c/2", "does not restrict"),
    ],
)
def test_text_that_would_be_misread(text, cause):
    with pytest.raises(InputError) as caught:
        parse_claim(text.replace("X", "each(length, same_value(S))"), SCOPE)
    assert cause in caught.value.cause


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        (r"\lfloor \lceil (c)/2 \rceil/2 \rfloor = 0", "floor(ceil(c/2)/2) = 0"),
        ("5–3 = c–2 for c = 5–3  # 3–5", "5-3 = c-2 for c = 5-3"),
        ("1 = 1–2^c", "1 = 1-2^c"),
        ("c = 1 for all c >= n", "c = 1 for c >= n"),
        ("c = 1 for all n <= c <= 9", "c = 1 for n <= c <= 9"),
    ],
)
def test_its_neighbours_are_read(text, plain):
    assert parse_claim(text, SCOPE).steps is parse_claim(plain, SCOPE).steps


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("binomial(c, n) >= 1 for 0 <= n <= c", "`n` has a fixed value"),
        ("sum(j from 0 to c: j(c - j)) = 1", "for a product write `j*(...)`"),
    ],
)
def test_a_likely_misreading_gets_a_warning(text, warning):
    (source,) = parse_claim(text, SCOPE).sources
    assert warning in source.warnings[0]


@pytest.mark.parametrize("name", ["k", "b", "c", "x", "p"])
def test_a_binomial_of_a_register_does_not_depend_on_its_name(name):
    fold = f"(fold {name} = 8 step e: {name}/2 value binomial({name}, 2))"
    assert verdicts(f"{fold}(2) = 6; {fold}(2, 2, 2, 2) = 0") == ["proved", "unknown"]


def test_a_selection_is_not_confused_by_the_names_of_a_pair():
    text = "|(P where count(k, b: k < b) == k)(3)| = delta(k, 0) for c = 3, 0 <= k <= 2"
    assert verdicts(text) == ["proved"]


@pytest.mark.parametrize(
    "text",
    [
        "7 ≡ 1 (mod (2 + 1))",
        "7 = 1 mod (3)",
        "7 ≡ 1 (mod |P(5)|)",
        "7 ≡ 1 (mod if 1 < 2 then 3 else 4)",
        "length ≡ 0 (mod count(_)) on P{2 2}(4)",
        "one . reverse = 1 on P(c)",
        "binomial(c, length(1, 1)) = c*(c-1)/2 for c <= 9",
        "|(P where length > rootsum(x: x - 1, c))(c)| = 0 for c <= 9",
        "table (if contains(2) then 1 else 1) of reverse on P(c) { otherwise: 0 }",
    ],
)
def test_text_with_a_meaning_is_read_and_printed(text):
    (step,) = parse_claim(text, SCOPE).steps
    (again,) = parse_claim(show(step, "step"), SCOPE).steps
    assert bare(again) is bare(step)
    assert verdicts(text) == ["proved"]


def test_a_sequence_may_be_called_mod():
    scope = [load_text("sequence mod(n) = n")]
    (step,) = parse_claim("1 = mod(mod(1))", scope).steps
    assert show(step, "step") == "1 = mod(mod(1))"
