"""The sets that a claim about tuples speaks of."""

from __future__ import annotations

from functools import cache

from certify.kernel.machines.families import Set, tuples_of
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import conjuncts
from certify.kernel.terms.term import Term, Terms


def source(assertion: Term) -> Set | None:
    """The set without which the claim would be about nothing."""
    return None if isinstance(assertion, (lang.Listing, lang.Sends)) else tuples_of(assertion.over)


def paired(assertion: Term) -> list[Set]:
    """For each comparison with `each`, the tuples that it compares with any relative."""
    if not isinstance(assertion, lang.Every):
        return []
    _, condition, (_, family, size) = assertion
    tests = [
        lang.Exists(part.among) for part in conjuncts(condition) if isinstance(part, lang.Each)
    ]
    return [tuples_of(lang.Set(lang.Where(family, test), size)) for test in tests]


@cache
def parts(assertion: Term) -> list[Set]:
    """The parts of a partition or of a target, or the rows of a table with `otherwise` last."""
    if isinstance(assertion, (lang.Partition, lang.Bijection)):
        return [tuples_of(part) for part in assertion.parts]
    if not isinstance(assertion, lang.Table):
        return []
    whole = tuples_of(assertion.over)
    rows = tuple(whole.family.select(row.pattern) for row in assertion.rows)
    rest = [] if assertion.otherwise is None else [whole._replace(excluded=rows)]
    return [*(whole._replace(family=family) for family in rows), *rest]


def targets(assertion: Term) -> list[Set]:
    """The parts of the target of a bijection, or of a map with an inverse."""
    if isinstance(assertion, lang.Inverse):
        return [tuples_of(assertion.target)]
    return parts(assertion) if isinstance(assertion, lang.Bijection) else []


def table_rows(table: Term) -> list[Term]:
    """The rows of a table, with `otherwise` as a last row that asks nothing of either tuple."""
    rest = [] if table.otherwise is None else [lang.Row(lang.Ends(Terms()), None, table.otherwise)]
    return [*table.rows, *rest]


def run_names(pattern: Term) -> set[str]:
    return {item.variable for item in pattern.items if isinstance(item, lang.Run) and item.variable}
