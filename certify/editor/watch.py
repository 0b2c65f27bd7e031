"""`certify check --watch`: prints what fails, again after each change to the files."""

from __future__ import annotations

import asyncio
import os
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress

from certify.editor.records import Problem, Report
from certify.editor.session import Session
from certify.report.terminal.console import Console, visible

_WAIT = 1.0  # seconds after which a report is printed although claims are still being proved


async def watch(files: Sequence[str], scope: Sequence[str], jobs: int, console: Console) -> None:
    """Runs until it is interrupted."""
    changed = asyncio.Event()
    session = Session(jobs, scope, lambda file: changed.set())
    printed: dict[str, object] = {}
    try:
        for file in reversed(files):
            session.follow(os.path.abspath(file))
        while await changed.wait():
            with suppress(TimeoutError):
                async with asyncio.timeout(_WAIT):
                    while any(report.missing for report in (await session.current()).values()):
                        changed.clear()
                        await changed.wait()
            changed.clear()
            for file in dict.fromkeys(files):
                if report := session.reports.get(os.path.abspath(file)):
                    state = report.files, report.problems, bool(report.missing)
                    if printed.get(file) != state:
                        printed[file] = state
                        console.lines(_lines(file, report, console))
    finally:
        session.close()


def _lines(file: str, report: Report, console: Console) -> Iterator[str]:
    yield console.paint("heading", f"{time.strftime('%H:%M:%S')}  {visible(file)}")
    for problem in report.problems:
        if problem.kind != "unread":
            yield from _problem(problem, console)
    yield from (report.summary, "")


def _problem(problem: Problem, console: Console) -> Iterator[str]:
    file, (line, column), _ = problem.span
    near = file.removeprefix(os.getcwd() + os.sep)
    first, *others = map(visible, problem.message.split("\n"))
    if problem.kind in ("refuted", "unknown", "vacuous"):
        first = first.replace(problem.kind, console.paint(problem.kind, problem.kind), 1)
    yield f"{visible(near)}:{line}:{column}: {first}"
    yield from (f"  {other}" for other in others)
    yield from problem.excerpt.split("\n")[1:]
