"""The Pygments lexer for proof files, which Pygments finds by an entry point."""

from pygments.lexer import RegexLexer
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Whitespace

from certify.editor.highlighting import rules

_TOKENS = {
    "comment": Comment.Single,
    "string": String.Double,
    "function": Name.Function,
    "keyword": Keyword,
    "name": Name,
    "number": Number,
    "operator": Operator,
}


class ProofLexer(RegexLexer):
    name = "certify"
    aliases = ["certify", "proof"]
    filenames = ["*.proof"]
    tokens = {
        "root": [
            *((pattern, _TOKENS[kind]) for kind, pattern in rules()),
            (r"\s+", Whitespace),
            (r".", Punctuation),  # brackets, and the signs of pasted mathematics
        ]
    }
