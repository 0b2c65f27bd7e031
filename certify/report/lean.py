"""What Lean has checked: as data, on the terminal, and as a record that a report can read."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from certify import outputs
from certify.certificates.certificate import digest
from certify.kernel.terms.statement import Statement
from certify.lean import RECORD
from certify.proving.results import StatementResult

if TYPE_CHECKING:
    from certify.lean.export import Exported
    from certify.library import Selection
    from certify.manuscript.deciding import Checked

Summary = dict[str, Any]
_OUTCOMES = ("checked", "written", "not_exported", "rejected")


@dataclass
class Formulas:
    """Those of manuscripts. A formula that is printed twice is exported once."""

    results: list[StatementResult] = field(default_factory=list)
    sources: dict[Statement, str] = field(default_factory=dict)  # file, line and LaTeX
    unread: list[Summary] = field(default_factory=list)
    undecided: list[Summary] = field(default_factory=list)  # read, but with no range to state

    @classmethod
    def of(cls, manuscripts: Sequence[Checked]) -> Formulas:
        formulas = cls()
        for formula, verdict in (pair for checked in manuscripts for pair in checked):
            place = formula.place
            if verdict.result and verdict.result.statement not in formulas.sources:
                formulas.results.append(verdict.result)
                source = f"{place.file}:{place.line}: {' '.join(place.tex.split())}"
                formulas.sources[verdict.result.statement] = source
            elif not verdict.result and verdict.status != "definition":
                entry = {"file": place.file, "line": place.line, "reason": verdict.reason}
                (formulas.unread if verdict.status == "unread" else formulas.undecided).append(
                    entry
                )
        return formulas


def summary(
    selection: Selection,
    claims: Sequence[Exported],
    faults: Mapping[str, str | None] | None,
    formulas: Formulas,
) -> Summary:
    """`faults` is None if Lean has not been run."""
    record: Summary = {outcome: [] for outcome in _OUTCOMES}
    digests = {statement: digest(statement) for statement in {claim.statement for claim in claims}}
    for place, claim in enumerate(claims):
        statement = claim.statement
        entry: Summary = {"id": statement.id, "kind": statement.kind, "place": place}
        entry |= {"role": claim.role, "text": claim.text, "digest": digests[statement]}
        if statement in formulas.sources:
            entry["source"] = formulas.sources[statement]
        if claim.theorem is None:
            record["not_exported"].append(entry | {"reason": claim.reason})
            continue
        entry |= {"theorem": claim.theorem, "hypotheses": [axiom.id for axiom in claim.hypotheses]}
        if faults is None:
            record["written"].append(entry)
        elif faults[claim.theorem] is None:
            record["checked"].append(entry)
        else:
            record["rejected"].append(entry | {"reason": faults[claim.theorem]})
    record["assumed"] = [axiom.id for axiom in selection.statements if axiom.citation is not None]
    record["omitted"] = [omitted.id for omitted in selection.omitted]
    return record | {"unread": formulas.unread, "undecided": formulas.undecided}


def _claims(count: int) -> str:
    return f"{count} claim{'s' * (count != 1)}"


def to_read(record: Summary) -> str:
    language, definitions, statements = record["lines_to_read"].values()
    return (
        f"{language + definitions + statements} lines: {language} in Certify/Language, "
        f"{definitions} in Export/Definitions.lean and {statements} in Export/Statements.lean"
    )


def lines(record: Summary, verbose: bool) -> Iterator[str]:
    done = "checked" if record["lean"] else "written"
    by_statement: dict[str, list[tuple[str, Summary]]] = defaultdict(list)
    every = [(outcome, entry) for outcome in _OUTCOMES for entry in record[outcome]]
    for outcome, entry in sorted(every, key=lambda pair: pair[1]["place"]):
        by_statement[entry["digest"]].append((outcome, entry))
    for entries in by_statement.values():
        good = [entry for outcome, entry in entries if outcome == done]
        assumed = ", ".join(dict.fromkeys(name for entry in good for name in entry["hypotheses"]))
        first = entries[0][1]
        if "source" in first and len(good) == len(entries) and not verbose:
            continue
        heading = first.get("source") or f"{first['kind'].capitalize()} {first['id']}"
        given = f", with hypotheses from {assumed}" if assumed else ""
        yield f"{heading}: {len(good)} of {_claims(len(entries))} {done}{given}"
        for outcome, entry in entries:
            if verbose or outcome != done:
                yield f"  {outcome.replace('_', ' ')}: {entry['text']}"
                yield f"    {entry.get('reason') or 'theorem ' + entry['theorem']}"
    for key, what in ("assumed", "Axioms"), ("omitted", "Outside the scope"):
        if record[key]:
            yield f"{what}, with nothing to check: {', '.join(record[key])}"
    for entry in record["undecided"] + record["unread"] * verbose:
        yield f"{entry['file']}:{entry['line']}: not exported: {entry['reason']}"
    if unread := len(record["unread"]):
        yield f"Unread, and so not in the export: {unread} formula{'s' * (unread != 1)}"
    share = f"{len(record[done])} of {_claims(len(every))}"
    if record["lean"]:
        yield f"Lean {record['lean']} has checked {share}, in {record['folder']}."
    else:
        yield f"Wrote {share} to {record['folder']}. Lean has not checked them."
    yield f"A referee reads {to_read(record)}."


def keep(record: Summary, folder: Path) -> None:
    outputs.write_file(folder / RECORD, f"{json.dumps(record, indent=1)}\n".encode(), ".json")


def kept(folder: Path) -> Summary | None:
    """None if the folder has no record, or a damaged one."""
    try:
        record: Summary = json.loads((folder / RECORD).read_text(encoding="utf-8"))
        fields = [record["lean"], to_read(record)]
        fields += [entry["digest"] for entry in record["checked"]]
        failed = record["not_exported"] + record["rejected"]
        fields += [entry[key] for entry in failed for key in ("digest", "reason")]
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None
    return record if all(type(field) is str for field in fields) else None


def outcomes(record: Summary, result: StatementResult) -> list[Summary]:
    """An entry for each claim of the statement as it is now. Unless checked, it has a reason."""
    current = digest(result.statement)
    entries = (*record["checked"], *record["not_exported"], *record["rejected"])
    matching = [entry for entry in entries if entry["digest"] == current]
    absent = [{"reason": "the statement was not in that run, or has changed since"}]
    return matching if len(matching) == len(result.claims) else absent * len(result.claims)
