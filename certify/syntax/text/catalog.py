"""What the bundled files hold, found without parsing them: there, each item starts a line."""

from __future__ import annotations

import re
from collections.abc import Collection
from functools import cache
from pathlib import Path

from certify.kernel.terms.statement import KINDS
from certify.resources import bundled
from certify.syntax.text.source import read

_SKIPPED = r'#.*|"(?:[^"\\]|\\.)*"'
_HEADING = rf"(?m){_SKIPPED}|^[ \t]*(?:axiom\s+|omit\s+)?({'|'.join(KINDS)})\s+([\w.]+)"
_SORTS = {
    **{sort: sort for sort in ("statistic", "property", "family", "map", "sequence")},
    "constant": "number",
    "invariant": "statistic",
}
_DEFINITION = rf"(?m){_SKIPPED}|^({'|'.join(_SORTS)})\s+(\w+'*)"


@cache
def bundled_paths() -> dict[str, Path]:
    folder = bundled("proofs").resolve()
    paths = sorted(folder.rglob("*.proof"))
    return {".".join(path.relative_to(folder).with_suffix("").parts): path for path in paths}


def bundled_names() -> list[str]:
    return list(bundled_paths())


def bundled_index() -> list[tuple[str, str, str]]:
    """The kind, name and module of each bundled statement, omitted ones included."""
    return _found(_HEADING)


def homes(name: str, sorts: Collection[str]) -> list[str]:
    """The bundled modules that define this name as one of these sorts."""
    found = _found(_DEFINITION)
    return [module for word, own, module in found if own == name and _SORTS[word] in sorts]


def how_to_import(modules: list[str]) -> str:
    """The end of a message about a name that these bundled modules hold."""
    first = modules[0]
    files = " and ".join(f"{module.replace('.', '/')}.proof" for module in modules)
    place = f"the bundled file{'s' * (len(modules) > 1)} {files}"
    return f"; it is in {place}: add `import {first}`, or `--with {first}` to a command"


def import_advised(cause: str) -> str | None:
    """The module that a message says to import."""
    match = re.search(r": add `import ([^`]+)`", cause)
    return match[1] if match else None


def _found(pattern: str) -> list[tuple[str, str, str]]:
    return [
        (match[1], match[2], module)
        for module, path in bundled_paths().items()
        for match in re.finditer(pattern, read(path))
        if match[1]
    ]
