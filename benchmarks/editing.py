"""Measure the language server: the time from an edit to its verdict, and memory after many edits.

    python benchmarks/editing.py [--edits 1000] [--manuscript paper.tex]

Each edit gives a claim a text that it has not had before, and is timed until no mark is pending.
The edits are in turn true and false. Needs Linux, for the memory of the worker processes.
"""

from __future__ import annotations

import argparse
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests" / "support"))

from lsp_client import Client  # noqa: E402
from run import FLOOR, memory  # noqa: E402

ROW = "[2 3 2] -> [2 2 2]: 2\n"
TIMED = 20  # edits, each after a pause, and with a measure of the floor
# One of the sections of a manuscript with about the bytes and the formulas of the bundled paper.
SECTION = r"""
\section{Part @}
\begin{lemma}\label{part@}
Let $c \ge 5$. Then the map $f_2 \colon K_{\bar32}(c) \to K_2(c-1)$ is a bijection, and
\begin{align*}
  @ + |K(c)| &= @ + |K_{22}(c)| + |K_{\bar32}(c)| + |K_{3}(c)| + |K_{\bar4}(c)| \\
             &= @ + |K(c-2)| + |K_2(c-1)| + |K_{\bar3}(c-1)| + |K(c-2)| \\
             &= @ + |K(c-1)| + 2|K(c-2)| = @ + \frac{2^{c-1} - 2(-1)^{c}}{3}.
\end{align*}
\end{lemma}
\begin{proof}
For $c \ge 4$ we have $\sum_{\mathbf b \in K(c)} (w(\mathbf b) + @) = c 2^{c-4} + @ |K(c)|$.
PROSE
\end{proof}
\begin{tabular}{c|ccc} $c$ & 3 & 4 & 5 \\ \hline $@ + |K(c)| - @$ & 2 & 2 & 6 \end{tabular}
""".replace("PROSE", "The last entry of $\\mathbf b$ tells in which part it lies.\n" * 25)
TABLE = r"""
\begin{lemma}
Let $c \ge 5$, and let $f_1 \colon K_{22}(c) \to K(c-2)$. For $\mathbf b \in K(c)$ define
$\Delta w = w(\mathbf b) - w(f_j(\mathbf b))$. Any vector that is not listed has $\Delta w = 0$.
\[ \begin{array}{c|r|r|c}
  f_j & \mathbf b & f_j(\mathbf b) & \Delta w \\ \hline
  f_1 & (\dots, \bar3, 2, 2) & (\dots, \bar3) & 1 \\
\end{array} \]
\end{lemma}
"""


def proof_file(number: int) -> str:
    text = (ROOT / "proofs" / "crosscap" / "tuples.proof").read_text("utf-8")
    assert text.count(ROW) == 1
    return text.replace(ROW, ROW.replace(": 2", f": 2 + {number + number % 2} - {number}"))


def manuscript(given: Path | None) -> Callable[[int], str]:
    """The edits are in the last cell of the first row of a table of changes."""
    text = "".join(SECTION.replace("@", str(number)) for number in range(1, 56))
    text = f"\\documentclass{{amsart}}\\begin{{document}}{TABLE}{text}\\end{{document}}"
    text = "% certify: import crosscap\n" + (given.read_text("utf-8") if given else text)
    cell = re.search(r"\\Delta w \\\\ \\hline\n.*& (\d) +\\\\", text)
    before, after = text[: cell.end(1)], text[cell.end(1) :]
    return lambda number: f"{before} + {number + number % 2} - {number}{after}"


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def measure(name: str, path: Path, text: Callable[[int], str], edits: int, target: float) -> None:
    with Client() as client:
        failures = {}

        def edit(number: int) -> None:
            client.type(path, text(number))
            failures[number % 2] = [mark for _, mark in client.settled(path)].count("refuted")

        first, floors, times, sizes = seconds(partial(edit, 0)), [], [], []
        for number in range(1, max(edits, TIMED) + 1):
            if number <= TIMED:
                floors.append(seconds(lambda: subprocess.run(FLOOR, check=True)))
            times.append(seconds(partial(edit, number)))
            sizes.append(memory(client.process.pid))
    assert failures[1] > failures[0], "the edits do not change a verdict"
    floor, own = median(floors), median(times[:TIMED])
    cells = f"{first:.1f} | {own:.2f} | {own / floor:.2f} | {target}"
    print(f"| {name} | {cells} | {sizes[9]:.0f} | {sizes[-1]:.0f} | {max(sizes):.0f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--edits", type=int, default=1000, help="after which memory is measured")
    parser.add_argument("--manuscript", type=Path, help="the source of the bundled paper")
    parser.add_argument("--only", choices=("proof", "manuscript"))
    options = parser.parse_args()
    print("| Edit | Seconds to open | Seconds for an edit | Floors | Target | MB after 10 edits "
          f"| After {options.edits:,} | Most |\n" + "|---" * 8 + "|")  # fmt: skip
    with tempfile.TemporaryDirectory() as name:
        if options.only != "manuscript":
            measure(
                "a claim of tuples.proof", Path(name, "a.proof"), proof_file, options.edits, 0.4
            )
        if options.only != "proof":
            text = manuscript(options.manuscript)
            measure("a table of a manuscript", Path(name, "a.tex"), text, options.edits, 1)


if __name__ == "__main__":
    main()
