"""Random claims: each means what was written, and each verdict agrees with enumeration.

`python tests/campaign.py` tries many more, and replays any one of these.
"""

import subprocess
import sys
from collections import Counter
from pathlib import Path

import oracle
import pytest
from cli_runner import certify
from oracle.reader import Reader
from oracle.round_trip import judge_printing
from strategies_kinds import KINDS, example
from trials import trial

from certify.proving.statements import prove_statements
from certify.syntax import load_text


@pytest.fixture(autouse=True)
def free_memory():
    yield
    oracle.forget()


def examples(name, count):
    for number in range(count):
        print(f"--kind {name} --replay test:{number}")  # the last line printed is the one at fault
        yield example(KINDS[name], f"test:{number}")


@pytest.mark.parametrize("name", KINDS)
def test_each_kind_of_claim(name):
    """None is wrong, and enough are decided for that to mean something."""
    outcomes = [trial(made) for made in examples(name, 20 + 5 * KINDS[name].weight)]
    verdicts = Counter(verdict for verdict, _ in outcomes)
    assert verdicts["proved"] >= 0.1 * len(outcomes), verdicts
    assert verdicts["refused"] <= 0.3 * len(outcomes), verdicts
    meaningful = Counter(verdict for verdict, found in outcomes if found in ("true", "false"))
    assert meaningful["unknown"] <= KINDS[name].outside * meaningful.total(), meaningful


@pytest.mark.parametrize("name", KINDS)
def test_a_proof_passes_the_solvers_and_verify_prints_what_was_written(name, tmp_path):
    made = next(made for made in examples(name, 50) if trial(made).verdict == "proved")
    results = prove_statements(load_text(made.text).statements)
    assert results[-1].verdict == "proved", results[-1].reason
    for result in results:
        (tmp_path / f"{result.statement.id}.json").write_bytes(result.certificate)
    verified = certify("verify", tmp_path, "--json", "--jobs", 1).json
    assert verified["accepted"], verified["rejected"]
    [statement] = [entry for entry in verified["statements"] if entry["id"] == "example"]
    printed = Reader("\n".join(statement["definitions"])).claim(statement["claims"][0]["text"])
    judge_printing(made.written, printed, made.horizon)


def test_a_campaign_counts_distinct_claims_across_workers():
    script = Path(__file__).parents[1] / "campaign.py"
    options = ["--claims", "10", "--kind", "digits", "--kind", "rootsums", "--megabytes", "1"]
    run = subprocess.run([sys.executable, script, *options], capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    counts = dict(line.split()[:2] for line in run.stdout.splitlines()[1:4])
    assert counts == {"digits": "2", "rootsums": "8", "all": "10"}
