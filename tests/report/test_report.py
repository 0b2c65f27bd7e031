"""Typesetting, LaTeX, Markdown and the HTML page."""

import re
from fractions import Fraction
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest
from cli_runner import FALSE, PAPER, certify
from pdflatex import compiled
from pylatexenc.latexencode import get_builtin_uni2latex_dict

from certify import library
from certify.proving.results import ClaimResult, StatementResult
from certify.proving.statements import prove_statements
from certify.report import outline
from certify.report.formulas import typeset
from certify.report.html import graph, mathml, plot, series
from certify.report.html.page import page as html
from certify.report.latex import notation as latex
from certify.report.latex.text import escape
from certify.search.witnesses.premises import assuming
from certify.syntax import parse_claim, parse_term

AWKWARD = "<script>x</script> <img src=x> 100% $a_b^c$ #1 & {~} | `q` Δ ≥ Erdős 結"
AWKWARD_FILE = f"""
import two_bridge
statistic Δ_w = w
axiom an_axiom "{AWKWARD}" cite "{AWKWARD}"
lemma a_b "{AWKWARD}" uses an_axiom {{
  erratum "{AWKWARD}" {{ printed c < 0 for c >= 0 corrected total(Δ_w, K(c)) >= 0 }}
}}
lemma wrong {{ table w of f1 on K[2 2](c) {{ [3 2 2]: 1 otherwise: 0 }} for c >= 5 }}
omit remark out_of_scope "{AWKWARD}" because "{AWKWARD}"
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("paper.proof").write_text(PAPER)
    Path("awkward.proof").write_text(AWKWARD_FILE, encoding="utf-8")


class Page(HTMLParser):
    """A report's elements and text. Reading fails if the tags do not nest."""

    def __init__(self, path="report.html"):
        super().__init__()
        self.elements, self.text, self.open = [], "", []
        self.feed(Path(path).read_text(encoding="utf-8"))
        assert not self.open

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))
        if tag not in ("meta", "wbr"):
            self.open.append(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        self.text += data

    def values(self, attribute, tag=None):
        return [a[attribute] for t, a in self.elements if attribute in a and tag in (None, t)]


def bundled_formulas():
    claims = (claim for s in library.everything().statements for _, claim in s.claims())
    return [typeset.claim(claim) for claim in claims]


def compiles(document):
    Path("a.tex").write_text(document, encoding="ascii")
    compiled("a.tex")


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("c - (c - 1)", "c-(c-1)"),
        ("c - c + 1", "c-c+1"),
        ("(c + 1) * (c - 1)", r"(c+1)\cdot(c-1)"),
        ("-2^c", "-2^{c}"),
        ("(-2)^c", "(-2)^{c}"),
        ("(2^c)^2", "(2^{c})^{2}"),
        ("3 * 2^c", r"3\cdot2^{c}"),
        ("2 * j(c-2)", "2j(c-2)"),
        ("2 * (c/3)", r"2\cdot\frac{c}{3}"),
        ("c * -1", r"c\cdot(-1)"),
        ("2^((c-1)/2)", "2^{(c-1)/2}"),
        ("2^(c/(2*c))", "2^{c/(2c)}"),
        ("(1/2)^c", r"\biggl(\frac{1}{2}\biggr)^{c}"),
        ("c % 3 + 1", r"(c\bmod3)+1"),
        ("floor(c)", r"\lfloorc\rfloor"),
        ("c + (-c) % 1", r"\lceilc\rceil"),
        ("root(2, 3) + sqrt(5)", r"\sqrt[3]{2}+\sqrt{5}"),
        ("|K[>=3 3^[m>=1] 22](c)|", r"\lvertK_{\overline{3},3^{[m\ge1]},22}(c)\rvert"),
        ("|K{2 2}(c)|", r"\lvertK_{\{(2,2)\}}(c)\rvert"),
    ],
)
def test_typesetting_keeps_the_meaning(source, expected):
    term = parse_term(source, "number", library.scope([]))
    assert latex.formula(typeset.number(term)).replace(" ", "") == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("|K(3)| = 2", r"\lvertK(3)\rvert=2"),
        ("c = 0 for c = 0", r"c=0\\text{for}\\allowbreakc=0"),
        (
            "j(d) = d^d for c >= 1, d = (c-1)/2",
            r"j(d)=d^{d}\\text{for}\\allowbreakc\ge1,\;d=(c-1)/2",
        ),
    ],
)
def test_a_claim_is_typeset_with_its_range(source, expected):
    ((_, claim),) = parse_claim(source, library.scope([])).claims()
    assert latex.formula(typeset.claim(claim)).replace(" ", "") == expected


def test_the_page_tells_two_definitions_of_one_name_apart():
    Path("a.proof").write_text("import two_bridge family K = L lemma a { |KP(3)| > |K(3)| }")
    assert certify("report", "a.proof").code == 0
    text = Page().text
    assert "|KP(3)|>|K_2(3)|" in text and "family K_2 = L" in text


def test_both_notations_hold_the_same_numbers():
    for formula in bundled_formulas():
        root = ElementTree.fromstring(f"<p>{mathml.formula(formula).replace('<wbr>', '')}</p>")
        shown = re.findall(r"\d+", " ".join(root.itertext()))
        printed = latex.formula(formula).replace("[1ex]", "")
        assert sorted(shown) == sorted(re.findall(r"\d+", printed))


def test_latex_escapes_text():
    assert escape(r"\input{x} 5% $a_b^c$ #&~") == (
        r"\textbackslash{}input\{x\} 5\% \$a\_b\textasciicircum{}c\$ \#\&\textasciitilde{}"
    )
    assert escape("Δ≥ő<") == r"\ensuremath{\Delta}\ensuremath{\ge}\H{o}\textless{}"
    assert all(escape(chr(code)).isascii() for code in range(0x2400))


def test_latex_names_the_rows_that_fail():
    run = certify("check", "awkward.proof", "--latex")
    assert run.code == 1 and run.out.isascii()
    assert r"$(\ldots, 3, 2, 2)$ & $1$ \\" in run.out
    assert "The row otherwise is refuted" in run.out and run.out.count("The row") == 1


def test_latex_compiles():
    compiles(certify("check", "awkward.proof", "paper.proof", "--latex").out)


def test_every_bundled_claim_compiles():
    body = "\n\n".join(f"${latex.formula(formula)}$" for formula in bundled_formulas())
    compiles(
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    )


def test_names_and_signs_keep_their_letters():
    assert escape("§12, Łoś, Dvořák") == r"\S{}12, {\L}o\'{s}, Dvo\v{r}\'{a}k"
    assert escape("Nguyễn Đức") == r"Nguy\~{\^{e}}n {\fontencoding{T1}\selectfont\DJ}\'{u}c"
    assert escape("ℤ中") == r"{\ensuremath{\mathbb{Z}}}{[}U+4E2D{]}"
    assert not any("U+" in escape(symbol) for symbol in "−≠≤≥≡≈⋅∘→⊔∈∑∞…∗⌊⌋⌈⌉ßøłæ°–“”«»")
    Path("a.proof").write_text('axiom a cite "Burde and Zieschang, §12"', encoding="utf-8")
    assert r"Zieschang, \S{}12" in certify("check", "a.proof", "--latex").out


def test_every_character_of_the_table_compiles():
    codes = sorted({*get_builtin_uni2latex_dict(), *range(0x400), *range(0x1E00, 0x2000)})
    body = "\n".join(escape(chr(code)) for code in codes)
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}\tracinglostchars=3"
    compiles(rf"{preamble}\begin{{document}}{body}\end{{document}}")


def test_markdown_keeps_text_in_its_cells():
    row = certify("errata", "awkward.proof", "--markdown").out.splitlines()[2]
    assert len(re.findall(r"(?<!\\)\|", row)) == 5
    assert not re.search(r"(?<!\\)<(script|img)", row)


def test_the_page_stands_alone():
    run = certify("report", "paper.proof", "--output", "site/index.html")
    page = Page("site/index.html")
    assert run.code == 0 and not Path("certificates").exists()
    assert page.values("id", "section") == [
        *("dependencies", "plots", "errata", "statements", "axioms", "lean", "outside")
    ]
    ids = page.values("id")
    assert len(ids) == len(set(ids)) and set(page.values("href")) <= {f"#{id}" for id in ids}
    assert not page.values("src") and not re.search(r"url\(|@import", page.text)
    assert page.values("class", "svg") == ["graph", *["plot", "key"] * 3]
    boxes = [
        a["class"] for tag, a in page.elements if tag == "a" and " " not in a.get("class", " ")
    ]
    assert sorted(boxes) == ["assumed", "corrected", "proved", "proved"]


def test_users_text_stays_text():
    assert certify("report", "awkward.proof").code == 1
    page = Page()
    assert not {"script", "img"} & {tag for tag, _ in page.elements}
    assert f"Cited from: {AWKWARD}" in page.text and f"Erratum: {AWKWARD}" in page.text
    assert "otherwise0✗ refuted at (" in page.text


def test_a_page_that_cannot_be_written():
    run = certify("report", "paper.proof", "--output", "paper.proof/report.html")
    assert run.code == 2 and "paper.proof/report.html" in run.err


def test_the_graph_leaves_out_only_implied_arrows():
    Path("a.proof").write_text(
        'axiom a cite "x" axiom b uses a cite "x"\n'
        "lemma p uses a { c >= 0 } lemma q uses a, b, p { c >= 0 }"
    )
    statements = library.of_files(["a.proof"]).statements
    direct = {s.id: [u.id for u in used] for s, used in graph.direct_uses(statements).items()}
    assert direct == {"a": [], "b": ["a"], "p": ["a"], "q": ["b", "p"]}
    picture = graph.svg(prove_statements(statements, solver=False), {s: s.id for s in statements})
    left = {a.get("href"): a[1].get("x") for a in ElementTree.fromstring(picture).iter("a")}
    assert int(left["#a"]) == int(left["#b"]) < int(left["#p"]) < int(left["#q"])
    (arrows,) = ElementTree.fromstring(picture).findall("g[@marker-end='url(#head)']")
    assert sum(arrow.get("marker-end") != "none" for arrow in arrows) == 4


def limit(text):
    (result,) = prove_statements([parse_claim(text, library.scope([]))], solver=False)
    return series.of_claims(outline.claims(result))


def test_plots_follow_the_range_of_a_limit():
    found = limit("limit j(c)/2^c = 1/3 for c >= 4, c % 2 == 1")
    (errors,) = found.errors.values()
    assert list(errors) == list(range(5, 36, 2)) and errors[5] == Fraction(1, 96)
    assert [points[5] for points in found.quantities.values()] == [11]
    assert limit(FALSE) == series.Curves()


@pytest.mark.parametrize(
    ("name", "c", "averages"),
    [("1.4", 7, ["16/7", "17/7"]), ("links", 10, ["173/51", "59/17"])],
)
def test_the_averages_and_their_errors_are_plotted_for_knots_and_links(name, c, averages):
    (statement,) = library.lookup(name).statements
    claims = tuple(ClaimResult(role, claim, "unknown") for role, claim in statement.claims())
    with assuming(statement.premises()):
        found = series.of_claims(outline.claims(StatementResult(statement, "unknown", claims, ())))
    assert [str(points[c]) for points in found.quantities.values()] == averages
    errors = {abs(Fraction(average) - Fraction(c, 3) - Fraction(1, 9)) for average in averages}
    assert errors <= {abs(points[c]) for points in found.errors.values()}


@pytest.mark.parametrize("logarithmic", [False, True])
@pytest.mark.parametrize("values", [[1], [2, 2, 2], [-1, 5], [1, 10**400], [Fraction(1, 10**400)]])
def test_points_stay_inside_the_chart(values, logarithmic):
    picture = plot.chart([dict(enumerate(map(Fraction, values)))], "", logarithmic=logarithmic)
    circles = list(ElementTree.fromstring(picture).iter("circle"))
    assert circles
    assert all(0 < float(c.get("cx")) < 320 and 0 < float(c.get("cy")) < 200 for c in circles)


def test_latex_defines_each_name_once_and_tells_two_meanings_apart():
    Path("a.proof").write_text("import two_bridge family K = L lemma a { |KP(3)| > |K(3)| + j(0) }")
    claims, definitions = certify("check", "a.proof", "--latex").out.split("{Definitions}")
    assert r"\operatorname{K\_2}(3)" in claims
    assert r"\texttt{family K\_2 = L}" in definitions and r"j(c) = \frac" in definitions
    assert definitions.count("family Positive") == 1


def test_the_header_names_the_paper_of_the_files_and_not_of_their_imports():
    assert certify("report", "paper.proof").code == 0
    assert "crosscap" not in Page().text
    Path("a.proof").write_text(f'# Part 2 of "On <b>\n# knots" (J. Knots 7), in full.\n{PAPER}')
    assert certify("report", "a.proof").code == 0
    assert "on On <b> knots\n (J. Knots 7)" in Page().text


def test_a_long_fraction_keeps_its_meaning_on_one_line():
    long = " + ".join(["c"] * 14)
    boxes = typeset.number(parse_term(f"1/2 - ({long})/(2*c)", "number", []))
    expected = rf"\frac{{1}}{{2}}-({long})/(2c)"
    assert latex.formula(mathml.slashed(boxes)).replace(" ", "") == expected.replace(" ", "")


def page_of(text):
    Path("a.proof").write_text(text)
    selection = library.of_files(["a.proof"])
    return html(selection, prove_statements(selection.statements, solver=False), "")


def test_the_first_graph_has_only_what_the_main_theorems_rest_on():
    def graphs(text):
        written = page_of(f"lemma a {{ 1 = 1 }} lemma b {{ 2 = 2 }} {text}")
        pictures = re.findall(r'<svg class="graph".*?</svg>', written)
        return [set(re.findall(r'href="#s\d+-(\w+)', picture)) for picture in pictures]

    aside = "theorem 1 uses a { 3 = 3 } theorem aside uses b { 4 = %d }"
    assert graphs(aside % 4) == [{"a", "1"}, {"a", "b", "1", "aside"}]
    assert graphs(aside % 5) == [{"a", "b", "1", "aside"}]
    assert graphs("lemma d uses a { 3 = 3 }") == [{"a", "d"}]


def test_growing_counts_get_a_logarithmic_scale():
    written = page_of("import two_bridge theorem a { limit |K(c)| / 2^c = 1/6 for c >= 3 }")
    assert "<figcaption>Values, logarithmic scale<" in written
    assert "<figcaption>Values<" not in written
