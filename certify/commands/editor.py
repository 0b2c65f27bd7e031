"""`lsp`, and the `--watch` of `check`: verdicts as the files change."""

from __future__ import annotations

import os
from argparse import SUPPRESS, Namespace
from importlib.util import find_spec

from certify.commands import HOLDS, Commands, UsageError
from certify.report.terminal.console import Console


def add_commands(commands: Commands) -> None:
    summary = "run the language server for an editor, on standard input and output"
    parser = commands.add("lsp", summary, _lsp, "--jobs", "--with")
    parser.add_argument("--stdio", action="store_true", help=SUPPRESS)  # some editors add it


def _lsp(args: Namespace, console: Console) -> int:
    if find_spec("pygls") is None:
        raise UsageError("the language server needs pygls: install certify-two-bridge[editor]")
    from certify.editor.server import serve

    serve(args.jobs, args.scope)
    return HOLDS


def watch(args: Namespace, console: Console) -> int:
    for option in ("json", "latex", "verbose", "strict", "unread", "marked"):
        if getattr(args, option):
            raise UsageError(f"--watch prints only what fails, and does not go with --{option}")
    for file in args.files:
        if not os.path.isfile(file):
            raise UsageError(f"{file}: no such file to watch")
    import asyncio

    from certify.editor import watch

    asyncio.run(watch.watch(args.files, args.scope, args.jobs, console))
    return HOLDS
