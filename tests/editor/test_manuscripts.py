"""The language server on manuscripts."""

import random

import pytest
from cli_runner import certify

from certify.editor.reading import translations
from certify.manuscript.reading.document import read

HEAD = "\\documentclass{article}\n% certify: import defs\n\\begin{document}\n"
DEFINITIONS = "import two_bridge\nsequence Twos(c) = total(count(2), K(c))\nsequence u(c) = 2^c\n"
# Each line of the body is one of these.
BODY = [
    ["", r"\newcommand{\n}{2}", r"\newcommand{\n}{3}", "% certify: notation v = u"],
    ["", r"Let $c \ge 3$.", r"Let $c \ge 6$.", r"Let $m = 2$.", r"Let $m = 3$."],
    [rf"Then $u(c) {rest}$." for rest in ("> c^2", r"= \n^c", "= m^c", "= 2u(c-1)")]
    + ["A $ sign."],
    [r"\input{part}", ""],
    [rf"For $c \ge {n}$, we have ${name}(c) > 4c$." for n in (2, 5) for name in "uv"],
    [
        rf"\begin{{tabular}}{{c|cc}} $c$ & 3 & 4 \\ $u(c)$ & 8 & {value} \end{{tabular}}"
        for value in (16, 81)
    ],
]
PART = [r"So $u(3) = 8$.", r"So $u(3) = 27$.", "Nothing."]


@pytest.fixture
def path(tmp_path):
    (tmp_path / "defs.proof").write_text(DEFINITIONS)
    return tmp_path / "paper.tex"


def article(body):
    return f"{HEAD}{body}\n\\end{{document}}\n"


@pytest.mark.parametrize(
    ("body", "title"),
    [
        (r"Let $c \geq 0$." + "\nThen $u(c) > c^2$.", "State it for c >= 5, in line 4"),
        (r"We have $u(c) > c^2$ for $c > 1$.", "State it for c >= 5, in line 4"),
        (r"We have $\mathrm{Twoz}(3) = 2$.", "Change to `Twos`"),
        (r"We have $\mathrm{genus}(2, 2) = 1$.", "Add `% certify: import neighbours`"),
        ("% certify: imprt links\nWe have $u(1) = 2$.", "Change to `import`"),
    ],
)
def test_a_fix_is_offered(client, path, body, title):
    client.type(path, article(body))
    assert "proved" not in dict(client.settled(path)).values()
    fixed = client.fixed(path)[title]
    if "neighbours" in title:  # proving with it takes too long for a test
        assert fixed.split("\n")[1] == "% certify: import neighbours"
    else:
        client.type(path, fixed)
        assert [verdict for _, verdict in client.settled(path)] == ["proved"]


def test_names_and_the_outline(client, path):
    client.type(path, article(r"\begin{equation}\label{doubling} u(c+1) = 2u(c) \end{equation}"))
    assert "u(3) = 8" in client.at("hover", path, "u(c)")["contents"]["value"]
    assert client.at("definition", path, "u(c)")["uri"] == path.with_name("defs.proof").as_uri()
    assert [entry["name"] for entry in client.ask("documentSymbol", path)] == ["doubling"]


def test_an_article_that_does_not_mention_certify_is_left_alone(client, path):
    client.type(path, "\\documentclass{article}\\begin{document}$1 = 2$\\end{document}")
    assert client.settled(path) == [] and client.problems(path) == []


def test_formulas_that_rest_on_clashing_axioms_are_not_both_proved(client, path):
    axioms = """invariant p
    axiom one cite "x" { p = 1 on K(c) for c >= 3 }
    axiom two cite "x" { p = 2 on Positive(c) for c >= 2 }
    """
    path.with_name("defs.proof").write_text(DEFINITIONS + axioms)
    sums = r"$\sum_{b \in K(3)} p(b) = 2$. So $\sum_{b \in L(2)} p(b) = 2$."
    path.write_text(article(f"We have {sums}"))
    client.type(path, path.read_text())
    by_check = certify("check", path, "--json", "--out", path.parent).json["formulas"]
    assert [own["status"] for own in by_check] == ["proved", "unknown"]
    assert [verdict for _, verdict in client.settled(path)] == ["proved", "unknown"]


@pytest.mark.parametrize("seed", range(3))
def test_a_reading_with_memory_is_a_fresh_one(path, seed):
    """After changes of single characters, which shift all that follows and alter its context."""
    chance, loaded = random.Random(seed), {}
    lines = [choice for choices in BODY[1:] for choice in choices if "sign" not in choice]
    text = "\n".join([r"\newcommand{\n}{2}", *lines]).replace(r"\input{part}", "")
    for _ in range(15):
        place = chance.choice([n for n, letter in enumerate(text) if letter in "23456>=m "])
        if text[place - 1] not in "ic\\":
            text = text[:place] + chance.choice(["7", "<", "c", " + 1 ", ", "]) + text[place + 1 :]
        path.write_text(article(text))
        kept = read(path, loaded=loaded, memory=translations.memory)
        assert kept.formulas == read(path, loaded=loaded).formulas, text


def test_the_server_and_check_agree_after_any_edits(client, path, request):
    is_long = request.config.getoption("hypothesis_profile") == "long"
    chance, seen, copy = random.Random(21), set(), path.parent / "copy"
    part, definitions = path.with_name("part.tex"), path.with_name("defs.proof")
    lines = [choices[0] for choices in BODY]
    copy.mkdir()
    for _ in range(500 if is_long else 25):
        for place in chance.sample(range(len(BODY)), 2):
            lines[place] = chance.choice(BODY[place])
        client.type(path, article("\n".join(lines)))
        if part not in client.texts or chance.random() < 0.3:
            client.type(part, chance.choice(PART))
            client.type(definitions, DEFINITIONS.replace("2^c", chance.choice(["2^c", "3^c"])))
        for file, text in client.texts.items():
            (copy / file.name).write_text(text)
        run = certify("check", copy / path.name, "--json", "--jobs", 1, "--out", copy / "out").json
        for file in (path, part):
            formulas = [own for own in run.get("formulas", []) if own["file"].endswith(file.name)]
            statuses = [(own["end_line"], own["status"]) for own in formulas]
            marks = [pair for pair in statuses if pair[1] not in ("definition", "unread")]
            assert client.settled(file) == marks, client.texts
            kinds = [kind for _, kind, _ in client.problems(file)]
            assert kinds.count("unread") == [status for _, status in statuses].count("unread")
            assert ("error" in kinds) == ("error" in run and file == path)
            seen |= {*kinds, *(status for _, status in marks)}
    assert seen >= {"proved", "refuted", "unread", "error"}
