"""Continued fractions and invariants of one knot or link."""

import json
import subprocess
import sys
from fractions import Fraction
from math import gcd

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.knots import NotationError, describe
from certify.search.values import values
from certify.syntax import load_bundled, parse_term

SMALL = [(p, q) for q in range(2, 70) for p in range(1, q) if gcd(p, q) == 1]
INVARIANTS = ("components", "crossings", "unoriented_genus", "crosscap", "genus", "braid_index")


def written_out(runs):
    return [entry for entry, times in runs for _ in range(times)]


def evaluate(entries, sign):
    value = Fraction(0)
    for entry in reversed(entries):
        value = 1 / (entry + sign * value)
    return value


def invariants(text):
    found = describe(text).as_json()
    return {key: found[key] for key in INVARIANTS}


def test_the_papers_example():
    found = json.loads(json.dumps(describe("23/85").as_json()))
    assert "axioms" in found.pop("notes")[-1]
    assert found == {
        "name": None,
        "fraction": "23/85",
        "additive": [[3, 1], [1, 1], [2, 1], [3, 1], [2, 1]],
        "subtractive": [[4, 2], [2, 2], [3, 1]],
        "even": [[[-2, 3], [2, 1], [-4, 1], [-2, 1]]],
        "components": 1,
        "crossings": 11,
        "w": 4,
        "z": 0,
        "unoriented_genus": 4,
        "crosscap": 4,
        "genus": 3,
        "braid_index": 5,
        "signature": -4,
        "casson": 3,
        "linking_number": None,
    }


def test_each_form_has_its_shape_and_its_value():
    for p, q in SMALL:
        found = describe(f"{p}/{q}").as_json()
        additive, subtractive = written_out(found["additive"]), written_out(found["subtractive"])
        even = [written_out(form) for form in found["even"]]
        assert evaluate(additive, 1) == evaluate(subtractive, -1) == Fraction(p, q)
        assert min(additive) >= 1 and len(additive) % 2 == 1 and min(subtractive) >= 2
        assert found["crossings"] == sum(subtractive) - len(subtractive) + 1
        values = {evaluate(form, -1) for form in even}
        assert values <= {Fraction(p, q), Fraction(p - q, q)}
        assert len(values) == len(even) == found["components"]
        assert all(entry and entry % 2 == 0 for form in even for entry in form)


@pytest.mark.parametrize("name", ["w", "z", "crossings"])
def test_the_calculator_agrees_with_the_definitions_that_are_proved_about(name):
    scope = [load_bundled("two_bridge")]
    for p, q in SMALL[::7]:
        found = describe(f"{p}/{q}").as_json()
        entries = ", ".join(map(str, written_out(found["subtractive"])))
        assert values(parse_term(f"{name}({entries})", "number", scope), 0, 0) == {0: found[name]}


@settings(derandomize=True, deadline=None)
@given(st.integers(2, 10**60), st.integers(1, 10**60))
def test_invariants_ignore_reversal_and_mirror_image(q, p):
    p, q = Fraction(p % (q - 1) + 1, q).as_integer_ratio()
    expected = invariants(f"{p}/{q}")
    assert invariants(f"{pow(p, -1, q)}/{q}") == invariants(f"{q - p}/{q}") == expected


@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(-4, 4), st.integers(0, 12)), min_size=1), st.booleans())
def test_a_run_means_its_entries(runs, additive):
    def outcome(items):
        try:
            return describe(f"[5,{','.join([*items, '3'])}]_{'+' if additive else '-'}")
        except NotationError as error:
            return str(error)

    compact = outcome(f"{entry}^[{times}]" for entry, times in runs)
    assert compact == outcome(map(str, written_out(runs)))


@pytest.mark.parametrize(
    ("text", "unoriented_genus", "crosscap"),
    [("1/2", 1, 2), ("1/4", 1, 2), ("3/4", 1, 2), ("3/8", 2, 2), ("15/56", 3, 4), ("41/56", 3, 4)],
)
def test_links_use_both_even_forms(text, unoriented_genus, crosscap):
    found = describe(text).as_json()
    assert (found["unoriented_genus"], found["crosscap"]) == (unoriented_genus, crosscap)
    assert (found["components"], found["genus"], found["braid_index"]) == (2, None, None)
    assert "braid index" not in describe(text).as_text()


@pytest.mark.parametrize("q", [10**500 + 1, 10**500], ids=["knot", "link"])
def test_huge_torus_links_stay_short(q):
    for p, subtractive in ((1, [[q, 1]]), (q - 1, [[2, q - 1]])):
        link = describe(f"{p}/{q}")
        found = link.as_json()
        assert (found["subtractive"], found["crossings"]) == (subtractive, q)
        assert (found["unoriented_genus"], found["crosscap"]) == (1, 2 - q % 2)
        assert (found["genus"], found["braid_index"]) == ((q // 2, 2) if q % 2 else (None, None))
        assert max(len(json.dumps(found)), len(link.as_text())) < 6000


def test_a_fraction_with_thousands_of_digits():
    p, q = evaluate([4] * 4000, -1).as_integer_ratio()
    assert q > 10**2000
    assert invariants(f"{p}/{q}") == {
        "components": 1,
        "crossings": 12001,
        "unoriented_genus": 4000,
        "crosscap": 4001,
        "genus": 2000,
        "braid_index": 4002,
    }


def test_more_digits_than_python_converts_by_default():
    q = "9" * 6000
    link = describe(f"1/{q}")
    assert link.crossings == 10**6000 - 1
    assert f"crossing number   {q}\n" in link.as_text()


@pytest.mark.parametrize("text", ["23/85", "3/4", "1/1001", f"{10**90}/{10**90 + 7}", "[3^[40]]_+"])
def test_printed_forms_can_be_read_back(text):
    link = describe(text)
    forms = [word for word in link.as_text().split() if word.startswith("[")]
    assert link.as_text().isascii() and len(forms) == 2 + link.components
    assert {(describe(form).p, describe(form).q) for form in forms} == {(link.p, link.q)}


def test_a_fraction_imports_nothing_heavy():
    program = "import sys, certify.knots; certify.knots.describe('23/85'); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    loaded = set(run.stdout.split())
    assert "certify.knots" in loaded
    assert not loaded & {"z3", "sympy", "lark", "database_knotinfo", "certify.kernel"}
