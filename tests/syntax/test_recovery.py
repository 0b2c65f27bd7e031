"""Every independent error in one run, and none that only follows from another."""

import pickle
import random
import re

import pytest
from cli_runner import certify

from certify.syntax import InputError, limits, load, load_text
from certify.syntax.text.catalog import bundled_paths

GOOD = "lemma last { |K(c)| >= 0 for c >= 0 }"


def errors_of(text):
    with pytest.raises(InputError) as caught:
        load_text(text)
    return caught.value.errors


def marked_lines(text):
    return [number for number, line in enumerate(text.split("\n"), 1) if "# error" in line]


@pytest.mark.parametrize(
    "text",
    [
        # Faults of each stage: characters, LaTeX, syntax, names and sorts.
        "statistic a = w & z # error\nstatistic b = \\foo{w} # error\nstatistic d = (w # error\n"
        "statistic e = ww # error\nproperty p = w + 1 # error\nlemma x { 1 = } # error",
        # An item that lacks its end is reported there, and the next one is read.
        "statistic a = w + # error\n\n# About b.\nstatistic b = zz # error",
        "lemma a { # error\n  1 = 1\nlemma b { 1 = qq } # error",
        'lemma a "open { 1 = 1 } # error\nlemma b "shut" { 1 = qq } # error',
        "lema a { 1 = 1 } # error\ntheorm b { 1 = 1 } # error\nlemma d uses a, b { 1 = 1 }",
        "statistic a 3 # error\nstatistic b 4 # error\nstatistic d = a + b",
        # Each claim of a statement has its own errors of meaning; a shared range has one.
        "lemma a uses no { # error\n  1 = qq # error\n  1 = 1\n  K(c) < 2 # error\n}",
        "lemma a for c >= qq { # error\n  c = c\n  c > 0\n}",
        # What uses a broken name gets no error for that.
        "statistic a = ) # error\nstatistic b = a + 1\nlemma x { total(b, K(c)) = 1 for c >= 1 }",
        "family F = KK # error\nlemma x { K(c) = F(c) for c >= 1\n  1 = qq # error\n}",
        "lemma a { 1 = qq } # error\nlemma b uses a { 1 = 1 }\nlemma d uses b { 1 = rr } # error",
        "statistc a = w # error\nstatistic b = a",
        "& a = w # error\nstatistic b = a",
        "statistic = w # error\nstatistic b = a",
        "a = w # error\nstatistic b = a",
        "statistic a = ) statistic b = z # error\nstatistic d = b",
        "notation \\mathcal K = KK # error\nlemma x { |\\mathcal K(3)| = 2 }",
        "import nowhere # error\nstatistic a = its_name\nlemma x uses its { 1 = ) } # error",
        "imprt links # error\nstatistic a = its_name",
        "statistic a = b + b # error\nstatistic d = b\nstatistic b = w",
        # A broken definition does not fall back on the imported meaning of its name.
        "family w = ) # error\nlemma x { |w(3)| = 2 }",
        # These lines start no item.
        'lemma a "a title about\nlemma 4.6 and more" {\n  1 = ) # error\n}',
        'axiom\nlemma a cite "x" { 1 = ) } # error',
        "property map = true\nlemma a {\n  map on K(3)\n  1 = ) # error\n}",
        "# lemma a {\nlemma b { 1 = ) } # error",
    ],
)
def test_the_errors_are_the_marked_lines(text):
    text = f"import two_bridge\n{text}\n{GOOD}\n"
    assert [error.line for error in errors_of(text)] == marked_lines(text)


def test_a_missing_import_is_one_error():
    (error,) = errors_of(f"statistic a = w + z\nstatistic b = z\n{GOOD}")
    assert "add `import two_bridge`" in error.cause


def test_an_unfinished_definition_is_told_at_its_end():
    (error,) = errors_of("constant a = 1 +\n\n# The next.\nconstant b = 2")
    cause = "expected an expression, found the next definition or statement"
    assert (error.line, error.column, error.cause) == (1, 17, cause)


def test_there_is_a_most():
    for line in ("constant a{} = )", "constant a{} = nothing"):
        assert len(errors_of("\n".join(map(line.format, range(80))))) == limits.ERRORS


def test_the_errors_survive_pickling():
    errors = errors_of("constant a = )\nconstant b = )")
    assert list(map(str, pickle.loads(pickle.dumps(errors[0])).errors)) == list(map(str, errors))


def test_random_typos_in_a_real_file_each_give_their_error():
    lines = bundled_paths()["crosscap.tuples"].read_text().split("\n")[:140]
    places = [n for n, line in enumerate(lines) if re.match("map|lemma|example", line)]
    chance = random.Random(1)
    for _ in range(8):
        broken, chosen = lines.copy(), sorted(chance.sample(places, 3))
        for n in chosen:
            broken[n] += chance.choice([" &", " ]", " \\oops", ' "', " = ="])
        assert [error.line - 1 for error in errors_of("\n".join(broken))] == chosen


def test_the_command_reports_imports_and_every_file_once(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "base.proof").write_text("constant a = )\nconstant b = 2\n")
    (tmp_path / "one.proof").write_text("import base\nlemma x { a = 1 }\nlemma y { b = bb }\n")
    (tmp_path / "two.proof").write_text("import base\nlemma z { b = 2 }\nlemma w { b = }\n")
    run = certify("check", "one.proof", "two.proof", "--json")
    places = [(error["file"], error["line"]) for error in run.json["errors"]]
    assert places == [("base.proof", 1), ("one.proof", 3), ("two.proof", 3)]
    assert (run.code, run.json["error"], run.err.count("^")) == (2, run.json["errors"][0], 3)
    assert not (tmp_path / "certificates").exists()


def test_a_file_with_errors_is_refused_each_time(tmp_path):
    (tmp_path / "base.proof").write_text("constant a = )\n")
    (tmp_path / "top.proof").write_text("import base\nlemma x { 1 = 1 }\n")
    loaded = {}
    for name in ("top", "top", "base"):
        with pytest.raises(InputError, match="base.proof:1:14"):
            load(tmp_path / f"{name}.proof", loaded)
