"""Put many distinct random claims to certify, and print each disagreement with the oracle.

    python tests/campaign.py --claims 100000 --seed 1
    python tests/campaign.py --replay 1:407

One worker runs at a time, and is replaced when it has grown, so memory is bounded however many
claims there are. Ctrl-C reports what has been tried. The exit code is 1 if there is a disagreement.
"""

import argparse
import gc
import hashlib
import json
import multiprocessing
import re
import resource
import signal
import sys
import traceback
from collections import Counter, defaultdict
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from generator.examples import example
from generator.shrinking import shrunk
from generator.trials import trial, trial_of_far_fault, trial_of_variant
from oracle.judge import Disagreement

SECONDS = 3  # of CPU for one claim, after which it is given up
THOROUGH, VARIED = 8, 6  # one claim in so many gets a thorough trial, and one in so many a variant
SHOWN = 3  # disagreements with the same complaint that are shrunk and printed
VERDICTS = ("proved", "refuted", "unknown", "refused", "given up", "DISAGREES")


class Record(NamedTuple):
    number: int  # among the examples of the seed
    digest: bytes
    kind: str
    verdict: str
    found: str  # by enumeration; for a disagreement, the start of the complaint
    is_varied: bool = False
    text: str = ""  # for a claim that needs a look


class TooSlow(BaseException):
    """Not an Exception, so that nothing on the way catches it."""


def _give_up(*_):
    raise TooSlow


@contextmanager
def time_limit(seconds):
    signal.signal(signal.SIGPROF, _give_up)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def megabytes(who=resource.RUSAGE_SELF):
    return resource.getrusage(who).ru_maxrss // (2**20 if sys.platform == "darwin" else 2**10)


def is_varied(made, number):
    return number % VARIED == 0 or len(made.premises.axioms) > 1


def tried(made, number):
    """The verdict, what enumeration found, and the whole complaint if they disagree."""
    try:
        outcome = trial(made, thorough=number % THOROUGH == 1)
        if is_varied(made, number):
            trial_of_variant(made, outcome)
        if number % VARIED == 3 and outcome.verdict == "proved":
            trial_of_far_fault(made)
    except Disagreement as error:
        return "DISAGREES", " ".join(re.findall(r"\b[a-z]{2,}", str(error))[:7]), str(error)[:2000]
    except Exception as error:
        where = traceback.extract_tb(error.__traceback__)[-1].name
        return "DISAGREES", f"{type(error).__name__} in {where}", traceback.format_exc(-4)
    return *outcome, ""


def _shown(made, number, found):
    """The smallest file that is found to have this disagreement, with the complaint."""
    smallest = [made]

    def still_disagrees(smaller):
        if tried(smaller, number)[:2] == ("DISAGREES", found):
            smallest[0] = smaller
        return smallest[0] is smaller

    with suppress(TooSlow), time_limit(SECONDS):
        shrunk(made, still_disagrees)
    complaint = tried(smallest[0], number)[2].strip()
    return smallest[0].text + "\n# " + complaint.replace("\n", "\n# ")


class Campaign:
    """What has been tried so far. A worker gets a copy, and goes on from there."""

    def __init__(self, claims, seed, most_megabytes):
        self.claims, self.seed, self.most_megabytes = claims, seed, most_megabytes
        self.seen, self.next, self.variants = set(), 0, 0
        self.verdicts, self.outcomes = defaultdict(Counter), Counter()

    def attempt(self, number):
        """The record of one example; None if the same claim has been tried."""
        made = None
        try:
            with time_limit(SECONDS):
                made = example(f"{self.seed}:{number}")
                said = repr((made.claim, made.premises.axioms, made.premises.lemmas))
                head = number, hashlib.sha256(said.encode()).digest()[:12], made.claim[2][0]
                if head[1] in self.seen:
                    return None
                verdict, found, complaint = tried(made, number)
        except TooSlow:
            return made and Record(*head, "given up", "not judged", text=made.text)
        except Exception:  # in the generator, or in the oracle that it consults
            text = traceback.format_exc(-4)
            return Record(number, str(number).encode(), "none", "DISAGREES", "no claim", text=text)
        is_shown = complaint and self.outcomes[verdict, found] < SHOWN
        text = _shown(made, number, found) if is_shown else ""
        return Record(*head, verdict, found, is_varied(made, number), text)

    def add(self, record):
        self.seen.add(record.digest)
        self.next = record.number + 1
        self.variants += record.is_varied
        self.verdicts[record.kind][record.verdict] += 1
        self.outcomes[record.verdict, record.found] += 1

    def work(self, connection):
        """Try claims until there are enough, or this process has grown."""
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends this, and reports
        gc.disable()  # the caches make each collection slow, and this process is short-lived
        number = self.next
        while len(self.seen) < self.claims:
            if record := self.attempt(number):
                self.add(record)
                connection.send(record)
                if megabytes() > self.most_megabytes:
                    return
            number += 1

    def run(self):
        context = multiprocessing.get_context("fork")
        while len(self.seen) < self.claims:
            receiving, sending = context.Pipe(duplex=False)
            worker = context.Process(target=self.work, args=(sending,), daemon=True)
            worker.start()
            sending.close()
            for record in _received(receiving):
                self.add(record)
                if record.text:
                    name = f"claim {len(self.seen)}, --replay {self.seed}:{record.number}"
                    print(f"# {record.verdict}: {name}\n{record.text}\n", flush=True)
            worker.join()
            print(f"{len(self.seen)} claims so far", file=sys.stderr)
            if worker.exitcode:
                sys.exit(f"a worker ended with code {worker.exitcode}")

    def report(self):
        print(f"{'kind':12}{'claims':>8}", *(f"{verdict:>9}" for verdict in VERDICTS))
        everything = sum(self.verdicts.values(), Counter())
        for kind, counts in [*sorted(self.verdicts.items()), ("all", everything)]:
            print(f"{kind:12}{counts.total():8}", *(f"{counts[v]:9}" for v in VERDICTS))
        print(f"\n{'verdict':12}{'claims':>8}  enumeration")
        for (verdict, found), count in sorted(self.outcomes.items()):
            print(f"{verdict:12}{count:8}  {found}")
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
        peak = megabytes(resource.RUSAGE_CHILDREN)
        print(f"\n{self.variants} of the claims were also tried in another wording")
        print(f"{used.ru_utime + used.ru_stime:.0f} s of CPU; the largest worker had {peak} MB")
        return everything["DISAGREES"]

    def counts(self):
        """As JSON, with one line for each kind of claim."""
        rows = [(kind, dict(sorted(counts.items()))) for kind, counts in self.verdicts.items()]
        lines = [f"  {json.dumps(kind)}: {json.dumps(row)}" for kind, row in sorted(rows)]
        return "{\n" + ",\n".join(lines) + "\n}\n"


def _received(connection):
    while True:
        try:
            yield connection.recv()
        except EOFError:
            return


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--claims", type=int, default=1000, help="how many distinct claims")
    parser.add_argument("--seed", default="test")
    parser.add_argument("--megabytes", type=int, default=400, help="past which a worker ends")
    parser.add_argument("--counts", type=Path, metavar="FILE", help="write the verdicts' numbers")
    parser.add_argument("--replay", metavar="SEED:N", help="show and try one claim")
    options = parser.parse_args()
    if options.replay:
        if not re.fullmatch(r".*:\d+", options.replay):
            parser.error("--replay needs a seed and a number, as in 1:407")
        made = example(options.replay)
        print(made.text, flush=True)
        verdict, found, complaint = tried(made, int(options.replay.rpartition(":")[2]))
        print(f"# {verdict}: {complaint or found}")
        return 1 if complaint else 0
    if options.claims < 1:
        parser.error("--claims must be at least 1")
    campaign = Campaign(options.claims, options.seed, options.megabytes)
    with suppress(KeyboardInterrupt):
        campaign.run()
    for worker in multiprocessing.active_children():
        worker.terminate()
        worker.join()
    if options.counts:
        options.counts.write_text(campaign.counts())
    return 1 if campaign.report() else 0


if __name__ == "__main__":
    sys.exit(main())
