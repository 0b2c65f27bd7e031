"""`certify lean`, as far as it goes without Lean."""

import re
from pathlib import Path

import pytest
from cli_runner import certify

from certify.kernel.terms import lang
from certify.kernel.terms.term import Form
from certify.lean import lake
from certify.lean.statements.claims import prepared
from certify.lean.statements.code import NotExported
from certify.lean.statements.source import Source

KINDS = Path(__file__).parents[1] / "data" / "lean.proof"


def written(tmp_path, text):
    (tmp_path / "paper.proof").write_text(f"import two_bridge\n{text}", encoding="utf-8")
    words = "lean", tmp_path / "paper.proof", "--write-only", "--json"
    return certify(*words, "--out", tmp_path / "out")


def code_of(path):
    return re.sub(r"(?m)^--.*", "", path.read_text("utf-8"))


def test_without_lean_the_command_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    run = certify("lean", "4.6", "--out", tmp_path / "out")
    assert run.code == 2
    assert "micromamba create" in run.err
    assert certify("lean", "4.6", "--write-only", "--out", tmp_path / "out").code == 0


def test_what_is_only_written_is_not_called_checked(tmp_path):
    run = certify("lean", KINDS, "--write-only", "--json", "--out", tmp_path)
    assert run.code == 0
    assert run.json["checked"] == run.json["not_exported"] == []
    assert {entry["id"] for entry in run.json["written"]} >= {"parts", "limits", "false_map"}
    assert not (tmp_path / "checked.json").exists()
    for path in tmp_path.rglob("*.lean"):
        assert not re.search(r"\b(sorry|native_decide)\b|^axiom\b", code_of(path), re.MULTILINE)


def test_statements_stand_apart_from_the_method(tmp_path):
    certify("lean", KINDS, "--write-only", "--out", tmp_path)
    imports = {
        "Export/Statements.lean": ["Export.Definitions"],
        "Export/Definitions.lean": ["Certify.Language"],
    }
    for name, expected in imports.items():
        assert re.findall(r"(?m)^import (\S+)", code_of(tmp_path / name)) == expected
    for path in [*tmp_path.glob("Certify/Language*.lean"), *tmp_path.glob("Certify/Language/*")]:
        assert "Method" not in code_of(path)
    assert "∀ c : Int, c ≥ 1 → Bijection shorten (Ones.ending [is 1] c) [Ones (c - 1)]" in code_of(
        tmp_path / "Export/Statements.lean"
    )


@pytest.mark.parametrize(
    ("claim", "code", "reason"),
    [
        ("abs(sqrt(2) - c) > 0", 3, "irrational"),
        ("sqrt(2) > 1414213562373095048801688 / 10^24", 3, "too near"),
        ("|(K where least(w, same_value(K)) > 0)(c)| >= 0", 3, "may have no value"),
        ("|(K up to reverse, negate)(c)| >= 0", 3, "unknown"),
        ("w * z <= w^2 on K(c)", 3, "unknown"),
        ("partition K[1](c) into K[2 1](c)", 3, "vacuous"),
        ("count(a, b: a < b) >= 0 on Positive(c)", 3, "pairs of entries"),
        (
            "|(Positive where length == k)(c)| = binomial(c - 2, k - 1) for c >= 2, k >= 1",
            3,
            "second",
        ),
        ("|K(c)| = 2*j(c-1) for c >= 2", 1, "refuted"),
        ("refute |K(c)| = 2*j(c-2) for c >= 2", 1, "refuted"),
    ],
)
def test_a_claim_that_is_not_exported_has_its_reason(tmp_path, claim, code, reason):
    run = written(tmp_path, f"lemma a {{ j(2) = 1 }}\nlemma b {{ {claim} }}")
    assert run.code == code
    assert [entry["id"] for entry in run.json["written"]] == ["a"]
    (entry,) = run.json["not_exported"]
    assert entry["id"] == "b"
    assert claim.removeprefix("refute ") in entry["text"]
    assert reason in entry["reason"]


def test_no_name_that_an_export_takes_from_the_library_is_left_to_a_user(tmp_path):
    certify("lean", KINDS, "mean_genus", "--write-only", "--out", tmp_path)
    texts = {
        part: " ".join(map(code_of, tmp_path.glob(f"{part}/**/*.lean")))
        for part in ("Certify", "Export")
    }
    declared = {
        part: set(re.findall(r"\b(?:def|theorem|structure|class|inductive|abbrev) (\w+)", text))
        for part, text in texts.items()
    }
    code = re.sub(r'(?m)"[^"]*"|\(\w+ :=|/-.*-/|^import.*', "", texts["Export"])
    used = set(re.findall(r"(?<![\w.])\w+", code)) & declared["Certify"] - declared["Export"]
    assert len(used) > 50
    assert [name for name in sorted(used) if Source().identifier(name) == name] == []


def test_an_axiom_alone_is_nothing_checked(tmp_path):
    run = written(tmp_path, 'axiom a "Assumed" cite "Nobody" { |K(c)| >= 0 }')
    assert (run.code, run.json["assumed"], run.json["written"]) == (3, ["a"], [])


def test_a_form_or_a_field_that_the_export_does_not_know_is_refused():
    class Floor(Form, tag="floor"):
        operand: lang.Number

    class WiderAbs(lang.Abs, tag="abs"):
        kind: int

    for number in Floor(lang.C), WiderAbs(lang.C, 1):
        with pytest.raises(NotExported, match="has nothing for the form"):
            prepared(lang.Claim(lang.TRUE, lang.Compare("==", number, lang.C)))


def test_what_a_referee_reads_is_written_without_any_search():
    folder = Path(lake.__file__).with_name("statements")
    text = "".join(path.read_text("utf-8") for path in folder.glob("*.py"))
    imported = set(re.findall(r"(?m)^\s*(?:from|import) (certify\S*)", text))
    assert "certify.lean.statements.wording" in imported
    allowed = ("certify.kernel", "certify.lean.statements")
    assert [name for name in imported if not name.startswith(allowed)] == []


def test_the_project_names_its_version_of_lean(tmp_path):
    certify("lean", "jacobsthal", "--write-only", "--out", tmp_path)
    toolchain = tmp_path / "lean-toolchain"
    assert toolchain.read_text() == f"leanprover/lean4:v{lake.VERSION}.0\n"
    assert certify("lean", "jacobsthal", "--write-only", "--out", tmp_path).code == 0
    toolchain.write_text("leanprover/lean4:nightly\n")
    assert certify("lean", "jacobsthal", "--write-only", "--out", tmp_path).code == 2
    assert "nightly" in toolchain.read_text()


@pytest.mark.parametrize(("version", "is_other"), [("4.33.1", False), ("4.3.0", True)])
def test_another_version_of_lean_is_pointed_out(tmp_path, monkeypatch, version, is_other):
    monkeypatch.setattr(lake, "version", lambda: version)
    monkeypatch.setattr(lake, "check", lambda files, *_: dict.fromkeys(files.homes))
    run = certify("lean", "jacobsthal", "--out", tmp_path)
    assert (f"Lean {version} is on the PATH, but" in run.err) == is_other


MANUSCRIPT = r"""\documentclass{article}
% certify: import two_bridge
\begin{document}
For $c \ge 4$ we have
\[ |K(c)| = |K(c-1)| + 2|K(c-2)|. \]
Also \[ \int_0^1 x \, dx = 1/2. \]
\end{document}
"""


def test_the_formulas_of_a_manuscript_are_exported_with_their_places(tmp_path):
    paper, out = tmp_path / "paper.tex", tmp_path / "out"
    paper.write_text(MANUSCRIPT)
    run = certify("lean", paper, "--write-only", "--json", "--out", out)
    (entry,) = run.json["written"]
    assert (run.code, [formula["line"] for formula in run.json["unread"]]) == (0, [6])
    assert entry["source"].startswith(f"{paper}:5: |K(c)| = ")
    statements = (out / "Export/Statements.lean").read_text("utf-8")
    assert f"-- {entry['source']}" in statements
    assert "c ≥ 4 → (card K c =ₙ card K (c - 1) + 2 * card K (c - 2)).Holds" in statements

    paper.write_text(MANUSCRIPT.replace("+ 2|K", "+ 3|K"))
    run = certify("lean", paper, "--write-only", "--out", out)
    assert (run.code, "paper.tex:5" in run.out, "Unread" in run.out) == (1, True, True)


def test_a_folder_with_other_files_is_left_alone(tmp_path):
    (tmp_path / "Export").mkdir()
    (tmp_path / "Export" / "Mine.lean").write_text("def mine := 1")
    run = certify("lean", "4.6", "--write-only", "--out", tmp_path)
    assert (run.code, "holds other files" in run.err) == (2, True)
    assert [path.name for path in tmp_path.rglob("*.lean")] == ["Mine.lean"]


def test_a_new_export_replaces_the_last(tmp_path):
    certify("lean", "4.6", "--write-only", "--out", tmp_path)
    certify("lean", "jacobsthal", "--write-only", "--out", tmp_path)
    assert not list(tmp_path.rglob("*4_6*"))


@pytest.mark.parametrize("words", [[], ["4.6", "--all"]])
def test_something_has_to_be_named(words):
    assert certify("lean", *words).code == 2


def test_only_the_usual_axioms_pass():
    log = """\
info: Export/Theorems.lean:6:0: 'Export.a' depends on axioms: [propext,
 Classical.choice,
 Quot.sound]
'Export.b'' does not depend on any axioms
'Export.c' depends on axioms: [propext, sorryAx]
"""
    assert lake.audit(["a", "b'", "c", "d"], log) == {
        "a": None,
        "b'": None,
        "c": "it rests on sorryAx",
        "d": "Lean did not list its axioms",
    }


@pytest.mark.parametrize(
    ("name", "tends"),
    [
        ("1.4", "Tends (fun c => c ≥ 3) (fun c => c / 3 + 1 / 9 - mean gamma Knots c) 0"),
        ("links", "Tends (fun c => c ≥ 4) (fun c => mean gamma Links c - c / 3) (1 / 9)"),
    ],
)
def test_the_main_theorems_assume_one_fact_of_topology(tmp_path, name, tends):
    assert certify("lean", name, "--write-only", "--out", tmp_path).code == 0
    text = " ".join(code_of(tmp_path / "Export/Statements.lean").split())
    assert "gamma t = least nonorientable_length (sameValueMod1 Subtractive) t" in text
    assert f"gamma : Statistic, Statement.Axiom_spanning_surfaces_claim_2 gamma → {tends}" in text
