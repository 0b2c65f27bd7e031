"""Text to parse trees, with syntax errors put in the user's words."""

from __future__ import annotations

from certify.syntax.errors import suggestion
from certify.syntax.parsing import idioms
from certify.syntax.parsing.lalr import Parser
from certify.syntax.parsing.layout import Layout
from certify.syntax.parsing.tables import END_OF_TEXT, tables
from certify.syntax.parsing.tokens import tokenize
from certify.syntax.text.pasted import BAR
from certify.syntax.text.tree import Fault, Node

_DESCRIPTIONS = {
    "NAME": "a name",
    "NUMBER": "a number",
    "STRING": "a text in quotes",
    "LABEL": "a name or number",
    "_SIDE": "`(`",
    "_VALUE": "`value`",
}
_OPERATORS = {*"+-*/%^.([<>", "<=", ">=", "==", "!=", "and", "or", "where", "up", "size"}


def parse(text: str, start: str) -> Node:
    """The tree of a `file`, of `steps` or of a `term`."""
    layout = Layout(text, tokenize(text), Parser(start))
    if not layout.run():
        raise _explain(layout)
    tree = layout.parser.tree()
    has_idioms = layout.has_products or any(token.type in idioms.TOKENS for token in layout.tokens)
    return idioms.plain(tree) if has_idioms else tree


def _explain(layout: Layout) -> Fault:
    """Why the current token fits nowhere."""
    tokens, index, accepts = layout.tokens, layout.index, layout.parser.accepts
    token, previous = tokens[index], tokens[max(index - 1, 0)]
    if token.type == END_OF_TEXT and layout.unclosed:
        opener = tokens[layout.unclosed[-1]]
        return Fault(opener.start, f"this `{opener.word}` is never closed")
    words = tables().words
    expected = [word for word in words if accepts(words[word]) and word not in (";", "i", BAR)]
    keywords = [word for word in expected if word.isalpha()]
    if "+" in expected:  # the expression is whole: its operators are not what is missing
        expected = [word for word in expected if word not in _OPERATORS]
    if "lemma" in expected and "import" in expected:
        wanted = ["a definition", "a statement"]
    elif "partition" in expected:
        wanted = ["a claim"]
    elif "count" in expected:
        wanted = ["an expression"]
    elif "..." in expected:
        wanted = ["an entry", *(f"`{word}`" for word in expected if word in ")]}")]
    else:
        wanted = [text for kind, text in _DESCRIPTIONS.items() if accepts(kind)]
        wanted += [f"`{word}`" for word in expected]
    if accepts("PLUS"):
        wanted.append("an operator")
    found = "the end of the text" if token.type == END_OF_TEXT else f"`{token.word[:40]}`"
    listed = " or ".join(filter(None, [", ".join(wanted[:-1]), *wanted[-1:]]))
    cause = f"expected {listed or 'the end of the text'}, found {found}"
    if token.type == "NAME":
        cause += suggestion(token.word, keywords)
    elif token.word == BAR:
        cause = "a barred number stands only for an entry of a pattern; the conjugate is `conj(x)`"
    elif "if" in (previous.word, previous.type == "NAME" and tokens[max(index - 2, 0)].word):
        cause += "; an `if` inside a product needs parentheses"
    return Fault(token.start, cause)
