"""Hands jobs to workers: the newest first, and so that slow ones hold up no others.

A job starts as quick. If it is still running after a second it counts as slow, and leaves its place
to the next. There are `jobs` places for each kind, and a slow job with no place starts again later.
"""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Mapping
from contextlib import suppress

from certify.editor import jobs
from certify.editor.jobs import Job
from certify.editor.workers import Failed, Stopped, Worker

_SLOW = 1.0  # seconds
_GRACE = 0.2  # seconds for an unwanted job to end by itself, since its worker has useful caches


class Provers:
    def __init__(self, places: int, answered: Callable[[str, bytes], None]) -> None:
        self._places, self._answered = places, answered
        self.wanted: dict[str, Job] = {}  # waiting or running, the most urgent first
        self._running: dict[str, Worker] = {}
        self._slow: set[str] = set()
        self._idle: list[Worker] = []
        self._tasks: set[asyncio.Task[None]] = set()

    def want(self, missing: Mapping[str, Job | None]) -> None:
        """Do these jobs and no others. None stands for a job that has been given before."""
        new = {key: job for key, job in missing.items() if job and key not in self.wanted}
        self.wanted = new | {key: job for key, job in self.wanted.items() if key in missing}
        self._schedule()

    def close(self) -> None:
        self.wanted = {}
        for worker in (*self._running.values(), *self._idle):
            worker.stop()

    def _schedule(self) -> None:
        for key, worker in self._running.items():
            if key not in self.wanted and worker.busy_for() > _GRACE:
                worker.stop()
        self._slow &= self.wanted.keys()
        slow = [key for key in self._running if key in self._slow]
        quick = len(self._running) - len(slow)
        for key in self.wanted:
            if key in self._running:
                continue
            if key in self._slow and len(slow) < self._places:
                slow.append(key)
                self._start(key)
            elif key not in self._slow and quick < self._places:
                if len(self._running) < 2 * self._places:
                    quick += 1
                    self._start(key)
                else:  # the last of the slow ones has no place of its own
                    self._running[slow[-1]].stop()

    def _start(self, key: str) -> None:
        worker = self._running[key] = self._idle.pop() if self._idle else Worker()
        task = asyncio.create_task(self._run(key, self.wanted[key], worker))
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def _run(self, key: str, job: Job, worker: Worker) -> None:
        call = asyncio.create_task(_answer(worker, job))
        while not (await asyncio.wait([call], timeout=_GRACE))[0]:
            if worker.busy_for() > _SLOW:
                self._slow.add(key)
            self._schedule()
        del self._running[key]
        if (answer := call.result()) is not None:
            self.wanted.pop(key, None)
            self._answered(key, answer)
            self._idle.append(worker)
            if len(self._idle) > self._places:
                self._idle.pop(0).stop()
        self._schedule()


async def _answer(worker: Worker, job: Job) -> bytes | None:
    with suppress(Stopped):
        try:
            return await worker.call(jobs.perform, job)
        except Failed as failure:
            return jobs.failed(str(failure))
    return None
