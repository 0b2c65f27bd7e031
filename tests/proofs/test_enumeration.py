"""Every bundled claim, evaluated by plain enumeration at small sizes, agrees with its verdict."""

from dataclasses import replace
from functools import cache

import oracle
import pytest
from hypothesis import settings
from oracle.judge import distance, judge
from oracle.meaning import contains, is_palindromic, layers, plain, subterms
from oracle.models import in_model
from oracle.planes import is_planar, judge_plane, law_distance
from oracle.reader import Reader

from certify.proving.statements import prove_statements
from certify.syntax import bundled_names, load_bundled

TUPLES = 16_000 if settings().max_examples > 100 else 2_000  # of each family, about
FORMULAS = 60  # the last c for a claim that counts nothing

# Their limits are not yet near at sizes that can be listed; test_signatures.py goes to c = 50.
SLOW = ("signature_law", "link_signature_law", "linking_number_law", "mean_casson")

# The invariants, by exact fractions. The axioms hold of them, as a test below checks.
DEFINITIONS = Reader("""
statistic length = sum(b: 1)
family Signed = tuples(b: abs(b) >= 2) size sum(b: abs(b))
family Even = Signed where count((e: e % 2 == 1)) == 0
statistic Gamma = least(length, same_value_mod_1(Signed))
statistic gamma = least(length + (if contains((e: e % 2 == 1)) then 0 else 1),
  same_value_mod_1(Signed))
statistic cr = if length == 0 then 0 else
  the(1 + sum(b: b - 1), same_value_mod_1(Signed where not contains(<0)))
statistic seifert_genus = the(length/2, same_value_mod_1(Even))
statistic braid_index = the(1 + sum(e: abs(e))/2 - count(>0 >0) - count(<0 <0),
  same_value_mod_1(Even))
statistic signs = count(>0) - count(<0)
statistic signature = if contains((e: e % 2 == 1))
  then the(signs, same_value_mod_1(Even)) else signs
statistic casson = the(fold (p, r, s) = (0, 0, 1)
  step e: (p + r*e/2*(1 - s), r + s*e/2, 1 - s) value p, same_value_mod_1(Even))
statistic linking_number = fold (s, x) = (1, 0) step e: (1 - s, x - s*e/2) value x
""")
MODEL = tuple(DEFINITIONS.names.items())

STATEMENTS = [
    pytest.param(statement, id=f"{name}:{statement.id}")
    for name in bundled_names()
    for statement in load_bundled(name).statements
    if statement.citation is None
]


@pytest.fixture(scope="module")
def results():
    statements = [param.values[0] for param in STATEMENTS]
    yield {result.statement: result for result in prove_statements(statements, solver=False)}
    oracle.forget()


@cache
def reach(everything, palindromic):
    family, total = ("palindromes", everything) if palindromic else everything, 0
    for c in range(FORMULAS):
        if (total := total + oracle.value(("size", ("set", family, ("int", c))))) >= TUPLES:
            break
    return c


def cheap_size(claim):
    families = [term[1] for term in subterms(claim) if term[:1] == ("set",)]
    return min((reach(layers(f)[-1], is_palindromic(f)) for f in families), default=FORMULAS)


def stride(claim):
    """The most by which the size of a set grows with c, as 2 for K(2*c + 1)."""
    sizes = [term[2] for term in subterms(claim) if term[:1] == ("set",)]
    factors = (term[1] for size in sizes for term in subterms(size) if term[:1] == ("mul",))
    return max((abs(factor[1]) for factor in factors if factor[0] == "int"), default=1)


def horizon(claim):
    cheap = cheap_size(claim)
    if stride(claim) > 1:
        return max(cheap // stride(claim), oracle.sizes(claim, 1000)[0])
    first, *more = oracle.sizes(claim, 1000)[:3]  # however late the range starts
    last = max(cheap, first, *(c for c in more if c <= cheap + 4))
    if plain(claim[2])[0] == "limit":
        return last
    # Go on to the first size at which the claim speaks of some tuple.
    return max(last, next(c for c in oracle.sizes(claim, last + 8) if oracle.occupied(claim, c)[0]))


def check_limit(claim):
    """No finite check shows a limit, but the terms should be close to it and getting closer."""
    last = horizon(claim)
    earlier, later = distance(claim, last - 4, 4), distance(claim, last, 4)
    assert later < earlier
    # The mean of an absolute value is off by some 4/c. Its own tests look at larger c.
    assert later < (5 / last if contains(claim, "absolute") else 0.15)


@pytest.mark.parametrize("statement", STATEMENTS)
def test_bundled_statement(statement, results):
    result = results[statement]
    assert result.verdict in ("proved", "corrected")
    assert [(c.role, c.claim) for c in result.claims] == list(statement.claims())
    for outcome, source in zip(result.claims, statement.sources, strict=True):
        claim, true = outcome.claim, outcome.role in ("prove", "corrected")
        if plain(claim[2])[0] != "induction":  # that is judged by its premises
            claim = in_model(claim, MODEL)
        assert outcome.verdict == "proved", source.text
        if plain(claim[2])[0] == "limit":
            if true and statement.id not in SLOW:
                check_limit(claim)
            continue
        if plain(claim[2])[0] == "normal":
            if true and statement.id != "linking_number_law":
                assert law_distance(claim, cheap_size(claim)) < 0.1, source.text
            continue
        if not true:  # it holds in its role by being false
            outcome = replace(outcome, verdict="refuted")
        if is_planar(claim):
            found = judge_plane(claim, outcome, min(cheap_size(claim), 16))
            assert found == ("true" if true else "false"), source.text
            continue
        # "true" needs a size in the range with a tuple, and "false" a counterexample within reach.
        assert judge(claim, outcome, horizon(claim)) == ("true" if true else "false"), source.text


def test_the_axioms_hold_of_the_definitions():
    statements = (s for name in bundled_names() for s in load_bundled(name).statements)
    claims = [claim for s in statements if s.citation is not None for _, claim in s.claims()]
    assert len(claims) >= 10
    for claim in (in_model(claim, MODEL) for claim in claims):
        assert oracle.least_counterexample(claim, horizon(claim)) is None


def test_the_paper_is_among_them():
    assert {"1.4", "3.10", "4.6", "4.12", "4.14", "5.2"} <= {p.values[0].id for p in STATEMENTS}
