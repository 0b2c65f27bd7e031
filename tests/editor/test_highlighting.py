"""The three ways of colouring a proof file take their keywords from the grammar."""

import re
import tomllib
from pathlib import Path
from pkgutil import resolve_name

from pygments.token import Comment, Error, Keyword, Name, String

from certify.editor.highlighting import textmate

ROOT = Path(__file__).parents[2]
GRAMMAR = re.sub("(?m)^//.*", "", (ROOT / "grammar/proof.lark").read_text("utf-8"))
KEYWORDS = set(re.findall(r'"([a-z]{2,})"', GRAMMAR))


def lexed(text):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lexer = resolve_name(project["entry-points"]["pygments.lexers"]["certify"])()
    return [(kind, word) for kind, word in lexer.get_tokens(text) if word.strip()]


def test_pygments():
    assert len(KEYWORDS) > 40
    assert {kind for kind, _ in lexed(" ; ".join(KEYWORDS))[::2]} == {Keyword}
    assert lexed('map form lemma\' "# \\" for" # on') == [
        (Keyword, "map"), (Name.Function, "form"), (Name, "lemma'"),
        (String.Double, '"# \\" for"'), (Comment.Single, "# on"),
    ]  # fmt: skip
    assert Error not in dict(lexed((ROOT / "proofs/two_bridge.proof").read_text("utf-8")))


def test_vs_code():
    (rule,) = (own for own in textmate()["patterns"] if own.get("name") == "keyword.control.proof")
    assert set(re.findall(r"[a-z]{2,}", rule["match"])) == KEYWORDS


def test_the_server(client, tmp_path):
    client.type(tmp_path / "a.proof", 'lemma a "𝒦\nb" { # x')
    data = client.ask("semanticTokens/full", tmp_path / "a.proof")["data"]
    assert [data[at : at + 3] for at in range(0, len(data), 5)] == [
        [0, 0, 5], [0, 8, 3], [1, 0, 2], [0, 5, 3],
    ]  # fmt: skip
