"""The only place where a theorem is made. A fresh proof and a stored one both pass through it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import islice, product

from certify.kernel import limits
from certify.kernel.claims.claim_sets import paired, parts
from certify.kernel.claims.counterexamples import fault, listed, suspects
from certify.kernel.claims.invariants import Invariant
from certify.kernel.claims.values import require_values
from certify.kernel.generating import regions
from certify.kernel.generating.laws import inherits, law_fault
from certify.kernel.generating.tables import with_series
from certify.kernel.limits import Fails, Fault, Rejected, Undecided, Vacuous
from certify.kernel.linear.identities import emptiness, establish, goals, has_no_run
from certify.kernel.machines.families import Set, tuples_of
from certify.kernel.meaning.evaluation import value
from certify.kernel.meaning.premises import chosen, derived
from certify.kernel.meaning.ranges import ascending, greatest, linear_range, up_to
from certify.kernel.memory.translation import translated
from certify.kernel.middle.asymptotics import MOMENT_CONVERGENCE, asymptotic_fault, axioms_for
from certify.kernel.middle.equations import horizon
from certify.kernel.sequences.comparisons import limit_fault, number_fault
from certify.kernel.sequences.given import by_sizes
from certify.kernel.sequences.values import number
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import Sort, bare, contains, free
from certify.kernel.terms.shapes import require_shape
from certify.kernel.terms.statement import Statement
from certify.kernel.witnesses import Adviser, Inquiry

Premises = Sequence[lang.Claim]
Test = Callable[[Set], bool]


@dataclass(frozen=True)
class Checked:
    """A claim that has been proved, or refuted if there is a fault."""

    claim: lang.Claim
    premises: frozenset[lang.Claim]  # claims of other statements, on which that depends
    assertion: lang.Assertion  # bare, and with its invariants rewritten by the premises
    fault: Fault | None
    invariants: tuple[Invariant, ...]
    empty: tuple[bool, ...] = ()  # for each row or part, whether it is shown to have no tuple


@dataclass(frozen=True)
class Theorem:
    """A statement that holds if those that it uses do. An axiom has no checked claims."""

    statement: Statement
    verdict: str  # proved, corrected or assumed
    claims: tuple[Checked, ...]


def opened(claim: lang.Claim) -> tuple[lang.Condition, lang.Assertion]:
    """The range and the assertion. A range of c alone is not empty, and has a least value."""
    require_shape(claim, "claim")
    scope, assertion = bare(claim.scope), bare(claim.assertion)
    if "k" in free(scope):
        if not isinstance(assertion, lang.Compare):
            raise Undecided("only a comparison of numbers can have a second variable")
        return scope, assertion
    scope = linear_range(scope, number)
    if next(ascending(scope), None) is None:
        raise Vacuous("no value of c is in the range")
    if isinstance(assertion, lang.Every) and contains(assertion.property, lang.Given):
        return scope, by_sizes(assertion, scope)
    return scope, assertion


def _rewritten(
    assertion: lang.Assertion, scope: lang.Condition, given: Premises, inquiry: Inquiry
) -> tuple[frozenset[lang.Claim], lang.Assertion]:
    """Premises, and an assertion that is the same as this one if they are true."""
    if isinstance(assertion, lang.Induction):
        return frozenset(assertion.premises), assertion
    if not contains(assertion, lang.Opaque):
        return frozenset(), assertion
    by = chosen(given, inquiry.ask("premises", (assertion, scope)))
    return frozenset(rule.premise for rule in by), derived(assertion, by)


def _translated(assertion: Sort, inquiry: Inquiry) -> Sort:
    """The same assertion, in forms for which the adviser has witnesses."""
    return translated(assertion) if inquiry.ask("translate", assertion) else assertion


def finite_end(assertion: lang.Assertion, scope: lang.Condition) -> int | None:
    """The last c that has to be looked at, if the range is finite or the claim has no c."""
    if "k" in free(scope):
        return None
    return greatest(scope) if "c" in free(assertion) else next(ascending(scope))


@limits.metered(limits.STEPS)
def prove(claim: lang.Claim, adviser: Adviser, given: Premises = ()) -> Checked:
    """Prove a claim for its whole range, perhaps from given claims, or raise a KernelError."""
    (scope, assertion), inquiry = opened(claim), Inquiry(adviser)
    premises, assertion = _rewritten(assertion, scope, given, inquiry)
    finite = finite_end(assertion, scope) is not None
    empty: tuple[bool, ...] = ()
    if isinstance(assertion, (lang.Limit, lang.Normal)):
        _demand(_limit_fault(claim, _translated(assertion, inquiry), scope, inquiry))
    elif isinstance(assertion, (lang.Compare, lang.Near)):
        _prove_numbers(_translated(assertion, inquiry), scope, inquiry)
    elif finite and not isinstance(assertion, lang.Induction) and inquiry.ask("enumerate", claim):
        empty = _prove_by_enumeration(assertion, scope)
    else:
        empty = _prove_by_goals(_translated(assertion, inquiry), scope, inquiry)
    return Checked(claim, premises, assertion, None, tuple(inquiry.invariants), empty)


def _demand(fault: Fault | None) -> None:
    if fault:
        place = "" if fault.c is None else f" at c = {fault.c}"
        raise Fails(f"the claim is false{place}" + ("" if fault.k is None else f", k = {fault.k}"))


def _limit_fault(
    claim: lang.Claim, assertion: lang.Limit | lang.Normal, scope: lang.Condition, inquiry: Inquiry
) -> Fault | None:
    if isinstance(assertion, lang.Normal):
        return law_fault(assertion, scope, inquiry)
    if contains(claim.assertion, lang.Pi, lang.Absolute):
        return asymptotic_fault(assertion, scope, inquiry, MOMENT_CONVERGENCE in axioms_for(claim))
    return limit_fault(with_series(assertion, inquiry), scope)


def _prove_numbers(
    assertion: lang.Compare | lang.Near, scope: lang.Condition, inquiry: Inquiry
) -> None:
    assertion = with_series(assertion, inquiry)
    last = finite_end(assertion, scope)
    if last is None:
        if isinstance(assertion, lang.Near):
            raise Undecided("a decimal can be checked only on a finite range")
        if "k" in free(scope):
            _demand(regions.fault(assertion, scope, inquiry))
            return
        last = horizon(assertion, scope, inquiry)
    for c in up_to(scope, last):
        _demand(number_fault(assertion, c))


def _prove_by_enumeration(assertion: lang.AboutTuples, scope: lang.Condition) -> tuple[bool, ...]:
    """Look at every tuple. The result tells which rows or parts are empty throughout the range."""
    values = list(up_to(scope, finite_end(assertion, scope) or 0))
    for c in values:
        for t, in_target in suspects(assertion, c):
            _demand(fault(assertion, c, t, in_target))

    def is_empty(over: Set) -> bool:
        return not any(over.members(c) for c in values)

    return _empty_parts(assertion, is_empty, is_empty)


def _prove_by_goals(
    assertion: lang.AboutTuples, scope: lang.Condition, inquiry: Inquiry
) -> tuple[bool, ...]:
    """As `_prove_by_enumeration`, for any range. That each term has a value is proved first: here
    for the sets, and for the terms on them by the first of the goals."""
    require_values(assertion)
    # A listed tuple that is in the set for two values of c is in it for all: the size is constant.
    if isinstance(assertion, lang.Listing):
        for c, t in product(islice(ascending(scope), 2), listed(assertion)):
            _demand(fault(assertion, c, t, False))
    for goal in goals(assertion, scope):
        establish(goal, inquiry)

    def is_empty(over: Set) -> bool:
        if example := inquiry.ask("example", (over, scope)):
            c, t = example
            if not (value(scope, {"c": c}) and over.holds(t, c)):
                raise Rejected("an example is not in its set")
            return False
        establish(emptiness(over, scope), inquiry)
        return True

    return _empty_parts(assertion, is_empty, lambda over: has_no_run(over, scope))


def _empty_parts(assertion: lang.AboutTuples, is_empty: Test, unasked: Test) -> tuple[bool, ...]:
    """The parts of a proved claim cover all the tuples that it says anything about. Certificates
    hold no witness for an `each` under `or` or `not`, so the second test asks for none."""
    empty = tuple(map(is_empty, parts(assertion)))
    if isinstance(assertion, (lang.Listing, lang.Sends)):
        return empty
    has_parts = empty or isinstance(assertion, lang.Table)
    if all(empty) if has_parts else is_empty(tuples_of(assertion.over)):
        raise Vacuous("no tuple is in the set for any c in the range")
    outer, inner = paired(assertion)
    if any(map(is_empty, outer)) or any(map(unasked, inner)):
        raise Vacuous("no tuple of the set has such a relative")
    return empty


@limits.metered(limits.STEPS)
def refute(claim: lang.Claim, adviser: Adviser, given: Premises = ()) -> Checked:
    """Refute a claim at the place that the adviser names, or raise a KernelError."""
    (scope, assertion), inquiry = opened(claim), Inquiry(adviser)
    premises, assertion = _rewritten(assertion, scope, given, inquiry)
    if isinstance(assertion, (lang.Limit, lang.Normal)):
        wrong = _limit_fault(claim, _translated(assertion, inquiry), scope, inquiry)
    else:
        c, t, in_target = inquiry.ask("counterexample", claim)
        k = t[0] if t and "k" in free(scope) else None
        if not value(scope, {"c": c} if k is None else {"c": c, "k": k}):
            raise Rejected("a counterexample is outside the range")
        if isinstance(assertion, (lang.Compare, lang.Near)):
            wrong = number_fault(with_series(_translated(assertion, inquiry), inquiry), c, k)
        else:
            wrong = fault(assertion, c, t, in_target)
    if wrong is None:
        raise Rejected("the claim holds where it is said to fail")
    if "c" not in free(assertion) and wrong.k is None:
        wrong = replace(wrong, c=None)
    return Checked(claim, premises, assertion, wrong, tuple(inquiry.invariants))


def conclude(statement: Statement, checked: Sequence[Checked]) -> Theorem:
    """A statement holds when each of its claims has been proved or refuted as its role demands."""
    statement.validate()
    if statement.citation is not None:
        return Theorem(statement, "assumed", ())
    claims = list(statement.claims())
    wanted = [(claim, role in ("refute", "printed")) for role, claim in claims]
    if not claims or wanted != [(done.claim, bool(done.fault)) for done in checked]:
        raise Rejected("a statement needs claims, and each of them has to be checked")
    if not all(premise in statement.given for done in checked for premise in done.premises):
        raise Rejected("a premise is not a claim of a statement that it uses")
    for axiom in (axiom for _, claim in claims for axiom in axioms_for(claim)):
        if not inherits(statement, axiom):
            raise Rejected(f"a limit needs the axiom {axiom.id}")
    corrected = any(role == "printed" for role, _ in claims)
    return Theorem(statement, "corrected" if corrected else "proved", tuple(checked))
