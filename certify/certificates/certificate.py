"""Certificates: a statement and its witnesses as JSON. docs/reference has the format."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from hashlib import sha256
from typing import Any

from certify.kernel import limits
from certify.kernel.check import Theorem, conclude
from certify.kernel.limits import Rejected
from certify.kernel.terms import lang
from certify.kernel.terms.schema import from_parts
from certify.kernel.terms.statement import Statement
from certify.kernel.terms.term import Term
from certify.search.replay import prove, refute

FORMAT = 2
Document = dict[str, Any]
_STATED = ("statement", "definitions", "uses")
_PRESENT = {"format", *_STATED, "axioms", "witnesses", "algebra", "tools", "checksum"}
_KEYS = {"1": _PRESENT | {"obligations"}, "2": _PRESENT}  # by the JSON of the format
_DIGITS_TO_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)


def _json(data: Any) -> str:
    return json.dumps(data, sort_keys=True, separators=(",", ":"))


def _hash(document: Document, keys: Sequence[str]) -> str:
    return sha256(_json({key: document[key] for key in keys}).encode()).hexdigest()


def checksum(document: Document) -> str:
    """Shows up accidental damage. Anyone can recompute it, so nothing is trusted because of it."""
    return _hash(document, sorted(document.keys() - {"checksum"}))


@cache
def _stated(statement: Statement) -> Document:
    """The statement as JSON. Each definition is written once, and is referred to by its place."""
    definitions: list[Any] = []

    @cache
    def encoded(term: Any) -> Any:
        if not isinstance(term, lang.Def):
            return [encoded(part) if isinstance(part, Term) else part for part in term]
        definitions.append({"name": term.name, "body": encoded(term.body)})
        return {"def": len(definitions) - 1}

    labels = {key: getattr(statement, key) for key in ("kind", "id", "title", "citation")}
    return {
        "statement": {**labels, "steps": encoded(statement.steps)},
        "definitions": definitions,
        "uses": [{"id": used.id, "digest": digest(used)} for used in statement.uses],
    }


def _described(statement: Statement) -> Document:
    return {**_stated(statement), "axioms": [axiom.id for axiom in statement.axioms()]}


@cache
def digest(statement: Statement) -> str:
    """Identifies a statement, with its definitions and all that it uses."""
    return _hash(_stated(statement), _STATED)


def stated_digest(document: Document) -> str:
    """The digest of the statement that a document holds, if it is accepted."""
    return _hash(document, _STATED)


def write(
    statement: Statement,
    witnesses: Sequence[Any],
    algebra: Sequence[str],
    tools: Mapping[str, str],
) -> bytes:
    """A certificate, with one key to a line. The same arguments give the same bytes."""
    document = {"format": FORMAT, **_described(statement), "witnesses": witnesses}
    document |= {"algebra": algebra, "tools": tools}
    document["checksum"] = checksum(document)
    lines = ",\n".join(f"{_json(key)}: {_json(item)}" for key, item in document.items())
    content = f"{{\n{lines}\n}}\n".encode()
    limits.within(len(content), limits.FILE_BYTES, "bytes in a certificate")
    return content


def _no_float(text: str) -> None:
    raise ValueError(f"{text[:20]} is not an integer")


def _integer(text: str) -> int:
    limits.within(len(text), limits.DIGITS + 1, "digits in an integer")
    return int(text)


def _object(pairs: list[tuple[str, Any]]) -> Document:
    if len(dict(pairs)) < len(pairs):
        raise ValueError("a key is repeated")
    return dict(pairs)


def read(content: bytes) -> Document:
    """The JSON of a certificate of a known format that has not been damaged."""
    limits.within(len(content), limits.FILE_BYTES, "bytes in a certificate")
    hooks: dict[str, Any] = {"parse_float": _no_float, "parse_constant": _no_float}
    if b"0" * limits.DIGITS in content.translate(_DIGITS_TO_ZEROS, b"\0"):  # the hook is slow
        hooks["parse_int"] = _integer
    try:
        document = json.loads(content, object_pairs_hook=_object, **hooks)
        if type(document) is not dict or "format" not in document:
            raise Rejected("not a certificate: it has no format version")
        if (keys := _KEYS.get(_json(document["format"]))) is None:
            raise Rejected(f"this release reads only certificates of formats 1 and {FORMAT}")
        if document.keys() != keys:
            raise Rejected(
                f"missing or unknown keys: {_json(sorted(document.keys() ^ keys))[:200]}"
            )
        if document["checksum"] != checksum(document):
            raise Rejected("the checksum does not match: the file has been changed")
    except (ValueError, RecursionError) as error:
        raise Rejected(f"not a certificate: {error}") from None
    records = [document.get("obligations", []), document["algebra"]]
    records.append([*document["tools"].values()] if type(document["tools"]) is dict else None)
    if not all(type(texts) is list and all(type(t) is str for t in texts) for texts in records):
        raise Rejected("the obligations, the algebra and the tools have to be text")
    return document


def statement_of(document: Document, find: Callable[[str, str], Statement]) -> Statement:
    """The statement that a document holds; `find` gives a used one from its name and digest.

    It is accepted only if writing it again gives the same JSON, so nothing in it is passed over.
    """
    definitions: list[Term] = []

    symbols = 0

    def decoded(data: Any) -> Any:
        nonlocal symbols
        if type(data) is not list:
            return definitions[data["def"]] if type(data) is dict else data
        symbols += 1 + len(data)
        limits.within(symbols, 3 * limits.NODES, "symbols in a statement")
        return from_parts(*[part if type(part) in (str, int) else decoded(part) for part in data])

    try:
        for definition in document["definitions"]:
            definitions.append(lang.Def(definition["name"], decoded(definition["body"])))
        own = document["statement"]
        uses = tuple(find(str(used["id"]), str(used["digest"])) for used in document["uses"])
        steps = decoded(own["steps"])
        statement = Statement(own["kind"], own["id"], own["title"], own["citation"], uses, steps)
    except (LookupError, TypeError, RecursionError):
        raise Rejected("the statement or a definition is malformed") from None
    statement.validate()
    if digest(statement) != stated_digest(document):
        key = next(key for key in _STATED if _json(document[key]) != _json(_stated(statement)[key]))
        raise Rejected(f"the entry '{key}' is not that of the statement")
    if _json(document["axioms"]) != _json(_described(statement)["axioms"]):
        raise Rejected("the entry 'axioms' is not that of the statement")
    return statement


class Recorded:
    """An adviser that gives the stored answers, in order."""

    def __init__(self, answers: Any) -> None:
        if type(answers) is not list:
            raise Rejected("a witness is malformed")
        self.waiting = answers[::-1]

    def __call__(self, kind: str, subject: object) -> Any:
        if kind == "translate" and self.waiting[-1:] != [{kind: True}]:
            return False  # only a yes is stored
        answer = self.waiting.pop() if self.waiting else None
        if type(answer) is not dict or list(answer) != [kind]:
            raise Rejected(f"a witness of the kind '{kind}' is missing")
        return answer[kind]


@limits.metered(limits.STATEMENT_STEPS)
def check(document: Document, statement: Statement) -> Theorem:
    """Prove the statement from the document's witnesses, all of which have to be needed."""
    if document["format"] == 1:
        from certify.certificates.format1 import check_afresh

        return check_afresh(statement)
    claims = [] if statement.citation is not None else list(statement.claims())
    if type(document["witnesses"]) is not list or len(document["witnesses"]) != len(claims):
        raise Rejected("each claim needs a list of witnesses")
    checked, given = [], statement.premises()
    for (role, claim), answers in zip(claims, document["witnesses"], strict=True):
        adviser = Recorded(answers)
        decide = prove if role in ("prove", "corrected") else refute
        checked.append(decide(claim, adviser, given))
        if adviser.waiting:
            raise Rejected("a witness is left over")
    return conclude(statement, checked)
