"""The calculator against KnotInfo and LinkInfo, in each notation that they print."""

import re
from collections import Counter, defaultdict

import knot_tables as tables
import pytest

from certify.knots import NotationError, calculate, describe

VALUES = ("components", "crossings", "alternating", "unoriented_genus", "crosscap", "name")


def values(text, notation=None):
    found = calculate(text, notation).as_json()
    return {key: found[key] for key in VALUES}


@pytest.fixture(scope="module")
def knots():
    rows = tables.alternating(tables.knots())
    return [(row, calculate(row["pd_notation"]).as_json()) for row in rows]


def test_every_crosscap_number_that_knotinfo_has_for_an_alternating_knot(knots):
    listed = [(row, found) for row, found in knots if row["crosscap_number"]]
    assert (len(knots), len(listed)) == (6729, 1851)
    assert [
        r["name"] for r, found in listed if found["crosscap"] != int(r["crosscap_number"])
    ] == []


def test_23_knots_with_13_crossings_need_one_more_crosscap(knots):
    thirteen = [found for _, found in knots if found["crossings"] == 13]
    assert Counter(k["crosscap"] - k["unoriented_genus"] for k in thirteen) == {0: 4855, 1: 23}


def test_the_two_bridge_knots_and_no_others_get_their_fraction_and_name(knots):
    assert sum(bool(found["fraction"]) for _, found in knots) == 714
    for row, found in knots:
        assert (found["summands"], found["nugatory"], found["components"]) == (1, 0, 1)
        if pair := row["two_bridge_notation"]:
            link = describe(f"b({pair.strip('[]')})")
            assert found["fraction"] == f"{min(link.p, pow(link.p, -1, link.q))}/{link.q}"
            assert found["name"] == row["name"]
            assert (found["unoriented_genus"], found["crosscap"]) == (
                link.w - link.z,
                link.crosscap,
            )


def test_knotinfos_other_codes_give_the_same_values(knots):
    for row, found in knots[:200] + knots[200::23]:
        expected = {key: found[key] for key in VALUES}
        assert values(row["dt_notation"], "dt") == expected, row["name"]
        assert values(row["gauss_notation"], "gauss") == expected, row["name"]
        assert values(row["name"]) == values(row["dt_name"]) == {**expected, "name": row["name"]}
        braid = calculate(row["braid_notation"], "braid").as_json()
        for key in ("unoriented_genus", "crosscap"):
            assert (
                braid[key] == found[key] if key in braid else braid[f"{key}_at_most"] >= found[key]
            )


def test_a_bare_code_of_knotinfo_is_never_read_as_another_link_in_silence(knots):
    kinds = {"dt_notation": "DT[", "gauss_notation": "Gauss[", "braid_notation": "braid["}
    for row, _ in knots[:100]:
        for column, hint in kinds.items():
            try:
                output = calculate(row[column]).as_text()
            except ValueError as error:
                output = str(error)
            assert hint in output.splitlines()[0], row["name"]


def test_bounds_from_diagrams_that_are_not_alternating_respect_knotinfo():
    rows = [row for row in tables.knots() if row["alternating"] == "N"]
    listed = [row for row in rows if row["crosscap_number"].isdigit()]
    assert len(listed) > 500
    for row in listed:
        found = calculate(row["pd_notation"]).as_json()
        assert "crosscap" not in found and found["crosscap_at_most"] >= int(row["crosscap_number"])


def test_linkinfos_codes_all_give_the_same_values():
    rows = tables.alternating(tables.links())
    for row in rows[:100] + rows[100::9]:
        expected = values(row["pd_notation_math"])
        assert expected["components"] == int(row["components"])
        assert expected["crossings"] == int(row["crossing_number"])
        assert expected["name"] in (None, row["name_unoriented"])
        # Bare, the Hopf link's DT code [{4}, {2}] is LaTeX for a list in Conway notation.
        dt_code = "DT" * (expected["crossings"] == 2) + row["dt_code"]
        for code in (row["pd_notation_vector"], row["gauss_notation"], dt_code):
            assert values(code) == expected, code
        assert values(row["name"]) == {**expected, "name": row["name_unoriented"]}
        assert calculate(row["braid_notation"]).as_json()["components"] == expected["components"]


def test_the_two_bridge_links_are_as_many_as_the_literature_says():
    """OEIS A090597, which counts them up to mirror image."""
    found = (calculate(row["pd_notation_math"]) for row in tables.alternating(tables.links()))
    counts = Counter(answer.link.crossings for answer in found if answer.link)
    assert [counts[c] for c in range(3, 12)] == [0, 1, 1, 3, 3, 8, 12, 27, 45]


@pytest.mark.parametrize(
    ("notation", "read", "polyhedral"),
    [("conway", 876, 975), ("montesinos", 787, 0), ("pretzel", 48, 0), ("two-bridge", 714, 0)],
)
def test_every_symbol_of_an_alternating_knot(knots, notation, read, polyhedral):
    outcomes = Counter()
    for row, expected in knots:
        symbol = row[f"{notation.replace('-', '_')}_notation"]
        if re.search("[.*:]", symbol):
            with pytest.raises(NotationError, match="polyhedral"):
                calculate(symbol)
            outcomes["polyhedral"] += 1
        elif symbol and not symbol.startswith("No"):
            # Only a pair needs to be declared.
            result = calculate(symbol, notation if notation == "two-bridge" else None).as_json()
            for key in set(VALUES) - {"alternating"}:
                assert result[key] == expected[key], row["name"]
            if notation == "pretzel":  # KnotInfo's other symbols may be of either mirror image
                assert result["fraction"] == expected["fraction"], row["name"]
            outcomes["read"] += 1
    assert (outcomes["read"], outcomes["polyhedral"]) == (read, polyhedral)


def test_signatures_and_casson_invariants_are_knotinfos(knots):
    two_bridge = [(row, result) for row, result in knots if result["fraction"]]
    assert len(two_bridge) == 714
    for row, result in two_bridge:
        term = re.search(r"([-+]?)([0-9]*)\*?z\^2\b", row["conway_polynomial"].replace(" ", ""))
        casson = int(term[1] + (term[2] or "1")) if term else 0
        expected = (int(row["signature"]), casson, None)
        assert (result["signature"], result["casson"], result["linking_number"]) == expected


def test_signatures_and_linking_numbers_are_linkinfos():
    """The diagram of the orientation {1} is that of {0}, with one component reversed."""
    listed, computed = defaultdict(list), {}
    for row in tables.alternating(tables.oriented_links()):
        if row["components"] == "2" and (result := calculate(row["pd_notation_vector"])).link:
            linking = int(re.findall("-?[0-9]+", row["linking_matrix"])[1])
            pair = int(row["signature"]), linking
            data = result.as_json()
            pairs = sorted(zip(data["signature"], data["linking_number"], strict=True))
            assert pair in pairs and data["casson"] is None, row["name"]
            listed[row["name_unoriented"]].append(pair)
            computed[row["name_unoriented"]] = pairs
    assert {name: sorted(pairs) for name, pairs in listed.items()} == computed
    assert len(computed) == 101
