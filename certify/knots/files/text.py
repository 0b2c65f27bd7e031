"""The lines of a file, in whichever encoding it was saved."""

import codecs
import io
import re

from certify.knots.errors import NotationError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    b"PK\x03\x04": "is a spreadsheet or an archive, and not text: save it as CSV",
    b"\xd0\xcf\x11\xe0": "is a spreadsheet, and not text: save it as CSV",
    b"\x1f\x8b": "is compressed: unpack it first",
    b"%PDF-": "is a PDF: save the knots as text or CSV",
    b"{\\rtf": "is rich text: save it as plain text",
}


def lines_of(data: bytes, name: str) -> tuple[list[str], list[str]]:
    """The lines with their ends, and what to tell the user. `name` is the file's."""
    for start, cause in _NOT_TEXT.items():
        if data.startswith(start):
            raise NotationError(f"{name} {cause}")
    notes = []
    if encoding := _wide_encoding(data):
        lines = _decoded(data, encoding, "replace")
    else:
        try:
            lines = _decoded(data, "utf-8-sig", "strict")
        except UnicodeDecodeError:
            codecs.register_error("certify.windows", _as_windows)
            lines = _decoded(data, "utf-8-sig", "certify.windows")
            notes.append(f"{name} is not UTF-8, and was read as Windows-1252")
    if lines:
        lines[-1] = lines[-1].rstrip("\x1a\0")  # what old programs put at the end
    sample = "".join(line[:200] for line in lines[:50])
    if 20 * len(re.findall(r"[\x00-\x08\x0e-\x1f]", sample)) > len(sample):
        raise NotationError(f"{name} is not text: save it as CSV, or as a list of knots")
    # Files that were joined have a mark each, and one copied from Markdown has its fences.
    return ["\n" if line.startswith("```") else line.lstrip("\ufeff") for line in lines], notes


def _wide_encoding(data: bytes) -> str | None:
    """With no mark, UTF-16 shows by the zero in each character of ASCII."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:200]
    for encoding, high_bytes in ("utf-16-le", start[1::2]), ("utf-16-be", start[::2]):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return encoding
    return None


def _decoded(data: bytes, encoding: str, errors: str) -> list[str]:
    return io.TextIOWrapper(io.BytesIO(data), encoding, errors, newline="").readlines()


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    """Only for the bytes that are no UTF-8, since a file may be pasted together from both."""
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end
