"""What the commands share: exit codes, options and the reading of the command line."""

from __future__ import annotations

import argparse
import errno
import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NoReturn

from certify.proving.parallel import WorkerDied
from certify.report.terminal.console import Console
from certify.version import __version__

HOLDS, REFUTED, BAD_INPUT, UNKNOWN, INTERRUPTED = 0, 1, 2, 3, 130

Run = Callable[[argparse.Namespace, Console], int]

_DESCRIPTION = "Prove lemmas about continued fractions and 2-bridge knots, for all lengths."
_EPILOG = """\
examples:
  certify lemma 4.6
  certify show 'K(6)' w z
  certify prove '|K(c)| = 2*j(c-2) for c >= 2'
  certify verify certificates

exit codes: 0 everything holds as stated; 1 something is refuted or a
certificate is rejected; 2 bad input; 3 something is unknown.
`certify COMMAND --help` lists a command's options."""


class UsageError(Exception):
    """The command line asks for something that cannot be done; the message says why."""


def exit_code(verdicts: Iterable[str]) -> int:
    """A refutation outranks an unknown."""
    found = set(verdicts)
    if "refuted" in found:
        return REFUTED
    return HOLDS if found <= {"proved", "corrected", "assumed"} else UNKNOWN


def exhausted(error: BaseException) -> str | None:
    """What the work ran out of, if that is why it failed."""
    if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
        return "out of memory"
    if isinstance(error, RecursionError):
        return "the input is nested too deeply"
    if isinstance(error, WorkerDied):
        return "a worker process died, perhaps for lack of memory"
    return None


def pasted(word: str) -> str:
    """An argument that is no path. Bytes that the locale could not read are tried as UTF-8."""
    try:
        return word.encode(errors="surrogateescape").decode()
    except UnicodeError:
        return word


def _positive(text: str) -> int:
    if not re.fullmatch(r"0*[1-9][0-9]{0,3}", text):
        raise argparse.ArgumentTypeError(f"expected a number from 1 to 9999, found {text!r}")
    return int(text)


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


_OPTIONS: dict[str, dict[str, Any]] = {
    "--json": {"action": "store_true", "help": "print only JSON on standard output"},
    "--latex": {"action": "store_true", "help": "print a LaTeX document"},
    "--fragment": {"action": "store_true", "help": r"print LaTeX with no preamble, for \input"},
    "--markdown": {"action": "store_true", "help": "print a Markdown table"},
    "--verbose": {"action": "store_true", "help": "print every claim, and all that is rested on"},
    "--out": {
        "type": Path,
        "default": Path("certificates"),
        "metavar": "DIR",
        "help": "where to write certificates (default: certificates)",
    },
    "--jobs": {
        "type": _positive,
        "default": _cores(),
        "metavar": "N",
        "help": "use at most N processes (default: the available cores)",
    },
    "--effort": {
        "type": _positive,
        "metavar": "N",
        "help": "allow N times the usual work for each claim",
    },
    "--with": {
        "dest": "scope",
        "action": "append",
        "default": [],
        "metavar": "FILE",
        "help": "also use the names of this proof file, or bundled file or folder; may be repeated",
    },
}
_FORMATS = ("--json", "--latex", "--markdown")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}\n{self.format_usage().rstrip()}")

    def _parse_optional(self, arg_string: str) -> Any:
        """Only `-h` and `--word` are options, so `-3/7` and `-j(c)<1` are arguments."""
        if re.fullmatch(r"-h|--[a-z][a-z-]*(=.*)?", arg_string, re.DOTALL):
            return super()._parse_optional(arg_string)
        return None


class Commands:
    """The table of commands."""

    def __init__(self) -> None:
        self._top = _Parser(
            prog="certify",
            description=_DESCRIPTION,
            epilog=_EPILOG,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        self._top.add_argument("--version", action="version", version=f"certify {__version__}")
        self._table = self._top.add_subparsers(title="commands", metavar="COMMAND", required=True)
        self.parsers = self._table.choices

    def add(
        self, name: str, summary: str, run: Run, *options: str, listed: bool = True
    ) -> argparse.ArgumentParser:
        """A command with `--json` and the shared options named, such as "--out" or "--with"."""
        entry: dict[str, Any] = {"help": summary} if listed else {}
        parser = self._table.add_parser(name, description=summary, allow_abbrev=False, **entry)
        formats = parser.add_mutually_exclusive_group()
        proves = {"--jobs", "--with"} & {*options}
        for flag in ("--json", *options, *["--effort"] * bool(proves)):
            (formats if flag in _FORMATS else parser).add_argument(flag, **_OPTIONS[flag])
        if "--latex" in options:
            parser.add_argument("--fragment", **_OPTIONS["--fragment"])
        parser.set_defaults(run=run, command=name)
        return parser

    def parse(self, words: list[str]) -> argparse.Namespace:
        """Options may stand anywhere: before the command, and between its arguments."""
        at = 0
        while at < len(words) and words[at].partition("=")[0] in _OPTIONS:
            at += (
                1 if words[at] in (*_FORMATS, "--verbose", "--fragment") or "=" in words[at] else 2
            )
        if at >= len(words):
            raise UsageError(f"name a command\n{self._top.format_help().rstrip()}")
        name = words[at]
        if name.lower() in self.parsers:
            args = self.parsers[name.lower()].parse_intermixed_args(words[:at] + words[at + 1 :])
            if getattr(args, "fragment", False):
                if args.json:
                    raise UsageError("--fragment prints LaTeX, and does not go with --json")
                args.latex = True
            return args
        if name in ("-h", "--help", "--version"):
            self._top.parse_args([name])
        from difflib import get_close_matches

        near = "".join(f"; did you mean `{w}`?" for w in get_close_matches(name, self.parsers, 1))
        raise UsageError(f"no command `{name}`{near}\ncommands: {', '.join(self.parsers)}")
