"""A statistic is taken only at tuples of the family that it is meant for."""

import json
from pathlib import Path

import pytest

from certify.cli import main
from certify.syntax import InputError, load_bundled, load_text, parse_measured, parse_term
from certify.syntax.errors import InputWarning

BUNDLED = load_bundled("neighbours")
STRICT = """
statistic genus on AllEvenKnots = length / 2
statistic w on Positive = w
statistic z on Positive = z
statistic crossings on (tuples(e: abs(e) >= 2) size sum(e: abs(e))) = crossings
property wide on Positive = wide
"""
SCOPE = [load_text(STRICT, imports=[BUNDLED])]
RELEASED = Path(__file__).parents[1] / "data" / "released-z.proof"
START = """
family Evens = tuples(x: x != 0 and x % 2 < 1) size crossings where length % 2 == 0
statistic twice = 2*genus
property high = twice >= 4
statistic halves on KP = length/2
map drop = (..., b) -> (...)
map drop2 = (..., a, b) -> (...)
map lower = (..., b) -> (..., b-1)
"""


def read(text):
    definitions, _, claims = text.rpartition("---")
    return load_text(f"{START}{definitions}\nlemma it {{ {claims} }}", imports=SCOPE)


def warnings_of(module):
    return [text for source in module.statements[-1].sources for text in source.warnings]


@pytest.mark.parametrize(
    "text",
    [
        "mean(genus, EvenKnots(c)) = 1",
        "mean(twice, KE(c)) = 1",
        "total(genus, Evens(c)) = 1",
        "total(braid, AllEvenLinks(c)) = 1",
        "genus(2, -4) = 1",
        "high on (AllEven where length == 4)(c)",
        "genus >= 1 on AllEven(3)",
        "|(AllEven where knot and genus == 1)(c)| = 1",
        "|(AllEven where genus == 1 where knot)(c)| = 1",
        "genus >= 1 or not knot on AllEven(c)",
        "genus = 1 + genus . drop2 on AllEvenKnots(c)",
        "genus . drop >= 0 on AllEvenLinks(c)",
        "genus . drop . drop >= 0 on KE(c)",
        "w . lower >= 0 on K[>=3](c)",
        "w . lower >= 0 on (K where length == 1)(c)",
        "w . lower >= 0 on Positive{_}(c) for c >= 3",
        "w . p2 >= 0 on KP[>=3 2](c)",
        "w >= 1 on (Conway where not contains(1))(c)",
        "table w of lower on K(c) { [3]: 0 }",
        "halves >= 0 on KP[2](c)",
        "mean(genus, AllEven(j(3))) = 1",
        "mean(genus, AllEven(c)) = 1 for 3 <= c <= 4, c^2 < 10",
        "(if knot and genus == 1 then 1 else 0) . drop >= 0 on AllEven(c)",
        "(if not knot or genus == 1 then 1 else 0) . drop . drop >= 0 on AllEven(c)",
        "(if knot then genus else 0) . drop >= 0 on AllEven(c)",
        "halves >= 0 on K{2 2}(c) for c <= 9",
        "statistic genus = length / 2 --- mean(genus, Knots(c)) = 1",
    ],
)
def test_a_use_within_the_family(text):
    assert warnings_of(read(text)) == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("mean(genus, Knots(c)) = c/4", "at (3) of `Knots`; did you mean `EvenKnots`?"),
        ("mean(twice, K(c)) = 1", "`twice` uses `genus`, which is meant for `AllEvenKnots`"),
        ("high on AllEven(c)", "at (2) of `AllEven`"),
        ("variance(w - z, KnotsUpToMirror(c)) = 1", "`w` is meant for `Positive`"),
        ("wide on KE(c)", "`wide` is meant for `Positive`"),
        ("total(crossings, Conway(c)) = 1", "`crossings` is meant for"),
        ("mean(genus, Knots(c)) = 3/4 for c = 3, c^2 > 1", "is taken at (3)"),
        ("mean(genus, Knots(c)) = 3/4 for c >= 0, c^2 > 900", "is taken at (31)"),
        ("mean(genus, Knots(j(3))) = 3/4", "is taken at (3)"),
        ("mean(genus, Knots(2^c + 1)) = 3/4 for c >= 5", "is taken at (33)"),
        ("total(genus, (K where Gamma == 1)(3)) = 3/2", "may be taken at (3)"),
        ("(if knot and genus == 1 then 1 else 0) . negate >= 0 on K(c)", "the image of"),
        ("(if length >= 1 and knot and genus == 1 then 1 else 0) . drop = 1 on K(c)", "image of"),
        ("(if ends(2) or w == 1 then 1 else 0) . lower >= 0 on K[2](c)", "the image of"),
        ("(if ends(1) and w == 1 then 1 else 0) . lower >= 0 on K(c)", "the image of"),
        ("(if ends(2) then w . lower else 0) . lower >= 0 on K[3](c)", "the image of"),
        ("statistic s usually on KE = genus --- s >= 0 on K(c)", "`s` uses `genus`"),
        ("genus(2, 3) = 1", "at (2, 3)"),
        ("(genus . drop)(2, 2) = 1", "at (2), the image of (2, 2)"),
        ("genus >= 0 on AllEven(4)", "`genus` is meant for"),
        ("genus . drop >= 0 on KE(c)", "the image of"),
        ("w . lower >= 0 on K(c)", "at (2, 1), the image of (2, 2) of `K`"),
        ("w . lower . f1 >= 0 on K[2 2 2](c)", "the image of"),
        ("w . negate = 0 on KP(c)", "at (-2, -2)"),
        ("w . map { (..., b) -> (..., 2*b - 3) } >= 1 on K(c)", "at (2, 1)"),
        ("table w of lower on K(c) { [3]: 0  otherwise: 0 }", "the image of"),
        ("table genus of f1 on K[2 2](c) { otherwise: 1 }", "`genus` is meant for"),
        ("|(AllEven where genus == 1)(c)| = 1", "`genus` is meant for"),
        ("|(AllEven where knot or genus == 1)(c)| = 1", "`genus` is meant for"),
        ("|(AllEven where high and genus == 2)(c)| = 1", "is meant for"),
        ("partition K(c) into (K where high)[2](c)", "`high` uses `genus`"),
        ("halves >= 0 on K(c)", "`halves` is meant for `KP`"),
        ("halves >= 0 on LP(c)", "`halves` is meant for `KP`"),
        ("total(sum(b: genus(3)), K(c)) = 1", "at (3)"),
        ("c = c for c >= genus(3)", "at (3)"),
        ("sequence s(n) = total(genus, K(n)) --- 1 = 1", "`genus` is meant for"),
        ("family F = K where high --- 1 = 1", "`high` uses `genus`"),
        ("family F = tuples(b: b >= 1) size sum(b: b) + w --- 1 = 1", "`w` is meant for"),
        ("statistic s on AllEven = genus --- 1 = 1", "`genus` is meant for"),
        ("statistic s on KE = genus --- s >= 0 on AllEvenKnots(c)", "`s` is meant for `KE`"),
        ("statistic genus = twice/2 --- genus >= 0 on K(c)", "`genus` is meant for"),
        ("invariant G on K --- G = 1 on L(c)", "`G` is meant for `K`"),
        ("induction Gamma = genus on Positive(c) from 3.8", "`genus` is meant for"),
        (r"notation \bar g = genus --- \bar g >= 0 on K(c)", r"`\bar g` uses `genus`"),
        ("constant a on K = 1 --- 1 = 1", "only a statistic, a property or an invariant"),
    ],
)
def test_a_use_outside_the_family(text, cause):
    with pytest.raises(InputError) as caught:
        read(text)
    assert cause in caught.value.cause


def test_the_family_is_no_part_of_the_term():
    plain = load_text("statistic genus = length / 2", imports=SCOPE)
    assert parse_term("genus", "statistic", [plain]) is parse_term("genus", "statistic", SCOPE)


def test_texts_that_are_given_apart_are_checked_together():
    statistic, members, function = parse_measured("z", "K(c)", SCOPE, "f2")
    assert (statistic.name, members.family.name, function.name) == ("z", "K", "f2")
    with pytest.raises(InputError, match="`genus` is meant for"):
        parse_measured("genus", "K(6)", SCOPE)
    with pytest.raises(InputError, match="the image of"):
        parse_measured("z", "K(c)", SCOPE, "negate")
    with pytest.raises(InputError, match="`genus` is meant for"):
        parse_term("mean(genus, Knots(c))", "number", SCOPE)


@pytest.mark.parametrize(
    "text",
    [
        "mean(genus, AllEven(c)) = 1 for c >= 3, 2^c < 9",
        "w . map { (..., b) -> (..., 2*b) } >= 1 on K(c)",
        "halves >= 0 on K{2 2}(c)",
        "statistic s on (K where Gamma == 1) = 1 --- s = 1 on K(c)",
    ],
)
def test_a_use_that_cannot_be_checked_says_so(text):
    (warning,) = warnings_of(read(text))
    assert "could not be checked" in warning


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("lemma it { w = z on KE(c) }", ["w", "z"]),
        ("lemma it { 0 <= 1 <= total(z, KE(c)) <= 2; 1 = 1 }", ["z", "z"]),
        ("family F = KE where z == 0  lemma it { |F[2](c)| = 1 }", ["z"]),
        ("statistic s on KE = z  lemma it { s = 0 on KE(c) }", ["z"]),
        ("lemma it { genus = braid on K(c) }", ["genus", "braid"]),
        ("lemma it { crossings = 1 on Conway(c); wide on KE(c) }", ["crossings", "wide"]),
    ],
)
def test_names_that_were_released_with_no_family_only_warn(text, names):
    warnings = warnings_of(load_text(text, imports=[BUNDLED]))
    assert [warning.partition(" is meant for ")[0] for warning in warnings] == [
        f"`{name}`" for name in names
    ]


def test_a_later_bundled_name_is_refused():
    with pytest.raises(InputError, match="`determinant` is meant for"):
        load_text("import determinants  lemma it { determinant = 1 on KE(c) }")


def test_an_expression_gets_its_warning_too(capsys):
    with pytest.warns(InputWarning, match="`z` is meant for"):
        parse_measured("z", "KE(c)", [BUNDLED])
    assert main(["values", "total(z, KE(c))", "--to", "3"]) == 0
    assert "warning: `z` is meant for" in capsys.readouterr().err


def test_a_released_file_is_proved_with_a_warning(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["check", str(RELEASED)]) == 0
    assert "warning: `z` is meant for `Positive`" in capsys.readouterr().out
    assert main(["check", str(RELEASED), "--json"]) == 0
    (claim,) = json.loads(capsys.readouterr().out)["statements"][0]["claims"]
    assert claim["verdict"] == "proved" and "is meant for" in claim["warnings"][0]
    assert main(["report", str(RELEASED)]) == 0
    assert "is meant for" in (tmp_path / "report.html").read_text()
