"""What `--latex` prints, `check` reads back as the same claims."""

import re
from pathlib import Path
from random import Random

import pytest
from cli_runner import PAPER, certify
from generator.examples import PAIRS, attempts
from pdflatex import compiled

from certify import library
from certify.kernel import limits
from certify.kernel.terms import lang, rewriting
from certify.manuscript.reading.document import read
from certify.proving.results import ClaimResult, StatementResult
from certify.proving.statements import prove_claim
from certify.report.formulas import parts
from certify.report.latex.document import document
from certify.report.latex.reading_back import normal
from certify.syntax import InputError, bundled_names, load, load_bundled, parse_claim

SEEDS = 40
DEFINITIONS = r"""
import two_bridge
statistic two_s = count(2)
sequence average(c) = mean(w, Knots(c))
notation \overline w = average
map append = (...) -> (..., 2, 2)
constant phi = (1 + sqrt(5))/2
"""
# A true claim, a change that makes it false, and a part of what is printed.
FORMS = [
    ("|K(c)| = 2*j(c-2) for c >= 2", "2*j|3*j", r"\lvert K(c) \rvert = 2j(c - 2)"),
    ("-20/9 * (-1)^c + -1/9 < 3 for c >= 0", "< 3|< 2", r"-\frac{20}{9}(-1)^{c} - \frac{1}{9}"),
    ("mean(w, Knots(c+1)) = 1 for c == 2", "= 1|= 2", r"\overline{w}(c + 1)"),
    ("mean(z, Knots(c)) = 0 for c == 3", "= 0|= 1", r"{\lvert \mathcal{K}(c) \rvert}"),
    ("total(two_s, K(5)) = 10", "10|11", r"\operatorname{two\_s}(\mathbf{b})"),
    ("total(count(2), K(5)) = 10", "10|11", r"\texttt{count(2)}(\mathbf{b})"),
    ("|(K where w == 1)(3)| = 2", "= 2|= 3", r"\texttt{(K where w == 1)}(3)"),
    ("total(abs(w - 2), K(3)) = 2", "= 2|= 3", r"\lvert w(\mathbf{b}) - 2 \rvert"),
    ("limit pi * c / (c + 1) = pi for c >= 0", "= pi|= 2*pi", r"\pi"),
    ("variance(w, K(3)) = 0", "= 0|= 1", r"\operatorname{Var}_{\mathbf{b} \in K(3)}"),
    ("|K[23](c)| = 0 for c >= 0, c <= 22", "22|23", "K_{(23)}(c)"),
    ("|K{2 3^[n>=0] 2}(c)| <= 1 for c >= 0", "<= 1|< 1", r"K_{\{(2,3^{[n \ge 0]},2)\}}"),
    ("(-1)^c = if c % 2 == 0 then 1 else -1 for c >= 1", "else -1|else 1", r"\begin{cases}"),
    ("floor(c/2) + ceil(c/2) = c for c >= 0", "ceil|floor", r"\lceil"),
    ("delta(0, c % 3) <= abs(c - 1) for c >= 0", "- 1|- 3", r"\delta_{0,c \bmod 3}"),
    ("sum(n from 0 to c: 2^n) = 2^(c+1) - 1 for c >= 0", "- 1|- 2", r"\sum_{n = 0}^{c}"),
    ("rootsum(x: x^2 - x - 2, x^c) = 2^c + (-1)^c for c >= 0", "+|-", r"\sum_{x^{2}-x-2 = 0}"),
    ("2^c = coefficient(x^c, 1/(1 - 2*x)) for c >= 0", "2*x|3*x", "[x^{c}]"),
    (
        "|(Positive where length == k)(c)| = binomial(c - 2, k - 1) for c >= 2, k >= 1",
        "k - 1|k - 2",
        r"\colon \operatorname{length}(\mathbf{b}) = k\}",
    ),
    (
        "total(length, (Positive where length == k)(c)) = k*binomial(c-2, k-1) for c >= 2, k >= 1",
        "k*|2*",
        r"(c),\operatorname{length}(\mathbf{b}) = k}",
    ),
    ("conj(phi) ~ 1.618", "618|617", r"\overline{(\phi)} \approx 1.618"),
    ("limit |K(c)| / 2^c = 1/6 for c >= 3", "1/6|1/7", r"\lim_{c \to \infty}"),
    (
        "limit distribution(length, Positive(c)) = normal(c/2, c/4) for c >= 2",
        "c/4|c/5",
        r"\to N(0, 1)",
    ),
    ("partition K(c) into K[2](c), K[>=3](c) for c >= 2", ">=3|>=4", r"\sqcup"),
    ("bijection f1: K[2 2](c) -> K(c-2) for c >= 5", "c-2|c-1", "is a bijection"),
    ("inverse append of f1: K[2 2](c) -> K(c-2) for c >= 5", "append|f2", "the inverse of"),
    ("K(4) = {(2, 3), (3, 2)}", "(3, 2)|(4)", r"\{(2, 3),"),
    ("f1(3, 2, 2) = (3)", "= (3)|= (2)", "f_{1}(3, 2, 2) = (3)"),
    ("w(2, 2) = 1", "= 1|= 2", "w(2, 2) = 1"),
    ("w . f1 <= w and w >= 1 on K[2 2](c) for c >= 5", ">= 1|>= 3", r"w(f_{1}(\mathbf{b}))"),
    (
        "table w of f1 on K[2 2](c) { [>=3 2 2] -> [>=3]: 1 otherwise: 0 } for c >= 5",
        "otherwise: 0|otherwise: 1",
        r"$(\ldots, \overline{3}, 2, 2)$ & $(\ldots, \overline{3})$ & $1$",
    ),
    ("refute |K(c)| = 2*j(c-2) for c >= 0", ">= 0|>= 2", "There is a counterexample to"),
    (" + ".join(["j(c-1)"] * 20) + " = 20*j(c-1) for c >= 1", "20|21", r"\begin{multline*}"),
    ("knot on K(c) for c >= 0", "K(|L(", "\\begin{verbatim}\nknot on K(c)"),
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def printed(statements):
    """Without proving anything."""
    results = [
        StatementResult(s, "proved", tuple(ClaimResult(*c, "proved") for c in s.claims()), ())
        for s in statements
    ]
    return document(library.Selection(tuple(statements)), results)


def read_back(statements):
    """The text, and the claims that are read in its statements."""
    text = printed(statements)
    Path("back.tex").write_text(text, encoding="ascii")
    manuscript = read("back.tex")
    formulas = manuscript.formulas
    stated = [f for f in formulas if f.block == "statement" or "verbatim" in f.place.tex]
    assert [f.reason for f in stated if f.reason] == []
    texts = (f.question.text(f.question.range) for f in stated if f.question)
    return text, [pair for own in texts for pair in parse_claim(own, manuscript.scope).claims()]


def least_fault(claims, steps=1_000_000):
    """None if one is unknown; else the least size at which one fails, in a list."""
    with limits.metered(steps):
        results = [prove_claim(claim) for claim in claims]
    if any(result.verdict == "unknown" for result in results):
        return None
    return sorted(r.counterexample.c or 0 for r in results if r.verdict == "refuted")[:1]


@pytest.mark.parametrize(("claim", "change", "expected"), FORMS, ids=range(len(FORMS)))
def test_each_form_comes_back_with_its_verdict(claim, change, expected):
    faults = []
    for text in (claim, claim.replace(*change.split("|"), 1)):
        Path("a.proof").write_text(f"{DEFINITIONS}lemma a {{ {text} }}")
        (statement,) = load("a.proof").statements
        ((role, meant),) = statement.claims()
        latex, stated = read_back([statement])
        assert (expected in latex or text != claim) and {own for own, _ in stated} == {role}
        assert "verbatim" in expected or "verbatim" not in latex
        faults.append(least_fault([meant]))
        assert least_fault([own for _, own in stated]) == faults[-1]
    assert None not in faults and bool(faults[0]) != bool(faults[1])


@pytest.mark.parametrize("seed", range(SEEDS))
def test_random_claims_come_back(seed):
    """Each has a random form in a random place. The prover has to agree on the two."""
    rng = Random(seed)
    made = next(made for _ in PAIRS for made in attempts(rng, rng.choice(PAIRS), most=3))
    Path("a.proof").write_text(made.text, "utf-8")
    try:
        statement = load("a.proof").statements[-1]
    except InputError:
        return
    ((_, meant),) = statement.claims()
    stated = [claim for _, claim in read_back([statement])[1]]
    assert stated or not made.text.isascii()
    if stated and stated != [meant]:
        before, after = least_fault([meant], 20_000), least_fault(stated, 20_000)
        assert before is None or after is None or bool(before) == bool(after)


@pytest.mark.parametrize("name", bundled_names())
def test_the_bundled_claims_come_back(name):
    statements = load_bundled(name).statements
    text, stated = read_back(statements)
    found = {(role, normal(unfolded(claim))) for role, claim in stated}
    claims = [pair for statement in statements for pair in statement.claims()]
    for role, claim in claims:
        if role in ("printed", "refute"):
            forms = (claim, parts.tidied(claim))
            assert any(("refute", normal(unfolded(form))) in found for form in forms)
        elif ("prove", normal(unfolded(claim))) not in found:
            pieces = (p for own in parts.branches(parts.tidied(claim)) for p in parts.pieces(own))
            assert {("prove", normal(unfolded(piece))) for piece in pieces} <= found
    assert text.count(r"\begin{verbatim}") <= max(8, len(claims) // 3)


def unfolded(term):
    """With the formula of each average that has a symbol."""
    match term:
        case lang.Call(lang.Def("mean_Gamma" | "mean_gamma", lang.Formula(body)), size):
            return rewriting.replace(body, lang.C, size)
    return term.rebuilt(unfolded)


def test_a_theorem_is_in_the_papers_notation():
    text = printed(library.lookup("4.2").statements)
    assert r"\begin{theorem}[The average unoriented genus]" in text
    assert r"\overline{\Gamma}(c) = \frac{c}{3}" in text and "{mean}" not in text


def test_claims_with_one_left_side_are_one_formula_by_cases():
    (statement,) = library.lookup("4.1").statements
    text, stated = read_back([statement])
    assert text.count(r"\begin{cases}") == 1 and len(stated) == 3


def test_the_definitions_may_be_named_on_the_command_line():
    Path("paper.proof").write_text(PAPER)
    Path("out").mkdir()
    Path("out/back.tex").write_text(certify("check", "paper.proof", "--latex").out)
    assert "no module `paper`" in certify("check", "out/back.tex").err
    assert certify("check", "out/back.tex", "--with", "paper.proof", "--strict").code == 0


def test_a_name_with_two_meanings_is_never_read_as_the_other():
    Path("a.proof").write_text("import two_bridge family K = L lemma a { |KP(3)| = 2; |K(3)| = 0 }")
    Path("b.proof").write_text("import two_bridge lemma b { |K(3)| = 2 }")
    Path("back.tex").write_text(certify("check", "b.proof", "a.proof", "--latex").out)
    assert certify("check", "back.tex", "--json").json["counts"]["refuted"] == 0


def test_a_fragment_goes_into_a_paper():
    Path("paper.proof").write_text(PAPER)
    Path("part.tex").write_text(certify("check", "paper.proof", "--fragment").out)
    paper = r"\documentclass{amsart}\newtheorem{lemma}{Lemma}\begin{document}\input{part}"
    Path("main.tex").write_text(paper + r"\end{document}")
    assert certify("check", "main.tex", "--strict").code == 0
    assert certify("check", "paper.proof", "--fragment", "--json").code == 2
    compiled("main.tex")


def test_every_form_compiles_and_fits_the_page():
    lemmas = (f"lemma a{n} {{ {claim} }}" for n, (claim, _, _) in enumerate(FORMS))
    Path("a.proof").write_text(DEFINITIONS + "\n".join(lemmas))
    statements = [*load("a.proof").statements, *load_bundled("distributions").statements]
    Path("all.tex").write_text(printed(statements), encoding="ascii")
    log = compiled("all.tex")
    assert all(float(n) < 50 for n in re.findall(r"Overfull .hbox \(([0-9.]+)pt", log))


@pytest.mark.parametrize(
    ("text", "status"),
    [
        (r"There is a counterexample to $j(c) = c$ for $c \ge 0$.", "proved"),
        (r"There is a counterexample to $j(c) \ge 0$ for $c \ge 0$.", "refuted"),
        (r"There is a counterexample to $j(c) = c$.", "unread"),
        (r"There is a counterexample to $j(c) = c = c$ for $c \ge 0$.", "unread"),
        ("% certify: claim\n\\begin{verbatim}\nknot on L(c)\n\\end{verbatim}", "refuted"),
        (r"We have $\texttt{w) + (w}(2, 2) = 2$.", "unread"),
    ],
)
def test_what_is_read_for_the_way_back(text, status):
    Path("a.tex").write_text(text)
    assert {f["status"] for f in certify("check", "a.tex", "--json").json["formulas"]} == {status}


def test_a_hint_for_a_claim_needs_its_claim():
    Path("a.tex").write_text("$j(1) = 1$\n% certify: claim\nknot on K(c)")
    run = certify("check", "a.tex")
    assert run.code == 2 and "a.tex:2" in run.err
