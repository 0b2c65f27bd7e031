"""What authors usually write. Nothing here limits what is generated: it only sets the odds.

Were all forms equally likely everywhere, nearly every claim would be outside the method, and
`unknown` tests little. A form or a place that is not named here gets the default.
"""

from dataclasses import dataclass
from functools import cache

import oracle
from oracle.reader import Reader

CROSSINGS = "sum(b: abs(b)) - count(>=1 >=1) - count(<=-1 <=-1)"
LOWEST = -7  # no family here has a tuple of a smaller size
_TUPLES = 40  # about how many of a family are enumerated


@cache
def read(text):
    return Reader().term(text)


@dataclass(frozen=True)
class Base:
    """All tuples of some entries."""

    allowed: str
    size: str
    entries: tuple  # the smallest of those allowed

    def __str__(self):
        return f"tuples(b: {self.allowed}) size {self.size}"

    @property
    def family(self):
        return read(str(self))


POSITIVE = Base("b >= 2", "1 + sum(b: b - 1)", (2, 3, 4))
COMPOSITIONS = Base("b >= 1", "sum(b: b)", (1, 2, 3))
EXPANSIONS = [  # with no entry -1, 0 or 1, so that their tuples have relatives
    POSITIVE,
    Base("b >= 2", "sum(b: b) - 3", (2, 3, 4)),
    Base("b % 2 == 0 and b != 0", CROSSINGS, (2, -2, 4)),
    Base("abs(b) >= 2", CROSSINGS, (2, -2, 3)),
    Base("abs(b) >= 2", "sum(b: abs(b))", (2, -2, 3)),
]
BASES = [
    *[POSITIVE] * 4,
    *[COMPOSITIONS] * 5,
    *EXPANSIONS,
    Base("b >= 0", "sum(b: b + 1)", (0, 1, 2)),
    Base("b >= 2", "sum(b: b) + count(2 3) - count(2 2)", (2, 3, 4)),
    Base("b >= 1 and b % 2 == 1", "sum(b: b)", (1, 3, 5)),
    Base("b >= 1", "sum(b: if b <= 2 then 2 else b)", (1, 2, 3)),
    Base("b == 1 or b == 2", "sum(b: 1)", (1, 2)),
    Base("1 <= b <= 3", "2 * sum(b: b)", (1, 2, 3)),
    Base("b >= 2", "sum(b: b - 1) - 2", (2, 3, 4)),
    Base("b >= 1", "2 * sum(b: b) - 7", (1, 2, 3)),
    Base("true", "sum(b: abs(b) + 1)", (0, 1, -1)),
    Base("b <= -1", "-sum(b: b)", (-1, -2, -3)),
]


@cache
def last_size(family, tuples=_TUPLES):
    """The first size by which a family has had this many tuples."""
    total = 0
    for size in range(LOWEST, 16):
        total += len(oracle.elements(("set", family, ("int", size))))
        if total >= tuples:
            break
    return size


# The forms with which a term ends, and their odds. Any other form makes a term larger.
SIMPLE = {
    "number": {"int": 2, "var": 5, "previous": 9},
    "condition": {"cmp": 1},
    "statistic": {"sum": 5, "count": 4, "int": 1, "opaque": 12, "index": 1},
    "side": {"plain": 1},
    "property": {"cmp": 5, "search": 3},
    "item": {"entry": 2, "test": 1},
    "family": {"tuples": 1},
    "map": {"cases": 5, "reverse": 1},
}
# The odds of the other forms, where they are not 1.
ODDS = {
    "add": 4,
    "sub": 3,
    "mul": 3,
    "mod": 2,
    "pow": 2,
    "and": 3,
    "or": 2,
    "not": 2,
    "where": 8,
    "select": 5,
    "palindromes": 2,
    "run": 4,
    "after": 6,
    "relation": 2,
    "size": 4,
    "total": 4,
    "mean": 2,
    "all_pairs": 4,
    "pairs": 2,
    "rootsum": 0.3,
    "root": 0.5,
    "conj": 0.3,
    "det": 0.3,
    "true": 0.3,
    "false": 0.3,
    "least": 0.3,
    "greatest": 0.3,
    "the": 0.3,
    "exists": 0.4,
    "unique": 0.3,
    "each": 0.4,
    "compare": 30,
    "every": 16,
    "table": 2,
    "bijection": 3,
    "partition": 2,
    "limit": 2,
    "normal": 1,
    "ends": 2,
}
# How much likelier a form that is not simple is in this sort, or in this place.
BOLDNESS = {"item": 0.4, "side": 0.8, "compare.left": 2.2, "compare.right": 0.6, "limit.operand": 2}
BOLDNESS |= {"cmp.left": 1.4, "normal.statistic": 0.4, "table.statistic": 0.6}

# What usually stands in a place. In these, v is a variable in force, and e a likely entry.
_SMALL = ["2", "2", "3", "3", "4"]
_AFFINE = ["v", "v", "v", "v - 1", "v + 1", "v - 2", "2*v", "3"]
_OF_AN_ENTRY = ["b >= e", "b <= e", "b != e", "b > e", "b % 2 == 0", "abs(b) == 2", "true"]
_OF_A_PAIR = ["a < b", "a > b", "a == b", "a != b", "a >= b", "a + b <= 4", "(a - b) % 2 == 0"]
_RATIONAL = ["1/(1 - x - y)", "x/(1 - x - x*y)", "1/(1 - x - x^2)", "(y + x^2/3)/(1 - 2*x)^2"]
_RATIONAL += ["(x^3*y - 2)/(x*(1 + y) - x^3)", "1/((1 - y)*(1 - 3*x))", "1/(y - x - x*y^2)"]
USUAL = {
    "mod.right": _SMALL,
    "div.right": [*_SMALL, "v + 1", "v - 2"],
    "mul.left": [*_SMALL, "-1", "0", "v", "(-1)^v"],
    "pow.right": ["2", "2", "3", "0", "-1", "v", "v", "v", "v - 2"],
    "congruence.modulus": _SMALL,
    "congruence.right": ["0", "1", "2", "-1"],
    "among.members": ["0", "1", "2", "3", "4"],
    "cmp.right": ["0", "1", "1", "2", "2", "3", "5"],
    "set.size": ["v"] * 12 + ["v - 1", "v + 1", "v - 2", "2*v", "3", "4"],
    "call.argument": _AFFINE,
    "binomial.upper": _AFFINE,
    "binomial.lower": ["v", "v", "v - 1", "2", "0"],
    "summation.low": ["0", "0", "1", "-1", "v/2"],
    "summation.high": [*_AFFINE, "v/2"],
    "coefficient.across": _AFFINE,
    "coefficient.down": ["0", "0", "v", "v", "1"],
    "fraction.body": _RATIONAL,
    "subtotal.value": ["v", "v", "v - 1", "v/2"],
    "submean.value": ["v", "v - 2"],
    "root.operand": ["2", "5", "4", "-3", "-1", "0", "8"],
    "rootsum.polynomial": ["x^2 - x - 1", "x^2 + 1", "x^3 - x^2", "x^2 - 3*x + 2", "(x - 2)^2"],
    "rootsum.body": ["x^v", "x^v", "x^2", "x^v/(x - 1)"],
    "recurrence.initial": ["0", "1", "1", "2"],
    "sum.each": ["1", "1", "1", "b", "b", "abs(b)", "b % 2", "b/2", "delta(b, e)"],
    "placed.each": ["b*i", "i", "b*(i % 2)", "b*(-1)^i", "delta(i, 2)*b"],
    "test.condition": _OF_AN_ENTRY,
    "entry.value": ["e"],
    "case.guard": ["true", "true", "v >= e", "v > e", "v != e"],
    "pairs.condition": _OF_A_PAIR,
    "all_pairs.condition": _OF_A_PAIR,
    "fold.steps": ["v + b", "b - v", "b*v - v", "2*v + 1", "v"],
    "linear.steps": ["v + b", "b*v - v", "2*v + 1", "v + v", "v/2", "v", "b"],
    "linear.result": ["v"],
    "classes.generators": ["reverse", "reverse", "reverse", "negate", "reverse . negate"],
    "row.change": ["0", "1"],
    "normal.mean": ["0", "1", "v/2", "v/3 + 1"],
    "normal.variance": ["0", "1", "v/4"],
    "table.otherwise": ["0"],
}
CASES = [
    *["(..., u) -> (...)", "(u, ...) -> (...)"] * 2,
    *["(..., e) -> (...)", "(...) -> (..., e)"],
    *["(..., u) -> (..., u + 1)", "(..., u) -> (..., u - 1) if u > e", "(u) -> (e^[u])"],
    *["(..., u, e) -> (..., u + 1)", "((u)*) -> ((u + 1)*)", "((u, w)*) -> ((e^[u], w)*)"],
]
# The values of fields that hold no term, by place or else by sort.
LEAVES = {
    "INT": [0, 1, 1, 2, 2, 3, 4, 5, -1, -2],
    "OP": ["==", "==", "==", "!=", "<", "<=", "<=", ">", ">=", ">="],
    "ORDER": ["<", "<="],
    "FLAG": [0, 0, 1],
    "PAIRING": ["adjacent", "adjacent", "paired", "opposite"],
    "SEARCH": ["ends", "starts", "contains"],
    "root.degree": [2, 2, 2, 3, 4, 1],
    "fold.modulus": [2, 2, 3, 4, 1],
    "recurrence.first": [0, 0, 0, 1, 3, -2],
    "run.extra": [0, 0, 0, 1, 2],
    "run.least": [0, 0, 1, 1, 2],
    "progression.step": [1, 2, 3],
    "progression.steps": [1, 2, 3],
    "choose.lower": [1, 2, 2, 3],
    "near.digits": [0, 1, 2, 3],
}
