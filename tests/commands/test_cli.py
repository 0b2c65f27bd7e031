"""The command line itself: options, failures, terminals and pipes."""

import errno
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from cli_runner import FALSE, PAPER, TRUE, certify, modules_loaded, spawn

from certify import cli
from certify.commands import exit_code, proving
from certify.kernel.terms.statement import KINDS
from certify.report.terminal.console import visible


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_every_kind_is_a_command():
    assert proving.KINDS == KINDS
    assert set(KINDS) <= set(cli.commands().parsers)


def test_the_manual_names_every_command_and_option():
    manual = (Path(__file__).parents[2] / "docs/reference/commands.md").read_text(encoding="utf-8")
    for name, parser in cli.commands().parsers.items():
        assert re.search(rf"`(certify )?{name}\b", manual), name
        for option in re.findall(r"--[a-z]+", parser.format_usage()):
            assert option in manual, (name, option)


@pytest.mark.parametrize("words", [["--help"], ["lemma", "-h"], ["--version"], ["knot", "23/85"]])
def test_quick_commands_load_nothing_heavy(words):
    assert not modules_loaded(*words) & {"certify.kernel", "lark", "z3", "sympy"}


@pytest.mark.parametrize(
    ("verdicts", "code"),
    [
        (["proved", "corrected", "assumed"], 0),
        (["proved", "refuted"], 1),
        (["unknown", "refuted"], 1),
        (["proved", "unknown"], 3),
    ],
)
def test_exit_codes(verdicts, code):
    assert exit_code(verdicts) == code


@pytest.mark.parametrize(
    "line",
    [
        "check a b --json --out d",
        "check --json --out d a b",
        "check a --out=d b --json",
        "--json --out d check a b",
        "check --json --out d -- a b",
    ],
)
def test_options_stand_anywhere(line):
    args = cli.commands().parse(line.split())
    assert (args.files, args.json, args.out) == (["a", "b"], True, Path("d"))


def test_arguments_may_start_with_a_minus_sign():
    assert certify("prove", "-j(c)<=0").code == 0
    assert certify("knot", "-23/85", "--json").json["crossings"] == 11
    run = certify("values", "-c/2", "--from", "-1", "--to", "0", "--json")
    assert run.json == {"values": {"-1": "1/2", "0": "0"}}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "name a command"),
        (["lemm", "4.6"], "did you mean `lemma`?"),
        (["lemma"], "required: ID"),
        (["all", "--jobs", "0"], "--jobs"),
        (["all", "--fast"], "--fast"),
        (["check", "absent.proof"], "absent.proof"),
        (["check", "."], "."),
        (["prove", ""], "claim"),
        (["prove", TRUE, "--with", "absent.proof"], "absent.proof"),
        (["values", "c", "--from", "5", "--to", "4"], "less than"),
        (["values", "c", "--from", "x"], "--from"),
        (["knot", "[5,2]"], "ambiguous"),
        (["verify", "absent"], "absent"),
        (["verify", "."], "no certificates"),
        (["report", "--output", "paper.proof"], ".html"),
    ],
)
def test_bad_input_is_explained(words, message):
    run = certify(*words)
    assert (run.code, run.out) == (2, "") and message in run.err
    run = certify(*words, "--json")
    assert run.code == 2 and message in run.json["error"]["message"]


def test_a_syntax_error_has_its_place():
    Path("a.proof").write_text("import two_bridge\nlemma a { |K(c)| = jj(c) }\n")
    run = certify("check", "a.proof", "--json")
    error = run.json["error"]
    assert (run.code, error["file"], error["line"], error["column"]) == (2, "a.proof", 2, 20)
    assert "^" in run.err


@pytest.mark.parametrize(
    ("error", "code", "kind"),
    [
        (KeyboardInterrupt, 130, "interrupted"),
        (MemoryError, 3, "limit"),
        (RecursionError, 3, "limit"),
        (OSError(errno.ENOMEM, "Cannot allocate memory"), 3, "limit"),
        (ZeroDivisionError, 3, "internal"),
    ],
)
def test_no_failure_ends_in_a_traceback(monkeypatch, error, code, kind):
    def fail(*args, **options):
        raise error

    monkeypatch.setattr("certify.search.values.values", fail)
    run = certify("values", "c", "--json")
    assert (run.code, run.json["error"]["kind"]) == (code, kind)
    assert len(run.err.splitlines()) == 1


def with_prover(body, *words):
    """Starts the command with other code in place of the work on each statement."""
    script = (
        "import os, sys, time, certify.cli, certify.proving.statements as prover\n"
        f"def work(*args, **options): {body}\n"
        "prover._prove = work\n"
        "if __name__ == '__main__': sys.exit(certify.cli.main())"
    )
    Path("run.py").write_text(script)
    Path("a.proof").write_text("lemma a { c >= 0 } lemma b { c + 1 >= 0 }")
    command = [sys.executable, "run.py", "check", "a.proof", "--jobs", "2", *words]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


@pytest.mark.parametrize("body", ["raise MemoryError", "os.kill(os.getpid(), 9)"])
def test_no_memory_or_a_dead_worker_leaves_statements_unknown(start_method, body):
    process = with_prover(body, "--json")
    out, err = process.communicate(timeout=120)
    statements = json.loads(out)["statements"]
    assert (process.returncode, err) == (3, "")
    assert [(s["verdict"], "memory" in json.dumps(s)) for s in statements] == [
        ("unknown", True)
    ] * 2


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_stops_the_workers_too(start_method, number):
    if signal.getsignal(number) is signal.SIG_IGN:
        pytest.skip("this signal is ignored, as in a background job")
    process = with_prover("os.write(1, b'working\\n'); time.sleep(600)")
    assert [process.stdout.readline() for _ in range(2)] == ["working\n"] * 2
    process.send_signal(number)
    _, err = process.communicate(timeout=120)  # a worker that lived would keep the pipes open
    assert (process.returncode, err) == (130, "certify: interrupted\n")
    assert not Path("certificates").exists()


@pytest.mark.parametrize(("words", "code"), [(["--help"], 0), (["prove", FALSE], 1)])
def test_a_closed_pipe_is_quiet_and_keeps_the_exit_code(words, code):
    reader, writer = os.pipe()
    os.close(reader)
    done = spawn(*words, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (code, b"")


@pytest.mark.parametrize(("system", "code"), [("win32", 0), ("linux", 2)])
def test_an_invalid_argument_is_a_closed_pipe_on_windows_only(monkeypatch, system, code):
    def refuse(text):
        raise OSError(errno.EINVAL, "Invalid argument")

    with open("out", "w") as out, monkeypatch.context() as patch:
        patch.setattr(out, "write", refuse)
        seen = SimpleNamespace(platform=system, stdout=out, stderr=sys.stderr)
        patch.setattr("certify.report.terminal.console.sys", seen)
        assert cli.main(["knot", "23/85"]) == code


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_output_that_cannot_be_written_is_an_error():
    with open("/dev/full", "w") as full:
        done = spawn("knot", "23/85", stdout=full)
    assert (done.returncode, done.stderr) == (2, b"certify: No space left on device\n")


def test_a_terminal_that_is_not_utf8():
    Path("a.proof").write_text('lemma a "Δw ≥ 0, Möbius 結" { c >= 0 }', encoding="utf-8")
    done = spawn("check", "a.proof", env={"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0 and rb"Deltaw >= 0, Mobius \u7d50" in done.stdout


def test_pasted_arguments_in_an_ascii_locale():
    env = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = spawn("prove", "c − 1 ≥ 0 for c ≥ 1", env=env)
    assert done.returncode == 0 and b"c - 1 >= 0 for c >= 1" in done.stdout


def test_text_cannot_move_the_cursor():
    assert visible("a\x1b[2K\r\nproved\u202e") == r"a\x1b[2K\r\nproved\u202e"
    assert visible("\u200b\ud800\tΔ\xa0é") == r"\u200b\ud800 Δ é"


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
@pytest.mark.parametrize(("no_colour", "coloured"), [("", True), ("1", False)])
def test_colour_on_a_terminal(no_colour, coloured):
    ours, theirs = os.openpty()
    env = {"TERM": "xterm", "NO_COLOR": no_colour}
    spawn("prove", "c >= 0", stdout=theirs, stderr=subprocess.DEVNULL, env=env, check=True)
    shown = os.read(ours, 10_000)
    os.close(ours), os.close(theirs)
    assert b"proved" in shown and (b"\x1b[32m" in shown) == coloured


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_only_on_a_terminal(monkeypatch, terminal):
    if terminal:
        monkeypatch.setattr("certify.report.terminal.console._is_terminal", lambda stream: True)
    Path("a.proof").write_text(PAPER)
    run = certify("list", "a.proof", "--jobs", "1")
    assert (
        "4/4 done, the last theorem 1.10" in run.err and run.err.endswith("\r\x1b[K")
    ) == terminal
    assert ("\x1b" in run.out + run.err) == terminal


def test_a_knot_with_thousands_of_digits():
    run = certify("knot", "--json", "1/" + "9" * 6000)
    assert run.code == 0 and f'"crossings": {"9" * 6000}' in run.out
