"""Measure `certify knot` on link diagrams, for docs/reference/performance.md.

    python benchmarks/diagrams.py [--repeat 5] [--cpu]

Each command runs as a process of its own, from the text of its input to its printed result, which
is checked. The rounds are interleaved. Needs the `knotinfo` extra and a Unix system.
"""

from __future__ import annotations

import argparse
import csv
import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from random import Random
from statistics import median
from typing import Any, NamedTuple

import database_knotinfo

from certify.knots import describe
from certify.knots.diagrams.rational import diagram_of

FLOOR = [sys.executable, "-c", "import z3, sympy, lark"]
KNOT = [str(Path(sys.executable).with_name("certify")), "knot", "--json"]


class Work(NamedTuple):
    title: str
    target: str
    command: list[str]
    is_right: Callable[[Any], bool]


def knotinfo(folder: Path) -> Work:
    path = Path(database_knotinfo.__path__[0], "csv_data", "knotinfo_data_complete.csv")
    csv.field_size_limit(2**31 - 1)
    with path.open(encoding="utf-8", newline="") as file:
        known = [
            (row["pd_notation"], row["crosscap_number"])
            for row in csv.DictReader(file, delimiter="|")
            if row["alternating"] == "Y" and row["pd_notation"]
        ]
    (folder / "knots.txt").write_text("\n".join(pd for pd, _ in known))

    def is_right(rows: Any) -> bool:
        pairs = zip(rows, known, strict=True)
        return all(listed in ("", str(row["crosscap"])) for row, (_, listed) in pairs)

    title = f"KnotInfo's {len(known):,} alternating knots, from a file of PD codes"
    return Work(title, "3.5", [*KNOT, "--file", str(folder / "knots.txt")], is_right)


def two_bridge(folder: Path) -> Work:
    """All twists are single crossings, which gives the largest determinant."""
    link = describe("[1^[10000]]_+")
    rows = diagram_of(link.p, link.q).pd_code()
    Random(0).shuffle(rows)
    (folder / "long.txt").write_text(json.dumps(rows))
    return Work(
        f"a 2-bridge diagram with {len(rows):,} crossings, as a shuffled PD code",
        "4",
        [*KNOT, "--file", str(folder / "long.txt")],
        lambda found: found[0]["crosscap"] == link.crosscap and bool(found[0]["fraction"]),
    )


def weave(size: int, target: str, is_right: Callable[[Any], bool], outcome: str = "") -> Work:
    word = ",".join(str(i if i % 2 else -i) for i in range(1, size + 1))
    title = f"the closure of (σ1 σ2⁻¹ ... σ{size}⁻¹)^{size}: {size * size} crossings{outcome}"
    return Work(title, target, [*KNOT, f"braid[({word})^{size}]"], is_right)


def run(command: list[str], cpu: bool) -> tuple[float, bytes]:
    def clock() -> float:
        return sum(os.times()[2:4]) if cpu else time.perf_counter()

    start = clock()
    output = subprocess.run(command, stdout=subprocess.PIPE).stdout
    return clock() - start, output


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeat", type=int, default=5, help="rounds; the median is reported")
    parser.add_argument("--cpu", action="store_true", help="CPU time, for a busy machine")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        works = [
            knotinfo(Path(name)),
            weave(10, "4", lambda found: found["unoriented_genus"] == found["crosscap"] == 50),
            two_bridge(Path(name)),
            weave(30, "", lambda found: found["limit_reached"], ", stopped at the limit"),
            Work(
                "1/13, with its name from the end of KnotInfo's table",
                "0.5",
                [*KNOT, "1/13"],
                lambda found: found["name"] == "13a_4878",
            ),
        ]
        for work in works:
            if not work.is_right(json.loads(run(work.command, options.cpu)[1])):
                sys.exit(f"wrong result: {work.title}")
        commands = [FLOOR, *(work.command for work in works)]
        rounds = [[run(c, options.cpu)[0] for c in commands] for _ in range(options.repeat)]
    floor, *seconds = map(median, zip(*rounds, strict=True))
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Seconds | Floors | Target |\n|---|---|---|---|")
    print(f'| `python -c "{FLOOR[2]}"` | {floor:.2f} | 1 | |')
    for work, own in zip(works, seconds, strict=True):
        print(f"| {work.title} | {own:.2f} | {own / floor:.1f} | {work.target} |")


if __name__ == "__main__":
    main()
