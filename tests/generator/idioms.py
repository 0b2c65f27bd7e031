"""What each idiom means, from docs/reference/language.md, as a term that the oracle evaluates."""

from functools import cache, reduce

from oracle.expressions import TRUE, C, make

from .grammar import mapped
from .growing import integer

_ZERO, _ONE, _TWO = map(integer, range(3))
_GAPS = {"ends": (1, 0), "starts": (0, 1), "contains": (1, 1)}
_AT_THE_RELATIVE = make("var", "each")


@cache
def meaning(term, sort):
    match term := mapped(term, sort, meaning):
        case ("floor", x):
            return make("sub", x, make("mod", x, _ONE))
        case ("ceil", x):
            return make("add", x, make("mod", make("neg", x), _ONE))
        case ("det", a, b, c, d):
            return make("sub", make("mul", a, d), make("mul", b, c))
        case ("submean", statistic, *selection):
            return make("div", *(make("subtotal", s, *selection) for s in (statistic, _ONE)))
        case ("choose", items, k):
            return make("binomial", make("count", items), integer(k))
        case ("index",):
            return C
        case ("plain", statistic):
            return statistic
        case ("absolute", statistic):
            return make("abs", statistic)
        case ("false",):
            return make("not", TRUE)
        case ("all_pairs", kind, condition):
            return make("cmp", "==", make("pairs", kind, make("not", condition)), _ZERO)
        case ("search", where, items):
            before, after = ([make("gap")] * n for n in _GAPS[where])
            return make("match", make(*before, *items, *after))
        case ("relation", op, left, right):
            return _relation(op, left, right)
        case ("chain", first, op, middle, second_op, last):
            return make("and", _relation(op, first, middle), _relation(second_op, middle, last))
        case ("congruence" | "parity" | "among" | "progression", subject, *_):
            return _said_of(subject, lambda x: _test(term, x))
    return term


def _said_of(side, test):
    """What is said of `each(s, R)`, however it is worded, is said of s at every relative."""
    if side[0] == "at_each":
        return make("for each", *side[1:], test(_AT_THE_RELATIVE))
    return test(side)


def _relation(op, left, right):
    if left[0] == "at_each":
        return _said_of(left, lambda x: make("cmp", op, x, right))
    return _said_of(right, lambda x: make("cmp", op, left, x))


def _test(idiom, x):
    match idiom:
        case ("parity", _, odd):
            return _divides(_TWO, make("sub", x, integer(odd)))
        case ("congruence", _, right, modulus, negated):
            test = _divides(modulus, make("sub", x, right))
        case ("among", _, members, negated):
            test = _joined("or", [make("cmp", "==", x, member) for member in members])
        case ("progression", _, first, step, steps, negated):
            tests = [make("cmp", ">=", x, integer(first))]
            tests += [make("cmp", "<=", x, integer(first + steps * step))] if steps else []
            test = _joined("and", [*tests, _divides(integer(step), make("sub", x, integer(first)))])
    return make("not", test) if negated else test


def _divides(modulus, x):
    return make("cmp", "==", make("mod", x, modulus), _ZERO)


def _joined(word, tests):
    return reduce(lambda left, right: make(word, left, right), tests)
