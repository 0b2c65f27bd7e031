"""What earlier releases wrote is still accepted, and the documented limits are the kernel's."""

import json
import re
import shutil
import subprocess
import sys
import tarfile
from dataclasses import replace
from pathlib import Path

import pytest
from cli_runner import certify
from record_release import fingerprints, statements_in

from certify.certificates.verify import Verified, verify_paths
from certify.kernel import limits
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import occurrences
from certify.kernel.witnesses import SHAPES
from certify.library import releases
from certify.proving.results import StatementResult
from certify.report.json.verification import as_json
from certify.report.terminal.verification import as_text
from certify.report.verified import Outcome
from certify.syntax import load, load_text

DATA = Path(__file__).parents[1] / "data"
KEPT = {1: DATA / "certificates", 2: DATA / "certificates-2"}
LATER = DATA / "certificates-2-later"
MIDDLE = DATA / "certificates-2-middle"
USES = DATA / "uses-bundled"
WORKLOAD = DATA.parents[1] / "benchmarks" / "workload"


@pytest.mark.parametrize("version", KEPT)
def test_stored_certificates_are_accepted(version):
    assert {json.loads(path.read_bytes())["format"] for path in KEPT[version].iterdir()} == {
        version
    }
    found = {
        entry.path.stem: entry.error or entry.result.verdict
        for entry in verify_paths([KEPT[version]])
    }
    proved = dict.fromkeys(["tuples", "finite", "by_induction", "numbers"], "proved")
    assert found == {**proved, "palindromes": "corrected", "rules": "assumed"}


@pytest.mark.parametrize("version", KEPT)
def test_stored_certificates_still_match_their_proof_file(version):
    run = certify("verify", str(KEPT[version]), "--against", str(DATA / "kept.proof"))
    assert run.code == 0 and "6 of 6 demanded statements matched" in run.out


def test_stored_certificates_of_the_later_forms_are_accepted():
    assert certify("verify", str(LATER), "--against", str(DATA / "later.proof")).code == 0


def test_stored_certificates_of_the_middle_of_a_table_are_accepted():
    assert certify("verify", str(MIDDLE), "--against", str(DATA / "middle.proof")).code == 0


def test_stored_certificates_have_every_kind_of_witness():
    paths = (*KEPT[2].iterdir(), *LATER.iterdir(), *MIDDLE.iterdir())
    documents = [json.loads(path.read_bytes()) for path in paths]
    answers = [answer for own in documents for claim in own["witnesses"] for answer in claim]
    assert {kind for answer in answers for kind in answer} == set(SHAPES)
    assert {answer["invariant"][0] for answer in answers if "invariant" in answer} == {False, True}
    assert {"example": None} in answers and {"enumerate": True} in answers


WITHOUT_LIBRARIES = """
import sys
sys.modules.update(z3=None, sympy=None, lark=None, mpmath=None)
from certify.cli import main
sys.exit(main())
"""


def unpacked(release, folder):
    """The archives hold what `certify all` wrote at commits 7d16c0c and be25b6e."""
    with tarfile.open(DATA / f"release-{release}.tar.xz") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (folder / Path(member.name).name).write_bytes(archive.extractfile(member).read())
    return folder


def test_all_certificates_of_the_first_release_verify_with_the_standard_library(tmp_path):
    """The workload is the `proofs` folder of that release, in one folder."""
    unpacked(1, tmp_path)
    against = [f"--against={path}" for path in WORKLOAD.glob("*.proof")]
    command = [sys.executable, "-c", WITHOUT_LIBRARIES, "verify", tmp_path, "--jobs=1", *against]
    run = subprocess.run(command, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    assert "81 certificates accepted" in run.stdout and "81 of 81 demanded" in run.stdout


def test_certificates_of_the_second_release_verify_and_match_a_users_file(tmp_path):
    """`mine` is what that release wrote for the file. `.ci/run` verifies the whole archive."""
    mine = shutil.copy(USES / "mine-2.json", unpacked(2, tmp_path))
    run = certify("verify", mine, "--jobs=1", "--against", USES / "uses.proof")
    assert run.code == 0 and "44 certificates accepted" in run.out


@pytest.mark.parametrize("release", [1, 2])
def test_all_that_a_release_bundled_is_listed(tmp_path, release):
    listed = set(releases.RELEASED.read_text().splitlines())
    assert len(prints := fingerprints(unpacked(release, tmp_path))) > 200 and prints <= listed


@pytest.fixture(scope="module")
def first_release(tmp_path_factory):
    """Its statements, with the user's `mine`, which uses a theorem that was later restated."""
    folder = unpacked(1, tmp_path_factory.mktemp("release"))
    shutil.copy(USES / "mine-1.json", folder)
    return {statement.id: statement for statement in statements_in(folder)}


def test_a_restated_bundled_statement_still_matches(first_release):
    demanded = load(USES / "uses.proof").statements
    mine = first_release["mine"]
    checked = [Verified(Path("mine.json"), StatementResult(mine, "proved", (), ()))]
    outcome = Outcome(checked, demanded, None)
    assert outcome.accepted
    assert as_json(outcome)["restated"] == [{"id": "mine", "bundled": ["theorem 1.4"]}]
    assert "with the bundled theorem 1.4 from an earlier release" in "\n".join(as_text(outcome))
    assert releases.matched(demanded[0].uses, mine.uses) == {}  # unless it is itself demanded


@pytest.mark.parametrize(
    ("old", "new"),
    [("1/9", "2/9"), ("uses 1.4", "uses 1.4, 4.6"), ("1.4", "4.6"), ("mine", 'mine "Title"')],
)
def test_a_change_in_the_users_own_statement_does_not(first_release, old, new):
    text = (USES / "uses.proof").read_text().replace(old, new)
    assert releases.matched(load_text(text).statements, first_release.values()) == {}


def test_a_bundled_name_on_a_statement_that_no_release_had_does_not(first_release):
    mine = first_release["mine"]
    forged = replace(mine, uses=(replace(mine.uses[0], citation="Trust me"),))
    assert releases.matched(load(USES / "uses.proof").statements, [forged]) == {}


def test_a_users_statement_gets_no_such_allowance(first_release):
    """Though it has the name of a bundled one, and the certificate has the bundled one."""
    text = (USES / "uses.proof").read_text().replace("crosscap.introduction", "two_bridge")
    text = text.replace("theorem mine", "theorem 1.4 { 1 = 1 }\ntheorem mine")
    assert releases.matched(load_text(text).statements, first_release.values()) == {}


def test_a_bundled_definition_may_be_as_a_release_had_it(monkeypatch):
    def lemma(start):
        return load_text(f"{start}\nlemma a {{ j(3) = 3 }}\nlemma b uses a {{ 1 = 1 }}").statements

    present, earlier = lemma("import two_bridge"), lemma("sequence j(c) = c")
    assert releases.matched(present, earlier) == {}
    (definition,) = occurrences(earlier[0].steps, lang.Def)
    monkeypatch.setattr(releases, "_released", lambda: {releases.fingerprint(definition)})
    releases._compared_terms.cache_clear()
    assert releases.matched(present, earlier) == dict.fromkeys(present, ("definition j",))
    assert releases.matched(lemma("sequence j(c) = 3"), earlier) == {}
    releases._compared_terms.cache_clear()


RENUMBERED = """
import random, sys
from certify.kernel.machines import machine
reached = machine._reached
def shuffled(starts, edges):
    mixed = lambda items: random.sample(items, len(items))
    return reached(mixed(starts), lambda state: mixed(list(edges(state))))
machine._reached = shuffled
from certify.cli import main
sys.exit(main())
"""


def test_witnesses_do_not_depend_on_how_states_are_numbered():
    command = [sys.executable, "-c", RENUMBERED, "verify", KEPT[2], "--jobs=1"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0 and "6 certificates accepted" in run.stdout


def test_the_page_of_limits_is_current():
    page = (DATA.parent.parent / "docs/reference/limits.md").read_text()
    rows = re.findall(r"^\| `([A-Z_]+)` \| ([\d,]+) \|", page, re.MULTILINE)
    actual = {name: getattr(limits, name) for name in dir(limits) if name.isupper()}
    actual = {name: value for name, value in actual.items() if type(value) is int}
    assert {name: int(value.replace(",", "")) for name, value in rows} == actual
