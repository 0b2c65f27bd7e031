"""Work that is shared between processes is done once, and comes back in order."""

import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
from cli_runner import FALSE, PAPER, certify

from certify.proving import parallel


def square(folder, n):
    (folder / str(n)).touch(exist_ok=False)
    return n * n


def process_id(_):
    return os.getpid()


def inverse(n):
    return 1 // (n - 7)


@pytest.mark.parametrize(("count", "jobs"), [(0, 2), (1, 2), (3, 8), (50, 1), (500, 3)])
def test_each_item_is_done_once_and_in_order(start_method, tmp_path, count, jobs):
    found = parallel.each(partial(square, tmp_path), range(count), jobs)
    assert list(found) == [n * n for n in range(count)]


def test_the_work_leaves_this_process(start_method):
    assert len(set(parallel.each(process_id, range(4), 2)) - {os.getpid()}) == 2


def test_an_error_in_a_worker_is_raised(start_method):
    with pytest.raises(ZeroDivisionError):
        list(parallel.each(inverse, range(10), 2))


def test_a_worker_that_dies_is_noticed(start_method):
    with pytest.raises(parallel.WorkerDied):
        list(parallel.each(os._exit, [1, 1], 2))


def test_neighbours_stay_with_one_worker():
    stretches = parallel.Stretches(10, 2)
    assert [stretches.take(1) for _ in range(8)] == [5, 6, 7, 8, 9, 2, 3, 4]
    assert [stretches.take(0) for _ in range(3)] == [0, 1, None]


@pytest.mark.parametrize(
    ("system", "method"), [("linux", "fork"), ("darwin", "spawn"), ("win32", "spawn")]
)
def test_only_linux_forks(monkeypatch, system, method):
    monkeypatch.delenv("CERTIFY_START_METHOD", raising=False)
    monkeypatch.setattr(sys, "platform", system)
    assert parallel.start_method() == method


BUSY = """
import os, time
from certify.proving import parallel

def work(_):
    os.write(1, b"working\\n")
    end = time.monotonic() + 90
    while time.monotonic() < end:
        pass

if __name__ == "__main__":
    list(parallel.each(work, range(2), 2))
"""


def test_workers_end_when_their_parent_is_killed(start_method, tmp_path):
    (tmp_path / "busy.py").write_text(BUSY)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    parent = subprocess.Popen([sys.executable, tmp_path / "busy.py"], **pipes)
    assert [parent.stdout.readline() for _ in range(2)] == ["working\n"] * 2
    parent.kill()
    assert parent.communicate(timeout=45) == ("", "")  # a live worker keeps the pipes open


def test_the_commands_give_the_same_in_one_process_and_in_two(start_method, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.proof").write_text(f"{PAPER} lemma wrong {{ {FALSE} }} lemma big {{ 2^20000 = 0 }}")
    for words, code in ((["check", "a.proof"], 1), (["verify", "certificates"], 0)):
        alone, shared = (certify(*words, "--json", "--jobs", jobs) for jobs in (1, 2))
        assert shared == alone and shared.code == code
