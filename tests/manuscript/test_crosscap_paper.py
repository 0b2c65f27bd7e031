"""The unedited source of the crosscap paper, with the bundled definitions."""

from manuscripts import PAPER, needs_the_paper

from certify import library
from certify.manuscript.deciding import Decider
from certify.manuscript.reading.document import read

pytestmark = needs_the_paper
THEOREM_4_1 = 794
DECIDED = {"proved", "refuted"}


def checked_paper():
    manuscript = read(PAPER, library.modules(["crosscap"]))
    return Decider(manuscript.scope).check(manuscript, solver=False)


def test_the_paper():
    """One test, since the paper takes some seconds to decide."""
    paper, displays = checked_paper(), {}
    for formula, verdict in paper:
        if formula.is_displayed and formula.place.line >= THEOREM_4_1:
            displays.setdefault(formula.whole.line, set()).add(verdict.status)
    assert sum(statuses <= DECIDED for statuses in displays.values()) >= 70
    assert displays[985] == displays[1335] == {"proved"}  # the rows of the four tables

    # Each of these is an erratum in proofs/crosscap.
    refuted = sorted({formula.place.line for formula, v in paper if v.status == "refuted"})
    in_section_4 = [832, 834, 1311, 1333, 1379, 1380, 1639]
    assert refuted == [*in_section_4, 1697, 1749, 1816, 1825, 1849, 1855, 1861, 1872, 1874]

    assert len(paper.ties) >= 22 and {tie.status for tie in paper.ties} == {"confirmed"}

    inline = [(f, v) for f, v in paper if f.block == "statement" and not f.is_displayed]
    statuses = {v.status for f, v in inline if f.place.line >= THEOREM_4_1}
    assert statuses == {*DECIDED, "definition"}

    (slip,) = (v for formula, v in paper if formula.place.line <= 1103 <= formula.place.end_line)
    assert slip.status == "unread" and r"3^{[m]\ge 1}" in slip.reason
