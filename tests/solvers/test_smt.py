"""The solvers confirm what the kernel builds, and refuse it once anything in it is changed."""

import json
import os
import random
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest

from certify import library
from certify.certificates.certificate import checksum
from certify.certificates.verify import invariants_of
from certify.kernel.claims.invariants import Invariant, needed
from certify.kernel.limits import KernelError, Rejected, Undecided
from certify.kernel.machines import from_terms
from certify.kernel.machines.acceptors import having, some, without
from certify.kernel.machines.from_terms import letters, matcher, restrict, weigher
from certify.kernel.machines.operations import half, product, reverse, scale, stack
from certify.kernel.machines.transducers import pull, push
from certify.kernel.meaning.alphabet import Alphabet, refine
from certify.kernel.terms.lang import TRUE
from certify.kernel.terms.rewriting import bare
from certify.proving.statements import prove_statements
from certify.search.claims import decide
from certify.solvers import smt
from certify.solvers.smt import solvers
from certify.syntax import load_text, parse_claim, parse_term

SOLVERS = ("z3", "cvc5")
SCOPE = [
    load_text("""
        import two_bridge
        map forget = (..., b) -> (...) if b >= 2 and b <= 4
        map shorten = (..., b) -> (...)
        map flip = (b, ..., 3^[m>=1]) -> (7 - b, ..., 5^[m+1], 2)
    """)
]


def term(text, sort):
    return bare(parse_term(text, sort, SCOPE))


def each(text):
    return term(f"sum(b: {text})", "statistic")[1]


def allowed(text):
    return each(f"if {text} then 1 else 0")[1]


def items(text):
    return term(f"matches({text})", "property")[1]


def statistic(text):
    return weigher(term(text, "statistic"), 0)


def folder(text):
    return restrict(letters(), term(text, "property"), 0).origin[2]


def size_with(test):
    return having(letters(allowed("b >= 2"), each("b - 1")), allowed(test))


MACHINES = {
    "letters": lambda: letters(allowed("b >= 2 or b % 3 == 1"), each("abs(b - 5) / 2")),
    "matcher": lambda: matcher(items("... 2 3^[m>=1] >=4"), "m"),
    "fold": lambda: folder(
        "fold (p, q) = (0, 1) mod 3 step b: (q, b*q - p + delta(b, 2)) accept q == 1"
    ),
    "counter": lambda: statistic("z"),
    "product": lambda: product(statistic("w"), statistic("crossings")),
    "stack": lambda: stack(statistic("z"), statistic("crossings")),
    "scale": lambda: scale(statistic("crossings"), Fraction(-2, 3), 5),
    "reverse": lambda: reverse(statistic("w")),
    "half": lambda: half(statistic("w + crossings"), 1),
    "half, negated": lambda: half(statistic("z + sum(b: b)"), -1),
    "tally": lambda: without(some(matcher(items("... >=3 2"))), matcher(items("... 4 ..."))),
    "having, by residue": lambda: size_with("b % 3 == 1"),
    "having, up to a top": lambda: size_with("b >= 4 and b % 2 == 0"),
    "having, in halves": lambda: having(
        statistic("sum(b: floor(abs(b) / 2) + 1) + w / 2"), allowed("b >= 3")
    ),
    "having, exactly": lambda: having(
        statistic("count(2 3) - count(2) + count(2 !=3)"), allowed("b == 0")
    ),
    "through": lambda: pull(term("flip", "map"), statistic("w + crossings"), 0),
    "through, backwards": lambda: push(term("forget", "map"), statistic("w + crossings"), 0),
    "through, losing runs": lambda: push(term("shorten", "map"), some(matcher(items("... 2"))), 0),
}


def about(m):
    """An invariant with nothing to prove of its own, so that only the tables under it count."""
    return [Invariant("no run", stack(m, without(letters(), letters())), (), None, True)]


def refused(invariants, solver="z3"):
    try:
        smt.discharge(invariants, solver)
    except Undecided as error:
        assert "refuses the obligation" in str(error)
        return True
    return False


def with_item(things, i, new):
    return [*things[:i], new, *things[i + 1 :]]


def with_each_move(m, change):
    """m with `change` made to one move on one class, for each in turn."""
    for q, row in enumerate(m.edges):
        for i, (target, weight, classes) in enumerate(row):
            for span in m.alphabet.spans_in(classes):
                own = m.alphabet.class_of(span.first)
                if (moves := change(target, weight, span)) is not None:
                    rest = [(target, weight, classes - own)] * (classes != own)
                    changed = [*row[:i], *rest, *((*move, own) for move in moves), *row[i + 1 :]]
                    yield replace(m, edges=with_item(m.edges, q, changed))


def with_a_move(m, change):
    return with_each_move(m, lambda target, weight, _: change(target, weight))


def nudged(weight):
    return (*weight[:-1], weight[-1] + Fraction(1, 7))


def bent(m):
    """The weight of an endless class is right at its first entry, and wrong at the others."""

    def bend(target, weight, span):
        slope, constant, *rest = weight
        return None if span.length else [(target, (slope + 1, constant - span.first, *rest))]

    return with_each_move(m, bend)


def with_new_move(m):
    zero = (0,) * len(m.starts[0][1])
    for q, row in enumerate(m.edges):
        for _, own in m.alphabet.samples(m.alphabet.everything):
            yield replace(m, edges=with_item(m.edges, q, [*row, (0, zero, own)]))


def with_other_ends(m):
    for q, stops in enumerate(m.ends):
        wrong = [[], stops * 2, [nudged(stops[0])]] if stops else [[m.starts[0][1]]]
        yield from (replace(m, ends=with_item(m.ends, q, ends)) for ends in wrong)


def with_other_starts(m):
    (q, weight), *rest = m.starts
    yield from (replace(m, starts=s) for s in (rest, m.starts * 2, [(q, nudged(weight)), *rest]))


def with_state_dropped(m):
    for key, q in m.states.items():
        if q is not None:
            yield replace(m, states={**m.states, key: None})


def with_other_alphabet(m):
    cuts, modulus = m.alphabet.cuts, m.alphabet.modulus
    yield replace(m, alphabet=Alphabet(tuple(cut + 1 for cut in cuts or (0,)), modulus))


DAMAGE = {
    "target": lambda m: with_a_move(
        m, lambda q, w: [((q + 1) % len(m.edges), w)][: len(m.edges) - 1]
    ),
    "weight": lambda m: with_a_move(m, lambda q, w: [(q, nudged(w))]),
    "slope": bent,
    "move missing": lambda m: with_a_move(m, lambda q, w: []),
    "move twice": lambda m: with_a_move(m, lambda q, w: [(q, w)] * 2),
    "move added": with_new_move,
    "ends": with_other_ends,
    "starts": with_other_starts,
    "state dropped": with_state_dropped,
    "alphabet": with_other_alphabet,
}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", MACHINES)
def test_each_construction_is_confirmed(name, solver):
    m = MACHINES[name]()
    assert m.origin[0] == name.split(",")[0] and m.edges
    assert smt.discharge(about(m), solver)
    assert refused(about(next(DAMAGE["weight"](m))), solver)


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("name", MACHINES)
def test_a_damaged_machine_is_refused(name, damage):
    damaged = list(DAMAGE[damage](MACHINES[name]()))
    assert damaged
    for m in random.Random(0).sample(damaged, min(3, len(damaged))):
        assert refused(about(m))


def test_the_refusal_names_the_machine_and_the_edge():
    m = next(DAMAGE["weight"](letters(TRUE, each("b"))))
    with pytest.raises(Undecided, match=r"z3 refuses the obligation '0 -> 0' of m0 = letters"):
        smt.discharge(about(m))


@pytest.mark.parametrize("far", ["b != 10^30", "b % 1009 != 500", "b > -10^30"])
def test_an_alphabet_that_overlooks_some_entries_is_refused(far, monkeypatch):
    monkeypatch.setattr(from_terms, "affine_classes", lambda *_: refine())
    m = letters.__wrapped__(allowed(far))
    assert m.edges == letters().edges
    assert refused(about(m))


def test_having_is_refused_if_it_forgets_too_much():
    """Each table is right for its own top or period, but these are not right for the test."""
    right = size_with("b >= 4")
    tag, m, _, top, classes = right.origin
    for test in ("b >= 4 and b != 50", "b >= 4 and b % 40 != 39"):
        assert refused(about(replace(right, origin=(tag, m, allowed(test), top, classes))))
    right = size_with("b % 3 == 1")
    origin = (tag, m, allowed("b % 3 == 1 and b != 100"), *right.origin[3:])
    assert refused(about(replace(right, origin=origin)))


def test_an_unknown_construction_is_not_passed_over():
    with pytest.raises(Undecided, match="cannot be put to the solver"):
        smt.discharge(about(replace(letters(), origin=("new",))))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    "summand",
    [
        "floor(b / 3) - b / 2",
        "(b / 2) % 3",
        "(b % 3) * b",
        "b * delta(abs(b), 4) / 3",
        "(b % 3)^2 - (b^2) % 4",
        "(b * (b + 1) / 2) % 2",
        "(b^3 - b * abs(b - 2)) % 5",
        "if b != 0 and not b < -7/2 then 2^3 * b else sqrt(4)",
        "((2*b + 1) % 9 + b) % 6 + (b^2) % 5",
        "b * 10^5000",
        "if sqrt(2) < 3/2 then b^1 else b^0",
    ],
)
def test_summands_are_translated_as_written(summand, solver):
    m = letters(TRUE, each(summand))
    assert smt.discharge(about(m), solver)
    assert refused(about(next(bent(m))), solver)


CLAIMS = [
    "partition K[2 2](c) into K[2 2 2](c), K[>=3 2 2](c) for c >= 5",
    "bijection f3: K[3](c) -> K[>=3](c-1) for c >= 5",
    "table z of f1 on K[2 2](c) { [2 3^[m>=1] 2 2] -> [2 3^[m]]: 1  otherwise: 0 } for c >= 5",
    "bijection p4: KP[>=4](c) -> KP(c-4) for c >= 7",
    "w / 2 >= z / 3 on K(c)",
    "w >= 1 on K(c) for c >= 2",
]


def invariants(claim):
    ((_, stated),) = parse_claim(claim, SCOPE).claims()
    return decide(stated).checked.invariants


def changed_invariants(invariant):
    facts = list(invariant.facts)
    for i, (q, weight, bound) in enumerate(facts):
        others = [(q, weight + 1, bound), (q, weight - 1, bound), (q, weight, 3)]
        others += [] if bound is None else [(q, weight, bound - 1), (q, weight, None)]
        yield from (invariant._replace(facts=tuple(with_item(facts, i, fact))) for fact in others)
        yield invariant._replace(facts=(*facts[:i], *facts[i + 1 :]))


def as_accepted(invariant):
    """With only the facts that the kernel needs; None if it rejects them."""
    try:
        return invariant._replace(facts=needed(*invariant[1:]))
    except Rejected:
        return None


@pytest.mark.parametrize("claim", CLAIMS)
def test_the_solver_and_the_kernel_agree_on_changed_invariants(claim):
    found = invariants(claim)
    assert all(smt.discharge(found, solver) for solver in SOLVERS)
    changed = [other for invariant in found for other in changed_invariants(invariant)]
    changed = random.Random(0).sample(changed, min(25, len(changed)))
    changed += [invariant._replace(least=None) for invariant in found]
    changed += [invariant._replace(exact=True) for invariant in found]
    verdicts = [refused([as_accepted(invariant) or invariant]) for invariant in changed]
    assert verdicts == [as_accepted(invariant) is None for invariant in changed]
    assert any(verdicts)


def test_the_range_of_a_claim_is_part_of_its_invariant():
    (invariant,) = invariants("w >= 1 on K(c) for c >= 2")
    assert not refused([invariant])
    assert refused([invariant._replace(least=1)])


def test_a_comment_cannot_add_to_a_script():
    (invariant,) = invariants(CLAIMS[0])
    assert refused([invariant._replace(what="\n false \r false", facts=())])


def test_only_unsat_counts(monkeypatch):
    monkeypatch.setattr(smt, "answer", solvers.answer.__wrapped__)
    for solver in SOLVERS:
        monkeypatch.setitem(solvers.BUDGETS, solver, 10)
        with pytest.raises(Undecided, match=f"{solver} did not decide .* budget"):
            smt.discharge(invariants(CLAIMS[1]), solver)


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_error_in_the_solver_is_not_an_answer(solver):
    with pytest.raises(Undecided, match=f"{solver} failed"):
        solvers.answer("(set-logic QF_LIA)(assert false)(assert nothing)(check-sat)", solver)


def test_a_lost_run_may_not_end():
    right = MACHINES["through, losing runs"]()
    case = next(key[0] for key in right.states if key[3])
    _, cases, m = right.origin
    final = next(q for q, stops in enumerate(m.ends) if stops)
    states = {**right.states, (case, len(cases[case]), final, True): 0}
    with pytest.raises(Undecided, match="a lost run does not end"):
        smt.discharge(about(replace(right, states=states)))


def test_scripts_stand_alone():
    import z3

    for script in smt.discharge(invariants(CLAIMS[2])):
        assert "(set-logic QF_LIA)" in script
        context = z3.Context()
        assert z3.Z3_eval_smtlib2_string(context.ref(), script) == "unsat\n"


def test_scripts_depend_on_nothing_but_the_claim():
    """Neither on hash seeds, nor on what the process has done before."""
    program = (
        "import json, test_smt as t\n"
        "print(json.dumps([t.smt.discharge(t.invariants(c)) for c in t.CLAIMS[::-1]][::-1]))"
    )
    env = {**os.environ, "PYTHONHASHSEED": "1", "PYTHONPATH": os.path.dirname(__file__)}
    run = subprocess.run([sys.executable, "-c", program], env=env, capture_output=True, check=True)
    assert json.loads(run.stdout) == [smt.discharge(invariants(claim)) for claim in CLAIMS]


@pytest.fixture(scope="module")
def proved():
    return prove_statements([parse_claim(CLAIMS[2], SCOPE)])[0]


def edited(certificate, **entries):
    document = {**json.loads(certificate), **entries}
    return json.dumps({**document, "checksum": checksum(document)}).encode()


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_scripts_are_not_stored_but_written_afresh(proved, solver):
    stored = json.loads(proved.certificate)
    assert stored["tools"]["z3"] == smt.version() and "check-sat" not in str(stored)
    assert len(smt.replay(invariants_of(proved.certificate, proved.statement), solver)) == 2


def test_replay_refuses_a_certificate_without_witnesses(proved):
    with pytest.raises(KernelError):
        invariants_of(edited(proved.certificate, witnesses=[[]]), proved.statement)


def test_replay_names_the_extra_for_cvc5(proved, monkeypatch):
    monkeypatch.setitem(sys.modules, "cvc5", None)
    monkeypatch.setattr(smt, "answer", solvers.answer.__wrapped__)
    with pytest.raises(ImportError, match=r"certify-two-bridge\[cvc5\]"):
        smt.replay([], "cvc5")


def test_cvc5_replays_every_bundled_certificate():
    results = prove_statements(library.everything().statements)
    assert all(result.certificate for result in results)
    for result in results:
        scripts = smt.replay(invariants_of(result.certificate, result.statement), "cvc5")
        assert bool(scripts) == ("z3" in json.loads(result.certificate)["tools"])
