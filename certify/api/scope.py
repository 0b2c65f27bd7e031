"""Definitions, and the questions that can be asked with them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from operator import index
from typing import TYPE_CHECKING, Any, overload

from certify import library
from certify.api.distributions import Distribution, Histogram
from certify.api.manuscripts import Manuscript
from certify.api.results import Result, Results, StrPath
from certify.api.shown import Shown
from certify.api.solutions import Solution
from certify.api.tables import Table
from certify.discover.sequences.true_limits import explained
from certify.kernel import limits
from certify.kernel.limits import KernelError, Undecided
from certify.kernel.terms import lang
from certify.kernel.terms.schema import require
from certify.kernel.terms.statement import Statement
from certify.library import shown
from certify.manuscript.deciding import Decider
from certify.manuscript.reading.document import read
from certify.proving.implicit_uses import grounded, resting
from certify.proving.statements import prove_statements
from certify.report import distributions, findings, outline
from certify.search.distributions import Tally, question
from certify.search.values import values as exact_values
from certify.syntax import (
    InputError,
    Module,
    Omitted,
    Written,
    load_text,
    parse_claim,
    parse_measured,
    parse_term,
)
from certify.syntax.elaboration.scope import Definition, Names
from certify.syntax.printing import Printer
from certify.syntax.printing.conventions import free

if TYPE_CHECKING:
    import sympy


class Values(dict[int, Any]):
    """A sympy rational, or None, for each c; and the names of the axioms that they rest on."""

    def __init__(self, values: Any = (), axioms: tuple[str, ...] = ()) -> None:
        super().__init__(values)
        self.axioms = axioms


class Scope:
    """The names of `two_bridge` and of some proof files. `load` makes one; it never changes."""

    def __init__(
        self, module: Module, own: library.Selection, files: Sequence[Module] = ()
    ) -> None:
        self._module, self._own, self._files = module, own, files

    def define(self, text: str) -> Scope:
        """A new scope with this text of a proof file added. Its names shadow the earlier ones."""
        module = load_text(_text(text), imports=[self._module])
        new = {entry.id for entry in module.statements} | {entry.id for entry in module.omitted}
        statements = [entry for entry in self._own.statements if entry.id not in new]
        omitted = [entry for entry in self._own.omitted if entry.id not in new]
        own = library.Selection((*statements, *module.statements), (*omitted, *module.omitted))
        return Scope(module, own, self._files)

    def prove(self, claim: str, /, **numbers: sympy.Expr | Fraction | int) -> Result:
        """Prove or refute a claim. In it, each keyword stands for its sympy expression in c."""
        statement = _claim(_text(claim), self._module, numbers)
        with _undecided():
            statement = grounded(statement, [self._module])
        run = explained(prove_statements([statement]))
        return Result(run[-1], run, unnamed=True)

    def check(self, *names: str) -> Results:
        """Prove the statements with these numbers or names, in this scope or else bundled.

        With no names, prove all the statements of the files and texts that made this scope.
        """
        named = dict.fromkeys(found for name in names for found in self._named(_text(name)))
        selection = library.Selection(tuple(named)) if names else self._own
        if not selection.statements:
            raise InputError("<scope>", 0, 0, "nothing to check: it has no statement")
        return Results(selection, explained(prove_statements(selection.statements)))

    def check_manuscript(self, path: StrPath, *, strict: bool = False) -> Manuscript:
        """Decide the formulas of a LaTeX file, with these definitions and those that it imports."""
        manuscript = read(path, [self._module], hinting=self._files)
        return Manuscript(Decider(manuscript.scope).check(manuscript), strict)

    def solve(self, expression: str | sympy.Expr) -> Solution:
        """Find and prove the closed form of a count, total, mean or variance."""
        term = self._number(expression)

        # sympy is slow to load, and bad input needs none
        from certify.discover.sequences.holonomic import closed_form_or_rule

        with _undecided(), resting(term, [self._module]) as grounds:
            found = closed_form_or_rule(term)
        solution = Solution(found, prove_statements([grounds.under(found.statement)]))
        if not solution.result:
            raise Undecided(f"the closed form that was found is not proved:\n{solution.result}")
        return solution

    def table(self, statistic: str, map: str, set: str, first: int | None = None) -> Table:
        """Find and prove the table of s(b) - s(f(b)) on a set, from c = `first` if given."""
        s, over, _ = parse_measured(_text(statistic), _text(set), [self._module], _text(map))
        f = parse_term(map, "map", [self._module])

        from certify.discover.tables.derive import NoTable, derive, measured

        with _undecided(), resting(measured(s, f, over), [self._module]) as grounds:
            found = derive(s, f, over, first)
        if isinstance(found, NoTable):
            raise Undecided(" ".join(findings.no_table(found)))
        table = Table(found, prove_statements([grounds.under(found.statement)]))
        if not table.result:
            raise Undecided(f"the table that was found is not proved:\n{table.result}")
        return table

    @overload
    def distribution(self, statistic: str, set: str, at: None = None) -> Distribution: ...

    @overload
    def distribution(self, statistic: str, set: str, at: int) -> Histogram: ...

    def distribution(
        self, statistic: str, set: str, at: int | None = None
    ) -> Distribution | Histogram:
        """Find and prove the distribution of a statistic on a set; or count it at one c."""
        s, over, _ = parse_measured(_text(statistic), _text(set), [self._module])
        with _undecided(), resting(question(s, over), [self._module]) as grounds:
            if at is None:
                from certify.discover.distributions.distribution import distribution

                found = distribution(s, over)
            tally = found.tally if at is None else Tally(s, over)

        def counts(c: int) -> Histogram:
            title, axioms = distributions.subject(s, over, c), (own.id for own in grounds.axioms)
            with _undecided():
                return Histogram(tally.at(index(c)), title, tuple(axioms))

        if at is not None:
            return counts(at)
        whole = Distribution(found, prove_statements([grounds.under(found.statement)]), counts)
        if not whole.result:
            raise Undecided(f"the distribution that was found is not proved:\n{whole.result}")
        return whole

    def show(self, what: str, *statistics: str) -> Shown:
        """A definition, a statement, a value, or the members of a set with these statistics."""
        try:
            with _undecided():
                return Shown(shown.find(_text(what), [*map(_text, statistics)], [self._module]))
        except library.NotFound as error:
            raise InputError("<scope>", 0, 0, str(error)) from None

    def values(self, expression: str | sympy.Expr, first: int, last: int) -> Values:
        """The exact value for each c from `first` to `last`; None where there is none."""
        term = self._number(expression)
        if last < first:
            raise ValueError(f"last = {last} is less than first = {first}")
        limits.within(last - first, limits.SIZE, "values of c")
        with _undecided(), resting(term, [self._module]) as grounds:
            found = exact_values(term, first, last)

        from sympy import Rational

        exact = {c: None if v is None else Rational(v) for c, v in found.items()}
        return Values(exact, tuple(axiom.id for axiom in grounds.axioms))

    def _number(self, expression: str | sympy.Expr) -> lang.Number:
        if isinstance(expression, str):
            return parse_term(expression, "number", [self._module])
        term = _from_sympy(expression, "<expression>")
        for name in sorted(free(term) - {"c"}):
            cause = f"the only variable is c, but the expression has {name}"
            raise InputError("<expression>", 0, 0, cause)
        return term

    def _named(self, name: str) -> list[Statement]:
        found: list[Statement | Omitted] = [s for s in self._own.statements if s.id == name]
        found = found or [*self._module.labels.all(name)]
        if not found:
            try:
                bundled = library.lookup(name)
            except library.NotFound as error:
                raise InputError("<scope>", 0, 0, str(error)) from None
            found = [*bundled.statements, *bundled.omitted]
        for entry in found:
            if isinstance(entry, Omitted):
                raise Undecided(f"{outline.name(entry)} is outside the scope: {entry.reason}")
        return [entry for entry in found if isinstance(entry, Statement)]

    def __repr__(self) -> str:
        return f"<certify.Scope: {', '.join(self._module.definitions.meanings)}>"


def load(*files: StrPath) -> Scope:
    """Read proof files. Their names shadow those of `two_bridge`, which are always in scope."""
    modules = library.scope(os.fspath(file) for file in files)
    statements = (entry for module in modules[1:] for entry in module.statements)
    omitted = (entry for module in modules[1:] for entry in module.omitted)
    own = library.Selection(tuple(dict.fromkeys(statements)), tuple(omitted))
    return Scope(load_text("", imports=modules), own, modules)


def prove(claim: str, /, **numbers: sympy.Expr | Fraction | int) -> Result:
    """Prove or refute a claim about `two_bridge`. Each keyword names a sympy expression in c."""
    return load().prove(claim, **numbers)


def check_manuscript(path: StrPath, *, strict: bool = False) -> Manuscript:
    """Decide the formulas of a LaTeX file, with the definitions that it imports."""
    return load().check_manuscript(path, strict=strict)


def solve(expression: str | sympy.Expr) -> Solution:
    """Find and prove the closed form of a count, total, mean or variance over `two_bridge`."""
    return load().solve(expression)


def table(statistic: str, map: str, set: str, first: int | None = None) -> Table:
    """Find and prove the table of how a map of `two_bridge` changes a statistic on a set."""
    return load().table(statistic, map, set, first)


@overload
def distribution(statistic: str, set: str, at: None = None) -> Distribution: ...


@overload
def distribution(statistic: str, set: str, at: int) -> Histogram: ...


def distribution(statistic: str, set: str, at: int | None = None) -> Distribution | Histogram:
    """Find and prove the distribution of a statistic of `two_bridge`; or count it at one c."""
    return load().distribution(statistic, set, at)


def show(what: str, *statistics: str) -> Shown:
    """A bundled definition or statement, a value, or the members of a set with these statistics."""
    return load().show(what, *statistics)


def values(expression: str | sympy.Expr, first: int, last: int) -> Values:
    """The exact value for each c from `first` to `last`; None where there is none."""
    return load().values(expression, first, last)


def _text(text: object) -> str:
    if not isinstance(text, str):
        raise TypeError(f"expected text, found {type(text).__name__}")
    return text


@contextmanager
def _undecided() -> Iterator[None]:
    """Each way in which the kernel says no is one exception to the caller."""
    try:
        yield
    except KernelError as error:
        raise Undecided(str(error)) from None
    except RecursionError:
        raise Undecided("the expression is nested too deeply") from None


def _from_sympy(expression: object, place: str) -> lang.Number:
    from certify.discover.symbolic import from_sympy

    try:
        term = from_sympy(expression)
        require(term, "number")
    except (ValueError, KernelError) as error:
        raise InputError(place, 0, 0, str(error)) from None
    except RecursionError:
        raise InputError(place, 0, 0, "the expression is nested too deeply") from None
    return term


def _claim(text: str, module: Module, numbers: Mapping[str, object]) -> Written:
    """The claim with the numbers put in as terms, and worded with them written out."""
    if not numbers:
        return parse_claim(text, [module])
    names: Names[Definition] = Names()
    names.include(module.definitions)
    for name, number in numbers.items():
        place = f"<argument {name}>"
        if name == "c":
            raise InputError(place, 0, 0, "c is the variable: give its range after `for`")
        if name not in re.findall(r"[^\W\d]\w*", text):
            raise InputError(place, 0, 0, f"the claim does not use `{name}`")
        definition = Definition("number", _from_sympy(number, place))
        names.meanings[name] = {definition: (definition, place)}
    statement = parse_claim(text, [replace(module, definitions=names)])
    for name in sorted(free(statement.steps)):
        cause = f"an argument has {name}, which has a meaning only inside `coefficient`"
        raise InputError("<claim>", 0, 0, cause)
    for _, claim in statement.claims():
        if "k" in free(claim.assertion) - free(claim.scope):
            raise InputError("<claim>", 0, 0, "an argument has k, but the range does not")
    printer = Printer([statement.steps])
    pairs = zip(statement.sources, statement.claims(), strict=True)
    sources = (replace(source, text=printer.show(claim, "claim")) for source, (_, claim) in pairs)
    return replace(statement, sources=tuple(sources))
