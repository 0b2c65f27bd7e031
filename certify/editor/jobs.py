"""Costly work is a job: the reader asks for it by a key, and a prover does it.

The session passes jobs and answers on as bytes, since to unpickle a term is to keep it for ever.
"""

from __future__ import annotations

import pickle
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

Result = TypeVar("Result")
Known = Mapping[str, bytes | None]  # the answer for each key; None while its job is under way


class Shared(bytes):
    """A large first argument, which many jobs have in common. The session holds it once."""


class Job(NamedTuple):
    call: bytes  # the function and its other arguments
    shared: tuple[Shared, ...] = ()


class Failure(NamedTuple):
    """The answer of a job that did not finish."""

    reason: str


class Answers:
    """The answers so far. It notes which are asked for, and the jobs for those that are missing."""

    def __init__(self, known: Known) -> None:
        self._known = known
        self.keys: set[str] = set()
        self.missing: dict[str, Job | None] = {}

    def get(
        self, key: str, function: Callable[..., Result], *arguments: object
    ) -> Result | Failure | None:
        """The result of the call, or None until it is made. The key has to determine the result."""
        self.keys.add(key)
        if (answer := self._known.get(key)) is not None:
            result: Result | Failure = pickle.loads(answer)
            return result
        if key in self._known:
            self.missing[key] = None
        else:
            shared = tuple(first for first in arguments[:1] if isinstance(first, Shared))
            self.missing[key] = Job(pickle.dumps((function, arguments[len(shared) :])), shared)
        return None


def perform(job: Job) -> bytes:
    function, arguments = pickle.loads(job.call)
    return pickle.dumps(function(*job.shared, *arguments))


def failed(reason: str) -> bytes:
    return pickle.dumps(Failure(reason))
