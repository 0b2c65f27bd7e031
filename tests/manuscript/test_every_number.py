"""Each number of each decided formula bears on its verdict: none is passed over in the reading."""

import re

from manuscripts import checked

# One formula to a line, and the conditions that are no part of one on lines of their own.
MANUSCRIPT = r"""\newcommand{\Mod}[1]{\ (\mathrm{mod}\ #1)}
\begin{lemma} Let $c \ge 3$. Then
  \[ 3T(c) = (c+1)2^{c-3} - 2(c-2)(-1)^c \]
  and \[ |\mathcal K_c| = \begin{cases}
    \frac{2^{c-2}-1}{3} & \text{if $c$ is even,} \\
    \frac{2^{c-2}+2^{(c-1)/2}}{3} & c \equiv 1 \Mod{4}.
  \end{cases} \]
\end{lemma}
For $c \ge 6$ we have \begin{align*}
  |K_{23^{[m\ge 1]}22}(c)| &= |K_{23^{[m\ge 1]}22}(c-2)| + j(c-6) + (-1)^c \delta_{0,c \bmod 3}, \\
  j(c) &= \sum_{i=1}^2 u_i x_i^c \\
  &= \frac13 \sum_{n=0}^{c-1} 2^n + \frac{1 - (-1)^c}{3}.
\end{align*}
Also $\lim_{c\to\infty} j(c)/2^c = \frac13$.
Also $\varphi \approx 1.618$.
Also $K(4) = \{(2,3), (3,2)\}$.
For $c \ge 5$,
$K_2(c) = K_{22}(c) \sqcup K_{\bar32}(c)$, and
$f_2 : K_{\bar32}(c) \to K_2(c-1)$ is a bijection.
Let $\Delta z = z(b) - z(f_2(b))$, and let $n \ge 0$.
Every vector that is not listed has $\Delta z = 0$.
\[ \begin{array}{c|c|c} b & f_2(b) & \Delta z \\
  (\dots, 2,3,2) & (\dots, 2,2,2) & 1 \\
  (\dots, 2,3^{[n]},4,2) & (\dots, 2,3^{[n+1]},2) & -1
\end{array} \]
\begin{tabular}{cc} $c$ & $T(c)$ \\
  6 & 16 \\
  7 & 46
\end{tabular}
"""


def verdicts(folder, text):
    """By line: the status, and whether a start had to be found."""
    lines = {}
    for formula, verdict in checked(folder, text):
        if verdict.status != "definition":
            lines.setdefault(formula.place.line, []).append((verdict.status, verdict.notes))
    return lines


def test_a_changed_number_changes_the_verdict_at_its_line(tmp_path):
    before = verdicts(tmp_path, MANUSCRIPT)
    assert len(before) == 16 and {v for line in before.values() for v in line} == {("proved", ())}
    tried, unchanged = 0, []
    for digit in re.finditer("[0-9]", MANUSCRIPT):
        line = MANUSCRIPT.count("\n", 0, digit.start()) + 1
        if line in before:
            start, end = MANUSCRIPT[: digit.start()], MANUSCRIPT[digit.end() :]
            changed = verdicts(tmp_path, f"{start}{(int(digit[0]) + 1) % 10}{end}")
            tried += 1
            if changed.get(line) == before[line]:
                unchanged.append(f"{start[-8:]}<{digit[0]}>")
    assert tried > 80
    assert unchanged == []
