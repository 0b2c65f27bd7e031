"""Attempts to have something false proved, or something true refuted, by the kernel."""

from contextlib import suppress

import pytest
from forging import (
    CLAIMS,
    HORIZON,
    STEPS,
    agrees,
    checked,
    claim_of,
    lemma,
    refused,
    scope,
    sealed,
    stated,
    written,
)
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.kernel import check, limits
from certify.kernel.claims.counterexamples import fault, suspects
from certify.kernel.limits import KernelError
from certify.kernel.meaning.ranges import up_to
from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP, TRUE
from certify.kernel.terms.schema import SCHEMA, from_parts
from certify.kernel.terms.term import Term, Terms
from certify.proving.statements import prove_claim
from certify.search.claims import decide
from certify.syntax import InputError, load_text, parse_claim
from certify.syntax.printing import Printer


def cases(text):
    return [line.strip() for line in text.strip().splitlines()]


# Each of these is false, but only far from where a check up to a bound would look.
LATE = cases("""
    |P(c)| = 2^(c-1) + delta(c, 1000) for c >= 1
    |P[300](c)| = 0
    2^c < (c + 1)^2 * 10^100
    c^3 <= 10^6 * c + 10^6
    (21/20)^c <= 10^9 * c^2 + 1
    fib(c) % 11 != 0 for c >= 1, c % 10 != 5
    fib(c) != 12586269025
    abs(c - 700) = 700 - c
    count(900) = 0 on P(c)
    sum(b: b % 97) = sum(b: b) on P(c)
    partition P[_](c) into P[<=4000](c), P[>=4002](c)
    bijection map { (..., b) -> (..., b+1) if b != 5000 }: P[_](c) -> P[>=2](c+1)
    limit (1001/1000)^c / c^2 = 0 for c >= 1
    limit (-1)^c + 1/c = 1 for c >= 1
    limit delta(c % 300, 7) = 0
    sqrt(10^80 + 1) = 10^40
""")


@pytest.mark.parametrize("text", LATE)
def test_a_late_failure_is_found(text):
    assert prove_claim(claim_of(text)).verdict == "refuted"


# Each of these would hold if what has no value were simplified away.
VALUELESS = cases("""
    (c - 50)/(c - 50) = 1
    0 * (1/(c - 50)) = 0
    (1/(c - 50))^0 = 1
    0^(c - 1) >= 0
    fib(50 - c) >= 0
    mean(1, P[3](c)) = 1
    total((1/twos)^0, P(c)) = |P(c)|
    total(0 * (1/twos), P(c)) = 0
    rootsum(x: x^2 - x, x/x) = 2
    0 / (sqrt(2)*sqrt(3) - sqrt(6)) = 0
    0 * (twos . lower) = 0 on P[_](c)
    true or twos . lower = 0 on P[_](c)
    G = G on P(c)
    |(P[1] up to reverse)(c)| >= 0
    total(0*twos + count(1 2), (P up to reverse)(c)) >= 0
""")


@pytest.mark.parametrize("text", VALUELESS)
def test_what_has_no_value_is_not_proved(text):
    with limits.metered(STEPS):
        result = prove_claim(claim_of(text))
    assert result.verdict != "proved" and "steps" not in (result.reason or "")


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(2)*sqrt(3) = sqrt(6)",
        "sqrt(2)*sqrt(3) >= sqrt(6)",
        "delta(sqrt(2)*sqrt(3), sqrt(6)) = 1",
        "|PP(3*sqrt(2)*sqrt(3)/sqrt(6))| = 2",
        "PP(3*sqrt(2)*sqrt(3)/sqrt(6)) = {(3), (1, 1, 1)}",
        "partition P(3) into P(3*sqrt(2)*sqrt(3)/sqrt(6))",
    ],
)
def test_a_rational_number_in_disguise_refutes_nothing(text):
    assert prove_claim(claim_of(text)).verdict != "refuted"
    assert refused(written(stated(f"refute {text}"), [[{"counterexample": [0, [3], False]}]]))


def test_an_entry_is_not_mistaken_for_the_root_in_a_sum():
    """On a palindrome `a` is renamed to `x`, which is also what the kernel calls a root."""
    never = "map { (a, ..., x) -> (a, ..., x) if rootsum(y: y^2 - 2, a) == 0 }"
    claim = claim_of(f"bijection {never}: PP[_ _](c) -> PP[_ _](c)")
    assert prove_claim(claim).verdict == "refuted"


def test_an_entry_that_is_also_the_length_of_a_run_is_rejected():
    _, within, (_, _, source, targets) = claim_of(
        "bijection reverse: PP{_ 3^[m] _}(c) -> PP{_ 3^[m] _}(c)"
    )
    a, b = (lang.Entry(lang.Var(name)) for name in "ab")
    side = Terms(a, lang.Run(lang.Entry(lang.Int(3)), "a", 0, 0), b)
    f = lang.Cases(Terms(lang.Case(side, side, TRUE)))
    result = prove_claim(lang.Claim(within, lang.Bijection(f, source, targets)))
    assert result.verdict == "unknown" and "both an entry and the length" in result.reason


def test_a_refutation_may_have_any_number_of_digits():
    statement = stated("refute 7^6000 = 0")
    assert checked(sealed(written(statement))).claims[0].fault.expected == 0


# Terms that the schema allows and no proof file gives: parts of real claims, grafted at random.

NAMES = ["b", "c", "x", "m", "r"]


def parts(term, sort):
    """The sorts of a term's parts."""
    if sort.endswith("*"):
        return [sort[:-1]] * len(term)
    return [None, *{**SCHEMA[sort], "def": f"NAME {sort}"}[term[0]].split()]


def sites(term, sort, path=()):
    yield path, sort, term
    if isinstance(term, Term):
        for n, inner in enumerate(parts(term, sort.rstrip("?"))):
            if inner:
                yield from sites(term[n], inner, (*path, n))


def grafted(term, path, new):
    if not path:
        return new
    return from_parts(*term[: path[0]], grafted(term[path[0]], path[1:], new), *term[path[0] + 1 :])


def stock():
    """For each sort, some terms of it."""
    found = {
        "INT": [-2, -1, 0, 1, 2, 3],
        "NAME": NAMES,
        "PAIRING": ["adjacent", "paired", "opposite"],
        "OP": ["==", "!=", "<", "<=", ">", ">="],
        "number": [lang.Var(name) for name in NAMES],
        "item": [GAP, lang.Test(TRUE), *(lang.Entry(lang.Var(name)) for name in NAMES)],
        "map": [lang.Reverse(), lang.Negate()],
    }
    for texts in CLAIMS.values():
        for _, sort, term in sites(claim_of(texts[0]), "claim"):
            if isinstance(term, Term) and term not in found.setdefault(sort.rstrip("?"), []):
                found[sort.rstrip("?")].append(term)
    return found


STOCK = stock()


def invented(rng, sort, old, own):
    """A term of this sort: one from the stock, or a new form that may hold the old term."""
    if sort.endswith("?"):
        return None if rng.random() < 0.3 else invented(rng, sort[:-1], old, own.rstrip("?"))
    if sort.endswith("*"):
        items = list(old) if sort == own and old is not None else []
        at = rng.randint(0, len(items))
        new = [invented(rng, sort[:-1], None, "") for _ in range(rng.randint(0, 2))]
        return from_parts(*items[:at], *new, *items[at + rng.randint(0, 1) :])
    if sort not in SCHEMA or (sort in STOCK and rng.random() < (0.5 if own else 0.85)):
        return rng.choice(STOCK[sort])
    tag, inner = rng.choice([*SCHEMA[sort].items(), ("def", f"NAME {sort}")])
    kept = [s == sort and old is not None and rng.random() < 0.7 for s in inner.split()]
    return from_parts(
        tag,
        *(
            old if keep else invented(rng, s, None, "")
            for s, keep in zip(inner.split(), kept, strict=True)
        ),
    )


def hybrid(rng):
    claim = claim_of(rng.choice(list(CLAIMS.values()))[0])
    for _ in range(rng.randint(1, 2)):
        path, sort, old = rng.choice(list(sites(claim, "claim"))[1:])
        claim = grafted(claim, path, invented(rng, sort, old, sort))
    return claim


def reread(claim):
    """The claim that its printed text states; None if the parser refuses the text."""
    printer = Printer([claim])
    text = printer.show(claim, "claim")
    try:
        [(_, again)] = parse_claim(text, [load_text("\n".join(printer.definitions()))]).claims()
    except InputError:
        return None
    return again


def try_hybrid(claim):
    with limits.metered(STEPS):
        decision = decide(claim)
    if decision.checked is None:
        return
    found, (within, assertion) = decision.checked.fault, check.opened(claim)
    if again := reread(claim):
        assert agrees(again, found) is not False, claim
    elif not found and not isinstance(assertion, lang.AboutNumbers):
        # The language gives it no meaning, but machines and direct evaluation have to give it one.
        with suppress(KernelError), limits.metered(STEPS):
            for c in up_to(within, HORIZON):
                assert not any(fault(assertion, c, *at) for at in suspects(assertion, c)), claim
    role = "refute" if found else "prove"
    statement = lemma(claim, role, scope()[0].statements)
    outcome = checked(sealed(written(statement, [decision.witnesses])))
    assert not isinstance(outcome, KernelError) or "premise" in str(outcome), claim


@settings(max_examples=10 * settings().max_examples)
@given(st.randoms(use_true_random=True))
def test_any_term_gets_a_right_verdict_or_none_and_is_printed_as_it_is_meant(rng):
    try_hybrid(hybrid(rng))
