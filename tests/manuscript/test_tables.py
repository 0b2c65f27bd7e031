"""Tables of values and of changes."""

import re

import pytest
from manuscripts import checked, readings, statuses


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (r"$c$ & 3 & 4 & 5 \\ \hline $T(c)$ & 2 & 2 & 11", "PPR"),
        (
            r"\toprule $n$ & $F_n$ & $j(n)$ \\ \midrule"
            r" 5 & 5 & 11 \\ 6 & \textbf{8} & 22 \\ \bottomrule",
            "PPPR",
        ),
        (r"$c$ & 3 & 4 \\ $j(c)$ & 3 & 5 \\ $c$ & 5 & 12 \\ $j(c)$ & 3 & 1{,}365", "PPRP"),
        (r"$c$ & $j(c)$ & $c$ & $j(c)$ \\ 3 & 3 & 5 & 11 \\ 4 & 5 & 6 & 5", "PPPR"),
        (r"$c$ & $K(c)$ \\ 2 & $\emptyset$ \\ 3 & $\{(3), (2,2)\}$ \\ 4 & $(2,3)$", "PPR"),
        (r"$c$ & 5 & 6 & 7 \\ $T(c)/|K(c)|$ & $\frac53$ & 1.60 & 2.1", "PPP"),
        (r"$c$ & 3 & 4 & 5 \\ $T(c)$ & -- & & 10 \\ knots & 2 & 1 & 4", "PUUU"),
        (r"$c$ & 3 & $\ge 4$ \\ $j(c)$ & 3 & 5", "PU"),
        (r"$c$ & 1 & 2 \\ 3 & 3 & 3", "UU"),
        (r"$c$ & 3 & 4 \\ $j(c)$ & \multicolumn{2}{c}{3}", "PU"),
        (r"name & $j(c)$ \\ first & 3", "U"),
    ],
)
def test_tables_of_values(tmp_path, rows, expected):
    assert statuses(tmp_path, rf"\begin{{tabular}}{{c|cc}} {rows} \end{{tabular}}") == expected
    if not re.search(r"knots|textbf|\\ge", rows):
        array = rf"\[ \begin{{array}}{{c|cc}} {rows.replace('$', '')} \end{{array}} \]"
        assert statuses(tmp_path, array) == expected


def test_a_cell_is_refuted_at_its_size(tmp_path):
    text = r"""\begin{table}\begin{tabular}{cc} $c$ & $j(c)$ \\
        7 & 44 \end{tabular}\label{t}\end{table}"""
    ((formula, verdict),) = checked(tmp_path, text)
    assert (formula.place.line, formula.place.tex, formula.label) == (2, "44", "t")
    assert verdict.result.claims[0].counterexample.c == 7


def changes(rows, rest=r"For any vector not listed, $\Delta z = 0$.", change="z(b) - z(f_j(b))"):
    return rf"""
    For $c \ge 5$ define $f_1 : K_{{22}}(c) \to K(c-2)$ and $f_2 : K_{{\bar32}}(c) \to K_2(c-1)$.
    \begin{{lemma}} Let $\Delta z = {change}$. The table has $m \ge 1$ and $n \ge 0$. {rest}
    \[ \begin{{array}}{{c|r|r|c}} f_j & b & f_j(b) & \Delta z \\ \hline {rows} \end{{array}} \]
    \end{{lemma}}"""


FIRST = r"f_1 & (\dots, 2,3^{[m]},2,2) & (\dots, 2,3^{[m]}) & 1 \\ "
SECOND = r"f_2 & (\dots, 2,3,2) & (\dots, 2,2,2) & 1 \\ "
THIRD = r"f_2 & (\dots, 2,3^{[n]},4,2) & (\dots, 2,3^{[n+1]},2) & -1 \\ "
ROWS = FIRST + SECOND + THIRD


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (changes(ROWS), "PPPPP"),
        (changes(ROWS.replace("& -1", "& 1")), "PPPPR"),  # the rest stands, though a row is false
        (changes(ROWS.replace("n+1", "n+2")), "PPPPR"),
        (changes(FIRST + SECOND), "PRPP"),  # a row is missing
        (changes(SECOND + THIRD), "RPPP"),  # so are all the rows of a map
        (changes(ROWS, r"For any vector not listed, $\Delta z = 1$."), "RRPPP"),
        (changes(FIRST + SECOND, "Any vector not listed has 0."), "PRPP"),
        (changes(FIRST + SECOND, "On all other vectors it is unchanged."), "PRPP"),
        (changes(ROWS, "The other vectors are as one would expect."), "UPPP"),
        (changes(FIRST + SECOND, "% certify: otherwise 0\n"), "PRPP"),
        (changes(FIRST + SECOND + r"& \text{otherwise} & & 0", ""), "PPPR"),
        (changes(FIRST + SECOND, ""), "PP"),
        (changes(ROWS, change="z(f_j(b)) - z(b)"), "PPRRR"),
    ],
)
def test_tables_of_changes(tmp_path, text, expected):
    assert statuses(tmp_path, text) == "DDD" + expected


def test_a_row_has_the_domain_and_the_range_of_its_map(tmp_path):
    row = "table z of f1 on K[2 2](c) { [2 3^[m>=1] 2 2] -> [2 3^[m]]: 1 } for c >= 5"
    assert readings(tmp_path, changes(FIRST, ""))[-1] == row


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        (r"Let $\Delta z = z(b) - z(f_j(b))$.", "", "does not define"),
        (r"$m \ge 1$", "$m$", "no bound for `m`"),
        (r"$f_1 : K_{22}(c) \to K(c-2)$", "$f_1$", "no domain"),
        (r"\begin{lemma}", r"Also $f_1 : K_{222}(c) \to K(c-2)$. \begin{lemma}", "several domains"),
    ],
)
def test_a_table_is_not_guessed_at(tmp_path, old, new, reason):
    assert reason in readings(tmp_path, changes(FIRST, "").replace(old, new))[-1]


def test_a_hint_gives_a_domain(tmp_path):
    text = changes(FIRST, "").replace("f_1 :", "g :") + "\n% certify: domain f1 = K[2 2](c)"
    assert statuses(tmp_path, text)[-1] == "P"
