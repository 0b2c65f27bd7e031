"""The report in a real browser, at the widths of a phone and of a desktop.

These tests need chromium on the PATH and the package playwright, and are skipped without them.
With CERTIFY_REQUIRE_BROWSER set, as .ci/run does, they fail instead.
"""

import os
import shutil
from importlib.util import find_spec

import pytest

from certify import library
from certify.proving.statements import prove_statements
from certify.report.html.page import page as html

PHONE, DESKTOP = 390, 1280
# Between them: a wide graph, long titles, long fractions, tables, errata, plots and axioms.
STATEMENTS = ["4.2", "4.6"]


@pytest.fixture(scope="module")
def browser():
    if not (shutil.which("chromium") and find_spec("playwright")):
        reason = "needs chromium (apt-get install chromium) and playwright (the extra `dev`)"
        (pytest.fail if os.environ.get("CERTIFY_REQUIRE_BROWSER") else pytest.skip)(reason)
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture(scope="module")
def report(browser, tmp_path_factory):
    selection = library.of_words(STATEMENTS)
    path = tmp_path_factory.mktemp("report") / "report.html"
    results = prove_statements(selection.statements, solver=False)
    path.write_text(html(selection, results, "Two statements"), encoding="utf-8")
    return path


@pytest.fixture(scope="module", params=[PHONE, DESKTOP])
def page(request, browser, report):
    page = browser.new_page(viewport={"width": request.param, "height": 800})
    page.problems = []
    page.on("console", lambda message: page.problems.append(message.text))
    page.on("request", lambda sent: sent.url == report.as_uri() or page.problems.append(sent.url))
    page.goto(report.as_uri())
    yield page
    page.close()


def each(page, selector, expression):
    """The value of a JavaScript expression in `e` for each element."""
    return page.eval_on_selector_all(selector, f"all => all.map(e => {expression})")


def test_the_header_names_the_paper(page):
    title = "Average crosscap number of a 2-bridge knot"
    assert title in page.title()
    assert f"{title} (arXiv:2501.03099)" in page.inner_text("header")


def test_nothing_is_fetched_or_refused(page):
    assert page.problems == []


def test_the_page_does_not_scroll_sideways(page):
    assert page.evaluate("document.documentElement.scrollWidth") == page.viewport_size["width"]


def test_titles_are_not_squeezed_into_a_column(page):
    widths = each(page, "h3 > span:not(.badge)", "e.offsetWidth / e.parentNode.offsetWidth")
    assert widths and min(widths) > 0.5


def test_formulas_and_tables_can_be_read_without_scrolling(page):
    selector = "[id$='-4.2'] .formula, [id$='-4.6'] .formula, [id$='-4.6'] .scroll"
    hidden = each(page, selector, "e.scrollWidth - e.clientWidth")
    assert len(hidden) > 30 and max(hidden) <= 1


def test_each_claim_is_shown_once_and_typeset(page):
    visible = "[...e.querySelectorAll('.formula')].filter(f => f.offsetHeight).length"
    assert set(each(page, ".claim", visible)) == {1}
    top = "e.children[{}].getBoundingClientRect().top"
    drops = each(page, ".formula:not(.wide, .narrow) mfrac", f"{top.format(1)} - {top.format(0)}")
    assert drops and min(drops) > 5


def test_a_box_of_the_graph_leads_to_its_statement_which_nothing_covers(page):
    page.click(".graph a[href$='-4.6']")
    heading = page.locator("article:target h3")
    box = heading.bounding_box()
    on_top = "([x, y]) => document.elementFromPoint(x, y).closest('h3')?.innerText"
    assert page.evaluate(on_top, [box["x"] + 5, box["y"] + 5]).startswith("Lemma 4.6")
