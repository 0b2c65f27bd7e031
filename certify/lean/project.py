"""The files of a Lake project: the library, what a referee reads, and the proofs."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from certify.kernel.terms.statement import Statement
from certify.lean.automata.tables import tree
from certify.lean.export import Export
from certify.lean.proof_text import BY_KERNEL, witness
from certify.lean.statements.source import Declaration
from certify.resources import bundled

LAKEFILE = """\
name = "certify"
defaultTargets = ["Export"]

[[lean_lib]]
name = "Certify"
globs = ["Certify.+"]

[[lean_lib]]
name = "Export"
roots = ["Export.Theorems"]
globs = ["Export.+"]
"""
VERSION = "4.33"
TOOLCHAIN_FILE, TOOLCHAIN = "lean-toolchain", f"leanprover/lean4:v{VERSION}.0\n"
THEOREMS = "Export.Theorems"
_OPENING = """\
set_option autoImplicit false
set_option linter.unusedVariables false
noncomputable section
namespace Export
open Certify"""
_OPTIONS = """\
set_option autoImplicit false
set_option linter.all false
set_option linter.unusedVariables false
set_option maxRecDepth 100000
set_option maxHeartbeats 4000000
set_option Elab.async false"""


def library() -> dict[str, str]:
    """The files that are the same in every project, by path."""
    folder = bundled("lean/Certify")
    paths = sorted(folder.rglob("*.lean"))
    files = {path.relative_to(folder.parent).as_posix(): path.read_text("utf-8") for path in paths}
    return {"lakefile.toml": LAKEFILE, TOOLCHAIN_FILE: TOOLCHAIN, **files}


def path_of(module: str) -> str:
    return module.replace(".", "/") + ".lean"


@dataclass(frozen=True)
class Project:
    files: dict[str, str]  # by path
    homes: dict[str, str]  # the module that proves each theorem

    def imports(self) -> dict[str, set[str]]:
        return {
            path.removesuffix(".lean").replace("/", "."): set(
                re.findall(r"(?m)^import (\S+)", text)
            )
            for path, text in self.files.items()
        }

    def lines_to_read(self) -> dict[str, int]:
        """How many lines a referee has to read, without blank ones and the copies of the claims."""

        def lines(start: str) -> int:
            texts = (text for path, text in self.files.items() if path.startswith(start))
            found = (line for text in texts for line in text.splitlines())
            return sum(bool(line.strip()) and not line.startswith("--") for line in found)

        return {
            "language": lines("Certify/Language/"),
            "definitions": lines("Export/Definitions"),
            "statements": lines("Export/Statements"),
        }


def _file(imports: Iterable[str], summary: str, opening: str, parts: Iterable[str]) -> str:
    head = "".join(f"import {module}\n" for module in imports)
    return f"{head}/-! {summary} -/\n{opening}\n\n" + "\n\n".join(parts) + "\n"


def _proofs(imports: Iterable[str], parts: Iterable[str]) -> str:
    opening = f"{_OPTIONS}\nnoncomputable section\nnamespace Export\nopen Certify Certify.Method"
    return _file(imports, "Witnesses. Lean checks them, and nobody need read them.", opening, parts)


def theorems(homes: dict[str, str]) -> str:
    parts = (
        f"theorem {name} : Statement.{name} := proof_{name}\n#print axioms {name}" for name in homes
    )
    imports = ["Export.Statements", *dict.fromkeys(homes.values())]
    return _file(imports, "Each statement is a theorem.", "namespace Export", parts)


def _places(export: Export, names: dict[Statement, list[str]]) -> dict[str, str]:
    """A module for each statement, and one before it for the lemmas that later ones need too."""
    needed = {
        statement: [own.name for own in export.source.closure(proofs) if own.place == "proofs"]
        for statement, proofs in names.items()
    }
    users = Counter(name for found in needed.values() for name in found)
    places: dict[str, str] = {}
    for i, (statement, found) in enumerate(needed.items(), 1):
        label = "".join(x for x in export.labels[statement] if x.isalnum() or x == "_")
        for name in found:
            places.setdefault(name, f"Export.Proofs.P{i}_{label}{'_shared' * (users[name] > 1)}")
    return places


def project(export: Export) -> Project:
    proved = [own for own in export.claims if own.theorem]
    names: dict[Statement, list[str]] = defaultdict(list)
    for own in proved:
        names[own.statement].append(f"proof_{own.theorem}")
    places = _places(export, names)
    stated = export.source.closure(f"Statement.{own.theorem}" for own in proved)
    read = {own.name for own in stated}
    modules: dict[str, list[Declaration]] = defaultdict(list)
    unread = []  # definitions that only the proofs use
    for needed in export.source.closure(places):
        if needed.place == "proofs":
            modules[places[needed.name]].append(needed)
        elif needed.name not in read:
            unread.append(needed.text)
    definitions = (own.text for own in stated if own.place == "definitions")
    statements = [own.text for own in stated if own.place == "statements"]
    store = f"instance tables : Tables := ⟨{witness(tree(export.machines.store.tables))}⟩"
    tower = (
        f"instance tower : Tower := ⟨{witness(export.proofs.algebra.tower.radicals)}, {BY_KERNEL}⟩"
    )
    atoms = f"instance atoms : Atoms := ⟨{witness(export.folds.atoms.written())}⟩"
    texts = {
        "Export.Definitions": _file(
            ["Certify.Language"], "The definitions of the proof files.", _OPENING, definitions
        ),
        "Export.Statements": _file(
            ["Export.Definitions"],
            "What is claimed. `Theorems.lean` says that each of these is a theorem.",
            f"set_option maxRecDepth 10000\n{_OPENING}\nnamespace Statement",
            statements,
        ),
        "Export.Proofs.Tables": _proofs(
            ["Certify.Method", "Export.Statements"], [*unread, store, tower, atoms]
        ),
    }
    for module, declarations in modules.items():
        others = {places[name] for own in declarations for name in own.needs if name in places}
        imports = ["Export.Proofs.Tables", *sorted(others - {module})]
        texts[module] = _proofs(imports, (own.text for own in declarations))
    homes = {str(own.theorem): places[f"proof_{own.theorem}"] for own in proved}
    texts[THEOREMS] = theorems(homes)
    return Project(library() | {path_of(module): text for module, text in texts.items()}, homes)
