"""A file is written whole or not at all, and replaces nothing that is a user's."""

import errno
import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import pytest
from cli_runner import certify

from certify.outputs import Origin, by_seal, sealed, write_file, write_files

SAMPLES = {
    ".svg": b"<svg>\n<g/>\n</svg>\n",
    ".html": b"<html><p>a</p></html>",
    ".json": b'{\n "a": 1\n}\n',
    ".lean": b"def a := 1",
    ".toml": b'name = "a"\r\n',
    ".smt2": b"(check-sat)\n",
    ".tex": b"caf\xe9 a\n",
}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def judge(path, content):
    return by_seal(content, earlier=b"early")


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_seal_shows_any_change_but_that_of_line_ends(kind):
    content = sealed(SAMPLES[kind], kind)
    windows = content.replace(b"\r\n", b"\n").replace(b"\n", b"\r\n")
    assert by_seal(content) is by_seal(windows) is by_seal(sealed(content, kind)) is Origin.CERTIFY
    edits = [content[:at] + b"%" + content[at:] for at in range(len(content) + 1)]
    assert {by_seal(edited) for edited in (SAMPLES[kind], *edits)} == {Origin.USER}


def test_a_sealed_file_is_still_of_its_kind():
    assert json.loads(sealed(SAMPLES[".json"], ".json"))["a"] == 1
    assert len(ElementTree.fromstring(sealed(SAMPLES[".svg"], ".svg"))) == 1


def test_one_file_in_the_way_stops_them_all(tmp_path):
    (tmp_path / "b").write_text("mine")
    (tmp_path / "c").write_bytes(sealed(b"c", ".tex"))
    before = contents(tmp_path)
    with pytest.raises(FileExistsError) as caught:
        write_files({tmp_path / "a": b"1", tmp_path / "b": b"2"}, judge, [tmp_path / "c"])
    assert caught.value.filename == str(tmp_path / "b") and contents(tmp_path) == before


@pytest.mark.parametrize("error", [KeyboardInterrupt(), OSError(errno.ENOSPC, "disk full")])
def test_a_write_that_is_cut_short_changes_nothing(tmp_path, monkeypatch, error):
    outcomes = [None, error]

    def fsync(descriptor):
        if failure := outcomes.pop(0):
            raise failure

    write_file(tmp_path / "a", b"first", ".tex")
    before = contents(tmp_path)
    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(type(error)) as caught:
        write_files({tmp_path / "a": b"1", tmp_path / "b": b"2"}, judge)
    assert contents(tmp_path) == before
    assert not isinstance(error, OSError) or caught.value.filename == str(tmp_path / "b")


def test_an_obsolete_file_goes_only_if_it_is_as_certify_wrote_it(tmp_path):
    ours = sealed(b"text", ".tex")
    for name, content in {"a": ours, "b": ours + b"more", "c": b"early", "c.old": b"x"}.items():
        (tmp_path / name).write_bytes(content)
    kept, renamed = write_files({}, judge, [tmp_path / name for name in "abc"])
    assert contents(tmp_path) == {"b": ours + b"more", "c.old": b"x", "c.2.old": b"early"}
    assert str(tmp_path / "b") in kept and "c.2.old" in renamed


def test_a_link_in_a_folder_of_outputs_is_the_users(tmp_path):
    (tmp_path / "a").symlink_to(tmp_path / "nowhere")
    with pytest.raises(FileExistsError):
        write_files({tmp_path / "a": b"1"}, judge)
    assert os.listdir(tmp_path) == ["a"] and (tmp_path / "a").is_symlink()


def test_a_named_link_is_followed_and_permissions_stay(tmp_path):
    (tmp_path / "a").touch(0o600)
    (tmp_path / "link").symlink_to(tmp_path / "a")
    write_file(tmp_path / "link", b"text", ".tex")
    assert (tmp_path / "link").is_symlink() and (tmp_path / "a").stat().st_mode & 0o777 == 0o600
    assert (tmp_path / "a").read_bytes().startswith(b"text\n")


def test_a_named_pipe_is_written_into(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with ThreadPoolExecutor(1) as pool:
        received = pool.submit((tmp_path / "pipe").read_bytes)
        write_file(tmp_path / "pipe", b"text", ".tex")
        assert received.result() == b"text" and (tmp_path / "pipe").is_fifo()


def test_writers_at_once_leave_one_whole_file(tmp_path):
    versions = [bytes([65 + n]) * (200_000 + n) for n in range(4)]

    def write_and_read(content):
        write_file(tmp_path / "a", content, ".tex")
        return (tmp_path / "a").read_bytes()

    with ThreadPoolExecutor(4) as pool:
        read = set(pool.map(write_and_read, versions * 5))
    assert read <= {sealed(content, ".tex") for content in versions}
    assert list(contents(tmp_path)) == ["a"]


@pytest.mark.parametrize(
    ("words", "name"),
    [(("knot", "1/3", "--svg"), "a.svg"), (("report", "a.proof", "--output"), "a.html")],
)
def test_a_command_replaces_its_own_file_and_no_other(tmp_path, monkeypatch, words, name):
    monkeypatch.chdir(tmp_path)
    Path("a.proof").write_text("lemma a { 1 + 1 = 2 }")
    (out := tmp_path / "out").mkdir()
    path = out / name
    assert certify(*words, path).code == certify(*words, path).code == 0
    written = path.read_bytes()
    for mine in (b"my own", written.replace(b"<title>", b"<title>My ")):
        path.write_bytes(mine)
        run = certify(*words, path)
        assert run.code == 2 and f"{path}: " in run.err and contents(out) == {name: mine}
    unsealed = written[: written.index(b"<!-- written")]
    path.write_bytes(unsealed)
    run = certify(*words, path)
    assert run.code == 0 and f"{name}.old" in run.err
    assert contents(out) == {name: written, f"{name}.old": unsealed}


def test_edited_obligations_are_kept(tmp_path):
    assert certify("prove", "w >= 1 on K(c) for c >= 3", "--out", tmp_path / "out").code == 0
    words = "verify", tmp_path / "out", "--obligations", tmp_path / "smt"
    assert certify(*words).code == certify(*words).code == 0
    script = min((tmp_path / "smt").iterdir())
    written = script.read_bytes()
    script.write_bytes(written + b"(get-model)")
    assert certify(*words).code == 2 and script.read_bytes().endswith(b"(get-model)")
    script.write_bytes(written[: written.index(b"; written by")])
    assert f"{script}.old" in certify(*words).err and script.read_bytes() == written


def tree(folder):
    files = filter(Path.is_file, folder.rglob("*"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def export(folder, name):
    (folder.parent / "a.proof").write_text(f"lemma {name} {{ 1 + 1 = 2 }}")
    return certify("lean", folder.parent / "a.proof", "--write-only", "--out", folder)


def test_a_lean_project_keeps_what_the_user_has_added(tmp_path):
    out = tmp_path / "out"
    assert export(out, "first").code == export(tmp_path / "fresh", "second").code == 0
    (out / "Export/Mine.lean").write_bytes(b"-- mine")
    run = export(out, "second")
    assert run.code == 0 and "Mine.lean" in run.err
    assert tree(out) == tree(tmp_path / "fresh") | {"Export/Mine.lean": b"-- mine"}


@pytest.mark.parametrize(
    "name", ["lakefile.toml", "Export/Statements.lean", "Certify/Language.lean", "checked.json"]
)
def test_an_edited_lean_project_is_left_as_it_is(tmp_path, name):
    out = tmp_path / "out"
    export(out, "first")
    with (out / name).open("a") as file:
        file.write("# mine\n")
    before = tree(out)
    run = export(out, "second")
    assert run.code == 2 and str(out / name) in run.err and tree(out) == before
    (out / name).unlink()
    assert export(out, "second").code == 0


def test_a_lean_project_of_the_earlier_release_can_be_written_again(tmp_path):
    """The archive is such a project, of `lemma first`, with only two files of the library."""
    out = tmp_path / "out"
    shutil.unpack_archive(Path(__file__).parent / "data/release-2-lean.tar.xz", out)
    (out / "Certify/Method/Mine.lean").write_bytes(b"-- mine")
    before = tree(out)
    run = export(out, "second")
    assert run.code == export(tmp_path / "fresh", "second").code == 0 and ".old" in run.err
    del before["lakefile.toml"]  # which is known to be unchanged
    kept = {name + ".old" * ("Mine" not in name): content for name, content in before.items()}
    assert tree(out) == tree(tmp_path / "fresh") | kept
