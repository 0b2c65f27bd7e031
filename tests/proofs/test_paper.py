"""The bundled transcription of arXiv:2501.03099: its numbers, errata, tables and axioms."""

import re
from functools import cache

import pytest

from certify.proving.statements import prove_statements
from certify.resources import bundled
from certify.syntax import bundled_names, load_bundled, parse_claim

# Each section's numbered statements, in order.
SECTIONS = {
    1: "definition theorem theorem theorem",
    2: "theorem",
    3: "theorem procedure procedure theorem lemma lemma theorem lemma lemma theorem",
    4: "theorem theorem remark lemma example lemma lemma example proposition"
    " lemma example lemma lemma proposition",
    5: "theorem theorem",
}
VERDICTS = {
    "proved": "1.4 3.7 3.8 3.10 4.1 4.5 4.6 4.7 4.8 4.9 4.13 4.14",
    "corrected": "1.3 3.9 4.2 4.4 4.10 4.11 4.12 5.1 5.2",
    "assumed": "1.2 2.1 3.1 3.4 3.5 3.6",
}


@cache
def modules():
    return [load_bundled(name) for name in bundled_names() if name.startswith("crosscap.")]


@pytest.fixture(scope="module")
def paper():
    statements = [statement for module in modules() for statement in module.statements]
    return {r.statement.id: r for r in prove_statements(statements, solver=False)}


def counterexamples(result):
    return [claim.counterexample for claim in result.claims if claim.role == "printed"]


def test_every_number_is_listed_once_with_its_kind():
    expected = [
        (f"{section}.{n}", kind)
        for section, kinds in SECTIONS.items()
        for n, kind in enumerate(kinds.split(), 1)
    ]
    listed = [(s.id, s.kind) for m in modules() for s in (*m.statements, *m.omitted)]
    assert sorted(pair for pair in listed if pair[0][0].isdigit()) == sorted(expected)


def test_only_what_makes_no_claim_is_omitted():
    assert {o.id for m in modules() for o in m.omitted} == {"1.1", "3.2", "3.3", "4.3"}


@pytest.mark.parametrize("verdict", VERDICTS)
def test_verdicts(paper, verdict):
    found = {id for id, result in paper.items() if id[0].isdigit() and result.verdict == verdict}
    assert found == set(VERDICTS[verdict].split())


def test_nothing_is_refuted_or_unknown(paper):
    assert [id for id, result in paper.items() if result.verdict not in VERDICTS] == []


def test_no_row_or_part_is_vacuous(paper):
    parts = [
        (id, part.verdict)
        for id, result in paper.items()
        for claim in result.claims
        if claim.role in ("prove", "corrected")
        for part in claim.parts
    ]
    assert parts
    assert [(id, verdict) for id, verdict in parts if verdict != "proved"] == []


def test_theorem_4_2_fails_as_printed_at_11(paper):
    three, one = counterexamples(paper["4.2"])
    assert (three.c, three.left, three.right) == (11, "342/91", "1026/241")
    assert one.c == 13


def test_theorem_1_3_fails_as_printed_for_two_links(paper):
    assert [found.tuple for found in counterexamples(paper["1.3"])] == [(2, 2, 2), (2,)]


def test_lemma_4_12_misses_4_4(paper):
    found = counterexamples(paper["4.12"])[0]
    assert (found.c, found.tuple, found.image) == (7, (4, 4), (2, 2))
    assert (found.expected, found.actual) == ("0", "1")


def test_theorem_5_1_fails_as_printed_at_7(paper):
    (found,) = counterexamples(paper["5.1"])
    assert (found.c, found.left, found.right) == (7, "2", "3/2")


@pytest.mark.parametrize(
    ("id", "sizes"),
    [
        ("3.9", [3]),
        ("hopf_link", [None]),
        ("4.4", [5, 5]),
        ("4.10", [9]),
        ("palindrome_base_cases", [7]),
        ("5.2", [13, 7]),
        ("induction_start", [8]),
        ("even_bijections", [4]),
        ("even_palindrome_bijections", [8, 8]),
        ("even_palindrome_formula", [7]),
    ],
)
def test_where_the_other_errata_first_show(paper, id, sizes):
    assert [found.c for found in counterexamples(paper[id])] == sizes


def test_what_theorem_1_4_inherits(paper):
    axioms = {axiom.id for axiom in paper["1.4"].axioms}
    assert axioms == {"schubert", "reduced_diagrams", "spanning_surfaces"}
    assert [axiom.id for axiom in paper["1.4"].used_axioms] == ["spanning_surfaces"]


def test_the_counting_rests_on_no_axiom(paper):
    assert [paper[f"4.{n}"].axioms for n in range(4, 15)] == [()] * 11
    assert paper["4.6"].statement.uses == ()


# The two tables of Lemma 4.6, read from the bundled file and changed one cell at a time.

MAPS = ("f1", "f2", "f3", "f4")


def read_tables():
    text = (bundled("proofs") / "crosscap" / "tuples.proof").read_text(encoding="utf-8")
    found = re.findall(r"table ([wz]) of (f\d) on (\S[^\n]*) \{\n(.*?)otherwise: 0", text, re.S)
    domains = {f: domain for _, f, domain, _ in found}
    rows = {"w": [], "z": []}
    for statistic, f, _, body in found:
        for cells in re.findall(r"\[(.*)\] -> \[(.*)\]: (-?\d+)", body):
            rows[statistic].append((f, *cells))
    return domains, rows


DOMAINS, ROWS = read_tables()
PLACES = [(statistic, n) for statistic, rows in ROWS.items() for n in range(len(rows))]


def verdict_of(statistic, rows, maps=MAPS, otherwise=0):
    """The verdicts on one of the paper's tables, which is one claim for each map."""
    claims = []
    for f in maps:
        body = " ".join(f"[{b}] -> [{image}]: {k}" for g, b, image, k in rows if g == f)
        text = f"table {statistic} of {f} on {DOMAINS[f]} {{ {body} otherwise: {otherwise} }}"
        claims.append(parse_claim(f"{text} for c >= 5", [load_bundled("two_bridge")]))
    return {prove_statements([claim], solver=False)[-1].verdict for claim in claims}


def changed_patterns(pattern):
    """The pattern with each entry in turn raised by 1."""
    items = pattern.split()
    for n, item in enumerate(items):
        raised = re.sub(r"\d+", lambda digits: str(int(digits[0]) + 1), item, count=1)
        yield " ".join([*items[:n], raised, *items[n + 1 :]])


def changed_rows(row):
    f, b, image, k = row
    yield from ((g, b, image, k) for g in MAPS if g != f)
    yield from ((f, other, image, k) for other in changed_patterns(b))
    yield from ((f, b, other, k) for other in changed_patterns(image))
    yield from ((f, b, image, int(k) + step) for step in (-1, 1))


def test_the_tables_as_read_are_proved():
    assert (len(ROWS["w"]), len(ROWS["z"])) == (6, 5)
    assert verdict_of("w", ROWS["w"]) == verdict_of("z", ROWS["z"]) == {"proved"}


@pytest.mark.parametrize(("statistic", "n"), PLACES)
def test_changing_a_cell_is_refuted(statistic, n):
    rows = ROWS[statistic]
    for row in changed_rows(rows[n]):
        changed = [*rows[:n], row, *rows[n + 1 :]]
        assert verdict_of(statistic, changed, [rows[n][0]]) == {"refuted"}, row


@pytest.mark.parametrize(("statistic", "n"), PLACES)
def test_dropping_a_row_is_refuted(statistic, n):
    rows = ROWS[statistic]
    assert verdict_of(statistic, rows[:n] + rows[n + 1 :], [rows[n][0]]) == {"refuted"}


@pytest.mark.parametrize("statistic", ROWS)
def test_changing_the_value_elsewhere_is_refuted(statistic):
    assert verdict_of(statistic, ROWS[statistic], otherwise=1) == {"refuted"}
