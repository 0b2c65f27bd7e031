"""Axioms are tested on small tuples and sizes, alone and against each other."""

import pytest
from cli_runner import certify

from certify.proving.statements import prove_statements
from certify.syntax import load_text

HEAD = "import two_bridge\ninvariant G\ninvariant H\n"


def results(*claims):
    axioms = [f'axiom a{n} cite "Nowhere" {{ {claim} }}' for n, claim in enumerate(claims)]
    return prove_statements(load_text(HEAD + "\n".join(axioms)).statements)


@pytest.mark.parametrize(
    ("claims", "entries"),
    [
        (["1 = 2"], None),
        (["count(300) = 0 on K(c)"], (2, 300)),
        (["G = G + 1 on K(c)"], ()),
        (["G = 0 on K(c)", "G = 1 on K(c)"], ()),
        (["G = G . reverse on K(c)", "G = count(2 3) on K(c)"], (2, 3)),
        (["G < H on L(c)", "H <= length on L(c)", "G >= w on L(c)"], (2,)),
        (["G % 2 == 1 on K(c)", "G(2, 2) = 4"], None),
        (["G = 1 on K(c)", "total(G, K(c)) = 3 for c >= 4"], None),
        (["G = 1 on K(c)", "length = 1 on (K where G == 1)(c) for c >= 3"], (2, 2)),
        (["G = length on K(c)", "table G of f1 on K[2 2](c) { otherwise: 1 }"], (2, 2)),
        (["G . f1 = 0 on K(c)"], None),
    ],
)
def test_the_last_axiom_of_a_clash_is_refuted(claims, entries):
    *earlier, last = results(*claims)
    assert [result.verdict for result in earlier] == ["assumed"] * len(earlier)
    assert (last.verdict, last.certificate) == ("refuted", None)
    found = last.claims[0].counterexample
    assert found.tuple == entries
    assert all(result.statement.id in found.message for result in earlier)


def test_axioms_that_agree_are_assumed():
    found = results("G = w on K(c)", "G = w + 1 on L(c)", "G <= H on Positive(c)", "refute 1 = 2")
    assert [result.verdict for result in found] == ["assumed"] * 4


def test_a_clash_fails_the_run_and_what_rests_on_it(tmp_path):
    (tmp_path / "a.proof").write_text(f"""{HEAD}
        axiom zero cite "Nowhere" {{ G = 0 on K(c) }}
        axiom one cite "Nowhere" {{ G = 1 on K(c) }}
        lemma count uses zero, one {{ |K(3)| = 2 }}
    """)
    run = certify("check", tmp_path / "a.proof", "--out", tmp_path / "out")
    assert run.code == 1 and "together with the axiom zero" in run.out
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["zero.json"]
