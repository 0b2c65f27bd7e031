"""The short form of a run, which is what the commands print unless `--verbose` is given.

Verdicts, tables, errata, warnings, failures and the user's own claims are always there. Bundled
claims and definitions are added for as long as the whole fits on a screen.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from shlex import quote
from textwrap import wrap

from certify.library import Selection, order
from certify.library.definitions import Glossary
from certify.proving.results import StatementResult
from certify.report import outline
from certify.report.terminal import legend, tables, text
from certify.report.terminal.console import visible
from certify.report.terminal.folding import WIDTH
from certify.report.terminal.text import Paint, plain
from certify.syntax import Written
from certify.syntax.text.catalog import bundled_paths

LINES = 40
_FOOTER = 3  # the summary, the certificates written, and what to type next


@dataclass(frozen=True)
class Screen:
    """The lines down to the summary, and what they leave out."""

    lines: list[str]
    hidden: int  # claims
    undefined: list[str]  # the names in them that they do not define

    def advice(self, certificates: Path | None) -> list[str]:
        """A line on what to type next, if there is more to see or certificates to recheck."""
        steps = ["--verbose for every claim"] * bool(self.hidden)
        steps += [f"`certify show {quote(name)}` for a name" for name in self.undefined[:1]]
        if certificates:
            steps.append(f"`certify verify {quote(str(certificates))}`")
        return [f"Next: {'; '.join(steps)}"] if steps else []


def run(
    selection: Selection,
    results: Sequence[StatementResult],
    glossary: Glossary | None,
    paint: Paint = plain,
) -> Screen:
    """The fullest screen that fits, or else the least. Without a glossary it defines nothing."""
    draft = _Draft(selection, results, glossary, paint)
    most = max((len(result.claims) for result in draft.asked), default=0)
    amounts = [(1, 0), *((claims, 1) for claims in range(1, most + 1))]
    amounts += ((most, depth) for depth in range(2, LINES))
    best = draft.screen(0, 0)
    for claims, depth in amounts:
        screen = draft.screen(claims, depth)
        if len(screen.lines) > LINES - _FOOTER or (depth > 1 and screen == best):
            break
        best = screen
    return best


class _Draft:
    def __init__(
        self,
        selection: Selection,
        results: Sequence[StatementResult],
        glossary: Glossary | None,
        paint: Paint,
    ) -> None:
        self.selection, self.glossary, self.paint = selection, glossary, paint
        self.asked, self.supporting = selection.requested(results), selection.supporting(results)
        self.claims = {result.statement: outline.claims(result) for result in self.asked}
        self.in_full = {r.statement for r in self.asked if outline.fails(r) or not _is_bundled(r)}
        # Each claim is worded once, however many screens are tried.
        self.tables = {
            group[0]: group
            for claims in self.claims.values()
            for group in tables.grouped(filter(_is_plain, claims))
        }
        self.lines = cache(self._lines)

    def screen(self, claims: int, depth: int) -> Screen:
        """With so many claims of each statement, and definitions so many steps back from them."""
        blocks = [list(self.selection.notes)]
        shown: list[outline.Claim] = []
        hidden = 0
        for result in self.asked:
            own = self.claims[result.statement]
            chosen = own if result.statement in self.in_full else _chosen(own, claims)
            left_out = sum(c.role != "printed" for c in set(own) - set(chosen))
            blocks.append(list(self.statement(result, chosen, left_out)))
            shown += chosen
            hidden += left_out
        definitions, undefined = self.legend(shown, depth)
        blocks.append(definitions)
        blocks += (list(text.statement(r, self.paint)) for r in self.supporting if outline.fails(r))
        blocks += ([text.omitted(entry, self.paint)] for entry in self.selection.omitted)
        blocks.append(self.rests_on())
        return Screen(list(_spaced(blocks)), hidden, undefined)

    def statement(
        self, result: StatementResult, chosen: list[outline.Claim], left_out: int
    ) -> Iterator[str]:
        if outline.fails(result):
            yield from text.statement(result, self.paint)
            return
        more = f" ({outline.count(left_out, 'claim')} not shown)" * bool(left_out)
        yield text.heading(result, self.paint) + more
        yield from self.body(self.claims[result.statement], chosen)
        for sentence in outline.grounds(result):
            yield from _wrapped(sentence, "  ")

    def body(self, claims: list[outline.Claim], chosen: list[outline.Claim]) -> Iterator[str]:
        step = None
        for claim in claims:
            if claim.role == "printed" and claim.step != step:
                yield from _erratum(claim)
            step = claim.step
            if claim in chosen:
                yield from self.lines(claim)

    def _lines(self, claim: outline.Claim) -> list[str]:
        """The first table of a group has the rows of them all."""
        if not (claim.is_table and _is_plain(claim)):
            return list(text.claim(claim, self.paint))
        if claim not in self.tables:
            return []
        caption = f"  {text.label(claim.verdict, self.paint)} {tables.caption(claim)}"
        return [caption, *(text.MARGIN + line for line in tables.rows(self.tables[claim]))]

    def legend(self, shown: list[outline.Claim], depth: int) -> tuple[list[str], list[str]]:
        """The lines that explain the claims, and the names that they leave unexplained."""
        if self.glossary is None:
            return [], []
        terms = [claim.result.claim for claim in shown]
        entries = self.glossary.behind(terms, depth)
        undefined = [e.name for e in self.glossary.behind(terms, depth + 1) if e not in entries]
        return (legend.lines(entries, terms, self.paint) if depth else []), undefined

    def rests_on(self) -> list[str]:
        if not self.supporting:
            return []
        sentence = f"Rests on {outline.count(len(self.supporting), 'other statement')}"
        corrected = [r.statement.id for r in self.supporting if r.verdict == "corrected"]
        corrected.sort(key=order)
        if corrected:
            sentence += f", with errata in {', '.join(corrected)}"
        return _wrapped(f"{sentence}.", "")


def _is_bundled(result: StatementResult) -> bool:
    statement = result.statement
    file = Path(statement.file).resolve() if isinstance(statement, Written) else None
    return file in bundled_paths().values()


def _chosen(claims: list[outline.Claim], number: int) -> list[outline.Claim]:
    """The tables, which count as one claim; any claim with a warning; and the first others."""
    standing = [claim for claim in claims if claim.role != "printed"]
    always = [claim for claim in standing if claim.is_table or _has_warning(claim)]
    others = [claim for claim in standing if claim not in always]
    others = others[: max(number - bool(always), 0)]
    return [claim for claim in standing if claim in always or claim in others]


def _has_warning(claim: outline.Claim) -> bool:
    return bool(claim.warnings) or any(part.verdict == "vacuous" for part in claim.result.parts)


def _is_plain(claim: outline.Claim) -> bool:
    """Whether the claim is asserted, and there is nothing to remark on."""
    return claim.role in ("prove", "corrected") and not _has_warning(claim)


def _erratum(printed: outline.Claim) -> Iterator[str]:
    yield f"  erratum: {visible(printed.where or '')}"
    if example := printed.counterexample:
        yield f"    as printed it fails: {visible(example)}"


def _wrapped(sentence: str, margin: str) -> list[str]:
    return wrap(visible(sentence), WIDTH, initial_indent=margin, subsequent_indent=f"{margin}  ")


def _spaced(blocks: list[list[str]]) -> Iterator[str]:
    """A blank line after each block, except between single lines."""
    blocks = [block for block in blocks if block]
    for block, following in zip(blocks, [*blocks[1:], []], strict=False):
        yield from block
        if len(block) > 1 or len(following) != 1:
            yield ""
