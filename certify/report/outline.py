"""A result as a reader meets it: the wording that every form of output shares."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING

from certify.kernel.terms import lang
from certify.kernel.terms.statement import Statement
from certify.kernel.terms.term import Term
from certify.proving.results import ClaimResult, Counterexample, StatementResult
from certify.syntax.elaboration.scope import ERRATUM_KINDS
from certify.syntax.printing import Printer, show

if TYPE_CHECKING:
    from certify.syntax import Omitted

VERDICTS = ("proved", "corrected", "assumed", "refuted", "unknown")
PREFIXES = {"prove": "", "refute": "refute ", "printed": "as printed: ", "corrected": "corrected: "}


@dataclass(frozen=True)
class Row:
    """A row of a table, or a part of a partition or of a bijection's target."""

    text: str  # the patterns, `otherwise`, or the set
    change: str  # the text of the value
    pattern: lang.Pattern | None
    image: lang.Pattern | None
    value: lang.Number | None
    verdict: str  # empty if the claim is false and this part was not judged on its own
    counterexample: Counterexample | None


@dataclass(frozen=True, eq=False)
class Claim:
    """One claim, worded. `verdict` is about `text`, so a false printed form is `refuted`."""

    result: ClaimResult
    text: str
    verdict: str
    hints: tuple[str, ...]
    step: int  # the index of its step, which the claims of one erratum share
    where: str | None  # the erratum's description
    show: Callable[[Term, str], str]  # prints a part of the claim, with the names of `text`
    variable: str = "c"  # as `text` calls it
    second: str = "k"
    warnings: tuple[str, ...] = ()

    @property
    def role(self) -> str:
        return self.result.role

    @property
    def assertion(self) -> lang.Assertion:
        return self.result.claim.assertion

    @property
    def is_table(self) -> bool:
        return isinstance(self.assertion, lang.Table)

    @property
    def table(self) -> lang.Table:
        """The assertion of a claim that `is_table`."""
        if not isinstance(self.assertion, lang.Table):
            raise ValueError("the claim is no table")
        return self.assertion

    @property
    def opening(self) -> str:
        """The text, less a table's rows, for when those are set out below it."""
        if not self.is_table:
            return self.text
        return self.show(self.result.claim, "claim").partition("\n")[0].removesuffix(" {")

    @property
    def counterexample(self) -> str | None:
        """The message, with the size in front unless the message gives it."""
        if (found := self.result.counterexample) is None:
            return None
        size = f"{self.variable} = {found.c}"
        size += "" if found.k is None else f", {self.second} = {found.k}"
        is_given = found.c is None or size in found.message
        return found.message if is_given else f"{size}: {found.message}"

    def rows(self) -> list[Row]:
        assertion = self.assertion
        cells: list[
            tuple[str, str, lang.Pattern | None, lang.Pattern | None, lang.Number | None]
        ] = []
        if isinstance(assertion, lang.Table):
            for row in assertion.rows:
                whole, change = self.show(row, "row"), self.show(row.change, "number")
                head = whole.removesuffix(f": {change}")
                cells.append(
                    (head, change if head != whole else "", row.pattern, row.image, row.change)
                )
            if (rest := assertion.otherwise) is not None:
                cells.append(("otherwise", self.show(rest, "number"), None, None, rest))
        elif isinstance(assertion, (lang.Partition, lang.Bijection)):
            cells = [(self.show(part, "set"), "", None, None, None) for part in assertion.parts]
        if len(self.result.parts) == len(cells):
            pairs = zip(cells, self.result.parts, strict=True)
            return [Row(*row, part.verdict, part.counterexample) for row, part in pairs]
        is_false = self.role in ("refute", "printed") or self.verdict == "refuted"
        return [Row(*row, "" if is_false else self.verdict, None) for row in cells]

    def remarks(self) -> list[str]:
        """Sentences on why the claim has its verdict."""
        result, remarks = self.result, []
        if found := result.counterexample:
            remarks.append(f"counterexample: {self.counterexample}")
            if found.tuple is not None and found.image is not None and found.expected is not None:
                remarks.append(
                    f"tuple {entries(found.tuple)}, image {entries(found.image)},"
                    f" expected {found.expected}, actual {found.actual}"
                )
        if result.holds_from is not None:
            remarks.append(f"the claim is proved from {self.variable} = {result.holds_from} on")
        if result.reason:
            remarks.append(result.reason)
        if result.vacuous and "vacuous" not in (result.reason or ""):
            remarks.append("vacuous: the claim is about nothing")
        if not self.is_table:
            remarks += [
                f"vacuous: no tuple is in {row.text}"
                for row in self.rows()
                if row.verdict == "vacuous" and not result.vacuous
            ]
        remarks += [f"warning: {warning}" for warning in self.warnings]
        return remarks + [f"hint: {hint}" for hint in self.hints]


@dataclass(frozen=True)
class Erratum:
    """One correction, with the statement that it belongs to."""

    result: StatementResult
    where: str
    printed: list[Claim]
    corrected: list[Claim]
    kind: str | None  # this and the edition are the author's words, if there are any
    edition: str | None

    @property
    def verdict(self) -> str:
        """`corrected` only if the statement that holds it stands."""
        return self.result.verdict


def printer_for(results: Iterable[StatementResult]) -> Printer:
    """Gives each definition in these results a name of its own."""
    return Printer(claim.claim for result in results for claim in result.claims)


def claims(result: StatementResult, printer: Printer | None = None) -> list[Claim]:
    """In the author's words, if the statement was read from a file and no printer is given.

    Two definitions may have one name. So wherever definitions are shown, the printer that lists
    them has to word the claims too.
    """
    sources = getattr(result.statement, "sources", None)
    if printer is None and not sources:
        printer = printer_for([result])
    places = [
        (index, step.where if isinstance(step, lang.Erratum) else None)
        for index, step in enumerate(result.statement.steps)
        for _ in range(
            len(step.printed) + len(step.corrected) if isinstance(step, lang.Erratum) else 1
        )
    ]
    found = []
    for index, claim in enumerate(result.claims):
        text, names, shown = "", ("c", "k"), printer.show if printer else show
        if sources and not printer:
            text, names = sources[index].text, (sources[index].variable, sources[index].second)
        if names != ("c", "k"):
            claim, shown = _reworded(claim, names), partial(_show_in, names)
        doubtful = claim.verdict in ("refuted", "unknown") or any(
            part.verdict == "vacuous" for part in claim.parts
        )
        hints = tuple(sources[index].hints) if sources and doubtful else ()
        verdict = claim.verdict
        if claim.role == "printed":  # the step holds when the claim fails
            verdict = {"proved": "refuted", "refuted": "proved"}.get(verdict, verdict)
        text = " ".join((text or shown(claim.claim, "claim")).split())
        warnings = sources[index].warnings if sources else ()
        found.append(Claim(claim, text, verdict, hints, *places[index], shown, *names, warnings))
    return found


def unchecked_claims(statement: Statement) -> list[Claim]:
    """The claims of a statement that has not been put to the prover."""
    own = tuple(ClaimResult(role, claim, "unknown") for role, claim in statement.claims())
    return claims(StatementResult(statement, "unknown", own, ()))


def _in_variables(names: tuple[str, str], text: str) -> str:
    """In terms and in the prover's sentences the variables are always c and k."""
    return re.sub(r"\b[ck]\b(?!')", lambda found: names[found[0] == "k"], text)


def _show_in(names: tuple[str, str], term: Term, sort: str) -> str:
    return _in_variables(names, show(term, sort))


def _reworded(claim: ClaimResult, names: tuple[str, str]) -> ClaimResult:
    """The result with the author's names for the variables in its sentences."""

    def example(found: Counterexample | None) -> Counterexample | None:
        return found and replace(found, message=_in_variables(names, found.message))

    return replace(
        claim,
        counterexample=example(claim.counterexample),
        reason=claim.reason and _in_variables(names, claim.reason),
        parts=tuple(replace(p, counterexample=example(p.counterexample)) for p in claim.parts),
    )


def fails(result: StatementResult) -> bool:
    return result.verdict in ("refuted", "unknown")


def errata(results: Iterable[StatementResult], printer: Printer | None = None) -> list[Erratum]:
    """In the order in which they are written."""
    found = []
    for result in results:
        worded, sources = claims(result, printer), getattr(result.statement, "sources", None)
        edition = getattr(result.statement, "edition", None)
        for _, group in groupby(worded, key=lambda claim: claim.step):
            first, *_ = step = list(group)
            if first.where is not None:
                printed = [claim for claim in step if claim.role == "printed"]
                corrected = step[len(printed) :]
                kind = sources[worded.index(first)].erratum_kind if sources else None
                found.append(Erratum(result, first.where, printed, corrected, kind, edition))
    return found


def by_kind(found: Sequence[Erratum]) -> dict[str | None, list[Erratum]]:
    """The gravest kind first, and last the errata that have no kind."""
    groups = {kind: [e for e in found if e.kind == kind] for kind in (*ERRATUM_KINDS, None)}
    return {kind: group for kind, group in groups.items() if group}


def editions(found: Sequence[Erratum]) -> Iterator[str]:
    """A sentence for each text that some of these errata refer to."""
    for edition in dict.fromkeys(erratum.edition for erratum in found if erratum.edition):
        own = [erratum for erratum in found if erratum.edition == edition]
        places = ", ".join(dict.fromkeys(name(erratum.result.statement) for erratum in own))
        subject = "The errata" if len(own) == len(found) else f"The errata of {places}"
        yield f"{subject} refer to {edition.removesuffix('.')}."


def grounds(result: StatementResult, *, cited: bool = True) -> Iterator[str]:
    """Sentences on what a statement takes on trust, or on which statement lets it down."""
    if result.statement.citation is not None:
        yield "assumed, not checked" + f"; cited from: {result.statement.citation}" * cited
    if result.reason:
        yield result.reason
    inherited = [axiom.id for axiom in result.axioms if axiom is not result.statement]
    if inherited:
        yield f"assumes: {', '.join(inherited)}"
    if words := use_of_axioms(result):
        yield words


def use_of_axioms(result: StatementResult) -> str | None:
    """For each axiom of a statement that holds, whether the kernel has used its claims."""
    if result.verdict not in ("proved", "corrected"):
        return None
    used = [axiom.id for axiom in result.used_axioms]
    others = [axiom.id for axiom in result.axioms if axiom not in result.used_axioms]
    groups = ("claims used", used), ("only for the meaning of the definitions", others)
    return "; ".join(f"{lead}: {', '.join(names)}" for lead, names in groups if names) or None


def name(statement: Statement | Omitted) -> str:
    return f"{statement.kind.capitalize()} {statement.id}"


def entries(values: Iterable[int]) -> str:
    return f"({', '.join(map(str, values))})"


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def summary(results: Iterable[StatementResult], omitted: int = 0) -> str:
    """Such as "3 statements: 2 proved, 1 assumed"."""
    verdicts = Counter(result.verdict for result in results)
    parts = [f"{verdicts[verdict]} {verdict}" for verdict in VERDICTS if verdicts[verdict]]
    parts += [f"{omitted} outside the scope"] * bool(omitted)
    return f"{count(verdicts.total() + omitted, 'statement')}: {', '.join(parts)}"


def exact(value: Fraction | int) -> str:
    """Such as "3/2". Unlike `str`, it has no limit on the number of digits."""
    numerator, denominator = (f"{Decimal(n):f}" for n in value.as_integer_ratio())
    return numerator if denominator == "1" else f"{numerator}/{denominator}"
