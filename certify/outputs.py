"""Every file that certify writes goes through here, so that none of a user's work is lost.

A file is written whole or not at all. It replaces only a file that certify wrote and nobody has
changed. A certificate shows that by its checksum. Any other file carries a *seal*: a comment with
the hash of the rest. Releases before 0.3 wrote no seals, so a file that looks like one of theirs is
renamed to NAME.old, and not replaced.
"""

from __future__ import annotations

import errno
import os
import re
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from enum import Enum, auto
from hashlib import sha256
from itertools import count
from pathlib import Path

_SEAL = b"written by certify, sha256 "
# For each kind of file: the seal as a comment, and the closing text that it stands before.
_COMMENTS = {
    ".svg": (b"<!-- %s -->\n", b"</svg>"),
    ".html": (b"<!-- %s -->", b"</html>"),
    ".json": (b',\n "seal": "%s"', b"\n}"),
    ".lean": (b"-- %s\n", b""),
    ".toml": (b"# %s\n", b""),
    ".smt2": (b"; %s\n", b""),
    ".tex": (b"%% %s\n", b""),
}
_LARGEST_OUTPUT = 1 << 28  # bytes; a larger file is not read


class Origin(Enum):
    """Where a file that is in the way comes from."""

    CERTIFY = auto()  # as certify wrote it
    EARLIER_RELEASE = auto()  # and perhaps changed since
    USER = auto()  # written or changed by someone else


Judge = Callable[[Path, bytes], Origin]


def sealed(content: bytes, kind: str) -> bytes:
    """`content` with its seal. `kind` is the usual suffix of such a file, such as ".svg"."""
    comment, closing = _COMMENTS[kind]
    if not closing and not content.endswith(b"\n"):
        content += b"\n"
    at = content.rindex(closing)
    return content[:at] + comment % (_SEAL + _hash(content)) + content[at:]


def _hash(content: bytes) -> bytes:
    """Line ends do not count, since git may change them."""
    return sha256(content.replace(b"\r\n", b"\n")).hexdigest().encode()


def by_seal(content: bytes, earlier: bytes | None = None) -> Origin:
    """`earlier` is a pattern for the start of such a file from a release that wrote no seals."""
    content = content.replace(b"\r\n", b"\n")
    if _SEAL not in content:
        return Origin.EARLIER_RELEASE if earlier and re.match(earlier, content) else Origin.USER
    stated = content.rpartition(_SEAL)[2][:64]
    for comment, _ in _COMMENTS.values():
        before, seal, after = content.rpartition(comment % (_SEAL + stated))
        if seal and _hash(before + after) == stated:
            return Origin.CERTIFY
    return Origin.USER


def write_file(path: Path, content: bytes, kind: str, earlier: bytes | None = None) -> list[str]:
    """Seal and write one file that the user has named, and give what to tell them.

    `kind` is as for `sealed`, and `earlier` as for `by_seal`. The path may be a link or a pipe.
    """
    with _blaming(path):
        if path.is_char_device() or path.is_fifo():
            path.write_bytes(content)
            return []
        target = Path(os.path.realpath(path)) if path.is_symlink() else path
        target.parent.stat()  # a folder that is missing is more likely a slip than a wish
        return write_files({target: sealed(content, kind)}, lambda _, old: by_seal(old, earlier))


def write_files(
    files: Mapping[Path, bytes], judge: Judge, obsolete: Iterable[Path] = ()
) -> list[str]:
    """Write the files in order, delete the obsolete ones, and give what to tell the user.

    If a user's file is in the way, FileExistsError is raised and nothing is written. An obsolete
    file that is the user's is kept.
    """
    changed = {path: new for path, new in files.items() if _content(path) != new}
    origins = {path: origin(path, judge) for path in (*changed, *obsolete)}
    if in_the_way := [path for path in changed if origins[path] is Origin.USER]:
        raise refusal(in_the_way)
    notes, renamed = [], []
    with _drafts(changed) as drafts:
        for path, source in origins.items():
            with _blaming(path):
                if source is Origin.EARLIER_RELEASE:
                    renamed.append(path.rename(unused_name(path, ".old")))
                if path in drafts:
                    drafts[path].replace(path)
                elif source is Origin.USER:
                    notes.append(f"kept {path}, which certify did not write or someone has changed")
                else:
                    path.unlink(missing_ok=True)
    if renamed:
        more = f", and {len(renamed) - 1} more like it" if renamed[1:] else ""
        notes.append(
            f"kept a file of an earlier release as {renamed[0]}{more}; "
            "delete what you have not edited"
        )
    return notes


def origin(path: Path, judge: Judge) -> Origin | None:
    """None if there is nothing to lose: no file, or an empty one."""
    content = _content(path)
    if content is None:
        return Origin.USER if os.path.lexists(path) else None
    return judge(path, content) if content else None


def _content(path: Path) -> bytes | None:
    """None unless it is a plain file that could be an output."""
    with suppress(FileNotFoundError):  # another run has just moved it
        if path.is_file() and not path.is_symlink() and path.stat().st_size <= _LARGEST_OUTPUT:
            return path.read_bytes()
    return None


def refusal(paths: list[Path]) -> FileExistsError:
    """The error for users' files that are in the way."""
    cause = "certify did not write this, or someone has changed it"
    if others := paths[1:]:
        cause += f" (likewise {', '.join(map(str, others[:5]))}{', ...' if others[5:] else ''})"
    advice = "nothing was written: move it away, or write elsewhere"
    return FileExistsError(errno.EEXIST, f"{cause}, so {advice}", str(paths[0]))


def unused_name(path: Path, suffix: str) -> Path:
    """NAME.old, or else NAME.2.old and so on."""
    names = (Path(f"{path}.{n}{suffix}" if n > 1 else f"{path}{suffix}") for n in count(1))
    return next(name for name in names if not os.path.lexists(name))


@contextmanager
def _drafts(files: Mapping[Path, bytes]) -> Iterator[dict[Path, Path]]:
    """Each content on the disk, beside its path. Drafts that are not renamed are deleted."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            draft = path.parent / f".certify-{os.urandom(8).hex()}.tmp"
            with _blaming(path), draft.open("xb") as file:
                drafts[path] = draft
                file.write(content)
        _flush_all(drafts)
        for path, draft in drafts.items():
            with suppress(OSError):  # a file that is replaced keeps its permissions
                shutil.copymode(path, draft)
        yield drafts
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def _flush_all(drafts: Mapping[Path, Path]) -> None:
    """Wait until the drafts are on the disk. Side by side, they share most of the waiting."""

    def flush(path: Path) -> None:
        with _blaming(path), drafts[path].open("ab") as file:
            os.fsync(file.fileno())

    if len(drafts) < 4:
        for path in drafts:
            flush(path)
        return
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(16) as threads:
        list(threads.map(flush, drafts))


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    """An error names the file that was to be written, and not its draft."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
