"""The record of a place where a claim fails. `proving.counterexample` puts it into words."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Fault:
    """What direct evaluation has found wrong."""

    kind: str
    c: int | None  # None for a limit, or a claim that does not depend on c
    entries: tuple[int, ...] | None = None
    image: tuple[int, ...] | None = None
    expected: Any = None  # a number or a tuple, as the claim has it
    actual: Any = None  # and as it is
    where: tuple[Any, ...] = ()  # the rows, parts, sources or residue class that are involved
    k: int | None = None  # in a claim with two variables
