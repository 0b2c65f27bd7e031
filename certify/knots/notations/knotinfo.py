"""KnotInfo and LinkInfo (C. Livingston and A. H. Moore), by way of `database_knotinfo`."""

import json
import os
from functools import cache
from typing import NamedTuple

from certify.knots.errors import NotationError, brief

KNOT_CROSSINGS, LINK_CROSSINGS = 13, 11  # how far the tables go

# The columns for the name, the other name, the PD code and the fraction. Links have no fraction.
_COLUMNS = {
    "knot": (b"name", b"dt_name", b"pd_notation", b"two_bridge_notation"),
    "link": (b"name", b"rolfsen_name", b"pd_notation_vector"),
}


class Row(NamedTuple):
    name: str
    other_name: str
    pd_text: str
    pair: str = ""

    @property
    def pd(self) -> list[list[int]]:
        rows: list[list[int]] = json.loads(self.pd_text.replace("{", "[").replace("}", "]") or "[]")
        return rows

    @property
    def fraction(self) -> tuple[int, int] | None:
        if not self.pair:
            return None
        q, p = json.loads(self.pair)
        return p, q

    @property
    def unoriented_name(self) -> str:
        return self.name.partition("{")[0]


def _file(kind: str) -> str:
    try:
        import database_knotinfo
    except ImportError:
        raise NotationError(
            f"{kind} names need the `knotinfo` extra: in the checkout of certify, run "
            '`pip install ".[knotinfo]"`. Or give a fraction such as 23/85, or a PD code'
        ) from None
    names = database_knotinfo.Names
    file = names.file_knot if kind == "knot" else names.file_link
    return os.path.join(database_knotinfo.__path__[0], names.csv_path.value, f"{file.value}.csv")


@cache
def _table(path: str, kind: str, crossings: int) -> dict[str, Row]:
    """The rows with this crossing number, under each of their names.

    The file is in order of crossing number, with a row on each line. The package's own `link_list`
    would parse all 90 MB of it for the sake of one row.
    """
    table: dict[str, Row] = {}
    try:
        with open(path, "rb", buffering=1 << 20) as file:
            titles = file.readline().split(b"|")
            file.readline()  # the titles again, for people
            size, *wanted = map(titles.index, (b"crossing_number", *_COLUMNS[kind]))
            last = max(size, *wanted)
            for line in file:
                cells = line.split(b"|", last + 1)
                if int(cells[size]) > crossings:
                    break
                if int(cells[size]) == crossings:
                    row = Row(*[cells[column].decode().strip() for column in wanted])
                    for name in (row.name, row.unoriented_name, row.other_name or row.name):
                        table.setdefault(name, row)
    except (OSError, IndexError, ValueError) as error:
        raise NotationError(
            f"cannot read the table of database_knotinfo ({brief(repr(error))}): "
            "reinstall the `knotinfo` extra"
        ) from None
    return table


def look_up(kind: str, name: str, crossings: int) -> Row:
    """The "knot" or "link" with this name, in Rolfsen's or Thistlethwaite's numbering."""
    table = _table(_file(kind), kind, crossings)
    if name in table:
        return table[name]
    known = f"it lists none with {crossings} crossings"
    if names := [row.unoriented_name for row in table.values()]:
        known = f"those with {crossings} crossings run from {names[0]} to {names[-1]}"
        for letter in "an":
            if (alike := [other for other in names if letter in other]) and letter in name:
                known = f"those of its kind run from {alike[0]} to {alike[-1]}"
    raise NotationError(f"{kind.title()}Info has no {kind} named {name}: {known}")


def name_of(p: int, q: int, crossings: int) -> str | None:
    """The name of the link p/q or of its mirror image, if the tables are installed and have one."""
    kind, most = ("knot", KNOT_CROSSINGS) if q % 2 else ("link", LINK_CROSSINGS)
    if crossings > most:
        return None
    try:
        names = _two_bridge(_file(kind), kind, crossings)
    except NotationError:
        return None
    inverse = pow(p, -1, q)
    return next(filter(None, (names.get((n % q, q)) for n in (p, -p, inverse, -inverse))), None)


@cache
def _two_bridge(path: str, kind: str, crossings: int) -> dict[tuple[int, int] | None, str]:
    table = _table(path, kind, crossings)
    if kind == "knot":
        return {row.fraction: name for name, row in table.items() if row.pair and name == row.name}
    from certify.knots.diagrams.diagram import from_pd
    from certify.knots.diagrams.rational import fraction_of

    links = (name for name, row in table.items() if "a" in name and name == row.unoriented_name)
    return {fraction_of(from_pd(table[name].pd)): name for name in links}
