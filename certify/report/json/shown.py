"""What `show` has looked up, as a JSON value."""

from __future__ import annotations

from collections.abc import Iterable

from certify.kernel.meaning.tuples import Entries
from certify.kernel.numbers.algebraic import Number
from certify.kernel.terms.statement import Statement
from certify.library.definitions import Entry
from certify.library.shown import Definitions, Found, Members, Statements, Value
from certify.proving.numerals import numeral
from certify.report import outline
from certify.report.json.statements import Json, omitted


def shown(found: Found) -> Json:
    match found:
        case Definitions(asked, used):
            return {"kind": "definition", "definitions": _entries([*asked, *used])}
        case Statements(selection, used):
            return {
                "kind": "statement",
                "statements": [_statement(statement) for statement in selection.statements],
                "omitted": omitted(selection),
                "definitions": _entries(used),
            }
        case Members(_, names, rows, are_classes):
            members = [
                {
                    "tuple": list(entries),
                    "statistics": dict(zip(names, map(_value, values), strict=True)),
                }
                for entries, values in rows.items()
            ]
            return {"kind": "set", "members": members, "classes": are_classes}
        case Value(_, value, reason):
            return {"kind": "value", "value": _value(value), "reason": reason}


def _value(value: Number | Entries | bool | None) -> object:
    if value is None or isinstance(value, bool):
        return value
    return list(value) if isinstance(value, tuple) else numeral(value)


def _entries(entries: Iterable[Entry]) -> list[Json]:
    return [
        {"name": e.name, "text": e.text, "comment": e.comment, "file": e.file, "line": e.line}
        for e in entries
    ]


def _statement(statement: Statement) -> Json:
    claims = outline.unchecked_claims(statement)
    return {
        "id": statement.id,
        "kind": statement.kind,
        "title": statement.title,
        "citation": statement.citation,
        "uses": [used.id for used in statement.uses],
        "claims": [{"text": claim.text, "role": claim.role} for claim in claims],
    }
