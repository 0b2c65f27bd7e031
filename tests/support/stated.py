"""The formulas that a bundled file states, evaluated for comparison with a census."""

from functools import cache

from census import LAST

from certify.kernel.meaning.evaluation import value
from certify.kernel.terms.rewriting import bare
from certify.proving.implicit_uses import resting
from certify.proving.statements import prove_statements
from certify.search.values import values
from certify.syntax import load_bundled, parse_term


@cache
def results(name):
    """The kernel's results for a bundled file and all that it rests on, by statement."""
    return {
        r.statement.id: r for r in prove_statements(load_bundled(name).statements, solver=False)
    }


def values_of(name, expression, first, last=LAST):
    return exact(parse_term(expression, "number", [load_bundled(name)]), name, first, last)


def exact(term, name, first, last):
    with resting(term, [load_bundled(name)]):
        return values(term, first, last)


def formulas(name, expression):
    """Each (c, value) of the right side of each equation for the expression, within its range."""
    module = load_bundled(name)
    left = parse_term(expression, "number", [module])
    for statement in module.statements:
        for _, (_, within, assertion) in statement.claims():
            if assertion[:3] == ("compare", "==", left):
                for c in range(LAST + 1):
                    if value(bare(within), {"c": c}):
                        yield c, exact(assertion.right, name, c, c)[c]
