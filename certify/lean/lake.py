"""Writing a project to disk, having Lake build it, and reading what Lean has accepted."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from certify import outputs
from certify.lean import RECORD
from certify.lean.project import (
    THEOREMS,
    TOOLCHAIN_FILE,
    VERSION,
    Project,
    library,
    path_of,
    theorems,
)

AXIOMS = frozenset(["propext", "Classical.choice", "Quot.sound"])
HOW_TO_GET = f"""\
Lean is not on the PATH. Get it from conda-forge (3.7 GB), and run this again:
  micromamba create -y -p ~/lean4 -c conda-forge lean4={VERSION}
  export PATH=~/lean4/bin:$PATH
`--write-only` writes the project without Lean."""
_PRINTED = re.compile(r"'Export\.(\S+)' (?:depends on axioms: \[([^\]]*)\]|does not depend on any)")
_STEP = re.compile(r"\S+ \[(\d+)/(\d+)\] (?:Built|Building) (\S+)")
# What the release before 0.3 wrote, with no seals: its lakefile, and how its other files start.
_EARLIER_LAKEFILE = (
    b'name = "certify"\ndefaultTargets = ["Export"]\n\n'
    b'[[lean_lib]]\nname = "Certify"\nglobs = ["Certify.+"]\n\n'
    b'[[lean_lib]]\nname = "Export"\nroots = ["Export.Theorems"]\nglobs = ["Export.+"]\n'
)
_EARLIER_FILES = {
    r"Certify/(Language|Method)\.lean": rb"import Certify\.",
    r"Certify/(Language|Method)/\w+\.lean": rb"(?s).*/-! .*\nnamespace Certify",
    r"Export/(Definitions|Statements|Theorems)\.lean": rb"(?s).*\nnamespace Export",
    r"Export/Proofs/(Tables|P\d+_\w*)\.lean": rb"(?s).*/-! Witnesses\. Lean checks them",
    r"checked\.json": rb'\{\n "checked": ',
}
_TOOLCHAINS = (b"leanprover/lean4:v4.33.0",)  # each that a release has written
Tell = Callable[[str], None]


class Unusable(Exception):
    """Lean or the folder cannot be used; the message says why."""


def version() -> str:
    if not (shutil.which("lake") and shutil.which("lean")):
        raise Unusable(HOW_TO_GET)
    done = subprocess.run(["lean", "--version"], capture_output=True, text=True, errors="replace")
    if not (found := re.search(r"version (\d[\w.-]*)", done.stdout)):
        raise Unusable(f"`lean --version` fails: {(done.stderr or done.stdout).strip()}")
    return found[1]


def version_warning(lean: str) -> str | None:
    if lean.split(".")[:2] == VERSION.split("."):
        return None
    return (
        f"Lean {lean} is on the PATH, but the project is for Lean {VERSION} (see its "
        f"{TOOLCHAIN_FILE} file), and may not build with another version"
    )


def write(project: Project, folder: Path) -> list[str]:
    """Into a new folder or an earlier export; gives what to tell the user. Files that have not
    changed stay built. The record of the last check goes, since it was of other files."""
    is_export = any(
        (folder / name).is_file() for name in ("Certify/Language.lean", path_of(THEOREMS))
    )
    if not is_export and folder.is_dir() and any(folder.iterdir()):
        raise Unusable(f"{folder} holds other files: give --out a new or an empty folder")
    files = {folder / name: _sealed(name, text) for name, text in project.files.items()}
    present = [*folder.glob("Export/**/*.lean"), *folder.glob("Certify/**/*.lean")]
    obsolete = [path for path in sorted(present) if path not in files]
    judge = partial(_origin, folder)
    if outputs.origin(folder / RECORD, judge) is outputs.Origin.USER:
        raise outputs.refusal([folder / RECORD])
    return outputs.write_files(files, judge, [folder / RECORD, *obsolete])


def _sealed(name: str, text: str) -> bytes:
    if name == TOOLCHAIN_FILE:  # which can have no comment
        return text.encode()
    return outputs.sealed(text.encode(), Path(name).suffix)


def _origin(folder: Path, path: Path, content: bytes) -> outputs.Origin:
    name = path.relative_to(folder).as_posix()
    if name == "lakefile.toml" and content.replace(b"\r\n", b"\n") == _EARLIER_LAKEFILE:
        return outputs.Origin.CERTIFY
    if name == TOOLCHAIN_FILE:
        is_released = content.strip() in _TOOLCHAINS
        return outputs.Origin.CERTIFY if is_released else outputs.Origin.USER
    starts = (start for names, start in _EARLIER_FILES.items() if re.fullmatch(names, name))
    return outputs.by_seal(content, next(starts, None))


def _lake(folder: Path, arguments: Sequence[str], jobs: int, tell: Tell) -> tuple[bool, str]:
    """Whether it succeeds, and what it prints. Nothing that it starts outlives it."""
    lines = []
    with subprocess.Popen(
        ["lake", *arguments],
        cwd=folder,
        env={**os.environ, "LEAN_NUM_THREADS": str(jobs)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,
    ) as process:
        try:
            for line in process.stdout or ():
                lines.append(line)
                if step := _STEP.match(line):
                    tell(f"Lean [{step[1]}/{step[2]}] {step[3].removeprefix('Export.Proofs.')}")
            process.wait()
        except BaseException:
            with suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL) if os.name == "posix" else process.kill()
            raise
    return process.returncode == 0, "".join(lines)


def cache_folder(lean: str) -> Path:
    """Where the library is kept, built by this version of Lean."""
    sources = [_sealed(name, text) for name, text in library().items()]
    digest = hashlib.sha256(repr((lean, sources)).encode()).hexdigest()[:16]
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(home, "certify", f"lean-{digest}")


def _build_library(folder: Path, jobs: int, tell: Tell) -> None:
    """Lake checks what comes from the cache against the sources, and builds what is missing."""
    lean = version()
    kept, built = cache_folder(lean), folder / ".lake" / "build"
    with suppress(OSError):
        shutil.copytree(kept, built, dirs_exist_ok=True)
    worked, log = _lake(folder, ["build", "Certify"], jobs, tell)
    if not worked:
        cause = next((line for line in log.splitlines() if "error" in line), log.strip())
        raise Unusable(f"Lean {lean} cannot build the library, which is for {VERSION}: {cause}")
    if not kept.exists():
        with suppress(OSError):
            kept.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=kept.parent) as scratch:
                shutil.copytree(
                    built, Path(scratch, "new"), ignore=shutil.ignore_patterns("Export")
                )
                Path(scratch, "new").rename(kept)


def audit(names: Sequence[str], log: str) -> dict[str, str | None]:
    """For each theorem, None if `#print axioms` lists only the usual ones, and else the fault."""
    printed = {name: set(re.findall(r"[^\s,]+", found)) for name, found in _PRINTED.findall(log)}

    def fault(name: str) -> str | None:
        if name not in printed:
            return "Lean did not list its axioms"
        return (
            f"it rests on {', '.join(more)}" if (more := sorted(printed[name] - AXIOMS)) else None
        )

    return {name: fault(name) for name in names}


def _failures(project: Project, log: str) -> dict[str, str]:
    """Each module that has an error, or imports one that has, with the first error."""
    failed: dict[str, str] = {}
    for path, rest in re.findall(r"(?m)^error: (Export\S*)\.lean(:.*)", log):
        failed.setdefault(re.sub(r"[/\\]", ".", path), f"{path}.lean{rest}")
    for module in re.findall(r"(?m)^- (Export\S*)", log):
        failed.setdefault(module, f"Lean stopped in {path_of(module)}, perhaps for lack of memory")
    imports = project.imports()
    for _ in imports:
        for module, others in imports.items():
            for other in others & failed.keys():
                failed.setdefault(module, failed[other])
    return failed


def check(project: Project, folder: Path, jobs: int, tell: Tell) -> dict[str, str | None]:
    """For each theorem of a written project, None if Lean has checked it, and else why not."""
    _build_library(folder, jobs, tell)
    worked, log = _lake(folder, ["build", "Export"], jobs, tell)
    if worked:
        return audit(list(project.homes), log)
    failed = _failures(project, log)
    rest = {name: home for name, home in project.homes.items() if home not in failed}
    with tempfile.TemporaryDirectory(dir=folder.absolute() / ".lake") as scratch:
        Path(scratch, "Rest.lean").write_bytes(theorems(rest).encode())
        _, log = _lake(folder, ["env", "lean", str(Path(scratch, "Rest.lean"))], jobs, tell)
    found = audit(list(rest), log)
    return {
        name: found[name] if name in rest else failed[home] for name, home in project.homes.items()
    }
