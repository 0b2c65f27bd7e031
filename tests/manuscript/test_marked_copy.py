"""The marked copy, annotations for GitHub Actions, and a manuscript in the report."""

import re
from pathlib import Path

import pytest
from cli_runner import FALSE, certify
from pdflatex import compiled

from certify.manuscript.reading.document import read

pytest_plugins = "pytester"

NOTE = Path(__file__).resolve().parents[2] / "examples" / "links.tex"
MAIN = r"""\documentclass{amsart}
% certify: import two_bridge
\newcommand{\abs}[1]{\left\lvert #1 \right\rvert}
\begin{document}
\section{One}
We have $j(3) = 3$\footnote{Also $j(4) = 5$.} and $\operatorname{vol}(K) < 1$. % \input{absent}
\input{part}
\begin{table}\caption{Here $j(2) = 1$.}
\begin{tabular}{c|ccc} $c$ & 3 & 4 & 5 \\ $\abs{K(c)}$ & 2 & 2 & 7 \end{tabular}
\end{table}
\end{document}
"""
PART = r"""For $c \ge 0$,
\begin{align*}
  j(c) &= \begin{cases} (2^c - 1)/3 & \text{if $c$ is even,} \\
     (2^c + 2)/3 & \text{otherwise.} \end{cases}
\end{align*}
\endinput
\undefined
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("main.tex").write_text(MAIN)
    Path("part.tex").write_text(PART)


def test_the_copy_has_each_verdict_in_the_margin():
    assert certify("check", "main.tex", "--marked", "out.tex").code == 1
    text = Path("out.tex").read_text()
    assert re.findall(r"certify@verdict\{\d+\}\{.*?\}\{(.*)\}", text) == [
        *("proved (6)", "unread (6)", "proved (6)", "proved (3)", "refuted, c=1 (4)"),
        *("proved (8)", r"2$\times$ proved (9)", "refuted, c=5 (9)"),
    ]
    assert "certify: import" not in text and Path("main.tex").read_text() == MAIN
    Path("part.tex").unlink()
    compiled("out.tex")
    compiled("out.tex")
    assert len(set(re.findall(r"certifyplace\{(\d+)\}", Path("out.aux").read_text()))) == 8


def test_the_copy_replaces_only_an_earlier_copy():
    for name in ("main.tex", "part.tex", "out.pdf"):
        assert certify("check", "main.tex", "--marked", name).code == 2
    assert Path("main.tex").read_text() == MAIN and Path("part.tex").read_text() == PART
    assert certify("check", "main.tex", "part.tex", "--marked", "out.tex").code == 2
    for _ in range(2):
        assert certify("check", "part.tex", "--marked", "out.tex").code == 1


def test_failures_are_annotated_on_github_actions_only(monkeypatch):
    assert "::error" not in "".join(certify("check", "main.tex")[1:])
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    monkeypatch.setenv("GITHUB_WORKSPACE", str(Path.cwd()))
    run = certify("check", Path("main.tex").resolve(), "--strict", "--json")
    assert run.json["counts"]["refuted"] == 2
    assert re.findall(r"(?m)^::error file=(.*?),line=(\d+),.*?title=(.*?)::", run.err) == [
        ("part.tex", "4", "Formula refuted"),
        ("main.tex", "9", "Formula refuted"),
        ("main.tex", "6", "Formula unread"),
    ]
    assert "c %25 2" in run.err and "%0Acounterexample: c = 1" in run.err
    Path("a,b.proof").write_text(f"import two_bridge\nlemma a {{\n  1 = 1\n  {FALSE}\n}}")
    assert certify("check", "a,b.proof").err.startswith("::error file=a%2Cb.proof,line=4,")


def test_pytest_annotates_too(pytester, monkeypatch):
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    monkeypatch.delenv("GITHUB_WORKSPACE", raising=False)
    Path(pytester.path, "a.tex").write_text("% certify: import two_bridge\n$j(3) = 4$")
    pytester.runpytest().stdout.fnmatch_lines(["::error file=a.tex,line=2,*"])


def test_the_report_has_each_claim_beside_its_source():
    assert certify("report", "main.tex").code == 1
    rows = re.findall(
        r'<article class="beside (\w+)">(.*?)</article>', Path("report.html").read_text(), re.S
    )
    assert [status for status, _ in rows] == [*["refuted"] * 2, *["proved"] * 6, "unread"]
    assert all(part in rows[0][1] for part in ("part.tex:4", "(2^c + 2)/3 &amp;", "<math", "c = 1"))
    assert "(K) &lt; 1" in rows[-1][1]


def test_the_note_on_links_is_read_in_full():
    formulas = read(NOTE).formulas
    assert len(formulas) > 40 and not any(formula.reason for formula in formulas)
