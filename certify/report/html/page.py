"""The report for a referee: one HTML file, with no script and nothing fetched."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files
from typing import TYPE_CHECKING

from certify.kernel.terms import lang
from certify.kernel.terms.statement import Statement, in_order
from certify.library.papers import cited
from certify.proving.failed_premises import standing_premises
from certify.proving.results import StatementResult
from certify.report import lean, outline
from certify.report.formulas import rewriting, typeset
from certify.report.html import graph, histogram, manuscripts, mathml, plot, series
from certify.report.html.claims import badge, claim_row, escaped
from certify.report.terminal.manuscripts import summary
from certify.search.distributions import Counts
from certify.search.witnesses.premises import assuming
from certify.syntax.printing import Printer
from certify.version import __version__

if TYPE_CHECKING:
    from certify.library import Selection
    from certify.manuscript.deciding import Checked

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_MEANINGS = {
    "proved": "for every size in its range, every length and every entry",
    "corrected": "the printed form has a counterexample, and a replacement is proved",
    "assumed": "an axiom, cited and not checked",
    "refuted": "false as stated",
    "unknown": "neither proved nor refuted",
    "definition": "it introduces a name, and is not compared",
    "unread": "it could not be read for certain, and is not checked",
}
_NOTATION = (
    "A subscript keeps the tuples that end with that pattern (for palindromes, within the right"
    " half), or in braces those that are the pattern as a whole. An entry with a bar is any entry"
    " at least that large, an exponent in square brackets is the length of a run, and ∗ is any"
    " entry. Under each statement are the definitions that it uses, and its claims in the proof"
    " language."
)
_NO_LEAN = (
    "This page rests on the kernel of certify, and has no record of a check by Lean."
    " <code>certify lean</code> states the claims as Lean theorems, has Lean check them, and counts"
    " the lines that a referee must then read. <code>--lean DIR</code> puts the outcome here."
)


def page(
    selection: Selection,
    results: Sequence[StatementResult],
    subject: str,
    record: lean.Summary | None = None,
    checked: Sequence[Checked] = (),
) -> str:
    """The whole report. `subject` says whose statements these are; `record` is Lean's outcome."""
    return "\n".join(_Report(selection, results, checked).page(subject, record)) + "\n"


class _Report:
    def __init__(
        self, selection: Selection, results: Sequence[StatementResult], checked: Sequence[Checked]
    ) -> None:
        self.selection, self.results, self.manuscripts = selection, results, checked
        self.ordered = selection.requested(results) + selection.supporting(results)
        self.verdicts = {result.statement: result.verdict for result in results}
        self.anchors = {r.statement: f"s{n}-{r.statement.id}" for n, r in enumerate(self.ordered)}
        self.printers = {result.statement: outline.printer_for([result]) for result in results}

    def page(self, subject: str, record: lean.Summary | None) -> Iterator[str]:
        assumed = [result for result in self.ordered if result.verdict == "assumed"]
        checked = [result for result in self.ordered if result.verdict != "assumed"]
        notation = [f'<p class="aside">{_NOTATION}</p>'] * bool(checked)
        sections = {
            "Manuscript": list(manuscripts.section(self.manuscripts, self.links)),
            "Dependencies": list(self.dependencies()),
            "Plots": [figure for result in self.ordered for figure in self.plots(result)],
            "Errata": list(self.errata()),
            "Statements": [*notation, *map(self.statement, checked)],
            "Axioms": [self.statement(result) for result in assumed],
            "Lean": list(self.in_lean(checked, record)),
            "Outside the scope": list(self.omitted()),
        }
        ids = {title: title.split()[0].lower() for title, parts in sections.items() if parts}
        style = files("certify.report.html").joinpath("report.css").read_text(encoding="utf-8")
        yield '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        yield f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
        papers = cited(self.selection.statements)
        yield f"<title>Proof report: {escaped('; '.join(papers) or subject)}</title>"
        yield f"<style>\n{style}</style></head><body><header><h1>Proof report</h1>"
        for paper, reference in papers.items():
            yield f'<p class="paper">on <cite>{escaped(paper)}</cite>'
            yield f" ({escaped(reference)})</p>" if reference else "</p>"
        yield f"<p>{escaped(subject)}, checked by certify {__version__}. "
        counts = [summary(each) for each in self.manuscripts]
        if self.results or not counts:
            counts.append(outline.summary(self.results, len(self.selection.omitted)))
        yield f"<strong>{escaped('; '.join(counts))}.</strong></p>"
        verdicts = {*self.verdicts.values()}
        verdicts.update(verdict.status for each in self.manuscripts for verdict in each.verdicts)
        yield '<dl class="legend">'
        for verdict, meaning in _MEANINGS.items():
            if verdict in verdicts:
                yield f"<dt>{badge(verdict)}</dt><dd>{meaning}</dd>"
        yield "</dl></header><nav>"
        yield from (f'<a href="#{id}">{title}</a>' for title, id in ids.items())
        yield "</nav><main>"
        for title, id in ids.items():
            yield from (f'<section id="{id}"><h2>{title}</h2>', *sections[title], "</section>")
        yield "</main></body></html>"

    def links(self, statements: Iterable[Statement]) -> str:
        return " ".join(
            f'<a class="badge {self.verdicts[s]}" href="#{self.anchors[s]}"'
            f' title="{escaped(s.title)}">{graph.MARKS[self.verdicts[s]]} {escaped(s.id)}</a>'
            for s in statements
        )

    def in_lean(
        self, results: Sequence[StatementResult], record: lean.Summary | None
    ) -> Iterator[str]:
        if not results or record is None:
            yield from [f"<p>{_NO_LEAN}</p>"] * bool(results)
            return
        found = {result.statement: lean.outcomes(record, result) for result in results}
        every = [entry for entries in found.values() for entry in entries]
        share = f"{sum('reason' not in entry for entry in every)} of the {len(every)} claims"
        yield f"<p>Lean {escaped(record['lean'])} has checked <strong>{share}</strong> above, with"
        yield " no axiom but its usual three: what is assumed stands in each theorem as a"
        yield f" hypothesis. A referee reads {escaped(lean.to_read(record))}.</p>"
        whole = [s for s, entries in found.items() if all("reason" not in own for own in entries)]
        if whole:
            yield f'<p class="links">Checked in full: {self.links(whole)}</p>'
        for statement, entries in found.items():
            if reasons := Counter(entry["reason"] for entry in entries if "reason" in entry):
                left = "; ".join(
                    f"{count} because {escaped(why)}" for why, count in reasons.items()
                )
                yield f'<p class="links">{self.links([statement])}'
                yield f" {len(entries) - reasons.total()} of {len(entries)} checked."
                yield f" Not checked: {left}.</p>"

    def dependencies(self) -> Iterator[str]:
        if whole := graph.svg(self.results, self.anchors):
            yield '<p class="aside">An arrow leads from a statement to one that uses it. Arrows'
            yield " that others imply are left out. Each box links to its statement.</p>"
            main = graph.main_theorems(self.results)
            behind = set(in_order(main))
            part = [result for result in self.results if result.statement in behind]
            if (picture := graph.svg(part, self.anchors)) not in ("", whole):
                yield f'<p class="links">All that {self.links(main)} rest{"s" * (len(main) == 1)}'
                yield f' on:</p><div class="scroll">{picture}</div>'
                yield "<details><summary>The graph of all the statements</summary>"
                whole = graph.svg(self.results, self.anchors, marker="head-of-all")
                yield f'<div class="scroll">{whole}</div></details>'
            else:
                yield f'<div class="scroll">{whole}</div>'
        used = {used for statement in self.anchors for used in statement.uses}
        alone = [s for s in self.anchors if not s.uses and s not in used]
        if alone:
            yield f'<p class="links">With no arrow in or out: {self.links(alone)}</p>'

    def heading(self, result: StatementResult, words: str) -> str:
        """For an article about a statement that is set out elsewhere."""
        statement = result.statement
        link = f'<a href="#{self.anchors[statement]}">{escaped(outline.name(statement))}</a>'
        return f"<h3>{link} <span>{escaped(words)}</span> {badge(result.verdict)}</h3>"

    def errata(self) -> Iterator[str]:
        found = [e for r in self.ordered for e in outline.errata([r], self.printers[r.statement])]
        yield from (f'<p class="aside">{escaped(line)}</p>' for line in outline.editions(found))
        for kind, group in outline.by_kind(found).items():
            for erratum in group:
                printer = self.printers[erratum.result.statement]
                claims = "".join(
                    claim_row(c, printer) for c in (*erratum.printed, *erratum.corrected)
                )
                heading = self.heading(erratum.result, erratum.where + f" ({kind})" * bool(kind))
                yield f'<article class="{erratum.verdict}">{heading}{claims}</article>'

    def plots(self, result: StatementResult) -> Iterator[str]:
        printer = self.printers[result.statement]
        with assuming(standing_premises(result.statement, self.ordered)):
            curves = series.of_claims(outline.claims(result, printer))
            counted = list(series.histograms(outline.claims(result, printer)))
        if panels := "".join(
            [*_panels(curves, printer), *(_histogram(*own, printer) for own in counted)]
        ):
            heading = self.heading(result, result.statement.title)
            yield f'<article class="{result.verdict}">{heading}'
            yield f'<div class="panels">{panels}</div></article>'

    def statement(self, result: StatementResult) -> str:
        statement, printer = result.statement, self.printers[result.statement]
        claims = outline.claims(result, printer)
        parts = [
            f'<article class="{result.verdict}" id="{self.anchors[statement]}">',
            f"<h3>{escaped(outline.name(statement))} <span>{escaped(statement.title)}</span>",
            f" {badge(result.verdict)}</h3>",
        ]
        step = None
        for claim in claims:
            if claim.where is not None and claim.step != step:
                parts.append(f"<h4>Erratum: {escaped(claim.where)}</h4>")
            step = claim.step
            parts.append(claim_row(claim, printer))
        if statement.citation is not None:
            parts.append(f"<p>Assumed, not checked. Cited from: {escaped(statement.citation)}</p>")
        if result.reason:
            parts.append(f"<p>{escaped(result.reason)}</p>")
        inherited = [axiom for axiom in result.axioms if axiom is not statement]
        for lead, others in (("Uses", statement.uses), ("Assumes", inherited)):
            if others:
                parts.append(f'<p class="links">{lead} {self.links(others)}</p>')
        if words := outline.use_of_axioms(result):
            parts.append(f'<p class="links">{escaped(words[0].upper() + words[1:])}</p>')
        if claims:
            used = printer.definitions()
            written = [outline.PREFIXES[claim.role] + claim.text for claim in claims]
            lines = "\n".join(used).splitlines() + [""] * bool(used) + written
            source = "\n".join(map(escaped, lines))
            parts.append(f"<details><summary>Definitions and claims</summary><pre>{source}</pre>")
            parts.append("</details>")
        return "".join([*parts, "</article>"])

    def omitted(self) -> Iterator[str]:
        for entry in self.selection.omitted:
            yield f"<article><h3>{escaped(outline.name(entry))} <span>{escaped(entry.title)}</span>"
            yield f"</h3><p>Not checked: {escaped(entry.reason)}</p></article>"


def _panels(curves: series.Curves, printer: Printer) -> Iterator[str]:
    growing = {term: line for term, line in curves.quantities.items() if series.grows(line)}
    others = {term: line for term, line in curves.quantities.items() if term not in growing}
    for title, lines, logarithmic in (
        ("Values", others, False),
        ("Values, logarithmic scale", growing, True),
        ("Error terms", curves.errors, False),
        ("Error terms, logarithmic scale", curves.errors, True),
    ):
        if picture := plot.chart(list(lines.values()), title, logarithmic=logarithmic):
            terms = (
                lang.Abs(term) if logarithmic and lines is not growing else term for term in lines
            )
            keys = "".join(
                f"<li>{plot.key(n)} "
                f"{mathml.formula(typeset.inline(rewriting.renamed(term, 'number', printer)))}</li>"
                for n, term in enumerate(terms)
            )
            yield f"<figure><figcaption>{title}</figcaption>{picture}<ul>{keys}</ul></figure>"


def _histogram(
    statistic: lang.Statistic,
    over: lang.Set,
    c: int,
    counts: Counts,
    is_law: bool,
    printer: Printer,
) -> str:
    title = f"{printer.show(statistic, 'statistic')} on {printer.show(over, 'set')} at c = {c}"
    title += ", with the normal density" * is_law
    picture = histogram.svg(counts, title, normal=is_law)
    return f"<figure><figcaption>{escaped(title)}</figcaption>{picture}</figure>"
