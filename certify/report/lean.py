"""What Lean has checked: as data, on the terminal, and as a record that a report can read."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from certify import outputs
from certify.certificates.certificate import digest
from certify.lean import RECORD
from certify.proving.results import StatementResult

if TYPE_CHECKING:
    from certify.lean.export import Exported
    from certify.library import Selection

Summary = dict[str, Any]
_OUTCOMES = ("checked", "written", "not_exported", "rejected")


def summary(
    selection: Selection, claims: Sequence[Exported], faults: Mapping[str, str | None] | None
) -> Summary:
    """`faults` is None if Lean has not been run."""
    found: Summary = {outcome: [] for outcome in _OUTCOMES}
    digests = {statement: digest(statement) for statement in selection.statements}
    for place, own in enumerate(claims):
        entry: Summary = {"id": own.statement.id, "kind": own.statement.kind, "place": place}
        entry |= {"role": own.role, "text": own.text, "digest": digests[own.statement]}
        if own.theorem is None:
            found["not_exported"].append(entry | {"reason": own.reason})
            continue
        entry |= {"theorem": own.theorem, "hypotheses": [axiom.id for axiom in own.hypotheses]}
        if faults is None:
            found["written"].append(entry)
        elif faults[own.theorem] is None:
            found["checked"].append(entry)
        else:
            found["rejected"].append(entry | {"reason": faults[own.theorem]})
    found["assumed"] = [own.id for own in selection.statements if own.citation is not None]
    found["omitted"] = [own.id for own in selection.omitted]
    return found


def _claims(count: int) -> str:
    return f"{count} claim{'s' * (count != 1)}"


def to_read(found: Summary) -> str:
    language, definitions, statements = found["lines_to_read"].values()
    return (
        f"{language + definitions + statements} lines: {language} in Certify/Language, "
        f"{definitions} in Export/Definitions.lean and {statements} in Export/Statements.lean"
    )


def lines(found: Summary, verbose: bool) -> Iterator[str]:
    done = "checked" if found["lean"] else "written"
    by_statement: dict[str, list[tuple[str, Summary]]] = defaultdict(list)
    every = [(outcome, entry) for outcome in _OUTCOMES for entry in found[outcome]]
    for outcome, entry in sorted(every, key=lambda pair: pair[1]["place"]):
        by_statement[entry["digest"]].append((outcome, entry))
    for entries in by_statement.values():
        good = [entry for outcome, entry in entries if outcome == done]
        assumed = ", ".join(dict.fromkeys(name for entry in good for name in entry["hypotheses"]))
        heading = f"{entries[0][1]['kind'].capitalize()} {entries[0][1]['id']}"
        given = f", with hypotheses from {assumed}" if assumed else ""
        yield f"{heading}: {len(good)} of {_claims(len(entries))} {done}{given}"
        for outcome, entry in entries:
            if verbose or outcome != done:
                yield f"  {outcome.replace('_', ' ')}: {entry['text']}"
                yield f"    {entry.get('reason') or 'theorem ' + entry['theorem']}"
    for key, what in ("assumed", "Axioms"), ("omitted", "Outside the scope"):
        if found[key]:
            yield f"{what}, with nothing to check: {', '.join(found[key])}"
    share = f"{len(found[done])} of {_claims(len(every))}"
    if found["lean"]:
        yield f"Lean {found['lean']} has checked {share}, in {found['folder']}."
    else:
        yield f"Wrote {share} to {found['folder']}. Lean has not checked them."
    yield f"A referee reads {to_read(found)}."


def keep(found: Summary, folder: Path) -> None:
    outputs.write_file(folder / RECORD, f"{json.dumps(found, indent=1)}\n".encode(), ".json")


def kept(folder: Path) -> Summary | None:
    """None if the folder has no record, or a damaged one."""
    try:
        found: Summary = json.loads((folder / RECORD).read_text(encoding="utf-8"))
        fields = [found["lean"], to_read(found)]
        fields += [entry["digest"] for entry in found["checked"]]
        failed = found["not_exported"] + found["rejected"]
        fields += [entry[key] for entry in failed for key in ("digest", "reason")]
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None
    return found if all(type(field) is str for field in fields) else None


def outcomes(record: Summary, result: StatementResult) -> list[Summary]:
    """An entry for each claim of the statement as it is now. Unless checked, it has a reason."""
    own = digest(result.statement)
    entries = (*record["checked"], *record["not_exported"], *record["rejected"])
    found = [entry for entry in entries if entry["digest"] == own]
    absent = [{"reason": "the statement was not in that run, or has changed since"}]
    return found if len(found) == len(result.claims) else absent * len(result.claims)
