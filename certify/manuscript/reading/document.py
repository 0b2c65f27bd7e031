"""Reading one manuscript, with its hints and definitions."""

from __future__ import annotations

import operator
import os
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from certify.manuscript import hints
from certify.manuscript.formulas import Manuscript
from certify.manuscript.hints import Hint
from certify.manuscript.mathematics.names import Names, Template, key
from certify.manuscript.prose.displays import has_verb
from certify.manuscript.prose.items import Piece, Sentence, Table
from certify.manuscript.prose.sentences import sentences_of
from certify.manuscript.reading import quotations
from certify.manuscript.reading.entries import formulas_of
from certify.manuscript.reading.record import Recall, Record
from certify.manuscript.tex import tree
from certify.manuscript.tex.atoms import LETTER, Atom, atoms_of
from certify.manuscript.tex.macros import Expander
from certify.manuscript.tex.sources import File, Sources
from certify.manuscript.tex.tokens import tokenize
from certify.syntax import Module, bundled_names, load, load_bundled, load_text
from certify.syntax.errors import suggestion
from certify.syntax.text import source


def read(
    path: str | os.PathLike[str],
    scope: Sequence[Module] = (),
    *,
    hinting: Sequence[Module] = (),
    loaded: dict[Path, Module] | None = None,
    memory: Callable[[tuple[Module, ...]], Recall] = lambda scope: operator.call,
) -> Manuscript:
    """Its definitions are those of `two_bridge`, of `scope`, and of the files that it imports.
    `hinting` are more modules whose hints count. Calls that share `loaded` read each import
    once, and those that share a `memory` for each scope translate each formula once."""
    main, sources = Path(path), Sources()
    expander = Expander(sources, main)
    tokens = expander.body()
    files = tuple(dict.fromkeys(file.name for file in sources.files))
    own = [hints.parse(comment, sources) for comment in expander.hints]
    modules = tuple(
        dict.fromkeys(
            [
                load_bundled("two_bridge"),
                *scope,
                *_imported(own, main, scope, sources, {} if loaded is None else loaded),
            ]
        )
    )
    given = [*hints.of_definitions([*modules, *hinting], sources), *own]
    names = Names(load_text("", imports=modules), {token.text for token in tokens})
    for hint in given:
        if hint.kind == "notation":
            _add_notation(hint, names, sources)
    sentences = sentences_of(tree.parse(tokens, sources), expander.theorems)
    _place_hints(own, sentences, sources)
    formulas = formulas_of(sentences, Record(sentences, names, sources, given, memory(modules)))
    return Manuscript(str(main), files, modules, quotations.among(formulas, own, sources))


def _imported(
    own: Sequence[Hint],
    main: Path,
    scope: Sequence[Module],
    sources: Sources,
    loaded: dict[Path, Module],
) -> Iterator[Module]:
    """A file beside the manuscript, or else a bundled file or folder, or one in `scope`."""
    for hint in own:
        if hint.kind != "import":
            continue
        name = hint.value.removesuffix(".proof")
        beside = main.parent / f"{name.replace('.', '/')}.proof"
        bundled = [other for other in bundled_names() if f"{other}.".startswith(f"{name}.")]
        if source.exists(beside):
            yield load(beside, loaded)
        elif bundled:
            yield from map(load_bundled, bundled)
        elif all(Path(module.file).name != beside.name for module in scope):
            known = [*bundled_names(), *(other.stem for other in main.parent.glob("*.proof"))]
            cause = f"no module `{name}` beside this file or among the bundled files"
            raise sources.error(hint.offset, cause + suggestion(name, known))


def _atoms(text: str, hint: Hint, sources: Sources) -> list[Atom]:
    tokens = tokenize(File("", text, 0, [0]))
    placed = [token._replace(start=hint.offset, end=hint.offset) for token in tokens]
    return atoms_of(tree.parse(placed, sources))


def _add_notation(hint: Hint, names: Names, sources: Sources) -> None:
    subject = _atoms(hint.subject, hint, sources)
    keys = [key(atom, sup=True) for atom in subject]
    if not subject or has_verb(subject):
        raise sources.error(hint.offset, "a notation stands for a name, and states nothing")
    if re.fullmatch(r"\$.+\$", hint.value):
        if has_verb(meaning := _atoms(hint.value, hint, sources)) or not _has_name(subject):
            raise sources.error(hint.offset, "a notation stands for a name, and states nothing")
        names.rewritings.append((subject, meaning))
    elif len(subject) == 1 and subject[0].kind == LETTER and names.sort(hint.value):
        names.notations[keys[0]] = hint.value
    elif (form := re.fullmatch(r".+_(\w)\((\w)\)", "".join(keys))) and f"[{form[1]}]" in hint.value:
        names.templates[key(subject[0], sub=False, sup=True)] = Template(hint.value, *form.groups())
    else:
        cause = f"`{hint.value}` is not defined{suggestion(hint.value, names.defined)}"
        if len(subject) > 1:
            cause = "a notation for several symbols stands for other LaTeX, between `$` signs"
        raise sources.error(hint.offset, cause)


def _has_name(atoms: Sequence[Atom]) -> bool:
    return any(atom.kind == LETTER for atom in atoms)


def _place_hints(own: Sequence[Hint], sentences: Sequence[Sentence], sources: Sources) -> None:
    """A hint is for the formulas that it stands among or behind on their line, or else for the
    next sentence that has any. Before a statement or a proof, it is for all of that."""
    placed = [hint for hint in own if hint.kind in ("range", "map", "otherwise")]
    stating = [s for s in sentences if placed and any(map(_states, s.items))]
    labels = {sentence.block.label for sentence in stating}
    labels |= {i.math.label for s in stating for i in s.items if isinstance(i, Piece | Table)}
    for hint in placed:
        if hint.label is not None:
            if hint.label not in labels:
                near = suggestion(hint.label, filter(None, labels))
                raise sources.error(hint.offset, f"no formula has the label `{hint.label}`{near}")
            continue
        file = sources.file_at(hint.offset)
        line_start = file.base + file.line_starts[file.position(hint.offset)[0] - 1]
        in_file = (s for s in stating if sources.file_at(s.items[0].start) is file)
        if hint.kind == "otherwise":
            in_file = (s for s in in_file if any(isinstance(item, Table) for item in s.items))
        if (target := next((s for s in in_file if s.items[-1].end > line_start), None)) is None:
            raise sources.error(hint.offset, "no formula follows this hint")
        is_for_block = target.block.kind != "text" and target.block.start > hint.offset
        (target.block if is_for_block else target).hints.append(hint)


def _states(item: object) -> bool:
    return isinstance(item, Table) or (isinstance(item, Piece) and has_verb(item.atoms))
