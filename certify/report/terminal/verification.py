"""What `verify` prints. It comes from the terms that the kernel checked, not from stored text.

A statement's kind and name, which the kernel restricts to single words, are shown as labels.
Titles, citations and the descriptions of errata are never shown.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from certify.report import outline
from certify.report.terminal import text
from certify.report.terminal.console import visible
from certify.report.verified import Outcome
from certify.syntax import Written

if TYPE_CHECKING:
    pass


def as_text(outcome: Outcome, paint: text.Paint = text.plain) -> Iterator[str]:
    results = [entry.result for entry in outcome.checked if entry.result]
    printer = outline.printer_for(results)  # so that a name has one meaning in all that follows
    if definitions := printer.definitions():
        yield paint("heading", "Definitions")
        yield from (f"  {line}" for definition in definitions for line in definition.split("\n"))
        yield ""
    for result in results:
        verdict = paint(result.verdict, result.verdict)
        yield f"{paint('heading', outline.name(result.statement))}: {verdict}"
        for claim in outline.claims(result, printer):
            yield from text.claim(claim, paint)
        yield from (f"  {sentence}" for sentence in outline.grounds(result, cited=False))
        yield ""
    rejected = [entry for entry in outcome.checked if not entry.result]
    for entry in rejected:
        # Without runs of spaces, with which a file's name could wrap to the start of a line.
        reason = " ".join(visible(f"{entry.path}: {entry.error}").split())
        yield f"{paint('rejected', 'rejected')}  {reason}"
    for statement in outcome.missing:
        reason = "no accepted certificate is of this statement as it now stands"
        name = outline.name(statement)
        if isinstance(statement, Written) and statement.file.lower().endswith(".tex"):
            name = f"{visible(statement.file)}:{statement.line}"
        yield f"{paint('missing', 'missing')}   {name}: {reason}"
    for statement, names in outcome.restated.items():
        bundled = f"the bundled {', '.join(names)}"
        yield f"{outline.name(statement)} matches, with {bundled} from an earlier release"
    if outcome.replayed:
        solver, obligations = outcome.replayed
        yield f"{solver} answered unsat to {outline.count(obligations, 'obligation')}"
    if outcome.demanded:
        matched = len(outcome.demanded) - len(outcome.missing)
        yield f"{matched} of {outline.count(len(outcome.demanded), 'demanded statement')} matched"
    if results:
        yield outline.summary(results)
    refused = f", {len(rejected)} rejected" if rejected else ""
    yield f"{outline.count(len(results), 'certificate')} accepted{refused}"
