"""Macros, included files, conditionals and bad input."""

import pytest
from manuscripts import checked, scope, statuses, written

from certify.manuscript.reading.document import read
from certify.syntax import InputError


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\newcommand{\J}[2][1]{j(#2+#1)} $\J{3} = 5$, $\J[2]3 = 5$", "PR"),
        (r"\def\sq#1{#1^2} $\sq{1+2} = 5$", "P"),  # as TeX prints it, without parentheses
        (r"\def\a{3} {\def\a{4} $j(\a) = 5$} and $j(\a) = 5$", "PR"),
        (r"\def\a{3} {\gdef\a{4}} $j(\a) = 5$", "P"),
        (r"\let\old\le \renewcommand{\le}{\ge} $j(3) \le 4$, $j(3) \old 4$", "RP"),
        (r"\newcommand\a{3} \providecommand\a{4} $j(\a) = 3$", "P"),
        (r"\def\be{\begin{equation}} \def\ee{\end{equation}} \be j(3) = 4 \ee", "R"),
        (
            r"\newenvironment{eq}{\begin{equation}}{\end{equation}} \begin{eq} j(3) = 4 \end{eq}",
            "R",
        ),
        (r"\DeclareMathOperator{\len}{length} $\len(2,3) = 2$", "P"),
        (r"\DeclarePairedDelimiter\abs{\lvert}{\rvert} $\abs{K(4)} = 2$", "P"),
        (r"\newcommand\J{\ensuremath{j(3) = 4}} We have \J.", "R"),
        (r"\def\le#1/{+#1} $j(3) = 3 \le 4/ + 0$", "U"),
        (r"\def\frac{\@other} $j(3) = \frac62$", "U"),
        (r"\ifx\a\b \def\a{3} \else \def\a{4} \fi $j(\a) = 5$", "U"),
        (r"$j(3) = 3 \ifnum 1 < 2 + 1 \fi$", "UU"),
        (r"\iffalse $j(3) = 4$ \ifx ab \fi \else $j(3) = 3$ \fi", "P"),
        (
            r"\newif\ifold \ifold $j(3) = 4$ \fi \oldtrue \ifold $j(3) = 3$ \else $j(3) = 5$ \fi",
            "P",
        ),
        ("$j(3) = 3 % + 1\n$ and 5\\% of $j(5) = 1%\n  1$", "PP"),
        (r"\verb|$j(3) = 4$| \begin{comment} $j(3) = 4 \end{comment} \url{a%b} $j(3) = 3$", "P"),
        (r"$j(3) = 4$ \begin{document} $j(3) = 3$ \end{document} $j(3) = 5$", "P"),
        (r"It is so.\footnote{As $j(3) = 4$.}", "R"),
        ("$j(3)\r\n= 3$\r\n% $j(3) = 4$\r$j(4) = 5$.", "UP"),
    ],
)
def test_the_formula_is_the_one_that_is_printed(tmp_path, text, expected):
    assert statuses(tmp_path, text) == expected


def test_included_files_keep_their_own_lines(tmp_path):
    (tmp_path / "parts").mkdir()
    written(tmp_path, r"\newcommand{\J}{j}", "macros.sty")
    written(tmp_path, "\n\nNext,\n\\[ \\J(4) =\n 6. \\] \\endinput $j(1) = 2$", "parts/one.tex")
    text = "\\usepackage{amsmath,macros}\n$\\J(3) = 3$.\n\\input{parts/one}\n$j(5) = 11$."
    places = [
        (f.place.file[-7:], f.place.line, f.place.end_line) for f, _ in checked(tmp_path, text)
    ]
    assert places == [("ote.tex", 2, 2), ("one.tex", 4, 5), ("ote.tex", 4, 4)]
    assert statuses(tmp_path, text) == "PRP"


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("\\def\\a{\\a}\n$\\a$", 2, "100,000 calls"),
        ("\\def\\a#1{\\a{#1#1}}\n$\\a1$", 2, "2,000,000 tokens"),
        ("\n\\input{note}", 2, "include itself"),
        ("\n\\input{absent}", 2, "no file `absent`"),
        ("\n$j(3) = 3\n\nmore $", 2, "never closed"),
        ("\\begin{lemma}\n\\[ j(3) = 3 \\end{lemma}", 2, "never closed"),
        ("\n}", 2, "closes nothing"),
        ("\n\\iffalse $j(3) = 4$", 2, "no `\\fi`"),
        ("\n\\newcommand{\\a}{", 2, "never closed"),
        ("\n" + "{" * 99 + "}" * 99, 2, "levels of nesting"),
        ("\n% certify: import two_brige", 2, "did you mean `two_bridge`"),
        ("\n% certify: rnage c >= 3", 2, "did you mean `range`"),
        ("\n% certify: range c >= 3", 2, "no formula follows"),
        ("$j(c) > 0$\n% certify: range in absent: c >= 3", 2, "no formula has the label"),
        ("\n% certify: notation \\alpha = absent", 2, "is not defined"),
        ("\n% certify: notation 4 = $3$", 2, "states nothing"),
        ("\n% certify: notation A = $j(3) = 3$", 2, "states nothing"),
    ],
)
def test_bad_input_has_its_line(tmp_path, text, line, cause):
    with pytest.raises(InputError) as caught:
        read(written(tmp_path, text), scope())
    assert caught.value.line == line and cause in caught.value.cause


def test_notations(tmp_path):
    hints = r"""
    % certify: notation J^* = j
    % certify: notation T_p(c) = total(t, K[p](c))
    """
    text = r"$J^*(3) = 3$ and $T_2(c+1) + T_{\bar3}(c+1) = T(c+1)$ and $T_2(4) = 2$."
    assert statuses(tmp_path, hints + text) == "PPR"
