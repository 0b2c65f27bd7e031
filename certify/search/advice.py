"""The adviser of a fresh proof: it searches for each witness that the kernel asks for."""

from __future__ import annotations

from typing import Any, Literal

from certify.kernel import limits
from certify.kernel.claims.goals import symmetric
from certify.kernel.claims.invariants import Goal
from certify.kernel.generating.tables import table_of, with_series
from certify.kernel.limits import Exhausted, Undecided
from certify.kernel.linear.from_terms import has_links
from certify.kernel.linear.identities import Identity, emptiness
from certify.kernel.machines.families import Family, gather
from certify.kernel.meaning.tuples import Entries, text
from certify.kernel.meaning.values import maps_in
from certify.kernel.memory.translation import translated
from certify.kernel.middle.slices import SIZE, sliced
from certify.kernel.sequences.paths import needs_forms
from certify.kernel.sequences.totals import counts_of, monomials
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import Sort, bare, memoized, occurrences
from certify.kernel.terms.term import Term, Terms
from certify.kernel.witnesses import Inquiry
from certify.search.middle.marks import drifting, needs_law
from certify.search.witnesses import denominators, invariants, points, premises, runs, spaces
from certify.search.witnesses.recurrences import recurrence

Listing = bool | Literal["always"]
Place = tuple[int, Entries, bool]  # c, a tuple, and whether it is in a bijection's target
_STEPS_FOR_A_COUNT = limits.STEPS // 3  # so that some are left for enumeration


def invariant(goal: Goal | Identity) -> list[Any]:
    """The witness for a goal. A window is costly, so it is tried only if nothing speaks against."""
    if isinstance(goal, Identity):
        return spaces.witness(goal)
    windowed, found = False, invariants.find(goal, False)
    if found is None:
        if place := runs.least_failure(goal):
            raise Undecided(f"cannot show that {goal.what}: the check fails at {text(place[1])}")
        windowed, found = True, invariants.find(goal, True)
    if found is None:
        raise Undecided(f"cannot show that {goal.what}: no invariant was found")
    return [windowed, [list(word) for word in found.words]]


def _needs_squares(statistic: lang.Statistic, family: lang.Family) -> bool:
    """Whether a symmetry changes a factor of a product, and so might yet keep the product."""
    products = [factors for _, factors in monomials(statistic)]
    if all(len(factors) < 2 for factors in products) or maps_in(statistic):
        return False
    goals = symmetric(gather(family), [factor for factors in products for factor in factors])
    return any(invariants.find(goal, False) is None for goal in goals)


def _counting(statistic: lang.Statistic, family: lang.Family) -> str:
    if needs_forms(statistic, gather(family)):
        return "blocks"
    return "square" if _needs_squares(statistic, family) else "factors"


@memoized
def _obstacle(statistic: lang.Statistic, family: lang.Family) -> Undecided | None:
    """Why machines cannot count this, if they cannot."""
    try:
        counts_of(statistic, gather(family), _counting(statistic, family), Inquiry(Search()))
    except Undecided as error:
        return error.with_traceback(None)
    return None


def may_drift(term: Term) -> bool:
    """Whether a family in it compares statistics with no remainder. Its machine may then run up to
    the limit on states."""
    tests = (
        own
        for family in occurrences(term, lang.Where)
        for own in occurrences(family.property, lang.Cmp)
    )
    return any(
        not occurrences(test, lang.Mod)
        and not any(isinstance(side, lang.Int) for side in (test.left, test.right))
        or len(occurrences(test, lang.Count) + occurrences(test, lang.Sum)) > 1
        for test in tests
    )


class Search:
    """Answers the kernel's questions about one claim, and keeps the answers for the certificate.

    With `enumerate_` it has tuples listed where the kernel allows that and machines are costly,
    or for "always" in every total.
    If `lenient`, a total that machines cannot count is left to enumeration too, and the reason is
    kept in `obstacles`. For `wider`, see `points.cutting`.
    """

    def __init__(
        self,
        *,
        enumerate_: Listing = False,
        lenient: bool = False,
        wider: bool = False,
        place: Place = (0, (), False),
    ) -> None:
        self._enumerate, self._lenient, self._place = enumerate_, lenient, place
        self._wider = wider
        self.answers: list[dict[str, Any]] = []
        self.obstacles: list[limits.KernelError] = []

    def __call__(self, kind: str, subject: Any) -> Any:
        answer = self._answer(kind, subject)
        if answer or kind != "translate":
            self.answers.append({kind: answer})
        return answer

    def _answer(self, kind: str, subject: Any) -> Any:
        match kind:
            case "premises":
                return premises.choose(*subject).witness()
            case "translate":
                return translated(subject) is not subject
            case "enumerate":
                return bool(self._enumerate)
            case "counterexample":
                c, t, in_target = self._place
                return [c, list(t), in_target]
            case "example":
                goal = emptiness(*subject)
                place = (
                    spaces.least_failure(goal) if isinstance(goal, Identity) else runs.example(goal)
                )
                return place and [place[0], list(place[1])]
            case "count":
                return self._method(*subject)
            case "invariant" | "spaces":
                return invariant(subject)
            case "table":
                return self._tabulates(*subject)
            case "rule":
                return denominators.rule_of(subject)
            case "fraction":
                return denominators.cancelled(subject)
            case "region":
                return list(points.cutting(subject, self._wider))
            case "marked":
                return drifting(subject.statistic, subject.over.family)
            case "law":
                return needs_law(subject)
            case "telescoper" | "annihilator":
                from certify.search.middle import operators

                find = operators.telescoper if kind == "telescoper" else operators.annihilator
                return find(*subject)
        return recurrence(subject)

    def _tabulates(self, statistic: lang.Statistic, marked: lang.Statistic, family: Family) -> bool:
        try:
            with limits.metered(_STEPS_FOR_A_COUNT):
                table_of(statistic, marked, family, Inquiry(Search()))
        except (Undecided, Exhausted) as error:
            if not self._lenient:
                raise
            self.obstacles.append(error)
            return False
        return True

    def _method(self, statistic: lang.Statistic, family: lang.Family) -> str:
        is_costly = self._enumerate and (may_drift(family) or has_links(Terms(statistic, family)))
        if is_costly or self._enumerate == "always":
            return "enumerate"
        if (index := drifting(statistic, family)) is not None:
            total = lang.Total(statistic, lang.Set(family, SIZE))
            try:
                with limits.metered(_STEPS_FOR_A_COUNT):
                    with_series(sliced(total, index), Inquiry(Search()))
                return "slices"
            except (Undecided, Exhausted) as error:
                self.obstacles.append(error)
        if self._lenient:
            try:
                with limits.metered(_STEPS_FOR_A_COUNT):
                    obstacle: limits.KernelError | None = _obstacle(statistic, family)
            except Exhausted as error:
                obstacle = error
            if obstacle:
                self.obstacles.append(obstacle)
                return "enumerate"
        return _counting(statistic, family)


def with_counts(term: Sort, *, lenient: bool = False) -> Sort:
    """A number or a comparison, bare and with series for its totals."""
    return with_series(premises.rewritten(bare(term)), Inquiry(Search(lenient=lenient)))
