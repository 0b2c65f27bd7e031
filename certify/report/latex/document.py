"""Statements as a LaTeX document, which `certify check` reads back as the same claims.

Each claim has several wordings, from the best to the plainest, and gets the first that the reader
of manuscripts takes for that claim.
"""

from __future__ import annotations

import os
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from certify import library
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import conjuncts
from certify.proving.results import StatementResult
from certify.report import outline
from certify.report.formulas import parts
from certify.report.formulas.declared import Notation
from certify.report.latex import definitions
from certify.report.latex.notation import code
from certify.report.latex.passages import Passage, Writer
from certify.report.latex.reading_back import Reading, readings
from certify.report.latex.text import escape
from certify.syntax import Module
from certify.syntax.text.catalog import bundled_paths

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath}
\usepackage{amssymb}
\usepackage{amsthm}
\usepackage{longtable}
\renewcommand{\arraystretch}{1.25}
\theoremstyle{definition}"""
_ENVIRONMENTS = {"equation": "formula"}  # the others have the name of their kind
_COLUMNS = 80  # of a claim in the proof language


@dataclass(frozen=True)
class _Item:
    """One claim, or several that are one formula by cases."""

    claims: tuple[outline.Claim, ...]
    passage: Passage


def document(
    selection: library.Selection,
    results: Sequence[StatementResult],
    paragraphs: Iterable[str] = (),
    *,
    scope: Sequence[Module] = (),
    fragment: bool = False,
) -> str:
    r"""With `paragraphs` after the statements. A `fragment` is for `\input`: it has only the
    statements, numbered by the paper, with what they rest on in comments."""
    asked, supporting = selection.requested(results), selection.supporting(results)
    shown = [*asked, *filter(outline.fails, supporting)]
    modules = [*scope, *library.modules_of(library.Selection(tuple(r.statement for r in shown)))]
    printer = outline.printer_for(shown)  # so that a name has one meaning in the document
    notation = Notation([*library.scope([]), *modules], printer)
    writer = Writer(notation, "tabular" if fragment else "longtable")
    items = _items([outline.claims(result, printer) for result in shown], shown, writer, modules)
    statements = [_statement(*pair, fragment) for pair in zip(shown, items, strict=True)]
    kinds = dict.fromkeys(result.statement.kind for result in shown)
    head = [*_imports(modules), *(_declaration(kind, fragment) for kind in kinds)]
    if fragment:
        return "\n\n".join(["\n".join(head), *statements]) + "\n"
    blocks = ["\n".join([_PREAMBLE, *head, r"\begin{document}", r"\raggedright"])]
    blocks += [*map(escape, selection.notes), *statements, *paragraphs]
    blocks += definitions.section(printer, notation, [c.claim for r in shown for c in r.claims])
    if supporting:
        listed = ", ".join(f"{outline.name(r.statement)} ({r.verdict})" for r in supporting)
        blocks += [r"\subsection*{Rests on}", escape(f"{listed}.")]
    for entry in selection.omitted:
        heading = outline.name(entry) + f" ({entry.title})" * bool(entry.title)
        blocks += [rf"\subsection*{{{escape(heading)}: outside the scope}}", escape(entry.reason)]
    return "\n\n".join([*blocks, "\\end{document}\n"])


def _imports(modules: Sequence[Module]) -> Iterator[str]:
    """For a document that is saved in the current folder."""
    bundled = {path: name for name, path in bundled_paths().items()}
    for path in dict.fromkeys(Path(module.file).resolve() for module in modules):
        here = Path(os.getcwd()).resolve()
        folders = path.relative_to(here).parts[:-1] if path.is_relative_to(here) else ()
        name = bundled.get(path) or ".".join([*folders, path.stem])
        is_plain = all(re.fullmatch(r"[\w-]+", part, re.ASCII) for part in (*folders, path.stem))
        if path in bundled or (is_plain and path.suffix == ".proof"):
            yield f"% certify: import {name}"


def _declaration(kind: str, fragment: bool) -> str:
    name = _ENVIRONMENTS.get(kind, kind)
    declaration = rf"\newtheorem{{{name}}}{{{kind.capitalize()}}}"
    return rf"\ifdefined\{name}\else{declaration}\fi" if fragment else declaration


def _items(
    worded: list[list[outline.Claim]],
    results: Sequence[StatementResult],
    writer: Writer,
    scope: Sequence[Module],
) -> list[list[_Item]]:
    """Those of each statement. A claim whose names are not in scope cannot be read back."""
    runs = [[tuple(run) for _, run in groupby(claims, _left_side)] for claims in worded]
    merged = {
        run: passage
        for own in runs
        for run in own
        if len(run) > 1 and (passage := writer.by_cases([_term(c) for c in run]))
    }
    single = {
        claim: writer.passage(_term(claim), is_denial=_is_denied(claim))
        for claims in worded
        for claim in claims
    }
    read = readings([*merged.values(), *single.values()], scope)
    quoted = {
        claim: _quoted(claim, written)
        for claims, result in zip(worded, results, strict=True)
        for claim, written in zip(claims, outline.claims(result), strict=True)
        if read[single[claim]] is not Reading.SAME
    }
    read |= readings([passage for passage in quoted.values() if passage.text.isascii()], scope)

    def best(claim: outline.Claim) -> Passage:
        if claim in quoted and read.get(quoted[claim]) is Reading.SAME:
            return quoted[claim]
        if read[single[claim]] is Reading.OTHER:  # no reader takes this for a formula
            return Passage(code("refute " * _is_denied(claim) + claim.text), ())
        return single[claim]

    def items(run: tuple[outline.Claim, ...]) -> list[_Item]:
        if run in merged and read[merged[run]] is Reading.SAME:
            return [_Item(run, merged[run])]
        return [_Item((claim,), best(claim)) for claim in run]

    return [[item for run in own for item in items(run)] for own in runs]


def _left_side(claim: outline.Claim) -> object:
    """Equal for claims that could be the cases of one formula."""
    assertion, conditions = claim.assertion, conjuncts(_term(claim).scope)
    is_case = len(conditions) > 1 and claim.verdict == "proved" and not _is_denied(claim)
    if is_case and isinstance(assertion, lang.Compare):
        return assertion.op, assertion.left, claim.where
    return claim


def _term(claim: outline.Claim) -> lang.Claim:
    term = claim.result.claim
    return term if claim.result.vacuous else parts.tidied(term)


def _is_denied(claim: outline.Claim) -> bool:
    return claim.role in ("refute", "printed")


def _quoted(claim: outline.Claim, written: outline.Claim) -> Passage:
    """An induction is in its author's words, which name the statements that give its premises."""
    text = written.text if isinstance(claim.assertion, lang.Induction) else claim.text
    lines = textwrap.wrap(
        "refute " * _is_denied(claim) + text,
        _COLUMNS,
        subsequent_indent="  ",
        break_long_words=False,
        break_on_hyphens=False,
    )
    quotation = ["% certify: claim", r"\begin{verbatim}", *lines, r"\end{verbatim}"]
    lead = "In the language of certify:"
    return Passage("\n".join([lead, *quotation]), (claim.result.claim,), _is_denied(claim))


def _statement(result: StatementResult, items: Sequence[_Item], fragment: bool) -> str:
    statement = result.statement
    name = _ENVIRONMENTS.get(statement.kind, statement.kind)
    failure = result.verdict * outline.fails(result)
    title = escape("; ".join(filter(None, [statement.title, failure])))
    lines = [rf"\renewcommand{{\the{name}}}{{{escape(statement.id)}}}"] * (not fragment)
    lines.append(rf"\begin{{{name}}}" + f"[{title}]" * bool(title))
    if len(items) > 1:
        body = (f"\\item {_item(item)}\n" for item in items)
        lines += [r"\leavevmode", r"\begin{enumerate}", *body, r"\end{enumerate}"]
    else:
        lines += map(_item, items)
    lines.append(rf"\end{{{name}}}")
    remarks = [f"{outline.name(statement)}: {result.verdict}", *outline.grounds(result)]
    return "\n".join([*lines, *("% " * fragment + rf"\par {escape(line)}" for line in remarks)])


def _item(item: _Item) -> str:
    """The sentence, and then why it has its verdict."""
    remarks = []
    for claim in item.claims:
        if claim.where is not None:
            remarks.append(f"{outline.PREFIXES[claim.role]}{claim.where}")
        if claim.result.verdict in ("refuted", "unknown"):
            remarks.append(f"this is {claim.result.verdict}")
        if claim.is_table:
            rows = (row for row in claim.rows() if row.verdict not in ("", "proved", "assumed"))
            remarks += (f"the row {row.text} is {row.verdict}" for row in rows)
        remarks += claim.remarks()
    words = (remark[0].upper() + remark[1:].removesuffix(".") for remark in dict.fromkeys(remarks))
    return "\n\n".join([item.passage.text, *(rf"{{\small {escape(w)}.\par}}" for w in words)])
