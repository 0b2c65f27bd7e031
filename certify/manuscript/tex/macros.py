r"""The author's macros, `\input` and `\iffalse`, resolved by substitution alone."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from certify.manuscript.tex.commands import LETTERS, SYMBOLS, names
from certify.manuscript.tex.sources import Sources
from certify.manuscript.tex.tokens import SPACE, Stream, Token, spelled, tokenize
from certify.syntax.text.source import exists

EXPANSIONS = 100_000  # calls of macros in one manuscript
TOKENS = 2_000_000  # that macros and files may add up to
FILES = 500  # that may be read, each time counted

UNKNOWN = "?"  # added to the name of a macro that cannot be expanded, so that no reader knows it
_TEX_CONDITIONALS = names(
    r"\if \ifx \ifnum \ifdim \ifodd \ifcase \ifcat \ifmmode \ifhmode \ifvmode \ifdefined \ifpdf"
)
_A_CONDITIONAL = re.compile(r"\\if[A-Za-z@]{2,}")  # of a class or a package, unless `{` follows
_OPENERS, _CLOSERS = ("{", r"\[", r"\begingroup"), ("}", r"\]", r"\endgroup")


@dataclass(frozen=True)
class Macro:
    body: tuple[str, ...] | None  # None if it takes more than substitution to know
    arguments: int = 0
    default: tuple[str, ...] | None = None  # of an optional first argument
    is_alias: bool = False  # its body is a command of LaTeX, whatever that is redefined as


class Expander:
    """Gives the tokens of a document's body, with no macro of the author's left in them."""

    def __init__(self, sources: Sources, main: Path) -> None:
        self.sources, self.main = sources, main
        self.hints: list[Token] = []
        self.theorems: set[str] = set()  # the environments that \newtheorem declares
        self._macros: dict[str, Macro] = {}
        self._shadowed: list[dict[str, Macro | None]] = []  # for each open group
        self._switches = {r"\iffalse": False, r"\iftrue": True}
        self._conditionals: list[bool] = []  # for each open one, whether its outcome is known
        self._stream = Stream()
        self._output: list[Token] = []
        self._calls = self._tokens = 0
        self._documents = 0  # that are open: an included file may have one of its own
        self._in_preamble = False
        self._commands: dict[str, Callable[[Token], object]] = {
            **dict.fromkeys(_OPENERS, self._open),
            **dict.fromkeys(_CLOSERS, self._close),
            **dict.fromkeys((r"\def", r"\gdef", r"\edef", r"\xdef"), self._def),
            **dict.fromkeys((r"\newcommand", r"\renewcommand", r"\providecommand"), self._command),
            **dict.fromkeys((r"\newenvironment", r"\renewenvironment"), self._environment),
            **dict.fromkeys((r"\input", r"\include", r"\subfile"), self._input),
            **dict.fromkeys((r"\import", r"\subimport", r"\inputfrom"), self._import),
            **dict.fromkeys((r"\usepackage", r"\RequirePackage"), self._package),
            **{rf"\{how}DocumentCommand": self._opaque for how in ("New", "Renew", "Declare")},
            **dict.fromkeys((r"\newtheorem", r"\declaretheorem"), self._theorem),
            **dict.fromkeys((r"\else", r"\fi"), self._branch),
            **dict.fromkeys((*_TEX_CONDITIONALS, *self._switches), self._conditional),
            **dict.fromkeys((r"\newrobustcmd", r"\renewrobustcmd"), self._command),
            r"\DeclareRobustCommand": self._command,
            r"\documentclass": self._class,
            r"\DeclareMathOperator": self._operator,
            r"\DeclarePairedDelimiter": self._delimiters,
            r"\let": self._let,
            r"\newif": self._newif,
            r"\begin": self._begin,
            r"\end": self._end,
            r"\endinput": self._end_input,
        }

    def body(self) -> list[Token]:
        r"""What follows `\begin{document}`, or everything if that is absent."""
        self._stream.put(tokenize(self.sources.open(self.main), self.hints))
        waiting, macros, commands = self._stream.waiting, self._macros, self._commands
        while waiting:
            token = waiting.pop()
            if token.text in macros:
                self._expand(token, macros[token.text])
            elif token.text in commands:
                commands[token.text](token)
            elif self._is_conditional(token):
                self._conditional(token)
            else:
                self._output.append(token)
        return self._output

    def _argument(self, command: Token) -> list[Token]:
        if (tokens := self._stream.argument()) is None:
            cause = f"an argument of `{command.text}` is never closed"
            raise self.sources.error(command.start, cause)
        return tokens

    def _put(self, tokens: list[Token], cause: Token) -> None:
        self._calls += 1
        self._tokens += len(tokens)
        if self._calls > EXPANSIONS or self._tokens > TOKENS:
            limit = f"{EXPANSIONS:,} calls of macros" if self._calls > EXPANSIONS else ""
            limit = limit or f"{TOKENS:,} tokens from macros and files"
            question = f"does `{cause.text}` call itself?"
            raise self.sources.error(cause.start, f"past the limit of {limit}; {question}")
        self._stream.put(tokens)

    # Macros

    def _expand(self, call: Token, macro: Macro) -> None:
        if macro.body is None or macro.is_alias:
            text = call.text + UNKNOWN if macro.body is None else macro.body[0]
            self._output.append(call._replace(text=text))
            return
        self._stream.end = call.end
        arguments: list[list[Token]] = []
        if macro.default is not None:
            option = self._stream.option()
            default = [call._replace(text=text) for text in macro.default]
            arguments.append(default if option is None else option)
        while len(arguments) < macro.arguments:
            arguments.append(self._argument(call))
        end = max(call.end, self._stream.end)
        tokens: list[Token] = []
        texts = iter(macro.body)
        for text in texts:
            if text == "#" and (text := next(texts, "#")) in map(str, range(1, len(arguments) + 1)):
                tokens += arguments[int(text) - 1]
            else:
                tokens.append(Token(text, call.start, end))
            if len(tokens) > TOKENS:
                break
        self._put(tokens, call)

    def _define(self, name: str, macro: Macro, is_global: bool = False) -> None:
        """One that rests on TeX's internals, or on a test that only TeX can make, is unknown."""
        if not name.startswith("\\") or name in (r"\begin", r"\end"):
            return
        if not all(self._conditionals) or any("@" in text[1:] for text in macro.body or ()):
            macro = Macro(None)
        if self._output and self._output[-1].text == r"\global":
            is_global = bool(self._output.pop())
        if self._shadowed and not is_global:
            self._shadowed[-1].setdefault(name, self._macros.get(name))
        self._macros[name] = macro

    def _signature(self, command: Token) -> Macro:
        """The `[2][default]{body}` of a new command or environment."""
        count = spelled(self._stream.option() or [])
        default = self._stream.option()
        body = _texts(self._argument(command))
        arguments = int(count) if re.fullmatch("[0-9]", count) else 0
        return Macro(body, arguments, None if default is None else _texts(default))

    def _command(self, command: Token) -> None:
        self._stream.skip("*")
        name, macro = spelled(self._argument(command)), self._signature(command)
        is_known = name in self._macros or name in SYMBOLS or name in LETTERS
        if command.text != r"\providecommand" or not is_known:
            self._define(name, macro)

    def _environment(self, command: Token) -> None:
        self._stream.skip("*")
        name = spelled(self._argument(command))
        opening, closing = self._signature(command), Macro(_texts(self._argument(command)))
        is_plain = not any(
            "@" in text[1:] for text in (*(opening.body or ()), *(closing.body or ()))
        )
        if is_plain and name != "proof":
            self._define(rf"\begin{{{name}}}", opening)
            self._define(rf"\end{{{name}}}", closing)

    def _def(self, command: Token) -> None:
        name, parameters = spelled(self._stream.take()), ""
        while self._stream.peek() not in ("{", ""):
            parameters += spelled(self._stream.take())
        if name == r"\csname":
            word, _, parameters = parameters.partition(r"\endcsname")
            name = f"\\{word}"
        body, count = _texts(self._argument(command)), len(parameters) // 2
        is_plain = parameters == "".join(f"#{n + 1}" for n in range(count))
        if command.text in (r"\edef", r"\xdef") and any(text in self._macros for text in body):
            is_plain = False
        is_global = command.text in (r"\gdef", r"\xdef")
        self._define(name, Macro(body if is_plain else None, count), is_global)

    def _let(self, command: Token) -> None:
        name = spelled(self._stream.take())
        self._stream.skip("=")
        meaning = spelled(self._stream.take())
        if meaning in self._switches:
            self._switches[name], self._commands[name] = self._switches[meaning], self._conditional
        elif meaning in self._commands:
            self._define(name, Macro((meaning,)))
        else:
            self._define(name, self._macros.get(meaning, Macro((meaning,), is_alias=True)))

    def _operator(self, command: Token) -> None:
        self._stream.skip("*")
        name, word = spelled(self._argument(command)), _texts(self._argument(command))
        self._define(name, Macro((r"\operatorname", "{", *word, "}")))

    def _delimiters(self, command: Token) -> None:
        name, left, right = (self._argument(command) for _ in range(3))
        self._define(spelled(name), Macro((*_texts(left), "#", "1", *_texts(right)), 1))

    def _opaque(self, command: Token) -> None:
        name, _, _ = (self._argument(command) for _ in range(3))
        self._define(spelled(name), Macro(None))

    def _theorem(self, command: Token) -> None:
        self._stream.skip("*")
        self._stream.option()
        self.theorems.add(spelled(self._argument(command)))

    # Groups, in which a definition is local

    def _open(self, token: Token) -> None:
        self._shadowed.append({})
        self._output.append(token)

    def _close(self, token: Token) -> None:
        r"""Braces in the preamble, or with only definitions in them, may be no group but an
        argument, as of \AtBeginDocument or \ifthenelse."""
        for name, macro in (self._shadowed.pop() if self._shadowed else {}).items():
            last = next((t.text for t in reversed(self._output) if t.text != SPACE), "")
            if self._in_preamble or last == "{":
                self._macros[name] = Macro(None)
            elif macro is None:
                del self._macros[name]
            else:
                self._macros[name] = macro
        self._output.append(token)

    def _begin(self, command: Token) -> None:
        self._boundary(command, self._open)

    def _end(self, command: Token) -> None:
        self._boundary(command, self._close)

    def _boundary(self, command: Token, group: Callable[[Token], None]) -> None:
        r"""`\begin{name}` and `\end{name}` each become one token."""
        name = spelled(self._argument(command))
        token = Token(f"{command.text}{{{name}}}", command.start, self._stream.end)
        if name == "document" and command.text == r"\end":
            self._documents -= 1
            if self._documents > 0:
                self._end_input(command)
            else:
                self._stream.waiting.clear()
        elif name == "document":
            file, output = self.sources.file_at(command.start), self._output
            if not self._documents:
                output.clear()
            while output and self.sources.file_at(output[-1].start) is file:
                output.pop()
            self._documents, self._in_preamble = self._documents + 1, False
        elif token.text in self._macros:
            self._expand(token, self._macros[token.text])
        else:
            group(token)

    def _class(self, command: Token) -> None:
        self._in_preamble = not self._documents
        self._output.append(command)

    # Conditionals

    def _is_conditional(self, token: Token) -> bool:
        """The token has just been taken from the stream."""
        if token.text in self._commands:
            return self._commands[token.text] == self._conditional
        is_named_so = token.text.startswith(r"\if") and _A_CONDITIONAL.fullmatch(token.text)
        return bool(is_named_so) and token.text not in self._macros and self._stream.peek() != "{"

    def _newif(self, command: Token) -> None:
        name = spelled(self._stream.take())
        self._switches[name], self._commands[name] = False, self._conditional
        for setting in ("true", "false"):
            self._commands[f"\\{name[3:]}{setting}"] = self._set_switch

    def _set_switch(self, command: Token) -> None:
        name = r"\if" + re.sub("(true|false)$", "", command.text[1:])
        self._switches[name] = command.text.endswith("true")
        if not all(self._conditionals):
            del self._switches[name]

    def _conditional(self, command: Token) -> None:
        """Both branches of a test that only TeX can make are kept, and so is the test."""
        if command.text not in self._switches or spelled(self._output[-1:]) == r"\unless":
            self._conditionals.append(False)
            self._output.append(command)
        elif self._switches[command.text] or self._skip_branch(command) == r"\else":
            self._conditionals.append(True)

    def _branch(self, command: Token) -> None:
        is_known = bool(self._conditionals) and self._conditionals[-1]
        if not is_known:
            self._output.append(command)
        elif command.text == r"\else":
            self._skip_branch(command)
        if self._conditionals and (is_known or command.text == r"\fi"):
            self._conditionals.pop()

    def _skip_branch(self, command: Token) -> str:
        r"""Drop the tokens up to the matching `\else` or `\fi`, and say which it is."""
        depth = 0
        while self._stream.waiting:
            token = self._stream.waiting.pop()
            if token.text in (r"\else", r"\fi") and not depth:
                self.hints[:] = [h for h in self.hints if not command.start < h.start < token.start]
                return token.text
            depth += self._is_conditional(token) - (token.text == r"\fi")
        raise self.sources.error(command.start, rf"this `{command.text}` has no `\fi`")

    # Files. As for TeX, a name is relative to the folder of the main file.

    def _input(self, command: Token) -> None:
        if self._stream.peek() == "{":
            name = spelled(self._argument(command))
        else:
            name = spelled(self._stream.take())
            while self._stream.waiting and re.fullmatch(r"[\w./-]+", self._stream.waiting[-1].text):
                name += self._stream.waiting.pop().text
        self._include(name, command)

    def _import(self, command: Token) -> None:
        folder, name = (spelled(self._argument(command)) for _ in range(2))
        self._include(str(Path(folder, name)), command)

    def _include(self, name: str, command: Token) -> None:
        paths = (self.main.parent / f"{name}.tex", self.main.parent / name)
        if path := next(filter(exists, paths), None):
            self._read(path, command)
        elif not self._in_preamble:
            raise self.sources.error(command.start, f"no file `{name}` beside {self.main.name}")

    def _package(self, command: Token) -> None:
        """A package beside the manuscript is the author's, and may hold macros."""
        self._stream.option()
        for name in reversed(spelled(self._argument(command)).split(",")):
            path = self.main.parent / f"{name.strip()}.sty"
            if exists(path) and all(f.name != str(path) for f in self.sources.files):
                self._read(path, command)

    def _read(self, path: Path, command: Token) -> None:
        if len(self.sources.files) >= FILES:
            cause = f"past the limit of {FILES} files; does {path.name} include itself?"
            raise self.sources.error(command.start, cause)
        self._put(tokenize(self.sources.open(path), self.hints), command)

    def _end_input(self, command: Token) -> None:
        file, waiting = self.sources.file_at(command.start), self._stream.waiting
        while waiting and self.sources.file_at(waiting[-1].start) is file:
            waiting.pop()


def _texts(tokens: list[Token]) -> tuple[str, ...]:
    return tuple(token.text for token in tokens)
