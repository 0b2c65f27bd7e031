"""Ways of writing that invite a wrong verdict. `ZERO` is false at c = 5 alone, `EVEN` is true for
even c alone, and `ODD` for odd c alone."""

import pytest
from manuscripts import checked, readings, statuses, written

FORMULAS = {"ZERO": r"$\mathcal B(c) = 0$", "EVEN": "$3j(c) = 2^c - 1$", "ODD": "$3j(c) = 2^c + 1$"}
HAS_A_TWO = r"$t(\mathbf b) \ge 1$"
CASES = r"\[ 3j(c) = \begin{cases} 2^c - 1 & %s \\ 2^c + 1 & %s \end{cases} \]"


def last_status(folder, text):
    for name, formula in FORMULAS.items():
        text = text.replace(name, formula)
    return statuses(folder, text).replace("D", "")[-1:]


@pytest.mark.parametrize(
    "text",
    [
        r"For all real $x \ge 0$, $x^2 \ge x$.",
        r"For $0 \le x \le 1$, $x^2 = x$.",
        r"For $n \in \mathbb R$, $\lfloor n \rfloor = n$.",
        r"Let $n$ be an integer. Then $n^3 \ge 0$.",
        r"EVEN for $c = 2k$ and $c = 2k+1$.",
        r"For $c = 2k$ we have EVEN, while for all $c$ we have EVEN.",
        r"Let $c = 2k$. Then EVEN. In general, EVEN.",
        r"EVEN for $c \ge 2$ even when the knot is amphichiral.",
        r"For $c \ge 6$, $j(c) > 0$, and for every other $c$, ZERO.",
        r"If $c$ is even, then EVEN, and if not, then EVEN.",
        r"For even $c$ we have EVEN, and for knots with an odd crossing number EVEN.",
        r"Let $c \ge 6$. Then ZERO. For smaller $c$, too, ZERO.",
        r"Let $c \ge 6$. Then ZERO. For all $c$, ZERO.",
        r"Let $c$ be even. Then EVEN. Now let $c$ be arbitrary. Then EVEN.",
        r"For $c$ even (resp. odd) we have EVEN.",
        r"ZERO except for $c$ even.",
        r"ZERO for $c = 3$--$6$.",
        r"ZERO for $c \ge 6$ (in fact $c \ge 3$).",
        r"ZERO for $2 \le c \le 4$, $5 \le c \le 9$.",
        rf"For $\mathbf b \in K_2(c)$ and $\mathbf b \in K_3(c)$, {HAS_A_TWO}.",
        rf"Let $\mathbf b \in K_2(c)$. Then {HAS_A_TWO}. For every tuple $\mathbf b$, {HAS_A_TWO}.",
        r"$j(4) \ne 1$ modulo 2.",
        r"$j(4) \ne j(3) \bmod 2$.",
        r"$\sum_{n=1}^3 n \bmod 2 = 0$.",
        r"$[\frac{c}{2} + \frac12] = \frac{c+1}{2}$.",
        r"$\pi(10) > 30$.",
        r"$j(3) = 3$,000.",
        r"Let $G(c) = c \pmod 2$. Then $G(3) = 3$.",
        r"Let $G(c) = c \pm 1$. Then $G(3) = 4$.",
        r"Let $G(c) = c$. Now let $G(c)$ be the genus. Then $G(3) = 3$.",
        r"\def\a{4} \AtBeginDocument{\def\a{3}} $j(\a) = 5$",
        r"\documentclass{a}\def\a{4}\ifthenelse{x}{\relax\def\a{3}}{}\begin{document} $j(\a) = 5$",
        r"\ifxetex \def\a{3} \else \def\a{4} \fi $j(\a) = 5$",
    ],
)
def test_what_may_be_false_as_written_is_not_proved(tmp_path, text):
    assert last_status(tmp_path, text) == "U"


@pytest.mark.parametrize(
    "text",
    [
        CASES % ("c = 2k", r"\text{otherwise}"),
        CASES % (r"n \text{ even}", r"n \text{ odd}"),
        r"Since $c$ is even, EVEN.",
        r"ODD for all but even $c$.",
        r"Case 1: $c$ even. This is easy. We get EVEN.",
        r"\section{Knots with $c$ even} This is easy. \begin{lemma} EVEN. \end{lemma}",
        r"\begin{description} \item[$c$ even:] EVEN. \end{description}",
        r"\begin{proof}[Proof for even $c$] EVEN. \end{proof}",
        r"\[ 3j(c) = 2^c - 1 \tag{$c$ even} \]",
        r"Modulo 2, $j(4) = 1$.",
        r"$j(4) = -5$ up to sign.",
        r"$\lfloor 20/c \rfloor = 0$.",
    ],
)
def test_what_may_be_true_as_written_is_not_refuted(tmp_path, text):
    assert last_status(tmp_path, text) in ("U", "?")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"$j(5 = 12$. $j(5) \lneq 3$. $j(5)$ = 12. $j(5)$ $=$ $12$.", "UUUU"),
        (r"\begin{dmath} j(5) = 12 \end{dmath} and \begin{math} j(5) = 12 \end{math}", "RR"),
        (r"\begin{IEEEeqnarray}{rCl} j(5) &=& 12 \end{IEEEeqnarray}", "R"),
        (r"\begin{tblr}{cc} $c$ & 5 \\ $j(c)$ & 12 \end{tblr}", "R"),
        (r"\begin{tabular}{cc} $c$ & $j(c)$ \\ odd & $(2^c+2)/3$ \end{tabular}", "U"),
        (r"\section{Why $j(5) = 12$}", "R"),
        (r"\providecommand{\ge}{\le} $j(3) \ge 4$", "R"),
        (r"\def\a{4} \expandafter\def\csname a\endcsname{3} $j(\a) = 5$", "R"),
        (r"$j(4) \ne 3 \equiv 1 \pmod 2$", "PP"),
        (r"$x^2 - 1 = (x-1)(x+1)$. For every integer $x \ge 0$, $x^2 \ge x$.", "PP"),
    ],
)
def test_each_formula_has_its_entry(tmp_path, text, expected):
    assert statuses(tmp_path, text) == expected


def test_a_file_with_a_document_of_its_own_hides_nothing(tmp_path):
    part = r"\documentclass[note]{subfiles} $1 = 2$ \begin{document} $j(3) = 3$. \end{document}"
    written(tmp_path, part, "part.tex")
    body = r"$j(3) = 4$. \subfile{part} $j(3) = 5$. \import{./}{part}"
    assert statuses(tmp_path, rf"\begin{{document}} {body} \end{{document}}") == "RPRP"


def test_a_formula_that_holds_late_is_proved_from_there(tmp_path):
    text = r"$\mathcal B(c) + \delta_{c,19} = 0$."
    assert readings(tmp_path, text)[0].endswith(" for c >= 20")


def test_a_start_that_is_not_printed_is_said(tmp_path):
    (verdict,) = checked(tmp_path, r"$n^3 \ge 0$.").verdicts
    assert verdict.notes == ("no start is printed; it is taken from n = 0",)
