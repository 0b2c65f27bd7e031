"""The report on a proof file: each verdict at its statement, its claim or its row."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

from certify.editor.jobs import Answers
from certify.editor.reading import verdicts
from certify.editor.reading.document import Document
from certify.editor.records import DISPROVED, PENDING, Fix, Heading, Mark, Problem, Report, Span
from certify.proving.results import ClaimResult, StatementResult
from certify.report import outline
from certify.syntax import InputError, Module, Written
from certify.syntax.modules import load_draft
from certify.syntax.text.source import Text
from certify.syntax.text.tree import Node

_GRAVEST_FIRST = ("refuted", "unknown", PENDING, "assumed", DISPROVED, "proved")


class ProofFile(Document):
    def __init__(self, file: str, imported: dict[Path, Module]) -> None:
        super().__init__(file)
        self.text = Text("", file)
        self.items: Sequence[Node] = ()
        self.statements: Sequence[Written] = ()
        try:
            module, parsed = load_draft(Path(file), imported)
        except InputError as error:
            self.errors = error.errors
            return
        self.modules, self.errors, self.statements = [module], module.errors, module.statements
        self.text, self.items = parsed.text, parsed.items

    def span(self, first: Node, last: Node | None = None) -> Span:
        return Span(self.file, *map(self.text.position, (first.start, (last or first).end)))

    def importing(self, module: str) -> Fix:
        """Below the imports at the top, or a comment that stands apart there."""
        comment = len(list(takewhile(lambda line: line.startswith("#"), self.lines)))
        top = 1 if self.line(comment + 1).strip() else comment + 1
        for item in takewhile(lambda item: item.kind == "import_", self.items):
            top = self.span(item).end[0] + 1
        place = Span(self.file, (top, 1), (top, 1))
        return Fix(f"Add `import {module}`", place, f"import {module}\n")

    def verdicts(self, report: Report, answers: Answers) -> str:
        results = {own.statement: own for own in verdicts.results(self.statements, answers)}
        nodes = (item for item in self.items if item.kind in ("statement", "axiom"))
        for statement, node in zip(self.statements, nodes, strict=True):
            self._statement(report, statement, results[statement], node)
        if not results:
            return "nothing to check: no statement"
        return outline.summary(results.values(), len(self.modules[0].omitted))

    def headings(self) -> Iterator[Heading]:
        for item in self.items:
            if item.kind in ("import_", "edition"):
                continue
            kind = next((part.word for part in item.find("kind")), "")
            kind = kind or item.word or item.children[0].word
            if labels := item.find("LABEL"):
                titles = [title for part in item.find("header") for title in part.find("title")]
                title = " ".join(titles[0].word.strip('"').split()) if titles else ""
                yield Heading(f"{kind} {labels[0].word}", kind, title, self.span(item))
            else:
                yield Heading(item.find("NAME")[0].word, kind, kind, self.span(item))

    def _statement(
        self, report: Report, written: Written, result: StatementResult, node: Node
    ) -> None:
        (label,), (header,) = node.find("LABEL"), node.find("header")
        heading = self.span(label, header if header.children else label)
        report.marks.append(Mark(result.verdict, heading, is_statement=True))
        if result.reason:
            report.problems.append(
                Problem("unknown", self.span(label), f"unknown: {result.reason}")
            )
        nodes = [claim for steps in node.find("steps") for claim in _claims(steps)]
        starts = [self.text.position(claim.start) for claim in nodes]
        places = [nodes[bisect_right(starts, (s.line, s.column)) - 1] for s in written.sources]
        shown: dict[Node, set[str]] = {claim: set() for claim in nodes}
        for place, source in zip(places, written.sources, strict=True):
            for warning in source.warnings:
                report.problems.append(Problem("warning", self.span(place), f"warning: {warning}"))
        for place, claim in zip(places, result.claims, strict=True):
            is_false = claim.role in ("refute", "printed") and claim.verdict == "proved"
            shown[place].add(DISPROVED if is_false else claim.verdict)
        for place, own in shown.items():
            verdict = next(verdict for verdict in _GRAVEST_FIRST if verdict in own)
            report.marks.append(Mark(verdict, self.span(place)))
        if any(map(_has_remarks, result.claims)):
            for place, worded in zip(places, outline.claims(result), strict=True):
                if _has_remarks(worded.result):
                    report.problems += self._problems(worded, place)

    def _problems(self, claim: outline.Claim, node: Node) -> Iterator[Problem]:
        """At the rows that fail, if it is a table and they are known; or else at the claim."""
        result, body = claim.result, node.children[0]
        nodes = [*body.find("row"), *body.find("otherwise")]
        rows = list(zip(claim.rows(), nodes, strict=True)) if nodes else []
        for row, place in rows:
            if row.verdict == "vacuous" and not result.vacuous:
                yield Problem("vacuous", self.span(place), "vacuous: no tuple is in this row")
        is_asserted = claim.role in ("prove", "corrected")
        fixes = tuple(self._narrowing(claim, node)) if is_asserted else ()
        false = [(row, place) for row, place in rows if row.verdict == "refuted" and is_asserted]
        for row, place in false:
            example = row.counterexample or result.counterexample
            of_row = replace(claim, result=replace(result, counterexample=example))
            yield Problem("refuted", self.span(place), _message("refuted", of_row), fixes)
        if not false and not (rows and result.verdict == "proved"):
            kind = "vacuous" if result.verdict == "proved" else result.verdict
            span = self.span(body, body.children[2]) if rows else self.span(node)
            yield Problem(kind, span, _message(result.verdict, claim), fixes)

    def _narrowing(self, claim: outline.Claim, node: Node) -> Iterator[Fix]:
        """Starts the range where a false claim starts to hold."""
        if claim.result.holds_from is None:
            return
        bound = f"{claim.variable} >= {claim.result.holds_from}"
        ranges = [*node.children[0].find("range"), *node.find("range")]
        title = f"State it for {bound}"
        for item in (item for part in ranges for item in part.children):
            if _is_lower_bound(item, claim.variable):
                yield Fix(title, self.span(item), bound)
                return
        _, _, end = self.span(ranges[-1] if ranges else node)
        yield Fix(title, Span(self.file, end, end), f", {bound}" if ranges else f" for {bound}")


def _claims(node: Node) -> Iterator[Node]:
    """The claims of a block in order, without the premises inside them."""
    for child in node.children:
        yield from [child] if child.kind == "claim" else _claims(child)


def _is_lower_bound(item: Node, variable: str) -> bool:
    if item.kind != "chain" or len(item.children) != 3:
        return False
    left, relation, right = item.children
    is_variable = (left.kind, left.word) == ("name", variable)
    return is_variable and relation.word in (">=", ">") and right.kind == "number"


def _has_remarks(claim: ClaimResult) -> bool:
    """A claim that is unknown only with its whole statement has no reason of its own."""
    is_vacuous = claim.verdict == "proved" and any(
        part.verdict == "vacuous" for part in claim.parts
    )
    return is_vacuous or claim.verdict == "refuted" or bool(claim.reason)


def _message(verdict: str, claim: outline.Claim) -> str:
    return f"{verdict}: " + "\n".join(replace(claim, warnings=()).remarks())
