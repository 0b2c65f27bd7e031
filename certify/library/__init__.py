"""Choosing statements: bundled ones by number or name, or those of users' files."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from certify.kernel.middle.asymptotics import BUILT_IN_AXIOMS
from certify.kernel.terms.statement import KINDS, Statement
from certify.proving.results import StatementResult
from certify.syntax import (
    InputError,
    Module,
    Omitted,
    Written,
    bundled_index,
    bundled_names,
    load,
    load_bundled,
)
from certify.syntax.errors import together

_NUMBER = re.compile(r"\d{1,9}(\.\d{1,9})*[a-z]?")


class NotFound(LookupError):
    """No statement has this number or name; the message lists the nearest ones."""


@dataclass(frozen=True)
class Selection:
    """The statements asked for, those outside the scope, and remarks on how they were chosen."""

    statements: tuple[Statement, ...]
    omitted: tuple[Omitted, ...] = ()
    notes: tuple[str, ...] = ()

    def requested(self, results: Iterable[StatementResult]) -> list[StatementResult]:
        """The results of the statements asked for, in the order in which they were asked for."""
        found = {result.statement: result for result in results}
        return [found[statement] for statement in self.statements]

    def supporting(self, results: Iterable[StatementResult]) -> list[StatementResult]:
        """The results of the statements that these only rest on."""
        asked = set(self.statements)
        return [result for result in results if result.statement not in asked]


def is_number(name: str) -> bool:
    return _NUMBER.fullmatch(name) is not None


def order(name: str) -> tuple[bool, list[int], str]:
    """Sorts numbers as a paper does, 4.9 before 4.10. Words come last, and tie."""
    if not _NUMBER.fullmatch(name):
        return True, [], ""
    return False, [int(part) for part in re.findall(r"\d+", name)], name


def scope(files: Iterable[str]) -> list[Module]:
    """The modules whose names a claim on the command line may use."""
    return [load_bundled("two_bridge"), *modules(files)]


def of_files(files: Iterable[str]) -> Selection:
    """The files' own statements, in order. A file that is named twice counts once."""
    return _gather(modules(files))


def of_words(words: Sequence[str]) -> Selection:
    """The statements named, sought in the files named and then bundled; or else all in them."""
    names = [word for word in words if _is_label(word)]
    files = [word for word in words if word not in names]
    if not names:
        return of_files(files)
    entries: list[Statement | Omitted] = []
    for name in [name for name in names if name.lower() not in KINDS] or names:  # theorem 4.2
        found = lookup(name, files)
        entries += [*found.statements, *found.omitted]
    return of_entries(entries)


def of_entries(entries: Iterable[Statement | Omitted]) -> Selection:
    distinct = list(dict.fromkeys(entries))
    statements = tuple(entry for entry in distinct if isinstance(entry, Statement))
    return Selection(statements, tuple(entry for entry in distinct if isinstance(entry, Omitted)))


def modules(files: Iterable[str], loaded: dict[Path, Module] | None = None) -> list[Module]:
    """Each is a file or, if there is none of that name, bundled: `crosscap.tuples`, `crosscap`."""
    found: dict[str, Module] = {}
    loaded = {} if loaded is None else loaded
    errors: list[InputError] = []
    for file in files:
        try:
            if names := _bundled_as(file):
                found |= {name: load_bundled(name) for name in names}
            elif os.path.abspath(file) not in found:
                found[os.path.abspath(file)] = _load(file, loaded)
        except InputError as error:
            errors += error.errors
    if errors:
        raise together(errors)
    return list(found.values())


def modules_of(selection: Selection) -> list[Module]:
    """The files in which the statements stand."""
    files = (s.file for s in selection.statements if isinstance(s, Written))
    return [load(file) for file in dict.fromkeys(files) if os.path.isfile(file)]


def everything() -> Selection:
    """Every bundled statement, in the order of their numbers."""
    return _sorted(_gather([load_bundled(name) for name in bundled_names()]))


def find(kind: str, names: Iterable[str]) -> Selection:
    """The bundled statements with these numbers or names, loading only the files that hold them.

    Numbers move between revisions of a paper. So where one is of another kind than `kind`, the
    nearest statement of that kind on each side of it is chosen too.
    """
    statements: list[Statement] = []
    omitted: list[Omitted] = []
    notes = []
    for name in dict.fromkeys(names):
        found = lookup(name)
        statements += found.statements
        omitted += found.omitted
        kinds = [s.kind for s in found.statements] + [o.kind for o in found.omitted]
        is_axiom = kind == "axiom" and any(s.citation is not None for s in found.statements)
        if kind not in kinds and not is_axiom:
            near = _neighbours(kind, name)
            statements += near
            note = f"{name} is {_a(kinds[0])}, not {_a(kind)}"
            if near:
                others = " and ".join(f"{kind.capitalize()} {s.id}" for s in near)
                note += f": checking {'it and ' * bool(found.statements)}the nearest, {others}"
            notes.append(f"{note}.")
    return _sorted(Selection(tuple(dict.fromkeys(statements)), tuple(omitted), tuple(notes)))


def lookup(name: str, files: Sequence[str] = ()) -> Selection:
    """Whatever has this number or name: in the files if it is there, or else bundled."""
    own = modules(files)
    found = _gather(own, name)
    if not (found.statements or found.omitted):
        homes = dict.fromkeys(module for _, id, module in bundled_index() if id == name)
        found = _gather([load_bundled(module) for module in homes], name)
    if found.statements or found.omitted:
        return found
    if name in BUILT_IN_AXIOMS:
        return Selection((BUILT_IN_AXIOMS[name],))
    kinds = {id: kind for kind, id, _ in bundled_index()}
    kinds |= {s.id: s.kind for module in own for s in module.statements}
    if _NUMBER.fullmatch(name):
        numbers = sorted(filter(_NUMBER.fullmatch, [*kinds, name]), key=order)
        at = numbers.index(name)
        near = numbers[max(at - 2, 0) : at] + numbers[at + 1 : at + 3]
    else:
        near = get_close_matches(name, kinds, 4, 0.4)
    nearest = "; nearest: " + ", ".join(f"{kinds[id]} {id}" for id in near) if near else ""
    raise NotFound(f"no statement {name}{nearest} (`certify list` shows them all)")


def axioms(statements: Iterable[Statement]) -> list[Statement]:
    """The axioms among these statements and all that they use."""
    reached = list(dict.fromkeys(statements))
    seen = set(reached)
    for statement in reached:
        for used in statement.uses:
            if used not in seen:
                seen.add(used)
                reached.append(used)
    return sorted((s for s in reached if s.citation is not None), key=lambda s: order(s.id))


def _bundled_as(word: str) -> list[str]:
    """The bundled file of this name, or those in the bundled folder of this name."""
    if os.path.isfile(word):
        return []
    return [name for name in bundled_names() if f"{name}.".startswith(f"{word}.")]


def _is_label(word: str) -> bool:
    """Whether the word is a statement's number or name, and not a file's."""
    could_be = is_number(word) or re.fullmatch(r"\w+", word)
    return bool(could_be and not os.path.exists(word) and not _bundled_as(word))


def _load(file: str, loaded: dict[Path, Module]) -> Module:
    try:
        return load(file, loaded)
    except InputError as error:
        if error.file == str(Path(file)) and error.line and file.endswith(".json"):
            cause = f"this is no proof file; to recheck a certificate, run `certify verify {file}`"
            raise InputError(file, 0, 0, cause) from None
        raise


def _neighbours(kind: str, name: str) -> list[Statement]:
    if not _NUMBER.fullmatch(name):
        return []
    numbers = sorted(
        {id for k, id, _ in bundled_index() if k == kind and _NUMBER.fullmatch(id)}, key=order
    )
    before = [id for id in reversed(numbers) if order(id) < order(name)]
    after = [id for id in numbers if order(id) > order(name)]
    near = []
    for side in (before, after):
        for id in side:
            stated = [s for s in lookup(id).statements if s.kind == kind]
            if stated:  # and not outside the scope
                near += stated
                break
    return near


def _gather(modules: Sequence[Module], name: str | None = None) -> Selection:
    statements = (s for module in modules for s in module.statements if name in (None, s.id))
    omitted = (o for module in modules for o in module.omitted if name in (None, o.id))
    return Selection(tuple(dict.fromkeys(statements)), tuple(omitted))


def _sorted(selection: Selection) -> Selection:
    return Selection(
        tuple(sorted(selection.statements, key=lambda s: order(s.id))),
        tuple(sorted(selection.omitted, key=lambda o: order(o.id))),
        selection.notes,
    )


def _a(kind: str) -> str:
    return f"an {kind}" if kind[0] in "aeiou" else f"a {kind}"
