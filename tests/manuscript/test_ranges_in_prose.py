"""Which range a formula is given. `ZERO` is false at c = 5 alone, so it shows a range that has
been narrowed; `EVEN` is true for even c alone, so it shows one that has been widened."""

import pytest
from manuscripts import checked, readings, statuses

ZERO, EVEN = r"$\mathcal B(c) = 0$", r"$3j(c) = 2^c - 1$"


def filled(text):
    return text.replace("ZERO", ZERO).replace("EVEN", EVEN)


def lemma(statement, proof=""):
    return rf"\begin{{lemma}} {statement} \end{{lemma}} \begin{{proof}} {proof} \end{{proof}}"


@pytest.mark.parametrize(
    ("text", "conditions", "origin"),
    [
        (r"\[ \mathcal B(c) = 0, \quad c \ge 6. \]", "c >= 6", "formula"),
        (r"\[ \mathcal B(c) = 0 \quad (c > 5) \]", "c > 5", "formula"),
        (r"\[ \mathcal B(c) = 0 \quad \forall c \ge 7 \]", "c >= 7", "formula"),
        (r"ZERO for all $c \ge 6$.", "c >= 6", "sentence"),
        (r"For $c = 3, 4$ we have ZERO.", "c in {3,4}", "sentence"),
        (r"ZERO for $c = 1, \dots, 4$.", "c in {1,... ,4}", "sentence"),
        (r"If $c \ge 4$ is even, then EVEN.", "c >= 4, c % 2 == 0", "sentence"),
        (r"EVEN holds for all even $c \ge 2$.", "c >= 2, c % 2 == 0", "sentence"),
        (lemma(r"Let $c \ge 6$. Then ZERO."), "c >= 6", "statement"),
        (lemma(r"For $c \ge 6$: \begin{itemize} \item ZERO. \end{itemize}"), "c >= 6", "statement"),
        (lemma(r"Let $c \ge 6$. Then it holds.", "We have ZERO."), "c >= 6", "statement"),
        ("% certify: range c >= 9\nWe have ZERO.", "c >= 9", "hint"),
        (lemma(r"\label{a} ZERO.") + "% certify: range in a: c >= 9", "c >= 9", "hint"),
        ("We have ZERO.", "c >= 6", "found"),
        (r"We have $T(c)/|K(c)| > 0$.", "c >= 3", "found"),
        (lemma(r"Let $c \ge 3$. Then it holds.", "We have ZERO."), "c >= 6, c >= 3", "found"),
    ],
)
def test_where_a_range_comes_from(tmp_path, text, conditions, origin):
    (verdict,) = checked(tmp_path, filled(text)).verdicts
    assert (verdict.status, verdict.range_from) == ("proved", origin)
    assert readings(tmp_path, filled(text))[0].endswith(f" for {conditions}")
    assert bool(verdict.notes) == (origin in ("found", "hint"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"For $c \ge 3$, ZERO.", "R"),
        (r"ZERO for $3 \le c \le 9$.", "R"),
        (r"ZERO for $c = 4$ and $c = 5$.", "R"),
        (r"ZERO for $c \ge 6$ or $c = 5$.", "R"),
        (r"ZERO for $c \ge 6$, and ZERO for $c \ge 5$.", "PR"),
        (r"For $c \ge 6$ we have ZERO, and for $c \ge 5$ we have ZERO.", "PR"),
        (r"For $c \ge 3$ we have $j(c) > 0$ and ZERO.", "PR"),
        (r"$j(c) > 0$ and ZERO hold for $c \ge 3$.", "PR"),
        (r"For $c, n \ge 3$, ZERO.", "R"),
        (r"We have EVEN.", "R"),
        (r"EVEN for all $c$.", "R"),
        (lemma(r"Let $c \ge 3$. Then ZERO."), "R"),
        (lemma(r"Let $c \ge 3$. Then it holds.", r"We have EVEN."), "R"),
        (lemma(r"Let $c \ge 6$. Then it holds.", r"ZERO for $c \ge 6$, and EVEN."), "PR"),
        ("% certify: range c >= 9\nZERO for $c \\ge 3$.", "R"),
    ],
)
def test_a_formula_that_fails_in_its_range_is_refuted(tmp_path, text, expected):
    assert statuses(tmp_path, filled(text)) == expected


@pytest.mark.parametrize(
    "text",
    [
        r"ZERO for all $c$.",
        r"ZERO for all integers $c$.",
        r"ZERO for $c \ne 3$.",
        r"ZERO for $c \le 9$.",
        r"ZERO for $c \ge N_0$.",
        r"ZERO for $c \in [3, \infty)$.",
        r"ZERO for $c$ at least three.",
        r"ZERO for knots with 3 or more crossings.",
        r"We always have ZERO.",
        r"ZERO for $c \ge 6$ and for $c = 5$.",
        r"ZERO for $c \ge 6$, as well as for $c = 5$.",
        r"ZERO for $c \ge 6$ or $c$ prime.",
        r"ZERO for $c = 4$ to $6$.",
        r"ZERO for $c = 4$ and all larger values.",
        r"ZERO if and only if $c \ge 6$.",
        r"ZERO only for $c \ge 6$.",
        r"It is not true that ZERO for $c \ge 6$.",
        r"ZERO for $c \ge 6$ does not hold.",
        r"ZERO and $j(c) > 0$ for $c \ge 3$.",
        r"ZERO. This holds for $c \ge 3$.",
        r"For $c \ge 6$ we have $j(c) > 0$, while ZERO for all $c$.",
        lemma(r"Let $c \ge 6$. Moreover ZERO for all $c \ge 3$."),
        lemma(r"ZERO. Here $c \ge 3$."),
        r"\begin{lemma}[for $c \ge 3$] ZERO. \end{lemma}",
        r"Throughout, $c \ge 3$. \section{Next} " + lemma("ZERO."),
        r"Fix $c \ge 3$. " + lemma("ZERO."),
        "Let $c \\ge 3$.\n\nWe have ZERO.",
        r"ZERO as long as $c \ge 3$.",
        r"ZERO for c $\ge$ 3.",
        r"Starting with $c = 3$, ZERO.",
        r"ZERO for $c = 3, 4$, etc.",
        r"ZERO for $c \ge 6$ and $c = 5$.",
        r"ZERO for $c \ge 4$ even or odd.",
        r"ZERO for even and odd $c \ge 4$.",
        r"Except when $c = 3$, we have ZERO.",
        r"It is false for $c = 3$ that ZERO.",
        r"For no $c \ge 6$ do we have ZERO.",
    ],
)
def test_less_than_is_written_is_never_proved(tmp_path, text):
    pairs = checked(tmp_path, filled(text))
    (status,) = (verdict.status for formula, verdict in pairs if r"\mathcal B" in formula.place.tex)
    assert status == "unread"


@pytest.mark.parametrize(
    "text",
    [
        r"EVEN for even crossing numbers.",
        r"EVEN for some $c \ge 3$.",
        r"EVEN for $c$ a power of $2$.",
        r"EVEN for $c \ge 2$ a power of $2$.",
        r"EVEN if $2 \mid c$.",
        r"EVEN unless $c$ is odd.",
        r"If EVEN, then we are done.",
        r"If $j(c) \equiv 0 \pmod 5$, then EVEN.",
        r"Either $3j(c) > 2^c$ or EVEN.",
        r"Suppose that $c$ is a power of $2$. Then EVEN.",
        r"If $c$ is even, we are done. Hence EVEN.",
        r"The recursion EVEN has no such solution.",
        r"Is it true that EVEN?",
        r"If $c$ is odd then $3j(c) = 2^c + 1$, and otherwise EVEN.",
        r"For $c \ge 2$, $3j(c) - 2^c = 2k - 1$, where $k \ge 0$.",
        "Let $c$ be even.\n\nThen EVEN.",
        "Throughout, $c$ is even. " + lemma("EVEN."),
        lemma("It holds.", r"Let $c$ be odd. This is easy. In the even case, EVEN."),
        lemma("It holds.", r"We seek a contradiction. Then EVEN."),
        lemma(r"$j(c) > 0$ for $c$ odd, and $j(c) \ge 0$ for $c$ even.", "Next, EVEN."),
    ],
)
def test_what_the_text_may_not_assert_is_not_refuted(tmp_path, text):
    pairs = checked(tmp_path, filled(text))
    assert [verdict.status for _, verdict in pairs if verdict.status != "proved"][-1] == "unread"
    assert pairs.counts()["refuted"] == 0


def test_an_assumption_ends_where_another_case_begins(tmp_path):
    text = lemma(r"Let $c$ be even. Then EVEN. If $c$ is odd, then EVEN.")
    assert statuses(tmp_path, filled(text)) == "PR"
    text = lemma(r"Let $c$ be even. Then EVEN. In general, EVEN.")
    assert statuses(tmp_path, filled(text)) == "PU"


def test_conditions_and_names_get_no_entry(tmp_path):
    assert (
        statuses(tmp_path, r"Let $c \ge 5$, $b_i = 2$, $\mathbf b \in K(c)$, $f_1$, $K(c)$.") == ""
    )


def test_two_variables(tmp_path):
    text = r"For $n \ge 1$ and $k \ge 1$, $\binom{n}{k} = \binom{n-1}{k} + \binom{n-1}{k-%d}$."
    assert (statuses(tmp_path, text % 1), statuses(tmp_path, text % 2)) == ("P", "R")
