"""What is proved again after an edit, and how the work is shared out."""

import asyncio
import os
import time

import pytest

from certify.editor import jobs, provers
from certify.editor.reading import reader, verdicts
from certify.editor.workers import Failed, Stopped, Worker
from certify.kernel import limits

TEXT = """
constant n = 2
lemma a { n = 2; 2^c > c for c >= 0 }
lemma b uses a { 3 > 2; n < 5 }
"""


def settle(file, text, known):
    """The report, and how many jobs it took."""
    before = len(known)
    while (report := reader.report(reader.document(file, {file: text}, (), ()), known)).missing:
        known |= {key: jobs.perform(job) for key, job in report.missing.items()}
    return report, len(known) - before


@pytest.mark.parametrize(
    ("old", "new", "again"),
    [
        ("lemma a {", '\n# Moved.\nlemma a "Named" {', 0),
        ("2^c > c", "3^c > c", 1),
        ("3 > 2", "3 > 4", 1),
        ("n = 2\n", "n = 3\n", 2),
    ],
)
def test_only_what_an_edit_changed_is_proved_again(tmp_path, old, new, again):
    file, known = str(tmp_path / "a.proof"), {}
    assert settle(file, TEXT, known)[1] == 4
    assert settle(file, TEXT.replace(old, new), known)[1] == again


def test_claims_that_fit_only_one_by_one_are_unknown_as_in_check(tmp_path, monkeypatch):
    def prove(statement, asked):
        claims = tuple(verdicts.ClaimResult(*own, "proved") for own in statement.claims())
        limits.spend(limits.STEPS // 2 * len(claims))
        outcome = verdicts.Outcome("proved", claims)
        return outcome if len(claims) == 1 else outcome.doubted("too many steps")

    monkeypatch.setattr(verdicts, "prove_alone", prove)
    text = "lemma a { 1 = 1; 2 = 2; 3 = 3; 4 = 4 }"
    report, _ = settle(str(tmp_path / "a.proof"), text, {})
    assert {mark.verdict for mark in report.marks} == {"unknown"}


class PretendedWorker:
    """It never ends the job b"slow", and ends any other at once."""

    busy = set()

    def busy_for(self):
        return 600 if self in self.busy else 0

    async def call(self, function, job):
        if job != b"slow":
            return job
        self.busy.add(self)
        assert len(self.busy) <= 2
        while self in self.busy:
            await asyncio.sleep(0.001)
        raise Stopped

    def stop(self):
        self.busy.discard(self)


def test_slow_jobs_hold_up_no_others_and_unwanted_ones_are_stopped(monkeypatch):
    monkeypatch.setattr(provers, "Worker", PretendedWorker)
    monkeypatch.setattr(provers, "_GRACE", 0.001)

    async def run():
        answered = asyncio.Queue()
        pool = provers.Provers(1, lambda key, answer: answered.put_nowait(key))
        pool.want(dict.fromkeys("abcd", b"slow") | {"old": b"quick"})
        assert await answered.get() == "old" and PretendedWorker.busy
        pool.want(dict.fromkeys("abcd") | {"first": b"quick", "second": b"quick"})
        pool.want(dict.fromkeys([*"abcd", "first", "second"]) | {"newest": b"quick"})
        order = [await answered.get() for _ in range(3)]
        assert order.index("newest") < order.index("second")
        pool.want({})
        assert not PretendedWorker.busy

    asyncio.run(asyncio.wait_for(run(), 120))


def test_a_worker_is_replaced_when_it_has_grown_or_failed():
    async def run():
        worker = Worker()
        try:
            first = await worker.call(os.getpid)
            assert await worker.call(os.getpid) == first
            await worker.call(exec, "import sys; sys.kept = [[] for _ in range(500_000)]", {})
            assert await worker.call(os.getpid) == first  # it has been measured in between
            second = await worker.call(os.getpid)
            with pytest.raises(Failed, match="ValueError"):
                await worker.call(int, "x")
            assert len({first, second, await worker.call(os.getpid)}) == 3
            asyncio.get_running_loop().call_later(0.05, worker.stop)
            with pytest.raises(Stopped):
                await worker.call(time.sleep, 600)
            with pytest.raises(Failed, match="a worker process died"):
                await worker.call(os._exit, 1)
        finally:
            worker.stop()

    asyncio.run(asyncio.wait_for(run(), 120))
