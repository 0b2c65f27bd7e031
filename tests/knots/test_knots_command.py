"""`certify knot` with diagrams and files, and `certify.knot`."""

import csv
import io
from fractions import Fraction

import pytest
import spherogram
from cli_runner import certify as run
from cli_runner import modules_loaded, spawn

import certify

WEAVE = "braid[(1,-2,3,-4,5,-6)^6]"


def table(done):
    return list(csv.DictReader(io.StringIO(done.out)))


def written(folder, name, content, encoding="utf-8"):
    (folder / name).write_bytes(content.encode(encoding))
    return folder / name


def test_a_two_bridge_diagram_has_every_key_of_its_fraction():
    diagram, fraction = (run("knot", text, "--json").json for text in ("T(2,5)", "1/5"))
    assert diagram.items() > fraction.items() and diagram["state"] == "BBBBB"


def test_the_limit_gives_bounds_and_exit_code_3():
    stopped, finished = run("knot", WEAVE, "--limit", "100", "--json"), run("knot", WEAVE, "--json")
    assert (stopped.code, finished.code) == (3, 0)
    assert stopped.json["crosscap_at_least"] <= finished.json["crosscap"]
    assert "--limit" in run("knot", WEAVE, "--limit", "100").out


def test_a_picture_is_written_beside_the_usual_output(tmp_path):
    done = run("knot", "4_1", "--svg", tmp_path / "a.svg")
    assert done == run("knot", "4_1") and (tmp_path / "a.svg").read_text().startswith("<svg")
    assert run("knot", "1/999", "--svg", tmp_path / "a.svg").code == 2
    assert (tmp_path / "a.svg").read_text().startswith("<svg")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_list_keeps_going_past_a_bad_row(tmp_path, encoding):
    content = f"# knots\r\n8_16\r\n\r\nDT[4,6\r\nσ1^3\r\n[5,2]\r\n8_19\r\n{WEAVE}"
    words = "knot", "--file", written(tmp_path, "a.txt", content, encoding), "--limit", 100
    done = run(*words)
    rows = [
        (r["line"], r["crosscap"], r["crosscap_at_most"], bool(r["error"])) for r in table(done)
    ]
    assert rows[:5] == [
        ("2", "3", "", False),
        ("4", "", "", True),
        ("5", "1", "", False),
        ("6", "", "", True),
        ("7", "", "3", False),
    ]
    assert done.code == 2 and "2 of 6 rows could not" in done.err and "a.txt:4:" in done.err
    assert "1 of 6 rows reached" in done.err
    first, second, *_ = run(*words, "--json").json
    assert first.items() > run("knot", "8_16", "--json").json.items() and not first["error"]
    assert "brackets" in second["error"]


@pytest.mark.parametrize("delimiter", ",|\t;")
def test_a_column_is_read_in_the_notation_that_its_title_names(tmp_path, delimiter):
    content = 'id,dt_notation,other\nx,"[4 6 2]","[4 6 2]"\ny\n'.replace(",", delimiter)
    words = "knot", "--file", written(tmp_path, "a.csv", content), "--column"
    good, empty = table(run(*words, "dt_notation"))
    assert (good["label"], good["name"], empty["error"]) == ("x", "3_1", "the cell is empty")
    conway = table(run(*words, "other"))[0]
    assert conway["fraction"] == "13/54" and "DT[4,6,2]" in conway["notes"]
    assert table(run(*words, "other", "--notation", "DT"))[0]["name"] == "3_1"


@pytest.mark.parametrize("content", ['DT code\n"[4,6,2]"\n', '"DT[4,6,2]"\n'])
def test_a_table_with_one_column_needs_no_option(tmp_path, content):
    (row,) = table(run("knot", "--file", written(tmp_path, "a.csv", content)))
    assert row["name"] == "3_1"


def test_a_fraction_does_not_load_the_code_for_diagrams():
    assert "certify.knots.diagrams.diagram" not in modules_loaded("knot", "23/85")


def test_one_code_may_run_over_the_lines_of_standard_input():
    done = spawn("knot", "--file", "-", input=b"PD[X[1,5,2,4],\n X[3,1,4,6],\n X[5,3,6,2]]\n")
    assert done.returncode == 0 and len(done.stdout.splitlines()) == 2 and b"3_1" in done.stdout


def test_progress_is_shown_on_a_terminal(tmp_path, monkeypatch):
    monkeypatch.setattr("certify.report.terminal.console._is_terminal", lambda stream: True)
    done = run("knot", "--file", written(tmp_path, "a.txt", "1/3\n1/5\n"))
    assert "2 of 2" in done.err and len(table(done)) == 2


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "give one KNOT"),
        (["4_1", "--file", "a.csv"], "give one KNOT"),
        (["4_1", "--column", "pd"], "needs --file"),
        (["4_1", "--limit", "many"], "number of steps"),
        (["4_1", "--svg", "no/a.svg"], "no/a.svg"),
        ([" ", "--notation", "pd"], "no knot or link"),
        (["DT[4,6,8,10,2]"], "not planar"),
        (["--file", "a.csv", "--svg", "a.svg"], "one knot"),
        (["--file", "a.csv"], "--column: name, pd"),
        (["--file", "a.csv", "--column", "dt"], "name, pd"),
        (["--file", "a.csv", "--column", "pd"], "no knot"),
        (["--file", "b.txt"], "b.txt"),
    ],
)
def test_bad_input(tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(written(tmp_path, "a.csv", "name,pd\n").parent)
    done = run("knot", *words)
    assert (done.code, done.out) == (2, "") and cause in done.err


@pytest.mark.parametrize("number", ["3.2", "3.3"])
def test_the_procedures_point_to_the_command(tmp_path, number):
    assert "certify knot" in " ".join(run("procedure", number, "--out", tmp_path).out.split())


class Manifold:
    """Stands in for SnapPy's, of which only the method `link` is used."""

    def link(self):
        return spherogram.Link("7_4")


@pytest.mark.parametrize(
    "given",
    [
        "7_4",
        Fraction(4, 15),
        [3, 1, 3],
        spherogram.Link("7_4"),
        spherogram.Link("7_4").PD_code(),
        Manifold(),
    ],
    ids=lambda given: type(given).__name__,
)
def test_the_api_takes_python_objects(given):
    found = certify.knot(given)
    assert (found.name, found.unoriented_genus, found.crosscap) == ("7_4", 2, 3)
    assert found.fraction.denominator == 15 and found.bounds == {}


def test_the_api_gives_what_the_command_prints():
    found = certify.knot("8_16")
    assert found.as_json() == run("knot", "8_16", "--json").json
    assert f"{found!r}\n" == run("knot", "8_16").out
    assert found._repr_svg_() == found.svg() and certify.knot("1/999")._repr_svg_() is None
    assert certify.knot([4, 6, 2], notation="DT").name == "3_1"
    assert len({found, certify.knot("8_16")}) == 1


def test_the_api_has_no_value_where_it_has_only_bounds():
    for found in (certify.knot("8_19"), certify.knot(WEAVE, limit=0)):
        assert found.crosscap is found.unoriented_genus is None and found.bounds["crosscap_at_most"]


def test_components_that_spherogram_has_set_aside_count():
    link = spherogram.Link(braid_closure=[1, 1, 1, 2, -2])
    link.simplify()
    assert certify.knot(link).components == 2


@pytest.mark.parametrize(
    ("given", "notation"), [("DT[4,6]", None), (0.27, None), ([[1, None]], None), ("1/3", "x")]
)
def test_the_api_raises_input_errors(given, notation):
    with pytest.raises(certify.InputError):
        certify.knot(given, notation=notation)


def test_the_api_has_the_invariants_of_each_orientation():
    def invariants(given):
        knot = certify.knot(given)
        return knot.signature, knot.casson, knot.linking_number

    assert invariants("1/3") == (-2, 1, None) and invariants("8_16") == (None, None, None)
    assert invariants("1/4") == ((1, -3), None, (-2, 2))
    assert "linking number    -2 and 2" in run("knot", "1/4").out


def test_long_runs_of_a_torus_link_take_no_step_each():
    n = 10**40
    knot, link = certify.knot(f"1/{2 * n + 1}"), certify.knot(f"1/{2 * n}")
    assert (knot.signature, knot.casson) == (-2 * n, n * (n + 1) // 2)
    assert (link.signature, link.linking_number) == ((1, 1 - 2 * n), (-n, n))
