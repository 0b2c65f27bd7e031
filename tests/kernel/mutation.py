"""Mutation testing of the kernel: remove or invert each check in turn, and expect a test to fail.

    python tests/kernel/mutation.py [--again OUTPUT] [PART OF A FILE'S PATH ...]

With `--again`, the survivors that an earlier run has printed are tried, beside the files named.

A check is a `raise`, a call that only guards, a goal that a claim yields, the condition of an `if`,
or one operand of the condition that guards a `raise`. General tools change every constant and
operator and start pytest afresh for each, which takes hours here. This one collects the tests once,
forks for each mutant, and runs only the tests that the change can affect, the quickest first. Slow
tests are left out, and a mutant that has passed tests for some seconds counts as a survivor.
"""

import argparse
import ast
import copy
import gc
import json
import os
import re
import resource
import signal
import sys
import time
from collections import defaultdict
from importlib import import_module
from pathlib import Path

import pytest
from _pytest.runner import runtestprotocol

from certify.search import counterexamples, replay
from certify.search.witnesses import spaces

ROOT = Path(__file__).parents[2]
FILES = [*sorted((ROOT / "certify/kernel").rglob("*.py")), ROOT / "certify/certificates/verify.py"]
TESTS = ("kernel/test_*.py", "search/test_claims.py", "certificates/test_forgery.py")
GUARDS = {"within", "validate", "check", "check_finite", "cover", "dimension"}
GUARDS |= {"_demand", "_mirror", "_separate", "establish"}
MEMORY = 2 << 30
TEST_SECONDS, MUTANT_SECONDS = 1.5, 5


def noticed_at(statement):
    """Python tells a tracer nothing of a bare `raise`."""
    return statement if statement.exc else None


def changes(function, yields_goals):
    """For each check in a function: its node, what is done to it, the node in its place, and the
    statement at which a test has to raise an error to notice; None if it need only reach it."""
    for node in ast.walk(function):
        if isinstance(node, ast.Raise):
            yield node, "removed", ast.Pass(), noticed_at(node)
        elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
            name = ast.unparse(node.value.func).split(".")[-1]
            if name in GUARDS or name.lstrip("_").startswith("require"):
                yield node, "removed", ast.Pass(), None if name == "_separate" else node
        elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Yield | ast.YieldFrom):
            if yields_goals:
                yield node, "removed", ast.parse("yield from ()").body[0], None
        elif isinstance(node, ast.If):
            yield node.test, "inverted", ast.UnaryOp(ast.Not(), node.test), None
            either = isinstance(node.test, ast.BoolOp) and isinstance(node.test.op, ast.Or)
            if either and isinstance(node.body[-1], ast.Raise):
                for operand in node.test.values:
                    yield operand, "removed", ast.Constant(False), noticed_at(node.body[-1])


def mutants(path):
    tree = ast.parse(path.read_text())
    for top in tree.body:
        for function in top.body if isinstance(top, ast.ClassDef) else [top]:
            if isinstance(function, ast.FunctionDef):
                names = list(dict.fromkeys([top.name, function.name]))
                for change in changes(function, path.stem in ("goals", "values")):
                    yield path, tree, names, *change


def install(path, tree, names, node, new):
    """Give the live function the code of the mutant."""
    changed = copy.deepcopy(tree, {id(node): ast.copy_location(new, node)})
    code = compile(ast.fix_missing_locations(changed), str(path), "exec")
    target = import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
    for name in names:
        code = next(c for c in code.co_consts if getattr(c, "co_name", None) == name)
        target = getattr(target, name)
    getattr(target, "__wrapped__", target).__code__ = code


def forget():
    """Empty the caches that collecting the tests has filled, so that a mutant's code is run."""
    for cached in gc.get_objects():
        if type(cached).__name__ == "_lru_cache_wrapper" and "certify" in cached.__module__:
            cached.cache_clear()


def forked(work):
    """What `work` returns in a child process, or None if the child dies."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
            with os.fdopen(writing, "w") as pipe:
                json.dump(work(), pipe)
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as pipe:
        text = pipe.read()
    os.waitpid(child, 0)
    return json.loads(text) if text else None


def passes(item):
    return not any(report.failed for report in runtestprotocol(item, log=False, nextitem=None))


def survey(items):
    """For each test: whether it passes, its seconds, the lines that it reaches and that raise."""
    watched, found = set(map(str, FILES)), []

    def trace(frame, event, _):
        if frame.f_code.co_filename in watched:
            lines[event == "exception"].add((frame.f_code.co_filename, frame.f_lineno))
            return trace
        return None

    signal.signal(signal.SIGPROF, lambda *_: pytest.fail("too slow"))
    for item in items:
        lines, start = (set(), set()), time.process_time()
        signal.setitimer(signal.ITIMER_PROF, TEST_SECONDS)
        sys.settrace(trace)
        try:
            passed = passes(item)
            signal.setitimer(signal.ITIMER_PROF, 0)
        except pytest.fail.Exception:
            passed = False
        sys.settrace(None)
        found.append((passed, time.process_time() - start, *map(list, lines)))
    return found


def short_name(path):
    return f"{path.parent.name}/{path.name}"


def described(node, how):
    return f"{how}: {ast.unparse(node)[:90]}"


class Runner:
    def __init__(self, wanted, earlier):
        self.wanted = wanted or ([] if earlier else [""])
        self.again = set(re.findall(r"^survived .*?: (\S+):\d+ (.*)", earlier, re.MULTILINE))

    def chosen(self):
        for path in FILES:
            is_wanted = any(part in str(path.relative_to(ROOT)) for part in self.wanted)
            for mutant in mutants(path):
                if is_wanted or (short_name(path), described(*mutant[3:5])) in self.again:
                    yield mutant

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session):
        items, reach = session.items, defaultdict(list)
        say = session.config.pluginmanager.get_plugin("terminalreporter").write_line
        surveyed = forked(lambda: survey(items))
        for n, (passed, _, *lines) in enumerate(surveyed):
            if not passed:
                say(f"left out, as it is slow or fails without a mutant: {items[n].nodeid}")
            for raising in (False, True) if passed else ():
                for file, line in lines[raising]:
                    reach[file, line, raising].append(n)
        outcomes = defaultdict(int)
        forget()
        gc.freeze()  # so that a fork copies little
        for path, tree, names, node, how, new, at in self.chosen():
            lines = range((at or node).lineno, (at or node).end_lineno + 1)
            chosen = {n for line in lines for n in reach[str(path), line, at is not None]}

            def attempt(mutant=(path, tree, names, node, new), chosen=chosen):
                install(*mutant)
                for n in sorted(chosen, key=lambda n: surveyed[n][1]):
                    signal.setitimer(signal.ITIMER_PROF, 3 + 2 * surveyed[n][1])
                    if not passes(items[n]):
                        return "failed a test"
                    if time.process_time() > MUTANT_SECONDS:
                        break
                return "survived"

            outcome = forked(attempt) or "ran out of time or memory"
            outcomes[outcome] += 1
            if outcome != "failed a test":
                place = f"{short_name(path)}:{node.lineno}"
                say(f"{outcome} ({len(chosen)} tests): {place} {described(node, how)}")
        say(", ".join(f"{count} {outcome}" for outcome, count in outcomes.items()))
        session.testsfailed = outcomes["survived"]
        return True


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--again", type=Path)
    parser.add_argument("wanted", nargs="*")
    options = parser.parse_args()
    runner = Runner(options.wanted, options.again.read_text() if options.again else "")
    replay.STEPS = 0  # it would hide mutants
    counterexamples._GUESS = spaces._GUESS = 500_000  # so that `unknown` comes quickly
    files = [str(path) for pattern in TESTS for path in sorted((ROOT / "tests").glob(pattern))]
    sys.exit(pytest.main(["-q", "-s", "--tb=no", "-W", "ignore", *files], plugins=[runner]))
