"""The pytest plug-in: each statement of a `.proof` file is a test, and so is each formula of a
`.tex` file that has the comment `% certify: import NAME`.

pytest loads this module in every run, so it imports the rest only once it meets such a file.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from certify.manuscript.deciding import Decider
    from certify.manuscript.formulas import Formula, Manuscript
    from certify.manuscript.ties import Printed
    from certify.proving.results import StatementResult
    from certify.syntax import Written

# What this run has decided, so that a statement that several others use is proved once.
_DECIDED = pytest.StashKey[dict[str, Any]]()
_ANNOTATION = "certify-annotation"
_IMPORT = re.compile(rb"%[ \t]*certify:[ \t]*import\b")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "proof: a statement or a formula, checked by certify")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.File | None:
    if file_path.suffix == ".tex" and _IMPORT.search(file_path.read_bytes().replace(b"\0", b"")):
        return ManuscriptFile.from_parent(parent, path=file_path)
    return ProofFile.from_parent(parent, path=file_path) if file_path.suffix == ".proof" else None


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item: pytest.Item) -> None:
    """An axiom is skipped, unless it fails its test or uses a statement that fails."""
    if not isinstance(item, ProofItem) or item.statement is None:
        return
    citation = item.statement.citation
    if citation is not None and item.results()[-1].verdict == "assumed":
        item.add_marker(pytest.mark.skip(reason=f"assumed, not checked; cited from: {citation}"))


def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    reports = terminalreporter.stats.get("failed", [])
    properties = (pair for report in reports for pair in getattr(report, "user_properties", ()))
    for line in dict.fromkeys(value for name, value in properties if name == _ANNOTATION):
        terminalreporter.write_line(line)


def _fail(item: pytest.Item, report: str, annotated: Iterable[str]) -> None:
    """Annotations travel with the test's report, since a worker of `pytest -n` cannot print."""
    from certify.report import annotations

    if annotations.are_wanted():
        item.user_properties += ((_ANNOTATION, line) for line in annotated)
    pytest.fail(report, pytrace=False)


class ProofFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from certify.syntax import InputError, load

        try:
            module = load(self.path)
        except InputError as error:
            raise self.CollectError("\n".join(map(str, error.errors))) from None
        self.add_marker("proof")
        for statement in module.statements:
            yield ProofItem.from_parent(self, name=statement.id, statement=statement)
        for omitted in module.omitted:
            item = ProofItem.from_parent(self, name=omitted.id, statement=None)
            item.add_marker(pytest.mark.skip(reason=f"outside the scope: {omitted.reason}"))
            yield item


class ProofItem(pytest.Item):
    """Passes only if the statement is proved or corrected."""

    def __init__(self, *, statement: Written | None, **options: Any) -> None:
        super().__init__(**options)
        self.statement = statement

    def results(self) -> list[StatementResult]:
        """Of all that the statement uses, and last of the statement itself."""
        from certify.proving.statements import prove_statements

        if self.statement is None:
            pytest.skip("outside the scope")
        return prove_statements([self.statement], memo=self.config.stash.setdefault(_DECIDED, {}))

    def runtest(self) -> None:
        from certify.discover.sequences.true_limits import explained
        from certify.report import annotations
        from certify.report.terminal import text

        run = self.results()
        if run[-1].verdict not in ("proved", "corrected"):
            failing = [
                result
                for result in explained(run[::-1])
                if result.verdict in ("refuted", "unknown")
            ]
            report = "\n\n".join("\n".join(text.statement(result)) for result in failing)
            _fail(self, report, annotations.of_statements(failing))

    def reportinfo(self) -> tuple[Path, int, str]:
        if self.statement is None:
            return self.path, 0, self.name
        return self.path, self.statement.line - 1, f"{self.statement.kind} {self.name}"


class ManuscriptFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from certify.manuscript.deciding import Decider
        from certify.manuscript.reading.document import read
        from certify.manuscript.ties import printed_in
        from certify.syntax import InputError

        try:
            manuscript = read(self.path)
        except InputError as error:
            raise self.CollectError("\n".join(map(str, error.errors))) from None
        if not any(formula.question for formula in manuscript.formulas):
            raise self.CollectError(f"{self.path}: no formula was read; `certify check` says why")
        self.add_marker("proof")
        decider, seen = Decider(manuscript.scope), Counter[str]()
        for formula in manuscript.formulas:
            if formula.question or formula.reason:
                name = f"{Path(formula.place.file).stem}-{formula.place.line}"
                seen[name] += 1
                name += f"-{seen[name]}" * (seen[name] > 1)
                yield FormulaItem.from_parent(self, name=name, formula=formula, decider=decider)
        for printed in printed_in(manuscript):
            name = f"printed-{Path(printed.statement.file).stem}-{printed.source.line}"
            yield TieItem.from_parent(
                self, name=name, printed=printed, manuscript=manuscript, decider=decider
            )


class TieItem(pytest.Item):
    """Passes only if the printed claim of an erratum stands at the place that it names."""

    def __init__(
        self, *, printed: Printed, manuscript: Manuscript, decider: Decider, **options: Any
    ) -> None:
        super().__init__(**options)
        self.printed, self.manuscript, self.decider = printed, manuscript, decider

    def runtest(self) -> None:
        from certify.report import annotations
        from certify.report.terminal import manuscripts

        tie = self.decider.tie(self.printed, self.manuscript)
        if tie.status != "confirmed":
            _fail(self, "\n".join(manuscripts.tie(tie)), [annotations.of_tie(tie)])

    def reportinfo(self) -> tuple[Path, int, str]:
        return Path(self.printed.statement.file), self.printed.source.line - 1, self.name


class FormulaItem(pytest.Item):
    """Passes only if the formula is proved. One that is unread is skipped."""

    def __init__(self, *, formula: Formula, decider: Decider, **options: Any) -> None:
        super().__init__(**options)
        self.formula, self.decider = formula, decider

    def runtest(self) -> None:
        from certify.manuscript.deciding import unasked
        from certify.report import annotations
        from certify.report.terminal import manuscripts

        question = self.formula.question
        verdict = self.decider.decide(question, solver=True) if question else unasked(self.formula)
        if verdict.status == "unread":
            pytest.skip(f"unread: {verdict.reason}")
        if verdict.status != "proved":
            report = "\n".join(manuscripts.formula(self.formula, verdict))
            _fail(self, report, [annotations.of_formula(self.formula, verdict)])

    def reportinfo(self) -> tuple[Path, int, str]:
        return Path(self.formula.place.file), self.formula.place.line - 1, self.name
