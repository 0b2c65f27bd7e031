"""Certificates are written whole, under safe names, or not at all."""

import errno
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from certify.certificates.certificate import digest, write
from certify.certificates.store import set_aside, write_atomically, write_certificates
from certify.kernel.terms import lang
from certify.kernel.terms.lang import TRUE
from certify.kernel.terms.statement import Statement
from certify.kernel.terms.term import Terms
from certify.proving.results import StatementResult


def result(name, value=0, certified=True):
    claim = lang.Claim(TRUE, lang.Compare("==", lang.Int(value), lang.Int(value)))
    statement = Statement("lemma", name, "", None, (), Terms(lang.Prove(claim)))
    content = f"{name} {value}".encode() if certified else None
    return StatementResult(statement, "proved", (), (), certificate=content)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_statements_with_one_name_do_not_overwrite_each_other(tmp_path):
    results = [result("a", 1), result("a", 2), result("A", 3), result("a", 1)]
    paths = write_certificates(results, tmp_path)
    assert contents(tmp_path) == {
        "a.json": b"a 1",
        f"a-{digest(results[1].statement)[:8]}.json": b"a 2",
        f"A-{digest(results[2].statement)[:8]}.json": b"A 3",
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


def test_a_link_is_replaced_not_followed(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "thesis.tex").write_text("precious")
    (tmp_path / "out/a.json").symlink_to(tmp_path / "thesis.tex")
    write_certificates([result("a")], tmp_path / "out")
    assert (tmp_path / "thesis.tex").read_text() == "precious"
    assert contents(tmp_path / "out") == {"a.json": b"a 0"}


@pytest.mark.parametrize("error", [KeyboardInterrupt(), OSError(errno.ENOSPC, "disk full")])
def test_a_write_that_is_cut_short_changes_nothing(tmp_path, monkeypatch, error):
    def fail(descriptor):
        raise error

    write_certificates([result("a", 1)], tmp_path)
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(error)):
        write_certificates([result("a", 2)], tmp_path)
    assert contents(tmp_path) == {"a.json": b"a 1"}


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


def test_writers_at_once_leave_one_whole_file(tmp_path):
    versions = [bytes([n]) * (200_000 + n) for n in range(4)]

    def write_and_read(content):
        write_atomically(tmp_path / "a.json", content)
        return (tmp_path / "a.json").read_bytes()

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(write_and_read, versions * 10)) <= set(versions)
    assert list(contents(tmp_path)) == ["a.json"]
