"""The text of linear folds, pairs of entries and groups: what it means, and what is refused."""

import pytest
from cli_runner import certify

from certify.proving.statements import prove_statements
from certify.syntax import InputError, load_text, parse_term
from certify.syntax.printing import show

HEAD = "family P = tuples(a: a >= 1) size sum(a: a)\n"


@pytest.mark.parametrize(
    ("text", "sort", "printed"),
    [
        ("count(x, y: x < y)", "statistic", "count(a, b: a < b)"),
        ("count(b, a: a < b)", "statistic", "count(a, b: b < a)"),
        ("count(adjacent a, b: a ≤ b)", "statistic", "count(a, b: a <= b)"),
        ("count(opposite i, j: i = j)", "statistic", "count(opposite a, b: a == b)"),
        ("paired(x, y: x > y)", "property", "paired(a, b: a > b)"),
        ("fold x = 1 step b: b*x value x", "statistic", "fold (x) = (1) step b: (b*x) value x"),
        ("((m, b)*) -> ((2^[m-1], b)*)", "map", "map { ((m, b)*) -> ((2^[m-1], b)*) }"),
    ],
)
def test_printed_form(text, sort, printed):
    term = parse_term(text, sort, [])
    assert show(term, sort) == printed and parse_term(printed, sort, []) is term


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("statistic s = count(a, a: a < 2)", "different names"),
        ("statistic s = count(oposite a, b: a < b)", "did you mean `opposite`"),
        ("property s = every(a, b: a < b)", "`adjacent`, `paired` or `opposite`"),
        ("property s = opposite(paired a, b: a < b)", "only in `count`"),
        ("statistic s = opposite(a, b: a < b)", "expected a statistic"),
        ("property s = count(a, b: a < b)", "compare it with something"),
        ("statistic s = count(a, b: a + b)", "expected a condition"),
        ("lemma a { count(a, b: a < b) = 1 }", "use `total` or `mean`"),
        ("lemma a { |P(a, b: a < b)| = 1 }", "expected a"),
        ("lemma a { total(count(a, b: a < c), P(c)) = 1 }", "`c` cannot be used inside"),
        ("statistic s = fold x = 1 step b: b*x", "`value`"),
        ("statistic s = fold x = 1 step b: b*x value b", "`b` cannot be used inside `value`"),
        ("statistic s = fold (x, y) = (1, 1) step b: x value x", "each of the 2 registers"),
        ("property s = fold x = 1 step b: x value x", "expected a property"),
        ("map f = ((a)*) -> ()", "as many groups"),
        ("map f = (a, (a)*) -> ((a)*)", "variable of a group"),
        ("map f = ((a)*) -> ((a)*, a)", "`a` cannot be used inside"),
        ("map f = (a, (b)*) -> ((a + b)*)", "`a` cannot be used inside this group"),
        ("map f = ((a)*) -> ((a)*, 2^[a])", "no such entry here"),
        ("map f = ((a, ...)*) -> ((a)*)", "single entries"),
        ("map f = ((2^[m], a)*) -> ((a)*)", "single entries"),
        ("map f = (()*) -> (()*)", "needs an entry"),
        ("map f = ((a)*) -> ((>=2)*)", "cannot test them"),
    ],
)
def test_refused(text, cause):
    with pytest.raises(InputError) as error:
        load_text(HEAD + text)
    assert cause in error.value.cause and error.value.line == 2


def test_the_new_words_are_still_names():
    module = load_text(
        HEAD
        + """
        constant value = 2
        sequence opposite(n) = n
        statistic paired = count(a, b: a < b * value)
        property adjacent = adjacent(a, b: a == b)
        statistic twice = fold value = 1 step b: 2*value value value
        lemma names {
          5 = 1 mod value
          opposite(3) = 3
          paired(1, 1, 2) = 2
          twice(7, 7) = 4
          adjacent and opposite(a, b: a == b) on P{1^[m]}(c)
        }"""
    )
    assert [r.verdict for r in prove_statements(module.statements, solver=False)] == ["proved"]


def test_the_reports_show_each_form(tmp_path):
    (tmp_path / "a.proof").write_text(
        HEAD
        + """lemma forms {
          total(count(a, b: a < b), P(c)) = total(count(a, b: a > b), P(c))
          opposite(a, b: a == b) on palindromes(P)(c)
          (fold x = 1 step b: b*x value x) = 1 on P{1^[m]}(c)
          sum(b: b) . map { ((m)*) -> ((1^[m])*) } = c on P(c)
        }"""
    )
    options = tmp_path / "a.proof", "--out", tmp_path / "certificates"
    latex = certify("check", *options, "--latex").out
    assert "count(opposite a, b: not (a == b))" in latex and "value x" in latex
    assert certify("report", tmp_path / "a.proof", "--output", tmp_path / "a.html").code == 0
    page = (tmp_path / "a.html").read_text()
    assert "<mi>opposite</mi>" in page and "value x" in page and "((m)*)" in page
    printed = certify("verify", tmp_path / "certificates").out
    assert "opposite(a, b: a == b)" in printed and "((m)*) -> ((1^[m])*)" in printed
