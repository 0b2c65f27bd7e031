"""Claims about invariants follow from premises that cover their sets, and from nothing less."""

import json

import pytest
from cli_runner import certify as run

import certify
from certify.certificates import certificate
from certify.kernel import check
from certify.kernel.limits import KernelError, Rejected
from certify.kernel.terms.statement import Statement
from certify.proving.statements import prove_statements
from certify.search.claims import decide
from certify.search.witnesses.premises import assuming
from certify.syntax import load_text

AXIOMS = """import two_bridge
invariant cost  invariant tax  invariant late  invariant odd
axiom price cite "A definition" {
  cost = length + 5 on (Positive where starts(2))(c)
  2*length = 2*cost on (Positive where not starts(2))(c)
}
axiom rate cite "A definition" { tax - 3*cost = 1 on K(c) }
axiom later cite "A definition" { late = length on Positive(c) for c >= 30; late(2, 2) = 9 }
axiom patchy cite "A definition" {
  odd = 1 on (Positive where not contains(25))(c)
  odd = 2 on Positive(26) for c > 5, c < 3
  odd >= 1 on Positive(c)
}
"""
SCOPE = certify.load().define(AXIOMS)


@pytest.mark.parametrize(
    ("claim", "axioms"),
    [
        ("cost >= length on Positive(c)", "price"),
        ("mean(cost, Positive(c)) = c/2 + 5/2 for c >= 3", "price"),
        ("limit variance(cost - length, Positive(c)) = 25/4", "price"),
        ("cost(2, 7) = 7", "price"),
        ("tax(2, 3) = 22", "price rate"),
        ("total(tax, K(c)) = 3*total(cost, K(c)) + |K(c)|", "price rate"),
        ("|(Positive where cost > length)(c)| = 2^(c-3) for c >= 3", "price"),
        ("table cost of f1 on K[_ 2 2](c) { otherwise: 2 }", "price"),
        ("cost = length + 5 on KP[2](c)", "price"),
        ("late = length on K(c) for c >= 30", "later"),
        ("total(late, K(c)) = total(length, K(c)) for c >= 30", "later"),
        ("late(2, 2) = 9", "later"),
        ("odd = 1 on K(c) for c <= 24", "patchy"),
    ],
)
def test_what_is_covered_is_proved_from_the_axioms_that_it_needs(claim, axioms):
    result = SCOPE.prove(claim)
    assert (result.verdict, sorted(result.used_axioms)) == ("proved", axioms.split())


@pytest.mark.parametrize(
    ("claim", "gap"),
    [
        ("tax = tax on Positive(c)", "(2)"),
        ("0 * tax = 0 on L(c)", "(2)"),
        ("late = length on K(c) for c >= 29", "(29)"),
        ("total(late, K(c)) = total(length, K(c)) for c >= 29", "(29)"),
        ("odd = 1 on Positive(c)", "(25)"),
        ("total(odd, Positive(c)) = |Positive(c)|", "(25)"),
        ("limit mean(odd, Positive(c)) = 1", "(25)"),
        ("odd(25, 2) = 2", "(25, 2)"),
        ("|(Positive where odd == 1)(c)| = |Positive(c)|", "(25)"),
    ],
)
def test_a_gap_is_neither_proved_nor_refuted(claim, gap):
    source = load_text(f"{AXIOMS} lemma l uses price, rate, later, patchy {{ {claim} }}")
    (result,) = prove_statements(source.statements[-1:], solver=False)[-1].claims
    assert result.verdict == "unknown"
    assert f"gives it at {gap}" in result.reason


def test_a_false_claim_is_refuted_however_far_out():
    found = SCOPE.prove("cost <= 100 on Positive(c)").counterexample
    assert (found.c, found.tuple, found.left) == (97, (2,) * 96, "101")


def test_a_statement_may_use_only_what_it_names():
    assert SCOPE.define("lemma l { cost(3) = 1 }").check("l")["l"].verdict == "unknown"


def test_a_false_lemma_in_scope_is_passed_over():
    scope = SCOPE.define("lemma wrong uses price { tax = 0 on L(c) }")
    with pytest.raises(certify.Undecided, match="known only through axioms"):
        scope.values("total(tax, L(c))", 2, 4)


def test_values_and_solve_list_their_axioms():
    found = SCOPE.values("total(tax, K(c))", 3, 4)
    assert (found, sorted(found.axioms)) == ({3: 26, 4: 29}, ["price", "rate"])
    assert SCOPE.solve("total(cost, Positive(c))").result.used_axioms == ("price",)
    printed = run(
        "values", "mean(gamma, Knots(c))", "--with", "crosscap", "--from", "7", "--to", "7"
    )
    assert printed.out == "c = 7  17/7\nassumes: spanning_surfaces\n"


def test_the_kernel_refuses_a_premise_of_a_statement_that_is_not_used():
    price, *_, lemma = load_text(f"{AXIOMS} lemma l uses price {{ cost(3) = 1 }}").statements
    ((_, claim),) = lemma.claims()
    with assuming(price.holding()):
        checked = decide(claim).checked
    assert check.conclude(lemma, [checked]).verdict == "proved"
    with pytest.raises(Rejected, match="premise"):
        check.conclude(Statement("lemma", "l", "", None, (), lemma.steps), [checked])


@pytest.mark.parametrize("forged", [[], [[0, 0]], [[1, 0]], [[0, 0], [2, 0]], [[0, 1]], [[-1, 0]]])
def test_a_forged_choice_of_premises_is_rejected(forged):
    text = f"{AXIOMS} lemma l uses price {{ cost >= length on Positive(c) }}"
    result = prove_statements(load_text(text).statements[-1:])[-1]
    document = json.loads(result.certificate)
    assert document["witnesses"][0][0] == {"premises": [[0, 0], [1, 0]]}
    document["witnesses"][0][0]["premises"] = forged
    with pytest.raises(KernelError):
        certificate.check(document, result.statement)
