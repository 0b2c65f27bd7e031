"""`python -m certify.syntax` writes the parser's tables again, after a change to the grammar."""

from certify.resources import bundled
from certify.syntax.parsing.tables import build

if __name__ == "__main__":
    grammar = bundled("grammar") / "proof.lark"
    tables = build(grammar.read_text(encoding="utf-8"))
    grammar.with_suffix(".tables").write_text(tables, encoding="utf-8", newline="\n")
