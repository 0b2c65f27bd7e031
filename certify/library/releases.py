"""Matching certificates with proof files, though the bundled files change between releases.

A user's own statements and definitions must be just as they stand. A bundled one that they use may
be as any release had it. A certificate cannot be believed about that, since it could give a false
axiom a bundled name. So `released.txt` lists the digests of all that releases have bundled.
"""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from hashlib import sha256
from pathlib import Path

from certify.certificates.certificate import digest
from certify.kernel.terms import lang
from certify.kernel.terms.statement import Statement, in_order
from certify.kernel.terms.term import Term
from certify.resources import bundled
from certify.syntax import Written, bundled_names, load_bundled

RELEASED = Path(__file__).with_name("released.txt")

# The names of the bundled statements and definitions that a certificate has in an earlier form.
Earlier = frozenset[str]


def matched(
    demanded: Sequence[Statement], certified: Iterable[Statement]
) -> dict[Statement, tuple[str, ...]]:
    """Each demanded statement that is certified, with what is from an earlier release there."""
    namesakes = defaultdict(list)
    for statement in in_order(certified):
        namesakes[statement.id].append(statement)
    forms: dict[Statement, dict[Statement, Earlier]] = {}  # the certified ones that match each
    for statement in in_order(demanded):
        compared = {other: _compared(statement, other, forms) for other in namesakes[statement.id]}
        forms[statement] = {other: names for other, names in compared.items() if names is not None}
    matches = {}
    for statement in demanded:
        earlier = min(forms[statement].values(), key=len, default=None)
        # A bundled statement that is itself demanded is demanded as it now stands.
        if earlier is not None and not (earlier and _is_bundled(statement)):
            matches[statement] = tuple(sorted(earlier))
    return matches


def _compared(
    present: Statement, certified: Statement, forms: dict[Statement, dict[Statement, Earlier]]
) -> Earlier | None:
    """None if they do not match. `forms` has the matches of all that `present` uses."""
    if digest(present) == digest(certified):
        return Earlier()
    if _is_bundled(present):
        is_released = fingerprint(certified) in _released()
        return Earlier([f"{present.kind} {present.id}"]) if is_released else None
    if _labels(present) != _labels(certified) or len(present.uses) != len(certified.uses):
        return None
    uses = [forms[used].get(same) for used, same in zip(present.uses, certified.uses, strict=True)]
    return _union([*uses, _compared_terms(present.steps, certified.steps)])


@cache
def _compared_terms(present: object, certified: object) -> Earlier | None:
    if present == certified:
        return Earlier()
    if not (isinstance(present, Term) and isinstance(certified, Term)):
        return None
    if type(present) is not type(certified) or len(present.fields) != len(certified.fields):
        return None
    if isinstance(present, lang.Def) and isinstance(certified, lang.Def):
        is_released = present.name == certified.name and fingerprint(certified) in _released()
        if is_released and present in _bundled_definitions():
            return Earlier([f"definition {present.name}"])
    return _union(list(map(_compared_terms, present.fields, certified.fields)))


def _union(parts: list[Earlier | None]) -> Earlier | None:
    return None if None in parts else Earlier().union(*filter(None, parts))


def _labels(statement: Statement) -> tuple[str | None, ...]:
    return statement.kind, statement.id, statement.title, statement.citation


def _is_bundled(statement: Statement) -> bool:
    if not isinstance(statement, Written):  # the kernel's own axiom
        return True
    return bundled("proofs").resolve() in Path(statement.file).resolve().parents


@cache
def _bundled_definitions() -> set[Term]:
    scopes = [load_bundled(name).definitions for name in bundled_names()]
    return {meant.term for scope in scopes for name in scope.meanings for meant in scope.all(name)}


def fingerprint(item: Statement | lang.Def[Term]) -> str:
    """Its line in `released.txt`."""
    if isinstance(item, Statement):
        return f"statement {item.id} {digest(item)}"
    return f"definition {item.name} {sha256(json.dumps(item).encode()).hexdigest()}"


@cache
def _released() -> set[str]:
    return set(RELEASED.read_text("utf-8").splitlines())
