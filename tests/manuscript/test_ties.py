"""A printed claim that names a place has to be what the manuscript states there."""

import shutil
from pathlib import Path

import pytest
from cli_runner import certify
from manuscripts import PAPER, needs_the_paper

from certify import library
from certify.manuscript.deciding import Decider
from certify.manuscript.reading.document import read
from certify.manuscript.ties import printed_in
from certify.resources import bundled
from certify.syntax import InputError, load_text

MANUSCRIPT = r"""\section{Counts}\label{counts}
\begin{lemma}\label{size} For $c \ge 3$, $|K(c)| = 2j(c-2) + 1$. \end{lemma}
\begin{proof} We use $K(c) = K_2(c) \sqcup K_3(c)$. \end{proof}
For $c \ge 0$, $j(c) \le c$.
\begin{tabular}{c|cc} $c$ & 3 & 4 \\ $j(c)$ & 3 & 6 \end{tabular}
"""
SIZE = "|K(c)| = 2*j(c-2) + 1"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.tex").write_text(MANUSCRIPT)


def erratum(printed):
    return f'import two_bridge\nlemma a {{ erratum "e" {{\nprinted {printed}\ncorrected 1 = 1 }} }}'


def statuses(path, scope):
    manuscript = read(path, scope)
    decider = Decider(manuscript.scope)
    return [decider.tie(printed, manuscript).status for printed in printed_in(manuscript)]


@pytest.mark.parametrize(
    ("printed", "status"),
    [
        (f'"size" {SIZE} for c >= 3', "confirmed"),
        (f'"counts" {SIZE} for c >= 3', "confirmed"),
        (f'"line 2" {SIZE} for c >= 3', "confirmed"),
        (f'"size in a.tex" {SIZE} for c >= 3, c % 2 == 1', "confirmed"),
        ('"size" 2*j(c-2) = |K(c)| - 1 for c >= 3', "confirmed"),
        ('"size" partition K(c) into K[3](c), K[2](c) for c >= 5', "confirmed"),
        ('"line 4" c >= j(c)', "confirmed"),
        ('"line 5" j(4) = 6', "confirmed"),
        ('"line 5" j(4) = 7', "differs"),
        ('"line 5" j(5) = 12', "differs"),  # it too is wrong by 1
        ('"size" j(c) = j(c) + 1 for c >= 3', "differs"),
        ('"line 4" c <= j(c)', "differs"),
        ('"line 4" c > j(c)', "differs"),
        ('"size" |K(c)| = 2*j(c-2) + 2 for c >= 3', "differs"),
        (f'"size" {SIZE} + delta(c, 1000) for c >= 3', "differs"),
        (f'"size" {SIZE} for c >= 2', "differs"),
        (f'"size" {SIZE} for c >= 4', "differs"),
        ('"size" partition K(c) into K[2](c), K[4](c) for c >= 5', "differs"),
        (f'"line 3" {SIZE} for c >= 3', "differs"),
        (f'"sise" {SIZE} for c >= 3', "differs"),
        (f'"size in other.tex" {SIZE} for c >= 3', None),
        (f"{SIZE} for c >= 3", None),
    ],
)
def test_a_printed_claim_is_compared_with_its_place(printed, status):
    assert statuses("a.tex", [load_text(erratum(printed))]) == [status] * bool(status)


def test_a_slip_fails_the_check_of_a_manuscript_that_is_right():
    Path("a.tex").write_text("% certify: import a\n$j(3) = 3$")
    Path("a.proof").write_text(erratum('"line 2" j(3) = 4'))
    run = certify("check", "a.tex")
    assert run.code == 1 and "a.proof:3: not as printed (line 2)" in run.out
    assert [tie["status"] for tie in certify("check", "a.tex", "--json").json["ties"]] == [
        "differs"
    ]


def test_a_place_is_no_part_of_the_statement():
    plain, placed = (load_text(erratum(f"{place} 1 = 2")) for place in ("", '"size"'))
    assert plain.statements[0].steps is placed.statements[0].steps
    with pytest.raises(InputError, match="a place is a label"):
        load_text(erratum('"" 1 = 2'))


def test_the_bundled_errata_are_not_sought_in_another_manuscript():
    assert statuses("a.tex", library.modules(["crosscap"])) == []


@needs_the_paper
def test_a_slip_in_the_printed_form_of_theorem_4_2_fails():
    shutil.copytree(bundled("proofs"), "proofs")
    path = Path("proofs/averages.proof")
    text = Path("proofs/crosscap/averages.proof").read_text()
    start = '"T:Ep1"\n      mean(Gamma, Knots(c)) = c/3 + 1/'
    path.write_text(text.replace(f"{start}9", f"{start}7", 1))
    manuscript = read(PAPER, library.modules([str(path)]))
    decider = Decider(manuscript.scope)
    own = [p for p in printed_in(manuscript) if p.statement.id == "4.2"]
    assert [decider.tie(p, manuscript).status for p in own] == ["differs", "confirmed"]
