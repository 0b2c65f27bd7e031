"""Some columns of KnotInfo and LinkInfo, read with the csv module and not by certify's reader.

The data is that of C. Livingston and A. H. Moore (knotinfo.org), from S. Oehms's package
database_knotinfo.
"""

import csv
import json
from functools import cache
from pathlib import Path

import database_knotinfo

_WANTED = (
    *("name", "alternating", "cross", "components", "pd_", "dt_", "gauss", "braid_not", "two_"),
    *("conway_not", "conway_poly", "montesinos", "pretzel", "signature", "linking"),
)


@cache
def _rows(name):
    path = Path(database_knotinfo.__path__[0], "csv_data", f"{name}_data_complete.csv")
    csv.field_size_limit(2**31 - 1)
    with path.open(encoding="utf-8", newline="") as file:
        reader = csv.reader(file, delimiter="|")
        kept = {i: title for i, title in enumerate(next(reader)) if title.startswith(_WANTED)}
        next(reader)  # the titles again
        return [{title: cells[i] for i, title in kept.items()} for cells in reader]


def knots():
    return _rows("knotinfo")[1:]  # without the unknot


def oriented_links():
    return _rows("linkinfo")


def links():
    """One orientation of each."""
    return list({row["name_unoriented"]: row for row in _rows("linkinfo")}.values())


def alternating(rows, most=13):
    return [r for r in rows if r["alternating"] == "Y" and int(r["crossing_number"]) <= most]


def pd_of(row):
    text = row.get("pd_notation") or row["pd_notation_vector"]
    return json.loads(text.replace("{", "[").replace("}", "]"))
