"""Statements that give invariants, and models in which those statements are true.

An invariant is secretly a random statistic. Its axioms say so on random sets and ranges, and so
may leave gaps. In each further model it has other values in the gaps.
"""

from contextlib import suppress
from typing import NamedTuple

import oracle
from oracle.expressions import GAP, TRUE, C, make
from oracle.meaning import statistic

from .grammar import with_fields
from .growing import Grower, Unsuitable, integer, variable
from .habits import LOWEST, read
from .idioms import meaning
from .rewriting import halves_of
from .tuning import Tuner, at_least, constant, horizon_of, plus

INVARIANTS = ("fee", "cost")
FEE, COST = (make("opaque", name) for name in INVARIANTS)
_DRAWS = 5
_ERRORS = [read("7 + sum(b: 1)"), integer(-40)]  # in the gaps of the further models


class Premises(NamedTuple):
    axioms: tuple = ()  # the claims of each
    lemmas: tuple = ()  # one claim each, which uses the axioms and may be false
    models: tuple = ()  # see oracle.models


def _equation(left, right, over, scope):
    return make("claim", scope, make("every", make("cmp", "==", left, right), over))


def premises(grower):
    """The invariant `fee` is given by a statistic, and `cost` by `fee`."""
    hidden, surcharge = (grower.term("statistic", boldness=0.15, invariants=False) for _ in "12")
    whole = make("set", grower.base.family, C)
    if grower.chance(0.2):
        halves = halves_of(whole, Grower(grower.rng, grower.base))
        claims = [_true_equation(grower, hidden, half) for half in halves]
    else:
        claims = [_on_a_random_set(grower, hidden)]
        claims += [_true_equation(grower, hidden, whole)] if grower.chance(0.6) else []
    covered = [make("inside", meaning(c[1], "condition"), meaning(c[2][2], "set")) for c in claims]
    if grower.chance(0.3):
        t = make(*(grower.entry() for _ in range(grower.rng.randrange(3))))
        value = constant(statistic(meaning(hidden, "statistic"), tuple(t)))
        claims.append(make("claim", TRUE, make("compare", "==", make("at", FEE, t), value)))
        covered.append(make("match", make(*(make("entry", integer(b)) for b in t))))
    everywhere = at_least("c", LOWEST)
    if "cost" in grower.invariants:
        claims.append(_true_equation(grower, surcharge, whole, make("sub", COST, FEE), everywhere))
    lemmas = []
    if grower.chance(0.15):
        lemmas.append(_equation(FEE, plus(hidden, grower.rng.randrange(2)), whole, claims[0][1]))
    models = _models(meaning(hidden, "statistic"), meaning(surcharge, "statistic"), covered)
    return Premises(tuple((claim,) for claim in claims), tuple(lemmas), models)


def _on_a_random_set(grower, hidden):
    """If possible, one whose range is needed: only that tests whether a range is respected."""
    claims = []
    for _ in range(_DRAWS):
        other = grower.term("family", boldness=0.8, invariants=False)
        over = make("set", other if grower.chance(0.2) else grower.selection(of_two=0.2), C)
        with suppress(Unsuitable):
            claims.append(_true_equation(grower, hidden, over))
            unbounded = meaning(_equation(hidden, hidden, over, at_least("c", LOWEST)), "claim")
            if oracle.least_counterexample(unbounded, horizon_of(claims[-1], "c")):
                break
    if not claims:
        raise Unsuitable
    return claims[-1]


def _true_equation(grower, hidden, over, unknown=FEE, scope=None):
    """`unknown = hidden` on a set, in a range in which all its terms have values."""
    trivial = _equation(hidden, hidden, over, TRUE)
    tuner = Tuner(grower, "c", horizon_of(trivial, "c"))
    trivial = with_fields(trivial, "claim", scope=scope) if scope else tuner.with_range(trivial)
    trivial = tuner.after_its_last_fault(trivial)
    if oracle.least_counterexample(meaning(trivial, "claim"), tuner.horizon + 1):
        raise Unsuitable
    if grower.chance(0.2):
        unknown, hidden = (make("mul", integer(2), side) for side in (unknown, hidden))
    return _equation(unknown, hidden, over, trivial[1])


def _models(hidden, surcharge, covered):
    hidden, surcharge = make("or 0", hidden), make("or 0", surcharge)  # an invariant has values
    fees = [hidden]
    for error in _ERRORS:
        fee = make("add", hidden, error)
        for test in covered:
            fee = make("if", test, hidden, fee)
        fees.append(fee)
    return tuple((("fee", fee), ("cost", make("add", fee, surcharge))) for fee in fees)


def with_rules(claim, tuner):
    """An induction, with premises that take away the last entry. They may be flawed."""
    _, scope, (_, unknown, formula, over, _) = claim
    # `fee = abs(s)` is read as inequalities, and so would be no premise.
    first = make("add", integer(0), formula) if formula[0] == "absolute" else formula
    last = make("entry", variable(tuner.grower.fresh_name()))
    drop = make("cases", make(make("case", make(GAP, last), make(GAP), TRUE)))
    if tuner.chance(0.1):
        drop = tuner.grower.term("map", invariants=False)
    step = make("sub", formula, make("after", formula, drop))
    rules = []
    for cell in tuner.cells(over[1]):
        is_empty_tuple = cell[2] == ("whole", ())
        right = first if is_empty_tuple else make("add", step, make("after", unknown, drop))
        if tuner.chance(0.95):
            part = with_fields(over, "set", family=cell)
            rules.append(
                _equation(unknown, plus(right, tuner.chance(0.05)), part, at_least("c", 0))
            )
    if not rules:
        raise Unsuitable
    return make(
        "claim", scope, make("induction", unknown, formula, over, make(*dict.fromkeys(rules)))
    )
