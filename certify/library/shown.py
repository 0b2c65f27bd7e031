"""What `show` looks up: a definition, a statement, the members of a set, or a value."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from certify import library
from certify.kernel import limits
from certify.kernel.limits import Undefined
from certify.kernel.machines import families
from certify.kernel.meaning.evaluation import rational
from certify.kernel.meaning.tuples import Entries, apply, measure
from certify.kernel.middle.asymptotics import BUILT_IN_AXIOMS
from certify.kernel.numbers.algebraic import Number
from certify.kernel.sequences.values import number
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import bare, occurrences
from certify.kernel.terms.statement import KINDS
from certify.kernel.terms.term import Term, Terms
from certify.library.definitions import Entry, Glossary
from certify.proving.implicit_uses import resting
from certify.search.advice import with_counts
from certify.search.witnesses.premises import rewritten
from certify.syntax import (
    InputError,
    Module,
    bundled_index,
    bundled_names,
    load_bundled,
    parse_claim,
    parse_measured,
    parse_term,
)
from certify.syntax.printing.conventions import free

_NAME = r"[^\W\d]\w*'*"
_LABEL = re.compile(rf"(?:(?:{'|'.join(KINDS)})\s+)?([A-Za-z0-9_.]+)", re.IGNORECASE)
_AT_A_TUPLE = re.compile(r"(.*?)\s*\([-−\d,\s]*\)", re.DOTALL)


@dataclass(frozen=True)
class Definitions:
    """The definitions asked for, and then all that they use."""

    asked: Sequence[Entry]
    used: Sequence[Entry]


@dataclass(frozen=True)
class Statements:
    """Statements as they are written, which nothing here has checked."""

    selection: library.Selection
    used: Sequence[Entry]


@dataclass(frozen=True)
class Members:
    """The tuples of a set, each with its statistics; None where one has no value."""

    text: str
    statistics: Sequence[str]
    rows: dict[Entries, list[Fraction | None]]
    are_classes: bool  # each tuple is the least of its class


@dataclass(frozen=True)
class Value:
    """A number, the image of a tuple, or whether it has a property; or None, with the reason."""

    text: str
    value: Number | Entries | bool | None
    reason: str | None = None


Found = Definitions | Statements | Members | Value


def find(text: str, statistics: Sequence[str], scope: Sequence[Module]) -> Found:
    """What the text stands for. A name that is not in scope is sought in all the bundled files."""
    text = text.strip()
    scope = _widened(scope, " ".join([text, *statistics]))
    with limits.metered(limits.STEPS):
        found = _by_name(text, scope) or _expression(text, statistics, scope)
    if statistics and not isinstance(found, Members):
        cause = "statistics go with a set of one size, as in: show 'K(6)' w z"
        raise InputError("<expression>", 0, 0, cause)
    return found


def _widened(scope: Sequence[Module], text: str) -> list[Module]:
    """The scope, with the bundled files that define the other names of the text."""
    wider = list(scope)
    for name in re.findall(_NAME, text):
        if not any(name in module.definitions.meanings for module in wider):
            modules = map(load_bundled, bundled_names())
            wider += [module for module in modules if name in module.definitions.own]
    return wider


def _by_name(text: str, scope: Sequence[Module]) -> Definitions | Statements | None:
    own = [module for module in scope if not module.bundled]
    for modules in (own, scope):  # the user's files shadow the bundled ones
        if terms := [d.term for module in modules for d in module.definitions.all(text)]:
            return _definitions(terms, scope)
    if not (label := _LABEL.fullmatch(text)):
        return None
    name = label[1]
    if entries := [entry for module in own for entry in module.labels.all(name)]:
        selection = library.of_entries(entries)
    elif name != text or library.is_number(name) or name in _bundled_ids():
        selection = library.lookup(name)
    else:
        return None
    glossary = Glossary([*scope, *library.modules_of(selection)])
    return Statements(selection, glossary.behind(s.steps for s in selection.statements))


def _bundled_ids() -> set[str]:
    return {*BUILT_IN_AXIOMS, *(id for _, id, _ in bundled_index())}


def _definitions(terms: Sequence[Term], scope: Sequence[Module]) -> Definitions:
    glossary = Glossary(scope)
    asked = glossary.behind(terms, 1)
    return Definitions(asked, [entry for entry in glossary.behind(terms) if entry not in asked])


def _expression(text: str, statistics: Sequence[str], scope: Sequence[Module]) -> Found:
    """The text is read as each sort in turn. If none fits, the error is the one furthest on."""
    errors = []
    for sort in ("number", "set", "statistic", "family", "map", "property"):
        try:
            term = parse_term(text, sort, scope)
        except InputError as error:
            errors.append(error)
            continue
        if isinstance(term, lang.Set) and not free(term):
            return _members(text, term, statistics, scope)
        if sort == "number" and not free(term):
            return _number(text, parse_term(text, "number", scope), scope)
        if (found := _definitions([term], scope)).asked:
            return found
        cause = "this has no one value and names no definition; `certify values` lists values in c"
        raise InputError("<expression>", 0, 0, cause)
    if applied := _applied(text, scope):
        return applied
    raise max(errors, key=lambda error: (error.line, error.column))


def _applied(text: str, scope: Sequence[Module]) -> Value | None:
    """A map or a property at one tuple."""
    if not (parts := _AT_A_TUPLE.fullmatch(text)):
        return None
    with suppress(InputError):
        f, entries = bare(parse_term(parts[1], "map", scope)), _entries(text[parts.end(1) :])
        return _value(text, lambda: apply(f, entries))
    with suppress(InputError):
        test, entries = (
            bare(parse_term(parts[1], "property", scope)),
            _entries(text[parts.end(1) :]),
        )
        return _value(text, lambda: bool(measure(test, entries)))
    return None


def _entries(written: str) -> Entries:
    """Those of a tuple, which is read as the argument of a map."""
    statement = parse_claim(f"reverse{written} = ()", [])
    return tuple(occurrences(statement.steps, lang.Tuple)[0].entries)


def _number(text: str, term: lang.Number, scope: Sequence[Module]) -> Value:
    with resting(term, scope):
        return _value(text, lambda: number(with_counts(term, lenient=True), {}))


def _value(text: str, evaluate: Callable[[], Number | Entries | bool]) -> Value:
    try:
        return Value(text, evaluate())
    except Undefined as error:
        return Value(text, None, str(error))


def _members(text: str, term: lang.Set, names: Sequence[str], scope: Sequence[Module]) -> Members:
    measured = (parse_measured(name, text, scope) for name in names)
    totals = [lang.Total(statistic, term) for statistic, _, _ in measured]
    question = Terms(*totals, term)
    with resting(question, scope):
        *plain, over = rewritten(bare(question)).fields
    statistics, family = [total.statistic for total in plain], families.gather(over.family)
    tuples = families.members(family._replace(symmetries=()), rational(bare(term).size))
    rows: dict[Entries, list[Fraction | None]] = {}
    seen: set[Entries] = set()
    for entries in tuples:
        if entries not in seen:
            seen |= _class_of(entries, family.symmetries)
            rows[entries] = [_statistic(statistic, entries) for statistic in statistics]
    return Members(text, names, rows, bool(family.symmetries))


def _class_of(entries: Entries, generators: Sequence[lang.Map]) -> set[Entries]:
    reached = [entries]
    for member in reached:
        reached += {apply(generator, member) for generator in generators} - set(reached)
    return set(reached)


def _statistic(statistic: lang.Statistic, entries: Entries) -> Fraction | None:
    try:
        return Fraction(measure(statistic, entries))
    except Undefined:
        return None
