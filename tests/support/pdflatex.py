"""Compiling LaTeX in the tests."""

import os
import shutil
import subprocess

import pytest


def compiled(file):
    """The log. Without pdflatex the test is skipped, unless CERTIFY_REQUIRE_LATEX is set."""
    if not shutil.which("pdflatex") and not os.environ.get("CERTIFY_REQUIRE_LATEX"):
        pytest.skip("pdflatex is not installed")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", str(file)]
    done = subprocess.run(command, capture_output=True, timeout=120)
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log[-1500:]
    return log
