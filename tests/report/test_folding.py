"""Long formulas in a terminal."""

import pytest

from certify.report.terminal.folding import folded
from certify.syntax import bundled_names, load_bundled, parse_claim


def test_terms_and_cases_get_lines_of_their_own():
    formula = (
        "f(c) = 2^(k-1)*binomial(c - k - 2, k - 1)/3 - binomial(c - 2*k - 1, k - 1)/2"
        " + (if k % 2 == 1 then binomial((c - k - 2)/2, (k - 1)/2)/3 + 2^((k+1)/2)*binomial(c, k)"
        " else 0) for c >= 0, k >= 2"
    )
    assert folded(formula, 60) == [
        "f(c)",
        "  = 2^(k-1)*binomial(c - k - 2, k - 1)/3",
        "    - binomial(c - 2*k - 1, k - 1)/2",
        "    + (if k % 2 == 1",
        "       then binomial((c - k - 2)/2, (k - 1)/2)/3",
        "            + 2^((k+1)/2)*binomial(c, k)",
        "       else 0)",
        "  for c >= 0, k >= 2",
    ]


def test_what_fits_is_left_alone():
    assert folded("  a + b", 7) == ["  a + b"]


@pytest.mark.parametrize("width", [40, 70])
def test_a_folded_claim_means_the_same(width):
    tried = 0
    for module in map(load_bundled, bundled_names()):
        for statement in module.statements:
            for source in statement.sources:
                if len(source.text) > 2 * width and "{" not in source.text:
                    texts = source.text, "\n".join(folded(source.text, width))
                    before, after = (parse_claim(text, [module]).steps for text in texts)
                    assert before is after, texts[1]
                    tried += 1
    assert tried > 5
