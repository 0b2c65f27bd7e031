"""Claims in two variables, and limit laws. A point is (c, k), and points are in that order."""

from contextlib import suppress
from math import erf, sqrt

from .arithmetic import OutOfReach, Undefined, compare, real
from .claims import assertion_of, sizes
from .expressions import C, make
from .judge import demand, shows
from .meaning import cached, contains, number, passes, plain, statistics
from .series import substituted

K, LOWEST, MARGIN = make("var", "k"), -5, 4  # no range here starts lower; how far k goes past c


def is_planar(claim):
    return contains(plain(claim)[1], "var", "k")


def _at(term, c, k):
    return substituted(substituted(term, "c", c), "k", k) if contains(term, "where") else term


@cached
def points(claim, horizon):
    _, allowed, _ = plain(claim)
    heights = range(LOWEST - horizon, horizon + MARGIN)
    window = ((c, k) for c in range(LOWEST, horizon + 1) for k in heights)
    return [point for point in window if _admits(allowed, *point)]


def _admits(allowed, c, k):
    try:
        return passes(allowed, {"c": c, "k": k})
    except Undefined:
        raise OutOfReach("a range with no value") from None


@cached
def sides(claim, c, k):
    """None if one has no value."""
    _, _, left, right = assertion_of(claim)
    with suppress(Undefined):
        return tuple(number(_at(side, c, k), {"c": c, "k": k}) for side in (left, right))


def _fails(claim, c, k):
    found = sides(claim, c, k)
    return found is not None and not compare(assertion_of(claim)[1], *found)


def judge_plane(claim, result, horizon, is_least=True):
    """As `judge`, on a window of points. In one model of several, a fault may be passed over."""
    tried = points(claim, horizon)
    wrong = [point for point in tried if _fails(claim, *point)]
    undefined = [point for point in tried if sides(claim, *point) is None]
    found = "false" if wrong else "undefined" if undefined else "true" if tried else "empty"
    if result.verdict == "proved":
        demand(not wrong and not undefined, "proved, but see", (wrong + undefined)[:1])
    elif result.verdict == "refuted":
        shown = result.counterexample
        point = shown.c, shown.k
        demand(passes(plain(claim)[1], dict(zip("ck", point, strict=True))), "outside:", shown)
        is_first = not wrong or point <= wrong[0]
        demand(is_first or not is_least, "the least counterexample is", wrong[:1], shown)
        if shown.c > horizon and contains(claim, "set"):
            return "false later"
        demand(_fails(claim, *point), "enumeration finds nothing wrong with", shown)
        demand(all(map(shows, (shown.left, shown.right), sides(claim, *point))), "sides:", shown)
        return "false"
    else:
        demand(result.reason and not (result.vacuous and tried), "no reason, or not vacuous")
    return found


def judge_alike(meant, found, horizon, how):
    """Each variable that the written range does not bound from below starts at 0."""
    _, allowed, assertion = meant
    for variable, own, other in ((C, "c", "k"), (K, "k", "c")):
        if any(passes(allowed, {own: -999 - n, other: m}) for n in range(6) for m in range(12)):
            allowed = make("and", make("cmp", ">=", variable, make("int", 0)), allowed)
    meant = make("claim", allowed, assertion)
    demand(points(meant, horizon) == points(found, horizon), f"the {how} range differs")
    demand(assertion_of(meant)[:2] == assertion_of(found)[:2], f"the {how} relation differs")
    for point in points(meant, min(horizon, 4)):
        demand(sides(meant, *point) == sides(found, *point), f"the {how} claim differs at", point)
    return meant


def judge_law(claim, result, horizon):
    """Enumeration shows no limit. But a law needs values, and a real mean and variance."""
    _, measure, members, *moments = assertion_of(claim)
    if result.verdict != "proved":
        return "not judged"
    for c in sizes(claim, horizon)[-1:]:
        try:
            statistics(measure, members, {"c": c})
            for moment in moments:
                if not contains(moment, "set"):
                    real(number(moment, {"c": c}))
        except Undefined as error:
            demand(False, "proved, but", error)
    return "has values"


def law_distance(claim, c):
    """How far the distribution function at this c is from the normal one, at worst, halfway
    between two values. The true mean is used, since a stated one may be off by a constant."""
    _, measure, members, _, variance = assertion_of(claim)
    values = sorted(statistics(measure, substituted(members, "c", c)))
    mean, spread = sum(values) / len(values), sqrt(2 * number(variance, {"c": c}))
    steps = [
        (n, (a + b) / 2)
        for n, (a, b) in enumerate(zip(values, values[1:], strict=False), 1)
        if a < b
    ]
    return max(abs(n / len(values) - (1 + erf((at - mean) / spread)) / 2) for n, at in steps)
