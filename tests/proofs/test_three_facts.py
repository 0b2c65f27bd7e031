"""The theorems about Gamma and gamma depend on the claims of the axioms, and not on their names."""

import shutil
from pathlib import Path

import pytest
from cli_runner import certify

from certify.proving.statements import prove_statements
from certify.resources import bundled
from certify.syntax import load

GAMMA = "Gamma = least(length, same_value_mod_1(Subtractive)) on"
CROSSCAP = "gamma = least(nonorientable_length, same_value_mod_1(Subtractive)) on"
CHANGES = {
    "Gamma is one more": (GAMMA, GAMMA.replace(" on", " + 1 on")),
    "gamma is Gamma + 7": (CROSSCAP, "gamma = Gamma + 7 on"),
    "gamma is Gamma": (CROSSCAP, "gamma = Gamma on"),
    "nothing gives gamma": (CROSSCAP, "gamma >= 0 on"),
}
THEOREMS = ("1.3", "1.4", "links")


def verdicts(tmp_path, old, new):
    """Those of the theorems, in a copy of the bundled files with one change in the axioms."""
    folder = Path(shutil.copytree(bundled("proofs"), tmp_path / "proofs"))
    for path in (folder / "crosscap").glob("*.proof"):  # so that these copies import each other
        path.write_text(path.read_text("utf-8").replace("import crosscap.", "import "), "utf-8")
    background = folder / "crosscap/background.proof"
    assert background.read_text("utf-8").count(old) == 1
    background.write_text(background.read_text("utf-8").replace(old, new), "utf-8")
    modules = [load(folder / "crosscap/introduction.proof"), load(folder / "links.proof")]
    chosen = [s for module in modules for s in module.statements if s.id in THEOREMS]
    results = {r.statement.id: r.verdict for r in prove_statements(chosen, solver=False)}
    return [results[name] for name in THEOREMS]


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_in_the_third_fact_makes_the_theorems_fail(tmp_path, change):
    assert set(verdicts(tmp_path, *CHANGES[change])) <= {"refuted", "unknown"}


def test_another_wording_of_the_third_fact_does_not(tmp_path):
    reworded = "0 = Gamma + greatest(-length, same_value_mod_1(Subtractive)) on"
    assert verdicts(tmp_path, GAMMA, reworded) == ["corrected", "proved", "proved"]


def test_theorem_1_4_lists_three_axioms_with_claims_from_other_sources():
    axioms = certify("axioms", "1.4", "--json").json["statements"]
    names = sorted(axiom["id"] for axiom in axioms)
    assert names == ["reduced_diagrams", "schubert", "spanning_surfaces"]
    assert all(axiom["claims"] and "2501.03099" not in axiom["citation"] for axiom in axioms)


def test_a_result_says_which_axioms_the_kernel_used(tmp_path):
    run = certify("equation", "crossing_number", "--out", tmp_path)
    assert "claims used: schubert, reduced_diagrams\n" in run.out
    run = certify("example", "first_knots", "--out", tmp_path)
    assert "only for the meaning of the definitions: schubert, reduced_diagrams\n" in run.out
    checked = certify("verify", tmp_path, "--json").json["statements"]
    used = {statement["id"]: statement["used_axioms"] for statement in checked}
    assert (used["crossing_number"], used["first_knots"]) == (["schubert", "reduced_diagrams"], [])


def test_names_that_were_axioms_still_serve_in_uses_and_inductions(tmp_path):
    (tmp_path / "old.proof").write_text(
        """import crosscap.introduction
        import links
        theorem mine uses crossing_number, even_expansions, either_expansion, hopf_link,
          wide_tuples, one_wide_expansion, schubert, 3.1, 3.7 {
          induction Gamma = w - z on Positive(c) from 3.8, 3.9, base_cases
        }
        lemma no_uses for c >= 3 { average_crosscap(c) = average_genus(c) + epsilon2(c) }"""
    )
    results = prove_statements(load(tmp_path / "old.proof").statements, solver=False)
    assert [r.verdict for r in results if r.statement.id in ("mine", "no_uses")] == ["proved"] * 2
