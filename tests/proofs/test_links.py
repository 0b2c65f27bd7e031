"""proofs/links.proof: its verdicts and axioms, and its formulas against a census of fractions."""

import re
from fractions import Fraction

import census
import pytest
from census import LAST, crosscap, even_expansions, links, mean, positive, unoriented_genus
from stated import formulas, results, values_of

from certify.kernel.meaning.tuples import measure
from certify.kernel.terms.rewriting import bare
from certify.syntax import load_bundled, parse_term

SIZES = [2, *range(4, LAST + 1)]  # no link has 3 crossings


def words(c, palindromic=False):
    """The positive tuples of links as words, in which 4 stands for any larger entry too."""
    tuples = [positive(p, q) for p, q in census.fractions(c) if q % 2 == 0]
    chosen = [t for t in tuples if t == t[::-1] or not palindromic]
    return ["".join(str(min(b, 4)) for b in t) for t in chosen]


def w(word):
    return len(re.findall("2+|[34]", word))


def z(word):
    return len(re.findall("(?=23+2)", word))


def wide_expansions(p, q):
    return [e for e in even_expansions(p, q) if min(map(abs, e)) >= 4]


def all_wide_expansions(c):
    return [e for p, q in census.fractions(c) if q % 2 == 0 for e in wide_expansions(p, q)]


def raised(c):
    return sum(crosscap(*link) > unoriented_genus(*link) for link in links(c)) - (c == 2)


ENUMERATED = {
    "|L(c)|": lambda c: len(words(c)),
    "WL(c)": lambda c: sum(map(w, words(c))),
    "ZL(c)": lambda c: sum(map(z, words(c))),
    "|LP(c)|": lambda c: len(words(c, palindromic=True)),
    "WLP(c)": lambda c: sum(map(w, words(c, palindromic=True))),
    "ZLP(c)": lambda c: sum(map(z, words(c, palindromic=True))),
    "|Links(c)|": lambda c: len(links(c)),
    "|LE(c)|": lambda c: len(all_wide_expansions(c)),
    "|LEP(c)|": lambda c: sum(e == e[::-1] for e in all_wide_expansions(c)),
    "|LinksE(c)|": raised,
    "|WideLinks(c)|": raised,
    "mean(Gamma, Links(c))": lambda c: mean([unoriented_genus(*link) for link in links(c)]),
    "mean(gamma, Links(c))": lambda c: mean([crosscap(*link) for link in links(c)]),
}


@pytest.mark.parametrize("expression", ENUMERATED)
def test_each_formula_agrees_with_the_census(expression):
    expected = {c: ENUMERATED[expression](c) for c in SIZES}
    stated = [(c, value) for c, value in formulas("links", expression) if c in SIZES]
    assert {c for c, _ in stated} >= set(range(6, LAST + 1))
    assert stated == [(c, expected[c]) for c, _ in stated]
    assert {c: v for c, v in values_of("links", expression, 2).items() if c != 3} == expected


@pytest.mark.parametrize(
    ("expression", "known"),
    [
        ("|Links(c)|", "2 2 5 6 15 24 51 90"),
        ("mean(Gamma, Links(c))", "1 2 2 8/3 8/3 37/12 173/51 34/9"),
        ("mean(gamma, Links(c))", "2 2 12/5 8/3 14/5 37/12 59/17 19/5"),
    ],
)
def test_the_first_values(expression, known):
    assert values_of("links", expression, 4, 11) == dict(enumerate(map(Fraction, known.split()), 4))


def test_everything_is_proved_and_nothing_is_vacuous():
    own = [results("links")[s.id] for s in load_bundled("links").statements]
    assert {r.verdict for r in own} == {"proved"}
    assert {part.verdict for r in own for claim in r.claims for part in claim.parts} == {"proved"}


def test_what_the_theorem_inherits():
    theorem = results("links")["links"]
    assert [a.id for a in theorem.axioms] == ["schubert", "reduced_diagrams", "spanning_surfaces"]
    assert [axiom.id for axiom in theorem.used_axioms] == ["spanning_surfaces"]


@pytest.mark.parametrize("c", SIZES)
def test_the_lemmas_on_even_expansions(c):
    """one_wide_expansion, either_expansion and hopf_link."""
    for link in links(c):
        wide = len(wide_expansions(*link))
        assert wide <= 1
        assert crosscap(*link) - unoriented_genus(*link) == wide + (c == 2)


@pytest.mark.parametrize("c", range(2, 13))
def test_the_lemma_on_wide_tuples(c):
    wide = bare(parse_term("wide", "property", [load_bundled("links")]))
    for p, q in census.fractions(c):
        assert bool(measure(wide, positive(p, q))) == bool(wide_expansions(p, q)), (p, q)
