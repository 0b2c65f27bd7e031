"""`certify check --watch`."""

import signal
import subprocess
import sys
from functools import partial
from itertools import takewhile
from threading import Timer

import pytest
from cli_runner import certify


@pytest.mark.skipif(sys.platform == "win32", reason="it is ended by a signal")
def test_it_reports_after_each_change_to_a_file_or_its_import(tmp_path):
    def save(name, text):
        (tmp_path / "new").write_text(text)
        (tmp_path / "new").replace(tmp_path / name)

    def next_report():
        lines = list(takewhile(bool, (line.rstrip() for line in watcher.stdout)))[1:]
        return next_report() if lines[-1].startswith("still proving") else lines

    save("base.proof", "constant n = 1")
    save("a.proof", "import base\nlemma a { n = 1 }")
    command = [sys.executable, "-m", "certify", "check", "--watch", tmp_path / "a.proof"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    interruptible = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # in a background job too
    with subprocess.Popen(command, text=True, preexec_fn=interruptible, **pipes) as watcher:
        (timer := Timer(120, watcher.kill)).start()
        try:
            assert next_report() == ["1 statement: 1 proved"]
            save("base.proof", "constant n = 2")
            problem, summary = next_report()
            assert "a.proof:2:11: refuted: " in problem and summary == "1 statement: 1 refuted"
            save("a.proof", "import base\nlemma a { m = 1 }\nlemma b { 1 = ) }")
            lines = next_report()
            assert [line.strip() for line in lines[2::3]] + lines[-1:] == ["^", "^", "2 errors"]
            watcher.send_signal(signal.SIGINT)
            assert (watcher.wait(), watcher.stderr.read()) == (130, "certify: interrupted\n")
        finally:
            timer.cancel()
            watcher.kill()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.proof", "base.proof"]


@pytest.mark.parametrize("words", [["missing.proof"], [__file__, "--json"]])
def test_bad_use_is_refused(words):
    assert certify("check", "--watch", *words).code == 2
