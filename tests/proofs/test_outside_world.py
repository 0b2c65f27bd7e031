"""The axioms, tested against sources that do not depend on them.

The knot data is that of C. Livingston and A. H. Moore, "KnotInfo: Table of Knot Invariants"
(knotinfo.org), read from S. Oehms's package database_knotinfo.
"""

from collections import Counter
from fractions import Fraction

import pytest
from database_knotinfo import link_list
from kauffman_states import Plat, odd_compositions

from certify.knots import describe
from certify.proving.implicit_uses import resting
from certify.search.values import values
from certify.syntax import bundled_names, load_bundled, parse_term

# With mirror images distinct, by crossing number (Ernst and Sumners, 1987).
KNOTS = {2: 0, 3: 2, 4: 1, 5: 4, 6: 5, 7: 14, 8: 21, 9: 48}
LINKS = {2: 1, 3: 0, 4: 2, 5: 2, 6: 5, 7: 6, 8: 15, 9: 24}


@pytest.fixture(scope="module")
def two_bridge():
    """KnotInfo's rows for 2-bridge knots."""
    return [row for row in link_list()[1:] if row["two_bridge_notation"]]


def exact(expression, first, last):
    """The values of an expression in the names of the bundled proof files."""
    modules = [load_bundled(name) for name in bundled_names()]
    with resting(term := parse_term(expression, "number", modules), modules):
        return values(term, first, last)


def of_row(row):
    return describe(f"b({row['two_bridge_notation'].strip('[]')})")


def test_crosscap_numbers_agree_with_knotinfo(two_bridge):
    listed = [row for row in two_bridge if row["crosscap_number"]]
    assert sum(int(row["crossing_number"]) <= 12 for row in listed) == 362
    ours = {row["name"]: of_row(row).crosscap for row in listed}
    assert ours == {row["name"]: int(row["crosscap_number"]) for row in listed}


@pytest.mark.parametrize(
    ("key", "column", "at_least"),
    [
        ("crossings", "crossing_number", 714),
        ("genus", "three_genus", 714),
        ("braid_index", "braid_index", 362),
    ],
)
def test_other_invariants_agree_with_knotinfo(two_bridge, key, column, at_least):
    listed = [row for row in two_bridge if row[column]]
    assert len(listed) >= at_least
    ours = {row["name"]: of_row(row).as_json()[key] for row in listed}
    assert ours == {row["name"]: int(row[column]) for row in listed}


@pytest.mark.parametrize(
    ("expression", "column"),
    [
        ("mean(gamma, Knots(c))", "crosscap_number"),
        ("mean(seifert_genus, Knots(c))", "three_genus"),
        ("mean(braid_index, Knots(c))", "braid_index"),
    ],
)
def test_exact_averages_are_the_means_of_knotinfos_values(two_bridge, expression, column):
    listed = {c: [] for c in range(3, 13)}
    for row in two_bridge:
        if (c := int(row["crossing_number"])) in listed:
            mirror_images = 1 if "amphicheiral" in row["symmetry_type"] else 2
            listed[c] += [int(row[column])] * mirror_images
    assert exact("|Knots(c)|", 3, 12) == {c: len(found) for c, found in listed.items()}
    means = {c: Fraction(sum(found), len(found)) for c, found in listed.items()}
    assert exact(expression, 3, 12) == means


def test_knotinfos_conway_notation_gives_the_same_knot_up_to_mirror_image(two_bridge):
    listed = [row for row in two_bridge if row["conway_notation"]]
    assert len(listed) >= 362
    for row in listed:
        conway, pair = describe(row["conway_notation"]), of_row(row)
        same = {sign * pow(pair.p, power, pair.q) % pair.q for sign in (1, -1) for power in (1, -1)}
        assert conway.q == pair.q and conway.p in same, row["name"]


def fraction_of(twists):
    value = Fraction(0)
    for twist in reversed(twists):
        value = 1 / (twist + value)
    return value


@pytest.mark.parametrize("c", range(2, 10))
def test_a_search_of_all_kauffman_states_agrees(c):
    found = {}
    for twists in odd_compositions(c):
        diagram, fraction = Plat(twists), fraction_of(twists)
        p, q = fraction.as_integer_ratio()
        surfaces = list(diagram.surfaces())
        seifert = [surface for surface in surfaces if surface.orientable]

        # The diagram is what it should be. One-circle states count the determinant, and there is
        # one Seifert state for each orientation, up to reversing every component.
        assert diagram.is_alternating() and diagram.is_reduced(), twists
        assert sum(surface.circles == 1 for surface in surfaces) == q, twists
        assert len(seifert) == diagram.components(), twists

        searched = {
            "components": diagram.components(),
            "crossings": diagram.crossings,
            "unoriented_genus": min(surface.betti for surface in surfaces),
            # A half-twisted band added to an orientable surface makes it one-sided.
            "crosscap": min(surface.betti + surface.orientable for surface in surfaces),
            "genus": seifert[0].betti // 2 if diagram.components() == 1 else None,
        }
        ours = describe(f"{p}/{q}").as_json()
        assert {key: ours[key] for key in searched} == searched, twists
        found[q, min(p, pow(p, -1, q))] = searched
    counts = Counter(link["components"] for link in found.values())
    assert counts == Counter({1: KNOTS[c], 2: LINKS[c]})

    # The proof files compute the same invariants in their own way.
    for components, key, expression in (
        (1, "unoriented_genus", "mean(Gamma, Knots(c))"),
        (1, "crosscap", "mean(gamma, Knots(c))"),
        (2, "unoriented_genus", "mean(Gamma, Links(c))"),
        (2, "crosscap", "mean(gamma, Links(c))"),
    ):
        own = [link[key] for link in found.values() if link["components"] == components]
        assert exact(expression, c, c) == {c: Fraction(sum(own), len(own)) if own else None}
