"""`table`: the paper's tables are found again, and random ones agree with enumeration."""

import oracle
import pytest
from cli_runner import certify
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from samples import Sample

from certify.discover.tables.derive import NoTable, derive
from certify.proving.statements import prove_claim
from certify.syntax import load_bundled, load_text, parse_term
from certify.syntax.printing import show

EXTRA = """
map first = (b, ...) -> (b+1, ...)
map ends = (a, ..., b) -> (a+1, ..., b+1)
map drop = (..., b) -> (...)
statistic pairs = count(2 3^[m>=12] 2)
"""


def table(statistic, f, members, first=None):
    scope = [load_bundled("two_bridge"), load_text(EXTRA)]
    texts = {"statistic": statistic, "map": f, "set": members}
    return derive(*(parse_term(text, sort, scope) for sort, text in texts.items()), first)


def rows(found):
    return {show(row, "row") for row in found.claim[2][4]}


def papers_tables():
    for module, name in (("tuples", "4.6"), ("palindromes", "4.12")):
        (lemma,) = (s for s in load_bundled(f"crosscap.{module}").statements if s.id == name)
        for role, (_, _, assertion) in lemma.claims():
            if assertion[0] == "table" and role != "printed":
                yield pytest.param(assertion, id=f"{assertion[1][1]}-{assertion[2][1]}")


@pytest.mark.parametrize("stated", list(papers_tables()))
def test_the_papers_tables_are_found(stated):
    first = 5 if stated[2][1].startswith("f") else 7
    found = derive(*stated[1:4], first)
    assert rows(found) == {show(row, "row").replace("[n", "[m") for row in stated[4]}
    assert prove_claim(found.claim).verdict == "proved"
    assert len(derive(*stated[1:4]).claim[2][4]) <= len(stated[4])


def test_small_tuples_are_left_out_and_listed():
    found = table("w", "p4", "KP[>=4](c)")
    assert (found.defined_from, found.holds_from) == (7, 9)
    assert found.exceptions == (((4, 4), 1),)
    assert rows(found) == {"[2 4] -> [2 2]: 2"}


@pytest.mark.parametrize(
    "arguments, expected",
    [
        (("z", "first", "K(c)"), {"{2 3^[m>=1] 2 ...} -> {3^[m+1] 2 ...}: 1"}),
        (("count(2)", "drop", "K(2*c+1)"), {"[2]: 1"}),
        (("pairs", "f1", "K[2 2](c)"), {"[2 3^[m>=12] 2 2] -> [2 3^[m]]: 1"}),
        (("count(>=1 >=1)", "drop", "E(c)"), {"[>=4 >=4] -> [>=4]: 1"}),
        (("w", "reverse", "K(c)"), set()),
        (("length", "f1", "K[2 2](c)"), set()),
        (("w", "f1", "K[2 2](6)"), {"[3 2 2] -> [3]: 1"}),
    ],
)
def test_other_tables(arguments, expected):
    found = table(*arguments)
    assert rows(found) == expected
    assert prove_claim(found.claim).verdict == "proved"


def test_a_map_that_changes_both_ends():
    found = table("count(2)", "ends", "(K where length >= 2)(c)")
    assert len(rows(found)) == 3
    assert prove_claim(found.claim).verdict == "proved"


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (("sum(b: b)", "drop", "K(c)"), "unbounded"),
        (("count(2 3)", "reverse", "K(c)"), "unbounded"),
        (("w", "f1", "K(c)"), "undefined"),
        (("w", "f3", "K[3](c)", 3), "undefined"),
        (("count(2 _^[m] 3)", "first", "(K where starts(2))(c)"), "unbounded"),
    ],
)
def test_why_there_is_no_table(arguments, cause):
    found = table(*arguments)
    assert isinstance(found, NoTable) and found.cause == cause
    if cause == "unbounded":
        assert len({value for _, value in found.examples}) == 4


def test_a_table_that_is_not_found_is_not_said_not_to_exist(tmp_path):
    (tmp_path / "a.proof").write_text(EXTRA)
    run = certify("table", "sum(b: b % 30)", "drop", "L(c)", "--with", tmp_path / "a.proof")
    assert run.code == 3 and run.out.startswith("No table was found")


@settings(max_examples=settings().max_examples // 4)
@given(st.randoms(use_true_random=True))
def test_random_tables_agree_with_enumeration(rng):
    sample = Sample(rng)
    terms = sample.statistic, *sample.with_map()
    statistic, f, members = map(sample.parsed, terms, ("statistic", "map", "set"))
    assume(any(oracle.elements(members, c) for c in range(sample.horizon(500))))
    found = derive(statistic, f, members)
    if isinstance(found, NoTable):
        assert found.cause != "unbounded" or len({value for _, value in found.examples}) > 1
    else:
        assert oracle.least_counterexample(found.claim, sample.horizon(500)) is None
        assert prove_claim(found.claim).verdict == "proved"


def test_what_is_printed_can_be_pasted_and_verified(tmp_path):
    run = certify("table", "z", "p2", "KP[>=3 2](c)", "--out", tmp_path / "derived")
    assert run.code == 0 and "Lemma table: proved" in run.out
    assert "The exceptions are (2, 3, 3, 2): 1." in run.out
    (tmp_path / "a.proof").write_text("import two_bridge\n" + run.out.partition("\n\n")[0])
    assert certify("verify", tmp_path / "derived", "--against", tmp_path / "a.proof").code == 0


def test_json_and_latex(tmp_path):
    words = ("table", "w", "f4", "K[>=4](c)", "--out", tmp_path)
    found = certify(*words, "--json").json
    assert found["table"]["rows"] == [{"pattern": "[2 4]", "image": "[2 2]", "value": "1"}]
    assert found["statements"][0]["verdict"] == "proved"
    assert r"\begin{longtable}" in certify(*words, "--latex").out
    none = certify("table", "count(2 3)", "reverse", "K(c)", "--json")
    assert (none.code, none.json["table"], none.json["cause"]) == (1, None, "unbounded")
