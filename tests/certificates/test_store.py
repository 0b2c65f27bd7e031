"""Certificates are written whole, under safe names, or not at all."""

import errno
import os
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from cli_runner import certify

from certify.certificates.certificate import digest, write
from certify.certificates.store import set_aside, write_certificates
from certify.kernel.terms import lang
from certify.kernel.terms.lang import TRUE
from certify.kernel.terms.statement import Statement
from certify.kernel.terms.term import Terms
from certify.proving.results import StatementResult

DATA = Path(__file__).parents[1] / "data"


def result(name, value=0, certified=True):
    claim = lang.Claim(TRUE, lang.Compare("==", lang.Int(value), lang.Int(value)))
    statement = Statement("lemma", name, "", None, (), Terms(lang.Prove(claim)))
    content = write(statement, [], [], {}) if certified else None
    return StatementResult(statement, "proved", (), (), certificate=content)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_statements_with_one_name_do_not_overwrite_each_other(tmp_path):
    results = [result("a", 1), result("a", 2), result("A", 3), result("a", 1)]
    paths = write_certificates(results, tmp_path)
    assert contents(tmp_path) == {
        "a.json": results[0].certificate,
        f"a-{digest(results[1].statement)[:8]}.json": results[1].certificate,
        f"A-{digest(results[2].statement)[:8]}.json": results[2].certificate,
    }
    assert [paths[r.statement].read_bytes() for r in results] == [r.certificate for r in results]


def test_no_folder_is_made_for_no_certificates(tmp_path):
    assert write_certificates([result("a", certified=False)], tmp_path / "out") == {}
    assert contents(tmp_path) == {}


@pytest.mark.parametrize("name", ["../a", "a/../../b", "..", "a\\b", "", "a\n"])
def test_a_name_cannot_leave_the_folder(tmp_path, name):
    with pytest.raises(ValueError, match="not a statement's name"):
        write_certificates([result(name)], tmp_path / "out")
    assert contents(tmp_path) == {}


def test_a_link_is_not_followed(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "thesis.tex").write_text("precious")
    (tmp_path / "out/a.json").symlink_to(tmp_path / "thesis.tex")
    with pytest.raises(FileExistsError):
        write_certificates([result("a")], tmp_path / "out")
    assert (tmp_path / "thesis.tex").read_text() == "precious"


@pytest.mark.parametrize("error", [KeyboardInterrupt(), OSError(errno.ENOSPC, "disk full")])
def test_a_write_that_is_cut_short_changes_nothing(tmp_path, monkeypatch, error):
    def fail(descriptor):
        raise error

    write_certificates([result("a", 1)], tmp_path)
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(error)):
        write_certificates([result("a", 2)], tmp_path)
    assert contents(tmp_path) == {"a.json": result("a", 1).certificate}


@pytest.mark.parametrize(
    ("value", "verdict", "stale"),
    [(2, "refuted", True), (2, "unknown", True), (1, "refuted", True), (1, "unknown", False)],
)
def test_only_the_certificate_of_an_unchanged_statement_stays(tmp_path, value, verdict, stale):
    (tmp_path / "a.json").write_bytes(write(result("a", 1).statement, [], [], {}))
    moved = set_aside([replace(result("a", value, False), verdict=verdict)], tmp_path)
    assert moved == [tmp_path / "a.json.stale"] * stale
    assert list(contents(tmp_path)) == ["a.json" + ".stale" * stale]


def test_a_file_that_is_no_certificate_is_not_set_aside(tmp_path):
    (tmp_path / "package.json").write_text("{}")
    assert set_aside([replace(result("package"), verdict="refuted")], tmp_path) == []
    assert contents(tmp_path) == {"package.json": b"{}"}


@pytest.mark.parametrize("edited", [False, True])
def test_a_users_file_is_not_replaced(tmp_path, edited):
    source, out = tmp_path / "results.proof", tmp_path / "out"
    source.write_text("lemma first { 1 = 1 }\nlemma results { 2 = 2 }\n")
    assert certify("check", source, "--out", out).code == 0
    ours = (out / "results.json").read_bytes()
    mine = ours.replace(b'"title":""', b'"title":"Mine"') if edited else b'{"my": "data"}'
    (out / "results.json").write_bytes(mine)
    (out / "first.json").unlink()
    run = certify("check", source, "--out", out)
    assert run.code == 2 and f"{out / 'results.json'}: certify did not write" in run.err
    assert "2 proved" in run.out and contents(out) == {"results.json": mine}


@pytest.mark.parametrize("release", ["certificates", "certificates-2"])
def test_certificates_of_earlier_releases_are_replaced(tmp_path, release):
    shutil.copy(DATA / release / "numbers.json", tmp_path / "a.json")
    write_certificates([result("a")], tmp_path)
    assert contents(tmp_path) == {"a.json": result("a").certificate}


def test_a_users_file_is_not_replaced_by_one_that_is_set_aside(tmp_path):
    write_certificates([result("a", 1)], tmp_path)
    (tmp_path / "a.json.stale").write_bytes(b"mine")
    set_aside([replace(result("a", 2, False), verdict="refuted")], tmp_path)
    stale = result("a", 1).certificate
    assert contents(tmp_path) == {"a.json.stale": b"mine", "a.json.2.stale": stale}
