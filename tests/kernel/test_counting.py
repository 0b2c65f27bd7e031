"""The series of a system, far past the sizes from which its equations were made."""

import pytest

from certify.kernel.generating.ratios import rows
from certify.kernel.limits import Rejected
from certify.kernel.machines.families import gather
from certify.kernel.numbers.laurent import Laurent, laurent, monomial
from certify.kernel.sequences.counting import System, checked_ratio, rule_in_x
from certify.kernel.sequences.paths import by_forms, by_machines
from certify.kernel.sequences.tails import product_of
from certify.kernel.terms.rewriting import bare
from certify.search.witnesses.denominators import rule_of
from certify.search.witnesses.recurrences import recurrence
from certify.syntax import load_text, parse_term

SCOPE = [load_text("family P = tuples(a: a >= 1) size sum(a: a)")]
ODD = "sum(a: if a odd then a else 1)"


def statistic(text):
    return bare(parse_term(text, "statistic", SCOPE))


def family(text="P"):
    return gather(bare(parse_term(text, "family", SCOPE)))


def found_rule(sums):
    if sums.graph.unit:
        return Laurent(((i, j), a) for i, j, a in rule_of(sums))
    return rule_in_x(product_of(map(tuple, recurrence(sums))))


GRAPHS = {
    "a square that grows with the entry": lambda: by_machines(family(), (statistic(ODD),) * 2),
    "a middle entry": lambda: by_machines(family("palindromes(P)"), (statistic(ODD),)),
    "a power of y that grows with it": lambda: by_machines(family(), (), statistic(ODD)),
    "a form with a far cut": lambda: by_forms(family(), statistic("count(9)")),
    "a power of y beside pairs": lambda: by_forms(
        family("(P where paired(a, b: a > b) and sum(a: 1) <= 3)"), statistic("1"), statistic(ODD)
    ),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_the_series_has_the_totals_of_the_paths(name):
    """Those are added up size by size, with no denominator and no bound on a degree."""
    graph = GRAPHS[name]()
    sums = System(graph)
    last = 2 * max(delay for edges in sums.edges for _, delay, _, _ in edges) + 10
    for size, row in rows(checked_ratio(sums, found_rule(sums)), 0, min(last, 40), 1000):
        assert row == {j: a for (_, j), a in laurent(graph.total(size))}


@pytest.mark.parametrize("marked", [None, "count(1)"])
def test_a_rule_with_one_wrong_term_is_rejected(marked):
    sums = System(by_machines(family(), (), marked and statistic(marked)))
    rule = found_rule(sums)
    for (i, j), _ in rule:
        with pytest.raises(Rejected):
            checked_ratio(sums, rule + monomial(i, j))
    for malformed in (Laurent(), rule * monomial(1, 0) + monomial(1, 0), monomial(-(10**6), 0)):
        with pytest.raises(Rejected, match="malformed"):
            checked_ratio(sums, malformed)
