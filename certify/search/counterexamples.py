"""Finding the least counterexample of a claim, and the c from which a false claim holds."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from certify.kernel import check, limits
from certify.kernel.claims.claim_sets import parts
from certify.kernel.claims.counterexamples import fault, listed, suspects
from certify.kernel.claims.goals import accepting, emptiness, goals
from certify.kernel.claims.invariants import Goal
from certify.kernel.claims.values import DEFINED, VALUED, require_values
from certify.kernel.generating.tables import with_series
from certify.kernel.limits import Exhausted, KernelError, Undecided, Undefined
from certify.kernel.linear import identities
from certify.kernel.linear.identities import Identity
from certify.kernel.machines.families import Set, order
from certify.kernel.machines.operations import product
from certify.kernel.meaning.ranges import ascending, up_to
from certify.kernel.middle.equations import horizon
from certify.kernel.sequences.comparisons import number_fault
from certify.kernel.terms import lang
from certify.kernel.terms.lang import C
from certify.kernel.terms.rewriting import free, occurrences
from certify.kernel.terms.term import Term, Terms
from certify.kernel.witnesses import Inquiry
from certify.proving.counterexample import described
from certify.proving.results import PartResult
from certify.search.advice import Listing, Place, Search, invariant
from certify.search.witnesses import invariants, points, runs, spaces

_VALUES = 100  # of c that are tried when no bound on them is known
_GUESS = limits.STEPS // 15  # for an enumeration that cannot cover the range
_AHEAD = 30  # how far past its first failure an inequality may still fail


def _values(scope: lang.Condition, last: int | None) -> Iterator[int]:
    return islice(ascending(scope), _VALUES) if last is None else up_to(scope, last)


def _is_enumerated(term: Term) -> bool:
    return bool(occurrences(term, lang.Total) or occurrences(term, lang.Subtotal))


def _failing_values(
    assertion: lang.Compare | lang.Near, scope: lang.Condition, enumerate_: Listing = False
) -> Iterator[int]:
    last = check.finite_end(assertion, scope)
    assertion = with_series(assertion, Inquiry(Search(enumerate_=enumerate_, lenient=True)))
    guessing = last is None and _is_enumerated(assertion)
    if last is None and isinstance(assertion, lang.Compare):
        with suppress(Undecided):
            last = horizon(assertion, scope, Inquiry(Search()))
    for c in _values(scope, last):
        with suppress(Undefined):
            with limits.metered(_GUESS // 4 if guessing else limits.STEPS):
                found = number_fault(assertion, c)
            if found:
                yield c


def _fails_at(assertion: lang.AboutTuples, place: Place) -> bool:
    """Where a claim has no value it is not true, but that is no counterexample."""
    try:
        return fault(assertion, *place) is not None
    except Undefined:
        return False


def _holds(goal: Goal | Identity) -> bool:
    try:
        invariant(goal)
    except Undecided:
        return False
    return True


def _least_failure(goal: Goal | Identity) -> Place | None:
    if isinstance(goal, Identity):
        return (place := spaces.least_failure(goal)) and (*place, False)
    return (place := runs.least_failure(goal)) and (*place, goal.target)


def _candidates(failing: Iterable[Goal | Identity], more: Iterable[Place] = ()) -> list[Place]:
    """The least tuple at which each goal fails, and some more, the least first."""
    found = filter(None, map(_least_failure, failing))
    return sorted([*found, *more], key=lambda at: (at[0], at[2], order(at[1])))


def _failing(assertion: lang.AboutTuples, scope: lang.Condition) -> list[Goal | Identity]:
    require_values(assertion)
    return [goal for goal in identities.goals(assertion, scope) if not _holds(goal)]


def _first(
    assertion: lang.AboutTuples, scope: lang.Condition, found: list[Place], part: Set | None
) -> Place | None:
    """Each counterexample makes some goal fail. So if the least tuple at which one fails is a
    counterexample, it is the least; if not, only enumeration can tell."""
    if found and _fails_at(assertion, found[0]):
        return found[0]
    last = check.finite_end(assertion, scope)
    with limits.metered(_GUESS if last is None else limits.STEPS):
        for c in _values(scope, last):
            for t, target in suspects(assertion, c):
                if (part is None or part.holds(t, c)) and _fails_at(assertion, (c, t, target)):
                    return c, t, target
    return None


def least(
    assertion: lang.Assertion, scope: lang.Condition, enumerate_: Listing = False
) -> Place | None:
    if isinstance(assertion, (lang.Limit, lang.Normal)):  # no one place refutes these
        return None
    if isinstance(assertion, lang.Compare) and "k" in free(scope):
        comparison = with_series(assertion, Inquiry(Search(lenient=True)))
        with limits.metered(_GUESS if _is_enumerated(comparison) else limits.STEPS):
            point = points.least(comparison, scope)
        return point and (point[0], point[1:], False)
    if isinstance(assertion, (lang.Compare, lang.Near)):
        return next(((c, (), False) for c in _failing_values(assertion, scope, enumerate_)), None)
    found = []
    if not enumerate_:
        with suppress(Undecided, Exhausted), limits.metered(limits.STEPS // 3):
            named = listed(assertion) if isinstance(assertion, lang.Listing) else []
            places = [(c, t, False) for c in islice(ascending(scope), 2) for t in named]
            stray = [place for place in places if _fails_at(assertion, place)]
            found = _candidates(_failing(assertion, scope), stray)
    return _first(assertion, scope, found, None)


def after(scope: lang.Condition, c: int) -> lang.Condition:
    return lang.And(scope, lang.Cmp(">", C, lang.Int(c)))


def _last_by_trial(assertion: lang.AboutTuples, scope: lang.Condition, last: int) -> int | None:
    """An identity has no last wrong tuple to read off: only the next few values are tried."""
    if _failing(assertion, after(scope, last + _AHEAD // 3)):
        return None
    while found := _candidates(_failing(assertion, after(scope, last))):
        last = found[0][0]
    return last


def last_failure(assertion: lang.Assertion, scope: lang.Condition, first: int) -> int | None:
    """The last c at which a claim fails, if it seems to have one."""
    if isinstance(assertion, (lang.Limit, lang.Normal)):
        return None
    if isinstance(assertion, (lang.Compare, lang.Near)):
        return max(_failing_values(assertion, scope), default=first)
    failing = [goal for goal in _failing(assertion, scope) if isinstance(goal, Goal)]
    if failing != _failing(assertion, scope):
        return _last_by_trial(assertion, scope, first)
    if any(goal.exact and invariants.last_failure(goal) is None for goal in failing):
        return None
    sizes = [(goal, invariants.last_failure(goal)) for goal in failing if goal.exact]
    last = max([first, *(runs.value_of_c(goal, size) for goal, size in sizes)])
    # A goal's last wrong run may be outside the range: go back to one that is inside.
    values = list(up_to(scope, last))
    while values[-1] > first:
        rest = after(scope, values[-1] - 1)
        if _candidates(goal._replace(scope=rest) for goal in failing):
            break
        values.pop()
    last = values[-1]

    def later(c: int) -> list[Place]:
        return _candidates(goal._replace(scope=after(scope, c)) for goal in failing)

    if later(last + _AHEAD):  # an inequality has no last wrong run to read off
        return None
    while found := later(last):
        last = found[0][0]
    return last


def rows(table: lang.Table, scope: lang.Condition) -> tuple[PartResult, ...]:
    """A verdict for each row of a table that is false as a whole, as if the row stood alone."""
    require_values(table)  # without this, goals that hold show nothing
    failing, verdicts = [goal for goal in goals(table, scope) if not _holds(goal)], []
    for i, part in enumerate(parts(table)):
        alone = table
        if i < len(table.rows):
            alone = lang.Table(table.statistic, table.map, table.over, Terms(table.rows[i]), None)
        own = [goal for goal in failing if goal.part == i]
        for goal in failing:
            if goal.what in (DEFINED, VALUED):  # the other goals say nothing where these fail
                own.append(goal._replace(runs=product(goal.runs, accepting(part))))
        place = None
        if own := [goal for goal in own if not _holds(goal)]:
            with suppress(KernelError):
                place = _first(alone, scope, _candidates(own), part)
        if place and (found := fault(alone, *place)):
            verdicts.append(PartResult("refuted", described(found)))
        elif _holds(emptiness(part, scope)):
            verdicts.append(PartResult("vacuous"))
        else:
            verdicts.append(PartResult("unknown" if own else "proved"))
    return tuple(verdicts)
