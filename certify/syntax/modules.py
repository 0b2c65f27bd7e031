"""Finding and loading files, the user's and the bundled ones."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, overload

from certify.kernel.terms import lang
from certify.kernel.terms.term import Term
from certify.syntax import limits
from certify.syntax.elaboration.files import File
from certify.syntax.elaboration.scope import Module, Written
from certify.syntax.errors import InputError, InputWarning, suggestion, together
from certify.syntax.parsing.recovery import Parsed, parse_file
from certify.syntax.text.catalog import bundled_names, bundled_paths
from certify.syntax.text.source import Text, exists, read
from certify.syntax.text.tree import Fault, Node

_bundled_modules: dict[Path, Module] = {}


class _Loader:
    """Loads a file and what it imports, each once."""

    def __init__(self, loaded: dict[Path, Module]) -> None:
        self.loaded = loaded
        self.open: list[Path] = []

    def file(self, path: Path) -> Module:
        real = _real(path)
        is_bundled = real in bundled_paths().values()
        modules = _bundled_modules if is_bundled else self.loaded
        if real not in modules:
            modules[real] = self.draft(path)[0]
        return modules[real]

    def draft(self, path: Path) -> tuple[Module, Parsed]:
        parsed = parse_file(read(path), str(path))
        is_bundled = _real(path) in bundled_paths().values()
        self.open.append(_real(path))
        module = File(parsed.text, ()).module(parsed, lambda n: self.find(n, path), is_bundled)
        self.open.pop()
        return module, parsed

    def find(self, name: Node, importer: Path | None) -> Module:
        if not re.fullmatch(r"[\w-]{1,100}(\.[\w-]{1,100}){0,20}", name.word):
            raise Fault(name, "expected the name of a module, such as `crosscap.tuples`")
        path, known = bundled_paths().get(name.word), bundled_names()
        if importer is not None:
            beside = importer.parent / (name.word.replace(".", "/") + ".proof")
            if exists(beside) and not (path and _real(beside) == _real(importer)):
                path = beside
        if path is None:
            if importer is not None:
                known += [other.stem for other in importer.parent.glob("*.proof")]
            where = "beside this file or " if importer else ""
            cause = f"no module `{name.word}` {where}among the bundled files"
            if inside := [other for other in known if other.startswith(f"{name.word}.")]:
                cause = f"`{name.word}` is a folder; import one of its files: {', '.join(inside)}"
                raise Fault(name, cause)
            raise Fault(name, cause + suggestion(name.word, known))
        if (real := _real(path)) in self.open:
            cycle = " -> ".join(p.stem for p in (*self.open[self.open.index(real) :], real))
            raise Fault(name, f"the imports form a cycle: {cycle}")
        if len(self.open) >= limits.IMPORT_DEPTH:
            raise Fault(
                name, f"past the limit of {limits.IMPORT_DEPTH} files in a chain of imports"
            )
        return self.file(path)


def _real(path: Path) -> Path:
    try:
        return Path(os.path.realpath(path))
    except ValueError:  # not a possible path, as reading it will report
        return path


def load(path: str | os.PathLike[str], loaded: dict[Path, Module] | None = None) -> Module:
    """Read a proof file. Calls that share `loaded` read each file once between them."""
    return _whole(_Loader({} if loaded is None else loaded).file(Path(path)))


def load_draft(path: Path, loaded: dict[Path, Module]) -> tuple[Module, Parsed]:
    """For an editor: the names of a file that may have errors, and the places of its parts."""
    return _Loader(loaded).draft(path)


def forget_bundled() -> None:
    """Read the bundled files again when they are next needed, as after an edit of one."""
    _bundled_modules.clear()


def _whole(module: Module) -> Module:
    if module.errors:
        raise together(module.errors)
    return module


def load_text(text: str, name: str = "<text>", imports: Sequence[Module] = ()) -> Module:
    """Read the text of a proof file, with these modules in scope. It can import bundled ones."""
    loader, parsed = _Loader({}), parse_file(text, name)
    file = File(parsed.text, imports)
    return _whole(file.module(parsed, lambda label: loader.find(label, None), False))


def load_bundled(name: str) -> Module:
    """Read a bundled file, such as `two_bridge`, once."""
    if name not in bundled_paths():
        raise InputError(name, 0, 0, "no such bundled module" + suggestion(name, bundled_names()))
    return load(bundled_paths()[name])


def parse_claim(text: str, scope: Sequence[Module]) -> Written:
    """Read a claim, or several, as the lemma `claim`."""
    return File(Text(text, "<claim>"), scope).claim()


@overload
def parse_term(text: str, sort: Literal["number"], scope: Sequence[Module]) -> lang.Number: ...
@overload
def parse_term(
    text: str, sort: Literal["statistic"], scope: Sequence[Module]
) -> lang.Statistic: ...
@overload
def parse_term(text: str, sort: Literal["property"], scope: Sequence[Module]) -> lang.Property: ...
@overload
def parse_term(text: str, sort: Literal["family"], scope: Sequence[Module]) -> lang.Family: ...
@overload
def parse_term(text: str, sort: Literal["set"], scope: Sequence[Module]) -> lang.Set: ...
@overload
def parse_term(text: str, sort: Literal["map"], scope: Sequence[Module]) -> lang.Map: ...
@overload
def parse_term(text: str, sort: str, scope: Sequence[Module]) -> Term: ...
def parse_term(text: str, sort: str, scope: Sequence[Module]) -> Term:
    """Read a number, statistic, property, family, set or map. Numbers and sets may use c."""
    file = File(Text(text, "<expression>"), scope)
    term = file.term(sort)
    _warn(file)
    return term


def parse_measured(
    statistic: str, members: str, scope: Sequence[Module], function: str | None = None
) -> tuple[lang.Statistic, lang.Set, lang.Map | None]:
    """Read a statistic, a set and perhaps a map. The statistic has to be meant for the tuples of
    the set, and for their images."""
    file = File(Text(statistic, "<expression>"), scope)
    measured = file.term("statistic")
    mapped = None if function is None else parse_term(function, "map", scope)
    over = parse_term(members, "set", scope)
    file.check_on(measured, over, mapped)
    _warn(file)
    return measured, over, mapped


def _warn(file: File) -> None:
    for text in file.read.warnings:
        warnings.warn(text, InputWarning, stacklevel=3)
