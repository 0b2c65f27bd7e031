"""How many of the random claims that the kernel proves are exported, and why the others are not.

    PYTHONPATH=tests python tests/lean/export_share.py FIRST COUNT [FOLDER]

With a folder, the claims that are exported are written there as one project, for `lake build`.
"""

import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

from generator.examples import example

from certify.kernel import limits
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import bare, contains, free
from certify.lean import lake
from certify.lean.export import Export
from certify.lean.project import project
from certify.proving.statements import prove_statements
from certify.syntax import InputError, load_text

STEPS = 150_000  # past these a claim counts as unknown


def proved_example(seed):
    """The result of its last statement, if that is proved."""
    try:
        statement = load_text(example(f"lean {seed}").text).statements[-1]
    except InputError:
        return None
    with limits.metered(STEPS):
        result = prove_statements([replace(statement, id=f"seed{seed}")], solver=False)[-1]
    return result if result.verdict == "proved" else None


def is_in_reach(claim):
    """Whether it has no second variable and no limit law."""
    return "k" not in free(bare(claim.scope)) and not contains(claim, lang.Normal)


def _main(first, count, folder=None):
    export, counts, reasons = Export(), Counter(), Counter()
    for result in filter(None, map(proved_example, range(int(first), int(first) + int(count)))):
        export.add([result], lambda _: None)
        entry = export.claims[-1]
        for group in ["all", *["in reach"] * is_in_reach(result.claims[-1].claim)]:
            counts[group, entry.theorem is not None] += 1
        if entry.reason:
            reasons[entry.reason] += 1
            print(f"{entry.statement.id}: {entry.reason}: {entry.text}", flush=True)
    for reason, times in reasons.most_common():
        print(f"# {times} {reason}")
    for group in "all", "in reach":
        print(f"# {group}: {counts[group, True]} of {counts[group, True] + counts[group, False]}")
    if folder:
        lake.write(project(export), Path(folder))


if __name__ == "__main__":
    _main(*sys.argv[1:])
