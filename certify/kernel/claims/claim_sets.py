"""The sets that a claim about tuples speaks of."""

from __future__ import annotations

from certify.kernel.machines.families import Set, tuples_of
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import conjuncts, memoized
from certify.kernel.terms.term import Term, Terms


def paired(assertion: lang.AboutTuples) -> tuple[list[Set], list[Set]]:
    """For each comparison with `each`, the tuples that it compares with any relative: first for
    those that are joined to the claim by `and` alone, then for those under `or` and `not`."""
    if not isinstance(assertion, lang.Every):
        return [], []
    whole = tuples_of(assertion.over)

    def compared(each: lang.Each) -> Set:
        return whole._replace(family=whole.family.where(lang.Exists(each.among)))

    outer = [part for part in conjuncts(assertion.property) if isinstance(part, lang.Each)]
    inner = [part for part in _eaches(assertion.property) if part not in outer]
    return list(map(compared, outer)), list(map(compared, inner))


def _eaches(term: Term) -> list[lang.Each]:
    if isinstance(term, (lang.And, lang.Or, lang.Not)):
        return [each for part in term.children for each in _eaches(part)]
    return [term] if isinstance(term, lang.Each) else []


@memoized
def parts(assertion: lang.AboutTuples) -> list[Set]:
    """The parts of a partition or of a target, or the rows of a table with `otherwise` last."""
    if isinstance(assertion, (lang.Partition, lang.Bijection)):
        return [tuples_of(part) for part in assertion.parts]
    if not isinstance(assertion, lang.Table):
        return []
    whole = tuples_of(assertion.over)
    rows = tuple(whole.family.select(row.pattern) for row in assertion.rows)
    rest = [] if assertion.otherwise is None else [whole._replace(excluded=rows)]
    return [*(whole._replace(family=family) for family in rows), *rest]


def targets(assertion: lang.AboutTuples) -> list[Set]:
    """The parts of the target of a bijection, or of a map with an inverse."""
    if isinstance(assertion, lang.Inverse):
        return [tuples_of(assertion.target)]
    return parts(assertion) if isinstance(assertion, lang.Bijection) else []


def table_rows(table: lang.Table) -> list[lang.Row]:
    """The rows of a table, with `otherwise` as a last row that asks nothing of either tuple."""
    rest = [] if table.otherwise is None else [lang.Row(lang.Ends(Terms()), None, table.otherwise)]
    return [*table.rows, *rest]


def run_names(pattern: lang.Pattern) -> set[str]:
    return {item.variable for item in pattern.items if isinstance(item, lang.Run) and item.variable}
