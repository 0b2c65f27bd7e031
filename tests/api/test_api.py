"""The Python interface, through the names of the package alone."""

import json
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from cli_runner import FALSE, TRUE, VACUOUS

import certify
from certify import c, x

PAPER = """
import two_bridge
statistic twos = count(2)
axiom given "Taken on trust" cite "Schubert (1956)"
lemma 1.1 uses given { |K(c)| = 2*j(c-2) for c >= 2 }
theorem 1.2 uses 1.1 { erratum "the sum" { printed 1 + 1 = 3 corrected 1 + 1 = 2 } }
lemma 1.3 { twos(2, 3, 2) = 2 }
omit remark 1.4 because "It is a picture"
"""
COUNT = (2 ** (c - 1) - 2 * (-1) ** c) / 3


@pytest.fixture
def paper(tmp_path):
    (tmp_path / "paper.proof").write_text(PAPER)
    return tmp_path / "paper.proof"


def loaded_by(script, *arguments):
    command = [sys.executable, "-c", f"import sys; {script}; print(*sys.modules)", *arguments]
    return set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())


# The package


def test_importing_is_light():
    loaded = loaded_by("import certify")
    assert not loaded & {"lark", "z3", "sympy", "pytest", "certify.kernel"}


def test_the_public_names_are_those_that_the_docs_list():
    page = (Path(__file__).parents[2] / "docs/reference/api.md").read_text("utf-8")
    table = page.split("## Public names")[1].split("\n## ")[0]
    cells = " ".join(re.findall(r"(?m)^\| (.*?) \|", table))
    assert sorted(re.findall(r"`(\w+)", cells)) == sorted(certify.__all__) == dir(certify)
    for name in certify.__all__:
        value = getattr(certify, name)
        if isinstance(value, type) and not issubclass(value, Exception):
            members = {*vars(value), *getattr(value, "__annotations__", ())}
            for member in (member for member in members if not member.startswith("_")):
                assert re.search(rf"`(\w+\.)?{member}\b", page), f"{name}.{member}"


def test_a_submodule_hides_no_public_name():
    folder = Path(certify.__file__).parent
    assert not {path.stem for path in folder.iterdir()} & set(certify.__all__)
    assert not hasattr(certify, "proof")


# Proving


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (TRUE, "proved"),
        (FALSE, "refuted"),
        (VACUOUS, "unknown"),
        (f"{TRUE}\n{FALSE}", "refuted"),
        (f"refute {FALSE}", "proved"),
        (f"refute {TRUE}", "refuted"),
    ],
)
def test_a_result_is_true_only_when_it_holds(claim, verdict):
    result = certify.prove(claim)
    assert result.verdict == result.to_json()["verdict"] == verdict
    assert bool(result) == all(result.claims) == (verdict == "proved")
    assert bool(result.counterexample or result.reason) == (verdict != "proved")
    assert f": {verdict}" in repr(result)
    assert f": {verdict}" in result._repr_latex_()


def test_a_refutation_has_the_least_counterexample():
    result = certify.prove(FALSE)
    found = result.counterexample
    assert (found.c, found.left, found.right) == (5, "10", "11")
    assert result.claims[0].holds_from == 6
    assert certify.prove("bijection f3: K[3](c) -> K(c-1) for c >= 5").counterexample.tuple == (
        3,
        2,
    )


@pytest.mark.parametrize(
    ("number", "holds"),
    [
        (COUNT, True),
        (COUNT.subs(c, sympy.Symbol("c")), True),
        (COUNT + sympy.KroneckerDelta(c, 150), False),
        (Fraction(2), False),
    ],
)
def test_a_sympy_expression_is_a_side_of_a_claim(number, holds):
    result = certify.prove("|K(c)| = f for c >= 2", f=number)
    assert result.verdict == ("proved" if holds else "refuted")
    # The claim is worded with the expression written out, and means the same when pasted.
    assert certify.prove(result.claims[0].text).verdict == result.verdict


def test_numbers_go_anywhere_and_last_for_one_claim():
    scope = certify.load()
    assert scope.prove("limit mean(w, K(c))/c = w0 for c >= k", w0=sympy.Rational(3, 8), k=4)
    assert scope.prove("2*j = 2*c + 2", j=c + 1)
    assert scope.prove("j(4) = 5")


@pytest.mark.parametrize(
    ("numbers", "cause"),
    [
        ({"f": c / 3 + 1 / 9}, "float"),
        ({"f": "c + 1"}, "found str"),
        ({"f": True}, "found bool"),
        ({"f": sympy.Symbol("n")}, "the variables are c, k, x and y"),
        ({"f": sympy.sin(c)}, "no counterpart"),
        ({"f": sympy.Integer(10) ** 5000}, "limit|INT"),
        ({"f": 1, "g": 2}, "does not use `g`"),
        ({"f": 1, "c": 2}, "c is the variable"),
        ({}, "unknown name `f`"),
    ],
)
def test_bad_numbers_are_refused(numbers, cause):
    with pytest.raises(certify.InputError, match=cause):
        certify.prove("|K(c)| = f for c >= 2", **numbers)


def test_bad_input_has_its_place(tmp_path):
    with pytest.raises(certify.InputError) as caught:
        certify.load().define("\nstatistic s = ww")
    assert (caught.value.line, caught.value.column) == (2, 15)
    with pytest.raises(certify.InputError, match="cannot read"):
        certify.load(tmp_path / "absent.proof")
    with pytest.raises(TypeError, match="expected text"):
        certify.prove(sympy.Eq(c, 1))
    with pytest.raises(TypeError, match="expected text"):
        certify.load().check(4.10)


# Scopes and statements


def test_checking_a_file(paper):
    results = certify.load(paper, str(paper)).check()
    verdicts = {"given": "assumed", "1.1": "proved", "1.2": "corrected", "1.3": "proved"}
    assert {result.id: result.verdict for result in results} == verdicts
    assert results and len(results) == 4 and "1.1" in results
    assert results["1.2"] and results["1.2"].axioms == ("given",)
    assert [claim.verdict for claim in results["1.2"].claims] == ["refuted", "proved"]
    assert not results["given"]
    with pytest.raises(KeyError):
        results["1.4"]


def test_results_are_false_if_one_fails_or_none_is_shown(paper):
    scope = certify.load(paper)
    assert not scope.check("given")
    assert not scope.define(f"lemma a {{ {VACUOUS} }}").check()
    resting = scope.define("lemma a { 1 = 2 } lemma b uses a { 1 = 1 }").check("b", "1.3")
    assert not resting and "rests on lemma a" in resting["b"].reason
    with pytest.raises(certify.InputError, match="nothing to check"):
        certify.load().check()


def test_statements_by_name(paper):
    scope = certify.load(paper)
    assert scope.check("1.3")["1.3"].claims[0].text == "twos(2, 3, 2) = 2"  # not the bundled 1.3
    assert scope.check("4.5")["4.5"]
    with pytest.raises(certify.Undecided, match="It is a picture"):
        scope.check("1.4")
    with pytest.raises(certify.InputError, match="nearest"):
        scope.check("4.55")


def test_defining_again_shadows_and_leaves_the_old_scope():
    old = certify.load().define("statistic w = count(3) lemma a { w(3, 3) = 1 }")
    new = old.define("statistic w = count(2) lemma a { w(2, 2, 2) = 3 }")
    assert not old.check() and new.check() and len(new.check()) == 1
    values = [scope.values("w(2, 2, 3, 4, 5)", 0, 0)[0] for scope in (certify.load(), old, new)]
    assert values == [4, 1, 2]


# Values and solutions


def test_values_are_exact():
    found = certify.values("mean(w, K(c))", 2, 5)
    assert found == {2: None, 3: 1, 4: 2, 5: sympy.Rational(5, 3)}
    assert isinstance(found[5], sympy.Rational)
    assert certify.values(COUNT, 2, 12) == certify.values("|K(c)|", 2, 12)
    with pytest.raises(ValueError, match="less than"):
        certify.values("c", 3, 2)
    with pytest.raises(certify.Undecided, match="limit"):
        certify.values("c", 0, 10**12)


def test_a_solution_agrees_with_the_values():
    found, known = certify.solve("total(z, K(c))"), certify.values("total(z, K(c))", 0, 20)
    assert all(found.closed_form.subs(c, n) == known[n] for n in range(found.holds_from, 21))
    series = sympy.series(found.generating_function, x, 0, 13).removeO()
    assert series == sum(known[n] * x**n for n in range(13))
    (part,) = found.parts
    terms = {sympy.Function(part.name)(n): value for n, value in known.items()}
    assert all(found.recurrence.subs(c, n).subs(terms) for n in range(part.holds_from, 21))
    assert not found.recurrence.subs(c, part.holds_from - 1).subs(terms)
    assert found.result and certify.load().define(found.source).check()


def test_the_closed_form_of_a_mean_goes_back_into_a_claim():
    found = certify.solve("mean(w - z, Knots(c))")
    assert found.recurrence is None and found.generating_function is None
    assert found.asymptotics == c / 3 + sympy.Rational(1, 9)
    assert certify.values(found.parts[1].expression, 3, 7) == {3: 2, 4: 1, 5: 4, 6: 5, 7: 14}
    claim = "mean(w - z, Knots(c)) = f for c >= first"
    assert certify.prove(claim, f=found.closed_form, first=found.holds_from)


def test_a_closed_form_that_is_not_proved_is_not_returned(monkeypatch):
    from dataclasses import replace

    from certify.discover.sequences import holonomic
    from certify.syntax import parse_claim

    search, false = holonomic.solve, parse_claim("1 = 2", [])
    monkeypatch.setattr(holonomic, "solve", lambda term: replace(search(term), statement=false))
    with pytest.raises(certify.Undecided, match="not proved"):
        certify.solve("|K(c)|")


def test_what_has_no_solution_is_undecided():
    with pytest.raises(certify.Undecided):
        certify.solve("mean(w, K[1](c))")


# Certificates


def test_saving_and_verifying(paper, tmp_path):
    results, folder = certify.load(paper).check(), tmp_path / "out"
    path = results["1.2"].save(folder)
    checked = certify.verify_certificates(path)
    verdicts = {"given": "assumed", "1.1": "proved", "1.2": "corrected"}
    assert checked and checked.verdicts == {folder / f"{n}.json": v for n, v in verdicts.items()}
    assert "|K(c)| = 2*j(c-2)" in repr(checked) and checked.to_json()["accepted"]
    assert not certify.verify_certificates(folder / "given.json")

    partial = certify.verify_certificates(folder, against=paper)
    assert not partial and partial.missing == ("1.3",)
    assert len(results.save(folder)) == 4
    assert certify.verify_certificates(str(folder), against=[paper])

    paper.write_text(PAPER.replace("count(2)", "count(<3)"))
    assert certify.verify_certificates(folder, against=paper).missing == ("1.3",)


def test_saving_sets_aside_the_certificate_of_what_is_now_false(tmp_path):
    for claim in ("1 = 1", "1 = 2"):
        certify.load().define(f"lemma a {{ {claim} }}").check().save(tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["a.json.stale"]


def test_a_changed_certificate_is_rejected(tmp_path):
    good, bad = (certify.prove(claim).save(tmp_path) for claim in (TRUE, "2 = 2"))
    document = json.loads(bad.read_text())
    bad.write_text(json.dumps(document).replace('["int", 2]', '["int", 3]', 1))
    checked = certify.verify_certificates(good, bad)
    assert not checked and list(checked.rejected) == [bad] and list(checked.verdicts) == [good]


def test_nothing_is_not_verified(paper, tmp_path):
    with pytest.raises(ValueError, match="no certificate"):
        certify.prove(FALSE).save(tmp_path)
    for path in (tmp_path, tmp_path / "absent"):
        with pytest.raises(certify.InputError):
            certify.verify_certificates(path)
    paper.write_text("import two_bridge")
    with pytest.raises(certify.InputError, match="no statement"):
        certify.verify_certificates(certify.prove(TRUE).save(tmp_path), against=paper)


def test_verifying_loads_no_solver(tmp_path):
    path = certify.prove(TRUE).save(tmp_path)
    loaded = loaded_by("import certify; assert certify.verify_certificates(sys.argv[1])", path)
    assert not loaded & {"lark", "z3", "sympy", "certify.search.advice"}


# Notebooks


def test_users_text_stays_text_in_latex():
    hostile = r"} $ \href{x}{y} <b> % & # _ ^ ~ \end{array}"
    scope = certify.load().define(f"""
        statistic my_w = w
        axiom a "{hostile}" cite "{hostile}"
        lemma b_1 "{hostile}" uses a {{ total(my_w + count(2 3), K(c)) = 0 for c >= 3 }}
    """)
    shown = scope.check()._repr_latex_()
    assert shown[0] == shown[-1] == "$" and shown.count(r"\end{array}") == 1
    assert r"\href" not in shown and "<b>" not in shown and r"\backslash \textbf{href}" in shown
    bare = re.sub(r"\\sum_|\\.", "", shown[1:-1])
    assert not set("$%&#_~") & set(bare) and bare.count("{") == bare.count("}")


def test_tables_and_solutions_are_typeset():
    table = certify.prove("table z of f2 on K[>=3 2](c) { [2 3 2]: 1 otherwise: 0 } for c >= 5")
    shown = table._repr_latex_()
    assert r"& 1 & \text{proved}" in shown and r"\text{otherwise} & 0 & \text{refuted}" in shown
    assert not re.search(r"(?<!\\)\\ |allowbreak", shown)  # which MathJax can refuse
    assert r"\sum_{c \ge 0} u(c)" in certify.solve("|K(c)|")._repr_latex_()
