"""What a formula is read as, and that whatever could be read in two ways is unread."""

import pytest
from manuscripts import checked, readings, statuses


@pytest.mark.parametrize(
    ("tex", "claim"),
    [
        (r"|K(c)| = 2 j(c-2)", "|K(c)| = 2*j(c - 2)"),
        (r"j(c) = \frac13 2^c - \tfrac{1}{3}(-1)^c", "j(c) = 1/3*2^c - 1/3*(-1)^c"),
        (r"j(c) = {2^c - (-1)^c \over 3}", "j(c) = (2^c - (-1)^c)/3"),
        (r"c(c+1) = 2\binom{c+1}{2}", "c*(c + 1) = 2*binomial(c + 1, 2)"),
        (r"{c+1}^2 = c + 1", "c + 1^2 = c + 1"),
        (r"2{c+1} = 2c + 1", "2*c + 1 = 2*c + 1"),
        (r"-2^{2c} = -4^c", "-2^(2*c) = -4^c"),
        (r"F_{c+1} = F_c + F_{c-1}", "F(c + 1) = F(c) + F(c - 1)"),
        (r"F_c^2 \ge F_c", "F(c)^2 >= F(c)"),
        (
            r"\delta_{0,c-3 \bmod 3} = \delta_{0,c\text{ mod }3}",
            "delta(0, (c - 3) % 3) = delta(0, c % 3)",
        ),
        (r"j(c) = \sum_{i=1}^2 u_i x_i^c", "j(c) = u1*x1^c + u2*x2^c"),
        (r"2^c = \sum_{i=1}^2 x_i^c - (-1)^c", "2^c = x1^c + x2^c - (-1)^c"),
        (r"\sum_{n=0}^{c} 2n + 1 = c^2+c+1", "sum(n from 0 to c: 2*n) + 1 = c^2 + c + 1"),
        (r"\sum_{n=0}^{c} 3n - n = c^2+c", "sum(n from 0 to c: 3*n - n) = c^2 + c"),
        (r"\sum_{\mathbf b \in K(c)} t(\mathbf b) = T(c)", "total(t, K(c)) = T(c)"),
        (r"\sum_{K \in \mathcal K_c} 1 = |\mathcal{K}(c)|", "total(1, Knots(c)) = |Knots(c)|"),
        (
            r"\lceil c/2 \rceil + \left\lfloor \frac c2 \right\rfloor = c",
            "ceil(c/2) + floor(c/2) = c",
        ),
        (r"\lim_{c \to \infty} \frac{j(c)}{2^c} = \frac13", "limit j(c)/2^c = 1/3"),
        (r"j(c) \equiv 1 \pmod 2", "j(c) % 2 = 1"),
        (
            r"K_2(c) = K_{22}(c) \sqcup K_{\bar32}(c)",
            "partition K[2](c) into K[2 2](c), K[>=3 2](c)",
        ),
    ],
)
def test_a_true_formula_is_read_as_it_is_printed(tmp_path, tex, claim):
    text = rf"For $c \ge 3$, \[ {tex}. \]"
    assert readings(tmp_path, text) == [f"{claim} for c >= 3"]
    assert statuses(tmp_path, text) == "P"


@pytest.mark.parametrize(
    ("tex", "expected"),
    [
        (r"\varphi \approx 1.618", "P"),
        (r"\varphi \approx 1.619", "R"),
        (r"\varphi^2 = \varphi + 1 = \frac{3 + \sqrt5}{2}", "PP"),
        (r"x_{(3 \pm 1)/2} = \frac{1 \mp 3}{2}", "P"),
        (r"x_{(3 \pm 1)/2} = \frac{1 \pm 3}{2}", "R"),
        (r"\begin{vmatrix} 1 & 2 \\ 3 & 4 \end{vmatrix} = -2", "P"),
        (r"K(4) = \{(2,3), (3,2)\}", "P"),
        (r"K(4) = \{(2,3)\}", "R"),
        (r"K^P(4) = K^P(6) = \varnothing", "PP"),
        (r"(2,3) \in K(4)", "P"),
        (r"(2,2) \in K(4)", "R"),
        (r"f_1(3,2,2) = (3)", "P"),
        (r"w(2,3,2) = 3", "P"),
        (r"j(12) = 1\,365", "P"),
        (r"j(3) < j(4) \le 5 \ne 5", "PPR"),
    ],
)
def test_constants_and_tuples(tmp_path, tex, expected):
    assert statuses(tmp_path, rf"\[ {tex} \]") == expected


@pytest.mark.parametrize(
    ("tex", "reason"),
    [
        (r"1/2c = \frac{c}{2}", "denominator"),
        (r"j(c)/2(c+1) = 1", "denominator"),
        (r"2\frac12 = 1", "mixed number"),
        (r"2^10 = 0", "no sign"),
        (r"x_12 = 4", "no sign"),
        (r"2\,3 = 23", "side by side"),
        (r"j(c) = 1 + c \bmod 2", "parentheses"),
        (r"[c/2] = c/2", "integer part"),
        (r"j(c)! = j(c)", "`!`"),
        (r"j^2(c) = j(c)^2", "no number"),
        (r"j_2(c) = c", "no number"),
        (r"j'(c) = j(c)", "not defined"),
        (r"\bar j(c) = j(c)", "not defined"),
        (r"|\mathbf K(c)| = |K(c)|", "not defined"),
        (r"|K^Q(c)| = |K(c)|", "not defined"),
        (r"|K_{10}(c)| = 0", "one entry or several"),
        (r"|K_{23^{[m]\ge 1}2}(c)| = 0", r"`3^{[m]\ge 1}` is no run"),
        (r"|K_{23^{[m]}2}(c)| = 0", "length of a run"),
        (r"j(c) = a 2^c", "`a` is not defined"),
        (r"j(c) = O(2^c)", "`O` is not defined"),
        (r"j(c) = 1 + 2 + \dots + c", r"`\dots`"),
        (r"j(c) = j(c) \cancel{+ 1}", r"`\cancel`"),
        (r"j(c) = j(c) \text{ times } 2", "part of it"),
        (r"j(c) \sim 2^c", r"`\sim`"),
        (r"j(c) \approx 2^c/3", "decimal"),
        (r"j(5), j(3) = 3", "part of it"),
        (r"j(3) = 3,000", "part of it"),
        (r"K(c) = K_2(c) \cup K_{\bar 3}(c)", r"`\cup`"),
        (r"x^2 = x + 1", "equation"),
        (r"\varphi = 1.618", "rounded"),
        (r"j(3) = 2 \pm 1", "±"),
        (r"T(c) = 2 \bmod 2 + 0", "cannot be read"),
        (r"\sum_{i \ge 0} 2^{-i} = 2", "a sum is read"),
        (r"\lim_{c \to 0} j(c) = 0", "tends to"),
    ],
)
def test_what_is_in_doubt_is_unread(tmp_path, tex, reason):
    (verdict,) = checked(tmp_path, rf"\[ {tex} \]").verdicts
    assert verdict.status == "unread" and reason in verdict.reason


@pytest.mark.parametrize(
    ("tex", "expected"),
    [
        (r"\begin{align*} j(5) &= 5 \\ &\quad + 6 \\ &= 12 \end{align*}", "PR"),
        (r"\begin{align*} j(5) &= 11 \\ &- 1 \end{align*}", "R"),
        (r"\begin{align} j(5) &= 5 + \\ & + 6 \end{align}", "P"),
        (r"\begin{align} j(5) &= 12 - \\ & - 1 \end{align}", "U"),
        (r"\begin{align*} j(3) &= 3 & j(4) &= 5 \\ j(5) &= 11 & -j(6) &= 21 \end{align*}", "PPPR"),
        (r"\begin{align*} j(3) &= 3 & j(4) &= 5 \\ &= 5 & &= 5 \end{align*}", "PUUU"),
        (r"\begin{align*} j(5) &= 11 && \text{by induction} \\ &= 12 \end{align*}", "PR"),
        (r"\begin{align*} j(5) &= 11 && \text{by induction} \\ &+ 1 \end{align*}", "U"),
        (r"\begin{align*} j(5) &= 11 \\ & (1 + 1) \end{align*}", "U"),
        (r"\begin{multline} j(5) + 1 \\ - 2 = 5 \\ + 5 \end{multline}", "P"),
        (r"\begin{multline} j(5) = 11 \\ (1 + 1) \end{multline}", "R"),
        (r"\begin{gather} j(3) = 3 \\ j(4) = 6 \end{gather}", "PR"),
        (r"\begin{gather} j(3) = 3 \\ - j(4) = -5 \end{gather}", "UU"),
        (r"\begin{eqnarray} j(5) &=& 11 \\[2pt] &<& 11 \end{eqnarray}", "PR"),
        (r"\begin{equation}\begin{split} j(5) &= 5 \\ &+ 6 \end{split}\end{equation}", "P"),
        (r"$$ j(3) = 3, \quad j(4) = 5 \qquad j(5) = 12 $$", "PPR"),
        (r"\[ j(3) = 3 \quad - 1 \]", "U"),
        (r"\[ j(3) = 3 \] \[ + 1 \]", "UU"),
        (r"\(j(3) = 3\) $+ 1$", "U"),
        (r"$2 +$ $j(3) = 3$", "U"),
        (r"$j(3) = 3$ times 2", "U"),
        (r"-$j(3) = 3$, $j(3) = 3$\%, $j(3) = 3$.5 and $j(3) = 3$!", "UUUU"),
        (r"\[ \text{the square of } j(3) = 3 \] and \[ j(3) = 3\text{\textminus 1} \]", "UU"),
        (r"$j(3) \nleq 3$", "U"),
        (r"\[ {\color{red} j(3)} = \textcolor{blue}{3} \phantom{+1} \tag{1} \]", "P"),
        (r"\[ \frac{2^c}{3} \]", "U"),
    ],
)
def test_rows_and_columns(tmp_path, tex, expected):
    assert statuses(tmp_path, tex) == expected


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (r"1 & c \text{ even} \\ -1 & \text{otherwise}", "PP"),
        (r"1, & \text{if $c$ is even,} \\ 1, & \text{if $c \equiv 1 \pmod 2$.}", "PR"),
        (r"1 & c \equiv 0 \bmod 4 \\ -1 & \text{otherwise}", "PR"),
        (r"1 & c = 0, 2 \\ -1 & c \in \{1, 3\}", "PP"),
        (r"1 & c = 0, 1 \\ -1 & c = 1 \text{ or } c = 2", "RR"),
        (r"1 & c \equiv 0, 1 \pmod 4 \\ -1 & \text{otherwise}", "UU"),
        (r"-1 & c \text{ prime} \\ 1 & \text{otherwise}", "UU"),
        (r"1 & c \text{ even} \\ -1 & c \ge 1", "PU"),
    ],
)
def test_each_branch_of_cases(tmp_path, rows, expected):
    assert statuses(tmp_path, rf"\[ (-1)^c = \begin{{cases}} {rows} \end{{cases}} \]") == expected
    array = rf"\left\{{ \begin{{array}}{{ll}} {rows} \end{{array}} \right."
    assert statuses(tmp_path, rf"\[ 2(-1)^c = 2 {array} \]") == expected


def test_otherwise_starts_where_the_other_cases_end(tmp_path):
    """The second branch is false at 5 alone, and must not be proved from 6."""
    cases = r"\begin{cases} 0 & 0 \le c < 3 \\ 0 & \text{otherwise} \end{cases}"
    assert statuses(tmp_path, rf"\[ \mathcal B(c) = {cases} \]") == "PU"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"Let $A(n) = 3j(n)$. Then $A(c) = 2^c - (-1)^c$ and $A(2) = 4$.", "DPR"),
        (r"We have $A(n) = 3j(n)$.", "U"),
        (r"Let $j(n) = n$.", "R"),
        (r"For $c \ge 2$, $|K(c)| = 2j(d)$, where $d = c - 2$.", "PD"),
        (r"$j(c) = 2^c/3 + R(c)$, where $R(c) = -(-1)^c/3$.", "PD"),
        (r"For $c$ odd put $A(c) = 1$. Then $A(2) = 1$.", "DU"),
        (r"If $c = 2m$ and $m \ge 1$, then $3j(c) = 4^m - 1$. Also $3j(c) = 2^c - 1$.", "PU"),
        (r"Define $S(c) = \{\mathbf b \in K(c) : b_1 = 2\}$.", "D"),
    ],
)
def test_names_that_the_manuscript_introduces(tmp_path, text, expected):
    assert statuses(tmp_path, text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"For $c \ge 5$, $f_1 : K_{22}(c) \to K(c-2)$ is a bijection.", "P"),
        (r"For $c \ge 5$, $f_1 : K_{22}(c) \to K(c-1)$ is a bijection.", "R"),
        (r"We use $f_1 : K_{22}(c) \to K(c-1)$.", "U"),
        (r"The map $f_1 : K_{22}(c) \to K(c-2)$ is not a bijection.", "U"),
        (r"Define $f_2 : K_{\bar32}(c) \to K(c-1)$. Then $f_2$ is a bijection.", "R"),
        (r"$f_2 \cup f_3 : K_{\bar32}(6) \sqcup K_3(6) \to K(5)$ is a bijection.", "P"),
        (r"There is a bijection $K_{22}(c) \to K(c-2)$.", "U"),
        ("There is a bijection $K_{22}(c) \\to K(c-2)$. % certify: map f1", "P"),
        (r"For every $\mathbf b \in K(c)$ we have $w(\mathbf b) > z(\mathbf b)$.", "P"),
        (r"For every $\mathbf b \in K(5)$ we have $t(\mathbf b) > 0$.", "R"),
        (r"For $\mathbf b \in K(5)$ ending in a two we have $t(\mathbf b) > 0$.", "U"),
        (r"Hence $j(c)/2^c \to 1/3$ as $c \to \infty$.", "P"),
        (r"Hence, $j(c)/2^c$ tends to 1 as $c$ tends to infinity.", "R"),
    ],
)
def test_maps_tuples_and_limits_in_words(tmp_path, text, expected):
    assert statuses(tmp_path, text) == expected
