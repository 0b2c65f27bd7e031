"""`certify distribution` and its API, against plain enumeration."""

import re
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from math import comb
from pathlib import Path
from random import Random
from xml.etree import ElementTree

import oracle
import pytest
import sympy
from cli_runner import certify as run
from cli_runner import modules_loaded
from generator.habits import read
from oracle.expressions import make
from oracle.meaning import statistics
from oracle.round_trip import expanded
from samples import Sample

import certify
from certify import c, k, x, y
from certify.kernel import limits
from certify.report.distributions import bars
from certify.search.distributions import Tally
from certify.syntax import parse_term

WIDER = Path(__file__).parents[1] / "data" / "wider.proof"
DEFINITIONS = """
family Compositions = tuples(a: a >= 1) size sum(a: a)
family Small = tuples(a: 1 <= a <= 2) size sum(a: a)
family Signs = tuples(a: abs(a) == 1) size length
"""


@pytest.fixture(scope="module")
def scope():
    return certify.load().define(DEFINITIONS)


def enumerated(scope, statistic, members, size):
    terms = parse_term(f"total({statistic}, {members})", "number", [scope._module])
    _, measure, over = expanded(terms)
    return Counter(statistics(measure, over, {"c": size}))


def test_random_statistics_have_the_counts_of_enumeration():
    by_series = 0
    for seed in range(30):
        sample = Sample(Random(seed))
        measure, over = sample.statistic, sample.over
        if seed % 5 == 0:
            classes = make("classes", over[1], make(read("reverse")))
            measure, over = read("sum(b: 1) / 2"), make("set", classes, over[2])
        with limits.metered(2_000_000):
            tally = Tally(sample.parsed(measure, "statistic"), sample.parsed(over, "set"))
        by_series += tally.table is not None
        for size in range(-3, sample.horizon(150)):
            try:
                meant = sample.meant(measure, "statistic"), sample.meant(over, "set")
                found = statistics(*meant, {"c": size})
            except oracle.Undefined:
                with pytest.raises(certify.Undecided):
                    tally.at(size)
            else:
                assert tally.at(size) == Counter(found), (seed, size)
    oracle.forget()
    assert by_series > 20


@pytest.mark.parametrize(
    ("statistic", "members", "has_formula", "law"),
    [
        ("length", "Compositions(c)", True, (c / 2, c / 4)),
        ("w - z", "Knots(c)", True, (c / 3, 2 * c / 27)),
        ("length", "Small(c)", True, ((5 + sympy.sqrt(5)) * c / 10, sympy.sqrt(5) * c / 25)),
        ("count(1)", "Compositions(c)", False, (c / 4, 5 * c / 16)),
        ("sum(a: a)", "Signs(c)", False, (0, c)),
        ("length/2", "K(2*c + 1)", False, (c / 2, c / 8)),
        ("length % 2", "K(c)", False, None),
    ],
)
def test_all_that_is_found_agrees_with_enumeration(scope, statistic, members, has_formula, law):
    found = scope.distribution(statistic, members)
    assert found.result.verdict == "proved" and (found.closed_form is not None) == has_formula
    top, bottom = sympy.fraction(sympy.together(found.generating_function))
    counts = {n: enumerated(scope, statistic, members, n) for n in range(6)}
    first = sum(m * x**n * y ** sympy.Rational(v) for n in counts for v, m in counts[n].items())
    rest = sympy.expand(first * bottom - top)
    assert all(rest.coeff(x, n) == 0 for n in counts)
    assert (
        found.at(5) == counts[5]
        and found.at(5).mean == found.mean.closed_form.subs(c, 5).simplify()
    )
    for value in range(5) if has_formula else ():
        assert found.closed_form.subs({c: 5, k: value}).doit() == counts[5][value]
    assert len(found.laws) == bool(law)
    for own in found.laws:
        assert sympy.expand(own.mean - law[0]) == sympy.expand(own.variance - law[1]) == 0
    assert list(found.result.axioms) == ["quasi_powers"] * bool(law)


def test_the_source_is_a_theorem_for_a_proof_file(scope):
    assert scope.define(scope.distribution("length", "Compositions(c)").source).check()


def test_one_size_far_out(scope):
    found = scope.distribution("length", "Compositions(c)", at=600)
    assert found == {n: comb(599, n - 1) for n in range(1, 601)}
    assert (found.mean, found.variance) == (Fraction(601, 2), Fraction(599, 4))


def test_a_statistic_with_no_series_is_counted_at_one_size(scope):
    assert scope.distribution("w*z", "Knots(c)", at=9) == enumerated(scope, "w*z", "Knots(c)", 9)
    with pytest.raises(certify.Undecided, match="for one size"):
        scope.distribution("w*z", "Knots(c)")


def test_the_command_at_one_size():
    found = run("distribution", "w - z", "Knots(c)", "--at", 8, "--json")
    assert found.code == 0 and found.json["distribution"] == {"2": "7", "3": "11", "4": "3"}
    assert (found.json["mean"], found.json["axioms"]) == ("59/21", [])
    shown = run("distribution", "w - z", "Knots(c)", "--at", 8).out
    lengths = [len(bar) for bar in re.findall(r"#+", shown)]
    assert lengths == [round(50 * n / 11) for n in (7, 11, 3)]
    assert "the set is empty" in run("distribution", "w", "Knots(c)", "--at", 2).out
    assert r"$3$ & 11 \\" in run("distribution", "w - z", "Knots(8)", "--latex").out
    assert not {"sympy", "z3"} & modules_loaded("distribution", "w", "K(c)", "--at", 8)


def test_an_invariant_is_counted_from_the_axioms():
    found = run("distribution", "gamma", "Knots(c)", "--at", 7, "--with", "crosscap", "--json").json
    # The torus knot 7_1; 7_2 and 7_3; 7_4, which is wide, 7_5, 7_6 and 7_7. Each is chiral.
    assert found["distribution"] == {"1": "2", "2": "4", "3": "8"}
    assert found["axioms"] == ["spanning_surfaces"]


@pytest.mark.parametrize(
    ("words", "code", "cause"),
    [
        (["knot", "K(c)"], 2, "is a property"),
        (["w", "K"], 2, "give it a size"),
        (["w", "K(c)", "--at", "x"], 2, "--at"),
        (["w", "K(c/2)"], 3, "a multiple of c"),
        (["w", "(K where false)(c)"], 3, "empty"),
        (["w", "K(c)", "--at", 10**9], 3, "past the limit"),
        (["count(2 3)", "Knots(c)", "--at", 9], 3, "symmetry"),
    ],
)
def test_bad_input(words, code, cause, tmp_path):
    found = run("distribution", *words, "--out", tmp_path)
    assert found.code == code and cause in found.err


WITHOUT_LIBRARIES = """
import sys
sys.modules.update(z3=None, sympy=None, lark=None, mpmath=None)
from certify.cli import main
sys.exit(main())
"""


def verified(folder):
    command = [sys.executable, "-c", WITHOUT_LIBRARIES, "verify", folder, "--jobs=1"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def test_the_whole_command_writes_a_certificate_that_needs_no_library(tmp_path):
    found = run("distribution", "length", "Positive(c)", "--json", "--out", tmp_path).json
    assert found["table"]["5"] == {"1": "1", "2": "3", "3": "3", "4": "1"}
    assert found["closed_form"]["formula"] == "binomial(c - 2, k - 1)"
    assert [(law["mean"], law["variance"]) for law in found["limit_laws"]] == [("c/2", "c/4")]
    assert "quasi_powers" in verified(tmp_path)
    latex = run("distribution", "length", "Positive(c)", "--latex", "--out", tmp_path).out
    assert all(
        part in latex for part in (r"\binom{c - 2}{k - 1}", "5 &  & 1 & 3 & 3 & 1", "N(0, 1)")
    )


def test_the_wider_forms_are_proved_as_they_stand(tmp_path):
    found = run("check", WIDER, "--json", "--out", tmp_path, "--jobs", 1)
    assert (
        found.code == 0 and [own["verdict"] for own in found.json["statements"]] == ["proved"] * 6
    )
    assert "6 certificates accepted" in verified(tmp_path)


def test_the_built_in_axiom_can_be_looked_up():
    assert "Hwang" in run("show", "quasi_powers").out


def test_a_counterexample_names_both_variables_as_the_author_does(tmp_path):
    claim = "|(K where length == m)(n)| = 0 for n >= 3, m >= 2"
    assert "n = 3, m = 2: the left side is 1" in run("prove", claim, "--out", tmp_path).out
    [found] = run("prove", claim, "--json", "--out", tmp_path).json["statements"][0]["claims"]
    assert found["counterexample"] == {"c": 3, "k": 2, "left": "1", "right": "0"}


def heights(picture):
    rectangles = ElementTree.fromstring(picture).findall("{*}rect")
    return [float(bar.get("height")) for bar in rectangles]


def test_a_notebook_shows_the_histogram(scope):
    drawn = heights(scope.distribution("length", "Compositions(c)", at=5)._repr_svg_())
    assert [round(6 * height / max(drawn)) for height in drawn] == [1, 4, 6, 4, 1]
    page = scope.distribution("length", "Compositions(c)")._repr_html_()
    assert all(part in page for part in ("<svg", "<polyline", 'linethickness="0"', "quasi_powers"))


def test_the_report_draws_each_table_and_law(tmp_path):
    (tmp_path / "a.proof").write_text("""import two_bridge
    lemma table for 2 <= c <= 6, k >= 0 {
      |(Positive where length == k)(c)| = sum(n from 0 to c - 3: binomial(n, k - 2)) + delta(k, 1)
    }
    lemma law { limit distribution(w - z, Knots(c)) = normal(c/3, 2*c/27) }""")
    report = tmp_path / "a.html"
    assert run("report", tmp_path / "a.proof", "--output", report).code == 0
    page = report.read_text()
    table, law = re.findall(r"<svg xmlns.*?</svg>", page)
    assert [round(6 * h / max(heights(table))) for h in heights(table)] == [1, 4, 6, 4, 1]
    assert "<polyline" in law and "<polyline" not in table and "<munderover>" in page


def test_many_values_share_bars_and_thin_tails_are_left_out():
    counts = {Fraction(n, 2): comb(4000, n) for n in range(4001)}
    found = bars(counts)
    assert 30 < len(found) <= 60 and 0.998 < sum(share for _, _, share in found) < 1
    for low, high, share in found:
        assert share * 2**4000 == sum(m for value, m in counts.items() if low <= value <= high)
