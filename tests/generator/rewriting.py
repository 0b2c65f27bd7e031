"""Other terms that mean the same."""

from oracle.expressions import TRUE, make

from .grammar import descendants, replaced
from .growing import integer

_OPPOSITE = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
MIRRORED = {"==": "==", "!=": "!=", "<": ">", ">": "<", "<=": ">=", ">=": "<="}
_DUAL = {"and": "or", "or": "and"}
_ONE = integer(1)


def negation(term):
    return make("not", term)


def _conditions(term, sort, _):
    """These have a value exactly where the term has one."""
    match term:
        case ("cmp", op, left, right):
            yield negation(make("cmp", _OPPOSITE[op], left, right))
            yield make("cmp", MIRRORED[op], right, left)
            if op in ("<=", ">="):
                yield make("or", make("cmp", op[0], left, right), make("cmp", "==", left, right))
        case ("and" | "or" as word, left, right):
            yield negation(make(_DUAL[word], negation(left), negation(right)))
        case ("where", family, ("and", left, right)):
            yield make("where", make("where", family, left), right)
        case ("where", ("where", family, left), right):
            yield make("where", family, make("and", left, right))
        case _ if sort in ("condition", "property") and term is not TRUE:
            yield negation(negation(term))


def _identities(term, sort, grower):
    """These are the same as the term as a rule; the oracle says whether they are."""
    yield from _conditions(term, sort, grower)
    match term:
        case ("add" | "mul" as operator, left, right):
            yield make(operator, right, left)
        case ("sub", left, right):
            yield make("add", make("neg", right), left)
        case ("pow", base, exponent):
            yield make("mul", base, make("pow", base, make("sub", exponent, _ONE)))
        case ("mod", x, modulus):
            yield make("sub", x, make("mul", modulus, make("floor", make("div", x, modulus))))
        case ("if", condition, yes, no):
            yield make("if", negation(condition), no, yes)
        case ("binomial", n, k):
            above = make("sub", n, _ONE)
            yield make("add", *(make("binomial", above, j) for j in (k, make("sub", k, _ONE))))
            yield make("binomial", n, make("sub", n, k))
        case ("summation", name, low, high, body):
            middle = make("floor", make("div", make("add", low, high), integer(2)))
            halves = (low, middle), (make("add", middle, _ONE), high)
            yield make("add", *(make("summation", name, *ends, body) for ends in halves))
        case ("size", over):
            yield make("total", _ONE, over)
            yield make("add", *(make("size", half) for half in halves_of(over, grower)))
        case ("total", statistic, over):
            yield make("add", *(make("total", statistic, half) for half in halves_of(over, grower)))
        case ("mean", statistic, over):
            yield make("div", make("total", statistic, over), make("size", over))
        case ("variance", statistic, over):
            square, mean = make("mul", statistic, statistic), make("mean", statistic, over)
            yield make("sub", make("mean", square, over), make("pow", mean, integer(2)))
        case ("subtotal", statistic, over, marked, op, value):
            others = make("subtotal", statistic, over, marked, _OPPOSITE[op], value)
            yield make("sub", make("total", statistic, over), others)
        case ("select", family, ("ends", items)):
            yield make("where", family, make("search", "ends", items))
        case ("count", items):
            yield make("after", make("count", make(*items[::-1])), make("reverse"))


def halves_of(over, grower):
    """A set, split in two by a random property."""
    _, family, size = over
    test = grower.term("property")
    return [make("set", make("where", family, p), size) for p in (test, negation(test))]


def _rewritten(term, sort, rules, grower):
    parts = [(sort, term, ())]
    parts += [(p.sort, part, at) for p, part, at in descendants(term, sort, skip=("tuples",))]
    grower.rng.shuffle(parts)
    for inner, part, address in parts:
        if others := list(rules(part, inner, grower)):
            return replaced(term, address, grower.rng.choice(others))
    return term


def with_equivalent_condition(term, sort, grower):
    return _rewritten(term, sort, _conditions, grower)


def likely_the_same(term, sort, grower):
    return _rewritten(term, sort, _identities, grower)
