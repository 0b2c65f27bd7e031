"""`knot`: the invariants of one knot or link, or of each in a file."""

from __future__ import annotations

import codecs
import re
import sys
import time
from argparse import ArgumentTypeError, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from certify.commands import BAD_INPUT, HOLDS, UNKNOWN, Commands, UsageError, pasted
from certify.report.terminal.console import Console

if TYPE_CHECKING:
    from certify.knots.files.batch import Row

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
        choices=("pd", "dt", "gauss", "braid"),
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
    """Rows are written as they are found, so that an interrupted run keeps its work."""
    from certify.knots.files import batch

    content = _content(args.file)
    column = _only_column(args.file, content) if args.column is None else args.column
    entries = batch.listed(content) if column is None else batch.column(content, column)
    if not entries:
        raise UsageError(f"{args.file} has no knot in it")
    notation = args.notation or batch.notation_of(column or "")
    written = batch.as_json if args.json else batch.as_csv
    waiting: list[Row] = []
    bad: list[Row] = []
    unfinished, due = 0, time.monotonic()
    console.write("[" if args.json else "")
    with console.progress(f"0 of {len(entries):,}") as show:
        for done, entry in enumerate(entries, 1):
            row = batch.row(entry, notation, limit)
            waiting.append(row)
            if row["error"]:
                bad.append(row)
            unfinished += bool(row.get("limit_reached"))
            if done == len(entries) or time.monotonic() >= due:
                show("")
                console.write(written(waiting, first=len(waiting) == done))
                show(f"{done:,} of {len(entries):,}")
                waiting, due = [], time.monotonic() + _SECONDS_BETWEEN_WRITES
    console.write("\n]\n" if args.json else "")
    if unfinished:
        console.error(f"{unfinished:,} of {len(entries):,} rows reached the limit on work")
    if bad:
        console.error(
            f"{len(bad):,} of {len(entries):,} rows could not be read; the first is "
            f"{args.file}:{bad[0]['line']}: {bad[0]['error']}"
        )
    return BAD_INPUT if bad else UNKNOWN if unfinished else HOLDS


def _content(file: str) -> str:
    data = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16" if wide else "utf-8-sig", errors="replace")


def _only_column(file: str, content: str) -> str | None:
    """The title of a table's one column; None for a file that is a plain list."""
    from certify.knots.files import batch

    titles = batch.titles(content) if file.lower().endswith((".csv", ".tsv")) else []
    if not titles or re.search("[0-9]", titles[0]):  # a knot, and no title
        return None
    if len(titles) > 1:
        listed = ", ".join(titles)[:300]
        raise UsageError(f"say which column of {file} to read, with --column: {listed}")
    return titles[0]
