"""The server in a real editor, set up by the lines that the guide gives.

This needs Neovim 0.11 or later on the PATH, and is skipped without it. With CERTIFY_REQUIRE_NEOVIM
set, as .ci/run does, it fails instead.
"""

import json
import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

HERE = Path(__file__).parent
PAPER = """import two_bridge
# The number of 2s.
statistic twos = count(2)
lemma a {
  total(w, K(c)) = c * 2^(c-4) for c >= 3
  twoss <= length on K(c) for c >= 3
}
"""


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    """What neovim.lua notes as it edits."""
    has_lsp = ["--clean", "--headless", "+lua os.exit(vim.lsp.enable and 0 or 1)", "+cq"]
    if not (nvim := shutil.which("nvim")) or subprocess.run([nvim, *has_lsp]).returncode:
        reason = "needs Neovim 0.11 or later (nvim on conda-forge)"
        (pytest.fail if os.environ.get("CERTIFY_REQUIRE_NEOVIM") else pytest.skip)(reason)
    folder = tmp_path_factory.mktemp("neovim")
    (folder / "paper.proof").write_text(PAPER)
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    env = {**os.environ, "PATH": path, "XDG_STATE_HOME": str(folder / "state")}
    setup = HERE.parents[1] / "editors/neovim/certify.lua"
    command = [nvim, "--clean", "-n", "-u", setup, "-l", HERE / "neovim.lua"]
    run = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, timeout=300)
    assert run.returncode == 0, run.stderr
    assert not (folder / "certificates").exists()
    return json.loads(run.stdout)


def test_two_fixes_lead_from_an_error_to_a_proof(seen):
    assert seen["error"] == [6, "unknown name `twoss`; did you mean `twos`?"]
    assert seen["refuted"][0] == 5 and "counterexample: c = 3" in seen["refuted"][1]
    assert seen["fixed"] == PAPER.replace("twoss", "twos").replace(">= 3", ">= 4", 1)
    assert seen["marks"] == ["✓ proved", "✓", "✓"]


def test_an_edit_of_a_definition_takes_the_mark_away(seen):
    assert seen["marks_after_edit"] == ["✗ refuted", "✓", "✗"]


def test_names(seen):
    assert "K(4) = {(2, 3), (3, 2)}" in seen["hover"]
    assert seen["definition"][0] == "two_bridge.proof"
    assert seen["definition"][1].startswith("family K =")
    assert "twos" in seen["completions"] and seen["outline"] == ["twos", "lemma a"]
    assert seen["colour"] == "keyword"
