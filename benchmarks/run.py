"""Measure the commands of docs/reference/performance.md, beside the floor and plain enumeration.

    python benchmarks/run.py [--repeat 5] [--up-to 20]

Each command runs as a process of its own in an empty folder. The rounds are interleaved, so that a
change in the machine's speed falls on all alike. Needs Linux, for the memory of worker processes.
"""

from __future__ import annotations

import argparse
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from statistics import median

FLOOR = [sys.executable, "-c", "import z3, sympy, lark"]
CERTIFY = [str(Path(sys.executable).with_name("certify"))]
RUN_TABLE = """table z of f1 on K[2 2](c) {{
  [2 3^[m>={n}] 2 2] -> [2 3^[m]]: 1; [>=4 3^[m] 2 2]: 0
}} for c >= 5"""
CONSTANT_TABLE = """table count({n}) of f4 on K[>=4](c) {{
  [{n}]: 1; [{above}] -> [{n}]: -1; otherwise: 0
}} for c >= 5"""
# The 85 statements of the first release, which stay as they are.
WORKLOAD = sorted(map(str, (Path(__file__).resolve().parent / "workload").glob("*.proof")))
WIDER = str(Path(__file__).resolve().parents[1] / "tests" / "data" / "wider.proof")
NEXT = str(Path(WIDER).with_name("next.proof"))
# The source of the crosscap paper is not in the repository. It has errata, so `check` exits with 1.
PAPER = str(Path(__file__).resolve().parents[2] / "shared" / "paper.tex")
# The arguments of certify, and the most that they may take, in floors.
TARGETS = [
    (["lemma", "4.6"], 1.3),
    (["check", *WORKLOAD], 6),
    (["verify", "../workload"], 2.5),
    (["theorem", "1.4"], 10),
    (["all"], ""),
    (["--help"], 0.5),
    (["knot", "23/85"], 0.5),
    (["values", "total(z, K(c))", "--from", "10000", "--to", "10000"], 3),
    (["solve", "mean(w - z, Links(c))"], 8),
    (["solve", "variance(w - z, Knots(c))"], 8),
    (["check", WIDER], 10),
    (["check", NEXT], 30),
    (["distribution", "w - z", "Knots(c)", "--at", "1000"], 5),
    (["distribution", "w - z", "Knots(c)"], ""),
    *[(["check", PAPER, "--with", "crosscap"], 15)] * os.path.isfile(PAPER),
]


def memory(pid: int) -> float:
    """Megabytes in a process and its children, with shared pages divided among them."""
    with suppress(OSError, IndexError):
        own = Path(f"/proc/{pid}/smaps_rollup").read_text().split("Pss:")[1].split()[0]
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        return int(own) / 1024 + sum(memory(int(child)) for child in children)
    return 0


def run(command: list[str], root: Path, watch: bool) -> float:
    """The seconds that a command takes, or if it is watched, the most memory that it holds."""
    folder = root / "work"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    start, most = time.perf_counter(), 0.0
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as process:
        while watch and process.poll() is None:
            most = max(most, memory(process.pid))
            time.sleep(0.005)
    if process.returncode != (PAPER in command):
        sys.exit(f"exit code {process.returncode}: {command}")
    return most if watch else time.perf_counter() - start


def enumerate_claims(name: str | None, up_to: int) -> str:
    """Check one bundled statement, or all, by the tests' oracle, which lists every tuple."""
    sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
    import oracle

    from certify import library

    statements = [s for s in library.everything().statements if name in (None, s.id)]
    claims = [claim for s in statements if s.citation is None for _, claim in s.claims()]
    start, done, skipped = time.process_time(), 0, 0
    for claim in claims:
        try:
            oracle.least_counterexample(claim, up_to)
            done += 1
        except (oracle.OutOfReach, oracle.Undefined):
            skipped += 1
    seconds = time.process_time() - start
    oracle.forget()
    return f"{seconds:.0f} s of CPU for {done} claims ({skipped} cannot be enumerated)"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeat", type=int, default=5, help="rounds; the median is reported")
    parser.add_argument("--up-to", type=int, default=20, help="last c to enumerate; 0 for none")
    options = parser.parse_args()
    tables = {
        (kind, n): [*CERTIFY, "prove", text.format(n=n, above=n + 2)]
        for kind, text in (("run bound", RUN_TABLE), ("constant", CONSTANT_TABLE))
        for n in (30, 300)
    }
    commands = [FLOOR, *([*CERTIFY, *words] for words, _ in TARGETS), *tables.values()]
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        run([*CERTIFY, "check", *WORKLOAD, "--out", "../workload"], root, False)
        peaks = [run(command, root, True) for command in commands]
        rounds = [
            [run(command, root, False) for command in commands] for _ in range(options.repeat)
        ]
    seconds = {tuple(command): median(own) for command, *own in zip(commands, *rounds, strict=True)}
    floor = seconds[tuple(FLOOR)]

    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Seconds | Floors | Target | MB |\n|---|---|---|---|---|")
    print(f'| `python -c "{FLOOR[2]}"` | {floor:.2f} | 1 | | {peaks[0]:.0f} |')
    for (words, target), peak in zip(TARGETS, peaks[1:], strict=False):
        own = seconds[(*CERTIFY, *words)]
        shown = " ".join(repr(word) if " " in word else word for word in words)
        shown = shown.replace(" ".join(WORKLOAD), "benchmarks/workload/*.proof")
        shown = shown.replace(WIDER, "tests/data/wider.proof").replace(PAPER, "paper.tex")
        shown = shown.replace(NEXT, "tests/data/next.proof")
        print(f"| `certify {shown}` | {own:.2f} | {own / floor:.1f} | {target} | {peak:.0f} |")
    print("\n| Table | Seconds at 30 | Seconds at 300 | Ratio | Target |\n|---|---|---|---|---|")
    for kind in ("run bound", "constant"):
        small, large = (seconds[tuple(tables[kind, n])] for n in (30, 300))
        print(f"| {kind} | {small:.2f} | {large:.2f} | {large / small:.1f} | 20 |")
    for statement in ("4.6", None) if options.up_to else ():
        outcome = enumerate_claims(statement, options.up_to)
        print(
            f"\nEnumeration of {statement or 'all'} to c = {options.up_to}: {outcome}", flush=True
        )


if __name__ == "__main__":
    main()
