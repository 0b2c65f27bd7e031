"""A range holds the values that it names, all of it has an effect, and an added bound is shown."""

import pytest

from certify.kernel.meaning.evaluation import value
from certify.kernel.terms.rewriting import bare
from certify.syntax import InputError, load_bundled, load_text, parse_claim
from certify.syntax.printing import show

SCOPE = [load_bundled("two_bridge")]


def claim(text):
    ((_, found),) = parse_claim(text, SCOPE).claims()
    return found


def values(text):
    scope = bare(claim(text).scope)
    return [c for c in range(-12, 13) if value(scope, {"c": c})]


def cause(text):
    with pytest.raises(InputError) as caught:
        parse_claim(text, SCOPE)
    return caught.value.cause


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("for all c >= 10", [10, 11, 12]),
        ("for every integer c > 10", [11, 12]),
        (r"\forall c \ge 11", [11, 12]),
        ("for all -2 <= c < 1", [-2, -1, 0]),
        ("for all c", range(13)),
        ("for c even", range(0, 13, 2)),
        ("for c is odd", range(1, 13, 2)),
        ("for odd c", range(1, 13, 2)),
        ("for all odd c >= -3", range(-3, 13, 2)),
        ("for c >= 5 even", [6, 8, 10, 12]),
        ("for even 3 < c <= 8", [4, 6, 8]),
        ("for c even and c > 8 or c == 1", [1, 10, 12]),
        ("for d = (c - 1)/2, d odd", [3, 7, 11]),
        (r"for c \equiv 0 \pmod 2", range(0, 13, 2)),
        (r"for c \equiv -1 \pmod{12}", [11]),
        (r"for c \equiv 1 \pmod 10", [1, 11]),
        (r"for c \equiv 1 \bmod 4", [1, 5, 9]),
        (r"for c \equiv 1 \ (\bmod 4)", [1, 5, 9]),
        (r"for c \equiv 1 \ (\text{mod } 4)", [1, 5, 9]),
        (r"for c \not\equiv 0 \mod 3, c < 6", [1, 2, 4, 5]),
        ("for c ≡ 1 (mod 4)", [1, 5, 9]),
        ("for c ≡ 7 (mod 4)", [3, 7, 11]),
        ("for c ≢ 1 (mod 2)", range(0, 13, 2)),
        ("for c = 1 mod 4", [1, 5, 9]),
        ("for 3*c ≡ c + 2 (mod 8)", [1, 5, 9]),
        ("for c in {3, 5}", [3, 5]),
        ("for c in {-3, 2 + 3}", [-3, 5]),
        (r"for c \in \{3, 5, \dots, 9\}", [3, 5, 7, 9]),
        ("for c ∈ {-2, …, 1}", [-2, -1, 0, 1]),
        ("for c in {4, 7, ...}", [4, 7, 10]),
        ("for c < 5, c not in {1, 3}", [0, 2, 4]),
        ("for c % 5 in {1, 2}", [1, 2, 6, 7, 11, 12]),
        ("for c == -3 or c % 6 == 0, c >= -7", [-6, -3, 0, 6, 12]),
        ("for c != 0, c < 3", [1, 2]),
    ],
)
def test_the_values_of_a_range(words, expected):
    assert values(f"c = c {words}") == list(expected)
    assert claim(show(claim(f"c = c {words}"), "claim")).assertion is claim("c = c").assertion
    assert values(show(claim(f"c = c {words}"), "claim")) == list(expected)


@pytest.mark.parametrize(
    "words",
    [
        "c == -3 or c % 2 == 0",
        "c >= -5 or c even",
        "c < 0 or c > 5",
        "c <= -2",
        "c != -3",
        "not (c >= -1 and c odd)",
        "d = c + 4, d == 1 or d even",
        "c in {-1, 1} or c even",
        "all integers c",
        "every odd integer c <= 9",
    ],
)
def test_no_value_is_cut_off(words):
    assert "say where the range starts" in cause(f"c >= 0 for {words}")


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("c >= 0", "c >= 0 for c >= 0"),
        ("n >= 0 for n <= 9", "n >= 0 for n >= 0, n <= 9"),
        ("n >= 0 for all n", "n >= 0 for n >= 0"),
        ("d >= 0 for d = c/2", "d >= 0 for c >= 0, d = c/2"),
        ("w >= 1 on K(c) for odd c", "w >= 1 on K(c) for c >= 0, odd c"),
        ("c >= 0 for c >= 3", "c >= 0 for c >= 3"),
        ("|K(4)| = 2", "|K(4)| = 2"),
    ],
)
def test_an_added_bound_is_shown(text, shown):
    assert parse_claim(text, SCOPE).sources[0].text == shown
    assert claim(shown) is claim(text)


def test_an_induction_shows_its_bound():
    start = 'invariant G  axiom rule cite "x" { G = 0 on K(c) }'
    text = start + "lemma it uses rule { induction G = 0 on K(c) from rule %s }"
    statement = load_text(text % "", imports=SCOPE).statements[1]
    assert statement.sources[0].text.endswith("from rule for c >= 0")
    assert show(statement.steps, "step*").endswith("} for c >= 0")
    with pytest.raises(InputError, match="about all sizes"):
        load_text(text % "for c >= 3", imports=SCOPE)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("z == 0 on K(6) for length <= 2", "`length` is a statistic"),
        ("z == 0 on K(6) for length <= 2", "`(K where length <= 2)(6)`"),
        ("z == 0 on K[2](c-1) for length <= 2", "`(K[2] where length <= 2)(c-1)`"),
        ("z == 0 on K(c) for c >= 3, length even", "`(K where length even)(c)`"),
        ("|K(6)| = 2 for w == 1", "`(K where w == 1)(6)`"),
        ("z == 0 on Positive(6) for knot", "`(Positive where knot)(6)`"),
        ("z == 0 on Positive(c) for knot = 1", "`knot` is a property"),
        ("z == 0 on (L where not knot)(6) for knot == 0", "`knot` is a property"),
        ("length == 1 on K(6) for length <= 2", "to select tuples"),
        ("z == 0 on K(6) for lenght <= 2", "did you mean `length`?"),
        ("z == 0 on K(c) for lenght = 2", "does not use `lenght`"),
        ("total(sum(b: b), K(c)) = 0 for k = 3", "does not use `k`"),
        ("c = c for c >= 1, all n", "a range has one variable"),
        ("c = c for odd c >= n", "say what is odd"),
        ("c = c for c in {1, 2, 4, ...}", "equal steps"),
        ("c = c for c in {1, 3, ..., 8}", "equal steps"),
        ("c = c for c >= 1 (mod 4)", "a congruence is written"),
    ],
)
def test_a_condition_is_never_lost(text, expected):
    assert expected in cause(text)


def test_a_statements_range_has_to_serve_one_of_its_claims():
    load_text("lemma a for n >= 2, k = 2 { |K(4)| = k;  |K(n)| >= 0 }", imports=SCOPE)
    with pytest.raises(InputError, match="`length` is a statistic"):
        load_text("lemma a for length <= 2 { |K(length)| >= 0;  z == 0 on K(6) }", imports=SCOPE)


@pytest.mark.parametrize(
    ("words", "plain"),
    [("c in {5, 7}", "c == 5 or c == 7"), ("odd c", "c % 2 == 1"), ("c ≡ 1 (mod 2)", "c % 2 == 1")],
)
def test_an_idiom_before_a_block(words, plain):
    text = """lemma a for {0} {{
        table w of f1 on K(c) for {0} {{ [2 2]: 0 }}
        (c) = c for {0}
        (c) = 1 }}"""
    one, other = (load_text(text.format(w), imports=SCOPE).statements[0] for w in (words, plain))
    assert one.steps is other.steps and len(one.steps) == 3


def test_a_named_expression_may_hold_a_statistic():
    assert claim("t = 0 for t = total(w, K(c))") is claim("total(w, K(c)) = 0")


@pytest.mark.parametrize(
    "name", ["all", "even", "odd", "integer", "in", "is", "mod", "ceil", "binomial", "notation"]
)
def test_the_words_of_the_idioms_are_still_names(name):
    def steps(name):
        texts = [
            f"lemma a {{ j({name}) = {name} - 1 for {name} - 1 >= 2, {name}-1 < 9 }}",
            f"property {name} = knot\nlemma a {{ c = c for c >= 1\n{name} on K(c) }}",
            f"family {name} = K\nlemma a {{ 1 = 1\n{name}{{2}}(c) = {{}} {name}(3) = {{}} }}",
            f"sequence {name}(n) = n\nlemma a {{ 1 = 1\n{name}(c) = 2 }}",
            f"constant {name} = 3\nlemma a {{ 1 = 1\n{name} = |K[({name} 4)](c)| }}",
        ]
        return [bare(load_text(text, imports=SCOPE).statements[0].steps) for text in texts]

    assert steps(name) == steps("other")
