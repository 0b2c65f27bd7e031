"""The `certify` command: find the subcommand, run it, and turn each failure into a message.

To add commands, write a module in `certify.commands` with a function
`add_commands(commands: Commands) -> None` and put its name in `MODULES`. `certify.commands.values`
is a short model, and `certify.commands.proving.finish` prints and stores the results of a proof.
Every module there is imported for `--help`, so each imports the kernel, the parser and the prover
inside its functions.
"""

from __future__ import annotations

import atexit
import gc
import os
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

from certify.commands import BAD_INPUT, INTERRUPTED, UNKNOWN, Commands, UsageError, exhausted
from certify.report.terminal.console import Console

MODULES = (
    "proving",
    "verify",
    "show",
    "values",
    "discover",
    "distribution",
    "survey",
    "knot",
    "lean",
    "editor",
)


def commands() -> Commands:
    """Every command, with its options."""
    found = Commands()
    for name in MODULES:
        import_module(f"certify.commands.{name}").add_commands(found)
    return found


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and give its exit code. `python -X dev -m certify` shows tracebacks."""
    words = list(sys.argv[1:] if argv is None else argv)
    gc.set_threshold(2_000_000)  # machines are many small objects that stay, and hold no cycles
    atexit.register(gc.freeze)  # so that Python does not walk through them all as it ends
    console = Console()
    try:
        try:
            args = commands().parse(words)
        except SystemExit:  # --help or --version has been printed
            console.write("")
            return 0
        with _as_a_command(), _showing_warnings(console), _allowing(getattr(args, "effort", None)):
            code: int = args.run(args, console)
        return code
    except (Exception, KeyboardInterrupt) as error:
        if sys.flags.dev_mode:
            raise
        error.__traceback__ = None  # lets go of the memory that the failed work holds
        code, details = _explain(error)
        errors = [details, *(_explain(later)[1] for later in getattr(error, "later", ()))]
    with suppress(OSError, KeyboardInterrupt):
        for each in errors:
            console.error(each["message"])
        if "--json" in words and not console.written:
            console.json({"error": details, "errors": errors})
    return code


@contextmanager
def _as_a_command() -> Iterator[None]:
    """Exact values may have any number of digits, and `kill` stops the work as Ctrl-C does.

    The parser and the certificate reader have their own limits on digits.
    """
    parent, digits, handler = os.getpid(), sys.get_int_max_str_digits(), None

    def stop(number: int, frame: object) -> None:
        if os.getpid() != parent:  # a worker, which has nothing to clean up
            os._exit(INTERRUPTED)
        raise KeyboardInterrupt

    sys.set_int_max_str_digits(0)
    with suppress(ValueError):  # only the main thread may handle signals
        handler = signal.signal(signal.SIGTERM, stop)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(digits)
        if handler is not None:
            signal.signal(signal.SIGTERM, handler)


@contextmanager
def _allowing(effort: int | None) -> Iterator[None]:
    """Workers that are not forked learn the effort from the environment."""
    if effort is None:
        yield
        return
    from certify.kernel import limits

    usual, before = limits.effort, os.environ.get(limits.EFFORT)
    os.environ[limits.EFFORT] = str(effort)
    limits.allow(effort)
    try:
        yield
    finally:
        limits.allow(usual)
        os.environ[limits.EFFORT] = before or "1"


@contextmanager
def _showing_warnings(console: Console) -> Iterator[None]:
    """A warning about the user's expression is a plain line, with no place in Python's source."""
    usual = warnings.showwarning

    def show(message: Warning | str, *details: Any, **named: Any) -> None:
        if isinstance(message, Warning) and _is(message, "certify.syntax.errors", "InputWarning"):
            console.error(f"warning: {message}")
        else:
            usual(message, *details, **named)

    with warnings.catch_warnings():
        warnings.filterwarnings("default", category=UserWarning, module="certify")
        warnings.showwarning = show
        yield


def _explain(error: BaseException) -> tuple[int, dict[str, Any]]:
    """The exit code for a failure, and what to say about it."""
    if isinstance(error, KeyboardInterrupt):
        return INTERRUPTED, {"kind": "interrupted", "message": "interrupted"}
    if reason := exhausted(error):
        return UNKNOWN, {"kind": "limit", "message": f"unknown: {reason}"}
    if isinstance(error, UsageError):
        return BAD_INPUT, {"kind": "input", "message": str(error)}
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return BAD_INPUT, {"kind": "file", "message": f"{place}{error.strerror or error}"}
    # An error can come only from a module that has been loaded; this loads no more.
    if _is(error, "certify.syntax", "InputError"):
        where = {key: getattr(error, key) for key in ("file", "line", "column", "cause")}
        return BAD_INPUT, {"kind": "input", "message": str(error), **where}
    if _is(error, "certify.library", "NotFound"):
        return BAD_INPUT, {"kind": "input", "message": str(error)}
    if _is(error, "certify.kernel.machines.families", "Infinite"):
        return BAD_INPUT, {"kind": "input", "message": str(error)}
    if _is(error, "certify.kernel.limits", "KernelError"):
        return UNKNOWN, {"kind": "limit", "message": f"unknown: {error}"}
    message = f"a fault in certify stopped the run: {type(error).__name__}: {error}"
    return UNKNOWN, {"kind": "internal", "message": message}


def _is(error: BaseException, module: str, name: str) -> bool:
    return isinstance(error, getattr(sys.modules.get(module), name, ()))
