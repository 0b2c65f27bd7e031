"""The grammar is LALR, and the shipped tables and their driver do what lark does with it."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from certify.resources import bundled
from certify.syntax.parsing import tables
from certify.syntax.parsing.lalr import Parser
from certify.syntax.parsing.layout import Layout
from certify.syntax.parsing.tokens import tokenize

FOLDER = bundled("grammar")
GRAMMAR = (FOLDER / "proof.lark").read_text(encoding="utf-8")
SHIPPED = (FOLDER / "proof.tables").read_text(encoding="utf-8")
SAMPLES = [
    Path(__file__).parents[1] / "data" / "tour.proof",
    bundled("proofs") / "crosscap/even.proof",
]


@pytest.fixture(scope="module")
def lark():
    """With strict=True, lark refuses a conflict in the grammar or between its terminals."""
    return tables.lark_parser(GRAMMAR, strict=True, maybe_placeholders=False)


def test_the_grammar_is_strictly_lalr(lark):
    assert (lark.options.parser, lark.options.strict) == ("lalr", True)


def test_the_shipped_tables_are_current():
    assert tables.build(GRAMMAR) == SHIPPED, "run `python -m certify.syntax`"


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_tokens_and_trees_are_those_of_lark(lark, path):
    from lark import Token

    text = path.read_text(encoding="utf-8")
    tokens = tokenize(text)
    assert [(t.type, t.word) for t in tokens[:-1]] == [(t.type, t.value) for t in lark.lex(text)]
    theirs, trees = lark.parse_interactive(start="file"), []

    class Both(Parser):
        def take(self, token):
            if taken := super().take(token):
                trees.append(theirs.feed_token(Token(token.type, token.word)))
            return taken

    ours = Both("file")
    assert Layout(text, tokens, ours).run()
    mine = [node.kind for node in ours.tree().walk() if not node.kind.isupper()]
    assert mine == [tree.data for tree in trees[-1].iter_subtrees_topdown()]


@pytest.mark.parametrize(
    "damage",
    [
        Path.unlink,
        lambda path: path.write_bytes(b"\xff\x00"),
        lambda path: path.write_text(SHIPPED[:-100]),
        lambda path: path.write_text(SHIPPED.replace(":-2", ":-3", 1)),
        lambda path: path.with_suffix(".lark").write_text("// changed"),
    ],
)
def test_damaged_or_stale_tables_are_not_used_and_nothing_is_written(damage, tmp_path, monkeypatch):
    folder = shutil.copytree(FOLDER, tmp_path / "grammar")
    damage(folder / "proof.tables")
    before, built = {path: path.read_bytes() for path in folder.iterdir()}, []
    monkeypatch.setattr(tables, "build", lambda grammar: built.append(grammar) or SHIPPED)
    assert tables.read(folder) == tables.tables()
    assert built == [(folder / "proof.lark").read_text(encoding="utf-8")]
    assert before == {path: path.read_bytes() for path in folder.iterdir()}


def test_a_checkout_with_crlf_keeps_its_tables(tmp_path, monkeypatch):
    for name in ("proof.lark", "proof.tables"):
        (tmp_path / name).write_bytes((FOLDER / name).read_bytes().replace(b"\n", b"\r\n"))
    monkeypatch.delattr(tables, "build")
    assert tables.read(tmp_path) == tables.tables()


def test_reading_a_proof_imports_neither_lark_nor_pickle():
    code = """import sys, certify.syntax as syntax
syntax.load_bundled("two_bridge")
print({"lark", "pickle", "z3", "sympy"} & set(sys.modules))"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
