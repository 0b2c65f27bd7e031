"""`knot`: the invariants of one knot or link, or of each in a file."""

from __future__ import annotations

import re
import sys
import time
from argparse import ArgumentTypeError, Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from certify.commands import BAD_INPUT, HOLDS, UNKNOWN, Commands, UsageError, pasted
from certify.report.terminal.console import Console

if TYPE_CHECKING:
    from certify.knots.files.results import Row

_SECONDS_BETWEEN_WRITES = 0.2
_EARLIER_PICTURE = rb'<svg xmlns=[^>]* text-anchor="middle">\n<title>[^<]*unoriented genus'


def add_commands(commands: Commands) -> None:
    parser = commands.add("knot", "the invariants of a 2-bridge or alternating link", _knot)
    parser.add_argument(
        "words",
        nargs="*",
        type=pasted,
        metavar="KNOT",
        help="such as 23/85, 'C(2,1,1,2)', 8_16, L6a4, 'PD[X[1,5,2,4],...]', 'DT[4,6,2]', "
        "'Gauss[1,-2,3,-1,2,-3]' or 'braid[1,-2,1,-2]'",
    )
    parser.add_argument(
        "--svg", type=Path, metavar="FILE", help="draw the diagram, a minimal state and its graph"
    )
    parser.add_argument(
        "--file", metavar="FILE", help="read a knot from each line (- is standard input); print CSV"
    )
    parser.add_argument("--column", metavar="TITLE", help="read this column of a CSV file")
    parser.add_argument(
        "--notation",
        type=str.lower,
        choices=("pd", "dt", "gauss", "braid", "conway", "two-bridge", "montesinos", "pretzel"),
        help="how to read a list that has no prefix",
    )
    parser.add_argument(
        "--limit", type=_steps, metavar="STEPS", help="the limit on work for one diagram"
    )


def _steps(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", digits := re.sub("[,_]", "", text)):
        raise ArgumentTypeError(f"expected a number of steps, found {text!r}")
    return int(digits)


def _knot(args: Namespace, console: Console) -> int:
    from certify.knots import LIMIT, NotationError

    if bool(args.words) == (args.file is not None):
        raise UsageError("give one KNOT, such as 23/85 or 8_16, or else --file FILE")
    if args.column is not None and args.words:
        raise UsageError("--column needs --file")
    if args.svg and not args.words:
        raise UsageError("--svg draws one knot, and cannot be used with --file")
    limit = LIMIT if args.limit is None else args.limit
    try:
        return _one(args, limit, console) if args.words else _many(args, limit, console)
    except NotationError as error:
        raise UsageError(str(error)) from error


def _one(args: Namespace, limit: int, console: Console) -> int:
    from certify.knots import calculate

    answer = calculate(" ".join(args.words), args.notation, limit)
    if args.svg:
        from certify.knots.picture import svg
        from certify.outputs import write_file

        for note in write_file(args.svg, svg(answer).encode(), ".svg", _EARLIER_PICTURE):
            console.error(note)
    if args.json:
        console.json(answer.as_json())
    else:
        console.lines(answer.as_text().splitlines())
    return UNKNOWN if answer.limit_reached else HOLDS


def _many(args: Namespace, limit: int, console: Console) -> int:
    from certify.knots.files import entries, results

    data = sys.stdin.buffer.read() if args.file == "-" else Path(args.file).read_bytes()
    contents = entries.read(data, args.file, args.column)
    for note in contents.notes:
        console.error(note)
    if not contents.entries:
        raise UsageError(f"{args.file} has no knot in it")
    console.make_room_for("".join(f"{entry.label}{entry.text}" for entry in contents.entries))
    notation, total = args.notation or contents.notation, len(contents.entries)
    rows = (results.row(entry, notation, limit) for entry in contents.entries)
    bad, unfinished = [], 0
    for row in _written(rows, total, args.json, console):
        if row["error"]:
            bad.append(row)
        unfinished += bool(row.get("limit_reached"))
    if unfinished:
        console.error(f"{unfinished:,} of {total:,} rows reached the limit on work")
    if bad:
        console.error(
            f"{len(bad):,} of {total:,} rows could not be read; the first is "
            f"{args.file}:{bad[0]['line']}: {bad[0]['error']}"
        )
    return BAD_INPUT if bad else UNKNOWN if unfinished else HOLDS


def _written(rows: Iterator[Row], total: int, as_json: bool, console: Console) -> Iterator[Row]:
    """Write rows as they come, so that an interrupted run keeps its work, until nobody reads."""
    from certify.knots.files import results

    text_of = results.as_json if as_json else results.as_csv
    waiting: list[Row] = []
    due = time.monotonic()
    console.write("[" if as_json else "")
    with console.progress(f"0 of {total:,}") as show:
        for done, row in enumerate(rows, 1):
            yield row
            waiting.append(row)
            if done == total or time.monotonic() >= due:
                show("")
                console.write(text_of(waiting, first=len(waiting) == done))
                if console.reader_left:
                    return
                show(f"{done:,} of {total:,}")
                waiting, due = [], time.monotonic() + _SECONDS_BETWEEN_WRITES
    console.write("\n]\n" if as_json else "")
