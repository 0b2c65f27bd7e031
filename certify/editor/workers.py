"""A process that calls functions for the session. It can be stopped at any moment."""

from __future__ import annotations

import asyncio
import gc
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from multiprocessing.connection import Connection
from threading import Thread
from typing import Any, TypeVar

from certify.kernel import limits
from certify.proving import parallel

Result = TypeVar("Result")

_BLOCKS = 400_000  # objects that a process may gain before it is replaced: some 40 MB
_CALLS = 2_000  # and calls, for the memory of z3, which is not counted so
# Work that is found in a cache is not metered again. A process that has come near the limit on
# steps is replaced, so that a second try cannot get further than `certify check` does.
_STEPS = limits.STEPS // 20
_PAUSE = 0.5  # seconds
_PRELOADED = ["certify.cli", "certify.editor.reading.reader", "z3", "sympy"]


class Stopped(Exception):
    """The session stopped the worker during the call."""


class Failed(Exception):
    """The call raised an error, or the process died; the message says which."""


class Worker:
    """Takes one call at a time. Its process starts when it is needed.

    However much that grows, it serves for `least_calls`: a long file takes much room to read.
    """

    def __init__(self, least_calls: int = 1) -> None:
        self._least_calls = least_calls
        self._process: _Process | None = None
        self._turn = asyncio.Lock()
        self._since: float | None = None

    def busy_for(self) -> float:
        """The seconds for which the present call has run."""
        return 0 if self._since is None else time.monotonic() - self._since

    async def call(self, function: Callable[..., Result], *arguments: object) -> Result:
        """If this is cancelled, the call runs on and its result is dropped."""
        call = asyncio.ensure_future(self._call(function, arguments))
        call.add_done_callback(lambda done: done.cancelled() or done.exception())
        result: Result = await asyncio.shield(call)
        return result

    async def _call(self, function: Callable[..., Any], arguments: tuple[object, ...]) -> Any:
        async with self._turn:
            try:
                process = self._process = self._process or _Process(self._least_calls)
                self._since = time.monotonic()
                result, failure, is_worn = await process.exchange((function, arguments))
            except (EOFError, OSError) as error:
                if self._process is None and self._since is not None:
                    raise Stopped from error
                self.stop()
                raise Failed("a worker process died, perhaps for lack of memory") from error
            except asyncio.CancelledError:  # the session is ending
                self.stop()
                raise
            finally:
                self._since = None
            if is_worn:
                self.stop()
        if failure:
            raise Failed(failure)
        return result

    def stop(self) -> None:
        if self._process:
            self._process.kill()
            self._process = None


class _Process:
    """A process, with a thread that waits for its answers."""

    def __init__(self, least_calls: int) -> None:
        self._pipe, theirs = _context().Pipe()
        with theirs, _same_imports():
            self._process = _context().Process(
                target=_serve, args=(theirs, least_calls), daemon=True
            )
            self._process.start()
        self._thread = ThreadPoolExecutor(1)

    async def exchange(self, request: object) -> Any:
        def round_trip() -> Any:
            self._pipe.send(request)
            return self._pipe.recv()

        return await asyncio.wrap_future(self._thread.submit(round_trip))

    def kill(self) -> None:
        self._process.kill()
        self._thread.submit(self._pipe.close)
        self._thread.shutdown(wait=False)


@contextmanager
def _same_imports() -> Iterator[None]:
    """A new interpreter imports what this one does, and no module beside the user's files."""
    before = dict(os.environ)
    os.environ |= {"PYTHONSAFEPATH": "1", "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    try:
        yield
    finally:
        del os.environ["PYTHONSAFEPATH"], os.environ["PYTHONPATH"]
        os.environ |= before


@cache
def _context() -> Any:
    """Where it can be had, a process that has done the imports forks each worker in an instant."""
    if parallel.start_method() == "spawn":
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_PRELOADED)
    return context


def _serve(pipe: Connection, least_calls: int) -> None:
    """The life of a process: for each call its result, its failure, and whether to replace it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the session to handle
    Thread(target=parallel.end_with_the_parent, daemon=True).start()
    sys.set_int_max_str_digits(0)
    gc.freeze()  # so that the pages of the imports stay shared
    gc.set_threshold(2_000_000)  # garbage is collected between calls, and if possible in a pause
    kept = sys.getallocatedblocks()
    most = kept + _BLOCKS
    with suppress(EOFError, OSError):  # the session has gone
        for calls in range(1, _CALLS + 1):
            garbage = sys.getallocatedblocks() - kept
            if garbage > _BLOCKS or (garbage > _BLOCKS // 10 and not pipe.poll(_PAUSE)):
                gc.collect()
                gc.freeze()  # what has lasted is mostly caches, which need not be walked again
                kept = sys.getallocatedblocks()
            function, arguments = pipe.recv()
            steps = limits.left()
            result, failure = _attempt(function, arguments)
            has_grown = (kept > most and calls >= least_calls) or calls == _CALLS
            is_worn = has_grown or steps - limits.left() > _STEPS or failure is not None
            pipe.send((result, failure, is_worn))


def _attempt(function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[Any, str | None]:
    try:
        return function(*arguments), None
    except MemoryError:
        return None, "out of memory"
    except RecursionError:
        return None, "the input is nested too deeply"
    except Exception as error:
        return None, f"a fault in certify stopped the work: {type(error).__name__}: {error}"
