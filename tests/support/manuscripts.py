"""Short manuscripts for tests, all with one file of definitions and one decider."""

from functools import cache
from pathlib import Path

import pytest

from certify.manuscript.deciding import Decider
from certify.manuscript.reading.document import read
from certify.syntax import load_bundled, load_text

PAPER = Path(__file__).resolve().parents[3] / "shared" / "paper.tex"
needs_the_paper = pytest.mark.skipif(not PAPER.is_file(), reason="../shared/paper.tex is absent")

# T(c) is 2, 2, 10, 16, 46 from c = 3, and j(c) is 0, 1, 1, 3, 5, 11, 21 from c = 0.
DEFINITIONS = """
import two_bridge
statistic t = count(2)
sequence T(c) = total(t, K(c))
sequence F(n) = F(n-1) + F(n-2) from F(0) = 0, F(1) = 1
sequence bump(c) = delta(c, 5)
notation \\mathcal B = bump
constant phi = (1 + sqrt(5))/2
constant x1 = 2
constant x2 = -1
constant u1 = 1/3
constant u2 = -1/3
"""


@cache
def scope():
    return (load_bundled("two_bridge"), load_text(DEFINITIONS))


@cache
def decider():
    return Decider(scope())


def written(folder, text, name="note.tex"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def checked(folder, text):
    return decider().check(read(written(folder, text), scope()), solver=False)


def statuses(folder, text):
    """A letter for each formula: Proved, Refuted, Definition, Unread, or ? for unknown."""
    verdicts = checked(folder, text).verdicts
    return "".join("?" if v.status == "unknown" else v.status[0].upper() for v in verdicts)


def readings(folder, text):
    """The text of each claim, with its range."""
    verdicts = checked(folder, text).verdicts
    return [s.text if v.statement else v.reason for v in verdicts for s in _sources(v)]


def _sources(verdict):
    return verdict.statement.sources if verdict.statement else [None]
