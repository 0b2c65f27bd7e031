"""Each form of the language gives the term that docs/reference/language.md describes."""

import re
from pathlib import Path

import pytest

from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP, ONE, TRUE, ZERO, B, C, X
from certify.kernel.terms.schema import from_parts
from certify.kernel.terms.term import Term, Terms
from certify.syntax import bundled_index, bundled_names, load, load_bundled, load_text
from certify.syntax import parse_claim as read_claim
from certify.syntax import parse_term as read_term
from certify.syntax.printing.conventions import rational

DATA = Path(__file__).parents[1] / "data"
TWO_BRIDGE = [load_bundled("two_bridge")]


def build(shape):
    """A term from nested tuples (tagged terms) and lists (lists of terms)."""
    if type(shape) in (tuple, list):
        return from_parts(*map(build, shape))
    return shape


def term(text, sort="number"):
    return read_term(text, sort, TWO_BRIDGE)


def claims(text):
    return [claim for _, claim in read_claim(text, TWO_BRIDGE).claims()]


def defined(text, name, sort):
    found = read_term(name, sort, [load_text(f"import two_bridge\n{text}")])
    return found[2] if found[0] == "def" else found


def n(value):
    return lang.Int(value)


def entry(value):
    return lang.Entry(n(value))


def bound(op, value, variable=B):
    return lang.Cmp(op, variable, n(value))


def passing(op, value):
    return lang.Test(bound(op, value))


def var(name):
    return lang.Var(name)


K, L, KP = (term(name, "family") for name in ("K", "L", "KP"))
W, Z, KNOT = term("w", "statistic"), term("z", "statistic"), term("knot", "property")
F1, F2, J = term("f1", "map"), term("f2", "map"), term("j(c)")[1]
KC, LC = lang.Set(K, C), lang.Set(L, C)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 - 2 - 3", ("sub", ("sub", n(1), n(2)), n(3))),
        ("1 + 2*c", ("add", n(1), ("mul", n(2), C))),
        ("1/2*c", ("mul", ("div", n(1), n(2)), C)),
        ("c/2/3", ("div", ("div", C, n(2)), n(3))),
        ("2*c % 3", ("mod", ("mul", n(2), C), n(3))),
        ("c - 1 % 3", ("sub", C, ("mod", n(1), n(3)))),
        ("-2^c", ("neg", ("pow", n(2), C))),
        ("(-2)^c", ("pow", n(-2), C)),
        ("2^-c", ("pow", n(2), ("neg", C))),
        ("2^3^c", ("pow", n(2), ("pow", n(3), C))),
        ("2^c/3", ("div", ("pow", n(2), C), n(3))),
        ("2^c-1", ("sub", ("pow", n(2), C), n(1))),
        ("0.10", ("div", n(1), n(10))),
        ("|K(c)|", ("size", KC)),
        ("|c - |K(c)||", ("abs", ("sub", C, ("size", KC)))),
        ("total(w*z, K(c))", ("total", ("mul", W, Z), KC)),
        ("mean(w - z, L(c))", ("mean", ("sub", W, Z), LC)),
        ("variance(w^2, K(6))", ("variance", ("pow", W, n(2)), ("set", K, n(6)))),
        ("crossings(2, 3, -2)", ("at", term("crossings", "statistic"), [2, 3, -2])),
        ("(w - z)()", ("at", ("sub", W, Z), [])),
        ("j(c-2)", ("call", J, ("sub", C, n(2)))),
        ("delta(0, c % 3)", ("delta", ZERO, ("mod", C, n(3)))),
        ("floor(c)", ("sub", C, ("mod", C, ONE))),
        ("sqrt(-3) * root(2, 3)", ("mul", ("root", n(-3), 2), ("root", n(2), 3))),
        ("conj(abs(c))", ("conj", ("abs", C))),
        ("det([1, 2], [3, c])", ("sub", ("mul", n(1), C), ("mul", n(2), n(3)))),
        ("rootsum(y: y - 1, y^c)", ("rootsum", ("sub", X, ONE), ("pow", X, C))),
        ("if c > 1 then 2 else 3 + c", ("if", bound(">", 1, C), n(2), ("add", n(3), C))),
        ("1 + if c = 1 then 2 else 3", ("add", ONE, ("if", bound("==", 1, C), n(2), n(3)))),
    ],
)
def test_numbers(text, expected):
    assert term(text) is build(expected)


def test_a_larger_determinant_has_the_right_signs():
    from sympy import Matrix

    rows = [[2, 0, 1, 7], [1, 3, -1, 0], [0, 5, 4, 2], [6, 1, 0, -3]]
    assert rational(term(f"det({str(rows)[1:-1]})")) == Matrix(rows).det()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2 -4", [entry(2), entry(-4)]),
        ("2, -4,", [entry(2), entry(-4)]),
        ("322", [entry(322)]),
        (">=3 <=-1 >2 <0", [passing(">=", 3), passing("<=", -1), passing(">", 2), passing("<", 0)]),
        ("!=2 _ ...", [passing("!=", 2), ("test", TRUE), GAP]),
        ("(e: abs(e) == 4)", [("test", ("cmp", "==", ("abs", B), n(4)))]),
        ("3^[m>=1]", [("run", entry(3), "m", 0, 1)]),
        ("3^[m>1]", [("run", entry(3), "m", 0, 2)]),
        ("3^[m]", [("run", entry(3), "m", 0, 0)]),
        ("2 3^[5]", [entry(2), ("run", entry(3), None, 5, 0)]),
        ("-3^[n+1]", [("run", entry(-3), "n", 1, 0)]),
        ("3^[n-1, n>=2]", [("run", entry(3), "n", -1, 2)]),
        (">=3^[m]", [("run", passing(">=", 3), "m", 0, 0)]),
    ],
)
def test_patterns(text, expected):
    items = build(expected)
    assert term(f"K[{text}]", "family") is build(("select", K, ("ends", items)))
    assert term(f"K{{{text}}}", "family") is build(("select", K, ("whole", items)))
    assert term(f"count({text})", "statistic") is lang.Count(items)


@pytest.mark.parametrize(
    ("text", "sort", "expected"),
    [
        ("sum(e: e - 1)", "statistic", ("sum", ("sub", B, ONE))),
        ("2*w - z/3", "statistic", ("sub", ("mul", n(2), W), ("div", Z, n(3)))),
        ("w - z . f1", "statistic", ("sub", W, ("after", Z, F1))),
        ("w . f1 . f2", "statistic", ("after", ("after", W, F1), F2)),
        ("ends(2)", "property", ("match", [GAP, entry(2)])),
        ("starts(2)", "property", ("match", [entry(2), GAP])),
        ("contains(2)", "property", ("match", [GAP, entry(2), GAP])),
        ("matches(2)", "property", ("match", [entry(2)])),
        ("not knot and true", "property", ("and", ("not", KNOT), TRUE)),
        ("knot or knot and false", "property", ("or", KNOT, ("and", KNOT, ("not", TRUE)))),
        ("not w == z", "property", ("not", ("cmp", "==", W, Z))),
        ("1 <= z < w", "property", ("and", ("cmp", "<=", ONE, Z), ("cmp", "<", Z, W))),
        (
            "fold (p, q) = (0, 1) mod 2 step e: (q, e*p) accept q == 1",
            "property",
            (
                *("fold", [var("p"), var("q")], [0, 1], 2, var("e")),
                *([var("q"), ("mul", var("e"), var("p"))], bound("==", 1, var("q"))),
            ),
        ),
        ("tuples(e: e > 0) size sum(b: b)", "family", ("tuples", bound(">", 0), ("sum", B))),
        ("K where knot where z > 0", "family", ("where", ("where", K, KNOT), bound(">", 0, Z))),
        ("palindromes(L)", "family", ("palindromes", L)),
        ("K up to reverse, negate", "family", ("classes", K, [("reverse",), ("negate",)])),
        (
            "K up to reverse . negate",
            "family",
            ("classes", K, [("compose", ("reverse",), ("negate",))]),
        ),
        ("KP[2](c-2)", "set", ("set", ("select", KP, ("ends", [entry(2)])), ("sub", C, n(2)))),
        ("f1 . f2", "map", ("compose", F1, F2)),
        ("f1 | f2", "map", ("cases", [F1[2][1][0], F2[2][1][0]])),
        (
            "(..., 2, 2) -> (...)",
            "map",
            ("cases", [("case", [GAP, entry(2), entry(2)], [GAP], TRUE)]),
        ),
    ],
)
def test_other_sorts(text, sort, expected):
    assert term(text, sort) is build(expected)


@pytest.mark.parametrize("between", ["\n", "\n     ", "; ", ", ", " "])
def test_a_map_of_several_cases(between):
    first = "(b, ..., 3^[m>=1]) -> (..., (b-1)^[m+1]) if b >= m"
    run = ("run", ("entry", ("sub", B, ONE)), "m", 1, 0)
    left = [("entry", B), GAP, ("run", entry(3), "m", 0, 1)]
    cases = [
        ("case", left, [GAP, run], ("cmp", ">=", B, var("m"))),
        ("case", [passing(">=", 3)], [], TRUE),
    ]
    assert defined(f"map f {{ {first}{between}(>=3) -> () }}", "f", "map") is build(
        ("cases", cases)
    )


def test_sequences_constants_and_invariants():
    assert defined("sequence a(k) = 2^k", "a(0)", "number")[1][2] is build(
        ("formula", ("pow", n(2), C))
    )
    rule = ("add", ("previous", 1), ("mul", C, ("previous", 2)))
    text = "sequence a(n) = a(n-1) + n*a(n-2) from a(-1) = 4, a(0) = 10"
    assert defined(text, "a(0)", "number")[1][2] is build(("recurrence", rule, -1, [n(4), n(10)]))
    assert defined("constant α = sqrt(2)", "α", "number") is lang.Root(n(2), 2)
    assert defined("invariant Gamma", "Gamma", "statistic") is lang.Opaque("Gamma")


def ends(*items):
    return build(("ends", list(items)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("partition K(c) into K(c), L(c)", ("partition", KC, [KC, LC])),
        ("K(c) = K(c) + L(c)", ("partition", KC, [KC, LC])),
        ("bijection f1: K(c) -> K(c) + L(c) + K(c)", ("bijection", F1, KC, [KC, LC, KC])),
        ("inverse f2 of f1: K(c) -> L(c)", ("inverse", F2, F1, KC, LC)),
        ("knot on K(c)", ("every", KNOT, KC)),
        ("w = z . f1 on K(c)", ("every", ("cmp", "==", W, ("after", Z, F1)), KC)),
        ("K(c) = {(2, 3), (5), ()}", ("listing", KC, [("tuple", t) for t in ([2, 3], [5], [])])),
        ("K(c) = {}", ("compare", "==", ("size", KC), ZERO)),
        ("f1(3, 2, 2) = (3)", ("sends", F1, ("tuple", [3, 2, 2]), ("tuple", [3]))),
        ("(f1 . f2)(3, 2) = ()", ("sends", ("compose", F1, F2), ("tuple", [3, 2]), ("tuple", []))),
        ("c != 1", ("compare", "!=", C, ONE)),
        ("sqrt(2) ~ -0.230 - 1.793i", ("near", ("root", n(2), 2), -230, -1793, 3)),
        ("limit 1/c = 0", ("limit", ("div", ONE, C), ZERO)),
        (
            "table w of f1 on K(c) { [2] -> [3^[m]]: 1  {2}: -1  otherwise: 0 }",
            (
                *("table", W, F1, KC),
                [
                    ("row", ends(entry(2)), ends(("run", entry(3), "m", 0, 0)), ONE),
                    ("row", ("whole", [entry(2)]), None, n(-1)),
                ],
                ZERO,
            ),
        ),
        (
            "table w of f1 on K(c) { [2]: 1 }",
            ("table", W, F1, KC, [("row", ends(entry(2)), None, ONE)], None),
        ),
    ],
)
def test_assertions(text, expected):
    assert claims(f"{text} for c >= 5") == [lang.Claim(bound(">=", 5, C), build(expected))]


ODD = lang.Cmp("==", lang.Mod(C, n(2)), ONE)
FROM_ZERO = bound(">=", 0, C)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 = 1", bound("==", 0, C)),
        ("c = c", FROM_ZERO),
        ("c = c for c = 7", bound("==", 7, C)),
        ("n = n for n = 7", bound("==", 7, C)),
        ("c = c for c > -3", bound(">", -3, C)),
        ("c = c for -3 <= c < 9", ("and", ("cmp", "<=", n(-3), C), bound("<", 9, C))),
        ("c = c for c <= 9", ("and", FROM_ZERO, bound("<=", 9, C))),
        ("c = c for c % 2 == 1", ("and", FROM_ZERO, ODD)),
        ("k = k for k >= 5, k % 2 = 1", ("and", bound(">=", 5, C), ODD)),
        ("d = d for d = c/2, d >= -1", bound(">=", -1, lang.Div(C, n(2)))),
        ("c = c for c == -1 or c == 2", ("or", bound("==", -1, C), bound("==", 2, C))),
    ],
)
def test_ranges(text, expected):
    assert claims(text)[0][1] is build(expected)


def test_a_chain_is_a_claim_for_each_link():
    written = read_claim("1 < c\n  = 2 # why\n  <= 3 for c >= 2", [])
    assert [claim for _, claim in written.claims()] == claims(
        "1 < c for c >= 2; c = 2 for c >= 2; 2 <= 3 for c >= 2"
    )
    assert [(s.text, s.line, s.column) for s in written.sources] == [
        ("1 < c for c >= 2", 1, 1),
        ("c = 2 for c >= 2", 1, 5),
        ("2 <= 3 for c >= 2", 2, 5),
    ]


def test_statements():
    module = load_text(
        """axiom lemma 3.8 "What it says" cite "A \\"book\\"" { 1 = 1 }
        axiom bare cite "B"
        omit remark 4.3 "Aside" because "It is a picture"
        theorem 4.10a "Two
           lines" uses 3.8, bare for c >= 5, d = c - 1 {
          d = 2 for c % 2 == 1
          refute c = 1
          erratum "p. 3" { corrected c = 3  printed c = 4 }
        }"""
    )
    assumed, bare, theorem = module.statements
    assert (assumed.kind, assumed.id, assumed.citation) == ("lemma", "3.8", 'A "book"')
    assert (bare.kind, bare.steps) == ("axiom", Terms())
    assert [(o.id, o.title, o.reason) for o in module.omitted] == [
        ("4.3", "Aside", "It is a picture")
    ]
    assert (theorem.id, theorem.title, theorem.line) == ("4.10a", "Two lines", 4)
    assert (theorem.citation, theorem.uses) == (None, (assumed, bare))
    assert list(theorem.claims()) == [
        ("prove", *claims("c - 1 = 2 for c >= 5, c % 2 == 1")),
        ("refute", *claims("c = 1 for c >= 5")),
        ("printed", *claims("c = 4 for c >= 5")),
        ("corrected", *claims("c = 3 for c >= 5")),
    ]
    assert [source.text.split()[2] for source in theorem.sources] == ["2", "1", "4", "3"]


def test_a_definition_keeps_its_place_and_its_comment():
    text = "# Apart.\n\n# One,\n#   two.\nconstant a = 1 +\n  2  # three\nconstant b = 4"
    (a,), (b,) = map(load_text(text, "f.proof").definitions.all, "ab")
    assert (a.file, a.line, a.comment) == ("f.proof", 5, "One,\n  two.")
    assert (a.text, b.text, b.comment) == ("constant a = 1 +\n  2  # three", "constant b = 4", "")


def test_an_induction_takes_the_rules_of_its_axioms():
    rule, theorem = load_text(
        """import two_bridge  invariant G
        axiom rule cite "x" { G = 1 + G . f1 on K[2 2](c);  G >= 0 on K(c);  G = 2*G on L(c) }
        theorem t { induction G = w - z on K(c) from rule }"""
    ).statements
    premises = [rule.steps[0][1]]
    expected = ("induction", ("opaque", "G"), ("sub", W, Z), KC, premises)
    assert theorem.steps[0][1] is lang.Claim(FROM_ZERO, build(expected))
    assert theorem.uses == (rule,)


def test_the_examples_lose_no_claim():
    counts = {
        name: {s.id: len(s.sources) for s in load(DATA / f"{name}.proof").statements}
        for name in ("tour", "false")
    }
    assert counts["false"] == dict.fromkeys(
        ("missing_row", "not_onto", "starts_too_early", "fails_late"), 1
    )
    assert counts["tour"] == {
        "bijections": 4,
        "tables": 1,
        "palindrome_table": 1,
        "counts": 5,
        "totals": 3,
        "average": 2,
    }


def test_the_tour_defines_what_two_bridge_does():
    tour = [load(DATA / "tour.proof")]
    for text in ("total(w - z, Knots(c))", "|KP(c)| + |L(c)| + |KE(c)| + j(c)", "(w . p2 . f2)(2)"):
        assert read_term(text, "number", tour) is term(text)
    table = tour[0].statements[2].steps[0][1][2]
    assert [(row[1][0], row[3][1]) for row in table[4]] == [("ends", 4), ("whole", 3), ("ends", 2)]


@pytest.mark.parametrize("name", bundled_names())
def test_a_bundled_file_means_the_same_as_a_users_copy(name):
    module = load_bundled(name)
    copy = load_text(Path(module.file).read_text(encoding="utf-8"))
    assert [s.steps for s in copy.statements] == [s.steps for s in module.statements]
    assert all(isinstance(s.steps, Term) for s in module.statements)


def test_the_index_lists_each_bundled_statement():
    loaded = [
        (statement.kind, statement.id, name)
        for name in bundled_names()
        for statement in (*load_bundled(name).statements, *load_bundled(name).omitted)
    ]
    assert sorted(bundled_index()) == sorted(loaded)


def test_the_reference_states_the_limits_in_force():
    from certify.kernel import limits as kernel
    from certify.syntax import limits

    page = (Path(__file__).parents[2] / "docs/reference/limits.md").read_text(encoding="utf-8")
    section = page.partition("## Proof files")[2].partition("\n## ")[0]
    stated = re.findall(r"\| ([\d,]+) \|$", section, re.MULTILINE)
    in_force = [value for name, value in vars(limits).items() if name.isupper()] + [kernel.NODES]
    assert sorted(int(value.replace(",", "")) for value in stated) == sorted(in_force)
