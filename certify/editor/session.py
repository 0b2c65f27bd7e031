"""Keeps a report on each of some files up to date, as their text or that of their imports changes.

The reader makes a report from the answers so far, and names the jobs that are missing. As provers
answer those, it is asked again. A report is dropped as soon as any file that it read has changed.
"""

from __future__ import annotations

import asyncio
import gc
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from certify.editor import files
from certify.editor.jobs import Job
from certify.editor.provers import Provers
from certify.editor.records import Name, Position, Problem, Report, Span
from certify.editor.workers import Failed, Stopped, Worker

_SPARE_ANSWERS = 2_000  # kept beyond those in use, so that undoing an edit proves nothing again
_POLL = 0.3  # seconds between looks at the disk
_BATCH = 0.15  # seconds for which answers are gathered, while more are to come
_PATIENCE = 10.0  # seconds for the reader, on a text that has been edited since
_SAMPLING = 5.0  # seconds for the values of a hover
_READINGS = 100  # at least, before the reader is replaced
_MOST_JOBS = 4


class Session:
    """Made inside an event loop. It calls `changed` with a file whose report has come or gone."""

    def __init__(self, jobs: int, scope: Sequence[str], changed: Callable[[str], None]) -> None:
        gc.set_threshold(10_000)  # an event loop makes cycles, unlike the other commands
        self.unsaved: dict[str, str] = {}
        self.reports: dict[str, Report] = {}
        self._scope, self._changed = tuple(scope), changed
        self._latest: dict[str, Report] = {}  # for each followed file; perhaps out of date
        self._answers: dict[str, bytes] = {}  # the most recently used last
        self._due: dict[str, None] = {}  # files to read; the last is the most urgent
        self._wake, self._reported = asyncio.Event(), asyncio.Condition()
        self._reader, self._sampler = Worker(_READINGS), Worker()
        self._provers = Provers(min(jobs, _MOST_JOBS), self._answered)
        self._tasks = [asyncio.create_task(self._read_due()), asyncio.create_task(self._poll())]

    def follow(self, file: str) -> None:
        if file not in self._latest:
            self._latest[file] = Report()
            self._request(file)

    def follows(self, file: str) -> bool:
        return file in self._latest

    def is_reading(self) -> bool:
        return self.reports.keys() != self._latest.keys()

    def drop(self, file: str) -> None:
        if self._latest.pop(file, None):
            self._due.pop(file, None)
            self.reports.pop(file, None)
            self._hand_out()
            self._changed(file)

    def edit(self, file: str, text: str | None) -> None:
        """From now on the file has this text; with None, what is on the disk."""
        if text is None:
            self.unsaved.pop(os.path.realpath(file), None)
        else:
            self.unsaved[os.path.realpath(file)] = text
        if self._reader.busy_for() > _PATIENCE:
            self._reader.stop()
        self._drop_outdated()
        if file in self._latest:
            self._request(file)

    async def current(self, patience: float = 60) -> dict[str, Report]:
        """The reports on the files as they are now. One that is long in coming is left out."""
        self._drop_outdated()
        with suppress(TimeoutError):
            async with asyncio.timeout(patience), self._reported:
                await self._reported.wait_for(lambda: not self.is_reading())
        return dict(self.reports)

    async def name_at(self, file: str, position: Position) -> Name | None:
        name: Name | None = await self._ask(self._reader, "name_at", file, position)
        return name

    async def completions(self, file: str, position: Position) -> tuple[Position, list[Name]]:
        """Where the word that is being typed starts, and the names that can stand there."""
        return await self._ask(self._reader, "completions", file, position) or (position, [])

    async def samples(self, file: str, position: Position) -> list[str]:
        """Lines with the first members or values of what is named there, if they come quickly."""
        try:
            async with asyncio.timeout(_SAMPLING):
                return await self._ask(self._sampler, "samples", file, position) or []
        except TimeoutError:
            self._sampler.stop()
            return []

    def close(self) -> None:
        for task in self._tasks:
            task.cancel()
        self._provers.close()
        self._reader.stop()
        self._sampler.stop()

    async def _ask(self, worker: Worker, question: str, file: str, position: Position) -> Any:
        with suppress(Stopped, Failed):
            return await worker.call(_read, question, file, self._view(), position)
        return None

    def _view(self) -> tuple[dict[str, str], tuple[str, ...], set[str]]:
        return dict(self.unsaved), self._scope, set(self._latest)

    def _request(self, file: str) -> None:
        if file in self._latest:
            self._due.pop(file, None)
            self._due[file] = None
            self._wake.set()

    def _drop_outdated(self) -> None:
        for file, report in list(self.reports.items()):
            if files.changed(report.files, self.unsaved):
                del self.reports[file]
                self._request(file)
                self._changed(file)

    async def _poll(self) -> None:
        while True:
            await asyncio.sleep(_POLL)
            self._drop_outdated()

    async def _read_due(self) -> None:
        while await self._wake.wait():
            self._wake.clear()
            while self._due:
                file, _ = self._due.popitem()
                try:
                    self._receive(file, await self._report(file))
                except Stopped:
                    self._request(file)
                async with self._reported:
                    self._reported.notify_all()

    async def _report(self, file: str) -> Report:
        known = dict.fromkeys(self._provers.wanted) | self._answers
        text = files.text_of(file, self.unsaved)
        try:
            report: Report = await self._reader.call(_read, "report", file, self._view(), known)
        except Failed as failure:
            problem = Problem("error", Span(file, (1, 1), (1, 1)), str(failure))
            return Report([problem], summary="1 error", files={file: files.fingerprint(text)})
        return report

    def _receive(self, file: str, report: Report) -> None:
        if file not in self._latest:
            return
        if files.changed(report.files, self.unsaved):
            self._due = {file: None} | self._due
            return
        self.reports[file] = self._latest[file] = report
        self._hand_out()
        # Jobs that were under way when the reader began may have been answered, or given up.
        if report.missing.keys() - self._provers.wanted.keys():
            self._request(file)
        self._changed(file)

    def _hand_out(self) -> None:
        """Want the jobs that the reports lack, and forget the oldest answers that none uses."""
        missing: dict[str, Job | None] = {}
        for report in self._latest.values():
            for key in report.keys & self._answers.keys():
                self._answers[key] = self._answers.pop(key)
            missing |= {key: job or missing.get(key) for key, job in report.missing.items()}
        self._provers.want({key: job for key, job in missing.items() if key not in self._answers})
        in_use = sum(len(report.keys) for report in self._latest.values())
        for key in list(self._answers)[: -in_use - _SPARE_ANSWERS]:
            del self._answers[key]

    def _answered(self, key: str, answer: bytes) -> None:
        self._answers[key] = answer
        for file, report in self._latest.items():
            if key in report.missing:
                delay = _BATCH if report.missing.keys() & self._provers.wanted.keys() else 0
                asyncio.get_running_loop().call_later(delay, self._renew, file, report)

    def _renew(self, file: str, report: Report) -> None:
        if self._latest.get(file) is report and file not in self._due:
            self._due = {file: None} | self._due  # after any file that has been edited
            self._wake.set()


def _read(question: str, file: str, view: Any, detail: object) -> Any:
    """Runs in a worker, which alone imports the reader."""
    from certify.editor.reading import reader

    return getattr(reader, question)(reader.document(file, *view), detail)
