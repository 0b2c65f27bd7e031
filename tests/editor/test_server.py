"""The language server, through the protocol."""

import random
import sys
from pathlib import Path

import pytest
from cli_runner import certify
from random_edits import Project

from certify.syntax.text.catalog import bundled_paths

PAPER = """import two_bridge

# The number of 2s.
statistic twos = count(2)

lemma first "Counting" for c >= 3 {
  |K(c)| = 2*j(c-2)
  total(w, K(c)) = c * 2^(c-4)
  refute twos = 0 on K(c)
}
lemma rows uses first for c >= 5 {
  table w of f1 on K[2 2](c) {
    [>=3 2 2] -> [>=3]: 2
    [1 2 2]: 0
    otherwise: 0
  }
  partition K[1](c) into K[2 1](c)
}
theorem last uses first { j(3) = 3 }
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "paper.proof"


def test_verdicts_stand_at_the_claim_or_the_row(client, path):
    client.type(path, PAPER)
    assert sorted(client.settled(path)) == [
        (6, "refuted"), (7, "proved"), (8, "refuted"), (9, "disproved"),
        (11, "refuted"), (16, "refuted"), (17, "unknown"), (19, "proved"), (19, "unknown"),
    ]  # fmt: skip
    problems = {line: (kind, message) for line, kind, message in client.problems(path)}
    assert {line: kind for line, (kind, _) in problems.items()} == {
        8: "refuted", 13: "refuted", 14: "vacuous", 17: "unknown", 19: "unknown",
    }  # fmt: skip
    assert "c = 3" in problems[8][1] and "proved from c = 4 on" in problems[8][1]
    assert "(3, 2, 2) goes to (3): the change is 1, not 2" in problems[13][1]
    assert "rests on lemma first, which is refuted" in problems[19][1]
    assert list(path.parent.iterdir()) == []
    client.close(path)
    client.marks(path)
    assert client.problems(path) == []


def test_a_warning_stands_beside_the_verdict(client, path):
    client.type(path, "import two_bridge\nlemma a { z >= 0 on E(8) }")
    assert client.settled(path) == [(2, "proved")] * 2
    assert [problem[:2] for problem in client.problems(path)] == [(2, "warning")]


def test_with_an_error_nothing_is_marked(client, path):
    client.type(path, PAPER.replace("2*j(", "2*jj(").replace("j(3) = 3", "j(3) = "))
    assert client.settled(path) == []
    assert [problem[:2] for problem in client.problems(path)] == [(7, "error"), (19, "error")]


@pytest.mark.parametrize(
    ("before", "title", "after"),
    [
        ("constant abcd = 1 lemma a { abce = 1 }", "Change to `abcd`", None),
        ('lemma a.two "𝒦 𝒦" { 1 = 1 } lemma b uses a.twp { 1 = 1 }', "Change to `a.two`", None),
        ("import crosscap.editon\nlemma a { 1 = 1 }", "Change to `crosscap.edition`", None),
        ("lema a { 1 = 1 }", "Change to `lemma`", "lemma a { 1 = 1 }"),
        ("# Top.\n\nlemma a { j(3) = 3 }", "Add `import two_bridge`", None),
        ("lemma a { c > 4 for c >= 0 }", "State it for c >= 5", "lemma a { c > 4 for c >= 5 }"),
        ("lemma a for n >= 0 { 2^n > n^2 }", "State it for n >= 5", None),
        ("lemma a for c >= 0 { 2^c > c^2 for c % 2 = 0 }", "State it for c >= 6", None),
        ("\ufefflemma a {\r\n  2^c > c^2 for c ≥ 0\r\n}", "State it for c >= 5", None),
    ],
)  # fmt: skip
def test_a_fix_mends_the_file(client, path, before, title, after):
    client.type(path, before)
    client.settled(path)
    fixed = client.fixed(path)[title]
    client.type(path, fixed)
    assert {verdict for _, verdict in client.settled(path)} == {"proved"}
    assert fixed == (after or fixed)


def test_hover_definition_completion_and_outline(client, path):
    client.type(path, PAPER + "lemma broken uses fi { total(tw, ")

    def hover(word, after=0):
        return client.at("hover", path, word, after)["contents"]["value"]

    assert "# The number of 2s.\nstatistic twos = count(2)" in hover("twos")
    assert "K[2 2](5) = {(3, 2, 2), (2, 2, 2, 2)}" in hover("K[2 2]")
    assert "j(4) = 5\nj(5) = 11" in hover("j(3)")
    assert "lemma first\n  |K(c)| = 2*j(c-2)" in hover("first")
    assert "total(statistic, set)" in hover("total")
    assert client.at("hover", path, "= 3") is None

    place = client.at("definition", path, "f1")
    home = bundled_paths()["two_bridge"]
    assert place["uri"] == home.as_uri()
    assert home.read_text().split("\n")[place["range"]["start"]["line"]].startswith("map f1")
    assert client.at("definition", path, "two_bridge")["uri"] == home.as_uri()
    assert client.at("definition", path, "first")["range"]["start"]["line"] == 5

    def offered(word):
        return {item["label"] for item in client.at("completion", path, word, len(word))}

    assert offered("total(tw") >= {"twos", "K", "mean", "partition"}
    assert offered("uses fi") == {"first", "rows", "last"}
    assert "crosscap.tuples" in offered("import two")

    outline = [(entry["name"], entry["detail"]) for entry in client.ask("documentSymbol", path)]
    assert outline[:2] == [("twos", "statistic"), ("lemma first", "Counting")]


def test_imports_count_saved_or_not(client, path):
    base = path.with_name("base.proof")
    client.type(path, "import base\nlemma a { n = 1 }")
    assert client.settled(path) == [] and "no module `base`" in client.problems(path)[0][2]
    for text, verdict in (("constant n = 1", "proved"), ("constant n = 2", "refuted")):
        client.type(base, text)
        assert client.settled(path) == [(2, verdict)] * 2
    base.write_text("constant n = 1")
    assert client.settled(path) == [(2, "refuted")] * 2
    client.close(base)
    assert client.settled(path) == [(2, "proved")] * 2
    base.write_text("constant n = 1\nconstant m = )")
    assert client.settled(path) == []
    assert [client.problems(file)[0][:2] for file in (path, base)] == [(1, "error"), (2, "error")]


def test_an_unsaved_bundled_file_counts(client, path):
    home = bundled_paths()["two_bridge"]
    client.type(path, "import two_bridge\nlemma a { j(3) = 3 }")
    assert client.settled(path) == [(2, "proved")] * 2
    client.type(home, home.read_text().replace("sequence j(n) =", "sequence j(n) = 1 +"))
    assert client.settled(path) == [(2, "refuted")] * 2
    client.close(home)
    assert client.settled(path) == [(2, "proved")] * 2


def test_the_server_and_check_agree_after_any_edits(client, tmp_path, request):
    """With --hypothesis-profile=long it makes twenty times as many."""
    is_long = request.config.getoption("hypothesis_profile") == "long"
    project, seen = Project(client, tmp_path, random.Random(21)), set()
    for _ in range(700 if is_long else 35):
        project.edit_at_random()
        expected = project.by_check()
        early = client.marks(project.main)
        assert {mark for mark in early if mark[1] != "proving"} <= set(expected.marks)
        assert sorted(client.settled(project.main)) == expected.marks, project.texts
        assert project.published_errors() == expected.errors, project.texts
        seen |= {verdict for _, verdict in expected.marks} or {"error"}
    assert seen == {"proved", "corrected", "assumed", "refuted", "unknown", "disproved", "error"}


def test_without_pygls_the_command_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygls", None)
    run = certify("lsp")
    assert run.code == 2 and "certify-two-bridge[editor]" in run.err


def test_the_guide_has_the_lines_for_neovim():
    root = Path(__file__).parents[2]
    lines = (root / "editors/neovim/certify.lua").read_text()
    assert f"```lua\n{lines}```" in (root / "docs/guides/editors.md").read_text("utf-8")
