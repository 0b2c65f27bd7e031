"""From a claim about tuples and its counterexample, a contradiction in Lean."""

from __future__ import annotations

from certify.kernel.claims.counterexamples import fault
from certify.kernel.meaning.tuples import Entries, fits, items_of, matches
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import bare, contains
from certify.kernel.terms.term import Term
from certify.lean.automata.entries import Entry
from certify.lean.automata.goals import Shape
from certify.lean.automata.machines import Machines
from certify.lean.automata.tables import BACKWARD, FORWARD
from certify.lean.numbers.numbers import Numbers
from certify.lean.proof_text import BY_KERNEL, converted, witness
from certify.lean.statements.claims import AboutEach, of_each, targets
from certify.lean.statements.code import NotExported, call, listed, typed, wrapped
from certify.lean.statements.ranges import set_of
from certify.lean.statements.rows import Carried
from certify.lean.statements.statistics import is_computable


def refutation(
    numbers: Numbers, assertion: lang.AboutTuples, claim: str, c: int, t: Entries
) -> str:
    """`claim` says that the assertion holds for this c, but it fails at the tuple t."""
    at = listed(t)
    match assertion:
        case lang.Sends():
            return call("absurd", claim, BY_KERNEL)
        case lang.Listing(_, tuples):
            has_repeats = len(set(tuples)) < len(tuples)
            return call("absurd", f"{claim}.1" if has_repeats else f"{claim}.2 {at}", BY_KERNEL)
        case lang.Partition():
            _require_computable(assertion)
            return call("absurd", call(claim, at), BY_KERNEL)
        case lang.Bijection():
            return _no_bijection(numbers, assertion, claim, c, t)
    _, carried = of_each(assertion)
    if not is_computable(assertion):
        return _failing_test(numbers.machines, assertion, call(claim, at, BY_KERNEL), t)
    if isinstance(assertion, lang.Inverse):
        wrong = fault(bare(assertion), c, t, False)
        if not (wrong and wrong.kind == "inverse"):
            return _no_bijection(numbers, assertion, f"{claim}.1", c, t)
        claim = f"{claim}.2"
    held = wrapped(call(claim, at, BY_KERNEL))
    if carried and isinstance(assertion, lang.Table):
        held = _failing_row(assertion, carried, held, c, t)
    return call("absurd", held, BY_KERNEL)


def _require_computable(term: Term) -> None:
    if not is_computable(term):
        raise NotExported("Lean cannot evaluate it tuple by tuple")


def _failing_row(table: lang.Table, carried: list[Carried], held: str, c: int, t: Entries) -> str:
    """Of all that the table says of the tuple t, a part that evaluation shows to be false."""
    wrong = fault(bare(table), c, t, False)
    for i, run in enumerate(carried):
        row = bare(table.rows[run.row])
        if wrong and row.image and wrong.kind == "shape" and wrong.where == (run.row,):
            for names in matches(items_of(row.pattern), t[len(t) // 2 * run.source.half :]):
                m = names[run.variable]
                if not fits(items_of(row.image), wrong.image or (), {run.variable: m}):
                    part = held + ".2" * (i + 1) + ".1" * (i + 1 < len(carried))
                    return call(part, m, "by decide", BY_KERNEL)
    return f"{held}.1"


def _failing_test(machines: Machines, assertion: AboutEach, held: str, t: Entries) -> str:
    said, carried = of_each(assertion)
    if carried or isinstance(assertion, lang.Inverse) or not is_computable(assertion.over):
        raise NotExported("Lean cannot evaluate it tuple by tuple")
    mode, word = (BACKWARD, t[::-1]) if contains(said, lang.Run) else (FORWARD, t)
    test = machines.assertion(said, mode)
    shape = Shape(tuple(map(Entry, word)), False)
    if test.goal(False, shape) is not True:
        raise NotExported("the claims of the axioms do not show that it fails")
    fails = call("Test.fails_at", typed(test.proof), witness(shape.written()), BY_KERNEL)
    return call(fails, converted(held))


def _no_bijection(
    numbers: Numbers, assertion: lang.Bijection | lang.Inverse, claim: str, c: int, t: Entries
) -> str:
    _require_computable(assertion)
    wording, over = numbers.wording, set_of(assertion.over)
    sets = (call(wording.family(p.family), p.slope * c + p.shift) for p in targets(assertion))
    named = {"f": wording.map(assertion.map), "sets": listed(sets)}
    lemma = call(
        "not_bijection", numbers.listings.listing(over, c)[0], listed(t), BY_KERNEL, **named
    )
    return call(lemma, converted(claim))
