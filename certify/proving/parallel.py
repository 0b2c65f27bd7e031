"""Independent pieces of work, in several processes.

Neighbouring items tend to need the same machines, and each process keeps those that it has built.
So each has a stretch of the list, and one that finishes takes the far half of the longest left.

Workers are forked on Linux, which costs next to nothing. Elsewhere forking is unsafe or absent, and
they are spawned: the function and the items are then pickled, as the results always are. The
environment variable CERTIFY_START_METHOD overrides the choice.
"""

from __future__ import annotations

import gc
import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

Item = TypeVar("Item")
Result = TypeVar("Result")
_Task = tuple[Callable[[Any], Any], Sequence[Any]]

_MOST_ON_WINDOWS = 60  # it cannot wait on more pipes at once


class WorkerDied(Exception):
    """A worker ended without an answer, as when the system kills it for its memory."""


def each(function: Callable[[Item], Result], items: Sequence[Item], jobs: int) -> Iterator[Result]:
    """function(item) for each item, in order. An error in a worker is raised here."""
    jobs = min(jobs, len(items), _MOST_ON_WINDOWS if sys.platform == "win32" else jobs)
    if jobs < 2:
        yield from map(function, items)
        return
    with _workers((function, items), jobs) as pipes:
        answers = _answers(pipes, len(items))
        early: dict[int, Result] = {}
        for index in range(len(items)):
            while index not in early:
                early.update([next(answers)])
            yield early.pop(index)


def start_method() -> str:
    """`fork` or `spawn`."""
    if (chosen := os.environ.get("CERTIFY_START_METHOD")) in ("fork", "spawn"):
        return str(chosen)
    return "fork" if sys.platform == "linux" else "spawn"


class Stretches:
    """The items that each worker has yet to begin."""

    def __init__(self, count: int, jobs: int) -> None:
        self._left = [range(count * n // jobs, count * (n + 1) // jobs) for n in range(jobs)]

    def take(self, worker: int) -> int | None:
        """The worker's next item, or None if all are begun."""
        left = self._left
        if not left[worker]:
            longest = left.index(max(left, key=len))
            half = len(left[longest]) // 2
            left[longest], left[worker] = left[longest][:half], left[longest][half:]
        index = next(iter(left[worker]), None)
        left[worker] = left[worker][1:]
        return index


def _answers(pipes: list[Connection], count: int) -> Iterator[tuple[int, Any]]:
    """Hand out the items, and give each index with its result as that comes in."""
    from multiprocessing.connection import wait

    stretches = Stretches(count, len(pipes))
    busy: dict[Any, int] = {}

    def hand_out(pipe: Connection) -> None:
        if (index := stretches.take(pipes.index(pipe))) is not None:
            with _to_a_worker():
                pipe.send(index)
            busy[pipe] = index

    for pipe in pipes:
        hand_out(pipe)
    while busy:
        ready = wait(list(busy))
        for pipe in [pipe for pipe in pipes if pipe in ready]:
            with _to_a_worker():
                result, error = pipe.recv()
            if error is not None:
                raise error
            index = busy.pop(pipe)
            hand_out(pipe)
            yield index, result


@contextmanager
def _to_a_worker() -> Iterator[None]:
    try:
        yield
    except (EOFError, OSError) as error:
        raise WorkerDied from error


@contextmanager
def _workers(task: _Task, jobs: int) -> Iterator[list[Connection]]:
    """A pipe to each of so many new processes, which end with the block."""
    import multiprocessing
    import pickle

    context: Any = multiprocessing.get_context(start_method())
    inherited = task if start_method() == "fork" else None
    settings = gc.get_threshold(), sys.get_int_max_str_digits()
    processes, pipes = [], []
    try:
        for _ in range(jobs):
            ours, theirs = context.Pipe()
            pipes.append(ours)
            with theirs:
                arguments = theirs, inherited, *settings
                process = context.Process(target=_work, args=arguments, daemon=True)
                process.start()
                processes.append(process)
        if inherited is None:  # sent only now, so that the interpreters start side by side
            pickled = pickle.dumps(task)
            with _to_a_worker():
                for pipe in pipes:
                    pipe.send_bytes(pickled)
        yield pipes
    finally:
        for process in processes:
            process.kill()
        for process in processes:
            process.join()
        for pipe in pipes:
            pipe.close()


def _work(pipe: Connection, task: _Task | None, thresholds: tuple[int, ...], digits: int) -> None:
    """The life of a worker: for each index that comes, send back a result or an error."""
    from threading import Thread

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    gc.set_threshold(*thresholds)
    sys.set_int_max_str_digits(digits)
    Thread(target=end_with_the_parent, daemon=True).start()
    with suppress(EOFError, OSError):  # the parent has gone
        function, items = task or pipe.recv()
        while True:
            item = items[pipe.recv()]
            try:
                pipe.send((function(item), None))
            except Exception as error:
                pipe.send((None, error.with_traceback(None)))


def end_with_the_parent() -> None:
    """A parent that is killed outright cannot stop its workers, so each watches for that."""
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)
