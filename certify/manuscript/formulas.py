"""What reading gives: formulas at their places, each with a question for the prover or a reason."""

from __future__ import annotations

from dataclasses import dataclass

from certify.manuscript.tex.sources import Place
from certify.syntax import Module

STATUSES = ("proved", "refuted", "unknown", "definition", "unread")


class Unread(Exception):
    """A formula cannot be read for certain. The message says why."""


@dataclass(frozen=True)
class Range:
    """One reading of the values for which a formula is claimed."""

    conditions: tuple[str, ...] = ()  # in the proof language
    origin: str | None = None  # formula, sentence, statement or hint; None without conditions
    has_start: bool = False  # whether the conditions bound the variable from below
    may_start_later: bool = False  # as when no start is printed, or it is that of a proof's theorem
    is_binding: bool = False  # of a rival reading: the formula has to hold on it too


@dataclass(frozen=True)
class Question:
    """All that deciding needs, besides the definitions. It has no position, and can be a key."""

    claims: tuple[str, ...]  # in the proof language, without their range; all have to hold
    variables: tuple[str, ...] = ()
    range: Range = Range()  # the widest that the text can mean
    rivals: tuple[Range, ...] = ()  # others that it may mean
    doubt: str | None = None  # why the text may not assert the claims: false ones are then unread
    # If the claim is a table of which only `otherwise` is asked: the same, said without the rows.
    rest_alone: tuple[str, ...] = ()

    def text(self, range_: Range, start: int | None = None) -> str:
        """The claims on that range, perhaps from a later start."""
        conditions = list(range_.conditions)
        if self.variables and (start is not None or not range_.has_start):
            conditions.insert(0, f"{self.variables[0]} >= {start or 0}")
        suffix = f" for {', '.join(conditions)}" if conditions else ""
        return "; ".join(claim + suffix for claim in self.claims)


@dataclass(frozen=True)
class Formula:
    """A formula, a link of a chain, a branch of cases, or a row or a cell of a table."""

    place: Place
    label: str | None  # of its equation, table or statement
    question: Question | None = None  # None for a definition and for what is unread
    reason: str | None = None  # why it is unread
    whole: Place | None = None  # the display, inline formula or table that it is a part of
    is_displayed: bool = False
    block: str = "text"  # where it stands: in running `text`, a `statement` or a `proof`
    within: tuple[str, ...] = ()  # the labels of its equation, its statement and its section


@dataclass(frozen=True)
class Manuscript:
    file: str
    files: tuple[str, ...]  # all that were read, the main one first
    scope: tuple[Module, ...]  # the definitions
    formulas: tuple[Formula, ...]  # in reading order
