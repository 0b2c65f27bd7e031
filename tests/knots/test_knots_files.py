"""`certify knot --file` on lists and tables as people save them."""

import csv
import io
import os
import sys
import zipfile
from itertools import islice
from pathlib import Path

import database_knotinfo
import pytest
from cli_runner import certify, spawn

from certify.cli import main
from certify.knots.files import results

LISTS = Path(__file__).parents[1] / "data" / "lists"


def names(path, column=None):
    """The name in each row, or else `error`."""
    run = certify("knot", "--file", path, "--json", *(["--column", column] if column else []))
    rows = ["error" if row["error"] else row["name"] for row in run.json]
    assert run.code == (2 if "error" in rows else 0)
    return rows


def saved(folder, content, name="a.csv"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


@pytest.mark.parametrize(
    ("name", "column", "expected"),
    [
        ("words-as-braids.csv", None, ["3_1", "error", "error", "error", "error"]),
        ("two-headers.csv", "braid_notation", ["3_1", "4_1"]),
        ("two-headers.csv", "two_bridge_notation", ["3_1", "4_1"]),
        ("two-headers.csv", "Two-Bridge Notation", ["3_1", "4_1"]),
        ("two-headers.csv", "name", ["3_1", "4_1"]),
        ("first-row.csv", None, ["0_1", "7_4"]),
        ("semicolons-in-codes.csv", "PD Notation", ["3_1"]),
        ("title-row.csv", "KNOT", ["7_4"]),
        ("title-row.csv", None, ["7_4"]),
        ("notations.txt", None, ["L2a1", "3_1", "3_1", None, None, "4_1"]),
    ],
)
def test_saved_files(name, column, expected):
    assert names(LISTS / name, column) == expected


@pytest.mark.parametrize("column", [None, "knot"])
@pytest.mark.parametrize(
    "content",
    [
        "sep=;\r\nLabel;Knot\r\na,b,c,d;3_1\r\nb;2/5\r\n",
        "Label,Knot\n   \na,3_1\n , \nb,2/5\n,,\n",
        "Knots, 2 of them,\nSaved 2024-01-02,\n\nLabel,Knot\na,3_1\nb,2/5",
        "Label\t Knot \ra\t3_1\rb\t'2/5\r",
        'Label, Knot\na, "DT[4,6,2]"\nb,="2/5"\n',
        "Label,Knot\n[a,b],DT[4,6,2]\nb,[2,2]\n",
        "Label,Knot\na,3_1\n# a remark, and more\nLabel,Knot\nb,2/5\n",
        'Label,Knot\n"two\nlines",3_1\nb,2/5\n\x1a',
        "```csv\nLabel,Knot\nwith a stray \0,3_1\nb,2/5\n```\n",
        ",Knot\n0,3_1\n1,2/5\n",
        "Knot\n1+c,2-c,3+c,1-c,2+c,3-c\n2/5,\n",
        "Label,Knot\na,3_1\nb,2/5".encode("utf-16-le"),
        "Label,Knot\na,3_1\nb,2/5".encode("utf-32"),
    ],
)
def test_ways_to_save_one_table(tmp_path, content, column):
    assert names(saved(tmp_path, content), column) == ["3_1", "4_1"]


@pytest.mark.parametrize("name", ["a.txt", "a.csv"])
@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("# DT codes\n[4,6,2]\n", [None]),
        ("DT codes\n[4,6,2]\n", ["3_1"]),
        ("braid\n1,-2,1,-2\n", ["4_1"]),
        ("3_1\nunknown\n4_1\n", ["3_1", "error", "4_1"]),
        ("DT[4,6,3]\n4_1\n", ["error", "4_1"]),
        ("cacbca\n4_1\n", ["3_1", "4_1"]),
        ("PD[\nX[1,5,2,4],\nX[3,1,4,6],\nX[5,3,6,2]]\n", ["3_1"]),
        ("\u201c3_1\u201d,,\n,,\n2/5;\n", ["3_1", "4_1"]),
    ],
)
def test_a_first_line_is_a_title_only_if_it_is_no_knot(tmp_path, name, content, expected):
    assert names(saved(tmp_path, content, name)) == expected


def test_a_strange_first_line_is_never_dropped_in_silence(tmp_path):
    assert names(saved(tmp_path, "trefoil\n4_1\n", "a.txt")) == ["error", "4_1"]
    run = certify("knot", "--file", saved(tmp_path, "trefoil\n4_1\n"))
    assert run.code == 0 and "a.csv:1: 'trefoil' was taken as a title" in run.err


def test_a_code_that_its_commas_cut_up_is_not_read_in_part(tmp_path):
    assert names(saved(tmp_path, "Label,Braid\na,1,-2,1,-2\nb,aaa\n")) == ["error", "3_1"]


@pytest.mark.parametrize(
    ("table", "columns"),
    [
        ("knotinfo", ["name", "dt_name", "dt_notation", "conway_notation", "two_bridge_notation"]),
        ("knotinfo", ["gauss_notation", "pd_notation", "braid_notation", "montesinos_notation"]),
        ("linkinfo", ["name", "pd_notation_math", "pd_notation_vector", "dt_code"]),
        ("linkinfo", ["name_unoriented", "gauss_notation", "rolfsen_name", "braid_notation"]),
    ],
)
def test_the_files_of_database_knotinfo(tmp_path, table, columns):
    path = Path(database_knotinfo.__path__[0], "csv_data", f"{table}_data_complete.csv")
    with path.open("rb") as file:
        lines = list(islice(file, 5))
    del lines[2]  # KnotInfo has no codes for the unknot
    first = "3_1" if table == "knotinfo" else "L2a1"
    for column in columns:
        rows = names(saved(tmp_path, b"".join(lines)), column)
        assert len(rows) == 2 and rows[0] == first and "error" not in rows, column


def test_labels_keep_their_letters(tmp_path):
    run = certify("knot", "--file", LISTS / "windows-1252.csv", "--json")
    assert run.json[0]["label"] == "Müller" and "Windows-1252" in run.err
    mixed = "Label,Knot\nŁoś,3_1\n".encode() + "Škoda,4_1\n".encode("cp1252")
    rows = certify("knot", "--file", saved(tmp_path, mixed), "--json").json
    assert [row["label"] for row in rows] == ["Łoś", "Škoda"]


def test_labels_are_not_respelled_for_a_narrow_encoding():
    run = spawn("knot", "--file", LISTS / "windows-1252.csv", env={"PYTHONIOENCODING": "ascii"})
    assert "Müller".encode() in run.stdout


def test_no_cell_is_a_formula(tmp_path):
    words = "knot", "--file", LISTS / "formula-cells.csv"
    output = certify(*words).out
    rows = list(csv.DictReader(io.StringIO(output)))
    assert [row["label"] for row in rows] == ["'=1+1", "'@SUM(A1)", "'+x", "'-y"]
    assert [row.pop("signature") for row in rows] == ["-2", "-4", "", "-2"]
    assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row.values())
    assert [row["label"] for row in certify(*words, "--json").json][:2] == ["=1+1", "@SUM(A1)"]
    assert names(saved(tmp_path, output), "input") == ["7_4", "11a_220", "error", "5_2"]


def test_new_columns_come_after_the_released_ones(tmp_path):
    titles, knot, link = certify("knot", "--file", saved(tmp_path, "1/3\n1/4\n")).out.splitlines()
    assert titles.split(",")[16:] == ["error", "signature", "casson", "linking_number"]
    assert knot.endswith(",-2,1,") and link.endswith(',"[1, -3]",,"[-2, 2]"')


def workbook():
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
    return data.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (workbook(), "save it as CSV"),
        (bytes(range(256)), "is not text"),
        ('Label,Knot\na,3_1\n"b,4_1\nc,5_1\n', "a.csv:3: a quotation mark is not closed"),
        ("", "no knot"),
    ],
    ids=["xlsx", "binary", "quotation", "empty"],
)
def test_a_file_that_cannot_be_read_gets_one_line(tmp_path, content, cause):
    run = certify("knot", "--file", saved(tmp_path, content))
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1) and cause in run.err


def test_the_work_stops_when_the_reader_has_left(tmp_path, monkeypatch):
    computed = []
    monkeypatch.setattr(results, "row", lambda *given: computed.append(given) or {"error": None})
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        assert main(["knot", "--file", str(saved(tmp_path, "1/3\n" * 1000))]) == 0
    assert len(computed) == 1
