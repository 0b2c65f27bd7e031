"""The files as the user sees them: unsaved text comes before what is on the disk."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path

from certify.syntax.errors import InputError
from certify.syntax.text.source import BREAK, read_saved

Unsaved = Mapping[str, str]  # by real path


def text_of(file: str, unsaved: Unsaved) -> str | None:
    """None if there is no such file, or it cannot be read."""
    try:
        if (real := os.path.realpath(file)) in unsaved:
            return unsaved[real]
        return read_saved(Path(file)) if os.path.isfile(file) else None
    except (InputError, ValueError):
        return None


def is_tex(file: str) -> bool:
    return file.lower().endswith(".tex")


def line_break(file: str) -> re.Pattern[str]:
    """What ends a line of the file, where certify counts lines."""
    return re.compile(r"\r\n?|\n" if is_tex(file) else f"{BREAK.pattern}|\n")


def lines_of(file: str, text: str) -> list[str]:
    return line_break(file).split(text.lstrip("\ufeff"))


def fingerprint(text: str | None) -> str | None:
    return None if text is None else sha256(text.encode(errors="surrogatepass")).hexdigest()


def changed(files: Mapping[str, str | None], unsaved: Unsaved) -> list[str]:
    """The files that no longer have these fingerprints."""
    return [file for file, old in files.items() if fingerprint(text_of(file, unsaved)) != old]
