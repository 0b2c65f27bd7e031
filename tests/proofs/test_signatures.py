"""The axioms of proofs/signatures.proof, against KnotInfo and LinkInfo."""

import re
from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache
from itertools import accumulate
from math import erf, floor, sqrt

import knot_tables as tables
import pytest

from certify.kernel.machines.families import gather, members
from certify.kernel.meaning.tuples import measure
from certify.kernel.terms.rewriting import bare
from certify.knots import calculate
from certify.syntax import load_bundled, parse_term


def term(name, sort):
    return bare(parse_term(name, sort, [load_bundled("signatures")]))


SIGNATURE, CASSON, LINKING = (
    term(f"even_{name}", "statistic") for name in ("signature", "casson", "linking")
)


def even_expansion(x):
    entries = []
    while x:
        entries.append(2 * floor(1 / x / 2 + Fraction(1, 2)))
        x = entries[-1] - 1 / x
    return tuple(entries)


def test_knots_have_the_signature_and_the_casson_invariant_of_knotinfo():
    """`calculate` gives only the fraction of the diagram, which fixes the mirror image."""
    rows = [row for row in tables.alternating(tables.knots(), 11) if row["two_bridge_notation"]]
    assert len(rows) == 186
    for row in rows:
        x = Fraction(calculate(row["pd_notation"]).as_json()["fraction"])
        entries = even_expansion(x - x.numerator % 2)
        square = re.search(r"([-+]?)([0-9]*)\*?z\^2\b", row["conway_polynomial"].replace(" ", ""))
        casson = int(square[1] + (square[2] or "1")) if square else 0
        computed = measure(SIGNATURE, entries), measure(CASSON, entries)
        assert computed == (int(row["signature"]), casson), row["name"]


def test_oriented_links_have_the_signatures_and_linking_numbers_of_linkinfo():
    listed, fractions = defaultdict(list), {}
    for row in tables.alternating(tables.oriented_links(), 9):
        if row["components"] == "2" and (result := calculate(row["pd_notation_vector"])).link:
            linking = int(re.findall("-?[0-9]+", row["linking_matrix"])[1])
            listed[row["name_unoriented"]].append((int(row["signature"]), linking))
            fractions[row["name_unoriented"]] = Fraction(result.as_json()["fraction"])
    assert len(listed) == 29
    for name, x in fractions.items():
        both = map(even_expansion, (x, x - 1))
        computed = [(measure(SIGNATURE, t), measure(LINKING, t)) for t in both]
        assert sorted(computed) == sorted(listed[name]), name


def test_the_classes_are_the_oriented_links_of_schubert():
    """p/q and p'/q are one oriented link just when p = p' or pp' = 1 modulo 2q."""
    family = gather(term("AllEvenLinks", "family"))
    for c in range(2, 10):
        classes = Counter()
        for t in members(family, c):
            if t <= t[::-1]:
                x = Fraction(0)
                for e in reversed(t):
                    x = 1 / (e - x)
                p, q = x.numerator, x.denominator
                classes[q, min(p % (2 * q), pow(p, -1, 2 * q))] += 1
        assert set(classes.values()) <= {1}
        assert len(classes) == [2, 0, 4, 2, 10, 10, 30, 42][c - 2]  # OEIS A352737


def last_entries(c, sign, length):
    """Half of each last entry of this sign, with the size and the last sign of what is before."""
    for half in range(1, c // 2 + 2):
        for before in (0, 1, -1):
            if (rest := c - 2 * half + (before == sign)) >= 0:
                yield sign * half, (rest, before, 1 - length)


@cache
def table(name, c, sign, length):
    """The even expansions with this size, last sign and parity of the length, by an invariant."""
    if not sign:
        return Counter({0: 1} if (c, length) == (0, 0) else {})
    counts = Counter()
    for half, shorter in last_entries(c, sign, length):
        change = sign if name == "signature" else -half * length
        counts.update({x + change: n for x, n in table(name, *shorter).items()})
    return counts


@cache
def totals(c, sign, length):
    """Their number, the total of the halves in odd places, and that of the Casson invariant."""
    if not sign:
        return int((c, length) == (0, 0)), 0, 0
    count = halves = casson = 0
    for half, shorter in last_entries(c, sign, length):
        n, a, v = totals(*shorter)
        count, halves = count + n, halves + a + length * half * n
        casson += v + (1 - length) * half * a
    return count, halves, casson


@pytest.mark.parametrize(
    ("name", "length", "slope", "if_even", "if_odd"),
    [
        ("signature", 0, 1, -14 / 3, 13 / 3),
        ("signature", 1, 1, 13 / 3, -14 / 3),
        ("linking", 1, 2 / 3, 43 / 9, -38 / 9),
    ],
)
def test_variances_and_laws_at_50_crossings(name, length, slope, if_even, if_odd):
    """Palindromes are too few to matter, so expansions stand for their classes."""
    for c, constant in ((50, if_even), (51, if_odd)):
        counts = table(name, c, 1, length) + table(name, c, -1, length)
        variance = sum(x * x * n for x, n in counts.items()) / counts.total()
        assert variance == pytest.approx(slope * c + constant)
        values = sorted(counts)
        below = accumulate(counts[x] for x in values)
        for x, following, n in zip(values, values[1:], below, strict=False):
            normal = (1 + erf((x + following) / 2 / sqrt(2 * slope * c))) / 2
            assert abs(n / counts.total() - normal) < 0.05


def test_the_mean_casson_invariant_at_50_crossings():
    for c, constant in ((50, -20 / 9), (51, 41 / 18)):
        count, _, casson = map(sum, zip(totals(c, 1, 0), totals(c, -1, 0), strict=True))
        assert casson / count == pytest.approx(c / 6 + constant)
