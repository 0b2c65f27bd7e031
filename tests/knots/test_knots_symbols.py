"""Conway's, Montesinos and pretzel symbols, and the codes of other programs."""

from fractions import Fraction
from itertools import product
from math import gcd, prod
from random import Random

import pd_diagrams as diagrams
import pytest
import spherogram
from hypothesis import given, settings
from hypothesis import strategies as st

import certify
from certify.knots import NotationError, calculate, describe


def answer(text, notation=None):
    return calculate(text, notation).as_json()


def determinant(diagram):
    """Of the matrix of colourings, by elimination."""
    pd = diagram.pd_code()
    arc = {edge: {edge} for row in pd for edge in row}
    for _, over, _, other in pd:
        arc |= dict.fromkeys(joined := arc[over] | arc[other], joined)
    arcs = sorted(set(map(min, arc.values())))
    if diagram.pieces > 1 or len(arcs) > len(pd):  # a component lifts off
        return 0
    rows = [
        [Fraction(2 * (k in arc[b]) - (k in arc[a]) - (k in arc[c])) for k in arcs[1:]]
        for a, b, c, _ in pd[1:]
    ]
    result = 1
    while rows:
        pivot = max(rows, key=lambda row: abs(row[0]))
        if not (result := result * pivot[0]):
            return 0
        rows.remove(pivot)
        rows = [[x - r[0] / pivot[0] * y for x, y in zip(r, pivot, strict=True)][1:] for r in rows]
    return abs(result)


@pytest.mark.parametrize(
    ("text", "notation"),
    [
        ("[3;3;2]", None),
        ("3;3;2", None),
        ("3,3,2", "conway"),
        ("(3,3)0,2", "conway"),  # a 0 after a tangle inverts it
        ("P(3,3,2)", None),
        ("$P(3, 3, 2)$.", None),
        ("Pretzel[3;3;2]", None),
        ("(3,3,2)", "pretzel"),
        ("K(1/3;1/3;1/2)", None),
        (r"M(\frac13, \frac13, \frac12)", None),
        ("K(4/3,2/6,1/-2)", None),
        ("1/3;1/3;1/2", "montesinos"),
    ],
)
def test_ways_to_write_8_5(text, notation):
    result = calculate(text, notation)
    assert result.as_json()["crossings"] == 8 and result.as_json()["crosscap"] == 2
    assert determinant(result.study.diagram) == 21


@pytest.mark.parametrize(
    ("text", "crossings", "det"),
    [
        ("[(3,2)(3,2)]", 10, 61),
        ("(3,2)(21,2)", 10, 71),
        ("[3,3,2+]", 9, 39),
        ("21,21,2+", 9, 51),
        ("[3,3,2-]", 8, 3),
        ("(3,2)-(3,2)", 10, 11),
        ("[2 1 1;-2 1 1;2]", 10, 25),
    ],
)
def test_conways_commas(text, crossings, det):
    diagram = calculate(text).study.diagram
    assert (diagram.crossings, determinant(diagram)) == (crossings, det)


def test_commas_in_square_brackets_stay_those_of_a_continued_fraction():
    for notation in (None, "conway"):
        result = answer("[3,3,2]", notation)
        assert result["fraction"] == "7/23" and "[3;3;2]" in result["notes"][0]
    assert answer("[5,2]", "conway")["name"] == "7_2"
    assert answer("[5;2]", "two-bridge")["name"] == "4_1"


def test_the_determinant_of_a_montesinos_link():
    random = Random(1)
    for _ in range(150):
        parts = [Fraction(random.randint(-5, 5), random.randint(1, 4)) for _ in range(4)]
        parts = parts[: random.randint(2, 4)]
        symbol = ";".join(f"{part.numerator}/{part.denominator}" for part in parts)
        expected = abs(sum(parts)) * prod(part.denominator for part in parts)
        assert determinant(calculate(f"K({symbol})").study.diagram) == expected, symbol


def test_a_pretzel_link_with_no_long_columns_is_its_continued_fraction():
    """P(a,1,b) is C(a,1,b) and P(a,b) is T(2,a+b), with the handedness of KnotInfo's 3_1."""
    for a, b in product(range(-4, 5), repeat=2):
        if a * b and abs(a * b + a + b) > 1:
            link, expected = calculate(f"P({a},1,{b})").link, describe(f"C({a},1,{b})")
            assert expected.q == link.q and expected.p in (link.p, pow(link.p, -1, link.q))
        if abs(a + b) > 1 and a * b:
            assert answer(f"P({a},{b})")["fraction"] == answer(f"T(2,{a + b})")["fraction"]


@pytest.mark.parametrize(
    ("text", "components", "crossings"),
    [("P(1)", 1, 0), ("P(2,-2)", 2, 0), ("P(0,3,3)", 1, 6), ("P(0,0)", 2, 0), ("P(2,2,2)", 3, 6)],
)
def test_degenerate_symbols(text, components, crossings):
    assert (answer(text)["components"], answer(text)["crossings"]) == (components, crossings)


@pytest.mark.parametrize(
    ("text", "fraction"),
    [
        ("1+c,2-c,3+c,1-c,2+c,3-c", "1/3"),
        ("1+a, 2-a, 3+a, 1-a, 2+a, 3-a", "2/3"),
        ("1+c,2-c,3+c,4-c 1-c,2+c,3-c,4+c", "1/4"),
        ("[[[1,-2,3,-1,2,-3]],[1,1,1]]", "1/3"),
        ("[[[1, -2, 3, -1, 2, -3]], [-1, -1, -1]]", "2/3"),
        ("Gauss[{1,2},{1,2}]", "1/2"),
        ("{1;-2;1;-2}", "2/5"),
        ("[[1;5;2;4];[3;1;4;6];[5;3;6;2]]", "1/3"),
        ("{2;{-1;-1;-1}}", "2/3"),
        ("L2a1{0}", "1/2"),
        ("L6a4{0;0}", None),
    ],
)
def test_codes_of_other_programs(text, fraction):
    assert answer(text)["fraction"] == fraction


def test_a_list_with_semicolons_says_how_it_was_read():
    assert "DT[4,6,2]" in calculate("[4;6;2]").warning
    assert "braid[1,-2,1,-2]" in calculate("{1;-2;1;-2}").warning
    assert answer("[4;6;2]", "dt")["name"] == "3_1"


def test_the_gauss_code_of_an_alternating_link_needs_no_signs():
    random = Random(2)
    for name in ("L5a1", "L6a4", "L8a21", "L9a54"):
        pd = calculate(name).study.diagram.pd_code()
        other, parts, seen = diagrams.other_ends(pd), [], set()
        for place in random.sample(sorted(other), len(other)):
            part = []
            while place not in seen:
                seen |= {place, (place[0], place[1] ^ 2)}
                part.append(place[0] + 1)
                place = other[place[0], place[1] ^ 2]
            parts += [part] * bool(part)
        for key in ("components", "crossings", "unoriented_genus", "crosscap"):
            assert answer(f"Gauss{parts}")[key] == answer(name)[key]


@pytest.mark.parametrize("q", range(3, 24))
def test_snappys_flip_bits_fix_the_mirror_image(q):
    for p in (p for p in range(1, q) if gcd(p, q) == 1):
        link = spherogram.RationalTangle(p, q).denominator_closure()
        expected = certify.knot(link).fraction
        code, flips = link.DT_code(flips=True)
        numeric = spherogram.DTcodec(code, flips).encode(alphabetical=False)
        for text in (link.DT_code(DT_alpha=True, flips=True), numeric):
            assert certify.knot(text).fraction == expected and "mirror" not in repr(answer(text))
        assert certify.knot((code, flips), notation="dt").fraction == expected


@pytest.mark.parametrize("text", ["DT[cacbca.111]", "DT[cacbca.11]"])
def test_flip_bits_that_fit_no_diagram_get_a_note(text):
    assert "were ignored" in answer(text)["notes"][0]


def test_letters_are_a_braid_if_they_skip_no_generator():
    assert answer("aBaB", "braid")["name"] == "4_1"
    assert answer("braid[acac]")["pieces"] == answer("[acac]", "braid")["pieces"] == 2
    for word in ("none", "Not Available", "bad", "x"):
        with pytest.raises(NotationError, match="is a word"):
            calculate(word, "braid")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[.2.20]", "polyhedral"),
        ("8*", "polyhedral"),
        ("2:2:2", "polyhedral"),
        ("0.27", "cannot read"),
        ("[5;2]", "b(5,2)"),
        ("[3;;2]", "a tangle is missing"),
        ("(3;2", "')' is missing"),
        ("3;2-1;2", "minus sign"),
        ("P(3,x)", "integers"),
        ("K(1;1/2;1/3)", "n/1"),
        ("K(0/0;1/2)", "no fraction"),
        ("P(3,3,99999999)", "30,000 crossings"),
        ("3,3,2", "[3;3;2]"),
        ("[[[1,-2,3,-1,2,-3]],[1,1]]", "a sign each"),
        ("[[[1,-2,3,-1,2,-3]],[1,1,-1]]", "with these signs"),
        ("1+c,2-c,3+c,1-a,2+c,3-c", "same sign"),
        ("Gauss[{1,2},{1}]", "crossing 2 once"),
        pytest.param("(" * 5000 + "3;2" + ")" * 5000, "too deeply", id="deep"),
    ],
)
def test_refusals_give_the_cause(text, cause):
    with pytest.raises(NotationError) as caught:
        calculate(text)
    assert cause in str(caught.value)


@settings(max_examples=300)
@given(
    st.sampled_from(["{}", "[{}]", "P({})", "K(1/2;{})", "({})(2,2)", "1+c,{}", "[[[{}]],[1]]"]),
    st.lists(st.sampled_from([*"0123(),;+- /.*c", "1,-1", "\x1b"]), max_size=8).map("".join),
    st.sampled_from([None, "conway", "pretzel", "montesinos", "two-bridge"]),
)
def test_any_text_gets_an_answer_or_a_message(frame, inside, notation):
    try:
        output = calculate(frame.format(inside), notation).as_text()
    except NotationError as error:
        output = str(error)
    assert output.isascii() and output.replace("\n", "").isprintable()
